//! What a picture shows, before anything has a place.

use super::layers::Size;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;

pub fn within_limit(size: u64) -> Result<(), Diagnostic> {
    if size > limits::PICTURE {
        Err(Diagnostic::limit("the picture", limits::PICTURE, "nodes and arrows"))
    } else {
        Ok(())
    }
}

/// As the paper writes it.
pub fn typeset(text: &str) -> String {
    let symbols =
        [("<=", "≤"), (">=", "≥"), ("==", "="), ("&&", "∧"), ("||", "∨"), (" | ", " ∪ "), ("inf)", "∞)"), ("{}", "∅")];
    let words: Vec<&str> = text.split(' ').map(|word| if word == "mu" { "μ" } else { word }).collect();
    symbols.iter().fold(words.join(" "), |text, (plain, symbol)| text.replace(plain, symbol))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Location,
    Tile,
    /// Where an arrow comes in from outside, or leads there.
    Outside,
}

/// A line of text. The paper sets guards in italics and resets in bold.
#[derive(Clone, Debug)]
pub struct Line {
    pub class: &'static str,
    pub text: String,
}

/// The lines that have any text, each cut to a length that a picture can hold.
pub fn lines(all: impl IntoIterator<Item = (&'static str, String)>) -> Vec<Line> {
    let line = |(class, text): (_, String)| {
        (!text.is_empty()).then(|| Line { class, text: crate::base::source::abridged(&text, 60) })
    };
    all.into_iter().filter_map(line).take(8).collect()
}

/// An estimate, since the viewer chooses the font.
pub fn text_size(lines: &[Line]) -> Size {
    let width = lines.iter().map(|line| line.text.chars().count() as i64 * 8).max().unwrap_or(0);
    Size { width, height: lines.len() as i64 * LINE_HEIGHT }
}

pub const LINE_HEIGHT: i64 = 16;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub shape: Shape,
    pub lines: Vec<Line>,
    pub accepting: bool,
    /// On the witness's path.
    pub marked: bool,
    pub group: usize,
}

impl Node {
    pub fn outside(group: usize) -> Node {
        Node { shape: Shape::Outside, group, ..Node::default() }
    }

    pub fn size(&self) -> Size {
        let Size { width, height } = text_size(&self.lines);
        if self.shape == Shape::Outside {
            Size::default()
        } else {
            Size { width: (width + 26).max(42), height: (height + 18).max(42) }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub lines: Vec<Line>,
    pub dashed: bool,
    pub marked: bool,
}

#[derive(Debug, Default)]
pub struct Picture {
    pub title: String,
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// Each group's caption. One without a caption has no frame.
    pub groups: Vec<String>,
}

impl Picture {
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}
