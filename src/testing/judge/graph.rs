//! What a `graph` certificate must be: a part of the state space, and all of it if the search found nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::local_zones::LocalTime;
use super::matching::first_unmatched;
use super::needed_bounds::NeededBounds;
use super::replay::{MU, Replayer, printed_zone};
use super::run_spec::GraphKind;
use super::witness::{check_nodes, leg};
use crate::engine::zone::{Dbm, includes, simulates};
use crate::engine::{Move, Semantics};
use crate::format::certificate::{Certificate, Step, Zones};
use crate::language::model::Property;
use crate::network::Process;
use crate::network::{Clock, Network};
use crate::question::Question;
use crate::testing::built::Promise;

pub struct Graph<'a> {
    pub replayer: &'a Replayer<'a>,
    pub certificate: &'a Certificate<'a>,
    /// Without one, only its locations, integers and events are checked.
    pub kind: Option<GraphKind>,
    /// The discrete states that a run gets to, if those are known.
    pub reachable: Option<&'a FxHashSet<Vec<i32>>>,
    pub promises: &'a [Promise],
}

impl Graph<'_> {
    fn semantics(&self) -> &Semantics<'_> {
        &self.replayer.engine.semantics
    }

    pub fn check(&self, question: &Question, accepts: bool) -> Result<(), String> {
        let semantics = self.semantics();
        let nodes = &self.certificate.nodes;
        check_nodes(semantics, self.certificate)?;
        let moves = self.certificate.steps.iter().map(|step| self.replayer.moves(leg(self.certificate, step)));
        let moves: Vec<Vec<Move>> = moves.collect::<Result<_, _>>()?;
        let goal = question.goal();
        let is_carried = |label: &u32| nodes.iter().any(|node| semantics.carries(&node.state, *label));
        let has_goal = match question.property() {
            Property::Reach => nodes.iter().any(|node| semantics.is_goal(goal, &node.state)),
            // A search for cycles may stop at one that meets the labels in different states.
            Property::Buchi => goal.labels.iter().all(is_carried),
        };
        if accepts && !has_goal {
            return Err("the graph has no goal".to_owned());
        } else if !accepts && has_goal && question.property() == Property::Reach {
            return Err("the graph has a goal".to_owned());
        }
        let Some(kind) = self.kind else { return Ok(()) };
        self.states(kind, accepts)?;
        if kind != GraphKind::LocalTime || self.replayer.zones == Zones::Local {
            self.zones(kind, &moves, accepts)?;
        }
        self.marks(question, accepts)
    }

    /// A node that a search which keeps its promise of inclusion would have dropped.
    pub fn needless_node(&self) -> Option<String> {
        /// Each pair of a state's zones is compared.
        const MOST_ZONES: usize = 500;
        if !self.promises.contains(&Promise::Inclusion)
            || !matches!(self.kind, Some(GraphKind::Inclusion | GraphKind::Lu))
        {
            return None;
        }
        let mut by_state = FxHashMap::<&[i32], Vec<(&str, Dbm)>>::default();
        for node in &self.certificate.nodes {
            let zone = printed_zone(self.semantics().network.clocks.len(), node).ok()?;
            let earlier = by_state.entry(&node.state).or_default();
            let is_nested =
                |other: &Dbm| includes(other.entries(), zone.entries()) || includes(zone.entries(), other.entries());
            if let Some((other, _)) = earlier.iter().take(MOST_ZONES).find(|(_, other)| is_nested(other)) {
                return Some(format!(
                    "it keeps both of the nodes {other} and {}, and one's zone holds the other's",
                    node.id
                ));
            }
            earlier.push((node.id, zone));
        }
        None
    }

    fn marks(&self, question: &Question, accepts: bool) -> Result<(), String> {
        let semantics = self.semantics();
        let nodes = &self.certificate.nodes;
        let goal = question.goal();
        let property = question.property();
        let may_be_final = |state: &[i32]| match property {
            Property::Reach => semantics.is_goal(goal, state),
            Property::Buchi => goal.labels.iter().any(|label| semantics.carries(state, *label)),
        };
        if let Some(node) = nodes.iter().find(|node| node.accepting && !may_be_final(&node.state)) {
            Err(format!("the node {} is marked final, and is no goal", node.id))
        } else if accepts
            && (property == Property::Reach || goal.labels.len() == 1)
            && !nodes.iter().any(|node| node.accepting)
        {
            Err("no node of the graph is marked final".to_owned())
        } else if !nodes.is_empty() && !nodes.iter().any(|node| node.initial) {
            let returns =
                |process: &Process| process.edges.iter().any(|edge| process.locations[edge.target as usize].initial);
            let may_be_covered = semantics.network.processes.iter().any(returns);
            let cause = if may_be_covered { ", as if a larger zone had covered the first" } else { "" };
            Err(format!("no node of the graph is marked initial{cause}"))
        } else {
            Ok(())
        }
    }

    /// Each node's locations and integers must be reachable. If nothing was found, all reachable ones must be there.
    fn states(&self, kind: GraphKind, accepts: bool) -> Result<(), String> {
        let (Some(reachable), nodes) = (self.reachable, &self.certificate.nodes) else { return Ok(()) };
        if let Some(node) = nodes.iter().find(|node| kind != GraphKind::LocalTime && !reachable.contains(&node.state)) {
            return Err(format!("no run gets to the node {}", node.id));
        }
        let shown: FxHashSet<&Vec<i32>> = nodes.iter().map(|node| &node.state).collect();
        match reachable.iter().filter(|state| !accepts && !shown.contains(state)).min() {
            Some(state) => Err(format!("the graph lacks a state that a run gets to: `{}`", self.describe(state))),
            None => Ok(()),
        }
    }

    fn describe(&self, state: &[i32]) -> String {
        let names: Vec<&str> = self.semantics().locations(state).map(|location| &*location.name).collect();
        format!("<{}> {:?}", names.join(","), &state[names.len()..])
    }

    /// A zone once time has passed in it. `None` if the invariants leave nothing of it.
    fn waited(&self, state: &[i32], mut zone: Dbm) -> Option<Dbm> {
        let settle = |zone: &mut Dbm| self.semantics().settle(MU, state, zone).unwrap_or(false).then_some(());
        settle(&mut zone)?;
        if self.semantics().may_delay(state) {
            zone.elapse();
            settle(&mut zone)?;
        }
        Some(zone)
    }

    fn successor(&self, state: &[i32], zone: &Dbm, step: &Move) -> Option<(Vec<i32>, Dbm)> {
        let semantics = self.semantics();
        let mut next = state.to_vec();
        let mut zone = zone.clone();
        let fires = semantics.admits(MU, state, step).ok()?
            && semantics.settle(MU, state, &mut zone).ok()?
            && semantics.fire(MU, &mut next, &mut zone, step).ok()?;
        if !fires {
            return None;
        }
        let zone = self.waited(&next, zone)?;
        Some((next, zone))
    }

    fn zones(&self, kind: GraphKind, moves: &[Vec<Move>], accepts: bool) -> Result<(), String> {
        let network = self.semantics().network;
        let nodes = &self.certificate.nodes;
        let local = (kind == GraphKind::LocalTime).then(|| LocalTime::new(self.semantics()));
        let clocks = local.as_ref().map_or(network.clocks.len(), LocalTime::variables);
        let zones = nodes.iter().map(|node| printed_zone(clocks, node)).collect::<Result<_, _>>()?;
        let bounds = if network.has_diagonals() {
            AssumedBounds::Unknown
        } else if network.has_clock_copies() || has_computed_index(network) || network.has_variable_bounds() {
            AssumedBounds::Needed(NeededBounds::of(self.semantics(), nodes.iter().map(|node| &node.state[..])))
        } else {
            AssumedBounds::OfEngine
        };
        let zoned = Zoned { graph: self, kind, local, zones, bounds };
        for (step, moves) in self.certificate.steps.iter().zip(moves) {
            zoned.step(step, moves).map_err(|fault| leg(self.certificate, step).fault(fault))?;
        }
        if accepts {
            return Ok(());
        }
        zoned.is_closed()?;
        if self.promises.contains(&Promise::AllEdges) { zoned.has_all_edges(moves) } else { Ok(()) }
    }
}

