//! The whole answer of a flattening in one symbolic pass, under strict and divergent time.

use super::untimed::Untimed;
use crate::base::limits;
use crate::base::number::{Cost, LinearTerm};
use crate::engine::SearchError;
use crate::language::model::{Kind, Property};
use crate::network::Network;
use crate::oracle::check::exhausted;
use crate::oracle::product::{Value, too_hard};
use crate::oracle::weight::{Automaton, PolyhedralStates, StateSet, States};
use crate::oracle::zone::{Budget, Exhausted};

fn winning<S: StateSet>(automaton: &Automaton, property: Property, budget: &mut Budget) -> Result<S, Exhausted> {
    match property {
        Property::Buchi => automaton.accepting_for_ever(budget),
        Property::Reach => automaton.reaching(&automaton.accepting(), budget),
    }
}

/// `network` is a flattening as it comes, without strict time or divergence written in.
pub fn exact(network: &Network, kind: Kind, property: Property) -> Result<Value, SearchError> {
    const WORK_FOR_EACH_PART: u64 = 5_000;
    const HINT: &str = "try `--method empcheck`, or one value with `--mu` or `--at`";
    let untimed = Untimed::of(network)?;
    let (automaton, initial) = (untimed.automaton(), &untimed.initial);
    let more_work = WORK_FOR_EACH_PART * network.size() as u64;
    if kind == Kind::Parametric && network.meanings != [LinearTerm::only_parameter()] {
        let budget = &mut Budget::new(limits::POLYHEDRA_WORK + 10 * more_work);
        let mut solve = || {
            let values = winning::<PolyhedralStates>(&automaton, property, budget)?
                .values_from_zero(&automaton, initial, budget)?;
            Ok(if automaton.parameters == 1 {
                Value::Set(values.as_value_set()?)
            } else {
                Value::Region(values, network.parameters[..].into())
            })
        };
        return solve().map_err(|reason| too_hard(reason, "the exact method").hint(HINT).into());
    }
    let budget = &mut Budget::new(limits::ZONE_WORK + more_work);
    let mut solve = || -> Result<Value, Exhausted> {
        if kind == Kind::Priced {
            let entries: Vec<_> = initial.iter().map(|location| (*location, vec![0; automaton.clocks])).collect();
            let costs = automaton.least_costs(&automaton.accepting(), &entries, budget)?;
            return Ok(Value::Cost(costs.into_iter().min().unwrap_or(Cost::Infinite)));
        }
        let set = winning::<States>(&automaton, property, budget)?.values_from_zero(&automaton, initial, budget)?;
        Ok(if kind == Kind::Parametric { Value::Set(set) } else { Value::Truth(!set.is_empty()) })
    };
    solve().map_err(|reason| exhausted(reason, "the exact method").hint(HINT).into())
}
