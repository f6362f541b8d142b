//! `ttac verify`.

mod args;
mod input;
mod methods;

pub use args::VerifyArgs;
