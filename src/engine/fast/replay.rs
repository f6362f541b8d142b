//! The run behind a path of the store, which keeps only the number of each choice.

use super::bound::Bound;
use super::choices::Choices;
use super::program::Program;
use super::step::Stepper;
use super::symbolic::Sorter;
use crate::engine::error::{SearchError, no_run};
use crate::engine::reduction::{Arrangement, Symmetry};
use crate::engine::run::Run;

/// Follows a path of sorted states through the states that they stand for.
struct Unsorted<'a, B> {
    symmetry: &'a Symmetry,
    stepper: Stepper<'a, B>,
    choices: Choices,
    sorter: Sorter<B>,
    /// What makes the sorted state of the real one.
    arrangement: Arrangement,
}

impl<B: Bound> Unsorted<'_, B> {
    fn note(&mut self, sorted: &Stepper<B>) {
        if let Some(sorter) = &sorted.sorter {
            self.arrangement.follow_with(&sorter.arrangement);
        }
    }

    /// Whether its target is what the sorted one stands for. That spoils the target.
    fn matches(&mut self, sorted: &Stepper<B>) -> Result<bool, SearchError> {
        let Stepper { program, target, .. } = &mut self.stepper;
        self.sorter.arrangement.clone_from(&self.arrangement);
        Ok(self.sorter.arrange(program, self.symmetry, target)?
            && target.memory[..program.width] == sorted.target.memory[..program.width]
            && target.zone.blocks() == sorted.target.zone.blocks())
    }

    fn start(&mut self, sorted: &Stepper<B>) -> Result<Vec<i32>, SearchError> {
        self.note(sorted);
        for state in sorted.program.semantics.initial_states()? {
            if self.stepper.start(&state)? && self.matches(sorted)? {
                return self.stepper.start(&state).map(|_| state);
            }
        }
        Err(no_run())
    }

    /// The real choice for the step that the sorted stepper just took.
    fn follow(&mut self, sorted: &Stepper<B>) -> Result<u32, SearchError> {
        self.note(sorted);
        self.stepper.advance()?;
        self.choices.make(&mut self.stepper)?;
        for choice in 0..self.choices.count() {
            if self.choices.fire(choice, &mut self.stepper)? && self.matches(sorted)? {
                return self.choices.fire(choice, &mut self.stepper).map(|_| choice);
            }
        }
        Err(no_run())
    }
}

/// `path` starts with the choice of the initial state.
pub fn run_along<'a, B: Bound>(program: &'a Program<'a>, path: &[u32]) -> Result<Run, SearchError> {
    let mut stepper = Stepper::<B>::new(program);
    let mut choices = Choices::default();
    let mut real = program.reductions.symmetry.map(|symmetry| {
        let mut stepper = Stepper::new(program);
        let sorter = stepper.sorter.take().unwrap_or_else(|| Sorter::new(program, symmetry));
        Unsorted { symmetry, stepper, choices: Choices::default(), sorter, arrangement: Arrangement::new(symmetry) }
    });
    let mut start = program.semantics.initial_states()?.nth(path[0] as usize).ok_or_else(no_run)?;
    stepper.start(&start)?;
    if let Some(real) = &mut real {
        start = real.start(&stepper)?;
    }
    let mut steps = Vec::new();
    for choice in path[1..].iter().copied() {
        stepper.advance()?;
        choices.make(&mut stepper)?;
        choices.fire(choice, &mut stepper)?;
        steps.push(match &mut real {
            Some(real) => real.follow(&stepper).map(|choice| real.choices.get(choice).0.clone())?,
            None => choices.get(choice).0.clone(),
        });
    }
    if let Some(timelines) = program.reductions.timelines {
        steps = timelines.in_order_of_time(program.semantics, program.evaluator.mu, &start, steps)?;
    }
    Ok(Run::new(program.semantics.network, &start, steps, None))
}
