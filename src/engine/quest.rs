//! What a search for states looks for, and what it finds.

use super::error::SearchError;
use super::run::Run;
use super::zone::Dbm;
use crate::network::{Formula, Network, Term, Test};
use crate::question::Goal;

/// Is shown a goal by its place, and a state in which that may hold. It says whether the goal is met.
pub type Visitor<'a> = dyn FnMut(usize, &[i32], Option<Dbm>) -> Result<bool, SearchError> + 'a;

/// What the visitor is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    States,
    /// Together the zones simulate all states, and hold only such as are simulated by one.
    Zones,
    /// Discrete states, but for those in which all values of the clocks are sure to have a step ahead.
    StuckStates,
    /// The same of zones.
    StuckZones,
}

impl Focus {
    pub fn has_zones(self) -> bool {
        matches!(self, Focus::Zones | Focus::StuckZones)
    }
}

/// What the visitor depends on, beyond the quest's formulas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reliance {
    Nothing,
    /// What each process can do next.
    Steps,
    /// All of each state, so the search may leave nothing out.
    Everything,
}

/// Unless it relies on everything, the network must read all that its formulas do.
#[derive(Clone)]
pub struct Quest {
    /// The search ends at the first. It notes the others on its way.
    pub goals: Vec<Formula>,
    /// What else the visitor reads.
    pub watched: Vec<Formula>,
    pub focus: Focus,
    pub reliance: Reliance,
}

pub struct Findings {
    /// For each goal, or for the first few.
    pub runs: Vec<Option<Run>>,
    /// Whether a goal without a run has none.
    pub is_complete: bool,
}

impl Findings {
    pub fn first(self) -> Option<Run> {
        self.runs.into_iter().next().flatten()
    }
}

impl Quest {
    pub fn new(goal: Formula, focus: Focus) -> Quest {
        let reliance = if goal.has_deadlock() { Reliance::Steps } else { Reliance::Nothing };
        Quest { goals: vec![goal], watched: Vec::new(), focus, reliance }
    }

    pub fn everything(focus: Focus) -> Quest {
        Quest { reliance: Reliance::Everything, ..Quest::new(Formula::of(Term::Constant(1)), focus) }
    }

    /// For a state that carries the labels.
    pub fn labels(network: &Network, goal: &Goal) -> Quest {
        let carried = |label: &u32| {
            let carriers = (0..).zip(&network.processes).flat_map(|(process, own)| {
                let carrying = (0..).zip(&own.locations).filter(|(_, location)| location.carries(*label));
                carrying.map(move |(location, _)| Term::At { process, location })
            });
            Term::any(carriers.collect())
        };
        let term = if goal.labels.is_empty() {
            Term::Constant(0)
        } else {
            Term::all(goal.labels.iter().map(carried).collect())
        };
        Quest::new(Formula::of(term), Focus::States)
    }

    /// Those of all its formulas.
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.goals.iter().chain(&self.watched).flat_map(Formula::tests)
    }
}

/// What a discrete state must pass for the formula to hold at any values of the clocks.
pub fn discrete_part(formula: &Formula) -> Term {
    match formula {
        Formula::Test(Test::Int(term)) => term.clone(),
        Formula::Test(_) | Formula::Deadlock(_) => Term::Constant(1),
        Formula::All(parts) => Term::all(parts.iter().map(discrete_part).collect()),
        Formula::Any(parts) => Term::any(parts.iter().map(discrete_part).collect()),
    }
}
