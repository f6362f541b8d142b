//! A snapshot of every diagnostic, with its source. Each file in `tests/diagnostics` holds several cases, split by
//! `=== name` lines. A case is `case.tta` unless its name has an extension. `INSTA_UPDATE=always` renews them.

use crate::support::{Folder, files, piped};

#[test]
fn every_diagnostic_has_a_snapshot() {
    for path in files("tests/diagnostics", "cases") {
        let folder = Folder::new();
        let mut shown = String::new();
        folder.write("loop.tta", "use \"case.tta\";\n");
        for case in format!("\n{}", std::fs::read_to_string(&path).unwrap()).split("\n=== ").skip(1) {
            let (heading, source) = case.split_once('\n').unwrap();
            let command = heading.split_once(": ").map_or("check case.tta", |(_, command)| command);
            let run = folder.write(command.split(' ').nth(1).unwrap(), source).ttac(command);
            assert!(!run.err.is_empty() && run.status == i32::from(run.err.contains("error[")), "{heading}: {run:?}");
            shown += &format!("=== {heading}\n{source}\n---\n{}", run.err);
        }
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), shown);
        });
    }
}

#[test]
fn json_has_one_diagnostic_a_line_at_the_users_own_line() {
    let run =
        piped("check - --format json", "use std::*;\nmodel M { start -> Above(1) -> Accept; }\nconst μμ = 1 / 0;");
    let lines: Vec<serde_json::Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let places: Vec<String> = lines
        .iter()
        .map(|line| format!("{} {} {}:{}", line["severity"], line["code"], line["line"], line["column"]))
        .collect();
    assert_eq!(
        (run.status, places),
        (1, vec![r#""error" "kind" 2:20"#.to_owned(), r#""error" "type" 3:12"#.to_owned()])
    );
}
