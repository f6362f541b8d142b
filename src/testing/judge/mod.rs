//! One checker on one model: running it, reading its answer, and saying what is wrong with that.

mod adapter;
mod adapter_file;
mod assumption;
mod external;
mod grade;
mod graph;
mod known;
mod known_case;
mod lasso;
mod last_words;
mod limits;
mod local_time;
mod local_zones;
mod matching;
mod mistakes;
mod needed_bounds;
mod opinion;
mod outcome;
mod pair_witness;
mod pattern;
mod probe;
mod replay;
mod reply;
mod run_spec;
mod server;
mod speed;
mod symptom;
mod test;
mod tile_path;
mod tool;
mod trial;
mod verdict;
mod witness;

pub use super::error::TestError;
pub use adapter::{Adapter, Output, PRESETS};
pub use external::WITNESS_FILE;
pub use known_case::{CaseState, try_cases};
pub use limits::{Limits, Timeouts};
pub use outcome::Outcome;
pub use pattern::Pattern;
pub use probe::probe;
pub use run_spec::RunSpec;
pub use symptom::Symptom;
pub use test::{Test, Wording};
pub use tool::{ProgramStamp, Tool};
pub use trial::Trial;
pub use verdict::{CheckerFailure, FailureKind, Judgement, NoAnswer};

#[cfg(test)]
mod tests;
