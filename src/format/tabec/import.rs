//! A TABEC file as tiles and models. The checks run on it directly, so their errors point into the XML.

use rustc_hash::FxHashSet;

use super::extras::DeclaredBounds;
use super::read::Tabec;
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::number::{Cut, LinearTerm, Rational};
use crate::language::model::{
    BasicTile, Graph, Ident, InstancePort, Kind, Model, Part, PortRef, Program, Property, Start, Tile, TileId,
    TileText, spelt_for_tta,
};
use crate::oracle::check::check;
use crate::oracle::product::Oracle;
use crate::question::Answer;

fn kind_of(file: &Tabec) -> Kind {
    if file.mu_use.is_some() { Kind::Parametric } else { Kind::Plain }
}

fn program_of(mut file: Tabec, tiles: Vec<(String, BasicTile)>) -> Program {
    let tiles = tiles.into_iter().map(|(name, basic)| Tile {
        mu_use: file.mu_use,
        ..Tile::of_basic(Ident { symbol: file.names.intern(&name), span: file.span }, basic)
    });
    Program { tiles: tiles.collect(), names: file.names, models: Vec::new() }
}

/// The file as a whole automaton: one tile, entered at its initial location, and one model.
pub fn whole_automaton(file: Tabec, name: &str) -> Program {
    let kind = kind_of(&file);
    let span = file.span;
    let basic = BasicTile { inputs: vec![file.start.clone()].into(), outputs: Default::default(), ..file.tile.clone() };
    let mut program = program_of(file, vec![(name.to_owned(), basic)]);
    let name = program.tiles[0].name;
    let tile = TileId(0);
    let part = Part { name: name.symbol, ordinal: 0, tile, first: 0, span, meaning: None };
    program.models.push(Model {
        name,
        kind,
        header: span,
        parameters: Vec::new(),
        meanings: Vec::from_iter((kind == Kind::Parametric).then(LinearTerm::only_parameter)),
        graph: Graph { parts: vec![part], instances: 1, ..Graph::default() },
        starts: vec![Start { to: PortRef { tile, at: InstancePort { instance: 0, port: 0 } }, span }],
        expectations: Vec::new(),
        sound: true,
    });
    program
}

/// A tile with both outputs and accepting locations becomes one of each.
fn tiles(file: Tabec, name: &str, taken: &mut FxHashSet<String>) -> Program {
    let mut passing = file.tile.clone();
    let mut tiles = Vec::new();
    if passing.accepts() && !passing.outputs.is_empty() {
        let accepting = BasicTile { outputs: Default::default(), ..passing.clone() };
        tiles.push((spelt_for_tta(&format!("{name}_accept"), taken), accepting));
        for location in &mut passing.locations {
            location.accepting = false;
        }
    }
    tiles.insert(0, (name.to_owned(), passing));
    program_of(file, tiles)
}

/// The `.tta` text, unless there are errors. Its names come from `stem`, and avoid those `taken`.
pub fn import(mut file: Tabec, stem: &str, taken: &mut FxHashSet<String>) -> (Option<String>, Vec<Diagnostic>) {
    let name = spelt_for_tta(stem, taken);
    let kind = kind_of(&file);
    let bounds = file.bounds.take();
    let program = if file.tile.inputs.is_empty() { whole_automaton(file, &name) } else { tiles(file, &name, taken) };
    let mut diagnostics = Diagnostics::default();
    let checked = check(&program, Property::Buchi, None, &mut diagnostics);
    // The text declares every weight, so an empty one is no surprise.
    let mut diagnostics = diagnostics.into_sorted();
    diagnostics.retain(Diagnostic::is_error);
    if !diagnostics.is_empty() {
        return (None, diagnostics);
    }
    let oracle = Oracle { program: &program, weights: &checked.weights, kind, property: Property::Buchi };
    let mut items = Vec::new();
    for id in program.tile_ids() {
        let Ok(Some(table)) = oracle.tile(id) else { continue };
        let text = TileText { tile: program.basic(id), names: &program.names };
        items.push(text.declaration(&program.title(id), &oracle.weight_statements(id, &table)));
        if let Some(bounds) = bounds.as_ref()
            && id == TileId(0)
        {
            let columns: Vec<&[Answer]> = (0..program.exits(id).count()).map(|exit| table.column(exit)).collect();
            diagnostics.extend(disagreement(bounds, &columns));
        }
    }
    for answer in checked.answers.iter().flatten() {
        let keyword = kind.keywords();
        let expected = answer.value.literal();
        items.push(format!("{keyword} {name} {{\n    start -> {name};\n    expect {expected};\n}}\n"));
    }
    (Some(items.join("\n")), diagnostics)
}

/// A bound does not say which ends are open, so only the ends are compared. `nan` stands for no constraint.
fn disagreement(bounds: &DeclaredBounds, columns: &[&[Answer]]) -> Option<Diagnostic> {
    let agrees = |(low, high): &(String, String), derived: &Answer| {
        let end = |text: &str, unconstrained: Option<Rational>| match text {
            "nan" => Some(unconstrained),
            "inf" => Some(None),
            _ => text.parse().ok().map(Some),
        };
        let declared = end(low, Some(Rational::ZERO)).zip(end(high, None));
        let ends =
            derived.as_set().intervals().map(|part| (part.low.value(), Cut::value(part.high))).collect::<Vec<_>>();
        declared.is_some_and(|declared| ends == [declared])
    };
    let fits = bounds.ends.len() == columns.len()
        && bounds.ends.iter().zip(columns).all(|(ends, column)| column.iter().all(|derived| agrees(ends, derived)));
    let derived: Vec<String> = columns.iter().copied().flatten().map(|value| value.as_set().to_string()).collect();
    (!fits).then(|| {
        Diagnostic::new(Code::Bound, "this `bound:` is not what the tile does")
            .at(bounds.span, "declared here")
            .note(format!("in the order of the outputs, the derived weights are {}", derived.join(" and ")))
            .hint("the imported tile has the derived weights")
    })
}
