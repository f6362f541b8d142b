//! `ttac verify`.

use serde_json::json;

use crate::support::cases::{answer, built_files, finds_the_narrow_interval, models};
use crate::support::{Folder, piped, ttac};

#[test]
fn every_method_agrees_with_the_oracle_on_the_conformance_cases() {
    let named = regex::Regex::new(r"parametric model \w+\(").unwrap();
    for case in models().filter(|case| !case.is_probabilistic()) {
        for property in ["buchi", "reach"] {
            let oracle = case.oracle(&format!("--property {property}"));
            let verify = |method: &str| {
                let report =
                    ttac(&format!("verify {} --format json --property {property} --method {method}", case.file)).json();
                assert_eq!(
                    (&report["agrees"], &report["empty"]),
                    (&json!(true), &oracle["empty"]),
                    "{} {method}",
                    case.file
                );
                report
            };
            let exact = verify("exact");
            let names_parameters = named.is_match(&case.text);
            // A union of polyhedra has many forms, which `agrees` compares as sets.
            assert!(names_parameters || answer(&exact) == answer(&oracle), "{}", case.file);
            if names_parameters {
                verify("empcheck");
                verify("empcheck-fast");
            } else if oracle["max_constant"].as_u64().unwrap() <= 100 {
                let all = verify("empcheck");
                let fast = verify("empcheck-fast");
                assert!(fast["checks"].as_u64() <= all["checks"].as_u64());
                if oracle["kind"] == "parametric" {
                    assert_eq!(
                        all["word"],
                        case.oracle(&format!("--property {property} --word"))["word"],
                        "{}",
                        case.file
                    );
                }
            }
        }
    }
}

#[test]
fn what_build_writes_reads_back_and_gets_the_oracles_verdict() {
    for case in models().filter(|case| !case.is_probabilistic()) {
        for property in ["buchi", "reach"] {
            for (file, verdict) in built_files(&case, property) {
                let report = piped(&format!("verify - --format json --property {property}"), &file).json();
                assert_eq!(report["empty"], !verdict, "{}\n{file}", case.file);
            }
        }
    }
}

#[test]
fn alpha_stays_exact_on_a_large_automaton() {
    finds_the_narrow_interval("builtin");
}

#[test]
fn a_checker_without_a_clean_verdict_is_an_error() {
    let folder = Folder::new();
    folder.write("m.tta", "use std::*; parametric model M { start -> Above(0) -> Accept; }");
    let verify = "verify m.tta --engine tchecker --method empcheck-fast";
    crate::support::Run::of(folder.command(verify).env("PATH", ""), b"").fails(2, "not on PATH");
    for (script, flags, message) in [
        ("echo CYCLE false; kill -SEGV $$", "", "crashed"),
        ("echo CYCLE false; exit 1", "", "crashed"),
        ("echo RUNNING_TIME 0", "", "no verdict"),
        ("sleep 1000", "--timeout 0.2", "timed out"),
    ] {
        folder.script("bin/tck-liveness", script);
        assert_eq!(folder.ttac(&format!("{verify} {flags}")).fails(2, message).out, "");
    }
    folder.script("bin/tck-liveness", "echo CYCLE false");
    assert!(folder.ttac(verify).fails(1, "").out.contains("oracle:   DIFFERS"));
}

#[test]
fn an_undecidable_automaton_needs_a_value() {
    let model = "tile T { clock x; in a reset x; accept a; a -> a when x == mu && x < 2 reset x; } parametric \
        model M { start -> T; }";
    piped("verify -", model).fails(1, "error[nrt]");
    assert_eq!(piped("verify - --mu 3/2 --format json", model).json()["empty"], false);
    assert_eq!(piped("verify - --mu 2 --format json", model).json()["empty"], true);
}

