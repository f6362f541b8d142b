//! The manual: its examples, its links, and the lists that must be whole.

use std::path::Path;

use crate::support::pages::run_page;
use crate::support::{Folder, Run, command, files, findings, root, ttac};

#[test]
fn the_examples_on_every_page_work() {
    let mut pages = [files("docs", "md"), vec![root().join("README.md")]].concat();
    // It needs a package from npm, so `tests/tools` runs it.
    pages.retain(|page| !page.ends_with("real-bug.md"));
    assert!(pages.into_iter().map(|page| run_page(&page)).sum::<usize>() >= 30);
}

#[test]
fn explain_has_a_failing_and_a_mended_example_for_every_code() {
    let help = ttac("explain nonsense").fails(2, "possible values").err;
    let codes = help.split("possible values: ").nth(1).unwrap().split(']').next().unwrap();
    for code in codes.split(',').map(str::trim) {
        let text = ttac(&format!("explain {code}")).ok();
        assert_eq!(text.matches("```").count(), 4, "{code}");
        let snapshots =
            files("tests/suite/snapshots", "snap").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
        assert!(
            snapshots.into_iter().any(|snapshot| snapshot.contains(&format!("[{code}]"))),
            "no snapshot shows {code}"
        );
    }
}

#[test]
fn the_limits_page_states_every_limit() {
    let page = std::fs::read_to_string(root().join("docs/limits.md")).unwrap();
    let source = std::fs::read_to_string(root().join("src/base/limits.rs")).unwrap();
    for limit in regex::Regex::new(r"/// (.*)\.\npub const .* = ([0-9_]+);").unwrap().captures_iter(&source) {
        let row = format!("| {} | {} |", &limit[1], limit[2].replace('_', ","));
        assert!(page.contains(&row), "docs/limits.md lacks {row}");
    }
}

#[test]
fn every_command_has_help_with_an_example_a_completion_and_its_reference() {
    let help = ttac("--help").ok();
    let completions = ttac("completions bash").ok();
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line[2..].split(' ').next()).filter(|name| !["", "help"].contains(name)).collect();
    assert_eq!(commands.len(), 18);
    let mut page = "# Every flag\n\nThis page is made from `ttac COMMAND -h`. It leaves out \
        [the flags that all share](commands.md#what-they-share).\n"
        .to_owned();
    let shared = regex::Regex::new(r"(?m)^ +(--(format|property|model) |-h, ).*\n( {9,}.*\n)*").unwrap();
    for name in commands {
        let help = Run::of(command(&format!("{name} -h")).env("COLUMNS", "100"), b"").ok();
        assert!(
            help.contains(&format!(":\n  ttac {name}")) && completions.contains(&format!("ttac,{name})")),
            "{name}"
        );
        let own = shared.replace_all(&help, "").replace("\nOptions:\n\n", "\n");
        page += &format!("\n## {name}\n\n```text\n{own}```\n");
    }
    let path = root().join("docs/flags.md");
    if std::env::var_os("INSTA_UPDATE").is_some_and(|value| value == "always") {
        std::fs::write(&path, &page).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), page);
}

#[test]
fn every_link_leads_somewhere_and_every_page_is_in_the_book() {
    let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_else(|_| panic!("{}", path.display()));
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
        String::from_iter(kept).to_lowercase().replace(' ', "-")
    };
    let link = regex::Regex::new(r"\]\(([^)#:]*)(?:#([^)]*))?\)").unwrap();
    let summary = read(&root().join("docs/SUMMARY.md"));
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(summary.contains(&format!("({name})")) || ["SUMMARY.md", "README.md"].contains(&name), "{name}");
        let prose = Vec::from_iter(read(&page).split("\n```").step_by(2).map(str::to_owned)).concat();
        for found in link.captures_iter(&prose) {
            assert!(!found[1].starts_with(".."), "{name}: {} leaves the book", &found[0]);
            let target = read(&if found[1].is_empty() { page.clone() } else { page.with_file_name(&found[1]) });
            let has = |wanted: &str| target.lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            assert!(found.get(2).is_none_or(|fragment| has(fragment.as_str())), "{name}: {}", &found[0]);
        }
    }
}

#[test]
fn each_finding_has_the_verdict_that_the_engine_gives() {
    for finding in findings::all() {
        let (file, property) = (format!("tests/findings/{}", finding.case), finding.property.as_str());
        let arguments = match property {
            "reach" | "buchi" => format!("verify {file}.tck --labels {} --property {property}", finding.labels),
            "consistency" => format!("verify {file}.tck --consistency"),
            query if query.contains(' ') => format!("verify {file}.xta --query '{query}'"),
            _ => format!("compare {file}.tck {file}_second.tck --relation {property}"),
        };
        let report = ttac(&format!("{arguments} --format json")).json();
        let report = report.get("queries").map_or(&report, |queries| &queries[0]);
        let verdict = report["holds"].as_bool().unwrap_or_else(|| !report["empty"].as_bool().unwrap());
        assert_eq!(verdict, finding.verdict, "{}", finding.case);
    }
}

#[test]
fn the_readme_counts_the_faults_that_campaigns_found() {
    let page = std::fs::read_to_string(root().join("docs/findings.md")).unwrap();
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let cells = |line: &str| Vec::from_iter(line.trim_matches('|').split('|').map(|cell| cell.trim().to_owned()));
    let rows = Vec::from_iter(page.lines().filter(|line| line.starts_with('|') && line.contains("](#")).map(cells));
    assert_eq!(rows.len(), page.split("\n## Not counted").next().unwrap().matches("\n### ").count());

    let found = Vec::from_iter(rows.iter().filter(|row| row[3] == "a campaign"));
    assert!(readme.contains(&format!("[{} faults]", found.len())));
    let mut listed = 0;
    for checker in readme.lines().filter(|line| line.starts_with('|')).map(cells) {
        let Ok(count) = checker[2].parse::<usize>() else { continue };
        let faults = Vec::from_iter(found.iter().filter(|row| row[0] == checker[0]));
        let wrong = faults.iter().filter(|row| row[1] == "wrong verdict").count();
        assert_eq!((count, &checker[3]), (faults.len(), &wrong.to_string()), "{checker:?}");
        listed += count;
    }
    assert_eq!(listed, found.len());
}

#[test]
fn every_feature_has_a_line_of_meaning() {
    let page = std::fs::read_to_string(root().join("docs/adapters.md")).unwrap();
    let folder = Folder::new();
    let refusal = folder.write("a.toml", "takes = ['nothing']").ttac("test --tool a.toml").fails(2, "one of").err;
    let listed = refusal.split("expected one of").nth(1).unwrap().lines().next().unwrap();
    let names = Vec::from_iter(listed.split('`').skip(1).step_by(2));
    assert!(names.len() >= 50);
    assert_eq!(names.iter().find(|name| !page.contains(&format!("\n| `{name}` | "))), None);
}
