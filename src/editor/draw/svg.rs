//! Writes a picture. Arrows that lead on are level, loops stand above their node, and the rest hang below.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::arrange::{DIP, LOOP_HEIGHT, Rect, arrange, lane};
use super::picture::{Arrow, LINE_HEIGHT, Line, Node, Picture, Shape};
use crate::format::{MARK, escape_markup};

const STYLE: &str = "text { font: 13px sans-serif; fill: #1f2430; text-anchor: middle }
.title, .caption { text-anchor: start; font-weight: bold } .title { font-size: 15px }
.name, .reset { font-weight: bold } .guard { font-style: italic } .weight { fill: #1a56a8 } .caption, .port { fill: #5b6472 }
.node { fill: #fff; stroke: #1f2430; stroke-width: 1.5 } .node.marked { fill: #fff4e0; stroke: #c25e00 } .frame { fill: #f5f7fa; stroke: #c3c9d4 }
.arrow { fill: none; stroke: #1f2430; stroke-width: 1.3; marker-end: url(#head) } .dashed { stroke: #8b93a1; stroke-dasharray: 5 4 }
.arrow.marked { stroke: #c25e00; stroke-width: 2.6; marker-end: url(#marked) }";

const MARGIN: i64 = 24;

fn text(lines: &[Line], x: i64, first_baseline: i64, halo: bool, out: &mut dyn Write) -> io::Result<()> {
    for (row, Line { class, text }) in (0..).zip(lines) {
        let (y, text) = (first_baseline + row * LINE_HEIGHT, escape_markup(text));
        if halo {
            writeln!(
                out,
                r#"<text class="{class}" style="stroke:#fff;stroke-width:4px" aria-hidden="true" x="{x}" y="{y}">{text}</text>"#
            )?;
        }
        writeln!(out, r#"<text class="{class}" x="{x}" y="{y}">{text}</text>"#)?;
    }
    Ok(())
}

fn rect(class: &str, own: Rect, inset: i64, radius: i64, out: &mut dyn Write) -> io::Result<()> {
    let (x, y, width, height) = (own.left + inset, own.top + inset, own.width - 2 * inset, own.height - 2 * inset);
    writeln!(out, r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#)
}

fn node(node: &Node, own: Rect, out: &mut dyn Write) -> io::Result<()> {
    let class = if node.marked { "node marked" } else { "node" };
    for inset in [0, 4].into_iter().take(if node.shape == Shape::Outside { 0 } else { 1 + usize::from(node.accepting) })
    {
        rect(class, own, inset, if node.shape == Shape::Tile { 5 } else { 21 } - inset, out)?;
    }
    let (x, y) = own.centre();
    text(&node.lines, x, y + 12 - node.lines.len() as i64 * LINE_HEIGHT / 2, false, out)
}

/// Finds each arrow a lane of its own.
#[derive(Default)]
struct Router {
    /// The room that is taken so far, by node and by side.
    taken: FxHashMap<(usize, char), i64>,
}

impl Router {
    fn claim(&mut self, node: usize, side: char, room: i64) -> i64 {
        let taken = self.taken.entry((node, side)).or_insert(0);
        std::mem::replace(taken, *taken + room)
    }

    /// The path, and the middle of the label's bottom edge. It keeps clear of the `boxes`: the ends, or
    /// their groups.
    fn route(&mut self, arrow: &Arrow, [from, to]: [Rect; 2], boxes: [Rect; 2]) -> (String, (i64, i64)) {
        let ((from_x, from_y), (to_x, to_y), room) = (from.centre(), to.centre(), lane(arrow));
        if arrow.from == arrow.to {
            let (top, peak) = (to.top, to.top - LOOP_HEIGHT - self.claim(arrow.to, '^', room));
            let pull = top + (peak - top) * 4 / 3;
            return (
                format!("M{} {top} C{} {pull} {} {pull} {} {top}", to_x - 8, to_x - 30, to_x + 30, to_x + 8),
                (to_x, peak - 2),
            );
        }
        let (open, close) = (boxes[0].right(), boxes[1].left);
        if open < close {
            let earlier = self.taken.contains_key(&(arrow.to, '>'));
            let y = to_y + self.claim(arrow.to, '>', if earlier { room } else { 0 }) + if earlier { room } else { 0 };
            let (start, end) = (from.right(), to.left);
            let (level, bend) = (open + if y == from_y { 0 } else { 36 }, end - if y == to_y { 0 } else { 22 });
            let (half, entry) = ((start + level) / 2, to_y + (y - to_y).min(10));
            let path = format!("M{start} {from_y} C{half} {from_y} {half} {y} {level} {y} L{bend} {y}");
            let path = if y == to_y { path } else { format!("{path} Q{} {y} {} {entry}", bend + 12, end + 2) };
            return (path, ((level + close.min(bend)) / 2 - 2, y - 4));
        }
        let lower = if from.bottom() > to.bottom() { arrow.from } else { arrow.to };
        let lowest = boxes.iter().map(|own| own.bottom() + own.clearance).fold(0, i64::max);
        let floor = lowest + DIP + self.claim(lower, 'v', room + DIP / 2);
        // Beside the two ends, and not through whatever lies between them.
        let (out_x, in_x) = (from.right() + 12, if to.bottom() < from.bottom() { to.left - 14 } else { to_x });
        let leave = if from.bottom() < to.bottom() {
            format!(
                "M{} {} Q{out_x} {} {out_x} {} L{out_x} {} Q{out_x} {floor} {} {floor}",
                from.right(),
                from_y + 8,
                from_y + 8,
                from_y + 20,
                floor - 10,
                out_x - 10
            )
        } else {
            format!("M{from_x} {} L{from_x} {} Q{from_x} {floor} {} {floor}", from.bottom(), floor - 10, from_x - 10)
        };
        let arrive = if in_x == to_x {
            format!("L{in_x} {}", to.bottom())
        } else {
            format!("L{in_x} {} Q{in_x} {} {} {}", to_y + 26, to_y + 14, to.left + 2, to_y + 12)
        };
        let path = format!("{leave} L{} {floor} Q{in_x} {floor} {in_x} {} {arrive}", in_x + 10, floor - 10);
        (path, ((from_x + in_x) / 2, floor + room - 14))
    }
}

impl Picture {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let arranged = arrange(self);
        let width = arranged.width.max(self.title.chars().count() as i64 * 9) + 2 * MARGIN;
        let (height, title) = (arranged.height + 3 * MARGIN + LINE_HEIGHT, escape_markup(&self.title));
        writeln!(out, "<!-- {MARK} -->")?;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(out, "<title>{title}</title>\n<style>{STYLE}</style>")?;
        for (id, colour) in [("head", "#1f2430"), ("marked", "#c25e00")] {
            let shape =
                r#"markerUnits="userSpaceOnUse" markerWidth="10" markerHeight="10" refX="9" refY="5" orient="auto""#;
            writeln!(out, r#"<marker id="{id}" {shape}><path d="M0 0 L10 5 L0 10 z" fill="{colour}"/></marker>"#)?;
        }
        writeln!(
            out,
            r##"<rect width="100%" height="100%" fill="#fff"/><text class="title" x="{MARGIN}" y="{MARGIN}">{title}</text>"##
        )?;
        writeln!(out, r#"<g transform="translate({MARGIN} {})">"#, MARGIN + LINE_HEIGHT)?;
        for (caption, frame) in self.groups.iter().zip(&arranged.groups).filter(|(caption, _)| !caption.is_empty()) {
            rect("frame", *frame, 0, 8, out)?;
            text(&[Line { class: "caption", text: caption.clone() }], frame.left + 10, frame.top + 18, false, out)?;
        }
        let (mut router, mut labels) = (Router::default(), Vec::new());
        for arrow in &self.arrows {
            let (ends, groups) = (
                [arrow.from, arrow.to].map(|end| arranged.nodes[end]),
                [arrow.from, arrow.to].map(|end| self.nodes[end].group),
            );
            let boxes = if groups[0] == groups[1] { ends } else { groups.map(|group| arranged.groups[group]) };
            let (path, label) = router.route(arrow, ends, boxes);
            let classes = [(true, "arrow"), (arrow.dashed, " dashed"), (arrow.marked, " marked")];
            let class: String = classes.into_iter().filter_map(|(applies, class)| applies.then_some(class)).collect();
            writeln!(out, r#"<path class="{class}" d="{path}"/>"#)?;
            labels.push((&arrow.lines, label));
        }
        for (own, place) in self.nodes.iter().zip(&arranged.nodes) {
            node(own, *place, out)?;
        }
        for (lines, (x, y)) in labels {
            text(lines, x, y - 2 - (lines.len() as i64 - 1) * LINE_HEIGHT, true, out)?;
        }
        writeln!(out, "</g>\n</svg>")
    }
}
