//! The texts of queries, and what else can be seen of a file without parsing it.

use roxmltree::Node;

use super::token::without_comments;
use crate::base::source::{SourceFile, Span};
use crate::format::reader::{QueryText, Read, Stored};
use crate::format::xml::{text_in_place, with_root};

fn on_one_line(text: &str) -> String {
    Vec::from_iter(without_comments(text).split_whitespace()).join(" ")
}

pub fn one_query(text: &str, span: Span) -> QueryText {
    QueryText { text: text.to_owned(), span, formula: on_one_line(text), stored: None }
}

/// The queries of a `.q` file: one on each line that says anything.
pub fn query_file(source: &SourceFile) -> Vec<QueryText> {
    let mut queries = Vec::new();
    let mut line_start = 0;
    for line in without_comments(&source.text).split_inclusive('\n') {
        let text = line.trim();
        let start = line_start + line.len() - line.trim_start().len();
        if !text.is_empty() {
            queries.push(one_query(text, source.span(start..start + text.len())));
        }
        line_start += line.len();
    }
    queries
}

pub struct Outline {
    pub queries: Vec<QueryText>,
    pub templates: usize,
    pub has_colour: bool,
}

/// What Uppaal answered when it last checked a `<query>`.
fn stored(query: Node) -> Option<Stored> {
    let result = query.children().find(|child| child.has_tag_name("result"))?;
    match (result.attribute("type")?, result.attribute("outcome")?) {
        ("quality", "success") => Some(Stored::Holds(true)),
        ("quality", "failure") => Some(Stored::Holds(false)),
        (_, "success") => {
            result.attribute("value")?.trim_matches(['≤', '≥', '<', '>', '=', ' ']).parse().ok().map(Stored::Value)
        }
        _ => None,
    }
}

pub fn outline(source: &SourceFile) -> Read<Outline> {
    with_root(source, |root| {
        let tagged = |tag: &'static str| root.descendants().filter(move |node| node.has_tag_name(tag));
        let queries = tagged("formula").map(|node| {
            let (text, span) = text_in_place(source, node);
            let written = String::from_iter(node.children().filter(Node::is_text).filter_map(|part| part.text()));
            QueryText { text, span, formula: on_one_line(&written), stored: node.parent().and_then(stored) }
        });
        Ok(Outline {
            queries: queries.filter(|query| !query.formula.is_empty()).collect(),
            templates: tagged("template").count(),
            has_colour: tagged("location").any(|node| node.has_attribute("color")),
        })
    })
}
