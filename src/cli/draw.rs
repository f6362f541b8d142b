//! `ttac draw`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::build::{beside, guard_against_overwriting};
use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::disk;
use crate::editor::draw::{Picture, flattening, graph_of_tiles, one_tile};
use crate::language::model::TileId;
use crate::oracle::compile::Compilation;

#[derive(clap::Args)]
pub struct DrawArgs {
    /// A .tta file, or - for standard input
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
}

/// The tile with this title, or the first with this name, among those that have weights.
fn find(compilation: &Compilation, wanted: &str) -> Option<TileId> {
    let (program, squeezed) = (&compilation.program, |text: &str| text.replace(' ', ""));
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
        let id = find(&compilation, wanted).filter(|_| !compilation.has_errors()).ok_or_else(missing)?;
        let oracle =
            compilation.checked.kinds_of(id).next().map(|kind| compilation.oracle(kind)).ok_or_else(missing)?;
        one_tile(oracle, id).map_err(|limit| console.reject(&limit, &compilation.sources))
    }

    pub fn run(self, console: &mut Console) -> CommandResult {
        let compilation = console.compile(&self.file, console.read_tta(&self.file, "draw")?, console.property())?;
        let picture = if let Some(wanted) = &self.tile {
            self.tile(compilation, wanted, console)?
        } else {
            let compiled = console.chosen(&compilation)?;
            let reject = |limit: Diagnostic| console.reject(&limit.at(compiled.model.header, ""), &compilation.sources);
            if self.flat { flattening(compiled) } else { graph_of_tiles(compiled) }.map_err(reject)?
        };
        if self.output.as_ref().unwrap_or(&self.file) == Path::new("-") {
            return Ok(picture.write(&mut console.out)?);
        }
        let path = self.output.clone().unwrap_or_else(|| beside(&self.file, "svg"));
        if self.output.is_none() {
            guard_against_overwriting(&path)?;
        }
        disk::write(&path, |out| picture.write(out)).map_err(|error| CommandError::cannot("write", &path, error))?;
        if console.json {
            return Ok(writeln!(console.out, "{}", serde_json::json!({"files": [path.to_string_lossy()]}))?);
        }
        Ok(writeln!(console.out, "wrote:   {}", path.display())?)
    }
}
