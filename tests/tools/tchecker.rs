//! Comparisons with the real tChecker.

use std::process::Command;

use crate::support::cases::{built_files, finds_the_narrow_interval, models};
use crate::support::constructs::{ABORTING, ANSWERED, REFUSED_BY_TCHECKER, edge};
use crate::support::{Folder, Run, ttac};

pub fn it_agrees_on_what_build_writes() {
    for case in models().filter(|case| !case.is_probabilistic()) {
        for (property, program, algorithm, word) in
            [("buchi", "tck-liveness", "couvscc", "CYCLE"), ("reach", "tck-reach", "covreach", "REACHABLE")]
        {
            for (file, verdict) in built_files(&case, property) {
                let out = Run::of(Command::new(program).args(["-a", algorithm, "-l", "final"]), file.as_bytes()).ok();
                assert!(out.contains(&format!("{word} {verdict}")), "{}\n{file}\n{out}", case.file);
            }
        }
    }
}

pub fn it_answers_refuses_and_aborts_as_we_say() {
    let real = |attributes| {
        Run::of(Command::new("tck-reach").args(["-a", "reach", "-l", "final"]), edge(attributes).as_bytes())
    };
    for (attributes, accepts) in ANSWERED {
        assert!(real(attributes).ok().contains(&format!("REACHABLE {accepts}")), "{attributes}");
    }
    for attributes in REFUSED_BY_TCHECKER.into_iter().chain(ABORTING) {
        assert_ne!(real(attributes).status, 0, "{attributes}");
    }
}

pub fn a_campaign_raises_no_alarm() {
    let summary = Folder::new().ttac("test --tool tchecker --count 300 --timeout 2 --format json").json();
    assert!(summary["failed"] == 0 && summary["passed"].as_u64() > Some(280), "{summary}");
}

pub fn it_agrees_with_the_engine_on_free_networks() {
    let summary = Folder::new().ttac("test --tool tchecker --free 100 --count 200 --timeout 2 --format json").json();
    assert!(summary["unconfirmed"] == 0 && summary["passed"].as_u64() > Some(180), "{summary}");
}

pub fn alpha_stays_exact() {
    finds_the_narrow_interval("tchecker");
}

pub fn it_does_not_abort_on_an_update_that_the_clocks_rule_out() {
    let file = ttac("build tests/inputs/dead_edge_abort.xta --target tchecker -o -").ok();
    let run = Run::of(Command::new("tck-reach").args(["-a", "reach", "-l", "final"]), file.as_bytes());
    assert!(run.ok().contains("REACHABLE false"));
}

pub fn its_faults_make_few_small_groups() {
    let run = Folder::new().ttac("test --tool tchecker --report-known --count 120 --format json").fails(1, "");
    let summary: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let groups = summary["failures"].as_array().unwrap();
    let are_small = groups.iter().all(|group| group["lines"].as_u64().unwrap() <= 15);
    assert!((4..=8).contains(&groups.len()) && are_small, "{groups:#?}");
}
