//! `weight` and `expect` lines against what was derived.

use super::{Checker, Demand, natural_demand};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::assignments;
use crate::base::source::Span;
use crate::language::model::{Claim, Expansion, Expectation, Kind, Model, Property, TileId};
use crate::oracle::product::Solution;
use crate::question::Answer;

/// Says what was claimed in the terms of what is true, and names a value of `mu` on which they differ.
fn contradicted(diagnostic: Diagnostic, span: Span, claim: &Claim, truth: &Answer, line: &str) -> Diagnostic {
    let diagnostic = match (claim, truth.as_claim()) {
        (Claim::Set(claimed), Claim::Set(derived)) if matches!(truth, Answer::Set(_)) => {
            let differing = claimed.difference(&derived).union(&derived.difference(claimed)).simplest();
            let example = differing
                .map(|mu| format!("at mu = {mu} there is {} run", if derived.contains(mu) { "a" } else { "no" }));
            example.into_iter().fold(diagnostic.at(span, format!("this says {claimed}")), Diagnostic::note)
        }
        _ => diagnostic.at(span, "this says otherwise"),
    };
    diagnostic.hint(format!("write `{line} {};`", truth.literal())).fix(span, truth.literal())
}

impl Checker<'_> {
    pub(super) fn declared_weights(&mut self, id: TileId) {
        let tile = &self.program[id];
        for kind in [Kind::Plain, Kind::Priced, Kind::Probabilistic] {
            let mut lines = tile.declared.iter().filter(|line| line.claim.kind() == kind).peekable();
            // Only a probabilistic model can hold a branch point, and no other line says anything about that.
            let Some(first) = lines.peek().filter(|_| kind == Kind::Probabilistic || tile.branch_use.is_none()) else {
                continue;
            };
            let demand = match natural_demand(tile, self.names_parameters) {
                _ if kind == Kind::Priced => Demand::new(kind, first.span, "this is a cost"),
                _ if kind == Kind::Probabilistic => Demand::new(kind, first.span, "this is a chance"),
                natural if natural.kind == Kind::Parametric => natural,
                _ => Demand::new(Kind::Plain, first.span, "this is not a cost"),
            };
            if !self.alone(id, demand) {
                continue;
            }
            let oracle = self.oracle(demand.kind, Property::Buchi);
            let faults: Vec<Diagnostic> = match oracle.tile(id) {
                Ok(table) => lines
                    .filter_map(|line| {
                        let derived = table.as_ref()?.get(line.input as usize, oracle.column(id, line.exit));
                        (derived.as_claim() != line.claim).then(|| {
                            let route = self.program.route(id, line.input as usize, line.exit);
                            let message =
                                format!("the weight of `{}` at `{route}` is {derived}", self.program.title(id));
                            contradicted(
                                Diagnostic::new(Code::Weight, message),
                                line.span,
                                &line.claim,
                                derived,
                                &format!("weight {route} ="),
                            )
                        })
                    })
                    .collect(),
                Err(limit) => vec![limit.at(tile.name.span, "")],
            };
            for mut fault in faults {
                // The value is right for these arguments only, so it must not replace the formula.
                fault.fix.take_if(|_| !tile.args.is_empty());
                self.diagnostics.push(tile.traced(fault));
            }
        }
    }

    /// Checks each `expect`. They speak of Büchi acceptance, whatever `answer` does.
    pub(super) fn expectations(&mut self, model: &Model, expansion: &Expansion, answer: &Solution) {
        let truth = match self.property {
            Property::Reach
                if Property::Buchi.for_kind(model.kind) == Property::Buchi && !model.expectations.is_empty() =>
            {
                let Some(buchi) = self.answer(model, expansion, Property::Buchi) else { return };
                buchi.value
            }
            _ => answer.value.clone(),
        };
        for Expectation { claim, span } in &model.expectations {
            let message = format!("the answer of `{}` is {truth}", &self.program.names[model.name.symbol]);
            let wrong = Diagnostic::new(Code::Expect, message);
            let fault = match (claim, &truth) {
                (Claim::Region(claimed), Answer::Region(_, names)) => {
                    match truth.difference(&Answer::Region(claimed.clone(), names.clone())) {
                        Ok(None) => continue,
                        Ok(Some(point)) => {
                            let example = format!(
                                "at {} there is {} run",
                                assignments(names, &point),
                                if truth.holds_at(&point) { "a" } else { "no" }
                            );
                            contradicted(wrong.note(example), *span, claim, &truth, "expect")
                        }
                        Err(limit) => limit.at(*span, ""),
                    }
                }
                _ if *claim == truth.as_claim() => continue,
                _ => contradicted(wrong, *span, claim, &truth, "expect"),
            };
            self.diagnostics.push(fault);
        }
    }
}
