//! The oracle on large probabilistic models, and `verify` on the JANI models of the corpus.

use std::path::{Path, PathBuf};

use crate::measure::{Outcome, measure};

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

pub fn table(folder: &Path) -> Outcome {
    println!("| Work | `ttac` |\n|---|---|");
    for (name, text) in [("a chain of 100,000 tiles", chain(100_000)), ("one cycle through 1,000 tiles", cycle(1_000))]
    {
        std::fs::write(folder.join("m.tta"), text)?;
        println!("| `oracle`, {name} | {} |", measure(folder, 3, "ttac oracle m.tta")?);
    }
    let Some(corpus) = std::env::var_os("TTAC_CORPUS").map(PathBuf::from) else { return Ok(()) };
    let corpus = std::path::absolute(corpus.join("jani"))?;
    for row in std::fs::read_to_string(corpus.join("answers.tsv"))?.lines().skip(1) {
        let [file, constants, name, _] = row.split('\t').collect::<Vec<_>>()[..] else { continue };
        let measured = measure(&corpus, 1, &format!("ttac verify {file} --set {constants} --query {name}"))?;
        println!("| `verify`, `{file}`, {constants}, {name} | {measured} |");
    }
    Ok(())
}
