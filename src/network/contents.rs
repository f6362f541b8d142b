//! Whether a network has a construct that some search, rewrite or format must treat specially.

use rustc_hash::FxHashSet;

use super::automata::{Edge, Location, Network, Process, SyncPart, Urgency};
use super::priorities::Priority;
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

    pub fn has_priorities(&self) -> bool {
        self.priorities.are_given()
    }

    /// That of a step, whose edges come with their processes.
    pub fn priority<'a>(&self, edges: impl Iterator<Item = (usize, &'a Edge)>) -> Priority {
        self.priorities.of_step(edges.filter(|(_, edge)| !edge.is_idle).map(|(process, edge)| (process, edge.event)))
    }

    /// What it has that only Uppaal's queries can be asked about.
    pub fn beyond_other_formats(&self) -> Option<&'static str> {
        let idles_while_committed = |process: &Process| {
            let is_committed = |edge: &Edge| process.locations[edge.source as usize].urgency == Urgency::Committed;
            process.edges.iter().any(|edge| edge.is_idle && is_committed(edge))
        };
        if self.has_priorities() {
            Some("priorities")
        } else {
            let receiver = "a clock in the guard of a broadcast's receiver, in a committed location,";
            self.processes.iter().any(idles_while_committed).then_some(receiver)
        }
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
