//! Types, constants and variables.

use super::ast::{Base, Declaration, Expr, Initialiser, Kind, Name, Qualifier, Size, Type, too_deep};
use super::lowering::{Lowering, Scope, Table, Value, mismatch};
use super::places::{Field, Place, Shape, Store, WORD};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Evaluator, IntVariable, Range, Statement, Term};

/// A scalar with the value that it starts with.
pub type Initial = (Place, Value, Span);

impl Lowering {
    pub fn constant(&mut self, expr: &Expr, scope: Scope) -> Read<i64> {
        let formula = self.formula(expr, scope)?;
        self.as_constant(Value::of_formula(formula), expr.span)
    }

    fn as_constant(&mut self, value: Value, span: Span) -> Read<i64> {
        let term = self.as_number(value, span)?;
        let is_table = |id: usize| self.tables.iter().any(|table| table.int == Some(id));
        if let Term::Constant(value) = term {
            return Ok(value);
        } else if term.contains(&|own| {
            matches!(own, Term::At { .. })
                || matches!(own, Term::Variable(read) if !read.is_local && !is_table(read.id))
        }) {
            return Err(mismatch("this must be a constant", span));
        }
        self.spend(1000 + self.cells / 8, span)?;
        let network = &self.network;
        let value = Evaluator { network, offsets: &network.offsets(), mu: Rational::ZERO }
            .term(&term, &network.starting_at(network.processes.iter().map(|_| 0)));
        value.map_err(|fault| Diagnostic::new(fault.code, fault.message).at(span, ""))
    }

    /// The values of a type that is used as a set of indices.
    pub fn bounded(&mut self, kind: &Type, scope: Scope) -> Read<Range> {
        match self.shape(kind, &[], scope)?.0 {
            Shape::Int(Some(range)) => Ok(range),
            Shape::Bool => Ok(Range { min: 0, max: 1 }),
            _ => Err(mismatch("this must be a range of integers", kind.span)),
        }
    }

    fn span_of(&mut self, low: i64, high: i64, span: Span) -> Read<Range> {
        Some(Range { min: low, max: high })
            .filter(|range| low <= high && range.is_within(WORD))
            .ok_or_else(|| mismatch(format!("the range {low} to {high} is empty, or passes 32 bits"), span))
    }

    /// A type with the sizes after a name, and whether it is constant.
    pub fn shape(&mut self, kind: &Type, sizes: &[Size], scope: Scope) -> Read<(Shape, bool)> {
        let has = |qualifier: Qualifier| kind.qualifiers.contains(&qualifier);
        let (mut shape, is_const) = match &kind.base {
            Base::Named(name) => match self.find(scope, &name.text, name.span)? {
                Value::Type { shape, is_const } => (shape, is_const),
                _ => return Err(mismatch(format!("`{}` is no type", name.text), name.span)),
            },
            _ => (self.nested(kind.span, |lowering| lowering.base(kind, scope))?, false),
        };
        if let Shape::Channel { is_urgent, is_broadcast } = &mut shape {
            (*is_urgent, *is_broadcast) =
                (*is_urgent || has(Qualifier::Urgent), *is_broadcast || has(Qualifier::Broadcast));
        } else if has(Qualifier::Urgent) || has(Qualifier::Broadcast) {
            return Err(mismatch("only a channel can be urgent or a broadcast", kind.span));
        }
        if shape.depth() + sizes.len() > limits::NESTING {
            return Err(too_deep(kind.span));
        }
        for size in sizes.iter().rev() {
            shape = Shape::Array { indices: self.indices(size, scope)?, element: shape.into() };
        }
        let fields = shape.fields();
        if fields.iter().fold(0_usize, |all, field| all.saturating_add(field.size)) > limits::INTEGERS {
            return Err(Diagnostic::limit("this type", limits::INTEGERS, "elements").at(kind.span, ""));
        }
        self.spend(fields.len() * shape.depth(), kind.span)?;
        Ok((shape, is_const || has(Qualifier::Const)))
    }

