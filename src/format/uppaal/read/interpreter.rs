//! Runs Uppaal's expressions and functions straight from their tree. Tests hold the lowering to it.

use std::cell::Cell;
use std::rc::Rc;

use super::ast::*;
use super::parse::items;
use crate::network::{Arithmetic, BitOperator};

/// A copy of it refers to the same cells.
#[derive(Clone)]
enum Object {
    Number(Rc<Cell<i64>>),
    /// Each part comes with the text that selects it, as `[0]` or `.head`.
    Whole(Vec<(String, Object)>),
}

impl Object {
    fn of(value: i64) -> Object {
        Object::Number(Rc::new(value.into()))
    }

    fn cells(&self, name: &str) -> Vec<(String, Rc<Cell<i64>>)> {
        match self {
            Object::Number(cell) => vec![(name.to_owned(), cell.clone())],
            Object::Whole(parts) => {
                parts.iter().flat_map(|(step, part)| part.cells(&format!("{name}{step}"))).collect()
            }
        }
    }

    fn values(&self) -> Vec<i64> {
        self.cells("").iter().map(|(_, cell)| cell.get()).collect()
    }

    fn set(&self, values: &[i64]) {
        for ((_, cell), value) in self.cells("").iter().zip(values) {
            cell.set(*value);
        }
    }

    fn copied(&self) -> Object {
        match self {
            Object::Number(cell) => Object::of(cell.get()),
            Object::Whole(parts) => {
                Object::Whole(parts.iter().map(|(step, part)| (step.clone(), part.copied())).collect())
            }
        }
    }

    fn part(&self, wanted: &str) -> Object {
        let Object::Whole(parts) = self else { panic!("a number has no {wanted}") };
        parts.iter().find(|(step, _)| step == wanted).unwrap().1.clone()
    }
}

/// A type's name stands for an object of that type. Each type that indexes or is ranged over must be `int[0, 1]`.
#[derive(Clone, Default)]
struct Scope<'a> {
    objects: Vec<(&'a str, Object)>,
    functions: Vec<(&'a Function, Scope<'a>)>,
}

/// The value of each global cell, after the update of the model's first edge.
pub fn after_first_update(model: &str) -> Vec<(String, i64)> {
    let all = items(model, 0, Dialect::New).unwrap();
    let mut scope = Scope::default();
    let mut variables = Vec::new();
    for item in &all {
        match item {
            Item::Declaration(declaration) => {
                let declared = scope.declare(declaration);
                let is_state = !declaration.is_typedef && declaration.kind.qualifiers.is_empty();
                if is_state && !matches!(declaration.kind.base, Base::Clock | Base::Channel) {
                    variables.extend(declared);
                }
            }
            Item::Function(function) => scope.functions.push((function, scope.clone())),
            Item::Template(template) => scope.run_all(&template.edges[0].labels.update),
            _ => {}
        }
    }
    variables.iter().flat_map(|(name, object)| object.cells(name)).map(|(name, cell)| (name, cell.get())).collect()
}

fn binary(op: Binary, left: i64, right: i64) -> i64 {
    match op {
        Binary::Or => (left != 0 || right != 0).into(),
        Binary::And => (left != 0 && right != 0).into(),
        Binary::Xor => ((left != 0) != (right != 0)).into(),
        Binary::Imply => (left == 0 || right != 0).into(),
        Binary::Compare(op) => op.accepts(left.cmp(&right)).into(),
        Binary::Select(op) => [right, left][usize::from(op.accepts(left.cmp(&right)))],
        Binary::Bits(BitOperator::And) => left & right,
        Binary::Bits(BitOperator::Or) => left | right,
        Binary::Bits(BitOperator::Xor) => left ^ right,
        Binary::Bits(BitOperator::Left) => left << right,
        Binary::Bits(BitOperator::Right) => left >> right,
        Binary::Bits(BitOperator::Power) => left.pow(right as u32),
        Binary::Arithmetic(Arithmetic::Add) => left + right,
        Binary::Arithmetic(Arithmetic::Subtract) => left - right,
        Binary::Arithmetic(Arithmetic::Multiply) => left * right,
        Binary::Arithmetic(Arithmetic::Divide) => left / right,
        Binary::Arithmetic(Arithmetic::Remainder) => left % right,
    }
}

impl<'a> Scope<'a> {
    fn named(&self, wanted: &str) -> Object {
        self.objects.iter().rfind(|(name, _)| *name == wanted).unwrap().1.clone()
    }

