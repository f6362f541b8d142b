//! What a family of built networks states about itself.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::sketch::Sketch;
use crate::language::model::Property;

pub struct Family {
    pub name: &'static str,
    /// What its size counts.
    pub unit: &'static str,
    pub sizes: RangeInclusive<u64>,
    pub purpose: Purpose,
    /// `None` suits both.
    pub property: Option<Property>,
    /// Its argument is its comment.
    pub(super) draw: fn(&mut Sketch),
}

#[derive(Clone, Copy)]
pub enum Purpose {
    /// A checker's time is taken to grow with this power of the size.
    Size {
        degree: i32,
    },
    Economy {
        promises: &'static [Promise],
        most_states: fn(u64) -> u64,
    },
    /// The near miss has the flaw, and its twin gets to the goal.
    Flaw(Flaw),
}

/// What a run of a checker guarantees beyond its answer. `docs/adapters.md` says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Promise {
    Sharing,
    Inclusion,
    LuBounds,
    LocalBounds,
    LocalTime,
    EarlyStop,
    AllEdges,
}

/// What makes a model faulty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flaw {
    Range,
    Index,
    Division,
    NegativeClock,
    Typing,
    Declaration,
    Synchronisation,
}

impl Flaw {
    /// Whether it is a run that meets it. The others break a rule of tChecker's format, and exist only there.
    pub fn is_met_by_a_run(self) -> bool {
        matches!(self, Flaw::Range | Flaw::Index | Flaw::Division | Flaw::NegativeClock)
    }
}

impl Promise {
    /// As adapters spell it.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }
}

impl Family {
    pub(super) const fn sized(
        name: &'static str,
        unit: &'static str,
        most: u64,
        degree: i32,
        draw: fn(&mut Sketch),
    ) -> Family {
        Family { name, unit, sizes: 2..=most, purpose: Purpose::Size { degree }, property: None, draw }
    }
}
