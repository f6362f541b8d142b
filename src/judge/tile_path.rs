//! A run of the emitted network as a path of tiles, whose weight must hold the value of `mu` (the paper's Algorithm 2).

use crate::compile::Compiled;
use crate::flat::Network;
use crate::model::{Exit, InstancePort};
use crate::number::Rational;
use crate::verify::Run;

/// The error names the tile whose weight rules the run out.
pub fn check(compiled: Compiled, network: &Network, run: &Run, mu: Option<Rational>) -> Result<(), String> {
    let (program, expansion) = (compiled.program(), compiled.expansion());
    let edges = || {
        run.steps
            .iter()
            .flatten()
            .map(|(process, edge)| (*process as usize, &network.processes[*process as usize].edges[*edge as usize]))
    };
    let visited = run.start.iter().copied().enumerate().chain(edges().map(|(process, edge)| (process, edge.target)));
    let origin = visited.filter_map(|(process, at)| network.processes[process].locations[at as usize].origin).next();
    let entered = |at: &InstancePort| {
        let location = program.basic(expansion.tile_of(*at)).inputs[at.port as usize].location;
        origin.is_some_and(|origin| (origin.instance, origin.location) == (at.instance, location))
    };
    let mut input =
        compiled.model.starts.iter().map(|start| start.to.at).find(entered).ok_or("it starts in no tile")?;
    let crossed = edges().filter_map(|(_, edge)| expansion.connections.get(edge.connection? as usize));
    for connection in crossed.map(Some).chain([None]) {
        let (tile, name) = (expansion.tile_of(input), || compiled.instance_name(input.instance));
        let exit = connection.map_or(Exit::Accept, |connection| Exit::Output(connection.from.port));
        if connection.map_or(!program.accepts(tile), |connection| connection.from.instance != input.instance) {
            return Err(format!("its path of tiles breaks off in `{}`", name()));
        }
        let Ok(Some(table)) = compiled.oracle.tile(tile) else { return Err(format!("`{}` has no weight", name())) };
        let weight = table.get(input.port as usize, compiled.oracle.column(tile, exit));
        if !weight.holds_at(mu) {
            return Err(format!("it gets through `{}`, whose weight is {weight}", name()));
        }
        input = connection.map_or(input, |connection| connection.to);
    }
    Ok(())
}
