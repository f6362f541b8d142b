//! `ttac draw`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::build::{beside, guard_against_overwriting};
use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::base::system::output;
use crate::format::FileKind;
use crate::format::reader::{LabelledReader, Options, QueriedReader};
use crate::language::model::TileId;
use crate::network::FINAL;
use crate::oracle::compile::Compilation;
use crate::picture::{Picture, flattening, graph_of_tiles, of_network, one_tile, run_to_mark};
use crate::question::{Acceptance, Goal, Problem, Question};

#[derive(clap::Args)]
pub struct DrawArgs {
    /// A .tta, .tck, .xml or .xta file, or - for standard input
    file: PathBuf,
    /// Where to write the SVG; - is standard output [default: beside the source]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Draw the flat automaton, grouped by tile
    #[arg(long, conflicts_with = "tile")]
    flat: bool,
    /// Draw one tile with its compatibility functions, such as Door or 'Split(3)'
    #[arg(long, value_name = "TILE")]
    tile: Option<String>,
    /// Mark a run of a .tck file to a state with these labels [default: final]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    labels: Vec<String>,
}

/// The tile with this title, or the first with this name, among those that have weights.
fn find(compilation: &Compilation, wanted: &str) -> Option<TileId> {
    let program = &compilation.program;
    let squeezed = |text: &str| text.replace(' ', "");
    let is_wanted = |id: &TileId| {
        program.names[program[*id].name.symbol] == *wanted || squeezed(&program.title(*id)) == squeezed(wanted)
    };
    program.tile_ids().filter(is_wanted).find(|id| compilation.checked.kinds_of(*id).next().is_some())
}

impl DrawArgs {
    fn tile(&self, mut compilation: Compilation, wanted: &str, console: &Console) -> CommandResult<Picture> {
        let missing = || {
            CommandError::Usage(format!(
                "there is no tile `{wanted}`; one with parameters needs arguments, as in 'Split(3)'"
            ))
        };
        if find(&compilation, wanted).is_none() {
            // Nothing uses it with these arguments, so an alias does.
            let text = format!("{}\nuse std::*;\ntile _Drawn = {wanted};", compilation.text());
            compilation = Compilation::new(&self.file, text, console.property());
        }
        let found = if compilation.has_errors() { None } else { find(&compilation, wanted) };
        let id = found.ok_or_else(missing)?;
        let oracle =
            compilation.checked.kinds_of(id).next().map(|kind| compilation.oracle(kind)).ok_or_else(missing)?;
        one_tile(oracle, id).map_err(|limit| console.reject(&limit, &compilation.sources))
    }

    fn of_tiles(&self, text: String, console: &mut Console) -> CommandResult<Picture> {
        let compilation = console.compile(&self.file, text, console.property())?;
        if let Some(wanted) = &self.tile {
            return self.tile(compilation, wanted, console);
        }
        let compiled = console.chosen(&compilation)?;
        let reject = |limit: Diagnostic| console.reject(&limit.at(compiled.model.header, ""), &compilation.sources);
        if self.flat { flattening(compiled) } else { graph_of_tiles(compiled) }.map_err(reject)
    }

    fn of_queried(&self, reader: &QueriedReader, text: String, console: &Console) -> CommandResult<Picture> {
        let (sources, source) = console.source(&self.file, text)?;
        let title = self.file.file_stem().unwrap_or_default().to_string_lossy();
        (reader.read)(&source, Options::default())
            .and_then(|model| of_network(model.network(), &Goal::default(), &title, None))
            .map_err(|error| console.reject(&error, &sources))
    }

    fn of_labelled(&self, read: LabelledReader, text: String, console: &Console) -> CommandResult<Picture> {
        let (sources, source) = console.source(&self.file, text)?;
        let reject = |error: Diagnostic| console.reject(&error, &sources);
        let network = read(&source).map_err(reject)?.network;
        let goal = match &self.labels[..] {
            [] => Goal::named(&network, &[FINAL.to_owned()]).unwrap_or_default(),
            labels => Goal::named(&network, labels).map_err(reject)?,
        };
        let problem =
            Problem { network, question: Question::Acceptance(Acceptance { property: console.property(), goal }) };
        let run = if problem.goal().labels.is_empty() { None } else { run_to_mark(&problem) };
        of_network(&problem.network, problem.goal(), &problem.network.name, run.as_ref()).map_err(reject)
    }

    pub fn run(self, console: &mut Console) -> CommandResult {
        let text = console.read(&self.file)?;
        let picture = match FileKind::of(&self.file, &text) {
            FileKind::Tiles => self.of_tiles(text, console)?,
            kind if kind.is_network() && self.tile.is_some() => {
                return Err(CommandError::Usage("only a .tta file has tiles".to_owned()));
            }
            FileKind::Labelled(_, read) => self.of_labelled(read, text, console)?,
            FileKind::Queried(_, reader) => self.of_queried(reader, text, console)?,
            other => return Err(console.refuse(other, &self.file, text, "draw")),
        };
        let svg = picture.svg().map_err(|limit| console.reject(&limit, &Sources::default()))?;
        if self.output.as_ref().unwrap_or(&self.file) == Path::new("-") {
            return Ok(console.out.write_all(svg.as_bytes())?);
        }
        let path = self.output.clone().unwrap_or_else(|| beside(&self.file, "svg"));
        if self.output.is_none() {
            guard_against_overwriting(&path)?;
        }
        output::write_text(&path, &svg).map_err(|error| CommandError::cannot("write", &path, error))?;
        if console.json {
            return Ok(writeln!(console.out, "{}", serde_json::json!({"files": [path.to_string_lossy()]}))?);
        }
        Ok(writeln!(console.out, "wrote:   {}", path.display())?)
    }
}
