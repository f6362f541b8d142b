//! `ttac verify` on an Uppaal file: each query's answer, with its trace.

use std::io::Write;

use serde_json::{Value, json};

use super::args::{EngineFlag, VerifyArgs};
use super::watch::Watch;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::cli::queries::about_one_query;
use crate::engine::query::{Ending, Trace, trace_of_abort};
use crate::engine::{Engine, Found, SearchError};
use crate::format::reader::QueriedReader;
use crate::network::{EdgeId, IntVariable, Network};
use crate::question::{Answer, Extreme, Question};

/// The last steps of a trace that are printed as text.
const SHOWN: usize = 200;

impl VerifyArgs {
    pub(super) fn answer_queries(&self, reader: &QueriedReader, text: String, console: &mut Console) -> CommandResult {
        if self.engine == EngineFlag::Tchecker || self.method.is_some() || self.fixes_parameters() {
            let message = "the built-in engine answers Uppaal's queries, so --engine, --method and --mu do not apply; \
                `ttac build` converts the file for another checker";
            return Err(CommandError::Usage(message.to_owned()));
        }
        if self.deadline.is_some() {
            return Err(CommandError::Usage("only a probabilistic model takes --deadline".to_owned()));
        }
        let mut file = self.queries.open(reader, &self.file, text, console)?;
        if file.queries.is_empty() {
            console.show(
                &Diagnostic::new(Code::Uppaal, "the model was read, and has no query")
                    .hint("ask one with `--query 'E<> ...'`"),
                &file.sources,
            );
        }
        let mut reports = Vec::new();
        let mut has_failed = false;
        for text in &file.queries {
            let watch = Watch::new(true);
            let outcome = file.model.query(text).and_then(|query| {
                Engine::with(file.model.network(), &self.resources(&watch))
                    .and_then(|engine| engine.answer(&Question::Query(query)))
                    .map_err(|fault| explained(fault, file.model.network(), file.model.edge_spans(), text.span))
            });
            let statistics = self.stats.then(|| watch.statistics());
            let formula = &text.formula;
            let printer = Printer { network: file.model.network() };
            if let Err(fault) = &outcome {
                let fault = about_one_query(fault.clone());
                console.out.flush()?;
                console.show(&fault, &file.sources);
                has_failed |= fault.is_error();
            }
            if console.json {
                let mut report = printer.json(formula, &outcome);
                if let Some(statistics) = statistics {
                    report["stats"] = json!(statistics);
                }
                reports.push(report);
            } else {
                writeln!(console.out, "query:    {formula}\n{}", printer.text(&outcome))?;
                if let Some(statistics) = statistics {
                    writeln!(console.out, "stats:    {statistics}")?;
                }
                console.out.flush()?;
            }
        }
        if console.json {
            writeln!(console.out, "{}", json!({"queries": reports}))?;
        }
        if has_failed { Err(CommandError::Reported) } else { Ok(()) }
    }
}

/// With the edge at fault, and the way there.
fn explained(fault: SearchError, network: &Network, spans: &[Vec<Span>], query: Span) -> Diagnostic {
    let is_abort = fault.diagnostic.code != Code::Limit || fault.edge.is_some();
    let trace = if is_abort { trace_of_abort(network, &fault) } else { None };
    let span = fault.edge.and_then(|id| spans.get(id.process as usize)?.get(id.edge as usize));
    let mut found = span.map_or_else(
        || fault.diagnostic.clone().at(query, "while this is answered"),
        |span| fault.diagnostic.clone().at(*span, "on this edge"),
    );
    if found.code == Code::Type {
        (found.code, found.notes) = (Code::Range, Vec::new());
    }
    match trace.map(|trace| Printer { network }.lines(&trace)) {
        Some(lines) if lines.is_empty() => found.note("that happens in the initial state"),
        Some(lines) => found.note(format!("this trace leads there:\n{}", lines.join("\n"))),
        None => found,
    }
}

struct Printer<'a> {
    network: &'a Network,
}

type Outcome = Result<Found, Diagnostic>;

