//! The flat network as data.

mod tree;
mod write;

use super::Format;
use crate::question::Topic;

pub const FORMAT: Format = Format {
    questions: &[Topic::Reach, Topic::Buchi, Topic::Cost, Topic::Chance],
    obstacle: |problem| problem.question.deadline().map(|_| "a deadline"),
    ..Format::new("JSON", "json", write::write)
};
