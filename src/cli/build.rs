//! `ttac build`.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::console::{CommandError, CommandResult, Console};
use super::convert;
use super::flags::{Assignment, parse_assignment, point};
use super::queries::QueryArgs;
use super::settings::SetArgs;
use crate::base::number::Rational;
use crate::base::source::Sources;
use crate::base::system::output;
use crate::flatten::{measure, sample_values};
use crate::format::emit::{self, Emission, EmitError};
use crate::format::{FileKind, MARK, Target};
use crate::language::model::Kind;
use crate::oracle::compile::{Compilation, Compiled};
use crate::question::{NamedQuestion, Problem, Topic};
use crate::rewrite::disguise::{DISGUISES, Disguise, Disguises, OF_CHANCES};

#[derive(clap::Args)]
pub struct BuildArgs {
    /// A .tta file, a .tck, .xml or .xta file to convert, or - for standard input
    file: PathBuf,
    /// The format to write [default: tchecker; uppaal for a priced model or a .tck; prism for a probabilistic one]
    #[arg(long, value_enum)]
    target: Option<Target>,
    /// The parameter: 3, 7/2, 3.5, or `all` for each value that EmpCheck tries [default: the witness's value]
    #[arg(long, value_name = "V", value_parser = parse_mu)]
    mu: Option<Mu>,
    /// The values of named parameters, as p=1,q=3/2 [default: the witness's]
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = parse_assignment, conflicts_with = "mu")]
    at: Vec<Assignment>,
    /// Where to write; - is standard output [default: beside the source]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Rewrite the automaton without changing its verdict; `all` is each disguise that the target can express
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = disguise_names())]
    #[arg(num_args = 0..=1, default_missing_value = "all")]
    disguise: Vec<String>,
    /// The seed of the disguises' choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The labels that one state of a .tck must carry
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "final")]
    labels: Vec<String>,
    #[command(flatten)]
    set: SetArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

#[derive(Clone, Copy)]
enum Mu {
    Value(Rational),
    All,
}

fn parse_mu(text: &str) -> Result<Mu, String> {
    if text == "all" { Ok(Mu::All) } else { text.parse().map(Mu::Value) }
}

pub fn disguise_names() -> clap::builder::PossibleValuesParser {
    clap::builder::PossibleValuesParser::new(
        ["all", "none"].into_iter().chain(Disguise::all().map(|disguise| disguise.name)),
    )
}

/// The disguises that a `--disguise` flag asks for. One that it names must suit the target.
pub fn disguises_for(asked: &[String], target: Target, kind: Kind) -> CommandResult<Vec<String>> {
    let is_asked = |name: &str| asked.iter().any(|word| word == name);
    let of_kind = if kind == Kind::Probabilistic { &OF_CHANCES[..] } else { &DISGUISES };
    let fit = of_kind.iter().filter(|disguise| target.format().takes(disguise, kind == Kind::Priced));
    let fit = Vec::from_iter(fit.map(|disguise| disguise.name));
    if let Some(name) = Disguise::all().map(|disguise| disguise.name).find(|name| is_asked(name) && !fit.contains(name))
    {
        let is_for_chances = OF_CHANCES.iter().any(|disguise| disguise.name == name);
        let is_other_kind = is_for_chances || matches!(kind, Kind::Priced | Kind::Probabilistic);
        let place = if is_other_kind { format!("a {} model", kind.name()) } else { target.format().name.to_owned() };
        return Err(CommandError::Usage(format!("the disguise `{name}` is not for {place}")));
    }
    Ok(fit.into_iter().filter(|name| is_asked("all") || is_asked(name)).map(str::to_owned).collect())
}

/// One model on its way to files.
struct Job<'a> {
    command: &'a BuildArgs,
    compilation: &'a Compilation,
    compiled: Compiled<'a>,
    target: Target,
}

