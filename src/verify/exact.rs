//! The whole answer of a flattening in one symbolic pass, under strict and divergent time.

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cost;
use crate::language::model::{Kind, Property};
use crate::network::{Network, View};
use crate::oracle::check::exhausted;
use crate::oracle::product::Value;
use crate::oracle::zone::{Budget, Exhausted};

/// `network` is a flattening as it comes, without strict time or divergence written in.
pub fn exact(network: &Network, kind: Kind, property: Property) -> Result<Value, Diagnostic> {
    const WORK_FOR_EACH_PART: u64 = 5_000;
    let initial: Vec<usize> = network.processes[0].initial_locations().map(|location| location as usize).collect();
    let view = View::of(network);
    let automaton = view.automaton(network, &initial);
    let budget = &mut Budget::new(limits::ZONE_WORK + WORK_FOR_EACH_PART * network.size() as u64);
    let mut solve = || -> Result<Value, Exhausted> {
        if kind == Kind::Priced {
            let entries: Vec<_> = initial.iter().map(|location| (*location, vec![0; automaton.clocks])).collect();
            let costs = automaton.least_costs(&automaton.accepting(), &entries, budget)?;
            return Ok(Value::Cost(costs.into_iter().min().unwrap_or(Cost::Infinite)));
        }
        let winning = match property {
            Property::Buchi => automaton.accepting_for_ever(budget)?,
            Property::Reach => automaton.reaching(&automaton.accepting(), budget)?,
        };
        let set = winning.values_from_zero(&automaton, &initial, budget)?;
        Ok(if kind == Kind::Parametric { Value::Set(set) } else { Value::Truth(!set.is_empty()) })
    };
    solve().map_err(|reason| {
        exhausted(reason, "the exact method").hint("try `--method empcheck`, or one value with `--mu`")
    })
}
