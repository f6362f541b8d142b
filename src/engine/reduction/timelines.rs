//! Which parts of a network may be at different times, in a search in local time.
//!
//! Each process has a timeline, and so has each set of shared variables and clocks. A step touches all the timelines
//! that decide whether it is taken and what it does. Steps that touch none in common can swap places, so sorting a path
//! by time gives a run. That needs these conditions:
//!
//! - An invariant holds at all times. So a process is on one timeline with whatever shared thing its invariants read.
//! - A sync with weak parts touches those that stay out too, and all that their guards read.
//! - The steps from one state without a committed process to the next are all at one time, and stay together.
//! - No channel is urgent, and there are no priorities: those depend on all processes at all times.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::access::{Access, Places, is_never_passed};
use crate::base::number::Rational;
use crate::engine::error::{SearchError, no_run};
use crate::engine::moments::Moments;
use crate::engine::run::Move;
use crate::engine::semantics::Semantics;
use crate::network::{Edge, Network, Process, Urgency};

/// Each is a bit.
const MOST: usize = 64;

pub struct Timelines {
    /// Those on each timeline.
    processes: Vec<Vec<usize>>,
    /// For each process and edge.
    touched: Vec<Vec<u64>>,
    /// The timeline of each cell, and then of each clock. What never changes has none.
    pub(super) of_parts: Vec<Option<usize>>,
}

pub fn each_bit(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest)
    })
}

/// What an edge reads and sets, its process's location too.
fn access(network: &Network, places: &Places, process: usize, edge: &Edge) -> Access {
    if is_never_passed(&network[edge.guard]) {
        return Access::default();
    }
    let mut access = places.of_tests(&network[edge.guard]);
    access.add(&places.of_update(&network[edge.update]));
    access.set.insert(process);
    access
}

impl Timelines {
    /// `None` if local time is not sound here, or all processes would share a timeline.
    pub fn of(network: &Network) -> Option<Timelines> {
        let count = network.processes.len();
        if !(2..=MOST).contains(&count)
            || network.has_priorities()
            || network.channels.iter().any(|channel| channel.is_urgent)
        {
            return None;
        }
        let places = Places::of(network);
        let of_edges = |(index, process): (usize, &Process)| {
            Vec::from_iter(process.edges.iter().map(|edge| access(network, &places, index, edge)))
        };
        let edges = Vec::from_iter(network.processes.iter().enumerate().map(of_edges));
        let of_invariants = |process: &Process| {
            places.of_tests(process.locations.iter().flat_map(|location| &network[location.invariant]))
        };
        let invariants = Vec::from_iter(network.processes.iter().map(of_invariants));
        let set = BTreeSet::from_iter(edges.iter().flatten().flat_map(|access| access.set.iter().copied()));
        let mut users = vec![0_u64; places.count()];
        for (process, (edges, invariants)) in edges.iter().zip(&invariants).enumerate() {
            for place in edges.iter().chain([invariants]).flat_map(Access::all).filter(|place| set.contains(place)) {
                users[place] |= 1 << process;
            }
        }
        // Places with the same users go together, and with their user if there is only one.
        let mut joined = UnionFind::<usize>::new(places.count());
        let mut firsts = FxHashMap::from_iter((0..count).map(|process| (1_u64 << process, process)));
        for place in set.iter().copied().filter(|place| *place >= count) {
            joined.union(place, *firsts.entry(users[place]).or_insert(place));
        }
        for (process, invariants) in invariants.iter().enumerate() {
            for place in invariants.read.intersection(&set) {
                joined.union(process, *place);
            }
        }
        let mut numbers = FxHashMap::default();
        let mut processes = Vec::<Vec<usize>>::new();
        for place in &set {
            numbers.entry(joined.find(*place)).or_insert_with(|| {
                processes.push(Vec::new());
                processes.len() - 1
            });
        }
        // A process that never moves may be anywhere.
        let timeline = |place: usize| numbers.get(&joined.find(place)).copied();
        for process in 0..count {
            let is_timeless = network.processes[process]
                .locations
                .iter()
                .all(|at| at.invariant.0 == 0 && at.urgency == Urgency::Normal);
            processes.get_mut(timeline(process).or(is_timeless.then_some(0))?)?.push(process);
        }
        if processes.len() > MOST || processes.iter().filter(|own| !own.is_empty()).count() < 2 {
            return None;
        }
        let own_bit = |process: usize| 1_u64 << timeline(process).unwrap_or(0);
        let bits = |access: &Access| {
            access.all().filter(|place| set.contains(place)).filter_map(timeline).fold(0, |all, line| all | 1 << line)
        };
        let touched = edges
            .iter()
            .enumerate()
            .map(|(process, own)| own.iter().map(|access| bits(access) | own_bit(process)).collect());
        let mut timelines =
            Timelines { processes, touched: touched.collect(), of_parts: places.all().map(timeline).collect() };
        timelines.join_weak_parts(network, own_bit);
        Some(timelines)
    }

