//! Templates and their instances to processes.

use rustc_hash::FxHashMap;

use super::ast::{self, Item, Name, Parameter, Template};
use super::choices::member_name;
use super::edges::Edges;
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Place, Shape, combinations};
use super::value::{Scope, Value};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Formula, Location, Process, Term, Test, Urgency};

/// What the `system` line makes.
pub struct System {
    /// The globals and the processes, as a query sees them.
    pub scope: Scope,
    /// That of each process.
    pub members: Vec<Scope>,
}

impl Lowering {
    /// Declares the items of a file or of a template. `owner` starts the names of its variables.
    pub fn items(&mut self, items: &[Item], scope: Scope, owner: &str) -> Read<()> {
        for item in items {
            let home = self.up_to_next(scope);
            match item {
                Item::Declaration(declaration) => self.declare_globals(declaration, scope, owner)?,
                Item::Function(function) => {
                    self.declare(scope, &function.name, Value::Function(function.clone(), home))?
                }
                Item::Template(template) => {
                    self.declare(scope, &template.name, Value::Template(template.clone(), home))?
                }
                Item::Instance(instance) => {
                    self.declare(scope, &instance.name, Value::Instance(instance.clone(), home))?
                }
                Item::Priorities(levels, span) => self.prioritise(levels, scope, *span)?,
                Item::Refused(name, refusal) => self.declare(scope, name, Value::Refused(refusal.clone()))?,
                Item::System(_) | Item::Nothing(_) => {}
            }
        }
        Ok(())
    }

    pub fn system(&mut self, levels: &[Vec<Name>], globals: Scope) -> Read<System> {
        let mut system = System { scope: self.open(Some(globals)), members: Vec::new() };
        for (level, name) in (0..).zip(levels).flat_map(|(level, names)| names.iter().map(move |name| (level, name))) {
            let value = self.find(globals, &name.text, name.span)?;
            let (parameters, home) = signature(&value, name)?;
            let ranges =
                parameters.iter().map(|parameter| self.bounded(&parameter.kind, home)).collect::<Read<Vec<_>>>()?;
            if !ranges.is_empty() {
                self.declare(system.scope, name, Value::Family(name.text.clone(), ranges.clone()))?;
            }
            for values in combinations(ranges) {
                if self.network.processes.len() == limits::NETWORK_PROCESSES {
                    return Err(
                        Diagnostic::limit("the model", limits::NETWORK_PROCESSES, "processes").at(name.span, "")
                    );
                }
                let text = if values.is_empty() { name.text.clone() } else { member_name(&name.text, &values) };
                let full = Name { text, span: name.span };
                let arguments =
                    values.into_iter().map(|value| (Value::Number(Term::Constant(value)), name.span)).collect();
                let scope = self.instantiate(&value, arguments, &full)?;
                self.declare(system.scope, &full, Value::Process(scope))?;
                self.network.priorities.processes.push(level);
                system.members.push(scope);
            }
        }
        Ok(system)
    }

    /// Returns the scope of the new process.
    fn instantiate(&mut self, value: &Value, arguments: Vec<(Value, Span)>, name: &Name) -> Read<Scope> {
        let (parameters, home) = signature(value, name)?;
        let scope = self.open(Some(home));
        for (parameter, (argument, span)) in parameters.iter().zip(arguments) {
            let (shape, is_const) = self.shape(&parameter.kind, &parameter.sizes, home)?;
            let bound = match argument {
                Value::Place(place) if parameter.is_reference && shape.fits(&place.shape) => {
                    if !matches!(place.index, Term::Constant(_)) {
                        return Err(mismatch("the index of an argument must be a constant within its array", span));
                    }
                    place
                }
                // A parameter of a partial instance is only ever passed on.
                argument => {
                    let is_const = is_const || matches!(value, Value::Instance(..));
                    self.copy_of(&format!("{}.{}", name.text, parameter.name.text), &shape, is_const, argument, span)?
                }
            };
            self.declare(scope, &parameter.name, Value::Place(bound))?;
        }
        match value {
            Value::Template(template, _) => self.process(template, &name.text, scope).map(|()| scope),
            Value::Instance(instance, _) => self.nested(instance.name.span, |lowering| {
                lowering.is_pure = true;
                let argument = |expr| Ok((lowering.value(expr, scope, &mut Vec::new())?, expr.span));
                let arguments = instance.arguments.iter().map(argument).collect::<Read<_>>()?;
                let inner = lowering.find(home, &instance.template.text, instance.template.span)?;
                lowering.instantiate(&inner, arguments, &Name { text: name.text.clone(), span: instance.template.span })
            }),
            _ => Ok(scope),
        }
    }

    fn copy_of(&mut self, name: &str, shape: &Shape, is_const: bool, value: Value, span: Span) -> Read<Place> {
        let place = self.allocate(name, shape, is_const, span)?;
        self.initialise(&place, vec![(place.clone(), value, span)])?;
        Ok(place)
    }

