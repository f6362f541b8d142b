//! Networks whose answer follows from how they are built, at any size: big ones, ones that a thrifty search finishes in
//! few states, and ones with one flaw. Each comes as a pair that differs by one, and the engine is the second opinion.

mod economy;
mod family;
mod flaws;
mod searches;
mod sketch;
mod widths;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::number::Random;
use crate::language::model::Property;
use crate::question::NamedQuestion;
pub use family::{Family, Flaw, Promise, Purpose};
use sketch::Sketch;

/// The name that stands for a generated model of so many tiles, which is big too and is drawn like any other.
pub const TILES: &str = "tiles";

pub fn families() -> impl Iterator<Item = &'static Family> {
    [&searches::FAMILIES[..], &widths::FAMILIES, &economy::FAMILIES, &flaws::FAMILIES].into_iter().flatten()
}

/// All that it takes to build a network again. It is written `FAMILY:SIZE:SEED`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Blueprint {
    pub family: String,
    pub size: u64,
    /// An odd one gives the near miss of the even one before it.
    pub seed: u64,
}

pub struct Built {
    /// As a `.tck` file.
    pub text: String,
    pub question: NamedQuestion,
    pub demand: Demand,
}

/// What a checker must do with a built network.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Answer {
        accepts: bool,
    },
    /// If it makes these promises, it visits no more states than that.
    Economy {
        accepts: bool,
        promises: &'static [Promise],
        most_states: u64,
    },
    Error,
}

impl Blueprint {
    pub fn family(&self) -> Option<&'static Family> {
        families().find(|family| family.name == self.family)
    }

    /// `None` if there is no such family.
    pub fn build(&self, property: Property) -> Option<Built> {
        let family = self.family()?;
        let size = self.size.clamp(*family.sizes.start(), *family.sizes.end());
        let mut sketch = Sketch::new(family.name, size, self.seed % 2, property, Random::new(self.seed / 2));
        (family.draw)(&mut sketch);
        let accepts = sketch.miss == 0;
        let demand = match family.purpose {
            Purpose::Flaw(_) if !accepts => Demand::Error,
            Purpose::Economy { promises, most_states } => {
                Demand::Economy { accepts, promises, most_states: most_states(size) }
            }
            Purpose::Size { .. } | Purpose::Flaw(_) => Demand::Answer { accepts },
        };
        Some(Built { question: NamedQuestion::new(property, &sketch.labels), text: sketch.text, demand })
    }
}

impl fmt::Display for Blueprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.family, self.size, self.seed)
    }
}

impl From<Blueprint> for String {
    fn from(blueprint: Blueprint) -> String {
        blueprint.to_string()
    }
}

impl TryFrom<String> for Blueprint {
    type Error = String;

    fn try_from(text: String) -> Result<Blueprint, String> {
        match text.parse()? {
            Order { family, size: Some(size), seed: Some(seed) } => Ok(Blueprint { family, size, seed }),
            _ => Err(format!("`{text}` is not FAMILY:SIZE:SEED")),
        }
    }
}

/// A blueprint as a user asks for it, who may leave the size and the seed to the campaign.
#[derive(Clone, Debug, Serialize)]
pub struct Order {
    pub family: String,
    pub size: Option<u64>,
    pub seed: Option<u64>,
}

impl FromStr for Order {
    type Err = String;

    fn from_str(text: &str) -> Result<Order, String> {
        let mut parts = text.splitn(3, ':');
        let family = parts.next().unwrap_or_default().to_owned();
        let names = Vec::from_iter(families().map(|family| family.name).chain([TILES]));
        if !names.contains(&family.as_str()) {
            return Err(format!("`{family}` is none of the families {}", names.join(", ")));
        }
        let mut number = || parts.next().map(|part| part.parse().map_err(|_| format!("`{part}` is no whole number")));
        Ok(Order { family, size: number().transpose()?, seed: number().transpose()? })
    }
}

#[cfg(test)]
mod tests;
