//! Consistency, as a greatest fixed point on regions.

use super::numbering::Numbering;
use super::region::{Regions, State};
use crate::base::number::Rational;
use crate::network::{Evaluator, Network};
use crate::question::Consistency;

/// Where a region leads.
#[derive(Default)]
struct Ways {
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    later: Option<usize>,
    /// Time can pass for ever without leaving it.
    is_endless: bool,
}

/// `None` if there are more than `most` regions, or a run aborts.
pub fn holds(network: &Network, question: &Consistency, most: usize) -> Option<bool> {
    let offsets = network.offsets();
    let regions = Regions::of(Evaluator { network, offsets: &offsets, mu: Rational::ZERO }, &[network], &[])?;
    let mut states = Numbering::new();
    let number = |states: &mut Numbering<_, State>, state: State| states.number(regions.key(&state), state);
    let starts = Vec::from_iter(regions.starts(most)?.into_iter().map(|start| number(&mut states, start)));
    let mut all = Vec::new();
    while let Some(state) = states.items.get(all.len()).cloned() {
        if states.items.len() > most {
            return None;
        }
        let mut ways = Ways { is_endless: regions.is_endless(&state, most)?, ..Ways::default() };
        let steps = regions.steps(&state, most)?;
        if regions.may_delay(&state, &steps)
            && let Some(later) = regions.later(&state)
        {
            ways.later = regions.settled(later)?.map(|later| number(&mut states, later));
        }
        for step in &steps {
            let is_input = question.inputs.iter().any(|input| regions.shown(step) == [input]);
            let targets = if is_input { &mut ways.inputs } else { &mut ways.outputs };
            targets.extend(regions.fire(&state, step)?.map(|next| number(&mut states, next)));
        }
        all.push(ways);
    }
    let is_safe = safe_regions(&all, question.escapes_late_inputs);
    Some(!starts.is_empty() && starts.iter().all(|start| is_safe[*start]))
}

fn safe_regions(all: &[Ways], escapes_late_inputs: bool) -> Vec<bool> {
    let mut is_safe = vec![true; all.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (region, ways) in all.iter().enumerate().rev() {
            let from_now_on = std::iter::successors(Some(ways), |ways| ways.later.map(|later| &all[later]));
            let mut inputs =
                from_now_on.take(if escapes_late_inputs { 1 } else { all.len() }).flat_map(|ways| &ways.inputs);
            let goes_on = ways.is_endless || ways.outputs.iter().chain(&ways.later).any(|next| is_safe[*next]);
            if is_safe[region] && !(goes_on && inputs.all(|next| is_safe[*next])) {
                is_safe[region] = false;
                has_changed = true;
            }
        }
    }
    is_safe
}
