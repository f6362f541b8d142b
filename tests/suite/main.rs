//! The `ttac` binary, tested as its users run it.

mod build;
mod conformance;
mod diagnostics;
mod docs;
mod import;
mod oracle;
mod stdlib;
mod support;
mod verify;
