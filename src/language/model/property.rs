//! The question that is asked of a model.

use super::Kind;

/// What it takes to accept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Property {
    /// A divergent run visits an accepting location infinitely often.
    #[default]
    Buchi,
    /// A run enters an accepting location.
    Reach,
}

impl Property {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Property::Buchi => "buchi",
            Property::Reach => "reach",
        }
    }

    /// The property that a model of this kind really answers.
    pub(crate) fn for_kind(self, kind: Kind) -> Property {
        if matches!(kind, Kind::Priced | Kind::Probabilistic) { Property::Reach } else { self }
    }
}
