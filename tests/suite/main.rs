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
mod import;
mod input;
mod lsp;
mod mocks;
mod networks;
mod oracle;
mod reduce;
mod resume;
mod signals;
mod stdlib;
mod support;
mod tck;
mod unanswered;
mod verify;
