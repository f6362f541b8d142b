//! `ttac verify`.

mod args;
mod input;
mod methods;
mod queries;
mod watch;

pub use args::VerifyArgs;
