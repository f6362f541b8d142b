//! The language server.
//!
//! What needs only the syntax is answered at once. Weights are derived on other threads, and a request that needs them
//! is put aside until they are there, so the loop that takes edits never waits.

mod analysis;
mod client;
mod completion;
mod documents;
mod imports;
mod notes;
mod outline;
mod position;
mod references;
mod requests;
mod semantic_tokens;
mod server;
mod signature;

pub use server::serve;
