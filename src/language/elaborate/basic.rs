//! The body of a basic tile: its declarations, and the locations and edges of each process.

use rustc_hash::FxHashMap;

use super::frame::{Frame, Member};
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::{Span, Symbol};
use crate::language::model::{
    BasicTile, Body, Channel, ChannelKind, Edge, Guard, Location, Port, Process, Shared, Side, Urgency,
};
use crate::language::syntax::ast::{
    self, Block, Clause, ClauseKeyword, Endpoint, Ident, Role, Statement, StatementKind,
};

/// Where each thing that a location may have once was given.
#[derive(Default)]
struct Given {
    roles: [Option<Span>; 7],
    invariant: Option<Span>,
    rate: Option<Span>,
}

/// One process in the making. Only the main one has clocks and ports.
#[derive(Default)]
struct Draft {
    tile: BasicTile,
    by_name: FxHashMap<Symbol, u32>,
    given: Vec<Given>,
    is_main: bool,
    /// The location after `start`, and where that is said.
    start: Option<(u32, Span)>,
}

/// Without spare room, since there may be a million tiles. Shrinking in place would leave holes that nothing fills.
pub fn compacted<T>(mut items: Vec<T>) -> Vec<T> {
    let mut exact = Vec::with_capacity(items.len());
    exact.append(&mut items);
    exact
}