    fn process(&mut self, template: &Template, name: &str, scope: Scope) -> Read<()> {
        self.spend(template.locations.len() + template.items.len() + template.edges.len(), template.name.span)?;
        self.items(&template.items, scope, &format!("{name}."))?;
        let branches = template.branch_points.iter().map(|point| (point.text.as_str(), Vec::new())).collect();
        let mut edges = Edges { scope, locations: FxHashMap::default(), branches, made: Vec::new() };
        let mut process = Process { name: name.to_owned(), ..Process::default() };
        for (index, location) in (0..).zip(&template.locations) {
            let id = location.id.as_str();
            if edges.locations.insert(id, index).is_some() || edges.branches.contains_key(id) {
                return Err(
                    Diagnostic::new(Code::Name, format!("two locations are called `{id}`")).at(location.span, "")
                );
            }
            process.locations.push(self.location(location, scope)?);
        }
        process.locations[edges.location(&template.initial)? as usize].initial = true;
        for (flags, name) in
            template.flags.iter().flat_map(|flags| flags.locations.iter().map(move |name| (flags, name)))
        {
            let wanted = if flags.is_committed { Urgency::Committed } else { Urgency::Urgent };
            let urgency = std::mem::replace(&mut process.locations[edges.location(name)? as usize].urgency, wanted);
            if ![Urgency::Normal, wanted].contains(&urgency) {
                return Err(mismatch("a location cannot be both committed and urgent", name.span));
            }
        }
        let mut steps = Vec::new();
        for edge in &template.edges {
            edges.branches.get_mut(edge.source.text.as_str()).unwrap_or(&mut steps).push(edge);
        }
        let mut spans = Vec::new();
        for edge in steps {
            self.edge(edge, &mut edges)?;
            spans.resize(edges.made.len(), edge.span);
        }
        let id = self.network.processes.len() as u32;
        self.network.processes.push(Process { edges: edges.made, ..process });
        self.legend.edge_spans.push(spans);
        for (location, own) in (0..).zip(&template.locations).filter(|(_, location)| !location.name.text.is_empty()) {
            self.declare(scope, &own.name, Value::Number(Term::At { process: id, location }))?;
        }
        Ok(())
    }

    fn location(&mut self, location: &ast::Location, scope: Scope) -> Read<Location> {
        let ast::Location { id, name, invariant, exponential_rate, .. } = location;
        if !exponential_rate.is_empty() {
            self.left_out.note("exponential rates");
        }
        let mut tests = Vec::new();
        if let Some(expr) = invariant {
            let formula = self.formula(expr, scope)?;
            self.flatten_invariant(formula, &[], expr.span, &mut tests)?;
        }
        let shown = if name.text.is_empty() { format!("_{id}") } else { name.text.clone() };
        Ok(Location { invariant: self.network.add_condition(tests), ..Location::named(&shown) })
    }

    /// Adds tests that hold where the formula does, or one of the `conditions` does not.
    fn flatten_invariant(
        &mut self,
        formula: Formula,
        conditions: &[Term],
        span: Span,
        tests: &mut Vec<Test>,
    ) -> Read<()> {
        let not_convex = || unsupported("an invariant that is not convex", span);
        let condition = || Term::all(conditions.to_vec());
        self.spend(conditions.iter().map(Term::size).sum(), span)?;
        match formula {
            Formula::Deadlock(_) => return Err(not_convex()),
            Formula::Test(Test::Int(term)) => {
                let implied = if conditions.is_empty() { term } else { Term::any(vec![condition().negated(), term]) };
                let mut alternatives = self.alternatives(&Formula::of(implied), span)?;
                tests.extend(alternatives.pop().unwrap_or_else(|| vec![Test::Int(Term::Constant(0))]));
            }
            Formula::Test(mut test) => {
                if let Some(bound) = test.terms_mut().pop()
                    && !conditions.is_empty()
                {
                    *bound = Term::choice(condition(), bound.clone(), Term::Unbounded);
                }
                tests.push(test);
            }
            Formula::All(parts) => {
                for part in parts {
                    self.flatten_invariant(part, conditions, span, tests)?;
                }
            }
            Formula::Any(parts) => {
                let (plain, mut timed): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.as_term().is_some());
                let more = plain.iter().filter_map(Formula::as_term).map(|term| term.clone().negated());
                let only = timed.pop().filter(|_| timed.is_empty()).ok_or_else(not_convex)?;
                self.flatten_invariant(only, &Vec::from_iter(conditions.iter().cloned().chain(more)), span, tests)?;
            }
        }
        Ok(())
    }
}

fn signature<'a>(value: &'a Value, name: &Name) -> Read<(&'a [Parameter], Scope)> {
    match value {
        Value::Template(template, home) => Ok((&template.parameters, *home)),
        Value::Instance(instance, home) => Ok((&instance.parameters, *home)),
        Value::Refused(refusal) => Err((**refusal).clone()),
        _ => Err(mismatch("this is no template", name.span)),
    }
}
