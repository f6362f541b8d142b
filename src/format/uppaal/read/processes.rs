//! Templates and their instances to processes.

use rustc_hash::FxHashMap;

use super::ast::{self, Item, Name, Parameter, Template};
use super::lowering::{Lowering, Scope, Value, mismatch};
use super::places::{Place, combinations};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Formula, Location, Process, Range, Term, Test, Urgency};

/// What the `system` line makes.
pub struct System {
    /// The globals and the processes, as a query sees them.
    pub scope: Scope,
    /// Where each edge of each process is declared.
    pub edge_spans: Vec<Vec<Span>>,
}

impl Lowering {
    /// Declares the items of a file, and returns its `system` line.
    pub fn items<'a>(&mut self, items: &'a [Item], scope: Scope, owner: &str) -> Read<Option<&'a [Name]>> {
        let mut system = None;
        for item in items {
            let home = self.up_to_next(scope);
            match item {
                Item::Declaration(declaration) => self.declare_globals(declaration, scope, owner)?,
                Item::Function(function) => {
                    self.declare(scope, &function.name, Value::Function(function.clone(), home))?
                }
                Item::Template(template) if template.name.text.is_empty() => {
                    return Err(Diagnostic::new(Code::Syntax, "expected one `<name>`").at(template.span, "here"));
                }
                Item::Template(template) => {
                    self.declare(scope, &template.name, Value::Template(template.clone(), home))?
                }
                Item::Instance(instance) => {
                    self.declare(scope, &instance.name, Value::Instance(instance.clone(), home))?
                }
                Item::System(names) if system.is_some() || !owner.is_empty() => {
                    return Err(Diagnostic::new(Code::Syntax, "a model has one `system` line").at(names[0].span, ""));
                }
                Item::System(names) => system = Some(&names[..]),
                Item::Refused(name, refusal) => self.declare(scope, name, Value::Refused(refusal.clone()))?,
                Item::Nothing => {}
            }
        }
        Ok(system)
    }

    pub fn system(&mut self, names: &[Name], globals: Scope) -> Read<System> {
        let mut system = System { scope: self.open(Some(globals)), edge_spans: Vec::new() };
        for name in names {
            let value = self.find(globals, &name.text, name.span)?;
            let (parameters, home) = signature(&value, name)?;
            let ranges =
                parameters.iter().map(|parameter| self.free_values(parameter, home)).collect::<Read<Vec<_>>>()?;
            if !ranges.is_empty() {
                self.declare(system.scope, name, Value::Family(name.text.clone()))?;
            }
            for values in combinations(&ranges) {
                if self.network.processes.len() == limits::NETWORK_PROCESSES {
                    return Err(
                        Diagnostic::limit("the model", limits::NETWORK_PROCESSES, "processes").at(name.span, "")
                    );
                }
                let listed = Vec::from_iter(values.iter().map(i64::to_string)).join(",");
                let full = Name {
                    text: if values.is_empty() { name.text.clone() } else { format!("{}({listed})", name.text) },
                    span: name.span,
                };
                let arguments =
                    values.into_iter().map(|value| (Value::Number(Term::Constant(value)), name.span)).collect();
                let scope = self.instantiate(&value, arguments, &full, &mut system.edge_spans)?;
                self.declare(system.scope, &full, Value::Process(scope))?;
            }
        }
        Ok(system)
    }

    fn free_values(&mut self, parameter: &Parameter, scope: Scope) -> Read<Range> {
        let unbound = || {
            mismatch(
                format!("`{}` gets no argument, so it must be a range of integers", parameter.name.text),
                parameter.name.span,
            )
        };
        if parameter.is_reference || !parameter.sizes.is_empty() {
            Err(unbound())
        } else {
            self.bounded(&parameter.kind, scope).map_err(|_| unbound())
        }
    }

    /// Returns the scope of the new process.
    fn instantiate(
        &mut self,
        value: &Value,
        arguments: Vec<(Value, Span)>,
        name: &Name,
        spans: &mut Vec<Vec<Span>>,
    ) -> Read<Scope> {
        let (parameters, home) = signature(value, name)?;
        if parameters.len() != arguments.len() {
            return Err(mismatch(
                format!("the template of `{}` takes {} arguments", name.text, parameters.len()),
                name.span,
            ));
        }
        let scope = self.open(Some(home));
        for (parameter, (argument, span)) in parameters.iter().zip(arguments) {
            // A parameter of a partial instance is only ever passed on.
            let bound =
                self.bind(parameter, argument, matches!(value, Value::Instance(..)), scope, &name.text, span)?;
            self.declare(scope, &parameter.name, bound)?;
        }
        match value {
            Value::Template(template, _) => {
                self.process(template, &name.text, scope).map(|edge_spans| spans.push(edge_spans)).map(|()| scope)
            }
            Value::Instance(instance, _) => self.nested(instance.name.span, |lowering| {
                lowering.is_pure = true;
                let arguments = instance
                    .arguments
                    .iter()
                    .map(|expr| Ok((lowering.value(expr, scope, &mut Vec::new())?, expr.span)))
                    .collect::<Read<_>>()?;
                let inner = lowering.find(home, &instance.template.text, instance.template.span)?;
                lowering.instantiate(
                    &inner,
                    arguments,
                    &Name { text: name.text.clone(), span: instance.template.span },
                    spans,
                )
            }),
            _ => Ok(scope),
        }
    }

    fn bind(
        &mut self,
        parameter: &Parameter,
        argument: Value,
        is_fixed: bool,
        scope: Scope,
        owner: &str,
        span: Span,
    ) -> Read<Value> {
        let (shape, is_const) = self.shape(&parameter.kind, &parameter.sizes, scope)?;
        let is_shared = parameter.is_reference || shape.fields().iter().any(|field| field.shape.range().is_none());
        match argument {
            Value::Place(place) if is_shared && shape.fits(&place.shape) && (is_const || !place.is_const) => {
                match place.index {
                    Term::Constant(_) => Ok(Value::Place(Place { is_const: is_const || place.is_const, ..place })),
                    _ => Err(mismatch("the index of an argument must be a constant within its array", span)),
                }
            }
            _ if is_shared && !is_const => {
                Err(mismatch(format!("this does not fit the parameter `{}`", parameter.name.text), span))
            }
            value => {
                let place =
                    self.allocate(&format!("{owner}.{}", parameter.name.text), &shape, is_const || is_fixed, span)?;
                self.initialise(&place, vec![(place.clone(), value, span)])?;
                Ok(Value::Place(place))
            }
        }
    }

    /// Returns the spans of its edges.
    fn process(&mut self, template: &Template, name: &str, scope: Scope) -> Read<Vec<Span>> {
        self.spend(template.locations.len() + template.items.len(), template.name.span)?;
        self.items(&template.items, scope, &format!("{name}."))?;
        let mut process = Process { name: name.to_owned(), ..Process::default() };
        let mut ids = FxHashMap::default();
        for (index, ast::Location { id, name, invariant, .. }) in (0..).zip(&template.locations) {
            if ids.insert(id.as_str(), index).is_some() {
                return Err(Diagnostic::new(Code::Name, format!("two locations are called `{id}`")).at(name.span, ""));
            }
            let mut tests = Vec::new();
            if let Some(expr) = invariant {
                flatten_invariant(self.formula(expr, scope)?, &[], &mut tests)
                    .ok_or_else(|| unsupported("an invariant that is not convex", expr.span))?;
            }
            let invariant = self.network.add_condition(tests);
            let shown = if name.text.is_empty() { format!("_{id}") } else { name.text.clone() };
            process.locations.push(Location { invariant, ..Location::named(&shown) });
        }
        let place = |name: &Name| {
            ids.get(name.text.as_str()).copied().ok_or_else(|| {
                Diagnostic::new(Code::Name, format!("there is no location `{}`", name.text)).at(name.span, "")
            })
        };
        process.locations[place(&template.initial)? as usize].initial = true;
        for (flags, name) in
            template.flags.iter().flat_map(|flags| flags.locations.iter().map(move |name| (flags, name)))
        {
            let urgency = &mut process.locations[place(name)? as usize].urgency;
            *urgency = if flags.is_committed { Urgency::Committed } else { Urgency::Urgent.max(*urgency) };
        }
        let mut spans = Vec::new();
        for edge in &template.edges {
            self.edges(edge, [place(&edge.source)?, place(&edge.target)?], scope, &mut process.edges)?;
            spans.resize(process.edges.len(), edge.span);
        }
        let id = self.network.processes.len() as u32;
        self.network.processes.push(process);
        for (location, own) in (0..).zip(&template.locations).filter(|(_, location)| !location.name.text.is_empty()) {
            self.declare(scope, &own.name, Value::Number(Term::At { process: id, location }))?;
        }
        Ok(spans)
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

/// Adds tests that hold where the formula does, or one of the `conditions` does not. `None` if there are none such.
fn flatten_invariant(formula: Formula, conditions: &[Term], tests: &mut Vec<Test>) -> Option<()> {
    let condition = || Term::all(conditions.to_vec());
    match formula {
        Formula::Deadlock(_) => return None,
        Formula::Test(Test::Int(term)) => {
            let implied = if conditions.is_empty() { term } else { Term::any(vec![condition().negated(), term]) };
            tests.extend(
                Formula::of(implied.clone()).alternatives(1)?.pop().unwrap_or_else(|| vec![Test::Int(implied)]),
            );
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
                flatten_invariant(part, conditions, tests)?;
            }
        }
        Formula::Any(parts) => {
            let (plain, mut timed): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.as_term().is_some());
            let more = plain.iter().filter_map(Formula::as_term).map(|term| term.clone().negated());
            flatten_invariant(
                timed.pop().filter(|_| timed.is_empty())?,
                &Vec::from_iter(conditions.iter().cloned().chain(more)),
                tests,
            )?;
        }
    }
    Some(())
}
