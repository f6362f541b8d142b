//! The region graph, built one clock valuation at a time. It has no zones, no analysis of bounds, and its own list of
//! steps.

use num_integer::Integer;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::base::number::{Cmp, Rational};
use crate::network::{Clocks, Edge, Evaluator, Location, Network, Statement, SyncPart, Test, Urgency};

/// Clock values in ticks. Between two whole times there is room for each clock's own fraction, and one between any two.
#[derive(Clone)]
pub struct Valuation {
    ticks: Vec<i64>,
    ticks_per_unit: i64,
    /// Every bound is a multiple of this time.
    unit: i64,
}

impl Clocks for Valuation {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let difference = self.ticks[clock] - other.map_or(0, |other| self.ticks[other]);
        op.accepts(difference.cmp(&(bound / self.unit).saturating_mul(self.ticks_per_unit)))
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let ticks = (value / self.unit)
            .checked_mul(self.ticks_per_unit)?
            .checked_add(from.map_or(0, |from| self.ticks[from]))?;
        self.ticks[clock] = ticks;
        (ticks < 1 << 60).then_some(())
    }
}

impl Valuation {
    /// Twice a clock's whole units, plus one if it has a fraction.
    pub fn halves(&self, clock: usize) -> i64 {
        let ticks = self.ticks[clock];
        2 * (ticks / self.ticks_per_unit) * self.unit + i64::from(ticks % self.ticks_per_unit > 0)
    }

    /// Moves the fractions to even ticks, in their order, with the largest just below the next whole time.
    fn spread(&mut self) {
        let per_unit = self.ticks_per_unit;
        let mut fractions: Vec<i64> =
            self.ticks.iter().map(|ticks| ticks % per_unit).filter(|fraction| *fraction > 0).collect();
        fractions.sort_unstable();
        fractions.dedup();
        for ticks in &mut self.ticks {
            if let Ok(rank) = fractions.binary_search(&(*ticks % per_unit)) {
                *ticks += per_unit - 2 * (fractions.len() - rank) as i64 - *ticks % per_unit;
            }
        }
    }

    /// Waits until a clock leaves a whole time, or else until one gets to it.
    fn wait(&mut self) {
        let delay = if self.ticks.iter().any(|ticks| ticks % self.ticks_per_unit == 0) { 1 } else { 2 };
        for ticks in &mut self.ticks {
            *ticks += delay;
        }
    }
}

struct Regions<'a> {
    network: &'a Network,
    evaluator: Evaluator<'a>,
    /// For each clock, the most units that it is compared with.
    largest: Vec<i64>,
    has_diagonals: bool,
}

type State = (Vec<i32>, Valuation);

/// An edge is a step, or else a delay to the next region.
pub type RegionGraph = DiGraph<State, bool>;

pub struct Explored {
    pub graph: RegionGraph,
    /// For each region, whether time can pass for ever without leaving it.
    pub is_endless: Vec<bool>,
}

/// Its regions also tell apart what the `watched` tests do. `None` if there are more than `most`, or a run aborts.
pub fn explore(network: &Network, watched: &[&Test], most: usize) -> Option<Explored> {
    let offsets = network.offsets();
    let (regions, zero) = Regions::of(Evaluator { network, offsets: &offsets, mu: Rational::ZERO }, watched)?;
    let mut graph = RegionGraph::new();
    let mut ids = FxHashMap::default();
    let mut pending = Vec::new();
    let mut node = |graph: &mut RegionGraph, pending: &mut Vec<NodeIndex>, state: State| {
        *ids.entry(regions.key(&state)).or_insert_with(|| {
            let id = graph.add_node(state);
            pending.push(id);
            id
        })
    };
    for locations in combinations(network.processes.iter().map(|process| process.initial_locations().collect()), most)?
    {
        if let Some(state) = regions.settled((network.starting_at(locations), zero.clone()))? {
            node(&mut graph, &mut pending, state);
        }
    }
    while let Some(source) = pending.pop() {
        for (is_step, next) in regions.successors(&graph[source], most)? {
            let target = node(&mut graph, &mut pending, next);
            graph.add_edge(source, target, is_step);
        }
        if graph.node_count() > most {
            return None;
        }
    }
    let is_endless = graph.node_weights().map(|state| regions.is_endless(state, most)).collect::<Option<_>>()?;
    Some(Explored { graph, is_endless })
}

