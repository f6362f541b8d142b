//! The checks that make the product of weights sound, and those of what the user declared.

mod assume_guarantee;
mod checker;
mod claims;
mod demand;
mod derive;
mod filter;
mod kind;
mod nrt;
mod unreachable;

use rustc_hash::FxHashMap;

pub use checker::Checked;
pub use derive::exhausted;
pub use filter::TileFilter;

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::limits;
use crate::language::model::{Body, Expansion, Graph, Kind, Model, Program, Property, Tile, TileId};
use crate::oracle::product::{Answer, Oracle};
use crate::oracle::weight::{TileWeights, Weights};
use checker::Checker;
use demand::{Cause, Demand, natural_demand};

pub fn check(program: &Program, property: Property, diagnostics: &mut Diagnostics) -> Checked {
    let mut checker = Checker::new(program, property, diagnostics);
    for model in &program.models {
        let answer = checker.model(model);
        checker.checked.answers.push(answer);
    }
    // Wholes before their parts, so that a part is checked for the kind of its whole.
    for id in program.tile_ids().collect::<Vec<_>>().into_iter().rev() {
        if checker.checked.fitness[id.index()] == [None; 3] {
            checker.alone(id, natural_demand(&program[id]));
        }
        checker.declared_weights(id);
    }
    checker.checked
}

/// What keeps EmpCheck from deciding a model of one basic tile: a resetting test, or a third clock.
pub fn decidability(program: &Program, model: &Model) -> Vec<Diagnostic> {
    let mut diagnostics = Diagnostics::default();
    for id in model.graph.parts.iter().map(|part| part.tile).filter(|_| model.kind == Kind::Parametric) {
        let third_clock = kind::too_many_clocks(program, [(id, None)].into_iter(), natural_demand(&program[id]));
        if let Some(found) = third_clock {
            diagnostics.push(found);
        }
        nrt::tile(program, &program[id], program.basic(id), &mut diagnostics);
    }
    diagnostics.into_sorted()
}

/// Whether a diagnostic does not matter once `mu` has a value.
pub fn is_about_decidability(found: &Diagnostic) -> bool {
    matches!(found.code, Code::Nrt | Code::OutsideClass)
}

impl<'a> Checker<'a> {
    fn new(program: &'a Program, property: Property, diagnostics: &'a mut Diagnostics) -> Checker<'a> {
        let checked = Checked {
            weights: Weights(vec![TileWeights::default(); program.tiles.len()]),
            answers: Vec::new(),
            fitness: vec![[None; 3]; program.tiles.len()],
        };
        let mismatches = FxHashMap::default();
        Checker { program, property, diagnostics, checked, mismatches, exhausted: false, work: limits::ZONE_WORK }
    }

    fn oracle(&self, kind: Kind, property: Property) -> Oracle<'_> {
        Oracle { program: self.program, weights: &self.checked.weights, kind, property: property.for_kind(kind) }
    }

    /// Reports a diagnostic, if there is one, and says whether there was none.
    fn passes(&mut self, fault: Option<Diagnostic>) -> bool {
        fault.map(|diagnostic| self.diagnostics.push(diagnostic)).is_none()
    }

    fn model(&mut self, model: &Model) -> Option<Answer> {
        let reason = match model.kind {
            Kind::Parametric => "the model is parametric",
            Kind::Priced => "the model is priced",
            Kind::Plain => "the model is plain",
        };
        let demand = Demand { kind: model.kind, cause: Cause { span: model.header, reason }, through: None };
        let mut fit = self.graph(&model.graph, demand, None) & model.sound;
        fit &= self.passes(kind::too_many_clocks(
            self.program,
            model.graph.parts.iter().map(|part| (part.tile, Some(part.span))),
            demand,
        ));
        for start in &model.starts {
            fit &= self.start_meets_assumption(start);
        }
        if model.sound {
            unreachable::warn(self.program, model, self.diagnostics);
        }
        let expansion = fit.then(|| Expansion::of(self.program, &model.graph))?;
        let answer = self.answer(model, &expansion, self.property)?;
        self.expectations(model, &expansion, &answer);
        Some(answer)
    }

    fn answer(&mut self, model: &Model, expansion: &Expansion, property: Property) -> Option<Answer> {
        let answer = self.oracle(model.kind, property).answer(model, expansion);
        answer.map_err(|limit| self.diagnostics.push(limit.at(model.header, ""))).ok()
    }

    /// Checks a tile apart from any model.
    fn alone(&mut self, id: TileId, demand: Demand) -> bool {
        let known = self.checked.fitness[id.index()][demand.kind as usize];
        known.unwrap_or_else(|| {
            self.passes(kind::too_many_clocks(self.program, [(id, None)].into_iter(), demand)) && self.tile(id, demand)
        })
    }

    /// Whether the tile suits a kind of model, and now has its weights for it.
    fn tile(&mut self, id: TileId, demand: Demand) -> bool {
        if let Some(fit) = self.checked.fitness[id.index()][demand.kind as usize] {
            return fit;
        }
        let tile = &self.program[id];
        let fit = match &tile.body {
            Body::Basic(basic) => {
                self.passes(kind::foreign_feature(tile.mu_use, tile.price_use, demand))
                    && (demand.kind != Kind::Parametric || nrt::tile(self.program, tile, basic, self.diagnostics))
                    && tile.sound
                    && self.derive(id, basic, demand.kind)
            }
            Body::Composite(composite) => self.graph(&composite.graph, demand, Some(tile)) && tile.sound,
            Body::Alias(target) => self.tile(*target, demand) && tile.sound,
            Body::Missing => false,
        };
        self.checked.fitness[id.index()][demand.kind as usize] = Some(fit);
        fit
    }

    fn graph(&mut self, graph: &Graph, demand: Demand, owner: Option<&Tile>) -> bool {
        let mut fit = self.passes(kind::foreign_feature(None, graph.price_use, demand));
        for part in &graph.parts {
            fit &= self.tile(part.tile, Demand { through: demand.through.or(Some(part.span)), ..demand });
        }
        let traced = |diagnostic| Tile::trace(owner.map_or(&[], |tile| &tile.used_at), diagnostic);
        for link in &graph.links {
            if self.diagnostics.is_full() {
                return false;
            }
            if demand.kind == Kind::Parametric {
                fit &= self.passes(nrt::link(self.program, link).map(traced));
            }
            let mismatch = self.mismatch(link);
            fit &= self.passes(mismatch.map(traced));
        }
        fit
    }
}
