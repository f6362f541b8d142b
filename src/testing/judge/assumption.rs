//! What a checker's queries about paths and deadlocks may assume of a model. Uppaal's assume nothing.

use serde::{Deserialize, Serialize};

use crate::base::number::Cmp;
use crate::engine::{Resources, SearchError, answer_query};
use crate::network::{Formula, Location, Network, Statement, Test, Urgency};
use crate::question::{Ask, Problem, Query};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Assumption {
    NoDeadlock,
    /// No state lets time pass for ever.
    NoIdling,
    /// If there is a deadlock, one is there at the start or right after a step.
    PromptDeadlock,
}

impl Assumption {
    /// Those that its query may not make.
    pub fn broken_by(
        Problem { network, question }: &Problem,
        resources: &Resources,
    ) -> Result<Vec<Assumption>, SearchError> {
        let has_deadlock = || reaches(network, Formula::Deadlock(true), resources);
        let broken = match question.query() {
            Some(query) if query.is_liveness() => {
                vec![(Assumption::NoDeadlock, has_deadlock()?), (Assumption::NoIdling, may_idle(network))]
            }
            Some(query) if query.ask() == Ask::Deadlock => {
                vec![(Assumption::PromptDeadlock, has_deadlock()? && !has_prompt_deadlock(network, resources)?)]
            }
            _ => Vec::new(),
        };
        Ok(broken.into_iter().filter_map(|(assumption, is_broken)| is_broken.then_some(assumption)).collect())
    }
}

fn reaches(network: &Network, goal: Formula, resources: &Resources) -> Result<bool, SearchError> {
    Ok(!answer_query(network, &Query::Possibly(goal), resources)?.answer.is_empty())
}

fn has_prompt_deadlock(network: &Network, resources: &Resources) -> Result<bool, SearchError> {
    let mut timed = network.clone();
    let since_a_step = timed.add_clock("since_a_step");
    for (index, process) in network.processes.iter().enumerate() {
        for (place, edge) in process.edges.iter().enumerate() {
            timed.processes[index].edges[place].update = timed.then(edge.update, [Statement::reset(since_a_step)]);
        }
    }
    let at_once = Formula::Test(Test::clock(since_a_step, Cmp::Le, 0));
    reaches(&timed, Formula::All(vec![at_once, Formula::Deadlock(true)]), resources)
}

/// It cannot if one process must leave each of its locations.
fn may_idle(network: &Network) -> bool {
    let stops_time = |test: &Test| matches!(test, Test::Clock { op, .. } if op.bounds_above());
    let must_be_left = |location: &Location| {
        location.urgency != Urgency::Normal
            || network[location.invariant].iter().any(|test| stops_time(test) && test.condition().is_none())
    };
    !network.processes.iter().any(|process| process.locations.iter().all(must_be_left))
}

#[cfg(test)]
mod tests {
    use super::Assumption::*;
    use super::*;
    use crate::format::reader::QueriedText;

    fn broken(invariant: &str, guard: &str, query: &str) -> Vec<Assumption> {
        let model = format!(
            "clock x; process P() {{ state a {{ {invariant} }}; init a; \
             trans a -> a {{ guard {guard}; assign x = 0; }}; }} system P;"
        );
        let problem = QueriedText { model, query: query.to_owned() }.problem().unwrap();
        Assumption::broken_by(&problem, &Resources::default()).unwrap()
    }

    #[test]
    fn each_assumption_is_broken_only_where_it_fails() {
        assert_eq!(broken("x <= 1", "x == 1", "A<> P.a"), []);
        assert_eq!(broken("true", "x >= 1", "A<> P.a"), [NoIdling]);
        assert_eq!(broken("x <= 1", "x == 0", "A<> P.a"), [NoDeadlock]);
        assert_eq!(broken("x <= 1", "x == 0", "A[] not deadlock"), [PromptDeadlock]);
        assert_eq!(broken("x <= 1", "x == 2", "A[] not deadlock"), []);
        assert_eq!(broken("true", "x == 0", "E<> P.a"), []);
    }
}
