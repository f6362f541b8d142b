//! The body of a basic tile: clocks, locations and edges.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::scalar::Scalar;
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::{Span, Symbol};
use crate::language::model::{BasicTile, Edge, Guard, Location, Port};
use crate::language::syntax::ast::{self, Block, Clause, ClauseKeyword, Endpoint, Ident, Role, StatementKind};

/// Where each thing that a location may have once was given.
#[derive(Default)]
struct Given {
    roles: [Option<Span>; 4],
    invariant: Option<Span>,
    rate: Option<Span>,
}

#[derive(Default)]
struct Draft {
    tile: BasicTile,
    by_name: FxHashMap<Symbol, u32>,
    given: Vec<Given>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn basic_tile(&mut self, frame: &mut Frame, block: &'a Block) -> BasicTile {
        let mut draft = Draft::default();
        block.walk(&mut |statement| {
            if let StatementKind::Clocks(names) = &statement.kind {
                for name in names.iter() {
                    self.declare_clock(frame, &mut draft.tile, *name);
                }
            }
        });
        self.run(frame, block, &mut |this, frame, statement| match &statement.kind {
            StatementKind::Location(location) => this.location(frame, &mut draft, location, statement.span),
            StatementKind::Expect(_) => this.misplaced(frame, statement, "a tile"),
            _ => {}
        });
        self.run(frame, block, &mut |this, frame, statement| {
            if let StatementKind::Chain(chain, clauses) = &statement.kind {
                this.edges(frame, &mut draft, chain, clauses, statement.span);
            }
        });
        let accepting = draft.given.iter().find_map(|given| given.roles[Role::Accept as usize]);
        if let (Some(output), Some(accepting)) = (draft.tile.outputs.first(), accepting) {
            let diagnostic = Diagnostic::new(Code::Port, "a tile cannot have both outputs and accepting locations")
                .at(accepting, "an accepting location")
                .at(output.span, "an output")
                .hint("make this location an output, and connect it to `Accept`");
            frame.fail(self.report(diagnostic));
        }
        let mut tile = draft.tile;
        // There may be a million of these.
        tile.clocks.shrink_to_fit();
        tile.locations.shrink_to_fit();
        tile.edges.shrink_to_fit();
        tile.inputs.shrink_to_fit();
        tile.outputs.shrink_to_fit();
        tile
    }

    fn declare_clock(&mut self, frame: &mut Frame, tile: &mut BasicTile, name: Ident) {
        if tile.clocks.len() == limits::CLOCKS {
            return frame.fail(self.halt(Diagnostic::limit("this tile", limits::CLOCKS, "clocks").at(name.span, "")));
        }
        self.bind(frame, name, Ok(Scalar::Clock(tile.clocks.len())));
        tile.clocks.push(name);
    }

    fn grow(&mut self, tile: &BasicTile, span: Span) {
        // A limit of their own bounds the distinct tiles, so the steps that usually go into them are given back.
        const USUAL_STEPS: u64 = 14;
        (self.distinct_size, self.steps_left) = (self.distinct_size + 1, self.steps_left + USUAL_STEPS);
        if tile.size() > limits::TILE_SIZE {
            self.halt(Diagnostic::limit("this tile", limits::TILE_SIZE, "locations and edges").at(span, ""));
        } else if self.distinct_size > limits::DISTINCT_SIZE {
            let limit = Diagnostic::limit("the set of distinct tiles", limits::DISTINCT_SIZE, "locations and edges");
            self.halt(limit.at(span, ""));
        }
    }

