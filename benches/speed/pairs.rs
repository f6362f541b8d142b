//! `ttac compare` beside `tck-compare`, on protocols and on nondeterministic automata.

use std::path::Path;

use rand_xoshiro::Xoshiro256StarStar;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::measure::{Measured, Outcome, geometric_mean, measure};

/// After this long, `tck-compare` counts as giving no answer.
const PATIENCE_SECONDS: u32 = 10;
/// Only pairs on which it takes longer count for the mean.
const LONG_SECONDS: f64 = 0.3;

/// Fischer's protocol, whose processes wait for more than `wait`. Each bound is multiplied by `scale`.
fn fischer(processes: usize, wait: u64, scale: u64) -> String {
    let [write, wait] = [2 * scale, wait * scale];
    let mut text = format!("system:S\nevent:a\nevent:enter\nint:1:0:{processes}:0:id\n");
    for i in 1..=processes {
        text += &format!(
            "clock:1:x{i}\nprocess:P{i}\nlocation:P{i}:idle{{initial:}}\n\
             location:P{i}:asking{{invariant:x{i}<={write}}}\nlocation:P{i}:waiting{{}}\nlocation:P{i}:inside{{}}\n\
             edge:P{i}:idle:asking:a{{provided:id==0 : do:x{i}=0}}\n\
             edge:P{i}:asking:waiting:a{{do:x{i}=0; id={i}}}\n\
             edge:P{i}:waiting:asking:a{{provided:id==0 : do:x{i}=0}}\n\
             edge:P{i}:waiting:inside:enter{{provided:x{i}>{wait} && id=={i}}}\n\
             edge:P{i}:inside:idle:a{{do:id=0}}\n"
        );
    }
    text
}

/// Five locations, two clocks and ten edges of two events. If `split`, each edge is two, whose guards exclude each
/// other, which keeps it bisimilar.
fn automaton(seed: u64, split: bool, scale: u64) -> String {
    let mut random = Xoshiro256StarStar::seed_from_u64(seed);
    let mut below = |count: usize| random.next_u64() as usize % count;
    let mut text = "system:S\nevent:a\nevent:b\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l0{initial:}\n".to_owned();
    text.extend((1..5).map(|at| format!("location:P:l{at}{{}}\n")));
    for edge in 0..10 {
        let mut pick = |words: &[&'static str]| words[below(words.len())];
        let [event, clock, op, reset] =
            [pick(&["a", "a", "b"]), pick(&["x", "y"]), pick(&["<", "<=", ">=", ">"]), pick(&["x=0", "y=0", "nop"])];
        let (source, target, bound) = (edge / 2, below(5), (1 + below(3) as u64) * scale);
        let halves =
            if split { vec![format!(" && x<{scale}"), format!(" && x>={scale}")] } else { vec![String::new()] };
        for half in halves {
            text += &format!("edge:P:l{source}:l{target}:{event}{{provided:{clock}{op}{bound}{half} : do:{reset}}}\n");
        }
    }
    text
}

/// Each pair with its name, given the factor of its bounds.
fn pairs(scale: u64) -> Vec<(String, [String; 2])> {
    let protocols = [(2, 2), (2, 3), (3, 2), (3, 3)].map(|(processes, wait)| {
        let sides = [2, wait].map(|wait| fischer(processes, wait, scale));
        (format!("Fischer, {processes} processes, waits of 2 and {wait}"), sides)
    });
    let automata = (0..20).map(|seed| {
        (format!("automaton {seed}, and its guards split"), [false, true].map(|split| automaton(seed, split, scale)))
    });
    protocols.into_iter().chain(automata).collect()
}

fn ours(folder: &Path, [first, second]: &[String; 2]) -> Outcome<Measured> {
    std::fs::write(folder.join("first.tck"), first)?;
    std::fs::write(folder.join("second.tck"), second)?;
    measure(folder, 5, "ttac compare first.tck second.tck")
}

pub fn table(folder: &Path) -> Outcome {
    println!(
        "| Pair | `ttac` | Bounds a million times as large | `tck-compare` | Times as long |\n|---|---|---|---|---|"
    );
    let mut ratios = Vec::new();
    for ((name, plain), (_, scaled)) in pairs(1).into_iter().zip(pairs(1_000_000)) {
        let [scaled, plain] = [ours(folder, &scaled)?, ours(folder, &plain)?];
        let command = format!("timeout {PATIENCE_SECONDS} tck-compare -r strong-timed-bisim first.tck second.tck");
        let Ok(theirs) = measure(folder, 1, &command) else {
            println!("| {name} | {plain} | {scaled} | - | |");
            continue;
        };
        let ratio = theirs.seconds / plain.seconds;
        ratios.extend((theirs.seconds > LONG_SECONDS).then_some(ratio));
        println!("| {name} | {plain} | {scaled} | {theirs} | {ratio:.1} |");
    }
    if !ratios.is_empty() {
        let count = ratios.len();
        println!("\nOn the {count} long pairs, the geometric mean is {:.1}.", geometric_mean(ratios.into_iter()));
    }
    println!();
    Ok(())
}
