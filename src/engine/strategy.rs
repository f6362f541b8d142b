//! How the fast search goes about a quest.
//!
//! Most searches end in a moment, so a first one goes without the reductions that take time to find. If that is not
//! enough, the search starts again with them. Where a reduced search meets a fault, one without says which it is.

use std::cell::OnceCell;

use super::distances::Distances;
use super::error::SearchError;
use super::fast::{Exploration, Program, Progress, Reductions, Widening};
use super::prepared::Engine;
use super::quest::{Findings, Focus, Quest, Reliance, Visitor};
use super::reduction::{Symmetry, Timelines, narrow, slice};
use super::resources::{Budget, Technique, Usage};
use super::run::Run;
use crate::base::number::Rational;
use crate::network::Network;
use crate::question::Goal;

/// The steps of the first turn of the search for a cycle.
const FIRST_TURN: u64 = 4_000;

type Search<'a> = Widening<'a, dyn Exploration + 'a>;

/// Lets another search have its turn, after one that holds so much. It returns what that one holds, or `None` if it has
/// the answer.
type Interlude<'a> = dyn FnMut(Usage) -> Option<Usage> + 'a;

/// Each method returns `None` if the fast search does not take the network.
pub struct Strategy<'a> {
    engine: &'a Engine<'a>,
    mu: Rational,
    budget: Budget<'a>,
}

/// A search of this many steps takes about as long as finding the reductions.
pub fn trial_steps(network: &Network, budget: &Budget) -> u64 {
    (600 + 3 * network.size() as u64) * budget.tuning().trial / 100
}

fn unfinished() -> Findings {
    Findings { runs: Vec::new(), is_complete: false }
}

/// `None` if local time is not sound, or would cost the symmetry.
fn local_time(network: &Network, symmetry: Option<&Symmetry>) -> Option<(Timelines, Option<Symmetry>)> {
    let timelines = Timelines::of(network)?;
    let Some(symmetry) = symmetry else { return Some((timelines, None)) };
    let symmetry = symmetry.in_local_time(&timelines, network.clocks.len())?;
    Some((timelines, Some(symmetry)))
}

