//! The whole answer of a flattening in one symbolic pass, under strict and divergent time.

use super::untimed::Untimed;
use crate::base::limits;
use crate::base::number::{Cost, LinearTerm};
use crate::engine::SearchError;
use crate::language::model::Property;
use crate::oracle::check::exhausted;
use crate::oracle::weight::{Automaton, PolyhedralStates, StateSet, States};
use crate::oracle::zone::{Budget, Exhausted};
use crate::question::{Answer, Problem, Question, too_hard};

fn winning<S: StateSet>(automaton: &Automaton, property: Property, budget: &mut Budget) -> Result<S, Exhausted> {
    match property {
        Property::Buchi => automaton.accepting_for_ever(budget),
        Property::Reach => automaton.reaching(&automaton.accepting(), budget),
    }
}

/// The network is a flattening as it comes, without strict time or divergence written in.
pub fn exact(Problem { network, question }: &Problem) -> Result<Answer, SearchError> {
    const WORK_FOR_EACH_PART: u64 = 5_000;
    const HINT: &str = "try `--method empcheck`, or one value with `--mu` or `--at`";
    let untimed = Untimed::of(network)?;
    let property = question.property();
    let asks_for_set = matches!(question, Question::Parameters(_));
    let automaton = untimed.automaton(question.goal());
    let initial = &untimed.initial;
    let more_work = WORK_FOR_EACH_PART * network.size() as u64;
    if asks_for_set && network.meanings != [LinearTerm::only_parameter()] {
        let budget = &mut Budget::new(limits::POLYHEDRA_WORK + 10 * more_work);
        let mut solve = || {
            let values = winning::<PolyhedralStates>(&automaton, property, budget)?
                .values_from_zero(&automaton, initial, budget)?;
            Ok(if automaton.parameters == 1 {
                Answer::Set(values.as_value_set()?)
            } else {
                Answer::Region(values, network.parameters[..].into())
            })
        };
        return solve().map_err(|reason| too_hard(reason, "the exact method").hint(HINT).into());
    }
    let budget = &mut Budget::new(limits::ZONE_WORK + more_work);
    let mut solve = || -> Result<Answer, Exhausted> {
        if question.is_about_cost() {
            let entries: Vec<_> = initial.iter().map(|location| (*location, vec![0; automaton.clocks])).collect();
            let costs = automaton.least_costs(&automaton.accepting(), &entries, budget)?;
            return Ok(Answer::Cost(costs.into_iter().min().unwrap_or(Cost::Infinite)));
        }
        let set = winning::<States>(&automaton, property, budget)?.values_from_zero(&automaton, initial, budget)?;
        Ok(if asks_for_set { Answer::Set(set) } else { Answer::Truth(!set.is_empty()) })
    };
    solve().map_err(|reason| exhausted(reason, "the exact method").hint(HINT).into())
}
