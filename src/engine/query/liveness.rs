//! A maximal path on which a formula always holds, as Uppaal has it: one of infinitely many steps, whether or not time
//! diverges, or one that ends in a deadlock or waits for ever.
//!
//! The formula's tests of clocks cut each zone into cells, in each of which it is constant. A node lies in one cell,
//! and a delay that leaves the cell is a move of its own. The search is in depth, and a node is subsumed only by one
//! from which no such path starts.

use rustc_hash::FxHashMap;

use super::legs::{Constraint, Leg, end_in};
use super::states::{MU, satisfying, stuck};
use super::trace::{Ending, Trace, timed};
use crate::base::number::Cmp;
use crate::engine::departures::without;
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::resources::{Budget, Usage};
use crate::engine::zone::{Dbm, includes};
use crate::network::Formula;
use crate::network::{Clocks, Test};

/// For each cut, the side of it: `<`, `==` or `>`.
type Cell = Vec<Constraint>;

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

fn restrict(zone: &mut Dbm, cell: &Cell) -> bool {
    cell.iter().all(|(clock, other, op, bound)| zone.meet(*clock, *other, *op, *bound))
}

/// Whether a delay leads from one cell to the other through no third.
fn is_next(cell: &Cell, next: &Cell) -> bool {
    let sides = || cell.iter().zip(next).filter(|(here, _)| here.1.is_none()).map(|(here, other)| (here.2, other.2));
    let passed = if sides().any(|(side, _)| side == Cmp::Eq) { (Cmp::Eq, Cmp::Gt) } else { (Cmp::Lt, Cmp::Eq) };
    cell != next && sides().all(|sides| sides == passed || sides.0 == sides.1)
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    state: Vec<i32>,
    zone: Dbm,
}

/// A node, with its cell and the leg that leads to it.
struct Arrival {
    node: Node,
    cell: Cell,
    leg: Leg,
}

pub struct Search<'a> {
    engine: &'a Engine<'a>,
    always: &'a Formula,
    /// Those of all formulas of the query.
    tests: Vec<&'a Test>,
    finished: FxHashMap<Vec<i32>, Vec<Dbm>>,
    budget: Budget<'a>,
    usage: Usage,
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.budget.finish(self.usage);
    }
}

/// The legs of such a path. If it ends in a deadlock, the last cell is where that is.
pub struct Path {
    legs: Vec<Leg>,
    ending: Ending,
    last: Cell,
}

