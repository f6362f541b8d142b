//! Makes a JANI model a network. An edge with several destinations leads to a branch point.

use rustc_hash::FxHashMap;

use super::assignments::{Effect, effects, statements};
use super::ast::{self, cannot_read};
use super::declarations::{constants, declare, variable};
use super::expression::{Names, Scope, choose, conjuncts, unknown, wrong};
use super::properties::question;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Fraction, parts_of_one};
use crate::base::source::SourceFile;
use crate::format::reader::{PropertyFile, Read, Setting};
use crate::network::{Edge, Location, Network, SyncPart, Term, Urgency};

const SILENT: u32 = 0;

struct Reader<'a> {
    model: &'a ast::Model,
    /// That of each process.
    automata: Vec<&'a ast::Automaton>,
    network: Network,
    globals: Names,
    /// Those of each process.
    locals: Vec<Names>,
    events: FxHashMap<&'a str, u32>,
    /// All that the edges of one process with one event may assign.
    effects: FxHashMap<(usize, u32), Vec<Effect>>,
}

pub fn read(source: &SourceFile, settings: &[Setting]) -> Read<PropertyFile> {
    let model = ast::parse(source)?;
    let mut reader = Reader::declare(&model, settings)?;
    reader.give_transient_values()?;
    reader.add_syncs()?;
    for process in 0..reader.automata.len() {
        let name = &reader.automata[process].name;
        reader.add_behaviour(process).map_err(|fault| fault.note(format!("in the automaton `{name}`")))?;
    }
    reader.check_syncs()?;
    let scope = Scope { network: &reader.network, names: &[&reader.globals] };
    let properties = model.properties.iter().map(|each| (each.name.clone(), question(scope, &each.expression)));
    let properties = properties.collect();
    reader.network.assert_well_formed();
    Ok(PropertyFile { network: reader.network, properties })
}

impl<'a> Reader<'a> {
    fn declare(model: &'a ast::Model, settings: &[Setting]) -> Read<Reader<'a>> {
        let mut network = Network { follows_jani: true, ..Network::empty(model.name.clone()) };
        network.add_event("silent");
        let events = model.actions.iter().map(|action| (&*action.name, network.add_event(&action.name))).collect();
        let constants = constants(&network, &model.constants, settings)?;
        let mut globals = constants.clone();
        for declared in &model.variables {
            declare(&mut globals, &declared.name, Ok(variable(&mut network, &constants, declared)?))?;
        }
        let (mut automata, mut locals) = (Vec::new(), Vec::new());
        for ast::Element { automaton: name } in &model.system.elements {
            let automaton = model.automata.iter().find(|each| each.name == *name);
            let automaton = automaton.ok_or_else(|| unknown("automaton", name))?;
            let mut own = Names::default();
            for declared in &automaton.variables {
                declare(&mut own, &declared.name, Ok(variable(&mut network, &constants, declared)?))?;
            }
            network.add_process(name);
            automata.push(automaton);
            locals.push(own);
        }
        let restrictions = automata.iter().map(|each| &each.restrict_initial).chain([&model.restrict_initial]);
        if restrictions.flatten().any(|restriction| restriction.exp != true) {
            return Err(cannot_read("a `restrict-initial` other than `true`"));
        } else if automata.is_empty() {
            return Err(wrong("the system has no element"));
        }
        Ok(Reader { model, automata, network, globals, locals, events, effects: FxHashMap::default() })
    }

    fn transients(&self, process: usize) -> Vec<&'a str> {
        let globals = self.model.variables.iter().filter(|global| !self.locals[process].contains_key(&global.name));
        let all = globals.chain(&self.automata[process].variables);
        all.filter(|variable| variable.transient).map(|variable| &*variable.name).collect()
    }

    /// Each transient variable then stands for a term that asks where the processes are.
    fn give_transient_values(&mut self) -> Read<()> {
        for process in 0..self.automata.len() {
            let transients = self.transients(process);
            let unreadable =
                |name: &&str| ((*name).to_owned(), Err(cannot_read("a transient value that reads another")));
            let hidden = Names::from_iter(transients.iter().map(unreadable));
            for (place, location) in (0..).zip(&self.automata[process].locations) {
                for ast::Assignment { target, value, .. } in &location.transient_values {
                    let names = [&hidden, &self.locals[process], &self.globals];
                    let value = Scope { network: &self.network, names: &names }.value(value);
                    let known = self.locals[process].get_mut(target).or(self.globals.get_mut(target));
                    let known = known.filter(|_| transients.contains(&&**target));
                    let known = known.ok_or_else(|| unknown("transient variable", target))?;
                    let is_there = Term::At { process: process as u32, location: place };
                    // Rewards are often real numbers, which is an error only for a property that reads them.
                    let elsewhere = std::mem::replace(known, Err(wrong("")));
                    *known = value.and_then(|value| choose(is_there, value, elsewhere?)?.within_limits());
                }
            }
        }
        Ok(())
    }

    fn event(&self, action: &str) -> Read<u32> {
        self.events.get(action).copied().ok_or_else(|| unknown("action", action))
    }

    fn add_syncs(&mut self) -> Read<()> {
        for sync in self.model.system.syncs.iter().flatten() {
            let actions =
                sync.synchronise.iter().enumerate().filter_map(|(process, name)| Some((process, name.as_ref()?)));
            let parts =
                actions.map(|(process, action)| Ok(SyncPart { process, event: self.event(action)?, weak: false }));
            let parts = parts.collect::<Read<Vec<_>>>()?;
            if parts.is_empty() || sync.synchronise.len() != self.automata.len() {
                return Err(wrong("a `synchronise` needs an entry for each element, and at least one action"));
            }
            self.network.syncs.push(parts);
        }
        Ok(())
    }

