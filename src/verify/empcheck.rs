//! EmpCheck and EmpCheckFast, the paper's Algorithm 1, on any engine and on all cores.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use bitvec::vec::BitVec;

use crate::base::system::parallel;
use crate::engine::Found;

pub struct Swept {
    /// The cells that were tried, in order, each with whether it accepts.
    pub tried: Vec<(usize, bool)>,
    /// The first cell that accepts.
    pub witness: Option<(usize, Found)>,
}

impl Swept {
    /// A bit for each of `cells` cells. One that was not tried is 0.
    pub fn word(&self, cells: usize) -> BitVec {
        let mut word = BitVec::repeat(false, cells);
        for (cell, accepts) in &self.tried {
            word.set(*cell, *accepts);
        }
        word
    }
}

/// The cells in the order of Algorithm 1: Ξ, then the points, then the open cells.
pub fn sweep_order(cells: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..cells).collect();
    order.sort_by_key(|cell| (*cell + 1 != cells, cell % 2));
    order
}

/// Checks the cells in this `order`.
///
/// The result is that of one thread: whatever others tried beyond the end is dropped.
pub fn sweep<E: Send>(
    order: Vec<usize>,
    stop_at_first: bool,
    threads: usize,
    check: impl Fn(usize) -> Result<Found, E> + Sync,
) -> Result<Swept, E> {
    let results = Mutex::new(BTreeMap::new());
    parallel::for_each(threads, order.len() as u64, |turn| {
        let mut result = check(order[turn as usize]);
        let go_on = result.as_ref().is_ok_and(|found| found.answer.is_empty() || !stop_at_first);
        let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
        let has_run = |result: &Result<Found, E>| result.as_ref().is_ok_and(|found| found.run.is_some());
        // Only the first run is shown, and the others may be long.
        if let Some(found) = result.as_mut().ok().filter(|found| found.run.is_some()) {
            found.run.take_if(|_| results.range(..turn).any(|(_, earlier)| has_run(earlier)));
        }
        results.insert(turn, result);
        if go_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let mut swept = Swept { tried: Vec::new(), witness: None };
    for (cell, result) in
        order.into_iter().zip(results.into_inner().unwrap_or_else(PoisonError::into_inner).into_values())
    {
        let found = result?;
        swept.tried.push((cell, !found.answer.is_empty()));
        if !found.answer.is_empty() {
            swept.witness.get_or_insert((cell, found));
            if stop_at_first {
                break;
            }
        }
    }
    Ok(swept)
}
