//! Ctrl-C as a request to stop, for commands that have checkers to end or results to keep.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

pub(super) static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
