//! `ttac oracle`.

use std::io::{self, Write};
use std::path::PathBuf;

use rustc_hash::FxHashSet;
use serde_json::{Map, json};

use super::chances::{self, Corners};
use super::console::{CommandError, CommandResult, Console};
use super::flags::{Assignment, parse_assignment, point};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{Rational, assignments};
use crate::language::model::{Body, Direction, Exit, Instance, Kind, TileId};
use crate::oracle::compile::Compiled;
use crate::oracle::product::{Cells, DeadEnd, Solution, word_text};
use crate::question::Answer;

#[derive(clap::Args)]
pub struct OracleArgs {
    /// A .tta file, or - for standard input
    file: PathBuf,
    /// Also print each tile's derived weights
    #[arg(long)]
    weights: bool,
    /// Answer for these values of the parameters, as p=1,q=3/2
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = parse_assignment)]
    at: Vec<Assignment>,
    /// Also print the paper's k-bit word
    #[arg(long)]
    word: bool,
}

struct Report<'a> {
    compiled: Compiled<'a>,
    /// The model's, or that for the values `at`.
    answer: &'a Solution,
    at: Vec<Rational>,
    word: Option<String>,
    weights: Option<Vec<WeightLine>>,
    corners: Vec<Corners>,
}

struct WeightLine {
    tile: TileId,
    input: usize,
    exit: Exit,
    value: Answer,
}

/// The fields that say what a value is: `empty`, and `set` with `intervals` or with `min` and `max`, or `cost` with
/// `attained`.
pub fn value_fields(value: &Answer) -> Map<String, serde_json::Value> {
    let mut fields = vec![("empty", json!(value.is_empty()))];
    match value {
        Answer::Set(set) => {
            let intervals = set.intervals().map(|part| {
                json!({
                    "low": part.low.to_string(), "low_closed": part.low_closed(),
                    "high": part.high.to_string(), "high_closed": part.high_closed(),
                })
            });
            fields.extend([("set", json!(set.to_string())), ("intervals", intervals.collect())]);
        }
        Answer::Cost(cost) => {
            let amount = cost
                .amount()
                .map(|amount| u64::try_from(amount).map_or_else(|_| json!(amount.to_string()), |fits| json!(fits)));
            fields.extend([("cost", json!(amount)), ("attained", json!(cost.is_attained()))]);
        }
        Answer::Region(..) => fields.push(("set", json!(value.to_string()))),
        Answer::Chances(chances) => fields.extend([
            ("set", json!(chances.to_string())),
            ("min", json!(chances.min.to_string())),
            ("max", json!(chances.max.to_string())),
        ]),
        Answer::Truth(_) | Answer::Extremes(_) | Answer::Values(_) => {}
    }
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

/// A witness's `mu` if there is one parameter, and `at` if there is any.
pub fn point_fields(names: &[String], point: &[Rational]) -> Map<String, serde_json::Value> {
    let at = names.iter().zip(point).map(|(name, value)| (name.clone(), json!(value))).collect();
    let mu = if let [mu] = point { Some(mu) } else { None };
    let is_named = !point.is_empty() && names != ["mu"];
    mu.map(|mu| ("mu".to_owned(), json!(mu))).into_iter().chain(is_named.then(|| ("at".to_owned(), at))).collect()
}

/// `names` are the parameters'.
pub fn in_words(value: &Answer, names: &[String]) -> String {
    let name = names.first().map_or("mu", String::as_str);
    match value {
        Answer::Region(..) if value.is_empty() => "false: the language is empty".to_owned(),
        Answer::Region(..) | Answer::Extremes(_) | Answer::Values(_) => value.to_string(),
        Answer::Set(set) if set.is_empty() => format!("{name} in {{}}: the language is empty"),
        Answer::Set(set) => format!("{name} in {set}"),
        Answer::Cost(_) if value.is_empty() => "cost inf: no run reaches a goal".to_owned(),
        Answer::Cost(cost) => format!("cost {cost}"),
        Answer::Chances(chances) => format!("chance in {chances}"),
        Answer::Truth(true) => "true: there is an accepting run".to_owned(),
        Answer::Truth(false) => "false: the language is empty".to_owned(),
    }
}

impl OracleArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let compilation = console.compile(&self.file, console.read_tta(&self.file, "oracle")?, console.property())?;
        let compiled = console.chosen(&compilation)?;
        let reject = |limit: Diagnostic| console.reject(&limit.at(compiled.model.header, ""), &compilation.sources);
        let word = match (&compiled.answer.value, self.word) {
            (_, false) => None,
            (Answer::Set(set), true) => {
                Some(word_text(&Cells::for_constant(compiled.answer.max_constant).map_err(reject)?.word(set)))
            }
            (_, true) => {
                return Err(CommandError::Usage("only a parametric model with one parameter has a word".to_owned()));
            }
        };
        let weights = self.weights.then(|| weight_lines(compiled)).transpose().map_err(reject)?;
        let at = point(&compiled.parameter_names(), &self.at, None)?;
        let at_point = (!at.is_empty())
            .then(|| compiled.oracle.answer_at(compiled.model, &compiled.expansion(), &at))
            .transpose()
            .map_err(reject)?;
        let mut tiles = Vec::from_iter(weights.iter().flatten().map(|line| line.tile));
        tiles.dedup();
        let corners = Corners::of_tiles(compiled, &tiles).map_err(reject)?;
        let answer = at_point.as_ref().unwrap_or(compiled.answer);
        let report = Report { compiled, answer, at, word, weights, corners };
        let print = if console.json { print_json } else { print_text };
        print(report, &mut console.out)?;
        // Freeing a million tiles one by one takes longer than printing the answer.
        std::mem::forget(compilation);
        Ok(())
    }
}

