//! Turns Ctrl-C and other signals into a request to stop.

use std::sync::{Arc, Once};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::interrupt::REQUESTED;

/// Whether whoever started us, such as `nohup`, asked us to ignore a signal. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

/// From now on, a signal only sets [`REQUESTED`].
pub fn listen() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
        for signal in [SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hang_up) {
            // Without the handler the signal still ends the program, only less tidily.
            signal_hook::flag::register(signal, Arc::clone(&REQUESTED)).ok();
        }
    });
}
