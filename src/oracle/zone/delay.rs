//! How much time may pass before a step.

use crate::language::model::Urgency;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Delay {
    /// Strict time.
    #[default]
    Positive,
    /// Weak time.
    Any,
    Zero,
}

impl Delay {
    pub fn at(urgency: Urgency, has_weak_time: bool) -> Delay {
        match urgency {
            Urgency::Normal if has_weak_time => Delay::Any,
            Urgency::Normal => Delay::Positive,
            Urgency::Urgent | Urgency::Committed | Urgency::Branch => Delay::Zero,
        }
    }
}
