//! A problem as one text. That of a pair has its two networks, with a line between them that tChecker takes for a
//! comment. So a pair is saved, reduced and listed as a known fault's case just as one network is.

use super::read::parse_tck;
use super::write::tck_text;
use crate::format::reader::{Input, Read};
use crate::question::{NamedQuestion, Problem};

const DIVIDER: &str = "# ---- the second network ----\n";

pub fn joined(first: &str, second: Option<&str>) -> String {
    match second {
        Some(second) => format!("{first}{}{DIVIDER}{second}", if first.ends_with('\n') { "" } else { "\n" }),
        None => first.to_owned(),
    }
}

/// The first network's text, and the second's if there is one.
pub fn halves(text: &str) -> (&str, Option<&str>) {
    text.split_once(DIVIDER).map_or((text, None), |(first, second)| (first, Some(second)))
}

pub fn problem_text(problem: &Problem) -> String {
    joined(&tck_text(&problem.network), problem.second().map(tck_text).as_deref())
}

pub fn parse_problem(text: &str, question: &NamedQuestion) -> Read<Problem> {
    let (first, second) = if question.ask.relation().is_some() { halves(text) } else { (text, None) };
    question.about_both(parse_tck(first)?.network, second.map(parse_tck).transpose()?.map(|file| file.network))
}

impl Input {
    /// Its networks as one text, if they are `.tck` files.
    pub fn whole_text(&self) -> String {
        joined(&self.model.text, self.second.as_ref().map(|file| file.text.as_str()))
    }

    /// Replaces its networks by those of such a text.
    pub fn set_whole_text(&mut self, text: &str) {
        let Some(second) = &mut self.second else { return text.clone_into(&mut self.model.text) };
        let (first_half, second_half) = halves(text);
        first_half.clone_into(&mut self.model.text);
        second_half.unwrap_or_default().clone_into(&mut second.text);
    }
}
