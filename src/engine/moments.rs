//! When the steps of a path can be taken. Each test of a clock bounds the difference of two moments, and the earliest
//! moments that fit are the longest paths in the graph of those bounds.

use crate::base::number::{Cmp, Rational};
use crate::network::Clocks;

/// A moment is at least `least` after another, or more than that.
struct Gap {
    from: usize,
    to: usize,
    least: i128,
    is_strict: bool,
}

pub struct Moments {
    pub now: usize,
    /// For each clock, a moment and the value that it had then.
    pub origins: Vec<(usize, i128)>,
    gaps: Vec<Gap>,
    /// The clocks that were set at this moment.
    pub set: Vec<usize>,
}

impl Clocks for Moments {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let ((from, plus), (to, minus)) =
            (self.origins[clock], other.map_or((self.now, 0), |other| self.origins[other]));
        let least = i128::from(bound) - plus + minus;
        let is_strict = op.is_strict();
        self.gaps.extend(op.bounds_below().then_some(Gap { from, to, least, is_strict }));
        self.gaps.extend(op.bounds_above().then_some(Gap { from: to, to: from, least: -least, is_strict }));
        true
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let (moment, then) = from.map_or((self.now, 0), |from| self.origins[from]);
        self.origins[clock] = (moment, then + i128::from(value));
        if !self.set.contains(&clock) {
            self.set.push(clock);
        }
        Some(())
    }
}

impl Moments {
    /// All clocks are 0 at the moment 0.
    pub fn new(clocks: usize) -> Moments {
        Moments { now: 0, origins: vec![(0, 0); clocks], gaps: Vec::new(), set: Vec::new() }
    }

    /// It is now the moment `to`, which is not before `from`.
    pub fn go(&mut self, from: usize, to: usize, may_delay: bool) {
        self.gaps.push(Gap { from, to, least: 0, is_strict: false });
        self.gaps.extend((!may_delay).then_some(Gap { from: to, to: from, least: 0, is_strict: false }));
        self.now = to;
    }

    /// A time is a whole part and a number of small steps, which together stay below 1.
    pub fn earliest(&self) -> Option<Vec<Rational>> {
        /// It gives up on a long path whose bounds settle slowly.
        const MOST_WORK: usize = 500_000_000;
        let mut times = vec![(0_i128, 0_i64); self.now + 1];
        for _ in 0..=times.len().min(MOST_WORK / (self.gaps.len() + 1)) {
            let mut has_changed = false;
            for Gap { from, to, least, is_strict } in self.gaps.iter().chain(self.gaps.iter().rev()) {
                let needed = (times[*from].0 + least, times[*from].1 + i64::from(*is_strict));
                has_changed |= needed > times[*to];
                times[*to] = times[*to].max(needed);
            }
            if !has_changed {
                let parts = times.iter().map(|time| time.1).max()? + 1;
                return times
                    .iter()
                    .map(|(whole, small)| {
                        Rational::whole((*whole).try_into().ok()?).checked_add(Rational::new(*small, parts)?)
                    })
                    .collect();
            }
        }
        None
    }
}