impl BuildArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let (kind, text) = self.set.read(&self.file, console)?;
        match kind {
            FileKind::Tiles => self.of_tiles(text, console),
            FileKind::Labelled(format, read) => {
                let target = self.conversion_target(format)?;
                let (sources, source) = console.source(&self.file, text)?;
                let question = NamedQuestion::new(target.format().property(console.property()), &self.labels);
                let emission = convert::of_labelled(read, &source, &question, target);
                self.write(emission.map_err(|error| console.reject(&error, &sources))?, console)
            }
            FileKind::Queried(format, reader) => {
                let target = self.conversion_target(format)?;
                let file = self.queries.open(reader, &self.file, text, &self.set.set, console)?;
                self.write(convert::of_queried(file, &self.queries, target, console)?, console)
            }
            other => Err(console.refuse(other, &self.file, text, "build")),
        }
    }

    fn of_tiles(&self, text: String, console: &mut Console) -> CommandResult {
        let property = self.target.map_or(console.property(), |target| target.format().property(console.property()));
        let compilation = console.compile(&self.file, text, property)?;
        let compiled = console.chosen(&compilation)?;
        let target = self.target.unwrap_or(Target::usual_for(compiled.question().at_one_point().rules().topic(), None));
        let job = Job { command: self, compilation: &compilation, compiled, target };
        let problem =
            emit::lower(compiled, target.format().features).map_err(|limit| job.refuse(limit.into(), console))?;
        match self.mu {
            Some(Mu::All) => job.write_all(problem, console),
            Some(Mu::Value(mu)) => job.write_one(problem, &point(&compiled.parameter_names(), &[], Some(mu))?, console),
            None => job.write_one(problem, &point(&compiled.parameter_names(), &self.at, None)?, console),
        }?;
        // Freeing a million tiles one by one would only keep the user waiting.
        std::mem::forget(compilation);
        Ok(())
    }

    fn conversion_target(&self, source: Target) -> CommandResult<Target> {
        if self.mu.is_some() || !self.at.is_empty() || !self.disguise.is_empty() {
            return Err(CommandError::Usage("--mu, --at and --disguise are for a .tta model".to_owned()));
        }
        let target = self.target.unwrap_or(Target::usual_for(Topic::Reach, Some(source)));
        if self.output.is_none() && beside(&self.file, target.format().extension) == self.file {
            return Err(CommandError::cannot("overwrite", &self.file, "it is the input; name the output with -o"));
        }
        Ok(target)
    }

    fn write(&self, emission: Emission, console: &mut Console) -> CommandResult {
        if let Some(obstacle) = emission.obstacle() {
            return Err(console.reject(&obstacle, &Sources::default()));
        }
        let stdio = Path::new("-");
        let source = self.file.as_path();
        let output = self.output.as_deref();
        let beside = beside(source, emission.target.format().extension);
        let path = output.filter(|path| *path != stdio).unwrap_or(&beside);
        let to_stdout = output.unwrap_or(source) == stdio;
        let files = if to_stdout {
            emission.write(path, &mut console.out)?;
            Vec::new()
        } else {
            save(&emission, path, output.is_some())?
        };
        let report = report(&emission, path, &files, console.json);
        if to_stdout {
            console.out.flush()?;
            console.tell(&report);
        } else {
            writeln!(console.out, "{report}")?;
        }
        // Freeing millions of names one by one takes as long as writing them.
        std::mem::forget(emission);
        Ok(())
    }
}

impl Job<'_> {
    fn refuse(&self, error: EmitError, console: &Console) -> CommandError {
        match error {
            EmitError::Usage(message) => CommandError::Usage(message),
            EmitError::Limit(limit) if limit.labels.is_empty() => {
                console.reject(&limit.at(self.compiled.model.header, ""), &self.compilation.sources)
            }
            EmitError::Limit(limit) => console.reject(&limit, &self.compilation.sources),
        }
    }

    fn emission(&self, problem: Problem, at: &[Rational], console: &Console) -> CommandResult<Emission> {
        let names = disguises_for(&self.command.disguise, self.target, self.compiled.model.kind)?;
        Emission::new(
            self.compiled,
            problem,
            self.target,
            &self.target.format().allowed(),
            at,
            &Disguises { names, seed: self.command.seed },
        )
        .map_err(|error| self.refuse(error, console))
    }

    fn write_one(&self, problem: Problem, at: &[Rational], console: &mut Console) -> CommandResult {
        self.command.write(self.emission(problem, at, console)?, console)
    }

    fn write_all(&self, problem: Problem, console: &mut Console) -> CommandResult {
        let folder = self.command.output.as_deref().filter(|path| *path != Path::new("-"));
        let folder = folder
            .ok_or_else(|| CommandError::Usage("--mu all writes many files; name a folder with -o DIR".to_owned()))?;
        let (locations, _) = measure(self.compiled.program(), &self.compiled.expansion());
        let values = sample_values(self.compiled.answer.max_constant, locations as usize)
            .map_err(|limit| self.refuse(limit.into(), console))?;
        // The last two open cells need the largest numbers. If they do not fit, nothing is written.
        for mu in values.iter().rev().take(3) {
            self.emission(problem.clone(), &[*mu], console)?;
        }
        fs::create_dir_all(folder).map_err(|error| CommandError::cannot("create", folder, error))?;
        let table_path = folder.join("expected.tsv");
        if table_path.exists() && !starts_with(&table_path, |start| start.starts_with(TABLE_HEADING)) {
            return Err(not_ours(&table_path));
        }
        let mut table = TABLE_HEADING.to_owned();
        for (cell, mu) in values.iter().enumerate() {
            let emission = self.emission(problem.clone(), &[*mu], console)?;
            let name = format!(
                "cell_{cell:0width$}.{}",
                self.target.format().extension,
                width = values.len().to_string().len()
            );
            save(&emission, &folder.join(&name), false)?;
            table.push_str(&format!("{name}\t{mu}\t{}\t{}\n", emission.scale, !emission.expected.is_empty()));
        }
        output::write_text(&table_path, &table).map_err(|error| CommandError::cannot("write", &table_path, error))?;
        if console.json {
            writeln!(console.out, "{}", json!({"files": values.len(), "table": table_path.to_string_lossy()}))?;
        } else {
            writeln!(
                console.out,
                "wrote {} files, and their expected verdicts in {}",
                values.len(),
                table_path.display()
            )?;
        }
        Ok(())
    }
}

