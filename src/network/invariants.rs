//! What every network must keep to. A reader or a rewrite that breaks it is caught here, and not by a wrong answer.

use super::{Clock, Network, Statement, Term, Variable};
use crate::base::ASSERTS;

impl Network {
    /// Checks, in debug builds, that each number in the network names something.
    #[track_caller]
    pub fn assert_well_formed(&self) {
        if !ASSERTS {
            return;
        }
        assert!(self.conditions[0].is_empty() && self.updates[0].is_empty(), "the first entries are not empty");
        for int in &self.ints {
            let starts_in_range = int.initial_values().all(|value| (int.min..=int.max).contains(&value));
            assert!(int.size > 0 && starts_in_range, "{int:?} has no value to start with");
        }
        for part in self.syncs.iter().flatten() {
            assert!(part.process < self.processes.len() && (part.event as usize) < self.events.len(), "{part:?}");
        }
        for location in self.locations() {
            assert!(location.labels.iter().all(|label| (*label as usize) < self.labels.len()), "{location:?}");
        }
        for process in &self.processes {
            for edge in &process.edges {
                let has_ends = (edge.source.max(edge.target) as usize) < process.locations.len();
                assert!(has_ends && (edge.event as usize) < self.events.len(), "{edge:?} in {}", process.name);
            }
        }
        for test in self.tests() {
            assert!(test.clocks().iter().all(|clock| self.has_clock(clock)), "{test:?}");
        }
        let is_stray = |statement: &Statement| match statement {
            Statement::SetInt { variable, .. } => !self.has_variable(variable),
            _ => !statement.clocks().iter().all(|clock| self.has_clock(clock)),
        };
        assert!(!self.has_statement(is_stray), "an update sets what is not declared");
        let is_stray = |term: &Term| matches!(term, Term::Variable(variable) if !self.has_variable(variable));
        assert!(!self.has_term(is_stray), "a term reads what is not declared");
    }

    fn has_clock(&self, clock: &Clock) -> bool {
        clock.candidates().end <= self.clocks.len()
    }

    fn has_variable(&self, variable: &Variable) -> bool {
        variable.id < if variable.is_local { self.locals.len() } else { self.ints.len() }
    }
}
