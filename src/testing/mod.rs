//! Random testing of checkers: models are generated, answers judged, and failures shrunk and reported.

pub mod campaign;
pub mod free;
pub mod generate;
pub mod judge;
pub mod reduce;

pub mod suite;
