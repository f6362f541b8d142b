//! A query's formula, for a checker that knows only where processes are and how a variable compares with a number.

use crate::base::number::Cmp;
use crate::network::{Formula, Network, Term, Variable};
use crate::question::Query;

pub struct Predicates {
    pub and: &'static str,
    pub not: &'static str,
    pub equals: &'static str,
    /// From the names of a process and its location.
    pub at: fn(&str, &str) -> String,
}

impl Predicates {
    /// `None` if it says more than such a checker can.
    pub fn formula(&self, network: &Network, formula: &Formula) -> Option<String> {
        self.term(network, formula.as_term()?)
    }

    fn term(&self, network: &Network, term: &Term) -> Option<String> {
        match term {
            Term::At { process, location } => {
                let process = &network.processes[*process as usize];
                Some((self.at)(&process.name, &process.locations[*location as usize].name))
            }
            Term::Not(inner) => Some(format!("{}({})", self.not, self.term(network, inner)?)),
            Term::All(parts) => {
                Some(parts.iter().map(|part| self.term(network, part)).collect::<Option<Vec<_>>>()?.join(self.and))
            }
            Term::Compare(left, op, right) => {
                let (Term::Variable(Variable { id, index: None, .. }), Term::Constant(value @ 0..)) =
                    (&**left, &**right)
                else {
                    return None;
                };
                let name = &network.ints[*id].name;
                Some(match op {
                    Cmp::Eq => format!("{name} {} {value}", self.equals),
                    Cmp::Ne => format!("{}({name} {} {value})", self.not, self.equals),
                    _ => format!("{name} {} {value}", op.symbol()),
                })
            }
            _ => None,
        }
    }
}

/// Whether it is `A[] not deadlock`.
pub fn is_freedom_from_deadlock(query: &Query) -> bool {
    matches!(query, Query::Invariantly(Formula::Deadlock(false)))
}
