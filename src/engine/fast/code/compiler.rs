//! From terms and statements to instructions. A condition becomes jumps, and a local a cell.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::machine::{Array, Cell, Code, Entry, Instruction, Operands};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::engine::fast::effects::Effects;
use crate::network::{Arithmetic, Clock, Evaluator, Statement, TCHECKER_BOUND, Term, Test, Variable};

/// The instructions whose target is still open.
type Jumps = SmallVec<[usize; 4]>;

#[derive(Default)]
pub struct Condition {
    /// `None` if nothing in it depends on the state.
    pub entry: Option<Entry>,
    /// Whether the code tests clocks too.
    pub has_varying_bounds: bool,
    pub fixed: Effects,
}

pub struct Compiler<'a> {
    evaluator: Evaluator<'a>,
    code: Code,
    constants: FxHashMap<i32, Cell>,
    /// The locals in scope, the newest last.
    scope: Vec<(usize, Array)>,
    /// The cells that are in use, the newest last.
    held: Vec<Array>,
    free: Vec<Array>,
    /// Whether this is inside a call, which may set only its locals.
    is_in_call: bool,
}

fn is_constant(test: &Test) -> bool {
    let varies = |term: &Term| matches!(term, Term::Variable(_) | Term::At { .. } | Term::Call(..));
    test.terms().into_iter().all(|term| !term.contains(&varies))
}

