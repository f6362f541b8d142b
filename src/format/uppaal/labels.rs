//! The texts that Uppaal's two formats share: declarations, labels and the query.

use crate::format::expression::{Dialect, Printed, join_present};
use crate::network::{Edge, IntVariable, Location, Network};

pub const DIALECT: Dialect = Dialect {
    and: " && ",
    equals: "==",
    differs: "!=",
    choice: |condition, then, otherwise| format!("({condition} ? {then} : {otherwise})"),
    is_typed: false,
    assign: "=",
    then: ", ",
};

pub fn declarations(network: &Network) -> String {
    let clocks = network.clocks.iter().map(|clock| format!("clock {clock};\n"));
    let int = |IntVariable { name, size, min, max, initial }: &IntVariable| match size {
        1 => format!("int[{min}, {max}] {name} = {initial};\n"),
        _ => format!("int[{min}, {max}] {name}[{size}] = {{{}}};\n", vec![initial.to_string(); *size].join(", ")),
    };
    let channels = network
        .channels
        .iter()
        .map(|own| format!("{}chan {};\n", if own.is_broadcast { "broadcast " } else { "" }, own.name));
    clocks.chain(network.ints.iter().map(int)).chain(channels).collect()
}

/// For each event, what an edge with it sends or receives, or nothing.
pub fn synchronisations(network: &Network) -> Vec<String> {
    let mut labels = vec![String::new(); network.events.len()];
    for channel in &network.channels {
        labels[channel.send as usize] = format!("{}!", channel.name);
        labels[channel.receive as usize] = format!("{}?", channel.name);
    }
    labels
}

pub fn system(network: &Network) -> String {
    format!("system {};", network.processes.iter().map(|process| process.name.as_str()).collect::<Vec<_>>().join(", "))
}

pub fn invariant(location: &Location, printed: &Printed) -> String {
    let rate = if location.rate == 0 { String::new() } else { format!("cost' == {}", location.rate) };
    join_present(&[printed.condition(location.invariant), &rate], " && ")
}

pub fn assignment(edge: &Edge, printed: &Printed) -> String {
    let cost = if edge.cost == 0 { String::new() } else { format!("cost += {}", edge.cost) };
    join_present(&[printed.update(edge.update), &cost], ", ")
}

/// Uppaal has no labels, so the query lists the locations that carry each.
pub fn query(network: &Network) -> String {
    let carriers = |label: &u32| {
        let all = network.processes.iter().flat_map(|process| {
            let carrying = process.locations.iter().filter(|location| location.labels.contains(label));
            carrying.map(|location| format!("{}.{}", process.name, location.name))
        });
        let any = all.collect::<Vec<_>>().join(" || ");
        if network.goal.len() > 1 { format!("({any})") } else { any }
    };
    format!("E<> {}", network.goal.iter().map(carriers).collect::<Vec<_>>().join(" && "))
}
