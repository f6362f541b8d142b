//! Whether a clock grows for ever through a cycle.
//!
//! An observer ticks at most once in each period. The clock has no bound exactly if the zone graph has a cycle with a
//! tick, from which the condition is reached, all without setting the clock: each finite path of that graph has a run.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};

use super::states::{MU, both_ways, holding, later, observed};
use crate::base::components::component_numbers;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Cmp;
use crate::engine::error::SearchError;
use crate::engine::fast::{Graph, Reductions, Visit, Waiting};
use crate::engine::prepared::Engine;
use crate::engine::quest::{Focus, Quest};
use crate::engine::resources::{Budget, Resources, Usage};
use crate::engine::semantics::Semantics;
use crate::engine::zone::Dbm;
use crate::network::{Clocks, Edge, Formula, Network, Statement, Test};

/// Two nodes, and whether the step between them is a tick. The node 0 follows each that meets the condition, and the
/// zone graph's nodes count from 1.
type Link = (u32, u32, bool);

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

/// `None` if so many `states` do not tell.
pub fn grows_for_ever(
    network: &Network,
    condition: &Formula,
    clock: usize,
    resources: &Resources,
    states: u64,
) -> Result<Option<bool>, SearchError> {
    if network.has_clock_copies() {
        let message = "the `sup` of a clock cannot be bounded where clocks are copied";
        return Err(Diagnostic::new(Code::Unsupported, message).into());
    }
    let mut ticking = observed(network, both_ways(condition.tests()), None);
    let period = ticking.max_constant() as i64 + 1;
    let tick = ticking.add_clock("tick");
    let guard = ticking.add_condition(vec![Test::clock(tick, Cmp::Ge, period)]);
    let update = ticking.add_update(vec![Statement::reset(tick)]);
    let event = ticking.add_event("tick");
    ticking.processes[network.processes.len()].edges.push(Edge { guard, update, event, ..Edge::default() });
    if ticking.has_priorities() {
        ticking.priorities.put_first(event);
    }
    let engine = Engine::with(&ticking, resources)?;
    let reductions = Reductions { dead_integers: engine.dead_integers(), ..Reductions::default() };
    let program =
        engine.program(MU, &Quest::everything(Focus::Zones), reductions).ok_or_else(SearchError::too_narrow)?;
    let budget = resources.budget();
    let mut walk = Walk { semantics: &engine.semantics, condition, clock, budget, usage: Usage::default() };
    let found = program.graph().run(|graph| walk.links(graph, states));
    budget.finish(walk.usage);
    let (links, is_whole) = found?;
    Ok(Some(has_growing_cycle(links)).filter(|grows| *grows || is_whole))
}

struct Walk<'a> {
    semantics: &'a Semantics<'a>,
    condition: &'a Formula,
    clock: usize,
    budget: Budget<'a>,
    usage: Usage,
}

impl Walk<'_> {
    /// The steps that do not set the clock, and whether those are all.
    fn links(&mut self, graph: &mut dyn Graph, most_states: u64) -> Result<(Vec<Link>, bool), SearchError> {
        let semantics = self.semantics;
        let observer = semantics.network.processes.len() as u32 - 1;
        let mut pending = std::collections::VecDeque::<(Option<(u32, bool)>, Waiting)>::new();
        for state in semantics.initial_states()? {
            let mut zone = Dbm::zero(semantics.network.clocks.len());
            if semantics.settle(MU, &state, &mut zone)? {
                pending.extend(graph.add(&state, &later(semantics, &state, &zone)?)?.map(|node| (None, node)));
            }
        }
        let (mut links, mut successors) = (vec![(0, 0, false)], Vec::new());
        self.usage = Usage::default();
        while let Some((from, node)) = pending.pop_front().filter(|_| self.usage.stored < most_states) {
            let visit = graph.enter(node)?;
            let number = 1 + if let Visit::Again(place) = visit { place as u32 } else { self.usage.stored as u32 };
            links.extend(from.map(|(from, is_tick)| (from, number, is_tick)));
            if let Visit::New = visit {
                self.budget.allow(self.usage)?;
                self.budget.report(self.usage)?;
                let (state, zone) = graph.open(node);
                links.extend(
                    (!holding(semantics, self.condition, &state, Some(zone))?.is_empty()).then_some((number, 0, false)),
                );
                graph.expand(node, &mut successors)?;
                // A link is kept twice in the end.
                let bytes = graph.bytes() + 4 * size_of_val(&links[..]) + pending.len() * 2 * size_of::<Link>();
                self.usage = self.usage + Usage { stored: 1, visited: 1, steps: successors.len() as u64, bytes: 0 };
                self.usage.bytes = bytes as u64;
                for (step, next) in successors.drain(..) {
                    let mut watch = Watch { clock: self.clock, is_set: false };
                    semantics.fire(MU, &mut state.clone(), &mut watch, &step)?;
                    pending.push_back(((!watch.is_set).then_some((number, step[0].process == observer)), next));
                }
            }
            graph.release(node);
        }
        Ok((links, self.usage.stored < most_states))
    }
}

fn has_growing_cycle(links: Vec<Link>) -> bool {
    let links = DiGraph::<(), bool>::from_edges(links);
    let component = component_numbers(&links);
    let mut leads_there = Dfs::new(Reversed(&links), NodeIndex::new(0));
    while leads_there.next(Reversed(&links)).is_some() {}
    links.raw_edges().iter().any(|edge| {
        let (source, target) = (edge.source().index(), edge.target().index());
        edge.weight && component[source] == component[target] && leads_there.discovered.contains(source)
    })
}
