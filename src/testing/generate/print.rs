//! A plan as `.tta` text.

use std::collections::BTreeSet;

use super::meanings::Meanings;
use super::plan::{Link, Plan};
use super::pool::{Provenance, TilePool};
use super::{Library, Switches};
use crate::language::elaborate::is_standard_tile;
use crate::language::model::model_header;
use crate::language::model::{Direction, Property, TileText};

pub fn model(
    plan: &Plan,
    pool: &TilePool,
    library: Option<&Library>,
    switches: &Switches,
    meanings: &Meanings,
) -> String {
    let program = pool.program;
    let mut used = vec![false; pool.entries.len()];
    for instance in &plan.instances {
        used[instance.entry] = true;
    }
    let used = || pool.entries.iter().zip(&used).filter(|(_, used)| **used).map(|(entry, _)| entry);
    let mut names: BTreeSet<&str> = used().map(|entry| &program.names[program[entry.tile].name.symbol]).collect();
    let mut items: Vec<String> =
        library.iter().flat_map(|library| library.needed_by(&mut names)).map(str::to_owned).collect();
    names.retain(|name| is_standard_tile(name) && !library.is_some_and(|library| library.declares(name)));
    match names.into_iter().collect::<Vec<_>>()[..] {
        [] => {}
        [only] => items.insert(0, format!("use std::{only};\n")),
        ref several => items.insert(0, format!("use std::{{{}}};\n", several.join(", "))),
    }
    let oracle = pool.filter.oracle(Property::Buchi);
    for entry in used().filter(|entry| entry.provenance == Provenance::Invented) {
        let weights = oracle.tile(entry.tile).ok().flatten().map(|table| oracle.weight_statements(entry.tile, &table));
        let text = TileText { tile: program.basic(entry.tile), names: &program.names };
        items.push(text.declaration(&program.title(entry.tile), &weights.unwrap_or_default()));
    }
    items.push(format!("{} {{\n", model_header(switches.kind, "Generated", &meanings.names)));
    let mut text = items.join("\n");
    let titles: Vec<String> = pool.entries.iter().map(|entry| program.title(entry.tile)).collect();
    for (index, instance) in plan.instances.iter().enumerate() {
        let entry = &pool.entries[instance.entry];
        let mentions_mu = program[entry.tile].mu_use.is_some() || entry.provenance == Provenance::Invented;
        let with = meanings.terms.get(index).filter(|_| mentions_mu).map(|term| format!(" with mu = {term}"));
        text += &format!("    let t{index} = {}{};\n", titles[instance.entry], with.unwrap_or_default());
    }
    let end = |(instance, port): (usize, usize), direction| {
        program.endpoint(&format!("t{instance}"), pool.entries[plan.instances[instance].entry].tile, direction, port)
    };
    for Link { from, to, cost } in &plan.links {
        let from = from.map_or_else(|| "start".to_owned(), |from| end(from, Direction::Out));
        let cost = if *cost == 0 { String::new() } else { format!(" cost {cost}") };
        text.extend(["    ", &from, " -> ", &end(*to, Direction::In), &cost, ";\n"]);
    }
    text + "}\n"
}
