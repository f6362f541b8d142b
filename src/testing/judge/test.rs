//! One emitted model, and each run of a checker on it.

use std::time::{Duration, Instant};

use super::assumption::Assumption;
use super::external::{External, Served};
use super::grade::Judge;
use super::known::Known;
use super::run_spec::{Labels, RunSpec};
use super::speed::{self, Rivals};
use super::trial::Trial;
use super::verdict::{CheckerFailure, FailureKind};
use super::{Judgement, Limits, Outcome, TestError, Tool};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Random;
use crate::base::source::TextFile;
use crate::base::system::interrupt;
use crate::engine::{Engine, Resources, SearchError};
use crate::format::convert::with_query_for_target;
use crate::format::emit::{self, Emission, EmitError};
use crate::format::reader::{Input, QueriedText};
use crate::format::tchecker::parse_problem;
use crate::format::{Target, is_reserved};
use crate::language::model::Property;
use crate::oracle::compile::Compiled;
use crate::question::{Answer, Problem, Question};
use crate::rewrite::Feature;
use crate::rewrite::disguise::Disguises;
use crate::testing::built::{Built, Demand};

/// What a checker gets of a network that is given as a `.tck` text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// That very text, if it is in the checker's format.
    Verbatim,
    /// The network as our writer spells it, in the trial's disguises.
    Rewritten,
}

pub struct Test<'a> {
    tool: &'a Tool,
    /// `None` if no tiles made the network.
    compiled: Option<Compiled<'a>>,
    /// Whether the answer turns on where a cycle must meet its labels.
    pub is_ambiguous: bool,
    /// Whether the target could express the network. Tiles are lowered to what it can.
    is_expressible: bool,
    /// What a run may not assume.
    broken: Vec<Assumption>,
    /// For a network that was built to have its answer.
    demand: Option<Demand>,
    pub emission: Emission,

    /// The built-in engine needs none.
    pub input: Option<Input>,
}

