//! No tile may contain itself, whatever its arguments.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::Elaborator;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::language::syntax::ast::{Endpoint, Ident, StatementKind, TileBody};

impl Elaborator<'_> {
    pub(super) fn find_self_containment(&mut self) {
        let mut uses: DiGraph<(), Span> = DiGraph::new();
        let nodes: Vec<NodeIndex> = self.definitions.iter().map(|_| uses.add_node(())).collect();
        for (node, definition) in nodes.iter().zip(&self.definitions) {
            // The standard library cannot name a user's tile.
            if self.modules[definition.module].source.built_in {
                continue;
            }
            for name in tiles_named_in(&definition.tile.body) {
                if let Some((used, _)) = self.scopes[definition.module].tiles.get(&name.symbol) {
                    uses.add_edge(*node, nodes[*used], name.span);
                }
            }
        }
        for ring in
            kosaraju_scc(&uses).into_iter().filter(|ring| ring.len() > 1 || uses.contains_edge(ring[0], ring[0]))
        {
            let members: FxHashSet<NodeIndex> = ring.iter().copied().collect();
            let inner = ring.iter().flat_map(|node| uses.edges(*node)).filter(|edge| members.contains(&edge.target()));
            let mut steps: Vec<_> = inner.map(|edge| (*edge.weight(), edge.source(), edge.target())).collect();
            steps.sort();
            let name = |node: NodeIndex| self.name(self.definitions[node.index()].tile.name.symbol);
            let mut diagnostic =
                Diagnostic::new(Code::Name, format!("the tile `{}` contains itself", name(steps[0].1)));
            for (span, outer, inner) in steps.into_iter().take(8) {
                diagnostic = diagnostic.at(span, format!("`{}` contains `{}`", name(outer), name(inner)));
            }
            self.report(diagnostic.hint("to repeat a tile, use a `for` loop"));
            for node in ring.iter() {
                self.definitions[node.index()].contains_itself = true;
            }
        }
    }
}

fn tiles_named_in(body: &TileBody) -> Vec<Ident> {
    let block = match body {
        TileBody::Alias(call) => return vec![call.tile],
        TileBody::Block(block) => block,
    };
    let mut tiles = Vec::new();
    let mut endpoints = Vec::new();
    let mut locals = FxHashSet::default();
    let mut is_basic = false;
    block.walk(&mut |statement| match &statement.kind {
        StatementKind::Let(part) => {
            locals.extend(part.name.indices.is_empty().then_some(part.name.base.symbol));
            tiles.push(part.call.tile);
        }
        StatementKind::Chain(chain, _) => endpoints.extend(chain),
        StatementKind::Export(export) => endpoints.push(&export.target),
        StatementKind::Location(_) => is_basic = true,
        _ => {}
    });
    tiles.extend(endpoints.into_iter().filter_map(|endpoint| match (endpoint, endpoint.named()) {
        (Endpoint::Call(call), _) => Some(call.tile),
        (_, Some((name, _))) if name.indices.is_empty() && !locals.contains(&name.base.symbol) => Some(name.base),
        _ => None,
    }));
    if is_basic { Vec::new() } else { tiles }
}
