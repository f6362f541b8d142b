//! Whether a cycle can be taken for ever.
//!
//! Extrapolated zones are finitely many, and an infinite path through them has a run (Li, "Checking
//! Timed Büchi Automata Emptiness Using LU-Abstractions"). So the rounds either run out, or come back
//! to zones that an earlier round had.

use rustc_hash::FxHashSet;

use super::replay::{Leg, MOST_ZONES, Replayer};
use crate::engine::zone::{Dbm, includes};

/// The entries of matrices that one lasso may take. Beyond that it is not judged.
const MOST_WORK: usize = 20_000_000;

/// `zones` are those in which the first round ended.
pub fn check(replayer: &Replayer, legs: &[Leg], mut zones: Vec<Dbm>) -> Result<(), String> {
    let moves: Vec<_> = legs.iter().map(|leg| replayer.moves(*leg)).collect::<Result<_, _>>()?;
    let mut seen = FxHashSet::default();
    let mut work = 0;
    for round in 2.. {
        let before = zones.clone();
        for (leg, options) in legs.iter().zip(&moves) {
            let after = replayer.successors(*leg, &zones, options).into_iter();
            zones = after.flat_map(|next| replayer.engine.extrapolate(&leg.to.state, next.zone)).collect();
            zones.sort();
            zones.dedup();
            work += zones.iter().map(|zone| 16 + zone.entries().len()).sum::<usize>();
            if zones.is_empty() {
                return Err(leg.fault(&format!("is not enabled in round {round} of the cycle")));
            } else if zones.len() > MOST_ZONES || work > MOST_WORK {
                replayer.gave_up.set(true);
                return Ok(());
            }
        }
        let has_all = before.iter().all(|old| zones.iter().any(|new| includes(new.entries(), old.entries())));
        if has_all || !seen.insert(zones.clone()) {
            break;
        }
    }
    Ok(())
}
