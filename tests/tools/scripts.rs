//! Our scripts and the book, with the programs that they are written for.

use crate::support::{Folder, presets, root};

pub fn the_gnu_parallel_example_reports_this_run_or_nothing() {
    let folder = Folder::new();
    folder.script("bin/verifyta", "exit 3");
    let script =
        |flags: &str| folder.shell(&format!("HOME=. '{}/examples/cluster/parallel.sh' {flags}", root().display()));
    let merged = script("4 'our lab' --count 41").ok();
    assert!(merged.starts_with(&folder.ttac("test --count 41").ok()), "{merged}");
    assert_eq!(script("4 'our lab' --cuont 41").fails(2, "--cuont").out, "");
    folder.write("bad.tta", "model");
    assert_eq!(script("4 'our lab' bad.tta").fails(2, "no report").out, "");
    assert!(script("2 failing --count 4 --tool uppaal --no-shrink").fails(1, "").out.contains("4 failed"));
}

pub fn each_presets_suite_passes_shellcheck() {
    let folder = Folder::new();
    for tool in presets() {
        folder.ttac(&format!("suite --tool {tool} --count 2 -o {tool}")).ok();
        folder.shell(&format!("shellcheck --severity warning {tool}/run.sh")).ok();
    }
}

pub fn the_book_builds() {
    let folder = Folder::new();
    let run = folder.shell(&format!("mdbook build '{}' --dest-dir \"$PWD\"", root().display()));
    assert!(run.status == 0 && !run.err.contains("WARN") && folder.path("your-checker.html").exists(), "{run:?}");
    assert!(folder.read("index.html").contains("<img src=\"idea.svg\""));
}
