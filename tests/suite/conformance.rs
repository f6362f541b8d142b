//! The oracle and the diagnostics, on the conformance cases.

use crate::support::cases::{answer, cases, holds, models};
use crate::support::ttac;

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
