//! Draws the options of each run, so that few runs are spent on a known fault, or on an option that a big test cannot
//! afford.

use crate::base::number::Random;
use crate::testing::judge::{Adapter, RunSpec, Test};

/// Which of a run's lists are drawn from. The others give their first value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    All,
    /// Not those that the adapter calls slow.
    Quick,
    /// Nor the one that chooses a witness.
    Bare,
}

fn restricted(adapter: &Adapter, run: &RunSpec, freedom: Freedom) -> RunSpec {
    let mut run = run.clone();
    let witness = run.witness.clone().unwrap_or_default();
    let slow = adapter.speed.as_ref().and_then(|speed| speed.slow_options.as_ref());
    for (key, values) in &mut run.choose {
        let is_slow = slow.is_none_or(|slow| slow.contains(key));
        let is_witness = witness == format!("{{{key}}}");
        if (freedom != Freedom::All && is_slow) || (freedom == Freedom::Bare && is_witness) {
            values.truncate(1);
        }
    }
    run
}

/// The runs that take a test, with their choices made. A run that cannot avoid a known fault is mostly left out.
pub fn runs(test: &Test, adapter: Option<&Adapter>, freedom: Freedom, random: &mut Random) -> Vec<RunSpec> {
    const MOST_DRAWS: usize = 12;
    /// A few runs go there all the same, since an entry may be too broad.
    const HEEDLESS_PERCENT: u64 = 4;
    let Some(adapter) = adapter else { return test.runs(random) };
    let avoids = adapter.known.iter().any(|known| known.avoid) && !random.chance(HEEDLESS_PERCENT);
    let taking = adapter.runs.iter().filter(|run| test.is_taken_by(run));
    let chosen = taking.filter_map(|run| {
        let open = restricted(adapter, run, freedom);
        (0..MOST_DRAWS).map(|_| open.chosen(random)).find(|run| !avoids || !test.meets_an_avoided_fault(run))
    });
    chosen.collect()
}
