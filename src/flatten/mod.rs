//! From a model of tiles to its flat network.
//!
//! [`flatten`] gives the network that a model means, under strict and divergent time. Checkers have neither, so
//! [`for_checkers`] writes both into it.

mod divergence;
mod instances;
mod lower;
mod samples;
mod strict;
mod template;
mod translate;
mod view;

pub use instances::{flatten, measure, step_for_step};
pub use lower::{for_checkers, for_observers};
pub use samples::sample_values;
pub use view::View;
