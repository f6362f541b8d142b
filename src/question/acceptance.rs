//! Is there a run that gets to the goal, or one that meets it for ever? The answer is an [`Answer::Truth`].

use super::answer::Answer;
use super::goal::Goal;
use super::rules::{Comparison, Difference, Method, Oracle, Part, Precision, Rules, Topic};
use crate::language::model::Property;

#[derive(Clone, Debug)]
pub struct Acceptance {
    pub property: Property,
    pub goal: Goal,
}

impl Acceptance {
    /// About the label `final`, in a network that ttac labelled.
    pub fn of(property: Property) -> Acceptance {
        Acceptance { property, goal: Goal::accepting() }
    }
}

impl Rules for Acceptance {
    fn topic(&self) -> Topic {
        match self.property {
            Property::Reach => Topic::Reach,
            Property::Buchi => Topic::Buchi,
        }
    }

    fn second_opinion(&self, oracle: Oracle) -> Option<Method> {
        match oracle {
            Oracle::Tiles | Oracle::Construction => Some(Method::Engine),
            Oracle::Engine => Some(Method::Regions),
        }
    }

    /// A checker of parameters gives a set even where there is none: all values, or no value.
    fn compare(&self, right: &Answer, said: &Answer, precision: Precision) -> Comparison {
        if !said.is_set() {
            return Comparison::of_verdicts(right, said);
        }
        match precision.refuted_at(right, said) {
            Ok(None) => Comparison::Agrees,
            Ok(point) => {
                let right = if right.is_set() { right.clone() } else { Answer::Set(right.as_set()) };
                let detail = format!("it says {}{said}, and the set is {right}", precision.hedge());
                Comparison::Differs(Difference { part: Part::Set, detail, point })
            }
            Err(_) => Comparison::Undecided,
        }
    }
}
