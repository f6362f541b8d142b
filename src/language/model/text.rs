//! A basic tile as `.tta` text, in the formatter's style.

use rustc_hash::FxHashSet;

use super::{
    Assignment, BasicTile, ClockSet, Edge, Element, Guard, IntOp, IntTerm, Literal, Location, Port, Process,
    ProcessView, Side, Variable,
};
use crate::base::source::Names;
use crate::language::syntax::ast::Kind;
use crate::language::syntax::token::{Token, tokens};

/// A name that the language accepts and that is not yet `taken`, as near to this one as can be.
pub fn spelt_for_tta(name: &str, taken: &mut FxHashSet<String>) -> String {
    let is_name = |text: &str| tokens(text).next() == Some((Token::Name, 0..text.len()));
    let kept: String = name.chars().map(|c| if is_name(&format!("a{c}")) { c } else { '_' }).collect();
    let stem = [kept.clone(), format!("{kept}_")].into_iter().find(|text| is_name(text));
    let mut spelt = stem.unwrap_or_else(|| format!("t{kept}"));
    while !taken.insert(spelt.clone()) {
        spelt = format!("{spelt}_{}", taken.len());
    }
    spelt
}

/// What stands before a model's block.
pub fn model_header(kind: Kind, name: &str, parameters: &[String]) -> String {
    let list = if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
    format!("{} {name}{list}", kind.keywords())
}

/// Prints the parts of one tile.
#[derive(Clone, Copy)]
pub struct TileText<'a> {
    pub tile: &'a BasicTile,
    pub names: &'a Names,
}

/// ` keyword value`, or nothing for an empty value.
fn clause(keyword: &str, value: &str) -> String {
    if value.is_empty() { String::new() } else { format!(" {keyword} {value}") }
}

fn price(keyword: &str, amount: u64) -> String {
    if amount == 0 { String::new() } else { format!(" {keyword} {amount}") }
}

