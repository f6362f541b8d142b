//! Writes a picture.

use std::fmt::{self, Write};

use super::arrange::{Arrangement, arrange};
use super::content::{LINE_HEIGHT, Line, Node, Picture, Shape};
use super::layers::{Point, Rect};
use crate::base::diagnostic::Diagnostic;
use crate::format::{MARK, escape_markup};

const STYLE: &str = "text { font: 13px sans-serif; fill: #1f2430; text-anchor: middle }
.title, .caption { text-anchor: start; font-weight: bold } .title { font-size: 15px }
.name, .reset { font-weight: bold } .guard { font-style: italic } .weight { fill: #1a56a8 } \
.caption, .port { fill: #5b6472 }
.node { fill: #fff; stroke: #1f2430; stroke-width: 1.5 } .node.marked { fill: #fff4e0; stroke: #c25e00 } \
.frame { fill: #f5f7fa; stroke: #c3c9d4 }
.arrow { fill: none; stroke: #1f2430; stroke-width: 1.3; marker-end: url(#head) } \
.dashed { stroke: #8b93a1; stroke-dasharray: 5 4 }
.arrow.marked { stroke: #c25e00; stroke-width: 2.6; marker-end: url(#marked) }";

const MARGIN: i64 = 24;

fn text(lines: &[Line], x: i64, first_baseline: i64, out: &mut dyn Write) -> fmt::Result {
    for (row, Line { class, text }) in (0..).zip(lines) {
        let y = first_baseline + row * LINE_HEIGHT;
        let text = escape_markup(text);
        writeln!(out, r#"<text class="{class}" x="{x}" y="{y}">{text}</text>"#)?;
    }
    Ok(())
}

fn rect(class: &str, own: Rect, inset: i64, radius: i64, out: &mut dyn Write) -> fmt::Result {
    let x = own.left + inset;
    let y = own.top + inset;
    let width = own.width - 2 * inset;
    let height = own.height - 2 * inset;
    writeln!(out, r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#)
}

fn node(node: &Node, own: Rect, out: &mut dyn Write) -> fmt::Result {
    let class = if node.marked { "node marked" } else { "node" };
    for inset in [0, 4].into_iter().take(if node.shape == Shape::Outside { 0 } else { 1 + usize::from(node.accepting) })
    {
        rect(class, own, inset, radius(node) - inset, out)?;
    }
    let x = own.left + own.width / 2;
    let y = own.top + own.height / 2;
    text(&node.lines, x, y + 12 - node.lines.len() as i64 * LINE_HEIGHT / 2, out)
}

fn radius(node: &Node) -> i64 {
    if node.shape == Shape::Tile { 5 } else { 21 }
}

/// Moves a point on the side of a node's box in to its round corner.
fn on_outline(point: Point, node: &Node, own: Rect) -> Point {
    let radius = if node.shape == Shape::Outside { 0 } else { radius(node) };
    let beyond = (radius - (point.y - own.top).min(own.top + own.height - point.y)).clamp(0, radius);
    let inset = radius - (radius * radius - beyond * beyond).isqrt();
    Point { x: if point.x == own.left { point.x + inset } else { point.x - inset }, ..point }
}

/// Level lines, joined by bends.
fn path(points: &[Point]) -> String {
    let mut text = format!("M{} {}", points[0].x, points[0].y);
    for (index, pair) in points.windows(2).enumerate() {
        let (from, Point { x, y }) = (pair[0], pair[1]);
        if from.y != y {
            let pull = if from.x == x { x + 10 } else { (from.x + x) / 2 };
            text += &format!(" C{pull} {} {pull} {y} {x} {y}", from.y);
        } else if points.get(index + 2).is_none_or(|next| next.y != y) {
            text += &format!(" L{x} {y}");
        }
    }
    text
}

impl Picture {
    pub fn svg(&self) -> Result<String, Diagnostic> {
        let mut text = String::new();
        // Writing to memory cannot fail.
        self.write(arrange(self)?, &mut text).ok();
        Ok(text)
    }

    fn write(&self, arranged: Arrangement, out: &mut dyn Write) -> fmt::Result {
        let width = arranged.size.width.max(self.title.chars().count() as i64 * 9) + 2 * MARGIN;
        let height = arranged.size.height + 3 * MARGIN + LINE_HEIGHT;
        let title = escape_markup(&self.title);
        writeln!(out, "<!-- {MARK} -->")?;
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" "#)?;
        writeln!(out, r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#)?;
        writeln!(out, "<title>{title}</title>\n<style>{STYLE}</style>")?;
        for (id, colour) in [("head", "#1f2430"), ("marked", "#c25e00")] {
            let shape =
                r#"markerUnits="userSpaceOnUse" markerWidth="10" markerHeight="10" refX="9" refY="5" orient="auto""#;
            writeln!(out, r#"<marker id="{id}" {shape}><path d="M0 0 L10 5 L0 10 z" fill="{colour}"/></marker>"#)?;
        }
        write!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
        writeln!(out, r#"<text class="title" x="{MARGIN}" y="{MARGIN}">{title}</text>"#)?;
        writeln!(out, r#"<g transform="translate({MARGIN} {})">"#, MARGIN + LINE_HEIGHT)?;
        for (caption, frame) in self.groups.iter().zip(&arranged.groups).filter(|(caption, _)| !caption.is_empty()) {
            rect("frame", *frame, 0, 8, out)?;
            text(&[Line { class: "caption", text: caption.clone() }], frame.left + 10, frame.top + 18, out)?;
        }
        for (arrow, mut route) in self.arrows.iter().zip(arranged.arrows) {
            for (end, node) in [(0, arrow.from), (route.points.len() - 1, arrow.to)] {
                route.points[end] = on_outline(route.points[end], &self.nodes[node], arranged.nodes[node]);
            }
            let classes = [(true, "arrow"), (arrow.dashed, " dashed"), (arrow.marked, " marked")];
            let class: String = classes.into_iter().filter_map(|(applies, class)| applies.then_some(class)).collect();
            writeln!(out, r#"<path class="{class}" d="{}"/>"#, path(&route.points))?;
            text(&arrow.lines, route.label.x, route.label.y - 3 - (arrow.lines.len() as i64 - 1) * LINE_HEIGHT, out)?;
        }
        for (own, place) in self.nodes.iter().zip(&arranged.nodes) {
            node(own, *place, out)?;
        }
        writeln!(out, "</g>\n</svg>")
    }
}
