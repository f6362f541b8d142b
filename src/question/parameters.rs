//! For which values of the parameters does a run accept? The answer is an [`Answer::Set`] or an [`Answer::Region`].

use super::acceptance::Acceptance;
use super::answer::Answer;
use super::rules::{Comparison, Method, Oracle, Precision, Rules, Topic};

#[derive(Clone, Debug)]
pub struct Parameters(pub Acceptance);

impl Rules for Parameters {
    fn topic(&self) -> Topic {
        Topic::Parameters
    }

    /// The engine is asked at one point: one at which the checker's set differs, if there is such a point.
    fn second_opinion(&self, oracle: Oracle) -> Option<Method> {
        self.0.second_opinion(oracle)
    }

    fn compare(&self, right: &Answer, said: &Answer, precision: Precision) -> Comparison {
        self.0.compare(right, said, precision)
    }
}
