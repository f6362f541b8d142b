//! A maximal path on which a formula always holds, as Uppaal has it: one of infinitely many steps, whether or not time
//! diverges, or one that ends in a deadlock or waits for ever.
//!
//! A node lies in one [cell](super::cells), and a delay that leaves the cell is a move of its own. The search is in
//! depth, and a node is subsumed only by one from which no such path starts.

use super::cells::{Cell, Cells, is_next, restrict};
use super::legs::Leg;
use super::states::{MU, holding, later, satisfying};
use super::trace::Ending;
use crate::base::number::Cmp;
use crate::engine::error::SearchError;
use crate::engine::fast::{Delay, Graph, Visit, Waiting};
use crate::engine::resources::{Budget, Usage};
use crate::engine::run::Move;
use crate::engine::zone::Dbm;
use crate::network::Formula;

/// The legs of such a path. If it ends in a deadlock, the last cell is where that is.
pub struct Path {
    pub legs: Vec<Leg>,
    pub ending: Ending,
    pub last: Cell,
}

pub enum Outcome {
    Found(Path),
    NoPath,
    /// A zone that was subsumed may have had a deadlock.
    Unsure,
}

pub struct Search<'a> {
    pub cells: &'a Cells<'a>,
    always: &'a Formula,
    /// Whether the graph keeps deadlocks. One that only simulates is far smaller, and does if no state can have any.
    is_exact: bool,
    /// For each discrete state, whether that is known of it.
    is_live: Vec<bool>,
    budget: Budget<'a>,
    pub usage: Usage,
    successors: Vec<(Move, Waiting)>,
}

/// A [`Leg`] that takes little room if it is only a step, since a path may be as long as the search.
enum Way {
    Step(Move),
    Leg(Box<Leg>),
}

impl From<Way> for Leg {
    fn from(way: Way) -> Leg {
        match way {
            Way::Step(step) => Leg { step: Some(step), ..Leg::default() },
            Way::Leg(leg) => *leg,
        }
    }
}

type Pending = Vec<(Way, Waiting)>;

