//! Judges a checker's witness on bisimilarity: a relation that holds, or the plays that tell two networks apart.

use petgraph::algo::is_cyclic_directed;
use petgraph::graph::DiGraph;

use super::replay::zone_of;
use crate::base::number::Rational;
use crate::engine::game::{PairStates, Solved};
use crate::engine::{Concrete, Resources, Semantics};
use crate::format::certificate::{Ending, PairCertificate, PairNode, Participant};
use crate::network::Network;
use crate::question::{Pair, Side};

/// Returns whether all of it was judged. The states may be more than a bisimulation, as those of a search are.
pub fn check_relation(
    first: &Network,
    pair: &Pair,
    certificate: &PairCertificate,
    resources: &Resources,
) -> Result<bool, String> {
    let both = first.beside(&pair.second);
    let mut states = PairStates::default();
    for node in &certificate.nodes {
        let zones = node.zones.iter().filter_map(|zone| zone_of(both[0].clocks.len(), zone));
        states.entry(node.states.clone()).or_default().extend(zones);
    }
    match Solved::is_proof(&both, pair, states, resources) {
        Some(false) => Err("no part of its states is a bisimulation that holds of the start".to_owned()),
        is_proof => Ok(is_proof.is_some()),
    }
}

type Position = [Concrete; 2];

/// In each node the challenger has a move, to which each answer leads to a further node.
struct Plays<'a> {
    semantics: [Semantics<'a>; 2],
    certificate: &'a PairCertificate<'a>,
    positions: Vec<Position>,
    /// No constraint tells values above it apart.
    largest: Rational,
}

fn position(node: &PairNode) -> Result<Position, String> {
    let clocks = node.clocks.as_ref().ok_or_else(|| format!("the node {} lacks a clock's value", node.id))?;
    Ok([0, 1].map(|side| Concrete { state: node.states[side].clone(), clocks: clocks[side].clone() }))
}

pub fn check_plays(first: &Network, pair: &Pair, certificate: &PairCertificate) -> Result<(), String> {
    let largest = first.max_constant().max(pair.second.max_constant());
    let plays = Plays {
        semantics: [Semantics::new(first), Semantics::new(&pair.second)],
        certificate,
        positions: certificate.nodes.iter().map(position).collect::<Result<_, _>>()?,
        largest: Rational::whole(i64::try_from(largest).unwrap_or(i64::MAX)),
    };
    let is_start = |at: &Position| (0..2).all(|side| Concrete::starts(&plays.semantics[side]).contains(&at[side]));
    if !certificate.nodes.iter().zip(&plays.positions).any(|(node, at)| node.initial && is_start(at)) {
        return Err("no initial node is the start".to_owned());
    }
    let arrows = certificate.steps.iter().map(|step| (step.from as u32, step.to as u32));
    if is_cyclic_directed(&DiGraph::<(), ()>::from_edges(arrows)) {
        return Err("a play goes on for ever".to_owned());
    }
    // A doubtful last delay is the least of faults, and must hide no other.
    let mut order = Vec::from_iter(certificate.nodes.iter().enumerate());
    order.sort_by_key(|(_, node)| matches!(node.ending, Some((_, Ending::Delay(_)))));
    for (place, node) in order {
        let checked = match &node.ending {
            Some((side, ending)) => plays.check_ending(&plays.positions[place], *side, ending),
            None => plays.check_move(place),
        };
        checked.map_err(|what| format!("in the node {}, {what}", node.id))?;
    }
    Ok(())
}

