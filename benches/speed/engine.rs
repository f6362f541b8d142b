//! The built-in engine beside the best of tChecker's algorithms, on each run of a folder's `answers.tsv`.
//!
//! The folder is `TTAC_MODELS`, or else the corpus's `networks/large`. `GSIM_REACH` names the `tck-reach` of the fork
//! that has G-simulation.

use std::path::{Path, PathBuf};

use crate::measure::{Measured, Outcome, geometric_mean, measure};

/// After this long, a peer counts as giving no answer.
const PATIENCE_SECONDS: f64 = 20.0;
/// Below this, a peer's time is mostly that of starting.
const LONG_SECONDS: f64 = 0.3;

struct Peer {
    program: String,
    algorithm: &'static str,
}

fn peers(property: &str) -> Vec<Peer> {
    let peer = |program: &str, algorithm| Peer { program: program.to_owned(), algorithm };
    if property == "buchi" {
        return vec![peer("tck-liveness", "couvscc"), peer("tck-liveness", "ndfs")];
    }
    let released = ["aLU-covreach", "concur19", "covreach"].map(|algorithm| peer("tck-reach", algorithm));
    released.into_iter().chain(std::env::var("GSIM_REACH").map(|program| peer(&program, "gsim"))).collect()
}

/// The fastest of those that give the right answer in time.
fn best(folder: &Path, peers: &[Peer], arguments: &str, answer: &str) -> Option<(&'static str, Measured)> {
    let mut best = None::<(&str, Measured)>;
    for Peer { program, algorithm } in peers {
        let patience = best.as_ref().map_or(PATIENCE_SECONDS, |(_, best)| 1.2 * best.seconds + 0.1);
        let run = |runs: usize| {
            let command = format!("timeout {patience:.1} {program} -a {algorithm} {arguments}");
            let found = measure(folder, runs, &command).ok()?;
            let is_right = ["REACHABLE", "CYCLE"].iter().any(|word| found.output.contains(&format!("{word} {answer}")));
            is_right.then_some(found)
        };
        let found = run(1).and_then(|first| if first.seconds < 1.0 { run(3) } else { Some(first) });
        if let Some(found) = found.filter(|found| best.as_ref().is_none_or(|(_, best)| found.seconds < best.seconds)) {
            best = Some((algorithm, found));
        }
    }
    best
}

fn summarise(kind: &str, ratios: &[f64]) {
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let mean = geometric_mean(ratios.iter().copied());
        println!("\nOn {kind}, {} in all, the geometric mean is {mean:.1} and the least {least:.1}.", ratios.len());
    }
}

pub fn table(has_tchecker: bool) -> Outcome {
    let in_corpus = || std::env::var_os("TTAC_CORPUS").map(|corpus| PathBuf::from(corpus).join("networks/large"));
    let Some(folder) = std::env::var_os("TTAC_MODELS").map(PathBuf::from).or_else(in_corpus) else {
        println!("The engine's table is skipped: neither TTAC_MODELS nor TTAC_CORPUS is set.\n");
        return Ok(());
    };
    println!("| Model | Property | One thread | All | Best peer | Times as long |\n|---|---|---|---|---|---|");
    let mut all = Vec::new();
    let mut long = Vec::new();
    for line in std::fs::read_to_string(folder.join("answers.tsv"))?.lines().skip(1) {
        let [file, labels, reach, buchi] = Vec::from_iter(line.split('\t'))[..] else {
            return Err("a row lacks a column".into());
        };
        for (property, answer) in [("reach", reach), ("buchi", buchi)].into_iter().filter(|(_, answer)| *answer != "-")
        {
            let ours = |flags: &str| {
                measure(&folder, 3, &format!("ttac verify {file} --labels {labels} --property {property} {flags}"))
            };
            let alone = ours("--jobs 1")?;
            let together = ours("")?;
            if ![&alone, &together].iter().all(|run| run.output.contains(&format!("answer:   {answer}"))) {
                return Err(format!("{file}: the answer is not {answer}").into());
            }
            print!("| `{}` | {property} | {alone} | {together} | ", file.trim_end_matches(".tck"));
            if !has_tchecker {
                println!("- | - |");
                continue;
            }
            let found = best(&folder, &peers(property), &format!("-l {labels} {file}"), answer);
            let seconds = found.as_ref().map_or(PATIENCE_SECONDS, |(_, peer)| peer.seconds);
            let ratio = seconds / together.seconds;
            match found {
                Some((algorithm, peer)) => println!("`{algorithm}`: {peer} | {ratio:.1} |"),
                None => println!("no answer in {PATIENCE_SECONDS} s | over {ratio:.1} |"),
            }
            all.push(ratio);
            long.extend((seconds > LONG_SECONDS).then_some(ratio));
        }
    }
    summarise("all runs", &all);
    summarise(&format!("those that take the best peer over {LONG_SECONDS} s"), &long);
    println!();
    Ok(())
}
