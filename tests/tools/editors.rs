//! The editors' support, in their real engines. `editors/vscode/tests` has the TextMate grammar's.

use std::collections::BTreeSet;

use crate::support::{Folder, files, keywords, root, ttac};

/// Runs Vim commands on `m.tta`, and returns the file `result`.
fn in_vim(folder: &Folder, commands: &str) -> String {
    let setup = format!(
        "set nocompatible encoding=utf-8\nset runtimepath+={}/editors/vim\nsyntax on\nfiletype plugin indent on",
        root().display()
    );
    folder
        .write("test.vim", format!("{setup}\nedit m.tta\n{commands}\nqall!\n"))
        .shell("vim -es -u NONE -i NONE -S test.vim")
        .ok();
    folder.read("result")
}

pub fn vim_highlights_keywords_and_nothing_inside_comments() {
    let (folder, others) = (Folder::new(), ["input", "1.5", "Above", "≤", "\"in\"", "// in", "/// in", "/* in */"]);
    folder.write("m.tta", keywords().iter().map(String::as_str).chain(others).collect::<Vec<_>>().join("\n"));
    let at_line_end = r#"'synIDattr(synID(v:val, col([v:val, "$"]) - 1, 1), "name")'"#;
    let groups = in_vim(&folder, &format!("call writefile(map(range(1, line('$')), {at_line_end}), 'result')"));
    let groups: Vec<&str> = groups.lines().collect();
    let (words, rest) = groups.split_at(keywords().len());
    assert!(
        words.iter().all(|group| ["ttaDeclaration", "ttaStatement", "ttaClause", "ttaConstant"].contains(group)),
        "{words:?}"
    );
    assert_eq!(
        rest,
        ["", "ttaNumber", "ttaType", "ttaOperator", "ttaString", "ttaComment", "ttaDocComment", "ttaComment"]
    );
}

pub fn vim_highlights_an_unreserved_word_only_where_it_is_a_keyword() {
    let folder = Folder::new();
    folder.write("m.tta", "var n in 0..2;\nvar -> sync;\nprocess P {\ntime weak;\nwith mu = p;\nwith -> time;");
    let groups = in_vim(
        &folder,
        r#"call writefile(map(range(1, line('$')), 'synIDattr(synID(v:val, 1, 1), "name")'), 'result')"#,
    );
    assert_eq!(groups, "ttaDeclaration\n\nttaDeclaration\nttaDeclaration\nttaClause\n\n");
}

pub fn vim_indents_as_the_formatter_does() {
    let folder = Folder::new();
    let chain = format!("model M {{ start{}; // end\nexpect true; }}", " -> Elementary(<, 1)".repeat(14));
    folder
        .write("m.tta", std::fs::read_to_string(root().join("stdlib/parametric.tta")).unwrap() + &chain)
        .ttac("fmt m.tta")
        .ok();
    assert_eq!(in_vim(&folder, "%left\nnormal gg=G\nwrite result"), folder.read("m.tta"));
}

pub fn a_real_neovim_shows_the_servers_diagnostics_and_hover() {
    let script = "
        vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = { 'ttac', 'lsp' } }))
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        local found = vim.diagnostic.get(0)[1]
        local at = { textDocument = vim.lsp.util.make_text_document_params(), position = { line = 1, character = 18 } }
        local hover = vim.lsp.buf_request_sync(0, 'textDocument/hover', at, 60000)[1].result.contents.value
        local marked = vim.fn.getline(2):sub(found.col + 1, found.end_col)
        vim.fn.writefile({ found.code, marked, hover:match('answer: [^\\n]*') }, 'result')";
    let folder = Folder::new();
    folder
        .write("m.tta", "use std::*;\nparametric model M { /* μ𝜇 */ start -> Above(2) -> Accept; expect μ > 3; }")
        .write("test.lua", script);
    folder.shell("HOME=$PWD nvim --headless -u NONE -i NONE m.tta -c 'luafile test.lua' -c 'qall!'").ok();
    assert_eq!(folder.read("result"), "expect\nμ > 3\nanswer: (2, inf)\n");
}

pub fn the_tree_sitter_grammar_takes_what_the_compilers_parser_takes() {
    let folder = Folder::new();
    let own = ["examples", "stdlib", "tests"].into_iter().flat_map(|name| files(name, "tta"));
    let mut texts = Vec::from_iter(own.filter_map(|path| std::fs::read_to_string(path).ok()));
    let generated = Vec::from_iter((0..20).map(|seed| ttac(&format!("gen --seed {seed} --tiles 4")).ok()));
    // Each also with one word left out, which mostly breaks it.
    for (index, text) in generated.iter().cycle().take(200).enumerate() {
        let mut words = Vec::from_iter(text.split_inclusive([' ', ';', '(', ')']));
        words.remove(index * 37 % words.len());
        texts.push(words.concat());
    }
    texts.extend(generated);
    for (index, text) in texts.iter().enumerate() {
        folder.write(&format!("cases/{index}.tta"), text);
    }
    let tree_sitter =
        |args: &str| folder.shell(&format!("cd tree-sitter && HOME=$PWD XDG_CACHE_HOME=$PWD tree-sitter {args}"));
    folder.shell(&format!("cp -r '{}/editors/tree-sitter' .", root().display())).ok();
    tree_sitter("generate").ok();
    let named = |text: &str| {
        let pattern = regex::Regex::new(r"cases/(\d+)\.tta").unwrap();
        BTreeSet::from_iter(pattern.captures_iter(text).map(|found| found[1].parse::<usize>().unwrap()))
    };
    let theirs = named(&tree_sitter("parse --quiet ../cases/*.tta").out);
    let ours =
        named(&folder.shell("for file in cases/*.tta; do ttac fmt - <$file >/dev/null 2>&1 || echo $file; done").out);
    assert_eq!(Vec::from_iter(ours.symmetric_difference(&theirs).map(|index| &texts[*index])), Vec::<&String>::new());
    assert!(ours.len() > 100 && texts.len() - ours.len() > 100);

    folder.write("one.tta", "tile T(n: int) { in sync; sync -> b when x < n; } // in");
    let captures = tree_sitter("query queries/highlights.scm ../one.tta").ok();
    for (class, text) in
        [("keyword", "when"), ("type", "T"), ("variable", "sync"), ("operator", "<"), ("comment", "// in")]
    {
        assert!(
            captures.lines().any(|line| line.contains(&format!("{class},")) && line.ends_with(&format!("`{text}`"))),
            "{text}"
        );
    }
}
