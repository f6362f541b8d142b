//! Which process uses each clock and each integer.

use rustc_hash::FxHashMap;

use crate::network::{Clock, Network, Statement, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Used {
    Clock(usize),
    Int(usize),
}

fn in_term(term: &Term, used: &mut Vec<Used>) {
    term.walk(&mut |part| {
        if let Term::Variable(variable) = part
            && !variable.is_local
        {
            used.push(Used::Int(variable.id));
        }
    });
}

fn in_statement(statement: &Statement, used: &mut Vec<Used>) {
    statement.walk(&mut |inner| {
        used.extend(inner.clocks().into_iter().flat_map(Clock::candidates).map(Used::Clock));
        if let Statement::SetInt { variable, .. } = inner
            && !variable.is_local
        {
            used.push(Used::Int(variable.id));
        }
    });
    for term in statement.terms() {
        in_term(term, used);
    }
}

/// Each variable in use, with its process if it has only one.
pub fn users(network: &Network) -> FxHashMap<Used, Option<usize>> {
    let mut owners = FxHashMap::default();
    for (index, process) in network.processes.iter().enumerate() {
        let mut used = Vec::new();
        for test in process.conditions().flat_map(|condition| &network[condition]) {
            used.extend(test.clocks().into_iter().flat_map(Clock::candidates).map(Used::Clock));
            for term in test.terms() {
                in_term(term, &mut used);
            }
        }
        for statement in process.edges.iter().flat_map(|edge| &network[edge.update]) {
            in_statement(statement, &mut used);
        }
        for variable in used {
            owners.entry(variable).or_insert(Some(index)).take_if(|owner| *owner != index);
        }
    }
    owners
}

/// The clocks and integers of one process.
#[derive(Clone, Default)]
pub struct Possessions {
    pub clocks: Vec<usize>,
    pub ints: Vec<usize>,
}

impl Network {
    /// What each process declares, in a format that has only local variables. The first gets those that none uses.
    pub fn possessions(&self) -> Vec<Possessions> {
        let users = users(self);
        let mut all = vec![Possessions::default(); self.processes.len()];
        let owner = |used: Used| users.get(&used).copied().flatten().unwrap_or(0);
        for clock in 0..self.clocks.len() {
            all[owner(Used::Clock(clock))].clocks.push(clock);
        }
        for int in 0..self.ints.len() {
            all[owner(Used::Int(int))].ints.push(int);
        }
        all
    }
}