const TABLE_HEADING: &str = "file\tmu\tscale\taccepting\n";

fn starts_with(path: &Path, test: impl Fn(&str) -> bool) -> bool {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(128).read_to_end(&mut start)).is_ok()
        && test(&String::from_utf8_lossy(&start))
}

fn not_ours(path: &Path) -> CommandError {
    CommandError::cannot("overwrite", path, "ttac did not generate it; move it away, or name the output with -o")
}

/// The source's path with another extension.
pub fn beside(source: &Path, extension: &str) -> PathBuf {
    if source == Path::new("-") { Path::new("model") } else { source }.with_extension(extension)
}

/// Fails if there is a file that ttac did not generate.
pub fn guard_against_overwriting(path: &Path) -> CommandResult {
    if path.exists() && !starts_with(path, |start| start.contains(MARK)) { Err(not_ours(path)) } else { Ok(()) }
}

/// Writes the model and its query, and returns their paths. Only a file that the user `named` may be someone else's.
fn save(emission: &Emission, path: &Path, named: bool) -> CommandResult<Vec<PathBuf>> {
    // Next to a device such as /dev/stdout there is no place for a second file.
    let is_device = fs::metadata(path).is_ok_and(|old| !old.is_file());
    let query = if is_device { None } else { emission.query_path(path) };
    if query.as_deref() == Some(path) {
        return Err(CommandError::cannot("write", path, "that is the name of its query file"));
    }
    if let Some(query) = &query {
        guard_against_overwriting(query)?;
    }
    if !named {
        guard_against_overwriting(path)?;
    }
    output::write(path, |out| emission.write(path, out)).map_err(|error| CommandError::cannot("write", path, error))?;
    if let Some(query) = &query {
        output::write(query, |out| emission.write_query(path, out))
            .map_err(|error| CommandError::cannot("write", query, error))?;
    }
    Ok([path.to_owned()].into_iter().chain(query).collect())
}

fn report(emission: &Emission, path: &Path, files: &[PathBuf], as_json: bool) -> String {
    let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
    if as_json {
        let at: serde_json::Value = emission.values.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        let report = json!({
            "files": files, "target": emission.target, "property": emission.property(),
            "mu": emission.mu(), "at": at, "scale": emission.scale,
            "command": emission.command(path), "expect": emission.expectation(),
            "empty": emission.is_answered.then(|| emission.expected.is_empty()), "notes": emission.caveats(),
        });
        return report.to_string();
    }
    let mut lines: Vec<String> = files.iter().map(|file| format!("wrote:   {file}")).collect();
    let values = emission
        .mu()
        .map(|mu| format!("mu:      {mu}"))
        .or_else(|| Some(format!("at:      {}", emission.values_in_words()?)));
    lines.extend(values.map(|values| format!("{values} (scale {})", emission.scale)));
    lines.extend(emission.command(path).map(|command| format!("check:   {command}")));
    lines.push(format!("expect:  {}", emission.expectation()));
    lines.extend(emission.caveats().iter().map(|caveat| format!("note:    {caveat}")));
    lines.join("\n")
}
