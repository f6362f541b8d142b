//! One network in a game: its discrete states, each with its steps as tests and assignments of clocks.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::error::GameError;
use crate::base::number::Rational;
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::resources::Resources;
use crate::engine::run::Move;
use crate::engine::zone::{Dbm, Difference, Recorder, Source};
use crate::network::Network;
use crate::question::Side;

pub type StateId = usize;

/// What an observer sees of a step, as a number that the players of a game share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(usize);

/// The inputs have the first numbers.
pub struct Labels {
    numbers: BTreeMap<Vec<String>, Label>,
    inputs: usize,
}

impl Labels {
    pub fn new(inputs: &[String]) -> Labels {
        let mut labels = Labels { numbers: BTreeMap::new(), inputs: 0 };
        for input in inputs {
            labels.of(&[input]);
        }
        Labels { inputs: labels.numbers.len(), ..labels }
    }

    fn of(&mut self, names: &[&str]) -> Label {
        let next = Label(self.numbers.len());
        *self.numbers.entry(names.iter().map(|name| (*name).to_owned()).collect()).or_insert(next)
    }

    pub fn is_input(&self, label: Label) -> bool {
        label.0 < self.inputs
    }

    pub fn names(&self, label: Label) -> &[String] {
        self.numbers.iter().find(|(_, known)| **known == label).map_or(&[], |(names, _)| names)
    }
}

pub struct Step {
    pub label: Label,
    /// Empty for the loop that takes an input for which no edge is enabled.
    pub edges: Move,
    /// Where it is enabled: its guards, and what the invariants after it ask of the clocks before it.
    pub tests: Vec<Difference>,
    /// The rows that it changes.
    pub assigned: Vec<(usize, Source)>,
    pub target: StateId,
}

#[derive(Default)]
pub struct State {
    pub discrete: Rc<[i32]>,
    /// Whether the other fields are made out, as they are once a game gets to it.
    is_open: bool,
    pub invariant: Vec<Difference>,
    pub may_delay: bool,
    /// Each clock's largest bound ahead, or -1.
    pub largest: Vec<i64>,
    /// In the order of their labels.
    pub steps: Vec<Step>,
}

impl State {
    pub fn steps_with(&self, label: Label) -> &[Step] {
        let start = self.steps.partition_point(|step| step.label < label);
        &self.steps[start..self.steps.partition_point(|step| step.label <= label)]
    }
}

/// What a state does with an input for which it has no enabled edge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unheard {
    Refuses,
    Loops,
}

pub struct Player<'a> {
    side: Side,
    engine: Engine<'a>,
    unheard: Unheard,
    ids: FxHashMap<Rc<[i32]>, StateId>,
    states: Vec<State>,
    /// Whether a search has shown that no run aborts.
    is_sound: bool,
    /// About how much it stores.
    pub bytes: u64,
}

impl std::ops::Index<StateId> for Player<'_> {
    type Output = State;

    fn index(&self, id: StateId) -> &State {
        &self.states[id]
    }
}

impl<'a> Player<'a> {
    pub fn new(side: Side, network: &'a Network, unheard: Unheard, resources: &Resources) -> Result<Self, GameError> {
        let engine = Engine::with(network, resources).map_err(|error| GameError::of_side(side, error))?;
        Ok(Player { side, engine, unheard, ids: FxHashMap::default(), states: Vec::new(), is_sound: false, bytes: 0 })
    }

    pub fn clocks(&self) -> usize {
        self.engine.semantics.network.clocks.len()
    }

    pub fn id(&mut self, discrete: &[i32]) -> StateId {
        if let Some(known) = self.ids.get(discrete) {
            return *known;
        }
        let discrete: Rc<[i32]> = discrete.into();
        self.bytes += 4 * discrete.len() as u64 + 2 * size_of::<State>() as u64;
        self.ids.insert(Rc::clone(&discrete), self.states.len());
        self.states.push(State { discrete, ..State::default() });
        self.states.len() - 1
    }

