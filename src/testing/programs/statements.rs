//! Updates and the bodies of functions.

use super::author::Author;
use super::expressions::atom;
use crate::rewrite::Feature::*;

const INDENT: &str = "    ";

pub fn indented(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().flat_map(|text| Vec::from_iter(text.lines().map(|line| format!("{INDENT}{line}\n")))).collect()
}

fn block(lines: impl IntoIterator<Item = String>) -> String {
    format!("{{\n{}}}", indented(lines))
}

impl Author<'_> {
    /// Of anything but a clock.
    pub fn update(&mut self) -> String {
        match self.random.below(10) {
            0 if !self.scope.flags.is_empty() => {
                // Only a comparison is sure to be 0 or 1.
                let truth = self.variable().op(self.comparison(), &self.value(0));
                format!("{} = {truth}", self.name_from(|scope| &scope.flags))
            }
            1 | 2 if !self.scope.updates.is_empty() => self.name_from(|scope| &scope.updates),
            3 | 4 if !self.scope.procedures.is_empty() => {
                format!("{}({}, {})", self.name_from(|scope| &scope.procedures), self.variable(), self.value(1))
            }
            5 | 6 if self.has(ConditionalTerms) => {
                format!(
                    "{} = {} ? {} : 0",
                    self.one_of(&["v", "w"]),
                    self.condition(1).closed(),
                    self.random.between(1, 3)
                )
            }
            _ => {
                // Queries ask about these most.
                let target = if self.random.chance(40) { atom(self.one_of(&["v", "w"])) } else { self.variable() };
                let target = target.to_string();
                self.assignment(&target)
            }
        }
    }

    fn assignment(&mut self, target: &str) -> String {
        let depth = if self.has(Shorthand) { 2 } else { 1 };
        let value = self.value(depth);
        if !self.sometimes(Shorthand, 45) {
            return format!("{target} = {value}");
        }
        let own = atom(target);
        let (op, operand) = match self.random.below(9) {
            0 => ("+=", atom(3).op("-", &own).op("<?", &value)),
            1 => ("-=", own.op("<?", &value)),
            2 => ("*=", value.op("<?", &atom(1))),
            3 | 4 if self.has(Division) => (self.one_of(&["/=", "%="]), value.op("+", &atom(1))),
            5 | 6 if self.has(BitOperators) => (self.one_of(&["&=", "|=", "^="]), value),
            7 if self.has(BitOperators) => (self.one_of(&["<<=", ">>="]), atom(3).op("-", &own).op(">>", &atom(1))),
            _ => (":=", value),
        };
        format!("{target} {op} {operand}")
    }

    pub fn reset(&mut self) -> String {
        if self.scope.has_restart && self.random.chance(50) {
            return format!("restart({})", self.clock());
        }
        let value = if self.has(ClockAssignments) && self.sometimes(ComputedClocks, 10) {
            self.value(0)
        } else {
            atom(if self.sometimes(ClockAssignments, 15) { self.digit() } else { 0 })
        };
        format!("{} = {value}", self.clock())
    }

    /// A function of two integers that sets only its own local.
    pub fn function(&mut self, name: &str) -> String {
        let small = self.small();
        self.nested(|author| {
            author.scope.values.extend(["p", "q"].map(str::to_owned));
            let mut lines = vec![format!("{small} own = {};", author.value(1))];
            author.scope.variables.push("own".to_owned());
            lines.extend(author.body("own", true));
            lines.push(format!("return {};", author.one_of(&["own", "own", "3 - own"])));
            format!("{small} {name}({small} p, const {small} q) {}", block(lines))
        })
    }

    pub fn procedure(&mut self, name: &str) -> String {
        let small = self.small();
        self.nested(|author| {
            author.scope.values.push("q".to_owned());
            author.scope.variables.push("out".to_owned());
            format!("void {name}({small} &out, {small} q) {}", block(author.body("out", false)))
        })
    }

    /// Statements that set the `target`.
    fn body(&mut self, target: &str, gives_a_value: bool) -> Vec<String> {
        let statements = (0..self.random.between(1, 2)).map(|_| self.statement(target, gives_a_value, 2));
        statements.collect()
    }

    fn statement(&mut self, target: &str, gives_a_value: bool, depth: u32) -> String {
        let inner = |author: &mut Self| author.statement(target, gives_a_value, depth - 1);
        match self.random.below(if depth == 0 { 3 } else { 12 }) {
            0 if self.has(Conditionals) && self.has(Shorthand) => {
                let (limit, op) = *self.random.pick(&[("< 3", "++"), ("> 0", "--")]);
                let step = if self.random.chance(50) { format!("{target}{op}") } else { format!("{op}{target}") };
                format!("if ({target} {limit}) {step};")
            }
            3 if self.has(Conditionals) => format!("if ({}) {}", self.condition(1), block([inner(self)])),
            4 if self.has(Conditionals) => {
                format!("if ({}) {} else {}", self.condition(1), block([inner(self)]), block([inner(self)]))
            }
            2 | 5 if self.has(Conditionals) && gives_a_value => {
                format!("if ({}) return {};", self.condition(0), self.value(1))
            }
            6 if self.has(Loops) => self.nested(|author| {
                let name = author.bind_index();
                format!("for ({name} : id_t) {}", block([inner(author)]))
            }),
            7..11 if self.has(Loops) => self.counted_loop(inner),
            11 if self.has(Locals) => self.nested(|author| {
                // It hides a global.
                let declaration = format!("{} w = {};", author.small(), atom(3).op("-", &atom(target)));
                block([declaration, inner(author)])
            }),
            _ => format!("{};", self.assignment(target)),
        }
    }

    fn counted_loop(&mut self, body: impl FnOnce(&mut Self) -> String) -> String {
        let (small, counter, rounds) = (self.small(), self.fresh("k"), self.one_of(&["2", "3", "q"]));
        let body = self.nested(|author| {
            author.scope.values.push(counter.clone());
            body(author)
        });
        let (goes_on, step) = (format!("{counter} < {rounds}"), format!("{counter} = {counter} + 1"));
        let whole = match self.random.below(3) {
            0 => format!("for ({counter} = 0; {goes_on}; {step}) {}", block([body])),
            1 => format!("while ({goes_on}) {}", block([body, format!("{step};")])),
            _ => format!("do {} while ({goes_on});", block([body, format!("{step};")])),
        };
        block([format!("{small} {counter} = 0;"), whole])
    }
}