impl<'a> Search<'a> {
    pub fn new(cells: &'a Cells<'a>, always: &'a Formula, is_exact: bool, budget: Budget<'a>) -> Search<'a> {
        Search { cells, always, is_exact, is_live: Vec::new(), budget, usage: Usage::default(), successors: Vec::new() }
    }

    /// Adds the node of a zone in one cell, if the formula holds there.
    fn add(
        &self,
        graph: &mut dyn Graph,
        state: &[i32],
        (cell, zone): (Cell, Dbm),
        leg: Leg,
        pending: &mut Pending,
    ) -> Result<(), SearchError> {
        if !satisfying(self.cells.semantics, self.always, state, &zone)?.is_empty() {
            let mut later = later(self.cells.semantics, state, &zone)?;
            restrict(&mut later, &cell);
            pending.extend(graph.add(state, &later)?.map(|node| (Way::Leg(leg.into()), node)));
        }
        Ok(())
    }

    fn open(&self, graph: &mut dyn Graph, node: Waiting) -> Result<(Vec<i32>, Cell, Dbm), SearchError> {
        let (state, mut zone) = graph.open(node);
        self.cells.semantics.settle(MU, &state, &mut zone)?;
        let (cell, zone) = self.cells.of(&state, zone).swap_remove(0);
        Ok((state, cell, zone))
    }

    /// Adds the successors of a node, unless a path may end in it. This takes any formula.
    fn expand_cell(
        &mut self,
        graph: &mut dyn Graph,
        node: Waiting,
        pending: &mut Pending,
    ) -> Result<Option<Ending>, SearchError> {
        let semantics = self.cells.semantics;
        let (state, cell, zone) = self.open(graph, node)?;
        let later = later(semantics, &state, &zone)?;
        let mut unbounded = zone.clone();
        unbounded.elapse();
        let stays = cell.iter().all(|(_, other, op, _)| other.is_some() || *op == Cmp::Gt);
        if stays && semantics.may_delay(&state) && later == unbounded {
            return Ok(Some(Ending::WaitsForEver));
        } else if self.is_exact && !self.cells.stuck_in(&state, &cell, &zone)?.is_empty() {
            return Ok(Some(Ending::Deadlock));
        }
        let mut moves = Vec::new();
        semantics.moves(&state, &mut moves)?;
        for (place, mut after) in semantics.departures(&state, &zone, &moves)? {
            let mut next = state.clone();
            if semantics.fire(MU, &mut next, &mut after, &moves[place])? {
                for piece in self.cells.of(&next, after) {
                    let leg = Leg { waited: cell.clone(), step: Some(moves[place].clone()), arrived: piece.0.clone() };
                    self.add(graph, &next, piece, leg, pending)?;
                }
            }
        }
        for piece in self.cells.of(&state, later).into_iter().filter(|(next, _)| is_next(&cell, next)) {
            let leg = Leg { waited: piece.0.clone(), ..Leg::default() };
            self.add(graph, &state, piece, leg, pending)?;
        }
        Ok(None)
    }

    /// The same, where the formula is the graph's goal and the query tests no clock.
    fn expand_zone(
        &mut self,
        graph: &mut dyn Graph,
        node: Waiting,
        pending: &mut Pending,
    ) -> Result<Option<Ending>, SearchError> {
        if graph.delay(node)? == Delay::Unbounded {
            return Ok(Some(Ending::WaitsForEver));
        }
        let is_live = graph.expand(node, &mut self.successors)?;
        pending.extend(self.successors.drain(..).map(|(step, next)| (Way::Step(step), next)));
        if is_live || !self.is_exact {
            return Ok(None);
        }
        let (state, cell, zone) = self.open(graph, node)?;
        Ok((!self.cells.stuck_in(&state, &cell, &zone)?.is_empty()).then_some(Ending::Deadlock))
    }

    /// Whether no values of the node's discrete state are stuck.
    fn is_live(&mut self, graph: &mut dyn Graph, node: Waiting) -> bool {
        let discrete = node.discrete as usize;
        self.is_live.resize(self.is_live.len().max(discrete + 1), false);
        // An error may be that of a step which no run takes.
        self.is_live[discrete] = self.is_live[discrete]
            || graph.is_live_everywhere(node)
            || holding(self.cells.semantics, &Formula::Deadlock(true), &graph.open(node).0, None)
                .is_ok_and(|stuck| stuck.is_empty());
        self.is_live[discrete]
    }

    /// A path from a value of the zone at which `first` holds. Its first leg is a delay that leads there.
    pub fn from(
        &mut self,
        graph: &mut dyn Graph,
        state: &[i32],
        mut zone: Dbm,
        first: &Formula,
    ) -> Result<Outcome, SearchError> {
        let mut pending = Pending::new();
        self.cells.semantics.settle(MU, state, &mut zone)?;
        for piece in self.cells.of(state, zone) {
            if !satisfying(self.cells.semantics, first, state, &piece.1)?.is_empty() {
                let leg = Leg { waited: piece.0.clone(), ..Leg::default() };
                self.add(graph, state, piece, leg, &mut pending)?;
            }
        }
        let is_discrete = self.cells.tests.is_empty() && self.always.as_term().is_some();
        // The leg to each node of the path, and the length of `pending` without its successors.
        let mut path = Vec::<(Way, usize)>::new();
        loop {
            if path.pop_if(|(_, siblings)| *siblings == pending.len()).is_some() {
                graph.leave();
                continue;
            }
            let Some((way, node)) = pending.pop() else { return Ok(Outcome::NoPath) };
            let siblings = pending.len();
            let ending = match graph.enter(node)? {
                Visit::Finished => {
                    graph.release(node);
                    continue;
                }
                Visit::Again(place) => Some(Ending::Cycle(place + 1)),
                Visit::New => {
                    let boxed = if is_discrete { 0 } else { 2 * size_of::<Leg>() * (path.len() + pending.len()) };
                    self.count(graph.bytes() + size_of_val(&path[..]) + size_of_val(&pending[..]) + boxed)?;
                    if is_discrete {
                        self.expand_zone(graph, node, &mut pending)
                    } else {
                        self.expand_cell(graph, node, &mut pending)
                    }?
                }
            };
            path.push((way, siblings));
            if let Some(ending) = ending {
                graph.abandon();
                let legs = path.into_iter().map(|(way, _)| way.into()).collect();
                return Ok(Outcome::Found(Path { legs, ending, last: self.open(graph, node)?.1 }));
            } else if !self.is_exact && !self.is_live(graph, node) {
                return Ok(Outcome::Unsure);
            }
            self.usage.steps += (pending.len() - siblings) as u64;
            pending[siblings..].reverse();
            graph.release(node);
        }
    }

    fn count(&mut self, bytes: usize) -> Result<(), SearchError> {
        self.budget.allow(self.usage)?;
        if self.usage.stored % 64 == 63 {
            self.budget.report(self.usage)?;
        }
        self.usage = Usage {
            bytes: self.usage.bytes.max(bytes as u64),
            ..self.usage + Usage { stored: 1, visited: 1, steps: 0, bytes: 0 }
        };
        Ok(())
    }
}
