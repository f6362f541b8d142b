//! What a search over zones cannot follow: `double`s, random numbers, and clocks with other rates than 1.
//!
//! Each such value is *unknown*, and so is each variable or clock that it may flow into. If no guard and no invariant
//! reads one of these, they cannot change a step. Their updates are then left out, and only a query that reads one is
//! refused.

use rustc_hash::FxHashSet;

use super::lowering::Lowering;
use super::unknowns::{Flows, Holder, LeftOut, tested_by};
use crate::base::diagnostic::Diagnostic;
use crate::format::reader::{Read, unsupported};
use crate::network::{IntVariable, Term, Variable};

impl Lowering {
    /// A number that nothing may depend on. `why` is the error if something does.
    pub fn unknown(&mut self, why: Diagnostic) -> Term {
        let id = self.network.locals.len();
        let name = "unknown".to_owned();
        self.network.locals.push(IntVariable { name, size: 1, min: 0, max: 1, initial: 0, cells: Vec::new() });
        self.left_out.add_source(Holder::Local(id), &why);
        Variable { id, index: None, is_local: true }.read()
    }

    /// A `meta` variable is no part of a state, so one that only counts must not make the states endless.
    fn leave_out_counters(&mut self, flows: &Flows) -> Read<()> {
        let tested = FxHashSet::from_iter(self.network.tests().flat_map(tested_by));
        let metas = FxHashSet::from_iter(self.left_out.metas.iter().map(|(int, _)| *int));
        for (int, span) in self.left_out.metas.clone() {
            let mut reached = FxHashSet::default();
            flows.spread(Holder::Int(int), |holder| reached.insert(holder));
            self.spend(reached.len(), span)?;
            let matters = |holder: &Holder| match holder {
                Holder::Int(other) if !metas.contains(other) => true,
                other => tested.contains(other),
            };
            if reached.contains(&Holder::Int(int)) && !reached.iter().any(matters) {
                self.left_out
                    .add_source(Holder::Int(int), &unsupported("a `meta` variable that counts, in a query,", span));
                self.left_out.note("`meta` variables that only count");
            }
        }
        Ok(())
    }

    /// Drops the updates of what is unknown, or fails if a step depends on it.
    pub fn leave_out(&mut self) -> Read<()> {
        if self.left_out.sources.is_empty() && self.left_out.metas.is_empty() {
            return Ok(());
        }
        let flows = Flows::of(&self.network);
        self.leave_out_counters(&flows)?;
        let LeftOut { sources, unknown, .. } = &mut self.left_out;
        for (place, (source, _)) in sources.iter().enumerate() {
            flows.spread(*source, |holder| !unknown.contains_key(&holder) && unknown.insert(holder, place).is_none());
        }
        for test in self.network.tests() {
            self.left_out.must_know(test).map_err(|why| why.note("a guard or an invariant depends on it"))?;
        }
        for update in &mut self.network.updates {
            self.left_out.prune(update);
        }
        for holder in self.left_out.unknown.keys() {
            match *holder {
                Holder::Int(int) => self.legend.ints[int].clear(),
                Holder::Clock(clock) => self.legend.clocks[clock] = None,
                Holder::Local(_) | Holder::Block(_) => {}
            }
        }
        Ok(())
    }
}
