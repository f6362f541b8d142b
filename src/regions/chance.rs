//! The region graph of a network with branch points, as a Markov decision process.

use super::decision::{Choice, Fate, chance_of_winning};
use super::numbering::Numbering;
use super::region::{Regions, State, Step};
use crate::base::number::{Fraction, Rational, shares};
use crate::network::{Evaluator, Network, Test};
use crate::question::{Aim, Answer, Chance};

/// `None` if there are more than `most` regions, a run aborts, or the network means what JANI does.
pub fn answer(network: &Network, question: &Chance, most: usize) -> Option<Answer> {
    let (Aim::Labels(acceptance), false) = (&question.aim, network.follows_jani) else { return None };
    let mut network = network.clone();
    let in_time = question
        .deadline
        .map(|deadline| Test::clock(network.add_clock("deadline"), deadline.comparison(), deadline.time.into()));
    let (network, offsets) = (&network, network.offsets());
    let evaluator = Evaluator { network, offsets: &offsets, mu: Rational::ZERO };
    let regions = Regions::of(evaluator, &[network], &Vec::from_iter(&in_time))?;
    let carries = |state: &[i32], label: &u32| {
        network.processes.iter().zip(state).any(|(process, at)| process.locations[*at as usize].carries(*label))
    };
    let labels = &acceptance.goal.labels;

    let mut states = Numbering::new();
    let starts =
        Vec::from_iter(regions.starts(most)?.into_iter().map(|start| states.number(regions.key(&start), start)));
    let mut fates = Vec::new();
    while let Some(state) = states.items.get(fates.len()).cloned() {
        fates.push(if !evaluator.passes(in_time.as_slice(), &state.0, &mut state.1.clone()).ok()? {
            Fate::Open(Vec::new())
        } else if !labels.is_empty() && labels.iter().all(|label| carries(&state.0, label)) {
            Fate::Won
        } else {
            let mut number = |(chance, next): (Fraction, State)| (chance, states.number(regions.key(&next), next));
            let numbered = |outcomes: Vec<_>| outcomes.into_iter().map(&mut number).collect::<Choice>();
            Fate::Open(choices(&regions, network, &state, most)?.into_iter().map(numbered).collect())
        });
        if states.items.len() > most {
            return None;
        }
    }
    fates.push(Fate::Open(starts.into_iter().map(|start| vec![(Fraction::ONE, start)]).collect()));
    question.answer(|end| chance_of_winning(&fates, fates.len() - 1, end).ok_or(())).ok()
}

/// The delay to the next region, and each step. Waiting for ever is a choice without outcomes.
fn choices(regions: &Regions, network: &Network, state: &State, most: usize) -> Option<Vec<Vec<(Fraction, State)>>> {
    let steps = regions.steps(state, most)?;
    let mut choices = Vec::new();
    if regions.may_delay(state, &steps) {
        match regions.later(state) {
            Some(later) => choices.extend(regions.settled(later)?.map(|later| vec![(Fraction::ONE, later)])),
            None => choices.push(Vec::new()),
        }
    }
    for step in &steps {
        choices.extend(outcomes(regions, network, state, step, most)?);
    }
    Some(choices)
}

/// The inner `None` says that the step is not enabled, or that one of its outcomes breaks an invariant.
fn outcomes(
    regions: &Regions,
    network: &Network,
    state: &State,
    step: &Step,
    most: usize,
) -> Option<Option<Vec<(Fraction, State)>>> {
    let Some(taken) = regions.take(state, step)? else { return Some(None) };
    let mut pending = vec![(Fraction::ONE, taken)];
    let mut outcomes = Vec::new();
    while let Some((chance, state)) = pending.pop().filter(|_| outcomes.len() < most) {
        let mut places = network.processes.iter().zip(&state.0).enumerate();
        let Some((index, (process, at))) =
            places.find(|(_, (process, at))| process.locations[**at as usize].is_branch())
        else {
            let Some(settled) = regions.settled(state)? else { return Some(None) };
            outcomes.push((chance, settled));
            continue;
        };
        let edges = process.edges.iter().filter(|edge| edge.source as i32 == *at);
        for (edge, share) in edges.clone().zip(shares(edges.map(|edge| edge.chance))) {
            pending.push((&chance * share, regions.take(&state, &vec![(index, edge)])??));
        }
    }
    (outcomes.len() < most).then_some(Some(outcomes))
}