#[test]
fn a_tck_file_means_what_it_means_to_tchecker() {
    let empty = |body: &str, flags: &str| {
        let text = format!(
            "system:S\nevent:a\nevent:b\nclock:1:x\nint:1:0:9:1:i\nprocess:P\nlocation:P:p{{initial:}}\n{body}"
        );
        piped(&format!("verify - --format json {flags}"), &text).json()["empty"] == true
    };
    let goal = "location:P:g{labels:final}\n";
    let zeno = format!("{goal}edge:P:p:g:a{{provided:x==0}}\nedge:P:g:g:a{{provided:x<1}}");
    assert!(!empty(&zeno, ""));
    let pair = |q: &str, sync: &str| {
        format!("location:P:m\n{goal}edge:P:p:m:a{{do:i=i+1}}\nedge:P:m:g:b{{provided:i==4}}\nprocess:Q\n{q}\n{sync}")
    };
    let doubling = "location:Q:q{initial:}\nlocation:Q:r\nedge:Q:q:r:a{do:i=i*2}";
    // Updates run in the order of the `sync`, whatever the order of the processes.
    assert!(!empty(&pair(doubling, "sync:P@a:Q@a"), "--property reach"));
    assert!(empty(&pair(doubling, "sync:Q@a:P@a"), "--property reach"));
    let tripling = doubling.replace("*2", "*3") + "\nedge:Q:r:r:b{do:i=(if i==2 then 4 else i)}";
    // A weak partner that can take part must.
    assert!(empty(&pair(&tripling, "sync:P@a:Q@a?"), "--property reach"));
    assert!(!empty(
        &pair(&tripling.replace("Q:q:r:a", "Q:q:r:b").replace("{do:i=i*3}", ""), "sync:P@a:Q@a?"),
        "--property reach"
    ));
    let held = |urgency: &str| format!("{goal}edge:P:p:g:a\nprocess:Q\nlocation:Q:q{{initial: : {urgency}:}}");
    assert!(empty(&held("committed"), "--property reach") && !empty(&held("urgent"), "--property reach"));
}

#[test]
fn a_goal_next_door_and_a_loop_that_counts_are_answered() {
    let report = ttac("verify tests/inputs/goal_next_door.tck --stats --format json").json();
    assert!(report["empty"] == false && report["stats"]["stored"].as_u64() < Some(10), "{report}");
    assert_eq!(ttac("oracle tests/inputs/counting.tta --model Day --format json").json()["empty"], false);
    assert_eq!(
        ttac("verify tests/inputs/counting.tta --model Day --method empcheck --format json").json()["agrees"],
        true
    );
    let priced =
        "tile T { clock x, y; in a reset x, y invariant x <= 1 rate 2; out b; a -> a when x == 1 reset x cost 1;
        a -> b when x == 1 && y == 20000; } priced model M { start -> T -> Goal; }";
    assert_eq!(piped("oracle - --format json", &format!("use std::Goal; {priced}")).json()["cost"], 59_999);
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads() {
    let ring = |own: u32| {
        let next = (own + 1) % 5;
        format!(
            "process:P{own}\nlocation:P{own}:l{{initial: : invariant:x[{own}]<={}}}\n\
             edge:P{own}:l:l:e{{provided:x[{own}]>=1 : do:x[{own}]=0;n[{own}]=(n[{next}]+1)%4}}\n",
            own + 2
        )
    };
    let network = format!(
        "system:S\nevent:e\nclock:5:x\nint:5:0:3:0:n\n{}\
         location:P0:end{{labels:final}}\nedge:P0:l:end:e{{provided:x[0]>2&&n[0]==3}}\n",
        String::from_iter((0..5).map(ring))
    );
    let report = |flags: &str| {
        let mut report = piped(&format!("verify - --property reach --stats --format json {flags}"), &network).json();
        report["stats"]["seconds"].take();
        report
    };
    let alone = report("--jobs 1");
    assert!(alone["stats"]["stored"].as_u64() > Some(5_000), "{alone}");
    assert_eq!(alone, report("--jobs 3"));
}

#[test]
fn a_search_that_runs_out_of_states_says_how_to_go_on() {
    let flags = "verify examples/handshake.tck --labels sent,received --property reach";
    ttac(&format!("{flags} --max-states 3")).fails(1, "--max-states 12");
    assert!(ttac(flags).ok().contains("<trying,awake> -> <done,done>\ntrace:    wait "));
}
