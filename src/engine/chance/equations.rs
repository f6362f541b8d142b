//! Solves equations that give each unknown as a sum of shares of others, by Gauss's elimination on sparse rows.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::components::components_from;
use crate::base::number::{Budget, Exhausted, Fraction};

/// Shares that add up to at most 1, each of a numbered value.
pub type Terms = SmallVec<[(Fraction, usize); 1]>;

#[derive(Default)]
struct Row {
    constant: Fraction,
    /// By the places of the unknowns in their component.
    shares: BTreeMap<usize, Fraction>,
}

/// The least solution. `known` gives the values of all that are not among the `unknowns`.
pub fn solve<'a>(
    unknowns: &[usize],
    terms: impl Fn(usize) -> &'a Terms,
    known: impl Fn(usize) -> &'a Fraction,
    budget: &mut Budget,
) -> Result<FxHashMap<usize, Fraction>, Exhausted> {
    let is_unknown = FxHashSet::from_iter(unknowns.iter().copied());
    let mentioned = |id: usize| terms(id).iter().map(|(_, other)| *other).filter(|other| is_unknown.contains(other));
    let mut values = FxHashMap::default();
    for members in components_from(unknowns.iter().copied(), mentioned) {
        let places = FxHashMap::from_iter(members.iter().copied().zip(0_usize..));
        let mut rows = Vec::new();
        for id in &members {
            let mut row = Row::default();
            for (share, other) in terms(*id) {
                match places.get(other) {
                    Some(place) => *row.shares.entry(*place).or_default() += share,
                    None => row.constant += share * values.get(other).unwrap_or_else(|| known(*other)),
                }
            }
            budget.pay_for(&row.constant)?;
            rows.push(row);
        }
        values.extend(members.into_iter().zip(solve_component(rows, budget)?));
    }
    Ok(values)
}

fn solve_component(mut rows: Vec<Row>, budget: &mut Budget) -> Result<Vec<Fraction>, Exhausted> {
    // Where nothing is lost the chance is 1, and the numbers on the way to that may be long.
    if rows.iter().all(|row| row.shares.values().fold(row.constant.clone(), |sum, share| sum + share).is_one()) {
        let is_left = rows.iter().any(|row| !row.constant.is_zero());
        return Ok(vec![Fraction::from(u8::from(is_left)); rows.len()]);
    }
    for place in 0..rows.len() {
        let (done, [row, ..]) = rows.split_at_mut(place) else { break };
        while let Some((earlier, factor)) =
            row.shares.first_entry().filter(|first| *first.key() < place).map(|first| first.remove_entry())
        {
            row.constant += &factor * &done[earlier].constant;
            budget.pay_for(&row.constant)?;
            for (other, share) in &done[earlier].shares {
                let sum = row.shares.entry(*other).or_default();
                *sum += &factor * share;
                budget.pay_for(sum)?;
            }
        }
        // Some row of the component loses something, so this is positive.
        let leaving = Fraction::ONE - row.shares.remove(&place).unwrap_or_default();
        for number in row.shares.values_mut().chain([&mut row.constant]).filter(|_| !leaving.is_zero()) {
            *number /= &leaving;
        }
    }
    let mut values = vec![Fraction::ZERO; rows.len()];
    for (place, row) in rows.into_iter().enumerate().rev() {
        values[place] = row.shares.iter().fold(row.constant, |sum, (other, share)| sum + share * &values[*other]);
        budget.pay_for(&values[place])?;
    }
    Ok(values)
}
