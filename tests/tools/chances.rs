//! Chances, against published values and against other tools.

use std::path::Path;

use crate::corpus::corpus;
use crate::support::cases::models;
use crate::support::{Folder, quoted, ttac};

fn float(fraction: &str) -> f64 {
    let (numerator, denominator) = fraction.split_once('/').unwrap_or((fraction, "1"));
    // Both may have more digits than a float can hold.
    let scaled = |digits: &str| format!("{digits}e-{}", denominator.len()).parse::<f64>().unwrap();
    scaled(numerator) / scaled(denominator)
}

fn check_row(folder: &Path, row: &str) {
    let [file, constants, name, wanted] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
    let report = ttac(&format!("verify {} --set {constants} --query {name} --format json", quoted(&folder.join(file))));
    let report = report.json();
    let value = report["queries"][0]["value"].as_str().unwrap();
    match wanted.parse::<f64>() {
        Ok(decimal) => assert!((float(value) - decimal).abs() <= 2e-5, "{row}: {value}"),
        Err(_) => assert_eq!(value, wanted, "{row}"),
    }
}

pub fn janis_models_have_their_published_values() {
    let folder = corpus().join("jani");
    let table = std::fs::read_to_string(folder.join("answers.tsv")).unwrap();
    assert_eq!(table.lines().skip(1).map(|row| check_row(&folder, row)).count(), 48);
}

pub fn prism_agrees_on_the_conformance_cases() {
    let folder = Folder::new();
    // Its iteration gives up on that one.
    for case in models().filter(|case| case.is_probabilistic() && !case.file.contains("slow_to_converge")) {
        folder.ttac(&format!("build {} -o m.prism", case.file)).ok();
        let printed = folder.shell("prism m.prism m.props -epsilon 1e-10 -maxiters 1000000").out;
        let results = printed.lines().filter(|line| line.starts_with("Result"));
        let said = Vec::from_iter(results.map(|line| line.split(' ').next_back().unwrap().parse::<f64>().unwrap()));
        let report = case.oracle("");
        let right = ["min", "max"].map(|end| float(report[end].as_str().unwrap()));
        let agrees = said.len() == 2 && said.iter().zip(right).all(|(said, right)| (said - right).abs() <= 1e-4);
        assert!(agrees, "{}: {right:?}\n{printed}", case.file);
    }
}

/// `STORMPY` names a Python that has that package.
pub fn storm_parses_the_conformance_cases() {
    let folder = Folder::new();
    for (number, case) in models().filter(|case| case.is_probabilistic()).enumerate() {
        folder.ttac(&format!("build {} --target jani -o {number}.jani", case.file)).ok();
    }
    let script =
        "import sys, stormpy; print(all(len(stormpy.parse_jani_model(file)[1]) == 2 for file in sys.argv[1:]))";
    assert_eq!(folder.shell(&format!("\"$STORMPY\" -c '{script}' *.jani")).ok().lines().next_back(), Some("True"));
}
