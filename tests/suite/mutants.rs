//! Other people's networks as seeds.

use std::collections::BTreeSet;

use crate::mocks::{HONEST, caught, mock, summary};
use crate::support::example;

const TEST: &str = "m.tck --tool mock.toml --labels sent,received --disguise none";

#[test]
fn mutants_differ_in_each_way_and_have_both_answers() {
    let folder =
        mock(&format!(r#"tr '\n' ' ' < "$1" >> "$(dirname "$0")/seen"; echo >> "$(dirname "$0")/seen"; {HONEST}"#), "");
    folder.write("m.tck", example("handshake.tck"));
    let summary = summary(folder.ttac(&format!("test {TEST} --mutate --count 80 --jobs 1 --format json")), 0);
    assert!(summary["passed"] == 80 && summary["empty"] != 0 && summary["nonempty"] != 0, "{summary}");
    let seen = folder.read("seen");
    assert!(BTreeSet::from_iter(seen.lines()).len() > 50);
    for part in ["process:", "urgent:", " = 0", " < "] {
        let counts = BTreeSet::from_iter(
            seen.lines()
                .filter(|file| part == "process:" || !file.contains("joined_"))
                .map(|file| file.matches(part).count()),
        );
        assert!(counts.len() > 1, "{part}");
    }
}

#[test]
fn a_bug_that_the_seed_lacks_is_found_in_a_mutant() {
    let folder = mock(&format!("grep -q committed: \"$1\" && exit 3; {HONEST}"), "");
    folder.write("m.tck", example("handshake.tck")).ttac(&format!("test {TEST} --count 20")).ok();
    assert_eq!(caught(&folder, &format!("{TEST} --mutate")).0, "crash");
}
