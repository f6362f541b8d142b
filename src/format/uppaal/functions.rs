//! Uppaal's functions. An update with a branch, a loop or a local needs one, and an idiom asks for more.

use crate::base::number::Random;
use crate::format::expression::{Printed, Printer, join};
use crate::network::{ConditionId, Idiom, IntVariable, Namespace, Network, Process, Statement, Test, UpdateId};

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
        let (mut functions, mut random) = (Functions::default(), network.idiom(Idiom::Functions).map(Random::new));
        let is_assignment = |own: &Statement| matches!(own, Statement::SetClock { .. } | Statement::SetInt { .. });
        if random.is_none() && network.updates.iter().flatten().all(is_assignment) {
            return functions;
        }
        let mut is_wanted = || random.as_mut().is_some_and(|random| random.chance(70));
        for id in
            sorted(network.processes.iter().flat_map(Process::conditions).map(|id| id.0)).into_iter().map(ConditionId)
        {
            let tests: Vec<Test> = network[id].iter().filter(|test| test.clocks().is_empty()).cloned().collect();
            if !tests.is_empty() && is_wanted() {
                let (name, body) = (namespace.fresh("holds"), join(&tests, " && ", |test| printer.test(test)));
                // Only a condition converts to `bool` without a range to leave.
                functions.declarations += &format!("bool {name}() {{\n    return ({body}) != 0;\n}}\n");
                functions.conditions.push((id, format!("{name}()")));
            }
        }
        for id in sorted(network.processes.iter().flat_map(|own| &own.edges).map(|edge| edge.update.0))
            .into_iter()
            .map(UpdateId)
        {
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

/// A declaration can only open a block, so each local starts one.
fn block(network: &Network, printer: &Printer, statements: &[Statement], outer: &str) -> String {
    let (indent, mut text) = (format!("{outer}    "), "{\n".to_owned());
    let nested = |statements: &[Statement]| block(network, printer, statements, &indent);
    for (index, statement) in statements.iter().enumerate() {
        text += &indent;
        text += &match statement {
            Statement::Local { .. } if index > 0 => {
                return format!("{text}{}\n{outer}}}", nested(&statements[index..]));
            }
            Statement::Local { id, value } => {
                let IntVariable { name, size, min, max, .. } = &network.locals[*id];
                let size = if *size > 1 { format!("[{size}]") } else { String::new() };
                let value = value.as_ref().map(|value| format!(" = {}", printer.term(value))).unwrap_or_default();
                format!("int[{min}, {max}] {name}{size}{value};")
            }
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
