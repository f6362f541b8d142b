//! The highlighters, in their real engines. `editors/vscode/tests` has more of the TextMate grammar.

use std::collections::BTreeSet;

use crate::support::{Folder, files, have, root, ttac};

/// Every word that the lexer has a token for.
fn keywords() -> Vec<String> {
    let lexer = std::fs::read_to_string(root().join("src/language/syntax/token.rs")).unwrap();
    let pattern = regex::Regex::new(r#"#\[token\("(\w+)""#).unwrap();
    let words: Vec<String> = pattern.captures_iter(&lexer).map(|found| found[1].to_owned()).collect();
    assert!(words.len() >= 30);
    words
}

#[test]
fn each_highlighter_has_every_keyword_of_the_lexer() {
    let grammar = std::fs::read_to_string(root().join("editors/vscode/syntaxes/tta.tmLanguage.json")).unwrap();
    let grammar: serde_json::Value = serde_json::from_str(&grammar).unwrap();
    let patterns = grammar["patterns"].as_array().unwrap().iter().filter_map(|rule| rule["match"].as_str());
    let vscode: Vec<&str> = patterns.flat_map(|pattern| pattern.split(['(', '|', ')'])).collect();
    let syntax = std::fs::read_to_string(root().join("editors/vim/syntax/tta.vim")).unwrap();
    let vim: Vec<&str> = syntax
        .lines()
        .filter(|line| line.starts_with("syntax keyword"))
        .flat_map(|line| line.split(' ').skip(3))
        .collect();
    for word in keywords() {
        assert!(vscode.contains(&word.as_str()) && vim.contains(&word.as_str()), "{word}");
    }
}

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

#[test]
fn vim_highlights_keywords_and_nothing_inside_comments() {
    if !have("vim") {
        return;
    }
    let (folder, others) = (Folder::new(), ["input", "1.5", "Above", "≤", "\"in\"", "// in", "/// in", "/* in */"]);
    folder.write("m.tta", keywords().iter().map(String::as_str).chain(others).collect::<Vec<_>>().join("\n"));
    let groups = in_vim(
        &folder,
        r#"call writefile(map(range(1, line('$')), 'synIDattr(synID(v:val, col([v:val, "$"]) - 1, 1), "name")'), 'result')"#,
    );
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

#[test]
fn vim_highlights_an_unreserved_word_only_where_it_is_a_keyword() {
    if !have("vim") {
        return;
    }
    let folder = Folder::new();
    folder.write("m.tta", "var n in 0..2;\nvar -> sync;\nprocess P {\ntime weak;\nwith mu = p;\nwith -> time;");
    let groups = in_vim(
        &folder,
        r#"call writefile(map(range(1, line('$')), 'synIDattr(synID(v:val, 1, 1), "name")'), 'result')"#,
    );
    assert_eq!(groups, "ttaDeclaration\n\nttaDeclaration\nttaDeclaration\nttaClause\n\n");
}

#[test]
fn vim_indents_as_the_formatter_does() {
    if !have("vim") {
        return;
    }
    let folder = Folder::new();
    let chain = format!("model M {{ start{}; // end\nexpect true; }}", " -> Elementary(<, 1)".repeat(14));
    folder
        .write("m.tta", std::fs::read_to_string(root().join("stdlib/parametric.tta")).unwrap() + &chain)
        .ttac("fmt m.tta")
        .ok();
    assert_eq!(in_vim(&folder, "%left\nnormal gg=G\nwrite result"), folder.read("m.tta"));
}

#[test]
fn a_real_neovim_shows_the_servers_diagnostics_and_hover() {
    if !have("nvim") {
        return;
    }
    let script = "
        vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = { 'ttac', 'lsp' } }))
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        local found = vim.diagnostic.get(0)[1]
        local at = { textDocument = vim.lsp.util.make_text_document_params(), position = { line = 1, character = 18 } }
        local hover = vim.lsp.buf_request_sync(0, 'textDocument/hover', at, 60000)[1].result.contents.value
        vim.fn.writefile({ found.code, vim.fn.getline(2):sub(found.col + 1, found.end_col), hover:match('answer: [^\\n]*') }, 'result')";
    let folder = Folder::new();
    folder
        .write("m.tta", "use std::*;\nparametric model M { /* μ𝜇 */ start -> Above(2) -> Accept; expect μ > 3; }")
        .write("test.lua", script);
    folder.shell("HOME=$PWD nvim --headless -u NONE -i NONE m.tta -c 'luafile test.lua' -c 'qall!'").ok();
    assert_eq!(folder.read("result"), "expect\nμ > 3\nanswer: (2, inf)\n");
}

#[test]
fn the_tree_sitter_grammar_takes_what_the_compilers_parser_takes() {
    if !have("tree-sitter") {
        return;
    }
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
