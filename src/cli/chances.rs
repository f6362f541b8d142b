//! What `ttac oracle` prints for a probabilistic model: the best scheduler, and the corners of each tile.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::base::diagnostic::Diagnostic;
use crate::language::model::{Direction, Exit, Instance, InstancePort, Kind, Program, TileId};
use crate::oracle::chance::Corner;
use crate::oracle::check::{corner_in_words, step_in_words};
use crate::oracle::compile::Compiled;
use crate::oracle::product::Decision;

/// The corners of one input of a tile.
pub struct Corners {
    tile: TileId,
    input: usize,
    corners: Vec<Corner>,
}

impl Corners {
    /// None, unless the model is probabilistic.
    pub fn of_tiles(compiled: Compiled, tiles: &[TileId]) -> Result<Vec<Corners>, Diagnostic> {
        let mut all = Vec::new();
        for &tile in tiles.iter().filter(|_| compiled.model.kind == Kind::Probabilistic) {
            let inputs = compiled.oracle.corners(tile)?.into_iter().flatten().enumerate();
            all.extend(inputs.map(|(input, corners)| Corners { tile, input, corners }));
        }
        Ok(all)
    }

    pub fn json(&self, compiled: Compiled) -> Value {
        let program = compiled.program();
        let corners = Value::from_iter(self.corners.iter().map(|corner| corner_json(program, self.tile, corner)));
        let input = port_name(program, self.tile, Direction::In, self.input);
        json!({"tile": program.title(self.tile), "input": input, "corners": corners})
    }
}

fn port_name(program: &Program, tile: TileId, direction: Direction, port: usize) -> &str {
    &program.names[program.port(tile, direction, port).name]
}

/// The chance of each way out that has one.
fn corner_json(program: &Program, tile: TileId, corner: &Corner) -> Value {
    let exits = Vec::from_iter(program.exits(tile));
    let name = |exit: usize| match exits.get(exit) {
        Some(Exit::Output(output)) => port_name(program, tile, Direction::Out, *output as usize),
        _ => "accept",
    };
    corner.exits.iter().map(|(exit, chance)| (name(*exit), chance.to_string())).collect()
}

pub fn print_corners(compiled: Compiled, all: &[Corners], out: &mut dyn Write) -> io::Result<()> {
    let program = compiled.program();
    if !all.is_empty() {
        writeln!(out, "corners:")?;
    }
    for Corners { tile, input, corners } in all {
        let words = Vec::from_iter(corners.iter().map(|corner| corner_in_words(program, *tile, corner)));
        let input = port_name(program, *tile, Direction::In, *input);
        writeln!(out, "  {}: {input} = {}", program.title(*tile), words.join(" | "))?;
    }
    Ok(())
}

/// A decision in the names of the source.
struct NamedDecision<'a> {
    tile: TileId,
    input: String,
    corner: Option<&'a Corner>,
    steps: Vec<String>,
    /// Each output, and the input that follows it.
    next: Vec<(&'a str, String)>,
}

fn named<'a>(compiled: Compiled<'a>, decision: &Decision) -> NamedDecision<'a> {
    let program = compiled.program();
    let instance = |at: InstancePort| program.instance(&compiled.model.graph, at.instance);
    let input_name = |at: InstancePort| {
        let Instance { name, tile } = instance(at);
        format!("{name}.{}", port_name(program, tile, Direction::In, at.port as usize))
    };
    let tile = program.resolve(instance(decision.at).tile);
    let chosen = compiled.oracle.weights.chances(tile).zip(decision.corner);
    let chosen = chosen.map(|(weights, corner)| (weights, &weights.corners[decision.at.port as usize][corner]));
    let steps = chosen.iter().flat_map(|(weights, corner)| {
        corner.steps.iter().map(move |step| step_in_words(program, tile, weights, *step))
    });
    let next =
        decision.next.iter().map(|(output, to)| (port_name(program, tile, Direction::Out, *output), input_name(*to)));
    NamedDecision {
        tile,
        input: input_name(decision.at),
        corner: chosen.map(|(_, corner)| corner),
        steps: steps.collect(),
        next: next.collect(),
    }
}

pub fn print_scheduler(compiled: Compiled, out: &mut dyn Write) -> io::Result<()> {
    const SHOWN: usize = 40;
    let decisions = &compiled.answer.scheduler;
    if compiled.answer.value.is_empty() {
        return Ok(());
    }
    writeln!(out, "the best scheduler:")?;
    for decision in decisions.iter().take(SHOWN) {
        let NamedDecision { tile, input, corner, steps, next } = named(compiled, decision);
        let aim = corner.map_or("no way to win".to_owned(), |corner| corner_in_words(compiled.program(), tile, corner));
        writeln!(out, "  {input}: {aim}")?;
        if !steps.is_empty() {
            writeln!(out, "    by {}", steps.join(", "))?;
        }
        if !next.is_empty() {
            let next = Vec::from_iter(next.iter().map(|(output, to)| format!("{output} -> {to}")));
            writeln!(out, "    then {}", next.join(", "))?;
        }
    }
    if decisions.len() > SHOWN {
        writeln!(out, "  ... {} more, which --format json shows", decisions.len() - SHOWN)?;
    }
    Ok(())
}

/// `None` unless a probabilistic model can be won.
pub fn scheduler_json(compiled: Compiled) -> Option<Value> {
    let decision = |decision: &Decision| {
        let NamedDecision { tile, input, corner, steps, next } = named(compiled, decision);
        let corner = corner.map(|corner| corner_json(compiled.program(), tile, corner));
        json!({"input": input, "corner": corner, "steps": steps, "next": Value::from_iter(next)})
    };
    let can_win = compiled.model.kind == Kind::Probabilistic && !compiled.answer.value.is_empty();
    can_win.then(|| json!({"scheduler": Value::from_iter(compiled.answer.scheduler.iter().map(decision))}))
}
