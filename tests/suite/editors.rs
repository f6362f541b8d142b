//! The word lists of the highlighters.

use crate::support::{keywords, root};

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
