//! Finding a tile's port, by name or because it is the only one.

use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, Symbol};
use crate::language::model::{Direction, Ident, TileId};

impl Elaborator<'_> {
    pub(super) fn find_port(&mut self, tile: TileId, direction: Direction, name: Symbol) -> Option<usize> {
        const SEARCHED: usize = 8;
        let program = &self.program;
        let count = program.port_count(tile, direction);
        let mut ports = (0..count).map(|index| (program.port(tile, direction, index).name, index));
        if count <= SEARCHED {
            return ports.find(|(known, _)| *known == name).map(|(_, index)| index);
        }
        self.port_tables.entry((tile, direction)).or_insert_with(|| ports.collect()).get(&name).copied()
    }

    /// The index of the port that is named, or else of the only one.
    pub(super) fn port(
        &mut self,
        tile: TileId,
        direction: Direction,
        name: Option<Ident>,
        span: Span,
    ) -> Evaluated<usize> {
        let count = self.program.port_count(tile, direction);
        let known = self.program[tile].ports_known;
        let found = match name {
            Some(name) => self.find_port(tile, direction, name.symbol),
            None => (count == 1 && known).then_some(0),
        };
        if found.is_some() || !known {
            return found.ok_or(Poisoned);
        }
        let reversed = name.is_some_and(|name| self.find_port(tile, direction.opposite(), name.symbol).is_some());
        let title = self.program.title(tile);
        let noun = direction.noun();
        let first = self.program.port_names(tile, direction).next().unwrap_or_default();
        let error = |message: String| Diagnostic::new(Code::Port, message);
        let diagnostic = match name {
            None if count == 0 => error(format!("`{title}` has no {noun}"))
                .at(span, format!("an {noun} is needed here"))
                .hint("an accepting tile ends its path"),
            None => error(format!("`{title}` has {count} {noun}s"))
                .at(span, "which one?")
                .hint(format!("name the port, as in `let t = {title};` and then `t.{first}`")),
            Some(name) if reversed => {
                error(format!("`{}` is an {} of `{title}`", self.name(name.symbol), direction.opposite().noun()))
                    .at(name.span, format!("an {noun} is needed here"))
                    .hint("an arrow leads from an output to an input")
            }
            Some(name) => error(format!("`{title}` has no {noun} `{}`", self.name(name.symbol)))
                .at(name.span, "unknown")
                .suggest(self.name(name.symbol), self.program.port_names(tile, direction)),
        };
        let listed = [Direction::In, Direction::Out].map(|direction| self.list_ports(tile, direction)).join("; ");
        Err(self.report(diagnostic.note(listed)))
    }

    fn list_ports(&self, tile: TileId, direction: Direction) -> String {
        const SHOWN: usize = 12;
        let names: Vec<&str> = self.program.port_names(tile, direction).take(SHOWN).collect();
        let more = if self.program.port_count(tile, direction) > SHOWN { ", ..." } else { "" };
        format!("{}s: {}{more}", direction.noun(), if names.is_empty() { "none".to_owned() } else { names.join(", ") })
    }
}
