//! Why testing cannot go on.

use std::path::Path;

pub enum TestError {
    Interrupted,
    /// A message for the user.
    Unable(String),
}

impl TestError {
    pub fn cannot(verb: &str, path: &Path, reason: impl std::fmt::Display) -> TestError {
        TestError::Unable(format!("cannot {verb} `{}`: {reason}", path.display()))
    }
}
