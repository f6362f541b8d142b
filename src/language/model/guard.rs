//! Guards in disjunctive normal form, over the clocks of one tile.

use super::{Atom, Bound, Formula, Literal};
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;

use crate::base::number::Cmp;
use crate::base::source::Span;

/// A set of a tile's clocks, by index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClockSet(u64);

impl ClockSet {
    pub const EMPTY: ClockSet = ClockSet(0);

    pub fn only(clock: usize) -> ClockSet {
        ClockSet(1 << clock)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, clock: usize) -> bool {
        self.0 >> clock & 1 == 1
    }

    pub fn union(self, other: ClockSet) -> ClockSet {
        ClockSet(self.0 | other.0)
    }

    pub fn intersection(self, other: ClockSet) -> ClockSet {
        ClockSet(self.0 & other.0)
    }

    pub fn without(self, other: ClockSet) -> ClockSet {
        ClockSet(self.0 & !other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..(u64::BITS - self.0.leading_zeros()) as usize).filter(move |clock| self.contains(*clock))
    }
}

impl FromIterator<usize> for ClockSet {
    fn from_iter<I: IntoIterator<Item = usize>>(clocks: I) -> ClockSet {
        clocks.into_iter().map(ClockSet::only).fold(ClockSet::EMPTY, ClockSet::union)
    }
}

pub type Conjunction = Vec<Atom>;

/// Alternatives, any of which will do. None at all is `false`; an empty one is `true`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dnf(pub SmallVec<[Conjunction; 1]>);

impl Dnf {
    pub fn constant(truth: bool) -> Dnf {
        Dnf(if truth { smallvec![Vec::new()] } else { SmallVec::new() })
    }

    pub fn comparison(clock: usize, op: Cmp, bound: Bound) -> Dnf {
        let atom = |op| vec![Atom { clock, op, bound }];
        Dnf(if op == Cmp::Ne { smallvec![atom(Cmp::Lt), atom(Cmp::Gt)] } else { smallvec![atom(op)] })
    }

    pub fn is_true(&self) -> bool {
        self.0.iter().any(Vec::is_empty)
    }

    pub fn or(mut self, other: Dnf) -> Dnf {
        self.0.extend(other.0);
        self.tidied()
    }

    /// Contradictory alternatives are dropped, so `x != 1 && x != 2 && ...` grows by one at a time.
    pub fn and(&self, other: &Dnf) -> Dnf {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        Dnf(pairs.filter_map(|(left, right)| right.iter().try_fold(left.clone(), narrowed)).collect()).tidied()
    }

    pub fn tidied(mut self) -> Dnf {
        if self.is_true() {
            return Dnf::constant(true);
        }
        self.0.sort();
        self.0.dedup();
        self
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.0.iter().flatten()
    }
}

/// Whether every value that passes `strong` passes `weak`. `false` also when it depends on `mu`.
fn implies(strong: &Atom, weak: &Atom) -> bool {
    let ordering = match (strong.bound, weak.bound) {
        _ if strong.clock != weak.clock => return false,
        (Bound::Constant(a), Bound::Constant(b)) => a.cmp(&b),
        (Bound::Mu, Bound::Mu) => std::cmp::Ordering::Equal,
        _ => return false,
    };
    let same_way = match strong.op {
        Cmp::Eq => return weak.op.accepts(ordering),
        Cmp::Lt | Cmp::Le => matches!(weak.op, Cmp::Lt | Cmp::Le | Cmp::Ne),
        Cmp::Gt | Cmp::Ge => matches!(weak.op, Cmp::Gt | Cmp::Ge | Cmp::Ne),
        Cmp::Ne => false,
    };
    let inside = if strong.op.bounds_above() { ordering.is_lt() } else { ordering.is_gt() };
    same_way && (inside || (ordering.is_eq() && (strong.op.is_strict() || weak.op.accepts(ordering))))
}

/// Adds an atom to a conjunction without redundancy. `None` for a contradiction.
fn narrowed(mut conjunction: Conjunction, atom: &Atom) -> Option<Conjunction> {
    let opposite = Atom { op: atom.op.negated(), ..*atom };
    if conjunction.iter().any(|old| implies(old, &opposite)) {
        return None;
    }
    if !conjunction.iter().any(|old| implies(old, atom)) {
        conjunction.retain(|old| !implies(atom, old));
        conjunction.reserve_exact(1);
        conjunction.push(*atom);
    }
    Some(conjunction)
}

