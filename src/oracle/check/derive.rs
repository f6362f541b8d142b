//! Derives a basic tile's weights, and reports entries that change them and ways out that nothing takes.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::Checker;
use super::range::unfolding_failed;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::system::parallel;
use crate::language::model::{BasicTile, Body, Claim, Exit, Ident, Kind, Model, Program, Property, Tile, TileId};
use crate::oracle::unfold::{UnfoldError, unfold};
use crate::oracle::weight::{Dependence, DeriveError, Sample, Table, derive_costs, derive_sets};
use crate::oracle::zone::{Budget, Exhausted};
use crate::question::Answer;

/// `x = 1/2, y = 0, mu = 3`
pub fn describe(program: &Program, clocks: &[Ident], sample: &Sample, with_mu: bool) -> String {
    let values =
        clocks.iter().zip(&sample.clocks).map(|(clock, value)| format!("{} = {value}", &program.names[clock.symbol]));
    let all: Vec<String> = values.chain(with_mu.then(|| format!("mu = {}", sample.mu))).collect();
    if all.is_empty() { "any values".to_owned() } else { all.join(", ") }
}

pub fn exhausted(reason: Exhausted, task: &str) -> Diagnostic {
    match reason {
        Exhausted::Work => Diagnostic::limit(task, limits::ZONE_WORK, "steps on zones").hint(
            "a smaller tile, or a lower constant for a loop to count up to, takes fewer; `ttac \
                verify` needs no weights",
        ),
        Exhausted::Numbers => {
            Diagnostic::limit(&format!("a number met in {task}"), 64, "bits").hint("use smaller constants")
        }
    }
}

