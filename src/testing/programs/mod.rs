//! Random models in Uppaal's language, each with a query at the boundary where its answer turns.
//!
//! They are written as text, since a network has no structs, quantifiers or templates left. Each integer stays between
//! 0 and 3 by the way it is calculated, so hardly any model is lost to a value out of range.

mod author;
mod declarations;
mod expressions;
mod queries;
mod statements;
mod templates;

use crate::base::number::Random;
use crate::engine::{Engine, Resources};
use crate::format::reader::QueriedText;
use crate::question::{Answer, Ask, Extreme};
use crate::rewrite::Feature;
use author::{Author, MODEL_HOLE, QUERY_HOLE, TOP};

const MOST_STATES: u64 = 2_000;
const QUERIES_PER_MODEL: u32 = 6;
/// The largest constant that a query is tried with.
const QUERY_TOP: u64 = 6;

/// Two texts that differ by one in one constant, and have different answers. For `sup` and `inf`, one text that has a
/// value. It is empty if this draw came to nothing.
pub fn draw(ask: Ask, features: &[Feature], random: &mut Random) -> Vec<QueriedText> {
    let mut author = Author::new(ask, features, random);
    let model = author.model();
    let usual = author.random.between(0, TOP);
    let filled = |query: &str, in_model: u64, in_query: u64| QueriedText {
        model: model.replace(MODEL_HOLE, &in_model.to_string()),
        query: query.replace(QUERY_HOLE, &in_query.to_string()),
    };
    if !is_sound(&filled("E<> true", usual, 0)) {
        return Vec::new();
    }
    for _ in 0..QUERIES_PER_MODEL {
        let query = author.query();
        let found = if ask.is_extreme() {
            Some(vec![filled(&query, usual, 0)]).filter(|only| has_a_value(&only[0]))
        } else if query.contains(QUERY_HOLE) {
            boundary((0..=QUERY_TOP).map(|value| filled(&query, usual, value)))
        } else {
            boundary((0..=TOP).map(|value| filled(&query, value, 0))).filter(|both| both.iter().all(is_sound))
        };
        if let Some(mut texts) = found {
            author.random.shuffle(&mut texts);
            return texts;
        }
    }
    Vec::new()
}

fn resources() -> Resources {
    Resources { max_states: Some(MOST_STATES), ..Resources::default() }
}

/// Whether it is small, and no run aborts.
fn is_sound(text: &QueriedText) -> bool {
    text.problem().is_ok_and(|problem| {
        Engine::with(&problem.network, &resources()).is_ok_and(|engine| engine.reachable_states().is_ok())
    })
}

fn answer(text: &QueriedText) -> Option<Answer> {
    crate::engine::answer(&text.problem().ok()?, &resources()).ok().map(|found| found.answer)
}

fn has_a_value(text: &QueriedText) -> bool {
    matches!(answer(text), Some(Answer::Extremes(all)) if matches!(all[..], [Extreme::At { .. }]))
}

/// The first two neighbours with different answers.
fn boundary(mut texts: impl Iterator<Item = QueriedText>) -> Option<Vec<QueriedText>> {
    let mut last = texts.next()?;
    let first_answer = answer(&last)?;
    for text in texts {
        if answer(&text)? != first_answer {
            return Some(vec![last, text]);
        }
        last = text;
    }
    None
}

#[cfg(test)]
mod tests;
