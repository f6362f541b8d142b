//! A pass, and the places at which it could make an edit.

use std::ops::Range;

/// Counts the places that a pass offers, and says at which of them to edit.
#[derive(Clone)]
pub struct Sites {
    next: usize,
    chosen: Range<usize>,
}

impl Sites {
    pub fn choosing(chosen: Range<usize>) -> Sites {
        Sites { next: 0, chosen }
    }

    /// How many places an edit offers.
    pub fn count<T: Clone>(subject: &T, edit: impl Fn(&mut T, &mut Sites)) -> usize {
        let mut sites = Sites::choosing(0..0);
        edit(&mut subject.clone(), &mut sites);
        sites.next
    }

    /// Offers one place.
    pub fn take(&mut self) -> bool {
        self.next += 1;
        self.chosen.contains(&(self.next - 1))
    }

    /// Offers a place for each option.
    pub fn one_of<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        options.into_iter().find(|_| self.take())
    }
}

pub struct Pass<T> {
    pub edit: fn(&mut T, &mut Sites),
    /// Whether it can edit at several places at once.
    pub takes_several: bool,
}

impl<T> Pass<T> {
    pub const fn single(edit: fn(&mut T, &mut Sites)) -> Pass<T> {
        Pass { edit, takes_several: false }
    }

    pub const fn several(edit: fn(&mut T, &mut Sites)) -> Pass<T> {
        Pass { edit, takes_several: true }
    }
}
