//! The questions that a run of a checker can take.

use serde::{Deserialize, Serialize};

use super::chance::End;
use super::pair::Relation;
use super::rules::Topic;
use crate::language::model::Property;

/// A question about costs or parameters goes by the property of the runs that it is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Ask {
    #[default]
    Buchi,
    Reach,
    Bisimulation,
    Simulation,
    Refinement,
    Consistency,
    Pmin,
    Pmax,
    Possibly,
    Invariantly,
    Deadlock,
    Eventually,
    PotentiallyAlways,
    LeadsTo,
    Sup,
    Inf,
}

impl From<Property> for Ask {
    fn from(property: Property) -> Ask {
        match property {
            Property::Buchi => Ask::Buchi,
            Property::Reach => Ask::Reach,
        }
    }
}

impl Ask {
    pub const ALL: [Ask; 16] = [
        Ask::Buchi,
        Ask::Reach,
        Ask::Bisimulation,
        Ask::Simulation,
        Ask::Refinement,
        Ask::Consistency,
        Ask::Pmin,
        Ask::Pmax,
        Ask::Possibly,
        Ask::Invariantly,
        Ask::Deadlock,
        Ask::Eventually,
        Ask::PotentiallyAlways,
        Ask::LeadsTo,
        Ask::Sup,
        Ask::Inf,
    ];

    /// `None` unless it asks whether some run accepts.
    pub fn property(self) -> Option<Property> {
        match self {
            Ask::Buchi => Some(Property::Buchi),
            Ask::Reach => Some(Property::Reach),
            _ => None,
        }
    }

    pub fn relation(self) -> Option<Relation> {
        match self {
            Ask::Bisimulation => Some(Relation::Bisimulation),
            Ask::Simulation => Some(Relation::Simulation),
            Ask::Refinement => Some(Relation::Refinement),
            _ => None,
        }
    }

    pub fn is_game(self) -> bool {
        self.relation().is_some() || self == Ask::Consistency
    }

    /// `None` unless it asks for a chance.
    pub fn end(self) -> Option<End> {
        match self {
            Ask::Pmin => Some(End::Min),
            Ask::Pmax => Some(End::Max),
            _ => None,
        }
    }

    /// Whether it is one of Uppaal's queries.
    pub fn is_query(self) -> bool {
        self.topic() == Topic::Query
    }

    /// Whether its answer is the greatest or the least value of something.
    pub fn is_extreme(self) -> bool {
        matches!(self, Ask::Sup | Ask::Inf)
    }

    pub fn has_inputs(self) -> bool {
        matches!(self, Ask::Refinement | Ask::Consistency)
    }

    pub fn topic(self) -> Topic {
        match self {
            Ask::Buchi => Topic::Buchi,
            Ask::Reach => Topic::Reach,
            Ask::Bisimulation => Topic::Bisimulation,
            Ask::Simulation => Topic::Simulation,
            Ask::Refinement => Topic::Refinement,
            Ask::Consistency => Topic::Consistency,
            Ask::Pmin | Ask::Pmax => Topic::Chance,
            Ask::Possibly
            | Ask::Invariantly
            | Ask::Deadlock
            | Ask::Eventually
            | Ask::PotentiallyAlways
            | Ask::LeadsTo
            | Ask::Sup
            | Ask::Inf => Topic::Query,
        }
    }

    /// As adapters and `--ask` spell it.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }
}
