//! Rewrites of a lowered network that keep its verdict, and make a checker use a feature that tiles never need.
//!
//! Each keeps reachability and Büchi emptiness as tChecker defines them, and has its argument above it. They run in the
//! order of [`DISGUISES`], so one may rely on what those before it leave: up to `shuffle` the first process holds the
//! start. No helper process has a cycle that it can take alone. Where a tile runs several processes, a step between two
//! halves of an edge could be another's, so only the locations and edges outside such tiles are rewritten.

mod clocks;
mod decoys;
mod diagonals;
mod edges;
mod integers;
mod order;
mod processes;
mod rewriter;
mod rivals;
mod surface;
mod tosses;
mod uppaal;

use serde::{Deserialize, Serialize};

use crate::base::number::Random;
use crate::question::Problem;
use crate::rewrite::Feature::{
    self, ClockAssignments, ClockCopies, Conditionals, Integers, SeveralLabels, SeveralProcesses, SeveralStarts,
    Synchronisation, UnusedClocks, Urgency, WeakSynchronisation,
};
use rewriter::Rewriter;

pub struct Disguise {
    pub name: &'static str,
    /// What a format must be able to express.
    needs: &'static [Feature],
    /// Whether it keeps costs and a symbolic `mu`, and not only the verdict.
    keeps_weights: bool,
    /// Whether it keeps the verdict of any network, and not only of a flattening.
    pub is_general: bool,
    /// Whether its result is bisimilar to what it was given. It then keeps simulation too, but not determinism.
    pub keeps_bisimilarity: bool,
    rewrite: fn(&mut Rewriter),
}

const fn keeps_verdict(name: &'static str, needs: &'static [Feature], rewrite: fn(&mut Rewriter)) -> Disguise {
    Disguise { name, needs, keeps_weights: false, is_general: false, keeps_bisimilarity: false, rewrite }
}

const fn keeps_weights(name: &'static str, needs: &'static [Feature], rewrite: fn(&mut Rewriter)) -> Disguise {
    Disguise { name, needs, keeps_weights: true, is_general: false, keeps_bisimilarity: false, rewrite }
}

const fn of_any_network(name: &'static str, needs: &'static [Feature], rewrite: fn(&mut Rewriter)) -> Disguise {
    Disguise { name, needs, keeps_weights: false, is_general: true, keeps_bisimilarity: false, rewrite }
}

pub static DISGUISES: [Disguise; 32] = [
    keeps_verdict("stretch", &[], clocks::stretch),
    keeps_verdict("rivals", &[Urgency], rivals::rivals),
    keeps_verdict("offset", &[Urgency, ClockAssignments], clocks::offset),
    keeps_weights("narrow", &[], edges::narrow).bisimilar(),
    keeps_verdict("relay", &[Urgency, ClockCopies], clocks::relay),
    keeps_verdict("split", &[Urgency], edges::split),
    keeps_verdict("detour", &[Urgency], edges::detour),
    keeps_verdict("near-miss", &[Urgency], decoys::near_miss),
    keeps_verdict("shadow", &[ClockCopies], clocks::shadow).bisimilar(),
    keeps_verdict("conditional", &[Integers, Conditionals], integers::conditional).bisimilar(),
    keeps_verdict("initial", &[Integers, SeveralStarts], decoys::initial),
    keeps_verdict("control", &[Integers], integers::control).bisimilar(),
    keeps_verdict("priority", &[Integers, Urgency, SeveralProcesses], decoys::priority),
    keeps_verdict("delegate", &[Synchronisation], processes::delegate),
    keeps_verdict("partner", &[Synchronisation], processes::partner),
    keeps_verdict("token", &[Synchronisation], processes::token),
    keeps_verdict("observer", &[Urgency, WeakSynchronisation], processes::observer),
    keeps_verdict("labels", &[SeveralLabels], decoys::labels),
    keeps_verdict("diagonals", &[Feature::Diagonals, Urgency], diagonals::diagonals),
    keeps_verdict("checksum", &Feature::OF_CALCULATIONS, integers::checksum),
    keeps_weights("spare-clock", &[UnusedClocks], clocks::spare).bisimilar(),
    keeps_weights("shuffle", &[], order::shuffle).bisimilar(),
    keeps_verdict("clock-array", &[Feature::ClockArrays, Integers], clocks::array).bisimilar(),
    of_any_network("urgent-channel", &[Feature::UrgentChannels], uppaal::urgent_channel),
    of_any_network("templates", &[Feature::Templates], uppaal::templates),
    of_any_network("references", &[Feature::ReferenceParameters], uppaal::references),
    of_any_network("select", &[Feature::Select], uppaal::select),
    of_any_network("functions", &[Feature::Functions], uppaal::functions),
    of_any_network("padding", &[Feature::Spelling], surface::padding).bisimilar(),
    of_any_network("names", &[Feature::Spelling], surface::names),
    of_any_network("spelling", &[Feature::Spelling], surface::spelling).bisimilar(),
    of_any_network("scopes", &[Feature::Spelling, Feature::Locals], surface::scopes).bisimilar(),
];

/// These alone keep the chances of a network with branch points.
pub static OF_CHANCES: [Disguise; 3] = [
    of_any_network("split-toss", &[], tosses::split),
    of_any_network("shared-toss", &[SeveralProcesses, Synchronisation], tosses::share),
    of_any_network("mirrored-bounds", &[], tosses::mirror),
];

impl Disguise {
    pub fn all() -> impl Iterator<Item = &'static Disguise> {
        DISGUISES.iter().chain(&OF_CHANCES)
    }

    const fn bisimilar(self) -> Disguise {
        Disguise { keeps_bisimilarity: true, ..self }
    }

    /// `weighted` is whether the network has costs or a symbolic `mu`.
    pub fn suits(&self, expressible: &[Feature], weighted: bool) -> bool {
        (self.keeps_weights || !weighted) && self.needs.iter().all(|feature| expressible.contains(feature))
    }
}

/// Disguises by name, and the seed of their choices.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Disguises {
    pub names: Vec<String>,
    pub seed: u64,
}

impl Disguises {
    /// Each disguise draws from a stream of its own, so that leaving one out changes the others as little as can be.
    /// One that would take the network beyond the `allowed` features is left out. Returns those that were applied.
    pub fn apply(&self, problem: &mut Problem, allowed: &[Feature]) -> Disguises {
        let is_narrow = Feature::all_before(Feature::Diagonals).iter().any(|feature| !allowed.contains(feature));
        let mut applied = Disguises { names: Vec::new(), seed: self.seed };
        for (stream, disguise) in
            (0..).zip(Disguise::all()).filter(|(_, disguise)| self.names.iter().any(|name| name == disguise.name))
        {
            let before = is_narrow.then(|| problem.clone());
            (disguise.rewrite)(&mut Rewriter::new(problem, allowed, Random::stream(self.seed, stream)));
            problem.network.assert_well_formed();
            match before.filter(|before| Feature::beyond(allowed, problem).iter().any(|feature| !feature.is_in(before)))
            {
                Some(before) => *problem = before,
                None => applied.names.push(disguise.name.to_owned()),
            }
        }
        applied
    }

    /// Those that suit any network, and the others.
    pub fn by_generality(&self) -> [Disguises; 2] {
        let is_general = |name: &String| Disguise::all().any(|disguise| disguise.name == name && disguise.is_general);
        let (general, others) = self.names.iter().cloned().partition(is_general);
        [general, others].map(|names| Disguises { names, seed: self.seed })
    }
}

#[cfg(test)]
mod tests;
