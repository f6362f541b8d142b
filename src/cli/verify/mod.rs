//! `ttac verify`.

mod args;
mod consistency;
mod input;
mod methods;
mod properties;
mod queries;
mod watch;

pub use args::VerifyArgs;
pub use watch::Watch;
