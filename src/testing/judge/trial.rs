//! How a model is put to a checker.

use serde::{Deserialize, Serialize};

use crate::base::number::Rational;
use crate::question::{Ask, Deadline, NamedQuestion};
use crate::rewrite::disguise::Disguises;
use crate::testing::built::Blueprint;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Trial {
    /// A model of tiles has labels of its own, so only the property counts for it.
    pub question: NamedQuestion,
    /// The value of each parameter. Empty if there is none, or they stay symbolic.
    pub point: Vec<Rational>,
    pub disguises: Disguises,
    /// For a network that was built to have its answer.
    pub blueprint: Option<Blueprint>,
}

impl Trial {
    /// With no values and no disguises.
    pub fn plain(question: NamedQuestion) -> Trial {
        Trial { question, point: Vec::new(), disguises: Disguises::default(), blueprint: None }
    }
}

/// The two keys of `failure.json` that hold a trial.
#[derive(Serialize, Deserialize)]
struct Stored {
    trial: StoredTrial,
    labels: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredTrial {
    property: Ask,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    inputs: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    deadline: Option<Deadline>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    query: Option<String>,
    /// The value of a single parameter.
    mu: Option<Rational>,
    /// The values of several parameters.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    at: Vec<Rational>,
    disguises: Disguises,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    apart: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    built: Option<Blueprint>,
}

impl From<Stored> for Trial {
    fn from(Stored { trial, labels }: Stored) -> Trial {
        let StoredTrial { property, inputs, deadline, query, mu, at, disguises, apart, built } = trial;
        let point = if at.is_empty() { Vec::from_iter(mu) } else { at };
        Trial {
            question: NamedQuestion { ask: property, labels, is_apart: apart, inputs, deadline, query },
            point,
            disguises,
            blueprint: built,
        }
    }
}

impl From<Trial> for Stored {
    fn from(Trial { question, point, disguises, blueprint }: Trial) -> Stored {
        let NamedQuestion { ask, labels, is_apart, inputs, deadline, query } = question;
        let (mu, at) = if let [mu] = point[..] { (Some(mu), Vec::new()) } else { (None, point) };
        Stored {
            trial: StoredTrial {
                property: ask,
                inputs,
                deadline,
                query,
                mu,
                at,
                disguises,
                apart: is_apart,
                built: blueprint,
            },
            labels,
        }
    }
}
