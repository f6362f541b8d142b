//! Ctrl-C as a request to stop, for commands that have checkers to end or results to keep.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, a signal only sets [`requested`].
pub fn listen() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            // Without the handler the signal still ends the program, only less tidily.
            signal_hook::flag::register(signal, Arc::clone(&REQUESTED)).ok();
        }
    });
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