    fn base(&mut self, kind: &Type, scope: Scope) -> Read<Shape> {
        Ok(match &kind.base {
            Base::Int => Shape::Int(None),
            Base::Range(ends) => {
                let low = self.constant(&ends[0], scope)?;
                let high = self.constant(&ends[1], scope)?;
                Shape::Int(Some(self.span_of(low, high, kind.span)?))
            }
            // Its symmetry would only make a search shorter.
            Base::Scalar(count) => {
                Shape::Int(Some(self.constant(count, scope).and_then(|count| self.span_of(0, count - 1, kind.span))?))
            }
            Base::Bool => Shape::Bool,
            Base::Clock => Shape::Clock,
            Base::Channel => Shape::Channel { is_urgent: false, is_broadcast: false },
            Base::Void | Base::Named(_) => Shape::Void,
            Base::Struct(declarations) => {
                let mut members = Vec::new();
                for (declaration, member) in declarations
                    .iter()
                    .flat_map(|declaration| declaration.names.iter().map(move |member| (declaration, member)))
                {
                    if declaration.is_typedef || member.initial.is_some() {
                        return Err(
                            Diagnostic::new(Code::Syntax, "a struct has only types and names").at(member.name.span, "")
                        );
                    }
                    members.push((member.name.text.clone(), self.shape(&declaration.kind, &member.sizes, scope)?.0));
                }
                Shape::Struct(members.into())
            }
        })
    }

    fn indices(&mut self, size: &Size, scope: Scope) -> Read<Range> {
        match size {
            Size::Values(kind) => self.bounded(kind, scope),
            Size::Count(count) => {
                if let Kind::Name(name) = &count.kind
                    && let Value::Type { shape, .. } = self.find(scope, name, count.span)?
                {
                    return shape.range().ok_or_else(|| mismatch("this must be a range of integers", count.span));
                }
                self.constant(count, scope).and_then(|size| self.span_of(0, size - 1, count.span))
            }
        }
    }

    /// Declares names outside any function. `owner` starts their names in the network.
    pub fn declare_globals(&mut self, declaration: &Declaration, scope: Scope, owner: &str) -> Read<()> {
        for declarator in &declaration.names {
            let (name, (shape, is_const)) =
                (&declarator.name, self.shape(&declaration.kind, &declarator.sizes, scope)?);
            if declaration.is_typedef {
                self.declare(scope, name, Value::Type { shape, is_const })?;
                continue;
            }
            let place = self.allocate(&format!("{owner}{}", name.text), &shape, is_const, name.span)?;
            let mut initials = Vec::new();
            if let Some(initialiser) = &declarator.initial {
                self.is_pure = true;
                self.initials(place.clone(), initialiser, scope, &mut Vec::new(), &mut initials)?;
            } else if is_const {
                return Err(mismatch("a constant needs a value", name.span));
            }
            self.initialise(&place, initials)?;
            self.declare(scope, name, Value::Place(place))?;
        }
        Ok(())
    }

    pub fn allocate(&mut self, name: &str, shape: &Shape, is_const: bool, span: Span) -> Read<Place> {
        let mut stores = Vec::new();
        for Field { path, shape, size } in shape.fields() {
            let name = format!("{name}{path}");
            let network = &mut self.network;
            let names = || (0..size).map(|index| if size == 1 { name.clone() } else { format!("{name}[{index}]") });
            stores.push(match (shape.range(), &shape) {
                (Some(_), _) if is_const => {
                    self.tables.push(Table { name, values: vec![0; size], int: None });
                    Store::Constant(self.tables.len() - 1)
                }
                (Some(Range { min, max }), _) => {
                    self.cells += size;
                    network.ints.push(IntVariable { name, size, min, max, initial: 0, cells: vec![0; size] });
                    Store::Global(network.ints.len() - 1)
                }
                (_, Shape::Clock) => {
                    network.clocks.extend(names());
                    Store::Clocks { first: network.clocks.len() - size, size }
                }
                (_, Shape::Channel { is_urgent, is_broadcast }) => {
                    for name in names() {
                        let send = network.events.len() as u32;
                        let is_urgent = *is_urgent;
                        let is_broadcast = *is_broadcast;
                        network.events.extend([format!("{name}_send"), format!("{name}_receive")]);
                        network.channels.push(crate::network::Channel {
                            name,
                            is_broadcast,
                            is_urgent,
                            send,
                            receive: send + 1,
                        });
                    }
                    Store::Channels { first: network.channels.len() - size }
                }
                _ => return Err(mismatch("a variable cannot be `void`", span)),
            });
            if network.clocks.len() > limits::UPPAAL_CLOCKS {
                return Err(Diagnostic::limit("the model", limits::UPPAAL_CLOCKS, "clocks").at(span, ""));
            } else if self.cells.max(network.channels.len()) > limits::INTEGERS {
                return Err(Diagnostic::limit("the model", limits::INTEGERS, "integers, or channels").at(span, ""));
            }
            self.spend(size, span)?;
        }
        Ok(Place { shape: shape.clone(), stores, index: Term::Constant(0), is_const })
    }

