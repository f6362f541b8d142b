//! Dijkstra's search over pieces, which skips one that a stored piece dominates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::piece::{Infimum, Overflow, Piece, Pieces};
use crate::base::number::{Cmp, Cost, Rational};
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::resources::{Budget, Usage};
use crate::question::Goal;

/// The network has no parameters.
const MU: Rational = Rational::ZERO;

struct Node {
    state: Vec<i32>,
    /// `None` once another dominates it.
    piece: Option<Piece>,
}

struct Search<'a> {
    engine: &'a Engine<'a>,
    /// One more clock than the network has, which measures a delay.
    timer: usize,
    nodes: Vec<Node>,
    /// For each discrete state, its nodes that no other dominates.
    undominated: FxHashMap<Vec<i32>, Vec<usize>>,
    /// The cheapest first, and of those the newest.
    waiting: BinaryHeap<(Reverse<Infimum>, usize)>,
    budget: Budget<'a>,
    usage: Usage,
}

/// The infimum of the costs of runs to the goal.
pub fn least_cost(engine: &Engine, goal: &Goal) -> Result<Cost, SearchError> {
    let mut search = Search {
        engine,
        timer: engine.semantics.network.clocks.len(),
        nodes: Vec::new(),
        undominated: FxHashMap::default(),
        waiting: BinaryHeap::new(),
        budget: engine.resources.budget(),
        usage: Usage::default(),
    };
    let cost = search.run(goal);
    search.budget.finish(search.usage);
    cost
}

impl Search<'_> {
    fn run(&mut self, goal: &Goal) -> Result<Cost, SearchError> {
        let semantics = &self.engine.semantics;
        for state in semantics.initial_states()? {
            let mut pieces = Pieces(vec![Piece::zero(self.timer + 1)]);
            if semantics.settle(MU, &state, &mut pieces)? {
                self.arrive(&state, pieces)?;
            }
        }
        while let Some((Reverse(least), node)) = self.waiting.pop() {
            let Node { state, piece: Some(piece) } = &self.nodes[node] else { continue };
            if semantics.is_goal(goal, state) {
                return Ok(Cost::Finite { amount: least.amount.unsigned_abs(), unattained: least.is_only_approached });
            }
            self.visit(&state.clone(), &piece.clone())?;
        }
        Ok(Cost::Infinite)
    }

    fn visit(&mut self, state: &[i32], piece: &Piece) -> Result<(), SearchError> {
        self.usage.visited += 1;
        self.budget.report(self.usage)?;
        let semantics = &self.engine.semantics;
        let mut moves = Vec::new();
        semantics.moves(state, &mut moves)?;
        for step in &moves {
            let mut next = state.to_vec();
            let mut paid = piece.clone();
            paid.pay(step.iter().map(|edge| i128::from(semantics.edge(*edge).cost)).sum())?;
            let mut pieces = Pieces(vec![paid]);
            if semantics.admits(MU, state, step)? && semantics.fire(MU, &mut next, &mut pieces, step)? {
                self.usage.steps += 1;
                self.arrive(&next, pieces)?;
            }
        }
        Ok(())
    }

    /// Lets time pass in a state, and stores what is new.
    fn arrive(&mut self, state: &[i32], mut pieces: Pieces) -> Result<(), SearchError> {
        let semantics = &self.engine.semantics;
        // A difference tells large values apart. So such a network is searched exactly, and that may not end.
        let bounds = if self.engine.diagonals.is_some() { Vec::new() } else { self.engine.bounds_at(state) };
        let ceilings = Vec::from_iter(bounds.iter().map(|[lower, upper]| *lower.max(upper)));
        if semantics.may_delay(state) {
            let rate = semantics.locations(state).map(|location| i128::from(location.rate)).sum();
            release_high_clocks(&mut pieces, &ceilings)?;
            for piece in &mut pieces.0 {
                piece.wait(self.timer, rate)?;
            }
            semantics.settle(MU, state, &mut pieces)?;
            release_high_clocks(&mut pieces, &ceilings)?;
        }
        pieces.flat_map(|piece| piece.minimise(self.timer))?;
        release_high_clocks(&mut pieces, &ceilings)?;
        pieces.flat_map(|piece| widen(piece, &ceilings, &[]))?;
        pieces.0.into_iter().try_for_each(|piece| self.store(state, piece))
    }

    fn store(&mut self, state: &[i32], piece: Piece) -> Result<(), SearchError> {
        if !piece.zone.is_in_range() {
            return Err(Overflow.into());
        }
        let rivals = self.undominated.entry(state.to_vec()).or_default();
        for known in rivals.iter().filter_map(|rival| self.nodes[*rival].piece.as_ref()) {
            if known.dominates(&piece)? {
                return Ok(());
            }
        }
        for rival in rivals.iter() {
            let known = &mut self.nodes[*rival].piece;
            if known.as_ref().map_or(Ok(false), |known| piece.dominates(known))? {
                *known = None;
            }
        }
        rivals.retain(|rival| self.nodes[*rival].piece.is_some());
        rivals.push(self.nodes.len());

        self.budget.allow(self.usage)?;
        self.usage.stored += 1;
        self.usage.bytes += (size_of::<Node>() + size_of_val(state) + 2 * size_of_val(piece.zone.entries())) as u64;
        // No rate or price is negative, so every cost has a floor.
        let least = piece.infimum()?.ok_or(Overflow)?;
        self.waiting.push((Reverse(least), self.nodes.len()));
        self.nodes.push(Node { state: state.to_vec(), piece: Some(piece) });
        Ok(())
    }
}

