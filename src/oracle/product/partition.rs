//! Distances for sets with few different ends.
//!
//! Their ends cut the line into pieces, and each union or intersection of them is made of whole pieces. So a set is a
//! machine word. A state's word grows at most 64 times, which makes any order of visits linear.

use rustc_hash::FxHashMap;

use super::transitions::{State, Transitions};
use crate::base::number::{Cut, Interval, ValueSet};

pub struct Partition {
    /// Bit `i` stands for the values between cuts `i` and `i + 1`.
    cuts: Vec<Cut>,
}

impl Partition {
    /// `None` if the sets make more pieces than a word has bits.
    pub fn of(sets: &[ValueSet]) -> Option<Partition> {
        let mut cuts = vec![Cut::ORIGIN, Cut::Infinity];
        for cut in sets.iter().flat_map(ValueSet::intervals).flat_map(|part| [part.low, part.high]) {
            if let Err(place) = cuts.binary_search(&cut) {
                if cuts.len() > u64::BITS as usize {
                    return None;
                }
                cuts.insert(place, cut);
            }
        }
        Some(Partition { cuts })
    }

    fn word(&self, set: &ValueSet) -> u64 {
        let place = |cut: Cut| self.cuts.partition_point(|other| *other < cut);
        set.intervals().flat_map(|part| place(part.low)..place(part.high)).map(|bit| 1 << bit).sum()
    }

    fn set(&self, word: u64) -> ValueSet {
        let pieces = self.cuts.windows(2).enumerate().filter(|(bit, _)| word >> bit & 1 == 1);
        pieces.map(|(_, ends)| Interval { low: ends[0], high: ends[1] }).collect()
    }

    /// As [`distances`](super::distance::distances). The weights are those that made the partition.
    pub fn distances(&self, graph: &Transitions, weights: &[ValueSet], sources: &[State]) -> Vec<ValueSet> {
        let weights = Vec::from_iter(weights.iter().map(|set| self.word(set)));
        let mut words = vec![0; graph.state_count()];
        let all = self.word(&ValueSet::all());
        let mut grown = sources.to_vec();
        let mut round = Vec::new();
        for source in sources {
            words[*source as usize] = all;
        }
        while !grown.is_empty() {
            std::mem::swap(&mut grown, &mut round);
            // In this order the graph is read from front to back.
            round.sort_unstable();
            round.dedup();
            for state in round.drain(..) {
                for transition in graph.leaving(state) {
                    let arriving = words[state as usize] & weights[transition.weight as usize];
                    let known = &mut words[transition.target as usize];
                    if arriving & !*known != 0 {
                        *known |= arriving;
                        grown.push(transition.target);
                    }
                }
            }
        }
        let mut sets = FxHashMap::default();
        words.into_iter().map(|word| sets.entry(word).or_insert_with(|| self.set(word)).clone()).collect()
    }
}
