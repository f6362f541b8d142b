//! Reads a file for a question that observes only its delays and the names of its events.

use std::path::Path;

use num_integer::Integer;

use super::console::{CommandError, CommandResult, Console};
use super::flags::{Assignment, point};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::{Sources, Span};
use crate::engine::game::GameError;
use crate::flatten::{for_observers, step_for_step};
use crate::format::FileKind;
use crate::format::reader::{ChosenReading, Options, QueriedReader, Reading};
use crate::language::model::{Expansion, Kind, Model, Program};
use crate::network::Network;
use crate::oracle::check::{is_about_decidability, is_about_weights};
use crate::oracle::compile::Compilation;
use crate::verify::witness::edge_in_words;

/// The event of an edge that has none, as in the language of tiles.
const UNNAMED: &str = "a";
/// The same where a channel has that name.
const UNNAMED_BESIDE_ITS_NAMESAKE: &str = "tau";

pub struct Observed {
    pub network: Network,
    /// The events that the file itself makes inputs.
    inputs: Vec<String>,
    /// The event of the edges that have no channel, in a format with channels.
    unnamed: Option<usize>,
    /// Each parameter's name in the source.
    parameters: Vec<String>,
    edge_spans: Vec<Vec<Span>>,
    sources: Sources,
}

impl Observed {
    pub fn read(path: &Path, command: &str, console: &Console) -> CommandResult<Observed> {
        let text = console.read(path)?;
        match FileKind::of(path, &text) {
            FileKind::Tiles => Observed::of_tiles(path, text, console),
            FileKind::Labelled(_, read) => {
                let (sources, source) = console.source(path, text)?;
                let file = console.network(read, &source, &sources)?;
                if file.network.has_branches() {
                    return Err(console.reject(&no_game(), &sources));
                }
                Ok(Observed { edge_spans: file.edge_spans, sources, ..Observed::of(file.network) })
            }
            FileKind::Queried(_, reader) => Observed::of_channels(reader, path, text, console),
            other => Err(console.refuse(other, path, text, command)),
        }
    }

    fn of(network: Network) -> Observed {
        let sources = Sources::default();
        Observed { network, inputs: Vec::new(), unnamed: None, parameters: Vec::new(), edge_spans: Vec::new(), sources }
    }

    fn of_tiles(path: &Path, text: String, console: &Console) -> CommandResult<Observed> {
        let mut compilation = Compilation::of_model(path, text, console.property(), console.model.as_deref());
        // It needs no oracle.
        compilation.diagnostics.retain(|found| !is_about_weights(found) && !is_about_decidability(found));
        console.show_all(&compilation.diagnostics, &compilation.sources)?;
        let model = compilation.declared_model(console.model.as_deref()).map_err(CommandError::Usage)?;
        Observed::of_model(&compilation.program, model).map_err(|limit| console.reject(&limit, &compilation.sources))
    }

    fn of_model(program: &Program, model: &Model) -> Result<Observed, Diagnostic> {
        if model.kind == Kind::Probabilistic {
            return Err(no_game().at(model.header, ""));
        }
        let mut network = step_for_step(program, model, &Expansion::of(program, &model.graph))?;
        for_observers(&mut network);
        Ok(Observed { parameters: model.parameter_names(&program.names), ..Observed::of(network) })
    }

    fn of_channels(reader: &QueriedReader, path: &Path, text: String, console: &Console) -> CommandResult<Observed> {
        let (sources, source) = console.source(path, text)?;
        let reject = |error: Diagnostic| console.reject(&error, &sources);
        let ChosenReading { reading, warning } = (reader.reading)(&source, None);
        if reading == Reading::Tiles {
            console.show_all(warning.as_slice(), &sources)?;
            let program = (reader.read_tiles)(&source).map_err(reject)?;
            return Observed::of_model(&program, &program.models[0]).map_err(reject);
        }
        let model = (reader.read)(&source, Options { is_open: true, ..Options::default() });
        let model = model.map_err(reject)?;
        let mut network = model.network().clone();
        if let Some(what) = network.beyond_other_formats() {
            return Err(reject(Diagnostic::new(Code::Unsupported, format!("a game cannot have {what}"))));
        }
        let mut inputs = Vec::new();
        for channel in &network.channels {
            network.events[channel.send as usize].clone_from(&channel.name);
            network.events[channel.receive as usize].clone_from(&channel.name);
            if network.syncs.iter().any(|sync| sync[0].event == channel.receive) {
                inputs.push(channel.name.clone());
            }
        }
        let edge_spans = model.legend().edge_spans.clone();
        Ok(Observed { inputs, unnamed: Some(0), edge_spans, sources, ..Observed::of(network) })
    }

