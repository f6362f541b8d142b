//! Tiles with arguments, drawn from the standard library or from a user's.

use super::{Library, Switches};
use crate::base::number::{Cmp, Random};
use crate::language::model::Kind;

/// Fits after any output and in any kind of model, so a plan can always go on and always end.
pub const HELPERS: [&str; 3] = ["Pass", "Fork", "Accept"];

pub fn standard(switches: &Switches, random: &mut Random) -> Vec<String> {
    let count = (2 + switches.tiles / 2).min(if switches.tiles > 200 { 60 } else { 6 });
    let mut calls: Vec<String> = (0..count).map(|_| standard_call(switches, random)).collect();
    calls.extend((switches.networks && switches.clocks > 0 && random.chance(50)).then(|| protocol(switches, random)));
    // The cheapest ways to make a path fail.
    calls.push(match switches.kind {
        Kind::Parametric => format!("Elementary({}, {})", random.pick(&[Cmp::Lt, Cmp::Gt]), switches.twice_pivot),
        _ if switches.clocks == 0 => "Reject".to_owned(),
        Kind::Priced => "Goal".to_owned(),
        Kind::Plain | Kind::Probabilistic => format!("NearMiss({0}, {0})", random.between(0, switches.largest)),
    });
    calls
}

fn standard_call(switches: &Switches, random: &mut Random) -> String {
    let largest = switches.largest;
    let pivot = switches.twice_pivot;
    let [a, b, c] = [0; 3].map(|_| random.between(1, largest));
    let [few, price, other_price] = [3, 6, 6].map(|most| random.between(0, most));
    let op = *random.pick(&Cmp::ALL);
    let near = if random.chance(60) { pivot } else { a };
    let miss = random.between(0, 1);
    match (switches.kind, random.below(12)) {
        (_, 0) => format!("Ring({})", few + 1),
        (Kind::Parametric | Kind::Plain, 1) if switches.clocks == 0 || few < 2 => "Reject".to_owned(),
        (Kind::Parametric | Kind::Plain, 1) => "Zeno".to_owned(),
        (Kind::Plain, _) if switches.clocks == 0 => format!("Ring({})", price + 1),
        (Kind::Parametric, 2..=5) => format!("Elementary({op}, {near})"),
        (Kind::Parametric, 6) => {
            format!("{}({})", random.pick(&["Above", "AtLeast", "Below", "AtMost", "Exactly"]), near / 2)
        }
        (Kind::Parametric, 7) => format!("Between({}, {})", a.min(b) / 2, a.max(b) / 2),
        (Kind::Parametric, 8 | 9) => format!("Split({})", near / 2),
        (Kind::Parametric, 10) => format!("Fraction({a}, {})", few + 1),
        (Kind::Parametric, _) if miss == 0 => format!("Ticks({})", few + 1),
        (Kind::Parametric, _) => format!("Deadline({})", near.div_ceil(2)),
        (Kind::Priced, 1..=5) => format!("Priced({a}, {price}, {other_price}, {few})"),
        (Kind::Priced, 6 | 7) => format!("Toll({a}, {few}, {price})"),
        (Kind::Priced, 8 | 9) => format!("Mirage({a}, {price})"),
        (_, 2 | 10) => format!("Wait({a})"),
        (_, 3 | 11) => format!("NearMiss({}, {a})", a - miss),
        (_, 4 | 5) => format!("Offset({}, {}, {})", a.min(b), a.abs_diff(b) + miss, a.max(b)),
        // A count of a few steps, however large the constants are.
        (_, 6 | 7) => format!("Counter({}, {c})", c.div_ceil(few + 1)),
        (_, 8) => format!("Heartbeat({a})"),
        _ => format!("Burnout({})", a.min(12)),
    }
}

/// A small one, since a checker meets its whole state space.
fn protocol(switches: &Switches, random: &mut Random) -> String {
    let [n, delay] = [2, switches.largest / 5].map(|most| random.between(1, most));
    let [broken, retries] = [1, 2].map(|most| random.between(0, most));
    match (switches.kind, random.below(4)) {
        (Kind::Priced, _) => format!("JobShop({n}, {delay}, {retries}, {broken})"),
        (_, 0) => format!("Fischer(2, {delay}, {broken})"),
        (_, 1) => format!("Csma(2, {delay}, {broken})"),
        (_, 2) => format!("TrainGate({n}, {delay}, {broken})"),
        _ => format!("Retransmission({n}, {retries}, {delay}, {broken})"),
    }
}

pub fn from_library(library: &Library, switches: &Switches, random: &mut Random) -> Vec<String> {
    const MOST: usize = 40;
    let mut calls = Vec::new();
    for declaration in &library.0 {
        let Some(parameters) = &declaration.parameters else { continue };
        for _ in 0..if parameters.is_empty() { 1 } else { (MOST / library.0.len()).clamp(2, 4 + switches.tiles) } {
            let arguments = parameters.iter().map(|is_cmp| match random.below(4) {
                _ if *is_cmp => random.pick(&Cmp::ALL).to_string(),
                0 if switches.twice_pivot > 0 => switches.twice_pivot.to_string(),
                1 if switches.twice_pivot > 0 => (switches.twice_pivot / 2).to_string(),
                _ => random.between(0, switches.largest).to_string(),
            });
            let arguments = arguments.collect::<Vec<_>>().join(", ");
            calls.push(
                declaration.name.clone() + &if arguments.is_empty() { arguments } else { format!("({arguments})") },
            );
        }
    }
    random.shuffle(&mut calls);
    calls.truncate(MOST);
    calls
}
