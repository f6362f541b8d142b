//! From a tile's unfolding to the corners of each input.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Place, places};
use super::blocks::Partition;
use super::corners::{CornerError, Found, corners};
use super::process::{LOST, Process};
use super::timelock::{self, Door, Timelock};
use crate::base::limits;
use crate::base::number::{Budget, Exhausted, Fraction, Rational};
use crate::language::model::BasicTile;
use crate::oracle::zone::Federation;

#[derive(Clone, Debug)]
pub struct Corner {
    /// The ways out that have a chance, in order: outputs, or else 0 for winning. The rest of the runs lose.
    pub exits: Vec<(usize, Fraction)>,
    /// The edges of the unfolding that its scheduler chooses, by their ends. Without a target it stays for ever.
    pub steps: Vec<(usize, Option<usize>)>,
}

impl Corner {
    pub fn exits_of(found: &Found) -> Vec<(usize, Fraction)> {
        found.ends.iter().filter(|(end, _)| *end != LOST).map(|(end, chance)| (end - 1, chance.clone())).collect()
    }
}

/// Clock values with which a run enters, and what it can then do.
pub struct Entry {
    pub clocks: Vec<Rational>,
    /// None if the invariant does not let it in.
    pub corners: Vec<Corner>,
}

pub enum ChanceError {
    Zones(Exhausted),
    Corners(CornerError),
    Dependent { input: usize, entries: [Entry; 2] },
}

impl From<Exhausted> for ChanceError {
    fn from(reason: Exhausted) -> ChanceError {
        ChanceError::Zones(reason)
    }
}

#[derive(Clone, Debug)]
pub struct ChanceWeights {
    /// For each input.
    pub corners: Vec<Vec<Corner>>,
    /// What the first locations of the unfolding stand for in the tile.
    pub states: Vec<Box<[i32]>>,
    places: Vec<Place>,
    doors: Vec<Door>,
    has_outputs: bool,
}

impl ChanceWeights {
    pub fn derive(unfolding: &BasicTile, states: Vec<Box<[i32]>>, budget: &mut Budget) -> Result<Self, ChanceError> {
        let places = places(unfolding, budget)?;
        let mut doors = Vec::new();
        for port in &unfolding.inputs {
            let assumed = Federation::of(&port.guard.dnf, unfolding.clocks.len(), budget)?;
            doors.push(Door { place: port.location as usize, assumed, resets: port.resets.clocks });
        }
        let mut partition = Partition::new(&places);
        let entered = loop {
            let entered: Vec<_> =
                doors.iter().map(|door| entered(door, &partition, budget)).collect::<Result<_, _>>()?;
            if !partition.refine(entered.iter().flatten().map(|(block, _)| *block).collect(), budget)? {
                break entered;
            }
        };
        let starts = entered.iter().flatten().map(|(block, _)| *block);
        let quotient = Quotient::new(&places, &partition, unfolding.outputs.len().max(1), starts);
        let arithmetic = &mut Budget::new(limits::CHANCE_WORK);
        let mut all = Vec::new();
        for (input, (door, entered)) in doors.iter().zip(entered).enumerate() {
            let inside = places[door.place].invariant.before_reset(door.resets, budget)?;
            let refused = Some(door.assumed.without(&inside, budget)?).filter(|values| !values.is_empty());
            let entries = entered.into_iter().map(|(block, values)| (Some(block), values));
            let mut first: Option<Entry> = None;
            for (block, values) in entries.chain(refused.map(|values| (None, values))) {
                let corners = block.map_or(Ok(Vec::new()), |block| quotient.corners(block, arithmetic))?;
                let entry = Entry { clocks: door.sample(&values)?, corners };
                first = Some(match first {
                    Some(first) if !first.is_like(&entry) => {
                        return Err(ChanceError::Dependent { input, entries: [first, entry] });
                    }
                    first => first.unwrap_or(entry),
                });
            }
            all.push(first.map_or(Vec::new(), |entry| entry.corners));
        }
        Ok(ChanceWeights { corners: all, states, has_outputs: !unfolding.outputs.is_empty(), places, doors })
    }

