//! `E[]`, `A<>` and `-->`: the searches for a [path](super::paths), from the cheapest to the surest.

use super::cells::{Cells, restrict};
use super::legs::{Leg, end_in, legs_of};
use super::paths::{Outcome, Path, Search};
use super::states::{MU, both_ways, later, observed};
use super::trace::{Ending, Trace, timed};
use crate::engine::error::{SearchError, no_run};
use crate::engine::fast::{Graph, Reductions};
use crate::engine::prepared::Engine;
use crate::engine::quest::{Focus, Quest, Reliance};
use crate::engine::reduction::{Symmetry, narrow};
use crate::engine::resources::{Budget, Resources, Technique};
use crate::engine::strategy::trial_steps;
use crate::engine::zone::Dbm;
use crate::network::{Formula, Network, Term};

#[derive(Clone, Copy)]
struct Liveness<'a> {
    /// It observes both formulas.
    network: &'a Network,
    cause: Option<&'a Formula>,
    always: &'a Formula,
    resources: &'a Resources,
    budget: Budget<'a>,
}

/// A maximal path on which the formula always holds: from the start, or from some state in which the `cause` holds.
pub fn always(
    network: &Network,
    cause: Option<&Formula>,
    formula: &Formula,
    resources: &Resources,
) -> Result<Option<Trace>, SearchError> {
    let network = observed(network, both_ways(cause.into_iter().chain([formula]).flat_map(Formula::tests)), None);
    let whole = Liveness { network: &network, cause, always: formula, resources, budget: resources.budget() };
    whole.in_stages().map_err(|fault| {
        // Only a search in breadth knows a short way to a step that aborts.
        let traced =
            fault.edge.and_then(|_| Engine::with(&network, resources).and_then(|engine| engine.run_everywhere()).err());
        traced.filter(|traced| traced.edge.is_some()).unwrap_or(SearchError { run: None, ..fault })
    })
}

