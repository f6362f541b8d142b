//! Queries about a model that has been written.

use super::author::{Author, Members, QUERY_HOLE};
use super::expressions::{Expr, atom};
use crate::question::Ask;
use crate::rewrite::Feature::*;

impl Author<'_> {
    pub fn query(&mut self) -> String {
        match self.ask {
            Ask::Invariantly => format!("A[] {}", self.claim()),
            Ask::Deadlock => match self.random.below(4) {
                0 => format!("E<> {}", atom("deadlock").op("&&", &self.situation())),
                1 => format!("A[] {}", atom("deadlock").op("imply", &self.situation())),
                _ => "A[] not deadlock".to_owned(),
            },
            Ask::Eventually => format!("A<> {}", self.situation()),
            Ask::PotentiallyAlways => format!("E[] {}", self.claim()),
            Ask::LeadsTo => {
                let mut sides = [self.place(), self.situation()];
                self.random.shuffle(&mut sides);
                format!("{} --> {}", sides[0], sides[1])
            }
            Ask::Sup | Ask::Inf => {
                let is_everywhere = self.ask == Ask::Sup && self.random.chance(20);
                let condition = if is_everywhere { String::new() } else { format!("{{{}}}", self.place()) };
                let quantity = self.quantity().unwrap_or_else(|| self.variable());
                format!("{}{condition}: {quantity}", self.ask.name())
            }
            _ => format!("E<> {}", self.situation()),
        }
    }

    /// A formula that most states meet.
    fn claim(&mut self) -> Expr {
        match self.measure() {
            Some(measure) if self.random.chance(50) => self.place().op("imply", &measure),
            _ => self.situation().prefixed("!"),
        }
    }

    /// A formula that few states meet.
    fn situation(&mut self) -> Expr {
        let place = self.place();
        match (self.measure(), self.random.below(8)) {
            (Some(measure), 0) => measure,
            (Some(measure), 1..6) => place.op("&&", &measure),
            (_, 5 | 6) if self.has(SeveralLabels) => place.op("&&", &self.place()),
            (_, 7) => place.op("||", &self.place()),
            _ => place,
        }
    }

    /// Compares a clock or an integer with the constant that is varied.
    fn measure(&mut self) -> Option<Expr> {
        Some(self.quantity()?.op(self.one_of(&["<", "<=", "==", "==", "==", ">=", ">"]), &atom(QUERY_HOLE)))
    }

    fn quantity(&mut self) -> Option<Expr> {
        let family = self.random.pick(&self.families);
        let member = if let Members::Listed(names) = &family.members { Some(self.random.pick(names)) } else { None };
        let of_member = |name: &String| member.map(|member| atom(format!("{member}.{name}")));
        let (clock, variable) = (of_member(&family.clock), family.variable.as_ref().and_then(of_member));
        if self.sometimes(ClockQueries, 35) {
            Some(clock.filter(|_| self.random.chance(60)).unwrap_or_else(|| atom("x")))
        } else if !self.has(IntegerQueries) {
            None
        } else if self.sometimes(Shorthand, 50) {
            Some(atom("v").op("+", &if self.random.chance(60) { atom("w") } else { self.value(1) }))
        } else if self.random.chance(50) {
            Some(atom(self.one_of(&["v", "w"])))
        } else {
            Some(variable.filter(|_| self.random.chance(30)).unwrap_or_else(|| self.variable()))
        }
    }

    /// Says where some or all of one template's processes are.
    fn place(&mut self) -> Expr {
        let may_quantify = self.has(Quantifiers);
        let word = self.one_of(&["exists", "exists", "forall"]);
        let family = self.random.pick(&self.families);
        // More has happened on the way to the last.
        let first = if self.random.chance(40) { family.locations.len() - 1 } else { 1 };
        let location = self.random.pick(&family.locations[first..]);
        let quantified = |kind: &str, name: &str| atom(format!("({word} (j : {kind}) {name}(j).{location})"));
        let at = |member: &String| atom(format!("{member}.{location}"));
        match &family.members {
            Members::Symmetric(name) => quantified("peer_t", name),
            Members::Listed(names) => match (&names[..], names[0].strip_suffix("(0)"), self.random.below(3)) {
                (_, Some(name), 0) if may_quantify => quantified("id_t", name),
                ([one, other], _, 1) => at(one).op("||", &at(other)),
                _ => at(self.random.pick(names)),
            },
        }
    }
}
