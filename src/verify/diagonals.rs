//! Extrapolation for a network that tests differences of clocks.
//!
//! The usual one is unsound there (Bouyer, "Untameable Timed Automata!"). So a zone is cut along each such test, and each
//! piece is widened by one bound for all clocks and cut back to its side (Bengtsson and Yi, "Timed Automata: Semantics,
//! Algorithms and Tools").

use std::collections::BTreeSet;

use super::error::SearchError;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::network::{Network, Range, Statement, Test};
use crate::oracle::zone::Dbm;

/// The place where `left - right` is `value`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    left: usize,
    right: usize,
    value: i64,
}

pub struct Diagonals {
    cuts: Vec<Cut>,
    bounds: Vec<[i64; 2]>,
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
        let (mut cuts, mut pending) = (BTreeSet::new(), Vec::new());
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
            for value in (values.min..=values.max).filter(|_| left != right) {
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
                    let (min, max) = (*min.max(&0), *max);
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
        // After `x = c`, a test of `x - y` against `d` is one of `y` against `c - d`.
        let widest = cuts.iter().map(|cut| cut.value.abs()).max().unwrap_or(0);
        let assigned = assignments.iter().map(|own| own.values.max).fold(0, i64::max);
        let largest =
            widest.saturating_add(assigned).max(network.max_constant() as i64).min(2 * limits::CONSTANT as i64);
        Ok(Some(Diagonals { cuts: cuts.into_iter().collect(), bounds: vec![[largest; 2]; network.clocks.len()] }))
    }

    /// Finitely many zones that together hold this one, and nothing that behaves otherwise.
    pub fn extrapolate(&self, zone: &Dbm) -> Vec<Dbm> {
        let mut pieces = vec![(zone.clone(), Dbm::universe(self.bounds.len()))];
        for Cut { left, right, value } in self.cuts.iter().copied() {
            let part = |(piece, cell): &(Dbm, Dbm), op: Cmp| {
                let (mut piece, mut cell) = (piece.clone(), cell.clone());
                (piece.constrain(left, Some(right), op, value) && cell.constrain(left, Some(right), op, value))
                    .then_some((piece, cell))
            };
            pieces = pieces
                .iter()
                .flat_map(|piece| [Cmp::Lt, Cmp::Eq, Cmp::Gt].map(|op| part(piece, op)))
                .flatten()
                .collect();
        }
        let widened = |(mut piece, cell): (Dbm, Dbm)| {
            piece.extrapolate(&self.bounds);
            piece.intersect(&cell);
            piece
        };
        pieces.into_iter().map(widened).collect()
    }
}