impl Liveness<'_> {
    fn quest(&self) -> Quest {
        let goals = [self.always].into_iter().chain(self.cause).cloned().collect();
        Quest { goals, watched: Vec::new(), focus: Focus::Zones, reliance: Reliance::Steps }
    }

    fn in_stages(self) -> Result<Option<Trace>, SearchError> {
        let budget = self.budget.with_at_most(trial_steps(self.network, &self.budget));
        match (Liveness { budget, ..self }).answer(None) {
            Err(fault) if fault.is_out_of_room => {}
            found => return found,
        }
        let symmetry = Symmetry::of(self.network, &self.quest());
        let mut network = self.network.clone();
        self.resources.note(narrow(&mut network).then_some(Technique::NarrowRanges));
        Liveness { network: &network, ..self }.answer(symmetry.as_ref())
    }

    fn answer(self, symmetry: Option<&Symmetry>) -> Result<Option<Trace>, SearchError> {
        let mut engine = Engine::with(self.network, self.resources)?;
        let mut is_exact = self.quest().goals.iter().any(Formula::has_deadlock) || self.network.has_priorities();
        loop {
            if is_exact {
                engine = engine.up_to_bisimulation();
            }
            let tests = self.cause.into_iter().chain([self.always]).flat_map(Formula::tests);
            let cells =
                Cells { semantics: &engine.semantics, tests: tests.filter(|test| !test.clocks().is_empty()).collect() };
            let (stem, mut outcome) = self.decide(&engine, &cells, is_exact, symmetry)?;
            if matches!(outcome, Outcome::Found(_)) && (self.cause.is_some() || symmetry.is_some()) {
                // That path may be one of sorted states, or start in one.
                outcome = self.after(&engine, &cells, is_exact, None, &stem)?;
                if let Outcome::NoPath = outcome {
                    return Err(no_run());
                }
            }
            match outcome {
                Outcome::Found(path) => return trace(&cells, stem, path).map(Some),
                Outcome::NoPath => return Ok(None),
                Outcome::Unsure => is_exact = true,
            }
        }
    }

    fn with_graph<T>(
        &self,
        (engine, cells): (&Engine, &Cells),
        is_exact: bool,
        symmetry: Option<&Symmetry>,
        mut work: impl FnMut(&mut Search, &mut dyn Graph) -> Result<T, SearchError>,
    ) -> Result<T, SearchError> {
        let reductions = Reductions { dead_integers: engine.dead_integers(), symmetry, timelines: None };
        let program = engine.program(MU, &self.quest(), reductions).ok_or_else(SearchError::too_narrow)?;
        self.resources.note(
            symmetry
                .map(|_| Technique::Symmetry)
                .into_iter()
                .chain(program.differences.map(|_| Technique::GSimulation)),
        );
        program.graph().run(|graph| {
            let mut search = Search::new(cells, self.always, is_exact, self.budget);
            let found = work(&mut search, graph);
            self.budget.finish(search.usage);
            found
        })
    }

    /// With the legs to where its path starts.
    fn decide(
        &self,
        engine: &Engine,
        cells: &Cells,
        is_exact: bool,
        symmetry: Option<&Symmetry>,
    ) -> Result<(Vec<Leg>, Outcome), SearchError> {
        let Some(cause) = self.cause else {
            return Ok((Vec::new(), self.after(engine, cells, is_exact, symmetry, &[])?));
        };
        let both = Formula::All(vec![cause.clone(), self.always.clone()]);
        let quest = Quest { goals: vec![both], watched: self.quest().goals, ..self.quest() };
        self.with_graph((engine, cells), is_exact, symmetry, |search, graph| {
            let mut outcome = Ok(Outcome::NoPath);
            let found = engine.search(&quest, &mut |_, state, zone| {
                // A search may start again, and then needs a path from another state.
                if let (Ok(Outcome::NoPath | Outcome::Found(_)), Some(zone)) = (&outcome, zone) {
                    outcome = search.from(graph, state, zone, cause);
                }
                Ok(!matches!(outcome, Ok(Outcome::NoPath)))
            });
            Ok((found?.first().as_ref().map(legs_of).unwrap_or_default(), outcome?))
        })
    }

    /// Looks for a path from where the `stem` ends.
    fn after(
        &self,
        engine: &Engine,
        cells: &Cells,
        is_exact: bool,
        symmetry: Option<&Symmetry>,
        stem: &[Leg],
    ) -> Result<Outcome, SearchError> {
        let semantics = &engine.semantics;
        let mut state = semantics.initial_states()?.next().ok_or_else(no_run)?;
        let mut zones = vec![Dbm::zero(self.network.clocks.len())];
        // Priorities may cut a zone apart on the way.
        for leg in stem {
            zones = leg.follow(semantics, &mut state, zones)?;
        }
        let anywhere = Formula::of(Term::Constant(1));
        self.with_graph((engine, cells), is_exact, symmetry, |search, graph| {
            for zone in &zones {
                let zone = if self.cause.is_some() { later(semantics, &state, zone)? } else { zone.clone() };
                match search.from(graph, &state, zone, self.cause.unwrap_or(&anywhere))? {
                    Outcome::NoPath => {}
                    outcome => return Ok(outcome),
                }
            }
            Ok(Outcome::NoPath)
        })
    }
}

/// The trace of a path that starts where the `stem` ends.
fn trace(cells: &Cells, mut stem: Vec<Leg>, Path { legs, mut ending, last }: Path) -> Result<Trace, SearchError> {
    if let Ending::Cycle(first) = &mut ending {
        *first += stem.len();
    }
    stem.extend(legs);
    if ending == Ending::Deadlock {
        end_in(cells.semantics, &mut stem, &|state, zone| {
            let mut zone = zone.clone();
            if restrict(&mut zone, &last) { cells.stuck_in(state, &last, &zone) } else { Ok(Vec::new()) }
        })?;
    }
    let trace = timed(cells.semantics, stem.clone(), ending)?;
    match (ending, trace.ending) {
        // Integers that are dead where the cycle starts may come back only from its second round on.
        (Ending::Cycle(first_leg), Ending::Cycle(first)) if trace.states().nth(first) != Some(trace.last_state()) => {
            let length = stem.len();
            stem.extend_from_within(first_leg..);
            timed(cells.semantics, stem, Ending::Cycle(length))
        }
        _ => Ok(trace),
    }
}
