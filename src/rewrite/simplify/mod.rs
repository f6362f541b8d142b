//! Rewrites that do without a feature, for formats that lack it.

mod channels;
mod dead_updates;
mod goal;
mod locations;
mod places;
mod syncs;
mod terms;
mod uppaal;

pub use channels::as_channels;
pub use dead_updates::defer_aborts;
pub use goal::{any_location, label_goal};
pub use locations::{
    committed_as_urgent, drop_closed_locations, guard_target_invariants, one_goal, reset_dead_clocks,
    without_urgent_locations,
};
pub use syncs::{senders_first, without_committed_locations, without_weak_parts};
pub use terms::{
    fold_clock_constants, plain_conditions, shift_integers, simultaneous, tabulate_conditions, without_unary_minus,
};
pub use uppaal::{
    numbers_apart_from_conditions, start_together, with_plain_starts, without_arrays_of_one, without_calls,
    without_urgent_channels,
};
