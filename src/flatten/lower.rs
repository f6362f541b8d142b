//! Writes into a flattening what a model means and a checker does not assume.

use rustc_hash::FxHashMap;

use super::strict::Scope;
use super::{View, divergence, strict};
use crate::base::number::Cmp;
use crate::language::model::Property;
use crate::network::{Location, Network, Term, Test};
use crate::question::{Goal, Problem};

/// Rewrites a flattening so that a checker, which allows zero delays and Zeno runs, gives the same verdict.
pub fn for_checkers(Problem { network, question }: &mut Problem) {
    let view = View::of(network);
    let (risks, shared_period) = match question.property() {
        Property::Buchi => (divergence::risks(network, &view), divergence::shared_risk(network, &view)),
        Property::Reach => (Vec::new(), None),
    };
    strict::enforce(network, &view, if question.chance().is_some() { Scope::Chances } else { Scope::Verdict });
    divergence::enforce(network, &risks, shared_period);
    close_negative_instances(network);
    // A label that no location carries is an error to tChecker.
    if network.locations().all(|location| location.labels.is_empty()) {
        let never = Location { name: "never__accepting__0".into(), ..Goal::accepting().location() };
        network.processes[0].locations.push(never);
    }
}

/// Writes strict time into a flattening that is [step for step](super::step_for_step) its model.
pub fn for_observers(network: &mut Network) {
    strict::enforce_everywhere(network);
    close_negative_instances(network);
}

/// Where `mu` stands for a negative term, the invariants are false.
fn close_negative_instances(network: &mut Network) {
    if network.instance_meanings.is_empty() {
        return;
    }
    let mut main = std::mem::take(&mut network.processes[0]);
    let mut invariants = FxHashMap::default();
    for location in main.locations.iter_mut() {
        if let Some(meaning) =
            network.meaning_at(location).filter(|meaning| network.meanings[*meaning as usize].may_be_negative())
        {
            let test = Test::Int(Term::Mu(meaning).compare(Cmp::Ge, Term::Constant(0)));
            location.invariant = *invariants
                .entry((location.invariant, meaning))
                .or_insert_with(|| network.and(location.invariant, [test]));
        }
    }
    network.processes[0] = main;
}
