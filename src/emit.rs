//! The back half of the compiler: a checked model to a file for one target, and what its checker should answer.

use std::io::{self, Write};
use std::path::Path;

use crate::compile::Compiled;
use crate::diagnostic::{Code, Diagnostic};
use crate::disguise::Costume;
use crate::flat::{self, Network};
use crate::format::{Document, MARK, Target};
use crate::limits;
use crate::model::{Kind, Property};
use crate::number::Rational;
use crate::oracle::Value;
use crate::source::abridged;

pub enum Refusal {
    /// The request makes no sense for this model.
    Usage(String),
    Limit(Diagnostic),
}

impl From<Diagnostic> for Refusal {
    fn from(limit: Diagnostic) -> Refusal {
        Refusal::Limit(limit)
    }
}

/// A network that a target can hold, with the answer that the oracle demands of its checker.
pub struct Emission {
    pub target: Target,
    pub network: Network,
    pub property: Property,
    pub mu: Option<Rational>,
    pub expected: Value,
    costume: Costume,
    /// The model's name, kind and whole answer.
    summary: String,
}

/// The flattening with strict time and divergence written in, and `mu` still open.
pub fn lower(compiled: Compiled) -> Result<Network, Diagnostic> {
    let mut network = flat::flatten(compiled.program(), compiled.model, &compiled.expansion())?;
    flat::for_checkers(&mut network, compiled.oracle.property);
    Ok(network)
}

/// Refuses a number that the target cannot hold.
pub fn fits_target(target: Target, needed: u128) -> Result<(), Diagnostic> {
    let Some(largest) = target.largest_number().filter(|largest| needed > u128::from(*largest)) else { return Ok(()) };
    let (name, largest, needed) = (target.name(), limits::grouped(largest), limits::grouped(needed));
    let message = format!("{name} holds numbers up to {largest}, and this model needs {needed}");
    Err(Diagnostic::new(Code::Limit, message).hint("use smaller constants"))
}

impl Emission {
    /// `network` is the model, [lowered](lower), and the model was compiled for the property that the target answers.
    pub fn new(
        compiled: Compiled,
        mut network: Network,
        target: Target,
        mu: Option<Rational>,
        costume: &Costume,
    ) -> Result<Emission, Refusal> {
        let (kind, answer) = (compiled.model.kind, compiled.answer);
        if kind == Kind::Priced && !target.has_costs() {
            return Err(Refusal::Usage(format!("{} cannot express costs; use --target uppaal or xta", target.name())));
        }
        let mu = match (kind, mu) {
            (Kind::Parametric, _) if target.keeps_mu() => mu,
            (Kind::Parametric, _) => {
                mu.or(answer.witness.as_ref().and_then(|witness| witness.mu)).or(Some(Rational::ONE))
            }
            (_, None) => None,
            (_, Some(_)) => {
                return Err(Refusal::Usage(format!("`{}` is a {} model and has no mu", compiled.name(), kind.name())));
            }
        };
        if let Some(mu) = mu.filter(|_| !target.keeps_mu()) {
            network.fix_mu(mu)?;
        }
        costume.put_on(&mut network);
        let expected = if mu.is_some() { Value::Truth(answer.value.holds_at(mu)) } else { answer.value.clone() };
        let summary = format!("the {} model {}, whose answer is {}", kind.name(), compiled.name(), answer.value);
        let (property, costume) = (compiled.oracle.property, costume.clone());
        let mut emission = Emission { target, network, property, mu, expected, costume, summary };
        emission.fit_target()?;
        Ok(emission)
    }

    fn fit_target(&mut self) -> Result<(), Diagnostic> {
        if self.target.needs_one_initial_location() {
            self.network.merge_initial_locations();
        }
        let prices = self.network.processes.iter().flat_map(|process| {
            process.locations.iter().map(|location| location.rate).chain(process.edges.iter().map(|edge| edge.cost))
        });
        let total = if let Value::Cost(cost) = self.expected { cost.amount().unwrap_or(0) } else { 0 };
        let needed = u128::from(prices.fold(self.network.max_constant(), u64::max)).max(total);
        fits_target(self.target, needed).map_err(|limit| match self.scale() {
            1 => limit,
            scale => limit.note(format!("constants are multiplied by {scale}")).hint("choose a simpler --mu"),
        })
    }

    /// What every constant has been multiplied by.
    pub fn scale(&self) -> i64 {
        self.mu.filter(|_| !self.target.keeps_mu()).map_or(1, Rational::denominator)
    }

