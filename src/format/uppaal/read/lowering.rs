//! What all parts of the way from Uppaal's tree to a network share: names, values and the budget.

use rustc_hash::FxHashMap;

use super::assumed::Cases;
use super::ast::{Name, too_deep};
use super::check::Facts;
use super::faults::{declared_twice, mismatch, undeclared};
use super::places::{Place, Store};
use super::unknowns::LeftOut;
use super::value::{Scope, Value};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::source::Span;
use crate::format::legend::Legend;
use crate::format::reader::{Read, Setting, unsupported};
use crate::network::{Formula, IntVariable, Network, Range, Statement, Term, Test, Variable};

struct Block {
    outer: Option<Scope>,
    /// Each with the number of its declaration.
    names: FxHashMap<String, (usize, Value)>,
}

/// A constant array.
pub struct Table {
    pub name: String,
    pub values: Vec<i64>,
    /// The integer that holds it, once something reads it with a variable index.
    pub int: Option<usize>,
}

pub struct Lowering {
    pub network: Network,
    pub legend: Legend,
    pub facts: Facts,
    /// Those that no constant has taken yet.
    pub settings: Vec<Setting>,
    pub tables: Vec<Table>,
    /// Each array of constant `double`s. `None` is one that we cannot work out.
    pub reals: Vec<Vec<Option<f64>>>,
    pub left_out: LeftOut,
    pub cases: Cases,
    /// The elements of all integers, and likewise of all constants.
    pub cells: usize,
    /// Whether a guard, an invariant or a query is being read, where nothing may be set.
    pub is_pure: bool,
    blocks: Vec<Block>,
    spent: usize,
    depth: usize,
}

impl Lowering {
    pub fn new(facts: Facts) -> Lowering {
        let network = Network { follows_uppaal: true, ..Network::empty("Uppaal".to_owned()) };
        Lowering {
            network,
            legend: Legend::default(),
            facts,
            settings: Vec::new(),
            tables: Vec::new(),
            reals: Vec::new(),
            left_out: LeftOut::default(),
            cases: Cases::default(),
            cells: 0,
            is_pure: false,
            blocks: Vec::new(),
            spent: 0,
            depth: 0,
        }
    }

    pub fn spend(&mut self, work: usize, span: Span) -> Read<()> {
        self.spent = self.spent.saturating_add(work);
        if self.spent > limits::SPELT_OUT {
            return Err(Diagnostic::limit("the model, spelt out,", limits::SPELT_OUT, "operands and statements")
                .at(span, "while this is read"));
        }
        Ok(())
    }

    /// The conjunctions of which one holds exactly where a formula does.
    pub fn alternatives(&mut self, formula: &Formula, span: Span) -> Read<Vec<Vec<Test>>> {
        let before = limits::SPELT_OUT.saturating_sub(self.spent);
        let mut room = before;
        let all = formula.alternatives_within(limits::DISJUNCTS, &mut room);
        self.spend(before - room, span)?;
        all.ok_or_else(|| {
            let too_long = Diagnostic::limit("this guard's normal form", limits::DISJUNCTS, "alternatives");
            too_long.at(span, "").note("or they are too long together")
        })
    }

    /// Gives each query a budget of its own, whatever became of the last.
    pub fn start_query(&mut self) {
        (self.spent, self.depth, self.is_pure) = (0, 0, true);
    }

