//! The methods of `ttac verify`, which answer from a flat network and know nothing of weights.

mod empcheck;
mod exact;
mod subject;
mod tchecker;
mod trace;
mod untimed;
pub mod witness;

pub use empcheck::{sweep, sweep_order};
pub use exact::exact;
pub use subject::Subject;
pub use tchecker::Tchecker;
pub use trace::TracePrinter;
