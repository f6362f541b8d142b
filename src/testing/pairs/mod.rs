//! What a game is played on: pairs of networks, and single automata with inputs and outputs.

mod automata;
mod free;
mod twins;

pub use free::{free_game, game_on};
pub use twins::twins;

#[cfg(test)]
mod tests;
