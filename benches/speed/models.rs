//! The benchmark's models, each written out in full.

use rand_xoshiro::Xoshiro256StarStar;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

struct Writer {
    lets: String,
    links: String,
    tiles: usize,
    /// Locations plus edges of the flattening.
    size: usize,
    random: Xoshiro256StarStar,
}

impl Writer {
    fn new() -> Writer {
        Writer {
            lets: String::new(),
            links: String::new(),
            tiles: 0,
            size: 0,
            random: Xoshiro256StarStar::seed_from_u64(1),
        }
    }

    fn below(&mut self, count: usize) -> usize {
        (self.random.next_u64() % count as u64) as usize
    }

    /// Adds a tile of this size after `from`, and returns its name.
    fn add(&mut self, from: &str, tile: &str, size: usize) -> String {
        let name = format!("t{}", self.tiles);
        self.lets += &format!("    let {name} = {tile};\n");
        self.links += &format!("    {from} -> {name};\n");
        (self.tiles, self.size) = (self.tiles + 1, self.size + size + 1);
        name
    }

    fn mild(&mut self) -> String {
        match self.below(10) {
            0 => format!("Elementary(<=, {})", 9 + self.below(2)),
            _ => format!("Elementary({}, {})", [">", ">="][self.below(2)], self.below(3)),
        }
    }

    fn finish(self, kind: &str) -> String {
        format!("use std::*;\n{kind} model M {{\n{}{}}}\n", self.lets, self.links)
    }
}

/// A random binary tree with C = 10, grown until `is_enough(tiles, size)`. Each leaf ends in two tiles that contradict
/// each other, so the language is empty and every search goes to the end.
pub fn tree(is_enough: impl Fn(usize, usize) -> bool) -> String {
    let mut writer = Writer::new();
    let mut open = vec!["start".to_owned()];
    while !is_enough(writer.tiles + 3 * open.len(), writer.size + 15 * open.len()) {
        let from = open.swap_remove(writer.below(open.len()));
        let (tile, size, ports) = match writer.below(20) {
            0 => (format!("Split({})", 1 + writer.below(5)), 7, &[".low", ".high"][..]),
            1..4 => ("Fork".to_owned(), 5, &[".left", ".right"][..]),
            _ => (writer.mild(), 5, &[""][..]),
        };
        let name = writer.add(&from, &tile, size);
        open.extend(ports.iter().map(|port| format!("{name}{port}")));
    }
    for from in open {
        let above = writer.add(&from, "Elementary(>, 10)", 5);
        let below = writer.add(&above, "Elementary(<, 10)", 5);
        writer.add(&below, "Accept", 2);
    }
    writer.finish("parametric")
}

fn chain_of(tiles: usize, last: &str, mut tile: impl FnMut(&mut Writer) -> String) -> Writer {
    let mut writer = Writer::new();
    let mut from = "start".to_owned();
    for _ in 1..tiles {
        let tile = tile(&mut writer);
        from = writer.add(&from, &tile, 0);
    }
    writer.add(&from, last, 0);
    writer
}

pub fn chain(tiles: usize) -> String {
    chain_of(tiles, "Accept", Writer::mild).finish("parametric")
}

/// A chain, and three more connections from each tile to any other.
fn tangled(mut writer: Writer, priced: bool) -> Writer {
    for from in (0..writer.tiles - 1).flat_map(|from| [from; 3]) {
        let to = writer.below(writer.tiles);
        let cost = writer.below(9);
        writer.links +=
            &format!("    t{from} -> t{to}{};\n", if priced { format!(" cost {cost}") } else { String::new() });
    }
    writer
}

pub fn dense(tiles: usize) -> String {
    tangled(chain_of(tiles, "Accept", Writer::mild), false).finish("parametric")
}

pub fn priced(tiles: usize) -> String {
    let tile =
        |writer: &mut Writer| format!("Priced({}, {}, {}, 1)", 1 + writer.below(10), writer.below(5), writer.below(5));
    tangled(chain_of(tiles, "Goal", tile), true).finish("priced")
}

/// Every tile has a constant of its own, so every tile is derived.
pub fn constants(tiles: usize) -> String {
    chain_of(tiles, "Accept", |writer| format!("Elementary(<, {})", 3_000_000 - writer.tiles)).finish("parametric")
}
