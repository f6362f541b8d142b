//! Uppaal's own parser on our output. Its program `syntaxcheck` must be built for CORA.

use crate::support::cases::models;
use crate::support::{Folder, files, quoted, root, ttac};

fn assert_uppaal_parses(folder: &Folder, name: &str) {
    let run = folder.shell(&format!("syntaxcheck {name}"));
    // It warns of each `<` in an invariant, and of each invariant that a broadcast leads to, with another exit status.
    let harmless = ["$Strict_invariant", "$It_may_be_needed_to_add_a_guard_involving_the_target_invariant"];
    let warns = !run.err.is_empty() && run.err.lines().all(|line| harmless.iter().any(|code| line.starts_with(code)));
    assert!(run.status == 0 || warns, "{}\n{run:?}", folder.read(name));
}

pub fn it_accepts_every_example_and_conformance_case() {
    let folder = Folder::new();
    let examples = files("examples", "tta").into_iter().filter(|path| !path.ends_with("paper_tiles.tta"));
    let examples = examples.map(|path| quoted(&path));
    for file in examples.chain(models().map(|case| case.file)) {
        for (target, name) in [("uppaal", "m.xml"), ("xta", "m.xta")] {
            folder.ttac(&format!("build {file} --target {target} -o {name}")).ok();
            assert_uppaal_parses(&folder, name);
        }
    }
    folder.write("m.xta", folder.read("m.xta").replace("init", "initial"));
    assert_ne!(folder.shell("syntaxcheck m.xta").status, 0);
}

pub fn it_accepts_disguised_models() {
    let folder = Folder::new();
    for seed in 0..60 {
        folder.write("m.tta", ttac(&format!("gen --seed {seed}")).ok());
        let (target, name) = [("uppaal", "m.xml"), ("xta", "m.xta")][seed % 2];
        folder.ttac(&format!("build m.tta --target {target} --seed {seed} --disguise")).ok();
        assert_uppaal_parses(&folder, name);
    }
}

pub fn it_accepts_conversions() {
    let folder = Folder::new();
    for name in ["commit_urgent", "array_of_one", "many_locals", "conditional_invariant", "receiver_clock"] {
        let source = quoted(&root().join(format!("tests/inputs/{name}.xta")));
        for (target, file) in [("uppaal", "m.xml"), ("xta", "m.xta")] {
            folder.ttac(&format!("build {source} --target {target} -o {file}")).ok();
            assert_uppaal_parses(&folder, file);
        }
    }
}
