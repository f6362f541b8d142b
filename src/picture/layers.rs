//! Boxes in columns, after Sugiyama, Tagawa and Toda, "Methods for Visual Understanding of Hierarchical
//! System Structures".
//!
//! A link has a place of its own in each column that it passes, and its label lies in the first of
//! those. Links bend and cross only in the empty gutters between columns. So nothing runs through a box
//! or a label, and no two links share a stretch.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

/// Between the ends of two links on a box, and between the two sides of a loop.
const PORT_GAP: i64 = 11;
const ROW_GAP: i64 = 8;
const SWEEPS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub x: i64,
    pub y: i64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub width: i64,
    pub height: i64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub left: i64,
    pub top: i64,
    pub width: i64,
    pub height: i64,
}

#[derive(Clone)]
pub struct Link {
    /// The left box and the right one, or one box twice.
    pub ends: [usize; 2],
    pub label: Size,
    /// How far below the top of each box it must end, if that is given.
    pub ports: Option<[i64; 2]>,
}

pub struct Route {
    /// From the left box on.
    pub points: Vec<Point>,
    /// The middle of the label's bottom edge.
    pub label: Point,
}

#[derive(Default)]
pub struct Layers {
    pub boxes: Vec<Rect>,
    pub routes: Vec<Route>,
    pub size: Size,
}

/// A rank for each box, which differs at the ends of each edge that is no loop, and rises along most.
pub fn ranks(count: usize, roots: impl Iterator<Item = usize>, edges: &[[usize; 2]]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::from_edges(edges.iter().map(|[from, to]| (*from as u32, *to as u32)));
    while graph.node_count() < count {
        graph.add_node(());
    }
    let mut search = DfsPostOrder::empty(&graph);
    let mut finished = Vec::new();
    for root in roots.chain(0..count) {
        search.move_to(NodeIndex::new(root));
        finished.extend(std::iter::from_fn(|| search.next(&graph)));
    }
    let mut ranks = vec![None; count];
    for node in finished.into_iter().rev() {
        let earlier = graph.neighbors_undirected(node).filter_map(|other| ranks[other.index()]);
        ranks[node.index()] = Some(earlier.max().map_or(0, |rank: usize| rank + 1));
    }
    ranks.into_iter().flatten().collect()
}

/// A box, or a link's place in one column.
struct Item {
    column: usize,
    rect: Rect,
    /// The hops that end on its left side, and those that start on its right.
    hops: [Vec<usize>; 2],
}

/// A link's way through one gutter.
struct Hop {
    items: [usize; 2],
    /// From the top of each item.
    offsets: [i64; 2],
    /// Whether each end may move along its box.
    is_free: [bool; 2],
}

#[derive(Default)]
struct Board {
    items: Vec<Item>,
    hops: Vec<Hop>,
    columns: Vec<Vec<usize>>,
}

impl Board {
    fn add(&mut self, column: usize, Size { width, height }: Size) -> usize {
        self.columns.resize(self.columns.len().max(column + 1), Vec::new());
        self.columns[column].push(self.items.len());
        self.items.push(Item { column, rect: Rect { width, height, ..Rect::default() }, hops: Default::default() });
        self.items.len() - 1
    }

    /// An end is an item, and its offset unless that is free.
    fn connect(&mut self, ends: [(usize, Option<i64>); 2]) {
        self.items[ends[0].0].hops[1].push(self.hops.len());
        self.items[ends[1].0].hops[0].push(self.hops.len());
        let items = ends.map(|(item, _)| item);
        let offsets = ends.map(|(_, offset)| offset);
        self.hops.push(Hop {
            items,
            offsets: offsets.map(Option::unwrap_or_default),
            is_free: offsets.map(|offset| offset.is_none()),
        });
    }

    /// Returns the range of its hops.
    fn lay(&mut self, Link { ends: [left, right], label, ports }: &Link) -> std::ops::Range<usize> {
        let first = self.hops.len();
        let line = label.height + 3;
        let port = |side: usize| ports.map(|pair| pair[side]);
        let turn = if left == right { PORT_GAP } else { 0 };
        let labelled =
            self.add(self.items[*left].column + 1, Size { width: label.width + 2 * turn, height: line + turn });
        self.connect([(*left, port(0)), (labelled, Some(line))]);
        let mut last = (labelled, Some(line + turn));
        for column in self.items[labelled].column + 1..self.items[*right].column {
            let passing = (self.add(column, Size::default()), Some(0));
            self.connect([std::mem::replace(&mut last, passing), passing]);
        }
        self.connect(if left == right { [(*left, None), last] } else { [last, (*right, port(1))] });
        first..self.hops.len()
    }

    fn y(&self, hop: usize, side: usize) -> i64 {
        self.items[self.hops[hop].items[side]].rect.top + self.hops[hop].offsets[side]
    }

    /// Spreads the free ends along each side of an item, in the order of their other ends.
    fn spread_ports(&mut self, item: usize) {
        for side in 0..2 {
            let mut hops = Vec::from_iter(
                self.items[item].hops[side].iter().copied().filter(|hop| self.hops[*hop].is_free[1 - side]),
            );
            hops.sort_by_key(|hop| self.y(*hop, side));
            let rect = &mut self.items[item].rect;
            let span = (hops.len() as i64 - 1) * PORT_GAP;
            rect.height = rect.height.max(if hops.len() > 1 { span + 2 * PORT_GAP } else { 0 });
            for (place, hop) in (0..).zip(hops) {
                self.hops[hop].offsets[1 - side] = (rect.height - span) / 2 + place * PORT_GAP;
            }
        }
    }

