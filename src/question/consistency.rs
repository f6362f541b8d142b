//! Can the outputs avoid a timelock, whatever inputs come? The answer is an [`Answer::Truth`].
//!
//! This is the safety game of David, Larsen, Legay, Nyman and Wasowski, "Timed I/O Automata". Where an input and an
//! output can come at one moment, the input may be first. A loop of outputs that takes no time is safe.

use super::answer::Answer;
use super::rules::{Comparison, Method, Oracle, Precision, Rules, Topic};

#[derive(Clone, Debug)]
pub struct Consistency {
    /// The names of the events that are inputs. Each other step is an output.
    pub inputs: Vec<String>,
    /// Whether an output escapes an input that could only have come later. It does, but not for every checker.
    pub escapes_late_inputs: bool,
}

impl Consistency {
    pub fn with_inputs(inputs: &[String]) -> Consistency {
        Consistency { inputs: inputs.to_vec(), escapes_late_inputs: true }
    }

    /// As a sentence.
    pub fn verdict(holds: bool) -> &'static str {
        if holds { "the model is consistent" } else { "the model is not consistent" }
    }
}

impl Rules for Consistency {
    fn topic(&self) -> Topic {
        Topic::Consistency
    }

    fn second_opinion(&self, _: Oracle) -> Option<Method> {
        Some(Method::Regions)
    }

    fn compare(&self, right: &Answer, said: &Answer, _: Precision) -> Comparison {
        Comparison::of_claims(right, said, Consistency::verdict)
    }
}
