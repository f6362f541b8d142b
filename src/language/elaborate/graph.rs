//! The body of a model or a composite tile: instances and connections.

use super::parameters::Meanings;
use crate::base::number::LinearTerm;
use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::instantiate::Survey;
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::{Span, Symbol, SymbolMap};
use crate::language::model::{
    Body, Composite, Direction, Expectation, Export, Graph, Link, Model, Part, PortRef, Start, TileId,
};
use crate::language::syntax::ast::{
    self, Block, Clause, ClauseKeyword, Endpoint, Ident, Item, Name, Role, StatementKind,
};

#[derive(Default)]
struct Draft {
    graph: Graph,
    /// Each named part, or where its faulty declaration is.
    named: SymbolMap<Result<Placed, Span>>,
    /// How many unnamed parts each tile has.
    unnamed: FxHashMap<Symbol, u32>,
    /// `None` in a composite tile.
    starts: Option<Vec<Start>>,
    meanings: Meanings,
}

/// As much of a [`Part`] as an arrow needs. Fetching the whole would miss the cache once more.
#[derive(Clone, Copy)]
struct Placed {
    tile: TileId,
    first: u32,
}

/// One end of an arrow.
#[derive(Clone, Copy)]
struct End {
    part: Placed,
    port: Option<Ident>,
    span: Span,
}

impl<'a> Elaborator<'a> {
    pub(super) fn models(&mut self, module: usize) {
        let mut seen = FxHashMap::default();
        for item in &self.ast(module).items {
            let Item::Model(model) = item else { continue };
            if let Some(first) = seen.insert(model.name.symbol, model.name.span) {
                self.declared_twice(model.name, first);
            }
            let model = self.model(module, model);
            self.program.models.push(model);
        }
    }

    fn model(&mut self, module: usize, model: &'a ast::Model) -> Model {
        let mut frame = Frame::new(module);
        frame.damaged = Survey::of(&model.body).damaged;
        let mut draft = Draft { starts: Some(Vec::new()), ..Draft::default() };
        let mut expectations = Vec::new();
        self.declare_parameters(&mut frame, model);
        if model.kind == ast::Kind::Parametric && model.parameters.len() <= 1 {
            draft.meanings.insert(LinearTerm::only_parameter());
        }
        self.declare_parts(&mut frame, &mut draft, &model.body);
        self.run(&mut frame, &model.body, &mut |this, frame, statement| match &statement.kind {
            StatementKind::Chain(chain, clauses) => this.chain(frame, &mut draft, chain, clauses),
            StatementKind::Expect(value) => {
                let span = this.ast(module)[*value].span;
                expectations.extend(this.claim(frame, *value).map(|claim| Expectation { claim, span }));
            }
            _ => this.misplaced(frame, statement, "a model"),
        });
        let header = model.span.to(model.name.span);
        let starts = draft.starts.unwrap_or_default();
        if starts.is_empty() && !frame.damaged && (frame.sound || !mentions_start(&model.body)) {
            let diagnostic = Diagnostic::new(Code::Port, "this model has no `start`").at(header, "");
            frame.fail(self.report(diagnostic.hint("mark its first tile: `start -> tile;`")));
        }
        let sound = frame.sound && !frame.damaged;
        Model {
            name: model.name,
            kind: model.kind,
            header,
            parameters: model.parameters.clone(),
            meanings: draft.meanings.terms,
            graph: draft.graph,
            starts,
            expectations,
            sound,
        }
    }

    pub(super) fn composite(&mut self, frame: &mut Frame, block: &'a Block) -> Composite {
        let mut draft = Draft::default();
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        let mut seen = FxHashMap::default();
        self.declare_parts(frame, &mut draft, block);
        self.run(frame, block, &mut |this, frame, statement| match &statement.kind {
            StatementKind::Chain(chain, clauses) => this.chain(frame, &mut draft, chain, clauses),
            StatementKind::Export(export) => {
                let (direction, ports) = match export.role {
                    Role::In => (Direction::In, &mut inputs),
                    _ => (Direction::Out, &mut outputs),
                };
                let port = this.end(frame, &mut draft, &export.target).and_then(|end| this.port_at(end, direction));
                let Some(name) = this.declared(frame, &export.name) else { return };
                match (seen.insert((name.symbol, direction), name.span), frame.keep(port)) {
                    (Some(first), _) => frame.fail(this.declared_twice(name, first)),
                    (None, Some(port)) => ports.push(Export { name, port }),
                    (None, None) => {
                        frame.doubtful.insert(export.name.base.symbol);
                    }
                }
            }
            StatementKind::Weight(_) => {}
            _ => this.misplaced(frame, statement, "a composite tile"),
        });
        let accepts = draft.graph.parts.iter().any(|part| self.program.accepts(part.tile));
        Composite { graph: draft.graph, inputs, outputs, accepts }
    }

