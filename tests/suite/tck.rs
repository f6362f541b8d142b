//! All of tChecker's language: reading it, and writing it in campaigns.

use serde_json::json;

use crate::mocks::{HONEST, caught, mock, summary, with_output};
use crate::support::constructs::{ABORTING, ANSWERED, REFUSED_BY_TCHECKER, edge};
use crate::support::{Folder, Run, piped, quoted, root, ttac};

fn reach(text: &str) -> Run {
    piped("verify - --property reach --format json", text)
}

#[test]
fn the_small_inputs_are_answered_as_tchecker_does_or_with_a_warning() {
    for (file, warning) in [
        ("late_declaration", ""),
        ("loop_sets_clock", ""),
        ("flag_with_value", ""),
        ("attr_layout", "`layout` means nothing"),
        ("space_after_comma", "keeps the space"),
        ("negated_pair", "refuses the negation"),
    ] {
        let run = ttac(&format!("verify tests/inputs/{file}.tck --property reach")).fails(0, warning);
        assert!(run.out.contains("answer:   true") && run.err.is_empty() == warning.is_empty(), "{file}: {run:?}");
    }
    assert_eq!(
        ttac("verify tests/inputs/wide_product.tck --property reach").fails(1, "`65536 * 65536` overflows").out,
        ""
    );
}

#[test]
fn each_construct_gets_an_answer_a_warning_or_no_verdict() {
    for (attributes, accepts) in ANSWERED {
        let run = reach(&edge(attributes));
        assert_eq!((run.err.clone(), &run.json()["empty"]), (String::new(), &json!(!accepts)), "{attributes}");
    }
    for attributes in REFUSED_BY_TCHECKER {
        reach(&edge(attributes)).fails(0, r#""code":"tchecker""#);
    }
    for attributes in ABORTING.into_iter().chain(["do:while 1 do nop end", "do:i=2147483647+1-2147483647"]) {
        assert_eq!(reach(&edge(attributes)).fails(1, "error").out, "", "{attributes}");
    }
}

#[test]
fn labels_may_be_apart_on_a_cycle() {
    let text = "system:S\nevent:a\nprocess:P\nlocation:P:l{initial: : labels:a}\nlocation:P:m{labels:b}\n\
        edge:P:l:m:a\nedge:P:m:l:a";
    let empty =
        |flags: &str| piped(&format!("verify - --labels a,b --format json {flags}"), text).json()["empty"] == true;
    assert_eq!([empty(""), empty("--apart"), empty("--apart --property reach")], [true, false, true]);
}

#[test]
fn a_thousand_tests_write_every_row_of_the_table() {
    let folder =
        with_output(mock(r#"{ cat "$1"; printf '\0'; } >> "$(dirname "$0")/all"; echo no"#, ""), "refused = 'no'");
    folder.ttac("test --tool mock.toml --count 1000 --jobs 1");
    let all = folder.read("all");
    let page = std::fs::read_to_string(root().join("tests/inputs/tchecker_language.md")).unwrap();
    let rows: Vec<&str> = page.lines().filter(|line| line.ends_with("` |")).collect();
    let is_missing = |row: &&&str| {
        let pattern = row.rsplit(" | ").next().unwrap().trim_end_matches(" |").trim_matches('`');
        let pattern = pattern.replace("[ ", r"[\x20").replace(' ', r"[ \t\r]*").replace('N', r"[\w.]+");
        !regex::bytes::Regex::new(&format!("(?m-u){pattern}")).unwrap().is_match(all.as_bytes())
    };
    assert!(rows.len() > 80);
    assert_eq!(rows.iter().filter(is_missing).collect::<Vec<_>>(), Vec::<&&str>::new());
}

#[test]
fn a_free_network_is_saved_reduced_and_replayed_with_the_engine_as_its_oracle() {
    let folder = mock(&format!("sed 's/ < / <= /g' \"$1\" > seen.tck; shift; set -- seen.tck \"$@\"; {HONEST}"), "");
    let (kind, saved) = caught(&folder, "--tool mock.toml --free 100 --disguise none --no-shrink");
    folder.ttac(&format!("shrink {saved}")).ok();
    let input = folder.read(&format!("{saved}/model.tck"));
    assert!(kind == "wrong-verdict" && input.lines().count() <= 12, "{input}");
    assert!(folder.read(&format!("{saved}/report.md")).contains("Judged by: the built-in engine"));
    assert_eq!(folder.ttac(&format!("replay {saved}")).status, 1);
    folder.script("mock", HONEST).ttac(&format!("replay {saved}")).ok();
}

#[test]
fn a_given_network_is_tested_in_disguise() {
    let folder = mock(HONEST, "");
    let flags = format!(
        "test {} --labels sent,received --tool mock.toml --count 12 --format json",
        quoted(&root().join("examples/handshake.tck"))
    );
    let summary = summary(folder.ttac(&flags), 0);
    assert_eq!([&summary["passed"], &summary["free"], &summary["nonempty"]], [&json!(12); 3]);
}

#[test]
fn options_are_drawn_and_a_failure_keeps_only_those_that_it_needs() {
    let folder = mock(&format!("case \"$*\" in *'--table 1'*) exit 9;; esac; {HONEST}"), "");
    let options = "'reach', '{table}', '{noise}']\n[options]\ntable = [[], ['--table', '1'], '--table=2']\n\
        noise = [[], '-v', '-w', '-x']";
    folder.write("mock.toml", folder.read("mock.toml").replace("'reach']", options));
    let (_, saved) = caught(&folder, "--tool mock.toml");
    assert!(folder.read(&format!("{saved}/report.md")).contains("./mock model.tck final reach --table 1\n"));
    let known =
        |command: &str| format!("{}\n[[known]]\npattern = 'crash'\ncommand = '{command}'", folder.read("mock.toml"));
    folder.write("a.toml", known("--table 1")).ttac("test --tool a.toml --count 20").ok();
    assert_eq!(folder.write("b.toml", known("--table=2")).ttac("test --tool b.toml --count 20 --no-shrink").status, 1);
}

#[test]
fn a_known_fault_must_go_away_with_its_cause() {
    for (cause, disguise, sign) in
        [("urgency", "split", "-e urgent: -e committed:"), ("weak-synchronisation", "observer", "'^sync.*?'")]
    {
        let status = |script: &str| {
            let folder: Folder = mock(script, &format!("[[known]]\npattern = 'crash'\ncause = '{cause}'"));
            folder.ttac(&format!("test --tool mock.toml --count 6 --disguise {disguise} --tiles 5 --no-shrink")).status
        };
        assert_eq!([status(&format!("grep -q {sign} $1 && exit 9; {HONEST}")), status("exit 9")], [0, 1], "{cause}");
    }
}
