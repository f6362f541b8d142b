//! Names that every target accepts.
//!
//! An identifier is ASCII, starts with a letter, and has no `__`. A location is two identifiers joined by `__`, so it
//! can clash neither with a variable nor with a reserved word.

use rustc_hash::FxHashMap;

use crate::base::source::{Names, Symbol};

/// Whether some format gives a word a meaning of its own.
pub type IsReserved = fn(&str) -> bool;

/// `t[3].Größe` becomes `t_3_GruF6uDFe`.
fn identifier(name: &str) -> String {
    const LONGEST: usize = 200;
    let mut text = String::with_capacity(name.len());
    for c in name.chars().take(LONGEST) {
        match c {
            _ if c.is_ascii_alphanumeric() => text.push(c),
            _ if !c.is_ascii() => text.push_str(&format!("u{:X}", u32::from(c))),
            _ if !text.is_empty() && !text.ends_with('_') => text.push('_'),
            _ => {}
        }
    }
    text.truncate(text.trim_end_matches('_').len());
    if !text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        text.insert(0, 'n');
    }
    text
}

/// Hands out identifiers, each once.
#[derive(Clone, Debug, Default)]
pub struct Namespace {
    is_reserved: Option<IsReserved>,
    taken: Names,
    /// For a name that was asked for again, the last suffix that was tried on it.
    suffixes: FxHashMap<Symbol, u32>,
}

impl Namespace {
    pub fn avoiding(is_reserved: IsReserved) -> Namespace {
        Namespace { is_reserved: Some(is_reserved), ..Namespace::default() }
    }

    /// For a name that stands alone.
    pub fn fresh(&mut self, name: &str) -> String {
        let plain = identifier(name);
        if self.is_reserved.is_some_and(|is_reserved| is_reserved(&plain)) {
            self.taken.intern(&plain);
        }
        self.fresh_part(name)
    }

    /// For half of a location's name, which may be a reserved word.
    pub fn fresh_part(&mut self, name: &str) -> String {
        let mut candidate = identifier(name);
        if let Some(plain) = self.taken.find(&candidate) {
            while self.taken.find(&candidate).is_some() {
                let suffix = self.suffixes.entry(plain).and_modify(|suffix| *suffix += 1).or_insert(1);
                candidate = format!("{}_v{suffix}", &self.taken[plain]);
            }
        }
        self.taken.intern(&candidate);
        candidate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_look_alike_stay_apart() {
        let mut namespace = Namespace::avoiding(|word| word == "int");
        let names =
            ["t[3].Größe", "a_b", "a.b", "a_b_v1", "_", "int", "int_v1", "_9"].map(|name| namespace.fresh(name));
        assert_eq!(names, ["t_3_GruF6uDFe", "a_b", "a_b_v1", "a_b_v1_v1", "n", "int_v1", "int_v1_v1", "n9"]);
    }
}
