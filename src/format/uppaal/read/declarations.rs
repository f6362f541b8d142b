//! Constants and variables, and their first values.

use super::ast::{Declaration, Expr, Initialiser, Name, Qualifier};
use super::check::field_places;
use super::faults::mismatch;
use super::lowering::{Lowering, Table};
use super::places::{Field, Place, Shape, Store, WORD};
use super::value::{Scope, Value};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Channel, Clock, Evaluator, IntVariable, Range, Statement, Term, Test};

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
        }
        self.left_out.must_know(&Test::Int(term.clone()))?;
        if term.contains(&|own| {
            matches!(own, Term::At { .. })
                || matches!(own, Term::Variable(read) if !read.is_local && !is_table(read.id))
        }) {
            return Err(mismatch("this must be a constant", span));
        }
        let network = &self.network;
        let evaluator = Evaluator { network, offsets: &network.offsets(), mu: Rational::ZERO };
        let state = &mut network.starting_at(network.processes.iter().map(|_| 0));
        let value = evaluator.term(&term, state);
        let work = if value.is_ok() { evaluator.loop_work(&[Test::Int(term)], &[], state) } else { 0 };
        self.spend(1000 + self.cells / 8 + work / 2, span)?;
        value.map_err(|fault| Diagnostic::new(fault.code, fault.message).at(span, ""))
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
            if let Some(value) = self.setting(owner, name, &place)? {
                initials.push((place.clone(), value, name.span));
            } else if let Some(initialiser) = &declarator.initial {
                self.is_pure = true;
                self.initials(place.clone(), initialiser, scope, &mut Vec::new(), &mut initials)?;
            }
            self.initialise(&place, initials)?;
            self.note_qualifiers(&declaration.kind.qualifiers, &place, name.span);
            self.declare(scope, name, Value::Place(place))?;
        }
        Ok(())
    }

    fn note_qualifiers(&mut self, qualifiers: &[Qualifier], place: &Place, span: Span) {
        for store in &place.stores {
            match (*store, qualifiers) {
                (Store::Global(int), [Qualifier::Meta]) => self.left_out.metas.push((int, span)),
                (Store::Clocks { first, size }, [Qualifier::Hybrid]) => {
                    self.left_out.loosen(&Clock { id: first, size, index: None }, &unsupported("a hybrid clock", span));
                    self.left_out.note("hybrid clocks");
                }
                _ => {}
            }
        }
    }

    /// The value that the user gives a constant, in place of its own.
    fn setting(&mut self, owner: &str, name: &Name, place: &Place) -> Read<Option<Value>> {
        let is_named = |wanted: &str| wanted.strip_prefix(owner) == Some(&name.text);
        let Some(found) = self.settings.iter().position(|setting| place.is_const && is_named(&setting.name)) else {
            return Ok(None);
        };
        let text = self.settings.remove(found).value;
        let value = match (&place.shape, text.as_str()) {
            (Shape::Bool, "true" | "false") => Some(Value::Number(Term::Constant((text == "true").into()))),
            (Shape::Int(_) | Shape::Bool, _) => text.parse().ok().map(|number| Value::Number(Term::Constant(number))),
            (Shape::Real, _) => text.parse().ok().map(Value::Real),
            _ => None,
        };
        value
            .map(Some)
            .ok_or_else(|| mismatch(format!("`--set` gives `{text}`, which does not fit this constant"), name.span))
    }

    pub fn allocate(&mut self, name: &str, shape: &Shape, is_const: bool, span: Span) -> Read<Place> {
        let mut stores = Vec::new();
        for field in shape.fields() {
            self.spend(field.size, span)?;
            stores.push(
                self.allocate_field(name, &field, is_const)
                    .ok_or_else(|| mismatch("a variable cannot be `void`", span))?,
            );
            if self.network.clocks.len() > limits::UPPAAL_CLOCKS {
                return Err(Diagnostic::limit("the model", limits::UPPAAL_CLOCKS, "clocks").at(span, ""));
            } else if self.cells.max(self.network.channels.len()) > limits::INTEGERS {
                return Err(Diagnostic::limit("the model", limits::INTEGERS, "integers, or channels").at(span, ""));
            }
        }
        Ok(Place { shape: shape.clone(), stores, index: Term::Constant(0), is_const })
    }

    fn allocate_field(&mut self, variable: &str, field: &Field, is_const: bool) -> Option<Store> {
        let Lowering { network, legend, .. } = self;
        let name = format!("{variable}{}", field.path);
        let size = field.size;
        let names = (0..size).map(|index| if size == 1 { name.clone() } else { format!("{name}[{index}]") });
        Some(match (field.shape.range(), &field.shape) {
            (Some(_), _) if is_const => {
                self.tables.push(Table { name, values: vec![0; size], int: None });
                Store::Constant(self.tables.len() - 1)
            }
            (Some(Range { min, max }), _) => {
                self.cells += size;
                legend.ints.resize(network.ints.len(), Vec::new());
                legend.ints.push(field.names(variable).collect());
                network.ints.push(IntVariable { name, size, min, max, initial: 0, cells: vec![0; size] });
                Store::Global(network.ints.len() - 1)
            }
            (_, Shape::Real) if is_const => {
                self.reals.push(vec![None; size]);
                Store::Reals(self.reals.len() - 1)
            }
            (_, Shape::Real) => {
                self.left_out.note("`double`s");
                Store::LeftOut
            }
            (_, Shape::Clock) => {
                legend.clocks.extend(field.names(variable).map(Some));
                network.clocks.extend(names);
                Store::Clocks { first: network.clocks.len() - size, size }
            }
            (_, &Shape::Channel { is_urgent, is_broadcast }) => {
                for (name, shown) in names.zip(field.names(variable)) {
                    let send = network.events.len() as u32;
                    legend.events.extend(["!", "?"].map(|mark| Some(format!("{shown}{mark}"))));
                    network.events.extend([format!("{name}_send"), format!("{name}_receive")]);
                    network.channels.push(Channel { name, is_broadcast, is_urgent, send, receive: send + 1 });
                }
                Store::Channels { first: network.channels.len() - size }
            }
            _ => return None,
        })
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
                let value = self.value(expr, scope, out)?;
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
                let places = match place.shape {
                    Shape::Struct(_) => {
                        field_places(&Vec::from_iter(parts.iter().map(|(name, _)| *name)), values, *span)?
                    }
                    _ => (0..parts.len()).collect(),
                };
                for (part, (_, value)) in places.into_iter().zip(values) {
                    self.initials(parts[part].1.clone(), value, scope, out, all)?;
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
                    _ if place.shape == Shape::Clock => self.start_clock(place, &value, span),
                    _ if place.shape == Shape::Real => {
                        if let (Store::Reals(table), Term::Constant(index)) = (place.stores[0], &place.index) {
                            self.reals[table][*index as usize] = self.real(&value);
                        }
                    }
                    Value::Place(source) if source.shape.fits(&place.shape) && place.shape.is_compound() => {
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

    fn start_clock(&mut self, place: Place, value: &Value, span: Span) {
        if self.real(value) != Some(0.0)
            && let Some(clock) = Value::Place(place).as_timed().and_then(|timed| timed.plus)
        {
            self.left_out.loosen(&clock, &unsupported("a clock that does not start at 0", span));
            self.left_out.note("clocks that do not start at 0, which nothing tests");
        }
    }

    pub fn allocate_local(&mut self, name: &str, shape: &Shape, span: Span, out: &mut Vec<Statement>) -> Read<Place> {
        let mut stores = Vec::new();
        for Field { path, shape, size, .. } in shape.fields() {
            if shape == Shape::Real {
                stores.push(Store::LeftOut);
                continue;
            }
            let range = shape.range().ok_or_else(|| unsupported("a function's own clock or channel", span))?;
            self.spend(if range.contains(0) { 1 } else { size }, span)?;
            stores.push(Store::Local(self.local(&format!("{name}{path}"), size, range, out).id));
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
            let place = self.allocate_local(&name.text, &shape, name.span, out)?;
            let mut initials = Vec::new();
            if let Some(initialiser) = &declarator.initial {
                self.initials(place.clone(), initialiser, scope, out, &mut initials)?;
            }
            // One that keeps a constant value is that value, so a clock may be compared with it.
            let known = match &initials[..] {
                _ if self.facts.set.contains(&name.span.start) => None,
                [(_, value, _)] if shape == Shape::Real => self.real(value).map(Value::Real),
                [(_, Value::Number(Term::Constant(number)), _)] if matches!(shape, Shape::Int(_)) => {
                    Some(Value::Number(Term::Constant(*number)))
                }
                _ => None,
            };
            for (part, value, span) in initials {
                self.store(part, value, span, out)?;
            }
            self.declare(scope, name, known.unwrap_or(Value::Place(Place { is_const, ..place })))?;
        }
        Ok(())
    }
}
