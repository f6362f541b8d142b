//! Updates that cannot abort, for a checker that runs an edge's update before it asks whether the
//! clocks allow the edge.
//!
//! An assignment that would leave its range only sets a flag. A process of its own aborts once a run has set that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syncs::add_helper;
use crate::base::number::Cmp;
use crate::network::{Clock, Edge, Network, Range, Statement, Term, Variable};
use crate::rewrite::variable_bounds::make_total;

pub fn defer_aborts(network: &mut Network) {
    let tests_a_clock = |edge: &Edge| network[edge.guard].iter().any(|test| !test.clocks().is_empty());
    // One part's clocks can rule out the updates of all parts.
    let is_timed = |(process, event): (usize, u32)| {
        network.processes[process].edges.iter().any(|edge| edge.event == event && tests_a_clock(edge))
    };
    let timed_syncs = network.syncs.iter().filter(|sync| sync.iter().any(|part| is_timed((part.process, part.event))));
    let timed_parts = FxHashSet::from_iter(timed_syncs.flatten().map(|part| (part.process, part.event)));
    let mut risky = Vec::new();
    for (process, automaton) in network.processes.iter().enumerate() {
        for (index, edge) in automaton.edges.iter().enumerate() {
            if tests_a_clock(edge) || timed_parts.contains(&(process, edge.event)) {
                risky.push((process, index));
            }
        }
    }

    let mut deferrer = Deferrer { network, flag: None };
    let mut safe_updates = FxHashMap::default();
    for (process, index) in risky {
        let update = deferrer.network.processes[process].edges[index].update;
        let safe = *safe_updates.entry(update).or_insert_with(|| {
            let statements = deferrer.block(deferrer.network[update].to_vec());
            if statements == deferrer.network[update] { update } else { deferrer.network.add_update(statements) }
        });
        deferrer.network.processes[process].edges[index].update = safe;
    }
    if let Some(flag) = deferrer.flag {
        add_watcher(network, &flag);
    }
}

fn add_watcher(network: &mut Network, flag: &Variable) {
    let watcher = add_helper(network, "OutOfRange");
    let event = network.free_event();
    let guard = network.add_condition(vec![flag.is(Cmp::Eq, 1)]);
    let update = network.add_update(Vec::from_iter(flag.add(1)));
    network.processes[watcher].edges.push(Edge { event, guard, update, ..Edge::default() });
}

struct Deferrer<'a> {
    network: &'a mut Network,
    /// It is declared when it is first needed.
    flag: Option<Variable>,
}

impl Deferrer<'_> {
    fn flag(&mut self) -> Variable {
        self.flag.get_or_insert_with(|| self.network.add_int("out_of_range", 0, 1, 0)).clone()
    }

    fn block(&mut self, statements: Vec<Statement>) -> Vec<Statement> {
        statements.into_iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, mut statement: Statement) -> Statement {
        for term in statement.own_terms_mut() {
            make_total(term, self.network);
        }
        for block in statement.blocks_mut() {
            *block = self.block(std::mem::take(block));
        }
        // A loop might never end without the assignment that was left out.
        if let Statement::While { condition, body } = &mut statement
            && let Some(flag) = &self.flag
            && body.iter().any(|inner| inner.contains(&|assignment| *assignment == flag.set(Term::Constant(1))))
        {
            *condition = Term::all(vec![flag.read().compare(Cmp::Eq, Term::Constant(0)), condition.clone()]);
        }
        let demands = self.demands(&statement);
        if demands.is_empty() {
            return statement;
        }
        let otherwise = vec![self.flag().set(Term::Constant(1))];
        Statement::If { condition: Term::all(demands), then: vec![statement], otherwise }
    }

    /// What must hold for an assignment not to abort, as far as the ranges do not show it.
    fn demands(&self, statement: &Statement) -> Vec<Term> {
        let indices = |size: usize| Range { min: 0, max: size as i64 - 1 };
        let mut ranges = Vec::new();
        match statement {
            Statement::SetInt { variable, value } => {
                let declared = self.network.declared(variable);
                ranges.extend(variable.index.as_deref().map(|index| (index, indices(declared.size))));
                // A local has no range there.
                ranges.extend((!variable.is_local).then_some((value, Range { min: declared.min, max: declared.max })));
            }
            Statement::SetClock { value, .. } => {
                for Clock { index, size, .. } in statement.clocks() {
                    ranges.extend(index.as_deref().map(|index| (index, indices(*size))));
                }
                ranges.push((value, Range { min: 0, max: i64::MAX }));
            }
            Statement::If { .. } | Statement::While { .. } | Statement::Local { .. } => {}
        }
        let mut demands = Vec::new();
        for (term, allowed) in ranges {
            let possible = self.network.range(term);
            if possible.min < allowed.min {
                demands.push(term.clone().compare(Cmp::Ge, Term::Constant(allowed.min)));
            }
            if possible.max > allowed.max {
                demands.push(term.clone().compare(Cmp::Le, Term::Constant(allowed.max)));
            }
        }
        demands
    }
}