    fn declare_parts(&mut self, frame: &mut Frame, draft: &mut Draft, block: &'a Block) {
        self.run(frame, block, &mut |this, frame, statement| {
            let StatementKind::Let(declaration) = &statement.kind else { return };
            let call = &declaration.call;
            let definition = this.definition(frame, call.tile, &[]);
            let tile = definition.and_then(|definition| this.call(frame, definition, &call.args, call.span));
            let Some(name) = this.declared(frame, &declaration.name) else { return };
            let index = draft.graph.parts.len() as u32;
            let part = tile.and_then(|tile| this.add_part(&mut draft.graph, name, 0, tile));
            if let Some(term) = declaration.meaning {
                let term = this.meaning(frame, term, draft.starts.is_some());
                if let (Some(term), Some(part)) = (frame.keep(term), draft.graph.parts.get_mut(index as usize)) {
                    part.meaning = Some(draft.meanings.insert(term));
                }
            }
            let entry = frame.keep(part).ok_or(name.span);
            if let Some(first) = draft.named.insert(name.symbol, entry) {
                let first = first.map_or_else(|span| span, |part| draft.graph.part_of(part.first).span);
                frame.fail(this.declared_twice(name, first));
            }
        });
    }

    fn add_part(&mut self, graph: &mut Graph, name: Ident, ordinal: u32, tile: TileId) -> Evaluated<Placed> {
        let (instances, connections) = match &self.program[self.program.resolve(tile)].body {
            Body::Composite(composite) => (composite.graph.instances.max(1), composite.graph.connections),
            _ => (1, 0),
        };
        let part = Part { name: name.symbol, ordinal, tile, first: graph.instances, span: name.span, meaning: None };
        self.grow_graph(graph, instances, connections, name.span)?;
        graph.parts.push(part);
        Ok(Placed { tile, first: part.first })
    }

    fn grow_graph(&mut self, graph: &mut Graph, instances: u32, connections: u64, span: Span) -> Evaluated<()> {
        let limit = if u64::from(graph.instances) + u64::from(instances) > limits::INSTANCES {
            Diagnostic::limit("the model", limits::INSTANCES, "instances")
        } else if graph.connections + connections > limits::CONNECTIONS {
            Diagnostic::limit("the model", limits::CONNECTIONS, "connections")
        } else {
            graph.instances += instances;
            graph.connections += connections;
            return self.spend(2, span);
        };
        Err(self.halt(limit.at(span, "passed here").note("a composite tile counts as its contents")))
    }

    fn chain(&mut self, frame: &mut Frame, draft: &mut Draft, chain: &[Endpoint], clauses: &[Clause]) {
        let from_start = matches!(chain, [Endpoint::Start(_), ..]) && draft.starts.is_some();
        let clauses = match chain {
            _ if from_start => self.clauses(frame, clauses, &[], "an arrow from `start`"),
            [_, _] => self.clauses(frame, clauses, &[ClauseKeyword::Cost, ClauseKeyword::On], "a connection"),
            _ => self.clauses(frame, clauses, &[], "a chain of connections"),
        };
        let label = clauses.label;
        draft.graph.price_use = draft.graph.price_use.or(clauses.price.map(|(_, span)| span));
        let mut output: Option<PortRef> = None;
        for (index, endpoint) in chain.iter().enumerate().skip(usize::from(from_start)) {
            let entered = index > 0;
            let left = index + 1 < chain.len();
            let end = self.end(frame, draft, endpoint);
            let mut port = |direction| {
                let port = end.and_then(|end| {
                    if entered && left { self.port_in_passing(end, direction) } else { self.port_at(end, direction) }
                });
                frame.keep(port)
            };
            let input = entered.then(|| port(Direction::In)).flatten();
            let previous = std::mem::replace(&mut output, left.then(|| port(Direction::Out)).flatten());
            let Some(to) = input else { continue };
            let span = chain[index - 1].span().to(endpoint.span());
            if let (Some(starts), true) = (&mut draft.starts, from_start && index == 1) {
                starts.push(Start { to, span });
            } else if let Some(from) = previous {
                frame.keep(self.grow_graph(&mut draft.graph, 0, 1, span));
                draft.graph.links.push(Link { from, to, cost: clauses.amount(), label, span });
            }
        }
    }