/// Each way to take one item from each list. `None` if there are more than `most`.
fn combinations<T: Copy>(lists: impl Iterator<Item = Vec<T>>, most: usize) -> Option<Vec<Vec<T>>> {
    let mut all = vec![Vec::new()];
    for list in lists {
        if all.len() * list.len() > most {
            return None;
        }
        all = all.iter().flat_map(|chosen: &Vec<T>| list.iter().map(|item| [&chosen[..], &[*item]].concat())).collect();
    }
    Some(all)
}

impl<'a> Regions<'a> {
    /// With the valuation in which all clocks are 0.
    fn of(evaluator: Evaluator<'a>, watched: &[&Test]) -> Option<(Regions<'a>, Valuation)> {
        let network = evaluator.network;
        let mut unit = 0;
        let mut assigned = 0;
        let mut copies = false;
        let mut shifts = false;
        let mut note = |term| {
            unit = unit.gcd(&network.constant_value(term).unwrap_or(1));
            network.range(term).magnitude()
        };
        let mut largest = vec![0; network.clocks.len()];
        let tests = || network.tests().chain(watched.iter().copied());
        for test in tests().filter(|test| !test.clocks().is_empty()) {
            let bound = note(test.term());
            for clock in test.clocks().into_iter().flat_map(|clock| clock.candidates()) {
                largest[clock] = bound.max(largest[clock]);
            }
        }
        for statement in network.updates.iter().flatten() {
            statement.walk(&mut |statement| {
                if let Statement::SetClock { from, value, .. } = statement {
                    let value = note(value);
                    (assigned, copies, shifts) =
                        (value.max(assigned), copies || from.is_some(), shifts || (from.is_some() && value > 0));
                }
            });
        }
        let has_diagonals = tests().any(|test| matches!(test, Test::Diagonal { .. }));
        if has_diagonals && shifts {
            return None;
        } else if has_diagonals || copies {
            let overall = largest.iter().copied().max().unwrap_or(0);
            largest.fill(if has_diagonals { overall.checked_add(assigned)? } else { overall });
        }
        let zero = Valuation {
            ticks: vec![0; largest.len()],
            ticks_per_unit: 2 * (largest.len() as i64 + 1),
            unit: unit.max(1),
        };
        let largest: Vec<i64> = largest.iter().map(|constant| constant / zero.unit).collect();
        largest
            .iter()
            .all(|constant| *constant < 1 << 40)
            .then_some((Regions { network, evaluator, largest, has_diagonals }, zero))
    }