/// Each distinct tile of the model, wholes before their parts.
fn weight_lines(compiled: Compiled) -> Result<Vec<WeightLine>, Diagnostic> {
    let program = compiled.program();
    let mut lines = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<TileId> = compiled.model.graph.parts.iter().rev().map(|part| part.tile).collect();
    while let Some(tile) = pending.pop() {
        let Some(table) = (if seen.insert(tile) { compiled.oracle.tile(tile)? } else { None }) else { continue };
        for (input, exit) in program.routes(tile) {
            let value = table.get(input, compiled.oracle.column(tile, exit)).clone();
            lines.push(WeightLine { tile, input, exit, value });
        }
        if let Body::Composite(composite) = &program[program.resolve(tile)].body {
            pending.extend(composite.graph.parts.iter().rev().map(|part| part.tile));
        }
    }
    Ok(lines)
}

fn port_names<'a>(compiled: Compiled<'a>, line: &WeightLine) -> (&'a str, &'a str) {
    let program = compiled.program();
    let name = |direction, index| &program.names[program.port(line.tile, direction, index).name];
    (
        name(Direction::In, line.input),
        if let Exit::Output(output) = line.exit { name(Direction::Out, output as usize) } else { "accept" },
    )
}

/// The port where paths die, and why.
fn explain(compiled: Compiled, dead_end: &DeadEnd) -> (String, String) {
    let program = compiled.program();
    let Instance { name: instance, tile } = program.instance(&compiled.model.graph, dead_end.at.instance);
    let direction = if dead_end.admitted.is_some() { Direction::In } else { Direction::Out };
    let port = &program.names[program.port(tile, direction, dead_end.at.port as usize).name];
    let reason = match (&dead_end.arriving, &dead_end.admitted) {
        (_, None) => "the output is left open".to_owned(),
        (arriving @ (Answer::Set(_) | Answer::Region(..)), Some(admitted)) => {
            format!("they bring {arriving}, and {} admits {admitted}", program.title(tile))
        }
        _ => format!("no run gets through {}", program.title(tile)),
    };
    (format!("{instance}.{port}"), reason)
}

