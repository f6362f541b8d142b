//! Gives nodes their places: each group on a grid of its own, and then the groups on a grid of groups.

use super::picture::{Arrow, LINE_HEIGHT, Picture, Shape, width_of};
use crate::format::layout;

#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub left: i64,
    pub top: i64,
    pub width: i64,
    pub height: i64,
    /// How far below its own bottom the lowest box of its row ends.
    pub clearance: i64,
}

impl Rect {
    pub fn right(&self) -> i64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> i64 {
        self.top + self.height
    }

    pub fn centre(&self) -> (i64, i64) {
        (self.left + self.width / 2, self.top + self.height / 2)
    }
}

/// The room that an arrow's label needs above and below its line.
pub fn lane(arrow: &Arrow) -> i64 {
    arrow.lines.len() as i64 * LINE_HEIGHT + 14
}

/// How far below its ends an arrow that leads backwards dips.
pub const DIP: i64 = 22;
pub const LOOP_HEIGHT: i64 = 26;

/// A row's reach above and below its middle, and the room for the arrows that hang below that.
#[derive(Clone, Copy, Default)]
struct Row {
    up: i64,
    down: i64,
    hanging: i64,
}

/// Places boxes of these sizes, and leaves room between them for the arrows' labels. Returns the size of the whole.
fn grid(boxes: &mut [Rect], roots: &[usize], arrows: &[(usize, usize, &Arrow)]) -> (i64, i64) {
    let cells = layout(
        boxes.len(),
        roots.iter().map(|root| *root as u32),
        arrows.iter().map(|(from, to, _)| (*from as u32, *to as u32)),
    );
    let (mut widths, mut gaps) = (vec![0; boxes.len()], vec![0; boxes.len() + 1]);
    let (mut loops, mut below, mut incoming) = (vec![0; boxes.len()], vec![0; boxes.len()], vec![0; boxes.len()]);
    let mut above = vec![0; boxes.len()];
    for (from, to, arrow) in arrows {
        let (column, width) = (cells[*to].column as usize, width_of(&arrow.lines));
        if from == to {
            loops[*to] += lane(arrow) + if loops[*to] == 0 { LOOP_HEIGHT } else { 0 };
            widths[column] = widths[column].max(width);
        } else if cells[*from].column < cells[*to].column {
            gaps[column] = gaps[column].max(width + if cells[*from].row == cells[*to].row { 54 } else { 84 });
            above[*to] = above[*to].max(lane(arrow));
            incoming[*to] += if incoming[*to] == 0 { 1 } else { lane(arrow) };
        } else {
            let lower = if cells[*from].row > cells[*to].row { *from } else { *to };
            below[lower] += lane(arrow) + DIP / 2;
            gaps[column + 1] = gaps[column + 1].max(width / 2 + 30);
        }
    }
    let mut rows = vec![Row::default(); boxes.len()];
    for (node, (own, cell)) in boxes.iter().zip(&cells).enumerate() {
        widths[cell.column as usize] = widths[cell.column as usize].max(own.width);
        let row = &mut rows[cell.row as usize];
        row.up = row.up.max(own.height / 2 + loops[node]).max(above[node]);
        row.down = row.down.max(own.height / 2).max(incoming[node]);
        row.hanging = row.hanging.max(below[node] + 12);
    }
    let (mut right, mut bottom) = (0, 0);
    let (mut centres, mut middles) = (Vec::new(), Vec::new());
    for (width, gap) in widths.iter().zip(&gaps) {
        centres.push(right + gap + width / 2);
        right += gap + width;
    }
    for row in &rows {
        middles.push(bottom + row.up);
        bottom += row.up + row.down + row.hanging;
    }
    for (own, cell) in boxes.iter_mut().zip(&cells) {
        own.clearance = rows[cell.row as usize].down - own.height / 2;
        (own.left, own.top) =
            (centres[cell.column as usize] - own.width / 2, middles[cell.row as usize] - own.height / 2);
    }
    (right, bottom)
}

pub struct Arrangement {
    pub nodes: Vec<Rect>,
    pub groups: Vec<Rect>,
    pub width: i64,
    pub height: i64,
}

pub fn arrange(picture: &Picture) -> Arrangement {
    const PADDING: i64 = 14;
    let (mut members, mut place) = (vec![Vec::new(); picture.groups.len()], Vec::new());
    for (index, node) in picture.nodes.iter().enumerate() {
        place.push(members[node.group].len());
        members[node.group].push(index);
    }
    let (mut inner, mut outer) = (vec![Vec::new(); members.len()], Vec::new());
    let mut entered = vec![false; picture.nodes.len()];
    for arrow in &picture.arrows {
        match [arrow.from, arrow.to].map(|node| picture.nodes[node].group) {
            [from, to] if from == to => inner[from].push((place[arrow.from], place[arrow.to], arrow)),
            [from, to] => outer.push((from, to, arrow)),
        }
        entered[arrow.to] = true;
    }
    let is_root = |node: &usize| picture.nodes[*node].shape == Shape::Outside && !entered[*node];
    let (mut nodes, mut groups) = (vec![Rect::default(); picture.nodes.len()], Vec::new());
    for ((members, arrows), caption) in members.iter().zip(&inner).zip(&picture.groups) {
        let sized = |(width, height)| Rect { width, height, ..Rect::default() };
        let mut boxes: Vec<Rect> = members.iter().map(|node| sized(picture.nodes[*node].size())).collect();
        let roots: Vec<usize> = members.iter().filter(|node| is_root(node)).map(|node| place[*node]).collect();
        let (width, height) = grid(&mut boxes, &roots, arrows);
        let (side, top) = if caption.is_empty() { (0, 0) } else { (PADDING, PADDING + LINE_HEIGHT) };
        for (node, own) in members.iter().zip(boxes) {
            nodes[*node] = Rect { left: own.left + side, top: own.top + top, ..own };
        }
        groups.push(sized((width.max(caption.chars().count() as i64 * 8) + 2 * side, height + top + side / 2)));
    }
    let roots: Vec<usize> = (0..nodes.len()).filter(is_root).map(|node| picture.nodes[node].group).collect();
    let (width, height) = grid(&mut groups, &roots, &outer);
    for (own, node) in nodes.iter_mut().zip(&picture.nodes) {
        (own.left, own.top) = (own.left + groups[node.group].left, own.top + groups[node.group].top);
    }
    Arrangement { nodes, groups, width, height }
}
