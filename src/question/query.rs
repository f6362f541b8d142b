//! Uppaal's queries. The answer is an [`Answer::Truth`], or for `sup` and `inf` an [`Answer::Extremes`].

use super::answer::Answer;
use super::rules::{Comparison, Method, Oracle, Part, Precision, Rules, Topic};
use crate::network::{Formula, Term};

#[derive(Clone, Debug)]
pub enum Quantity {
    Integer(Term),
    Clock(usize),
}

#[derive(Clone, Debug)]
pub enum Query {
    /// `E<>`
    Possibly(Formula),
    /// `A[]`
    Invariantly(Formula),
    /// `E[]`
    PotentiallyAlways(Formula),
    /// `A<>`
    Eventually(Formula),
    /// `-->`
    LeadsTo(Formula, Formula),
    /// `sup` or `inf`
    Extremes { is_sup: bool, condition: Formula, quantities: Vec<Quantity> },
}

impl Rules for Query {
    fn topic(&self) -> Topic {
        Topic::Query
    }

    fn second_opinion(&self, _: Oracle) -> Option<Method> {
        Some(Method::Regions)
    }

    fn compare(&self, right: &Answer, said: &Answer, _: Precision) -> Comparison {
        if said == right {
            return Comparison::Agrees;
        }
        Comparison::differs(Part::Verdict, format!("it says {said}, and the answer is {right}"))
    }
}