fn print_text(report: Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { compiled, answer, at, word, weights, corners } = report;
    const SHOWN_AT_EACH_END: usize = 20;
    let names = compiled.parameter_names();
    let program = compiled.program();
    writeln!(
        out,
        "model:    {} ({}, {})",
        compiled.name(),
        compiled.model.kind.name(),
        compiled.oracle.property.name()
    )?;
    writeln!(out, "answer:   {}", in_words(&compiled.answer.value, &names))?;
    if !at.is_empty() {
        writeln!(out, "at:       {}, {}", assignments(&names, &at), in_words(&answer.value, &names))?;
    }
    if let Some(witness) = &answer.witness {
        if at.is_empty() && !witness.at.is_empty() {
            writeln!(out, "witness:  {}", assignments(&names, &witness.at))?;
        }
        let hidden = SHOWN_AT_EACH_END..witness.path.len().saturating_sub(SHOWN_AT_EACH_END);
        write!(out, "path:     start")?;
        for (index, visit) in witness.path.iter().enumerate() {
            if !hidden.contains(&index) {
                let Instance { name, tile } = program.instance(&compiled.model.graph, visit.instance);
                let unnamed = name.contains('#') && !name.contains('.');
                write!(out, " -> {}", if unnamed { program.title(tile) } else { name })?;
            } else if index == hidden.start {
                write!(out, " -> ... {} more ...", hidden.len())?;
            }
        }
        writeln!(out)?;
    }
    for (port, reason) in answer.dead_ends.iter().map(|dead_end| explain(compiled, dead_end)) {
        writeln!(out, "paths die at {port}: {reason}")?;
    }
    if compiled.model.kind == Kind::Probabilistic {
        chances::print_scheduler(compiled, out)?;
    } else if answer.witness.is_none() && answer.dead_ends.is_empty() {
        writeln!(out, "paths die in cycles of tiles that they never leave")?;
    }
    if let Some(word) = word {
        writeln!(out, "word:     {word}")?;
    }
    if weights.is_some() {
        writeln!(out, "weights:")?;
    }
    for line in weights.iter().flatten() {
        let (input, exit) = port_names(compiled, line);
        writeln!(out, "  {}: {input} -> {exit} = {}", program.title(line.tile), line.value)?;
    }
    chances::print_corners(compiled, &corners, out)?;
    Ok(())
}

fn print_json(report: Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { compiled, answer, at, word, weights, corners } = report;
    let names = compiled.parameter_names();
    let mut report = Map::new();
    report.insert("model".into(), json!(compiled.name()));
    report.insert("kind".into(), json!(compiled.model.kind.name()));
    report.insert("property".into(), json!(compiled.oracle.property));
    report.extend(value_fields(&compiled.answer.value));
    report.insert("empty".into(), json!(answer.value.is_empty()));
    if !compiled.model.parameters.is_empty() {
        report.insert("parameters".into(), json!(names));
    }
    report.extend(point_fields(&names, &at));
    report.insert("max_constant".into(), json!(answer.max_constant));
    let witness = answer.witness.as_ref().map(|witness| {
        let path = witness.path.iter().map(|visit| compiled.instance_name(visit.instance)).collect();
        point_fields(&names, &witness.at).into_iter().chain([("path".to_owned(), path)]).collect()
    });
    report.insert("witness".into(), witness.or_else(|| chances::scheduler_json(compiled)).unwrap_or_default());
    let dead_ends = answer.dead_ends.iter().map(|dead_end| explain(compiled, dead_end));
    report
        .insert("dead_ends".into(), dead_ends.map(|(port, reason)| json!({"port": port, "reason": reason})).collect());
    report.extend(word.map(|word| ("word".into(), json!(word))));
    let weight = |line: &WeightLine| {
        let ((input, exit), tile) = (port_names(compiled, line), compiled.program().title(line.tile));
        let names = [("tile", tile.as_str()), ("input", input), ("output", exit)]
            .map(|(key, name)| (key.to_owned(), json!(name)));
        names.into_iter().chain(value_fields(&line.value)).collect::<serde_json::Value>()
    };
    report.extend(weights.map(|lines| ("weights".into(), lines.iter().map(weight).collect())));
    if !corners.is_empty() {
        report.insert("corners".into(), corners.iter().map(|each| each.json(compiled)).collect());
    }
    writeln!(out, "{}", serde_json::Value::Object(report))
}
