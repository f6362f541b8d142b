//! What a picture shows, before anything has a place.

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
pub fn width_of(lines: &[Line]) -> i64 {
    lines.iter().map(|line| line.text.chars().count() as i64 * 15 / 2).max().unwrap_or(0)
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

    /// Width and height.
    pub fn size(&self) -> (i64, i64) {
        let (width, height) = (width_of(&self.lines), self.lines.len() as i64 * LINE_HEIGHT);
        if self.shape == Shape::Outside { (8, 8) } else { ((width + 26).max(42), (height + 18).max(42)) }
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
