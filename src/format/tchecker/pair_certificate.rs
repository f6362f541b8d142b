//! Reads the certificates of `tck-compare -W`.

use super::certificate::{Reader, clock_values};
use super::dot::{self, Attributes, attribute, signed};
use crate::format::certificate::{Difference, Directory, Ending, PairCertificate, PairNode, PairStep};
use crate::network::Network;
use crate::question::Side;

/// It adds this clock to a pair with urgent locations. Its zones are canonical, so they say the rest without it.
const URGENT_CLOCK: &str = "Urgent_Clock";

/// `x` of the first side is `x_1`, and `x[0]` is `x_1[0]`.
fn clock_names(network: &Network, side: Side) -> Vec<String> {
    let marked = |name: &String| {
        let (stem, index) = name.split_at(name.find('[').unwrap_or(name.len()));
        format!("{stem}_{}{index}", side.index() + 1)
    };
    network.clocks.iter().map(marked).collect()
}

struct PairReader<'n> {
    sides: [Reader<'n>; 2],
    clocks: [Vec<String>; 2],
    /// It knows the clocks of both sides, and nothing else.
    zones: Reader<'n>,
}

pub fn read<'a>(networks: [&Network; 2], text: &'a str) -> Result<PairCertificate<'a>, String> {
    let clocks = Side::BOTH.map(|side| clock_names(networks[side.index()], side));
    let only_clocks = Network { clocks: clocks.concat(), ..Network::empty(String::new()) };
    let [first, second, both] = [networks[0], networks[1], &only_clocks].map(Directory::of);
    let sides = [Reader { names: &first }, Reader { names: &second }];
    let reader = PairReader { sides, clocks, zones: Reader { names: &both } };
    let (nodes, steps) = dot::read(text, |id, attributes| reader.node(id, attributes), step)?;
    Ok(PairCertificate { nodes, steps })
}

fn step(from: usize, to: usize, attributes: &Attributes) -> Option<PairStep> {
    let delay = attribute(attributes, "delay").map_or(Some(None), |delay| signed(delay).map(Some))?;
    Some(PairStep { from, to, delay })
}

impl PairReader<'_> {
    fn node<'a>(&self, id: &'a str, attributes: &Attributes<'a>) -> Option<PairNode<'a>> {
        let get = |key: &str| attribute(attributes, key);
        let state = |side: Side| {
            let [locations, integers] = ["vloc", "intval"].map(|key| get(&format!("{}_{key}", side.name())));
            self.sides[side.index()].state(locations?, integers.unwrap_or_default())
        };
        let values =
            |side: Side| clock_values(&self.clocks[side.index()], get(&format!("clockval_{}", side.index() + 1))?);
        Some(PairNode {
            id,
            initial: get("initial") == Some("true"),
            states: [state(Side::First)?, state(Side::Second)?],
            zones: get("zones").map_or(Some(Vec::new()), |list| self.zones(list))?,
            clocks: values(Side::First).zip(values(Side::Second)).map(<[_; 2]>::from),
            ending: get("final").map_or(Some(None), |side| self.ending(side, attributes).map(Some))?,
        })
    }

    fn zones(&self, list: &str) -> Option<Vec<Vec<Difference>>> {
        let zone = |text: &str| {
            let parts = text.trim_matches(['(', ')', ' ']).split(" && ").filter(|part| !part.contains(URGENT_CLOCK));
            self.zones.zone(&Vec::from_iter(parts).join(" && "))
        };
        list.split_terminator(',').map(zone).collect()
    }

    fn ending(&self, side: &str, attributes: &Attributes) -> Option<(Side, Ending)> {
        let side = Side::BOTH.into_iter().find(|known| known.name() == side)?;
        let ending = match attribute(attributes, "final_delay") {
            Some(delay) => Ending::Delay(signed(delay)?),
            None => Ending::Step(self.sides[side.index()].participants(attribute(attributes, "final_edge")?)?),
        };
        Some((side, ending))
    }
}
