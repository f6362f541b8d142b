//! `ttac build`.

use crate::support::{Folder, example, files, piped, ttac};

fn with_interval() -> Folder {
    let folder = Folder::new();
    folder.write("m.tta", example("interval.tta"));
    folder
}

#[test]
fn each_target_has_a_snapshot() {
    let more = ["symrob", "theta", "tarzan", "munta", "prism", "reveaal", "gta"];
    for target in ["tchecker", "uppaal", "xta", "imitator", "dot", "json"].into_iter().chain(more) {
        let file = ttac(&format!("build examples/three_locations.tta --target {target} --mu 7/2 -o -")).ok();
        insta::assert_snapshot!(target, file);
    }
    insta::assert_snapshot!("cora", ttac("build examples/priced_tile.tta -o -").ok());
}

#[test]
fn it_overwrites_only_its_own_files_unless_named() {
    let folder = with_interval();
    assert!(folder.ttac("build m.tta").ok().contains("expect:  CYCLE true"));
    assert!(folder.ttac("build m.tta --mu 2").ok().contains("expect:  CYCLE false"));
    folder.write("m.tck", "mine").ttac("build m.tta").fails(2, "ttac did not generate it");
    assert_eq!(folder.read("m.tck"), "mine");
    folder.ttac("build m.tta -o m.tck").ok();
    assert!(folder.read("m.tck").contains("mu = 3, scale = 1"));
}

#[test]
fn mu_all_writes_a_file_for_each_cell_and_a_table() {
    let folder = with_interval();
    folder.ttac("build m.tta --mu all -o cells").ok();
    let table = folder.read("cells/expected.tsv");
    let word: String = table.lines().skip(1).map(|row| if row.ends_with("true") { '1' } else { '0' }).collect();
    assert_eq!(folder.ttac("oracle m.tta --word --format json").json()["word"], word);
    assert_eq!(files(folder.path("cells"), "tck").len(), 66);
}

#[test]
fn a_target_says_what_it_cannot_express() {
    ttac("build examples/priced.tta --target tchecker -o -").fails(2, "cannot express costs");
    ttac("build examples/priced.tta --mu 1 -o -").fails(2, "has no mu");
    let reach_only = piped("build - --target uppaal", "use std::*; model M { start -> Reject; }");
    assert!(reach_only.err.contains("expect:  satisfied") && reach_only.err.contains("no Buchi acceptance"));
}

#[test]
fn clocks_are_added_only_where_they_are_needed() {
    let clocks = |body: &str| {
        let file = piped("build -", &format!("use std::*; model M {{ start -> {body}; }}")).ok();
        file.lines().filter_map(|line| line.strip_prefix("clock:1:")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(clocks("Pass -> Accept"), "");
    assert_eq!(clocks("Heartbeat(2)"), "x");
    assert_eq!(clocks("Zeno"), "x z tick");
    // Without a positive delay, the cost 0 would be attained.
    let priced = "tile T { in a rate 1; accept b; a -> b; } priced model M { start -> T; }";
    assert!(piped("build - --target imitator", priced).ok().contains("when z > 0"));
}

#[test]
fn disguises_keep_the_verdict_and_suit_the_target() {
    for (seed, mu, empty) in [(1, "2", true), (2, "4", false), (3, "9/2", true)] {
        let file = ttac(&format!("build examples/interval.tta -o - --mu {mu} --seed {seed} --disguise all")).ok();
        let labels = file.split(" -l ").nth(1).unwrap().split(' ').next().unwrap();
        assert!(file.contains("\nsync:") && file.contains("\nint:"));
        assert_eq!(piped(&format!("verify - --labels {labels} --format json"), &file).json()["empty"], empty);
    }
    ttac("build examples/interval.tta -o - --target uppaal --disguise relay").fails(2, "not for Uppaal");
}

#[test]
fn livergta_is_given_no_invariant_that_it_would_ignore() {
    ttac("build examples/handshake.tck --labels sent --target gta -o -").fails(1, "cannot express");
    let one = "system:S\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : invariant:x<=2}\n\
        location:P:g{labels:final : invariant:x<1}\nedge:P:l:g:a{provided:x>=1 : do:x=0}\n";
    let file = piped("build -  --target gta -o -", one).ok();
    assert!(file.contains("{gta_program:x <= 2 && x >= 1; [x]; x < 1;}") && !file.contains("invariant:"), "{file}");
}
