//! Many tests of one checker: drawing them, running them, and shrinking, saving and reporting what fails.

mod editable;
mod folder;
mod html;
mod junit;
mod log;
mod markdown;
mod run;
mod sample;
mod saved;
mod shrink;
mod summary;

pub use html::html;
pub use junit::junit;
pub use log::{Log, Record, read_folder};
pub use run::{Campaign, Shard};
pub use sample::{Given, Settings, Values};
pub use saved::SavedFailure;
pub use summary::Summary;