    /// Runs `inside` one level deeper. Calls count too, so that nothing that is spelt out is deep.
    pub fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.spend(1, span)?;
        if self.depth > limits::NESTING {
            return Err(too_deep(span));
        }
        self.depth += 1;
        let result = inside(self);
        self.depth -= 1;
        result
    }

    pub fn open(&mut self, outer: Option<Scope>) -> Scope {
        self.blocks.push(Block { outer, names: FxHashMap::default() });
        Scope { block: self.blocks.len() - 1, visible: usize::MAX }
    }

    /// Runs `inside` in a scope that nothing will refer to afterwards.
    pub fn within<T>(&mut self, outer: Scope, inside: impl FnOnce(&mut Self, Scope) -> Read<T>) -> Read<T> {
        let scope = self.open(Some(outer));
        let result = inside(self, scope);
        self.blocks.truncate(scope.block);
        result
    }

    /// A scope with what is declared so far, and the next name.
    pub fn up_to_next(&self, scope: Scope) -> Scope {
        Scope { visible: self.blocks[scope.block].names.len() + 1, ..scope }
    }

    pub fn declare(&mut self, scope: Scope, name: &Name, value: Value) -> Read<()> {
        let names = &mut self.blocks[scope.block].names;
        match names.insert(name.text.clone(), (names.len(), value)) {
            Some(_) => Err(declared_twice(name)),
            None => Ok(()),
        }
    }

    /// Looks in this scope alone.
    pub fn member(&self, scope: Scope, name: &str) -> Option<&Value> {
        self.blocks[scope.block].names.get(name).filter(|(number, _)| *number < scope.visible).map(|(_, value)| value)
    }

    pub fn names(&self, scope: Scope) -> impl Iterator<Item = &str> {
        self.blocks[scope.block].names.keys().map(String::as_str)
    }

    fn scopes(&self, innermost: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(innermost), |scope| self.blocks[scope.block].outer)
    }

    pub fn look_up(&self, scope: Scope, name: &str) -> Option<&Value> {
        self.scopes(scope).find_map(|scope| self.member(scope, name))
    }

    pub fn find(&self, scope: Scope, name: &str, span: Span) -> Read<Value> {
        let known = self.scopes(scope).flat_map(|scope| self.names(scope));
        self.look_up(scope, name).cloned().ok_or_else(|| undeclared(name, span, known))
    }

    /// A constant, if its parts are constants and it has a value. Otherwise a run that gets to it aborts.
    pub fn fold(&self, term: Term) -> Term {
        let is_closed = term.parts().iter().all(|part| matches!(part, Term::Constant(_)));
        is_closed.then(|| self.network.constant_value(&term)).flatten().map_or(term, Term::Constant)
    }

    pub fn local(&mut self, name: &str, size: usize, range: Range, out: &mut Vec<Statement>) -> Variable {
        let id = self.network.locals.len();
        self.network.locals.push(IntVariable {
            name: name.to_owned(),
            size,
            min: range.min,
            max: range.max,
            initial: 0,
            cells: Vec::new(),
        });
        let variable = Variable { id, index: None, is_local: true };
        out.push(Statement::Local { id, value: None });
        // So that no term can be outside its range.
        if !range.contains(0) {
            for cell in 0..size as i64 {
                out.push(
                    variable.clone().at((size > 1).then_some(Term::Constant(cell))).set(Term::Constant(range.min)),
                );
            }
        }
        variable
    }

    /// The value that a term has now, whatever is set later.
    pub fn kept(&mut self, term: Term, out: &mut Vec<Statement>) -> Term {
        if !term.has_variable() {
            return term;
        }
        let Range { min, max } = self.network.range(&term);
        let [min, max] = [min.min(0), max.max(0)].map(|end| end.clamp(i32::MIN.into(), i32::MAX.into()));
        let copy = self.local("kept", 1, Range { min, max }, out);
        out.push(copy.set(term));
        copy.read()
    }

    /// The integer that a scalar place is, unless it is a known constant.
    pub fn variable(&mut self, place: &Place) -> Option<Variable> {
        let variable = match place.stores[0] {
            Store::Global(id) => Variable::global(id),
            Store::Local(id) => Variable { id, index: None, is_local: true },
            Store::Constant(table) => {
                let (Table { name, values, int }, ints) = (&mut self.tables[table], &mut self.network.ints);
                Variable::global(*int.get_or_insert_with(|| {
                    let (min, max) = values
                        .iter()
                        .fold((values[0], values[0]), |(min, max), value| (min.min(*value), max.max(*value)));
                    ints.push(IntVariable {
                        name: name.clone(),
                        size: values.len(),
                        min,
                        max,
                        initial: values[0],
                        cells: values.clone(),
                    });
                    ints.len() - 1
                }))
            }
            Store::Clocks { .. } | Store::Channels { .. } | Store::Reals(_) | Store::LeftOut => return None,
        };
        let has_index = self.network.declared(&variable).size > 1 || place.index != Term::Constant(0);
        Some(variable.at(has_index.then(|| place.index.clone())))
    }

    pub fn as_number(&mut self, value: Value, span: Span) -> Read<Term> {
        let what = match value {
            Value::Number(term) => return Ok(term),
            Value::Place(place) if place.shape.range().is_some() => match (place.stores[0], &place.index) {
                (Store::Constant(table), Term::Constant(index)) => {
                    return Ok(Term::Constant(self.tables[table].values[*index as usize]));
                }
                _ => {
                    return self
                        .variable(&place)
                        .map(Term::Variable)
                        .ok_or_else(|| mismatch("this is no number", span));
                }
            },
            Value::Either(either) => {
                self.spend(either.condition.size(), span)?;
                let [one, other] = either.values.clone().map(|value| self.as_number(value, span));
                return Ok(Term::choice(either.condition.clone(), one?, other?));
            }
            Value::Formula(formula) => return self.decided(formula, span),
            real if real.is_real() => return Ok(self.whole_number(&real, span)),
            timed if timed.as_timed().is_some() => return Ok(self.unknown(unsupported("a clock as a number", span))),
            Value::Rate(_) => "a rate",
            Value::Place(_) => "a channel, an array or a struct",
            Value::Nothing => "a call without a result",
            Value::Function(..) => "a function",
            Value::Type { .. } => "a type",
            _ => "a template or a process",
        };
        Err(mismatch(format!("expected a number, found {what}"), span))
    }

    pub fn as_formula(&mut self, value: Value, span: Span) -> Read<Formula> {
        match value {
            Value::Formula(formula) => Ok(formula),
            other => self.as_number(other, span).map(Formula::of),
        }
    }
}
