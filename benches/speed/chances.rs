//! The oracle on large probabilistic models, and `verify` on the JANI models of the corpus.
//!
//! PRISM reads no JANI, so it gets the originals, from the folder that `PRISM_PTAS` names.

use std::path::{Path, PathBuf};

use crate::measure::{Outcome, geometric_mean, measure};

/// A method of PRISM is stopped after this long, which then counts as its time.
const PATIENCE_SECONDS: f64 = 30.0;
/// Only runs on which PRISM takes longer count for the mean.
const LONG_SECONDS: f64 = 2.0;

/// A chain of tiles, of which each thousandth is a coin.
fn chain(tiles: usize) -> String {
    let mut text =
        "use std::*;\ntile Step { time weak; clock x; in a reset x invariant x <= 1; out b; urgent b; a -> b; }\n\
        probabilistic model M {\nlet lost = Pass;\nstart -> t0;\n"
            .to_owned();
    text.extend((0..tiles).map(|at| match (at % 1_000, at + 1) {
        (0, next) => format!("let t{at} = Coin(8, 1); t{at}.heads -> t{next}; t{at}.tails -> lost;\n"),
        (_, next) => format!("let t{at} = Step; t{at} -> t{next};\n"),
    }));
    text + &format!("let t{tiles} = Accept;\n}}\n")
}

/// One cycle of coins, each of which may end the run.
fn cycle(tiles: usize) -> String {
    let mut text =
        "use std::*;\nprobabilistic model M {\nlet lost = Pass;\nlet won = Accept;\nstart -> t0;\n".to_owned();
    text.extend((0..tiles).map(|at| {
        let (next, end) = ((at + 1) % tiles, if at % 3 == 0 { "won" } else { "lost" });
        format!("let t{at} = Coin({}, 1); t{at}.heads -> t{next}; t{at}.tails -> {end};\n", 2 + at % 5)
    }));
    text + "}\n"
}

/// Where PRISM's `prism-examples/ptas` has a model of the corpus, and the question of one of its properties.
fn in_prism(file: &str, property: &str) -> Option<(&'static str, String)> {
    let (model, goal, usual_end, bound) = match file {
        "csma_abst-pta.jani" => ("csma/abst/csma.nm", "done", "min", "<="),
        "firewire-pta.jani" => ("firewire/impl/firewire.nm", "done", "min", "<="),
        "firewire_abst-pta.jani" => ("firewire/abst/firewire.nm", "done", "min", "<="),
        "repudiation_honest.jani" => ("repudiation/honest/repudiation.nm", "terminated_successfully", "min", "<"),
        "repudiation_malicious.jani" => ("repudiation/malicious/repudiation.nm", "gains_information", "max", "<"),
        "zeroconf-pta.jani" => ("zeroconf/zeroconf.nm", "incorrect", "max", "<="),
        _ => return None,
    };
    let end = property.strip_prefix("deadline_").unwrap_or(usual_end);
    let deadline = if property.starts_with("deadline") { format!("{bound}T") } else { String::new() };
    Some((model, format!("const int T; P{end}=? [ F{deadline} \"{goal}\" ]")))
}

/// The seconds of PRISM's fastest method, or of any that is quick. Each gets as long as the best one so far took.
fn prism_seconds(examples: &Path, model: &str, question: &str, constants: &str) -> f64 {
    const METHODS: [&str; 3] = ["games -aroptions refine=all,nopre,opt", "backwards", "digital"];
    let mut best = PATIENCE_SECONDS;
    for method in METHODS {
        let command = format!("timeout {best} prism {model} -pf '{question}' -const {constants} -ptamethod {method}");
        match measure(examples, 1, &command) {
            Ok(run) if run.output.contains("\nResult") => best = run.seconds,
            _ => {}
        }
        if best <= LONG_SECONDS {
            break;
        }
    }
    best
}

pub fn table(folder: &Path) -> Outcome {
    println!("| Work | `ttac` | PRISM | Times as long |\n|---|---|---|---|");
    for (name, text) in [("a chain of 100,000 tiles", chain(100_000)), ("one cycle through 1,000 tiles", cycle(1_000))]
    {
        std::fs::write(folder.join("m.tta"), text)?;
        println!("| `oracle`, {name} | {} | | |", measure(folder, 3, "ttac oracle m.tta")?);
    }
    let Some(corpus) = std::env::var_os("TTAC_CORPUS").map(PathBuf::from) else { return Ok(()) };
    let corpus = std::path::absolute(corpus.join("jani"))?;
    let examples = std::env::var_os("PRISM_PTAS").map(PathBuf::from);
    let mut ratios = Vec::new();
    for row in std::fs::read_to_string(corpus.join("answers.tsv"))?.lines().skip(1) {
        let [file, constants, name, _] = row.split('\t').collect::<Vec<_>>()[..] else { continue };
        let ours = measure(&corpus, 1, &format!("ttac verify {file} --set {constants} --query {name}"))?;
        let work = format!("`verify`, `{file}`, {constants}, {name}");
        let Some((examples, (model, question))) = examples.as_ref().zip(in_prism(file, name)) else {
            println!("| {work} | {ours} | | |");
            continue;
        };
        let theirs = prism_seconds(examples, model, &question, constants);
        let ratio = theirs / ours.seconds;
        ratios.extend((theirs > LONG_SECONDS).then_some(ratio));
        let more = if theirs == PATIENCE_SECONDS { "over " } else { "" };
        println!("| {work} | {ours} | {more}{theirs:.1} s | {more}{ratio:.1} |");
    }
    if !ratios.is_empty() {
        let count = ratios.len();
        println!("\nOn the {count} long runs, the geometric mean is {:.1}.", geometric_mean(ratios.into_iter()));
    }
    println!();
    Ok(())
}
