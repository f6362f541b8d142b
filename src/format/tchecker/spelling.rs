//! Conditions and updates in any of the spellings that tChecker's grammar of programs allows, drawn at random.

use crate::base::number::{Cmp, Random};
use crate::network::{Arithmetic, Clock, Network, Statement, Term, Test, Variable};

/// How tightly a term must bind to stand without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Operand,
}

pub struct Speller<'a> {
    pub network: &'a Network,
    pub random: Random,
    /// The percentage of places that get an unusual spelling.
    pub density: u64,
    /// Whether a clock may stand in brackets of its own. It is rare, since it stops tChecker 0.8.
    pub brackets_clocks: bool,
}

impl Speller<'_> {
    pub fn is_odd(&mut self) -> bool {
        self.random.chance(self.density)
    }

    fn is_very_odd(&mut self) -> bool {
        self.is_odd() && self.random.chance(30)
    }

    /// Nothing, or what may stand between two tokens inside braces.
    pub fn gap(&mut self) -> &'static str {
        if self.is_very_odd() {
            self.random.pick::<&str>(&["\t", "  ", "\n  ", " \r\n"])
        } else {
            self.random.pick::<&str>(&["", " "])
        }
    }

    fn infix(&mut self, left: &str, symbol: &str, right: &str) -> String {
        [left, self.gap(), symbol, self.gap(), right].concat()
    }

    fn maybe_bracketed(&mut self, text: String) -> String {
        if self.is_very_odd() { self.maybe_bracketed(format!("({text})")) } else { text }
    }

    /// One operation on small constants of either sign, which is defined.
    fn operation(&mut self) -> Term {
        use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
        let [left, right] =
            [9, 4].map(|most| Term::Constant(self.random.between(1, most) as i64 * self.random.pick(&[-1, 1])));
        match self.random.below(9) {
            0 => Term::Negate(Box::new(left)),
            1..=5 => left.calculate(*self.random.pick(&[Add, Subtract, Multiply, Divide, Remainder]), right),
            _ => {
                let [one, other] = [0; 2].map(|_| Term::Constant(self.random.between(0, 2) as i64));
                let condition = match self.random.below(8) {
                    0 => Term::Not(Box::new(one)),
                    1 => Term::All(vec![one, other]),
                    _ => one.compare(*self.random.pick(&Cmp::ALL), other),
                };
                Term::choice(condition, left, right)
            }
        }
    }

    /// A term without variables that has this value, for a checker's folding of constants. Only a bound that it takes
    /// for too low shows, so each operation is as often subtracted as added.
    fn calculated(&mut self, value: i64) -> Term {
        let mut rest = value;
        let mut parts = Vec::new();
        for _ in 0..self.random.between(1, 3) {
            let operation = self.operation();
            let is_added = self.random.chance(50);
            let Some(own) = self.network.constant_value(&operation) else { continue };
            rest -= if is_added { own } else { -own };
            parts.push((if is_added { Arithmetic::Add } else { Arithmetic::Subtract }, operation));
        }
        parts.into_iter().fold(Term::Constant(rest), |sum, (op, operation)| sum.calculate(op, operation))
    }

    fn term(&mut self, term: &Term, needed: Level) -> String {
        let (text, level) = match term {
            Term::Constant(value) if value.abs() < 1 << 24 && self.is_very_odd() && self.random.chance(60) => {
                let calculated = self.calculated(*value);
                let density = std::mem::take(&mut self.density);
                let text = self.term(&calculated, needed);
                self.density = density;
                return text;
            }
            Term::Constant(value) if *value == i64::from(i32::MIN) => (format!("{} - 1", value + 1), Level::Sum),
            Term::Constant(value) => {
                let sign = if *value < 0 { "-" } else { "" };
                let zeros = if self.is_very_odd() { "00" } else { "" };
                (format!("{sign}{zeros}{}", value.abs()), Level::Operand)
            }
            Term::Variable(variable) => (self.variable(variable), Level::Operand),
            Term::Negate(inner) => (format!("-{}", self.term(inner, Level::Operand)), Level::Operand),
            Term::Arithmetic(first, rest) => {
                let is_sum = rest.iter().all(|(op, _)| op.is_sum());
                let (level, tighter) =
                    if is_sum { (Level::Sum, Level::Product) } else { (Level::Product, Level::Operand) };
                let mut text = self.term(first, level);
                for (op, operand) in rest {
                    let operand = self.term(operand, tighter);
                    text = self.infix(&text, op.symbol(), &operand);
                }
                (text, level)
            }
            Term::Choice(parts) => {
                let condition = self.formula(&parts[0]);
                let then = self.term(&parts[1], Level::Sum);
                let otherwise = self.term(&parts[2], Level::Sum);
                (format!("(if {condition} then {then} else {otherwise})"), Level::Operand)
            }
            // No file for tChecker has these.
            Term::Mu(_)
            | Term::Bits(..)
            | Term::Checked { .. }
            | Term::Call(..)
            | Term::At { .. }
            | Term::Unbounded => ("?".to_owned(), Level::Operand),
            Term::Compare(..) | Term::Not(_) | Term::All(_) => {
                (format!("(if {} then 1 else 0)", self.formula(term)), Level::Operand)
            }
        };
        if level < needed { format!("({text})") } else { self.maybe_bracketed(text) }
    }

    /// Even a single variable may have the index 0.
    fn element(&mut self, name: &str, index: Option<&Term>) -> String {
        match index {
            Some(index) => format!("{name}[{}]", self.term(index, Level::Sum)),
            None if self.is_very_odd() => format!("{name}[0]"),
            None => name.to_owned(),
        }
    }

    fn variable(&mut self, variable: &Variable) -> String {
        self.element(&self.network.declared(variable).name, variable.index.as_deref())
    }

    fn clock(&mut self, clock: &Clock) -> String {
        let fixed = self.network.clocks[clock.id]
            .split(['[', ']'])
            .nth(1)
            .and_then(|index| index.parse().ok())
            .map(Term::Constant);
        self.element(self.network.clock_stem(clock.id), clock.index.as_deref().or(fixed.as_ref()))
    }

    fn read_clock(&mut self, clock: &Clock) -> String {
        let text = self.clock(clock);
        if self.brackets_clocks { self.maybe_bracketed(text) } else { text }
    }

    fn comparison(&mut self, left: &str, op: Cmp, right: &str) -> String {
        let text = if self.is_odd() {
            self.infix(right, op.mirrored().symbol(), left)
        } else {
            self.infix(left, op.symbol(), right)
        };
        self.maybe_bracketed(text)
    }

    /// A conjunct. The grammar has no brackets around a negation.
    fn atom(&mut self, term: &Term) -> String {
        match term {
            Term::Not(inner) => format!("!{}{}", self.gap(), self.atom(inner)),
            Term::Compare(left, op, right) => {
                let left = self.term(left, Level::Sum);
                let right = self.term(right, Level::Sum);
                self.comparison(&left, *op, &right)
            }
            _ => self.term(term, Level::Sum),
        }
    }

    /// The grammar has brackets around a conjunction only at its end.
    fn conjunction(&mut self, parts: &[String]) -> String {
        let mut text = parts.last().cloned().unwrap_or_default();
        for part in parts.iter().rev().skip(1) {
            let joined = self.infix(part, "&&", &text);
            text = if parts.len() < 20 { self.maybe_bracketed(joined) } else { joined };
        }
        text
    }

    fn formula(&mut self, term: &Term) -> String {
        let Term::All(parts) = term else { return self.atom(term) };
        let parts: Vec<String> = parts.iter().map(|part| self.atom(part)).collect();
        self.conjunction(&parts)
    }

    /// What a comparison bounds.
    fn subject(&mut self, test: &Test) -> String {
        match test {
            Test::Clock { clock, .. } => self.read_clock(clock),
            Test::Diagonal { left, right, .. } => format!("{} - {}", self.clock(left), self.clock(right)),
            Test::Int(Term::Compare(left, ..)) => self.term(left, Level::Sum),
            Test::Int(term) => self.atom(term),
        }
    }

    /// `a < x <= b`, if the two tests bound one thing from below and from above.
    fn chain(&mut self, lower: &Test, upper: &Test) -> Option<String> {
        let is_same = match (lower, upper) {
            (Test::Int(Term::Compare(one, ..)), Test::Int(Term::Compare(other, ..))) => one == other,
            _ => !lower.clocks().is_empty() && lower.clocks() == upper.clocks(),
        };
        let ((low_op @ (Cmp::Gt | Cmp::Ge), low), (high_op @ (Cmp::Lt | Cmp::Le), high)) =
            (bound_of(lower)?, bound_of(upper)?)
        else {
            return None;
        };
        (is_same && self.random.chance(70)).then(|| {
            let low = self.term(low, Level::Sum);
            let subject = self.subject(lower);
            let high = self.term(high, Level::Sum);
            let first = self.infix(&low, low_op.mirrored().symbol(), &subject);
            let whole = self.infix(&first, high_op.symbol(), &high);
            self.maybe_bracketed(whole)
        })
    }

    /// The values of the attributes that together hold these tests.
    pub fn condition(&mut self, mut tests: &[Test]) -> Vec<String> {
        let mut parts = Vec::from_iter(
            (tests.is_empty() && self.is_very_odd()).then(|| self.random.pick(&["1", "!0", "-2", "1<2"]).to_string()),
        );
        while let [test, rest @ ..] = tests {
            let chain = rest.first().and_then(|next| self.chain(test, next));
            tests = &rest[usize::from(chain.is_some())..];
            parts.push(chain.unwrap_or_else(|| match bound_of(test) {
                Some((op, bound)) => {
                    let subject = self.subject(test);
                    let bound = self.term(bound, Level::Sum);
                    self.comparison(&subject, op, &bound)
                }
                None => self.subject(test),
            }));
        }
        let length = if self.is_odd() { 1 + self.random.below(2) } else { parts.len().max(1) };
        parts.chunks(length).map(|parts| self.conjunction(parts)).collect()
    }

    fn statement(&mut self, statement: &Statement) -> String {
        let (target, value) = match statement {
            Statement::SetInt { variable, value } => (self.variable(variable), self.term(value, Level::Sum)),
            Statement::SetClock { clock, from: None, value } => (self.clock(clock), self.term(value, Level::Sum)),
            Statement::SetClock { clock, from: Some(from), value } => {
                let from = self.read_clock(from);
                let offset = self.term(value, Level::Sum);
                (
                    self.clock(clock),
                    if *value == Term::Constant(0) && !self.is_odd() { from } else { self.infix(&offset, "+", &from) },
                )
            }
            Statement::If { condition, then, otherwise } => {
                let otherwise = if otherwise.is_empty() && !self.is_odd() {
                    String::new()
                } else {
                    format!(" else {}", self.block(otherwise))
                };
                return format!("if {} then {}{otherwise} end", self.formula(condition), self.block(then));
            }
            Statement::While { condition, body } => {
                return format!("while {} do {} end", self.formula(condition), self.block(body));
            }
            Statement::Local { id, value } => {
                let local = &self.network.locals[*id];
                match value {
                    Some(value) => (format!("local {}", local.name), self.term(value, Level::Sum)),
                    None if local.size == 1 && !self.is_odd() => return format!("local {}", local.name),
                    None => {
                        return format!(
                            "local {}[{}]",
                            local.name,
                            self.term(&Term::Constant(local.size as i64), Level::Sum)
                        );
                    }
                }
            }
        };
        self.infix(&target, "=", &value)
    }

    fn block(&mut self, statements: &[Statement]) -> String {
        let mut parts: Vec<String> = statements.iter().map(|statement| self.statement(statement)).collect();
        if parts.is_empty() || self.is_very_odd() {
            parts.insert(self.random.below(parts.len() + 1), "nop".to_owned());
        }
        parts.join(&[";", self.gap()].concat()) + if self.is_very_odd() { ";" } else { "" }
    }

    /// The values of the attributes that together hold these statements.
    pub fn update(&mut self, statements: &[Statement]) -> Vec<String> {
        if statements.is_empty() {
            return Vec::from_iter(self.is_very_odd().then(|| self.block(&[])));
        }
        let has_local = statements.iter().any(|statement| matches!(statement, Statement::Local { .. }));
        let length = if self.is_odd() && !has_local { 1 + self.random.below(2) } else { statements.len() };
        statements.chunks(length).map(|statements| self.block(statements)).collect()
    }
}

fn bound_of(test: &Test) -> Option<(Cmp, &Term)> {
    match test {
        Test::Clock { op, bound, .. } | Test::Diagonal { op, bound, .. } => Some((*op, bound)),
        Test::Int(Term::Compare(_, op, bound)) => Some((*op, bound)),
        Test::Int(_) => None,
    }
}
