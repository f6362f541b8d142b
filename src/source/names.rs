//! Interned names.

use lasso::{Rodeo, Spur};
use rustc_hash::FxBuildHasher;

pub type Symbol = Spur;

#[derive(Clone)]
pub struct Names(Rodeo<Spur, FxBuildHasher>);

impl Default for Names {
    fn default() -> Names {
        Names(Rodeo::with_hasher(FxBuildHasher))
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.0.get_or_intern(text)
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.0.get(text)
    }
}

impl std::ops::Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        self.0.resolve(&symbol)
    }
}
