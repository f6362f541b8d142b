//! Extrapolation for a network that tests differences of clocks.
//!
//! The usual one is unsound there (Bouyer, "Untameable Timed Automata!"). So a zone is cut along each such test, and
//! each piece is widened by one bound for each clock and cut back to its side (Bengtsson and Yi, "Timed Automata:
//! Semantics, Algorithms and Tools"). A clock that is set before it is read again is forgotten, and so are its cuts.

use std::collections::BTreeSet;

use super::error::SearchError;
use super::possible::Possible;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::engine::zone::Dbm;
use crate::network::{Network, Statement, Term, Test};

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

/// `clock = value + from`
struct Assignment<'a> {
    clock: usize,
    from: Option<usize>,
    value: &'a Term,
}

fn assignments(network: &Network) -> Vec<Assignment<'_>> {
    let mut all = Vec::new();
    for statement in network.updates.iter().flatten() {
        statement.walk(&mut |statement| {
            let Statement::SetClock { clock, from, value } = statement else { return };
            let sources: Vec<_> = from.as_ref().map_or(vec![None], |from| from.candidates().map(Some).collect());
            for clock in clock.candidates() {
                all.extend(sources.iter().map(|from| Assignment { clock, from: *from, value }));
            }
        });
    }
    all
}

/// The places that the tests ask about, also as they read before a copy. `None` if there are too many.
fn cuts_of(network: &Network, assignments: &[Assignment]) -> Option<BTreeSet<Cut>> {
    let mut possible = Possible::new(network);
    let mut cuts = BTreeSet::new();
    for test in network.conditions.iter().flatten() {
        let Test::Diagonal { left, right, bound, .. } = test else { continue };
        let values = possible.values(bound)?;
        for (left, right) in left.candidates().flat_map(|left| right.candidates().map(move |right| (left, right))) {
            let mut pending = Vec::from_iter(values.iter().map(|value| Cut { left, right, value: *value }));
            while let Some(Cut { left, right, value }) = pending.pop() {
                if cuts.len() > limits::DIAGONALS || value.unsigned_abs() > limits::CONSTANT {
                    return None;
                }
                let (cut, mirrored) = (Cut { left, right, value }, Cut { left: right, right: left, value: -value });
                if left == right || !cuts.insert(cut.min(mirrored)) {
                    continue;
                }
                for (cut, assignment) in
                    assignments.iter().flat_map(|assignment| [(cut, assignment), (mirrored, assignment)])
                {
                    let Some(from) = assignment.from.filter(|_| assignment.clock == cut.left) else { continue };
                    let before = |added: &i64| Cut { left: from, value: cut.value.saturating_sub(*added), ..cut };
                    pending.extend(possible.values(assignment.value)?.range(0..).map(before));
                }
            }
        }
    }
    Some(cuts)
}

impl Diagonals {
    /// `None` if the network tests no difference. It must have no `mu`.
    pub fn of(network: &Network) -> Result<Option<Diagonals>, SearchError> {
        if !network.conditions.iter().flatten().any(|test| matches!(test, Test::Diagonal { .. })) {
            return Ok(None);
        }
        let assignments = assignments(network);
        let too_many = || Diagnostic::limit("the network", limits::DIAGONALS, "differences of clocks");
        let cuts = cuts_of(network, &assignments).ok_or_else(too_many)?;
        // After `x = c`, a test of `x - y` against `d` is one of `y` against `c - d`.
        let widest = cuts.iter().map(|cut| cut.value.abs()).max().unwrap_or(0);
        let assigned = assignments.iter().map(|assignment| network.range(assignment.value).max).fold(0, i64::max);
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
