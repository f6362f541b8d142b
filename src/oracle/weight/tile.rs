//! From a basic tile, or its unfolding if it has one, to its table of weights.

use super::entries::{PricedEntry, priced_entry, shared_fate};
use super::liveness::live_in_tile;
use super::{Automaton, Dependence, States, Table};
use crate::base::number::{Cost, Interval, Rational, ValueSet};
use crate::language::model::{BasicTile, Exit, Property};
use crate::oracle::zone::{Budget, Exhausted};

#[derive(Debug)]
pub enum DeriveError {
    Exhausted(Exhausted),
    /// At most one for each input, with the way out where it showed.
    Dependent(Vec<(Dependence, Option<Exit>)>),
}

impl From<Exhausted> for DeriveError {
    fn from(exhausted: Exhausted) -> DeriveError {
        DeriveError::Exhausted(exhausted)
    }
}

/// Each way out, with the locations of [`Automaton::of_tile`] that stand for it.
fn exits(tile: &BasicTile, automaton: &Automaton) -> Vec<(Exit, Vec<usize>)> {
    let outputs = (0..tile.outputs.len()).map(|index| (Exit::Output(index as u32), vec![tile.locations.len() + index]));
    outputs.chain(tile.accepts().then(|| (Exit::Accept, automaton.accepting()))).collect()
}

fn prepare<'a>(tile: &'a BasicTile, budget: &mut Budget) -> Result<Automaton<'a>, Exhausted> {
    budget.spend(tile.edges.iter().map(|edge| 20 * edge.guard.dnf.0.len()).sum())?;
    budget.spend(20 * tile.inputs.len() * tile.outputs.len())?;
    Ok(Automaton::of_tile(tile))
}

fn winning(
    automaton: &Automaton,
    exit: Exit,
    targets: &[usize],
    property: Property,
    budget: &mut Budget,
) -> Result<States, Exhausted> {
    match (exit, property) {
        (Exit::Accept, Property::Buchi) => automaton.accepting_for_ever(budget),
        _ => automaton.reaching(targets, budget),
    }
}

/// Whether the first weight of [`derive_sets`] holds `mu`, for much less work. `None` if that depends on the entry.
pub fn first_weight_holds(
    tile: &BasicTile,
    property: Property,
    mu: Rational,
    budget: &mut Budget,
) -> Result<Option<bool>, Exhausted> {
    let automaton = Automaton { domain: Interval::point(mu), ..prepare(tile, budget)? };
    let (Some((exit, targets)), Some(input)) = (exits(tile, &automaton).into_iter().next(), tile.inputs.first()) else {
        return Ok(Some(false));
    };
    let winning = winning(&automaton, exit, &targets, property, budget)?;
    Ok(shared_fate(tile, 0, winning.at(input.location as usize), budget)?.ok().map(|weight| weight.contains(mu)))
}

pub fn derive_sets(tile: &BasicTile, property: Property, budget: &mut Budget) -> Result<Table<ValueSet>, DeriveError> {
    let automaton = prepare(tile, budget)?;
    let mut cells = Vec::new();
    let mut dependences = Vec::<(Dependence, _)>::new();
    for (exit, targets) in exits(tile, &automaton) {
        let winning = winning(&automaton, exit, &targets, property, budget)?;
        for (input, port) in tile.inputs.iter().enumerate() {
            budget.spend(dependences.len())?;
            match shared_fate(tile, input, winning.at(port.location as usize), budget)? {
                Ok(weight) => cells.push(weight),
                Err(_) if dependences.iter().any(|(known, _)| known.input == input) => {}
                Err(dependence) => dependences.push((dependence, Some(exit))),
            }
        }
    }
    if dependences.is_empty() {
        Ok(Table::from_columns(tile.inputs.len(), cells))
    } else {
        Err(DeriveError::Dependent(dependences))
    }
}

/// The tile must not mention `mu`.
pub fn derive_costs(tile: &BasicTile, budget: &mut Budget) -> Result<Table<Cost>, DeriveError> {
    let automaton = prepare(tile, budget)?;
    let live = live_in_tile(tile);
    let mut open_inputs = Vec::new();
    let mut entries = Vec::new();
    let mut dependences = Vec::new();
    for (input, port) in tile.inputs.iter().enumerate() {
        match priced_entry(tile, input, live[port.location as usize], budget)? {
            PricedEntry::Never => {}
            PricedEntry::At(values) => {
                open_inputs.push(input);
                entries.push((port.location as usize, values));
            }
            PricedEntry::Unfixed(dependence) => dependences.push((dependence, None)),
        }
    }
    if !dependences.is_empty() {
        return Err(DeriveError::Dependent(dependences));
    }
    let mut cells = Vec::new();
    for (_, goals) in exits(tile, &automaton) {
        let mut column = vec![Cost::Infinite; tile.inputs.len()];
        for (input, cost) in open_inputs.iter().zip(automaton.least_costs(&goals, &entries, budget)?) {
            column[*input] = cost;
        }
        cells.extend(column);
    }
    // So that the oracle's sums, over any number of tiles, stay within 128 bits.
    if cells.iter().any(|cost| cost.amount().is_some_and(|amount| amount > u128::from(u64::MAX))) {
        return Err(Exhausted::Numbers.into());
    }
    Ok(Table::from_columns(tile.inputs.len(), cells))
}