impl<'a> Test<'a> {
    pub fn new(tool: &'a Tool, compiled: Compiled<'a>, trial: &Trial) -> Result<Test<'a>, TestError> {
        Test::of_lowered(tool, compiled, Test::lower(tool, compiled)?, trial)
    }

    /// The network that all trials of a model start from.
    pub fn lower(tool: &Tool, compiled: Compiled) -> Result<Problem, TestError> {
        emit::lower(compiled, &tool.features()).map_err(|limit| TestError::Unable(limit.message))
    }

    pub fn of_lowered(
        tool: &'a Tool,
        compiled: Compiled<'a>,
        mut problem: Problem,
        trial: &Trial,
    ) -> Result<Test<'a>, TestError> {
        if let Question::Chance(chance) = &mut problem.question {
            chance.end = trial.question.ask.end();
        }
        let emission =
            Emission::new(compiled, problem, tool.target(), &tool.features(), &trial.point, &trial.disguises);
        let emission = emission.map_err(|error| match error {
            EmitError::Usage(message) => TestError::Unable(message),
            EmitError::Limit(limit) => TestError::Unable(limit.message),
        })?;
        let input = tool.adapter.is_some().then(|| emission.files("model"));
        Ok(Test {
            tool,
            compiled: Some(compiled),
            is_ambiguous: false,
            is_expressible: true,
            broken: Vec::new(),
            demand: None,
            emission,
            input,
        })
    }

    /// The error says why the target cannot hold it.
    pub fn of_built(tool: &'a Tool, built: &Built) -> Result<Test<'a>, TestError> {
        /// Stands for a faulty text that is no network.
        const STAND_IN: &str = "system:S\nprocess:P\nlocation:P:start{initial: : labels:final}\n";
        let unable = |found: Diagnostic| TestError::Unable(found.message);
        let is_verbatim = tool.target() == Target::OF_SAVED_NETWORKS;
        let mut problem = match parse_problem(&built.text, &built.question) {
            Err(_) if built.demand == Demand::Error && is_verbatim => parse_problem(STAND_IN, &built.question),
            read => read,
        }
        .map_err(unable)?;
        let is_expressible = Feature::beyond(&tool.features(), &problem).is_empty();
        if is_expressible && !is_verbatim {
            respell(&mut problem);
            emit::adapt(&mut problem, tool.target()).map_err(unable)?;
        }
        let accepts = matches!(built.demand, Demand::Answer { accepts: true } | Demand::Economy { accepts: true, .. });
        let emission = Emission::of_conversion(problem, tool.target(), Some(Answer::Truth(accepts)));
        let input = tool.adapter.is_some().then(|| match tool.target() {
            Target::OF_SAVED_NETWORKS if emission.problem.second().is_none() => {
                let name = format!("model.{}", tool.target().format().extension);
                Input { model: TextFile { name, text: built.text.clone() }, ..Input::default() }
            }
            _ => emission.files("model"),
        });
        let mut test = Test {
            tool,
            compiled: None,
            is_ambiguous: false,
            is_expressible,
            broken: Vec::new(),
            demand: Some(built.demand),
            emission,
            input,
        };
        // Another format may have no way to say the flaw.
        test.is_expressible &= built.demand != Demand::Error || is_verbatim || test.is_confirmed(Limits::USUAL);
        Ok(test)
    }

    /// For the network in a `.tck` text, or in one of Uppaal if the trial has a query.
    pub fn of_network(
        tool: &'a Tool,
        text: &str,
        trial: &Trial,
        wording: Wording,
        limits: Limits,
    ) -> Result<Test<'a>, TestError> {
        if let Some(query) = &trial.question.query {
            return Test::of_query(tool, &QueriedText { model: text.to_owned(), query: query.clone() }, limits);
        }
        let unable = |found: Diagnostic| TestError::Unable(found.message);
        let mut problem = parse_problem(text, &trial.question).map_err(unable)?;
        let features = tool.features();
        let is_verbatim = wording == Wording::Verbatim && tool.target() == Target::OF_SAVED_NETWORKS;
        let is_expressible = Feature::beyond(&features, &problem).is_empty();
        let mut disguises = trial.disguises.clone();
        if !is_verbatim && is_expressible {
            respell(&mut problem);
            disguises = disguises.apply(&mut problem, &features);
            emit::adapt(&mut problem, tool.target()).map_err(unable)?;
        }
        let mut test = Test { is_expressible, ..Test::of_adapted(tool, problem, &disguises, None, limits)? };
        if is_verbatim && let Some(input) = &mut test.input {
            input.set_whole_text(text);
        }
        Ok(test)
    }

    /// A checker of another language gets the network rewritten, and is held to the answer of that.
    fn of_query(tool: &'a Tool, text: &QueriedText, limits: Limits) -> Result<Test<'a>, TestError> {
        let unable = |found: Diagnostic| TestError::Unable(found.message);
        let problem = text.problem().map_err(unable)?;
        let target = tool.target_for_queries();
        let Some(transcribe) = target.format().transcribe else {
            let problem = with_query_for_target(problem, target).map_err(unable)?;
            return Test::of_adapted(tool, problem, &Disguises::default(), None, limits);
        };
        let cannot = || TestError::Unable(format!("{} cannot express this query", target.format().name));
        let transcript =
            QueriedText { model: transcribe(text, &problem).ok_or_else(cannot)?, query: text.query.clone() };
        let beyond = Feature::beyond(&tool.features_for_queries(), &problem);
        // Here these are only a broadcast with several receivers, and a part of the shorthand.
        let is_expressible =
            beyond.iter().all(|feature| [Feature::MultiwaySyncs, Feature::ConditionalBounds].contains(feature));
        Ok(Test { is_expressible, ..Test::of_adapted(tool, problem, &Disguises::default(), Some(transcript), limits)? })
    }

    /// The built-in engine gives the answer.
    fn of_adapted(
        tool: &'a Tool,
        problem: Problem,
        disguises: &Disguises,
        transcript: Option<QueriedText>,
        limits: Limits,
    ) -> Result<Test<'a>, TestError> {
        let unable = |error: SearchError| {
            if interrupt::requested() { TestError::Interrupted } else { TestError::Unable(error.diagnostic.message) }
        };
        let resources = Resources { time: Some(limits.patient().timeout()), ..Resources::default() };
        let engine = Engine::with(&problem.network, &resources).map_err(unable)?;
        let expected = engine.answer(&problem.question).map_err(unable)?.answer;
        let is_ambiguous = match other_reading(&problem.question) {
            Some(other) => engine.answer(&other).map_err(unable)?.answer != expected,
            None => false,
        };
        let broken = Assumption::broken_by(&problem, &resources).map_err(unable)?;
        let target = if problem.question.query().is_some() { tool.target_for_queries() } else { tool.target() };
        let mut emission = Emission::of_network(problem, target, expected, disguises);
        emission.transcript = transcript;
        let input = tool.adapter.is_some().then(|| emission.files("model"));
        Ok(Test { tool, compiled: None, is_expressible: true, is_ambiguous, broken, demand: None, emission, input })
    }

    /// The tool's runs that take this network, with their choices made.
    pub fn runs(&self, random: &mut Random) -> Vec<RunSpec> {
        let Some(adapter) = &self.tool.adapter else {
            return vec![RunSpec::builtin(self.emission.problem.question.ask())];
        };
        adapter.runs.iter().filter(|run| self.is_taken_by(run)).map(|run| run.chosen(random)).collect()
    }

    pub fn is_taken_by(&self, run: &RunSpec) -> bool {
        let problem = &self.emission.problem;
        let labels = if problem.goal().is_apart { Labels::Apart } else { Labels::Together };
        let mut forbidden = self.tool.adapter.iter().flat_map(|adapter| &adapter.without).chain(&run.unless);
        let promised = if let Some(Demand::Economy { promises, .. }) = self.demand { promises } else { &[] };
        self.is_expressible
            && run.answers(problem.question.ask())
            && !run.assumes.iter().any(|assumption| self.broken.contains(assumption))
            && (self.tool.adapter.is_none() || self.emission.obstacle().is_none())
            && run.makes(promised)
            && (!self.is_ambiguous || run.labels == Some(labels))
            && run.only.iter().all(|feature| feature.is_in(problem))
            && !forbidden.any(|feature| feature.is_in(problem))
    }

    /// Whether a run with its choices made is all but sure to meet a known fault that is to be avoided.
    pub fn meets_an_avoided_fault(&self, run: &RunSpec) -> bool {
        let input = self.input.as_ref().map_or("", |input| &input.model.text);
        let mut avoided = self.tool.adapter.iter().flat_map(|adapter| &adapter.known).filter(|known| known.avoid);
        avoided.any(|known| known.may_show_in(&self.emission.problem, &run.command, input))
    }

    /// Whether the adapter says that its checker answers such a network at once.
    pub fn is_small(&self) -> bool {
        let Some(most) = self.tool.adapter.as_ref().and_then(|adapter| adapter.speed.as_ref()?.small) else {
            return false;
        };
        let network = &self.emission.problem.network;
        // A checker may take larger bounds for such clocks than we do, and then has more zones.
        let has_plain_bounds = !network.has_variable_bounds() && network.parameters.is_empty();
        has_plain_bounds
            && self.emission.problem.question.ask().property().is_some()
            && network.size() as u64 <= most
            && self.input.as_ref().is_some_and(|input| input.model.text.len() <= 100_000)
            && self.demand.is_none_or(|demand| !matches!(demand, Demand::Answer { .. }))
            && Engine::new(network, Some(most)).is_ok_and(|engine| engine.zone_graph_size().is_ok())
    }

    pub fn expects_an_error(&self) -> bool {
        self.demand == Some(Demand::Error)
    }

    /// Whether a second search gives the expected answer too.
    pub fn is_confirmed(&self, limits: Limits) -> bool {
        Judge::new(self.compiled, &self.emission, self.input.as_ref(), self.demand, limits).is_confirmed()
    }

    /// Makes each run in turn, up to the first that fails.
    pub fn run(&self, runs: &[RunSpec], limits: Limits) -> Result<Vec<Outcome>, TestError> {
        let judge = Judge::new(self.compiled, &self.emission, self.input.as_ref(), self.demand, limits);
        let external = match (&self.tool.adapter, &self.input) {
            (Some(adapter), Some(input)) => Some(External::new(self.tool, adapter, &self.emission.problem, input)?),
            _ => None,
        };
        let mut outcomes = Vec::new();
        for run in runs {
            let mut outcome = match &external {
                Some(external) => self.outside(external, run, limits, &judge)?,
                None => inside(run, &judge),
            };
            if let Judgement::Failed(crash @ CheckerFailure { kind: FailureKind::Crash, .. }) = outcome.judgement {
                // Only now, since known crashes are frequent and blame nobody anew.
                outcome.judgement = judge.confirm(crash);
            }
            // An interrupted search looks like one that ran out of states.
            if interrupt::requested() {
                return Err(TestError::Interrupted);
            }
            let failed = outcome.judgement.failure().is_some();
            outcomes.push(outcome);
            if failed {
                break;
            }
        }
        Ok(outcomes)
    }

    /// Asks the checker's server, if it has one. Only a fresh process can show a failure that is not known.
    fn outside(&self, external: &External, run: &RunSpec, limits: Limits, judge: &Judge) -> Result<Outcome, TestError> {
        let with_known = |mut outcome: Outcome| {
            self.judge_work(external, run, &mut outcome, limits, judge)?;
            if let Some(known) = self.known_fault(run, &mut outcome, limits)? {
                outcome.judgement = Judgement::Known(known.label());
            }
            Ok::<_, TestError>(outcome)
        };
        let Some(Served { outcome, is_doubtful }) = external.serve(run, limits, judge)? else {
            return with_known(external.run(run, limits, judge)?);
        };
        let served = with_known(outcome)?;
        if !is_doubtful && served.judgement.failure().is_none() {
            self.tool.servers.note_success();
            return Ok(served);
        }
        let fresh = with_known(external.run(run, limits, judge)?)?;
        if fresh.judgement.is_right() {
            let what = served.judgement.failure().map_or("it gave no answer", |failure| &failure.detail);
            self.tool.servers.note_fault(what)?;
        }
        Ok(fresh)
    }

    /// Makes a slowdown of a right answer that took too much work.
    fn judge_work(
        &self,
        external: &External,
        run: &RunSpec,
        outcome: &mut Outcome,
        limits: Limits,
        judge: &Judge,
    ) -> Result<(), TestError> {
        if outcome.judgement.is_right()
            && let Some(failure) = speed::against_promises(run, outcome, self.demand)
        {
            outcome.judgement = judge.confirm(failure);
        }
        let (Some(baseline), Some(input), None) = (&self.tool.baseline, &self.input, outcome.judgement.failure())
        else {
            return Ok(());
        };
        let Some(adapter) = baseline.adapter.as_ref().filter(|_| !self.expects_an_error()) else { return Ok(()) };
        let Some(same) = adapter.runs.iter().find(|other| other.name == run.name && self.is_taken_by(other)) else {
            return Ok(());
        };
        let rivals = Rivals {
            checker: external,
            run,
            baseline: &External::new(baseline, adapter, &self.emission.problem, input)?,
            baseline_run: &same.chosen_like(run),
        };
        // The baseline's answer is the oracle's, which is as good as a second opinion.
        if let Some((failure, ratio)) = rivals.compare(outcome, limits, judge)? {
            outcome.judgement = Judgement::Failed(failure);
            outcome.ratio = Some(ratio);
        }
        Ok(())
    }

    /// It may run the checker again, and adds that time to the outcome.
    fn known_fault(
        &self,
        run: &RunSpec,
        outcome: &mut Outcome,
        limits: Limits,
    ) -> Result<Option<&'a Known>, TestError> {
        let (Some(failure), Some(adapter), Some(input)) =
            (outcome.judgement.failure(), &self.tool.adapter, &self.input)
        else {
            return Ok(None);
        };
        if failure.kind == FailureKind::OwnFault {
            return Ok(None);
        }
        let line = failure.to_string();
        for known in &adapter.known {
            if !known.matches(&line, &self.emission.problem, outcome, &input.model.text) {
                continue;
            }
            let has_other_cause = match known.cause {
                Some(cause) => self.fails_without(cause, run, failure, limits, &mut outcome.cpu)?,
                None => false,
            };
            if !has_other_cause {
                return Ok(Some(known));
            }
        }
        Ok(None)
    }

    /// Whether a failure stays when a feature is taken out of the network, and so has another cause.
    pub fn fails_without(
        &self,
        cause: Feature,
        run: &RunSpec,
        failure: &CheckerFailure,
        limits: Limits,
        cpu: &mut Duration,
    ) -> Result<bool, TestError> {
        let mut problem = self.emission.problem.clone();
        for network in problem.networks_mut() {
            cause.remove_from(network);
        }
        Ok(!cause.is_in(&problem) && self.fails_alike_on(problem, run, failure, limits, cpu)?)
    }

    /// `problem` is this test's, edited. It is spelt plainly.
    pub fn fails_alike_on(
        &self,
        mut problem: Problem,
        run: &RunSpec,
        failure: &CheckerFailure,
        limits: Limits,
        cpu: &mut Duration,
    ) -> Result<bool, TestError> {
        // A model with a query is a text, which no rewrite of its network changes.
        let is_fixed = problem.question.is_about_cost() || problem.question.query().is_some();
        if is_fixed || self.expects_an_error() || !problem.network.parameters.is_empty() {
            return Ok(false);
        }
        for network in problem.networks_mut() {
            network.spelling = None;
        }
        let symptom = failure.symptom(&failure.names_from(&self.emission.problem.network));
        // Another known fault may still show. One of spelling cannot, and would have us spell it plainly for ever.
        let mut tool = self.tool.clone();
        if let Some(adapter) = &mut tool.adapter {
            adapter.known.retain(|known| known.cause != Some(Feature::Spelling));
        }
        let Ok(test) = Test::of_adapted(&tool, problem, &Disguises::default(), None, limits) else {
            return Ok(false);
        };
        if test.emission.obstacle().is_some() {
            return Ok(false);
        }
        let Some(outcome) = test.run(std::slice::from_ref(run), limits)?.pop() else { return Ok(false) };
        *cpu += outcome.cpu;
        let is_alike =
            |again: &CheckerFailure| again.symptom(&again.names_from(&test.emission.problem.network)).is_like(&symptom);
        Ok(test.is_ambiguous == self.is_ambiguous && outcome.judgement.failure().is_some_and(is_alike))
    }
}

fn respell(problem: &mut Problem) {
    for network in problem.networks_mut() {
        network.respell(is_reserved);
    }
}

/// For a cycle through several labels, the question with the other rule on where it must meet them.
fn other_reading(question: &Question) -> Option<Question> {
    if question.property() != Property::Buchi || question.goal().labels.len() < 2 {
        return None;
    }
    let mut other = question.clone();
    other.goal_mut()?.is_apart = !question.goal().is_apart;
    Some(other)
}

fn inside(run: &RunSpec, judge: &Judge) -> Outcome {
    let started = Instant::now();
    let judgement = judge.inside(run);
    Outcome {
        judgement,
        command: Vec::new(),
        output: Vec::new(),
        wall: started.elapsed(),
        cpu: Duration::ZERO,
        peak_bytes: None,
        states: None,
        ratio: None,
    }
}
