//! `ttac verify`.

mod args;
mod input;
mod methods;
mod queries;

pub use args::VerifyArgs;
