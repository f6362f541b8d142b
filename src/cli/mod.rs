//! The command line: one file for each command, and the console that they share.

mod build;
mod chances;
mod check;
mod commands;
mod compare;
mod console;
mod convert;
mod draw;
mod flags;
mod fmt;
mod generate;
mod import;
mod observed;
mod oracle;
mod progress;
mod queries;
mod reduce;
mod refusal;
mod replay;
mod report;
mod settings;
mod suite;
mod test;
mod tool;
mod verify;

pub use commands::run;
