//! Uppaal's queries. The answer is an [`Answer::Truth`], for `sup` and `inf` an [`Answer::Extremes`], and for `bounds`
//! an [`Answer::Values`].

use super::answer::{Answer, Extreme};
use super::ask::Ask;
use super::rules::{Comparison, Method, Oracle, Part, Precision, Rules, Topic};
use crate::network::{Formula, Term, Test};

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
    /// `bounds`
    Bounds { condition: Formula, quantities: Vec<Quantity> },
}

impl Query {
    pub fn ask(&self) -> Ask {
        match self {
            Query::Possibly(formula) | Query::Invariantly(formula) if formula.has_deadlock() => Ask::Deadlock,
            Query::Possibly(_) => Ask::Possibly,
            Query::Invariantly(_) => Ask::Invariantly,
            Query::PotentiallyAlways(_) => Ask::PotentiallyAlways,
            Query::Eventually(_) => Ask::Eventually,
            Query::LeadsTo(..) => Ask::LeadsTo,
            Query::Extremes { is_sup: false, .. } => Ask::Inf,
            Query::Extremes { .. } | Query::Bounds { .. } => Ask::Sup,
        }
    }

    pub fn verdict(holds: bool) -> &'static str {
        if holds { "the query holds" } else { "the query does not hold" }
    }

    /// Whether it is about whole paths, and not about the states that a run gets to.
    pub fn is_liveness(&self) -> bool {
        matches!(self, Query::PotentiallyAlways(_) | Query::Eventually(_) | Query::LeadsTo(..))
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        match self {
            Query::Possibly(formula)
            | Query::Invariantly(formula)
            | Query::PotentiallyAlways(formula)
            | Query::Eventually(formula)
            | Query::Extremes { condition: formula, .. }
            | Query::Bounds { condition: formula, .. } => vec![formula],
            Query::LeadsTo(cause, effect) => vec![cause, effect],
        }
    }

    pub fn formulas_mut(&mut self) -> Vec<&mut Formula> {
        match self {
            Query::Possibly(formula)
            | Query::Invariantly(formula)
            | Query::PotentiallyAlways(formula)
            | Query::Eventually(formula)
            | Query::Extremes { condition: formula, .. }
            | Query::Bounds { condition: formula, .. } => vec![formula],
            Query::LeadsTo(cause, effect) => vec![cause, effect],
        }
    }

    /// For a network in which so many processes were put before the others.
    pub fn shift_processes(&mut self, count: u32) {
        for term in self.formulas_mut().into_iter().flat_map(Formula::terms_mut) {
            term.walk_mut(&mut |part| {
                if let Term::At { process, .. } = part {
                    *process += count;
                }
            });
        }
    }

    /// Those of its formulas, and one that reads each quantity.
    pub fn tests(&self) -> Vec<Test> {
        let mut tests = Vec::from_iter(self.formulas().into_iter().flat_map(Formula::tests).cloned());
        if let Query::Extremes { quantities, .. } | Query::Bounds { quantities, .. } = self {
            tests.extend(quantities.iter().map(|quantity| quantity.test(0)));
        }
        tests
    }
}

impl Quantity {
    /// A test that reads it, and that tells a clock's values apart up to this `ceiling`.
    pub fn test(&self, ceiling: i64) -> Test {
        match self {
            Quantity::Integer(term) => Test::Int(term.clone()),
            Quantity::Clock(clock) => Test::clock(*clock, crate::base::number::Cmp::Eq, ceiling),
        }
    }
}

impl Rules for Query {
    fn topic(&self) -> Topic {
        Topic::Query
    }

    fn second_opinion(&self, _: Oracle) -> Option<Method> {
        Some(Method::Regions)
    }

    fn compare(&self, right: &Answer, said: &Answer, precision: Precision) -> Comparison {
        if let (Answer::Extremes(right_ones), Answer::Extremes(said_ones)) = (right, said) {
            // Not every checker tells whether a value is attained.
            let value = |extreme: &Extreme| if let Extreme::At { value, .. } = extreme { Some(*value) } else { None };
            if right_ones.iter().map(value).eq(said_ones.iter().map(value)) {
                return Comparison::Agrees;
            }
            return Comparison::differs(Part::Value, format!("it says {said}, and the value is {right}"));
        }
        // A checker of parameters gives all values, or none. Cut short, it may be sure of only one of the two.
        let is_unsure = precision == if said.is_empty() { Precision::Under } else { Precision::Over };
        if is_unsure {
            return Comparison::Undecided;
        }
        Comparison::of_claims(right, said, Query::verdict)
    }
}
