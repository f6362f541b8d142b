//! What each kind of model may not contain.

use rustc_hash::FxHashSet;

use super::Demand;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::language::model::{Body, Ident, Kind, Program, TileId};

fn explained(diagnostic: Diagnostic, demand: Demand, through: Option<Span>) -> Diagnostic {
    let traced = through.into_iter().fold(diagnostic, |diagnostic, span| diagnostic.at(span, "the tile is used here"));
    traced.at(demand.cause.span, demand.cause.reason)
}

pub fn foreign_feature(mu_use: Option<Span>, price_use: Option<Span>, demand: Demand) -> Option<Diagnostic> {
    let kind = demand.kind.name();
    let diagnostic = if let Some(span) = mu_use.filter(|_| demand.kind != Kind::Parametric) {
        Diagnostic::new(Code::Kind, format!("a {kind} model cannot use `mu`"))
            .at(span, "the parameter")
            .hint("write a number in its place, or declare a `parametric model`")
    } else {
        Diagnostic::new(Code::Kind, format!("a {kind} model has no rates or costs"))
            .at(price_use.filter(|_| demand.kind != Kind::Priced)?, "a price")
            .hint("remove it, or declare a `priced model`")
    };
    Some(explained(diagnostic, demand, demand.through))
}

/// `roots` are tiles, each with the place where it is used.
pub fn too_many_clocks(
    program: &Program,
    roots: impl Iterator<Item = (TileId, Option<Span>)>,
    demand: Demand,
) -> Option<Diagnostic> {
    let mut clocks: Vec<Ident> = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = Vec::new();
    for (root, through) in roots.take_while(|_| demand.kind == Kind::Parametric) {
        pending.push(root);
        while let Some(id) = pending.pop() {
            let declared = match &program[id].body {
                Body::Basic(basic) => basic.clocks.as_slice(),
                Body::Composite(composite) if seen.insert(id) => {
                    pending.extend(composite.graph.parts.iter().rev().map(|part| part.tile));
                    continue;
                }
                Body::Alias(target) => {
                    pending.push(*target);
                    continue;
                }
                _ => continue,
            };
            for clock in declared {
                if clocks.iter().any(|known| known.symbol == clock.symbol) {
                    continue;
                }
                if let [first, second] = clocks[..] {
                    let (first, second) = (&program.names[first.symbol], &program.names[second.symbol]);
                    let diagnostic = Diagnostic::new(Code::OutsideClass, "a parametric model has at most two clocks")
                        .at(clock.span, format!("a third, after `{first}` and `{second}`"))
                        .hint(format!("clocks of the same name are one clock: use `{first}` or `{second}` here"));
                    return Some(explained(diagnostic, demand, through));
                }
                clocks.push(*clock);
            }
        }
    }
    None
}
