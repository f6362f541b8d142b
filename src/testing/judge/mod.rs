//! One checker on one model: running it, reading its answer, and saying what is wrong with that.

mod adapter;
mod adapter_file;
mod answer;
mod external;
mod graph;
mod lasso;
mod last_words;
mod limits;
mod local_time;
mod local_zones;
mod mistakes;
mod needed_bounds;
mod outcome;
mod probe;
mod run_spec;
mod tool;

mod test;

mod grade;
mod replay;
mod tile_path;
mod verdict;
mod witness;

pub use adapter::{Adapter, Output, PRESETS, Pattern};
pub use external::WITNESS_FILE;
pub use limits::{Limits, Timeouts};
pub use outcome::{Outcome, TestError};
pub use probe::probe;
pub use run_spec::RunSpec;
pub use test::{Oracle, Test, Trial};
pub use tool::{ProgramStamp, Tool};
pub use verdict::{CheckerFailure, FailureKind, Judgement, NoAnswer};

#[cfg(test)]
mod tests;
