//! What the compiler derived, attached to places in a document: weights, answers, and the lines that would state them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::number::assignments;
use crate::base::source::Span;
use crate::language::elaborate::Module;
use crate::language::model::{Body, Direction, Exit, TileId};
use crate::language::syntax::ast::{Block, Item, StatementKind, TileBody};
use crate::oracle::compile::Compilation;
use crate::oracle::product::Oracle;
use crate::oracle::weight::Table;
use crate::question::Answer;

/// A place in a generated file is not worth more.
const MOST_PLACES: usize = 5_000;
/// A loop or a tile with parameters puts many tiles at one place.
const MOST_TILES: usize = 8;

#[derive(Default)]
pub struct Notes {
    /// Lines of text for a hover.
    pub hovers: Vec<(Span, Vec<String>)>,
    /// Each stands at the end of its span.
    pub hints: Vec<(Span, String)>,
    pub insertions: Vec<Insertion>,
}

/// Statements to add to an item's block.
pub struct Insertion {
    pub item: Span,
    pub title: &'static str,
    pub block: Span,
    pub statements: Vec<String>,
}

struct Annotator<'a> {
    compilation: &'a Compilation,
    notes: Notes,
}

pub fn notes(compilation: &Compilation, module: &Module) -> Notes {
    let program = &compilation.program;
    let mut annotator = Annotator { compilation, notes: Notes::default() };
    let (mut declared, mut used) = (FxHashMap::<Span, Vec<TileId>>::default(), BTreeMap::<Span, Vec<TileId>>::new());
    let note =
        |tiles: &mut Vec<TileId>, id| tiles.extend((tiles.len() < MOST_TILES && !tiles.contains(&id)).then_some(id));
    for id in program.tile_ids() {
        note(declared.entry(program[id].name.span).or_default(), id);
    }
    let composites = program
        .tiles
        .iter()
        .filter_map(|tile| if let Body::Composite(own) = &tile.body { Some(&own.graph) } else { None });
    for part in program.models.iter().map(|model| &model.graph).chain(composites).flat_map(|graph| &graph.parts) {
        if module.source.whole().encloses(part.span) && (used.len() < MOST_PLACES || used.contains_key(&part.span)) {
            note(used.entry(part.span).or_default(), part.tile);
        }
    }
    for item in module.ast.items.iter().take(MOST_PLACES) {
        let block = match item {
            Item::Tile(tile) => {
                let block = if let TileBody::Block(block) = &tile.body { Some(block) } else { None };
                annotator.tile(
                    tile.name.span,
                    tile.span,
                    block,
                    declared.get(&tile.name.span).map_or(&[], Vec::as_slice),
                );
                block
            }
            Item::Model(model) => {
                annotator.model(model);
                Some(&model.body)
            }
            _ => None,
        };
        // A named instance's note covers its whole declaration.
        for block in block.iter() {
            block.walk(&mut |statement| {
                if let StatementKind::Let(own) = &statement.kind
                    && let Some(tiles) = used.remove(&own.name.span)
                {
                    annotator.instance(own.name.span.to(own.call.span), &tiles);
                }
            });
        }
    }
    for (span, tiles) in used {
        annotator.instance(span, &tiles);
    }
    annotator.notes
}

impl<'a> Annotator<'a> {
    fn weigh(&self, id: TileId) -> Option<(Oracle<'a>, Table<Answer>)> {
        let oracle = self.compilation.oracle(self.compilation.checked.kinds_of(id).next()?);
        Some((oracle, oracle.tile(id).ok()??))
    }

    /// Each route's name, way out and weight.
    fn routes(&self, id: TileId) -> Vec<(String, Exit, String)> {
        let Some((oracle, table)) = self.weigh(id) else { return Vec::new() };
        let route = |(input, exit)| {
            (oracle.program.route(id, input, exit), exit, table.get(input, oracle.column(id, exit)).to_string())
        };
        oracle.program.routes(id).take(4 * MOST_TILES).map(route).collect()
    }

    fn hover(&mut self, span: Span, tiles: &[TileId]) {
        let program = &self.compilation.program;
        let lines = tiles.iter().flat_map(|id| {
            self.routes(*id)
                .into_iter()
                .map(|(route, _, weight)| format!("{}: weight {route} = {weight}", program.title(*id)))
        });
        self.notes.hovers.push((span, lines.collect()));
    }

    fn instance(&mut self, span: Span, tiles: &[TileId]) {
        self.hover(span, tiles);
        let [only] = tiles else { return };
        let label = match &self.routes(*only)[..] {
            [] => return,
            [(_, _, weight)] => weight.clone(),
            several => {
                several.iter().map(|(route, _, weight)| format!("{route}: {weight}")).collect::<Vec<_>>().join(", ")
            }
        };
        self.notes.hints.push((span, label));
    }

    fn tile(&mut self, name: Span, whole: Span, block: Option<&Block>, tiles: &[TileId]) {
        self.hover(name, tiles);
        let ([id], program) = (tiles, &self.compilation.program) else { return };
        for (route, exit, weight) in self.routes(*id) {
            let place = match (&program[*id].body, exit) {
                (Body::Basic(basic), Exit::Output(output)) => basic.ports(Direction::Out)[output as usize].span,
                _ => name,
            };
            self.notes.hints.push((place, format!("weight {route} = {weight}")));
            self.notes.hovers.extend((place != name).then(|| (place, vec![format!("weight {route} = {weight}")])));
        }
        // With parameters, the weights are right for these arguments only.
        let block = if program[*id].args.is_empty() { block } else { None };
        let Some((block, (oracle, table))) = block.zip(self.weigh(*id)) else {
            return;
        };
        let is_stated = |route: (usize, Exit)| {
            let mut lines = program[*id].declared.iter().filter(|line| (line.input as usize, line.exit) == route);
            lines.any(|line| line.claim.speaks_of(oracle.kind))
        };
        let missing =
            program.routes(*id).zip(oracle.weight_statements(*id, &table)).filter(|(route, _)| !is_stated(*route));
        self.notes.insertions.push(Insertion {
            item: whole,
            title: "Insert the derived weights",
            block: block.span,
            statements: missing.map(|(_, line)| line).collect(),
        });
    }

    fn model(&mut self, model: &crate::language::syntax::ast::Model) {
        let Some(compiled) = self.compilation.models().find(|compiled| compiled.model.name.span == model.name.span)
        else {
            return;
        };
        let value = &compiled.answer.value;
        let witness = compiled.answer.witness.as_ref();
        let at = witness
            .filter(|witness| !witness.at.is_empty())
            .map(|witness| assignments(&compiled.parameter_names(), &witness.at));
        let lines = [format!("answer: {value}")].into_iter().chain(at.map(|values| format!("witness: {values}")));
        self.notes.hovers.push((compiled.model.header, lines.collect()));
        self.notes.hints.push((model.name.span, format!("= {value}")));
        if compiled.model.expectations.is_empty() {
            self.notes.insertions.push(Insertion {
                item: model.span,
                title: "Insert `expect`",
                block: model.body.span,
                statements: vec![format!("expect {}", value.literal())],
            });
        }
    }
}
