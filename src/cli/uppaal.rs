//! An Uppaal file with its queries, as several commands take it.

use std::path::{Path, PathBuf};

use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Sources, shown_name};
use crate::format::convert::portable;
use crate::format::uppaal::read::{Ignored, Model, QueryText, outline, read_uppaal_as};
use crate::network::Formula;
use crate::question::{Problem, Query};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Uppaal's files")]
pub struct QueryArgs {
    /// Ask this, and not the file's own queries. It may be given several times
    #[arg(long, value_name = "TEXT", conflicts_with = "queries")]
    pub query: Vec<String>,
    /// Ask the queries of this .q file [default: the file's own, or else those of the .q beside it]
    #[arg(long, value_name = "FILE")]
    pub queries: Option<PathBuf>,
    /// Take the uncontrollable edges of an .xml file for plain ones, since no query is about a game
    #[arg(long)]
    pub no_game: bool,
    /// Leave out the exponential rates of an .xml file, since no query is statistical
    #[arg(long)]
    pub no_statistics: bool,
}

pub struct UppaalFile {
    pub model: Model,
    pub queries: Vec<QueryText>,
    pub sources: Sources,
}

impl QueryArgs {
    pub fn are_given(&self) -> bool {
        !self.query.is_empty() || self.queries.is_some()
    }

    pub fn open(&self, path: &Path, text: String, console: &Console) -> CommandResult<UppaalFile> {
        let (mut sources, source) = console.source(path, text)?;
        let ignored = Ignored { players: self.no_game, rates: self.no_statistics };
        let model = read_uppaal_as(&source, ignored).map_err(|error| console.reject(&error, &sources))?;
        let mut queries =
            outline(&source).ok().filter(|_| !self.are_given()).map(|own| own.queries).unwrap_or_default();
        let beside = Some(path.with_extension("q"))
            .filter(|beside| queries.is_empty() && self.query.is_empty() && beside.is_file());
        if let Some(file) = self.queries.as_ref().or(beside.as_ref()) {
            let source = sources
                .add(&shown_name(file), console.read(file)?, false)
                .map_err(|error| CommandError::cannot("read", file, error))?;
            queries = QueryText::in_lines(&source);
        }
        for text in &self.query {
            let source = sources
                .add("--query", text.clone(), false)
                .map_err(|error| CommandError::cannot("read", path, error))?;
            queries.push(QueryText::new(text, source.whole()));
        }
        Ok(UppaalFile { model, queries, sources })
    }
}

/// A query as a question of reachability.
pub struct Goal {
    pub network: Problem,
    pub formula: Formula,
    pub query: String,
    /// Whether the query holds if the goal is reached.
    pub is_wanted: bool,
}

impl UppaalFile {
    /// The first query that another checker can be asked. The error says why there is none.
    pub fn first_goal(&mut self) -> Result<Goal, Diagnostic> {
        let mut first_fault = None;
        for text in &self.queries {
            let (formula, is_wanted) = match self.model.query(text) {
                Ok(Query::Possibly(formula)) if !formula.has_deadlock() => (formula, true),
                Ok(Query::Invariantly(formula)) if !formula.has_deadlock() => (formula.negated(), false),
                other => {
                    first_fault = first_fault.or(other.err());
                    continue;
                }
            };
            return Ok(Goal {
                network: portable(self.model.network().clone(), &formula)?,
                formula,
                query: text.formula.clone(),
                is_wanted,
            });
        }
        let none = || {
            Diagnostic::new(Code::Unsupported, "no query of this model is a question of reachability")
                .hint("give one with `--query 'E<> ...'` or `--query 'A[] ...'`, without `deadlock`")
        };
        Err(first_fault.filter(|fault| fault.code != Code::Unsupported).unwrap_or_else(none))
    }
}
