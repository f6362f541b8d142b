//! What leaves an output must be something that the next input assumes.

use super::Checker;
use super::derive::{describe, exhausted};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Dnf, Ident, Link, PortRef, Start};
use crate::oracle::weight::{Sample, allowed_by};
use crate::oracle::zone::{Budget, Exhausted, first_outside};

/// Values that pass `guarantee` and, after `resets`, break `assumption`.
fn counterexample(
    guarantee: &Dnf,
    resets: ClockSet,
    assumption: &Dnf,
    clocks: usize,
) -> Result<Option<Sample>, Exhausted> {
    let budget = &mut Budget::new(limits::ZONE_WORK);
    let assumed = allowed_by(assumption, resets, clocks, budget)?;
    for zone in allowed_by(guarantee, ClockSet::EMPTY, clocks, budget)? {
        if let Some(outside) = first_outside(&zone, &assumed, budget)? {
            return Sample::of(&outside).map(Some);
        }
    }
    Ok(None)
}

/// The guard with each clock numbered by its name's place in `clocks`, which grows as needed.
fn renumbered(guard: &Dnf, tile: &BasicTile, clocks: &mut Vec<Ident>) -> Dnf {
    let mut renumber = |atom: &Atom| {
        let name = tile.clocks[atom.clock];
        let known = clocks.iter().position(|known| known.symbol == name.symbol);
        clocks.extend(known.is_none().then_some(name));
        Atom { clock: known.unwrap_or(clocks.len() - 1), ..*atom }
    };
    Dnf(guard.0.iter().map(|atoms| atoms.iter().map(&mut renumber).collect()).collect())
}

fn has_mu(guard: &Dnf) -> bool {
    guard.atoms().any(|atom| atom.bound == Bound::Mu)
}

impl Checker<'_> {
    fn has_assumption(&self, input: PortRef) -> bool {
        self.program[input.tile].sound
            && !self.program.basic(input.tile).inputs[input.at.port as usize].guard.dnf.is_true()
    }

    pub(super) fn mismatch(&mut self, link: &Link) -> Option<Diagnostic> {
        if !self.has_assumption(link.to) || !self.program[link.from.tile].sound {
            return None;
        }
        let pair = [link.from, link.to].map(|port| (port.tile, port.at.port));
        if !self.mismatches.contains_key(&pair) {
            let found = self.find_mismatch(link);
            self.mismatches.insert(pair, found);
        }
        let mut diagnostic = self.mismatches[&pair].clone()?;
        diagnostic.labels[0].span = link.span;
        Some(diagnostic)
    }

    fn find_mismatch(&self, link: &Link) -> Option<Diagnostic> {
        let (from, to) = (self.program.basic(link.from.tile), self.program.basic(link.to.tile));
        let (output, input) = (&from.outputs[link.from.at.port as usize], &to.inputs[link.to.at.port as usize]);
        // The assumption's clocks come first, so that those which matter to `resets` fit in a set.
        let mut clocks = Vec::new();
        let assumption = renumbered(&input.guard.dnf, to, &mut clocks);
        let reset_names = output.resets.clocks.iter().map(|clock| from.clocks[clock].symbol);
        let resets: ClockSet =
            reset_names.filter_map(|name| clocks.iter().position(|known| known.symbol == name)).collect();
        let guarantee = renumbered(&output.guard.dnf, from, &mut clocks);
        let sample = match counterexample(&guarantee, resets, &assumption, clocks.len()) {
            Ok(sample) => sample?,
            Err(reason) => return Some(exhausted(reason, "checking this connection").at(link.span, "")),
        };
        let values = describe(self.program, &clocks, &sample, has_mu(&guarantee) || has_mu(&assumption));
        let promise = if output.guard.span == output.span { "this output guarantees nothing" } else { "the guarantee" };
        let mut diagnostic = Diagnostic::new(Code::AssumeGuarantee, "the guarantee does not imply the assumption")
            .at(link.span, "in this connection")
            .at(output.guard.span, promise)
            .at(input.guard.span, "the assumption");
        if !resets.is_empty() {
            diagnostic = diagnostic.at(output.resets.span, "this comes between the two");
        }
        let note = format!("a run may leave with {values}, and break the assumption");
        Some(diagnostic.note(note).hint("strengthen the guarantee, or weaken the assumption"))
    }

    pub(super) fn start_meets_assumption(&mut self, start: &Start) -> bool {
        if !self.has_assumption(start.to) {
            return true;
        }
        let tile = self.program.basic(start.to.tile);
        let assumption = &tile.inputs[start.to.at.port as usize].guard;
        let every_clock = (0..tile.clocks.len()).collect();
        let fault = match counterexample(&Dnf::constant(true), every_clock, &assumption.dnf, tile.clocks.len()) {
            Ok(sample) => sample.map(|sample| {
                Diagnostic::new(Code::AssumeGuarantee, "the start breaks this input's assumption")
                    .at(start.span, "all clocks are 0 here")
                    .at(assumption.span, "the assumption")
                    .note(format!(
                        "it fails for {}",
                        describe(self.program, &tile.clocks, &sample, has_mu(&assumption.dnf))
                    ))
                    .hint("start at a tile that guarantees it, or weaken the assumption")
            }),
            Err(reason) => Some(exhausted(reason, "checking this start").at(start.span, "")),
        };
        self.passes(fault)
    }
}