    fn location(&mut self, frame: &mut Frame, draft: &mut Draft, location: &ast::Location, span: Span) {
        use ClauseKeyword::{Assume, Guarantee, Invariant, Rate, Reset};
        let (allowed, owner): (&[ClauseKeyword], _) = match location.role {
            Role::In => (&[Assume, Reset, Invariant, Rate], "an input"),
            Role::Out => (&[Guarantee, Reset, Invariant, Rate], "an output"),
            Role::Accept => (&[Invariant, Rate], "an accepting location"),
            Role::Loc => (&[Invariant, Rate], "an inner location"),
        };
        let clauses = self.clauses(frame, &location.clauses, allowed, owner);
        let Some(name) = self.declared(frame, &location.name) else { return };
        let index = *draft.by_name.entry(name.symbol).or_insert(draft.tile.locations.len() as u32);
        if index as usize == draft.tile.locations.len() {
            draft.tile.locations.push(Location { name, invariant: Guard::always(span), rate: 0, accepting: false });
            draft.given.push(Given::default());
            self.grow(&draft.tile, span);
        }
        let (known, given) = (&mut draft.tile.locations[index as usize], &mut draft.given[index as usize]);
        if let Some(first) = given.roles[location.role as usize].replace(name.span) {
            return frame.fail(self.declared_twice(name, first));
        }
        if let Some(invariant) = clauses.invariant {
            if let Some(first) = given.invariant.replace(invariant.span) {
                self.given_twice(frame, "invariant", invariant.span, first);
            }
            known.invariant = invariant;
        }
        if let Some((rate, span)) = clauses.price {
            if let Some(first) = given.rate.replace(span) {
                self.given_twice(frame, "rate", span, first);
            }
            known.rate = rate;
        }
        let guard = clauses.guard.unwrap_or_else(|| Guard::always(span));
        let port = Port { location: index, guard, resets: clauses.resets, span };
        match location.role {
            Role::In => draft.tile.inputs.push(port),
            Role::Out => draft.tile.outputs.push(port),
            Role::Accept => known.accepting = true,
            Role::Loc => {}
        }
    }

    fn edges(&mut self, frame: &mut Frame, draft: &mut Draft, chain: &[Endpoint], clauses: &[Clause], span: Span) {
        use ClauseKeyword::{Cost, On, Reset, When};
        let clauses = match chain.len() {
            2 => self.clauses(frame, clauses, &[When, Reset, Cost, On], "an edge"),
            _ => self.clauses(frame, clauses, &[], "a chain of edges"),
        };
        let mut previous = None;
        for endpoint in chain {
            let location = self.location_named(frame, draft, endpoint);
            let location = frame.keep(location);
            if let (Some(source), Some(target)) = (std::mem::replace(&mut previous, location), location) {
                let guard = clauses.guard.clone().unwrap_or_else(|| Guard::always(span));
                let (resets, cost, label) = (clauses.resets, clauses.amount(), clauses.label);
                draft.tile.edges.push(Edge { source, target, guard, resets, cost, label });
                self.grow(&draft.tile, span);
            }
        }
    }

    fn location_named(&mut self, frame: &mut Frame, draft: &Draft, endpoint: &Endpoint) -> Evaluated<u32> {
        self.spend(1, endpoint.span())?;
        let name = match endpoint {
            Endpoint::Named(name, None) => name,
            Endpoint::Start(span) => return Err(self.start_in_a_tile(*span)),
            _ => {
                let diagnostic = Diagnostic::new(Code::Type, "an edge of a basic tile joins two of its locations")
                    .at(endpoint.span(), "this is not a location")
                    .hint("connect tiles in a model or in a composite tile");
                return Err(self.report(diagnostic));
            }
        };
        let symbol = self.indexed(frame, name)?.symbol;
        match draft.by_name.get(&symbol) {
            Some(index) => Ok(*index),
            None if frame.may_have_lost(name) => Err(Poisoned),
            None => {
                let wrong = self.name(symbol);
                let diagnostic = Diagnostic::new(Code::Name, format!("there is no location `{wrong}`"))
                    .at(name.span, "unknown")
                    .hint(format!("declare it: `loc {wrong};`"))
                    .suggest(wrong, draft.tile.locations.iter().map(|known| self.name(known.name.symbol)));
                Err(self.report(diagnostic))
            }
        }
    }

    pub(super) fn start_in_a_tile(&mut self, span: Span) -> Poisoned {
        let diagnostic = Diagnostic::new(Code::Port, "only a model has a `start`").at(span, "");
        self.report(diagnostic.hint("a tile is entered through its `in` ports"))
    }
}
