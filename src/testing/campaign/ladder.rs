//! The sizes that one big test tries, and the runs that can afford each. While a run's speed is not known, it climbs.

use std::time::Duration;

use super::choices::Freedom;
use super::pace::{Growth, Pace, Speed, size_near_a_threshold, top_size};
use crate::base::number::Random;

/// The ceiling before anything is known.
const FIRST_CEILING: u64 = 9;

/// One size, and how it is put to the checker.
pub struct Rung {
    pub size: u64,
    pub freedom: Freedom,
    /// The names of the runs that are fast enough for it, if some are not.
    pub runs: Option<Vec<String>>,
}

pub struct Ladder<'a> {
    pace: &'a Pace,
    growth: &'a Growth,
    /// The user's.
    fixed: Option<u64>,
    aims_at_the_top: bool,
    /// The run whose speed sets the sizes, so that a slow algorithm does not keep the others small.
    /// `None` stands for the slowest.
    lead: Option<String>,
    last: Option<u64>,
}

impl<'a> Ladder<'a> {
    pub fn new(pace: &'a Pace, growth: &'a Growth, fixed: Option<u64>, random: &mut Random) -> Ladder<'a> {
        let speeds = pace.speeds(growth);
        let aims_at_the_top = random.chance(45) || speeds.is_empty();
        let lead = speeds.get(random.below(speeds.len())).map(|speed| speed.run.clone());
        Ladder { pace, growth, fixed, aims_at_the_top, lead, last: None }
    }

    pub fn next(&mut self, random: &mut Random) -> Option<Rung> {
        let speeds = self.pace.speeds(self.growth);
        let lead = speeds.iter().find(|speed| self.lead.as_ref().is_none_or(|lead| *lead == speed.run));
        let ceiling = lead.map_or(self.growth.clamp(FIRST_CEILING), |lead| lead.ceiling);
        let size = match (self.fixed, self.last) {
            (Some(size), None) => size,
            (None, None) if !self.aims_at_the_top => size_near_a_threshold(ceiling, random),
            (None, None) => top_size(ceiling),
            (None, Some(last)) if self.aims_at_the_top && top_size(ceiling) > last + last / 2 => top_size(ceiling),
            (_, Some(_)) => return None,
        };
        self.last = Some(size);
        let (able, too_slow): (Vec<Speed>, Vec<Speed>) =
            speeds.into_iter().partition(|speed| self.fixed.is_some() || speed.ceiling >= size);
        // A witness may take ten times as long as its search, and a slow option far longer.
        let freedom = match able.iter().map(|speed| speed.seconds_at(size)).reduce(f64::max) {
            Some(seconds) if seconds < 0.003 => Freedom::All,
            Some(seconds) if seconds < 0.02 || (seconds < 0.2 && random.chance(15)) => Freedom::Quick,
            _ => Freedom::Bare,
        };
        let runs = (!too_slow.is_empty()).then(|| able.into_iter().map(|speed| speed.run).collect());
        Some(Rung { size, freedom, runs })
    }

    /// Takes the time of each run on a rung, by its name.
    pub fn note(&self, rung: &Rung, times: &[(String, Duration)]) {
        if rung.freedom == Freedom::Bare {
            for (run, time) in times {
                self.pace.note(self.growth, run, rung.size, *time);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::language::model::Property;

    #[test]
    fn each_run_climbs_as_far_as_its_own_speed_allows() {
        let pace = Pace::new(Duration::from_secs(10));
        let growth = Growth { name: "path", property: Property::Reach, sizes: 2..=300_000, degree: 1 };
        let steps_a_second = [("fast", 100_000.0), ("slow", 300.0)];
        let random = &mut Random::new(1);
        let mut largest = BTreeMap::new();
        for _ in 0..30 {
            let mut ladder = Ladder::new(&pace, &growth, None, random);
            while let Some(rung) = ladder.next(random) {
                let mut times = Vec::new();
                for (run, rate) in steps_a_second {
                    if rung.runs.as_ref().is_none_or(|runs| runs.iter().any(|name| name == run)) {
                        times.push((run.to_owned(), Duration::from_secs_f64(0.002 + rung.size as f64 / rate)));
                        largest.insert(run, rung.size.max(largest.get(run).copied().unwrap_or(0)));
                    }
                }
                ladder.note(&rung, &times);
            }
        }
        assert_eq!(largest, BTreeMap::from([("fast", 66_563), ("slow", 263)]));
    }
}
