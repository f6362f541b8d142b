//! A flattening as one automaton: its discrete states, found with the clocks ignored.
//!
//! It takes the engine's steps, so it shares no code with the unfolding of a tile.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Cmp, Rational};
use crate::engine::{SearchError, Semantics};
use crate::language::model::{Atom, Bound, ClockSet};
use crate::network::{Clock, Clocks, ConditionId, Network, Term, Test, Urgency};
use crate::oracle::weight::{Automaton, Edge, Location};
use crate::oracle::zone::Delay;
use crate::question::Goal;

/// Clocks that pass every test, and note which of them are reset.
#[derive(Default)]
struct Resets(ClockSet);

impl Clocks for Resets {
    fn meet(&mut self, _: usize, _: Option<usize>, _: Cmp, _: i64) -> bool {
        true
    }

    fn assign(&mut self, clock: usize, _: Option<usize>, _: i64) -> Option<()> {
        self.0 = self.0.union(ClockSet::only(clock));
        Some(())
    }
}

struct Step {
    source: usize,
    target: usize,
    guard: Vec<Atom>,
    resets: ClockSet,
    cost: u64,
}

pub struct Untimed<'a> {
    semantics: Semantics<'a>,
    /// Each with its invariant.
    states: Vec<(Vec<i32>, Vec<Atom>)>,
    ids: FxHashMap<Vec<i32>, usize>,
    steps: Vec<Step>,
    pub initial: Vec<usize>,
}

/// No term that is evaluated here has `mu` in it.
const MU: Rational = Rational::ZERO;

impl<'a> Untimed<'a> {
    pub fn of(network: &'a Network) -> Result<Untimed<'a>, SearchError> {
        if network.clocks.len() > limits::CLOCKS {
            return Err(Diagnostic::limit("the flattening", limits::CLOCKS, "clocks").into());
        }
        let mut untimed = Untimed {
            semantics: Semantics::new(network),
            states: Vec::new(),
            ids: FxHashMap::default(),
            steps: Vec::new(),
            initial: Vec::new(),
        };
        let initial: Vec<Vec<i32>> = untimed.semantics.initial_states()?.collect();
        for state in initial {
            if untimed.semantics.settle(MU, &state, &mut Resets::default())? {
                let id = untimed.id(state)?;
                untimed.initial.push(id);
            }
        }
        let allowed = limits::UNFOLDING + 2 * network.size();
        let mut source = 0;
        let mut moves = Vec::new();
        while let Some(state) = untimed.states.get(source).map(|(state, _)| state.clone()) {
            untimed.semantics.moves(&state, &mut moves)?;
            for step in &moves {
                let mut after = state.clone();
                let mut resets = Resets::default();
                if untimed.semantics.admits(MU, &state, step)?
                    && untimed.semantics.fire(MU, &mut after, &mut resets, step)?
                {
                    let guard = untimed.atoms(step.iter().map(|edge| network[*edge].guard), &state)?;
                    let target = untimed.id(after)?;
                    let cost = step.iter().map(|edge| network[*edge].cost).sum();
                    untimed.steps.push(Step { source, target, guard, resets: resets.0, cost });
                }
            }
            if untimed.states.len() * (1 + state.len() / 64) + untimed.steps.len() > allowed {
                let limit = Diagnostic::limit("the exact method", limits::UNFOLDING, "discrete states and steps");
                return Err(limit.hint("try `--method empcheck`, or one value with `--mu` or `--at`").into());
            }
            source += 1;
        }
        Ok(untimed)
    }

    fn atoms(&self, conditions: impl Iterator<Item = ConditionId>, state: &[i32]) -> Result<Vec<Atom>, SearchError> {
        let mut atoms = Vec::new();
        for test in conditions.flat_map(|condition| &self.semantics.network[condition]) {
            let Test::Clock { clock: Clock { id: clock, .. }, op, ref bound } = *test else { continue };
            match (bound, self.semantics.evaluator(MU).term(bound, state)?) {
                (Term::Mu(_), _) => atoms.push(Atom { clock, op, bound: Bound::Mu }),
                (_, value @ 0..) => atoms.push(Atom { clock, op, bound: Bound::Constant(value as u64) }),
                _ if op.bounds_above() => atoms.push(Atom { clock, op: Cmp::Lt, bound: Bound::Constant(0) }),
                _ => {}
            }
        }
        Ok(atoms)
    }

    fn id(&mut self, state: Vec<i32>) -> Result<usize, SearchError> {
        if let Some(id) = self.ids.get(&state) {
            return Ok(*id);
        }
        let invariant = self.atoms(self.semantics.locations(&state).map(|location| location.invariant), &state)?;
        self.ids.insert(state.clone(), self.states.len());
        self.states.push((state, invariant));
        Ok(self.states.len() - 1)
    }

    pub fn automaton(&self, goal: &Goal) -> Automaton<'_> {
        let network = self.semantics.network;
        let locations = self.states.iter().map(|(state, invariant)| {
            let all = || self.semantics.locations(state);
            let urgency = all().map(|location| location.urgency).max().unwrap_or(Urgency::Normal);
            let meaning =
                all().find(|location| location.origin.is_some()).and_then(|location| network.meaning_at(location));
            Location {
                invariant,
                rate: all().map(|location| location.rate).sum(),
                accepting: self.semantics.is_goal(goal, state),
                delay: Delay::at(urgency, all().any(|location| location.has_weak_time)),
                meaning: meaning.map(|place| &network.meanings[place as usize]),
            }
        });
        let edges = self.steps.iter().map(|Step { source, target, guard, resets, cost }| Edge {
            source: *source,
            target: *target,
            guard,
            resets: *resets,
            cost: *cost,
        });
        let automaton = Automaton::new(network.clocks.len(), locations.collect(), edges.collect(), &self.initial);
        Automaton { parameters: network.parameters.len(), ..automaton }
    }
}
