//! IMITATOR's expressions. They are typed: an integer is no condition, and only a rational bounds a clock.

use rustc_hash::FxHashSet;

use crate::format::expression::{Dialect, LIKE_C, Printed, Printer, join};
use crate::language::syntax::ast::Arithmetic;
use crate::network::{Network, Statement, Term, Test, UpdateId};

pub const DIALECT: Dialect = Dialect {
    and: " & ",
    equals: "=",
    differs: "<>",
    then: ", ",
    choice: |condition, then, otherwise| format!("choose({condition}, {then}, {otherwise})"),
    assignment: |target, value| format!("{target} := {value}"),
    truth_of: |printer, number| format!("{} <> 0", printer.operand(number)),
    not: |printer, inner| format!("not({})", printer.condition(inner)),
    operation: |printer, left, op, right| match op {
        Arithmetic::Divide => format!("int_div({left}, {})", printer.term(right)),
        Arithmetic::Remainder => format!("mod({left}, {})", printer.term(right)),
        _ => (LIKE_C.operation)(printer, left, op, right),
    },
};

/// The function that a choice is written with.
pub const CHOOSE: &str = "
fn choose(condition : bool, one : int, other : int) : int begin
  var chosen : int = other;
  if condition then chosen := one; end
  return chosen;
end";

/// The variables that are by themselves the bound of a clock, and so must be rationals.
pub fn rationals(network: &Network) -> FxHashSet<usize> {
    let bound = |test: &Test| {
        if let Test::Clock { bound: Term::Variable(variable), .. } = test { Some(variable.id) } else { None }
    };
    network.conditions.iter().flatten().filter_map(bound).collect()
}

/// The network's tables, with a conversion wherever one of the `rationals` is set.
pub fn printed(network: &Network, rationals: &FxHashSet<usize>) -> Printed {
    let printer = Printer::new(network, &DIALECT);
    let statement = |statement: &Statement| match statement {
        Statement::SetInt { variable, value } if rationals.contains(&variable.id) => {
            format!("{} := rational_of_int({})", printer.variable(variable), printer.term(value))
        }
        _ => printer.statement(statement),
    };
    let mut printed = Printed::new(network, &DIALECT);
    if !rationals.is_empty() {
        for (id, statements) in (0..).zip(&network.updates) {
            printed.set_update(UpdateId(id), join(statements, DIALECT.then, statement));
        }
    }
    printed
}