    /// The engine runs the assignments of each edge of a step apart.
    fn check_syncs(&self) -> Read<()> {
        let of = |part: &SyncPart| self.effects.get(&(part.process, part.event)).into_iter().flatten();
        for sync in &self.network.syncs {
            let meet = |one, other| of(one).any(|effect| of(other).any(|second| effect.meets(second)));
            if (0..sync.len()).any(|place| sync[..place].iter().any(|earlier| meet(earlier, &sync[place]))) {
                let action = &self.network.events[sync[0].event as usize];
                return Err(cannot_read(&format!("`{action}`, whose edges may set or pass on one variable together,")));
            }
        }
        Ok(())
    }

    fn add_behaviour(&mut self, process: usize) -> Read<()> {
        let automaton = self.automata[process];
        let mut places = FxHashMap::default();
        for (place, location) in (0..).zip(&automaton.locations) {
            if places.insert(&*location.name, place).is_some() {
                return Err(wrong(format!("two locations are named `{}`", location.name)));
            }
            let scope = Scope { network: &self.network, names: &[&self.locals[process], &self.globals] };
            let tests =
                location.time_progress.as_ref().map(|progress| conjuncts(&scope.value(&progress.exp)?.truth()?, &[]));
            let invariant = self.network.add_condition(tests.transpose()?.unwrap_or_default());
            self.network.processes[process].locations.push(Location { invariant, ..Location::named(&location.name) });
        }
        let place = |name: &str| places.get(name).copied().ok_or_else(|| unknown("location", name));
        if automaton.initial_locations.is_empty() {
            return Err(wrong("it has no initial location"));
        }
        for name in &automaton.initial_locations {
            self.network.processes[process].locations[place(name)? as usize].initial = true;
        }
        let synchronised = self.network.synchronised();
        for (number, edge) in (1..).zip(&automaton.edges) {
            let event = edge.action.as_ref().map_or(Ok(SILENT), |action| self.event(action))?;
            if event != SILENT && self.model.system.syncs.is_none() {
                return Err(cannot_read("an edge with an action, in a system without `syncs`,"));
            } else if event == SILENT || synchronised.contains(&(process, event)) {
                self.add_edge(process, event, edge, &place).map_err(|fault| fault.note(format!("on edge {number}")))?;
            }
        }
        Ok(())
    }

    fn add_edge(
        &mut self,
        process: usize,
        event: u32,
        edge: &ast::Edge,
        place: &dyn Fn(&str) -> Read<u32>,
    ) -> Read<()> {
        let scope = Scope { network: &self.network, names: &[&self.locals[process], &self.globals] };
        let guard = scope.value(edge.guard.as_ref().map_or(&true.into(), |guard| &guard.exp))?.truth()?;
        let too_many = || Diagnostic::limit("spelling a guard out", limits::REWRITTEN_EDGES, "edges");
        let alternatives = guard.alternatives(limits::REWRITTEN_EDGES).ok_or_else(too_many)?;
        let transients = self.transients(process);
        let (mut chances, mut outcomes) = (Vec::new(), Vec::new());
        for destination in &edge.destinations {
            let chance =
                destination.probability.as_ref().map_or(Ok(Fraction::ONE), |it| scope.value(&it.exp)?.number())?;
            if !chance.is_zero() {
                chances.push(chance);
                outcomes.push((place(&destination.location)?, effects(scope, &transients, &destination.assignments)?));
            }
        }
        let mut tosses = Vec::new();
        for (chance, (target, effects)) in parts(&chances)?.into_iter().zip(outcomes) {
            let statements = statements(&mut self.network, &effects);
            tosses.push(Edge { target, update: self.network.add_update(statements), chance, ..Edge::default() });
            let known = self.effects.entry((process, event)).or_default();
            let new = Vec::from_iter(effects.into_iter().filter(|effect| !known.contains(effect)));
            known.extend(new);
        }
        let own = &mut self.network.processes[process];
        let mut step = Edge { source: place(&edge.location)?, event, chance: 0, ..tosses[0] };
        if tosses.len() > 1 {
            let source = own.add_location("toss", Location { urgency: Urgency::Branch, ..Location::default() });
            own.edges.extend(tosses.into_iter().map(|toss| Edge { source, ..toss }));
            step = Edge { source: step.source, target: source, event, ..Edge::default() };
        }
        for tests in alternatives {
            step.guard = self.network.add_condition(tests);
            self.network.processes[process].edges.push(step);
        }
        if self.network.size() as u64 > limits::FLAT_SIZE {
            return Err(Diagnostic::limit("the network", limits::FLAT_SIZE, "locations and edges"));
        }
        Ok(())
    }
}

fn parts(chances: &[Fraction]) -> Read<Vec<u64>> {
    let sum = chances.iter().fold(Fraction::ZERO, |sum, chance| sum + chance);
    if sum != Fraction::ONE || chances.iter().any(|chance| *chance < Fraction::ZERO) {
        return Err(wrong(format!("the probabilities must not be negative, and must add up to 1; their sum is {sum}")));
    }
    parts_of_one(chances)
        .ok_or_else(|| Diagnostic::limit("the common denominator of an edge's probabilities", 64, "bits"))
}
