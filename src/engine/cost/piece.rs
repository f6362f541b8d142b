//! A zone with an affine cost. Delays, resets and least values all come from one operation, which minimises a clock
//! away.

use crate::base::diagnostic::Diagnostic;
use crate::base::number::Cmp;
use crate::engine::error::SearchError;
use crate::engine::zone::{Dbm, Limit, includes};
use crate::network::Clocks;

/// A number does not fit its bits.
pub struct Overflow;

impl From<Overflow> for SearchError {
    fn from(_: Overflow) -> SearchError {
        Diagnostic::limit("a cost met in the search", 127, "bits").into()
    }
}

#[derive(Clone)]
pub struct Piece {
    pub zone: Dbm,
    /// The cost is the first of these, plus each further one times its clock. They are numbered as the zone's rows are.
    terms: Vec<i128>,
    /// Whether runs get to each value at just that cost, or only as near to it as one likes.
    is_attained: bool,
}

/// The infimum of a cost. At equal amounts, an attained one comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Infimum {
    pub amount: i128,
    pub is_only_approached: bool,
}

impl Piece {
    /// All clocks are 0, and nothing is paid.
    pub fn zero(clocks: usize) -> Piece {
        Piece { zone: Dbm::zero(clocks), terms: vec![0; clocks + 1], is_attained: true }
    }

    pub fn pay(&mut self, amount: i128) -> Result<(), Overflow> {
        self.terms[0] = self.terms[0].checked_add(amount).ok_or(Overflow)?;
        Ok(())
    }

    /// Lets time pass at this `rate`, with a `timer` that is free so far and then holds the delay.
    pub fn wait(&mut self, timer: usize, rate: i128) -> Result<(), Overflow> {
        self.zone.set(timer, None, 0);
        self.zone.elapse();
        // The cost so far is that of the values before the delay.
        let net_rate = self.terms[1..].iter().try_fold(rate, |rest, slope| rest.checked_sub(*slope));
        self.terms[timer + 1] = net_rate.ok_or(Overflow)?;
        Ok(())
    }

    /// Pieces in which a clock is free, and which give the other clocks' values their least cost. There are none if the
    /// cost falls without end.
    pub fn minimise(mut self, clock: usize) -> Result<Vec<Piece>, Overflow> {
        let row = clock + 1;
        let slope = std::mem::take(&mut self.terms[row]);
        if slope == 0 {
            self.zone.forget(clock);
            return Ok(vec![self]);
        }
        // The best value is at an end of the clock's interval, and each other row gives a candidate for that end.
        let is_low_best = slope > 0;
        let towards_best = |from: usize, to: usize| if is_low_best { (to, from) } else { (from, to) };
        let others = (0..self.terms.len()).filter(|other| *other != row);
        let ends = Vec::from_iter(others.filter_map(|other| {
            let (i, j) = towards_best(row, other);
            Some((other, self.zone.limit(i, j)?))
        }));
        self.zone.forget(clock);

        let mut pieces: Vec<Piece> = Vec::new();
        for (anchor, end) in &ends {
            let mut piece = self.clone();
            let is_ever_tightest = ends.iter().filter(|(rival, _)| rival != anchor).all(|(rival, rival_end)| {
                let (i, j) = towards_best(*anchor, *rival);
                // In a tie, the strict bound is the tighter.
                let is_strict = rival_end.is_strict && !end.is_strict;
                piece.zone.impose(i, j, Limit { value: rival_end.value - end.value, is_strict })
            });
            if !is_ever_tightest {
                continue;
            }
            let distance = i128::from(if is_low_best { -end.value } else { end.value });
            piece.pay(slope.checked_mul(distance).ok_or(Overflow)?)?;
            if *anchor > 0 {
                piece.terms[*anchor] = piece.terms[*anchor].checked_add(slope).ok_or(Overflow)?;
            }
            piece.is_attained &= !end.is_strict;
            // Where two of these overlap, they have the same cost.
            if !pieces.iter().any(|known| known.contains(&piece)) {
                pieces.retain(|known| !piece.contains(known));
                pieces.push(piece);
            }
        }
        Ok(pieces)
    }

    fn contains(&self, other: &Piece) -> bool {
        includes(self.zone.entries(), other.zone.entries())
    }

    /// `None` if the cost falls without end.
    pub fn infimum(&self) -> Result<Option<Infimum>, Overflow> {
        let Some(clock) = self.terms[1..].iter().position(|slope| *slope != 0) else {
            return Ok(Some(Infimum { amount: self.terms[0], is_only_approached: !self.is_attained }));
        };
        let mut least = Vec::new();
        for piece in self.clone().minimise(clock)? {
            least.push(piece.infimum()?);
        }
        Ok(least.into_iter().min().flatten())
    }

    /// Whether it has each value of another piece, and none of them is better there.
    pub fn dominates(&self, other: &Piece) -> Result<bool, Overflow> {
        if !self.contains(other) {
            return Ok(false);
        }
        let excess = other.terms.iter().zip(&self.terms).map(|(theirs, ours)| theirs.checked_sub(*ours));
        let terms = excess.collect::<Option<_>>().ok_or(Overflow)?;
        let excess = Piece { zone: other.zone.clone(), terms, is_attained: true };
        let wins_a_tie = self.is_attained || !other.is_attained;
        Ok(excess.infimum()?.is_some_and(|Infimum { amount, is_only_approached }| {
            amount > 0 || (amount == 0 && (wins_a_tie || is_only_approached))
        }))
    }
}

/// A union of pieces.
pub struct Pieces(pub Vec<Piece>);

impl Pieces {
    pub fn flat_map(&mut self, split: impl Fn(Piece) -> Result<Vec<Piece>, Overflow>) -> Result<(), Overflow> {
        for piece in std::mem::take(&mut self.0) {
            self.0.extend(split(piece)?);
        }
        Ok(())
    }
}

impl Clocks for Pieces {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        self.0.retain_mut(|piece| piece.zone.meet(clock, other, op, bound));
        !self.0.is_empty()
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        if from != Some(clock) {
            self.flat_map(|piece| piece.minimise(clock)).ok()?;
        }
        for piece in &mut self.0 {
            // A clock that is only moved on keeps its slope.
            piece.pay(piece.terms[clock + 1].checked_mul((-value).into())?).ok()?;
            piece.zone.assign(clock, from, value)?;
        }
        Some(())
    }
}
