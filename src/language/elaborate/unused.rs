//! Warnings for names that are declared and never mentioned again.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{Names, Span};
use crate::language::syntax::ast::{Block, File, Ident, Item, StatementKind, TileBody};

pub fn warn(file: &File, names: &Names, diagnostics: &mut Diagnostics) {
    let mut report = |declared: Vec<(Ident, &str)>, scope: Span| {
        for (name, noun) in mentioned_once(file, declared, scope) {
            let text = &names[name.symbol];
            if !text.starts_with('_') {
                let diagnostic = Diagnostic::new(Code::Unused, format!("the {noun} `{text}` is never used"));
                let renaming = if noun == "import" { String::new() } else { format!(", or name it `_{text}`") };
                diagnostics.push(diagnostic.at(name.span, "").hint(format!("remove it{renaming}")));
            }
        }
    };
    // A file without models is a library: its tiles and constants are there for others.
    let is_library = !file.items.iter().any(|item| matches!(item, Item::Model(_)));
    let mut top_level = Vec::new();
    for item in &file.items {
        match item {
            Item::UseStd { names, .. } => top_level.extend(names.iter().flatten().map(|name| (*name, "import"))),
            Item::UseFile(_) => {}
            Item::Const(constant) => top_level.extend((!is_library).then_some((constant.name, "constant"))),
            Item::Model(model) => report(declared_in(&model.body), model.span),
            Item::Tile(tile) => {
                top_level.extend((!is_library).then_some((tile.name, "tile")));
                let mut declared: Vec<_> = tile.params.iter().map(|param| (param.name, "parameter")).collect();
                if let TileBody::Block(block) = &tile.body {
                    declared.extend(declared_in(block));
                }
                report(declared, tile.span);
            }
        }
    }
    report(top_level, Span::new(0, u32::MAX));
}

fn declared_in(block: &Block) -> Vec<(Ident, &'static str)> {
    let mut declared = Vec::new();
    block.walk(&mut |statement| match &statement.kind {
        StatementKind::Clocks(clocks) => declared.extend(clocks.iter().map(|clock| (clock.base, "clock"))),
        StatementKind::Variable(variable) => declared.push((variable.name, "variable")),
        StatementKind::Channels(_, channels) => {
            declared.extend(channels.iter().map(|channel| (channel.base, "channel")))
        }
        StatementKind::Const(constant) => declared.push((constant.name, "constant")),
        _ => {}
    });
    declared
}

fn mentioned_once<'a>(file: &File, mut declared: Vec<(Ident, &'a str)>, scope: Span) -> Vec<(Ident, &'a str)> {
    let mut counts: FxHashMap<_, usize> = declared.iter().map(|(name, _)| (name.symbol, 0)).collect();
    for mention in file.mentions_in(scope).iter().take_while(|_| !declared.is_empty()) {
        counts.entry(mention.symbol).and_modify(|count| *count += 1);
    }
    declared.retain(|(name, _)| counts[&name.symbol] == 1);
    declared
}
