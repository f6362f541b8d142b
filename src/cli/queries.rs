//! A model with its queries, as several commands take it.

use std::path::{Path, PathBuf};

use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Sources, shown_name};
use crate::format::convert::portable;
use crate::format::reader::{Options, QueriedModel, QueriedReader, QueryText, Setting};
use crate::network::Formula;
use crate::question::{Problem, Query};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Uppaal's files")]
pub struct QueryArgs {
    /// Ask this, and not the file's own queries; of a .jani file, a property's name. It may be given several times
    #[arg(long, value_name = "TEXT", conflicts_with = "queries")]
    pub query: Vec<String>,
    /// Ask the queries of this .q file [default: the file's own, or else those of the .q beside it]
    #[arg(long, value_name = "FILE")]
    pub queries: Option<PathBuf>,
    /// Print no note that uncontrollable edges are taken for plain ones, nor on anything else that is left out
    #[arg(long)]
    pub no_game: bool,
    /// Print no note that rates and weights are left out, nor on anything else that is
    #[arg(long)]
    pub no_statistics: bool,
}

pub struct QueriedFile {
    pub model: Box<dyn QueriedModel>,
    pub queries: Vec<QueryText>,
    pub sources: Sources,
}

/// A query that ttac does not support leaves the others to be answered, so it is only a warning.
pub fn about_one_query(fault: Diagnostic) -> Diagnostic {
    if fault.code == Code::Unsupported { Diagnostic { code: Code::Uppaal, ..fault } } else { fault }
}

impl QueryArgs {
    pub fn are_given(&self) -> bool {
        !self.query.is_empty() || self.queries.is_some()
    }

    pub fn open(
        &self,
        reader: &QueriedReader,
        path: &Path,
        text: String,
        settings: &[Setting],
        console: &Console,
    ) -> CommandResult<QueriedFile> {
        let (mut sources, source) = console.source(path, text)?;
        let model = (reader.read)(&source, Options { settings, is_open: false });
        let model = model.map_err(|error| console.reject(&error, &sources))?;
        console.show_all(model.warnings(), &sources)?;
        if !model.left_out().is_empty() && !self.no_game && !self.no_statistics && !console.json {
            console.tell(&format!("note: left out, since no step depends on them: {}", model.left_out().join("; ")));
        }
        let mut queries = if self.are_given() { Vec::new() } else { (reader.own_queries)(&source) };
        let beside = path.with_extension("q");
        let looks_beside = queries.is_empty() && self.query.is_empty() && beside.is_file();
        if let Some(file) = self.queries.as_ref().or(looks_beside.then_some(&beside)) {
            let source = sources.add(&shown_name(file), console.read(file)?, false);
            queries = (reader.query_file)(&*source.map_err(|error| CommandError::cannot("read", file, error))?);
        }
        for text in &self.query {
            let source = sources.add("--query", text.clone(), false);
            let source = source.map_err(|error| CommandError::cannot("read", path, error))?;
            queries.push((reader.one_query)(text, source.whole()));
        }
        Ok(QueriedFile { model, queries, sources })
    }
}

/// A query as a question of reachability.
pub struct Reachability {
    pub goal: Formula,
    /// As it is written.
    pub query: String,
    /// Whether the query holds if the goal is reached.
    pub is_wanted: bool,
}

pub fn no_reachability() -> Diagnostic {
    Diagnostic::new(Code::Unsupported, "no query of this model is a question of reachability")
        .hint("give one with `--query 'E<> ...'` or `--query 'A[] ...'`, without `deadlock`")
}

impl QueriedFile {
    /// The first query that another checker can be asked. If there is none, the first fault in a query is an error.
    pub fn first_reachability(&mut self) -> Result<Option<Reachability>, Diagnostic> {
        let mut first_fault = None;
        for text in &self.queries {
            let (goal, is_wanted) = match self.model.query(text) {
                Ok(Query::Possibly(formula)) if !formula.has_deadlock() => (formula, true),
                Ok(Query::Invariantly(formula)) if !formula.has_deadlock() => (formula.negated(), false),
                other => {
                    first_fault = first_fault.or(other.err());
                    continue;
                }
            };
            return Ok(Some(Reachability { goal, query: text.formula.clone(), is_wanted }));
        }
        first_fault.filter(|fault| fault.code != Code::Unsupported).map_or(Ok(None), Err)
    }

    /// Fails if no query is a question of reachability.
    pub fn reachability(&mut self, console: &Console) -> CommandResult<Reachability> {
        let found = self.first_reachability().and_then(|found| found.ok_or_else(no_reachability));
        found.map_err(|error| console.reject(&error, &self.sources))
    }

    /// The network with a label for this goal, in terms that other formats have.
    pub fn portable(&self, goal: &Formula, console: &Console) -> CommandResult<Problem> {
        portable(self.model.network().clone(), goal).map_err(|error| console.reject(&error, &self.sources))
    }
}
