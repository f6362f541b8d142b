//! The list of questions.

use super::acceptance::Acceptance;
use super::ask::Ask;
use super::chance::{Aim, Chance, Deadline, End};
use super::consistency::Consistency;
use super::cost::LeastCost;
use super::goal::Goal;
use super::pair::Pair;
use super::parameters::Parameters;
use super::query::Query;
use super::rules::Rules;
use crate::language::model::{Kind, Property};

#[derive(Clone, Debug)]
pub enum Question {
    Acceptance(Acceptance),
    Parameters(Parameters),
    Cost(LeastCost),
    Query(Query),
    Pair(Pair),
    Consistency(Consistency),
    Chance(Chance),
}

impl Question {
    /// What a model of tiles asks about its flattening.
    pub fn of_model(kind: Kind, property: Property) -> Question {
        let acceptance = Acceptance::of(property.for_kind(kind));
        match kind {
            Kind::Plain => Question::Acceptance(acceptance),
            Kind::Parametric => Question::Parameters(Parameters(acceptance)),
            Kind::Priced => Question::Cost(LeastCost(acceptance)),
            Kind::Probabilistic => Question::Chance(Chance { aim: Aim::Labels(acceptance), deadline: None, end: None }),
        }
    }

    pub fn rules(&self) -> &dyn Rules {
        match self {
            Question::Acceptance(question) => question,
            Question::Parameters(question) => question,
            Question::Cost(question) => question,
            Question::Query(question) => question,
            Question::Pair(question) => question,
            Question::Consistency(question) => question,
            Question::Chance(question) => question,
        }
    }

    /// What makes a run count, for a question about the runs to some labels.
    pub fn acceptance(&self) -> Option<&Acceptance> {
        match self {
            Question::Acceptance(acceptance)
            | Question::Parameters(Parameters(acceptance))
            | Question::Chance(Chance { aim: Aim::Labels(acceptance), .. })
            | Question::Cost(LeastCost(acceptance)) => Some(acceptance),
            Question::Query(_) | Question::Pair(_) | Question::Consistency(_) | Question::Chance(_) => None,
        }
    }

    /// A question that names no labels has the goal that no state meets.
    pub fn goal(&self) -> &Goal {
        static NO_GOAL: Goal = Goal { labels: Vec::new(), is_apart: false };
        self.acceptance().map_or(&NO_GOAL, |acceptance| &acceptance.goal)
    }

    pub fn goal_mut(&mut self) -> Option<&mut Goal> {
        match self {
            Question::Acceptance(acceptance)
            | Question::Parameters(Parameters(acceptance))
            | Question::Chance(Chance { aim: Aim::Labels(acceptance), .. })
            | Question::Cost(LeastCost(acceptance)) => Some(&mut acceptance.goal),
            Question::Query(_) | Question::Pair(_) | Question::Consistency(_) | Question::Chance(_) => None,
        }
    }

    /// The `property` of the adapter's runs that take it.
    pub fn ask(&self) -> Ask {
        if let Question::Chance(chance) = self {
            return chance.end.map_or(Ask::Reach, |end| if end == End::Min { Ask::Pmin } else { Ask::Pmax });
        } else if let Question::Query(query) = self {
            return query.ask();
        }
        let topic = self.rules().topic();
        Ask::ALL.into_iter().find(|ask| ask.topic() == topic).unwrap_or(self.property().into())
    }

    /// That it `holds`, or does not, as a sentence. `None` if it is no game.
    pub fn verdict_of_game(&self, holds: bool) -> Option<&'static str> {
        match self {
            Question::Pair(pair) => Some(pair.relation.verdict(holds)),
            Question::Consistency(_) => Some(Consistency::verdict(holds)),
            _ => None,
        }
    }

    /// The names of the events that are inputs.
    pub fn inputs(&self) -> &[String] {
        match self {
            Question::Pair(Pair { inputs, .. }) | Question::Consistency(Consistency { inputs, .. }) => inputs,
            _ => &[],
        }
    }

    /// What is not about a goal met for ever counts as `reach`.
    pub fn property(&self) -> Property {
        self.acceptance().map_or(Property::Reach, |acceptance| acceptance.property)
    }

    pub fn query(&self) -> Option<&Query> {
        if let Question::Query(query) = self { Some(query) } else { None }
    }

    pub fn chance(&self) -> Option<&Chance> {
        if let Question::Chance(chance) = self { Some(chance) } else { None }
    }

    pub fn deadline(&self) -> Option<Deadline> {
        self.chance()?.deadline
    }

    pub fn is_about_cost(&self) -> bool {
        matches!(self, Question::Cost(_))
    }

    /// What is left to ask once each parameter has a value.
    pub fn at_one_point(&self) -> Question {
        match self {
            Question::Parameters(Parameters(acceptance)) => Question::Acceptance(acceptance.clone()),
            other => other.clone(),
        }
    }
}