impl Plays<'_> {
    /// A checker may let a node stand for all states of its region.
    fn are_alike(&self, one: &Position, other: &Position) -> bool {
        let [own, others] = [one, other].map(|at| [&at[0].clocks[..], &at[1].clocks].concat());
        let small = own.into_iter().zip(others).filter(|(own, other)| *own.min(other) <= self.largest);
        let small = Vec::from_iter(small.chain([(Rational::ZERO, Rational::ZERO)]));
        let unit = |left: Rational, right: Rational| left.checked_sub(right).map(Rational::floor);
        (0..2).all(|side| one[side].state == other[side].state)
            && small.iter().all(|left| small.iter().all(|right| unit(left.0, right.0) == unit(left.1, right.1)))
    }

    fn after(&self, at: &Position, side: Side, delay: Rational) -> Option<Concrete> {
        at[side.index()].after(&self.semantics[side.index()], delay)
    }

    fn check_ending(&self, at: &Position, side: Side, ending: &Ending) -> Result<(), String> {
        let [own, other] = [side, side.other()];
        let (can, what) = match ending {
            Ending::Delay(delay) => {
                ([own, other].map(|side| self.after(at, side, *delay).is_some()), format!("wait {delay}"))
            }
            Ending::Step(participants) => {
                let network = self.semantics[own.index()].network;
                let events = network.shown(participants.iter().map(|Participant { event, .. }| *event));
                let events = Vec::from_iter(events.into_iter().map(str::to_owned));
                let can = |side: usize| !at[side].steps(&self.semantics[side], &events, &[]).is_empty();
                ([own, other].map(|side| can(side.index())), format!("take {}", events.join("+")))
            }
        };
        match can {
            [true, false] => Ok(()),
            [false, _] => Err(format!("which ends a play, the {} cannot {what}", own.name())),
            [true, true] => Err(format!("which ends a play, both sides can {what}")),
        }
    }

    fn check_move(&self, place: usize) -> Result<(), String> {
        let at = &self.positions[place];
        let steps = Vec::from_iter(self.certificate.steps.iter().filter(|step| step.from == place));
        if let Some((delay, to)) = steps.iter().find_map(|step| Some((step.delay?, step.to))) {
            let [Some(first), Some(second)] = Side::BOTH.map(|side| self.after(at, side, delay)) else {
                return Err(format!("a side cannot wait {delay}"));
            };
            let arrives = self.are_alike(&[first, second], &self.positions[to]);
            return arrives.then_some(()).ok_or_else(|| format!("a delay of {delay} leads to other clock values"));
        }
        let is_listed = |next: Position| steps.iter().any(|step| self.are_alike(&next, &self.positions[step.to]));
        let wins = |side: Side| {
            let [own, other] = [side, side.other()].map(Side::index);
            at[own].successors(&self.semantics[own]).into_iter().any(|(step, moved)| {
                let answers = at[other].steps(&self.semantics[other], &self.semantics[own].shown(&step), &[]);
                answers.into_iter().all(|(_, answered)| is_listed(side.in_order(moved.clone(), answered)))
            })
        };
        let has_move = !steps.is_empty() && Side::BOTH.into_iter().any(wins);
        has_move.then_some(()).ok_or_else(|| "no step has a node for each answer to it".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::tchecker::{FORMAT, parse_tck};
    use crate::question::Relation;

    /// After `a`, one branch allows `b` until time 1, and the other until this time.
    fn forking(until: u32) -> Network {
        let text = format!(
            "system:S\nevent:a\nevent:b\nclock:1:x\nprocess:P\nlocation:P:l{{initial:}}\nlocation:P:m{{}}\n\
             location:P:n{{}}\nedge:P:l:m:a{{do:x=0}}\nedge:P:l:n:a{{do:x=0}}\n\
             edge:P:m:m:b{{provided:x<=1}}\nedge:P:n:n:b{{provided:x<={until}}}\n"
        );
        parse_tck(&text).unwrap().network
    }

    fn node(id: u32, [first, second]: [&str; 2], rest: &str) -> String {
        format!("{id} [first_vloc=\"<{first}>\", second_vloc=\"<{second}>\", initial=\"{}\", {rest}]\n", id == 0)
    }

    fn judged(until: u32, lines: &str) -> Result<bool, String> {
        let first = forking(2);
        let pair = Pair { relation: Relation::Bisimulation, second: Box::new(forking(until)), inputs: Vec::new() };
        let text = format!("digraph S_S {{\n{lines}}}\n");
        let certificate = FORMAT.read_pair_certificate.unwrap()([&first, &pair.second], &text)?;
        match until {
            2 => check_relation(&first, &pair, &certificate, &Resources::default()),
            _ => check_plays(&first, &pair, &certificate).map(|()| true),
        }
    }

    #[test]
    fn a_relation_must_be_closed_under_steps_and_delays() {
        let zones = "zones=\"(0<=x_1<=1 && x_1==x_2), (1<x_1 && 0<=Urgent_Clock && x_1==x_2)\"";
        let right = node(0, ["l", "l"], zones) + &node(1, ["m", "m"], zones) + &node(2, ["n", "n"], zones);
        assert_eq!(judged(2, &right), Ok(true));
        for (from, to) in [("second_vloc=\"<n>", "second_vloc=\"<m>"), ("(1<x_1", "(2<x_1"), ("(0<=x_1", "(0<x_1")] {
            assert!(judged(2, &right.replace(from, to)).unwrap_err().contains("no part"), "{to}");
        }
    }

    #[test]
    fn plays_must_meet_each_answer_and_end_in_a_difference() {
        let at = |time: &str| format!("clockval_1=\"x_1={time}\", clockval_2=\"x_2={time}\"");
        let end = at("3/2") + ", final=\"first\", final_edge=\"<P@b>\"";
        let right = [
            node(0, ["l", "l"], &at("0")),
            node(1, ["n", "m"], &at("0")),
            node(2, ["n", "n"], &at("0")),
            node(3, ["n", "m"], &end),
            node(4, ["n", "n"], &end),
            "0 -> 1 []\n0 -> 2 []\n1 -> 3 [delay=\"3/2\"]\n2 -> 4 [delay=\"5/4\"]\n".to_owned(),
        ]
        .concat();
        assert_eq!(judged(1, &right), Ok(true));
        for (from, to, fault) in [
            ("0 -> 2 []\n", "", "each answer"),
            ("5/4", "2", "other clock values"),
            ("final=\"first\"", "final=\"second\"", "the second cannot take b"),
            ("final_edge=\"<P@b>\"", "final_delay=\"1\"", "both sides can wait 1"),
            ("1 -> 3", "3 -> 0 []\n1 -> 3", "for ever"),
            ("initial=\"true\"", "initial=\"false\"", "the start"),
        ] {
            assert!(judged(1, &right.replace(from, to)).unwrap_err().contains(fault), "{fault}");
        }
    }
}
