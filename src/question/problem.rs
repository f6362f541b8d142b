//! A question together with its network, and a question apart from any.

use super::acceptance::Acceptance;
use super::goal::Goal;
use super::list::Question;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Rational;
use crate::language::model::Property;
use crate::network::{FINAL, Network};

/// A network, and what is asked about it. The question refers to the network's labels and variables by their numbers.
#[derive(Clone, Debug)]
pub struct Problem {
    pub network: Network,
    pub question: Question,
}

impl Problem {
    pub fn goal(&self) -> &Goal {
        self.question.goal()
    }

    /// The names of the goal's labels.
    pub fn labels(&self) -> Vec<String> {
        self.goal().names(&self.network)
    }

    /// Gives each parameter its value. Returns the factor by which time is stretched.
    pub fn fix_parameters(&mut self, point: &[Rational]) -> Result<i64, Diagnostic> {
        self.question = self.question.at_one_point();
        self.network.fix_parameters(point)
    }
}

/// A question in the words of a user or a saved failure. It holds for any network that has these names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedQuestion {
    pub property: Property,
    pub labels: Vec<String>,
    /// Whether a cycle may meet the labels in different states.
    pub is_apart: bool,
}

impl NamedQuestion {
    pub fn new(property: Property, labels: &[String]) -> NamedQuestion {
        NamedQuestion { property, labels: labels.to_vec(), is_apart: false }
    }

    /// About the label `final`.
    pub fn accepting(property: Property) -> NamedQuestion {
        NamedQuestion::new(property, &[FINAL.to_owned()])
    }

    pub fn of(problem: &Problem) -> NamedQuestion {
        let property = problem.question.property();
        NamedQuestion { property, labels: problem.labels(), is_apart: problem.goal().is_apart }
    }

    pub fn about(&self, network: Network) -> Result<Problem, Diagnostic> {
        let goal = Goal { is_apart: self.is_apart, ..Goal::named(&network, &self.labels)? };
        Ok(Problem { network, question: Question::Acceptance(Acceptance { property: self.property, goal }) })
    }
}
