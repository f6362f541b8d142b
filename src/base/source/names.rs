//! Interned names.
//!
//! A model may have millions, and then finding one costs what it misses in the cache. They are nearly always numbered,
//! as in `t123` or `t[123]`, so such names are kept in a vector for each stem, which is small and is read in order.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Numbered in order of first appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

#[derive(Clone, Debug, Default)]
pub struct Names {
    /// All names, one after another.
    text: String,
    ends: Vec<usize>,
    /// Each with its hash, so that growing the table reads no text.
    table: HashTable<(u64, Symbol)>,
    series: FxHashMap<Box<str>, Vec<Option<Symbol>>>,
}

/// The stem and the number of a name that ends in one. Small numbers are not worth a vector.
fn numbered(name: &str) -> Option<(&str, usize)> {
    let inner = name.strip_suffix(']').unwrap_or(name);
    let (stem, digits) = inner.split_at(inner.len() - inner.bytes().rev().take_while(u8::is_ascii_digit).count());
    let is_plain = digits.len() >= 3 && !digits.starts_with('0') && stem.ends_with('[') == (inner.len() < name.len());
    is_plain.then(|| Some((stem, digits.parse().ok()?))).flatten()
}

impl Names {
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let symbol = Symbol(self.ends.len() as u32);
            self.text.push_str(name);
            self.ends.push(self.text.len());
            if self.add_to_series(name, symbol).is_none() {
                let hash = FxBuildHasher.hash_one(name);
                self.table.insert_unique(hash, (hash, symbol), |(hash, _)| *hash);
            }
            symbol
        })
    }

    /// Fails where it would leave a wide gap.
    fn add_to_series(&mut self, name: &str, symbol: Symbol) -> Option<()> {
        const WIDEST_GAP: usize = 16;
        const FIRST: usize = 100;
        let (stem, number) = numbered(name)?;
        if number < FIRST + WIDEST_GAP && !self.series.contains_key(stem) {
            self.series.insert(stem.into(), vec![None; FIRST]);
        }
        let series = self.series.get_mut(stem).filter(|series| number < series.len() + WIDEST_GAP)?;
        series.resize(series.len().max(number + 1), None);
        series[number] = Some(symbol);
        Some(())
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        numbered(name).and_then(|(stem, number)| *self.series.get(stem)?.get(number)?).or_else(|| {
            let hash = FxBuildHasher.hash_one(name);
            self.table
                .find(hash, |(stored, symbol)| *stored == hash && self[*symbol] == *name)
                .map(|(_, symbol)| *symbol)
        })
    }
}

impl std::ops::Index<Symbol> for Names {
    type Output = str;

    fn index(&self, Symbol(index): Symbol) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }
}

/// A map that is a plain vector as far as its symbols are dense, so that names used in order are read in order.
pub struct SymbolMap<T> {
    dense: Vec<Option<T>>,
    sparse: FxHashMap<Symbol, T>,
    count: usize,
}

impl<T> Default for SymbolMap<T> {
    fn default() -> SymbolMap<T> {
        SymbolMap { dense: Vec::new(), sparse: FxHashMap::default(), count: 0 }
    }
}

impl<T: Copy> SymbolMap<T> {
    pub fn get(&self, symbol: Symbol) -> Option<T> {
        self.dense.get(symbol.0 as usize).copied().flatten().or_else(|| self.sparse.get(&symbol).copied())
    }

    pub fn insert(&mut self, symbol: Symbol, value: T) -> Option<T> {
        const MOST_SLOTS_FOR_EACH: usize = 4;
        let old = self.get(symbol);
        let index = symbol.0 as usize;
        self.count += 1;
        if index < MOST_SLOTS_FOR_EACH * self.count {
            self.dense.resize(self.dense.len().max(index + 1), None);
            self.dense[index] = Some(value);
        } else {
            self.sparse.insert(symbol, value);
        }
        old
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Random;

    #[test]
    fn names_and_maps_agree_with_a_hash_map() {
        let mut random = Random::new(7);
        let mut names = Names::default();
        let mut map = SymbolMap::default();
        let mut symbols = FxHashMap::default();
        let mut values = FxHashMap::default();
        for round in 0..60_000 {
            let [before, after] = [&["t", "t[", "t0", "é", ""][..], &["", "]"]].map(|parts| *random.pick(parts));
            let name = format!("{before}{}{after}", random.below(100 + round / 20));
            assert_eq!(names.find(&name), symbols.get(&name).copied());
            let symbol = *symbols.entry(name.clone()).or_insert(names.intern(&name));
            assert_eq!(names[symbol], name);
            if round > 30_000 {
                assert_eq!(map.insert(symbol, round), values.insert(symbol, round));
            }
        }
    }
}
