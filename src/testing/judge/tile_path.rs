//! A run of the emitted network as a path of tiles, whose weight must hold the value of `mu` (the paper's Algorithm 2).

use crate::base::number::Rational;
use crate::engine::Run;
use crate::language::model::{Connection, Exit, Expansion, InstancePort};
use crate::network::Network;
use crate::oracle::compile::Compiled;

/// The error names the tile whose weight rules the run out.
pub fn check(compiled: Compiled, network: &Network, run: &Run, point: &[Rational]) -> Result<(), String> {
    let expansion = compiled.expansion();
    let edges = run.steps.iter().flatten().map(|taken| &network[*taken]);
    let crossed: Vec<&Connection> =
        edges.filter_map(|edge| expansion.connections.get(edge.connection? as usize)).collect();
    // A disguise may merge the location at which the run starts with another, so any start that fits will do.
    let starts = compiled.model.starts.iter().map(|start| start.to.at);
    let fitting = starts.filter(|start| crossed.first().is_none_or(|first| first.from.instance == start.instance));
    let outcomes = fitting.map(|start| follow(compiled, &expansion, start, &crossed, point));
    outcomes.min().unwrap_or_else(|| Err("it starts in no tile".to_owned()))
}

fn follow(
    compiled: Compiled,
    expansion: &Expansion,
    mut input: InstancePort,
    crossed: &[&Connection],
    point: &[Rational],
) -> Result<(), String> {
    for connection in crossed.iter().map(Some).chain([None]) {
        let tile = expansion.tile_of(input);
        let name = || compiled.instance_name(input.instance);
        let exit = connection.map_or(Exit::Accept, |connection| Exit::Output(connection.from.port));
        if connection.map_or(!compiled.program().accepts(tile), |connection| connection.from.instance != input.instance)
        {
            return Err(format!("its path of tiles breaks off in `{}`", name()));
        }
        let Ok(Some(table)) = compiled.oracle.tile(tile) else { return Err(format!("`{}` has no weight", name())) };
        let weight = table.get(input.port as usize, compiled.oracle.column(tile, exit));
        let meaning = if point.is_empty() { None } else { compiled.model.meaning_in(input.instance) };
        let mu = meaning.and_then(|place| compiled.model.meanings[place as usize].value_at(point));
        if !weight.holds_at(mu.as_slice()) {
            return Err(format!("it gets through `{}`, whose weight is {weight}", name()));
        }
        input = connection.map_or(input, |connection| connection.to);
    }
    Ok(())
}
