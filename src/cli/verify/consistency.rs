//! `ttac verify --consistency`.

use std::io::Write;

use serde_json::json;

use super::args::VerifyArgs;
use super::watch::Watch;
use crate::cli::console::{CommandResult, Console};
use crate::cli::observed::{Observed, Setting};
use crate::engine::game::is_consistent;
use crate::question::Consistency;

impl VerifyArgs {
    pub(super) fn consistency(&self, console: &mut Console) -> CommandResult {
        let mut files = [Observed::read(&self.file, "verify", console)?];
        let terms = Setting { inputs: &self.inputs, at: &self.at, mu: self.mu }.apply(&mut files, console)?;
        let [file] = files;
        let watch = Watch::new(true);
        let holds = is_consistent(&file.network, &Consistency::with_inputs(&terms.inputs), &self.resources(&watch));
        let statistics = Some(watch.statistics()).filter(|_| self.stats);
        let holds = holds.map_err(|error| file.reject(error, console))?;
        if console.json {
            let mut report = json!({"property": "consistency", "inputs": terms.inputs, "holds": holds});
            if let Some(statistics) = statistics {
                report["stats"] = json!(statistics);
            }
            return Ok(writeln!(console.out, "{report}")?);
        }
        let inputs = if terms.inputs.is_empty() { "none".to_owned() } else { terms.inputs.join(", ") };
        writeln!(console.out, "inputs:   {inputs}\nanswer:   {holds}, {}", Consistency::verdict(holds))?;
        if let Some(statistics) = statistics {
            writeln!(console.out, "stats:    {statistics}")?;
        }
        Ok(())
    }
}
