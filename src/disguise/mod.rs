//! Rewrites of a lowered network that keep its verdict, and make a checker use a feature that tiles never need.
//!
//! Each keeps reachability and Büchi emptiness as tChecker defines them, and has its argument above it. They run in the
//! order of [`DISGUISES`], so one may rely on what those before it leave: up to `priority` there is one process, and
//! up to `shuffle` the first process holds the start. No helper process has a cycle that it can take alone.

mod clocks;
mod decoys;
mod edges;
mod integers;
mod order;
mod processes;
mod rivals;
mod stage;

use serde::{Deserialize, Serialize};

use crate::flat::Network;
use crate::format::Target;
use crate::number::Random;
use stage::Stage;

/// The least that a target must be able to express.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Needs {
    /// One automaton. Costs and a symbolic `mu` are kept too.
    Nothing,
    /// Integers, urgency, clocks set to a constant, and processes that do not synchronise.
    Uppaal,
    /// Also copies of clocks, `if`, and synchronisation.
    Tchecker,
}

pub struct Disguise {
    pub name: &'static str,
    needs: Needs,
    rewrite: fn(&mut Stage),
}

const fn disguise(name: &'static str, needs: Needs, rewrite: fn(&mut Stage)) -> Disguise {
    Disguise { name, needs, rewrite }
}

pub static DISGUISES: [Disguise; 20] = [
    disguise("stretch", Needs::Uppaal, clocks::stretch),
    disguise("rivals", Needs::Uppaal, rivals::rivals),
    disguise("offset", Needs::Uppaal, clocks::offset),
    disguise("narrow", Needs::Nothing, edges::narrow),
    disguise("relay", Needs::Tchecker, clocks::relay),
    disguise("split", Needs::Uppaal, edges::split),
    disguise("detour", Needs::Uppaal, edges::detour),
    disguise("near-miss", Needs::Uppaal, decoys::near_miss),
    disguise("shadow", Needs::Tchecker, clocks::shadow),
    disguise("conditional", Needs::Tchecker, integers::conditional),
    disguise("initial", Needs::Uppaal, decoys::initial),
    disguise("control", Needs::Uppaal, integers::control),
    disguise("priority", Needs::Uppaal, decoys::priority),
    disguise("delegate", Needs::Tchecker, processes::delegate),
    disguise("partner", Needs::Tchecker, processes::partner),
    disguise("token", Needs::Tchecker, processes::token),
    disguise("observer", Needs::Tchecker, processes::observer),
    disguise("labels", Needs::Uppaal, decoys::labels),
    disguise("spare-clock", Needs::Nothing, clocks::spare),
    disguise("shuffle", Needs::Nothing, order::shuffle),
];

impl Disguise {
    pub fn suits(&self, target: Target, priced: bool) -> bool {
        self.needs
            <= match target {
                _ if priced || target.keeps_mu() => Needs::Nothing,
                Target::Uppaal | Target::Xta => Needs::Uppaal,
                _ => Needs::Tchecker,
            }
    }
}

/// Disguises by name, and the seed of their choices.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Costume {
    pub names: Vec<String>,
    pub seed: u64,
}

impl Costume {
    /// Each disguise draws from a stream of its own, so that leaving one out changes the others as little as can be.
    pub fn put_on(&self, network: &mut Network) {
        for (stream, disguise) in (0..).zip(&DISGUISES) {
            if self.names.iter().any(|name| name == disguise.name) {
                (disguise.rewrite)(&mut Stage::new(network, Random::stream(self.seed, stream)));
            }
        }
    }
}

#[cfg(test)]
mod tests;
