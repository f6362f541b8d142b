//! `ttac reduce`.

use crate::mocks::{HONEST, mock};
use crate::support::{Folder, example, ttac, wait_until};

/// A disguised model of more than 200 lines, and its labels.
fn large(folder: &Folder) -> String {
    folder.write("m.tta", example("interval.tta"));
    folder
        .ttac(
            "build m.tta --mu 2 --property reach --seed 1 --disguise \
        rivals,split,near-miss,token,observer,checksum,padding -o big.tck",
        )
        .ok();
    let text = folder.read("big.tck");
    assert!(text.lines().count() > 100, "{text}");
    text
}

#[test]
fn a_checkers_failure_comes_down_to_a_few_lines() {
    let folder = mock(&format!("sed 's/ > / >= /g' \"$1\" > seen.tck; shift; set -- seen.tck \"$@\"; {HONEST}"), "");
    let before = large(&folder);
    let report = folder.ttac("reduce big.tck --tool mock.toml -o small.tck --format json").json();
    assert!(
        report["lines"].as_u64().unwrap() <= 9 && report["failure"]["kind"] == "wrong-verdict",
        "{}",
        folder.read("small.tck")
    );
    assert_eq!(folder.ttac("verify small.tck --property reach --format json").json()["empty"], true);
    assert_eq!(folder.read("big.tck"), before);
    folder.script("mock", HONEST).ttac("reduce big.tck --tool mock.toml -o none.tck").fails(2, "not interesting");
    assert!(!folder.path("none.tck").exists());
}

#[test]
fn a_command_decides_and_the_result_is_still_a_network() {
    let folder = Folder::new();
    large(&folder);
    folder.ttac("reduce big.tck -o small.tck -- grep -q '%' {model}").ok();
    let small = folder.read("small.tck");
    assert!(small.lines().count() <= 6 && small.len() < 130 && small.starts_with("system:S\n"), "{small}");
    folder.ttac("reduce big.tck -o small.tck -- grep -q nothing {model}").fails(2, "not interesting");
    folder.ttac("reduce big.tck -o ./big.tck -- test -s {model}").fails(2, "never changed");
    folder.ttac("reduce big.tck -o small.tck -- true").fails(2, "has no `{model}`");
}

#[test]
fn a_failure_that_hangs_on_a_spelling_is_reduced_as_text() {
    let folder = Folder::new();
    folder.write("odd.tck", large(&folder).replacen("do:x = 0", "do:x = 007", 1));
    folder.ttac("reduce odd.tck -o small.tck -- grep -q 007 {model}").ok();
    assert!(folder.read("small.tck").lines().count() <= 8, "{}", folder.read("small.tck"));
}

#[test]
fn xml_stays_well_formed() {
    let folder = Folder::new();
    folder.write("m.xml", ttac("build examples/interval.tta --target uppaal -o -").ok());
    folder.ttac("reduce m.xml -o small.xml -- grep -q 'kind=\"guard\"' {model}").ok();
    let small = folder.read("small.xml");
    assert!(small.len() < 200 && small.trim_end().ends_with("</nta>"), "{small}");
}

#[test]
fn an_interrupt_keeps_the_best_so_far() {
    let folder = Folder::new();
    let before = large(&folder);
    folder.script(
        "check",
        "grep -q observer -i $1 || exit 1; [ $(wc -c < out.tck) -lt $(wc -c < big.tck) ] && \
        touch waiting && sleep 100; true",
    );
    let child = folder
        .command("reduce big.tck -o out.tck --timeout 200 -- ./check {model}")
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| folder.path("waiting").exists());
    folder.shell(&format!("kill -INT {}", child.id())).ok();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
    assert!(folder.read("out.tck").len() < before.len() && folder.read("out.tck").contains("Observer"));
}
