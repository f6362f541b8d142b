//! The machine around us: its cores, other programs, and Ctrl-C.

pub mod interrupt;
pub mod parallel;
pub mod process;
