//! The features that a network may use, and the rewrites that add one or do without one.

pub mod checksum;
mod compose;
pub mod disguise;
mod features;
mod implied;
mod overlap;
pub mod related;
mod remove;
pub mod simplify;
mod users;
mod variable_bounds;

pub use compose::{Composer, Scope};
pub use features::Feature;
pub use remove::{respell_strict_comparisons, tighten_strict_bounds};
pub use users::{Used, users};
pub use variable_bounds::{make_terms_total, mirror_variable_bounds, shift_variable_bounds};
