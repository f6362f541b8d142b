//! The least and the greatest chance of winning in a small Markov decision process, by Howard's policy iteration.

use std::collections::BTreeMap;

use crate::base::components::components_from;
use crate::base::number::{Budget, Fraction};
use crate::question::End;

/// Its outcomes. Without any, it loses.
pub type Choice = Vec<(Fraction, usize)>;

pub enum Fate {
    Won,
    /// Without choices, it has lost.
    Open(Vec<Choice>),
}

impl Fate {
    fn choices(&self) -> &[Choice] {
        if let Fate::Open(choices) = self { choices } else { &[] }
    }
}

/// `None` if that takes too long.
pub fn chance_of_winning(fates: &[Fate], start: usize, end: End) -> Option<Fraction> {
    const WORK: u64 = 200_000_000;
    let budget = &mut Budget::new(WORK);
    let mut chances = Vec::from_iter(fates.iter().map(|fate| Fraction::from(u8::from(matches!(fate, Fate::Won)))));
    let successors = |state: usize| fates[state].choices().iter().flatten().map(|(_, next)| *next);
    for members in components_from([start], successors) {
        let mut policy = may_win(fates, &members, &chances, end, budget)?;
        loop {
            evaluate(&policy, &mut chances, budget)?;
            let mut has_changed = false;
            for (state, chosen) in policy.iter_mut().rev() {
                for choice in fates[*state].choices() {
                    let chance = choice.iter().fold(Fraction::ZERO, |sum, (share, next)| sum + share * &chances[*next]);
                    budget.pay_for(&chance).ok()?;
                    if if end == End::Max { chance > chances[*state] } else { chance < chances[*state] } {
                        (chances[*state], *chosen, has_changed) = (chance, choice, true);
                    }
                }
            }
            if !has_changed {
                break;
            }
        }
    }
    Some(chances.swap_remove(start))
}

/// The members whose chance is above 0, each with a choice that brings it nearer to a later state that may win.
fn may_win<'a>(
    fates: &'a [Fate],
    members: &[usize],
    chances: &[Fraction],
    end: End,
    budget: &mut Budget,
) -> Option<BTreeMap<usize, &'a Choice>> {
    let mut policy = BTreeMap::new();
    loop {
        let count = policy.len();
        budget.spend(10 * members.len()).ok()?;
        for state in members.iter().rev() {
            let is_hopeful = |choice: &&Choice| {
                choice.iter().any(|(_, next)| !chances[*next].is_zero() || policy.contains_key(next))
            };
            let choices = fates[*state].choices();
            let hopeful = choices.iter().find(is_hopeful);
            if let Some(choice) =
                hopeful.filter(|_| end == End::Max || choices.iter().all(|choice| is_hopeful(&choice)))
            {
                policy.entry(*state).or_insert(choice);
            }
        }
        if policy.len() == count {
            return Some(policy);
        }
    }
}

/// Takes the states out from the last to the first.
fn evaluate(policy: &BTreeMap<usize, &Choice>, chances: &mut [Fraction], budget: &mut Budget) -> Option<()> {
    let mut rows = BTreeMap::<usize, (Fraction, BTreeMap<usize, Fraction>)>::new();
    for (state, choice) in policy.iter().rev() {
        let mut constant = Fraction::ZERO;
        let mut shares = BTreeMap::<usize, Fraction>::new();
        for (share, next) in choice.iter() {
            if policy.contains_key(next) {
                *shares.entry(*next).or_default() += share;
            } else {
                constant += share * &chances[*next];
            }
        }
        while let Some((later, factor)) =
            shares.last_entry().filter(|last| last.key() > state).map(|last| last.remove_entry())
        {
            let (its_constant, its_shares) = &rows[&later];
            constant += &factor * its_constant;
            for (other, share) in its_shares {
                *shares.entry(*other).or_default() += &factor * share;
                budget.pay_for(&shares[other]).ok()?;
            }
            budget.pay_for(&constant).ok()?;
        }
        let leaving = Some(Fraction::ONE - shares.remove(state).unwrap_or_default()).filter(|rest| !rest.is_zero())?;
        let shares = shares.into_iter().map(|(other, share)| (other, share / &leaving)).collect();
        rows.insert(*state, (constant / leaving, shares));
    }
    for (state, (constant, shares)) in rows {
        chances[state] = shares.iter().fold(constant, |sum, (other, share)| sum + share * &chances[*other]);
    }
    Some(())
}
