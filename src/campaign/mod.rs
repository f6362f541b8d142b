//! Many tests of one checker: drawing them, running them, and shrinking, saving and reporting what fails.

mod draw;
mod html;
mod junit;
mod log;
mod markdown;
mod run;
mod saved;
mod shrink;
mod sketch;
mod summary;

pub use draw::{Given, Settings, Values};
pub use html::html;
pub use junit::junit;
pub use log::{Log, Record, read_folder};
pub use run::{Campaign, Shard};
pub use saved::Saved;
pub use summary::Summary;
