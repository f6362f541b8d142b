//! The `ttac` binary, tested as its users run it.

mod architecture;
mod build;
mod campaigns;
mod conformance;
mod diagnostics;
mod docs;
mod draw;
mod editors;
mod failures;
mod fmt;
mod groups;
mod import;
mod input;
mod json;
mod known;
mod library;
mod lsp;
mod mocks;
mod networks;
mod oracle;
mod presets;
mod reduce;
mod regression_suite;
mod resume;
mod servers;
mod signals;
mod stdlib;
#[path = "../support/mod.rs"]
mod support;
mod tck;
mod travel;
mod unanswered;
mod uppaal;
mod verify;
mod writers;
