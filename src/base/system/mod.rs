//! The machine around us: its cores, other programs, and Ctrl-C.

mod capture;
pub mod interrupt;
mod memory;
pub mod parallel;
pub mod process;
mod watchdog;
