//! `sup` and `inf`. A search is exact for a clock only up to its largest bound, so that is doubled
//! until the answer is below it.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};

use super::states::{MU, observed, satisfying};
use crate::base::components::component_numbers;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::engine::error::SearchError;
use crate::engine::plain::{Candidate, Graph};
use crate::engine::prepared::Engine;
use crate::engine::resources::Resources;
use crate::engine::zone::Dbm;
use crate::network::{Clocks, Edge, Formula, Network, Statement, Test};
use crate::question::{Extreme, Quantity};

pub fn extreme(
    network: &Network,
    is_sup: bool,
    condition: &Formula,
    quantity: &Quantity,
    resources: &Resources,
) -> Result<Extreme, SearchError> {
    let mut ceiling = 2 * network.max_constant() as i64 + 1;
    let mut is_bounded = !is_sup;
    loop {
        let test = quantity.test(ceiling);
        let watched = observed(network, condition.tests().into_iter().chain([&test]));
        let found = search(&Engine::with(&watched, resources)?, is_sup, condition, quantity, ceiling)?;
        match (quantity, found) {
            (Quantity::Clock(clock), Extreme::Unbounded)
                if !is_bounded && grows_for_ever(network, condition, *clock, resources)? =>
            {
                return Ok(found);
            }
            (_, Extreme::Unbounded) if ceiling as u64 > limits::CONSTANT / 2 => {
                return Err(Diagnostic::limit("this clock", limits::CONSTANT, "time units").into());
            }
            (_, Extreme::Unbounded) => (ceiling, is_bounded) = (2 * ceiling, true),
            _ => return Ok(found),
        }
    }
}

/// A clock's value that is not below the `ceiling` counts as unbounded.
fn search(
    engine: &Engine,
    is_sup: bool,
    condition: &Formula,
    quantity: &Quantity,
    ceiling: i64,
) -> Result<Extreme, SearchError> {
    let semantics = &engine.semantics;
    let mut best = Extreme::Nowhere;
    let merit = |extreme: &Extreme| match *extreme {
        Extreme::Nowhere => (i128::MIN, false),
        Extreme::At { value, is_attained } => (if is_sup { value.into() } else { -i128::from(value) }, is_attained),
        Extreme::Unbounded => (if is_sup { i128::MAX } else { i128::MIN }, true),
    };
    engine.explore(&mut |state, mut zone| {
        semantics.settle(MU, state, &mut zone)?;
        for zone in satisfying(semantics, condition, state, &zone)? {
            let end = match quantity {
                Quantity::Integer(term) => Some((semantics.evaluator(MU).term(term, state)?, true)),
                Quantity::Clock(clock) => zone.end(*clock, is_sup).filter(|(value, _)| *value < ceiling),
            };
            best = std::cmp::max_by_key(
                best,
                end.map_or(Extreme::Unbounded, |(value, is_attained)| Extreme::At { value, is_attained }),
                merit,
            );
        }
        Ok(is_sup && best == Extreme::Unbounded)
    })?;
    Ok(best)
}

/// Notes whether a step sets one clock.
struct Watch {
    clock: usize,
    is_set: bool,
}

impl Clocks for Watch {
    fn meet(&mut self, _: usize, _: Option<usize>, _: Cmp, _: i64) -> bool {
        true
    }

    fn assign(&mut self, clock: usize, _: Option<usize>, _: i64) -> Option<()> {
        self.is_set |= clock == self.clock;
        Some(())
    }
}

/// An observer ticks at most once in each period. The clock has no bound exactly if the zone graph has a cycle with a
/// tick, from which the condition is reached, all without setting the clock: each finite path of that graph has a run.
fn grows_for_ever(
    network: &Network,
    condition: &Formula,
    clock: usize,
    resources: &Resources,
) -> Result<bool, SearchError> {
    if network.has_statement(|statement| matches!(statement, Statement::SetClock { from: Some(_), .. })) {
        return Err(Diagnostic::new(
            Code::Unsupported,
            "the `sup` of a clock cannot be bounded where clocks are copied",
        )
        .into());
    }
    let mut ticking = observed(network, condition.tests());
    let period = ticking.max_constant() as i64 + 1;
    let observer = network.processes.len();
    let tick = ticking.add_clock("tick");
    let guard = ticking.add_condition(vec![Test::clock(tick, Cmp::Ge, period)]);
    let update = ticking.add_update(vec![Statement::reset(tick)]);
    let event = ticking.add_event("tick");
    ticking.processes[observer].edges.push(Edge { guard, update, event, ..Edge::default() });
    if ticking.has_priorities() {
        ticking.priorities.put_first(event);
    }
    let engine = Engine::with(&ticking, resources)?;
    let semantics = &engine.semantics;
    let mut graph = Graph::new(&engine, MU);
    let mut moves = Vec::new();
    let mut links = Vec::new();
    let store =
        |graph: &mut Graph, candidate: &Candidate| graph.find(candidate).map_or_else(|| graph.intern(candidate), Ok);
    graph.initial(|graph: &mut Graph, candidate: &Candidate| store(graph, candidate).map(|_| false))?;
    // The node 0 follows each that meets the condition. The zone graph's nodes count from 1.
    for node in 0.. {
        if node as usize == graph.len() {
            break;
        }
        let state = graph.state(node).to_vec();
        links.extend(
            (!satisfying(semantics, condition, &state, &Dbm::from_entries(ticking.clocks.len(), graph.zone(node)))?
                .is_empty())
            .then_some((node + 1, 0, false)),
        );
        semantics.moves(&state, &mut moves)?;
        graph.successors(node, |graph: &mut Graph, candidate: &Candidate| {
            let target = store(graph, candidate)?;
            let step = &moves[candidate.parent.map_or(0, |parent| parent.step as usize)];
            let mut watch = Watch { clock, is_set: false };
            semantics.fire(MU, &mut state.clone(), &mut watch, step)?;
            links.extend((!watch.is_set).then_some((node + 1, target + 1, step[0].process as usize == observer)));
            Ok(false)
        })?;
    }
    let links = DiGraph::<(), bool>::from_edges(links.into_iter().chain([(0, 0, false)]));
    let component = component_numbers(&links);
    let mut leads_there = Dfs::new(Reversed(&links), NodeIndex::new(0));
    while leads_there.next(Reversed(&links)).is_some() {}
    let mut ticks = links
        .raw_edges()
        .iter()
        .filter(|edge| edge.weight && component[edge.source().index()] == component[edge.target().index()]);
    Ok(ticks.any(|edge| leads_there.discovered.contains(edge.source().index())))
}