    /// Those whose invariants hold.
    pub fn starts(&mut self) -> Result<Vec<StateId>, GameError> {
        let semantics = &self.engine.semantics;
        let on_this_side = |error| GameError::of_side(self.side, error);
        let mut starts = Vec::new();
        for discrete in semantics.initial_states().map_err(on_this_side)? {
            if semantics.settle(Rational::ZERO, &discrete, &mut Dbm::zero(self.clocks())).map_err(on_this_side)? {
                starts.push(discrete);
            }
        }
        Ok(starts.iter().map(|discrete| self.id(discrete)).collect())
    }

    /// A step is made out whatever the clocks say, so no run may get to a fault in it. A search tells.
    fn unless_aborted<T: Default>(&mut self, result: Result<T, SearchError>) -> Result<T, GameError> {
        if result.is_err() && !self.is_sound {
            self.engine.run_everywhere().map_err(|error| GameError::of_side(self.side, error))?;
            self.is_sound = true;
        }
        Ok(result.unwrap_or_default())
    }

    /// Makes out a state, unless that is done.
    pub fn open(&mut self, id: StateId, labels: &mut Labels) -> Result<(), GameError> {
        if self.states[id].is_open {
            return Ok(());
        }
        let discrete = Rc::clone(&self.states[id].discrete);
        let mut invariant = Recorder::new(self.clocks());
        let mut moves = Vec::new();
        let semantics = &self.engine.semantics;
        let listed =
            semantics.settle(Rational::ZERO, &discrete, &mut invariant).and(semantics.moves(&discrete, &mut moves));
        self.unless_aborted(listed)?;
        let mut steps = Vec::new();
        for edges in moves {
            steps.extend(self.step(&discrete, edges, labels)?);
        }
        if self.unheard == Unheard::Loops {
            let loops = (0..labels.inputs).flat_map(|input| self.loops(id, Label(input), &invariant.tests, &steps));
            steps.extend(Vec::from_iter(loops));
        }
        steps.sort_by_key(|step| step.label);
        let step_bytes =
            |step: &Step| size_of::<Step>() + size_of_val(&step.tests[..]) + size_of_val(&step.assigned[..]);
        self.bytes += (steps.iter().map(step_bytes).sum::<usize>() + 8 * self.clocks()) as u64;
        self.states[id] = State {
            is_open: true,
            invariant: invariant.tests,
            may_delay: self.engine.semantics.may_delay(&discrete),
            largest: self.engine.bounds_at(&discrete).iter().map(|[lower, upper]| *lower.max(upper)).collect(),
            steps,
            discrete,
        };
        Ok(())
    }

    fn step(&mut self, discrete: &[i32], edges: Move, labels: &mut Labels) -> Result<Option<Step>, GameError> {
        let semantics = &self.engine.semantics;
        let network = semantics.network;
        let mut target = discrete.to_vec();
        let mut recorder = Recorder::new(self.clocks());
        let fired = semantics.fire(Rational::ZERO, &mut target, &mut recorder, &edges);
        if !self.unless_aborted(fired)? {
            return Ok(None);
        }
        let sources = recorder.sources.into_iter().enumerate();
        Ok(Some(Step {
            label: labels.of(&network.shown(edges.iter().map(|edge| network[*edge].event))),
            edges,
            tests: recorder.tests,
            assigned: sources.filter(|(row, source)| *source != Source { row: *row, offset: 0 }).collect(),
            target: self.id(&target),
        }))
    }

    /// Steps that stay in a state, wherever none of its `steps` takes this input.
    fn loops(&self, id: StateId, input: Label, invariant: &[Difference], steps: &[Step]) -> Vec<Step> {
        let is_possible = |tests: &Vec<Difference>| Dbm::universe(self.clocks()).impose_all(tests);
        let mut gaps = vec![invariant.to_vec()];
        for step in steps.iter().filter(|step| step.label == input) {
            let failing_first_at =
                |gap: &[Difference], place: usize| [gap, &step.tests[..place], &[step.tests[place].negated()]].concat();
            let parts = gaps.iter().flat_map(|gap| (0..step.tests.len()).map(|place| failing_first_at(gap, place)));
            gaps = parts.filter(is_possible).collect();
        }
        let step = |tests| Step { label: input, edges: Move::new(), tests, assigned: Vec::new(), target: id };
        gaps.into_iter().map(step).collect()
    }
}