    /// An input whose invariant lets in no run that it allows.
    pub fn closed_input(&self) -> Option<usize> {
        self.doors.iter().zip(&self.corners).position(|(door, corners)| corners.is_empty() && !door.assumed.is_empty())
    }

    /// `is_connected` has an entry for each output.
    pub fn timelock(&self, is_connected: &[bool], budget: &mut Budget) -> Result<Option<Timelock>, Exhausted> {
        timelock::find(&self.places, &self.doors, |exit| !self.has_outputs || is_connected[exit], budget)
    }

    /// The output that a location of the unfolding stands for.
    pub fn output_at(&self, place: usize) -> Option<usize> {
        self.places[place].exit.filter(|_| self.has_outputs)
    }
}

impl Entry {
    fn is_like(&self, other: &Entry) -> bool {
        self.corners.iter().map(|corner| &corner.exits).eq(other.corners.iter().map(|corner| &corner.exits))
    }
}

/// Each block that an input leads into, with the values that do.
fn entered(door: &Door, partition: &Partition, budget: &mut Budget) -> Result<Vec<(usize, Federation)>, Exhausted> {
    let mut entered = Vec::new();
    for block in &partition.current[door.place] {
        let values = door.leading_to(&partition.blocks[*block].values, budget)?;
        entered.extend((!values.is_empty()).then_some((*block, values)));
    }
    Ok(entered)
}

/// The blocks that the inputs lead to, as a process.
struct Quotient<'a> {
    places: &'a [Place],
    partition: &'a Partition<'a>,
    process: Process,
    /// The block of each state that is no end.
    blocks: Vec<usize>,
    states: FxHashMap<usize, usize>,
}

impl<'a> Quotient<'a> {
    fn new(
        places: &'a [Place],
        partition: &'a Partition,
        exits: usize,
        starts: impl Iterator<Item = usize>,
    ) -> Quotient<'a> {
        let process = Process::new(exits, 0);
        let mut quotient = Quotient { places, partition, process, blocks: Vec::new(), states: FxHashMap::default() };
        for block in starts {
            quotient.state(block);
        }
        while let Some(block) = quotient.blocks.get(quotient.process.choices.len() - quotient.process.ends) {
            let block = &partition.blocks[*block];
            let place = &places[block.place];
            let mut choices = Vec::new();
            for choice in block.choices.iter().flatten() {
                let outcomes = choice.targets.iter().zip(&place.steps[choice.step].outcomes);
                choices.push(
                    outcomes.map(|(target, outcome)| (quotient.state(*target), outcome.chance.clone())).collect(),
                );
            }
            choices.extend(place.is_endless.then(|| Process::sure(LOST)));
            quotient.process.choices.push(choices);
        }
        quotient.process.allow_giving_up();
        quotient
    }

    fn state(&mut self, block: usize) -> usize {
        *self.states.entry(block).or_insert_with(|| match self.places[self.partition.blocks[block].place].exit {
            Some(exit) => 1 + exit,
            None => {
                self.blocks.push(block);
                self.process.ends + self.blocks.len() - 1
            }
        })
    }

    fn corners(&self, block: usize, budget: &mut Budget) -> Result<Vec<Corner>, ChanceError> {
        let step = |(state, place): &(usize, usize)| {
            let block = &self.partition.blocks[self.blocks[state - self.process.ends]];
            let choice = block.choices.as_ref().and_then(|choices| choices.get(*place));
            (block.place, choice.map(|choice| self.places[block.place].steps[choice.step].through))
        };
        let corner = |found: Found| {
            let mut seen = FxHashSet::default();
            let steps = found.decisions.iter().map(step).filter(|step| seen.insert(*step)).collect();
            Corner { exits: Corner::exits_of(&found), steps }
        };
        let found = corners(&self.process, self.states[&block], budget).map_err(ChanceError::Corners)?;
        Ok(found.into_iter().map(corner).collect())
    }
}
