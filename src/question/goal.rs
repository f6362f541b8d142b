//! The states that a run must get to, or meet for ever.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::network::{ACCEPTING, Location, Network};

#[derive(Clone, Debug, Default)]
pub struct Goal {
    /// The labels that one state must carry together. With none, no state is a goal.
    pub labels: Vec<u32>,
    /// Whether a cycle accepts if it meets each of the labels, in whichever of its states.
    pub is_apart: bool,
}

impl Goal {
    /// The label `final`, in a network that ttac labelled.
    pub fn accepting() -> Goal {
        Goal { labels: vec![ACCEPTING], is_apart: false }
    }

    pub fn named(network: &Network, names: &[String]) -> Result<Goal, Diagnostic> {
        let id = |name: &String| {
            network.labels.iter().position(|known| known == name).map(|id| id as u32).ok_or_else(|| {
                Diagnostic::new(Code::Name, format!("no location has the label `{name}`"))
                    .note(format!("the file's labels are: {}", network.labels.join(", ")))
                    .hint("name the goal with `--labels a,b`")
            })
        };
        Ok(Goal { labels: names.iter().map(id).collect::<Result<_, _>>()?, is_apart: false })
    }

    pub fn names(&self, network: &Network) -> Vec<String> {
        self.labels.iter().map(|label| network.labels[*label as usize].clone()).collect()
    }

    /// Whether one location carries all the labels by itself.
    pub fn is_at(&self, location: &Location) -> bool {
        !self.labels.is_empty() && self.labels.iter().all(|label| location.carries(*label))
    }

    /// Whether a location carries any of the labels.
    pub fn touches(&self, location: &Location) -> bool {
        self.labels.iter().any(|label| location.carries(*label))
    }

    /// A nameless location with all the labels.
    pub fn location(&self) -> Location {
        Location { labels: self.labels.iter().copied().collect(), ..Location::default() }
    }
}
