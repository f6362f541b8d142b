//! The checks that make the product of weights sound, and those of what the user declared.

mod assume_guarantee;
mod chances;
mod checker;
mod claims;
mod contract;
mod demand;
mod derive;
mod filter;
mod kind;
mod nrt;
mod range;
mod timelocks;
mod unreachable;

use rustc_hash::FxHashMap;

pub use chances::{corner_in_words, step_in_words};
pub use checker::Checked;
pub use derive::exhausted;
pub use filter::TileFilter;
pub use range::unfolding_failed;

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::limits;
use crate::language::model::{Body, Expansion, Graph, Kind, Model, Program, Property, Tile, TileId};
use crate::oracle::product::{Oracle, Solution};
use crate::oracle::weight::{TileWeights, Weights};
use checker::Checker;
use demand::{Demand, natural_demand};

/// If `only` names a model, the other models and the tiles that it does not use are left unchecked.
pub fn check(program: &Program, property: Property, only: Option<&str>, diagnostics: &mut Diagnostics) -> Checked {
    let mut checker = Checker::new(program, property, diagnostics);
    let is_named = |model: &Model| only == Some(&program.names[model.name.symbol]);
    let checks_all = !program.models.iter().any(is_named);
    for model in &program.models {
        let answer = (checks_all || is_named(model)).then(|| checker.model(model)).flatten();
        checker.checked.answers.push(answer);
    }
    // Wholes before their parts, so that a part is checked for the kind of its whole.
    for id in program.tile_ids().collect::<Vec<_>>().into_iter().rev() {
        let is_used = checker.checked.fitness[id.index()].iter().any(Option::is_some);
        if !is_used && checks_all {
            checker.alone(id, natural_demand(&program[id], checker.names_parameters));
        }
        if is_used || checks_all {
            checker.declared_weights(id);
        }
    }
    checker.checked
}

/// What keeps EmpCheck from deciding a model of one basic tile: a resetting test, or a third clock.
pub fn decidability(program: &Program, model: &Model) -> Vec<Diagnostic> {
    let mut diagnostics = Diagnostics::default();
    if model.kind == Kind::Parametric {
        for id in model.graph.parts.iter().map(|part| part.tile) {
            let third_clock =
                kind::too_many_clocks(program, [(id, None)].into_iter(), natural_demand(&program[id], false));
            if let Some(found) = third_clock {
                diagnostics.push(found);
            }
            nrt::tile(program, &program[id], program.basic(id), &mut diagnostics);
        }
    }
    diagnostics.into_sorted()
}

/// Whether a diagnostic does not matter once `mu` has a value.
pub fn is_about_decidability(found: &Diagnostic) -> bool {
    matches!(found.code, Code::Nrt | Code::OutsideClass)
}

/// Whether a diagnostic leaves the model whole, though without an oracle.
pub fn is_about_weights(found: &Diagnostic) -> bool {
    matches!(found.code, Code::EntryDependent | Code::AssumeGuarantee | Code::OracleLimit)
}

