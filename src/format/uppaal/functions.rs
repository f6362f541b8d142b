//! Uppaal's functions. An update with a branch, a loop or a local needs one, and an idiom asks for more.

use crate::base::number::Random;
use crate::format::expression::{Printed, Printer, join};
use crate::network::{
    ConditionId, Idiom, IntVariable, Namespace, Network, Process, Statement, Term, Test, UpdateId, Variable,
};

#[derive(Default)]
pub struct Functions {
    pub declarations: String,
    /// Each with the call that stands for its tests on integers.
    conditions: Vec<(ConditionId, String)>,
    updates: Vec<(UpdateId, String)>,
}

fn sorted(ids: impl Iterator<Item = u32>) -> std::collections::BTreeSet<u32> {
    ids.filter(|id| *id > 0).collect()
}

impl Functions {
    pub fn of(network: &Network, printer: &Printer, namespace: &mut Namespace) -> Functions {
        let mut functions = Functions::default();
        let mut random = network.idiom(Idiom::Functions).map(Random::new);
        let is_assignment =
            |statement: &Statement| matches!(statement, Statement::SetClock { .. } | Statement::SetInt { .. });
        if random.is_none() && network.updates.iter().flatten().all(is_assignment) {
            return functions;
        }
        let mut is_wanted = || random.as_mut().is_some_and(|random| random.chance(70));
        let conditions = network.processes.iter().flat_map(Process::conditions);
        for id in sorted(conditions.map(|id| id.0)).into_iter().map(ConditionId) {
            let tests: Vec<Test> = network[id].iter().filter(|test| test.clocks().is_empty()).cloned().collect();
            if !tests.is_empty() && is_wanted() {
                let name = namespace.fresh("holds");
                let body = join(&tests, " && ", |test| printer.test(test));
                // Only a condition converts to `bool` without a range to leave.
                functions.declarations += &format!("bool {name}() {{\n    return ({body}) != 0;\n}}\n");
                functions.conditions.push((id, format!("{name}()")));
            }
        }
        let edges = network.processes.iter().flat_map(|process| &process.edges);
        for id in sorted(edges.map(|edge| edge.update.0)).into_iter().map(UpdateId) {
            if is_wanted() || !network[id].iter().all(is_assignment) {
                let name = namespace.fresh("update");
                functions.declarations += &format!("void {name}() {}\n", block(network, printer, &network[id], ""));
                functions.updates.push((id, format!("{name}()")));
            }
        }
        functions
    }

    /// Puts the calls into the tables of `network`, which `printer` prints.
    pub fn call(&self, printed: &mut Printed, network: &Network, printer: &Printer) {
        for (id, call) in &self.conditions {
            let on_clocks = network[*id].iter().filter(|test| !test.clocks().is_empty()).map(|test| printer.test(test));
            printed.set_condition(*id, Vec::from_iter([call.clone()].into_iter().chain(on_clocks)).join(" && "));
        }
        for (id, call) in &self.updates {
            printed.set_update(*id, call.clone());
        }
    }
}

fn declaration(network: &Network, printer: &Printer, id: usize, value: Option<&Term>) -> String {
    let IntVariable { name, size, min, max, .. } = &network.locals[id];
    let size = if *size > 1 { format!("[{size}]") } else { String::new() };
    let value = value.map(|value| format!(" = {}", printer.term(value))).unwrap_or_default();
    format!("int[{min}, {max}] {name}{size}{value};")
}

/// Only the start of a block can declare. So each later local is declared there, and gets its value where it stood.
fn with_locals_first(network: &Network, statements: &[Statement]) -> Vec<Statement> {
    let mut declarations = Vec::new();
    let mut rest = Vec::new();
    for statement in statements {
        match statement {
            Statement::Local { id, value: Some(value) } if !rest.is_empty() => {
                let IntVariable { min, max, .. } = network.locals[*id];
                let within_range = (!(min..=max).contains(&0)).then_some(Term::Constant(min));
                declarations.push(Statement::Local { id: *id, value: within_range });
                rest.push(Variable { id: *id, index: None, is_local: true }.set(value.clone()));
            }
            Statement::Local { .. } => declarations.push(statement.clone()),
            _ => rest.push(statement.clone()),
        }
    }
    [declarations, rest].concat()
}

fn block(network: &Network, printer: &Printer, statements: &[Statement], outer: &str) -> String {
    let indent = format!("{outer}    ");
    let nested = |statements: &[Statement]| block(network, printer, statements, &indent);
    let mut text = "{\n".to_owned();
    for statement in &with_locals_first(network, statements) {
        text += &indent;
        text += &match statement {
            Statement::Local { id, value } => declaration(network, printer, *id, value.as_ref()),
            Statement::If { condition, then, otherwise } if otherwise.is_empty() => {
                format!("if ({}) {}", printer.condition(condition), nested(then))
            }
            Statement::If { condition, then, otherwise } => {
                format!("if ({}) {} else {}", printer.condition(condition), nested(then), nested(otherwise))
            }
            Statement::While { condition, body } => {
                format!("while ({}) {}", printer.condition(condition), nested(body))
            }
            assignment => format!("{};", printer.statement(assignment)),
        };
        text.push('\n');
    }
    format!("{text}{outer}}}")
}
