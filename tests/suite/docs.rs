//! Runs the examples in the README and in `docs/`, each page in a folder of its own.
//!
//! - A `tta` block must pass `ttac check` silently, or give the `error=CODE` or `warning=CODE` that it names.
//!   Likewise an `xml` block with `ttac import`, and a `tck` or `xta` block with `ttac verify`.
//! - A block with `file=NAME` is saved under that name, and one with `shows=PATH` must be that file of the project.
//! - In a `console` block, each `$` line must print the lines below it. `...` stands for any text.

use std::path::Path;

use crate::support::{Folder, Run, command, files, have, root, ttac};

fn blocks(page: &str) -> impl Iterator<Item = (&str, String)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').map(|(info, body)| (info, format!("{body}\n"))).unwrap())
}

fn matches(expected: &str, actual: &str) -> bool {
    let pattern = regex::escape(expected).replace("\\.\\.\\.\n", "(?s:.*)").replace("\\.\\.\\.", ".*");
    regex::Regex::new(&format!("^{pattern}$")).unwrap().is_match(actual)
}

fn run_page(path: &Path) -> usize {
    let (folder, mut examples) = (Folder::new(), 0);
    folder.shell(&format!("cp -r '{}/examples' .", root().display())).ok();
    for (info, body) in blocks(&std::fs::read_to_string(path).unwrap()) {
        let option = |key: &str| info.split(' ').find_map(|word| word.strip_prefix(key)?.strip_prefix('='));
        if let Some(shown) = option("shows") {
            assert_eq!(body, std::fs::read_to_string(root().join(shown)).unwrap(), "{}", path.display());
        }
        let name = option("file").unwrap_or("block");
        folder.write(name, &body);
        let readers = [("tta", "check"), ("xml", "import"), ("tck", "verify"), ("xta", "verify")];
        if let Some((_, command)) = readers.iter().find(|(language, _)| info.starts_with(language)) {
            let run = folder.ttac(&format!("{command} {name}"));
            match (option("error"), option("warning")) {
                (Some(code), _) => {
                    run.fails(1, &format!("error[{code}]"));
                }
                (_, Some(code)) => {
                    run.fails(0, &format!("warning[{code}]"));
                }
                _ => assert_eq!(run.err, "", "{}", path.display()),
            }
            examples += 1;
        }
        for step in format!("\n{body}").split("\n$ ").skip(1).filter(|_| info == "console") {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let actual = folder.shell(&format!("({command}) 2>&1")).out;
            let [expected, actual] = [expected, &actual]
                .map(|text| text.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect::<String>());
            assert!(matches(&expected, &actual), "{}: `{command}` printed\n{actual}", path.display());
            examples += 1;
        }
    }
    examples
}

#[test]
fn the_examples_on_every_page_work() {
    let pages = files("docs", "md").into_iter().chain([root().join("README.md")]);
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() >= 30);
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
    let (help, completions) = (ttac("--help").ok(), ttac("completions bash").ok());
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line[2..].split(' ').next()).filter(|name| !["", "help"].contains(name)).collect();
    assert_eq!(commands.len(), 17);
    let mut page = "# Every flag\n\nThis page is made from `ttac COMMAND -h`. It leaves out [the flags that all share](commands.md#what-they-share).\n".to_owned();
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
    if std::env::var_os("INSTA_UPDATE").is_some_and(|own| own == "always") {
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
    let (link, summary) =
        (regex::Regex::new(r"\]\(([^)#:]*)(?:#([^)]*))?\)").unwrap(), read(&root().join("docs/SUMMARY.md")));
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(summary.contains(&format!("({name})")) || ["SUMMARY.md", "README.md"].contains(&name), "{name}");
        let prose = Vec::from_iter(read(&page).split("\n```").step_by(2).map(str::to_owned)).concat();
        for found in link.captures_iter(&prose) {
            assert!(!found[1].starts_with(".."), "{name}: {} leaves the book", &found[0]);
            let target = read(&if found[1].is_empty() { page.clone() } else { page.with_file_name(&found[1]) });
            let has = |wanted: &str| target.lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            assert!(found.get(2).is_none_or(|own| has(own.as_str())), "{name}: {}", &found[0]);
        }
    }
    if have("mdbook") {
        let folder = Folder::new();
        let run = folder.shell(&format!("mdbook build '{}' --dest-dir \"$PWD\"", root().display()));
        assert!(run.status == 0 && !run.err.contains("WARN") && folder.path("your-checker.html").exists(), "{run:?}");
        assert!(folder.read("index.html").contains("<img src=\"idea.svg\""));
    }
}

/// The fork's program has the name of tChecker's own.
fn is_on_path(program: &str, case: &str) -> bool {
    let is_fork = || Folder::new().shell("tck-reach -h 2>&1").out.contains("gsim");
    have(program) && (!program.starts_with("tck-") || is_fork() == case.contains("/gsim_"))
}

#[test]
fn the_faults_that_we_report_are_in_the_real_checkers() {
    let page = std::fs::read_to_string(root().join("docs/findings.md")).unwrap();
    let sections: Vec<&str> = page.split("\n### ").skip(1).collect();
    assert_eq!(sections.len(), page.matches("](#").count());
    assert!(std::fs::read_to_string(root().join("README.md")).unwrap().contains(&format!("{} faults", sections.len())));
    for section in sections {
        let field = |key: &str| {
            Some(section.split_once(key)?.1.lines().next()?.split('`').skip(1).step_by(2).collect::<Vec<_>>())
        };
        let (command, case) =
            (field("- Run:").unwrap()[0], section.split("shows=").nth(1).unwrap().split('.').next().unwrap());
        let run = |command: &str| {
            Folder::new()
                .shell(&format!("cp '{}'/tests/findings/* . && {command} 2>&1; echo status $?", root().display()))
        };
        let programs = ["tck-reach", "tck-liveness", "symrob", "theta-xta", "gates", "imitator", "Reveaal", "munta"];
        let program = command.split(' ').find(|word| programs.contains(word)).unwrap();
        let labels = field("- The goal's labels:").map_or("final", |own| own[0]);
        if let Some([verdict, property]) = field("- The right verdict:").as_deref() {
            let report =
                ttac(&format!("verify {case}.tck --labels {labels} --property {property} --format json")).json();
            assert_eq!((report["empty"] == false).to_string(), *verdict, "{case}");
            let is_others = (!program.starts_with("tck-") || case.contains("/gsim_")) && !case.ends_with("diagonal");
            if is_others && is_on_path("tck-reach", "") {
                let second = run(&format!("tck-reach -a reach -l {labels} {}.tck", case.rsplit('/').next().unwrap()));
                assert!(second.out.contains(&format!("REACHABLE {verdict}")), "{case}: {second:?}");
            }
        }
        if is_on_path(program, case) {
            let run = run(command);
            assert!(run.out.contains(field("- It prints:").unwrap()[0]), "{command}: {run:?}");
        }
    }
}