impl<'a> Checker<'a> {
    fn new(program: &'a Program, property: Property, diagnostics: &'a mut Diagnostics) -> Checker<'a> {
        let checked = Checked {
            weights: Weights(vec![TileWeights::default(); program.tiles.len()]),
            answers: Vec::new(),
            fitness: vec![[None; Demand::CLASSES]; program.tiles.len()],
        };
        Checker {
            program,
            property,
            diagnostics,
            checked,
            mismatches: FxHashMap::default(),
            mismatches_in_model: FxHashMap::default(),
            guarantees: FxHashMap::default(),
            is_ahead: vec![false; program.tiles.len()],
            names_parameters: program.models.iter().any(|model| !model.parameters.is_empty()),
            exhausted: false,
            work: limits::ZONE_WORK,
        }
    }

    fn oracle(&self, kind: Kind, property: Property) -> Oracle<'_> {
        Oracle { program: self.program, weights: &self.checked.weights, kind, property: property.for_kind(kind) }
    }

    /// Reports a diagnostic, if there is one, and says whether there was none.
    fn passes(&mut self, fault: Option<Diagnostic>) -> bool {
        fault.map(|diagnostic| self.diagnostics.push(diagnostic)).is_none()
    }

    fn model(&mut self, model: &Model) -> Option<Solution> {
        let reason = match model.kind {
            Kind::Parametric => "the model is parametric",
            Kind::Priced => "the model is priced",
            Kind::Plain => "the model is plain",
            Kind::Probabilistic => "the model is probabilistic",
        };
        let named = (model.kind == Kind::Parametric && !model.parameters.is_empty()).then_some(model);
        let demand = Demand { names_parameters: named.is_some(), ..Demand::new(model.kind, model.header, reason) };
        self.mismatches_in_model.clear();
        self.derive_ahead(model);
        let mut fit = self.graph(&model.graph, demand, None, named) & model.sound;
        for part in named.iter().flat_map(|model| &model.graph.parts) {
            fit &= self.passes(kind::meaningless_mu(self.program, model, part));
        }
        fit &= self.passes(kind::too_many_clocks(
            self.program,
            model.graph.parts.iter().map(|part| (part.tile, Some(part.span))),
            demand,
        ));
        for start in &model.starts {
            fit &= self.start_meets_assumption(start, named);
        }
        if model.sound {
            unreachable::warn(self.program, model, self.diagnostics);
        }
        let expansion = fit.then(|| Expansion::of(self.program, &model.graph))?;
        if model.kind == Kind::Probabilistic && !self.is_free_of_timelocks(model, &expansion) {
            return None;
        }
        let answer = self.answer(model, &expansion, self.property)?;
        self.expectations(model, &expansion, &answer);
        Some(answer)
    }

    fn answer(&mut self, model: &Model, expansion: &Expansion, property: Property) -> Option<Solution> {
        let answer = self.oracle(model.kind, property).answer(model, expansion);
        answer.map_err(|limit| self.diagnostics.push(limit.of_oracle().at(model.header, ""))).ok()
    }

    /// Checks a tile apart from any model.
    fn alone(&mut self, id: TileId, demand: Demand) -> bool {
        let known = self.checked.fitness[id.index()][demand.class()];
        known.unwrap_or_else(|| {
            self.passes(kind::too_many_clocks(self.program, [(id, None)].into_iter(), demand)) && self.tile(id, demand)
        })
    }

    /// Whether the tile suits a kind of model, and now has its weights for it.
    fn tile(&mut self, id: TileId, demand: Demand) -> bool {
        if let Some(fit) = self.checked.fitness[id.index()][demand.class()] {
            return fit;
        }
        let tile = &self.program[id];
        let fit = match &tile.body {
            Body::Basic(basic) => {
                self.passes(kind::foreign_feature(tile.mu_use, tile.price_use, demand))
                    && self.passes(kind::foreign_branch(tile.branch_use, demand))
                    && self.passes(kind::beyond_the_paper(basic, demand))
                    && (!demand.is_for_the_papers_class() || nrt::tile(self.program, tile, basic, self.diagnostics))
                    && tile.sound
                    && self.derive(id, basic, demand.kind)
            }
            Body::Composite(composite) => self.graph(&composite.graph, demand, Some(tile), None) && tile.sound,
            Body::Alias(target) => self.tile(*target, demand) && tile.sound,
            Body::Missing => false,
        };
        self.checked.fitness[id.index()][demand.class()] = Some(fit);
        fit
    }

    /// `named` is the graph's model, if that names its parameters.
    fn graph(&mut self, graph: &Graph, demand: Demand, owner: Option<&Tile>, named: Option<&Model>) -> bool {
        let mut fit = self.passes(kind::foreign_feature(None, graph.price_use, demand));
        for part in &graph.parts {
            fit &= self.tile(part.tile, Demand { through: demand.through.or(Some(part.span)), ..demand });
        }
        let traced = |diagnostic| Tile::trace(owner.map_or(&[], |tile| &tile.used_at), diagnostic);
        for link in &graph.links {
            if self.diagnostics.is_full() {
                return false;
            }
            if demand.is_for_the_papers_class() {
                fit &= self.passes(nrt::link(self.program, link).map(traced));
            }
            let mismatch = self.mismatch(link, named);
            fit &= self.passes(mismatch.map(traced));
        }
        fit
    }
}
