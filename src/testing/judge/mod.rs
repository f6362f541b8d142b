//! One checker on one model: running it, reading its answer, and saying what is wrong with that.

mod adapter;
mod adapter_file;
mod external;
mod grade;
mod graph;
mod lasso;
mod last_words;
mod limits;
mod local_time;
mod local_zones;
mod mistakes;
mod needed_bounds;
mod opinion;
mod outcome;
mod probe;
mod replay;
mod reply;
mod run_spec;
mod test;
mod tile_path;
mod tool;
mod trial;
mod verdict;
mod witness;

pub use adapter::{Adapter, Output, PRESETS, Pattern};
pub use external::WITNESS_FILE;
pub use limits::{Limits, Timeouts};
pub use outcome::{Outcome, TestError};
pub use probe::probe;
pub use run_spec::RunSpec;
pub use test::{Test, Wording};
pub use tool::{ProgramStamp, Tool};
pub use trial::Trial;
pub use verdict::{CheckerFailure, FailureKind, Judgement, NoAnswer};

#[cfg(test)]
mod tests;
