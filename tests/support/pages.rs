//! Runs the examples in the README and in `docs/`, each page in a folder of its own.
//!
//! - A `tta` block must pass `ttac check` silently, or give the `error=CODE` or `warning=CODE` that it names.
//!   Likewise an `xml` block with `ttac import`, and a `tck` or `xta` block with `ttac verify`.
//! - A block with `file=NAME` is saved under that name, and one with `shows=PATH` must be that file of the project.
//! - In a `console` block, each `$` line must print the lines below it. `...` stands for any text.

use std::path::Path;

use super::{Folder, root};

fn blocks(page: &str) -> impl Iterator<Item = (&str, String)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').map(|(info, body)| (info, format!("{body}\n"))).unwrap())
}

fn matches(expected: &str, actual: &str) -> bool {
    let pattern = regex::escape(expected).replace("\\.\\.\\.\n", "(?s:.*)").replace("\\.\\.\\.", ".*");
    regex::Regex::new(&format!("^{pattern}$")).unwrap().is_match(actual)
}

/// Returns how many examples it ran.
pub fn run_page(path: &Path) -> usize {
    let folder = Folder::new();
    let mut examples = 0;
    let copy = format!("tar -C '{}' -c --exclude node_modules examples | tar -x", root().display());
    folder.shell(&copy).ok();
    for (info, body) in blocks(&std::fs::read_to_string(path).unwrap()) {
        let option = |key: &str| info.split(' ').find_map(|word| word.strip_prefix(key)?.strip_prefix('='));
        if let Some(shown) = option("shows") {
            assert_eq!(body, std::fs::read_to_string(root().join(shown)).unwrap(), "{}", path.display());
        }
        let name = option("file").unwrap_or("block");
        folder.write(name, &body);
        // One side of a pair has no goal.
        let for_tck = if body.contains("final") { "verify" } else { "check" };
        let readers = [("tta", "check"), ("xml", "import"), ("tck", for_tck), ("xta", "verify")];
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
