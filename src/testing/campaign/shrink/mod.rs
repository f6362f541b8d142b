//! Makes a failure smaller, one step at a time, for as long as it keeps its symptom.
//!
//! Each candidate's oracle is derived afresh, and one that breaks a rule is simply passed over.

mod network;
mod threshold;
mod tiles;

use std::path::Path;
use std::time::{Duration, Instant};

use super::saved::SavedFailure;
use crate::question::Oracle;
use crate::testing::judge::{FailureKind, TestError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shrinking {
    NotStarted,
    /// The failure was not there to begin with.
    Gone,
    OutOfTime,
    Finished,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Smallest,
    /// The first that is small enough for the second opinion.
    Confirmed,
}

/// What is told of each improvement.
type Keep<'a> = dyn FnMut(&SavedFailure) -> Result<(), TestError> + 'a;

struct Shrinker<'a, 'k> {
    best: &'a mut SavedFailure,
    aim: Aim,
    deadline: Option<Instant>,
    keep: &'a mut Keep<'k>,
}

impl SavedFailure {
    /// Saves each improvement in `folder`.
    pub fn shrink(&mut self, folder: &Path, allowed: Duration) -> Result<Shrinking, TestError> {
        // So it stands in the folder if we are stopped.
        self.unfinished = true;
        let shrinking = self.shrink_for(Aim::Smallest, allowed, &mut |best| best.write(folder))?;
        self.unfinished = shrinking == Shrinking::OutOfTime;
        if shrinking != Shrinking::Gone {
            self.write(folder)?;
        }
        Ok(shrinking)
    }

    /// Afterwards `is_unconfirmed` says whether that worked.
    pub fn shrink_until_confirmed(&mut self, allowed: Duration) -> Result<(), TestError> {
        self.shrink_for(Aim::Confirmed, allowed, &mut |_| Ok(())).map(drop)
    }

    /// Reduces the network and the command. Returns whether that ended before the deadline.
    pub fn reduce(&mut self, deadline: Option<Instant>, keep: &mut Keep) -> Result<bool, TestError> {
        let mut shrinker = Shrinker { best: self, aim: Aim::Smallest, deadline, keep };
        shrinker.network()?;
        Ok(!shrinker.is_late())
    }

    fn shrink_for(&mut self, aim: Aim, allowed: Duration, keep: &mut Keep) -> Result<Shrinking, TestError> {
        let deadline = Instant::now().checked_add(allowed);
        if self.failure.kind != FailureKind::Timeout {
            return Shrinker { best: self, aim, deadline, keep }.run(allowed);
        }
        // Each step has the short limit, so the result may be a model on which the checker is only slow.
        let mut smaller = self.clone();
        let shrinking = Shrinker { best: &mut smaller, aim, deadline, keep: &mut |_| Ok(()) }.run(allowed)?;
        if shrinking != Shrinking::Gone {
            let patiently = smaller.retry(self.limits.patient())?;
            if self.is_shown_by(&patiently.judgement) {
                *self = patiently.saved;
                keep(self)?;
            }
        }
        Ok(shrinking)
    }
}

impl Shrinker<'_, '_> {
    fn run(mut self, allowed: Duration) -> Result<Shrinking, TestError> {
        let first = self.best.retry(self.best.limits)?;
        if !self.best.is_shown_by(&first.judgement) {
            return Ok(Shrinking::Gone);
        }
        *self.best = first.saved;
        match self.best.oracle {
            Oracle::Engine => self.network()?,
            Oracle::Construction => self.built()?,
            Oracle::Tiles if !self.best.can_become_network() => self.tiles(&[2, 30])?,
            Oracle::Tiles => {
                // The tiles get the first half of the time.
                let deadline = self.deadline;
                self.deadline = deadline.and_then(|deadline| deadline.checked_sub(allowed / 2));
                self.tiles(&[2, 6])?;
                self.deadline = deadline;
                self.input()?;
            }
        }
        Ok(if self.is_late() { Shrinking::OutOfTime } else { Shrinking::Finished })
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    fn is_satisfied(&self) -> bool {
        self.aim == Aim::Confirmed && !self.best.is_unconfirmed
    }

    fn is_done(&self) -> bool {
        self.is_satisfied() || self.is_late()
    }

    /// Takes a candidate as the best if it fails in the same way.
    fn adopt(&mut self, candidate: &SavedFailure) -> Result<bool, TestError> {
        if self.is_satisfied() {
            return Ok(false);
        }
        match candidate.retry(candidate.limits) {
            Ok(rerun) if rerun.judgement.failure().is_some() && self.best.is_kept_by(&rerun.saved) => {
                *self.best = rerun.saved;
                (self.keep)(self.best).map(|()| true)
            }
            Err(TestError::Interrupted) => Err(TestError::Interrupted),
            _ => Ok(false),
        }
    }
}