fn clamped(value: i64) -> i32 {
    value.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

impl<'a> Compiler<'a> {
    pub fn new(evaluator: Evaluator<'a>) -> Compiler<'a> {
        let network = evaluator.network;
        let code = Code {
            instructions: Vec::new(),
            memory: network.starting_at(network.processes.iter().map(|_| 0)),
            stretch: evaluator.mu.denominator(),
            longest_time: if network.follows_tchecker { TCHECKER_BOUND } else { limits::CONSTANT },
        };
        let (scope, held, free) = Default::default();
        Compiler { evaluator, code, constants: FxHashMap::default(), scope, held, free, is_in_call: false }
    }

    pub fn finish(self) -> Code {
        self.code
    }

    pub fn condition(&mut self, tests: &[Test]) -> Condition {
        let mut condition = Condition::default();
        let mut failures = Jumps::new();
        let entry = self.here();
        for test in tests {
            let passes = |fixed| self.evaluator.passes(std::slice::from_ref(test), &[], fixed).unwrap_or(false);
            if is_constant(test) && passes(&mut condition.fixed) {
                continue;
            }
            condition.entry = Some(Entry(entry));
            condition.has_varying_bounds |= !matches!(test, Test::Int(_));
            failures.extend(self.test(test));
            self.release(0);
        }
        if condition.entry.is_some() {
            self.end(failures);
        }
        condition
    }

    /// Code that says whether a term is true.
    pub fn truth(&mut self, term: &Term) -> Entry {
        let entry = Entry(self.here());
        let failures = self.branch(term, false);
        self.release(0);
        self.end(failures);
        entry
    }

    pub fn update(&mut self, statements: &[Statement]) -> Entry {
        let entry = Entry(self.here());
        self.block(statements);
        self.emit(Instruction::Return(true));
        entry
    }

    fn end(&mut self, failures: Jumps) {
        self.emit(Instruction::Return(true));
        self.land(failures);
        self.emit(Instruction::Return(false));
    }

    fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.instructions.push(instruction);
        self.code.instructions.len() - 1
    }

    /// Lets the jumps lead to the next instruction.
    fn land(&mut self, jumps: Jumps) {
        self.aim(jumps, self.here());
    }

    fn aim(&mut self, jumps: Jumps, at: u32) {
        for jump in jumps {
            if let Instruction::Jump { target } | Instruction::JumpIf { target, .. } = &mut self.code.instructions[jump]
            {
                *target = at;
            }
        }
    }

    fn jump(&mut self) -> Jumps {
        smallvec![self.emit(Instruction::Jump { target: 0 })]
    }

    fn hold(&mut self, size: usize) -> Array {
        let reused = self.free.iter().rposition(|array| array.size as usize == size);
        let array = reused.map(|place| self.free.swap_remove(place)).unwrap_or_else(|| {
            let first = self.code.memory.len();
            self.code.memory.resize(first + size, 0);
            Array { first: first as Cell, size: size as u32 }
        });
        self.held.push(array);
        array
    }

    fn release(&mut self, kept: usize) {
        self.free.extend(self.held.drain(kept..));
    }

    fn give_up(&mut self) -> Cell {
        self.emit(Instruction::GiveUp);
        self.hold(1).first
    }

    fn constant(&mut self, value: i64) -> Cell {
        let Ok(value) = i32::try_from(value) else { return self.give_up() };
        *self.constants.entry(value).or_insert_with(|| {
            self.code.memory.push(value);
            self.code.memory.len() as Cell - 1
        })
    }

    /// The value of a cell that holds a constant.
    fn known(&self, cell: Cell) -> Option<i32> {
        Some(self.code.memory[cell as usize]).filter(|value| self.constants.get(value) == Some(&cell))
    }

    fn array(&mut self, variable: &Variable) -> Array {
        let size = self.evaluator.network.declared(variable).size as u32;
        if !variable.is_local {
            return Array { first: self.evaluator.offsets[variable.id] as Cell, size };
        }
        let declared = self.scope.iter().rev().find(|(id, _)| *id == variable.id);
        declared.map(|(_, array)| *array).unwrap_or_else(|| Array { first: self.give_up(), size: 1 })
    }

    /// The variable's cell, or else its array and the cell of its index.
    fn place(&mut self, variable: &Variable) -> Result<Cell, (Array, Cell)> {
        let array = self.array(variable);
        let index = match variable.index.as_deref() {
            None => return Ok(array.first),
            Some(Term::Checked { index, size, .. }) if *size == array.size as usize => self.value(index),
            Some(index) => self.value(index),
        };
        let fixed = self.known(index).map(i32::cast_unsigned).filter(|index| *index < array.size);
        fixed.map(|index| array.first + index).ok_or((array, index))
    }

    fn checked(&mut self, index: &Term, size: usize) -> Cell {
        let (from, to) = (self.value(index), self.hold(1).first);
        self.emit(Instruction::Narrow { to, from, min: 0, max: clamped(size as i64 - 1) });
        to
    }

    fn calculate(&mut self, left: Cell, op: Arithmetic, right: Cell) -> Cell {
        let operands = Operands { to: self.hold(1).first, left, right };
        self.emit(match op {
            Arithmetic::Add => Instruction::Add(operands),
            Arithmetic::Subtract => Instruction::Subtract(operands),
            Arithmetic::Multiply => Instruction::Multiply(operands),
            Arithmetic::Divide => Instruction::Divide(operands),
            Arithmetic::Remainder => Instruction::Remainder(operands),
        });
        operands.to
    }

    /// The cell that holds it, up to the end of the statement.
    fn value(&mut self, term: &Term) -> Cell {
        match term {
            Term::Constant(value) => self.constant(*value),
            Term::Unbounded => self.constant(0),
            Term::Mu(_) => self.give_up(),
            Term::Variable(variable) => self.place(variable).unwrap_or_else(|(array, index)| {
                let to = self.hold(1).first;
                self.emit(Instruction::Load { to, array, index });
                to
            }),
            Term::Arithmetic(first, rest) => rest.iter().fold(self.value(first), |left, (op, right)| {
                let right = self.value(right);
                self.calculate(left, *op, right)
            }),
            Term::Negate(inner) => {
                let (zero, inner) = (self.constant(0), self.value(inner));
                self.calculate(zero, Arithmetic::Subtract, inner)
            }
            Term::Bits(op, parts) => {
                let operands =
                    Operands { left: self.value(&parts[0]), right: self.value(&parts[1]), to: self.hold(1).first };
                self.emit(Instruction::Bits(*op, operands));
                operands.to
            }
            Term::Checked { index, size, .. } => self.checked(index, *size),
            Term::Call(body, result) => self.call(body, |compiler| compiler.value(result)),
            Term::Choice(parts) => self.choice(&parts[0], &parts[1], &parts[2]),
            Term::Compare(..) | Term::Not(_) | Term::All(_) | Term::At { .. } => {
                self.choice(term, &Term::Constant(1), &Term::Constant(0))
            }
        }
    }

    fn call<T>(&mut self, body: &[Statement], result: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.scope), std::mem::replace(&mut self.is_in_call, true));
        for statement in body {
            self.statement(statement);
        }
        let result = result(self);
        (self.scope, self.is_in_call) = outer;
        result
    }

    fn choice(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Cell {
        let to = self.hold(1).first;
        let to_otherwise = self.branch(condition, false);
        let from = self.value(then);
        self.emit(Instruction::Copy { to, from });
        let to_end = self.jump();
        self.land(to_otherwise);
        let from = self.value(otherwise);
        self.emit(Instruction::Copy { to, from });
        self.land(to_end);
        to
    }

    /// Jumps if the term's truth is `when`, and goes on if not.
    fn branch(&mut self, term: &Term, when: bool) -> Jumps {
        let (left, op, right) = match term {
            Term::Not(inner) => return self.branch(inner, !when),
            Term::Call(body, result) => return self.call(body, |compiler| compiler.branch(result, when)),
            Term::All(parts) => return self.branch_on_all(parts, when),
            Term::Compare(left, op, right) => (self.value(left), *op, self.value(right)),
            Term::At { process, location } => (*process, Cmp::Eq, self.constant((*location).into())),
            _ => (self.value(term), Cmp::Ne, self.constant(0)),
        };
        let op = if when { op } else { op.negated() };
        match self.known(left).zip(self.known(right)) {
            Some((left, right)) if op.accepts(left.cmp(&right)) => self.jump(),
            Some(_) => Jumps::new(),
            None => {
                let orderings = (0..3).map(|bit| u8::from(op.accepts(bit.cmp(&1))) << bit).sum();
                smallvec![self.emit(Instruction::JumpIf { orderings, left, right, target: 0 })]
            }
        }
    }

    fn branch_on_all(&mut self, parts: &[Term], when: bool) -> Jumps {
        let Some((last, others)) = parts.split_last() else { return self.branch(&Term::Constant(1), when) };
        let mut failures = Jumps::new();
        for part in others {
            let kept = self.held.len();
            failures.extend(self.branch(part, false));
            self.release(kept);
        }
        let mut jumps = self.branch(last, when);
        if when {
            self.land(failures);
        } else {
            jumps.extend(failures);
        }
        jumps
    }

    fn clock(&mut self, clock: Option<&Clock>) -> Cell {
        let first = self.constant(clock.map_or(-1, |clock| clock.id as i64));
        let Some(Clock { index: Some(index), size, .. }) = clock else { return first };
        let index = self.checked(index, *size);
        self.calculate(first, Arithmetic::Add, index)
    }

    /// Returns the jumps that are taken if it fails.
    fn test(&mut self, test: &Test) -> Jumps {
        let (clock, other, op, bound) = match test {
            Test::Int(term) if test.condition().is_none() => return self.branch(term, false),
            Test::Int(_) => {
                self.emit(Instruction::GiveUp);
                return Jumps::new();
            }
            Test::Clock { clock, op, bound } => (clock, None, *op, bound),
            Test::Diagonal { left, right, op, bound } => (left, Some(right), *op, bound),
        };
        let skips = test.condition().map(|condition| self.branch(condition, false));
        let meet = Instruction::Meet {
            clock: self.clock(Some(clock)),
            other: self.clock(other),
            op,
            bound: self.value(bound),
        };
        self.emit(meet);
        self.land(skips.unwrap_or_default());
        Jumps::new()
    }

    fn block(&mut self, statements: &[Statement]) {
        let (visible, kept) = (self.scope.len(), self.held.len());
        for statement in statements {
            self.statement(statement);
        }
        self.scope.truncate(visible);
        self.release(kept);
    }

    fn statement(&mut self, statement: &Statement) {
        let mut kept = self.held.len();
        match statement {
            Statement::SetClock { .. } | Statement::SetInt { variable: Variable { is_local: false, .. }, .. }
                if self.is_in_call =>
            {
                self.emit(Instruction::GiveUp);
            }
            Statement::SetClock { clock, from, value } => {
                let (clock, from, value) = (self.clock(Some(clock)), self.clock(from.as_ref()), self.value(value));
                self.emit(Instruction::Assign { clock, from, value });
            }
            Statement::SetInt { variable, value } => self.set(variable, value),
            Statement::If { condition, then, otherwise } => {
                let to_otherwise = self.branch(condition, false);
                self.block(then);
                let to_end = if otherwise.is_empty() { Jumps::new() } else { self.jump() };
                self.land(to_otherwise);
                self.block(otherwise);
                self.land(to_end);
            }
            Statement::While { condition, body } => {
                let to_test = self.jump();
                let start = self.here();
                self.emit(Instruction::Spend { work: 1 + body.len() as u32 });
                self.block(body);
                self.land(to_test);
                let again = self.branch(condition, true);
                self.aim(again, start);
            }
            Statement::Local { id, value } => {
                self.declare(*id, value.as_ref());
                kept += 1;
            }
        }
        self.release(kept);
    }

    fn declare(&mut self, id: usize, value: Option<&Term>) {
        let array = self.hold(self.evaluator.network.locals[id].size);
        let from = self.value(value.unwrap_or(&Term::Constant(0)));
        if array.size >= 16 {
            self.emit(Instruction::Spend { work: array.size / 16 });
        }
        self.emit(if array.size == 1 {
            Instruction::Copy { to: array.first, from }
        } else {
            Instruction::Fill { array, from }
        });
        self.scope.push((id, array));
    }

    fn set(&mut self, variable: &Variable, value: &Term) {
        let declared = self.evaluator.network.declared(variable);
        let (from, min, max) = (self.value(value), clamped(declared.min), clamped(declared.max));
        match self.place(variable) {
            Ok(to) => self.emit(Instruction::Narrow { to, from, min, max }),
            Err((array, index)) => {
                let to = self.hold(1).first;
                self.emit(Instruction::Narrow { to, from, min, max });
                self.emit(Instruction::Store { array, index, from: to })
            }
        };
    }
}
