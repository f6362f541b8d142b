//! `ttac verify` on an Uppaal file: each query's answer, with its trace.

use std::io::Write;

use serde_json::{Value, json};

use super::args::{EngineFlag, VerifyArgs};
use super::watch::Watch;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::cli::queries::{QueriedFile, about_one_query};
use crate::engine::query::{Session, trace_of_run};
use crate::engine::{Found, SearchError};
use crate::format::reader::{QueriedReader, QueryText, Stored};
use crate::question::{Answer, Extreme};
use crate::verify::TracePrinter;

type Outcome = Result<Found, Diagnostic>;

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
        let QueriedFile { mut model, queries, sources } =
            self.queries.open(reader, &self.file, text, &self.set.set, console)?;
        if queries.is_empty() {
            let warning = Diagnostic::new(Code::Uppaal, "the model was read, and has no query");
            console.show(&warning.hint("ask one with `--query 'E<> ...'`"), &sources);
        }
        let mut reports = Vec::new();
        let mut has_failed = self.require && queries.is_empty();
        let read = Vec::from_iter(queries.iter().map(|text| model.query(text)));
        let valid = Vec::from_iter(read.iter().flatten());
        let mut session = Session::new(model.network(), &valid);
        let printer = TracePrinter { network: model.network(), legend: model.legend(), sources: &sources, scale: 1 };
        let mut next = 0;
        for (text, query) in queries.iter().zip(&read) {
            let watch = Watch::new(true);
            let outcome = query.as_ref().map_err(Diagnostic::clone).and_then(|_| {
                next += 1;
                let found = session.answer(next - 1, &self.resources(&watch));
                let (answer, trace) = found.map_err(|fault| explained(fault, &printer, text.span))?;
                Ok(Found { trace, ..Found::bare(answer) })
            });
            let statistics = self.stats.then(|| watch.statistics());
            let fault = outcome.as_ref().err().cloned().map(about_one_query);
            // A stored result is for the file's own constants.
            let stored = text.stored.filter(|_| self.set.set.is_empty());
            for found in fault.into_iter().chain(difference(text, stored, &outcome)) {
                console.out.flush()?;
                console.show(&found, &sources);
                has_failed |= found.is_error();
            }
            has_failed |= self.require && !outcome.as_ref().is_ok_and(|found| found.answer != Answer::Truth(false));
            if console.json {
                let mut report = in_json(&text.formula, &outcome, &printer);
                match stored {
                    Some(Stored::Holds(holds)) => report["stored"] = json!(holds),
                    Some(Stored::Value(value)) => report["stored"] = json!(value),
                    None => {}
                }
                if let Some(statistics) = statistics {
                    report["stats"] = json!(statistics);
                }
                reports.push(report);
            } else {
                writeln!(console.out, "query:    {}\n{}", text.formula, in_words(&outcome, &printer))?;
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

/// A warning, if the file holds another answer than ours.
fn difference(query: &QueryText, stored: Option<Stored>, outcome: &Outcome) -> Option<Diagnostic> {
    let theirs = match (stored?, &outcome.as_ref().ok()?.answer) {
        (Stored::Holds(theirs), Answer::Truth(ours)) if theirs != *ours => verdict(theirs).to_owned(),
        (Stored::Value(theirs), Answer::Extremes(ours)) => match ours[..] {
            [Extreme::At { value, .. }] if value != theirs => format!("gives {theirs}"),
            _ => return None,
        },
        _ => return None,
    };
    let warning = Diagnostic::new(Code::Uppaal, format!("the file says that in Uppaal this query {theirs}"));
    Some(warning.at(query.span, "").note("Uppaal keeps a result when the model changes, so it may be stale"))
}

/// With the edge at fault, and the way there.
fn explained(fault: SearchError, printer: &TracePrinter, query: Span) -> Diagnostic {
    let is_abort = fault.diagnostic.code != Code::Limit || fault.edge.is_some();
    let run = if is_abort { fault.run.as_deref() } else { None };
    let spans = &printer.legend.edge_spans;
    let mut found = match fault.edge.and_then(|id| spans.get(id.process as usize)?.get(id.edge as usize)) {
        Some(span) => fault.diagnostic.at(*span, "on this edge"),
        None => fault.diagnostic.at(query, "while this is answered"),
    };
    if found.code == Code::Type {
        found.code = Code::Range;
        found.notes.clear();
    }
    match run.and_then(|run| trace_of_run(printer.network, run)).map(|trace| printer.lines(&trace)) {
        Some(lines) if lines.is_empty() => found.note("that happens in the initial state"),
        Some(lines) => found.note(format!("this trace leads there:\n{}", lines.join("\n"))),
        None => found,
    }
}

fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "does not hold" }
}

fn in_words(outcome: &Outcome, printer: &TracePrinter) -> String {
    match outcome {
        Err(fault) => format!("answer:   none, since {}", fault.message),
        Ok(Found { answer: Answer::Truth(holds), trace: Some(trace), .. }) => {
            format!("answer:   {}\n{}", verdict(*holds), printer.text(trace))
        }
        Ok(Found { answer: Answer::Truth(holds), .. }) => format!("answer:   {}", verdict(*holds)),
        Ok(Found { answer, .. }) => format!("answer:   {answer}"),
    }
}

/// One value as it is, and several as a list.
fn one_or_all(values: impl Iterator<Item = Value>) -> Value {
    let mut values = Vec::from_iter(values);
    if values.len() == 1 { values.remove(0) } else { values.into() }
}

fn in_json(formula: &str, outcome: &Outcome, printer: &TracePrinter) -> Value {
    match outcome {
        Err(fault) => json!({"formula": formula, "holds": null, "reason": fault.message}),
        Ok(Found { answer: Answer::Extremes(all), .. }) => {
            let value = |extreme: &Extreme| match extreme {
                Extreme::Nowhere => Value::Null,
                Extreme::At { value, .. } => json!(value),
                Extreme::Unbounded => json!("inf"),
            };
            let is_attained = |extreme: &Extreme| json!(matches!(extreme, Extreme::At { is_attained: true, .. }));
            let attained = one_or_all(all.iter().map(is_attained));
            json!({"formula": formula, "value": one_or_all(all.iter().map(value)), "attained": attained})
        }
        Ok(Found { answer: Answer::Values(all), .. }) => {
            json!({"formula": formula, "value": one_or_all(all.iter().map(|values| json!(values.to_string())))})
        }
        Ok(Found { answer, trace, .. }) => {
            let trace = trace.as_ref().map(|trace| printer.json(trace));
            json!({"formula": formula, "holds": !answer.is_empty(), "trace": trace})
        }
    }
}
