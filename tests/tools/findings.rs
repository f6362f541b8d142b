//! The faults that we report are in the real checkers.

use crate::needs::Need;
use crate::support::findings::{self, Finding};
use crate::support::{Folder, Run, root};

fn beside_the_cases(command: &str) -> Run {
    Folder::new().shell(&format!("cp '{}'/tests/findings/* . && {command} 2>&1; echo status $?", root().display()))
}

pub fn checker_of(finding: &Finding) -> Need {
    let others = ["symrob", "theta-xta", "gates", "imitator", "Reveaal", "munta", "tck-compare", "prism"];
    match others.into_iter().find(|program| finding.command.split(' ').any(|word| word == *program)) {
        Some(program) => Need::Program(program),
        None if finding.case.starts_with("gsim_") => Need::TcheckerFork,
        None if finding.case.starts_with("gta_") => Need::LiveRgta,
        None => Need::Tchecker,
    }
}

pub fn it_is_still_there(finding: &Finding) {
    let run = beside_the_cases(&finding.command);
    assert!(run.out.contains(&finding.prints), "{}: {run:?}", finding.command);
}

pub fn tchecker_gives_the_verdict_that_the_others_miss() {
    for finding in findings::all() {
        let is_its_question = ["reach", "buchi"].contains(&finding.property.as_str());
        // tChecker refuses differences of clocks.
        if is_its_question && !matches!(checker_of(&finding), Need::Tchecker) && !finding.case.ends_with("diagonal") {
            let (program, key) = if finding.property == "reach" {
                ("tck-reach -a reach", "REACHABLE")
            } else {
                ("tck-liveness -a ndfs", "CYCLE")
            };
            let run = beside_the_cases(&format!("{program} -l {} {}.tck", finding.labels, finding.case));
            assert!(run.out.contains(&format!("{key} {}", finding.verdict)), "{}: {run:?}", finding.case);
        }
    }
}

pub const PRESETS_WITH_FAULTS: [(&str, Need); 10] = [
    ("prism", Need::Program("prism")),
    ("tck-compare", Need::Program("tck-compare")),
    ("livergta", Need::LiveRgta),
    ("tchecker", Need::Tchecker),
    ("tchecker-gsim", Need::TcheckerFork),
    ("symrob", Need::Program("symrob")),
    ("theta", Need::Program("theta-xta")),
    ("tarzan", Need::Program("gates")),
    ("imitator", Need::Program("imitator")),
    ("reveaal", Need::Program("Reveaal")),
];

pub fn each_case_still_fails(preset: &str) {
    let summary = Folder::new().ttac(&format!("test --tool {preset} --count 1 --timeout 60 --format json")).json();
    let known = summary["known_faults"].as_array().unwrap();
    assert!(!known.is_empty() && known.iter().all(|fault| fault["case"] == "fails"), "{known:#?}");
}
