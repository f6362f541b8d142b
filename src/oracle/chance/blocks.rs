//! Cuts each location's clock values into *blocks*, whose members have steps to the same blocks after some delay.
//!
//! This is the time-abstract bisimulation of Chen, Han and Katoen, "Time-Abstracting Bisimulation for Probabilistic
//! Timed Automata". Only the blocks that an entry leads to are cut.

use std::collections::VecDeque;

use super::automaton::{Place, Step};
use crate::base::number::{Budget, Exhausted};
use crate::oracle::zone::{Delay, Federation};

/// A step, and the block in which each of its outcomes ends.
#[derive(Clone)]
pub struct Choice {
    pub step: usize,
    pub targets: Vec<usize>,
}

pub struct Block {
    pub place: usize,
    /// Those with which a run arrives, before it waits.
    pub values: Federation,
    /// `None` until it is looked at, and again once one of its targets has been cut.
    pub choices: Option<Vec<Choice>>,
    /// The blocks that have a choice with it as a target.
    users: Vec<usize>,
    is_cut: bool,
}

pub struct Partition<'a> {
    places: &'a [Place],
    pub blocks: Vec<Block>,
    /// For each place, its blocks that have not been cut.
    pub current: Vec<Vec<usize>>,
}

impl<'a> Partition<'a> {
    pub fn new(places: &'a [Place]) -> Partition<'a> {
        let mut partition = Partition { places, blocks: Vec::new(), current: vec![Vec::new(); places.len()] };
        for (index, place) in places.iter().enumerate() {
            partition.add(index, place.invariant.clone());
        }
        partition
    }

    fn add(&mut self, place: usize, values: Federation) {
        self.current[place].push(self.blocks.len());
        self.blocks.push(Block { place, values, choices: None, users: Vec::new(), is_cut: false });
    }

    /// Gives their choices to these blocks and all that they lead to. Returns whether there was anything to do. A
    /// block that is cut on the way leaves its parts to the next call.
    pub fn refine(&mut self, entries: Vec<usize>, budget: &mut Budget) -> Result<bool, Exhausted> {
        let mut pending = VecDeque::from(entries);
        let mut has_worked = false;
        while let Some(id) = pending.pop_front() {
            if self.blocks[id].is_cut || self.blocks[id].choices.is_some() {
                continue;
            }
            has_worked = true;
            let offers = self.offers(id, budget)?;
            let parts = parts(&self.blocks[id].values, &offers, budget)?;
            if parts.len() > 1 {
                pending.extend(self.cut(id, parts));
                continue;
            }
            for target in offers.iter().flat_map(|(_, choice)| &choice.targets) {
                self.blocks[*target].users.push(id);
                pending.push_back(*target);
            }
            self.blocks[id].choices = Some(offers.into_iter().map(|(_, choice)| choice).collect());
        }
        Ok(has_worked)
    }

    /// Returns the blocks that must be looked at again.
    fn cut(&mut self, id: usize, parts: Vec<Federation>) -> Vec<usize> {
        let place = self.blocks[id].place;
        self.blocks[id].is_cut = true;
        self.current[place].retain(|other| *other != id);
        for values in parts {
            self.add(place, values);
        }
        let users = std::mem::take(&mut self.blocks[id].users);
        for user in &users {
            self.blocks[*user].choices = None;
        }
        users
    }

    /// Each choice that some values of a block have, with those values.
    fn offers(&self, id: usize, budget: &mut Budget) -> Result<Vec<(Federation, Choice)>, Exhausted> {
        let Block { place, values, .. } = &self.blocks[id];
        let place = &self.places[*place];
        let later = if place.delay == Delay::Zero { values.clone() } else { values.after_any_delay(budget)? };
        let mut offers = Vec::new();
        for (index, step) in place.steps.iter().enumerate() {
            for (taken, targets) in self.by_targets(step, step.enabled.intersection(&later, budget)?, budget)? {
                let offered = taken.before_delay(place.delay, budget)?.intersection(values, budget)?;
                if !offered.is_empty() {
                    offers.push((offered, Choice { step: index, targets }));
                }
            }
        }
        Ok(offers)
    }

    /// Cuts the values at which a step is `taken` by the blocks in which its outcomes end.
    fn by_targets(
        &self,
        step: &Step,
        taken: Federation,
        budget: &mut Budget,
    ) -> Result<Vec<(Federation, Vec<usize>)>, Exhausted> {
        let mut cases = Vec::from_iter((!taken.is_empty()).then(|| (taken, Vec::new())));
        for outcome in &step.outcomes {
            let earlier = std::mem::take(&mut cases);
            for target in self.current[outcome.target].iter().filter(|_| !earlier.is_empty()) {
                let leading = self.blocks[*target].values.before_reset(outcome.resets, budget)?;
                for (values, targets) in &earlier {
                    let both = values.intersection(&leading, budget)?;
                    if !both.is_empty() {
                        budget.spend(targets.len())?;
                        cases.push((both, [&targets[..], &[*target]].concat()));
                    }
                }
            }
        }
        Ok(cases)
    }
}

/// Cuts `values` so that each offer is for the whole of a part, or for none of it.
fn parts(
    values: &Federation,
    offers: &[(Federation, Choice)],
    budget: &mut Budget,
) -> Result<Vec<Federation>, Exhausted> {
    let mut parts = vec![values.clone()];
    for (offered, _) in offers {
        for part in std::mem::take(&mut parts) {
            let inside = part.intersection(offered, budget)?;
            let outside = if inside.is_empty() { Federation::default() } else { part.without(offered, budget)? };
            parts.extend(if outside.is_empty() { vec![part] } else { vec![inside, outside] });
        }
    }
    Ok(parts)
}
