//! Extrapolation for a network that tests differences of clocks.
//!
//! The usual one is unsound there (Bouyer, "Untameable Timed Automata!"). So a zone is cut along each such test, and
//! each piece is widened by one bound for each clock and cut back to its side (Bengtsson and Yi, "Timed Automata:
//! Semantics, Algorithms and Tools"). A clock that is set before it is read again is forgotten, and so are its cuts.

use std::collections::BTreeSet;

use super::error::SearchError;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::engine::zone::Dbm;
use crate::network::{Network, Range, Statement, Test};

/// The bounds of a clock that nothing reads.
const UNREAD: [i64; 2] = [-1; 2];

/// The place where `left - right` is `value`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    left: usize,
    right: usize,
    value: i64,
}

impl Cut {
    const SIDES: [Cmp; 3] = [Cmp::Lt, Cmp::Eq, Cmp::Gt];

    /// `None` if it goes through the zone.
    fn side_of(self, zone: &Dbm) -> Option<Cmp> {
        Cut::SIDES.into_iter().find(|side| zone.implies(self.left, Some(self.right), *side, self.value))
    }

    /// Whether anything is left.
    fn keep(self, side: Cmp, zone: &mut Dbm) -> bool {
        zone.constrain(self.left, Some(self.right), side, self.value)
    }
}

pub struct Diagonals {
    cuts: Vec<Cut>,
    /// For each clock, the least bound that its cuts ask for.
    floors: Vec<i64>,
}

/// `clock = value + from`, for the values in a range.
struct Assignment {
    clock: usize,
    from: Option<usize>,
    values: Range,
}

fn assignments(network: &Network) -> Vec<Assignment> {
    let mut all = Vec::new();
    for statement in network.updates.iter().flatten() {
        statement.walk(&mut |statement| {
            let Statement::SetClock { clock, from, value } = statement else { return };
            let sources: Vec<_> = from.as_ref().map_or(vec![None], |from| from.candidates().map(Some).collect());
            let values = network.range(value);
            all.extend(
                clock
                    .candidates()
                    .flat_map(|clock| sources.iter().map(move |from| Assignment { clock, from: *from, values })),
            );
        });
    }
    all
}

impl Diagonals {
    /// `None` if the network tests no difference. It must have no `mu`.
    pub fn of(network: &Network) -> Result<Option<Diagonals>, SearchError> {
        let mut cuts = BTreeSet::new();
        let mut pending = Vec::new();
        for test in network.conditions.iter().flatten() {
            if let Test::Diagonal { left, right, bound, .. } = test {
                pending.extend(
                    left.candidates()
                        .flat_map(|left| right.candidates().map(move |right| (left, right, network.range(bound)))),
                );
            }
        }
        if pending.is_empty() {
            return Ok(None);
        }
        let assignments = assignments(network);
        while let Some((left, right, values)) = pending.pop() {
            if left != right {
                for value in values.min..=values.max {
                    if cuts.len() > limits::DIAGONALS || value.unsigned_abs() > limits::CONSTANT {
                        return Err(Diagnostic::limit("the network", limits::DIAGONALS, "differences of clocks").into());
                    }
                    if !cuts.insert(if left < right {
                        Cut { left, right, value }
                    } else {
                        Cut { left: right, right: left, value: -value }
                    }) {
                        continue;
                    }
                    // Before a copy, the same test is one of its source.
                    for Assignment { clock, from, values: Range { min, max } } in &assignments {
                        let min = *min.max(&0);
                        let max = *max;
                        pending.extend(
                            from.filter(|_| *clock == left)
                                .map(|from| (from, right, Range { min: value.saturating_sub(max), max: value - min })),
                        );
                        pending.extend(
                            from.filter(|_| *clock == right)
                                .map(|from| (left, from, Range { min: value + min, max: value.saturating_add(max) })),
                        );
                    }
                }
            }
        }
        // After `x = c`, a test of `x - y` against `d` is one of `y` against `c - d`.
        let widest = cuts.iter().map(|cut| cut.value.abs()).max().unwrap_or(0);
        let assigned = assignments.iter().map(|assignment| assignment.values.max).fold(0, i64::max);
        let mut floors = vec![0; network.clocks.len()];
        for clock in cuts.iter().flat_map(|cut| [cut.left, cut.right]) {
            floors[clock] = widest.saturating_add(assigned).min(2 * limits::CONSTANT as i64);
        }
        Ok(Some(Diagonals { cuts: cuts.into_iter().collect(), floors }))
    }

    /// Finitely many zones that together hold this one, and nothing that behaves otherwise.
    /// `bounds` are those ahead of its state, and get raised.
    pub fn extrapolate(&self, zone: &Dbm, bounds: &mut [[i64; 2]]) -> Vec<Dbm> {
        for (sides, floor) in bounds.iter_mut().zip(&self.floors).filter(|(sides, _)| **sides != UNREAD) {
            *sides = [sides[0].max(sides[1]).max(*floor); 2];
        }
        let cuts =
            Vec::from_iter(self.cuts.iter().filter(|cut| bounds[cut.left] != UNREAD && bounds[cut.right] != UNREAD));
        let mut pieces = vec![zone.clone()];
        for cut in &cuts {
            let crossed = Vec::from_iter(pieces.extract_if(.., |piece| cut.side_of(piece).is_none()));
            for (piece, side) in crossed.iter().flat_map(|piece| Cut::SIDES.map(|side| (piece, side))) {
                let mut part = piece.clone();
                pieces.extend(cut.keep(side, &mut part).then_some(part));
            }
        }
        let mut sides = Vec::with_capacity(cuts.len());
        for piece in &mut pieces {
            sides.extend(cuts.iter().filter_map(|cut| Some((cut, cut.side_of(piece)?))));
            piece.extrapolate(bounds);
            for (cut, side) in sides.drain(..) {
                cut.keep(side, piece);
            }
        }
        pieces
    }
}
