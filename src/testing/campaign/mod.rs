//! Many tests of one checker: drawing them, running them, and shrinking, saving and reporting what fails.

mod cause;
mod editable;
mod first_failure;
mod folder;
mod groups;
mod html;
mod junit;
mod log;
mod markdown;
mod merge;
mod paths;
mod plot;
mod record;
mod refusals;
mod rerun;
mod resume;
mod run;
mod sample;
mod saved;
mod shard;
mod shrink;
mod smaller_tile;
mod summary;
mod travel;
mod triage;

pub use first_failure::{QueriedTest, first_failure};
pub use html::html;
pub use junit::junit;
pub use merge::merge;
pub use resume::{Resumed, resume};
pub use run::{Campaign, Conducted};
pub use sample::{Draw, Given, Settings, Subject, Values};
pub use saved::SavedFailure;
pub use shard::Shard;
pub use shrink::Shrinking;
pub use summary::{Results, Summary};
