//! Processes that can swap places. A search then keeps one of the states that differ only by such a swap.
//!
//! The network and the quest are written as one [term](shape), in which nothing has an order that does not matter.
//! Cells, clocks and the numbers that [name a process](names) are its atoms. A renaming of atoms that leaves this term
//! as it is maps each run to a run, and each goal to itself. Colours only [guess](groups) at such renamings. Each is
//! then checked, so neither `scalar` nor a template is taken on trust.

mod arrangement;
mod dag;
mod groups;
mod names;
mod shape;

pub use arrangement::Arrangement;
pub use groups::Symmetry;
