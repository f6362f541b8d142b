//! A tile's guards and updates in the network's terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::{Names, Symbol};
use crate::language::model::{Assignment, BasicTile, Bound, ClockSet, Element, Guard, IntOp, IntTerm, Literal};
use crate::network::{Arithmetic, ConditionId, Network, Statement, Term, Test, UpdateId, Variable};

/// The network in the making, with the tables that its tiles share.
pub struct Translator<'a> {
    pub names: &'a Names,
    pub network: Network,
    clocks: Vec<Symbol>,
    events: FxHashMap<Symbol, u32>,
    conditions: FxHashMap<Vec<Test>, ConditionId>,
    updates: FxHashMap<Vec<Statement>, UpdateId>,
    resets: FxHashMap<ClockSet, UpdateId>,
}

/// What a tile's names stand for in the network.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub tile: &'a BasicTile,
    /// The network's number for its first variable.
    pub first_int: usize,
    pub meaning: u32,
}

impl<'a> Translator<'a> {
    pub fn new(names: &'a Names, network: Network) -> Translator<'a> {
        let events = names.find("a").map(|default| (default, 0)).into_iter().collect();
        Translator {
            names,
            network,
            clocks: Vec::new(),
            events,
            conditions: FxHashMap::default(),
            updates: FxHashMap::default(),
            resets: FxHashMap::default(),
        }
    }

    pub fn declare_clocks(&mut self, tile: &BasicTile) -> Result<(), Diagnostic> {
        for clock in &tile.clocks {
            if self.clocks.contains(&clock.symbol) {
                continue;
            }
            if self.clocks.len() == limits::CLOCKS {
                let limit = Diagnostic::limit("the flattening", limits::CLOCKS, "clocks").at(clock.span, "one more");
                return Err(limit.hint(
                    "clocks of the same name are one clock, so tiles that reset theirs on entry can share them",
                ));
            }
            self.clocks.push(clock.symbol);
            self.network.add_clock(&self.names[clock.symbol]);
        }
        Ok(())
    }

    fn clock(&self, tile: &BasicTile, clock: usize) -> usize {
        self.clocks.iter().take_while(|name| **name != tile.clocks[clock].symbol).count()
    }

    pub fn global(&self, tile: &BasicTile, clocks: ClockSet) -> ClockSet {
        clocks.iter().map(|clock| self.clock(tile, clock)).collect()
    }

    pub fn event(&mut self, label: Option<Symbol>) -> u32 {
        let Some(label) = label else { return 0 };
        *self.events.entry(label).or_insert_with(|| self.network.add_event(&self.names[label]))
    }

    /// The network, with its events named as the model names them. A format may be unable to spell those.
    pub fn with_own_events(mut self) -> Network {
        for (name, event) in &self.events {
            self.names[*name].clone_into(&mut self.network.events[*event as usize]);
        }
        self.network
    }

    /// `resets` are the network's clocks.
    pub fn update(&mut self, resets: ClockSet, assignments: &[Statement]) -> UpdateId {
        let statements = || resets.iter().map(Statement::reset).chain(assignments.iter().cloned()).collect();
        if assignments.is_empty() {
            return *self.resets.entry(resets).or_insert_with(|| self.network.add_update(statements()));
        }
        *self.updates.entry(statements()).or_insert_with_key(|statements| self.network.add_update(statements.clone()))
    }

    fn variable(&self, scope: Scope, element: &Element) -> Variable {
        let id = scope.first_int + element.variable;
        // An array of one element is a plain variable to a checker, and its index has been shown to be 0.
        let index = if self.network.ints[id].size > 1 { element.index.as_ref() } else { None };
        Variable::global(id).at(index.map(|index| self.term(scope, index)))
    }

    fn term(&self, scope: Scope, term: &IntTerm) -> Term {
        let operation = match term {
            IntTerm::Constant(value) => return Term::Constant(*value),
            IntTerm::Element(element) => return Term::Variable(self.variable(scope, element)),
            IntTerm::Operation(operation) => operation,
        };
        let left = self.term(scope, &operation.left);
        let right = self.term(scope, &operation.right);
        match operation.op {
            IntOp::Add => left.calculate(Arithmetic::Add, right),
            IntOp::Subtract => left.calculate(Arithmetic::Subtract, right),
            IntOp::Multiply => left.calculate(Arithmetic::Multiply, right),
            IntOp::Remainder if self.network.range(&left).min >= 0 && self.network.range(&right).min >= 0 => {
                left.calculate(Arithmetic::Remainder, right)
            }
            // A checker's division rounds towards zero.
            IntOp::Remainder => left
                .calculate(Arithmetic::Remainder, right.clone())
                .calculate(Arithmetic::Add, right.clone())
                .calculate(Arithmetic::Remainder, right),
            IntOp::Min => Term::choice(left.clone().compare(Cmp::Lt, right.clone()), left, right),
            IntOp::Max => Term::choice(left.clone().compare(Cmp::Gt, right.clone()), left, right),
        }
    }

    pub fn assignment(&self, scope: Scope, assignment: &Assignment) -> Statement {
        self.variable(scope, &assignment.target).set(self.term(scope, &assignment.value))
    }

    fn test(&self, scope: Scope, literal: &Literal) -> Test {
        let on_clock =
            |clock: usize, op: Cmp, bound: Term| Test::Clock { clock: self.clock(scope.tile, clock).into(), op, bound };
        match literal {
            Literal::Clock(atom) => match atom.bound {
                Bound::Constant(value) => on_clock(atom.clock, atom.op, Term::Constant(value as i64)),
                Bound::Mu => on_clock(atom.clock, atom.op, Term::Mu(scope.meaning)),
            },
            Literal::Bounded { clock, op, bound } => on_clock(*clock, *op, self.term(scope, bound)),
            Literal::Int { left, op, right } => Test::Int(self.term(scope, left).compare(*op, self.term(scope, right))),
        }
    }

    /// A condition for each alternative.
    pub fn guard(&mut self, scope: Scope, guard: &Guard) -> SmallVec<[ConditionId; 4]> {
        let condition = |literals: &Vec<Literal>| {
            let tests: Vec<Test> = literals.iter().map(|literal| self.test(scope, literal)).collect();
            *self.conditions.entry(tests).or_insert_with_key(|tests| self.network.add_condition(tests.clone()))
        };
        guard.alternatives().iter().map(condition).collect()
    }
}
