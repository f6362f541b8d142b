//! A whole model of Uppaal.

use super::ast::{Dialect, Expr, Item, Kind};
use super::built_in::{NOWHERE, PRELUDE};
use super::check::check;
use super::document::read_document;
use super::lowering::Lowering;
use super::parse::items;
use super::value::{Scope, Value};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Rational;
use crate::base::source::{SourceFile, Span};
use crate::format::legend::Legend;
use crate::format::reader::{Options, QueriedModel, QueryText, Read, unsupported};
use crate::network::{Evaluator, Idiom, Network, UpdateId};
use crate::question::Query;

/// The functions that Uppaal calls before a search, in this order.
const CALLBACKS: [&str; 2] = ["__ON_CONSTRUCT__", "__ON_BEGIN__"];

pub struct Model {
    lowering: Lowering,
    scope: Scope,
}

/// Reads XML, or the text format.
pub fn read_uppaal(source: &SourceFile, options: Options) -> Read<Model> {
    let model = parse_either_dialect(source).and_then(|(items, dialect)| lower(&items, dialect, source, options));
    model.map_err(without_the_prelude)
}

/// The prelude has no place in the file.
fn without_the_prelude(mut fault: Diagnostic) -> Diagnostic {
    fault.labels.retain(|label| label.span.start < NOWHERE);
    fault
}

/// If neither dialect fits, the error is that of the one which got farther.
fn parse_either_dialect(source: &SourceFile) -> Read<(Vec<Item>, Dialect)> {
    let parse = |dialect| {
        let is_xml = source.text.trim_start().starts_with('<');
        let all =
            if is_xml { read_document(source, dialect) } else { items(&source.text, source.whole().start, dialect) };
        all.map(|all| (all, dialect))
    };
    parse(Dialect::New).or_else(|new| {
        let place = |fault: &Diagnostic| fault.labels.first().map(|label| label.span.start);
        // A comma in a guard is a slip, unless the file has another sign of its age.
        if ![":=", "const ", "=<", "=>"].iter().any(|sign| source.text.contains(sign)) {
            return Err(new);
        }
        parse(Dialect::Old).map_err(|old| if place(&old) > place(&new) && new.hint.is_none() { old } else { new })
    })
}

fn lower(all: &[Item], dialect: Dialect, source: &SourceFile, options: Options) -> Read<Model> {
    let prelude = items(PRELUDE, NOWHERE, Dialect::New)?;
    let mut lowering = Lowering::new(check(&prelude, all, dialect, options.is_open)?);
    let Some(Item::System(levels)) = all.last() else {
        let end = source.text.trim_end().len();
        return Err(Diagnostic::new(Code::Syntax, "expected a `system` line").at(source.span(end..end), ""));
    };
    let line = levels[0][0].span;
    lowering.network.events.push("alone".to_owned());
    lowering.legend.events.push(None);
    let built_in = lowering.open(None);
    lowering.items(&prelude, built_in, "")?;
    let globals = lowering.open(Some(built_in));
    lowering.settings = options.settings.to_vec();
    lowering.items(all, globals, "")?;
    let system = lowering.system(levels, globals)?;
    if let Some(setting) = lowering.settings.first() {
        let fault =
            Diagnostic::new(Code::Name, format!("`--set` names `{}`, which is no constant of the model", setting.name));
        return Err(fault.suggest(&setting.name, lowering.names(globals)));
    }
    let callbacks = lowering.callbacks(&[&[globals], &system.members[..]].concat())?;
    lowering.connect(options.is_open, line)?;
    lowering.check_receivers()?;
    lowering.leave_out()?;
    for (update, span) in callbacks {
        lowering.run_at_the_start(update, span)?;
    }
    if !lowering.network.has_one_sound_start() {
        return Err(Diagnostic::new(Code::Range, "the initial state breaks an invariant").at(line, "in this system"));
    }
    Ok(Model { lowering, scope: system.scope })
}

impl Lowering {
    /// Each call of one that these scopes declare.
    fn callbacks(&mut self, scopes: &[Scope]) -> Read<Vec<(UpdateId, Span)>> {
        let mut calls = Vec::new();
        for (name, scope) in CALLBACKS.into_iter().flat_map(|name| scopes.iter().map(move |scope| (name, *scope))) {
            let Some(Value::Function(function, _)) = self.member(scope, name) else { continue };
            let span = function.name.span;
            let mut statements = Vec::new();
            self.is_pure = false;
            self.call(&Expr::new(Kind::Name(name.to_owned()), span)?, &[], scope, &mut statements)?;
            calls.push((self.network.add_update(statements), span));
        }
        Ok(calls)
    }

    /// Makes what an update leaves the first values of the variables.
    fn run_at_the_start(&mut self, update: UpdateId, span: Span) -> Read<()> {
        let statements = std::mem::take(&mut self.network.updates[update.0 as usize]);
        let network = &self.network;
        let offsets = network.offsets();
        let evaluator = Evaluator { network, offsets: &offsets, mu: Rational::ZERO };
        let mut state = network.starting_at(network.processes.iter().map(|_| 0));
        let mut clocks = vec![Rational::ZERO; network.clocks.len()];
        let work = evaluator.loop_work(&[], &statements, &mut state.clone());
        evaluator.run(&statements, &mut state, &mut clocks).map_err(|fault| {
            Diagnostic::new(if fault.code == Code::Type { Code::Range } else { fault.code }, fault.message).at(span, "")
        })?;
        if clocks.iter().any(|value| *value != Rational::ZERO) {
            return Err(unsupported("a clock that does not start at 0", span));
        }
        for (int, first) in self.network.ints.iter_mut().zip(offsets) {
            int.cells = state[first..first + int.size].iter().map(|value| i64::from(*value)).collect();
            int.initial = int.cells[0];
        }
        self.spend(work / 2 + self.cells / 8, span)
    }
}

impl Model {
    /// Those that it is written with.
    pub fn idioms(&self) -> &[Idiom] {
        &self.lowering.facts.idioms
    }
}

impl QueriedModel for Model {
    fn network(&self) -> &Network {
        &self.lowering.network
    }

    fn legend(&self) -> &Legend {
        &self.lowering.legend
    }

    fn warnings(&self) -> &[Diagnostic] {
        &self.lowering.facts.warnings
    }

    fn left_out(&self) -> &[String] {
        &self.lowering.left_out.notes
    }

    fn query(&mut self, text: &QueryText) -> Read<Query> {
        self.lowering.query(text, self.scope).map_err(without_the_prelude)
    }
}
