//! Known faults, and their cases.

use serde_json::json;

use crate::mocks::{HONEST, mock, summary};

const ENTRY: &str = "[[known]]\nname = 'odd name'\npattern = 'status: 9'\n\
    case.network = \"system:S\\nprocess:P\\nlocation:P:odd_one{initial: : labels:final}\\n\"";

#[test]
fn each_known_fault_is_counted_and_one_that_never_matched_is_named() {
    let known = "[[known]]\npattern = 'status: 9'\n[[known]]\nname = 'old overflow'\npattern = 'overflow'";
    let folder = mock("exit 9", known);
    let text = folder.ttac("test --tool mock.toml --count 4 --out out").fails(0, "every run met a known fault").out;
    assert!(text.contains("4 x status: 9\n") && text.contains("0 x old overflow (never matched"), "{text}");
    let counts = json!([{"name": "old overflow", "count": 0}, {"name": "status: 9", "count": 4}]);
    assert_eq!(folder.ttac("report out --format json").json()["known_faults"], counts);
}

#[test]
fn a_case_tells_whether_a_fault_that_never_matched_is_still_there() {
    for (on_the_case, state, words) in [
        ("exit 9", "fails", "its case still fails"),
        ("exit 8", "fails-otherwise", "not as the entry says"),
        (":", "passes", "so it is mended"),
    ] {
        let folder = mock(&format!("grep -q odd_one \"$1\" && {on_the_case}; {HONEST}"), ENTRY);
        let text = folder.ttac("test --tool mock.toml --count 2 --out out").ok();
        assert!(text.contains(words), "{text}");
        let merged = folder.ttac("report out --format json").json();
        assert_eq!(merged["known_faults"], json!([{"name": "odd name", "count": 0, "case": state}]));
    }
}

#[test]
fn an_entry_that_matches_while_its_case_passes_is_suspect() {
    let folder = mock(&format!("grep -q odd_one \"$1\" || exit 9; {HONEST}"), ENTRY);
    assert!(folder.ttac("test --tool mock.toml --count 2").ok().contains("may hide another fault"));
}

#[test]
fn a_case_has_its_choices_and_the_checkers_own_input() {
    let input = "system:S\nprocess:P\nlocation:P:spelt_so{initial: : labels:final}\n";
    let case = format!("choose.flag = [[], '-x']\n{ENTRY}\ncase.choose.flag = '-x'\ncase.input = {input:?}");
    let folder = mock(&format!("[ \"$4\" = -x ] && grep -q spelt_so \"$1\" && exit 9; {HONEST}"), &case);
    let adapter = folder.read("mock.toml").replace("'reach']", "'reach', '{flag}']");
    let tested = folder.write("mock.toml", &adapter).ttac("test --tool mock.toml --count 1 --format json");
    assert_eq!(summary(tested, 0)["known_faults"][0]["case"], "fails");
    for (from, to, message) in [
        ("case.choose.flag", "case.choose.flat", "no list `flat`"),
        ("case.choose.flag = '-x'", "case.run = 'other'", "no run of this name"),
        ("odd_one{", "odd_one(", "no network with its goal"),
    ] {
        folder.write("mock.toml", adapter.replace(from, to)).ttac("test --tool mock.toml").fails(2, message);
    }
}

#[test]
fn a_narrow_cause_leaves_another_bug_with_its_message_in_sight() {
    let entry = "[[known]]\npattern = 'status: 9'\ncause = 'dependent-clocks'";
    let start = "system:S\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : labels:final}\n";
    for (bug, update, status) in [("x = 1; x", "x=1; x=0", 0), ("x = 1", "x=1", 1), ("x = 1", "x=1; x=0", 1)] {
        let folder = mock(&format!("grep -q '{bug}' \"$1\" && exit 9; {HONEST}"), entry);
        folder.write("m.tck", format!("{start}edge:P:l:l:a{{do:{update}}}\n"));
        let tested = folder.ttac("test m.tck --tool mock.toml --disguise none --no-shrink");
        assert_eq!(tested.status, status, "{bug} on {update}: {tested:?}");
    }
}

#[test]
fn an_entry_can_name_a_frame_of_the_trace() {
    for (frame, status) in [("Zones.pre", 0), ("Zones.post", 1)] {
        let entry = "[[known]]\npattern = 'boom'\noutput = 'at Zones.pre'";
        let folder = mock(&format!("printf 'boom\\n  at {frame}\\n' >&2; exit 1"), entry);
        assert_eq!(folder.ttac("test --tool mock.toml --count 1 --no-shrink").status, status);
    }
}

#[test]
fn few_runs_are_spent_on_a_fault_that_is_to_be_avoided() {
    let known = ["false", "true"].map(|avoid| {
        let more =
            format!("choose.flag = [[], '-x']\n[[known]]\npattern = 'status: 9'\ncommand = '-x'\navoid = {avoid}");
        let folder = mock(&format!("[ -n \"$4\" ] && exit 9; {HONEST}"), &more);
        folder.write("mock.toml", folder.read("mock.toml").replace("'reach']", "'reach', '{flag}']"));
        summary(folder.ttac("test --tool mock.toml --count 60 --tiles 1 --format json"), 0)["known"].as_u64().unwrap()
    });
    assert!(known[0] > 20 && known[1] < 6, "{known:?}");
}
