//! The values that a term can take, one by one. A variable has those that it starts with or is set to.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::limits;
use crate::network::{Network, Range, Statement, Term, Variable};

/// Variables are followed through so many assignments.
const DEPTH: usize = 4;

/// `None` for more than the limit on differences.
pub type Values = Option<BTreeSet<i64>>;

pub struct Possible<'a> {
    network: &'a Network,
    /// What each global is set to.
    assigned: FxHashMap<usize, Vec<&'a Term>>,
    known: FxHashMap<usize, Values>,
    depth: usize,
}

fn all_of(range: Range) -> Values {
    (range.max.abs_diff(range.min) <= limits::DIAGONALS as u64).then(|| (range.min..=range.max).collect())
}

impl<'a> Possible<'a> {
    pub fn new(network: &'a Network) -> Possible<'a> {
        let mut assigned = FxHashMap::<_, Vec<_>>::default();
        for statement in network.updates.iter().flatten() {
            statement.walk(&mut |statement| {
                if let Statement::SetInt { variable: Variable { id, is_local: false, .. }, value } = statement {
                    assigned.entry(*id).or_default().push(value);
                }
            });
        }
        Possible { network, assigned, known: FxHashMap::default(), depth: 0 }
    }

    pub fn values(&mut self, term: &Term) -> Values {
        let few = self.by_parts(term).filter(|values| values.len() <= limits::DIAGONALS);
        few.or_else(|| all_of(self.network.range(term)))
    }

    fn by_parts(&mut self, term: &Term) -> Values {
        match term {
            Term::Unbounded => Some(BTreeSet::new()),
            Term::Variable(Variable { id, is_local: false, .. }) => self.of_global(*id),
            Term::Choice(parts) => Some(&self.values(&parts[1])? | &self.values(&parts[2])?),
            Term::Negate(inner) => self.values(inner)?.into_iter().map(i64::checked_neg).collect(),
            Term::Arithmetic(first, rest) => rest.iter().try_fold(self.values(first)?, |lefts, (op, right)| {
                let rights =
                    self.values(right).filter(|rights| lefts.len() * rights.len() <= 16 * limits::DIAGONALS)?;
                let results =
                    lefts.iter().flat_map(|left| rights.iter().filter_map(|right| op.on_integers(*left, *right)));
                Some(results.collect())
            }),
            _ => None,
        }
    }

    fn of_global(&mut self, id: usize) -> Values {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        } else if self.depth == DEPTH {
            return None;
        }
        // While it is being found, its range stands in for it.
        self.known.insert(id, None);
        self.depth += 1;
        let int = &self.network.ints[id];
        let assigned = self.assigned.get(&id).cloned().unwrap_or_default();
        let found = assigned.into_iter().try_fold(BTreeSet::from_iter(int.initial_values()), |mut all, term| {
            all.extend(self.values(term)?.into_iter().filter(|value| (int.min..=int.max).contains(value)));
            (all.len() <= limits::DIAGONALS).then_some(all)
        });
        self.depth -= 1;
        self.known.insert(id, found.clone());
        found
    }
}
