//! A question together with its network, and a question apart from any.

use super::acceptance::Acceptance;
use super::ask::Ask;
use super::chance::{Aim, Chance, Deadline};
use super::consistency::Consistency;
use super::goal::Goal;
use super::list::Question;
use super::pair::Pair;
use crate::base::diagnostic::{Code, Diagnostic};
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

    /// The other network of a pair.
    pub fn second(&self) -> Option<&Network> {
        if let Question::Pair(pair) = &self.question { Some(&pair.second) } else { None }
    }

    /// Its network, and the other one of a pair.
    pub fn networks(&self) -> impl Iterator<Item = &Network> {
        std::iter::once(&self.network).chain(self.second())
    }

    pub fn networks_mut(&mut self) -> impl Iterator<Item = &mut Network> {
        let second = if let Question::Pair(pair) = &mut self.question { Some(&mut *pair.second) } else { None };
        std::iter::once(&mut self.network).chain(second)
    }

    /// Makes each network of a pair the other.
    pub fn swap(&mut self) {
        if let Question::Pair(pair) = &mut self.question {
            std::mem::swap(&mut self.network, &mut pair.second);
        }
    }

    /// Locations plus edges, of both networks of a pair.
    pub fn size(&self) -> usize {
        self.networks().map(Network::size).sum()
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
    pub ask: Ask,
    pub labels: Vec<String>,
    /// Whether a cycle may meet the labels in different states.
    pub is_apart: bool,
    /// The events that are inputs.
    pub inputs: Vec<String>,
    /// Only a question about a chance has one.
    pub deadline: Option<Deadline>,
    /// In Uppaal's language, in which the network is then written too.
    pub query: Option<String>,
}

impl NamedQuestion {
    pub fn new(property: Property, labels: &[String]) -> NamedQuestion {
        NamedQuestion::asking(property.into(), labels, &[])
    }

    /// It keeps the `labels` or the `inputs`, whichever that question has.
    pub fn asking(ask: Ask, labels: &[String], inputs: &[String]) -> NamedQuestion {
        let labels = if ask.is_game() || ask.is_query() { Vec::new() } else { labels.to_vec() };
        let inputs = if ask.has_inputs() { inputs.to_vec() } else { Vec::new() };
        NamedQuestion { ask, labels, is_apart: false, inputs, deadline: None, query: None }
    }

    pub fn of_query(ask: Ask, query: &str) -> NamedQuestion {
        NamedQuestion { query: Some(query.to_owned()), ..NamedQuestion::asking(ask, &[], &[]) }
    }

    /// What is not about a goal met for ever counts as `reach`.
    pub fn property(&self) -> Property {
        self.ask.property().unwrap_or(Property::Reach)
    }

    /// About the label `final`.
    pub fn accepting(property: Property) -> NamedQuestion {
        NamedQuestion::new(property, &[FINAL.to_owned()])
    }

    pub fn of(problem: &Problem) -> NamedQuestion {
        let named = NamedQuestion::asking(problem.question.ask(), &problem.labels(), problem.question.inputs());
        NamedQuestion { is_apart: problem.goal().is_apart, deadline: problem.question.deadline(), ..named }
    }

    pub fn about(&self, network: Network) -> Result<Problem, Diagnostic> {
        self.about_both(network, None)
    }

    /// A relation needs the `second` network, and no other question takes one.
    pub fn about_both(&self, network: Network, second: Option<Network>) -> Result<Problem, Diagnostic> {
        let question = match (self.ask.relation(), second) {
            (Some(relation), Some(second)) => {
                Question::Pair(Pair { relation, second: Box::new(second), inputs: self.inputs.clone() })
            }
            (None, None) if self.ask == Ask::Consistency => {
                Question::Consistency(Consistency::with_inputs(&self.inputs))
            }
            (None, None) => {
                let goal = Goal { is_apart: self.is_apart, ..Goal::named(&network, &self.labels)? };
                let acceptance = Acceptance { property: self.property(), goal };
                match self.ask.end() {
                    None => Question::Acceptance(acceptance),
                    end => Question::Chance(Chance { aim: Aim::Labels(acceptance), deadline: self.deadline, end }),
                }
            }
            (relation, _) => {
                let count = if relation.is_some() { "two networks" } else { "one network" };
                return Err(Diagnostic::new(Code::Syntax, format!("`{}` is about {count}", self.ask.name())));
            }
        };
        if network.has_branches() && question.chance().is_none() {
            let message = format!("`{}` cannot be asked of a network with branch points", self.ask.name());
            return Err(Diagnostic::new(Code::Kind, message));
        }
        Ok(Problem { network, question })
    }
}