impl Printer<'_> {
    fn edge(&self, id: &EdgeId) -> [&str; 3] {
        let process = &self.network.processes[id.process as usize];
        let edge = &self.network[*id];
        [&process.name, &process.locations[edge.source as usize].name, &process.locations[edge.target as usize].name]
    }

    /// Each integer that differs after a step, with its new value.
    fn changes(&self, before: &[i32], after: &[i32]) -> Vec<(String, i32)> {
        let values = before.iter().zip(after).skip(self.network.processes.len());
        let named = self.network.ints.iter().flat_map(IntVariable::cell_names).zip(values);
        named.filter(|(_, (old, new))| old != new).map(|(name, (_, new))| (name, *new)).collect()
    }

    fn lines(&self, trace: &Trace) -> Vec<String> {
        let hidden = trace.steps.len().saturating_sub(SHOWN);
        let mut lines = Vec::from_iter((hidden > 0).then(|| format!("... {hidden} steps, which --format json shows")));
        for (index, step) in trace.steps.iter().enumerate().skip(hidden) {
            lines.extend((trace.ending == Ending::Cycle(index)).then(|| "then for ever:".to_owned()));
            lines.extend((step.delay != Rational::ZERO).then(|| format!("wait {}", step.delay)));
            let edges = Vec::from_iter(
                step.edges
                    .iter()
                    .map(|id| self.edge(id))
                    .map(|[process, from, to]| format!("{process}: {from} -> {to}")),
            );
            let before = index.checked_sub(1).map_or(&trace.start, |earlier| &trace.steps[earlier].state);
            let changes = Vec::from_iter(
                self.changes(before, &step.state).iter().map(|(name, value)| format!("{name} = {value}")),
            );
            let changes = if changes.is_empty() { String::new() } else { format!("  {{{}}}", changes.join(", ")) };
            lines.extend((!edges.is_empty()).then(|| edges.join(", ") + &changes));
        }
        match trace.ending {
            Ending::Deadlock => lines.push("deadlock".to_owned()),
            Ending::WaitsForEver => lines.push("wait for ever".to_owned()),
            Ending::Reached | Ending::Cycle(_) => {}
        }
        lines
    }

    fn text(&self, outcome: &Outcome) -> String {
        match outcome {
            Err(fault) => format!("answer:   none, since {}", fault.message),
            Ok(Found { answer: answer @ Answer::Extremes(_), .. }) => format!("answer:   {answer}"),
            Ok(Found { answer, trace, .. }) => {
                let lines = trace
                    .as_ref()
                    .map(|trace| Some(self.lines(trace).join("\n          ")).filter(|all| !all.is_empty()));
                let trace =
                    lines.map(|lines| format!("\ntrace:    {}", lines.as_deref().unwrap_or("the initial state")));
                format!(
                    "answer:   {}{}",
                    if answer.is_empty() { "does not hold" } else { "holds" },
                    trace.unwrap_or_default()
                )
            }
        }
    }

    fn json(&self, formula: &str, outcome: &Outcome) -> Value {
        match outcome {
            Err(fault) => json!({"formula": formula, "holds": null, "reason": fault.message}),
            Ok(Found { answer: Answer::Extremes(all), .. }) => {
                let (values, attained): (Vec<Value>, Vec<bool>) = all
                    .iter()
                    .map(|extreme| match extreme {
                        Extreme::Nowhere => (Value::Null, false),
                        Extreme::At { value, is_attained } => (json!(value), *is_attained),
                        Extreme::Unbounded => (json!("inf"), false),
                    })
                    .unzip();
                match (&values[..], &attained[..]) {
                    ([value], [attained]) => json!({"formula": formula, "value": value, "attained": attained}),
                    _ => json!({"formula": formula, "value": values, "attained": attained}),
                }
            }
            Ok(Found { answer, trace, .. }) => {
                let trace = trace.as_ref().map(|trace| self.json_trace(trace));
                json!({"formula": formula, "holds": !answer.is_empty(), "trace": trace})
            }
        }
    }

    fn json_trace(&self, trace: &Trace) -> Value {
        let befores = [&trace.start].into_iter().chain(trace.steps.iter().map(|step| &step.state));
        let steps = trace.steps.iter().zip(befores).map(|(step, before)| {
            let edges = step.edges.iter().map(|id| {
                let [process, from, to] = self.edge(id);
                json!({"process": process, "from": from, "to": to})
            });
            let changes = Value::from_iter(self.changes(before, &step.state));
            json!({"delay": step.delay, "edges": Vec::from_iter(edges), "changes": changes})
        });
        let (ending, cycle_start) = match trace.ending {
            Ending::Reached => ("reached", None),
            Ending::Deadlock => ("deadlock", None),
            Ending::WaitsForEver => ("waits", None),
            Ending::Cycle(first) => ("cycle", Some(first)),
        };
        json!({"steps": Vec::from_iter(steps), "ending": ending, "cycle_start": cycle_start})
    }
}
