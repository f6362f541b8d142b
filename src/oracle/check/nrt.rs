//! Non-resetting tests: no edge resets a clock that it tests. An invariant is a test on every edge that leaves.

use super::demand::NAME_THE_PARAMETER;
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{Span, Symbol};
use crate::language::model::{BasicTile, Guard, Link, Program, Resets, Tile};

/// The first clock that is both tested and reset, with the two places. Clocks of two tiles match by name.
fn conflict(
    tests: [&Guard; 2],
    testing: &BasicTile,
    resets: Resets,
    resetting: &BasicTile,
) -> Option<(Symbol, Span, Span)> {
    resets.clocks.iter().map(|clock| resetting.clocks[clock].symbol).find_map(|name| {
        let test = tests.iter().find(|test| test.mentions.iter().any(|clock| testing.clocks[clock].symbol == name))?;
        Some((name, test.span, resets.span))
    })
}

const WHY: &str = "without this rule, emptiness of a parametric automaton is not known to be decidable";

pub fn tile(program: &Program, tile: &Tile, basic: &BasicTile, diagnostics: &mut Diagnostics) -> bool {
    let mut fit = true;
    for edge in &basic.edges {
        let tests = [&edge.guard, &basic.locations[edge.source as usize].invariant];
        if let Some((clock, test, reset)) = conflict(tests, basic, edge.resets, basic) {
            let clock = &program.names[clock];
            let diagnostic = Diagnostic::new(Code::Nrt, format!("this edge resets `{clock}`, which it also tests"))
                .at(reset, "reset here")
                .at(test, if test == edge.guard.span { "tested here" } else { "tested by the invariant of its source" })
                .note(WHY)
                .hint(NAME_THE_PARAMETER);
            diagnostics.push(tile.traced(diagnostic));
            fit = false;
        }
    }
    fit
}

pub fn link(program: &Program, link: &Link) -> Option<Diagnostic> {
    let from = program.basic(link.from.tile);
    let to = program.basic(link.to.tile);
    let output = &from.outputs[link.from.at.port as usize];
    let tests = [&output.guard, &from.locations[output.location as usize].invariant];
    if tests.iter().all(|test| test.mentions.is_empty()) {
        return None;
    }
    let own = conflict(tests, from, output.resets, from);
    let (clock, test, reset) = own.or_else(|| conflict(tests, from, to.inputs[link.to.at.port as usize].resets, to))?;
    let diagnostic =
        Diagnostic::new(Code::Nrt, format!("this connection resets `{}`, which it also tests", &program.names[clock]))
            .at(link.span, "")
            .at(test, "tested on the way out")
            .at(reset, if own.is_some() { "reset on the way out" } else { "reset on the way in" })
            .note(WHY);
    Some(diagnostic.hint(NAME_THE_PARAMETER))
}