/// Takes another tile's list if it is the same.
fn shared<T: Clone + PartialEq>(mut own: Shared<T>, other: Option<&Shared<T>>) -> Shared<T> {
    match other {
        Some(other) if **other == *own => other.clone(),
        _ => compacted(std::mem::take(&mut *own)).into(),
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn basic_tile(&mut self, frame: &mut Frame, block: &'a Block, has_structure: bool) -> BasicTile {
        let mut draft = Draft { is_main: true, ..Draft::default() };
        block.walk(&mut |statement| {
            if let StatementKind::Clocks(names) = &statement.kind {
                for name in names.iter().filter(|name| name.indices.is_empty()) {
                    let clock = self.add_clock(frame, &mut draft.tile, name.base);
                    self.bind(frame, name.base, clock.map(Scalar::Clock));
                }
            }
        });
        if has_structure {
            self.run(frame, block, &mut |this, frame, statement| this.declaration(frame, &mut draft.tile, statement));
        }
        self.run(frame, block, &mut |this, frame, statement| match &statement.kind {
            StatementKind::Location(location) => this.location(frame, &mut draft, location, statement.span),
            StatementKind::Expect(_) => this.misplaced(frame, statement, "a tile"),
            _ => {}
        });
        self.run(frame, block, &mut |this, frame, statement| match &statement.kind {
            StatementKind::Chain(chain, clauses) => this.edges(frame, &mut draft, chain, clauses, statement.span),
            StatementKind::Process(process) => this.process(frame, process),
            _ => {}
        });
        self.finish_branches(frame, &mut draft.tile);
        self.track_places(frame);
        let accepting = draft.given.iter().find_map(|given| given.roles[Role::Accept as usize]);
        if let (Some(output), Some(accepting)) = (draft.tile.outputs.first(), accepting) {
            let diagnostic = Diagnostic::new(Code::Port, "a tile cannot have both outputs and accepting locations")
                .at(accepting, "an accepting location")
                .at(output.span, "an output")
                .note("a run accepts by staying in one tile for ever, so a cycle through several tiles cannot accept")
.hint("to accept on each round of a cycle, put the whole cycle into one tile; to accept a run that gets here once, \
    make this location an output and connect it to `Accept`");
            frame.fail(self.report(diagnostic));
        }
        let mut tile = draft.tile;
        let structure = std::mem::take(&mut frame.structure);
        if has_structure || structure.beyond_the_paper.is_some() {
            // The `weight` lines are still to come, and may mention a variable by mistake.
            frame.structure.variables = structure.variables.clone();
            tile.structure = Some(Box::new(structure));
        }
        let last =
            self.program.tiles.last().and_then(|last| if let Body::Basic(own) = &last.body { Some(own) } else { None });
        BasicTile {
            clocks: shared(tile.clocks, last.map(|last| &last.clocks)),
            locations: shared(tile.locations, last.map(|last| &last.locations)),
            edges: compacted(tile.edges),
            inputs: shared(tile.inputs, last.map(|last| &last.inputs)),
            outputs: shared(tile.outputs, last.map(|last| &last.outputs)),
            structure: tile.structure,
        }
    }

    fn add_clock(&mut self, frame: &mut Frame, tile: &mut BasicTile, name: Ident) -> Evaluated<usize> {
        if tile.clocks.len() == limits::CLOCKS {
            frame.fail(self.halt(Diagnostic::limit("this tile", limits::CLOCKS, "clocks").at(name.span, "")));
            return Err(Poisoned);
        }
        tile.clocks.push(name);
        Ok(tile.clocks.len() - 1)
    }

    /// Declares what all processes share, but for the clocks without indices.
    fn declaration(&mut self, frame: &mut Frame, tile: &mut BasicTile, statement: &Statement) {
        match &statement.kind {
            StatementKind::Clocks(names) => {
                for name in names.iter().filter(|name| !name.indices.is_empty()) {
                    if let Some(name) = self.declared(frame, name) {
                        let clock = self.add_clock(frame, tile, name);
                        self.declare_member(frame, name, clock.map_or(Member::Poisoned, Member::Clock));
                    }
                }
            }
            StatementKind::Variable(variable) => {
                frame.has_variables = true;
                self.declare_variable(frame, variable);
            }
            StatementKind::Channels(kind, names) => {
                for name in names {
                    let Some(name) = self.declared(frame, name) else { continue };
                    if let Some(first) = frame.channels.insert(name.symbol, frame.structure.channels.len()) {
                        frame.fail(self.declared_twice(name, frame.structure.channels[first].name.span));
                    }
                    frame.structure.channels.push(Channel { name, kind: *kind });
                }
            }
            StatementKind::WeakTime => {
                frame.uses("weak time", statement.span);
                frame.structure.has_weak_time = true;
            }
            StatementKind::Process(process) => frame.uses("processes", process.name.span),
            _ => {}
        }
    }

    fn process(&mut self, frame: &mut Frame, process: &'a ast::Process) {
        let name = self.declared(frame, &process.name);
        let mut draft = Draft::default();
        frame.level += 1;
        self.run(frame, &process.body, &mut |this, frame, statement| match &statement.kind {
            StatementKind::Location(location) => this.location(frame, &mut draft, location, statement.span),
            _ => this.misplaced(frame, statement, "a process"),
        });
        let was_sound = std::mem::replace(&mut frame.sound, true);
        self.run(frame, &process.body, &mut |this, frame, statement| {
            if let StatementKind::Chain(chain, clauses) = &statement.kind {
                this.edges(frame, &mut draft, chain, clauses, statement.span);
            }
        });
        frame.level -= 1;
        if draft.start.is_none() && frame.sound && !frame.damaged {
            let diagnostic = Diagnostic::new(Code::Port, "this process has no `start`").at(process.name.span, "");
            frame.fail(self.report(diagnostic.hint("mark its first location: `start -> location;`")));
        }
        frame.sound &= was_sound;
        self.finish_branches(frame, &mut draft.tile);
        let (Some(name), Some((start, _))) = (name, draft.start) else { return };
        let processes = &frame.structure.processes;
        if let Some(first) = processes.iter().find(|other| other.name.symbol == name.symbol) {
            frame.fail(self.declared_twice(name, first.name.span));
        } else if processes.len() == limits::PROCESSES {
            frame.fail(self.halt(Diagnostic::limit("this tile", limits::PROCESSES, "processes").at(name.span, "")));
        } else {
            frame.structure.processes.push(Process {
                name,
                start,
                locations: std::mem::take(&mut *draft.tile.locations),
                edges: draft.tile.edges,
            });
        }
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
            Role::Loc | Role::Urgent | Role::Committed => (&[Invariant, Rate], "an inner location"),
            Role::Branch => (&[], "a branch point"),
        };
        if !draft.is_main && matches!(location.role, Role::In | Role::Out | Role::Accept) {
            let diagnostic = Diagnostic::new(Code::Port, format!("a process cannot have {owner}")).at(span, "");
            frame.fail(self.report(diagnostic.hint(
                "only the tile's own locations are ports or accept; let the \
                process tell them through a variable or a channel",
            )));
        }
        let clauses = self.clauses(frame, &location.clauses, allowed, owner);
        let Some(name) = self.declared(frame, &location.name) else { return };
        let index = *draft.by_name.entry(name.symbol).or_insert(draft.tile.locations.len() as u32);
        if index as usize == draft.tile.locations.len() {
            draft.tile.locations.push(Location { invariant: Guard::always(span), ..Location::named(name) });
            draft.given.push(Given::default());
            self.grow(&draft.tile, span);
        }
        let known = &mut draft.tile.locations[index as usize];
        let given = &mut draft.given[index as usize];
        if let Some(first) = given.roles[location.role as usize].replace(name.span) {
            return frame.fail(self.declared_twice(name, first));
        }
        if let Some(branch) = given.roles[Role::Branch as usize]
            && let Some(other) = given.roles.iter().flatten().find(|other| **other != branch)
        {
            let diagnostic = type_error("a branch point has no other role", branch, "a branch point");
            frame.fail(self.report(diagnostic.at(*other, "another role").hint("lead an edge from one to the other")));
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
            Role::Branch => {
                frame.branch_use = frame.branch_use.or(Some(span));
                known.urgency = Urgency::Branch;
            }
            Role::Urgent | Role::Committed => {
                frame.uses("urgent or committed locations", span);
                let urgency = if location.role == Role::Urgent { Urgency::Urgent } else { Urgency::Committed };
                known.urgency = known.urgency.max(urgency);
            }
        }
    }

    fn edges(&mut self, frame: &mut Frame, draft: &mut Draft, chain: &[Endpoint], clauses: &[Clause], span: Span) {
        use ClauseKeyword::{Chance, Cost, On, Reset, Updates, When};
        if let ([Endpoint::Start(_), rest @ ..], false) = (chain, draft.is_main) {
            self.clauses(frame, clauses, &[], "an arrow from `start`");
            let first = rest.first().ok_or(Poisoned).and_then(|first| self.location_named(frame, draft, first));
            if first.is_ok_and(|first| draft.tile.locations[first as usize].is_branch()) {
                let diagnostic = type_error("a process cannot start at a branch point", span, "");
                frame.fail(self.report(diagnostic.hint("start in an `urgent` location with an edge to it")));
            }
            if let Some((_, earlier)) = frame.keep(first).and_then(|first| draft.start.replace((first, span))) {
                let diagnostic = Diagnostic::new(Code::Port, "a process has only one `start`")
                    .at(span, "again here")
                    .at(earlier, "first here");
                frame.fail(
                    self.report(diagnostic.hint("to choose, start in a `committed` location with an edge to each")),
                );
            }
            return self.edges(frame, draft, rest, &[], span);
        }
        let written = clauses;
        let clauses = match chain.len() {
            2 => self.clauses(frame, clauses, &[When, Reset, Cost, On, Chance, Updates], "an edge"),
            _ => self.clauses(frame, clauses, &[], "a chain of edges"),
        };
        let hears = clauses
            .action
            .as_ref()
            .filter(|action| action.side == Some(Side::Receive))
            .and_then(|action| action.channel);
        if hears.is_some_and(|channel| frame.structure.channels[channel].kind == ChannelKind::Broadcast)
            && let Some(guard) = clauses.guard.as_ref().filter(|guard| !guard.mentions.is_empty())
        {
            let diagnostic = type_error("a receiver of a broadcast cannot test a clock", guard.span, "");
            frame.fail(self.report(diagnostic.hint(
                "receive into an `urgent` location, and test the clock on the edges that leave it, \
                    with one back for when the test fails",
            )));
        }
        let mut previous = None;
        for endpoint in chain {
            let location = self.location_named(frame, draft, endpoint);
            let location = frame.keep(location);
            if let (Some(source), Some(target)) = (std::mem::replace(&mut previous, location), location) {
                self.check_toss(frame, &draft.tile.locations[source as usize], written, span);
                let guard = clauses.guard.clone().unwrap_or_else(|| Guard::always(span));
                let resets = clauses.resets;
                let cost = clauses.amount();
                let label = clauses.label;
                draft.tile.edges.push(Edge {
                    source,
                    target,
                    guard,
                    resets,
                    cost,
                    label,
                    action: clauses.action.clone(),
                });
                self.grow(&draft.tile, span);
            }
        }
    }

    fn location_named(&mut self, frame: &mut Frame, draft: &Draft, endpoint: &Endpoint) -> Evaluated<u32> {
        self.spend(1, endpoint.span())?;
        let name = &*match (endpoint, endpoint.named()) {
            (_, Some((name, None))) => name,
            (Endpoint::Start(span), _) if !draft.is_main => {
                let diagnostic = Diagnostic::new(Code::Port, "nothing leads into `start`").at(*span, "");
                return Err(self.report(diagnostic.hint("name the location that follows it")));
            }
            (Endpoint::Start(span), _) => return Err(self.start_in_a_tile(*span)),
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
        let diagnostic = Diagnostic::new(Code::Port, "only a model or a process has a `start`").at(span, "");
        self.report(diagnostic.hint("a tile is entered through its `in` ports"))
    }
}
