//! The back half of the compiler: a checked model to a file for one target, and what its checker should answer.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::facts::Writer;
use super::reader::{Input, QueriedText};
use super::{Document, MARK, Target, is_reserved};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::{TextFile, abridged};
use crate::flatten::{flatten, for_checkers};
use crate::language::model::{Kind, Property};
use crate::network::Network;
use crate::oracle::compile::Compiled;
use crate::question::{Answer, Problem, Topic};
use crate::rewrite::disguise::Disguises;
use crate::rewrite::{Feature, simplify};

pub enum EmitError {
    /// The request makes no sense for this model.
    Usage(String),
    Limit(Diagnostic),
}

impl From<Diagnostic> for EmitError {
    fn from(limit: Diagnostic) -> EmitError {
        EmitError::Limit(limit)
    }
}

/// A network that a target can hold, with the answer that the oracle demands of its checker.
pub struct Emission {
    pub target: Target,
    pub problem: Problem,
    /// Each parameter's name and value. Empty if there is none, or they stay symbolic.
    pub values: Vec<(String, Rational)>,
    /// What every clock bound has been multiplied by.
    pub scale: i64,
    pub expected: Answer,
    /// Whether `expected` is known.
    pub is_answered: bool,
    /// What its goal stands for in the file that it was converted from.
    pub remark: Option<String>,
    /// What stands in the files in place of the writer's text.
    pub transcript: Option<QueriedText>,
    disguises: Disguises,
    /// The model's name, kind and whole answer.
    summary: String,
}

/// A step is only possible if each of its outcomes is. No checker asks that, so it goes into the guards, which needs
/// invariants that only a process's own edges can break.
const UNFIT_FOR_CHANCES: [Feature; 5] = [
    Feature::SharedVariables,
    Feature::IntegerInvariants,
    Feature::VariableBounds,
    Feature::ConditionalBounds,
    Feature::ClockCopies,
];

/// The flattening with strict time and divergence written in, and the parameters still open. It has
/// only these `features`.
pub fn lower(compiled: Compiled, features: &[Feature]) -> Result<Problem, Diagnostic> {
    let lowered = |features: &[Feature]| {
        let network = flatten(compiled.program(), compiled.model, &compiled.expansion(), is_reserved, features)?;
        let mut problem = Problem { network, question: compiled.question() };
        for_checkers(&mut problem);
        Ok::<_, Diagnostic>(problem)
    };
    let features = &*match compiled.model.kind {
        Kind::Probabilistic => {
            Vec::from_iter(features.iter().copied().filter(|feature| !UNFIT_FOR_CHANCES.contains(feature)))
        }
        _ => features.to_vec(),
    };
    let mut problem = lowered(features)?;
    if needs_unfolding(&problem, features) {
        problem = lowered(&[])?;
    }
    if problem.network.processes.len() == 1 && !features.contains(&Feature::CommittedLocations) {
        simplify::committed_as_urgent(&mut problem.network);
    }
    Ok(problem)
}

/// Whether the tiles' variables and processes led to something that is not among these `features`.
fn needs_unfolding(problem: &Problem, features: &[Feature]) -> bool {
    use Feature::{
        CommittedLocations, ConditionalTerms, Division, IntegerInvariants, MultiwaySyncs, SharedVariables,
        WeakSynchronisation,
    };
    let network = &problem.network;
    let lacks = |feature: &Feature| !features.contains(feature);
    (network.processes.len() > 1 || !network.ints.is_empty())
        && ([CommittedLocations, ConditionalTerms, Division, IntegerInvariants, MultiwaySyncs, SharedVariables]
            .iter()
            .any(|feature| lacks(feature) && feature.is_in(problem))
            || (lacks(&WeakSynchronisation) && network.syncs.iter().flatten().any(|part| part.weak)))
}

/// Rewrites a network into what the target can express, and refuses a number that it cannot hold.
pub fn adapt(problem: &mut Problem, target: Target) -> Result<(), Diagnostic> {
    if problem.second().is_some() {
        problem.swap();
        adapt_first(problem, target)?;
        problem.swap();
    }
    adapt_first(problem, target)
}

fn adapt_first(problem: &mut Problem, target: Target) -> Result<(), Diagnostic> {
    let format = target.format();
    if !format.features.contains(&Feature::IntegerInvariants) {
        simplify::drop_closed_locations(&mut problem.network);
    }
    if format.needs_one_initial_location {
        problem.network.merge_initial_locations();
    }
    (format.adapt)(problem)?;
    problem.network.assert_well_formed();
    let network = &problem.network;
    let largest = network.largest_integer();
    // The engine holds such a network to 32 bits, in the states that a run gets to.
    if format.has_32_bit_integers && !network.follows_tchecker && !network.follows_uppaal && largest > i32::MAX.into() {
        let message = format!(
            "{} calculates with 32 bits, and an expression of this model may reach {}",
            format.name,
            limits::grouped(largest)
        );
        return Err(Diagnostic::new(Code::Limit, message).hint("narrow the ranges of its variables"));
    }
    let prices = network.processes.iter().flat_map(|process| {
        process.locations.iter().map(|location| location.rate).chain(process.edges.iter().map(|edge| edge.cost))
    });
    fits_target(target, prices.fold(network.max_constant(), u64::max).into())
}

