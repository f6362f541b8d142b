//! What the user's file calls the parts of a network.

use crate::base::source::Span;
use crate::network::{IntVariable, Network};

#[derive(Clone, Default)]
pub struct Legend {
    /// The name of each element of each integer. One that the user does not know has none.
    pub ints: Vec<Vec<String>>,
    /// `None` for one that was left out.
    pub clocks: Vec<Option<String>>,
    /// What an edge with each event says, as `go[1]!`.
    pub events: Vec<Option<String>>,
    /// Where each edge of each process is declared, if that is known.
    pub edge_spans: Vec<Vec<Span>>,
}

impl Legend {
    /// For a network that has the user's own names. Only the events of a `sync` tell anything.
    pub fn of(network: &Network, edge_spans: &[Vec<Span>]) -> Legend {
        let mut events = vec![None; network.events.len()];
        for part in network.syncs.iter().flatten() {
            events[part.event as usize] = Some(network.events[part.event as usize].clone());
        }
        Legend {
            ints: network.ints.iter().map(|int| IntVariable::cell_names(int).collect()).collect(),
            clocks: network.clocks.iter().cloned().map(Some).collect(),
            events,
            edge_spans: edge_spans.to_vec(),
        }
    }

    /// Each named integer of a discrete state, with its place there.
    pub fn cells<'a>(&'a self, network: &Network) -> impl Iterator<Item = (&'a str, usize)> + use<'a> {
        let ints = self.ints.iter().zip(network.offsets());
        ints.flat_map(|(names, first)| names.iter().map(String::as_str).zip(first..))
    }
}
