//! Draws one test of a campaign, and makes its runs.

use std::time::Duration;

use super::built::Plan;
use super::choices::{self, Freedom};
use super::editable::EditableModel;
use super::ladder::Ladder;
use super::pace::Pace;
use super::record::{Record, Tally};
use super::sample::{Bulk, Draw, FreeTest, Settings, Subject, TestModel, size_of};
use super::saved::SavedFailure;
use crate::base::limits;
use crate::base::number::Random;
use crate::base::system::interrupt;
use crate::format::tchecker::tck_text;
use crate::language::model::{Kind, Property};
use crate::question::{Ask, NamedQuestion, Oracle};
use crate::rewrite::Feature;
use crate::testing::built::{Blueprint, TILES};
use crate::testing::generate::Recipe;
use crate::testing::judge::{
    CheckerFailure, FailureKind, Judgement, Limits, NoAnswer, RunSpec, Test, TestError, Timeouts, Trial, Wording,
};
use crate::testing::{free, programs};

pub struct Tested {
    pub record: Record,
    pub saved: Option<SavedFailure>,
    /// A run timed out on a network that the adapter calls small.
    pub hung_on_a_small_network: bool,
    /// What would be the failure of a big test that timed out.
    pub big_hang: Option<SavedFailure>,
}

pub struct Attempt<'a> {
    settings: &'a Settings<'a>,
    limits: Limits,
    pace: &'a Pace,
    random: Random,
    freedom: Freedom,
    is_big: bool,
    /// The names of the runs that can afford a big test, if not all can.
    able_runs: Option<Vec<String>>,
    /// How long each run took, by its name.
    times: Vec<(String, Duration)>,
    tested: Tested,
}

/// A generated test that no run takes is drawn again.
pub fn test(settings: &Settings, pace: &Pace, index: u64, limits: Limits) -> Result<Tested, TestError> {
    const MOST_DRAWS: u32 = 200;
    /// Built tests draw from a stream of their own, so that the others are the same with them and without.
    const PLANNING: u64 = 0x706c_616e;
    let planning = &mut Random::stream(settings.seed ^ PLANNING, index);
    let mut attempt = Attempt {
        settings,
        limits,
        pace,
        random: Random::stream(settings.seed, index),
        freedom: Freedom::All,
        is_big: false,
        able_runs: None,
        times: Vec::new(),
        tested: Tested {
            record: blank_record(settings, index),
            saved: None,
            hung_on_a_small_network: false,
            big_hang: None,
        },
    };
    let query = settings.query(planning);
    let asks_chances = query.is_none() && settings.draws_chances(planning);
    let game = if asks_chances || query.is_some() { None } else { settings.game(planning) };
    let special = query.or(game);
    let mut is_built = !asks_chances;
    for count in 0..if settings.generates() { MOST_DRAWS } else { 1 } {
        attempt.tested.record = blank_record(settings, index);
        attempt.freedom = Freedom::All;
        attempt.able_runs = None;
        // Only a built test is drawn again as one, or they would pass their share.
        let plan = if is_built && special.is_none() { settings.plan(index, planning) } else { None };
        is_built = plan.is_some();
        attempt.is_big = matches!(plan, Some(Plan::Big(..)));
        match (special, plan) {
            (Some(ask), _) if ask.is_query() => attempt.queries(ask)?,
            (Some(ask), _) => attempt.game(ask)?,
            (None, Some(plan)) => attempt.built(plan, planning)?,
            (None, None) if asks_chances => attempt.chances()?,
            (None, None) => attempt.drawn(if count == 0 { Draw::First } else { Draw::Again })?,
        }
        if attempt.tested.record.tally.runs > 0 {
            break;
        } else if interrupt::requested() {
            return Err(TestError::Interrupted);
        }
    }
    Ok(attempt.tested)
}

fn blank_record(settings: &Settings, test: u64) -> Record {
    Record {
        test,
        tool: settings.tool.name().to_owned(),
        seed: settings.seed,
        kind: Kind::Plain,
        property: Ask::default(),
        oracle: Oracle::Tiles,
        built: None,
        tiles: 0,
        size: 0,
        empty: true,
        tally: Tally::default(),
        features: Vec::new(),
        failure: None,
        unconfirmed: None,
        group: None,
        example: None,
        left: None,
        folder: None,
        flaky: false,
    }
}

