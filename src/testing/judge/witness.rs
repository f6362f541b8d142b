//! What a witness must be: a path from an initial state to a goal, or a lasso through one.

use super::local_zones::LocalTime;
use super::replay::{Leg, Replayer};
use crate::base::number::Rational;
use crate::engine::{Run, Semantics, all_marks};
use crate::format::certificate::{Certificate, Node, Participant, Step, Zones};
use crate::language::model::Property;
use crate::question::{Goal, Question};

fn is_initial(semantics: &Semantics, node: &Node) -> bool {
    let locations = node.state[..semantics.network.processes.len()].iter().map(|location| *location as u32);
    semantics.locations(&node.state).all(|location| location.initial)
        && semantics.network.starting_at(locations) == node.state
}

/// Each node's marks and labels must be true.
pub fn check_nodes(semantics: &Semantics, certificate: &Certificate) -> Result<(), String> {
    let labels = &semantics.network.labels;
    for node in &certificate.nodes {
        let carried = || (0..).zip(labels).filter(|(label, _)| semantics.carries(&node.state, *label));
        if node.initial && !is_initial(semantics, node) {
            return Err(format!("the node {} is marked initial, and is not", node.id));
        } else if node.labels.as_ref().is_some_and(|labels| {
            labels.len() != carried().count() || carried().any(|(_, name)| !labels.contains(&name.as_str()))
        }) {
            return Err(format!("the node {} has other labels than its locations", node.id));
        }
    }
    Ok(())
}

pub fn leg<'a>(certificate: &'a Certificate, step: &'a Step) -> Leg<'a> {
    Leg { from: &certificate.nodes[step.from], step, to: &certificate.nodes[step.to] }
}

/// Whether as many steps enter each node as leave it, but for one start and one end.
fn is_folded(certificate: &Certificate) -> bool {
    let mut surplus = vec![0_i64; certificate.nodes.len()];
    for step in &certificate.steps {
        surplus[step.from] += 1;
        surplus[step.to] -= 1;
    }
    let mut starts = certificate.nodes.iter().zip(surplus).filter(|(_, surplus)| *surplus > 0);
    starts.next().is_none_or(|(node, surplus)| node.initial && surplus == 1) && starts.next().is_none()
}

/// The first node, the steps in order, and the step with which a cycle starts.
fn walk<'a>(certificate: &'a Certificate) -> Result<(&'a Node<'a>, Vec<Leg<'a>>, Option<usize>), String> {
    let nodes = &certificate.nodes;
    let mut leaving = vec![None; nodes.len()];
    let mut entered = vec![false; nodes.len()];
    for step in &certificate.steps {
        entered[step.to] = true;
        if leaving[step.from].replace(step).is_some() {
            let cause = if is_folded(certificate) { ", as if several nodes of a path were printed as one" } else { "" };
            return Err(format!("it is no path: two steps leave the node {}{cause}", nodes[step.from].id));
        }
    }
    // A lasso may pass through a second initial state.
    let first = (0..nodes.len()).filter(|node| nodes[*node].initial).min_by_key(|node| entered[*node]);
    let first = first.ok_or("no node is marked initial")?;
    let mut legs = Vec::new();
    let mut place = vec![None; nodes.len()];
    let mut at = first;
    while let Some(step) = leaving[at]
        && place[at].is_none()
    {
        place[at] = Some(legs.len());
        legs.push(leg(certificate, step));
        at = step.to;
    }
    if legs.len() + usize::from(place[at].is_none()) < nodes.len() {
        return Err("it is no path: some nodes do not follow from the initial one".to_owned());
    }
    Ok((&nodes[first], legs, place[at]))
}

/// What a path says of time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    Symbolic,
    /// It has delays and clock values.
    Concrete,
    /// Each process has a time of its own, so its steps may be out of order.
    Local,
}

/// Checks a path or a lasso, and returns a run of the network along it, if it is in order.
pub fn check_path(
    replayer: &Replayer,
    certificate: &Certificate,
    question: &Question,
    timing: Timing,
) -> Result<Option<Run>, String> {
    let semantics = &replayer.engine.semantics;
    check_nodes(semantics, certificate)?;
    let (start, legs, cycle_start) = walk(certificate)?;
    let goal = question.goal();
    let is_goal = |node: &Node| node.accepting && semantics.is_goal(goal, &node.state);
    match (question.property(), cycle_start) {
        (Property::Reach, None) if is_goal(legs.last().map_or(start, |leg| leg.to)) => {}
        (Property::Reach, _) => return Err("it does not end in a goal that is marked final".to_owned()),
        (Property::Buchi, Some(first)) if legs[first..].iter().any(|leg| is_goal(leg.to)) => {}
        (Property::Buchi, Some(first))
            if goal.is_apart
                && legs[first..].iter().fold(0, |marks, leg| marks | semantics.marks(goal, &leg.to.state))
                    == all_marks(goal) => {}
        (Property::Buchi, Some(_)) => return Err("its cycle has no goal that is marked final".to_owned()),
        (Property::Buchi, None) => return Err("it closes no cycle".to_owned()),
    }
    if replayer.zones == Zones::Local {
        LocalTime::new(semantics).check_path(replayer, start, &legs)?;
    }
    let (steps, zones) = match replayer.symbolic(start, &legs) {
        Err(_) if timing == Timing::Local && cycle_start.is_none() => {
            return super::local_time::check(replayer, start, &legs).map(|()| None);
        }
        replayed => replayed?,
    };
    if let Some(first) = cycle_start
        && !replayer.gave_up.get()
    {
        super::lasso::check(replayer, &legs[first..], zones)?;
    }
    if timing == Timing::Concrete {
        replayer.concrete(start, &legs)?;
    }
    let start = start.state[..semantics.network.processes.len()].iter().map(|location| *location as u32).collect();
    Ok(Some(Run { start, steps, cycle_start }))
}

/// The built-in engine's run as a certificate, so that it is judged like any other.
pub fn certificate_of<'a>(semantics: &Semantics, goal: &Goal, run: &Run) -> Certificate<'a> {
    let mut state = semantics.network.starting_at(run.start.iter().copied());
    let mut certificate = Certificate::default();
    for (from, step) in run.steps.iter().map(Some).chain(run.cycle_start.is_none().then_some(None)).enumerate() {
        let accepting = semantics.is_goal(goal, &state);
        certificate.nodes.push(Node {
            id: "?",
            initial: from == 0,
            accepting,
            state: state.clone(),
            ..Node::default()
        });
        let Some(step) = step else { break };
        semantics.fire(Rational::ZERO, &mut state, &mut crate::network::IgnoredClocks, step).ok();
        let to = if from + 1 == run.steps.len() { run.cycle_start.unwrap_or(from + 1) } else { from + 1 };
        let events =
            step.iter().map(|edge| Participant { process: edge.process, event: semantics.edge(*edge).event }).collect();
        certificate.steps.push(Step { from, to, events, ..Step::default() });
    }
    certificate
}
