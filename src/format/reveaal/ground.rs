//! Where Reveaal's games differ from ours by design, so that it is not to be asked.

use crate::base::number::Rational;
use crate::engine::Resources;
use crate::engine::game::is_consistent;
use crate::engine::zone::Dbm;
use crate::network::{Edge, Evaluator, Network};
use crate::question::{Consistency, Problem};

pub fn obstacle(problem: &Problem) -> Option<&'static str> {
    if !problem.question.ask().is_game() {
        return None;
    }
    problem.networks().find_map(|network| {
        let is_safe = |escapes_late_inputs| {
            let question = Consistency { inputs: problem.question.inputs().to_vec(), escapes_late_inputs };
            is_consistent(network, &question, &Resources::default()).unwrap_or(false)
        };
        if network.processes.len() != 1 || !network.ints.is_empty() || !network.has_one_sound_start() {
            Some("a game on anything but one automaton, with one initial state and no integers")
        } else if has_overlap(network) {
            Some("a game on an automaton in which two edges with one event have guards that overlap")
        } else if is_safe(false) {
            None
        } else if is_safe(true) {
            Some("a game on an automaton that is consistent only because an output escapes a later input")
        } else {
            problem.second().map(|_| "the refinement of an automaton that is not consistent")
        }
    })
}

/// Even where no run gets to.
fn has_overlap(network: &Network) -> bool {
    let evaluator = Evaluator { network, offsets: &[], mu: Rational::ZERO };
    let process = &network.processes[0];
    let overlap = |one: &Edge, other: &Edge| {
        let zone = &mut Dbm::universe(network.clocks.len());
        let mut passes = |edge: &Edge| evaluator.passes(&network[edge.guard], &[], zone).unwrap_or(true);
        one.event == other.event && passes(one) && passes(other)
    };
    let edge = |index: &u32| &process.edges[*index as usize];
    process.edges_by(|edge| edge.source).iter().any(|leaving| {
        (0..leaving.len()).any(|place| leaving[..place].iter().any(|other| overlap(edge(&leaving[place]), edge(other))))
    })
}
