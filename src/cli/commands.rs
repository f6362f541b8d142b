//! The list of commands, and the way into each.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use super::console::{CommandError, CommandResult, Console};
use super::{build, check, compare, draw, fmt, generate, import, oracle, replay, report, test, verify};
use crate::language::model::Property;

/// A compiler for tiled timed automata, and a random tester for their model checkers.
#[derive(Parser)]
#[command(name = "ttac", version, after_help = "Example:\n  ttac oracle examples/interval.tta")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// How to print results and diagnostics
    #[arg(long, global = true, value_enum, default_value_t = Format::Text, help_heading = "Shared options")]
    format: Format,

    /// What it takes to accept [default: buchi]
    #[arg(long, global = true, value_enum, help_heading = "Shared options")]
    property: Option<PropertyFlag>,

    /// The model to use, where a file has several
    #[arg(long, global = true, value_name = "NAME", help_heading = "Shared options")]
    model: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum PropertyFlag {
    Buchi,
    Reach,
}

#[derive(Subcommand)]
enum Command {
    /// Run every check on the files
    #[command(after_help = "Example:\n  ttac check examples/interval.tta examples/priced.tta")]
    Check(check::CheckArgs),
    /// Explain a diagnostic code, with a failing and a mended example
    #[command(after_help = "Example:\n  ttac explain nrt")]
    Explain(check::ExplainArgs),
    /// Print a model's exact answer, and a witness
    #[command(after_help = "Example:\n  ttac oracle examples/interval.tta --weights")]
    Oracle(oracle::OracleArgs),
    /// Write the flat automaton for a model checker
    #[command(after_help = "Example:\n  ttac build examples/interval.tta --mu 7/2 -o -")]
    Build(build::BuildArgs),
    /// Answer from the flat automaton, without tile weights
    #[command(after_help = "Example:\n  ttac verify examples/interval.tta --method empcheck")]
    Verify(verify::VerifyArgs),
    /// Say whether two models are bisimilar, or one simulates or refines the other
    #[command(after_help = "Example:\n  ttac compare examples/pairs/lamp.tck examples/pairs/slow_lamp.tck")]
    Compare(compare::CompareArgs),
    /// Print TABEC's XML tiles and automata as .tta
    #[command(after_help = "Example:\n  ttac import examples/tabec_tile.xml")]
    Import(import::ImportArgs),
    /// Print a random, well-typed model with its answer
    #[command(after_help = "Example:\n  ttac gen --seed 7 --tiles 12 --kind parametric --shape dag")]
    Gen(generate::GenerateArgs),
    /// Run a checker on random models, and judge it by the oracle
    #[command(after_help = "Example:\n  ttac test --tool builtin --count 100 --seed 1")]
    Test(Box<test::TestArgs>),
    /// Run a saved failure again
    #[command(after_help = "Example:\n  ttac replay ttac-out/failures/wrong-verdict-12")]
    Replay(replay::ReplayArgs),
    /// Make a saved failure smaller
    #[command(after_help = "Example:\n  ttac shrink ttac-out/failures/wrong-verdict-12")]
    Shrink(replay::ShrinkArgs),
    /// Make a checker's input small while it stays interesting
    #[command(after_help = "Example:\n  ttac reduce big.tck --tool tchecker -o small.tck\n  ttac reduce big.tck -o \
            small.tck -- ./still-fails {model}")]
    Reduce(super::reduce::ReduceArgs),
    /// Write a regression suite that needs no ttac
    #[command(after_help = "Example:\n  ttac suite --tool tchecker --count 100 -o tests/ttac")]
    Suite(super::suite::SuiteArgs),
    /// Merge the logs of campaigns or shards
    #[command(after_help = "Example:\n  ttac report shard-1 shard-2 --out merged")]
    Report(report::ReportArgs),
    /// Draw a model, its flat automaton or one tile, as SVG
    #[command(after_help = "Example:\n  ttac draw examples/binary_tree.tta -o tree.svg")]
    Draw(draw::DrawArgs),
    /// Put files in the one style
    #[command(after_help = "Example:\n  ttac fmt --check examples/interval.tta")]
    Fmt(fmt::FmtArgs),
    /// Serve an editor over standard input and output
    #[command(after_help = "Example, as an editor's command for the server:\n  ttac lsp")]
    Lsp {
        /// Some editors pass this. There is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  ttac completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `ttac` command with these arguments, the program's name first, and returns its exit status.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let cli = match Cli::try_parse_from(args) {
        Ok(cli) => cli,
        Err(error) => {
            error.print().ok();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    let property = cli.property.map(|flag| match flag {
        PropertyFlag::Buchi => Property::Buchi,
        PropertyFlag::Reach => Property::Reach,
    });
    let mut console = Console::new(cli.format == Format::Json, property, cli.model);
    let outcome = dispatch(cli.command, &mut console);
    console.finish(outcome)
}

fn dispatch(command: Command, console: &mut Console) -> CommandResult {
    match command {
        Command::Check(command) => command.run(console),
        Command::Explain(command) => command.run(console),
        Command::Oracle(command) => command.run(console),
        Command::Build(command) => command.run(console),
        Command::Verify(command) => command.run(console),
        Command::Compare(command) => command.run(console),
        Command::Import(command) => command.run(console),
        Command::Gen(command) => command.run(console),
        Command::Test(command) => command.run(console),
        Command::Replay(command) => command.run(console),
        Command::Shrink(command) => command.run(console),
        Command::Reduce(command) => command.run(console),
        Command::Suite(command) => command.run(console),
        Command::Report(command) => command.run(console),
        Command::Draw(command) => command.run(console),
        Command::Fmt(command) => command.run(console),
        Command::Lsp { .. } => crate::lsp::serve().map_err(|reason| {
            console.tell(&format!("error: {reason}"));
            CommandError::Reported
        }),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ttac", &mut script);
            Ok(console.out.write_all(&script)?)
        }
    }
}
