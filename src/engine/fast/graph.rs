//! The zone graph for a search in depth that its caller leads. Two states are one node if each simulates the other.

use super::antichain::NodeId;
use super::bound::{Block, Bound};
use super::choices::Choices;
use super::coverage::Coverage;
use super::pool::{Handle, Index, Pool, Slab, hash_of};
use super::program::Program;
use super::simulation::{Signed, Simulation};
use super::states::States;
use super::step::{Delay, Stepper};
use crate::engine::error::SearchError;
use crate::engine::run::Move;
use crate::engine::zone::Dbm;

/// A state that keeps its zone until it is [released](Graph::release).
#[derive(Clone, Copy)]
pub struct Waiting {
    pub discrete: u32,
    zone: Handle,
}

pub enum Visit {
    /// A node that has left the path simulates it.
    Finished,
    /// It is the node at this place of the path.
    Again(usize),
    /// It is now the path's last node.
    New,
}

/// A graph of any width. Time has passed in each of its states.
pub trait Graph {
    /// `None` if it is finished.
    fn add(&mut self, state: &[i32], zone: &Dbm) -> Result<Option<Waiting>, SearchError>;
    fn open(&mut self, node: Waiting) -> (Vec<i32>, Dbm);
    /// Appends the successors that the program's first goal allows, and that are not finished. It says whether each
    /// value of the node is sure to have a step ahead.
    fn expand(&mut self, node: Waiting, successors: &mut Vec<(Move, Waiting)>) -> Result<bool, SearchError>;
    fn delay(&mut self, node: Waiting) -> Result<Delay, SearchError>;
    /// Whether all values of its discrete state are sure to have a step ahead.
    fn is_live_everywhere(&mut self, node: Waiting) -> bool;
    fn release(&mut self, node: Waiting);
    fn enter(&mut self, node: Waiting) -> Result<Visit, SearchError>;
    /// The path's last node is finished.
    fn leave(&mut self);
    /// Empties the path, and finishes nothing.
    fn abandon(&mut self);
    fn bytes(&self) -> usize;
}

/// A node of the path.
struct Entered {
    hash: u64,
    discrete: u32,
    signature: u32,
    length: u32,
    key_length: u32,
    /// The end of the pool before it came.
    pool_end: u32,
}

pub struct PackedGraph<'a, B> {
    stepper: Stepper<'a, B>,
    choices: Choices,
    simulation: Simulation<'a, B>,
    states: States,
    zones: Slab<Block<B>>,
    path: Vec<Entered>,
    places: Index,
    signatures: Pool<Block<B>>,
    finished: Coverage<B>,
    finished_count: NodeId,
    victims: Vec<NodeId>,
}

impl<'a, B: Bound> PackedGraph<'a, B> {
    pub fn new(program: &'a Program<'a>) -> PackedGraph<'a, B> {
        PackedGraph {
            stepper: Stepper::new(program),
            choices: Choices::default(),
            simulation: Simulation::new(program),
            states: States::new(program.packing.words()),
            zones: Slab::new(),
            path: Vec::new(),
            places: Index::default(),
            signatures: Pool::new(1),
            finished: Coverage::new(),
            finished_count: 0,
            victims: Vec::new(),
        }
    }

    fn load(&mut self, node: Waiting) {
        self.states.read(node.discrete, &mut self.stepper.source.packed);
        self.stepper.load(self.zones.get(node.zone));
    }

    fn is_finished(&mut self, discrete: u32) -> bool {
        self.victims.clear();
        self.finished.covers(discrete, self.stepper.signed(), 0, &mut self.victims, &mut self.simulation)
    }

    /// Keeps the stepper's target, unless it is finished.
    fn keep(&mut self) -> Result<Option<Waiting>, SearchError> {
        let packed = &self.stepper.target.packed;
        let hash = hash_of(packed);
        let discrete = self.states.find(packed, hash).unwrap_or_else(|| self.states.insert(packed, hash));
        if self.is_finished(discrete) {
            return Ok(None);
        }
        self.stepper.target.keep(self.stepper.program)?;
        Ok(Some(Waiting { discrete, zone: self.zones.insert(self.stepper.target.zone.blocks()) }))
    }
}

