//! What one thread needs to make successors, and to store them.

use super::antichain::NodeId;
use super::bound::Bound;
use super::choices::Choices;
use super::pool::hash_of;
use super::program::Program;
use super::simulation::Simulation;
use super::step::Stepper;
use super::store::{Candidate, Departure, Fresh, Store, Taken};
use crate::engine::error::SearchError;
use crate::engine::quest::Focus;

pub struct Worker<'a, B> {
    pub stepper: Stepper<'a, B>,
    pub choices: Choices,
    pub simulation: Simulation<'a, B>,
    pub victims: Vec<NodeId>,
    /// Looks a step beyond the target.
    probe: Option<Box<(Stepper<'a, B>, Choices)>>,
}

impl<'a, B: Bound> Worker<'a, B> {
    pub fn new(program: &'a Program<'a>) -> Worker<'a, B> {
        let (stepper, simulation) = (Stepper::new(program), Simulation::new(program));
        Worker { stepper, choices: Choices::default(), simulation, victims: Vec::new(), probe: None }
    }

    /// Makes a node the source, and returns the number of its choices.
    pub fn open(&mut self, store: &Store<B>, taken: Taken) -> Result<u32, SearchError> {
        store.read_state(taken.node, &mut self.stepper.source.packed);
        self.stepper.load(store.zone(taken));
        self.choices.make(&mut self.stepper)?;
        Ok(self.choices.count())
    }

    /// The target's hash and discrete state, unless the store covers it. What it covers is appended to `victims`.
    #[inline]
    pub fn look_up(&mut self, store: &Store<B>) -> Result<Option<(u64, Option<u32>)>, SearchError> {
        let signed = self.stepper.signed();
        let hash = hash_of(signed.packed);
        let shard = &store.shards[store.place_of(hash)];
        let discrete = shard.states.find(signed.packed, hash);
        if shard.covers(discrete, signed, 0, &mut self.victims, &mut self.simulation) {
            return Ok(None);
        }
        self.stepper.target.keep(self.stepper.program).inspect_err(|_| self.victims.clear())?;
        Ok(Some((hash, discrete)))
    }

    /// Stores the target, which was just looked up.
    pub fn insert(
        &mut self,
        store: &mut Store<B>,
        (hash, discrete): (u64, Option<u32>),
        parent: Departure,
        open: &[usize],
    ) -> Fresh {
        let place = store.place_of(hash);
        let zone = self.stepper.target.zone.blocks();
        let candidate = Candidate { signed: self.stepper.signed(), hash, discrete, zone, parent };
        let fresh = store.shards[place].insert(candidate, &mut self.victims);
        Fresh { is_sighted: self.is_news(fresh) && self.sights(open), ..fresh }
    }

    /// Whether a node can show the visitor anything that it has not seen.
    pub fn is_news(&self, fresh: Fresh) -> bool {
        fresh.is_first_of_its_state || self.stepper.program.focus.has_zones()
    }

    /// Whether one of the `open` goals may hold in the target. Whatever is at fault is left to the visitor.
    pub fn sights(&mut self, open: &[usize]) -> bool {
        let Stepper { program, target, .. } = &mut self.stepper;
        if !open.iter().any(|goal| program.allows(*goal, &mut target.memory).unwrap_or(true)) {
            return false;
        } else if matches!(program.focus, Focus::States | Focus::Zones) || program.reductions.timelines.is_some() {
            return true;
        }
        let (probe, choices) =
            &mut **self.probe.get_or_insert_with(|| Box::new((Stepper::new(program), Choices::default())));
        probe.sorter = None;
        probe.source.packed.copy_from_slice(&target.packed);
        probe.load(target.zone.blocks());
        !choices.is_surely_live(probe, program.focus == Focus::StuckStates).unwrap_or(false)
    }
}
