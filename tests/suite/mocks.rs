//! `ttac test` on mock checkers, each with one deliberate fault.

use serde_json::{Value, json};

use crate::support::{Folder, Run, root};

/// Answers rightly for the file `$1`, the labels `$2` and the property `$3`.
pub const HONEST: &str = r#"ttac verify "$1" --labels "$2" --property "$3""#;

/// A folder with `mock.toml`, whose checker is a script. `more` is added to its run.
pub fn mock(script: &str, more: &str) -> Folder {
    let folder = Folder::new();
    let adapter = format!(
        "version = 1\nname = 'mock <&> `tool`'\ntarget = 'tchecker'\n[output]\nnonempty = 'answer: +true'\n\
         empty = 'answer: +false'\n\
         [[run]]\nname = 'reach'\nproperty = 'reach'\ncommand = ['./mock', '{{model}}', '{{labels}}', 'reach']\n{more}"
    );
    folder.write("mock.toml", adapter).script("mock", script);
    folder
}

/// Gives the wrong verdict where a command succeeds.
pub fn wrong_if(condition: &str) -> String {
    format!(r#"{condition} && edit='s/true/false/;t;s/false/true/'; {HONEST} | sed "$edit""#)
}

/// Gives the wrong verdict on a file that has one of these patterns.
pub fn wrong_on(patterns: &str) -> String {
    wrong_if(&format!(r#"grep -q {patterns} "$1""#))
}

/// Adds keys at the top of `mock.toml`.
pub fn with_keys(folder: Folder, keys: &str) -> Folder {
    folder.write("mock.toml", format!("{keys}\n{}", folder.read("mock.toml")));
    folder
}

pub fn summary(run: Run, status: i32) -> Value {
    serde_json::from_str(&run.fails(status, "").out).unwrap()
}

/// Adds keys to the `[output]` of `mock.toml`.
pub fn with_output(folder: Folder, keys: &str) -> Folder {
    folder.write("mock.toml", folder.read("mock.toml").replace("[output]\n", &format!("[output]\n{keys}\n")));
    folder
}

/// The kind of the first failure, and its folder.
pub fn caught(folder: &Folder, flags: &str) -> (String, String) {
    let summary = summary(folder.ttac(&format!("test --fail-fast --jobs 1 --count 1000 --format json {flags}")), 1);
    let text = |key: &str| summary["failures"][0][key].as_str().unwrap().to_owned();
    (text("kind"), text("folder"))
}

#[test]
fn an_honest_checker_raises_no_alarm() {
    let summary = summary(mock(HONEST, "").ttac("test --tool mock.toml --count 150 --format json"), 0);
    assert_eq!([&summary["tests"], &summary["passed"]], [&json!(150); 2]);
    assert!(summary["free"].as_u64().unwrap() > 40 && summary["runs"].as_u64().unwrap() > 200);
}

#[test]
fn wrong_verdicts_are_caught_and_shrink_to_a_few_locations() {
    let misreading = |edit: &str| format!("sed '{edit}' \"$1\" > seen.tck; shift; set -- seen.tck \"$@\"; {HONEST}");
    for (script, flags) in [
        ("echo answer: false".to_owned(), "--tiles 40"),
        ("echo answer: true".to_owned(), "--tiles 40"),
        (misreading("s/x < /x <= /g"), "--kind parametric"),
        (misreading("s/urgent:/labels:/"), "--free 0"),
    ] {
        let folder = mock(&script, "");
        let (kind, saved) = caught(&folder, &format!("--tool mock.toml {flags} --no-shrink"));
        assert_eq!(kind, "wrong-verdict", "{script}");
        // On a busy machine the usual time may end before the tiles are small.
        let size = folder.ttac(&format!("shrink {saved} --time 600 --format json")).json();
        assert!(size["tiles"].as_u64().unwrap() <= 4 && size["locations"].as_u64().unwrap() <= 10, "{script}: {size}");
        assert!(folder.ttac(&format!("replay {saved}")).fails(1, "").out.starts_with("failed: wrong-verdict"));
        folder.ttac(&format!("check {saved}/model.tta")).ok();
        let report = folder.read(&format!("{saved}/report.md"));
        assert!(
            report.contains(&format!("ttac replay {saved}"))
                && report.contains(&folder.read(&format!("{saved}/model.tck")))
        );
        let shows_a_run = folder.read(&format!("{saved}/picture.svg")).contains("\"arrow marked\"");
        assert!(
            report.contains("(picture.svg)") && shows_a_run == report.contains("the language is not empty"),
            "{script}"
        );
        folder.script("mock", HONEST);
        assert_eq!(folder.ttac(&format!("replay {saved}")).ok(), "passed\n");
        folder.ttac(&format!("shrink {saved}")).fails(2, "does not happen again");
    }
}

#[test]
fn each_other_kind_of_failure_is_told_apart() {
    let only_the_start = r#"name=$(sed -n 's/^location:P:\(.*\){initial.*/\1/p' "$1" | head -1)
        printf 'digraph S {\n0 [initial="true", final="true", vloc="<%s>"]\n}\n' "$name""#;
    for (script, more, kind) in [
        (format!("grep -q 'x == ' \"$1\" && kill -SEGV $$; {HONEST}"), "", "crash"),
        (format!("{HONEST}; exit 3"), "", "crash"),
        ("echo MAY be".to_owned(), "", "unreadable-output"),
        ("echo answer: true; echo answer: false".to_owned(), "", "unreadable-output"),
        (HONEST.to_owned(), "witness = 'symbolic'", "missing-witness"),
        (format!("{HONEST}\n{only_the_start}"), "witness = 'symbolic'", "wrong-witness"),
    ] {
        assert_eq!(caught(&mock(&script, more), "--tool mock.toml --no-shrink --disguise none").0, kind, "{script}");
    }
}

#[test]
fn a_known_fault_is_counted_and_fails_nothing() {
    let folder = mock("exit 9", "[[known]]\npattern = '^crash in reach: .*9'");
    assert_eq!(summary(folder.ttac("test --tool mock.toml --count 4 --format json"), 0)["known"], 4);
    assert_eq!(caught(&folder, "--tool mock.toml --report-known --no-shrink").0, "crash");
}

#[test]
fn a_checker_is_not_blamed_when_the_engine_sides_with_it() {
    let folder = mock("echo answer: false", "");
    let (_, saved) = caught(&folder, "--tool mock.toml --kind plain --no-shrink");
    // An oracle that is wrong about the saved input.
    folder.write(&format!("{saved}/model.tta"), "use std::*; model M { start -> NearMiss(1, 1) -> Accept; }");
    assert!(folder.script("mock", HONEST).ttac(&format!("replay {saved}")).fails(1, "").out.contains("own-fault"));
}

/// It reads the answer from the file's header if that has one, and adds `$ERROR` to a cost or a value.
const VERIFYTA: &str = r#"shift $(($# - 2))
if ! grep -q expect: "$1"; then
    answer=$(ttac verify "$1" --queries "$2" | sed -n 's/^answer: *//p')
    case $answer in
        holds) echo ' -- Formula is satisfied.' ;;
        does*) echo ' -- Formula is NOT satisfied.' ;;
        *) printf ' -- Formula is satisfied.\nx <= %s\n' $((${answer%%[!0-9]*} + ERROR)) ;;
    esac
    exit
