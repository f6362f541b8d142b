//! The built-in engine beside tChecker, on each run of the corpus's `networks/large/answers.tsv`.

use std::path::{Path, PathBuf};

use crate::measure::{Measured, Outcome, geometric_mean, measure};

/// After this long, tChecker counts as giving no answer.
const PATIENCE_SECONDS: u32 = 20;
/// Only runs on which tChecker takes longer count for the mean.
const LONG_SECONDS: f64 = 0.3;

/// The fastest of some algorithms that give the right answer in time.
fn tchecker(folder: &Path, program: &str, algorithms: &[&str], arguments: &str, answer: &str) -> Option<Measured> {
    let run = |runs: usize, algorithm: &str| {
        let found =
            measure(folder, runs, &format!("timeout {PATIENCE_SECONDS} {program} -a {algorithm} {arguments}")).ok()?;
        ["REACHABLE", "CYCLE"].iter().any(|word| found.output.contains(&format!("{word} {answer}"))).then_some(found)
    };
    let each = algorithms.iter().filter_map(|algorithm| {
        run(1, algorithm).and_then(|first| if first.seconds < 1.0 { run(3, algorithm) } else { Some(first) })
    });
    each.min_by(|one, other| one.seconds.total_cmp(&other.seconds))
}

pub fn table(has_tchecker: bool) -> Outcome {
    let Some(folder) = std::env::var_os("TTAC_CORPUS").map(|corpus| PathBuf::from(corpus).join("networks/large"))
    else {
        println!("The engine's table is skipped: TTAC_CORPUS is not set.\n");
        return Ok(());
    };
    println!(
        "| Model | Labels | Property | One thread | All | tChecker | Times as long | `concur19` |\n\
         |---|---|---|---|---|---|---|---|"
    );
    let mut ratios = Vec::new();
    for line in std::fs::read_to_string(folder.join("answers.tsv"))?.lines().skip(1) {
        let [file, labels, reach, buchi] = Vec::from_iter(line.split('\t'))[..] else {
            return Err("a row lacks a column".into());
        };
        for (property, answer) in [("reach", reach), ("buchi", buchi)].into_iter().filter(|(_, answer)| *answer != "-")
        {
            let ours = |flags: &str| {
                measure(&folder, 5, &format!("ttac verify {file} --labels {labels} --property {property} {flags}"))
            };
            let alone = ours("--jobs 1")?;
            let together = ours("")?;
            if ![&alone, &together].iter().all(|run| run.output.contains(&format!("answer:   {answer}"))) {
                return Err(format!("{file}: the answer is not {answer}").into());
            }
            let theirs = |program: &str, algorithms: &[&str]| {
                has_tchecker
                    .then(|| tchecker(&folder, program, algorithms, &format!("-l {labels} {file}"), answer))
                    .flatten()
            };
            let (peer, local_time) = if property == "reach" {
                (theirs("tck-reach", &["covreach", "aLU-covreach"]), theirs("tck-reach", &["concur19"]))
            } else {
                (theirs("tck-liveness", &["couvscc", "ndfs"]), None)
            };
            let ratio = peer.as_ref().map(|peer| [&alone, &together].map(|run| peer.seconds / run.seconds));
            ratios.extend(ratio.filter(|_| peer.as_ref().is_some_and(|peer| peer.seconds > LONG_SECONDS)));
            let [peer, local_time] =
                [peer, local_time].map(|measured| measured.map_or("-".to_owned(), |run| run.to_string()));
            let ratio = ratio.map_or("-".to_owned(), |[alone, together]| format!("{alone:.1}, {together:.1}"));
            println!(
                "| `{}` | `{labels}` | {property} | {alone} | {together} | {peer} | {ratio} | {local_time} |",
                file.trim_end_matches(".tck")
            );
        }
    }
    if !ratios.is_empty() {
        let [alone, together] = [0, 1].map(|column| geometric_mean(ratios.iter().map(|ratio| ratio[column])));
        println!(
            "\nOn the {} long runs, the geometric mean is {alone:.1} with one thread and {together:.1} with all.",
            ratios.len()
        );
    }
    println!();
    Ok(())
}
