//! Random draws that are the same on every machine: a named generator, and only 64-bit arithmetic on top of it.

use rand_xoshiro::Xoshiro256StarStar;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

#[derive(Clone)]
pub struct Random(Xoshiro256StarStar);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(Xoshiro256StarStar::seed_from_u64(seed))
    }

    /// One of many unrelated sequences from a single seed.
    pub fn stream(seed: u64, stream: u64) -> Random {
        Random::new(Random::new(seed).bits() ^ stream)
    }

    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from `low` to `high`, both included. `low` if the range is empty.
    pub fn between(&mut self, low: u64, high: u64) -> u64 {
        let width = u128::from(high.saturating_sub(low)) + 1;
        low + ((u128::from(self.bits()) * width) >> 64) as u64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0, (count as u64).saturating_sub(1)) as usize
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.between(0, 99) < percent
    }

    /// `items` must not be empty.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// The seeds of a property test. `TTAC_ROUNDS` multiplies their number, for a long run.
#[cfg(test)]
pub fn seeds(rounds: u64) -> std::ops::Range<u64> {
    0..rounds * std::env::var("TTAC_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}
