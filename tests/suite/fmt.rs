//! `ttac fmt`. Its properties are tested in `src/language/syntax/tests.rs`.

use crate::support::{Folder, files, piped, quoted, ttac};

#[test]
fn the_examples_and_the_standard_library_are_formatted() {
    let all: Vec<String> =
        files("examples", "tta").iter().chain(&files("stdlib", "tta")).map(|path| quoted(path)).collect();
    assert_eq!(ttac(&format!("fmt --check {}", all.join(" "))).ok(), "");
}

#[test]
fn the_style() {
    let messy = format!(
        "\n\n// top\nuse std :: {{ Pass , Accept, }} ;const N=-(1+2)*-3;\n\n\n/// doc\n\
         tile T ( op : cmp , ) {{ // why\n\nclock x ,y;\n\n\
         /* own */ in q [ N-1 ] reset x; a→b when ¬(x≤μ) ∧ y op (N+1) // first\n\
         || x>min( 1,2 );for i in 0 .. N{{}}\n// last\n}}\
         model M{{let t=T( < );start{}->t . q[8];}}",
        " ->Pass".repeat(20)
    );
    insta::assert_snapshot!(piped("fmt -", &messy).ok());
}

#[test]
fn check_changes_nothing_and_a_file_with_syntax_errors_is_left_alone() {
    let folder = Folder::new();
    folder.write("a.tta", "const  A=1;").write("b.tta", "const  B=;");
    assert_eq!(folder.ttac("fmt --check a.tta").fails(1, "").out, "not formatted: a.tta\n");
    assert_eq!(folder.read("a.tta"), "const  A=1;");
    folder.ttac("fmt b.tta a.tta").fails(1, "error[syntax]");
    assert_eq!([folder.read("a.tta"), folder.read("b.tta")], ["const A = 1;\n", "const  B=;"]);
}
