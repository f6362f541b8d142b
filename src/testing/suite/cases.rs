//! Chooses a suite's cases. Each is the one of a few small candidates with the most pairs of features
//! that are still rare.

use rustc_hash::FxHashMap;

use crate::base::number::Random;
use crate::format::emit::Emission;
use crate::language::model::Kind;
use crate::question::{Answer, Ask, NamedQuestion, Query};
use crate::rewrite::Feature;
use crate::testing::campaign::{Draw, Settings, Subject, Values};
use crate::testing::generate::Recipe;
use crate::testing::judge::{Limits, RunSpec, Test, TestError, Timeouts, Tool, Trial, Wording};
use crate::testing::programs;

const RIVALS: usize = 3;
/// Locations plus edges.
const LARGEST: usize = 60;
const LIMITS: Limits = Limits { timeout_seconds: 60.0, timeouts: Timeouts::Count, memory_bytes: None };

pub struct Case {
    pub emission: Emission,
    /// The places of the adapter's runs that take it.
    pub runs: Vec<usize>,
    features: Vec<Feature>,
}

impl Case {
    pub fn is_empty(&self) -> bool {
        self.emission.expected.is_empty()
    }

    pub fn cost(&self) -> Option<u128> {
        if let Answer::Cost(cost) = self.emission.expected { cost.amount() } else { None }
    }

    fn pairs(&self) -> impl Iterator<Item = (Feature, Feature)> {
        self.features
            .iter()
            .flat_map(|one| self.features.iter().filter(move |other| one <= *other).map(move |other| (*one, *other)))
    }

    /// `None` if it is large, no run takes it, or no second search confirms its answer.
    fn of(tool: &Tool, test: Test) -> Option<Case> {
        let adapter = tool.adapter.as_ref()?;
        let input = test.input.as_ref()?;
        let problem = &test.emission.problem;
        let meets_known_fault = |run: &RunSpec| {
            let said = |holds: bool| match problem.question.verdict_of_game(holds) {
                Some(verdict) => format!("it says, wrongly, that {verdict}"),
                None if problem.question.query().is_some() => {
                    format!("it says, wrongly, that {}", Query::verdict(holds))
                }
                None => format!("it says {}", Answer::Truth(holds).verdict()),
            };
            let [lost, invented] = [false, true].map(|holds| format!("wrong-verdict in {}: {}", run.name, said(holds)));
            adapter.known.iter().any(|known| {
                // What a crash will say cannot be foreseen, so only an entry that names a cause counts.
                let is_narrow =
                    !known.only.is_empty() || known.cause.is_some() || known.input.is_some() || known.command.is_some();
                let fits = known.pattern.0.is_match(&lost)
                    || known.pattern.0.is_match(&invented)
                    || known.pattern.0.as_str().contains("crash");
                is_narrow && fits && known.may_show_in(problem, &run.command, &input.model.text)
            })
        };
        let takes =
            |run: &RunSpec| test.is_taken_by(run) && !meets_known_fault(&run.chosen(&mut Random::new(0)).plainest());
        let runs: Vec<usize> = (0..adapter.runs.len()).filter(|place| takes(&adapter.runs[*place])).collect();
        let features = Feature::all_in(problem);
        (problem.size() <= LARGEST && !runs.is_empty() && test.is_confirmed(LIMITS)).then(|| Case {
            emission: test.emission,
            runs,
            features,
        })
    }
}

fn draw(settings: &Settings, index: u64) -> Result<Option<Case>, TestError> {
    let tool = settings.tool;
    let random = &mut Random::stream(settings.seed, index);
    if let Some(ask) = settings.query(random) {
        let Some(text) = programs::draw(ask, &tool.features_for_queries(), random).pop() else { return Ok(None) };
        let trial = Trial::plain(NamedQuestion::of_query(ask, &text.query));
        let test = Test::of_network(tool, &text.model, &trial, Wording::Rewritten, LIMITS);
        return Ok(test.ok().and_then(|test| Case::of(tool, test)));
    }
    if let Some(ask) = settings.game(random) {
        let Some(game) = settings.games_of(ask, index, random)?.into_iter().next() else { return Ok(None) };
        return Ok(game.test(tool, LIMITS)?.and_then(|test| Case::of(tool, test)));
    }
    if let Some(free) = settings.free_test(index, Draw::First, random) {
        let Some(question) = free.questions.into_iter().next() else { return Ok(None) };
        let trial = Trial { disguises: settings.disguises(Subject::Free, random), ..Trial::plain(question) };
        return Ok(Case::of(tool, Test::of_network(tool, &free.text, &trial, Wording::Rewritten, LIMITS)?));
    }
    let (model, accepting) = settings.model(index, None, random)?;
    let Some(compiled) = model.models().pop() else { return Ok(None) };
    let Some(trial) = settings.trials(&model, compiled, accepting, random)?.pop() else { return Ok(None) };
    Ok(Case::of(tool, Test::new(tool, compiled, &trial)?))
}

pub fn choose(tool: &Tool, asks: &[Ask], count: usize, seed: u64) -> Result<Vec<Case>, TestError> {
    let takes_free =
        tool.kinds().contains(&Kind::Plain) && tool.adapter.as_ref().is_some_and(|adapter| adapter.disguises.is_none());
    let settings = Settings {
        tool,
        seed,
        properties: asks.iter().filter_map(|ask| ask.property()).collect(),
        chances: Vec::new(),
        queries: asks.iter().copied().filter(|ask| ask.is_query()).collect(),
        games: asks.iter().copied().filter(|ask| ask.is_game()).collect(),
        inputs: Vec::new(),
        recipe: Recipe::default(),
        disguises: None,
        values: Values::Ends,
        max_size: Some(LARGEST as u64 / 2),
        given: Vec::new(),
        networks: Vec::new(),
        labels: Vec::new(),
        free: if takes_free { 50 } else { 0 },
        big: 0,
        orders: Vec::new(),
        mutates: false,
    };
    let (mut cases, mut seen, mut waiting) = (Vec::new(), FxHashMap::<_, u32>::default(), [Vec::new(), Vec::new()]);
    let mut indices = 0..1000 + 100 * count as u64;
    while cases.len() < count {
        let wanted = cases.len() % 2;
        while waiting[wanted].len() < RIVALS {
            let index = indices
                .next()
                .ok_or_else(|| TestError::Unable(format!("too few small models suit `{}`", tool.name())))?;
            if let Some(case) = draw(&settings, index)? {
                waiting[usize::from(case.is_empty())].push(case);
            }
        }
        let novelty = |case: &Case| {
            case.pairs().map(|pair| 1_u64 << 20 >> seen.get(&pair).map_or(0, |times| 20.min(*times))).sum::<u64>()
        };
        let Some(best) = waiting[wanted].drain(..RIVALS).max_by_key(novelty) else { break };
        for pair in best.pairs() {
            *seen.entry(pair).or_default() += 1;
        }
        cases.push(best);
    }
    Ok(cases)
}
