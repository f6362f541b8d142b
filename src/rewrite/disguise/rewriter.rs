//! What the disguises share: random choices, and the edits that several of them make.

use rustc_hash::FxHashMap;

use crate::base::number::{Cmp, Random};
use crate::network::{Edge, Location, Network, Process, SyncPart, Term, Test, UpdateId, Urgency};
use crate::question::{Problem, Question};
use crate::rewrite::Feature;

pub struct Rewriter<'a> {
    pub network: &'a mut Network,
    pub question: &'a mut Question,
    pub random: Random,
    allowed: &'a [Feature],
    /// The percentage of places that are rewritten.
    density: u64,
    /// The network's clock bounds, and 1.
    pub constants: Vec<i64>,
    joined: FxHashMap<(usize, u32, SyncPart), u32>,
}

impl<'a> Rewriter<'a> {
    pub fn new(problem: &'a mut Problem, allowed: &'a [Feature], mut random: Random) -> Rewriter<'a> {
        let Problem { network, question } = problem;
        let bound =
            |test: &Test| if let Test::Clock { bound: Term::Constant(value), .. } = test { Some(*value) } else { None };
        let constants = network.conditions.iter().flatten().filter_map(bound).chain([1]).collect();
        let density = *random.pick(&[15, 35, 70, 100]);
        Rewriter { network, question, random, allowed, density, constants, joined: FxHashMap::default() }
    }

    pub fn may_use(&self, feature: Feature) -> bool {
        self.allowed.contains(&feature)
    }

    pub fn main(&mut self) -> &mut Process {
        &mut self.network.processes[0]
    }

    /// Some numbers below `count`, in order, and at least one if there is any.
    pub fn some(&mut self, count: usize) -> Vec<usize> {
        let sure = self.random.below(count);
        (0..count).filter(|index| *index == sure || self.random.chance(self.density)).collect()
    }

    /// Like [`Self::some`], but at most `most`.
    pub fn a_few(&mut self, count: usize, most: usize) -> Vec<usize> {
        let mut chosen = self.some(count);
        self.random.shuffle(&mut chosen);
        chosen.truncate(most);
        chosen
    }

    /// Whether no other process of the model runs while the main one is here.
    pub fn is_alone(&self, location: u32) -> bool {
        !self.network.processes[0].locations[location as usize].is_shared
    }

    pub fn is_taken_alone(&self, edge: &Edge) -> bool {
        self.is_alone(edge.source) && self.is_alone(edge.target)
    }

    /// For each location of the main process, whether all its edges are taken alone.
    pub fn apart(&self) -> Vec<bool> {
        let main = &self.network.processes[0];
        let mut apart: Vec<bool> = main.locations.iter().map(|location| !location.is_shared).collect();
        for edge in main.edges.iter().filter(|edge| !self.is_taken_alone(edge)) {
            (apart[edge.source as usize], apart[edge.target as usize]) = (false, false);
        }
        apart
    }

    /// At most `most` locations of the main process, in which it runs alone.
    pub fn a_few_locations(&mut self, count: usize, most: usize) -> Vec<usize> {
        let mut chosen = self.a_few(count, most);
        chosen.retain(|at| self.is_alone(*at as u32));
        chosen
    }

    /// Some edges that the main process takes alone, each with its index. Few enough that several
    /// disguises do not multiply its size.
    pub fn some_edges(&mut self) -> Vec<(usize, Edge)> {
        let all = self.network.processes[0].edges.iter().copied().enumerate();
        let alone: Vec<(usize, Edge)> = all.filter(|(_, edge)| self.is_taken_alone(edge)).collect();
        self.a_few(alone.len(), 8 + alone.len() / 8).into_iter().map(|at| alone[at]).collect()
    }

    /// One of the clocks, if there are any.
    pub fn clock(&mut self) -> Option<usize> {
        (!self.network.clocks.is_empty()).then(|| self.random.below(self.network.clocks.len()))
    }

    /// A bound of the network, or a neighbour of one.
    pub fn constant(&mut self) -> i64 {
        (self.random.pick(&self.constants) + self.random.pick(&[-1, 0, 0, 0, 1])).max(0)
    }

    /// A new location of the main process in which no time passes.
    pub fn instant(&mut self, role: &str) -> u32 {
        let is_committed = self.random.below(3) == 2 && self.may_use(Feature::CommittedLocations);
        let urgency = if is_committed { Urgency::Committed } else { Urgency::Urgent };
        self.main().add_location(role, Location { urgency, ..Location::default() })
    }

    pub fn add_edge(&mut self, source: u32, target: u32, tests: Vec<Test>, update: UpdateId) {
        let guard = self.network.add_condition(tests);
        self.main().edges.push(Edge { source, target, guard, update, ..Edge::default() });
    }

    /// A goal with a loop, which no run may reach.
    pub fn trap(&mut self, process: usize, role: &str) -> u32 {
        let trap = self.question.goal().location();
        let process = &mut self.network.processes[process];
        let trap = process.add_location(role, trap);
        process.edges.push(Edge { source: trap, target: trap, ..Edge::default() });
        trap
    }

    /// A new event for `process` that synchronises with all that `event` does, and with `partner` too.
    pub fn joined(&mut self, process: usize, event: u32, partner: SyncPart) -> u32 {
        let network = &mut *self.network;
        *self.joined.entry((process, event, partner)).or_insert_with(|| {
            let old = SyncPart { process, event, weak: false };
            let new = SyncPart { event: network.add_event("joint"), ..old };
            let mut known: Vec<_> = network.syncs.iter().filter(|sync| sync.contains(&old)).cloned().collect();
            known.resize(known.len().max(1), Vec::new());
            let extend =
                |sync: Vec<SyncPart>| sync.into_iter().filter(|part| *part != old).chain([new, partner]).collect();
            network.syncs.extend(known.into_iter().map(extend));
            new.event
        })
    }
}

pub fn compare(left: Term, op: Cmp, right: i64) -> Term {
    left.compare(op, Term::Constant(right))
}
