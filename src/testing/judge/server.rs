//! The running servers of one checker, and how far they can be trusted.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::source::{abridged, on_one_line};
use crate::base::system::server::Server;
use crate::testing::error::TestError;

#[derive(Default)]
pub struct Servers(Mutex<State>);

#[derive(Default)]
struct State {
    idle: Vec<Server>,
    /// A fault is a request that a server got wrong and a fresh process got right.
    faults: u64,
    faults_in_a_row: u64,
    first_fault: Option<String>,
}

impl fmt::Debug for Servers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Servers")
    }
}

pub fn broken(reason: &str) -> TestError {
    TestError::Unable(format!("the adapter's server is broken: {}", on_one_line(&abridged(reason, 400))))
}

impl Servers {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn take_idle(&self) -> Option<Server> {
        self.state().idle.pop()
    }

    pub fn put_back(&self, server: Server) {
        if server.is_running() {
            self.state().idle.push(server);
        }
    }

    pub fn note_success(&self) {
        self.state().faults_in_a_row = 0;
    }

    /// Ends the idle servers, since an earlier request may have spoilt one. Fails if new ones do no better.
    pub fn note_fault(&self, what: &str) -> Result<(), TestError> {
        const MOST_IN_A_ROW: u64 = 3;
        let mut state = self.state();
        state.idle.clear();
        state.faults += 1;
        state.faults_in_a_row += 1;
        state.first_fault.get_or_insert_with(|| what.to_owned());
        if state.faults_in_a_row < MOST_IN_A_ROW {
            return Ok(());
        }
        Err(broken(&format!("it failed {MOST_IN_A_ROW} times in a row where a fresh process passed; at last, {what}")))
    }

    pub fn warning(&self) -> Option<String> {
        let state = self.state();
        let first = state.first_fault.as_ref()?;
        Some(format!("the server failed {} times where a fresh process passed; at first, {first}", state.faults))
    }
}
