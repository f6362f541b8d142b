//! Integers whose values are only names: they are copied, tested for equality and used as indices, and nothing else.
//! Such values can be swapped with the processes that they stand for.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::base::number::Cmp;
use crate::engine::quest::Quest;
use crate::network::{Clock, Network, Statement, Term, Test, Variable};

/// Variables whose values meet.
pub type Class = usize;

/// With fewer values, swapping them saves too little.
const FEWEST_VALUES: usize = 3;
const MOST_VALUES: usize = 1_000;

pub struct Names {
    globals: usize,
    classes: Vec<Class>,
    /// For each class of names, the values that the network mentions.
    mentioned: FxHashMap<Class, BTreeSet<i64>>,
}

struct Uses<'a> {
    network: &'a Network,
    joined: UnionFind<usize>,
    are_numbers: Vec<usize>,
    mentions: Vec<(usize, i64)>,
    /// Each variable with each process that has it.
    users: BTreeSet<(usize, usize)>,
    process: Option<usize>,
}

/// The variable whose value a term has.
pub fn variable_of(term: &Term) -> Option<&Variable> {
    match term {
        Term::Variable(variable) => Some(variable),
        Term::Call(_, result) => variable_of(result),
        _ => None,
    }
}

/// An index without its check, and how many elements it may name.
pub fn unchecked(index: &Term, size: usize) -> (&Term, usize) {
    if let Term::Checked { index, size: checked, .. } = index { (index, size.min(*checked)) } else { (index, size) }
}

fn number(variable: &Variable, globals: usize) -> usize {
    variable.id + if variable.is_local { globals } else { 0 }
}

impl Uses<'_> {
    fn variable(&mut self, variable: &Variable) -> usize {
        let id = number(variable, self.network.ints.len());
        self.users.extend(self.process.map(|process| (id, process)));
        match variable.index.as_deref() {
            Some(index) if variable.is_local => self.number(index),
            Some(index) => self.index(index, self.network.declared(variable).size),
            None => {}
        }
        id
    }

    fn index(&mut self, index: &Term, size: usize) {
        let (index, size) = unchecked(index, size);
        match self.name(index) {
            Some(id) if size <= MOST_VALUES => self.mentions.extend((0..size as i64).map(|value| (id, value))),
            other => self.are_numbers.extend(other),
        }
    }

    /// Notes the uses inside a term, and returns the variable whose value it has.
    fn name(&mut self, term: &Term) -> Option<usize> {
        match term {
            Term::Variable(variable) => return Some(self.variable(variable)),
            Term::Call(body, result) => {
                self.statements(body);
                return self.name(result);
            }
            Term::Compare(left, Cmp::Eq | Cmp::Ne, right) => match self.name(left) {
                Some(id) => self.meet(id, right),
                None => {
                    if let Some(id) = self.name(right) {
                        self.meet_other(id, left);
                    }
                }
            },
            _ => {
                for part in term.parts() {
                    self.number(part);
                }
            }
        }
        None
    }

    fn number(&mut self, term: &Term) {
        let id = self.name(term);
        self.are_numbers.extend(id);
    }

    fn meet(&mut self, id: usize, term: &Term) {
        match self.name(term) {
            Some(other) => _ = self.joined.union(id, other),
            None => self.meet_other(id, term),
        }
    }

    /// For a term that is no variable's value.
    fn meet_other(&mut self, id: usize, term: &Term) {
        match term {
            Term::Constant(value) => self.mentions.push((id, *value)),
            _ => self.are_numbers.push(id),
        }
    }

    fn clock(&mut self, clock: &Clock) {
        if let Some(index) = &clock.index {
            self.index(index, clock.size);
        }
    }

    fn test(&mut self, test: &Test) {
        for clock in test.clocks() {
            self.clock(clock);
        }
        self.number(test.term());
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::SetClock { value: term, .. }
                | Statement::If { condition: term, .. }
                | Statement::While { condition: term, .. } => self.number(term),
                Statement::SetInt { variable, value } => {
                    let id = self.variable(variable);
                    self.meet(id, value);
                }
                Statement::Local { id, value } => {
                    let id = self.variable(&Variable { id: *id, index: None, is_local: true });
                    self.meet(id, value.as_ref().unwrap_or(&Term::Constant(0)));
                }
            }
            for clock in statement.clocks() {
                self.clock(clock);
            }
            for block in statement.blocks() {
                self.statements(block);
            }
        }
    }
}

impl Names {
    /// `has_twins` says of each process whether it may be one of a group.
    pub fn of(network: &Network, quest: &Quest, has_twins: &[bool]) -> Names {
        let globals = network.ints.len();
        let joined = UnionFind::new(globals + network.locals.len());
        let mut uses = Uses {
            network,
            joined,
            are_numbers: Vec::new(),
            mentions: Vec::new(),
            users: BTreeSet::new(),
            process: None,
        };
        for (id, int) in network.ints.iter().enumerate() {
            uses.mentions.extend(int.initial_values().map(|value| (id, value)));
        }
        for test in quest.tests() {
            uses.test(test);
        }
        for (index, process) in network.processes.iter().enumerate() {
            uses.process = Some(index);
            for condition in BTreeSet::from_iter(process.conditions().map(|id| id.0 as usize)) {
                for test in &network.conditions[condition] {
                    uses.test(test);
                }
            }
            for update in BTreeSet::from_iter(process.edges.iter().map(|edge| edge.update.0 as usize)) {
                uses.statements(&network.updates[update]);
            }
        }
        let classes = uses.joined.into_labeling();
        let mut mentioned = FxHashMap::<Class, BTreeSet<i64>>::default();
        for (id, value) in uses.mentions {
            mentioned.entry(classes[id]).or_default().insert(value);
        }
        for id in uses.are_numbers {
            mentioned.remove(&classes[id]);
        }
        // A class stays in its place, so what one process of a group has for itself must count as numbers.
        let mut twins = FxHashMap::<Class, BTreeSet<usize>>::default();
        for (id, process) in uses.users.into_iter().filter(|(_, process)| has_twins[*process]) {
            twins.entry(classes[id]).or_default().insert(process);
        }
        mentioned.retain(|class, values| {
            (FEWEST_VALUES..=MOST_VALUES).contains(&values.len())
                && twins.get(class).is_none_or(|users| users.len() != 1)
        });
        Names { globals, classes, mentioned }
    }

    /// `None` if its values are numbers.
    pub fn class(&self, variable: &Variable) -> Option<Class> {
        Some(self.classes[number(variable, self.globals)]).filter(|class| self.mentioned.contains_key(class))
    }

    pub fn mentioned(&self, class: Class) -> impl Iterator<Item = i64> {
        self.mentioned.get(&class).into_iter().flatten().copied()
    }
}
