//! The checks as questions, for a generator that draws tiles and connections and keeps those that pass.

use rustc_hash::FxHashMap;

use super::{Checker, Demand, kind, nrt};
use crate::base::diagnostic::Diagnostics;
use crate::base::source::Span;
use crate::language::model::{Body, Kind, Link, PortRef, Program, Property, Start, TileId};
use crate::oracle::product::Oracle;

pub struct TileFilter<'a> {
    checker: Checker<'a>,
    demand: Demand,
    verdicts: FxHashMap<TileId, bool>,
}

impl<'a> TileFilter<'a> {
    /// A tile whose weights take more than `work` does not pass. `scratch` is overwritten.
    pub fn new(
        program: &'a Program,
        kind: Kind,
        names_parameters: bool,
        work: u64,
        scratch: &'a mut Diagnostics,
    ) -> TileFilter<'a> {
        // Under this property the weights of both are derived.
        let checker = Checker { work, names_parameters, ..Checker::new(program, Property::Reach, scratch) };
        TileFilter {
            checker,
            demand: Demand { names_parameters, ..Demand::new(kind, Span::default(), "") },
            verdicts: FxHashMap::default(),
        }
    }

    /// Whether the tile suits the kind, and it and its parts have the weights that they declare.
    pub fn passes(&mut self, id: TileId) -> bool {
        if let Some(verdict) = self.verdicts.get(&id) {
            return *verdict;
        }
        let parts_pass = match &self.checker.program[id].body {
            Body::Composite(composite) => composite.graph.parts.iter().all(|part| self.passes(part.tile)),
            Body::Alias(target) => self.passes(*target),
            _ => true,
        };
        (*self.checker.diagnostics, self.checker.exhausted) = (Diagnostics::default(), false);
        let verdict = parts_pass && self.checker.tile(id, self.demand) && {
            self.checker.declared_weights(id);
            !self.checker.diagnostics.has_errors()
        };
        self.verdicts.insert(id, verdict);
        verdict
    }

    /// Whether these tiles together have no more clocks than the kind allows.
    pub fn share_clocks(&self, tiles: impl Iterator<Item = TileId>) -> bool {
        kind::too_many_clocks(self.checker.program, tiles.map(|tile| (tile, None)), self.demand).is_none()
    }

    /// Whether an output, or else `start`, may lead to an input.
    pub fn connects(&mut self, from: Option<PortRef>, to: PortRef) -> bool {
        let span = Span::default();
        let Some(from) = from else { return self.checker.start_meets_assumption(&Start { to, span }, None) };
        let link = Link { from, to, cost: 0, label: None, span };
        (!self.demand.is_for_the_papers_class() || nrt::link(self.checker.program, &link).is_none())
            && self.checker.mismatch(&link, None).is_none()
    }

    pub fn oracle(&self, property: Property) -> Oracle<'_> {
        self.checker.oracle(self.demand.kind, property)
    }
}
