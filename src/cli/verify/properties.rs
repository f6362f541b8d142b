//! `ttac verify` on a file that names its properties: the exact chance of each.

use std::io::Write;

use serde_json::json;

use super::args::VerifyArgs;
use super::watch::Watch;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Fraction;
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::engine::Engine;
use crate::format::reader::{PropertyFile, PropertyReader};
use crate::network::Network;
use crate::question::{Answer, Chance, Question};

impl VerifyArgs {
    pub(super) fn answer_properties(&self, read: PropertyReader, text: String, console: &mut Console) -> CommandResult {
        self.must_suit_chances()?;
        let has_own_question = self.deadline.is_some() || !self.labels.is_empty() || self.queries.queries.is_some();
        if has_own_question || self.fixes_parameters() {
            let message = "this file states its own properties: pick one with --query, and give constants with --set";
            return Err(CommandError::Usage(message.to_owned()));
        }
        let (sources, source) = console.source(&self.file, text)?;
        let PropertyFile { network, mut properties } =
            read(&source, &self.set.set).map_err(|fault| console.reject(&fault, &sources))?;
        let names = Vec::from_iter(properties.iter().map(|(name, _)| name.clone()));
        let wanted = &self.queries.query;
        if let Some(stray) = wanted.iter().find(|name| !names.contains(name)) {
            return Err(CommandError::Usage(format!(
                "there is no property `{stray}`; the file has: {}",
                names.join(", ")
            )));
        } else if names.is_empty() {
            console.tell("note: the model was read, and has no property");
        }
        properties.retain(|(name, _)| wanted.is_empty() || wanted.contains(name));
        let mut reports = Vec::new();
        let mut has_failed = false;
        for (name, question) in properties {
            let watch = Watch::new(true);
            let value = question.and_then(|question| self.chance(&network, question, &watch));
            let statistics = Some(watch.statistics()).filter(|_| self.stats);
            // A kind of property that ttac lacks is only a fault if it was asked for.
            if let Some(fault) =
                value.as_ref().err().filter(|fault| fault.code != Code::Unsupported || !wanted.is_empty())
            {
                console.show(fault, &sources);
                has_failed = true;
            }
            let (mut report, words) = match value {
                Ok(value) => (json!({"name": name, "value": value.to_string()}), with_decimals(&value)),
                Err(Diagnostic { message, .. }) => {
                    (json!({"name": name, "value": null, "reason": message}), format!("none, since {message}"))
                }
            };
            if !console.json {
                writeln!(console.out, "query:    {name}\nanswer:   {words}")?;
                statistics.iter().try_for_each(|statistics| writeln!(console.out, "stats:    {statistics}"))?;
                console.out.flush()?;
            } else if let Some(statistics) = statistics {
                report["stats"] = json!(statistics);
            }
            reports.push(report);
        }
        if console.json {
            writeln!(console.out, "{}", json!({"queries": reports}))?;
        }
        if has_failed { Err(CommandError::Reported) } else { Ok(()) }
    }

    /// The question asks for one end.
    fn chance(&self, network: &Network, question: Chance, watch: &Watch) -> Result<Fraction, Diagnostic> {
        let found =
            Engine::with(network, &self.resources(watch)).and_then(|engine| engine.answer(&Question::Chance(question)));
        match found.map_err(|fault| *fault.diagnostic)?.answer {
            Answer::Chances(chances) => Ok(chances.max),
            other => Err(Diagnostic::new(Code::Kind, format!("{other} is no chance"))),
        }
    }
}

fn with_decimals(value: &Fraction) -> String {
    if value.is_int() { value.to_string() } else { format!("{value}, about {:.6e}", value.to_f64().value()) }
}
