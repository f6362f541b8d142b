//! The least and the greatest chance of a goal, exactly.
//!
//! A forward search gives a graph of zones, which alone would only bound the greatest chance from above. Going back
//! through it cuts each zone into *pieces*, each with a chance that all its values have at least. That is the backward
//! search of Kwiatkowska, Norman, Sproston and Wang, "Symbolic Model Checking for Probabilistic Timed Automata", kept
//! to the zones that a run gets to. The least chance is what is left of the greatest chance of never winning.

mod equations;
mod graph;
mod pieces;
mod safety;
mod states;

use super::error::SearchError;
use super::prepared::Engine;
use crate::base::number::Fraction;
use crate::question::{Answer, Chance, End};
use graph::Graph;

pub(super) fn answer(engine: &Engine, question: &Chance) -> Result<Answer, SearchError> {
    let graph = Graph::explore(engine, &question.aim, question.deadline)?;
    question.answer(|end| match (pieces::greatest_chance(&graph, end)?, end) {
        (Some(of_losing), End::Min) => Ok(Fraction::ONE - of_losing),
        (chance, _) => Ok(chance.unwrap_or_default()),
    })
}

/// Whether a run that has not won can get to where time cannot pass for ever, and no step is possible now or later.
pub fn has_timelock(engine: &Engine, question: &Chance) -> Result<bool, SearchError> {
    let graph = Graph::explore(engine, &question.aim, None)?;
    for node in graph.nodes.iter().filter(|node| graph.states[node.state].has_won.is_none()) {
        if !graph.is_endless(node) && !safety::stuck(&graph, node)?.is_empty() {
            return Ok(true);
        }
    }
    Ok(graph.starts.is_empty())
}
