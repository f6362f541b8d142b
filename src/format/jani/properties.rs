//! JANI's `Pmin` and `Pmax` of `F` and `U`, in the initial state.

use serde_json::Value as Json;

use super::ast::cannot_read;
use super::expression::Scope;
use crate::format::reader::Read;
use crate::network::Term;
use crate::question::{Aim, Chance, Deadline, End};

fn operator(json: &Json) -> &str {
    json["op"].as_str().unwrap_or("a plain value")
}

fn has_only(json: &Json, known: &[&str]) -> Read<()> {
    let stray = json.as_object().and_then(|fields| fields.keys().find(|key| !known.contains(&key.as_str())));
    stray.map_or(Ok(()), |key| Err(cannot_read(&format!("a property with `{key}`"))))
}

pub fn question(scope: Scope, filter: &Json) -> Read<Chance> {
    if operator(filter) != "filter" || operator(&filter["states"]) != "initial" {
        return Err(cannot_read("a property that is no `filter` of the initial states"));
    }
    let (end, matching) = match operator(&filter["values"]) {
        "Pmin" => (End::Min, "min"),
        "Pmax" => (End::Max, "max"),
        other => return Err(cannot_read(&format!("a property of `{other}`"))),
    };
    let function = filter["fun"].as_str().unwrap_or_default();
    let has_one_start = scope.network.processes.iter().all(|process| process.initial_locations().count() == 1);
    if function != matching && !(has_one_start && ["values", "min", "max", "sum", "avg"].contains(&function)) {
        return Err(cannot_read(&format!("the filter `{function}` of {} over these initial states", end.name())));
    }
    let path = &filter["values"]["exp"];
    has_only(path, &["op", "exp", "left", "right", "time-bounds"])?;
    let condition = |key: &str| scope.value(&path[key])?.condition();
    let aim = match operator(path) {
        "F" => Aim::Until { safe: Term::Constant(1), goal: condition("exp")? },
        "U" => Aim::Until { safe: condition("left")?, goal: condition("right")? },
        other => return Err(cannot_read(&format!("the chance of `{other}`"))),
    };
    let deadline = path.get("time-bounds").map(|bounds| deadline(scope, bounds)).transpose()?;
    Ok(Chance { aim, deadline, end: Some(end) })
}

fn deadline(scope: Scope, bounds: &Json) -> Read<Deadline> {
    has_only(bounds, &["upper", "upper-exclusive"])?;
    let time =
        u32::try_from(scope.value(&bounds["upper"])?.whole()?).map_err(|_| cannot_read("a negative deadline"))?;
    Ok(Deadline { time, is_strict: bounds["upper-exclusive"] == true })
}
