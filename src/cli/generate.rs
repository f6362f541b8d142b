//! `ttac gen`, and the flags that `ttac test` shares with it.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::TypedValueParser;

use super::console::{CommandError, CommandResult, Console};
use crate::base::limits;
use crate::base::number::Random;
use crate::base::source::Disk;
use crate::language::model::{Kind, Property};
use crate::oracle::compile::Compilation;
use crate::testing::generate::{Library, Recipe, Shape, generate, with_expectation};

#[derive(clap::Args)]
#[command(next_help_heading = "Models")]
pub struct GenerateArgs {
    /// The same seed and flags give the same models on any machine
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many tiles [default: from 1 to 20]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=limits::INSTANCES))]
    tiles: Option<u64>,
    /// The kind of model [default: any but probabilistic]
    #[arg(long, value_parser = kind_parser())]
    pub kind: Option<Kind>,
    /// A parametric model names this many parameters. With 0 it has the paper's `mu` [default: 0; for `test`, up to 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=limits::PARAMETERS as i64))]
    pub parameters: Option<u8>,
    /// The graph of tiles [default: any]
    #[arg(long, value_enum)]
    shape: Option<Shape>,
    /// No clock bound is larger [default: from 2 to 16]
    #[arg(long, value_name = "C", value_parser = clap::value_parser!(u64).range(..=limits::CONSTANT / 100))]
    max_constant: Option<u64>,
    /// Draw from this file's tiles [default: the standard library, and invented tiles]
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
}

fn kind_parser() -> impl TypedValueParser<Value = Kind> {
    let named = |name: String| Kind::ALL.into_iter().find(|kind| kind.name() == name).unwrap_or(Kind::Plain);
    clap::builder::PossibleValuesParser::new(Kind::ALL.map(Kind::name)).map(named)
}

impl GenerateArgs {
    pub fn asks_for_tiles(&self) -> bool {
        let GenerateArgs { seed: _, tiles, kind, parameters, shape, max_constant, from } = self;
        tiles.is_some()
            || kind.is_some()
            || parameters.is_some()
            || shape.is_some()
            || max_constant.is_some()
            || from.is_some()
    }

    pub fn library(&self, console: &Console) -> CommandResult<Option<Library>> {
        let Some(path) = &self.from else { return Ok(None) };
        let (compilation, modules) = Compilation::with_modules(
            path,
            console.read_tta(path, "gen --from")?,
            Property::Buchi,
            None,
            &Disk,
            |modules| modules,
        );
        console.show_all(&compilation.diagnostics, &compilation.sources)?;
        Library::of(&compilation, &modules).map(Some).map_err(|reason| CommandError::cannot("draw from", path, reason))
    }

    pub fn recipe<'a>(&self, library: Option<&'a Library>, property: Property) -> Recipe<'a> {
        let GenerateArgs { tiles, kind, shape, max_constant, .. } = *self;
        Recipe {
            tiles,
            kind,
            shape,
            max_constant,
            parameters: self.parameters.map(usize::from),
            library,
            property,
            accepting: None,
        }
    }

    pub fn run(self, console: &mut Console) -> CommandResult {
        let library = self.library(console)?;
        let recipe = self.recipe(library.as_ref(), console.property());
        let case = generate(&recipe, &mut Random::new(self.seed)).map_err(CommandError::Usage)?;
        let text = with_expectation(&case.compilation);
        if console.json {
            return Ok(writeln!(console.out, "{}", serde_json::json!({"seed": self.seed, "text": text}))?);
        }
        Ok(console.out.write_all(text.as_bytes())?)
    }
}
