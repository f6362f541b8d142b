//! What guards and updates read and set.

use std::collections::BTreeSet;

use crate::network::{Clock, Network, Statement, Term, Test, Variable};

/// A process's location, a cell of the integers, or a clock. An array that is ever indexed by a variable is one place.
pub type Place = usize;

/// The places of the processes come first.
pub struct Places {
    offsets: Vec<usize>,
    is_one_place: Vec<bool>,
    of_clock: Vec<Place>,
}

#[derive(Clone, Default)]
pub struct Access {
    pub read: BTreeSet<Place>,
    pub set: BTreeSet<Place>,
}

impl Access {
    pub fn all(&self) -> impl Iterator<Item = Place> {
        self.read.union(&self.set).copied()
    }

    /// Whether the order of two updates can matter.
    pub fn conflicts(&self, other: &Access) -> bool {
        self.all().any(|place| other.set.contains(&place)) || !self.set.is_disjoint(&other.read)
    }

    pub fn add(&mut self, other: &Access) {
        self.read.extend(&other.read);
        self.set.extend(&other.set);
    }
}

/// The element that a variable names in every state.
pub fn fixed_index(variable: &Variable, network: &Network) -> Option<usize> {
    match variable.index.as_deref() {
        None => Some(0),
        Some(Term::Constant(index)) => {
            usize::try_from(*index).ok().filter(|index| *index < network.declared(variable).size)
        }
        Some(_) => None,
    }
}

/// Whether a guard starts with `false`. Such an edge only tells a search what a query reads.
pub fn is_never_passed(guard: &[Test]) -> bool {
    guard.first() == Some(&Test::Int(Term::Constant(0)))
}

impl Places {
    pub fn of(network: &Network) -> Places {
        let offsets = network.offsets();
        let mut is_one_place = vec![false; network.ints.len()];
        let width = offsets[network.ints.len()];
        let mut joins_next = vec![false; network.clocks.len()];
        let mut note_clock = |clock: &Clock| joins_next[clock.id..clock.id + clock.size - 1].fill(true);
        let mut note = |variable: &Variable| {
            if !variable.is_local && fixed_index(variable, network).is_none() {
                is_one_place[variable.id] = true;
            }
        };
        for term in network.terms() {
            term.walk(&mut |term| {
                if let Term::Variable(variable) = term {
                    note(variable);
                }
            });
        }
        for clock in network.conditions.iter().flatten().flat_map(Test::clocks) {
            note_clock(clock);
        }
        for statement in network.updates.iter().flatten() {
            statement.walk(&mut |statement| {
                if let Statement::SetInt { variable, .. } = statement {
                    note(variable);
                }
                for clock in statement.clocks() {
                    note_clock(clock);
                }
            });
        }
        let mut of_clock = Vec::<Place>::new();
        for clock in 0..network.clocks.len() {
            of_clock.push(if clock > 0 && joins_next[clock - 1] { of_clock[clock - 1] } else { width + clock });
        }
        Places { offsets, is_one_place, of_clock }
    }

    pub fn count(&self) -> usize {
        self.offsets[self.is_one_place.len()] + self.of_clock.len()
    }

    /// The place of each cell, and then of each clock.
    pub fn all(&self) -> impl Iterator<Item = Place> {
        let of_int = |(ends, is_one): (&[usize], &bool)| {
            let (first, is_one) = (ends[0], *is_one);
            (first..ends[1]).map(move |cell| if is_one { first } else { cell })
        };
        let ints = self.offsets.windows(2).zip(&self.is_one_place).flat_map(of_int);
        (0..self.offsets[0]).chain(ints).chain(self.of_clock.iter().copied())
    }

    /// For a global.
    pub fn of_variable(&self, variable: &Variable) -> Place {
        match variable.index.as_deref() {
            Some(Term::Constant(index)) if !self.is_one_place[variable.id] => {
                self.offsets[variable.id] + *index as usize
            }
            _ => self.offsets[variable.id],
        }
    }

    pub fn read_by(&self, term: &Term, read: &mut BTreeSet<Place>) {
        term.walk(&mut |term| match term {
            Term::Variable(variable) if !variable.is_local => read.extend([self.of_variable(variable)]),
            Term::At { process, .. } => read.extend([*process as usize]),
            _ => {}
        });
    }

    pub fn of_tests<'a>(&self, tests: impl IntoIterator<Item = &'a Test>) -> Access {
        let mut access = Access::default();
        for test in tests {
            access.read.extend(test.clocks().into_iter().map(|clock| self.of_clock[clock.id]));
            for term in test.terms() {
                self.read_by(term, &mut access.read);
            }
        }
        access
    }

    pub fn of_update(&self, statements: &[Statement]) -> Access {
        let mut access = Access::default();
        for statement in statements {
            for term in statement.terms() {
                self.read_by(term, &mut access.read);
            }
            statement.walk(&mut |statement| match statement {
                Statement::SetInt { variable, .. } if !variable.is_local => {
                    access.set.extend([self.of_variable(variable)])
                }
                Statement::SetClock { clock, from, .. } => {
                    access.set.insert(self.of_clock[clock.id]);
                    access.read.extend(from.iter().map(|from| self.of_clock[from.id]));
                }
                _ => {}
            });
        }
        access
    }
}
