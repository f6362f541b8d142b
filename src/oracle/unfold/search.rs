//! Builds the unfolding, breadth first, so that a range error comes with a shortest way there.
//!
//! A state is each process's location, and then each variable's value. One in which a process is at a branch point is
//! a branch point of the unfolding, whose edges are those of the first such process.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::evaluate::{Evaluator, Violation};
use super::steps::{Enabled, Taken, members, steps};
use crate::base::limits;
use crate::base::number::{Budget, Exhausted};
use crate::language::model::{BasicTile, Dnf, Edge, Guard, Location, Port, ProcessView, Resets, Structure, Urgency};

/// The locations and values that each location of an unfolding stands for.
type States = Vec<Rc<[i32]>>;

#[derive(Debug)]
pub enum UnfoldError {
    Range(Box<RangeError>),
    TooLarge,
    TooMuchWork,
}

impl From<Exhausted> for UnfoldError {
    fn from(_: Exhausted) -> UnfoldError {
        UnfoldError::TooMuchWork
    }
}

#[derive(Debug)]
pub struct RangeError {
    pub violation: Violation,
    /// From an input on: the edges that were taken together, and the state that they led to. The first has no edges.
    pub path: Vec<(Move, Rc<[i32]>)>,
}

type Move = SmallVec<[Taken; 2]>;

struct Node {
    state: Rc<[i32]>,
    parent: Option<u32>,
    taken: Move,
}

struct Unfolder<'a> {
    tile: &'a BasicTile,
    processes: Vec<ProcessView<'a>>,
    /// For each process and location, the edges that leave it.
    leaving: Vec<Vec<Vec<usize>>>,
    evaluator: Evaluator<'a>,
    members: Vec<Vec<usize>>,
    nodes: Vec<Node>,
    /// `None` for a state whose invariant the variables break.
    ids: FxHashMap<Rc<[i32]>, Option<u32>>,
    /// Its first locations are those of the nodes.
    result: BasicTile,
    /// For each output, the nodes that can leave through it, with their guarantees.
    exits: Vec<Vec<(u32, Dnf)>>,
    /// The branch points with an outcome that the variables rule out.
    forbidden: Vec<u32>,
    budget: Budget,
}

/// The result has the tile's clocks and ports. Each output is an urgent location of its own, behind its guarantees.
pub fn unfold(tile: &BasicTile) -> Result<BasicTile, UnfoldError> {
    unfold_with_states(tile).map(|(unfolding, _)| unfolding)
}

/// Also gives the state that each of its first locations stands for.
pub fn unfold_with_states(tile: &BasicTile) -> Result<(BasicTile, States), UnfoldError> {
    let edges_by_source = |process: ProcessView| {
        let mut leaving = vec![Vec::new(); process.locations.len()];
        for (index, edge) in process.edges.iter().enumerate() {
            leaving[edge.source as usize].push(index);
        }
        leaving
    };
    let structure = Structure { has_weak_time: tile.has_weak_time(), ..Structure::default() };
    let mut unfolder = Unfolder {
        tile,
        processes: tile.all_processes().collect(),
        leaving: tile.all_processes().map(edges_by_source).collect(),
        evaluator: Evaluator::new(tile.variables()),
        members: members(tile),
        nodes: Vec::new(),
        ids: FxHashMap::default(),
        result: BasicTile { clocks: tile.clocks.clone(), structure: Some(Box::new(structure)), ..BasicTile::default() },
        exits: vec![Vec::new(); tile.outputs.len()],
        forbidden: Vec::new(),
        budget: Budget::new(limits::UNFOLDING_WORK),
    };
    let mut entries = Vec::new();
    for input in &tile.inputs {
        let locations = std::iter::once(input.location).chain(tile.processes().iter().map(|process| process.start));
        let state = locations.map(|location| location as i32).chain(unfolder.evaluator.initial_values()).collect();
        entries.push(unfolder.arrive(Node { state, parent: None, taken: Move::new() })?);
    }
    let mut next = 0;
    while next < unfolder.nodes.len() as u32 {
        unfolder.expand(next)?;
        next += 1;
    }
    unfolder.drop_forbidden_tosses();
    let states = std::mem::take(&mut unfolder.nodes).into_iter().map(|node| node.state).collect();
    Ok((unfolder.with_ports(&entries), states))
}