/// A guard, with what its text mentioned before it was simplified: nrt and the constant C go by the text.
#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    /// `true` if there is a formula.
    pub dnf: Dnf,
    /// In a tile with variables this is the guard, unless it is an assumption.
    pub formula: Option<Box<Formula>>,
    pub mentions: ClockSet,
    pub max_constant: u64,
    pub span: Span,
}

impl Guard {
    pub fn always(span: Span) -> Guard {
        Guard { dnf: Dnf::constant(true), formula: None, mentions: ClockSet::EMPTY, max_constant: 0, span }
    }

    /// A guard that no text declared.
    pub fn of(dnf: Dnf) -> Guard {
        let constants = dnf.atoms().map(|atom| if let Bound::Constant(value) = atom.bound { value } else { 0 });
        let mentions = dnf.atoms().map(|atom| atom.clock).collect();
        let max_constant = constants.max().unwrap_or(0);
        Guard { dnf, formula: None, mentions, max_constant, span: Span::default() }
    }

    /// A conjunction that no text declared. Its `max_constant` leaves the values of its variables out.
    pub fn of_literals(literals: Vec<Literal>) -> Guard {
        let atoms: Vec<Atom> = literals
            .iter()
            .filter_map(|literal| if let Literal::Clock(atom) = literal { Some(*atom) } else { None })
            .collect();
        let is_on_clocks_alone = atoms.len() == literals.len();
        let on_clocks = Guard::of(Dnf(smallvec![atoms]));
        if is_on_clocks_alone {
            return on_clocks;
        }
        let mentions = literals.iter().filter_map(Literal::on_clock).map(|(clock, _)| clock).collect();
        let formula = Formula { alternatives: vec![literals], operands: Vec::new() };
        Guard { dnf: Dnf::constant(true), formula: Some(Box::new(formula)), mentions, ..on_clocks }
    }

    /// Its first alternative.
    pub fn literals(&self) -> Vec<Literal> {
        match &self.formula {
            Some(formula) => formula.alternatives.first().cloned().unwrap_or_default(),
            None => self.conjunction().iter().copied().map(Literal::Clock).collect(),
        }
    }

    /// Whichever form it has, as conjunctions of which any will do.
    pub fn alternatives(&self) -> Cow<'_, [Vec<Literal>]> {
        match &self.formula {
            Some(formula) => Cow::Borrowed(&formula.alternatives),
            None => self.dnf.0.iter().map(|atoms| atoms.iter().copied().map(Literal::Clock).collect()).collect(),
        }
    }

    pub fn alternative_count(&self) -> usize {
        self.formula.as_ref().map_or(self.dnf.0.len(), |formula| formula.alternatives.len())
    }

    /// The atoms of an invariant, which has exactly one alternative.
    pub fn conjunction(&self) -> &[Atom] {
        self.dnf.0.first().map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Resets {
    pub clocks: ClockSet,
    pub span: Span,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Random;

    /// Constants count double, so that odd values lie between them.
    fn passes(op: Cmp, value: u64, bound: Bound, mu: u64) -> bool {
        op.accepts(value.cmp(&if let Bound::Constant(constant) = bound { 2 * constant } else { mu }))
    }

    #[test]
    fn the_normal_form_has_the_truth_table_of_the_formula() {
        let mut random = Random::new(3);
        let points: Vec<[u64; 3]> = (0..512).map(|n| [n % 8, n / 8 % 8, n / 64]).collect();
        for _ in 0..1500 {
            let mut dnf = Dnf::constant(true);
            let mut table = vec![true; points.len()];
            for _ in 0..random.between(1, 5) {
                let clock = random.below(2);
                let op = *random.pick(&Cmp::ALL);
                let and = random.chance(70);
                let bound = if random.chance(30) { Bound::Mu } else { Bound::Constant(random.between(0, 3)) };
                let next = Dnf::comparison(clock, op, bound);
                dnf = if and { dnf.and(&next) } else { dnf.or(next) };
                for (truth, point) in table.iter_mut().zip(&points) {
                    let here = passes(op, point[clock], bound, point[2]);
                    *truth = if and { *truth && here } else { *truth || here };
                }
            }
            for (truth, point) in table.iter().zip(&points) {
                let holds = |atom: &Atom| passes(atom.op, point[atom.clock], atom.bound, point[2]);
                assert_eq!(dnf.0.iter().any(|atoms| atoms.iter().all(holds)), *truth, "{dnf:?} at {point:?}");
            }
        }
    }
}
