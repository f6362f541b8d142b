//! Warnings for parts of a model that no path from `start` meets.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, VisitMap};

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::limits;
use crate::language::model::{Model, PortRef, Program};

pub fn warn(program: &Program, model: &Model, diagnostics: &mut Diagnostics) {
    let parts = &model.graph.parts;
    let node = |port: PortRef| NodeIndex::new(model.graph.part_index(port.at.instance));
    // Most models connect their parts in order, and then one pass meets them all.
    let mut met = vec![false; parts.len()];
    for start in &model.starts {
        met[node(start.to).index()] = true;
    }
    for link in &model.graph.links {
        met[node(link.to).index()] |= met[node(link.from).index()];
    }
    if !met.contains(&false) {
        return;
    }
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(parts.len(), model.graph.links.len());
    for _ in parts {
        graph.add_node(());
    }
    graph.extend_with_edges(model.graph.links.iter().map(|link| (node(link.from), node(link.to))));
    let mut search = Dfs::empty(&graph);
    search.stack.extend(model.starts.iter().map(|start| node(start.to)));
    while search.next(&graph).is_some() {}
    let unmet =
        parts.iter().enumerate().filter(|(index, _)| !search.discovered.is_visited(&NodeIndex::<u32>::new(*index)));
    let mut last_span = None;
    // A loop declares many parts at one place.
    for (_, part) in
        unmet.filter(|(_, part)| last_span.replace(part.span) != Some(part.span)).take(limits::DIAGNOSTICS + 1)
    {
        let message = format!("no path from `start` meets `{}`", program.part_name(part));
        diagnostics
            .push(Diagnostic::new(Code::Unreachable, message).at(part.span, "").hint("connect it, or remove it"));
    }
}