impl<'a> Search<'a> {
    pub fn new(engine: &'a Engine<'a>, always: &'a Formula, tests: Vec<&'a Test>) -> Search<'a> {
        Search {
            engine,
            always,
            tests: tests.into_iter().filter(|test| !test.clocks().is_empty()).collect(),
            finished: FxHashMap::default(),
            budget: engine.resources.budget(),
            usage: Usage::default(),
        }
    }

    fn cells(&self, state: &[i32], zone: Dbm) -> Vec<(Cell, Dbm)> {
        let mut cuts = Cuts::default();
        for test in &self.tests {
            // A test that has no value here is behind one that fails.
            self.engine.semantics.evaluator(MU).passes(std::slice::from_ref(test), state, &mut cuts).ok();
        }
        cuts.0.into_iter().fold(vec![(Cell::new(), zone)], |pieces, (clock, other, bound)| {
            let part = |(cell, zone): &(Cell, Dbm), op: Cmp| {
                let mut zone = zone.clone();
                zone.meet(clock, other, op, bound).then(|| ([&cell[..], &[(clock, other, op, bound)]].concat(), zone))
            };
            pieces.iter().flat_map(|piece| [Cmp::Lt, Cmp::Eq, Cmp::Gt].map(|op| part(piece, op))).flatten().collect()
        })
    }

    fn later(&self, state: &[i32], zone: &Dbm) -> Result<Dbm, SearchError> {
        let mut later = zone.clone();
        if self.engine.semantics.may_delay(state) {
            later.elapse();
            self.engine.semantics.settle(MU, state, &mut later)?;
        }
        Ok(later)
    }

    /// Adds the nodes of a zone in one cell, if the formula holds there.
    fn enter(
        &self,
        state: &[i32],
        (cell, zone): (Cell, Dbm),
        leg: Leg,
        all: &mut Vec<Arrival>,
    ) -> Result<(), SearchError> {
        if satisfying(&self.engine.semantics, self.always, state, &zone)?.is_empty() {
            return Ok(());
        }
        let mut later = self.later(state, &zone)?;
        restrict(&mut later, &cell);
        for mut zone in self.engine.extrapolate(state, later) {
            if restrict(&mut zone, &cell) && self.engine.semantics.settle(MU, state, &mut zone)? {
                all.push(Arrival { node: Node { state: state.to_vec(), zone }, cell: cell.clone(), leg: leg.clone() });
            }
        }
        Ok(())
    }

    /// The part of a zone in one cell that can take no step, and never leaves the cell.
    fn stuck_in(&self, state: &[i32], cell: &Cell, zone: &Dbm) -> Result<Vec<Dbm>, SearchError> {
        let mut leaving: Vec<Dbm> = self
            .cells(state, self.later(state, zone)?)
            .into_iter()
            .filter(|(entered, _)| entered != cell)
            .map(|(_, zone)| zone)
            .collect();
        for zone in &mut leaving {
            zone.rewind();
        }
        Ok(without(stuck(&self.engine.semantics, state, zone)?, &leaving))
    }

    fn ending(
        &self,
        Arrival { node: Node { state, zone }, cell, .. }: &Arrival,
    ) -> Result<Option<Ending>, SearchError> {
        let mut unbounded = zone.clone();
        unbounded.elapse();
        let stays = cell.iter().all(|(_, other, op, _)| other.is_some() || *op == Cmp::Gt);
        if stays && self.engine.semantics.may_delay(state) && self.later(state, zone)? == unbounded {
            return Ok(Some(Ending::WaitsForEver));
        }
        Ok((!self.stuck_in(state, cell, zone)?.is_empty()).then_some(Ending::Deadlock))
    }

    fn successors(
        &self,
        Arrival { node: Node { state, zone }, cell, .. }: &Arrival,
    ) -> Result<Vec<Arrival>, SearchError> {
        let semantics = &self.engine.semantics;
        let mut moves = Vec::new();
        let mut all = Vec::new();
        semantics.moves(state, &mut moves)?;
        for (place, mut after) in semantics.departures(state, zone, &moves)? {
            let step = &moves[place];
            let mut next = state.clone();
            if semantics.fire(MU, &mut next, &mut after, step)? {
                for piece in self.cells(&next, after) {
                    let leg = Leg { waited: cell.clone(), step: Some(step.clone()), arrived: piece.0.clone() };
                    self.enter(&next, piece, leg, &mut all)?;
                }
            }
        }
        for piece in self.cells(state, self.later(state, zone)?).into_iter().filter(|(next, _)| is_next(cell, next)) {
            let leg = Leg { waited: piece.0.clone(), ..Leg::default() };
            self.enter(state, piece, leg, &mut all)?;
        }
        all.reverse();
        Ok(all)
    }

    /// A path from a value of the zone at which `first` holds. Its first leg is a delay that leads there.
    pub fn from(&mut self, state: &[i32], mut zone: Dbm, first: &Formula) -> Result<Option<Path>, SearchError> {
        let mut starts = Vec::new();
        self.engine.semantics.settle(MU, state, &mut zone)?;
        for piece in self.cells(state, zone) {
            if !satisfying(&self.engine.semantics, first, state, &piece.1)?.is_empty() {
                let leg = Leg { waited: piece.0.clone(), ..Leg::default() };
                self.enter(state, piece, leg, &mut starts)?;
            }
        }
        // Each node of the path, with the successors of the one before it that are still to be tried.
        let mut path = Vec::<(Arrival, Vec<Arrival>)>::new();
        let mut places = FxHashMap::default();
        let mut pending = starts;
        loop {
            let Some(next) = pending.pop() else {
                let Some((Arrival { node, .. }, siblings)) = path.pop() else { return Ok(None) };
                places.remove(&node);
                let known = self.finished.entry(node.state).or_default();
                known.retain(|old| !includes(node.zone.entries(), old.entries()));
                known.push(node.zone);
                pending = siblings;
                continue;
            };
            if self
                .finished
                .get(&next.node.state)
                .is_some_and(|known| known.iter().any(|old| includes(old.entries(), next.node.zone.entries())))
            {
                continue;
            }
            if let Some(ending) = places
                .get(&next.node)
                .map_or_else(|| self.ending(&next), |place: &usize| Ok(Some(Ending::Cycle(place + 1))))?
            {
                let legs = path.into_iter().map(|(arrival, _)| arrival.leg).chain([next.leg]).collect();
                return Ok(Some(Path { legs, ending, last: next.cell }));
            }
            self.budget.allow(self.usage)?;
            self.budget.report(self.usage)?;
            self.usage.stored += 1;
            // It is kept on the path and in a table, with its cell and its successors.
            self.usage.bytes += 4 * (size_of_val(next.node.zone.entries()) + size_of_val(&next)) as u64;
            places.insert(next.node.clone(), path.len());
            let successors = self.successors(&next)?;
            path.push((next, std::mem::replace(&mut pending, successors)));
        }
    }

    /// The trace of a path that starts where the `stem` ends.
    pub fn trace(&self, mut stem: Vec<Leg>, Path { legs, mut ending, last }: Path) -> Result<Trace, SearchError> {
        if let Ending::Cycle(first) = &mut ending {
            *first += stem.len();
        }
        stem.extend(legs);
        if ending == Ending::Deadlock {
            end_in(&self.engine.semantics, &mut stem, &|state, zone| {
                let mut zone = zone.clone();
                if restrict(&mut zone, &last) { self.stuck_in(state, &last, &zone) } else { Ok(Vec::new()) }
            })?;
        }
        timed(&self.engine.semantics, stem, ending)
    }
}
