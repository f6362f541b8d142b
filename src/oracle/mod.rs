//! A tile's weights, the checks on them, and their product.

pub mod chance;
pub mod check;
pub mod compile;
pub mod product;
pub mod unfold;
pub mod weight;
pub mod zone;
