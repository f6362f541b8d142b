//! Pictures of models and tiles, as SVG.

mod arrange;
mod picture;
mod svg;
mod views;

pub use picture::Picture;
pub use views::{flattening, graph_of_tiles, one_tile};
