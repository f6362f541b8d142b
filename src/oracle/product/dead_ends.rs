//! Why a language is empty: the states that some weight reaches and none leaves.

use super::Semiring;
use super::automaton::WeightedAutomaton;
use super::transitions::State;
use crate::language::model::InstancePort;
use crate::question::Answer;

const SHOWN: usize = 8;

#[derive(Clone, Debug)]
pub struct DeadEnd {
    pub at: InstancePort,
    pub arriving: Answer,
    /// What the tile lets through from that input. `None` if `at` is an output that is left open.
    pub admitted: Option<Answer>,
}

pub fn find<S: Semiring>(
    semiring: &S,
    automaton: &WeightedAutomaton<S::Weight>,
    distance: &[S::Weight],
    value: impl Fn(S::Weight) -> Answer,
) -> Vec<DeadEnd> {
    let zero = semiring.zero();
    let dead_end = |state: State| {
        let arriving = &distance[state as usize];
        let leaving =
            || automaton.graph.leaving(state).iter().map(|transition| &automaton.weights[transition.weight as usize]);
        if *arriving == zero || leaving().any(|weight| semiring.times(arriving, weight) != zero) {
            return None;
        }
        let (at, is_input) = automaton.port(state)?;
        let admitted = is_input.then(|| value(leaving().fold(zero.clone(), |sum, weight| semiring.plus(&sum, weight))));
        Some(DeadEnd { at, arriving: value(arriving.clone()), admitted })
    };
    automaton.graph.states().filter_map(dead_end).take(SHOWN).collect()
}