    /// Moves each item of a column as near to level with its neighbours on one side as the others allow.
    fn settle(&mut self, column: usize, side: usize, may_reorder: bool) {
        let wish = |item: &usize| {
            let Item { rect, hops, .. } = &self.items[*item];
            let sum: i64 = hops[side].iter().map(|hop| self.y(*hop, side) - self.hops[*hop].offsets[1 - side]).sum();
            (*item, sum.checked_div_euclid(hops[side].len() as i64).unwrap_or(rect.top))
        };
        let mut wishes = Vec::from_iter(self.columns[column].iter().map(wish));
        if may_reorder {
            wishes.sort_by_key(|(item, top)| 2 * top + self.items[*item].rect.height);
        }
        // Neighbours that would overlap move as one run, to the mean of their wishes.
        let mut runs = Vec::<(i64, i64)>::new();
        let mut depth = 0;
        for (item, top) in &wishes {
            let mut sum = top - depth;
            let mut count = 1;
            while let Some((earlier, many)) = runs.pop_if(|(earlier, many)| *earlier * count > sum * *many) {
                (sum, count) = (sum + earlier, count + many);
            }
            runs.push((sum, count));
            depth += self.items[*item].rect.height + ROW_GAP;
        }
        let starts = runs.into_iter().flat_map(|(sum, count)| vec![sum.div_euclid(count); count as usize]);
        let mut depth = 0;
        for ((item, _), start) in wishes.iter().zip(starts) {
            self.items[*item].rect.top = start + depth;
            depth += self.items[*item].rect.height + ROW_GAP;
        }
        self.columns[column] = wishes.into_iter().map(|(item, _)| item).collect();
    }

    fn order(&mut self, boxes: usize) {
        let count = self.columns.len();
        for sweep in 0..=2 * SWEEPS {
            for item in 0..boxes {
                self.spread_ports(item);
            }
            for step in 0..count {
                self.settle(
                    if sweep % 2 == 0 { step } else { count - 1 - step },
                    sweep % 2,
                    (1..2 * SWEEPS - 1).contains(&sweep),
                );
            }
        }
    }

    /// Gives each item its left edge and moves all to the origin. Returns each column's two edges.
    fn align(&mut self) -> Vec<[i64; 2]> {
        let top = self.items.iter().map(|item| item.rect.top).min().unwrap_or(0);
        let mut edges = Vec::new();
        let mut left = 0;
        for column in &self.columns {
            let items = || column.iter().map(|item| &self.items[*item]);
            let width = items().map(|item| item.rect.width).fold(0, i64::max);
            let drop = items()
                .flat_map(|item| &item.hops[1])
                .map(|hop| (self.y(*hop, 0) - self.y(*hop, 1)).abs())
                .fold(0, i64::max);
            edges.push([left, left + width]);
            left += width + (16 + drop / 3).min(110);
        }
        for Item { column, rect, .. } in &mut self.items {
            (rect.left, rect.top) = ((edges[*column][0] + edges[*column][1] - rect.width) / 2, rect.top - top);
        }
        edges
    }

    fn route(&self, link: &Link, hops: std::ops::Range<usize>, edges: &[[i64; 2]]) -> Route {
        let end = |hop: usize, side: usize| Point {
            x: edges[self.items[self.hops[hop].items[side]].column][1 - side],
            y: self.y(hop, side),
        };
        let ([left, right], last) = (link.ends.map(|item| self.items[item].rect), hops.end - 1);
        let labelled = self.items[self.hops[hops.start].items[1]].rect;
        let mut points = vec![Point { x: left.left + left.width, ..end(hops.start, 0) }];
        if link.ends[0] == link.ends[1] {
            let turn = |hop: usize| Point { x: labelled.left + labelled.width - PORT_GAP, ..end(hop, 1) };
            points.extend([
                end(hops.start, 0),
                end(hops.start, 1),
                turn(hops.start),
                turn(last),
                end(last, 1),
                end(last, 0),
            ]);
            points.push(Point { x: left.left + left.width, ..end(last, 0) });
        } else {
            points.extend(hops.clone().flat_map(|hop| [end(hop, 0), end(hop, 1)]));
            points.push(Point { x: right.left, ..end(last, 1) });
        }
        Route { points, label: Point { x: labelled.left + labelled.width / 2, y: labelled.top + link.label.height } }
    }
}

/// A box may grow to make room for the ends of its links, unless their ports are given.
pub fn place(sizes: &[Size], ranks: &[usize], links: &[Link]) -> Layers {
    let mut board = Board::default();
    for (size, rank) in sizes.iter().zip(ranks) {
        board.add(2 * rank, *size);
    }
    let hops = Vec::from_iter(links.iter().map(|link| board.lay(link)));
    board.order(sizes.len());
    let edges = board.align();
    Layers {
        boxes: board.items[..sizes.len()].iter().map(|item| item.rect).collect(),
        routes: links.iter().zip(hops).map(|(link, hops)| board.route(link, hops, &edges)).collect(),
        size: Size {
            width: edges.last().map_or(0, |[_, right]| *right),
            height: board.items.iter().map(|item| item.rect.top + item.rect.height).fold(0, i64::max),
        },
    }
}