impl<'a> TileText<'a> {
    fn clock(&self, clock: usize) -> &'a str {
        &self.names[self.tile.clocks[clock].symbol]
    }

    pub fn location(&self, location: u32) -> &'a str {
        &self.names[self.tile.locations[location as usize].name.symbol]
    }

    pub fn clocks(&self, clocks: ClockSet) -> String {
        clocks.iter().map(|clock| self.clock(clock)).collect::<Vec<_>>().join(", ")
    }

    fn element(&self, element: &Element) -> String {
        let name = &self.names[self.tile.variables()[element.variable].name.symbol];
        element.index.as_ref().map_or_else(|| name.to_owned(), |index| format!("{name}[{}]", self.term(index, 0)))
    }

    /// In brackets if it binds less tightly than `level`: 1 for a sum, and 2 for a product.
    fn term(&self, term: &IntTerm, level: u8) -> String {
        let operation = match term {
            IntTerm::Constant(value) => return value.to_string(),
            IntTerm::Element(element) => return self.element(element),
            IntTerm::Operation(operation) => operation,
        };
        let (symbol, own) = match operation.op {
            IntOp::Add => ("+", 1),
            IntOp::Subtract => ("-", 1),
            IntOp::Multiply => ("*", 2),
            IntOp::Remainder => ("%", 2),
            IntOp::Min => ("min", 0),
            IntOp::Max => ("max", 0),
        };
        let left = self.term(&operation.left, own);
        let right = self.term(&operation.right, own + 1);
        match own {
            0 => format!("{symbol}({left}, {right})"),
            _ if own < level => format!("({left} {symbol} {right})"),
            _ => format!("{left} {symbol} {right}"),
        }
    }

    fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Clock(atom) => format!("{} {} {}", self.clock(atom.clock), atom.op, atom.bound),
            Literal::Bounded { clock, op, bound } => format!("{} {op} {}", self.clock(*clock), self.term(bound, 0)),
            Literal::Int { left, op, right } => format!("{} {op} {}", self.term(left, 0), self.term(right, 0)),
        }
    }

    /// Empty for a guard that always holds.
    pub fn guard(&self, guard: &Guard) -> String {
        let conjunction = |literals: &Vec<Literal>| {
            literals.iter().map(|literal| self.literal(literal)).collect::<Vec<_>>().join(" && ")
        };
        match &*guard.alternatives() {
            [] => "false".to_owned(),
            all if all.iter().any(Vec::is_empty) => String::new(),
            all => all.iter().map(conjunction).collect::<Vec<_>>().join(" || "),
        }
    }

    /// What follows `on`, or nothing.
    pub fn action(&self, edge: &Edge) -> String {
        let name = edge.channel().map(|channel| self.tile.channels()[channel].name.symbol).or(edge.label);
        let side = edge.side().map_or("", |side| if side == Side::Send { "!" } else { "?" });
        name.map(|name| format!("{}{side}", &self.names[name])).unwrap_or_default()
    }

    pub fn assignment(&self, assignment: &Assignment) -> String {
        format!("{} = {}", self.element(&assignment.target), self.term(&assignment.value, 0))
    }

    pub fn variable(&self, variable: &Variable) -> String {
        let size = variable.size.map(|size| format!("[{size}]")).unwrap_or_default();
        let initial = if variable.initial == variable.min { String::new() } else { format!(" = {}", variable.initial) };
        format!("var {}{size} in {}..{}{initial}", &self.names[variable.name.symbol], variable.min, variable.max + 1)
    }

    fn used_clocks(&self) -> ClockSet {
        let ports = || self.tile.inputs.iter().chain(&self.tile.outputs);
        let tested = |guard: &Guard| -> ClockSet {
            let alternatives = guard.alternatives();
            let is_printed = !alternatives.iter().any(Vec::is_empty);
            alternatives
                .iter()
                .flatten()
                .filter_map(Literal::on_clock)
                .filter(|_| is_printed)
                .map(|(clock, _)| clock)
                .collect()
        };
        let edges = self.tile.all_processes().flat_map(|process| process.edges);
        let resets = ports().map(|port| port.resets.clocks).chain(edges.map(|edge| edge.resets.clocks));
        ports()
            .map(|port| &port.guard)
            .chain(self.tile.inner_guards())
            .map(tested)
            .chain(resets)
            .fold(ClockSet::EMPTY, ClockSet::union)
    }

    fn is_used(&self, variable: usize) -> bool {
        let tests = |guard: &Guard| {
            let alternatives = guard.alternatives();
            !alternatives.iter().any(Vec::is_empty)
                && alternatives.iter().flatten().flat_map(Literal::terms).any(|term| term.mentions(variable))
        };
        let mut updates = self.tile.all_processes().flat_map(|process| process.edges).flat_map(Edge::updates);
        self.tile.inner_guards().chain(self.tile.outputs.iter().map(|port| &port.guard)).any(tests)
            || updates.any(|update| update.mentions(variable))
    }

    /// A statement for each role. `ports` are those that make it a port.
    fn roles(&self, location: &Location, mut ports: Vec<String>) -> Vec<String> {
        let name = &self.names[location.name.symbol];
        let others = location.accepting.then_some("accept").into_iter().chain(location.urgency.keyword());
        ports.extend(others.map(|role| format!("{role} {name}")));
        if ports.is_empty() {
            ports.push(format!("loc {name}"));
        }
        ports[0] += &(clause("invariant", &self.guard(&location.invariant)) + &price("rate", location.rate));
        ports.into_iter().map(|statement| statement + ";").collect()
    }

    fn edges(&self, process: ProcessView) -> impl Iterator<Item = String> {
        let name = move |location: u32| &self.names[process.locations[location as usize].name.symbol];
        process.edges.iter().map(move |edge| {
            let updates: String =
                edge.updates().iter().map(|update| format!(" {};", self.assignment(update))).collect();
            [
                format!("{} -> {}", name(edge.source), name(edge.target)),
                clause("when", &self.guard(&edge.guard)),
                clause("reset", &self.clocks(edge.resets.clocks)),
                price("cost", edge.cost),
                edge.chance().map(|chance| format!(" chance {chance}")).unwrap_or_default(),
                clause("on", &self.action(edge)),
                if updates.is_empty() { ";".to_owned() } else { format!(" {{{updates} }}") },
            ]
            .concat()
        })
    }

    fn main_process(&self) -> impl Iterator<Item = String> {
        let mut ports = vec![Vec::new(); self.tile.locations.len()];
        for (role, keyword, all) in [("in", "assume", &self.tile.inputs), ("out", "guarantee", &self.tile.outputs)] {
            for Port { location, guard, resets, .. } in all {
                let clauses = clause(keyword, &self.guard(guard)) + &clause("reset", &self.clocks(resets.clocks));
                ports[*location as usize].push(format!("{role} {}{clauses}", self.location(*location)));
            }
        }
        let locations = self.tile.locations.iter().zip(ports).flat_map(|(location, ports)| self.roles(location, ports));
        locations.chain(self.edges(ProcessView { locations: &self.tile.locations, edges: &self.tile.edges }))
    }

    fn process(&self, process: &Process) -> Vec<String> {
        let Process { name, start, locations, edges } = process;
        let mut body: Vec<String> = locations.iter().flat_map(|location| self.roles(location, Vec::new())).collect();
        body.push(format!("start -> {};", &self.names[locations[*start as usize].name.symbol]));
        body.extend(self.edges(ProcessView { locations, edges }));
        let header = format!("process {} {{", &self.names[name.symbol]);
        std::iter::once(header)
            .chain(body.into_iter().map(|line| format!("    {line}")))
            .chain(["}".to_owned()])
            .collect()
    }

    /// The whole declaration, with `more` statements at its end. Clocks, variables and channels that
    /// nothing uses are left out.
    pub fn declaration(&self, name: &str, more: &[String]) -> String {
        let tile = self.tile;
        let clocks = self.used_clocks();
        let mut lines = Vec::from_iter(tile.has_weak_time().then(|| "time weak;".to_owned()));
        lines.extend((!clocks.is_empty()).then(|| format!("clock {};", self.clocks(clocks))));
        let variables = tile.variables().iter().enumerate().filter(|(index, _)| self.is_used(*index));
        lines.extend(variables.map(|(_, variable)| self.variable(variable) + ";"));
        let edges = || tile.all_processes().flat_map(|process| process.edges);
        let channels =
            tile.channels().iter().enumerate().filter(|(index, _)| edges().any(|edge| edge.channel() == Some(*index)));
        lines.extend(
            channels.map(|(_, channel)| format!("{} {};", channel.kind.keyword(), &self.names[channel.name.symbol])),
        );
        lines.extend(self.main_process());
        lines.extend(tile.processes().iter().flat_map(|process| self.process(process)));
        lines.extend(more.iter().map(|statement| format!("{statement};")));
        format!("tile {name} {{\n{}}}\n", lines.iter().map(|line| format!("    {line}\n")).collect::<String>())
    }
}