fn has_computed_index(network: &Network) -> bool {
    let is_computed = |clocks: &[&Clock]| clocks.iter().any(|clock| clock.index.is_some());
    network.tests().any(|test| is_computed(&test.clocks()))
        || network.has_statement(|statement| is_computed(&statement.clocks()))
}

/// The least bounds on clocks that the checker can have used.
enum AssumedBounds<'a> {
    OfEngine,
    /// With copies of clocks, or indices or bounds that are computed, the engine's may be larger than a checker needs.
    Needed(NeededBounds<'a>),
    Unknown,
}

struct Zoned<'a> {
    graph: &'a Graph<'a>,
    kind: GraphKind,
    local: Option<LocalTime<'a>>,
    zones: Vec<Dbm>,
    bounds: AssumedBounds<'a>,
}

impl Zoned<'_> {
    fn start(&self, state: &[i32]) -> Option<Dbm> {
        match &self.local {
            Some(local) => local.waited(state, local.start(state)?),
            None => self.graph.waited(state, Dbm::zero(self.graph.semantics().network.clocks.len())),
        }
    }

    /// In local time, a zone counts only if the processes can agree on the time in it.
    fn successor(&self, state: &[i32], zone: &Dbm, step: &Move) -> Option<(Vec<i32>, Dbm)> {
        let Some(local) = &self.local else { return self.graph.successor(state, zone, step) };
        let (next, zone) = local.fired(state, zone.clone(), step)?;
        let zone = local.waited(&next, zone)?;
        local.global(&zone).map(|_| (next, zone))
    }

    /// True also where that cannot be told.
    fn simulates(&self, state: &[i32], outer: &Dbm, inner: &Dbm) -> bool {
        let under = |bounds: &[[i64; 2]]| simulates(outer.entries(), inner.entries(), bounds);
        match &self.bounds {
            AssumedBounds::OfEngine => under(&self.graph.replayer.engine.bounds_at(state)),
            AssumedBounds::Needed(needed) => needed.at(state).is_none_or(under),
            AssumedBounds::Unknown => true,
        }
    }

    fn covers(&self, node: usize, zone: &Dbm) -> bool {
        let state = &self.graph.certificate.nodes[node].state;
        let covers = |outer: &Dbm, inner: &Dbm| {
            includes(outer.entries(), inner.entries())
                || (self.kind != GraphKind::Inclusion && self.simulates(state, outer, inner))
        };
        match &self.local {
            Some(local) => (local.global(&self.zones[node]).zip(local.global(zone)))
                .is_some_and(|(outer, inner)| covers(&outer, &inner)),
            None => covers(&self.zones[node], zone),
        }
    }

    /// `moves` are those that fit its events.
    fn step(&self, step: &Step, moves: &[Move]) -> Result<(), &'static str> {
        let [from, to] = [step.from, step.to].map(|node| &self.graph.certificate.nodes[node].state);
        let mut reached: Vec<Dbm> =
            moves.iter().filter_map(|taken| Some(self.successor(from, &self.zones[step.from], taken)?.1)).collect();
        if reached.is_empty() {
            return Err("is not enabled in its zone");
        }
        reached.retain(|zone| self.covers(step.to, zone));
        if reached.is_empty() {
            Err("leads to a zone that lacks some of its values")
        } else if step.is_subsumption {
            Ok(())
        } else if let Some(local) = &self.local {
            let is_exact = reached.iter().any(|zone| local.are_alike(zone, &self.zones[step.to]));
            if is_exact { Ok(()) } else { Err("does not lead to the zone that is printed") }
        } else {
            let is_close = reached.iter().any(|zone| self.simulates(to, zone, &self.zones[step.to]));
            if is_close { Ok(()) } else { Err("leads to a zone that is wider than its clocks' bounds allow") }
        }
    }

    /// Each move that a node's zone allows must have an edge of its own. `fitting` has the moves that fit each edge.
    fn has_all_edges(&self, fitting: &[Vec<Move>]) -> Result<(), String> {
        let Certificate { nodes, steps } = self.graph.certificate;
        let mut leaving = vec![Vec::new(); nodes.len()];
        for (index, step) in steps.iter().enumerate() {
            leaving[step.from].push(index);
        }
        let mut moves = Vec::new();
        for ((node, zone), leaving) in nodes.iter().zip(&self.zones).zip(leaving) {
            self.graph.semantics().moves(&node.state, &mut moves).ok();
            // Two syncs may stand for the same edges.
            let distinct = (0..moves.len()).filter(|index| !moves[..*index].contains(&moves[*index]));
            let enabled =
                distinct.filter_map(|index| Some((&moves[index], self.successor(&node.state, zone, &moves[index])?)));
            let enabled = Vec::from_iter(enabled);
            let edges_for = |(taken, (_, zone)): &(&Move, (Vec<i32>, Dbm))| {
                let fits = |step: usize| fitting[step].contains(taken) && self.covers(steps[step].to, zone);
                Vec::from_iter((0..leaving.len()).filter(|place| fits(leaving[*place])))
            };
            if let Some(lacking) = first_unmatched(&Vec::from_iter(enabled.iter().map(edges_for)), leaving.len()) {
                let (_, (state, _)) = &enabled[lacking];
                return Err(format!("a step from the node {} has no edge: `{}`", node.id, self.graph.describe(state)));
            }
        }
        Ok(())
    }

    /// Each start, and each successor of each node, must be covered by some node.
    fn is_closed(&self) -> Result<(), String> {
        let graph = self.graph;
        let semantics = self.graph.semantics();
        let nodes = &self.graph.certificate.nodes;
        let mut by_state = FxHashMap::<&[i32], Vec<usize>>::default();
        for (index, node) in nodes.iter().enumerate() {
            by_state.entry(&node.state).or_default().push(index);
        }
        let is_covered = |state: &[i32], zone: &Dbm| {
            by_state.get(state).is_some_and(|nodes| nodes.iter().any(|node| self.covers(*node, zone)))
        };
        for state in semantics.initial_states().into_iter().flatten() {
            if self.start(&state).is_some_and(|zone| !is_covered(&state, &zone)) {
                return Err(format!("no node covers the start `{}`", graph.describe(&state)));
            }
        }
        let mut moves = Vec::new();
        for (node, zone) in nodes.iter().zip(&self.zones) {
            semantics.moves(&node.state, &mut moves).ok();
            let mut successors = moves.iter().filter_map(|step| self.successor(&node.state, zone, step));
            if let Some((state, _)) = successors.find(|(state, zone)| !is_covered(state, zone)) {
                return Err(format!(
                    "no node covers a successor of the node {}: `{}`",
                    node.id,
                    graph.describe(&state)
                ));
            }
        }
        Ok(())
    }
}
