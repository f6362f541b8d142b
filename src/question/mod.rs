//! What can be asked about a network, and what an answer is.
//!
//! Each kind of [`Question`] has a module that states its [rules](rules::Rules). The oracle, the engine, the writers
//! and the judge all take a `Question`, and all give an [`Answer`].

mod acceptance;
mod answer;
mod ask;
mod chance;
mod consistency;
mod cost;
mod goal;
mod list;
mod pair;
mod parameters;
mod problem;
mod query;
mod rules;
mod values;

pub use acceptance::Acceptance;
pub use answer::{Answer, Extreme, too_hard};
pub use ask::Ask;
pub use chance::{Aim, Chance, Deadline, End};
pub use consistency::Consistency;
pub use cost::LeastCost;
pub use goal::Goal;
pub use list::Question;
pub use pair::{Pair, Relation, Side};
pub use problem::{NamedQuestion, Problem};
pub use query::{Quantity, Query};
pub use rules::{Comparison, Method, Oracle, Part, Precision, Topic};
pub use values::{Stretch, Values};
