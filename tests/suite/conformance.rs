//! The cases in `tests/conformance`. Each says in its leading comments what must come out.

use std::collections::HashMap;
use std::process::Command;

use serde_json::Value;

use crate::support::{Run, files, have, quoted, ttac};

pub struct Case {
    pub file: String,
    pub text: String,
    pub wanted: HashMap<String, String>,
}

impl Case {
    pub fn oracle(&self, flags: &str) -> Value {
        ttac(&format!("oracle {} --format json {flags}", self.file)).json()
    }

    /// Values of `mu` or of named parameters, each with whether it is in the set.
    pub fn samples(&self) -> Vec<(&str, bool)> {
        let listed = |key| self.wanted.get(key).into_iter().flat_map(|values| values.split_whitespace());
        listed("holds").map(|mu| (mu, true)).chain(listed("fails").map(|mu| (mu, false))).collect()
    }
}

fn cases() -> Vec<Case> {
    let case = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let headers = text.lines().filter_map(|line| line.strip_prefix("// ")?.split_once(": "));
        let known = ["oracle", "reach", "holds", "fails", "word", "error", "warning"];
        let wanted = headers.filter(|(key, _)| known.contains(key)).map(|(key, value)| (key.into(), value.into()));
        Case { file: quoted(&path), wanted: wanted.collect(), text }
    };
    let all = files("tests/conformance", "tta").into_iter().map(case);
    let all: Vec<Case> = all.filter(|case| !case.wanted.is_empty()).collect();
    assert!(all.len() >= 182);
    all
}

pub fn models() -> impl Iterator<Item = Case> {
    cases().into_iter().filter(|case| !case.wanted.contains_key("error"))
}

/// A report's answer, as the cases state it.
pub fn answer(report: &Value) -> String {
    match report["kind"].as_str().unwrap() {
        "parametric" => report["set"].as_str().unwrap().to_owned(),
        "plain" => (report["empty"] == false).to_string(),
        _ if report["empty"] == true => "inf".to_owned(),
        _ => format!("{}{}", report["cost"], if report["attained"] == true { "" } else { " unattained" }),
    }
}

fn flag_for(values: &str) -> String {
    format!("{} {values}", if values.contains('=') { "--at" } else { "--mu" })
}

fn holds(case: &Case, report: &Value, mu: &str) -> bool {
    if mu.contains('=') {
        return case.oracle(&format!("--at {mu} --property {}", report["property"].as_str().unwrap()))["empty"]
            == false;
    }
    let number = |text: &str| {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        numerator.parse::<f64>().unwrap() / denominator.parse::<f64>().unwrap()
    };
    report["intervals"].as_array().unwrap().iter().any(|part| {
        let [low, mu, high] = [part["low"].as_str().unwrap(), mu, part["high"].as_str().unwrap()].map(number);
        (low < mu || (low == mu && part["low_closed"] == true))
            && (mu < high || (mu == high && part["high_closed"] == true))
    })
}

#[test]
fn diagnostics_have_the_stated_code_and_quote_the_marked_line() {
    for case in cases() {
        for (severity, status) in [("error", 1), ("warning", 0)] {
            if let Some(code) = case.wanted.get(severity) {
                let run = ttac(&format!("check {}", case.file)).fails(status, &format!("{severity}[{code}]"));
                assert_eq!(run.err.contains("<- here"), case.text.contains("<- here"), "{}", case.file);
            }
        }
    }
}

#[test]
fn the_oracle_gives_the_confirmed_answers() {
    for case in models() {
        for (key, flags) in [("oracle", ""), ("reach", "--property reach")] {
            if let Some(wanted) = case.wanted.get(key) {
                assert_eq!(answer(&case.oracle(flags)), *wanted, "{} {flags}", case.file);
            }
        }
        if let Some(word) = case.wanted.get("word") {
            assert_eq!(case.oracle("--word")["word"], **word, "{}", case.file);
        }
        let report = case.oracle("");
        for (mu, inside) in case.samples() {
            assert_eq!(holds(&case, &report, mu), inside, "{} at {mu}", case.file);
        }
    }
}

/// Each built file of a case that tChecker can hold, with the verdict that it must get.
pub fn built_files(case: &Case, property: &str) -> Vec<(String, bool)> {
    let report = case.oracle(&format!("--property {property}"));
    let samples = case.samples().into_iter().step_by(3).map(|(mu, _)| (flag_for(mu), holds(case, &report, mu)));
    let all = [(String::new(), report["empty"] == false)].into_iter().chain(samples);
    let build = |flags: String| ttac(&format!("build {} -o - --property {property} {flags}", case.file)).ok();
    all.filter(|_| report["kind"] != "priced").map(|(flags, verdict)| (build(flags), verdict)).collect()
}

#[test]
fn a_real_tchecker_agrees_on_what_build_writes() {
    if !have("tck-liveness") || !have("tck-reach") {
        return;
    }
    for case in models() {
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
