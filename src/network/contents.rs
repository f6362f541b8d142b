//! Whether a network has a construct that some search, rewrite or format must treat specially.

use super::automata::{Location, Network, Urgency};
use super::term::{Statement, Term, Test};

impl Network {
    /// Those of all processes.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        self.processes.iter().flat_map(|process| &process.locations)
    }

    pub fn has_committed_locations(&self) -> bool {
        self.locations().any(|location| location.urgency == Urgency::Committed)
    }

    pub fn has_diagonals(&self) -> bool {
        self.tests().any(|test| matches!(test, Test::Diagonal { .. }))
    }

    pub fn has_clock_arrays(&self) -> bool {
        self.clocks.iter().any(|name| name.contains('['))
    }

    pub fn has_clock_copies(&self) -> bool {
        self.has_statement(|statement| matches!(statement, Statement::SetClock { from: Some(_), .. }))
    }

    pub fn has_variable_bounds(&self) -> bool {
        self.conditions.iter().flatten().any(|test| matches!(test, Test::Clock { bound, .. } if bound.has_variable()))
    }

    pub fn has_term(&self, is_wanted: impl Fn(&Term) -> bool) -> bool {
        self.terms().any(|term| term.contains(&is_wanted))
    }
}
