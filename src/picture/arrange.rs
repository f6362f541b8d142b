//! Gives nodes and arrows their places: each group on its own, and then the groups as boxes.
//!
//! An arrow between groups has three parts. It runs to a gate in its group's frame, to a gate in the other's, and on.

use super::content::{LINE_HEIGHT, Picture, Shape, text_size};
use super::layers::{Layers, Link, Point, Rect, Route, Size, place, ranks};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;

const PADDING: i64 = 14;

pub struct Arrangement {
    pub nodes: Vec<Rect>,
    pub groups: Vec<Rect>,
    /// Each from its source to its target.
    pub arrows: Vec<Route>,
    pub size: Size,
}

/// Boxes and links that have ranks, and no places yet.
#[derive(Clone, Default)]
struct Plan {
    sizes: Vec<Size>,
    ranks: Vec<usize>,
    links: Vec<Link>,
}

impl Plan {
    /// Returns the link's number, and whether the arrow runs against it.
    fn link(&mut self, [from, to]: [usize; 2], label: Size) -> (usize, bool) {
        let is_backward = self.ranks[from] > self.ranks[to];
        self.links.push(Link { ends: if is_backward { [to, from] } else { [from, to] }, label, ports: None });
        (self.links.len() - 1, is_backward)
    }

    /// How many columns its links pass.
    fn length(&self) -> u64 {
        self.links
            .iter()
            .map(|Link { ends: [left, right], .. }| 2 * (self.ranks[*right] - self.ranks[*left]) as u64)
            .sum()
    }
}

/// One part of an arrow: a link in a group, or with `None` between groups.
#[derive(Clone, Copy)]
struct Part {
    group: Option<usize>,
    link: usize,
}

struct Plans {
    inner: Vec<Plan>,
    outer: Plan,
    /// Each node's number in its group.
    places: Vec<usize>,
    /// Each arrow's parts from left to right, and whether it runs the other way.
    arrows: Vec<(Vec<Part>, bool)>,
}

fn plans(picture: &Picture) -> Plans {
    let mut inner = vec![Plan::default(); picture.groups.len()];
    let mut places = Vec::new();
    for node in &picture.nodes {
        places.push(inner[node.group].sizes.len());
        inner[node.group].sizes.push(node.size());
    }
    let group = |node: usize| picture.nodes[node].group;
    let mut edges = vec![Vec::new(); inner.len()];
    let mut roots = vec![Vec::new(); inner.len()];
    let mut between = Vec::new();
    let mut outer_roots = Vec::new();
    for ends @ [from, to] in picture.arrows.iter().map(|arrow| [arrow.from, arrow.to]) {
        if picture.nodes[from].shape == Shape::Outside {
            roots[group(from)].insert(0, places[from]);
            outer_roots.push(group(from));
        }
        if group(from) == group(to) {
            edges[group(from)].push(ends.map(|node| places[node]));
        } else {
            between.push(ends.map(group));
            roots[group(to)].push(places[to]);
        }
    }
    let mut last_ranks = Vec::new();
    for ((plan, edges), roots) in inner.iter_mut().zip(&edges).zip(roots) {
        // Rank 0 is for the gates on the left.
        plan.ranks = ranks(plan.sizes.len(), roots.into_iter(), edges).into_iter().map(|rank| rank + 1).collect();
        last_ranks.push(plan.ranks.iter().max().map_or(0, |rank| rank + 1));
    }
    let mut outer = Plan { ranks: ranks(inner.len(), outer_roots.into_iter(), &between), ..Plan::default() };
    let arrows = picture.arrows.iter().map(|arrow| {
        let ends = [arrow.from, arrow.to];
        let label = text_size(&arrow.lines);
        if group(arrow.from) == group(arrow.to) {
            let (link, is_backward) = inner[group(arrow.from)].link(ends.map(|node| places[node]), label);
            return (vec![Part { group: Some(group(arrow.from)), link }], is_backward);
        }
        let (link, is_backward) = outer.link(ends.map(group), label);
        let mut to_gate = |node: usize, rank: usize| {
            let plan = &mut inner[group(node)];
            plan.sizes.push(Size::default());
            plan.ranks.push(rank);
            Part { group: Some(group(node)), link: plan.link([places[node], plan.sizes.len() - 1], Size::default()).0 }
        };
        let [left, right] = if is_backward { [arrow.to, arrow.from] } else { ends };
        (vec![to_gate(left, last_ranks[group(left)]), Part { group: None, link }, to_gate(right, 0)], is_backward)
    });
    let arrows = arrows.collect();
    for plan in &mut inner {
        let least = plan.ranks.iter().copied().min().unwrap_or(0);
        for rank in &mut plan.ranks {
            *rank -= least;
        }
    }
    Plans { inner, outer, places, arrows }
}

pub fn arrange(picture: &Picture) -> Result<Arrangement, Diagnostic> {
    let Plans { inner, mut outer, places, arrows } = plans(picture);
    if inner.iter().chain([&outer]).map(Plan::length).sum::<u64>() > limits::PICTURE_LENGTH {
        return Err(Diagnostic::limit("the picture", limits::PICTURE_LENGTH, "columns that arrows pass"));
    }
    let inner = Vec::from_iter(inner.iter().map(|plan| place(&plan.sizes, &plan.ranks, &plan.links)));
    let inset = |group: usize| {
        if picture.groups[group].is_empty() { Point::default() } else { Point { x: PADDING, y: PADDING + LINE_HEIGHT } }
    };
    for (group, (Layers { size, .. }, caption)) in inner.iter().zip(&picture.groups).enumerate() {
        let Point { x, y } = inset(group);
        outer.sizes.push(Size {
            width: size.width.max(caption.chars().count() as i64 * 8) + 2 * x,
            height: size.height + y + x,
        });
    }
    for (parts, _) in &arrows {
        if let [Part { group: Some(left), link: out }, middle, Part { group: Some(right), link: into }] = parts[..] {
            let out = &inner[left].routes[out].points;
            let into = &inner[right].routes[into].points;
            outer.links[middle.link].ports = Some([out[out.len() - 1].y + inset(left).y, into[0].y + inset(right).y]);
        }
    }
    let outer = place(&outer.sizes, &outer.ranks, &outer.links);
    let moved = |point: Point, group: Option<usize>| {
        group.map_or(point, |group| {
            let frame = outer.boxes[group];
            let inset = inset(group);
            Point { x: point.x + frame.left + inset.x, y: point.y + frame.top + inset.y }
        })
    };
    let route = |part: &Part| &part.group.map_or(&outer, |group| &inner[group]).routes[part.link];
    let arrows = arrows.iter().map(|(parts, is_backward)| {
        let mut points = Vec::from_iter(
            parts.iter().flat_map(|part| route(part).points.iter().map(|point| moved(*point, part.group))),
        );
        if *is_backward {
            points.reverse();
        }
        Route { points, label: moved(route(&parts[parts.len() / 2]).label, parts[parts.len() / 2].group) }
    });
    let nodes = picture.nodes.iter().zip(places).map(|(node, place)| {
        let own = inner[node.group].boxes[place];
        let Point { x, y } = moved(Point { x: own.left, y: own.top }, Some(node.group));
        Rect { left: x, top: y, ..own }
    });
    Ok(Arrangement { nodes: nodes.collect(), arrows: arrows.collect(), groups: outer.boxes.clone(), size: outer.size })
}
