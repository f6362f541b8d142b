//! What the states of a Markov chain are worth, by taking them out one at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::process::{Distribution, Worth};
use crate::base::components::components_from;
use crate::base::number::{Budget, Exhausted, Fraction};

/// A state is worth its `constant`, plus its share of what others are.
#[derive(Default)]
struct Equation {
    shares: FxHashMap<usize, Fraction>,
    constant: Worth,
    /// The equations that mention it.
    users: FxHashSet<usize>,
}

/// Fills in the `worths` of some `states`, from those of all others. No run stays among them for ever.
pub fn evaluate<'a>(
    states: &[usize],
    next: impl Fn(usize) -> &'a Distribution,
    worths: &mut [Worth],
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let open = FxHashSet::from_iter(states.iter().copied());
    let targets = |state: usize| next(state).iter().map(|(target, _)| *target);
    for members in components_from(states.iter().copied(), |state| targets(state).filter(|next| open.contains(next))) {
        budget.spend(100 * members.len())?;
        let places = FxHashMap::from_iter(members.iter().copied().zip(0..));
        let mut exits = members.iter().flat_map(|state| targets(*state)).filter(|next| !places.contains_key(next));
        // Where all ways out are worth the same, the chances of each may be long, and do not matter.
        if let Some(first) = exits.next().filter(|first| exits.all(|other| worths[other] == worths[*first])) {
            for state in members {
                worths[state] = worths[first].clone();
            }
            continue;
        }
        let mut equations = Vec::from_iter(members.iter().map(|_| Equation::default()));
        for (row, state) in members.iter().enumerate() {
            for (target, chance) in next(*state) {
                if let Some(&column) = places.get(target) {
                    *equations[row].shares.entry(column).or_default() += chance;
                    equations[column].users.insert(row);
                } else {
                    equations[row].constant.add(chance, &worths[*target], budget)?;
                }
            }
        }
        for row in eliminate(&mut equations, budget)?.into_iter().rev() {
            let Equation { shares, mut constant, .. } = std::mem::take(&mut equations[row]);
            for (column, share) in &shares {
                constant.add(share, &worths[members[*column]], budget)?;
            }
            worths[members[row]] = constant;
        }
    }
    Ok(())
}

/// Returns an order in which each equation mentions only later ones. Those that add the fewest terms go first.
fn eliminate(equations: &mut [Equation], budget: &mut Budget) -> Result<Vec<usize>, Exhausted> {
    let fill = |equation: &Equation| equation.shares.len() * equation.users.len();
    let mut queue = BinaryHeap::from_iter(equations.iter().map(fill).zip(0..).map(Reverse));
    let mut order = Vec::new();
    while let Some(Reverse((known, row))) = queue.pop() {
        if fill(&equations[row]) > known {
            queue.push(Reverse((fill(&equations[row]), row)));
            continue;
        }
        let mut own = std::mem::take(&mut equations[row]);
        if let Some(staying) = own.shares.remove(&row) {
            let visits = Fraction::ONE / (Fraction::ONE - staying);
            own.users.remove(&row);
            for number in own.shares.values_mut().chain(&mut own.constant.0) {
                *number *= &visits;
                budget.pay_for(number)?;
            }
        }
        for column in own.shares.keys() {
            equations[*column].users.remove(&row);
            equations[*column].users.extend(&own.users);
        }
        for user in std::mem::take(&mut own.users) {
            let user = &mut equations[user];
            let factor = user.shares.remove(&row).unwrap_or_default();
            user.constant.add(&factor, &own.constant, budget)?;
            for (column, share) in &own.shares {
                let sum = user.shares.entry(*column).or_default();
                *sum += &factor * share;
                budget.pay_for(sum)?;
            }
        }
        equations[row] = own;
        order.push(row);
    }
    Ok(order)
}
