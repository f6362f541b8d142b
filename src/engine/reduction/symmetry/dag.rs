//! A term whose equal parts are one node, with atoms at its leaves.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::names::Class;

/// Colours are refined at most so often. Stopping early only makes a guess worse.
const ROUNDS: usize = 6;

pub type NodeId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// Of a discrete state.
    Cell(usize),
    Clock(usize),
    Name(Class, i64),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    Atom(Atom),
    /// A word and a number, over parts in order.
    List(&'static str, i64),
    /// The same, over parts whose order means nothing.
    Bag(&'static str, i64),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    label: Label,
    parts: SmallVec<[NodeId; 4]>,
}

impl Node {
    fn new(label: Label, mut parts: SmallVec<[NodeId; 4]>) -> Node {
        if let Label::Bag(..) = label {
            parts.sort_unstable();
        }
        Node { label, parts }
    }
}

/// Each node comes after its parts. The last is the whole.
#[derive(Default)]
pub struct Dag {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, NodeId>,
    /// For each node, a hash of its label in which atoms of one kind look alike.
    kinds: Vec<u64>,
    pub atoms: Vec<(Atom, NodeId)>,
    pub size: usize,
}

fn mix(one: u64, other: u64) -> u64 {
    let product = u128::from(one ^ 0x9e37_79b9_7f4a_7c15) * u128::from(other.rotate_left(23) ^ 0xc2b2_ae3d_27d4_eb4f);
    (product >> 64) as u64 ^ product as u64
}

impl Dag {
    pub fn add(&mut self, label: Label, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        *self.ids.entry(Node::new(label, parts.into_iter().collect())).or_insert_with_key(|node| {
            let id = self.nodes.len() as NodeId;
            self.kinds.push(FxBuildHasher.hash_one(match label {
                Label::Atom(Atom::Cell(_)) => Label::Atom(Atom::Cell(0)),
                Label::Atom(Atom::Clock(_)) => Label::Atom(Atom::Clock(0)),
                Label::Atom(Atom::Name(class, _)) => Label::Atom(Atom::Name(class, 0)),
                other => other,
            }));
            if let Label::Atom(atom) = label {
                self.atoms.push((atom, id));
            }
            self.size += 1 + node.parts.len();
            self.nodes.push(node.clone());
            id
        })
    }

    /// Whether the whole is the same after a permutation of atoms.
    pub fn is_kept_by(&self, renaming: &FxHashMap<Atom, Atom>) -> bool {
        let mut images = Vec::<NodeId>::with_capacity(self.nodes.len());
        for (id, Node { label, parts }) in (0..).zip(&self.nodes) {
            let image = match label {
                Label::Atom(atom) => Label::Atom(*renaming.get(atom).unwrap_or(atom)),
                other => *other,
            };
            if image == *label && parts.iter().all(|part| images[*part as usize] == *part) {
                images.push(id);
            } else if let Some(found) =
                self.ids.get(&Node::new(image, parts.iter().map(|part| images[*part as usize]).collect()))
            {
                images.push(*found);
            } else {
                return false;
            }
        }
        images.last().is_some_and(|whole| *whole as usize + 1 == self.nodes.len())
    }

    /// A colour for each of the `atoms`. A renaming that keeps the whole, and the atom that is `singled_out`, keeps
    /// these too.
    pub fn colours(&self, from: Option<(&[u64], usize)>) -> Vec<u64> {
        let mut colours = from.map_or_else(|| vec![0; self.atoms.len()], |(colours, _)| colours.to_vec());
        if let Some((_, singled_out)) = from {
            colours[singled_out] = mix(colours[singled_out], 1);
        }
        let distinct = |colours: &[u64]| rustc_hash::FxHashSet::from_iter(colours).len();
        for _ in 0..ROUNDS {
            let before = distinct(&colours);
            self.refine(&mut colours);
            if distinct(&colours) == before {
                break;
            }
        }
        colours
    }

    /// Adds to each atom's colour where it stands, and what stands beside it.
    fn refine(&self, colours: &mut [u64]) {
        let position = |node: &Node, index: usize| if let Label::Bag(..) = node.label { 0 } else { index as u64 };
        let mut contents = self.kinds.clone();
        for ((_, id), colour) in self.atoms.iter().zip(&*colours) {
            contents[*id as usize] = mix(contents[*id as usize], *colour);
        }
        for (id, node) in self.nodes.iter().enumerate() {
            let parts =
                node.parts.iter().enumerate().map(|(index, part)| mix(contents[*part as usize], position(node, index)));
            contents[id] = mix(contents[id], parts.fold(0, u64::wrapping_add));
        }
        let mut contexts = vec![0_u64; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let own = mix(contexts[id], contents[id]);
            for (index, part) in node.parts.iter().enumerate() {
                contexts[*part as usize] = contexts[*part as usize].wrapping_add(mix(own, position(node, index)));
            }
        }
        for ((_, id), colour) in self.atoms.iter().zip(colours) {
            *colour = mix(contents[*id as usize], contexts[*id as usize]);
        }
    }
}
