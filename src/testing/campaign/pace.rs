//! Learns how long each run of a checker takes on each family of big tests, and chooses their sizes by that.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::base::number::Random;
use crate::language::model::Property;

/// What the pace must know of a family.
pub struct Growth {
    pub name: &'static str,
    /// Each property has runs of its own.
    pub property: Property,
    pub sizes: RangeInclusive<u64>,
    /// Time is taken to grow with this power of the size.
    pub degree: i32,
}

impl Growth {
    pub fn clamp(&self, size: u64) -> u64 {
        size.clamp(*self.sizes.start(), *self.sizes.end())
    }
}

#[derive(Clone, Copy)]
struct Reading {
    size: u64,
    seconds: f64,
}

impl Reading {
    fn seconds_at(self, size: u64, degree: i32) -> f64 {
        self.seconds * (size as f64 / self.size as f64).powi(degree)
    }
}

/// How fast one run of the checker is on one family.
pub struct Speed {
    pub run: String,
    /// The largest size that is safe to try next.
    pub ceiling: u64,
    reading: Reading,
    degree: i32,
}

impl Speed {
    /// With the run's plainest options.
    pub fn seconds_at(&self, size: u64) -> f64 {
        self.reading.seconds_at(size, self.degree)
    }
}

/// The reading of each run, by its name.
type Readings = BTreeMap<String, Reading>;

pub struct Pace {
    /// The seconds that one run should take at most.
    budget: f64,
    families: Mutex<BTreeMap<(&'static str, Property), Readings>>,
}

impl Pace {
    /// It leaves much room below the limit, since machines get busy and variants differ.
    pub fn new(timeout: Duration) -> Pace {
        Pace { budget: (timeout.as_secs_f64() / 10.0).min(1.0), families: Mutex::default() }
    }

    /// Twice the time takes a linear search twice as far, and any other hardly further.
    fn budget(&self, family: &Growth) -> f64 {
        if family.degree == 1 { self.budget } else { self.budget / 2.0 }
    }

    fn with_readings<T>(&self, family: &Growth, action: impl FnOnce(&mut Readings) -> T) -> T {
        let mut families = self.families.lock().unwrap_or_else(PoisonError::into_inner);
        action(families.entry((family.name, family.property)).or_default())
    }

    /// Those of the runs that have met the family, the slowest first.
    pub fn speeds(&self, family: &Growth) -> Vec<Speed> {
        let speed = |(run, reading): (String, Reading)| {
            let factor = (self.budget(family) / reading.seconds.max(1e-3)).powf(1.0 / f64::from(family.degree));
            let ceiling = family.clamp((reading.size as f64 * factor) as u64);
            Speed { run, ceiling, reading, degree: family.degree }
        };
        let mut speeds = Vec::from_iter(self.with_readings(family, |readings| readings.clone()).into_iter().map(speed));
        speeds.sort_by_key(|speed| speed.ceiling);
        speeds
    }

    /// A larger test tells more, since less of its time is that of starting. Among like ones, the slowest counts.
    pub fn note(&self, family: &Growth, run: &str, size: u64, time: Duration) {
        let new = Reading { size: size.max(1), seconds: time.as_secs_f64() };
        self.with_readings(family, |readings| {
            let old = readings.entry(run.to_owned()).or_insert(new);
            let is_slower = new.seconds > old.seconds_at(size, family.degree);
            let is_like = size >= old.size / 4 || new.seconds > self.budget(family);
            if size > old.size.saturating_add(old.size / 2) || (is_slower && is_like) {
                *old = new;
            } else if is_like {
                // One slow run on a busy machine must not hold the family back for ever.
                old.seconds = 0.75 * old.seconds + 0.25 * new.seconds_at(old.size, family.degree).min(old.seconds);
            }
        });
    }
}

/// The sizes at which programs break: the powers of two, and those of ten that tables are given.
fn thresholds(ceiling: u64) -> Vec<u64> {
    let mut all = Vec::from_iter((2..32).map(|bits| 1 << bits).chain([100, 1_000, 10_000, 100_000]));
    all.retain(|threshold| *threshold <= ceiling);
    all.sort_unstable();
    all
}

/// Just past the largest threshold below the ceiling, which shows a fault at any smaller one too.
pub fn top_size(ceiling: u64) -> u64 {
    /// With the first of 2 to the 17, a search passes 100,000 states and all that 16 bits can count.
    const MOST_WORK: u64 = 1 << 17;
    let past = |threshold: &u64| threshold + threshold / 64 + 3;
    let largest = thresholds(ceiling).iter().map(past).rfind(|size| *size <= ceiling);
    match largest {
        // Beyond that much work, only what costs nothing goes on: numbers.
        Some(size) if size > past(&MOST_WORK) && ceiling < 1 << 20 => past(&MOST_WORK),
        // At a ceiling that is a threshold itself, that counts.
        _ if ceiling.is_power_of_two() => ceiling,
        Some(size) => size,
        None => ceiling,
    }
}

/// At a threshold, or one beside it.
pub fn size_near_a_threshold(ceiling: u64, random: &mut Random) -> u64 {
    /// Those of the widths of integers, and of a float's mantissa.
    const WIDTHS: [u64; 8] = [1 << 5, 1 << 6, 1 << 7, 1 << 8, 1 << 15, 1 << 16, 1 << 24, 1 << 30];
    let mut all = thresholds(top_size(ceiling));
    all.extend(Vec::from_iter(WIDTHS.into_iter().filter(|width| all.contains(width))));
    all.get(random.below(all.len())).map_or(ceiling, |threshold| (threshold + random.between(0, 3) - 1).min(ceiling))
}
