//! A basic tile as `.tta` text, in the formatter's style.

use rustc_hash::FxHashSet;

use super::{BasicTile, ClockSet, Dnf, Port};
use crate::base::source::Names;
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

    /// Empty for a guard that always holds.
    pub fn guard(&self, guard: &Dnf) -> String {
        let alternatives = guard.0.iter().map(|atoms| {
            let atoms = atoms.iter().map(|atom| format!("{} {} {}", self.clock(atom.clock), atom.op, atom.bound));
            atoms.collect::<Vec<_>>().join(" && ")
        });
        if guard.0.is_empty() { "false".to_owned() } else { alternatives.collect::<Vec<_>>().join(" || ") }
    }

    fn used_clocks(&self) -> ClockSet {
        let tile = self.tile;
        let ports = tile.inputs.iter().chain(&tile.outputs).map(|port| (&port.guard, port.resets.clocks));
        let edges = tile.edges.iter().map(|edge| (&edge.guard, edge.resets.clocks));
        let invariants = tile.locations.iter().map(|location| (&location.invariant, ClockSet::EMPTY));
        let parts = ports.chain(edges).chain(invariants);
        parts.flat_map(|(guard, resets)| guard.dnf.atoms().map(|atom| atom.clock).chain(resets.iter())).collect()
    }

    fn locations(&self) -> impl Iterator<Item = String> {
        let mut roles = vec![Vec::new(); self.tile.locations.len()];
        for (role, keyword, ports) in [("in", "assume", &self.tile.inputs), ("out", "guarantee", &self.tile.outputs)] {
            for Port { location, guard, resets, .. } in ports {
                let clauses = clause(keyword, &self.guard(&guard.dnf)) + &clause("reset", &self.clocks(resets.clocks));
                roles[*location as usize].push(format!("{role} {}{clauses}", self.location(*location)));
            }
        }
        (0..).zip(&self.tile.locations).zip(roles).flat_map(|((index, location), mut roles)| {
            if location.accepting || roles.is_empty() {
                roles.push(format!("{} {}", if location.accepting { "accept" } else { "loc" }, self.location(index)));
            }
            roles[0] += &(clause("invariant", &self.guard(&location.invariant.dnf)) + &price("rate", location.rate));
            roles
        })
    }

    /// The whole declaration, with `more` statements at its end. Clocks that nothing uses are left out.
    pub fn declaration(&self, name: &str, more: &[String]) -> String {
        let clocks = Some(self.used_clocks()).filter(|clocks| !clocks.is_empty());
        let edges = self.tile.edges.iter().map(|edge| {
            [
                format!("{} -> {}", self.location(edge.source), self.location(edge.target)),
                clause("when", &self.guard(&edge.guard.dnf)),
                clause("reset", &self.clocks(edge.resets.clocks)),
                price("cost", edge.cost),
                clause("on", edge.label.map_or("", |label| &self.names[label])),
            ]
            .concat()
        });
        let statements = clocks.map(|clocks| format!("clock {}", self.clocks(clocks))).into_iter();
        let statements = statements.chain(self.locations()).chain(edges).chain(more.iter().cloned());
        format!("tile {name} {{\n{}}}\n", statements.map(|statement| format!("    {statement};\n")).collect::<String>())
    }
}
