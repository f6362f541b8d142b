//! A second opinion on a small network, from its region graph. With the engine it shares only the evaluation of
//! conditions and updates.

mod acceptance;
mod chance;
mod consistency;
mod decision;
mod graph;
mod numbering;
mod query;
mod region;
mod relation;

use crate::question::{Answer, Problem, Question};

/// `None` if there are more than `most` regions, a run aborts, or regions do not decide the question.
pub fn answer(Problem { network, question }: &Problem, most: usize) -> Option<Answer> {
    match question {
        Question::Acceptance(acceptance) => {
            let graph = graph::explore(network, &[], most)?.graph;
            Some(Answer::Truth(acceptance::accepts(network, &graph, acceptance)))
        }
        Question::Query(query) => query::answer(network, query, most),
        Question::Pair(pair) => relation::holds(network, pair, most).map(Answer::Truth),
        Question::Consistency(question) => consistency::holds(network, question, most).map(Answer::Truth),
        Question::Chance(question) => chance::answer(network, question, most),
        Question::Parameters(_) | Question::Cost(_) => None,
    }
}
