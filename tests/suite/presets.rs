//! Each preset, on a mock that prints what the real checker printed.

use crate::mocks::{caught, summary};
use crate::support::{Folder, Run};

/// A preset, its program, and the scripts that say "reachable" and "not reachable".
const PRESETS: [(&str, &str, [&str; 2]); 8] = [
    (
        "livergta",
        "tck-reach",
        [r"printf 'REACHABLE true\nVISITED_STATES 2\n'", r"printf 'REACHABLE false\nVISITED_STATES 1\n'"],
    ),
    (
        "tchecker-gsim",
        "tck-reach",
        [
            r"printf 'COVERED_STATES 0\nREACHABLE true\nSTORED_STATES 2\n'",
            r"printf 'COVERED_STATES 0\nREACHABLE false\nSTORED_STATES 1\n'",
        ],
    ),
    (
        "symrob",
        "symrob",
        [
            r"[ $1 = -e ] && echo '[INF] VERDICT: REACHABLE' || echo 'Result: true'",
            r"[ $1 = -e ] && echo '[INF] VERDICT: SAFE' || echo 'Result: false'",
        ],
    ),
    (
        "theta",
        "theta-xta",
        [
            r#"echo 'digraph arg {
                node_1 [label="(XtaState (P_P__g___GOAL) (Prod2State (ExplState) (ZoneState x >= 1)))"];
            }' > states.dot"#,
            r#"echo 'digraph arg {
                node_0 [label="(XtaState (P_P__l) (Prod2State (ExplState) (ZoneState x >= 0)))"];
            }' > states.dot"#,
        ],
    ),
    (
        "tarzan",
        "gates",
        [
            r"test -s 0001.txt && printf 'Goal is reachable\nNumber of regions: 4\n'",
            r"printf 'Goal is not reachable\nNumber of regions: 5\n'",
        ],
    ),
    (
        "munta",
        "munta",
        [
            r"printf '# explored states: 1\n\nProperty is satisfied!\n'",
            r"printf '# explored states: 1\n\nProperty is not satisfied!\n'",
        ],
    ),
    (
        "prism",
        "prism",
        [r"printf '\nResult (maximum probability): 1.0\n'", r"printf '\nResult (maximum probability): 0.0\n'"],
    ),
    (
        "reveaal",
        "Reveaal",
        [
            "test -s .xml && echo 'reachability: P_ @ init -> P_.P__g -- Property is satisfied'",
            "echo 'reachability: P_ @ init -> P_.P__g -- Property is NOT satisfied'",
        ],
    ),
];

/// LiveRGTA has a second program.
fn install<'a>(folder: &'a Folder, program: &str, script: &str) -> &'a Folder {
    folder.script(&format!("bin/{program}"), script).script("bin/tck-liveness", script)
}

fn with_models() -> Folder {
    let folder = Folder::new();
    let text = "system:S\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : invariant:x<=2}\n\
         location:P:g{labels:final}\n";
    folder
        .write("yes.tck", format!("{text}edge:P:l:g:a{{provided:x>=1}}\n"))
        .write("no.tck", format!("{text}edge:P:l:g:a{{provided:x>=3}}\n"));
    folder
}

#[test]
fn each_preset_reads_both_answers() {
    for (tool, program, scripts) in PRESETS {
        let folder = with_models();
        for (script, [right, wrong]) in scripts.into_iter().zip([["yes", "no"], ["no", "yes"]]) {
            install(&folder, program, script);
            let passed = summary(
                folder.ttac(&format!("test {right}.tck --tool {tool} --property reach --count 2 --format json")),
                0,
            );
            assert_eq!(passed["passed"], 2, "{tool}: {script}");
            assert_eq!(
                caught(&folder, &format!("{wrong}.tck --tool {tool} --report-known --no-shrink")).0,
                "wrong-verdict"
            );
        }
    }
}

#[test]
fn a_checker_that_is_missing_or_of_another_version_is_one_error() {
    for (tool, program, _) in PRESETS.into_iter().chain([("imitator", "imitator", [""; 2])]) {
        let folder = Folder::new();
        Run::of(folder.command(&format!("test --tool {tool}")).env("PATH", ""), b"").fails(2, "https://github.com/");
        for script in ["echo something new", "echo 'unknown option' >&2; exit 1"] {
            install(&folder, program, script).ttac(&format!("test --tool {tool}")).fails(2, "another version");
        }
        assert!(!folder.path("ttac-out").exists(), "{tool}");
    }
    Folder::new().ttac("test --tool symrop").fails(2, "`symrob`");
}

#[test]
fn a_preset_is_given_only_what_its_checker_takes() {
    for (tool, program, [script, _]) in PRESETS {
        let folder = Folder::new();
        install(&folder, program, script);
        // Its mock says 1.0, which is a wrong chance too.
        let asks = if tool == "prism" { "--ask reach" } else { "" };
        let summary = summary(
            folder.ttac(&format!("test --tool {tool} --count 60 {asks} --report-known --no-shrink --format json")),
            1,
        );
        assert!(summary["refused"] == 0 && summary["passed"].as_u64() > Some(5), "{tool}: {summary}");
        assert!(
            summary["failures"].as_array().unwrap().iter().all(|failure| failure["kind"] == "wrong-verdict"),
            "{summary}"
        );
    }
}
