//! What is the least cost of a run to the goal? The answer is an [`Answer::Cost`].

use super::acceptance::Acceptance;
use super::answer::Answer;
use super::rules::{Comparison, Method, Oracle, Part, Precision, Rules, Topic};
use crate::base::number::{Cmp, Cost, Rational, ValueSet};

/// Its property is reachability.
#[derive(Clone, Debug)]
pub struct LeastCost(pub Acceptance);

impl Rules for LeastCost {
    fn topic(&self) -> Topic {
        Topic::Cost
    }

    fn second_opinion(&self, oracle: Oracle) -> Option<Method> {
        (oracle == Oracle::Tiles).then_some(Method::Engine)
    }

    /// A checker gives a number, which does not say if it is attained, or else the budgets that suffice.
    fn compare(&self, right: &Answer, said: &Answer, precision: Precision) -> Comparison {
        match (right, said) {
            (Answer::Cost(cost), budgets) if budgets.is_set() => compare_budgets(*cost, budgets, precision),
            (Answer::Cost(cost @ Cost::Finite { .. }), Answer::Cost(number)) if cost.amount() != number.amount() => {
                Comparison::differs(Part::Cost, format!("it says {number}, and the least cost is {cost}"))
            }
            _ => Comparison::of_verdicts(right, said),
        }
    }
}

fn compare_budgets(cost: Cost, said: &Answer, precision: Precision) -> Comparison {
    let Some(right) = budgets(cost) else { return Comparison::Undecided };
    // Only the least budget is claimed.
    let said = upwards(said);
    match precision.refuted_at(&Answer::Set(right), &said) {
        Ok(None) => Comparison::Agrees,
        Ok(Some(_)) => {
            let detail = format!("it says {}the budgets {said}, and the least cost is {cost}", precision.hedge());
            Comparison::differs(Part::Cost, detail)
        }
        Err(_) => Comparison::Undecided,
    }
}

/// The budgets within which some run stays. `None` if the cost is too large for a set.
fn budgets(cost: Cost) -> Option<ValueSet> {
    let Some(amount) = cost.amount() else { return Some(ValueSet::empty()) };
    let op = if cost.is_attained() { Cmp::Ge } else { Cmp::Gt };
    Some(ValueSet::compared_to(op, Rational::whole(amount.try_into().ok()?)))
}

/// All values from the least of a set on.
fn upwards(set: &Answer) -> Answer {
    let Some(least) = set.as_set().intervals().next().and_then(|first| first.low.value()) else { return set.clone() };
    let op = if set.holds_at(&[least]) { Cmp::Ge } else { Cmp::Gt };
    Answer::Set(ValueSet::compared_to(op, least))
}
