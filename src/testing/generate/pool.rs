//! The tiles that one case may use, each checked and weighed by the compiler.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::invent::Inventor;
use super::{Library, Recipe, Switches, calls, tighten};
use crate::base::diagnostic::Diagnostics;
use crate::base::limits;
use crate::base::number::{Random, ValueSet};
use crate::base::source::{Disk, Span};
use crate::language::elaborate::{elaborate, load};
use crate::language::model::{Body, Direction, Exit, Expansion, Ident, Program, Tile, TileId};
use crate::oracle::check::TileFilter;
use crate::oracle::weight::Table;
use crate::question::Answer;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    /// Used where nothing else fits.
    Helper,
    Declared,
    Invented,
}

/// Tiles that have been elaborated, and may yet fail a check.
pub struct Candidates {
    program: Program,
    tiles: Vec<(TileId, Provenance)>,
}

impl Candidates {
    pub fn draw(library: Option<&Library>, switches: &Switches, random: &mut Random) -> Candidates {
        let drawn = match library {
            Some(library) => calls::from_library(library, switches, random),
            None => calls::standard(switches, random),
        };
        let mut text = "use std::*;\n".to_owned();
        if let Some(library) = library {
            text.extend(
                library.needed_by(&mut library.0.iter().map(|entry| entry.name.as_str()).collect::<BTreeSet<_>>()),
            );
        }
        // A model each, so that one faulty call leaves the others sound.
        for (index, call) in calls::HELPERS.into_iter().chain(drawn.iter().map(String::as_str)).enumerate() {
            text += &format!("model m{index} {{ let t = {call}; }}\n");
        }
        let diagnostics = &mut Diagnostics::default();
        let loaded = load(Path::new("-"), text, &Disk, diagnostics);
        let program = elaborate(&loaded.modules, loaded.names, diagnostics);
        let provenance = |index| if index < calls::HELPERS.len() { Provenance::Helper } else { Provenance::Declared };
        let parts =
            program.models.iter().enumerate().filter_map(|(index, model)| Some((index, model.graph.parts.first()?)));
        let tiles = parts.map(|(index, part)| (part.tile, provenance(index))).collect();
        let mut candidates = Candidates { program, tiles };
        if library.is_none() {
            candidates.invent(switches, random);
        }
        candidates
    }

    fn invent(&mut self, switches: &Switches, random: &mut Random) {
        let inventor = Inventor::new(switches, random);
        let count = random.between(0, 2) as usize + (1 + switches.tiles / 12).min(24);
        for index in 0..if random.chance(12) { 0 } else { count } {
            let accepting = switches.tiles == 1 || (index % 3 == 0 && random.chance(60));
            let locations = random.between(if accepting { 1 } else { 2 }, if switches.clocks == 0 { 10 } else { 8 });
            let tile = inventor.invent(locations as usize, accepting, &mut self.program.names, random);
            for basic in tighten::twins(tile, switches, random) {
                let symbol = self.program.names.intern(&format!("T{}", self.tiles.len()));
                self.tiles.push((TileId(self.program.tiles.len() as u32), Provenance::Invented));
                self.program.tiles.push(Tile::of_basic(Ident { symbol, span: Span::default() }, basic));
            }
        }
    }
}

pub struct Entry {
    pub tile: TileId,
    pub provenance: Provenance,
    pub inputs: usize,
    pub outputs: usize,
    /// From each input to each output, and then to `accept` if it has that.
    pub weights: Table<ValueSet>,
    pub accepts: bool,
}

/// An entry and one of its ports.
pub type EntryPort = (usize, usize);

pub struct TilePool<'a> {
    pub program: &'a Program,
    pub filter: TileFilter<'a>,
    pub entries: Vec<Entry>,
    connectable: FxHashMap<(Option<EntryPort>, EntryPort), bool>,
}

/// The largest constant of a tile, with those of its guarantees.
fn max_constant(program: &Program, id: TileId) -> u64 {
    let with_guarantees = |id: TileId| {
        let basic = program.basic(id);
        basic.outputs.iter().map(|port| port.guard.max_constant).fold(basic.max_constant(), u64::max)
    };
    match &program[program.resolve(id)].body {
        Body::Composite(inside) => {
            Expansion::of(program, &inside.graph).tiles.into_iter().map(with_guarantees).max().unwrap_or(0)
        }
        _ => with_guarantees(program.resolve(id)),
    }
}

impl<'a> TilePool<'a> {
    /// `None` if a user's tiles were asked for and none of them passes.
    pub fn of(
        candidates: &'a Candidates,
        recipe: &Recipe,
        switches: &Switches,
        scratch: &'a mut Diagnostics,
    ) -> Option<TilePool<'a>> {
        let program = &candidates.program;
        let (work, largest) = match recipe.library {
            Some(_) => (limits::ZONE_WORK, recipe.max_constant.unwrap_or(u64::MAX)),
            None => (tighten::WORK, switches.largest),
        };
        let mut filter = TileFilter::new(program, switches.kind, switches.parameters > 0, work, scratch);
        let mut entries = Vec::<Entry>::new();
        for &(tile, provenance) in &candidates.tiles {
            if let Some(known) = entries.iter_mut().find(|known| known.tile == tile) {
                known.provenance = provenance;
                continue;
            }
            if !filter.passes(tile)
                || max_constant(program, tile) > largest
                || !filter.share_clocks(entries.iter().map(|known| known.tile).chain([tile]))
            {
                continue;
            }
            let Ok(Some(table)) = filter.oracle(switches.property).tile(tile) else { continue };
            let [inputs, outputs] =
                [Direction::In, Direction::Out].map(|direction| program.port_count(tile, direction));
            let accepts = program.exits(tile).any(|exit| exit == Exit::Accept);
            entries.push(Entry { tile, provenance, inputs, outputs, weights: table.map(Answer::as_set), accepts });
        }
        let has_own = entries.iter().any(|entry| entry.provenance != Provenance::Helper);
        (has_own || recipe.library.is_none()).then(|| TilePool {
            program,
            filter,
            entries,
            connectable: FxHashMap::default(),
        })
    }

    /// Whether an output, or else `start`, may lead to an input.
    pub fn connects(&mut self, from: Option<EntryPort>, to: EntryPort) -> bool {
        let port =
            |(entry, index): EntryPort, direction| self.program.port(self.entries[entry].tile, direction, index).port;
        let output = from.map(|from| port(from, Direction::Out));
        let input = port(to, Direction::In);
        *self.connectable.entry((from, to)).or_insert_with(|| self.filter.connects(output, input))
    }
}
