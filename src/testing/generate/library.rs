//! A user's tiles as text, so that a generated model holds those that it needs and stands alone.

use std::collections::BTreeSet;

use crate::base::source::Span;
use crate::language::elaborate::Module;
use crate::language::syntax::ast::Item;
use crate::language::syntax::tidy;
use crate::oracle::compile::Compilation;

pub struct Declaration {
    pub name: String,
    pub text: String,
    mentions: BTreeSet<String>,
    /// For a tile of the file itself, whether each parameter is a `cmp`.
    pub parameters: Option<Vec<bool>>,
}

/// The tiles and constants of a file and of its imports, each after those that it needs.
pub struct Library(pub Vec<Declaration>);

impl Library {
    /// The error is a message for the user.
    pub fn of(compilation: &Compilation, modules: &[Module]) -> Result<Library, String> {
        let names = &compilation.program.names;
        let mut all = Vec::<Declaration>::new();
        for (index, module) in modules.iter().enumerate().filter(|(_, module)| !module.source.built_in) {
            for item in &module.ast.items {
                let (name, span, parameters): (_, Span, _) = match item {
                    Item::Const(constant) => (constant.name, constant.span, None),
                    Item::Tile(tile) => {
                        let is_cmp = tile.params.iter().map(|param| &names[param.type_name.symbol] == "cmp");
                        (tile.name, tile.span, Some(is_cmp.collect()).filter(|_| index + 1 == modules.len()))
                    }
                    _ => continue,
                };
                let name = names[name.symbol].to_owned();
                if all.iter().any(|known| known.name == name) {
                    return Err(format!("`{name}` is declared twice among the file and its imports; rename one"));
                }
                let mentions = module.ast.mentions_in(span).iter().map(|mention| names[mention.symbol].to_owned());
                let text = tidy(compilation.sources.text(span));
                all.push(Declaration { name, text, mentions: mentions.collect(), parameters });
            }
        }
        if all.iter().any(|declaration| declaration.parameters.is_some()) {
            Ok(Library(all))
        } else {
            Err("the file declares no tile to draw from".to_owned())
        }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.0.iter().any(|declaration| declaration.name == name)
    }

    /// The declarations that `wanted` leads to. It gains every name that they mention.
    pub fn needed_by<'a>(&'a self, wanted: &mut BTreeSet<&'a str>) -> Vec<&'a str> {
        let mut known = 0;
        while std::mem::replace(&mut known, wanted.len()) != known {
            for declaration in &self.0 {
                if wanted.contains(declaration.name.as_str()) {
                    wanted.extend(declaration.mentions.iter().map(String::as_str));
                }
            }
        }
        self.0.iter().filter(|entry| wanted.contains(entry.name.as_str())).map(|entry| entry.text.as_str()).collect()
    }
}
