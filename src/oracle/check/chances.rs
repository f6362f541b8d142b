//! Derives a probabilistic tile's weights, and puts its corners and states into words.

use super::Checker;
use super::derive::{describe, exhausted};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{Budget, Rational};
use crate::language::model::{BasicTile, Direction, Exit, Kind, Program, TileId};
use crate::oracle::chance::{ChanceError, ChanceWeights, Corner, Entry};
use crate::oracle::product::too_many_corners;
use crate::oracle::unfold::unfold_with_states;
use crate::oracle::weight::{Dependence, Sample};

/// `done 9/10, late 1/10`
pub fn corner_in_words(program: &Program, id: TileId, corner: &Corner) -> String {
    let exits = Vec::from_iter(program.exits(id));
    let name = |exit: usize| match exits.get(exit) {
        Some(Exit::Output(output)) => &program.names[program.port(id, Direction::Out, *output as usize).name],
        _ => "accept",
    };
    let parts = Vec::from_iter(corner.exits.iter().map(|(exit, chance)| format!("{} {chance}", name(*exit))));
    if parts.is_empty() { "no way out".to_owned() } else { parts.join(", ") }
}

/// A location of a tile's unfolding, as `q` or `(q, P.p, n = 1)`.
pub(super) fn state_in_words(program: &Program, tile: &BasicTile, weights: &ChanceWeights, place: usize) -> String {
    let Some(state) = weights.states.get(place) else { return "nowhere".to_owned() };
    let name = |symbol| &program.names[symbol];
    let mut parts = vec![name(tile.locations[state[0] as usize].name.symbol).to_owned()];
    for (process, at) in tile.processes().iter().zip(&state[1..]) {
        parts.push(format!("{}.{}", name(process.name.symbol), name(process.locations[*at as usize].name.symbol)));
    }
    let mut values = &state[parts.len()..];
    for variable in tile.variables() {
        let own;
        (own, values) = values.split_at(variable.cells());
        let value = if variable.size.is_some() { format!("{own:?}") } else { own[0].to_string() };
        parts.push(format!("{} = {value}", name(variable.name.symbol)));
    }
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

/// One of a corner's steps, as `q -> b`, `leave by done` or `stay in q`.
pub fn step_in_words(program: &Program, id: TileId, weights: &ChanceWeights, step: (usize, Option<usize>)) -> String {
    let state = |place| state_in_words(program, program.basic(id), weights, place);
    match (step, step.1.and_then(|target| weights.output_at(target))) {
        (_, Some(output)) => format!("leave by {}", &program.names[program.port(id, Direction::Out, output).name]),
        ((source, Some(target)), _) => format!("{} -> {}", state(source), state(target)),
        ((source, None), _) => format!("stay in {}", state(source)),
    }
}

pub(super) fn sample(clocks: &[Rational]) -> Sample {
    Sample { mu: Rational::ZERO, clocks: clocks.to_vec() }
}

impl Checker<'_> {
    /// Whether the tile has its corners.
    pub(super) fn derive_chances(&mut self, id: TileId, basic: &BasicTile) -> bool {
        let (unfolding, states) = match unfold_with_states(basic) {
            Ok(found) => found,
            Err(error) => {
                self.report_no_unfolding(id, &error);
                return false;
            }
        };
        if basic.is_network() {
            self.guarantees.insert(id, unfolding.outputs.iter().map(|port| port.guard.clone()).collect());
        }
        let states = states.iter().map(|state| Box::from(&**state)).collect();
        let tile = &self.program[id];
        let task = || format!("deriving the weights of `{}`", self.program.title(id));
        let limit = match ChanceWeights::derive(&unfolding, states, &mut Budget::new(self.work)) {
            Ok(weights) => {
                self.checked.weights.0[id.index()].chances = Some(Box::new(weights));
                self.warn_if_unproductive(id, basic, Kind::Probabilistic);
                return true;
            }
            Err(ChanceError::Dependent { input, entries }) => {
                self.diagnostics.push(tile.traced(self.differing_entries(id, input, &entries)));
                return false;
            }
            Err(ChanceError::Zones(reason)) => exhausted(reason, &task()),
            Err(ChanceError::Corners(error)) => too_many_corners(error, &task()),
        };
        self.exhausted = true;
        self.diagnostics.push(tile.traced(limit.of_oracle().at(tile.name.span, "")));
        false
    }

    fn differing_entries(&self, id: TileId, input: usize, entries: &[Entry; 2]) -> Diagnostic {
        let basic = self.program.basic(id);
        let has = |entry: &Entry, corner: &Corner| entry.corners.iter().any(|own| own.exits == corner.exits);
        let note = |[one, other]: [&Entry; 2]| {
            let corner = corner_in_words(self.program, id, one.corners.iter().find(|corner| !has(other, corner))?);
            let [own, theirs] =
                [one, other].map(|entry| describe(self.program, &basic.clocks, &sample(&entry.clocks), false));
            Some(if other.corners.is_empty() {
                format!("the invariant lets in a run with {own}, and none with {theirs}")
            } else {
                format!("an entry with {own} has the corner `{corner}`; one with {theirs} has not")
            })
        };
        let [first, second] = entries.each_ref().map(|entry| sample(&entry.clocks));
        let diagnostic = self.dependent(id, basic, &Dependence { input, unfixed_clock: None, first, second });
        diagnostic
            .note(note([&entries[0], &entries[1]]).or_else(|| note([&entries[1], &entries[0]])).unwrap_or_default())
    }
}