fi
grep -q '^E<>' "$2" || exit 1
grep -q 'expect: NOT' "$1" && { printf '\033[2K -- Formula is NOT satisfied.\n'; exit; }
echo ' -- Property is satisfied.'
cost=$(sed -n 's/.*best solution \([0-9]*\).*/\1/p' "$1")
[ -z "$cost" ] || echo " -- Best solution   : $((cost + ERROR))""#;

#[test]
fn the_uppaal_and_cora_presets_read_verifyta() {
    let folder = Folder::new();
    folder.script("bin/verifyta", &VERIFYTA.replace("ERROR", "0"));
    for tool in ["uppaal", "cora"] {
        assert_eq!(summary(folder.ttac(&format!("test --tool {tool} --count 40 --format json")), 0)["passed"], 40);
    }
    folder.script("bin/verifyta", &VERIFYTA.replace("ERROR", "1"));
    assert_eq!(caught(&folder, "--tool cora").0, "wrong-cost");
    assert_eq!(caught(&folder, "--tool uppaal --ask sup,inf --no-shrink").0, "wrong-value");
    folder.script("bin/verifyta", "echo ' -- Formula MAY be satisfied.'");
    assert_eq!(caught(&folder, "--tool uppaal --no-shrink").0, "unreadable-output");
    folder.ttac("test --tool uppaal --property buchi").fails(2, "no run for this property");
    folder.ttac("test --tool cora --kind plain").fails(2, "takes no plain model");
}

#[test]
fn a_failure_on_a_query_is_reduced_with_it_and_replays() {
    let folder = Folder::new();
    let blind = r#"for file; do [ -f "$file" ] && sed 's/<committed.>//' "$file" > x && mv x "$file"; done"#;
    folder.script("bin/verifyta", &format!("{blind}\n{}", VERIFYTA.replace("ERROR", "0")));
    let (kind, saved) = caught(&folder, "--tool uppaal --ask possibly,eventually --no-shrink");
    assert_eq!(kind, "wrong-verdict");
    let before = folder.read(&format!("{saved}/network.xta"));
    folder.ttac(&format!("shrink {saved} --time 8")).ok();
    let after = folder.read(&format!("{saved}/network.xta"));
    assert!(after.contains("commit") && after.len() < before.len(), "{after}");
    assert!(folder.read(&format!("{saved}/report.md")).contains(folder.read(&format!("{saved}/model.q")).trim()));
    folder.ttac(&format!("replay {saved}")).fails(1, "");
    folder.script("bin/verifyta", &VERIFYTA.replace("ERROR", "0"));
    assert_eq!(folder.ttac(&format!("replay {saved}")).ok(), "passed\n");
}