    /// The command that checks the file at `path`, if the target has one.
    pub fn command(&self, path: &Path) -> Option<String> {
        let file = shell_word(&path.to_string_lossy());
        let query =
            shell_word(&path.with_extension(self.target.query_extension().unwrap_or_default()).to_string_lossy());
        let labels = self.network.goal_names().join(",");
        Some(match (self.target, self.property) {
            (Target::Tchecker, Property::Buchi) => format!("tck-liveness -a couvscc -l {labels} {file}"),
            (Target::Tchecker, Property::Reach) => format!("tck-reach -a covreach -l {labels} {file}"),
            (Target::Uppaal | Target::Xta, _) if self.network.priced => format!("verifyta -t3 {file} {query}"),
            (Target::Uppaal | Target::Xta, _) => format!("verifyta {file} {query}"),
            (Target::Imitator, _) => format!("imitator {file} {query}"),
            (Target::Dot, _) => format!("dot -Tsvg -O {file}"),
            (Target::Json, _) => return None,
        })
    }

    /// The answer in the checker's own words.
    pub fn expectation(&self) -> String {
        let found = !self.expected.is_empty();
        match (self.target, self.property, &self.expected) {
            (Target::Tchecker, Property::Buchi, _) => format!("CYCLE {found}"),
            (Target::Tchecker, Property::Reach, _) => format!("REACHABLE {found}"),
            (Target::Uppaal | Target::Xta, _, Value::Cost(cost)) if found => {
                format!("satisfied, best solution {}", cost.literal())
            }
            (Target::Uppaal | Target::Xta, ..) => (if found { "satisfied" } else { "NOT satisfied" }).to_owned(),
            (_, _, Value::Set(set)) => format!("mu in {set}"),
            (_, _, Value::Cost(cost)) => format!("cost {cost}"),
            _ => (if found { "not empty" } else { "empty" }).to_owned(),
        }
    }

    /// What a user must know before trusting the checker with this file.
    pub fn caveats(&self) -> Vec<&'static str> {
        let is_uppaal = matches!(self.target, Target::Uppaal | Target::Xta);
        let near_the_end =
            self.target.largest_number().is_some_and(|largest| self.network.max_constant() > largest / 4);
        let caveats = [
            (
                is_uppaal && !self.network.priced,
                "Uppaal has no Buchi acceptance: the query and the answer are those of reachability.",
            ),
            (
                is_uppaal && self.network.priced,
                "Uppaal CORA has no extrapolation: it may not stop on a cyclic model with unbounded clocks.",
            ),
            (near_the_end, "The constants are near the end of the checker's range: sums of them may make it abort."),
        ];
        caveats.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect()
    }

    /// The comment that opens the file at `path`. It names no folder, so the file is the same wherever it is built.
    fn header(&self, path: &Path) -> Vec<String> {
        let mut lines = vec![format!("{MARK} from {}.", abridged(&self.summary, 400))];
        lines.push(format!("property: {}", self.property.name()));
        lines.extend(self.mu.map(|mu| format!("mu = {mu}, scale = {}", self.scale())));
        let Costume { names, seed } = &self.costume;
        lines.extend((!names.is_empty()).then(|| format!("disguises: {}, seed {seed}", names.join(","))));
        lines.extend(
            self.command(Path::new(path.file_name().unwrap_or_default())).map(|command| format!("check: {command}")),
        );
        lines.push(format!("expect: {}", self.expectation()));
        lines.extend(self.caveats().into_iter().map(str::to_owned));
        lines
    }

    fn with_document<T>(&self, path: &Path, write: impl FnOnce(&Document) -> T) -> T {
        write(&Document { network: &self.network, property: self.property, mu: self.mu, header: &self.header(path) })
    }

    pub fn write(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        self.with_document(path, |document| self.target.write(document, out))
    }

    /// The model and its companion, if it has one, each with a name that starts with `stem`.
    pub fn files(&self, stem: &str) -> Vec<(String, String)> {
        let name = format!("{stem}.{}", self.target.extension());
        let text = |write: fn(&Emission, &Path, &mut dyn Write) -> io::Result<()>| {
            let mut bytes = Vec::new();
            // Writing to memory cannot fail.
            write(self, Path::new(&name), &mut bytes).ok();
            String::from_utf8(bytes).unwrap_or_default()
        };
        let query = self.target.query_extension().map(|end| (format!("{stem}.{end}"), text(Emission::write_query)));
        [(name.clone(), text(Emission::write))].into_iter().chain(query).collect()
    }

    /// Writes the companion of the file at `path`, for a target that has a [`Target::query_extension`].
    pub fn write_query(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        self.with_document(path, |document| self.target.write_query(document, out))
    }
}

/// A word that a POSIX shell reads back unchanged, and no program takes for a flag.
pub fn shell_word(word: &str) -> String {
    let word = if word.starts_with('-') { format!("./{word}") } else { word.to_owned() };
    shlex::try_quote(&word).map_or_else(|_| word.clone(), String::from)
}