    fn port_at(&mut self, end: End, direction: Direction) -> Evaluated<PortRef> {
        let index = self.port(end.part.tile, direction, end.port, end.span)?;
        let port = self.program.port(end.part.tile, direction, index).port;
        Ok(PortRef { at: port.at.shifted(end.part.first), ..port })
    }

    /// In `a -> b.p -> c`, `p` is whichever of `b`'s two ports it can be, and the other is left out.
    fn port_in_passing(&mut self, end: End, direction: Direction) -> Evaluated<PortRef> {
        let Some(name) = end.port else { return self.port_at(end, direction) };
        let [here, opposite] =
            [direction, direction.opposite()].map(|way| self.find_port(end.part.tile, way, name.symbol));
        match (here, opposite) {
            (None, Some(_)) => self.port_at(End { port: None, ..end }, direction),
            (None, None) if direction == Direction::In => Err(Poisoned),
            _ => self.port_at(end, direction),
        }
    }

    fn end(&mut self, frame: &mut Frame, draft: &mut Draft, endpoint: &Endpoint) -> Evaluated<End> {
        let span = endpoint.span();
        self.spend(1, span)?;
        let (part, port) = match endpoint {
            Endpoint::Start(_) if draft.starts.is_none() => return Err(self.start_in_a_tile(span)),
            Endpoint::Start(_) => {
                let diagnostic = Diagnostic::new(Code::Port, "nothing leads into `start`").at(span, "");
                return Err(
                    self.report(diagnostic.hint("to loop back, name the first tile with `let` and connect to it"))
                );
            }
            Endpoint::Call(call) => {
                let definition = self.definition(frame, call.tile, &[])?;
                let tile = self.call(frame, definition, &call.args, span)?;
                (self.add_unnamed(draft, Ident { span, ..call.tile }, tile)?, None)
            }
            Endpoint::Plain(name) => (self.part_named(frame, draft, &Name::from(*name))?, None),
            Endpoint::Named(names) => (self.part_named(frame, draft, &names.0)?, names.1.as_ref()),
        };
        Ok(End { part, port: port.map(|port| self.indexed(frame, port)).transpose()?, span })
    }

    fn add_unnamed(&mut self, draft: &mut Draft, name: Ident, tile: TileId) -> Evaluated<Placed> {
        let count = draft.unnamed.entry(name.symbol).or_default();
        *count += 1;
        self.add_part(&mut draft.graph, name, *count, tile)
    }

    fn part_named(&mut self, frame: &mut Frame, draft: &mut Draft, name: &Name) -> Evaluated<Placed> {
        let ident = self.indexed(frame, name)?;
        if let Some(entry) = draft.named.get(ident.symbol) {
            return entry.map_err(|_| Poisoned);
        }
        let mut instances = Vec::new();
        if !self.scopes[frame.module].tiles.contains_key(&ident.symbol) {
            if frame.may_have_lost(name) {
                return Err(Poisoned);
            }
            instances
                .extend(draft.graph.parts.iter().take(1000).filter(|part| part.ordinal == 0).map(|part| part.name));
        }
        let definition = self.definition(frame, ident, &instances)?;
        let tile = self.call(frame, definition, &[], ident.span)?;
        self.add_unnamed(draft, ident, tile)
    }
}

fn mentions_start(block: &Block) -> bool {
    let mut found = false;
    block.walk(&mut |statement| {
        if let StatementKind::Chain(chain, _) = &statement.kind {
            found |= chain.iter().any(|endpoint| matches!(endpoint, Endpoint::Start(_)));
        }
    });
    found
}
