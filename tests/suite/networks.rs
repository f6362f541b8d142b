//! Variables, processes and named parameters, in each command.

use serde_json::json;

use crate::support::{Folder, piped, root, ttac};

const LINK: &str = "use std::*;
tile Link {
    clock x;
    var tries in 0..3;
    chan data;
    in idle reset x;
    loc sent invariant x <= mu;
    out lost;
    idle -> sent when tries < 2 reset x on data! { tries = tries + 1; }
    sent -> idle when x == mu;
    idle -> lost when tries == 2;
    process Wire {
        loc empty;
        urgent full;
        start -> empty;
        empty -> full on data?;
        full -> empty;
    }
}
parametric model Two(p, q) {
    let link = Link with mu = p + q;
    let gap = Above(1) with mu = p - q;
    start -> link -> gap -> Accept;
}
";

fn input(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/inputs").join(name)).unwrap()
}

#[test]
fn each_target_keeps_the_structure() {
    for (target, parts) in [
        (
            "tchecker",
            ["process:Link_Wire", "int:1:0:2:0:Link_tries", "sync:P@Link_data_send:Link_Wire@Link_data_receive"],
        ),
        ("xta", ["process Link_Wire", "int[0, 2] Link_tries", "sync Link_data!"]),
        ("imitator", ["automaton Link_Wire", "Link_tries : int", "p, q : parameter"]),
    ] {
        let file = piped(&format!("build - --target {target}"), LINK).ok();
        assert!(parts.iter().all(|part| file.contains(part)), "{file}");
        insta::assert_snapshot!(format!("link_{target}"), file);
    }
}

#[test]
fn a_set_of_several_parameters_is_text_that_expect_accepts() {
    let report = piped("oracle - --format json", LINK).json();
    assert_eq!((&report["set"], &report["witness"]["at"]), (&json!("p - q > 1"), &json!({"p": "2", "q": "0"})));
    let expecting = |set: &str| piped("check -", &LINK.replace("Accept;\n}", &format!("Accept; expect {set}; }}")));
    expecting("2 * p > 2 * q + 2 || p > q + 7").ok();
    expecting("p - q >= 1").fails(1, "expect p - q > 1;");
}

#[test]
fn at_fixes_the_parameters() {
    for (at, empty) in [("p=5/2,q=3/2", true), ("q=1,p=5/2", false)] {
        for command in ["oracle", "verify"] {
            assert_eq!(piped(&format!("{command} - --format json --at {at}"), LINK).json()["empty"], empty);
        }
        let file = piped(&format!("build - --at {at}"), LINK).ok();
        assert_eq!(piped("verify - --format json", &file).json()["empty"], empty);
    }
    for (flags, fault) in
        [("--at p=1", "`q` has no value"), ("--at p=1,q=1,r=1", "no parameter `r`"), ("--mu 1", "several")]
    {
        piped(&format!("build - {flags}"), LINK).fails(2, fault);
    }
}

#[test]
fn fmt_and_draw_know_the_language() {
    let tidy = piped("fmt -", LINK).ok();
    assert_eq!(piped("fmt -", &LINK.replace("data!", "data !").replace("    ", "")).ok(), tidy);
    assert!(tidy.contains("on data! { tries = tries + 1; }\n"));
    let picture = piped("draw - --tile Link -o -", LINK).ok();
    for text in ["process Wire", "data!", "data?", "tries := tries + 1", "urgent", "var tries in 0..3"] {
        assert!(picture.contains(text), "{text}");
    }
}

#[test]
fn the_new_words_are_still_names() {
    let words =
        "tile process(with: int) { clock time, var; in chan reset time, var; loc sync; loc urgent; out broadcast;
        chan -> sync when time > with; sync -> urgent on committed; urgent -> broadcast when var < 2; }
        use std::*; tile Fischer { in weak; accept weak; weak -> weak; }
        model M { let with = process(1); start -> with -> Fischer; expect true; }";
    assert_eq!(piped("check -", words).err, "");
}

#[test]
fn following_the_hint_of_nrt_keeps_the_meaning() {
    let meant = input("nrt_hint_followed.tta")
        .replace(" loc t;", "")
        .replace("w -> t when x == mu; t -> w reset x;", "w -> w when x == mu reset x;");
    // A beat that lands on 10 after any number of rounds has no finite union, so the rounds are counted.
    let counted = meant
        .replace("clock x, y;", "clock x, y; var n in 0..4;")
        .replace("x == mu reset x;", "x == mu && n < 3 reset x { n = n + 1; }");
    piped("check -", &meant).fails(1, "write `parametric model M(mu)`");
    let named = |text: &str| text.replace("model M {", "model M(mu) {");
    assert_eq!(piped("oracle - --format json", &named(&counted)).json()["set"], "{5/2} | {10/3} | {5} | {10}");
    for (mu, empty) in [("3", true), ("2", false)] {
        assert_eq!(piped(&format!("verify - --mu {mu} --format json"), &named(&meant)).json()["empty"], empty);
    }
}

#[test]
fn the_hint_for_a_cycle_through_tiles_says_what_changes() {
    let hint = piped("check -", &input("cycle_through_tiles.tta")).fails(1, "put the whole cycle into one tile").err;
    assert!(hint.contains("gets here once"));
    let followed = "tile Both { clock x; in g reset x invariant x <= 30; accept g; loc r invariant x <= 30;
        g -> r when x >= 20 reset x; r -> g when x >= 20 reset x; } model Light { start -> Both; expect true; }";
    piped("check -", followed).ok();
}

#[test]
fn verify_needs_only_what_it_uses() {
    for flags in ["deadline_across_tiles.tta --mu 3", "counting.tta --model Hour"] {
        assert_eq!(ttac(&format!("verify tests/inputs/{flags} --format json")).json()["empty"], false);
    }
}

#[test]
fn gen_invents_every_construct() {
    let all: String = (0..60).map(|seed| ttac(&format!("gen --seed {seed} --tiles 30 --parameters 2")).ok()).collect();
    for text in [
        "var ",
        "[",
        " % ",
        "min(",
        "process ",
        "chan ",
        "broadcast ",
        "sync ",
        "urgent ",
        "committed ",
        "time weak",
        "with mu =",
    ] {
        assert!(all.contains(text), "{text}");
    }
}

#[test]
fn the_shrinker_keeps_only_the_structure_that_a_failure_needs() {
    let folder = Folder::new();
    let adapter =
        "version = 1\nname = 'm'\ntarget = 'tchecker'\n[output]\nnonempty = 'answer: +true'\nempty = 'answer: +false'
        [[run]]\nname = 'r'\nproperty = 'reach'\ncommand = ['checker', '{model}']";
    folder.write("a.toml", adapter).write("m.tta", LINK);
    folder.script("bin/checker", "grep -q '^process:.*Wire' $1 && exit 3; exec ttac verify $1 --property reach");
    assert_eq!(folder.ttac("test m.tta --tool a.toml --out out").status, 1);
    let shrunk = folder.shell("cat out/failures/*/model.tta").ok();
    assert!(shrunk.contains("process Wire") && shrunk.contains("(p, q)"), "{shrunk}");
    assert!(["var ", "chan ", "urgent ", "clock "].iter().all(|word| !shrunk.contains(word)), "{shrunk}");
}
