//! The machine around us: its cores, its files, other programs, and Ctrl-C.

pub mod interrupt;
pub mod parallel;

#[cfg(feature = "cli")]
pub mod capacity;
#[cfg(feature = "cli")]
mod capture;
#[cfg(feature = "cli")]
mod memory;
#[cfg(feature = "cli")]
pub mod output;
#[cfg(feature = "cli")]
pub mod process;
#[cfg(feature = "cli")]
pub mod server;
#[cfg(feature = "cli")]
pub mod signals;
#[cfg(feature = "cli")]
mod watchdog;
