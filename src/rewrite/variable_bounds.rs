//! Clock bounds that depend on variables, for checkers that handle those badly or not at all.
//!
//! Each such bound gets a companion, which every update that could change it brings up to date.

use rustc_hash::FxHashMap;

use crate::base::number::Cmp;
use crate::network::{Arithmetic, Edge, Location, Network, Statement, SyncPart, Term, Test, Urgency};

/// What stands in for the tests of one clock against one term.
struct Companion {
    clock: usize,
    bound: Term,
    refresh: Statement,
}

/// Tests `x op term` as `y op M`, where `M` is the term's largest value and the clock `y` runs `M - term` ahead of `x`.
///
/// tChecker takes a bound with a variable for infinite, and would not stop where such a clock grows for ever.
pub fn shift_variable_bounds(network: &mut Network) {
    if network.tests().any(|test| test.term().has_variable() && test.clocks().iter().any(|clock| clock.index.is_some()))
    {
        return;
    }
    replace_variable_bounds(network, |network, clock, term| {
        let largest = network.range(&term).max.max(0);
        let shifted = network.add_clock(&format!("{}_ahead", network.clocks[clock]));
        let value = Term::Constant(largest).calculate(Arithmetic::Subtract, term);
        Companion {
            clock: shifted,
            bound: Term::Constant(largest),
            refresh: Statement::SetClock { clock: shifted.into(), from: Some(clock.into()), value },
        }
    });
}

/// Makes each such bound a variable of its own, which nothing else reads.
pub fn mirror_variable_bounds(network: &mut Network) {
    replace_variable_bounds(network, |network, clock, term| {
        let range = network.range(&term);
        let mirror = network.add_int("bound", range.min, range.max, range.max);
        Companion { clock, bound: mirror.read(), refresh: mirror.set(term) }
    });
}

fn replace_variable_bounds(network: &mut Network, mut companion: impl FnMut(&mut Network, usize, Term) -> Companion) {
    let mut conditions = std::mem::take(&mut network.conditions);
    let mut places = FxHashMap::default();
    let mut companions = Vec::new();
    for test in conditions.iter_mut().flatten() {
        if let Test::Clock { clock, bound, .. } = test
            && bound.has_variable()
        {
            let place = *places.entry((clock.id, bound.clone())).or_insert_with(|| {
                let mut term = bound.clone();
                make_total(&mut term, network);
                companions.push(companion(network, clock.id, term));
                companions.len() - 1
            });
            (clock.id, *bound) = (companions[place].clock, companions[place].bound.clone());
        }
    }
    network.conditions = conditions;
    if companions.is_empty() {
        return;
    }
    let refreshes: Vec<Statement> = companions.into_iter().map(|companion| companion.refresh).collect();
    for statements in &mut network.updates {
        let stale: Vec<&Statement> =
            refreshes.iter().filter(|refresh| statements.iter().any(|statement| changes(statement, refresh))).collect();
        statements.extend(stale.into_iter().cloned());
    }
    let first = Edge { event: network.free_event(), update: network.add_update(refreshes), ..Edge::default() };
    network.take_first(first);
}

/// Whether a statement may change what `refresh` reads.
fn changes(statement: &Statement, refresh: &Statement) -> bool {
    let mut found = false;
    statement.walk(&mut |assignment| {
        found |= match assignment {
            Statement::SetClock { clock, .. } => clock.candidates().any(|clock| refresh.uses_clock(clock)),
            Statement::SetInt { variable, .. } => refresh
                .terms()
                .iter()
                .any(|term| term.contains(&|own| matches!(own, Term::Variable(read) if read.id == variable.id))),
            _ => false,
        };
    });
    found
}

/// For a format that evaluates both branches of a choice, and all of a conjunction.
pub fn make_terms_total(network: &mut Network) {
    if network.ints.is_empty() {
        return;
    }
    let declarations =
        Network { ints: network.ints.clone(), locals: network.locals.clone(), ..Network::empty(String::new()) };
    for term in network.conditions.iter_mut().flatten().flat_map(Test::terms_mut) {
        make_total(term, &declarations);
    }
    network.for_each_statement(&mut |statement| {
        for term in statement.own_terms_mut() {
            make_total(term, &declarations);
        }
    });
}

/// Gives a term a value in every state. It is refreshed in states in which the model does not read it.
pub(super) fn make_total(term: &mut Term, network: &Network) {
    for part in term.parts_mut() {
        make_total(part, network);
    }
    match term {
        Term::Checked { index, .. } => *term = (**index).clone(),
        Term::Variable(variable) => {
            let size = network.declared(variable).size as i64;
            if let Some(index) = variable
                .index
                .as_deref_mut()
                .filter(|index| network.range(index).min < 0 || network.range(index).max >= size)
            {
                let inside = Term::All(vec![
                    index.clone().compare(Cmp::Ge, Term::Constant(0)),
                    index.clone().compare(Cmp::Lt, Term::Constant(size)),
                ]);
                *index = Term::choice(inside, index.clone(), Term::Constant(0));
            }
        }
        Term::Arithmetic(_, rest) => {
            for (op, divisor) in rest {
                if matches!(op, Arithmetic::Divide | Arithmetic::Remainder) && network.range(divisor).contains(0) {
                    *divisor = Term::choice(
                        divisor.clone().compare(Cmp::Ne, Term::Constant(0)),
                        divisor.clone(),
                        Term::Constant(1),
                    );
                }
            }
        }
        _ => {}
    }
}

impl Network {
    /// Makes every run start with this step, before any time passes.
    fn take_first(&mut self, step: Edge) {
        let before = Location { urgency: Urgency::Committed, ..Location::default() };
        let waits = |location: &Location| location.initial && location.urgency == Urgency::Committed;
        let hasty: Vec<usize> =
            (1..self.processes.len()).filter(|index| self.processes[*index].locations.iter().any(waits)).collect();
        if hasty.is_empty() {
            return self.processes[0].start_from("first", before, step);
        }
        // A process that starts committed could go first, so it starts with this step too.
        let event = self.add_event("first");
        self.processes[0].start_from("first", before.clone(), Edge { event, ..step });
        for process in &hasty {
            self.processes[*process].start_from("first", before.clone(), Edge { event, ..Edge::default() });
        }
        self.syncs.push([0].into_iter().chain(hasty).map(|process| SyncPart { process, event, weak: false }).collect());
    }
}
