//! Pictures of models, tiles and networks, as SVG.

mod arrange;
mod content;
mod layers;
mod network;
mod svg;
mod views;

pub use content::Picture;
pub use network::{of_game, of_network, run_to_mark};
pub use views::{flattening, graph_of_tiles, one_tile};
