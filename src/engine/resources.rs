//! What a search may take, and what it has taken.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::error::SearchError;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::system::interrupt;

#[derive(Clone, Default)]
pub struct Resources {
    pub max_states: Option<u64>,
    /// In bytes. With neither of the two, the usual limit applies.
    pub max_memory: Option<u64>,
    /// That limit, if it is not [`limits::SEARCH_BYTES`].
    pub usual_memory: Option<u64>,
    /// For each search.
    pub time: Option<Duration>,
    /// When that time began, if it is for all searches together.
    pub started: Option<Instant>,
    /// Threads beside the caller's.
    pub helpers: usize,
    pub meter: Option<Arc<Meter>>,
    pub tuning: Tuning,
}

/// When the fast search turns to what pays only in a long one. No answer depends on it. Tests change it, to get there
/// on small networks.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// The steps of a first search without reductions, in percent of the usual ones.
    pub trial: u64,
    /// The fewest nodes that threads share.
    pub shared_batch: usize,
    /// Whether local time is used wherever it is sound.
    pub prefers_local_time: bool,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning { trial: 100, shared_batch: 96, prefers_local_time: false }
    }
}

/// What the engine has chosen for a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Technique {
    PlainSearch,
    GSimulation,
    Slicing,
    DeadEnds,
    NarrowRanges,
    Symmetry,
    LocalTime,
    SharedPass,
    /// A reduced search met a fault, or found no run for its path.
    Unreduced,
}

impl Technique {
    pub fn name(self) -> &'static str {
        match self {
            Technique::PlainSearch => "plain search",
            Technique::GSimulation => "G-simulation",
            Technique::Slicing => "slicing",
            Technique::DeadEnds => "dead ends",
            Technique::NarrowRanges => "narrow ranges",
            Technique::Symmetry => "symmetry",
            Technique::LocalTime => "local time",
            Technique::SharedPass => "shared pass",
            Technique::Unreduced => "again without reductions",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// States that nothing covered when they were met.
    pub stored: u64,
    /// States whose successors were made.
    pub visited: u64,
    /// Successors that were made.
    pub steps: u64,
    pub bytes: u64,
}

impl std::ops::Add for Usage {
    type Output = Usage;

    #[inline]
    fn add(self, other: Usage) -> Usage {
        Usage {
            stored: self.stored + other.stored,
            visited: self.visited + other.visited,
            steps: self.steps + other.steps,
            bytes: self.bytes + other.bytes,
        }
    }
}

/// Adds up searches for someone who watches. Its `bytes` are the most that any of them held.
#[derive(Default)]
pub struct Meter(Mutex<Readings>);

#[derive(Default)]
struct Readings {
    finished: Usage,
    running: Usage,
    techniques: BTreeSet<Technique>,
}

impl Meter {
    pub fn read(&self) -> Usage {
        let Readings { finished, running, .. } = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Usage { bytes: finished.bytes.max(running.bytes), ..finished + running }
    }

    pub fn techniques(&self) -> Vec<Technique> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).techniques.iter().copied().collect()
    }

    fn note(&self, finished: Usage, running: Usage) {
        let mut own = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = own.finished.bytes.max(finished.bytes).max(running.bytes);
        (own.finished, own.running) = (Usage { bytes, ..own.finished + finished }, running);
    }
}

/// The resources of one search.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    resources: &'a Resources,
    states: u64,
    bytes: u64,
    deadline: Option<Instant>,
}

impl Resources {
    pub fn states(most: u64) -> Resources {
        Resources { max_states: Some(most), ..Resources::default() }
    }

    pub(super) fn note(&self, techniques: impl IntoIterator<Item = Technique>) {
        if let Some(meter) = &self.meter {
            meter.0.lock().unwrap_or_else(PoisonError::into_inner).techniques.extend(techniques);
        }
    }

    pub(super) fn budget(&self) -> Budget<'_> {
        // A store counts its nodes and its blocks in 32 bits.
        const MOST_STATES: u64 = 1 << 29;
        const MOST_BYTES: u64 = 120 << 30;
        let usual_bytes =
            if self.max_states.is_some() { u64::MAX } else { self.usual_memory.unwrap_or(limits::SEARCH_BYTES) };
        Budget {
            resources: self,
            states: self.max_states.unwrap_or(u64::MAX).min(MOST_STATES),
            bytes: self.max_memory.unwrap_or(usual_bytes).min(MOST_BYTES),
            deadline: self.time.and_then(|time| self.started.unwrap_or_else(Instant::now).checked_add(time)),
        }
    }
}

impl Budget<'_> {
    pub fn threads(&self) -> usize {
        self.resources.helpers + 1
    }

    pub fn with_at_most(self, states: u64) -> Self {
        Budget { states: self.states.min(states), ..self }
    }

    pub fn tuning(&self) -> Tuning {
        self.resources.tuning
    }

    #[inline]
    pub fn has_room(&self, usage: Usage) -> bool {
        usage.stored < self.states && usage.bytes < self.bytes
    }

    /// Whether there is room for one more state.
    #[inline]
    pub fn allow(&self, usage: Usage) -> Result<(), SearchError> {
        if self.has_room(usage) { Ok(()) } else { Err(self.refusal(usage)) }
    }

    #[cold]
    fn refusal(&self, usage: Usage) -> SearchError {
        let limit = if usage.stored >= self.states {
            let more = self.states.saturating_mul(4);
            Diagnostic::limit("the search", self.states, "states")
                .hint(format!("raise the budget: `--max-states {more}`"))
        } else {
            let more = (self.bytes >> 20).max(1).saturating_mul(4);
            Diagnostic::limit("the search", self.bytes, "bytes of memory")
                .note(format!("it stored {} states", usage.stored))
                .hint(format!("raise the budget: `--memory {more}M`"))
        };
        SearchError { is_out_of_room: true, ..limit.into() }
    }

    pub fn has_time(&self) -> bool {
        !interrupt::requested() && self.deadline.is_none_or(|deadline| Instant::now() <= deadline)
    }

    /// To be called now and then. It fails once the time is up.
    pub fn report(&self, usage: Usage) -> Result<(), SearchError> {
        if let Some(meter) = &self.resources.meter {
            meter.note(Usage::default(), usage);
        }
        if !self.has_time() {
            let seconds = self.resources.time.unwrap_or_default().as_secs_f64();
            return Err(Diagnostic::limit("the search", seconds, "seconds").into());
        }
        Ok(())
    }

    pub fn finish(&self, usage: Usage) {
        if let Some(meter) = &self.resources.meter {
            meter.note(usage, Usage::default());
        }
    }
}
