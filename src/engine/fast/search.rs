//! Chooses the width of the integers, and the searches that decide a property.

use std::sync::OnceLock;

use super::bound::Bound;
use super::buchi::Cycles;
use super::dead_integers::DeadIntegers;
use super::program::Program;
use super::reach::{Progress, Reach, Wanted};
use crate::base::number::Rational;
use crate::engine::bounds::Bounds;
use crate::engine::distances::Distances;
use crate::engine::error::SearchError;
use crate::engine::resources::{Budget, Usage};
use crate::engine::run::Run;
use crate::engine::semantics::Semantics;
use crate::language::model::Property;
use crate::network::{Network, Statement, Term, Test};
use crate::question::{Acceptance, Goal};

/// The steps of the first turn of the search for a cycle.
const FIRST_TURN: u64 = 4_000;

/// What the fast search knows of a network, for all values of `mu`.
pub struct Fast {
    /// The largest number that a clock is compared with or set to.
    constant: i64,
    dead_integers: OnceLock<Option<DeadIntegers>>,
}

/// One search, for one value of `mu`.
pub struct Search<'a> {
    fast: &'a Fast,
    program: Program<'a>,
    budget: Budget<'a>,
}

/// Calls a method with the narrowest integers that are safe.
macro_rules! narrowest {
    ($search:ident . $method:ident ($($argument:expr),*)) => {
        match $search.program.semantics.network.clocks.len() {
            clocks if i16::suits(clocks, $search.program.constant) => $search.$method::<i16>($($argument),*),
            clocks if i32::suits(clocks, $search.program.constant) => $search.$method::<i32>($($argument),*),
            _ => $search.$method::<i64>($($argument),*),
        }
    };
}

impl Fast {
    /// `None` if the network copies a clock, or tests a difference.
    pub fn of(network: &Network) -> Option<Fast> {
        let mut constant = 0;
        let mut is_taken = true;
        let mut note = |term: &Term| constant = network.range(term).max.max(constant);
        for test in network.conditions.iter().flatten() {
            match test {
                Test::Clock { bound, .. } => note(bound),
                Test::Diagonal { .. } => return None,
                Test::Int(_) => {}
            }
        }
        for statement in network.updates.iter().flatten() {
            statement.walk(&mut |statement| {
                if let Statement::SetClock { from, value, .. } = statement {
                    is_taken &= from.is_none();
                    note(value);
                }
            });
        }
        is_taken.then(|| Fast { constant, dead_integers: OnceLock::new() })
    }

    /// `None` if even 64 bits are not safe.
    pub fn search<'a>(
        &'a self,
        semantics: &'a Semantics,
        bounds: &Bounds,
        mu: Rational,
        budget: Budget<'a>,
    ) -> Option<Search<'a>> {
        let constant = self.constant.saturating_mul(mu.denominator()).max(mu.numerator());
        i64::suits(semantics.network.clocks.len(), constant).then(|| Search {
            fast: self,
            program: Program::new(semantics, bounds, mu, constant),
            budget,
        })
    }
}

impl Search<'_> {
    pub fn check(mut self, acceptance: &Acceptance) -> Result<Option<Run>, SearchError> {
        let semantics = self.program.semantics;
        self.program.dead_integers =
            self.fast.dead_integers.get_or_init(|| DeadIntegers::of(semantics.network)).as_ref();
        let wanted = &mut Wanted::Discrete(&mut |state| Ok(semantics.is_goal(&acceptance.goal, state)));
        match acceptance.property {
            Property::Reach => self.explore(wanted),
            Property::Buchi => narrowest!(self.cycle(&acceptance.goal, wanted)),
        }
    }

    pub fn explore(&self, goal: &mut Wanted) -> Result<Option<Run>, SearchError> {
        narrowest!(self.reach(goal, None))
    }

    pub fn reachable_states(&self) -> Result<Vec<Vec<i32>>, SearchError> {
        let mut states = Vec::new();
        narrowest!(self.reach(&mut Wanted::Discrete(&mut |_| Ok(false)), Some(&mut states))).map(|_| states)
    }

    fn reach<B: Bound>(
        &self,
        goal: &mut Wanted,
        states: Option<&mut Vec<Vec<i32>>>,
    ) -> Result<Option<Run>, SearchError> {
        let mut reach = Reach::<B>::new(&self.program, &self.budget);
        let progress = reach.advance(goal, u64::MAX, Usage::default());
        self.budget.finish(reach.usage);
        if let Some(states) = states {
            *states = reach.discrete_states();
        }
        Ok(if let Progress::Found(run) = progress? { Some(run) } else { None })
    }

    /// A search in depth finds most cycles at once. Reachability may use subsumption freely, so it is the quickest way
    /// to most empty answers. They take turns until one ends.
    fn cycle<B: Bound>(&self, goal: &Goal, wanted: &mut Wanted) -> Result<Option<Run>, SearchError> {
        let distances = Distances::of(self.program.semantics.network, goal);
        let mut cycles = Cycles::<B>::new(&self.program, goal, &distances, &self.budget)?;
        let mut reach = (!goal.is_apart).then(|| Reach::<B>::new(&self.program, &self.budget));
        let mut steps = FIRST_TURN;
        let ending = loop {
            match cycles.advance(steps, reach.as_ref().map(|search| search.usage).unwrap_or_default()) {
                Ok(Progress::Paused) => steps = steps.saturating_add(steps / 2),
                Ok(Progress::Found(run)) => break Ok(Some(run)),
                Ok(Progress::Exhausted) => break Ok(None),
                Err(fault) => break Err(fault),
            }
            match reach.as_mut().map(|search| search.advance(wanted, steps.saturating_mul(4), cycles.usage)) {
                None | Some(Ok(Progress::Paused)) => {}
                Some(Ok(Progress::Exhausted)) => break Ok(None),
                Some(Err(fault)) if !fault.is_out_of_room => break Err(fault),
                Some(_) => self.budget.finish(reach.take().map(|search| search.usage).unwrap_or_default()),
            }
        };
        self.budget.finish(cycles.usage);
        drop(cycles);
        let Some(mut reach) = reach else { return ending };
        let is_empty = ending.as_ref().is_err_and(|fault| fault.is_out_of_room)
            && matches!(reach.advance(wanted, u64::MAX, Usage::default()), Ok(Progress::Exhausted));
        self.budget.finish(reach.usage);
        if is_empty { Ok(None) } else { ending }
    }
}
