//! `cargo bench` prints the table of `docs/performance.md`. `cargo bench -- WORD` runs the parts with that name.
//!
//! Times are of whole processes. A real tChecker on `PATH` is measured in the same run, and `TTAC_CORPUS` names the
//! folder with other people's models.

mod chances;
mod engine;
mod measure;
mod models;
mod pairs;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use measure::{Measured, Outcome, measure};
use ttac::{Options, Source};

struct Bench {
    folder: tempfile::TempDir,
    has_tchecker: bool,
}

fn row(work: &str, ours: impl std::fmt::Display, beside: &str) {
    println!("| {work} | {ours} | {beside} |");
}

impl Bench {
    fn measure(&self, runs: usize, words: &str) -> Outcome<Measured> {
        measure(self.folder.path(), runs, words)
    }

    fn write(&self, text: &str) -> Outcome {
        Ok(std::fs::write(self.folder.path().join("m.tta"), text)?)
    }

    fn compare(&self, work: &str, ours: &str, theirs: &str) -> Outcome {
        let ours = self.measure(9, ours)?;
        let beside = if self.has_tchecker {
            self.measure(3, theirs)
                .map(|peer| format!("tChecker: {peer}; {:.1} times as long", peer.seconds / ours.seconds))?
        } else {
            "tChecker is not on PATH".to_owned()
        };
        row(work, ours, &beside);
        Ok(())
    }

    fn trees(&self) -> Outcome {
        self.write(&models::tree(|_, size| size >= 9_500))?;
        self.measure(1, "ttac build m.tta --mu 2")?;
        self.compare("`oracle`, tree of size 9,500", "ttac oracle m.tta", "tck-liveness -a couvscc -l final m.tck")?;
        self.write(&models::tree(|_, size| size >= 1_130))?;
        let verify = "ttac verify m.tta --method empcheck";
        self.compare(
            "`verify --method empcheck`, tree of size 1,130",
            verify,
            &format!("{verify} --engine tchecker --jobs 1"),
        )
    }

    fn scale(&self, name: &str, runs: usize, model: fn(usize) -> String) -> Outcome {
        let mut measured = Vec::new();
        for tiles in [100_000, 1_000_000] {
            self.write(&model(tiles))?;
            measured.push([self.measure(runs, "ttac oracle m.tta")?, self.measure(runs, "ttac build m.tta -o m.out")?]);
        }
        for (command, (small, large)) in ["oracle", "build"].into_iter().zip(measured[0].iter().zip(&measured[1])) {
            let time = large.seconds / small.seconds;
            let memory = large.megabytes / small.megabytes;
            row(
                &format!("`{command}`, {name}, a million tiles"),
                large,
                &format!("{time:.1} times the time and {memory:.1} times the memory of 100,000"),
            );
        }
        Ok(())
    }

    /// Parses and checks one tile in this process, since starting a process takes longer than that.
    fn weights(&self) -> Outcome {
        let mut times = Vec::new();
        for seed in 0..150 {
            let text = self.measure(1, &format!("ttac gen --tiles 300 --seed {seed}"))?.output;
            let declares =
                |line: &&str| ["in ", "out ", "loc ", "accept "].iter().any(|role| line.trim_start().starts_with(role));
            let eight = |tile: &&str| {
                tile.starts_with("tile")
                    && tile.contains("clock")
                    && tile.lines().filter(declares).any(|line| line.contains(" q7"))
            };
            for tile in text.split("\n\n").filter(eight) {
                let started = Instant::now();
                if Source::from_text(Path::new("tile.tta"), tile)
                    .check(&Options::default())
                    .iter()
                    .any(|found| found.is_error())
                {
                    return Err(format!("an invented tile has errors:\n{tile}").into());
                }
                times.push(started.elapsed().as_secs_f64() * 1e3);
            }
        }
        times.sort_by(f64::total_cmp);
        let beside = format!("{} tiles; the slowest took {:.2} ms", times.len(), times[times.len() - 1]);
        row("weights of an invented tile of 8 locations", format!("median {:.2} ms", times[times.len() / 2]), &beside);
        Ok(())
    }

    fn protocols(&self) -> Outcome {
        self.write("use std::*; model M { start -> Fischer(4, 3, 1) -> Accept; }")?;
        row("`oracle`, Fischer with 4 processes as one tile", self.measure(9, "ttac oracle m.tta")?, "");
        self.write(
            "use std::*; model M { for i in 0..10000 { let t[i] = Fischer(4, 1 + i % 10, 1); }
        for i in 1..10000 { t[i - 1] -> t[i]; } start -> t[0]; t[9999] -> Accept; }",
        )?;
        row("`oracle`, 10,000 such tiles with ten lists of arguments", self.measure(3, "ttac oracle m.tta")?, "");
        Ok(())
    }

    fn campaigns(&self) -> Outcome {
        let builtin = self.measure(3, "ttac test --count 10000 --jobs 2")?;
        row("`test --tool builtin`, two cores", format!("{:.0} tests a second", 1e4 / builtin.seconds), "10,000 tests");
        if self.has_tchecker {
            let all = self.measure(1, "ttac test --tool tchecker --count 1500 --format json")?;
            let summary: serde_json::Value = serde_json::from_str(&all.output)?;
            let share = 1.0 - summary["checker_cpu_seconds"].as_f64().unwrap_or(0.0) / all.cpu_seconds;
            row(
                "`test --tool tchecker`",
                format!("{:.1}% of the processor time is ours", 100.0 * share),
                &format!("1,500 tests in {:.0} s", all.seconds),
            );
        }
        Ok(())
    }
}

fn main() -> Outcome {
    let has_tchecker = Command::new("tck-reach").arg("-h").output().is_ok();
    let bench = Bench { folder: tempfile::tempdir()?, has_tchecker };
    // The small ones come first: a child's peak memory is never below that of this process.
    let parts: [(&str, &dyn Fn() -> Outcome); 12] = [
        ("engine", &|| engine::table(has_tchecker)),
        ("pairs", &|| pairs::table(bench.folder.path())),
        ("chances", &|| chances::table(bench.folder.path())),
        ("protocols", &|| bench.protocols()),
        ("trees", &|| bench.trees()),
        ("weights", &|| bench.weights()),
        ("campaigns", &|| bench.campaigns()),
        ("million-tree", &|| bench.scale("tree", 3, |count| models::tree(|tiles, _| tiles >= count))),
        ("million-chain", &|| bench.scale("chain", 3, models::chain)),
        ("million-dense", &|| bench.scale("dense cyclic graph", 1, models::dense)),
        ("million-priced", &|| bench.scale("priced dense graph", 1, models::priced)),
        ("million-constants", &|| bench.scale("all constants different", 1, models::constants)),
    ];
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let mut has_heading = false;
    for (name, part) in parts.iter().filter(|(name, _)| name.contains(&wanted)) {
        if !["engine", "pairs", "chances"].contains(name) && !std::mem::replace(&mut has_heading, true) {
            println!("| Work | `ttac` | Beside it |\n|---|---|---|");
        }
        part()?;
    }
    Ok(())
}
