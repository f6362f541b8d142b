//! A checker's witness, whichever format it came in: a graph of states and steps.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::base::number::{Cmp, Rational};
use crate::network::Network;
use crate::question::Side;

/// What the zones in a witness claim to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Zones {
    #[default]
    Ignore,
    /// They contain the values with which the path arrives.
    Outer,
    /// They are those values.
    Exact,
    /// They are those values in local time. Their clocks are moments: each clock's last reset, then
    /// each process's present.
    Local,
}

/// `clock - other op bound`, or `clock op bound`.
#[derive(Clone, Copy)]
pub struct Difference {
    pub clock: usize,
    pub other: Option<usize>,
    pub op: Cmp,
    pub bound: i64,
}

#[derive(Default)]
pub struct Node<'a> {
    pub id: &'a str,
    pub initial: bool,
    pub accepting: bool,
    /// Each process's location, then each integer.
    pub state: Vec<i32>,
    pub labels: Option<Vec<&'a str>>,
    pub zone: Option<Vec<Difference>>,
    pub clocks: Option<Vec<Rational>>,
}

/// `clock = value`, or `clock = value + from`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Assignment {
    pub clock: usize,
    pub from: Option<usize>,
    pub value: i64,
}

/// A process that moves, with its event.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Participant {
    pub process: u32,
    pub event: u32,
}

#[derive(Default)]
pub struct Step {
    pub from: usize,
    pub to: usize,
    pub events: Vec<Participant>,
    pub delay: Option<Rational>,
    /// Whether it leads to a node that only covers its successor.
    pub is_subsumption: bool,
    /// What the step says of clocks, if it says so in a form that we know.
    pub guard: Option<Vec<Difference>>,
    pub assignments: Option<Vec<Assignment>>,
}

#[derive(Default)]
pub struct Certificate<'a> {
    pub nodes: Vec<Node<'a>>,
    pub steps: Vec<Step>,
}

/// What one side can do in a node, and the other cannot.
pub enum Ending {
    Delay(Rational),
    Step(Vec<Participant>),
}

/// A state of each side. It has `zones` if the two are said to be related, and else `clocks`.
pub struct PairNode<'a> {
    pub id: &'a str,
    pub initial: bool,
    pub states: [Vec<i32>; 2],
    /// Their clocks are those of the first side, and then those of the second.
    pub zones: Vec<Vec<Difference>>,
    pub clocks: Option<[Vec<Rational>; 2]>,
    pub ending: Option<(Side, Ending)>,
}

pub struct PairStep {
    pub from: usize,
    pub to: usize,
    /// `None` if each side takes a step.
    pub delay: Option<Rational>,
}

/// A relation that holds of two networks, or the plays that tell them apart.
pub struct PairCertificate<'a> {
    pub nodes: Vec<PairNode<'a>>,
    pub steps: Vec<PairStep>,
}

/// The network's names, by what they name.
pub struct Directory<'a> {
    pub network: &'a Network,
    pub locations: Vec<FxHashMap<&'a str, i32>>,
    pub events: FxHashMap<&'a str, u32>,
}

impl<'n> Directory<'n> {
    pub fn of(network: &'n Network) -> Directory<'n> {
        let locations = network
            .processes
            .iter()
            .map(|process| process.locations.iter().map(|location| &*location.name).zip(0..).collect());
        Directory {
            network,
            locations: locations.collect(),
            events: network.events.iter().map(String::as_str).zip(0..).collect(),
        }
    }

    pub fn clock(&self, name: &str) -> Option<usize> {
        self.network.clocks.iter().position(|known| known == name)
    }
}