#[test]
fn a_suite_for_uppaal_has_its_queries_and_needs_no_uppaal_to_make() {
    let folder = Folder::new();
    folder.ttac("suite --tool uppaal --count 20 -o suite").ok();
    let table = folder.read("suite/expected.tsv");
    let asked = ["reach", "possibly", "invariantly", "deadlock", "eventually", "potentially-always", "leads-to"];
    assert!(asked.iter().filter(|ask| table.contains(&format!("\t{ask}\t"))).count() >= 3, "{table}");
    folder.script("bin/verifyta", &VERIFYTA.replace("ERROR", "0"));
    folder.shell("suite/run.sh").ok();
    folder.script("bin/verifyta", "echo ' -- Formula is satisfied.'");
    assert_eq!(folder.shell("suite/run.sh").status, 1);
}

#[test]
fn the_imitator_preset_compares_sets() {
    let folder = Folder::new();
    let flags = format!("--tool imitator '{}/examples/interval.tta' --no-shrink", root().display());
    let answer = |constraint: &str, soundness: &str| {
        let result =
            format!("BEGIN CONSTRAINT\n{constraint}\nEND CONSTRAINT\n\nConstraint soundness      : {soundness}\n");
        folder.script("bin/imitator", &format!("grep -q synth \"$2\" && printf '{result}' > model.res"));
    };
    answer(" mu > 2\n& 4 >= mu", "exact");
    assert_eq!(summary(folder.ttac(&format!("test {flags} --format json")), 0)["runs"], 4);
    answer(" mu > 2\n& 4 > mu", "exact");
    assert_eq!(caught(&folder, &flags).0, "wrong-set");
    for (constraint, soundness, status) in
        [("False", "under", 0), ("mu > 2", "under", 1), ("mu > 2", "over", 0), ("mu = 3", "over", 1)]
    {
        answer(constraint, &format!("possible {soundness}-approximation"));
        assert_eq!(folder.ttac(&format!("test {flags}")).status, status, "{constraint} {soundness}");
    }
    answer("False", "possibly invalid");
    assert!(folder.ttac(&format!("test {flags} --format json")).out.contains(r#""inconclusive":1"#));
}

#[test]
fn an_adapters_own_mistakes_are_shown_at_their_line_before_any_test() {
    let folder = mock("touch \"$(dirname \"$0\")/ran\"", "");
    let good = folder.read("mock.toml");
    for (from, to, message, place) in [
        ("{model}", "{file}", "no placeholder `{file}`", "mock.toml:10:23"),
        ("{labels}", "--labels={lables}", "no placeholder `{lables}`", "mock.toml:10:43"),
        ("{labels}", "{query}", "no placeholder `{query}`", "mock.toml:10:"),
        ("[[run]]", "cost = 'cost \\d+'\n[[run]]", "needs a group", "mock.toml:7:"),
        ("answer: +false", "(false)?", "matches any output", "mock.toml:6:"),
        ("answer: +false", "answer: +true", "are the same", "mock.toml:6:"),
        ("[[run]]", "statuses = []\n[[run]]", "every run is a crash", "mock.toml:7:"),
    ] {
        folder
            .write("mock.toml", good.replace(from, to))
            .ttac("test --tool mock.toml")
            .fails(2, message)
            .fails(2, place);
    }
    assert!(!folder.path("ran").exists());
}

#[test]
fn a_faulty_adapter_or_a_missing_checker_is_wrong_usage() {
    let folder = mock(HONEST, "");
    let good = folder.read("mock.toml");
    for (from, to, message) in [
        ("./mock", "./nowhere", "cannot start"),
        ("version = 1", "version = 2", "version = 1"),
        ("'tchecker'", "“tchecker”", "curly quotes"),
        ("'tchecker'", "'Tchecker'", "lower case"),
        ("version = 1", "version := 1", "joined by `=`"),
        ("['./mock', '{model}', '{labels}', 'reach']", "'./mock {model}'", "no shell"),
        ("answer: +true", "answer: (true", "regex"),
        ("\nempty = ", "\nemtpy = ", "unknown field"),
    ] {
        folder.write("mock.toml", good.replace(from, to)).ttac("test --tool mock.toml").fails(2, message);
    }
    Run::of(folder.command("test --tool tchecker").env("PATH", ""), b"").fails(2, "cannot start `tck-reach`");
}
