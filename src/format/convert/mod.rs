//! A network from one checker's file, made fit for another's.

use super::emit::adapt;
use super::tchecker::tck_text;
use super::{Target, is_reserved};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::language::model::Property;
use crate::network::{FINAL, Formula, Network};
use crate::question::{Acceptance, Problem, Question};
use crate::rewrite::{Feature, simplify};

fn refuse(what: &str) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, format!("{what} cannot be converted"))
}

/// Takes out what only Uppaal's reader makes. Each location gets a label of its own, and a run can get to the label
/// `final` exactly if it can get to the `goal`.
pub fn portable(mut network: Network, goal: &Formula) -> Result<Problem, Diagnostic> {
    if goal.has_deadlock() {
        return Err(refuse("a query about deadlock"));
    } else if let Some(what) = network.beyond_other_formats() {
        return Err(refuse(what));
    }
    let alternatives = goal
        .alternatives(limits::DISJUNCTS)
        .ok_or_else(|| Diagnostic::limit("the query's normal form", limits::DISJUNCTS, "alternatives"))?;
    network.labels = vec![FINAL.to_owned()];
    network.respell(is_reserved);
    for index in 0..network.processes.len() {
        for at in 0..network.processes[index].locations.len() {
            let label = network.add_label(&format!("at_{}", network.processes[index].locations[at].name));
            network.processes[index].locations[at].labels.push(label);
        }
    }
    simplify::label_goal(&mut network, goal, alternatives);
    simplify::without_calls(&mut network);
    Ok(Problem { network, question: Question::Acceptance(Acceptance::of(Property::Reach)) })
}

/// Rewrites a network into what a target's checker takes, or says what it has beyond that.
pub fn for_target(mut problem: Problem, target: Target) -> Result<Problem, Diagnostic> {
    narrow(&mut problem, target)?;
    adapt(&mut problem, target)?;
    Ok(problem)
}

/// The same for a network with a query. A rewrite may change its answer, since it only keeps what can be reached.
pub fn with_query_for_target(mut problem: Problem, target: Target) -> Result<Problem, Diagnostic> {
    if let Some(what) = problem.network.beyond_other_formats() {
        return Err(refuse(what));
    }
    problem.network.idioms.clear();
    problem.network.respell(is_reserved);
    simplify::without_calls(&mut problem.network);
    for_target(problem, target)
}

/// A [`portable`] network as a `.tck` text, without the rewrites that only tChecker's own search needs.
pub fn as_tck(mut problem: Problem) -> Result<String, Diagnostic> {
    narrow(&mut problem, Target::Tchecker)?;
    simplify::defer_aborts(&mut problem.network);
    simplify::without_weak_parts(&mut problem.network, true);
    Ok(tck_text(&problem.network))
}

/// Does without each feature that the target lacks and that has a stand-in.
fn narrow(problem: &mut Problem, target: Target) -> Result<(), Diagnostic> {
    let network = &mut problem.network;
    let allowed = &[&target.format().allowed(), target.format().optional_features].concat();
    simplify::without_arrays_of_one(network);
    if network.follows_uppaal && allowed.contains(&Feature::Functions) {
        // It is in this target's language already.
        return Ok(());
    }
    if !allowed.contains(&Feature::Spelling) {
        simplify::fold_clock_constants(network);
    }
    if network.follows_uppaal {
        simplify::without_urgent_channels(network);
        if network.has_timed_receivers() {
            simplify::without_weak_parts(network, true);
        }
        simplify::with_plain_starts(network);
        simplify::numbers_apart_from_conditions(network);
        network.channels.clear();
    } else if target.format().needs_one_initial_location {
        simplify::start_together(network);
    }
    let mut beyond = Feature::beyond(allowed, problem);
    // Each format has a way of its own to do without these.
    beyond.retain(|feature| ![Feature::Channels, Feature::UnusedClocks].contains(feature));
    if !beyond.is_empty() {
        let message = format!(
            "{} cannot express these features of the network: {}",
            target.format().name,
            Feature::list(&beyond)
        );
        return Err(Diagnostic::new(Code::Unsupported, message).note("docs/adapters.md lists the features"));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
