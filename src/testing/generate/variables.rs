//! Variables for an invented tile. They are simulated along its spine, and tests are drawn that they only just pass.
//! Each update and each index is wrapped into its range, so no run can leave that.

use std::sync::Arc;

use crate::base::number::{Cmp, Random};
use crate::base::source::{Names, Span};
use crate::language::model::{Assignment, BasicTile, Bound, Element, Guard, Ident, IntOp, IntTerm, Literal, Variable};
use crate::oracle::unfold::Evaluator;

struct Simulation<'a> {
    variables: &'a [Variable],
    evaluator: Evaluator<'a>,
    values: Vec<i32>,
    random: &'a mut Random,
}

/// The first `spine` edges are one run. No clock is compared with more than `largest`.
pub fn add(tile: &mut BasicTile, spine: usize, largest: u64, names: &mut Names, random: &mut Random) {
    let count = *random.pick(&[1, 1, 2, 2, 3]);
    let variables: Vec<Variable> = ["n", "a", "m"][..count].iter().map(|name| declare(name, names, random)).collect();
    let evaluator = Evaluator::new(&variables);
    let values = evaluator.initial_values().collect();
    let mut simulation = Simulation { variables: &variables, evaluator, values, random };
    for (index, edge) in tile.edges.iter_mut().enumerate() {
        if index < spine {
            let invariant = &mut tile.locations[edge.source as usize].invariant;
            *invariant = simulation.dressed(invariant, 10, largest);
        }
        edge.guard = simulation.dressed(&edge.guard, 55, largest);
        for _ in 0..*simulation.random.pick(&[0, 1, 1, 2]) {
            edge.action_mut().updates.push(simulation.update());
        }
    }
    tile.structure.get_or_insert_default().variables = variables;
}

fn declare(name: &str, names: &mut Names, random: &mut Random) -> Variable {
    let min = *random.pick(&[0, 0, 0, 1, -1, -3]);
    let width = random.between(1, 3);
    Variable {
        size: (name == "a" && random.chance(60)).then(|| random.between(2, 3) as usize),
        name: Ident { symbol: names.intern(name), span: Span::default() },
        min,
        max: min + width as i64,
        initial: min + random.between(0, width) as i64,
    }
}

fn apply(left: IntTerm, op: IntOp, right: i64) -> IntTerm {
    match (op, right) {
        (IntOp::Add, 0) => left,
        (IntOp::Add, ..0) => apply(left, IntOp::Subtract, -right),
        _ => IntTerm::operation(left, op, IntTerm::Constant(right), Span::default()),
    }
}

impl Simulation<'_> {
    fn value(&self, term: &IntTerm) -> i64 {
        self.evaluator.term(term, &self.values).unwrap_or(0)
    }

    fn element(&mut self) -> Element {
        let variable = self.random.below(self.variables.len());
        let index = self.variables[variable].size.map(|size| {
            let first = IntTerm::Element(Element { variable: 0, index: None, span: Span::default() });
            let constant = IntTerm::Constant(self.random.below(size) as i64);
            Arc::new(if self.random.chance(60) { apply(first, IntOp::Remainder, size as i64) } else { constant })
        });
        Element { variable, index, span: Span::default() }
    }

    fn term(&mut self) -> IntTerm {
        use IntOp::{Add, Max, Min, Multiply, Remainder, Subtract};
        let left = IntTerm::Element(self.element());
        let op = *self.random.pick(&[Add, Add, Subtract, Multiply, Min, Max]);
        match self.random.below(5) {
            0 | 1 => left,
            2 => IntTerm::operation(left, op, IntTerm::Element(self.element()), Span::default()),
            3 => apply(left, Remainder, *self.random.pick(&[2, 3, -2])),
            _ => apply(left, op, self.random.between(1, 2) as i64),
        }
    }

    fn update(&mut self) -> Assignment {
        let target = self.element();
        let term = self.term();
        let Variable { min, max, .. } = self.variables[target.variable];
        let value = match self.random.below(5) {
            0 => IntTerm::Constant(min + self.random.between(0, max.abs_diff(min)) as i64),
            1 => apply(apply(term, IntOp::Min, max), IntOp::Max, min),
            _ => apply(apply(apply(term, IntOp::Add, 1), IntOp::Remainder, max - min + 1), IntOp::Add, min),
        };
        let assignment = Assignment { target, value, span: Span::default() };
        // It is in range by its form.
        self.evaluator.run(&assignment, &mut self.values).ok();
        assignment
    }

    /// A test that the variables pass, and only just.
    fn fitting(&mut self) -> Literal {
        let left = self.term();
        let (op, step) = *self.random.pick(&[
            (Cmp::Eq, 0),
            (Cmp::Eq, 0),
            (Cmp::Le, 0),
            (Cmp::Ge, 0),
            (Cmp::Lt, 1),
            (Cmp::Gt, -1),
            (Cmp::Ne, 1),
        ]);
        Literal::Int { right: IntTerm::Constant(self.value(&left) + step), left, op }
    }

    /// With a test of the variables by this `chance`, and some constants replaced by terms that have their value now.
    fn dressed(&mut self, guard: &Guard, chance: u64, largest: u64) -> Guard {
        let mut literals = guard.literals();
        for literal in &mut literals {
            if let Literal::Clock(atom) = *literal
                && let Bound::Constant(constant) = atom.bound
                && self.random.chance(15)
            {
                let term = self.term();
                let most = largest.min(constant + 2) as i64;
                let shift = constant as i64 - self.value(&term);
                let bound = apply(apply(term, IntOp::Add, shift), IntOp::Min, most);
                *literal = Literal::Bounded { clock: atom.clock, op: atom.op, bound };
            }
        }
        if self.random.chance(chance) {
            literals.push(self.fitting());
        }
        Guard::of_literals(literals)
    }
}
