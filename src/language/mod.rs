//! `.tta` text to a model of tiles.

pub mod elaborate;
pub mod model;
pub mod syntax;
