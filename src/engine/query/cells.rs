//! A formula's tests of clocks cut each zone into cells, in each of which it is constant.

use super::legs::Constraint;
use super::states::{MU, later, stuck};
use crate::base::number::Cmp;
use crate::engine::departures::without;
use crate::engine::error::SearchError;
use crate::engine::semantics::Semantics;
use crate::engine::zone::Dbm;
use crate::network::{Clocks, Test};

/// For each cut, the side of it: `<`, `==` or `>`.
pub type Cell = Vec<Constraint>;

/// Notes each test, and passes it.
#[derive(Default)]
struct Cuts(Vec<(usize, Option<usize>, i64)>);

impl Clocks for Cuts {
    fn meet(&mut self, clock: usize, other: Option<usize>, _: Cmp, bound: i64) -> bool {
        if !self.0.contains(&(clock, other, bound)) {
            self.0.push((clock, other, bound));
        }
        true
    }

    fn assign(&mut self, _: usize, _: Option<usize>, _: i64) -> Option<()> {
        Some(())
    }
}

pub fn restrict(zone: &mut Dbm, cell: &Cell) -> bool {
    cell.iter().all(|(clock, other, op, bound)| zone.meet(*clock, *other, *op, *bound))
}

/// Whether a delay leads from one cell to the other through no third.
pub fn is_next(cell: &Cell, next: &Cell) -> bool {
    let sides = || cell.iter().zip(next).filter(|(here, _)| here.1.is_none()).map(|(here, other)| (here.2, other.2));
    let passed = if sides().any(|(side, _)| side == Cmp::Eq) { (Cmp::Eq, Cmp::Gt) } else { (Cmp::Lt, Cmp::Eq) };
    cell != next && sides().all(|sides| sides == passed || sides.0 == sides.1)
}

pub struct Cells<'a> {
    pub semantics: &'a Semantics<'a>,
    /// The tests of clocks in all formulas of the query.
    pub tests: Vec<&'a Test>,
}

impl Cells<'_> {
    pub fn of(&self, state: &[i32], zone: Dbm) -> Vec<(Cell, Dbm)> {
        let mut cuts = Cuts::default();
        for test in &self.tests {
            // A test that has no value here is behind one that fails.
            self.semantics.evaluator(MU).passes(std::slice::from_ref(test), state, &mut cuts).ok();
        }
        cuts.0.into_iter().fold(vec![(Cell::new(), zone)], |pieces, (clock, other, bound)| {
            let part = |(cell, zone): &(Cell, Dbm), op: Cmp| {
                let mut zone = zone.clone();
                zone.meet(clock, other, op, bound).then(|| ([&cell[..], &[(clock, other, op, bound)]].concat(), zone))
            };
            pieces.iter().flat_map(|piece| [Cmp::Lt, Cmp::Eq, Cmp::Gt].map(|op| part(piece, op))).flatten().collect()
        })
    }

    /// The part of a zone in one cell that can take no step, and never leaves the cell.
    pub fn stuck_in(&self, state: &[i32], cell: &Cell, zone: &Dbm) -> Result<Vec<Dbm>, SearchError> {
        let mut leaving: Vec<Dbm> = self
            .of(state, later(self.semantics, state, zone)?)
            .into_iter()
            .filter(|(entered, _)| entered != cell)
            .map(|(_, zone)| zone)
            .collect();
        for zone in &mut leaving {
            zone.rewind();
        }
        without(stuck(self.semantics, state, zone)?, &leaving)
    }
}
