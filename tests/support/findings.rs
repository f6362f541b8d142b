//! The cases of `docs/findings.md`.

use super::root;

pub struct Finding {
    /// The name of its files in `tests/findings`.
    pub case: String,
    pub command: String,
    /// What the faulty checker prints.
    pub prints: String,
    pub labels: String,
    pub property: String,
    pub verdict: bool,
}

pub fn all() -> Vec<Finding> {
    let page = std::fs::read_to_string(root().join("docs/findings.md")).unwrap();
    let finding = |section: &str| {
        let field = |key: &str| {
            let line = section.split_once(key)?.1.lines().next()?;
            Some(Vec::from_iter(line.split('`').skip(1).step_by(2).map(str::to_owned)))
        };
        let [verdict, property] = field("- The right verdict:").unwrap().try_into().unwrap();
        Finding {
            case: section.split_once("shows=tests/findings/").unwrap().1.split('.').next().unwrap().to_owned(),
            command: field("\n").unwrap().remove(0),
            prints: field("- It prints:").unwrap().remove(0),
            labels: field("- The goal's labels:").map_or("final".to_owned(), |mut labels| labels.remove(0)),
            property,
            verdict: verdict.parse().unwrap(),
        }
    };
    let findings = Vec::from_iter(page.split("\n- Run:").skip(1).map(|section| finding(&format!("\n{section}"))));
    assert!(findings.len() > 40);
    findings
}
