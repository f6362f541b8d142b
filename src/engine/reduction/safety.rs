//! Proofs that a term or an edge never aborts a run. Only then may a search skip it, since an abort is an answer too.
//!
//! They go by the declared ranges, and by what a guard says of single variables. Loops, calls and locals have none.

use rustc_hash::FxHashMap;

use crate::base::number::Cmp;
use crate::network::{Arithmetic, BitOperator, Clock, Network, Range, Statement, TCHECKER_BOUND, Term, Test, Variable};

const TRUTH: Range = Range { min: 0, max: 1 };
const WORD: Range = Range { min: i32::MIN as i64 + 1, max: i32::MAX as i64 };
const TIMES: Range = Range { min: -(TCHECKER_BOUND as i64), max: TCHECKER_BOUND as i64 };

#[derive(Clone)]
pub struct Prover<'a> {
    network: &'a Network,
    /// The variables that are known to be in less than their declared range.
    known: FxHashMap<usize, Range>,
}

fn indices(size: usize) -> Range {
    Range { min: 0, max: size as i64 - 1 }
}

impl<'a> Prover<'a> {
    pub fn new(network: &'a Network) -> Prover<'a> {
        Prover { network, known: FxHashMap::default() }
    }

    fn within(&self, term: &Term, outer: Range) -> Option<Range> {
        self.range(term).filter(|range| range.is_within(outer))
    }

    /// Its declared range, if it is a global with that element.
    fn declared(&self, variable: &Variable) -> Option<Range> {
        let int = self.network.declared(variable);
        let exists = variable.index.as_deref().is_none_or(|index| self.within(index, indices(int.size)).is_some());
        (exists && !variable.is_local)
            .then_some(Range { min: int.min.max(i32::MIN.into()), max: int.max.min(WORD.max) })
    }

    /// `None` if it may abort.
    pub fn range(&self, term: &Term) -> Option<Range> {
        match term {
            Term::Constant(value) => Some(Range::only(*value)),
            Term::Unbounded => Some(Range::only(0)),
            Term::At { .. } => Some(TRUTH),
            Term::Variable(variable) => {
                self.declared(variable).map(|declared| self.known.get(&variable.id).copied().unwrap_or(declared))
            }
            Term::Arithmetic(first, rest) => rest.iter().try_fold(self.within(first, WORD)?, |left, (op, right)| {
                let divides = matches!(op, Arithmetic::Divide | Arithmetic::Remainder);
                let right = self.range(right).filter(|right| !divides || !right.contains(0))?;
                Some(left.apply(*op, right)).filter(|result| result.is_within(WORD))
            }),
            Term::Negate(inner) => self.within(inner, WORD).map(|Range { min, max }| Range { min: -max, max: -min }),
            Term::Compare(..) | Term::Not(_) | Term::All(_) => {
                term.parts().into_iter().all(|part| self.range(part).is_some()).then_some(TRUTH)
            }
            Term::Choice(parts) => self.range(&parts[0]).and(Some(self.range(&parts[1])?.hull(self.range(&parts[2])?))),
            Term::Bits(BitOperator::And | BitOperator::Or | BitOperator::Xor, parts) => {
                let all = Range { min: i32::MIN.into(), ..WORD };
                parts.iter().all(|part| self.within(part, WORD).is_some()).then_some(all)
            }
            Term::Checked { index, size, .. } => self.within(index, indices(*size)),
            Term::Mu(_) | Term::Bits(..) | Term::Call(..) => None,
        }
    }

    fn has_clock(&self, clock: &Clock) -> bool {
        clock.index.as_deref().is_none_or(|index| self.within(index, indices(clock.size)).is_some())
    }

    pub fn is_safe_test(&self, test: &Test) -> bool {
        match test {
            Test::Int(term) => self.range(term).is_some(),
            _ => {
                test.clocks().into_iter().all(|clock| self.has_clock(clock))
                    && (matches!(test.term(), Term::Mu(_)) || self.within(test.term(), TIMES).is_some())
            }
        }
    }

    /// From here on the term is true.
    fn assume(&mut self, term: &Term) {
        match term {
            Term::All(parts) => {
                for part in parts {
                    self.assume(part);
                }
            }
            Term::Compare(left, op, right) => {
                self.assume_comparison(left, *op, right);
                self.assume_comparison(right, op.mirrored(), left);
            }
            _ => {}
        }
    }

    fn assume_comparison(&mut self, left: &Term, op: Cmp, right: &Term) {
        let Term::Variable(Variable { id, index: None, is_local: false }) = left else { return };
        let Some((mut own, other)) = self.range(left).zip(self.within(right, WORD)) else { return };
        let gap = i64::from(op.is_strict());
        if op.bounds_above() {
            own.max = own.max.min(other.max - gap);
        }
        if op.bounds_below() {
            own.min = own.min.max(other.min + gap);
        }
        if own.min <= own.max && self.network.ints[*id].size == 1 {
            self.known.insert(*id, own);
        }
    }

    /// Whether the guard is safe. If so, it is then assumed.
    pub fn pass(&mut self, guard: &[Test]) -> bool {
        guard.iter().all(|test| {
            let is_safe = self.is_safe_test(test);
            if let Test::Int(term) = test {
                self.assume(term);
            }
            is_safe
        })
    }

    /// Another process may have set these variables.
    pub fn forget(&mut self, may_be_set: impl Fn(usize) -> bool) {
        self.known.retain(|id, _| !may_be_set(*id));
    }

    /// Whether the statements are safe.
    pub fn run(&mut self, statements: &[Statement]) -> bool {
        statements.iter().all(|statement| match statement {
            Statement::SetClock { value, .. } => {
                statement.clocks().into_iter().all(|clock| self.has_clock(clock))
                    && self.within(value, Range { min: 0, ..TIMES }).is_some()
            }
            Statement::SetInt { variable, value } => {
                let is_safe = self.declared(variable).and_then(|declared| self.within(value, declared)).is_some();
                self.known.remove(&variable.id);
                is_safe
            }
            Statement::If { condition, then, otherwise } => {
                let mut branch = self.clone();
                branch.assume(condition);
                let is_safe = self.range(condition).is_some() && branch.run(then) && self.run(otherwise);
                self.known.retain(|id, _| branch.known.contains_key(id) && !sets(then, *id));
                is_safe
            }
            Statement::While { .. } | Statement::Local { .. } => false,
        })
    }
}

fn sets(statements: &[Statement], id: usize) -> bool {
    let is_it = |inner: &Statement| matches!(inner, Statement::SetInt { variable, .. } if variable.id == id);
    statements.iter().any(|statement| statement.contains(&is_it))
}

/// For each process, whether none of its invariants and edges can abort.
pub fn safe_processes(network: &Network) -> Vec<bool> {
    // Each variable's only setter, or `None` if it has several.
    let mut setters = FxHashMap::default();
    for (index, process) in network.processes.iter().enumerate() {
        for statement in process.edges.iter().flat_map(|edge| &network[edge.update]) {
            statement.walk(&mut |statement| {
                if let Statement::SetInt { variable: Variable { id, is_local: false, .. }, .. } = statement {
                    setters.entry(*id).or_insert(Some(index)).take_if(|setter| *setter != index);
                }
            });
        }
    }
    let followers = network.followers();
    Vec::from_iter(network.processes.iter().enumerate().map(|(index, process)| {
        process.locations.iter().all(|location| Prover::new(network).pass(&network[location.invariant]))
            && process.edges.iter().all(|edge| {
                let mut prover = Prover::new(network);
                let passes = prover.pass(&network[edge.guard]);
                if followers.contains(&(index, edge.event)) {
                    prover.forget(|id| setters.get(&id).is_some_and(|setter| *setter != Some(index)));
                }
                passes && prover.run(&network[edge.update])
            })
    }))
}
