//! How a format reads a user's file.

use std::sync::Arc;

use super::legend::Legend;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{SourceFile, Sources, Span, TextFile};
use crate::language::model::Program;
use crate::network::Network;
use crate::question::{Chance, Problem, Query, Question};

pub type Read<T> = Result<T, Diagnostic>;

/// Formats differ in how a question about one of their files is put.
#[derive(Clone, Copy)]
pub enum Reader {
    /// The user names labels.
    Labelled(LabelledReader),
    /// The format has a language of queries.
    Queried(&'static QueriedReader),
    /// The file names its properties, and may leave constants open.
    Properties(PropertyReader),
}

pub type PropertyReader = fn(&SourceFile, &[Setting]) -> Read<PropertyFile>;

/// The value that a user gives a constant.
#[derive(Clone)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

pub struct PropertyFile {
    pub network: Network,
    /// One that cannot be read leaves the others to be answered.
    pub properties: Vec<(String, Read<Chance>)>,
}

pub type LabelledReader = fn(&SourceFile) -> Read<NetworkFile>;

/// A network as a file declares it.
pub struct NetworkFile {
    pub network: Network,
    /// Where each edge of each process is declared.
    pub edge_spans: Vec<Vec<Span>>,
    /// Where its own checker would refuse the file, or read it otherwise.
    pub warnings: Vec<Diagnostic>,
}

pub struct QueriedReader {
    pub read: fn(&SourceFile, Options) -> Read<Box<dyn QueriedModel>>,
    /// The queries that a model's file holds.
    pub own_queries: fn(&SourceFile) -> Vec<QueryText>,
    /// Those of a file that holds nothing else.
    pub query_file: fn(&SourceFile) -> Vec<QueryText>,
    /// A text that is one query.
    pub one_query: fn(&str, Span) -> QueryText,
    /// Whether a file is meant as an automaton of tiles, by conventions on top of the format.
    pub reading: fn(&SourceFile, Option<Reading>) -> ChosenReading,
    /// Reads a file by those conventions.
    pub read_tiles: fn(&SourceFile) -> Read<Program>,
}

impl QueriedReader {
    /// From the texts of a model and of one query, which are no files of the user's.
    pub fn problem(&self, model: &str, query: &str) -> Read<Problem> {
        let mut model = (self.read)(&*unnamed(model)?, Options::default())?;
        let question = Question::Query(model.query(&(self.one_query)(query, Span::default()))?);
        Ok(Problem { network: model.network().clone(), question })
    }
}

/// A network, with the names that its queries may use.
pub trait QueriedModel {
    fn network(&self) -> &Network;

    fn legend(&self) -> &Legend;

    /// What the file's own checker would not take.
    fn warnings(&self) -> &[Diagnostic];

    /// What it has that no query which ttac answers depends on.
    fn left_out(&self) -> &[String];

    /// It may add constants and locals to the network.
    fn query(&mut self, text: &QueryText) -> Read<Query>;
}

/// A model in Uppaal's text format, and one query on one line.
#[derive(Clone, Debug)]
pub struct QueriedText {
    pub model: String,
    pub query: String,
}

/// A query as it is written. Its text is as long as its span.
#[derive(Clone)]
pub struct QueryText {
    pub text: String,
    pub span: Span,
    /// On one line, without its comments.
    pub formula: String,
    pub stored: Option<Stored>,
}

/// The answer that a file's own checker left in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stored {
    Holds(bool),
    Value(i64),
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    pub settings: &'a [Setting],
    /// Whether the model talks to an environment, as Ecdar's do. An edge on a channel that has nobody at its other end
    /// is then taken alone, and a guard need not be convex.
    pub is_open: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Queries,
    Tiles,
}

pub struct ChosenReading {
    pub reading: Reading,
    /// Given wherever the other reading could have been meant.
    pub warning: Option<Diagnostic>,
}

/// The files that a checker is given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    pub model: TextFile,
    /// The other network of a pair, unless the first file holds both.
    pub second: Option<TextFile>,
    pub query: Option<TextFile>,
}

impl Input {
    pub fn iter(&self) -> impl Iterator<Item = &TextFile> {
        std::iter::once(&self.model).chain(&self.second).chain(&self.query)
    }
}

/// A text that is no file of the user's, ready to be read.
pub fn unnamed(text: &str) -> Read<Arc<SourceFile>> {
    let source = Sources::default().add("model", text.to_owned(), false);
    source.map_err(|error| Diagnostic::new(Code::Limit, error.to_string()))
}

pub fn unsupported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, format!("{what} cannot be read"))
        .at(span, "not supported")
        .note("docs/formats.md and docs/uppaal.md list what ttac reads")
}
