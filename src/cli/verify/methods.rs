//! `ttac verify`: running the chosen method on the chosen engine, and the report.

use std::borrow::Cow;
use std::io::Write;

use serde_json::{Map, json};

use super::args::{EngineFlag, Method, VerifyArgs};
use super::watch::{Statistics, Watch};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Rational, assignments};
use crate::base::source::Sources;
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::cli::flags::point;
use crate::cli::oracle::{in_words, point_fields, value_fields};
use crate::cli::progress;
use crate::engine::query::{Trace, trace_of_run};
use crate::engine::{self, Engine, Found, Run, SearchError};
use crate::flatten::{for_checkers, sample_values};
use crate::format::legend::Legend;
use crate::language::model::Kind;
use crate::network::Network;
use crate::oracle::compile::Compiled;
use crate::oracle::product::{Cells, word_text};
use crate::question::{Answer, Problem, Question};
use crate::verify::{Subject, Tchecker, TracePrinter, exact, sweep, sweep_order};

const TCHECKER_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(600);

pub struct Job<'a> {
    pub flags: &'a VerifyArgs,
    pub sources: &'a Sources,
    /// The model with its oracle, if it has one.
    pub compiled: Option<Compiled<'a>>,
    /// The file's own text, which tChecker gets if it is a `.tck`.
    pub text: &'a str,
}

enum VerifyError {
    Model(SearchError),
    Checker(String),
}

impl<T: Into<SearchError>> From<T> for VerifyError {
    fn from(fault: T) -> VerifyError {
        VerifyError::Model(fault.into())
    }
}

struct Finding {
    value: Answer,
    word: Option<String>,
    checks: usize,
    /// The witness's value of each parameter.
    at: Vec<Rational>,
    run: Option<Run>,
    agrees: Option<bool>,
    statistics: Option<Statistics>,
}

