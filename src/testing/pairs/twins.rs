//! Pairs whose answer the weights give: a model, and a twin that differs from it only in the tiles that accept.
//! `docs/theory.md` has the argument.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::number::{Cmp, Random, Rational};
use crate::format::emit;
use crate::network::{ACCEPTING, Edge, Location, Network, Statement, Test};
use crate::oracle::compile::Compiled;
use crate::question::{Pair, Problem, Question, Relation, Side};
use crate::rewrite::Feature;
use crate::rewrite::disguise::{DISGUISES, Disguises};
use crate::rewrite::related::{Keeps, REWRITES};

/// How the two sides differ after a probe. In each, the first can do something that the second cannot match.
#[derive(Clone, Copy)]
enum Difference {
    /// The first replies until this time, and the second only until just before.
    Strictness(i64),
    /// The first replies for one unit of time longer than this.
    Deadline(i64),
    /// The first can give either of two replies, and the second chooses one as it is probed.
    Choice,
}

/// The pair for these values of the parameters, and whether the relation holds. The model was compiled for
/// reachability, and the relation is not refinement. `None` if it does not have exactly one initial state.
pub fn twins(
    compiled: Compiled,
    point: &[Rational],
    relation: Relation,
    features: &[Feature],
    random: &mut Random,
) -> Option<(Problem, bool)> {
    // With one process, the last connection that was taken says which instance a run is in.
    let alone = Vec::from_iter(features.iter().copied().filter(|feature| *feature != Feature::SeveralProcesses));
    let mut first = emit::lower(compiled, &alone).ok()?;
    if !point.is_empty() {
        first.fix_parameters(point).ok()?;
    }
    if !first.network.has_one_sound_start() {
        return None;
    }
    name_connections(&mut first.network);
    let time = random.between(1, 3) as i64;
    let strictness = features.contains(&Feature::StrictBounds).then_some(Difference::Strictness(time));
    let difference =
        *random.pick(&[Difference::Choice, strictness.unwrap_or(Difference::Choice), Difference::Deadline(time)]);
    let decoys = decoys(&first.network, random);
    let mut second = first.clone();
    add_probes(&mut first.network, &decoys, difference, Side::First);
    add_probes(&mut second.network, &decoys, difference, Side::Second);
    replace_by_equivalents(&mut second, features, random);
    let pair = Pair { relation, second: Box::new(second.network), inputs: Vec::new() };
    let holds = compiled.answer.value.at(point).is_empty();
    Some((Problem { network: first.network, question: Question::Pair(pair) }, holds))
}

fn name_connections(network: &mut Network) {
    let mut events = FxHashMap::default();
    for place in 0..network.processes[0].edges.len() {
        if let Some(connection) = network.processes[0].edges[place].connection {
            let event = *events.entry(connection).or_insert_with(|| network.add_event(&format!("c{connection}")));
            network.processes[0].edges[place].event = event;
        }
    }
}

/// Some locations of the instances that do not accept.
fn decoys(network: &Network, random: &mut Random) -> Vec<u32> {
    let instance = |location: &Location| location.origin.map(|origin| origin.instance);
    let accepting = network.locations().filter(|location| location.carries(ACCEPTING));
    let accepting: FxHashSet<_> = accepting.map(instance).collect();
    let others = (0..).zip(network.locations()).filter(|(_, location)| !accepting.contains(&instance(location)));
    others.map(|(at, _)| at).filter(|_| random.chance(20)).collect()
}

/// Each accepting location gets a probe with this side's replies, and each decoy one with the first side's.
fn add_probes(network: &mut Network, decoys: &[u32], difference: Difference, side: Side) {
    let accepting = (0..).zip(network.locations()).filter(|(_, location)| location.carries(ACCEPTING));
    let accepting = Vec::from_iter(accepting.map(|(at, _)| at));
    // Nothing else follows a probe, so any clock will do.
    let clock = if network.clocks.is_empty() { network.add_clock("x") } else { 0 };
    let [probe, yes, no] = ["probe", "yes", "no"].map(|name| network.add_event(name));
    let update = network.add_update(vec![Statement::reset(clock)]);
    let end = network.processes[0].add_location("end", Location::default());
    for (sources, side) in [(decoys, Side::First), (&accepting[..], side)] {
        let until = |op: Cmp, time: i64| vec![vec![(yes, vec![Test::clock(clock, op, time)])]];
        let either = [(yes, Vec::new()), (no, Vec::new())];
        // For each location that a probe may lead to, its replies.
        let outcomes = match (difference, side) {
            (Difference::Strictness(time), Side::First) | (Difference::Deadline(time), Side::Second) => {
                until(Cmp::Le, time)
            }
            (Difference::Strictness(time), Side::Second) => until(Cmp::Lt, time),
            (Difference::Deadline(time), Side::First) => until(Cmp::Le, time + 1),
            (Difference::Choice, Side::First) => vec![either.to_vec()],
            (Difference::Choice, Side::Second) => either.map(|reply| vec![reply]).to_vec(),
        };
        for replies in outcomes {
            let probed = network.processes[0].add_location("probed", Location::default());
            let probes = sources.iter().map(|source| Edge {
                source: *source,
                target: probed,
                event: probe,
                update,
                ..Edge::default()
            });
            network.processes[0].edges.extend(probes);
            for (event, tests) in replies {
                let guard = network.add_condition(tests);
                network.processes[0].edges.push(Edge { source: probed, target: end, event, guard, ..Edge::default() });
            }
        }
    }
}

fn replace_by_equivalents(twin: &mut Problem, features: &[Feature], random: &mut Random) {
    let disguises = DISGUISES.iter().filter(|disguise| disguise.keeps_bisimilarity && disguise.suits(features, false));
    let names = disguises.filter(|_| random.chance(20)).map(|disguise| disguise.name.to_owned()).collect();
    Disguises { names, seed: random.bits() }.apply(twin, features);
    let rewrites = Vec::from_iter(REWRITES.iter().filter(|rewrite| rewrite.keeps != Keeps::Order));
    for _ in 0..random.between(0, 4) {
        random.pick(&rewrites).apply(&mut twin.network, &[], features, random);
    }
}
