//! Unions of convex polyhedra with strict and weak faces, in exact integers of any size.
//!
//! Every variable is at least 0, which no constraint has to say. A constraint lists no variable after its last, so
//! nothing here has a dimension. All questions come down to one: whether some constraints have a solution.

mod constraint;
mod polyhedron;
mod region;
mod simplex;

pub use constraint::Constraint;
pub use polyhedron::Polyhedron;
pub use region::Region;

#[cfg(test)]
mod tests;
