//! Why a tile has no unfolding: a value out of range, with the steps that lead there, or its size.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::abridged;
use crate::language::model::{BasicTile, Program, TileId};
use crate::oracle::unfold::{RangeError, Taken, UnfoldError, Violation};

pub fn unfolding_failed(program: &Program, id: TileId, error: &UnfoldError) -> Diagnostic {
    let task = format!("the unfolding of `{}`", program.title(id));
    let limit = match error {
        UnfoldError::Range(error) => return program[id].traced(out_of_range(program, program.basic(id), error)),
        UnfoldError::TooLarge => Diagnostic::limit(&task, limits::UNFOLDING, "locations and edges"),
        UnfoldError::TooMuchWork => Diagnostic::limit(&task, limits::UNFOLDING_WORK, "steps"),
    };
    let limit = limit.note("it has a location for each combination of locations and values, and ignores clocks");
    program[id].traced(
        limit
            .at(program[id].name.span, "")
            .hint("use fewer processes or narrower ranges; `ttac verify` needs no unfolding"),
    )
}

fn out_of_range(program: &Program, tile: &BasicTile, error: &RangeError) -> Diagnostic {
    const SHOWN_AT_EACH_END: usize = 6;
    let range = |message: String| Diagnostic::new(Code::Range, message);
    let name = |variable: usize| &program.names[tile.variables()[variable].name.symbol];
    let mut diagnostic = match error.violation {
        Violation::Value { variable, value, span } => {
            let declared = &tile.variables()[variable];
            range(format!(
                "`{}` is set to {value}, outside its range {}..{}",
                name(variable),
                declared.min,
                declared.max + 1
            ))
            .at(span, format!("this gives {value}"))
            .at(declared.name.span, "declared here")
            .hint(
                "widen the range, which excludes its upper end; or, if this step should not happen, rule it out by \
    a test of variables",
            )
        }
        Violation::Index { variable, index, span } => {
            let declared = &tile.variables()[variable];
            range(format!("`{}` has no element {index}", name(variable)))
                .at(span, format!("the index is {index}"))
                .at(declared.name.span, format!("its indices are 0..{}", declared.cells()))
                .hint("`&&` protects nothing, so keep the index itself in range, as with `min`")
        }
        Violation::ZeroDivisor(span) => range("division by zero".to_owned())
            .at(span, "the divisor is 0")
            .hint("`&&` protects nothing, so keep the divisor itself above 0, as with `max`"),
        Violation::TooLarge(span) => {
            Diagnostic::limit("this calculation", limits::CONSTANT, "in a clock's bound, or 64 bits").at(span, "")
        }
    };
    let hidden = SHOWN_AT_EACH_END..error.path.len().saturating_sub(SHOWN_AT_EACH_END);
    let mut lines = vec!["these steps lead there, when clocks are ignored:".to_owned()];
    for (index, (taken, state)) in error.path.iter().enumerate() {
        if !hidden.contains(&index) {
            lines.push(format!("  {}", abridged(&describe(program, tile, taken, state), 200)));
        } else if index == hidden.start {
            lines.push(format!("  ... {} more ...", hidden.len()));
        }
    }
    diagnostic.notes.extend(lines);
    diagnostic
}

/// `a -> b, P: p -> q (n = 1)`
fn describe(program: &Program, tile: &BasicTile, taken: &[Taken], state: &[i32]) -> String {
    let processes: Vec<_> = tile.all_processes().collect();
    let name =
        |process: usize, location: u32| &program.names[processes[process].locations[location as usize].name.symbol];
    let edge = |Taken { process, edge }: &Taken| {
        let edge = &processes[*process].edges[*edge];
        let owner =
            process.checked_sub(1).map(|other| format!("{}: ", &program.names[tile.processes()[other].name.symbol]));
        format!("{}{} -> {}", owner.unwrap_or_default(), name(*process, edge.source), name(*process, edge.target))
    };
    let step = if taken.is_empty() {
        format!("enter at {}", name(0, state[0] as u32))
    } else {
        taken.iter().map(edge).collect::<Vec<_>>().join(", ")
    };
    let mut values = &state[processes.len()..];
    let mut shown = Vec::new();
    for variable in tile.variables() {
        let own;
        (own, values) = values.split_at(variable.cells());
        let value = if variable.size.is_some() { format!("{own:?}") } else { own[0].to_string() };
        shown.push(format!("{} = {value}", &program.names[variable.name.symbol]));
    }
    format!("{step} ({})", shown.join(", "))
}
