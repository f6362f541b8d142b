//! With which chance does a run get to the goal? The answer is an [`Answer::Chances`].
//!
//! A run that never gets there loses, however little time it takes. So does one that ends in a timelock.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::acceptance::Acceptance;
use super::answer::Answer;
use super::rules::{Comparison, Method, Oracle, Part, Precision, Rules, Topic};
use crate::base::number::{Chances, Cmp, Fraction};
use crate::network::Term;

#[derive(Clone, Debug)]
pub struct Chance {
    pub aim: Aim,
    pub deadline: Option<Deadline>,
    /// `None` asks for both.
    pub end: Option<End>,
}

#[derive(Clone, Debug)]
pub enum Aim {
    /// Its property is reachability.
    Labels(Acceptance),
    /// A run wins where `goal` holds, and else loses where `safe` does not.
    Until { safe: Term, goal: Term },
}

/// The time by which a run must have won.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Deadline {
    pub time: u32,
    /// Whether that time itself is too late.
    #[serde(default, rename = "strict")]
    pub is_strict: bool,
}

/// The chance of the worst scheduler, or that of the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Min,
    Max,
}

impl Deadline {
    pub fn comparison(self) -> Cmp {
        if self.is_strict { Cmp::Lt } else { Cmp::Le }
    }
}

impl std::str::FromStr for Deadline {
    type Err = String;

    fn from_str(text: &str) -> Result<Deadline, String> {
        let time = text.strip_prefix("<=").or(text.strip_prefix('<')).unwrap_or(text).trim().parse();
        let time = time.map_err(|_| "a deadline is a natural number below 2^32, as in 10 or '<10'")?;
        Ok(Deadline { time, is_strict: text.starts_with('<') && !text.starts_with("<=") })
    }
}

impl fmt::Display for Deadline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.comparison(), self.time)
    }
}

impl End {
    /// As checkers call it.
    pub fn name(self) -> &'static str {
        match self {
            End::Min => "Pmin",
            End::Max => "Pmax",
        }
    }

    pub fn of(self, chances: &Chances) -> &Fraction {
        match self {
            End::Min => &chances.min,
            End::Max => &chances.max,
        }
    }
}

impl Chance {
    /// Those that it asks for.
    pub fn ends(&self) -> Vec<End> {
        self.end.map_or(vec![End::Min, End::Max], |end| vec![end])
    }

    /// What it asks for of both ends.
    pub fn part_of(&self, chances: &Chances) -> Answer {
        Answer::from(self.end.map_or_else(|| chances.clone(), |end| Chances::only(end.of(chances).clone())))
    }

    /// Its answer, from the value of each end that it asks for.
    pub fn answer<E>(&self, mut value: impl FnMut(End) -> Result<Fraction, E>) -> Result<Answer, E> {
        Ok(Answer::from(match self.end {
            Some(end) => Chances::only(value(end)?),
            None => Chances { min: value(End::Min)?, max: value(End::Max)? },
        }))
    }
}

impl Rules for Chance {
    fn topic(&self) -> Topic {
        Topic::Chance
    }

    fn second_opinion(&self, oracle: Oracle) -> Option<Method> {
        Some(if oracle == Oracle::Engine { Method::Regions } else { Method::Engine })
    }

    /// A checker gives a float. What it `said` is that, widened by its tolerance.
    fn compare(&self, right: &Answer, said: &Answer, _: Precision) -> Comparison {
        let (Answer::Chances(right), Answer::Chances(said), Some(end)) = (right, said, self.end) else {
            return Comparison::Undecided;
        };
        if said.min <= right.min && right.max <= said.max {
            return Comparison::Agrees;
        }
        let [said, right] = [(&said.min + &said.max) / Fraction::from(2), right.min.clone()];
        let direction = if said < right { "low" } else { "high" };
        let [said, right] = [said, right].map(|value| value.to_f64().value());
        Comparison::differs(Part::Chance, format!("its {} is too {direction}: {said:?} for {right:?}", end.name()))
    }
}