impl<'a> Strategy<'a> {
    pub fn new(engine: &'a Engine<'a>, mu: Rational) -> Strategy<'a> {
        Strategy { engine, mu, budget: engine.resources.budget() }
    }

    fn unreduced(&self, quest: &Quest) -> Option<Program<'a>> {
        let dead_integers = if quest.reliance == Reliance::Everything { None } else { self.engine.dead_integers() };
        let program = self.engine.program(self.mu, quest, Reductions { dead_integers, ..Reductions::default() })?;
        self.engine.resources.note(program.differences.map(|_| Technique::GSimulation));
        Some(program)
    }

    pub fn reachable_states(&self) -> Option<Result<Vec<Vec<i32>>, SearchError>> {
        let program = self.unreduced(&Quest { goals: Vec::new(), ..Quest::everything(Focus::States) })?;
        let mut search = program.exploration(&self.budget, true);
        let ended = search.run(|search| search.advance(&mut |_, _, _| Ok(false), u64::MAX, Usage::default()));
        self.budget.finish(search.search.usage());
        Some(ended.map(|_| search.search.discrete_states()))
    }

    pub fn search(&self, quest: &Quest, visit: &mut Visitor) -> Option<Result<Findings, SearchError>> {
        let program = self.unreduced(quest)?;
        Some(self.in_stages(&program, quest, visit, &mut |_| Some(Usage::default())))
    }

    fn in_stages(
        &self,
        program: &Program,
        quest: &Quest,
        visit: &mut Visitor,
        interlude: &mut Interlude,
    ) -> Result<Findings, SearchError> {
        let steps = trial_steps(self.engine.semantics.network, &self.budget);
        let mut trial = program.exploration(&self.budget, true);
        let ended = trial.run(|search| search.advance(visit, steps, Usage::default()));
        if !matches!(ended, Ok(false)) {
            self.budget.finish(trial.search.usage());
            return ended.and_then(|_| trial.search.findings());
        }
        let early = trial.search.findings()?;
        drop(trial);
        if quest.reliance != Reliance::Everything {
            match self.reduced(quest, early, visit, interlude) {
                Err(fault) if !fault.is_out_of_room && self.budget.has_time() => {
                    self.engine.resources.note([Technique::Unreduced])
                }
                found => return found,
            }
        }
        self.race(program, None, visit, interlude).map(|(found, _)| found)
    }

    /// `early` has the goals that are met already.
    fn reduced(
        &self,
        quest: &Quest,
        mut early: Findings,
        visit: &mut Visitor,
        interlude: &mut Interlude,
    ) -> Result<Findings, SearchError> {
        let mut open = Vec::from_iter((0..quest.goals.len()).filter(|goal| early.runs[*goal].is_none()));
        let prepare = |open: &[usize]| {
            let quest = Quest { goals: open.iter().map(|goal| quest.goals[*goal].clone()).collect(), ..quest.clone() };
            let mut network = self.engine.semantics.network.clone();
            let techniques = slice(&mut network, &quest);
            let symmetry = Symmetry::of(&network, &quest);
            (quest, network, techniques, symmetry)
        };
        let (mut quest, mut network, mut techniques, mut symmetry) = prepare(&open);
        if open.len() > 1 {
            // Further goals are not worth a loss of symmetry.
            let alone = prepare(&open[..1]);
            if alone.3.as_ref().map(Symmetry::members) > symmetry.as_ref().map(Symmetry::members) {
                (quest, network, techniques, symmetry) = alone;
                open.truncate(1);
            }
        }
        // Narrow ranges may differ between members, so they come after the symmetry is found.
        techniques.extend(narrow(&mut network).then_some(Technique::NarrowRanges));
        techniques.extend(symmetry.as_ref().map(|_| Technique::Symmetry));
        self.engine.resources.note(techniques);
        let engine = self.engine.on(&network)?;
        let reductions = Reductions { dead_integers: engine.dead_integers(), ..Reductions::default() };
        let global = Reductions { symmetry: symmetry.as_ref(), ..reductions };
        let global = engine.program(self.mu, &quest, global).ok_or_else(SearchError::too_narrow)?;
        let in_local_time = OnceCell::new();
        let local = || {
            let (timelines, symmetry) =
                in_local_time.get_or_init(|| local_time(&network, symmetry.as_ref())).as_ref()?;
            engine.program(
                self.mu,
                &quest,
                Reductions { timelines: Some(timelines), symmetry: symmetry.as_ref(), ..reductions },
            )
        };
        let visit = &mut |goal: usize, state: &[i32], zone| visit(open[goal], state, zone);
        let (mut found, is_local) = self.race(&global, Some(&local), visit, interlude)?;
        // One order of the steps gets only to a part of the zone that was seen.
        if is_local && quest.focus.has_zones() && found.runs.iter().any(Option::is_some) {
            found = self.race(&global, None, visit, interlude)?.0;
        }
        let is_whole = open.len() == early.runs.iter().filter(|run| run.is_none()).count();
        for (goal, run) in open.iter().zip(found.runs) {
            early.runs[*goal] = run;
        }
        if found.is_complete && !is_whole {
            early.runs.truncate(1);
        }
        Ok(Findings { is_complete: found.is_complete, ..early })
    }

    /// Searches to the end, and says whether in local time.
    ///
    /// A step in local time costs about two, and it saves only zones, never discrete states. So it runs beside global
    /// time, with a small share of the steps, while discrete states have several zones each. It takes over if it has
    /// met twice as many discrete states as global time had after as many steps.
    fn race<'p>(
        &self,
        global: &Program,
        local: Option<&dyn Fn() -> Option<Program<'p>>>,
        visit: &mut Visitor,
        interlude: &mut Interlude,
    ) -> Result<(Findings, bool), SearchError> {
        const SHARE: u64 = 16;
        let prefers_local_time = self.budget.tuning().prefers_local_time;
        let local_program = OnceCell::new();
        let mut search = global.exploration(&self.budget, false);
        let mut rival = None::<Search>;
        let mut may_try = true;
        let mut is_local = false;
        // The steps and the discrete states after each turn.
        let mut history = Vec::new();
        let mut elsewhere = Usage::default();
        let mut steps = trial_steps(self.engine.semantics.network, &self.budget);
        let ended = loop {
            match search.run(|search| search.advance(visit, steps, elsewhere)) {
                Ok(false) => {}
                other => break other,
            }
            let (usage, discrete) = (search.search.usage(), search.search.discrete_count());
            history.push((usage.steps, discrete));
            if may_try
                && (usage.stored >= 2 * discrete || prefers_local_time)
                && let Some(program) = local.and_then(|make| local_program.get_or_init(make).as_ref())
            {
                let (steps, to_beat) =
                    history[history.partition_point(|(steps, _)| steps * SHARE <= usage.steps).max(1) - 1];
                let own = rival.get_or_insert_with(|| program.exploration(&self.budget, false));
                let has_ended = own.run(|rival| rival.advance(visit, steps, elsewhere + usage));
                let is_ahead = own.search.discrete_count() >= 2 * to_beat || prefers_local_time;
                may_try = has_ended.is_ok();
                if let Some(winner) = rival.take_if(|_| has_ended.is_ok_and(|has_ended| has_ended || is_ahead)) {
                    (search, is_local, may_try) = (winner, true, false);
                    self.engine.resources.note([Technique::LocalTime]);
                }
            }
            let waiting = rival.as_ref().map(|rival| rival.search.usage()).unwrap_or_default();
            match interlude(search.search.usage()) {
                Some(usage) => elsewhere = usage + Usage { bytes: waiting.bytes, ..Usage::default() },
                None => break Ok(false),
            }
            steps = 1 + search.search.usage().steps * 3 / 2;
        };
        self.budget.finish(search.search.usage());
        Ok((if ended? { search.search.findings()? } else { unfinished() }, is_local))
    }

    /// A search in depth finds most cycles at once. Reachability may use subsumption and reductions freely, so it is
    /// the quickest way to most empty answers. They take turns until one ends.
    pub fn cycle(&self, goal: &Goal, quest: &Quest) -> Option<Result<Option<Run>, SearchError>> {
        let program = self.unreduced(quest)?;
        let distances = Distances::of(self.engine.semantics.network, goal);
        let mut cycles = Some(program.cycles(goal, &distances, &self.budget));
        let mut ending = None;
        let mut take_turn = |steps: u64, elsewhere: Usage| {
            let Some(own) = &mut cycles else { return Some(Usage::default()) };
            let found = match own.run(|search| search.advance(steps, elsewhere)) {
                Ok(Progress::Paused) => return Some(own.search.usage()),
                Ok(Progress::Found(run)) => Ok(Some(run)),
                Ok(Progress::Exhausted) => Ok(None),
                Err(fault) => Err(fault),
            };
            self.budget.finish(own.search.usage());
            let is_out_of_room = found.as_ref().is_err_and(|fault| fault.is_out_of_room);
            (cycles, ending) = (None, Some(found));
            is_out_of_room.then(Usage::default)
        };
        if take_turn(FIRST_TURN, Usage::default()).is_some() && !goal.is_apart {
            let interlude = &mut |usage: Usage| take_turn(FIRST_TURN + usage.steps / 4, usage);
            let found = self.in_stages(&program, quest, &mut |_, _, _| Ok(true), interlude);
            if found.as_ref().map_or_else(|fault| !fault.is_out_of_room, |found| found.is_complete) {
                self.budget.finish(cycles.map(|own| own.search.usage()).unwrap_or_default());
                return Some(found.map(|_| None));
            }
        }
        take_turn(u64::MAX, Usage::default());
        ending
    }
}