impl Job<'_> {
    pub fn run(&self, mut subject: Subject, console: &mut Console) -> CommandResult {
        let flags = self.flags;
        let on_tchecker = flags.engine == EngineFlag::Tchecker;
        let method = flags.method.unwrap_or(if on_tchecker { Method::Empcheck } else { Method::Exact });
        let wants_cost = subject.problem.question.is_about_cost() && !on_tchecker;
        let at = point(&subject.parameters, &flags.at, flags.mu)?;
        if flags.deadline.is_some() && subject.kind != Kind::Probabilistic {
            return Err(CommandError::Usage("only a probabilistic model takes --deadline".to_owned()));
        }
        let is_exact = (method == Method::Exact || wants_cost) && at.is_empty() && subject.is_flattening;
        if is_exact && on_tchecker && subject.kind != Kind::Plain {
            return Err(CommandError::Usage("tChecker has no exact method; use --method empcheck".to_owned()));
        }
        let finding = if subject.kind == Kind::Probabilistic {
            flags.must_suit_chances()?;
            self.chances(&mut subject)
        } else if !is_exact || on_tchecker {
            self.search(&mut subject, at, method)
        } else if wants_cost && flags.method != Some(Method::Exact) {
            self.least_cost(&subject, console)
        } else {
            match self.exact(&subject) {
                // The engine skips the states that the clocks rule out, so it may get further.
                Err(_) if subject.kind == Kind::Plain && flags.method.is_none() => {
                    self.search(&mut subject, at, method)
                }
                finding => finding,
            }
        };
        let finding = finding.map_err(|trouble| match trouble {
            VerifyError::Checker(message) => CommandError::Usage(message),
            VerifyError::Model(SearchError { diagnostic, edge, .. }) => {
                let span = edge.and_then(|id| subject.edge_spans.get(id.process as usize)?.get(id.edge as usize));
                let diagnostic = span.into_iter().fold(*diagnostic, |found, span| found.at(*span, "on this edge"));
                console.reject(&diagnostic, self.sources)
            }
        })?;
        let print = if console.json { Job::print_json } else { Job::print_text };
        print(self, &subject, &finding, &mut console.out)?;
        if finding.agrees == Some(false) { Err(CommandError::Reported) } else { Ok(()) }
    }

    fn exact(&self, subject: &Subject) -> Result<Finding, VerifyError> {
        let value = match exact(&subject.problem)? {
            Answer::Region(region, _) => Answer::Region(region, subject.parameters[..].into()),
            value => value,
        };
        self.whole(value)
    }

    /// The exact method finds costs with the oracle's own code, so the engine goes first.
    fn least_cost(&self, subject: &Subject, console: &Console) -> Result<Finding, VerifyError> {
        /// Unless the user sets a limit, more is left to the exact method, which is far quicker on such models.
        const USUAL_STATES: u64 = 200_000;
        let watch = Watch::new(false);
        let mut resources = self.flags.resources(&watch);
        if resources.max_memory.is_none() {
            resources.max_states.get_or_insert(USUAL_STATES);
        }
        let mut problem = subject.problem.clone();
        for_checkers(&mut problem);
        match engine::answer(&problem, &resources) {
            Err(error) if error.diagnostic.code == Code::Limit => {
                console.tell(
                    "note: the engine gave up, so this cost is the exact method's, which shares the oracle's code",
                );
                self.exact(subject)
            }
            found => {
                Ok(Finding { statistics: self.flags.stats.then(|| watch.statistics()), ..self.whole(found?.answer)? })
            }
        }
    }

    /// The weights say nothing about time, so there is no oracle for a deadline.
    fn chances(&self, subject: &mut Subject) -> Result<Finding, VerifyError> {
        if let Question::Chance(chance) = &mut subject.problem.question {
            chance.deadline = self.flags.deadline;
        }
        if subject.is_flattening {
            for_checkers(&mut subject.problem);
        }
        let watch = Watch::new(true);
        let found = self.whole(engine::answer(&subject.problem, &self.flags.resources(&watch))?.answer)?;
        let agrees = found.agrees.filter(|_| self.flags.deadline.is_none());
        Ok(Finding { statistics: self.flags.stats.then(|| watch.statistics()), agrees, ..found })
    }

    /// An answer for all values of the parameters, held against the oracle's.
    fn whole(&self, value: Answer) -> Result<Finding, VerifyError> {
        let agrees = self
            .compiled
            .map(|compiled| compiled.answer.value.difference(&value))
            .transpose()?
            .map(|point| point.is_none());
        Ok(Finding { at: value.simplest(), value, word: None, checks: 1, run: None, agrees, statistics: None })
    }

    /// The values of the parameters that a search tries.
    fn points(&self, subject: &Subject, at: Vec<Rational>) -> Result<Vec<Vec<Rational>>, VerifyError> {
        if subject.kind != Kind::Parametric || !at.is_empty() {
            Ok(vec![at])
        } else if subject.has_cells {
            let values = sample_values(subject.max_constant, subject.problem.network.processes[0].locations.len())?;
            Ok(values.into_iter().map(|mu| vec![mu]).collect())
        } else {
            // No list of values decides such a model, so the exact method says where to look.
            Ok(exact(&subject.problem)?.telling_points()?)
        }
    }

    fn search(&self, subject: &mut Subject, at: Vec<Rational>, method: Method) -> Result<Finding, VerifyError> {
        let is_sweep = subject.kind == Kind::Parametric && at.is_empty();
        let points = self.points(subject, at)?;
        let has_word = is_sweep && subject.has_cells;
        if subject.is_flattening {
            for_checkers(&mut subject.problem);
        }
        let problem = &subject.problem;
        let Some(acceptance) = problem.question.acceptance() else {
            return Err(VerifyError::Checker("this question has no method".to_owned()));
        };
        let fast = method == Method::EmpcheckFast;
        let (engine, tchecker);
        let watch = Watch::new(!is_sweep && self.flags.engine == EngineFlag::Builtin);
        let mut resources = self.flags.resources(&watch);
        if is_sweep {
            // It spends its threads on the values, and those share the memory.
            resources.helpers = 0;
            resources.usual_memory = resources.usual_memory.map(|bytes| bytes / self.flags.threads() as u64);
        }
        let check: &(dyn Fn(&[Rational]) -> Result<Found, VerifyError> + Sync) = match self.flags.engine {
            EngineFlag::Builtin if problem.network.instance_meanings.is_empty() => {
                engine = Engine::with(&problem.network, &resources)?;
                &|point| Ok(engine.check(acceptance, point.first().copied().unwrap_or(Rational::ZERO))?)
            }
            EngineFlag::Builtin => &|point| Ok(engine::answer(&fixed(problem, point)?, &resources)?),
            EngineFlag::Tchecker => {
                tchecker = Tchecker::find(problem, self.flags.timeout.unwrap_or(TCHECKER_TIMEOUT))
                    .map_err(VerifyError::Checker)?;
                &|point| {
                    let model =
                        if subject.is_flattening { Tchecker::input(fixed(problem, point)?)? } else { self.text.into() };
                    tchecker.check(&model).map(Found::bare).map_err(VerifyError::Checker)
                }
            }
        };
        let bar = is_sweep.then(|| progress::bar(Some(points.len() as u64), "automata"));
        let order = if has_word { sweep_order(points.len()) } else { (0..points.len()).collect() };
        let swept = sweep(order, fast, self.flags.threads(), |cell| {
            check(&points[cell]).inspect(|_| {
                for bar in bar.iter() {
                    bar.inc(1);
                }
            })
        })?;
        let word = has_word.then(|| swept.word(points.len()));
        let agrees = self.compiled.map(|compiled| {
            let oracle = compiled.oracle;
            let answer = &compiled.answer.value;
            // The paper's own oracle must agree too, unless its words are too long to compute with.
            let by_words = || oracle.word(compiled.model, &compiled.expansion(), Cells { count: points.len() }).ok();
            swept.tried.iter().all(|(cell, accepts)| answer.holds_at(&points[*cell]) == *accepts)
                && (!is_sweep || answer.is_empty() == swept.witness.is_none())
                && (fast || word.as_ref().is_none_or(|word| by_words().is_none_or(|expected| expected == *word)))
        });
        let (cell, verdict) = swept.witness.unzip();
        Ok(Finding {
            value: Answer::Truth(verdict.is_some()),
            word: word.as_ref().map(word_text),
            checks: swept.tried.len(),
            at: cell.map(|cell| points[cell].clone()).unwrap_or_default(),
            run: verdict.and_then(|verdict| verdict.run),
            agrees,
            statistics: (self.flags.stats && self.flags.engine == EngineFlag::Builtin).then(|| watch.statistics()),
        })
    }

    /// The run that was found, with its delays, as `print` shows it.
    fn trace<T>(&self, subject: &Subject, finding: &Finding, print: fn(&TracePrinter, &Trace) -> T) -> Option<T> {
        let run = finding.run.as_ref()?;
        let mut network = Cow::Borrowed(&subject.problem.network);
        let scale = if finding.at.is_empty() { 1 } else { network.to_mut().fix_parameters(&finding.at).ok()? };
        let legend = Legend::of(&network, &subject.edge_spans);
        let printer = TracePrinter { network: &network, legend: &legend, sources: self.sources, scale };
        Some(print(&printer, &trace_of_run(&network, run)?))
    }

    fn print_json(&self, subject: &Subject, finding: &Finding, out: &mut dyn Write) -> std::io::Result<()> {
        let mut witness = point_fields(&subject.parameters, &finding.at);
        if let Some(run) = &finding.run {
            witness.insert("path".to_owned(), json!(visited(run, &subject.problem.network)));
            witness.insert("cycle_start".to_owned(), json!(run.cycle_start));
            witness
                .insert("trace".to_owned(), json!(self.trace(subject, finding, |printer, trace| printer.json(trace))));
        }
        let mut report = Map::new();
        report.insert("kind".to_owned(), json!(subject.kind.name()));
        report.insert("property".to_owned(), json!(subject.problem.question.property()));
        report.extend(value_fields(&finding.value));
        report.extend(finding.word.as_ref().map(|word| ("word".to_owned(), json!(word))));
        report.insert("checks".to_owned(), json!(finding.checks));
        report.insert("witness".to_owned(), json!((!witness.is_empty()).then_some(witness)));
        report.extend(finding.agrees.map(|agrees| ("agrees".to_owned(), json!(agrees))));
        report.extend(finding.statistics.as_ref().map(|statistics| ("stats".to_owned(), json!(statistics))));
        writeln!(out, "{}", serde_json::Value::Object(report))
    }

    fn print_text(&self, subject: &Subject, finding: &Finding, out: &mut dyn Write) -> std::io::Result<()> {
        const SHOWN: usize = 40;
        writeln!(
            out,
            "model:    {} ({}, {})",
            subject.problem.network.name,
            subject.kind.name(),
            subject.problem.question.property().name()
        )?;
        writeln!(out, "answer:   {}", in_words(&finding.value, &subject.parameters))?;
        if let Some(word) = &finding.word {
            writeln!(out, "word:     {word}")?;
        }
        if !finding.at.is_empty() {
            writeln!(out, "witness:  {}", assignments(&subject.parameters, &finding.at))?;
        }
        if let Some(run) = &finding.run {
            let path = visited(run, &subject.problem.network);
            let prefix = &path[..=run.cycle_start.unwrap_or(run.steps.len())];
            let cycle = run.cycle_start.map(|start| &path[start..]);
            for (heading, part) in [("run:  ", prefix)].into_iter().chain(cycle.map(|cycle| ("cycle:", cycle))) {
                let hidden = part.len().saturating_sub(SHOWN);
                let gap = if hidden == 0 { String::new() } else { format!("... {hidden} more ... -> ") };
                writeln!(out, "{heading}    {gap}{}", part[hidden..].join(" -> "))?;
            }
        }
        if let Some(trace) = self.trace(subject, finding, |printer, trace| printer.text(trace)) {
            writeln!(out, "{trace}")?;
        }
        writeln!(out, "checks:   {}", finding.checks)?;
        if let Some(statistics) = &finding.statistics {
            writeln!(out, "stats:    {statistics}")?;
        }
        match (self.compiled, finding.agrees) {
            (_, Some(true)) => writeln!(out, "oracle:   agrees"),
            (Some(compiled), Some(false)) => {
                writeln!(out, "oracle:   DIFFERS, and says {}", in_words(&compiled.answer.value, &subject.parameters))
            }
            _ => Ok(()),
        }
    }
}

/// The locations of a run, as `name` or `<name,name>`.
fn visited(run: &Run, network: &Network) -> Vec<String> {
    let describe = |locations: Vec<u32>| {
        let names = network.processes.iter().zip(locations).map(|(process, at)| &*process.locations[at as usize].name);
        let names = names.collect::<Vec<_>>().join(",");
        if network.processes.len() == 1 { names } else { format!("<{names}>") }
    };
    run.locations(network).into_iter().map(describe).collect()
}

fn fixed(problem: &Problem, point: &[Rational]) -> Result<Problem, Diagnostic> {
    let mut problem = problem.clone();
    problem.fix_parameters(point)?;
    Ok(problem)
}