/// No test ahead tells a clock's values above its `ceiling` apart. So each of them gets the least cost of any.
fn release(piece: Piece, clock: usize, ceiling: i64) -> Result<Vec<Piece>, Overflow> {
    let mut pieces = piece.minimise(clock)?;
    pieces.retain_mut(|piece| piece.zone.constrain(clock, None, Cmp::Gt, ceiling));
    Ok(pieces)
}

/// Releases the clocks that are above their ceilings all over a piece. That is cheap, and keeps pieces few.
fn release_high_clocks(pieces: &mut Pieces, ceilings: &[i64]) -> Result<(), Overflow> {
    for (clock, ceiling) in ceilings.iter().copied().enumerate() {
        pieces.flat_map(|piece| {
            let is_high = piece.zone.implies(clock, None, Cmp::Gt, ceiling);
            if is_high { release(piece, clock, ceiling) } else { Ok(vec![piece]) }
        })?;
    }
    Ok(())
}

/// Cuts a piece at the ceiling of each clock that has a bound beyond all ceilings, and releases the part above. That
/// leaves finitely many zones, so the search ends.
fn widen(piece: Piece, ceilings: &[i64], already_cut: &[usize]) -> Result<Vec<Piece>, Overflow> {
    let highest = ceilings.iter().copied().max().unwrap_or(0).max(0);
    let is_far = |i: usize, j: usize| piece.zone.limit(i, j).is_some_and(|limit| limit.value.abs() > highest);
    let has_far_bound =
        |clock: &usize| (0..=ceilings.len()).any(|row| is_far(row, clock + 1) || is_far(clock + 1, row));
    let Some(clock) = (0..ceilings.len()).filter(|clock| !already_cut.contains(clock)).find(has_far_bound) else {
        return Ok(vec![piece]);
    };
    let mut parts = Pieces(Vec::new());
    let mut low = piece.clone();
    let mut high = piece;
    if low.zone.constrain(clock, None, Cmp::Le, ceilings[clock]) {
        parts.0.push(low);
    }
    if high.zone.constrain(clock, None, Cmp::Gt, ceilings[clock]) {
        parts.0.extend(release(high, clock, ceilings[clock])?);
    }
    let cut = [already_cut, &[clock]].concat();
    parts.flat_map(|part| widen(part, ceilings, &cut))?;
    Ok(parts.0)
}