/// Both, without simplifying, which would take longer than the zones do.
fn both(left: &Dnf, right: &Dnf, budget: &mut Budget) -> Result<Dnf, Exhausted> {
    budget.spend(left.0.len() * (right.atoms().count() + 4 * right.0.len()) + right.0.len() * left.atoms().count())?;
    Ok(Dnf(left.0.iter().flat_map(|one| right.0.iter().map(move |other| [&one[..], other].concat())).collect()))
}

impl<'a> Unfolder<'a> {
    fn locations(&self, state: &[i32]) -> Vec<&'a Location> {
        self.processes.iter().zip(state).map(|(process, at)| &process.locations[*at as usize]).collect()
    }

    fn range_error(&self, violation: Violation, last: &Node) -> UnfoldError {
        let nodes = std::iter::successors(Some(last), |node| node.parent.map(|parent| &self.nodes[parent as usize]));
        let mut path: Vec<_> = nodes.map(|node| (node.taken.clone(), Rc::clone(&node.state))).collect();
        path.reverse();
        UnfoldError::Range(Box::new(RangeError { violation, path }))
    }

    fn evaluate(&mut self, guard: &Guard, state: &[i32]) -> Result<Result<Dnf, Violation>, Exhausted> {
        let operands =
            guard.formula.iter().flat_map(|formula| &formula.operands).map(|operand| operand.size() as usize);
        self.budget.spend((1 + guard.alternative_count()) * (2 + operands.sum::<usize>()))?;
        Ok(self.evaluator.guard(guard, &state[self.processes.len()..]))
    }

    /// The location of a state, unless its invariant rules it out.
    fn arrive(&mut self, node: Node) -> Result<Option<u32>, UnfoldError> {
        self.budget.spend(node.state.len())?;
        if let Some(known) = self.ids.get(&node.state) {
            return Ok(*known);
        }
        let locations = self.locations(&node.state);
        let is_branch = locations.iter().any(|location| location.is_branch());
        let mut invariant = Dnf::constant(true);
        for location in locations.iter().filter(|_| !is_branch) {
            let own = self
                .evaluate(&location.invariant, &node.state)?
                .map_err(|violation| self.range_error(violation, &node))?;
            if !own.is_true() {
                invariant = both(&invariant, &own, &mut self.budget)?;
            }
        }
        let id = (!invariant.0.is_empty()).then_some(self.nodes.len() as u32);
        self.ids.insert(Rc::clone(&node.state), id);
        if id.is_some() {
            let urgency = match locations.iter().map(|location| location.urgency).max().unwrap_or_default() {
                Urgency::Committed => Urgency::Urgent,
                other => other,
            };
            self.result.locations.push(Location {
                name: locations[0].name,
                invariant: Guard::of(invariant),
                rate: locations.iter().map(|location| location.rate).sum(),
                accepting: locations[0].accepting && !is_branch,
                urgency,
            });
            self.nodes.push(node);
        }
        Ok(id)
    }

    fn evaluate_at(&mut self, guard: &Guard, source: u32) -> Result<Dnf, UnfoldError> {
        let state = Rc::clone(&self.nodes[source as usize].state);
        self.evaluate(guard, &state)?.map_err(|violation| self.range_error(violation, &self.nodes[source as usize]))
    }

    fn expand(&mut self, source: u32) -> Result<(), UnfoldError> {
        let state = Rc::clone(&self.nodes[source as usize].state);
        if let Some(process) = self.locations(&state).iter().position(|location| location.is_branch()) {
            for index in self.leaving[process][state[process] as usize].clone() {
                let (taken, edge) = (Taken { process, edge: index }, &self.processes[process].edges[index]);
                self.take(source, &[&Enabled { taken, edge, guard: Dnf::constant(true) }])?;
            }
            return Ok(());
        }
        let committed: Vec<bool> =
            self.locations(&state).iter().map(|location| location.urgency == Urgency::Committed).collect();
        let is_free = !committed.contains(&true);
        let mut enabled = Vec::new();
        for (process, view) in self.processes.clone().into_iter().enumerate() {
            for index in self.leaving[process][state[process] as usize].clone() {
                let edge = &view.edges[index];
                let guard = self.evaluate_at(&edge.guard, source)?;
                enabled.extend((!guard.0.is_empty()).then_some(Enabled {
                    taken: Taken { process, edge: index },
                    edge,
                    guard,
                }));
            }
        }
        for step in steps(self.tile, &self.members, &enabled, &mut self.budget)? {
            let step: SmallVec<[&Enabled; 4]> = step.into_iter().map(|at| &enabled[at]).collect();
            if is_free || step.iter().any(|enabled| committed[enabled.taken.process]) {
                self.take(source, &step)?;
            }
        }
        self.budget.spend(self.tile.outputs.len())?;
        for (index, output) in self.tile.outputs.iter().enumerate().filter(|(_, port)| port.location as i32 == state[0])
        {
            let guarantee = self.evaluate_at(&output.guard, source)?;
            if is_free || committed[0] {
                self.exits[index].push((source, guarantee));
            }
        }
        Ok(())
    }

    fn take(&mut self, source: u32, step: &[&Enabled]) -> Result<(), UnfoldError> {
        let mut state = self.nodes[source as usize].state.to_vec();
        let mut edge = Edge::new(source, source, Guard::always(Default::default()), Resets::default());
        // A joint step goes by the name of its channel.
        edge.label = step.first().and_then(|leader| match leader.edge.channel() {
            Some(channel) => Some(self.tile.channels()[channel].name.symbol),
            None => leader.edge.label,
        });
        let mut guard = Dnf::constant(true);
        for own in step {
            for assignment in own.edge.updates() {
                self.budget.spend(
                    2 + assignment.value.size() as usize
                        + assignment.target.index.as_ref().map_or(0, |index| index.size() as usize),
                )?;
                let done = self.evaluator.run(assignment, &mut state[self.processes.len()..]);
                done.map_err(|violation| self.range_error(violation, &self.nodes[source as usize]))?;
            }
            state[own.taken.process] = own.edge.target as i32;
            guard = both(&guard, &own.guard, &mut self.budget)?;
            edge.resets.clocks = edge.resets.clocks.union(own.edge.resets.clocks);
            edge.cost += own.edge.cost;
            if own.edge.chance().is_some() {
                edge.action_mut().chance = own.edge.chance();
            }
        }
        let taken = step.iter().map(|enabled| enabled.taken).collect();
        if let Some(target) = self.arrive(Node { state: state.into(), parent: Some(source), taken })? {
            self.result.edges.push(Edge { target, guard: Guard::of(guard), ..edge });
        } else if edge.chance().is_some() {
            self.forbidden.push(source);
        }
        if self.result.size() > limits::UNFOLDING { Err(UnfoldError::TooLarge) } else { Ok(()) }
    }

    /// A step exists only if each of its outcomes does.
    fn drop_forbidden_tosses(&mut self) {
        if self.forbidden.is_empty() {
            return;
        }
        let mut tossing_to = vec![Vec::new(); self.nodes.len()];
        for edge in self.result.edges.iter().filter(|edge| edge.chance().is_some()) {
            tossing_to[edge.target as usize].push(edge.source);
        }
        let mut is_forbidden = vec![false; self.nodes.len()];
        while let Some(branch) = self.forbidden.pop() {
            if !std::mem::replace(&mut is_forbidden[branch as usize], true) {
                self.forbidden.extend(&tossing_to[branch as usize]);
                self.result.locations[branch as usize].urgency = Urgency::Urgent;
            }
        }
        self.result.edges.retain(|edge| !is_forbidden[edge.source as usize] && !is_forbidden[edge.target as usize]);
    }

    fn with_ports(self, entries: &[Option<u32>]) -> BasicTile {
        let Unfolder { tile, mut result, exits, .. } = self;
        let mut add_location = |port: &Port| {
            let name = tile.locations[port.location as usize].name;
            result.locations.push(Location { urgency: Urgency::Urgent, ..Location::named(name) });
            result.locations.len() as u32 - 1
        };
        for (port, entry) in tile.inputs.iter().zip(entries) {
            result.inputs.push(Port { location: entry.unwrap_or_else(|| add_location(port)), ..port.clone() });
        }
        for (port, exits) in tile.outputs.iter().zip(exits) {
            let location = add_location(port);
            let mut guard = port.guard.clone();
            if guard.formula.is_some() {
                let any = Dnf(exits.iter().flat_map(|(_, guarantee)| guarantee.0.iter().cloned()).collect());
                guard = Guard { span: guard.span, ..Guard::of(any.tidied()) };
            }
            result.outputs.push(Port { location, guard, ..*port });
            result.edges.extend(
                exits
                    .into_iter()
                    .map(|(source, guarantee)| Edge::new(source, location, Guard::of(guarantee), Resets::default())),
            );
        }
        // It has a weight to `accept` even if no state accepts.
        if let Some(accepting) = tile.locations.iter().find(|location| location.accepting).filter(|_| !result.accepts())
        {
            result.locations.push(Location { accepting: true, ..Location::named(accepting.name) });
        }
        result
    }
}