    fn locations(&self, state: &[i32]) -> impl Iterator<Item = &'a Location> {
        self.network.processes.iter().zip(state).map(|(process, at)| &process.locations[*at as usize])
    }

    /// Equal for two states of one region.
    fn key(&self, (state, valuation): &State) -> (Vec<i32>, Vec<i64>) {
        let per_unit = valuation.ticks_per_unit;
        let mut capped = valuation.clone();
        for (ticks, largest) in capped.ticks.iter_mut().zip(&self.largest) {
            *ticks = if *ticks > largest * per_unit { (largest + 1) * per_unit } else { *ticks };
        }
        capped.spread();
        if self.has_diagonals {
            for (index, left) in valuation.ticks.iter().enumerate() {
                let most = 2 * self.largest[index] + 1;
                let halves = |right: &i64| {
                    (Integer::div_floor(&(left - right), &per_unit) + Integer::div_ceil(&(left - right), &per_unit))
                        .clamp(-most, most)
                };
                capped.ticks.extend(valuation.ticks[..index].iter().map(halves));
            }
        }
        (state.clone(), capped.ticks)
    }

    /// The state, if its invariants hold.
    fn settled(&self, (state, mut valuation): State) -> Option<Option<State>> {
        for location in self.locations(&state) {
            if !self.evaluator.passes(&self.network[location.invariant], &state, &mut valuation).ok()? {
                return Some(None);
            }
        }
        // Without differences, one value above its bounds is as good as another.
        if !self.has_diagonals {
            for (ticks, largest) in valuation.ticks.iter_mut().zip(&self.largest) {
                *ticks = if *ticks > largest * valuation.ticks_per_unit {
                    (largest + 1) * valuation.ticks_per_unit
                } else {
                    *ticks
                };
            }
        }
        valuation.spread();
        Some(Some((state, valuation)))
    }

    /// The edges that the locations allow together, each with its process.
    fn steps(&self, (state, valuation): &State, most: usize) -> Option<Vec<Vec<(usize, &'a Edge)>>> {
        let network = self.network;
        let leaving = |process: usize| {
            network.processes[process]
                .edges
                .iter()
                .filter(move |edge| edge.source as i32 == state[process])
                .map(move |edge| (process, edge))
        };
        let is_named = |(process, edge): &(usize, &Edge)| {
            network.syncs.iter().flatten().any(|part| part.process == *process && part.event == edge.event)
        };
        let mut steps: Vec<Vec<_>> = (0..network.processes.len())
            .flat_map(leaving)
            .filter(|edge| !is_named(edge))
            .map(|edge| vec![edge])
            .collect();
        let hears = |edge: &Edge| {
            network.follows_tchecker
                || self.evaluator.passes(&network[edge.guard], state, &mut valuation.clone()).unwrap_or(true)
        };
        let offers = |part: &SyncPart| {
            let edges: Vec<_> = leaving(part.process)
                .filter(|(_, edge)| edge.event == part.event && (!part.weak || hears(edge)))
                .collect();
            (!part.weak || !edges.is_empty()).then_some(edges)
        };
        for sync in &network.syncs {
            steps.extend(combinations(sync.iter().filter_map(offers), most)?);
        }
        steps.retain(|step| !step.is_empty());
        let committed: Vec<bool> =
            self.locations(state).map(|location| location.urgency == Urgency::Committed).collect();
        steps.retain(|step| !committed.contains(&true) || step.iter().any(|(process, _)| committed[*process]));
        Some(steps)
    }

    fn may_delay(&self, state: &State, steps: &[Vec<(usize, &Edge)>]) -> bool {
        let is_enabled = |(_, edge): &(usize, &Edge)| {
            self.evaluator.passes(&self.network[edge.guard], &state.0, &mut state.1.clone()).unwrap_or(false)
        };
        let is_urgent = |(_, edge): &(usize, &Edge)| {
            self.network.channels.iter().any(|channel| channel.is_urgent && channel.send == edge.event)
        };
        let must_hurry = steps.iter().any(|step| step.iter().any(is_urgent) && step.iter().all(is_enabled));
        !must_hurry && self.locations(&state.0).all(|location| location.urgency == Urgency::Normal)
    }

    fn is_endless(&self, state: &State, most: usize) -> Option<bool> {
        let Valuation { ticks, ticks_per_unit, .. } = &state.1;
        let is_beyond = ticks.iter().zip(&self.largest).all(|(ticks, largest)| *ticks > largest * ticks_per_unit);
        Some(is_beyond && self.may_delay(state, &self.steps(state, most)?))
    }

    /// The next region in time, and the state after each step, each with whether it is a step.
    fn successors(&self, state: &State, most: usize) -> Option<Vec<(bool, State)>> {
        let steps = self.steps(state, most)?;
        let mut successors = Vec::new();
        if self.may_delay(state, &steps) {
            let key = self.key(state);
            let mut later = state.clone();
            // A clock above its bounds may move a few times before the region changes.
            for _ in 0..2 * later.1.ticks_per_unit {
                later.1.wait();
                later.1.spread();
                if self.key(&later) != key {
                    successors.extend(self.settled(later)?.map(|later| (false, later)));
                    break;
                }
            }
        }
        'steps: for step in steps {
            let (mut next, mut valuation) = state.clone();
            for (_, edge) in &step {
                if !self.evaluator.passes(&self.network[edge.guard], &next, &mut valuation).ok()? {
                    continue 'steps;
                }
            }
            for (process, edge) in step {
                self.evaluator.run(&self.network[edge.update], &mut next, &mut valuation).ok()?;
                next[process] = edge.target as i32;
            }
            successors.extend(self.settled((next, valuation))?.map(|next| (true, next)));
        }
        Some(successors)
    }
}