    fn with(&self, name: &'a Name, object: Object) -> Scope<'a> {
        let mut inner = self.clone();
        inner.objects.push((&name.text, object));
        inner
    }

    fn blank(&self, kind: &'a Type, dimensions: usize) -> Object {
        match &kind.base {
            _ if dimensions > 0 => {
                Object::Whole((0..2).map(|index| (format!("[{index}]"), self.blank(kind, dimensions - 1))).collect())
            }
            Base::Named(name) => self.named(&name.text).copied(),
            Base::Struct(fields) => {
                let fields = fields.iter().flat_map(|field| self.clone().declare(field));
                Object::Whole(fields.map(|(name, object)| (format!(".{name}"), object)).collect())
            }
            _ => Object::of(0),
        }
    }

    fn initial_values(&self, initialiser: &'a Initialiser) -> Vec<i64> {
        match initialiser {
            Initialiser::Value(value) => self.object(value).values(),
            Initialiser::List(parts, _) => parts.iter().flat_map(|(_, part)| self.initial_values(part)).collect(),
        }
    }

    fn declare(&mut self, declaration: &'a Declaration) -> Vec<(&'a str, Object)> {
        let first = self.objects.len();
        for Declarator { name, sizes, initial } in &declaration.names {
            let object = self.blank(&declaration.kind, sizes.len());
            object.set(&initial.as_ref().map_or(Vec::new(), |initial| self.initial_values(initial)));
            self.objects.push((&name.text, object));
        }
        self.objects[first..].to_vec()
    }

    fn number(&self, expr: &'a Expr) -> i64 {
        self.object(expr).values()[0]
    }

    fn object(&self, expr: &'a Expr) -> Object {
        Object::of(match &expr.kind {
            Kind::Name(name) => return self.named(name),
            Kind::Index(parts) => return self.object(&parts[0]).part(&format!("[{}]", self.number(&parts[1]))),
            Kind::Field(whole, field) => return self.object(whole).part(&format!(".{}", field.text)),
            Kind::Choice(parts) => return self.object(&parts[if self.number(&parts[0]) != 0 { 1 } else { 2 }]),
            Kind::Call(callee, arguments) => return self.call(callee, arguments),
            Kind::Assign(op, parts) => {
                let (place, value) = (self.object(&parts[0]), self.object(&parts[1]).values());
                place.set(&op.map_or(value.clone(), |op| vec![binary(op, place.values()[0], value[0])]));
                return place;
            }
            Kind::Step { target, by, gives_old } => {
                let (place, old) = (self.object(target), self.number(target));
                place.set(&[old + by]);
                if *gives_old { old } else { old + by }
            }
            Kind::Number(value) => *value,
            Kind::Truth(holds) => (*holds).into(),
            Kind::Negate(inner) => -self.number(inner),
            Kind::Not(inner) => (self.number(inner) == 0).into(),
            Kind::Junction { is_all: true, parts } => parts.iter().all(|part| self.number(part) != 0).into(),
            Kind::Junction { is_all: false, parts } => parts.iter().any(|part| self.number(part) != 0).into(),
            Kind::Chain(first, rest) => rest.iter().fold(self.number(first), |left, (op, right)| {
                binary(Binary::Arithmetic(*op), left, self.number(right))
            }),
            Kind::Binary(Binary::Compare(op), parts) => {
                op.accepts(self.object(&parts[0]).values().cmp(&self.object(&parts[1]).values())).into()
            }
            Kind::Binary(op, parts) => binary(*op, self.number(&parts[0]), self.number(&parts[1])),
            Kind::Quantified(quantifier, binder, body) => {
                let [one, other] = [0, 1].map(|value| self.with(&binder.name, Object::of(value)).number(body));
                match quantifier {
                    Quantifier::All => binary(Binary::And, one, other),
                    Quantifier::Any => binary(Binary::Or, one, other),
                    Quantifier::Sum => one + other,
                }
            }
            Kind::Real(_) | Kind::String | Kind::Deadlock | Kind::Rate(_) | Kind::Sequence(_) => panic!("no integer"),
        })
    }

    fn call(&self, callee: &'a Expr, arguments: &'a [Expr]) -> Object {
        let Kind::Name(name) = &callee.kind else { panic!("no function") };
        if name == "abs" {
            return Object::of(self.number(&arguments[0]).abs());
        }
        let (function, outer) = self.functions.iter().find(|(function, _)| function.name.text == *name).unwrap();
        let mut inner = outer.clone();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let object = self.object(argument);
            inner = inner.with(&parameter.name, if parameter.is_reference { object } else { object.copied() });
        }
        inner.run(&function.body).err().unwrap_or(Object::of(0))
    }

    fn run_all(&self, all: &'a [Expr]) {
        for expr in all {
            self.object(expr);
        }
    }

    /// The error is what a `return` gives.
    fn run(&mut self, statement: &'a Statement) -> Result<(), Object> {
        match &statement.action {
            Action::Declare(declaration) => drop(self.declare(declaration)),
            Action::Block(statements) => {
                let mut inner = self.clone();
                statements.iter().try_for_each(|statement| inner.run(statement))?;
            }
            Action::Evaluate(all) => self.run_all(all),
            Action::Return(value) => {
                return Err(value.as_ref().map_or(Object::of(0), |value| self.object(value).copied()));
            }
            Action::Assert(condition) => assert_ne!(self.number(condition), 0),
            Action::If(condition, then, _) if self.number(condition) != 0 => self.run(then)?,
            Action::If(_, _, otherwise) => otherwise.iter().try_for_each(|otherwise| self.run(otherwise))?,
            Action::For { first, condition, step, body } => {
                self.run_all(first);
                while self.number(condition) != 0 {
                    self.run(body)?;
                    self.run_all(step);
                }
            }
            Action::DoWhile(body, condition) => {
                self.run(body)?;
                while self.number(condition) != 0 {
                    self.run(body)?;
                }
            }
            Action::Each(binder, body) => {
                (0..2).try_for_each(|value| self.with(&binder.name, Object::of(value)).run(body))?;
            }
        }
        Ok(())
    }
}
