//! A tile's unfolding as steps with their outcomes, and without its branch points.

use std::collections::BTreeMap;

use crate::base::components::components_from;
use crate::base::number::{Budget, Exhausted, Fraction, shares};
use crate::language::model::{BasicTile, ClockSet, Edge};
use crate::oracle::zone::{Delay, Federation};

#[derive(Clone, Debug)]
pub struct Outcome {
    pub chance: Fraction,
    pub resets: ClockSet,
    pub target: usize,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// The target of its edge, which may be a branch point.
    pub through: usize,
    /// Where its guard and its source's invariant hold, and each outcome is allowed.
    pub enabled: Federation,
    pub outcomes: Vec<Outcome>,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub invariant: Federation,
    pub delay: Delay,
    /// Whether time can pass for ever.
    pub is_endless: bool,
    /// The number of the way out that a run has taken when it is here: an output, or else 0 for having won.
    pub exit: Option<usize>,
    pub steps: Vec<Step>,
}

/// A place for each location.
pub fn places(unfolding: &BasicTile, budget: &mut Budget) -> Result<Vec<Place>, Exhausted> {
    let clocks = unfolding.clocks.len();
    let mut places = Vec::new();
    for location in &unfolding.locations {
        let delay = Delay::at(location.urgency, unfolding.has_weak_time());
        places.push(Place {
            invariant: Federation::of(&location.invariant.dnf, clocks, budget)?,
            delay,
            is_endless: delay != Delay::Zero && location.invariant.dnf.is_true(),
            exit: location.accepting.then_some(0),
            steps: Vec::new(),
        });
    }
    for (index, port) in unfolding.outputs.iter().enumerate() {
        places[port.location as usize].exit = Some(index);
    }
    let tosses = tosses(unfolding, budget)?;
    for edge in unfolding.edges.iter().filter(|edge| edge.chance().is_none()) {
        let source = &places[edge.source as usize];
        let outcomes = Vec::from_iter(outcomes(edge, &Fraction::ONE, &tosses));
        let mut enabled = Federation::of(&edge.guard.dnf, clocks, budget)?.intersection(&source.invariant, budget)?;
        for Outcome { resets, target, .. } in &outcomes {
            enabled = enabled.intersection(&places[*target].invariant.before_reset(*resets, budget)?, budget)?;
        }
        if source.exit.is_none() && !enabled.is_empty() {
            places[edge.source as usize].steps.push(Step { through: edge.target as usize, enabled, outcomes });
        }
    }
    Ok(places)
}

/// Those of an edge that is taken with this chance.
fn outcomes<'a>(edge: &'a Edge, chance: &'a Fraction, tosses: &'a [Vec<Outcome>]) -> impl Iterator<Item = Outcome> {
    tosses[edge.target as usize].iter().map(move |later| Outcome {
        chance: chance * &later.chance,
        resets: edge.resets.clocks.union(later.resets),
        target: later.target,
    })
}

/// For each location, where a step that leads to it ends.
fn tosses(unfolding: &BasicTile, budget: &mut Budget) -> Result<Vec<Vec<Outcome>>, Exhausted> {
    let count = unfolding.locations.len();
    let stay = |target| vec![Outcome { chance: Fraction::ONE, resets: ClockSet::EMPTY, target }];
    let mut tosses = Vec::from_iter((0..count).map(stay));
    let mut leaving = vec![Vec::new(); count];
    for edge in unfolding.edges.iter().filter(|edge| edge.chance().is_some()) {
        leaving[edge.source as usize].push(edge);
    }
    let branches = (0..count).filter(|at| !leaving[*at].is_empty());
    let in_order = components_from(branches, |at| leaving[at].iter().map(|edge| edge.target as usize));
    for branch in in_order.into_iter().flatten().filter(|at| !leaving[*at].is_empty()) {
        let mut merged = BTreeMap::<_, Fraction>::new();
        let edges = &leaving[branch];
        for (edge, share) in edges.iter().zip(shares(edges.iter().filter_map(|edge| edge.chance()))) {
            for Outcome { chance, resets, target } in outcomes(edge, &share, &tosses) {
                let sum = merged.entry((target, resets)).or_default();
                *sum += chance;
                budget.pay_for(sum)?;
            }
        }
        tosses[branch] =
            merged.into_iter().map(|((target, resets), chance)| Outcome { chance, resets, target }).collect();
    }
    Ok(tosses)
}
