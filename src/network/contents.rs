//! Whether a network has a construct that some search, rewrite or format must treat specially.

use rustc_hash::FxHashSet;

use super::automata::{Location, Network, SyncPart, Urgency};
use super::term::{Statement, Term, Test};

impl Network {
    /// Those of all processes.
    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        self.processes.iter().flat_map(|process| &process.locations)
    }

    /// What an observer sees of a step with these events: their names, in order and each once.
    pub fn shown(&self, events: impl IntoIterator<Item = u32>) -> Vec<&str> {
        let mut names = Vec::from_iter(events.into_iter().map(|event| self.events[event as usize].as_str()));
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn has_committed_locations(&self) -> bool {
        self.locations().any(|location| location.urgency == Urgency::Committed)
    }

    pub fn has_branches(&self) -> bool {
        self.locations().any(Location::is_branch)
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

    /// Whether a `sync` has only weak parts, and each of their processes has a location without an edge for it.
    /// tChecker then takes a step in which nothing moves, against its manual.
    pub fn may_idle(&self, sync: &[SyncPart]) -> bool {
        let may_stay_out = |part: &SyncPart| {
            let process = &self.processes[part.process];
            let offering = process.edges.iter().filter(|edge| edge.event == part.event).map(|edge| edge.source);
            part.weak && FxHashSet::from_iter(offering).len() < process.locations.len()
        };
        sync.iter().all(may_stay_out)
    }

    /// Whether a clock decides if some process hears a broadcast.
    pub fn has_timed_receivers(&self) -> bool {
        self.syncs.iter().flatten().filter(|part| part.weak).any(|part| {
            let edges = self.processes[part.process].edges.iter().filter(|edge| edge.event == part.event);
            edges.flat_map(|edge| &self[edge.guard]).any(|test| !test.clocks().is_empty())
        })
    }

    pub fn has_term(&self, is_wanted: impl Fn(&Term) -> bool) -> bool {
        self.terms().any(|term| term.contains(&is_wanted))
    }
}