    fn join_weak_parts(&mut self, network: &Network, own_bit: impl Fn(usize) -> u64) {
        let mut by_event = FxHashMap::<(usize, u32), u64>::default();
        for (index, process) in network.processes.iter().enumerate() {
            for (edge, touched) in process.edges.iter().zip(&self.touched[index]) {
                *by_event.entry((index, edge.event)).or_default() |= touched;
            }
        }
        let mut gained = FxHashMap::<(usize, u32), u64>::default();
        for sync in &network.syncs {
            let weak = sync.iter().filter(|part| part.weak);
            let all = weak.fold(0, |all, part| {
                all | own_bit(part.process) | by_event.get(&(part.process, part.event)).unwrap_or(&0)
            });
            for part in sync {
                *gained.entry((part.process, part.event)).or_default() |= all;
            }
        }
        for (index, process) in network.processes.iter().enumerate() {
            for (edge, touched) in process.edges.iter().zip(&mut self.touched[index]) {
                *touched |= gained.get(&(index, edge.event)).unwrap_or(&0);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.processes.len()
    }

    /// Its column in a zone. The first is that of the constant 0, and the others follow the clocks.
    pub fn column(timeline: u32, clocks: u32) -> u32 {
        if timeline == 0 { 0 } else { clocks + timeline }
    }

    pub fn all(&self) -> u64 {
        u64::MAX >> (MOST - self.count())
    }

    pub fn processes(&self, timeline: u32) -> &[usize] {
        &self.processes[timeline as usize]
    }

    #[inline]
    pub fn touched(&self, step: &Move) -> u64 {
        step.iter().fold(0, |all, id| all | self.touched[id.process as usize][id.edge as usize])
    }

    /// Makes a run of a path in local time, at whose end all timelines can agree.
    pub fn in_order_of_time(
        &self,
        semantics: &Semantics,
        mu: Rational,
        start: &[i32],
        steps: Vec<Move>,
    ) -> Result<Vec<Move>, SearchError> {
        let (network, evaluator) = (semantics.network, semantics.evaluator(mu));
        let mut state = start.to_vec();
        let mut moments = Moments::new(network.clocks.len());
        let mut last = vec![0; self.count()];
        let settle = |touched: u64, state: &[i32], moments: &mut Moments| {
            for process in each_bit(touched).flat_map(|timeline| self.processes(timeline)) {
                let invariant = network.processes[*process].locations[state[*process] as usize].invariant;
                evaluator.passes(&network[invariant], state, moments)?;
            }
            Ok::<_, SearchError>(())
        };
        for (now, step) in (1..).zip(steps.iter().chain([&Move::new()])) {
            let touched = if step.is_empty() { self.all() } else { self.touched(step) };
            for timeline in each_bit(touched) {
                let urgency = |process: &usize| network.processes[*process].locations[state[*process] as usize].urgency;
                let may_delay = self.processes(timeline).iter().all(|process| urgency(process) == Urgency::Normal);
                moments.go(std::mem::replace(&mut last[timeline as usize], now), now, may_delay);
            }
            settle(touched, &state, &mut moments)?;
            for id in step {
                evaluator.passes(&network[network[*id].guard], &state, &mut moments)?;
            }
            for id in step {
                evaluator.run(&network[network[*id].update], &mut state, &mut moments)?;
                state[id.process as usize] = network[*id].target as i32;
            }
            settle(touched, &state, &mut moments)?;
        }
        let times = moments.earliest().ok_or_else(no_run)?;
        let mut timed = Vec::from_iter(times[1..].iter().zip(steps));
        timed.sort_by_key(|(time, _)| **time);
        Ok(timed.into_iter().map(|(_, step)| step).collect())
    }
}