    /// Pairs the parts of a place with those of its initialiser.
    fn initials(
        &mut self,
        place: Place,
        initialiser: &Initialiser,
        scope: Scope,
        out: &mut Vec<Statement>,
        all: &mut Vec<Initial>,
    ) -> Read<()> {
        match initialiser {
            Initialiser::Value(expr) => {
                let value = match self.value(expr, scope, out)? {
                    // A later part may set what this one read.
                    Value::Number(term) if !self.is_pure && !expr.is_plain => Value::Number(self.kept(term, out)),
                    value => value,
                };
                all.push((place, value, expr.span));
            }
            Initialiser::List(values, span) => {
                let parts = place.parts();
                if parts.len() != values.len() {
                    return Err(mismatch(
                        format!("this has {} values, and its type {} parts", values.len(), parts.len()),
                        *span,
                    ));
                }
                for ((_, part), value) in parts.into_iter().zip(values) {
                    self.initials(part, value, scope, out, all)?;
                }
            }
        }
        Ok(())
    }

    /// Gives a new global or constant its first values.
    pub fn initialise(&mut self, whole: &Place, mut initials: Vec<Initial>) -> Read<()> {
        // Without a value it starts at 0, even if its range lacks that. Assignments are still held to the range.
        if initials.is_empty() {
            for store in whole.stores.iter() {
                let Store::Global(int) = store else { continue };
                let int = &mut self.network.ints[*int];
                (int.min, int.max) = (int.min.min(0), int.max.max(0));
            }
        }
        while let Some((place, value, span)) = initials.pop() {
            let (Some(range), Term::Constant(index)) = (place.shape.range(), &place.index) else {
                match value {
                    _ if place.shape == Shape::Clock => return Err(unsupported("a clock with an initial value", span)),
                    Value::Place(source) if source.shape.fits(&place.shape) && !place.parts().is_empty() => {
                        initials.extend(
                            place
                                .scalars()
                                .into_iter()
                                .zip(source.scalars())
                                .map(|(to, from)| (to, Value::Place(from), span)),
                        );
                    }
                    _ => return Err(mismatch("this does not fit its type", span)),
                }
                continue;
            };
            let value = self
                .as_constant(value, span)
                .map(|value| if place.shape == Shape::Bool { (value != 0).into() } else { value })?;
            let Range { min, max } = if whole.is_const && place.shape == Shape::Int(None) { WORD } else { range };
            match place.stores[0] {
                _ if value < min || max < value => {
                    return Err(Diagnostic::new(Code::Range, format!("{value} is outside the range {min} to {max}"))
                        .at(span, ""));
                }
                Store::Constant(table) => self.tables[table].values[*index as usize] = value,
                Store::Global(int) => self.network.ints[int].cells[*index as usize] = value,
                _ => {}
            }
        }
        for store in &whole.stores {
            if let Store::Global(int) = store {
                self.network.ints[*int].initial = self.network.ints[*int].cells[0];
            }
        }
        Ok(())
    }

    pub fn allocate_local(&mut self, name: &Name, shape: &Shape, out: &mut Vec<Statement>) -> Read<Place> {
        let mut stores = Vec::new();
        for Field { path, shape, size } in shape.fields() {
            let range = shape
                .range()
                .ok_or_else(|| mismatch("a function can have a clock or a channel only by reference", name.span))?;
            self.spend(if range.contains(0) { 1 } else { size }, name.span)?;
            stores.push(Store::Local(self.local(&format!("{}{path}", name.text), size, range, out).id));
        }
        Ok(Place { shape: shape.clone(), stores, index: Term::Constant(0), is_const: false })
    }

    pub fn declare_locals(&mut self, declaration: &Declaration, scope: Scope, out: &mut Vec<Statement>) -> Read<()> {
        for declarator in &declaration.names {
            let (name, (mut shape, is_const)) =
                (&declarator.name, self.shape(&declaration.kind, &declarator.sizes, scope)?);
            if declaration.is_typedef {
                self.declare(scope, name, Value::Type { shape, is_const })?;
                continue;
            } else if is_const && shape == Shape::Int(None) {
                shape = Shape::Int(Some(WORD));
            }
            let place = self.allocate_local(name, &shape, out)?;
            let mut initials = Vec::new();
            if let Some(initialiser) = &declarator.initial {
                self.initials(place.clone(), initialiser, scope, out, &mut initials)?;
            }
            // A constant may be the size of an array.
            let known = match &initials[..] {
                [(_, value, span)] if is_const && matches!(shape, Shape::Int(_)) => {
                    Some(self.as_number(value.clone(), *span)?).filter(|term| !term.has_variable())
                }
                _ => None,
            };
            for (part, value, span) in initials {
                self.store(part, value, span, out)?;
            }
            self.declare(scope, name, known.map_or(Value::Place(Place { is_const, ..place }), Value::Number))?;
        }
        Ok(())
    }
}
