//! Each search starts with the narrowest integers that may do, and starts again with wider ones if they do not.

use super::bound::Bound;
use super::buchi::{CycleSearch, Cycles};
use super::graph::{Graph, PackedGraph};
use super::program::Program;
use super::reach::{Exploration, Reach};
use crate::engine::distances::Distances;
use crate::engine::error::SearchError;
use crate::engine::resources::Budget;
use crate::question::Goal;

#[derive(Clone, Copy)]
enum Width {
    Narrow,
    Middle,
    Wide,
}

/// Whether the fast search takes a network with so many clocks, and this largest constant.
pub fn fits(clocks: usize, constant: i64) -> bool {
    i64::suits(clocks, constant)
}

pub struct Widening<'a, T: ?Sized> {
    make: Box<dyn Fn(Width) -> Box<T> + 'a>,
    width: Width,
    pub search: Box<T>,
}

/// A [`Widening`] of searches that a generic constructor makes.
macro_rules! widening {
    ($program:expr, $search:ident::new($($argument:expr),*)) => {
        Widening::new($program, Box::new(move |width| match width {
            Width::Narrow => Box::new($search::<i16>::new($($argument),*)),
            Width::Middle => Box::new($search::<i32>::new($($argument),*)),
            Width::Wide => Box::new($search::<i64>::new($($argument),*)),
        }))
    };
}

impl<'a, T: ?Sized> Widening<'a, T> {
    fn new(program: &Program, make: Box<dyn Fn(Width) -> Box<T> + 'a>) -> Widening<'a, T> {
        let may_do = |magnitude: fn(i64) -> i64| magnitude(program.constant) / 2 > program.constant;
        let width = if may_do(i16::largest_magnitude) {
            Width::Narrow
        } else if may_do(i32::largest_magnitude) {
            Width::Middle
        } else {
            Width::Wide
        };
        Widening { search: make(width), make, width }
    }

    /// Repeats the `work` on a new and wider search, as long as it needs that.
    pub fn run<R>(&mut self, mut work: impl FnMut(&mut T) -> Result<R, SearchError>) -> Result<R, SearchError> {
        loop {
            self.width = match (work(&mut *self.search), self.width) {
                (Err(fault), Width::Narrow) if fault.is_too_narrow => Width::Middle,
                (Err(fault), Width::Middle) if fault.is_too_narrow => Width::Wide,
                (result, _) => return result,
            };
            self.search = (self.make)(self.width);
        }
    }
}

impl<'a> Program<'a> {
    pub fn exploration(&'a self, budget: &'a Budget, is_short: bool) -> Widening<'a, dyn Exploration + 'a> {
        widening!(self, Reach::new(self, budget, is_short))
    }

    pub fn cycles(
        &'a self,
        goal: &'a Goal,
        distances: &'a Distances,
        budget: &'a Budget,
    ) -> Widening<'a, dyn CycleSearch + 'a> {
        widening!(self, Cycles::new(self, goal, distances, budget))
    }

    pub fn graph(&'a self) -> Widening<'a, dyn Graph + 'a> {
        widening!(self, PackedGraph::new(self))
    }
}
