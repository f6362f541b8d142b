//! The parts and connections of a model or a composite tile.
//!
//! Composites are not copied here. Each part knows how many basic instances come before it, and every port is already
//! resolved to a basic instance, so a graph of any size can be measured before it is expanded.

use super::{InstancePort, TileId};
use crate::base::source::{Span, Symbol};

#[derive(Debug, Default)]
pub struct Graph {
    pub parts: Vec<Part>,
    pub links: Vec<Link>,
    /// Basic instances, once expanded.
    pub instances: u32,
    /// Connections, once expanded.
    pub connections: u64,
    /// The first `cost` on one of its own links.
    pub price_use: Option<Span>,
}

impl Graph {
    pub fn part_index(&self, instance: u32) -> usize {
        if self.parts.get(instance as usize).is_some_and(|part| part.first == instance) {
            return instance as usize;
        }
        self.parts.partition_point(|part| part.first <= instance).saturating_sub(1)
    }

    /// The part that a basic instance belongs to.
    pub fn part_of(&self, instance: u32) -> &Part {
        &self.parts[self.part_index(instance)]
    }
}

/// An instance as the user declared it.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// Its name, or its tile's if it has none.
    pub name: Symbol,
    /// Tells unnamed parts apart, from 1. 0 for a named part.
    pub ordinal: u32,
    pub tile: TileId,
    /// The number of its first basic instance.
    pub first: u32,
    pub span: Span,
    /// In a model, the place of its `with` term among the model's meanings of `mu`.
    pub meaning: Option<u32>,
}

/// A port of a basic instance, and that instance's tile.
#[derive(Clone, Copy, Debug)]
pub struct PortRef {
    pub tile: TileId,
    pub at: InstancePort,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: PortRef,
    pub to: PortRef,
    pub cost: u64,
    pub label: Option<Symbol>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub to: PortRef,
    pub span: Span,
}
