//! What leaves an output must be something that the next input assumes.

use super::Checker;
use super::contract::{Contract, has_mu};
use super::derive::{describe, exhausted};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::assignments;
use crate::language::model::{Link, Model, PortRef, Start};
use crate::oracle::zone::Exhausted;

/// What `mu` means before an arrow and behind it, in a model that names its parameters.
#[derive(Clone, Copy)]
struct Meanings<'a> {
    model: &'a Model,
    places: [Option<u32>; 2],
}

impl Checker<'_> {
    fn has_assumption(&self, input: PortRef) -> bool {
        self.program[input.tile].sound
            && !self.program.basic(input.tile).inputs[input.at.port as usize].guard.dnf.is_true()
    }

    /// Values that break a contract, in words.
    fn breach(&self, contract: &Contract, meanings: Option<Meanings>) -> Result<Option<String>, Exhausted> {
        let Some(Meanings { model, places }) = meanings else {
            let with_mu = has_mu(&contract.guarantee) || has_mu(&contract.assumption);
            return Ok(contract
                .counterexample()?
                .map(|sample| describe(self.program, &contract.clocks, &sample, with_mu)));
        };
        let terms = places.map(|place| place.map(|place| &model.meanings[place as usize]));
        // A `mu` without a meaning is an error of its own.
        if [&contract.guarantee, &contract.assumption]
            .into_iter()
            .zip(terms)
            .any(|(guard, term)| has_mu(guard) && term.is_none())
        {
            return Ok(None);
        }
        let mut names = model.parameter_names(&self.program.names);
        names.extend(contract.clocks.iter().map(|clock| self.program.names[clock.symbol].to_owned()));
        Ok(contract.counterexample_with(terms, model.parameter_count())?.map(|point| assignments(&names, &point)))
    }

    pub(super) fn mismatch(&mut self, link: &Link, named: Option<&Model>) -> Option<Diagnostic> {
        if !self.has_assumption(link.to) || !self.program[link.from.tile].sound {
            return None;
        }
        let pair = [link.from, link.to].map(|port| (port.tile, port.at.port));
        let meanings = named.map(|model| Meanings {
            model,
            places: [link.from, link.to].map(|port| model.meaning_in(port.at.instance)),
        });
        let known = match meanings {
            Some(meanings) => self.mismatches_in_model.get(&(pair, meanings.places)),
            None => self.mismatches.get(&pair),
        };
        let found = known.cloned().unwrap_or_else(|| {
            let found = self.find_mismatch(link, meanings).map(Box::new);
            match meanings {
                Some(meanings) => self.mismatches_in_model.insert((pair, meanings.places), found.clone()),
                None => self.mismatches.insert(pair, found.clone()),
            };
            found
        });
        let mut diagnostic = *found?;
        diagnostic.labels[0].span = link.span;
        Some(diagnostic)
    }

    fn find_mismatch(&self, link: &Link, meanings: Option<Meanings>) -> Option<Diagnostic> {
        let from = self.program.basic(link.from.tile);
        let to = self.program.basic(link.to.tile);
        let output = &from.outputs[link.from.at.port as usize];
        let input = &to.inputs[link.to.at.port as usize];
        let guarantee = match output.guard.formula {
            // A tile that could not be unfolded has an error of its own.
            Some(_) => &self.guarantees.get(&link.from.tile)?[link.from.at.port as usize],
            None => &output.guard,
        };
        let contract = Contract::of_connection(from, &guarantee.dnf, output.resets.clocks, to, &input.guard.dnf);
        let values = match self.breach(&contract, meanings) {
            Ok(values) => values?,
            Err(reason) => return Some(exhausted(reason, "checking this connection").of_oracle().at(link.span, "")),
        };
        let promise = if output.guard.span == output.span { "this output guarantees nothing" } else { "the guarantee" };
        let mut diagnostic = Diagnostic::new(Code::AssumeGuarantee, "the guarantee does not imply the assumption")
            .at(link.span, "in this connection")
            .at(output.guard.span, promise)
            .at(input.guard.span, "the assumption");
        if !contract.resets.is_empty() {
            diagnostic = diagnostic.at(output.resets.span, "this comes between the two");
        }
        let note = format!("a run may leave with {values}, and break the assumption");
        Some(
            diagnostic
                .note(note)
                .hint("weaken the assumption; or strengthen the guarantee, which also keeps such runs from leaving"),
        )
    }

    pub(super) fn start_meets_assumption(&mut self, start: &Start, named: Option<&Model>) -> bool {
        if !self.has_assumption(start.to) {
            return true;
        }
        let tile = self.program.basic(start.to.tile);
        let assumption = &tile.inputs[start.to.at.port as usize].guard;
        let meanings = named.map(|model| Meanings { model, places: [None, model.meaning_in(start.to.at.instance)] });
        let fault = match self.breach(&Contract::of_start(tile, &assumption.dnf), meanings) {
            Ok(values) => values.map(|values| {
                Diagnostic::new(Code::AssumeGuarantee, "the start breaks this input's assumption")
                    .at(start.span, "all clocks are 0 here")
                    .at(assumption.span, "the assumption")
                    .note(format!("it fails for {values}"))
                    .hint("start at a tile that guarantees it, or weaken the assumption")
            }),
            Err(reason) => Some(exhausted(reason, "checking this start").of_oracle().at(start.span, "")),
        };
        self.passes(fault)
    }
}
