//! Random terms, conditions and statements, straight from the grammar.
//!
//! As in Csmith, all of them are defined by their form: no result passes 32 bits, no divisor is 0, every index and
//! every assigned value is in range, and every loop ends.

use super::features::Feature;
use crate::base::number::{Cmp, Random};
use crate::network::{Arithmetic, IntVariable, Network, Range, Statement, Term, Variable};

const WORD: Range = Range { min: -(i32::MAX as i64), max: i32::MAX as i64 };

/// What a statement may touch.
#[derive(Clone, Default)]
pub struct Scope {
    /// Without their indices.
    pub readable: Vec<Variable>,
    pub writable: Vec<Variable>,
    /// Statements on clocks to choose from.
    pub on_clocks: Vec<Statement>,
}

pub struct Composer<'a> {
    pub network: &'a mut Network,
    pub random: &'a mut Random,
    pub features: &'a [Feature],
}

impl Composer<'_> {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// Mostly small, and otherwise near a power of two at which a narrow integer would fail.
    pub fn constant(&mut self) -> i64 {
        let magnitude = match self.random.below(10) {
            0 => *self.random.pick(&[127, 128, 255, 256, 1000]),
            1 | 2 => *self.random.pick(&[32_767, 32_768, 40_000, 46_340, 65_535, 65_536, 1 << 24, 1 << 30, WORD.max]),
            _ => self.random.between(0, 7) as i64,
        };
        if self.random.chance(35) { -magnitude } else { magnitude }
    }

    pub fn element(&mut self, variable: &Variable, scope: &Scope, depth: u32) -> Variable {
        let size = self.network.declared(variable).size as i64;
        variable.clone().at((size > 1).then(|| self.within(Range { min: 0, max: size - 1 }, scope, depth.min(1))))
    }

    fn leaf(&mut self, scope: &Scope, depth: u32) -> Term {
        if scope.readable.is_empty() || self.random.chance(30) {
            return Term::Constant(self.constant());
        }
        let variable = self.random.pick(&scope.readable);
        self.element(variable, scope, depth).read()
    }

    pub fn term(&mut self, scope: &Scope, depth: u32) -> Term {
        let Some(below) = depth.checked_sub(1) else { return self.leaf(scope, 0) };
        let term = match self.random.below(12) {
            0 | 1 => self.leaf(scope, depth),
            2 => Term::Negate(Box::new(self.term(scope, below))),
            3 if self.has(Feature::ConditionalTerms) => {
                Term::choice(self.condition(scope, below), self.term(scope, below), self.term(scope, below))
            }
            4..=7 if self.has(Feature::Division) => self.division(scope, below),
            _ => {
                let op = *self.random.pick(&[Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply]);
                self.term(scope, below).calculate(op, self.term(scope, below))
            }
        };
        if self.network.range(&term).is_within(WORD) { term } else { self.term(scope, below) }
    }

    /// Where the divisor may be 0, only the branch that is not taken divides by it.
    fn division(&mut self, scope: &Scope, depth: u32) -> Term {
        let op = *self.random.pick(&[Arithmetic::Divide, Arithmetic::Remainder]);
        let left = self.term(scope, depth);
        let right = self.term(scope, depth.min(1));
        if !self.network.range(&right).contains(0) {
            left.calculate(op, right)
        } else if right.has_variable() && self.has(Feature::ConditionalTerms) && !self.may_hide_a_zero(&right) {
            Term::choice(right.clone(), left.calculate(op, right), Term::Constant(self.constant()))
        } else {
            left.calculate(op, Term::Constant(self.constant() | 1))
        }
    }

    /// Whether a checker that folds constants could find it to be 0 without reading a variable.
    fn may_hide_a_zero(&self, term: &Term) -> bool {
        term.contains(&|own| matches!(own, Term::Choice(_)))
    }

    /// A test without `&&`.
    pub fn atom(&mut self, scope: &Scope, depth: u32) -> Term {
        let left = self.term(scope, depth);
        match self.random.below(10) {
            0 => left,
            1 if self.random.chance(50) => Term::Not(Box::new(left)),
            1 => Term::Not(Box::new(self.atom(scope, depth.saturating_sub(1)))),
            2..=4 => left.compare(*self.random.pick(&Cmp::ALL), self.term(scope, depth.min(1))),
            _ => {
                let Range { min, max } = self.network.range(&left);
                let value = min + self.random.between(0, max.abs_diff(min)) as i64;
                left.compare(*self.random.pick(&Cmp::ALL), Term::Constant(value))
            }
        }
    }

    pub fn condition(&mut self, scope: &Scope, depth: u32) -> Term {
        match self.random.below(8) {
            count @ (2 | 3) => Term::All((0..count).map(|_| self.atom(scope, depth.min(1))).collect()),
            _ => self.atom(scope, depth),
        }
    }

    /// A term that stays in this range.
    pub fn within(&mut self, range: Range, scope: &Scope, depth: u32) -> Term {
        let width = range.max - range.min + 1;
        let any = Term::Constant(range.min + self.random.between(0, width as u64 - 1) as i64);
        if depth == 0 || self.random.chance(15) {
            return any;
        }
        let mut term = self.term(scope, depth - 1);
        if self.network.range(&term).is_within(range) {
            return term;
        } else if !self.has(Feature::Division) {
            return any;
        } else if range.min == -range.max {
            return term.calculate(Arithmetic::Remainder, Term::Constant(range.max + 1));
        }
        if self.network.range(&term).min < 0 {
            term = term
                .calculate(Arithmetic::Remainder, Term::Constant(width))
                .calculate(Arithmetic::Add, Term::Constant(width));
        }
        term = term.calculate(Arithmetic::Remainder, Term::Constant(width));
        if range.min == 0 { term } else { term.calculate(Arithmetic::Add, Term::Constant(range.min)) }
    }

    fn assignment(&mut self, scope: &Scope, depth: u32) -> Option<Statement> {
        if !scope.on_clocks.is_empty() && (scope.writable.is_empty() || self.random.chance(50)) {
            return Some(self.random.pick(&scope.on_clocks).clone());
        }
        let variable = scope.writable.get(self.random.below(scope.writable.len()))?;
        let IntVariable { min, max, .. } = *self.network.declared(variable);
        Some(self.element(variable, scope, depth).set(self.within(Range { min, max }, scope, depth + 1)))
    }

    fn declare(&mut self, size: usize, range: Range) -> Variable {
        let name = self.network.namespace.fresh(&format!("t{}", self.network.locals.len()));
        self.network.locals.push(IntVariable {
            cells: Vec::new(),
            name,
            size,
            min: range.min,
            max: range.max,
            initial: 0,
        });
        Variable { id: self.network.locals.len() - 1, index: None, is_local: true }
    }

    fn local(&mut self, scope: &mut Scope, depth: u32) -> Statement {
        let size =
            if self.has(Feature::Arrays) && self.random.chance(30) { self.random.between(2, 4) as usize } else { 1 };
        let max = *self.random.pick(&[3, 3, 40_008, 1_000_002]);
        let is_signed = self.random.chance(50);
        let has_value = size == 1 && self.has(Feature::InitialisedLocals) && self.random.chance(60);
        // A negative first value is rare, since it stops tChecker 0.8 and so hides whatever follows.
        let min = if is_signed && self.random.chance(4) { -max } else { 0 };
        let value = has_value.then(|| self.within(Range { min, max }, scope, depth));
        let variable = self.declare(size, Range { min: if is_signed { -max } else { 0 }, max });
        scope.readable.push(variable.clone());
        scope.writable.push(variable.clone());
        Statement::Local { id: variable.id, value }
    }

    /// It counts a new local up, or else a small variable down.
    fn repeat(&mut self, scope: &mut Scope, depth: u32) -> Vec<Statement> {
        let is_small = |variable: &&Variable| {
            let declared = self.network.declared(variable);
            declared.size == 1 && declared.max - declared.min < 5
        };
        let small = scope.writable.iter().find(is_small).cloned();
        let mut statements = Vec::new();
        let mut inner = scope.clone();
        let (counter, step, test) = match small.filter(|_| !self.has(Feature::Locals) || self.random.chance(30)) {
            Some(counter) => (
                counter.clone(),
                -1,
                counter.read().compare(Cmp::Gt, Term::Constant(self.network.declared(&counter).min)),
            ),
            None if self.has(Feature::Locals) => {
                let rounds = self.random.between(0, 4) as i64;
                let counter = self.declare(1, Range { min: 0, max: rounds });
                statements.push(Statement::Local { id: counter.id, value: None });
                inner.readable.push(counter.clone());
                scope.readable.push(counter.clone());
                (counter.clone(), 1, counter.read().compare(Cmp::Lt, Term::Constant(rounds)))
            }
            None => return statements,
        };
        inner.writable.retain(|variable| *variable != counter);
        // tChecker finds no clock bounds for a loop that sets a clock to anything but a constant.
        inner
            .on_clocks
            .retain(|statement| matches!(statement, Statement::SetClock { from: None, value: Term::Constant(_), .. }));
        let condition = if self.random.chance(25) { Term::All(vec![test, self.atom(&inner, 1)]) } else { test };
        let body = self.block(&mut inner, 2, depth).into_iter().chain(counter.add(step)).collect();
        statements.push(Statement::While { condition, body });
        statements
    }

    /// Up to about `most` statements. `scope` gains the locals that they declare.
    pub fn block(&mut self, scope: &mut Scope, most: u64, depth: u32) -> Vec<Statement> {
        let mut statements = Vec::new();
        for _ in 0..self.random.between(1, most) {
            match self.random.below(10) {
                0 | 1 if depth > 0 && self.has(Feature::Conditionals) => {
                    let condition = self.condition(scope, 1);
                    let then = self.block(&mut scope.clone(), 2, depth - 1);
                    let otherwise =
                        if self.random.chance(50) { self.block(&mut scope.clone(), 2, depth - 1) } else { Vec::new() };
                    statements.push(Statement::If { condition, then, otherwise });
                }
                2 if depth > 0 && self.has(Feature::Loops) => statements.extend(self.repeat(scope, depth - 1)),
                3 if self.has(Feature::Locals) => {
                    statements.push(self.local(scope, 2));
                    statements.extend(self.assignment(scope, 2));
                }
                _ => statements.extend(self.assignment(scope, 2)),
            }
        }
        statements
    }
}