impl<B: Bound> Graph for PackedGraph<'_, B> {
    fn add(&mut self, state: &[i32], zone: &Dbm) -> Result<Option<Waiting>, SearchError> {
        let program = self.stepper.program;
        if self.stepper.set_target(state, zone).is_err() {
            let mut wider = zone.clone();
            if program.may_extrapolate() {
                wider.extrapolate(&self.stepper.target.layout.bounds());
            }
            self.stepper.set_target(state, &wider)?;
        }
        self.keep()
    }

    fn open(&mut self, node: Waiting) -> (Vec<i32>, Dbm) {
        self.load(node);
        let Stepper { source, program, .. } = &self.stepper;
        (source.memory[..program.width].to_vec(), source.whole_zone())
    }

    fn expand(&mut self, node: Waiting, successors: &mut Vec<(Move, Waiting)>) -> Result<bool, SearchError> {
        let may_delay = self.delay(node)? != Delay::None;
        let mut is_live = false;
        self.choices.make(&mut self.stepper)?;
        for choice in 0..self.choices.count() {
            if !self.choices.fire(choice, &mut self.stepper)? {
                continue;
            }
            is_live = is_live || self.stepper.was_possible_everywhere(may_delay);
            if self.stepper.program.allows(0, &mut self.stepper.target.memory)?
                && let Some(next) = self.keep()?
            {
                successors.push((self.choices.get(choice).0.clone(), next));
            }
        }
        Ok(is_live)
    }

    fn delay(&mut self, node: Waiting) -> Result<Delay, SearchError> {
        self.load(node);
        self.stepper.delay(false)
    }

    fn is_live_everywhere(&mut self, node: Waiting) -> bool {
        self.load(node);
        self.choices.is_surely_live(&mut self.stepper, true).unwrap_or(false)
    }

    fn release(&mut self, node: Waiting) {
        self.zones.remove(node.zone);
    }

    fn enter(&mut self, Waiting { discrete, zone }: Waiting) -> Result<Visit, SearchError> {
        self.states.read(discrete, &mut self.stepper.target.packed);
        self.stepper.load_target(self.zones.get(zone))?;
        if self.is_finished(discrete) {
            return Ok(Visit::Finished);
        }
        let signed = self.stepper.signed();
        let hash = signed.hash();
        let length = signed.signature.len();
        let is_same = |place: u32| {
            let other = &self.path[place as usize];
            other.discrete == discrete && self.simulation.is_same(signed, self.signatures.get(other.signature, length))
        };
        if let Some(place) = self.places.find(hash, is_same) {
            return Ok(Visit::Again(place as usize));
        }
        self.places.insert(hash, self.path.len() as u32);
        let pool_end = self.signatures.end();
        let signature = self.signatures.intern(signed.signature);
        let (length, key_length) = (length as u32, signed.key_length as u32);
        self.path.push(Entered { hash, discrete, signature, length, key_length, pool_end });
        Ok(Visit::New)
    }

    fn leave(&mut self) {
        let Some(last) = self.path.pop() else { return };
        self.places.remove(last.hash, self.path.len() as u32);
        let packed = &mut self.stepper.target.packed;
        self.states.read(last.discrete, packed);
        let signature = self.signatures.get(last.signature, last.length as usize);
        let signed = Signed { packed, signature, key_length: last.key_length as usize };
        self.victims.clear();
        if !self.finished.covers(last.discrete, signed, 0, &mut self.victims, &mut self.simulation) {
            self.finished.insert(last.discrete, self.finished_count, signature, &mut self.victims);
            self.finished_count += 1;
        }
        self.signatures.take_back(last.pool_end);
    }

    fn abandon(&mut self) {
        (self.path, self.places, self.signatures) = (Vec::new(), Index::default(), Pool::new(1));
    }

    fn bytes(&self) -> usize {
        let path = size_of_val(&self.path[..]) + self.places.bytes() + self.signatures.bytes();
        self.states.bytes() + self.zones.bytes() + path + self.finished.bytes()
    }
}