fn fits_target(target: Target, needed: u128) -> Result<(), Diagnostic> {
    let Some(largest) = target.format().largest_number.filter(|largest| needed > u128::from(*largest)) else {
        return Ok(());
    };
    let name = target.format().name;
    let largest = limits::grouped(largest);
    let needed = limits::grouped(needed);
    let message = format!("{name} holds numbers up to {largest}, and this model needs {needed}");
    Err(Diagnostic::new(Code::Limit, message).hint("use smaller constants"))
}

impl Emission {
    /// `problem` is the model, [lowered](lower), and the model was compiled for the property that the target answers.
    pub fn new(
        compiled: Compiled,
        mut problem: Problem,
        target: Target,
        features: &[Feature],
        at: &[Rational],
        disguises: &Disguises,
    ) -> Result<Emission, EmitError> {
        let answer = compiled.answer;
        let keeps_mu = target.format().asks(Topic::Parameters);
        if !keeps_mu || !at.is_empty() {
            problem.question = problem.question.at_one_point();
        }
        target.must_ask(problem.question.rules().topic()).map_err(EmitError::Usage)?;
        let names = compiled.parameter_names();
        if !at.is_empty() && at.len() != names.len() {
            return Err(EmitError::Usage(compiled.wrong_parameters()));
        }
        let usual =
            || answer.witness.as_ref().map_or_else(|| vec![Rational::ONE; names.len()], |witness| witness.at.clone());
        let at = if at.is_empty() && !keeps_mu { usual() } else { at.to_vec() };
        let scale = if keeps_mu || at.is_empty() { 1 } else { problem.network.fix_parameters(&at)? };

        let disguises = disguises.apply(&mut problem, features);
        let expected = match (problem.question.chance(), &answer.value) {
            (Some(chance), Answer::Chances(both)) => chance.part_of(both),
            (_, value) => value.at(&at),
        };
        let total = if let Answer::Cost(cost) = expected { cost.amount().unwrap_or(0) } else { 0 };
        adapt(&mut problem, target).and_then(|()| fits_target(target, total)).map_err(|limit| match scale {
            1 => limit,
            _ => limit.note(format!("constants are multiplied by {scale}")).hint("choose a simpler --mu"),
        })?;
        let kind = compiled.model.kind.name();
        let summary = format!("the {kind} model {}, whose answer is {}", compiled.name(), answer.value);
        let values = names.into_iter().zip(at).collect();
        Ok(Emission { values, scale, summary, ..Emission::of_network(problem, target, expected, &disguises) })
    }

    /// For a network that no tiles made, whose answer the built-in engine gave. The target must be able to express it.
    pub fn of_network(problem: Problem, target: Target, expected: Answer, disguises: &Disguises) -> Emission {
        Emission {
            target,
            summary: format!("the network {}, which the built-in engine answered", problem.network.name),
            problem,
            values: Vec::new(),
            scale: 1,
            expected,
            is_answered: true,
            remark: None,
            transcript: None,
            disguises: disguises.clone(),
        }
    }

    /// For a network from another checker's file. `expected` is `None` if the built-in engine gave up.
    pub fn of_conversion(problem: Problem, target: Target, expected: Option<Answer>) -> Emission {
        Emission {
            summary: format!("the network {}", problem.network.name),
            is_answered: expected.is_some(),
            ..Emission::of_network(problem, target, expected.unwrap_or(Answer::Truth(false)), &Disguises::default())
        }
    }

    pub fn property(&self) -> Property {
        self.problem.question.property()
    }

    /// The value of each parameter.
    pub fn point(&self) -> Vec<Rational> {
        self.values.iter().map(|(_, value)| *value).collect()
    }

    /// The value of a single parameter.
    pub fn mu(&self) -> Option<Rational> {
        if let [(_, mu)] = self.values[..] { Some(mu) } else { None }
    }

    /// `p = 1, q = 3/2`, or nothing.
    pub fn values_in_words(&self) -> Option<String> {
        let words: Vec<String> = self.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        (!words.is_empty()).then(|| words.join(", "))
    }

    /// The path of the second file that goes with the one at `path`, if the format has one.
    pub fn query_path(&self, path: &Path) -> Option<PathBuf> {
        self.target.format().query.as_ref().map(|query| path.with_extension(query.extension))
    }

    /// The command that checks the file at `path`, if the format has one.
    pub fn command(&self, path: &Path) -> Option<String> {
        let command = self.target.format().command?;
        let file = shell_word(&path.to_string_lossy());
        let query = shell_word(&self.query_path(path).unwrap_or_default().to_string_lossy());
        Some(command(&self.problem, &file, &query))
    }

