//! What each kind of model may not contain.

use rustc_hash::FxHashSet;

use super::demand::{Demand, NAME_THE_PARAMETER};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::language::model::{BasicTile, Body, Ident, Kind, Model, Part, Program, TileId, Use};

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

pub fn foreign_branch(branch_use: Option<Span>, demand: Demand) -> Option<Diagnostic> {
    let diagnostic = Diagnostic::new(Code::Kind, format!("a {} model has no branch points", demand.kind.name()))
        .at(branch_use.filter(|_| demand.kind != Kind::Probabilistic)?, "a branch point")
        .hint("remove it, or declare a `probabilistic model`");
    Some(explained(diagnostic, demand, demand.through))
}

pub fn beyond_the_paper(tile: &BasicTile, demand: Demand) -> Option<Diagnostic> {
    let Use { feature, span } =
        tile.structure.as_ref()?.beyond_the_paper.filter(|_| demand.is_for_the_papers_class())?;
    let diagnostic =
        Diagnostic::new(Code::OutsideClass, format!("a parametric model without named parameters has no {feature}"));
    Some(explained(diagnostic.at(span, "").hint(NAME_THE_PARAMETER), demand, demand.through))
}

/// An instance that mentions `mu` must say which of several parameters that is.
pub fn meaningless_mu(program: &Program, model: &Model, part: &Part) -> Option<Diagnostic> {
    let mu_use =
        program[part.tile].mu_use.filter(|_| model.parameter_count() > 1 && part.meaning.is_none() && model.sound)?;
    let name = if part.ordinal == 0 { &program.names[part.name] } else { "name" };
    let example =
        format!("let {name} = {} with mu = {};", program.title(part.tile), &program.names[model.parameters[0].symbol]);
    let diagnostic = Diagnostic::new(Code::Kind, "this instance mentions `mu`, and the model has several parameters");
    Some(
        diagnostic
            .at(part.span, "which is `mu`?")
            .at(mu_use, "mentioned here")
            .hint(format!("say what it means, as in `{example}`")),
    )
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
    for (root, through) in roots.take_while(|_| demand.is_for_the_papers_class()) {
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
                    let first = &program.names[first.symbol];
                    let second = &program.names[second.symbol];
                    let diagnostic = Diagnostic::new(Code::OutsideClass, "a parametric model has at most two clocks")
                        .at(clock.span, format!("a third, after `{first}` and `{second}`"))
                        .note(
                            "clocks of the same name are one clock, so tiles that reset theirs on entry can share them",
                        )
                        .hint(NAME_THE_PARAMETER);
                    return Some(explained(diagnostic, demand, through));
                }
                clocks.push(*clock);
            }
        }
    }
    None
}
