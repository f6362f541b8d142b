//! The discrete states of a network with branch points, each with its steps and their outcomes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Budget, Fraction, Rational, shares};
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::run::Move;
use crate::engine::semantics::blame;
use crate::engine::zone::{Difference, Recorder, Source};
use crate::network::EdgeId;
use crate::question::Aim;

const MU: Rational = Rational::ZERO;

pub struct State {
    discrete: Rc<[i32]>,
    /// `None` while the run goes on.
    pub has_won: Option<bool>,
    /// `None` if the integers break it.
    pub invariant: Option<Vec<Difference>>,
    pub may_delay: bool,
    /// Each clock's largest bound ahead, or -1.
    pub largest: Vec<i64>,
    /// `None` until a run gets here.
    pub steps: Option<Vec<Step>>,
}

pub struct Step {
    edges: Move,
    /// Its guards. Once it has its outcomes, also what their invariants ask of the clocks before it.
    pub tests: Vec<Difference>,
    /// They are made out once its guards hold, since an update may abort. Empty if one of them is not allowed.
    pub outcomes: Option<Vec<Outcome>>,
}

pub struct Outcome {
    pub chance: Fraction,
    pub sources: Vec<Source>,
    pub target: usize,
}

pub struct States<'a> {
    engine: &'a Engine<'a>,
    aim: &'a Aim,
    /// The network's, and perhaps one more that nothing resets.
    pub clocks: usize,
    ids: FxHashMap<Rc<[i32]>, usize>,
    all: Vec<State>,
    arithmetic: Budget,
    /// About how much it stores.
    pub bytes: usize,
}

impl std::ops::Index<usize> for States<'_> {
    type Output = State;

    fn index(&self, id: usize) -> &State {
        &self.all[id]
    }
}

