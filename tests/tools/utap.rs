//! Uppaal's own parser on our output. Its program `syntaxcheck` must be built for CORA.

use crate::support::cases::models;
use crate::support::{Folder, files, quoted, root, ttac};

fn assert_uppaal_parses(folder: &Folder, name: &str) {
    assert_eq!(objection(folder, name), None, "{}", folder.read(name));
}

fn objection(folder: &Folder, name: &str) -> Option<String> {
    let run = folder.shell(&format!("syntaxcheck {name}"));
    // A warning changes its exit status too.
    let harmless = [
        "$Strict_invariant",
        "$It_may_be_needed_to_add_a_guard_involving_the_target_invariant",
        "$Expression_does_not_have_any_effect",
        "$shadows_a_variable",
    ];
    let warns = !run.err.is_empty() && run.err.lines().all(|line| harmless.iter().any(|code| line.contains(code)));
    (run.status != 0 && !warns).then_some(run.err)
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

/// The files of a suite of models with queries.
fn generated(folder: &Folder, target: &str, extension: &str) -> Vec<String> {
    const COUNT: usize = 100;
    folder.write("a.toml", format!("extends = \"uppaal\"\ntarget = \"{target}\"\n"));
    folder.ttac(&format!("suite --tool a.toml --ask possibly,leads-to --count {COUNT} -o {target}")).ok();
    (1..=COUNT).map(|case| format!("{target}/case_{case:03}.{extension}")).collect()
}

pub fn it_accepts_generated_models() {
    let folder = Folder::new();
    for name in [generated(&folder, "uppaal", "xml"), generated(&folder, "xta", "xta")].concat() {
        assert_uppaal_parses(&folder, &name);
    }
}

/// Each model has one word dropped, or replaced by another of its words.
pub fn it_refuses_the_nearly_valid_models_that_we_refuse() {
    let folder = Folder::new();
    let token = regex::Regex::new(r"\w+|[-+*/%<>=!&|^?:]+|\S").unwrap();
    let (mut verdicts, mut differences) = ([0, 0], Vec::new());
    let mut state = 1_u64;
    let mut below = |count: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % count
    };
    for name in generated(&folder, "xta", "xta") {
        let text = folder.read(&name);
        let words = Vec::from_iter(token.find_iter(&text));
        for _ in 0..30 {
            let old = words[below(words.len())];
            let is_word = |word: &str| word.starts_with(|c: char| c.is_alphanumeric());
            let alike = Vec::from_iter(words.iter().filter(|word| is_word(word.as_str()) == is_word(old.as_str())));
            let new = if below(10) == 0 { "" } else { alike[below(alike.len())].as_str() };
            folder.write("m.xta", format!("{} {new} {}", &text[..old.start()], &text[old.end()..]));
            let ours = folder.ttac("check m.xta");
            // It looks at no values, and takes what has no symbolic meaning.
            if ["error[range]", "error[unsupported]", "values, and its type", "is empty"]
                .iter()
                .any(|code| ours.err.contains(code))
            {
                continue;
            }
            let theirs = objection(&folder, "m.xta");
            verdicts[usize::from(ours.status == 0)] += 1;
            if (ours.status == 0 && !ours.err.contains("refuses this file")) != theirs.is_none() {
                let line = text[..old.start()].rsplit('\n').next().unwrap();
                differences.push(format!("{line}[{} => {new}]\n{}{theirs:?}", old.as_str(), ours.err));
            }
        }
    }
    assert!(differences.is_empty(), "{} of {verdicts:?}:\n{}", differences.len(), differences.join("\n\n"));
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}
