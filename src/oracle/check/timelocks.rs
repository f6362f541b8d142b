//! No instance of a probabilistic model may have a timelock. That depends on which of its outputs are connected.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::Checker;
use super::chances::{sample, state_in_words};
use super::derive::{describe, exhausted};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Budget;
use crate::base::source::abridged;
use crate::language::model::{Expansion, Model, TileId};
use crate::oracle::chance::{ChanceWeights, Timelock};

impl Checker<'_> {
    pub(super) fn is_free_of_timelocks(&mut self, model: &Model, expansion: &Expansion) -> bool {
        let outputs = |id: &TileId| smallvec![false; self.program.basic(*id).outputs.len()];
        let mut connected: Vec<SmallVec<[bool; 16]>> = expansion.tiles.iter().map(outputs).collect();
        for from in expansion.connections.iter().map(|connection| connection.from) {
            connected[from.instance as usize][from.port as usize] = true;
        }
        let mut seen = FxHashSet::default();
        let mut is_free = true;
        for (instance, case) in (0..).zip(expansion.tiles.iter().zip(&connected)).filter(|(_, case)| seen.insert(*case))
        {
            let name = || self.program.instance(&model.graph, instance).name;
            if let Some(found) = self.timelock(*case.0, case.1, name) {
                self.diagnostics.push(found.at(model.graph.part_of(instance).span, "the tile is used here"));
                is_free = false;
            }
        }
        is_free
    }

    fn timelock(&self, id: TileId, is_connected: &[bool], name: impl Fn() -> String) -> Option<Diagnostic> {
        let weights = self.checked.weights.chances(id)?;
        let tile = self.program.basic(id);
        let diagnostic = || Diagnostic::new(Code::Timelock, format!("time can stop in `{}`", name()));
        if let Some(input) = weights.closed_input() {
            return Some(diagnostic().at(tile.inputs[input].span, "its invariant lets no run in"));
        }
        let timelock = match weights.timelock(is_connected, &mut Budget::new(self.work)) {
            Ok(timelock) => timelock?,
            Err(reason) => {
                let limit = exhausted(reason, &format!("the search for a timelock in `{}`", self.program.title(id)));
                return Some(limit.of_oracle().at(self.program[id].name.span, ""));
            }
        };
        let input = &tile.inputs[timelock.input];
        let last = timelock.path.last().and_then(|last| weights.states.get(*last));
        let stuck_at = last.map_or(input.location, |state| state[0] as u32);
        let mut found = diagnostic().at(tile.locations[stuck_at as usize].name.span, "a run can get stuck here");
        for (process, at) in tile.processes().iter().zip(last.into_iter().flat_map(|state| &state[1..])) {
            found = found.at(process.locations[*at as usize].name.span, "while this process is here");
        }
        if stuck_at != input.location {
            found = found.at(input.span, "it enters here");
        }
        found.notes.extend(self.run_in_words(id, weights, &timelock));
        let is_open_here = tile.outputs.iter().zip(is_connected).any(|(port, used)| port.location == stuck_at && !used);
        Some(found.hint(if is_open_here {
            "an output that is not connected is no way out; connect it to `Pass` to let such runs lose"
        } else {
            "add an edge that can be taken until the invariant ends"
        }))
    }

    fn run_in_words(&self, id: TileId, weights: &ChanceWeights, timelock: &Timelock) -> [String; 2] {
        let tile = self.program.basic(id);
        let values = |clocks| describe(self.program, &tile.clocks, &sample(clocks), false);
        let path =
            Vec::from_iter(timelock.path.iter().map(|place| state_in_words(self.program, tile, weights, *place)));
        [
            format!(
                "the run enters with {}, and visits {}",
                values(&timelock.entry),
                abridged(&path.join(" -> "), 600)
            ),
            format!("there no step is possible, now or later, with {}", values(&timelock.stuck)),
        ]
    }
}