    /// Shows an error about this file's edges.
    pub fn reject(&self, GameError { diagnostic, edges }: GameError, console: &Console) -> CommandError {
        let mut diagnostic = *diagnostic;
        for (place, (_, edge)) in edges.iter().enumerate() {
            let which = if place == 0 { "on this edge" } else { "and on this one" };
            diagnostic = match self.edge_spans.get(edge.process as usize).and_then(|all| all.get(edge.edge as usize)) {
                Some(span) => diagnostic.at(*span, which),
                None => diagnostic.note(format!("{which}: {}", edge_in_words(&self.network, *edge))),
            };
        }
        console.reject(&diagnostic, &self.sources)
    }
}

/// What the user says about the files.
pub struct Setting<'a> {
    pub inputs: &'a [String],
    pub at: &'a [Assignment],
    pub mu: Option<Rational>,
}

/// What the files have in common, once they are ready for a game.
pub struct Terms {
    pub inputs: Vec<String>,
    /// The factor by which their time is stretched.
    pub scale: i64,
}

impl Setting<'_> {
    /// Names the unnamed edges, and gives each parameter its value.
    pub fn apply(&self, files: &mut [Observed], console: &Console) -> CommandResult<Terms> {
        let mut channels = files.iter().flat_map(|file| &file.network.channels);
        let unnamed =
            if channels.any(|channel| channel.name == UNNAMED) { UNNAMED_BESIDE_ITS_NAMESAKE } else { UNNAMED };
        for file in files.iter_mut() {
            if let Some(event) = file.unnamed {
                unnamed.clone_into(&mut file.network.events[event]);
            }
        }
        Ok(Terms { inputs: self.inputs(files)?, scale: self.fix_parameters(files, console)? })
    }

    fn inputs(&self, files: &[Observed]) -> CommandResult<Vec<String>> {
        let is_event = |name: &String| files.iter().any(|file| file.network.events.contains(name));
        if let Some(unknown) = self.inputs.iter().find(|name| !is_event(name)) {
            return Err(CommandError::Usage(format!("--inputs names `{unknown}`, and there is no such event")));
        }
        let mut inputs = Vec::from_iter(files.iter().flat_map(|file| &file.inputs).chain(self.inputs).cloned());
        inputs.sort();
        inputs.dedup();
        Ok(inputs)
    }

    fn fix_parameters(&self, files: &mut [Observed], console: &Console) -> CommandResult<i64> {
        let mut names = Vec::from_iter(files.iter().flat_map(|file| file.parameters.iter().cloned()));
        names.sort();
        names.dedup();
        let values = point(&names, self.at, self.mu)?;
        if values.len() < names.len() {
            return Err(CommandError::Usage("give each parameter a value, with --mu or --at".to_owned()));
        }
        let reject = |limit: Diagnostic| console.reject(&limit, &Sources::default());
        let too_large = || reject(Diagnostic::limit("a scaled clock bound", limits::CONSTANT, "time units"));
        let mut scales = Vec::new();
        let mut common = 1_i64;
        for file in files.iter_mut() {
            let value = |name: &String| names.iter().position(|known| known == name).map(|place| values[place]);
            let own = Vec::from_iter(file.parameters.iter().filter_map(value));
            let scale = if own.is_empty() { 1 } else { file.network.fix_parameters(&own).map_err(reject)? };
            common = (common / common.gcd(&scale)).checked_mul(scale).ok_or_else(too_large)?;
            scales.push(scale);
        }
        for (file, scale) in files.iter_mut().zip(scales) {
            file.network.stretch(common / scale).ok_or_else(too_large)?;
        }
        Ok(common)
    }
}

fn no_game() -> Diagnostic {
    Diagnostic::new(Code::Kind, "a probabilistic model cannot play this game")
}
