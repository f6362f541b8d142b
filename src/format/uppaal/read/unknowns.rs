//! The variables and clocks whose values a search cannot follow, and where those values flow.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::{Clock, Network, Statement, Term, Test, Variable};

/// What a value may flow into.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    Int(usize),
    Local(usize),
    Clock(usize),
    /// Whether a block is run.
    Block(usize),
}

#[derive(Default)]
pub struct LeftOut {
    /// Each first unknown, with the error for a model that needs it.
    pub sources: Vec<(Holder, Diagnostic)>,
    /// Each unknown, with the place of its source.
    pub unknown: FxHashMap<Holder, usize>,
    /// The `meta` integers, with their declarations.
    pub metas: Vec<(usize, Span)>,
    /// For the user.
    pub notes: Vec<String>,
}

pub fn holder(variable: &Variable) -> Holder {
    if variable.is_local { Holder::Local(variable.id) } else { Holder::Int(variable.id) }
}

fn holders(clock: &Clock) -> impl Iterator<Item = Holder> + use<> {
    clock.candidates().map(Holder::Clock)
}

fn read_by<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Holder> {
    let mut read = Vec::new();
    for term in terms {
        term.walk(&mut |part| {
            read.extend(if let Term::Variable(variable) = part { Some(holder(variable)) } else { None })
        });
    }
    read
}

pub fn tested_by(test: &Test) -> impl Iterator<Item = Holder> {
    read_by(test.terms()).into_iter().chain(test.clocks().into_iter().flat_map(holders))
}

#[derive(Default)]
pub struct Flows {
    next: FxHashMap<Holder, Vec<Holder>>,
    blocks: usize,
}

impl Flows {
    pub fn of(network: &Network) -> Flows {
        let mut flows = Flows::default();
        for update in &network.updates {
            flows.add(update, None);
        }
        flows
    }

    /// Each statement counts as a block, which its operands and the `outer` block flow into.
    fn add(&mut self, statements: &[Statement], outer: Option<Holder>) {
        for statement in statements {
            self.blocks += 1;
            let own = Holder::Block(self.blocks);
            let (read, set) = match statement {
                Statement::If { condition, .. } | Statement::While { condition, .. } => {
                    (read_by([condition]), Vec::new())
                }
                Statement::SetInt { variable, .. } => (read_by(statement.terms()), vec![holder(variable)]),
                Statement::SetClock { clock, from, .. } => {
                    let copied = from.iter().flat_map(holders);
                    (read_by(statement.terms()).into_iter().chain(copied).collect(), holders(clock).collect())
                }
                Statement::Local { .. } => continue,
            };
            for source in read.into_iter().chain(outer) {
                self.next.entry(source).or_default().push(own);
            }
            self.next.insert(own, set);
            for block in statement.blocks() {
                self.add(block, Some(own));
            }
        }
    }

    /// Visits all that one flows into, and goes on where `is_new` says so.
    pub fn spread(&self, start: Holder, mut is_new: impl FnMut(Holder) -> bool) {
        let mut pending = vec![start];
        while let Some(next) = pending.pop() {
            pending.extend(self.next.get(&next).into_iter().flatten().copied().filter(|holder| is_new(*holder)));
        }
    }
}

impl LeftOut {
    pub fn note(&mut self, what: &str) {
        if !self.notes.iter().any(|known| known == what) {
            self.notes.push(what.to_owned());
        }
    }

    /// For a clock that does not run with time.
    pub fn loosen(&mut self, clock: &Clock, why: &Diagnostic) {
        for holder in holders(clock) {
            self.add_source(holder, why);
        }
    }

    pub fn add_source(&mut self, holder: Holder, why: &Diagnostic) {
        if let Entry::Vacant(entry) = self.unknown.entry(holder) {
            entry.insert(self.sources.len());
            self.sources.push((holder, why.clone()));
        }
    }

    fn first_unknown(&self, read: impl IntoIterator<Item = Holder>) -> Option<&Diagnostic> {
        Some(&self.sources[read.into_iter().find_map(|holder| self.unknown.get(&holder).copied())?].1)
    }

    /// Fails if the test reads an unknown.
    pub fn must_know(&self, test: &Test) -> Read<()> {
        if self.sources.is_empty() {
            return Ok(());
        }
        self.first_unknown(tested_by(test)).map_or(Ok(()), |why| Err(why.clone()))
    }

    pub fn prune(&self, statements: &mut Vec<Statement>) {
        statements.retain(|statement| match statement {
            Statement::If { condition, .. } | Statement::While { condition, .. } => {
                self.first_unknown(read_by([condition])).is_none()
            }
            Statement::SetInt { variable, .. } => !self.unknown.contains_key(&holder(variable)),
            Statement::SetClock { clock, .. } => {
                self.first_unknown(holders(clock)).is_none() || self.is_partly_known(clock)
            }
            Statement::Local { .. } => true,
        });
        for block in statements.iter_mut().flat_map(Statement::blocks_mut) {
            self.prune(block);
        }
    }

    /// An array may have clocks of both kinds.
    fn is_partly_known(&self, clock: &Clock) -> bool {
        holders(clock).any(|holder| !self.unknown.contains_key(&holder))
    }
}