impl Checker<'_> {
    /// Weighs the small tiles of a model that has very many, on all cores. Whatever fails is left to [`Self::derive`].
    pub(super) fn derive_ahead(&mut self, model: &Model) {
        const SHARE: usize = 4_096;
        const WORK: u64 = 10_000;
        let program = self.program;
        let mut is_wanted = vec![false; self.program.tiles.len()];
        if matches!(model.kind, Kind::Priced | Kind::Probabilistic) || program.tiles.len() < 2 * SHARE {
            return;
        }
        for part in &model.graph.parts {
            is_wanted[part.tile.index()] = true;
        }
        let shares = self.checked.weights.0.chunks_mut(SHARE).zip(self.is_ahead.chunks_mut(SHARE)).enumerate();
        let shares = Mutex::new(shares);
        parallel::for_each(parallel::cores(), u64::MAX, |_| {
            let Some((share, (weights, flags))) = shares.lock().ok().and_then(|mut rest| rest.next()) else {
                return ControlFlow::Break(());
            };
            for (index, (weights, is_ahead)) in (share * SHARE..).zip(weights.iter_mut().zip(flags)) {
                let Tile { body: Body::Basic(basic), sound: true, .. } = &program.tiles[index] else { continue };
                if is_wanted[index] && weights.sets.is_none() && !basic.is_network() && !basic.outputs.is_empty() {
                    weights.sets = derive_sets(basic, Property::Buchi, &mut Budget::new(WORK)).ok();
                    *is_ahead = weights.sets.is_some();
                }
            }
            ControlFlow::Continue(())
        });
    }

    /// Whether the tile has its weights for this kind of model.
    pub(super) fn derive(&mut self, id: TileId, basic: &BasicTile, kind: Kind) -> bool {
        if kind == Kind::Probabilistic {
            return !self.exhausted && self.derive_chances(id, basic);
        }
        if kind != Kind::Priced && std::mem::take(&mut self.is_ahead[id.index()]) {
            self.warn_if_unproductive(id, basic, kind);
        }
        let known = &self.checked.weights.0[id.index()];
        if self.exhausted || (kind != Kind::Priced && known.sets.is_some()) {
            return !self.exhausted;
        }
        let unfolding = match basic.is_network().then(|| unfold(basic)).transpose() {
            Ok(unfolding) => unfolding,
            Err(error) => {
                self.report_no_unfolding(id, &error);
                return false;
            }
        };
        if let Some(unfolding) = &unfolding {
            self.guarantees.insert(id, unfolding.outputs.iter().map(|port| port.guard.clone()).collect());
        }
        let basic = unfolding.as_ref().unwrap_or(basic);
        let budget = &mut Budget::new(self.work);
        let weights = &mut self.checked.weights.0[id.index()];
        let derived = if kind == Kind::Priced {
            derive_costs(basic, budget).map(|costs| weights.costs = Some(costs))
        } else {
            derive_sets(basic, Property::Buchi, budget).and_then(|sets| {
                if self.property == Property::Reach && basic.outputs.is_empty() {
                    weights.reach_sets = Some(derive_sets(basic, Property::Reach, budget)?);
                }
                weights.sets = Some(sets);
                Ok(())
            })
        };
        let tile = &self.program[id];
        match &derived {
            Ok(()) => self.warn_if_unproductive(id, basic, kind),
            Err(DeriveError::Exhausted(reason)) => {
                self.exhausted = true;
                let task = format!("deriving the weights of `{}`", self.program.title(id));
                self.diagnostics.push(tile.traced(exhausted(*reason, &task).of_oracle().at(tile.name.span, "")));
            }
            Err(DeriveError::Dependent(dependences)) => {
                for (dependence, exit) in dependences {
                    self.diagnostics.push(tile.traced(self.entry_dependent(id, basic, dependence, *exit)));
                }
            }
        }
        derived.is_ok()
    }

    pub(super) fn report_no_unfolding(&mut self, id: TileId, error: &UnfoldError) {
        let found = unfolding_failed(self.program, id, error);
        self.exhausted = !matches!(error, UnfoldError::Range(_));
        self.diagnostics.push(if self.exhausted { found.of_oracle() } else { found });
    }

    fn entry_dependent(
        &self,
        id: TileId,
        basic: &BasicTile,
        dependence: &Dependence,
        exit: Option<Exit>,
    ) -> Diagnostic {
        let Dependence { unfixed_clock, first, second, .. } = dependence;
        let with_mu = self.program[id].mu_use.is_some();
        let [one, other] = [first, second].map(|sample| describe(self.program, &basic.clocks, sample, with_mu));
        let note = match exit {
            None => {
                let differing = unfixed_clock.map_or("", |clock| &self.program.names[basic.clocks[clock].symbol]);
                format!("`{differing}` may be read before it is reset, and a run may enter with {one} or with {other}")
            }
            Some(Exit::Accept) => {
                format!("a run that enters with {one} can accept; one that enters with {other} cannot")
            }
            Some(Exit::Output(output)) => {
                let output =
                    &self.program.names[basic.locations[basic.outputs[output as usize].location as usize].name.symbol];
                format!(
                    "a run that enters with {one} gets out through `{output}`; one that enters with {other} does not"
                )
            }
        };
        self.dependent(id, basic, dependence).note(note)
    }

    pub(super) fn dependent(&self, id: TileId, basic: &BasicTile, dependence: &Dependence) -> Diagnostic {
        let Dependence { input, unfixed_clock, first, second } = dependence;
        let differing = (0..basic.clocks.len()).filter(|clock| match unfixed_clock {
            Some(unfixed) => clock == unfixed,
            None => first.clocks[*clock] != second.clocks[*clock],
        });
        let differing: Vec<&str> = differing.map(|clock| &self.program.names[basic.clocks[clock].symbol]).collect();
        let differing = differing.join(", ");
        let name = &self.program.names[self.program[id].name.symbol];
        Diagnostic::new(Code::EntryDependent, format!("the weight of `{name}` depends on how it is entered"))
            .at(basic.inputs[*input].span, "this input allows both entries")
            .hint(format!(
                "to measure from the entry, reset `{differing}` at this input; to keep a value from \
                earlier tiles, fix it with `assume`, or make those tiles and this one a single tile"
            ))
    }

    pub(super) fn warn_if_unproductive(&mut self, id: TileId, basic: &BasicTile, kind: Kind) {
        let tile = &self.program[id];
        let weights = &self.checked.weights;
        let empty: Option<Table<bool>> = match kind {
            Kind::Priced => weights.costs(id).map(|table| table.map(|cost| cost.amount().is_none())),
            Kind::Probabilistic => {
                self.oracle(kind, self.property).tile(id).ok().flatten().map(|table| table.map(Answer::is_empty))
            }
            _ => weights.sets(id, basic, self.property).map(|table| table.map(|set| set.is_empty())),
        };
        let Some(empty) = empty else { return };
        for (column, exit) in
            self.program.exits(id).enumerate().filter(|(column, _)| !empty.column(*column).contains(&false))
        {
            // A declaration that is wrong is an error of its own.
            let speaks_of_kind = |claim: &Claim| claim.speaks_of(kind) || *claim == Claim::Set(Default::default());
            if tile.declared.iter().any(|declared| declared.exit == exit && speaks_of_kind(&declared.claim)) {
                continue;
            }
            let (message, span) = match basic.outputs.get(column) {
                Some(port) => ("no run gets out through this output".to_owned(), port.span),
                None => (format!("no run of `{}` accepts", &self.program.names[tile.name.symbol]), tile.name.span),
            };
            let route = self.program.route(id, 0, exit);
            let nothing = match kind {
                Kind::Priced => "inf",
                Kind::Probabilistic => "chance == 0",
                Kind::Parametric | Kind::Plain => "false",
            };
            let diagnostic = Diagnostic::new(Code::Unproductive, message).at(span, "");
            self.diagnostics
                .push(tile.traced(diagnostic.hint(format!("if that is meant, say so: `weight {route} = {nothing};`"))));
        }
    }
}
