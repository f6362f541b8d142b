//! `ttac verify`: running the chosen method on the chosen engine, and the report.

use std::io::Write;

use serde_json::{Map, json};

use super::args::{EngineFlag, Method, VerifyArgs};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Rational;
use crate::base::source::Sources;
use crate::base::system::parallel;
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::cli::oracle::{in_words, value_fields};
use crate::cli::progress;
use crate::format::emit::fits_target;
use crate::format::{Document, Target};
use crate::language::model::{Kind, Property};
use crate::network::{Network, for_checkers, sample_values};
use crate::oracle::compile::Compiled;
use crate::oracle::product::{Cells, Value, word_text};
use crate::verify::{Engine, Run, SearchError, Subject, Tchecker, Verdict, exact, sweep};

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
    value: Value,
    word: Option<String>,
    checks: usize,
    mu: Option<Rational>,
    run: Option<Run>,
    agrees: Option<bool>,
}

impl Job<'_> {
    pub fn run(&self, mut subject: Subject, console: &mut Console) -> CommandResult {
        let (flags, property) = (self.flags, console.property().for_kind(subject.kind));
        let on_tchecker = flags.engine == EngineFlag::Tchecker;
        let method = flags.method.unwrap_or(if on_tchecker { Method::Empcheck } else { Method::Exact });
        let wants_cost = subject.kind == Kind::Priced && !on_tchecker;
        let is_exact = (method == Method::Exact || wants_cost) && flags.mu.is_none() && subject.is_flattening;
        if flags.mu.is_some() && subject.kind != Kind::Parametric {
            return Err(CommandError::Usage(
                "--mu needs a parametric automaton, and this one has no parameter".to_owned(),
            ));
        } else if is_exact && on_tchecker && subject.kind != Kind::Plain {
            return Err(CommandError::Usage("tChecker has no exact method; use --method empcheck".to_owned()));
        }
        let finding = if is_exact && !on_tchecker {
            self.exact(&subject, property)
        } else {
            self.search(&mut subject, method, property)
        };
        let finding = finding.map_err(|trouble| match trouble {
            VerifyError::Checker(message) => CommandError::Usage(message),
            VerifyError::Model(SearchError { diagnostic, edge }) => {
                let span = edge.and_then(|id| subject.edge_spans.get(id.process as usize)?.get(id.edge as usize));
                let diagnostic = span.into_iter().fold(*diagnostic, |found, span| found.at(*span, "on this edge"));
                console.reject(&diagnostic, self.sources)
            }
        })?;
        let print = if console.json { Job::print_json } else { Job::print_text };
        print(self, &subject, property, &finding, &mut console.out)?;
        if finding.agrees == Some(false) { Err(CommandError::Reported) } else { Ok(()) }
    }

    fn exact(&self, subject: &Subject, property: Property) -> Result<Finding, VerifyError> {
        let value = exact(&subject.network, subject.kind, property)?;
        let mu = if let Value::Set(set) = &value { set.simplest() } else { None };
        let agrees = self.compiled.map(|compiled| compiled.answer.value == value);
        Ok(Finding { value, word: None, checks: 1, mu, run: None, agrees })
    }

    fn search(&self, subject: &mut Subject, method: Method, property: Property) -> Result<Finding, VerifyError> {
        let is_sweep = subject.kind == Kind::Parametric && self.flags.mu.is_none();
        let values = if is_sweep {
            sample_values(subject.max_constant, subject.network.processes[0].locations.len())?
        } else {
            vec![self.flags.mu.unwrap_or(Rational::ZERO)]
        };
        if subject.is_flattening {
            for_checkers(&mut subject.network, property);
        }
        let (network, fast) = (&subject.network, method == Method::EmpcheckFast);
        let (engine, tchecker);
        let check: &(dyn Fn(Rational) -> Result<Verdict, VerifyError> + Sync) = match self.flags.engine {
            EngineFlag::Builtin => {
                engine = Engine::new(network, self.flags.max_states)?;
                &|mu| Ok(engine.check(property, Some(mu))?)
            }
            EngineFlag::Tchecker => {
                tchecker = Tchecker::find(property, &network.goal_names(), self.flags.timeout)
                    .map_err(VerifyError::Checker)?;
                &|mu| {
                    let model = if subject.is_flattening { written(network, property, mu)? } else { self.text.into() };
                    tchecker.check(&model).map_err(VerifyError::Checker)
                }
            }
        };
        let bar = is_sweep.then(|| progress::bar(Some(values.len() as u64), "automata"));
        let threads = self.flags.jobs.map_or_else(parallel::cores, usize::from);
        let swept = sweep(&values, fast, threads, |mu| {
            check(mu).inspect(|_| {
                for bar in bar.iter() {
                    bar.inc(1);
                }
            })
        })?;
        let word = is_sweep.then(|| swept.word(values.len()));
        let agrees = self.compiled.map(|compiled| {
            let (oracle, answer) = (compiled.oracle, &compiled.answer.value);
            // The paper's own oracle must agree too, unless its words are too long to compute with.
            let by_words = || oracle.word(compiled.model, &compiled.expansion(), Cells { count: values.len() }).ok();
            swept.tried.iter().all(|(cell, accepts)| answer.holds_at(Some(values[*cell])) == *accepts)
                && (!is_sweep || answer.is_empty() == swept.witness.is_none())
                && (fast || word.as_ref().is_none_or(|word| by_words().is_none_or(|expected| expected == *word)))
        });
        let (mu, verdict) = swept.witness.unzip();
        Ok(Finding {
            value: Value::Truth(verdict.is_some()),
            word: word.as_ref().map(word_text),
            checks: swept.tried.len(),
            mu: mu.filter(|_| subject.kind == Kind::Parametric),
            run: verdict.and_then(|verdict| verdict.run),
            agrees,
        })
    }

    fn print_json(
        &self,
        subject: &Subject,
        property: Property,
        finding: &Finding,
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        let mut witness = Map::new();
        witness.extend(finding.mu.map(|mu| ("mu".to_owned(), json!(mu.to_string()))));
        if let Some(run) = &finding.run {
            witness.insert("path".to_owned(), json!(visited(run, &subject.network)));
            witness.insert("cycle_start".to_owned(), json!(run.cycle_start));
        }
        let mut report = Map::new();
        report.insert("kind".to_owned(), json!(subject.kind.name()));
        report.insert("property".to_owned(), json!(property));
        report.extend(value_fields(&finding.value));
        report.extend(finding.word.as_ref().map(|word| ("word".to_owned(), json!(word))));
        report.insert("checks".to_owned(), json!(finding.checks));
        report.insert("witness".to_owned(), json!((!witness.is_empty()).then_some(witness)));
        report.extend(finding.agrees.map(|agrees| ("agrees".to_owned(), json!(agrees))));
        writeln!(out, "{}", serde_json::Value::Object(report))
    }

    fn print_text(
        &self,
        subject: &Subject,
        property: Property,
        finding: &Finding,
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        const SHOWN: usize = 40;
        writeln!(out, "model:    {} ({}, {})", subject.network.name, subject.kind.name(), property.name())?;
        writeln!(out, "answer:   {}", in_words(&finding.value))?;
        if let Some(word) = &finding.word {
            writeln!(out, "word:     {word}")?;
        }
        if let Some(mu) = &finding.mu {
            writeln!(out, "witness:  mu = {mu}")?;
        }
        if let Some(run) = &finding.run {
            let path = visited(run, &subject.network);
            let (prefix, cycle) =
                (&path[..=run.cycle_start.unwrap_or(run.steps.len())], run.cycle_start.map(|start| &path[start..]));
            for (heading, part) in [("run:  ", prefix)].into_iter().chain(cycle.map(|cycle| ("cycle:", cycle))) {
                let hidden = part.len().saturating_sub(SHOWN);
                let gap = if hidden == 0 { String::new() } else { format!("... {hidden} more ... -> ") };
                writeln!(out, "{heading}    {gap}{}", part[hidden..].join(" -> "))?;
            }
        }
        writeln!(out, "checks:   {}", finding.checks)?;
        match (self.compiled, finding.agrees) {
            (_, Some(true)) => writeln!(out, "oracle:   agrees"),
            (Some(compiled), _) => writeln!(out, "oracle:   DIFFERS, and says {}", in_words(&compiled.answer.value)),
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

/// The `.tck` text for one value of `mu`.
fn written(network: &Network, property: Property, mu: Rational) -> Result<Vec<u8>, Diagnostic> {
    let (mut network, mut text) = (network.clone(), Vec::new());
    network.fix_mu(mu)?;
    fits_target(Target::Tchecker, network.max_constant().into())?;
    // Writing to memory cannot fail.
    (Target::Tchecker.format().write)(&Document { network: &network, property, mu: None, header: &[] }, &mut text).ok();
    Ok(text)
}
