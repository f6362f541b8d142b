//! What helps to write models: pictures, and the language server.

pub mod draw;
pub mod lsp;