    /// The answer in the checker's own words.
    pub fn expectation(&self) -> String {
        if let Some(verdict) = self.problem.question.verdict_of_game(!self.expected.is_empty()) {
            verdict.to_owned()
        } else if self.is_answered {
            (self.target.format().expectation)(&self.problem, &self.expected)
        } else {
            "unknown".to_owned()
        }
    }

    /// What a user must know before trusting the checker with this file.
    pub fn caveats(&self) -> Vec<String> {
        let format = self.target.format();
        let mut caveats = Vec::from_iter((format.caveat)(&self.problem));
        if format.largest_number.is_some_and(|largest| self.problem.network.max_constant() > largest / 4) {
            caveats.push("The constants are near the end of the checker's range: sums of them may make it abort.");
        }
        self.remark.iter().cloned().chain(caveats.into_iter().map(str::to_owned)).collect()
    }

    /// The comment that opens the file at `path`. It names no folder, so the file is the same wherever it is built.
    fn header(&self, path: &Path) -> Vec<String> {
        let mut lines = vec![format!("{MARK} from {}.", abridged(&self.summary, 400))];
        let question = &self.problem.question;
        lines.push(format!("property: {}", question.ask().name()));
        if question.ask().is_game() || question.ask().is_query() {
            lines.extend(question.ask().has_inputs().then(|| format!("inputs: {}", question.inputs().join(","))));
            lines.push(format!("expect: {}", self.expectation()));
            return lines;
        }
        lines.extend(question.deadline().map(|deadline| format!("deadline: {deadline}")));
        lines.extend(self.values_in_words().map(|values| format!("{values}, scale = {}", self.scale)));
        let Disguises { names, seed } = &self.disguises;
        lines.extend((!names.is_empty()).then(|| format!("disguises: {}, seed {seed}", names.join(","))));
        lines.extend(
            self.command(Path::new(path.file_name().unwrap_or_default())).map(|command| format!("check: {command}")),
        );
        lines.push(format!("expect: {}", self.expectation()));
        lines.extend(self.caveats());
        lines
    }

    fn write_with(&self, write: Writer, network: &Network, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        write(
            &Document {
                network,
                question: &self.problem.question,
                values: &self.values,
                scale: self.scale,
                header: &self.header(path),
            },
            out,
        )
    }

    /// Why the target cannot hold this network after all.
    pub fn obstacle(&self) -> Option<Diagnostic> {
        let format = self.target.format();
        let what = (format.obstacle)(&self.problem)?;
        Some(Diagnostic::new(Code::Unsupported, format!("{} cannot express {what}", format.name)))
    }

    pub fn write(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        if let Some(obstacle) = self.obstacle() {
            return Err(io::Error::other(obstacle.message));
        }
        self.write_with(self.target.format().write, &self.problem.network, path, out)
    }

    /// Writes the query that goes with the file at `path`, if the format has one.
    pub fn write_query(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        let Some(query) = &self.target.format().query else { return Ok(()) };
        self.write_with(query.write, &self.problem.network, path, out)
    }

    fn file(&self, network: &Network, stem: &str, extension: &str, write: Writer) -> TextFile {
        let model = format!("{stem}.{}", self.target.format().extension);
        let mut bytes = Vec::new();
        // Writing to memory cannot fail.
        self.write_with(write, network, Path::new(&model), &mut bytes).ok();
        TextFile { name: format!("{stem}.{extension}"), text: String::from_utf8(bytes).unwrap_or_default() }
    }

    pub fn model_file(&self, stem: &str) -> TextFile {
        self.file(&self.problem.network, stem, self.target.format().extension, self.target.format().write)
    }

    /// The checker's input, with names that start with `stem`.
    pub fn files(&self, stem: &str) -> Input {
        let format = self.target.format();
        if let Some(QueriedText { model, query }) = &self.transcript {
            let file = |extension, text| TextFile { name: format!("{stem}.{extension}"), text };
            let query = format.query.as_ref().map(|own| file(own.extension, format!("{query}\n")));
            return Input { model: file(format.extension, model.clone()), second: None, query };
        }
        let query =
            format.query.as_ref().map(|query| self.file(&self.problem.network, stem, query.extension, query.write));
        match self.problem.second().filter(|_| !format.holds_pairs) {
            Some(second) => {
                let second = self.file(second, &format!("{stem}.second"), format.extension, format.write);
                Input { model: self.model_file(&format!("{stem}.first")), second: Some(second), query }
            }
            None => Input { model: self.model_file(stem), second: None, query },
        }
    }
}

/// A word that a POSIX shell reads back unchanged, and no program takes for a flag.
pub fn shell_word(word: &str) -> String {
    let word = if word.starts_with('-') { format!("./{word}") } else { word.to_owned() };
    shlex::try_quote(&word).map_or_else(|_| word.clone(), String::from)
}
