//! Where a name is used, in the open documents and in the file that declares it, and renaming it there.

use std::collections::HashMap;

use lsp_types::{Location, TextEdit, Url, WorkspaceEdit};

use super::documents::{Document, Documents};
use super::outline::{Declaration, Outline, Sort};
use super::position::{location, path_of};
use crate::base::source::{Disk, Files};
use crate::language::syntax::ast::Ident;
use crate::language::syntax::token::{Token, tokens};

/// The first declaration of what a name means. A port or a name with indices may have several.
fn declared_at(outline: &Outline, found: &Declaration, uri: &Url) -> Option<Location> {
    let item = outline.own.iter().chain(&outline.others).find(|item| item.span.encloses(found.name.span))?;
    let process = |other: &Declaration| {
        item.members.iter().position(|member| {
            member.sort == Sort::Process && member.span.encloses(other.span) && member.span != other.span
        })
    };
    let is_same = |declaration: &&Declaration| {
        declaration.name.symbol == found.name.symbol
            && declaration.sort != Sort::Constant
            && process(declaration) == process(found)
    };
    let is_member = found.name.span != item.name.span && found.sort != Sort::Constant;
    let span = item.members.iter().find(is_same).filter(|_| is_member).unwrap_or(found).name.span;
    location(outline.loaded.sources.file_of(span), span, uri)
}

pub struct References {
    pub declaration: Location,
    pub all: Vec<Location>,
    /// The outlines that were searched.
    outlines: Vec<Outline>,
}

pub fn references(outline: &Outline, uri: &Url, offset: usize, documents: &Documents) -> Option<References> {
    let (name, found) = outline.definition(offset)?;
    let declaration = declared_at(outline, found, uri)?;
    let word = &outline.loaded.names[name.symbol];
    let mut documents = documents.clone();
    let identity = |uri: &Url| Disk.identity(&path_of(uri));
    let home = identity(&declaration.uri);
    if !outline.loaded.sources.file_of(found.span).built_in && !documents.0.keys().any(|open| identity(open) == home) {
        documents.0.insert(declaration.uri.clone(), Document { text: Disk.read(&home).ok()?.into(), version: 0 });
    }
    let mut all = Vec::new();
    let mut outlines = Vec::new();
    for (uri, outline) in documents.0.keys().filter_map(|uri| Some((uri, Outline::of(uri, &documents)?))) {
        let means_it = |mention: &&Ident| {
            let own = outline.resolve(**mention).and_then(|found| declared_at(&outline, found, uri));
            own.is_some_and(|other| {
                other.range == declaration.range && (other.uri == declaration.uri || identity(&other.uri) == home)
            })
        };
        let named =
            outline.module().ast.mentions.iter().filter(|mention| outline.loaded.names[mention.symbol] == *word);
        let before = all.len();
        all.extend(named.filter(means_it).filter_map(|mention| location(outline.file(), mention.span, uri)));
        outlines.extend((all.len() > before).then_some(outline));
    }
    all.sort_by(|one, other| (&one.uri, one.range.start).cmp(&(&other.uri, other.range.start)));
    all.dedup();
    Some(References { declaration, all, outlines })
}

/// The error says why the new name could change the meaning.
pub fn rename(uri: &Url, offset: usize, new_name: &str, documents: &Documents) -> Result<WorkspaceEdit, String> {
    let nothing = || "there is no name here that ttac can rename".to_owned();
    let outline = Outline::of(uri, documents).ok_or_else(nothing)?;
    let References { all, outlines, .. } = references(&outline, uri, offset, documents).ok_or_else(nothing)?;
    let (name, found) = outline.definition(offset).ok_or_else(nothing)?;
    let old_name = &outline.loaded.names[name.symbol];
    let declarations_of = |word: &str, sort: Option<Sort>| {
        let count = |outline: &Outline| {
            let items = || outline.own.iter().chain(&outline.others);
            // Another tile's members are out of sight, but for its clocks.
            let is_near = |item: &&Declaration| sort.is_some() || outline.file().whole().encloses(item.span);
            let members = items().filter(is_near).flat_map(|item| &item.members);
            let is_it = |declaration: &&Declaration| {
                outline.loaded.names[declaration.name.symbol] == *word
                    && sort.is_none_or(|sort| declaration.sort == sort)
            };
            items().chain(members).filter(is_it).count()
        };
        outlines.iter().map(count).max().unwrap_or(0)
    };
    if outline.loaded.sources.file_of(found.span).built_in {
        return Err(format!("`{old_name}` belongs to the standard library"));
    } else if !tokens(new_name).eq([(Token::Name, 0..new_name.len())]) {
        return Err(format!("`{new_name}` is no name"));
    } else if new_name != old_name && declarations_of(new_name, None) > 0 {
        return Err(format!("`{new_name}` is already declared"));
    } else if found.sort == Sort::Clock
        && declarations_of(old_name, Some(Sort::Clock)) + declarations_of(new_name, Some(Sort::Clock)) > 1
    {
        return Err("tiles share their clocks by name, and another tile has a clock of one of these names".to_owned());
    }
    let mut changes = HashMap::<Url, Vec<TextEdit>>::new();
    for Location { uri, range } in all {
        changes.entry(uri).or_default().push(TextEdit::new(range, new_name.to_owned()));
    }
    Ok(WorkspaceEdit::new(changes))
}