impl<'a> States<'a> {
    pub fn new(engine: &'a Engine<'a>, aim: &'a Aim, clocks: usize) -> States<'a> {
        let arithmetic = Budget::new(limits::CHANCE_WORK);
        States { engine, aim, clocks, ids: FxHashMap::default(), all: Vec::new(), arithmetic, bytes: 0 }
    }

    pub fn id(&mut self, discrete: &[i32]) -> Result<usize, SearchError> {
        if let Some(known) = self.ids.get(discrete) {
            return Ok(*known);
        }
        let semantics = &self.engine.semantics;
        let holds = |term| semantics.evaluator(MU).term(term, discrete).map(|value| value != 0);
        let has_won = match self.aim {
            Aim::Labels(acceptance) => semantics.is_goal(&acceptance.goal, discrete).then_some(true),
            Aim::Until { goal, .. } if holds(goal)? => Some(true),
            Aim::Until { safe, .. } => (!holds(safe)?).then_some(false),
        };
        let mut recorder = Recorder::new(self.clocks);
        let state = State {
            discrete: discrete.into(),
            has_won,
            invariant: semantics.settle(MU, discrete, &mut recorder)?.then_some(recorder.tests),
            may_delay: semantics.may_delay(discrete),
            largest: self.engine.bounds_at(discrete).iter().map(|[lower, upper]| *lower.max(upper)).collect(),
            steps: None,
        };
        self.bytes += 2 * size_of::<State>() + size_of_val(discrete) + 48 * self.clocks;
        self.ids.insert(Rc::clone(&state.discrete), self.all.len());
        self.all.push(state);
        Ok(self.all.len() - 1)
    }

    pub fn steps(&self, id: usize) -> &[Step] {
        self.all[id].steps.as_deref().unwrap_or_default()
    }

    /// Makes out the steps of a state that the integers allow, and the outcomes of those that are `wanted`.
    pub fn open(&mut self, id: usize, is_wanted: impl Fn(&[Difference]) -> bool) -> Result<(), SearchError> {
        let discrete = Rc::clone(&self.all[id].discrete);
        let mut steps = self.all[id].steps.take().map_or_else(|| self.guarded_steps(&discrete), Ok)?;
        for step in steps.iter_mut().filter(|step| step.outcomes.is_none() && is_wanted(&step.tests)) {
            let outcomes = self.outcomes(&discrete, step)?;
            self.bytes += size_of::<Step>() + outcomes.len() * (size_of::<Outcome>() + 16 * self.clocks + 16);
            step.outcomes = Some(outcomes);
        }
        self.all[id].steps = Some(steps);
        Ok(())
    }

    fn guarded_steps(&self, discrete: &[i32]) -> Result<Vec<Step>, SearchError> {
        let semantics = &self.engine.semantics;
        let mut moves = Vec::new();
        semantics.moves(discrete, &mut moves)?;
        let mut steps = Vec::new();
        for edges in moves {
            if !semantics.admits(MU, discrete, &edges)? {
                continue;
            }
            let mut recorder = Recorder::new(self.clocks);
            let mut passes = true;
            for edge in &edges {
                let guard = &semantics.network[semantics.edge(*edge).guard];
                passes &= semantics.evaluator(MU).passes(guard, discrete, &mut recorder)?;
            }
            steps.extend(passes.then_some(Step { edges, tests: recorder.tests, outcomes: None }));
        }
        Ok(steps)
    }

    /// `before` is the state in which the step began.
    fn take(&self, id: EdgeId, before: &[i32], state: &mut [i32], clocks: &mut Recorder) -> Result<(), SearchError> {
        let semantics = &self.engine.semantics;
        let edge = semantics.edge(id);
        let mut run = |state: &mut [i32]| {
            semantics
                .evaluator(MU)
                .run(&semantics.network[edge.update], state, clocks)
                .map_err(|fault| blame(fault, id))
        };
        if semantics.network.follows_jani {
            let mut own = before.to_vec();
            run(&mut own)?;
            for ((cell, own), before) in state.iter_mut().zip(own).zip(before) {
                *cell = if own == *before { *cell } else { own };
            }
        } else {
            run(state)?;
        }
        state[id.process as usize] = edge.target as i32;
        Ok(())
    }

    fn outcomes(&mut self, before: &[i32], step: &mut Step) -> Result<Vec<Outcome>, SearchError> {
        let semantics = &self.engine.semantics;
        let (mut state, mut clocks) = (before.to_vec(), Recorder::new(self.clocks));
        for edge in &step.edges {
            self.take(*edge, before, &mut state, &mut clocks)?;
        }
        let mut pending = vec![(Fraction::ONE, state, clocks)];
        let mut outcomes = Vec::<Outcome>::new();
        let mut tosses = 0;
        while let Some((chance, state, mut clocks)) = pending.pop() {
            self.arithmetic.pay_for(&chance).map_err(|reason| Diagnostic::chances(reason, "the search"))?;
            if let Some(edges) = semantics.toss(&state) {
                for (edge, share) in edges.clone().zip(shares(edges.map(|edge| semantics.edge(edge).chance))) {
                    let (mut state, mut clocks) = (state.clone(), clocks.clone());
                    self.take(edge, before, &mut state, &mut clocks)?;
                    pending.push((&chance * share, state, clocks));
                }
                tosses += 1 + outcomes.len() / 64;
                if tosses + pending.len() > limits::CHOICES {
                    return Err(Diagnostic::limit("one step", limits::CHOICES, "outcomes").into());
                }
                continue;
            }
            if !semantics.network.follows_jani && !semantics.settle(MU, &state, &mut clocks)? {
                return Ok(Vec::new());
            }
            step.tests.append(&mut clocks.tests);
            let target = self.id(&state)?;
            match outcomes.iter_mut().find(|known| known.target == target && known.sources == clocks.sources) {
                Some(known) => known.chance += chance,
                None => outcomes.push(Outcome { chance, sources: clocks.sources, target }),
            }
        }
        Ok(outcomes)
    }
}