impl Attempt<'_> {
    fn has_failed(&self) -> bool {
        self.tested.saved.is_some()
    }

    fn drawn(&mut self, draw: Draw) -> Result<(), TestError> {
        match self.settings.free_test(self.tested.record.test, draw, &mut self.random) {
            Some(free) => self.network(&free),
            None => self.tiles(None),
        }
    }

    fn tiles(&mut self, bulk: Option<Bulk>) -> Result<(), TestError> {
        let (model, accepting) = self.settings.model(self.tested.record.test, bulk, &mut self.random)?;
        self.model(&model, accepting)
    }

    fn model(&mut self, model: &TestModel, accepting: bool) -> Result<(), TestError> {
        let settings = self.settings;
        let models = model.models();
        let first = *models.first().ok_or_else(|| TestError::Unable("a model has no answer".to_owned()))?;
        let record = &mut self.tested.record;
        record.property = first.oracle.property.into();
        record.kind = first.model.kind;
        if let (Kind::Probabilistic, Some(ask)) = (record.kind, settings.chances.last()) {
            record.property = *ask;
        }
        record.tiles = first.model.graph.instances;
        record.size = size_of(first);
        record.empty = true;
        for compiled in models {
            let trials = settings.trials(model, compiled, accepting, &mut self.random)?;
            let problems = std::iter::repeat_n(Test::lower(settings.tool, compiled)?, trials.len());
            for (trial, problem) in trials.into_iter().zip(problems) {
                let test = Test::of_lowered(settings.tool, compiled, problem, &trial)?;
                let record = &mut self.tested.record;
                record.empty &= trial.question.ask != record.property || test.emission.expected.is_empty();
                let runs = self.runs(&test);
                if let Some(mut saved) = self.make(&test, &runs, trial)? {
                    saved.text = match model {
                        TestModel::Generated(case) => case.compilation.text().to_owned(),
                        TestModel::Given(_) => EditableModel::of(compiled).text(),
                    };
                    self.tested.saved = Some(saved);
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn network(&mut self, free: &FreeTest) -> Result<(), TestError> {
        for (place, question) in free.questions.iter().enumerate() {
            for is_apart in [false, true] {
                let question = NamedQuestion { is_apart, ..question.clone() };
                let subject =
                    if question.ask.end().is_some() { Subject::Tiles(Kind::Probabilistic) } else { Subject::Free };
                let disguises = self.settings.disguises(subject, &mut self.random);
                let trial = Trial { disguises, ..Trial::plain(question) };
                let test =
                    match Test::of_network(self.settings.tool, &free.text, &trial, Wording::Rewritten, self.limits) {
                        // In the form that the checker gets, it may be too much for the engine.
                        Err(TestError::Unable(_)) if self.settings.generates() => return Ok(()),
                        test => test?,
                    };
                if place == 0 && !is_apart {
                    self.describe(&test, Oracle::Engine);
                }
                let runs = self.runs(&test);
                if let Some(saved) = self.make(&test, &runs, trial)? {
                    self.tested.saved = Some(saved.of_network(&free.text, &test));
                    return Ok(());
                } else if !test.is_ambiguous {
                    break;
                }
            }
        }
        Ok(())
    }

    /// A probabilistic model of tiles or a free network, and each end of its chances.
    fn chances(&mut self) -> Result<(), TestError> {
        let settings = self.settings;
        if !self.random.chance(settings.free) {
            let tiles = settings.recipe.tiles.or(Some(self.random.between(1, 6)));
            let recipe = Recipe { kind: Some(Kind::Probabilistic), tiles, ..settings.recipe.clone() };
            let case = settings.sized(recipe, &mut self.random).map_err(TestError::Unable)?;
            return self.model(&TestModel::Generated(Box::new(case)), true);
        }
        let Some((network, deadline)) = free::with_tosses(&settings.tool.features(), &mut self.random) else {
            return Ok(());
        };
        let text = tck_text(&network);
        self.tested.record.kind = Kind::Probabilistic;
        for ask in &settings.chances {
            let trial = settings.trial_of_chance(*ask, deadline, &mut self.random);
            let test = match Test::of_network(settings.tool, &text, &trial, Wording::Rewritten, self.limits) {
                Err(TestError::Unable(_)) => continue,
                test => test?,
            };
            self.describe(&test, Oracle::Engine);
            let runs = self.runs(&test);
            if let Some(saved) = self.make(&test, &runs, trial)? {
                self.tested.saved = Some(saved.of_network(&text, &test));
            }
            // The other end is likely to take as long.
            if self.has_failed() || self.tested.record.tally.timeouts > 0 {
                break;
            }
        }
        Ok(())
    }

    /// A model of Uppaal, on both sides of the boundary where its answer turns.
    fn queries(&mut self, ask: Ask) -> Result<(), TestError> {
        let tool = self.settings.tool;
        self.tested.record.property = ask;
        for text in programs::draw(ask, &tool.features_for_queries(), &mut self.random) {
            let trial = Trial::plain(NamedQuestion::of_query(ask, &text.query));
            let test = match Test::of_network(tool, &text.model, &trial, Wording::Rewritten, self.limits) {
                Err(TestError::Unable(_)) => continue,
                test => test?,
            };
            let runs = if test.emission.problem.question.ask() == ask { self.runs(&test) } else { Vec::new() };
            if self.tested.record.tally.runs == 0 {
                self.describe(&test, Oracle::Engine);
            }
            if let Some(saved) = self.make(&test, &runs, trial)? {
                self.tested.saved = Some(saved.of_network(&text.model, &test));
            }
            // The other side is likely to take as long.
            if self.has_failed() || self.tested.record.tally.timeouts > 0 {
                break;
            }
        }
        Ok(())
    }

    fn game(&mut self, ask: Ask) -> Result<(), TestError> {
        self.tested.record.property = ask;
        for game in self.settings.games_of(ask, self.tested.record.test, &mut self.random)? {
            let Some(test) = game.test(self.settings.tool, self.limits)? else { continue };
            if self.tested.record.tally.runs == 0 {
                self.describe(&test, if game.twins.is_some() { Oracle::Tiles } else { Oracle::Engine });
                self.tested.record.tiles = game.twins.map_or(0, |twins| twins.tiles);
            }
            let runs = self.runs(&test);
            match self.make(&test, &runs, Trial::plain(game.question))? {
                // The engine gave up on these twins, and it is the oracle of whatever shrinking makes of them.
                Some(saved) if saved.is_unconfirmed && game.twins.is_some() => {
                    self.tested.record.unconfirmed = Some(saved.failure)
                }
                Some(saved) => self.tested.saved = Some(saved.of_network(&game.text, &test)),
                None => {}
            }
            // Its relatives are likely to take as long.
            if self.has_failed() || self.tested.record.tally.timeouts > 0 {
                break;
            }
        }
        Ok(())
    }

    fn describe(&mut self, test: &Test, oracle: Oracle) {
        let record = &mut self.tested.record;
        record.oracle = oracle;
        record.property = test.emission.problem.question.ask();
        record.empty = test.emission.expected.is_empty();
        record.size = test.emission.problem.size() as u64;
    }

    fn built(&mut self, plan: Plan, planning: &mut Random) -> Result<(), TestError> {
        match plan {
            Plan::Small(blueprint, property) => {
                // A search may keep more states if it is to show a witness.
                self.freedom = Freedom::Bare;
                self.blueprint(blueprint, property, usize::MAX)
            }
            Plan::Flawed(blueprints, property) => {
                for blueprint in blueprints {
                    if !self.has_failed() {
                        self.blueprint(blueprint, property, 1)?;
                    }
                }
                Ok(())
            }
            Plan::Big(order, growth) => {
                let seed = order.seed.unwrap_or_else(|| planning.between(0, 999_999));
                let mut ladder = Ladder::new(self.pace, &growth, order.size, planning);
                while let Some(rung) = ladder.next(planning) {
                    self.freedom = rung.freedom;
                    self.able_runs.clone_from(&rung.runs);
                    self.times.clear();
                    self.big(Blueprint { family: order.family.clone(), size: rung.size, seed }, growth.property)?;
                    if self.has_failed() || self.times.is_empty() {
                        break;
                    }
                    ladder.note(&rung, &self.times);
                }
                Ok(())
            }
        }
    }

    fn big(&mut self, blueprint: Blueprint, property: Property) -> Result<(), TestError> {
        if blueprint.family != TILES {
            return self.blueprint(blueprint, property, usize::MAX);
        }
        self.random = Random::new(blueprint.seed);
        self.tested.record.built = Some(blueprint.clone());
        self.tiles(Some(Bulk { tiles: blueprint.size.clamp(1, limits::INSTANCES), property }))
    }

    /// Puts it to so many of the runs that take it.
    fn blueprint(&mut self, blueprint: Blueprint, property: Property, most_runs: usize) -> Result<(), TestError> {
        let Some(built) = blueprint.build(property) else { return Ok(()) };
        let trial = Trial { blueprint: Some(blueprint), ..Trial::plain(built.question.clone()) };
        // A target may be unable to hold its numbers, and the test is then drawn again.
        let Ok(test) = Test::of_built(self.settings.tool, &built) else { return Ok(()) };
        let mut runs = self.runs(&test);
        if runs.is_empty() {
            return Ok(());
        } else if runs.len() > most_runs {
            self.random.shuffle(&mut runs);
            runs.truncate(most_runs);
        }
        self.describe(&test, Oracle::Construction);
        let as_built = |mut saved: SavedFailure| {
            saved.oracle = Oracle::Construction;
            saved.network.clone_from(&built.text);
            saved
        };
        self.tested.record.built.clone_from(&trial.blueprint);
        let had_a_hang = self.tested.big_hang.is_some();
        self.tested.saved = self.make(&test, &runs, trial)?.map(as_built);
        if !had_a_hang {
            self.tested.big_hang = self.tested.big_hang.take().map(as_built);
        }
        Ok(())
    }

    fn runs(&mut self, test: &Test) -> Vec<RunSpec> {
        let mut runs = choices::runs(test, self.settings.tool.adapter.as_ref(), self.freedom, &mut self.random);
        if let Some(able) = &self.able_runs {
            runs.retain(|run| able.contains(&run.name));
        }
        runs
    }

    /// Makes the runs, and notes them in the record.
    fn make(&mut self, test: &Test, runs: &[RunSpec], trial: Trial) -> Result<Option<SavedFailure>, TestError> {
        let tool = self.settings.tool;
        let record = &mut self.tested.record;
        // It was we who chose the size, so taking too long for it is no fault yet.
        let limits = if self.is_big { Limits { timeouts: Timeouts::Count, ..self.limits } } else { self.limits };
        if tool.can_refuse() && record.tally.refused == 0 {
            record.features = Feature::all_in(&test.emission.problem);
        }
        for (run, mut outcome) in runs.iter().zip(test.run(runs, limits)?) {
            match outcome.judgement {
                // That a big test's witness is too long is no news.
                Judgement::WitnessCut if record.built.is_some() => outcome.judgement = Judgement::Passed,
                Judgement::NoAnswer(NoAnswer::TimedOut) if self.is_big => {
                    let failure =
                        CheckerFailure { kind: FailureKind::Timeout, run: run.name.clone(), detail: String::new() };
                    self.tested
                        .big_hang
                        .get_or_insert_with(|| SavedFailure::new(tool, run, trial.clone(), self.limits, failure));
                }
                Judgement::NoAnswer(NoAnswer::TimedOut) => self.tested.hung_on_a_small_network |= test.is_small(),
                _ => {}
            }
            record.tally.add(&outcome);
            // Processor time does not grow on a busy machine. A server's is not known.
            let time =
                if outcome.cpu.is_zero() { outcome.wall } else { outcome.cpu.clamp(outcome.wall / 3, outcome.wall) };
            self.times.push((run.name.clone(), time));
            if let Some(failure) = outcome.judgement.failure() {
                let saved = SavedFailure::new(tool, run, trial, self.limits, failure.clone());
                return Ok(Some(saved.with_evidence(test, outcome)));
            }
        }
        Ok(None)
    }
}
