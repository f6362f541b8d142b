//! The semirings. A new kind of model is a new one of these, and a way to weigh a tile in it.

use bitvec::vec::BitVec;
use std::cell::{Cell, RefCell};

use crate::base::number::{Budget, Cost, Exhausted, ValueSet};
use crate::base::polyhedra::Region;

/// A semiring in which one absorbs every sum: `one + w == one`. Going round a cycle then never adds anything, so
/// sums over all paths are finite.
pub trait Semiring: Sized {
    type Weight: Clone + PartialEq;

    fn zero(&self) -> Self::Weight;
    fn one(&self) -> Self::Weight;
    fn plus(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    fn times(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;

    /// The weight of a connection with this cost.
    fn connection(&self, _cost: u64) -> Self::Weight {
        self.one()
    }

    /// What a freshly computed weight adds to the oracle's memory, beyond a fixed size.
    fn footprint(&self, _weight: &Self::Weight) -> usize {
        0
    }
}

/// Sets of values of `mu`: union and intersection.
pub struct Sets;

impl Semiring for Sets {
    type Weight = ValueSet;

    fn zero(&self) -> ValueSet {
        ValueSet::empty()
    }

    fn one(&self) -> ValueSet {
        ValueSet::all()
    }

    fn plus(&self, a: &ValueSet, b: &ValueSet) -> ValueSet {
        a.union(b)
    }

    fn times(&self, a: &ValueSet, b: &ValueSet) -> ValueSet {
        a.intersection(b)
    }

    fn footprint(&self, set: &ValueSet) -> usize {
        // A shared set costs no memory, but merging it still took time.
        set.unshared_size() + set.intervals().len() / 4
    }
}

/// Values of several parameters: union and intersection, within a budget.
pub struct Regions {
    budget: RefCell<Budget>,
    failure: Cell<Option<Exhausted>>,
}

impl Regions {
    pub fn new(work: u64) -> Regions {
        Regions { budget: RefCell::new(Budget::new(work)), failure: Cell::new(None) }
    }

    /// Once this has failed, every result is meaningless, and [`Self::outcome`] says so.
    pub fn compute<T: Default>(&self, operation: impl FnOnce(&mut Budget) -> Result<T, Exhausted>) -> T {
        let result = self.outcome().and_then(|()| operation(&mut self.budget.borrow_mut()));
        result.unwrap_or_else(|reason| {
            self.failure.set(Some(reason));
            T::default()
        })
    }

    pub fn outcome(&self) -> Result<(), Exhausted> {
        self.failure.get().map_or(Ok(()), Err)
    }
}

impl Semiring for Regions {
    type Weight = Region;

    fn zero(&self) -> Region {
        Region::all_if(false)
    }

    fn one(&self) -> Region {
        Region::all_if(true)
    }

    fn plus(&self, a: &Region, b: &Region) -> Region {
        self.compute(|budget| a.union(b, budget))
    }

    fn times(&self, a: &Region, b: &Region) -> Region {
        self.compute(|budget| a.intersection(b, budget))
    }
}

/// The paper's words of `k` bits: bitwise or and and.
pub struct Words {
    pub bits: usize,
}

impl Semiring for Words {
    type Weight = BitVec;

    fn zero(&self) -> BitVec {
        BitVec::repeat(false, self.bits)
    }

    fn one(&self) -> BitVec {
        BitVec::repeat(true, self.bits)
    }

    fn plus(&self, a: &BitVec, b: &BitVec) -> BitVec {
        a.clone() | b
    }

    fn times(&self, a: &BitVec, b: &BitVec) -> BitVec {
        a.clone() & b
    }

    fn footprint(&self, _: &BitVec) -> usize {
        self.bits / 64
    }
}

/// Costs: minimum and sum. A sum is attained when both its terms are.
pub struct MinPlus;

impl Semiring for MinPlus {
    type Weight = Cost;

    fn zero(&self) -> Cost {
        Cost::Infinite
    }

    fn one(&self) -> Cost {
        Cost::exactly(0)
    }

    fn plus(&self, a: &Cost, b: &Cost) -> Cost {
        *a.min(b)
    }

    fn times(&self, a: &Cost, b: &Cost) -> Cost {
        match (*a, *b) {
            // Each tile's cost fits in 64 bits and a cheapest path has fewer than 2^32 steps, so this cannot overflow.
            (Cost::Finite { amount: a, unattained: p }, Cost::Finite { amount: b, unattained: q }) => {
                Cost::Finite { amount: a + b, unattained: p || q }
            }
            _ => Cost::Infinite,
        }
    }

    fn connection(&self, cost: u64) -> Cost {
        Cost::exactly(cost)
    }
}

/// Truth values: or and and.
pub struct Boolean;

impl Semiring for Boolean {
    type Weight = bool;

    fn zero(&self) -> bool {
        false
    }

    fn one(&self) -> bool {
        true
    }

    fn plus(&self, a: &bool, b: &bool) -> bool {
        *a || *b
    }

    fn times(&self, a: &bool, b: &bool) -> bool {
        *a && *b
    }
}
