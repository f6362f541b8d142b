//! The cases in `tests/conformance`. Each says in its leading comments what must come out.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{files, piped, quoted, ttac};

pub struct Case {
    pub file: String,
    pub text: String,
    pub wanted: HashMap<String, String>,
}

impl Case {
    pub fn oracle(&self, flags: &str) -> Value {
        ttac(&format!("oracle {} --format json {flags}", self.file)).json()
    }

    pub fn is_probabilistic(&self) -> bool {
        self.text.contains("probabilistic model")
    }

    /// Values of `mu` or of named parameters, each with whether it is in the set.
    pub fn samples(&self) -> Vec<(&str, bool)> {
        let listed = |key| self.wanted.get(key).into_iter().flat_map(|values| values.split_whitespace());
        listed("holds").map(|mu| (mu, true)).chain(listed("fails").map(|mu| (mu, false))).collect()
    }
}

pub fn cases() -> Vec<Case> {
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
        "parametric" | "probabilistic" => report["set"].as_str().unwrap().to_owned(),
        "plain" => (report["empty"] == false).to_string(),
        _ if report["empty"] == true => "inf".to_owned(),
        _ => format!("{}{}", report["cost"], if report["attained"] == true { "" } else { " unattained" }),
    }
}

fn flag_for(values: &str) -> String {
    format!("{} {values}", if values.contains('=') { "--at" } else { "--mu" })
}

pub fn holds(case: &Case, report: &Value, mu: &str) -> bool {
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

/// Each built file of a case that tChecker can hold, with the verdict that it must get.
pub fn built_files(case: &Case, property: &str) -> Vec<(String, bool)> {
    let report = case.oracle(&format!("--property {property}"));
    let samples = case.samples().into_iter().step_by(3).map(|(mu, _)| (flag_for(mu), holds(case, &report, mu)));
    let all = [(String::new(), report["empty"] == false)].into_iter().chain(samples);
    let build = |flags: String| ttac(&format!("build {} -o - --property {property} {flags}", case.file)).ok();
    all.filter(|_| report["kind"] == "plain" || report["kind"] == "parametric")
        .map(|(flags, verdict)| (build(flags), verdict))
        .collect()
}

/// TABEC rounds α to 0 on an automaton of this size, and calls it empty.
pub fn finds_the_narrow_interval(engine: &str) {
    let padding = " -> Elementary(<, 10)".repeat(170);
    let model = format!(
        "use std::*; parametric model M {{ start{padding} -> Elementary(>, 2) -> Elementary(<, 3) -> Accept; }}"
    );
    let report = piped(&format!("verify - --method empcheck-fast --engine {engine} --format json"), &model).json();
    // Ξ, the 41 points, and then the third open cell.
    assert_eq!([&report["empty"], &report["checks"], &report["agrees"]], [&json!(false), &json!(45), &json!(true)]);
}
