//! A second opinion for tests, on regions (Alur and Dill) and their corner points (Bouyer, Brinksma and Larsen).
//! It shares no code with the zones, works forwards, and counts time with a clock where they argue from resets.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::number::Rational;
use crate::language::model::{BasicTile, Bound, Exit, Guard, Property};

/// A clock's whole part, the rank of its fraction (0 for none), and whether the corner rounds it up.
/// `None` is beyond every constant.
type Clock = Option<(u64, u8, bool)>;
type Region = Vec<Clock>;

fn renumbered(mut region: Region) -> Region {
    let mut ranks: Vec<u8> = region.iter().flatten().map(|clock| clock.1).chain([0]).collect();
    ranks.sort_unstable();
    ranks.dedup();
    for clock in region.iter_mut().flatten() {
        clock.1 = ranks.binary_search(&clock.1).unwrap() as u8;
    }
    region
}

fn is_open(region: &Region) -> bool {
    region.iter().flatten().all(|clock| clock.1 > 0)
}

fn top_rank(region: &Region) -> u8 {
    region.iter().flatten().map(|clock| clock.1).max().unwrap_or(0)
}

/// A tile for one value of `mu`, in units of `1 / scale`.
pub struct Concrete<'a> {
    tile: &'a BasicTile,
    scale: u64,
    mu: u64,
    ceiling: u64,
}

impl<'a> Concrete<'a> {
    pub fn new(tile: &'a BasicTile, mu: Rational) -> Concrete<'a> {
        let ports = tile.inputs.iter().chain(&tile.outputs).map(|port| port.guard.max_constant);
        let scale = mu.denominator() as u64;
        let mu = mu.numerator() as u64;
        Concrete { tile, scale, mu, ceiling: mu.max(scale * ports.fold(tile.max_constant(), u64::max)) }
    }

    fn satisfies(&self, guard: &Guard, compare: impl Fn(usize, u64) -> Ordering) -> bool {
        let value = |bound| if let Bound::Constant(constant) = bound { constant * self.scale } else { self.mu };
        guard.dnf.0.iter().any(|atoms| atoms.iter().all(|atom| atom.op.accepts(compare(atom.clock, value(atom.bound)))))
    }

    fn holds(&self, guard: &Guard, region: &Region) -> bool {
        self.satisfies(guard, |clock, bound| {
            region[clock].map_or(Ordering::Greater, |(whole, rank, _)| (whole, rank).cmp(&(bound, 0)))
        })
    }

    /// The region that time leads into next. A clock after the tile's own only has to count to 1.
    fn later(&self, region: &Region) -> Region {
        let open = is_open(region);
        let top = top_rank(region);
        let moved = region.iter().enumerate().map(|(index, clock)| {
            let ceiling = if index < self.tile.clocks.len() { self.ceiling } else { 1 };
            match (*clock)? {
                (whole, rank, _) if open && rank == top => Some((whole + 1, 0, false)),
                (whole, 0, _) if whole == ceiling => None,
                (whole, rank, up) => Some((whole, rank + 1, up)),
            }
        });
        renumbered(moved.collect())
    }

    fn reset(region: &Region, clocks: impl Iterator<Item = usize>) -> Region {
        let mut region = region.clone();
        for clock in clocks {
            region[clock] = Some((0, 0, false));
        }
        renumbered(region)
    }

    pub fn region_of(&self, values: &[Rational]) -> Region {
        let scaled: Vec<Rational> =
            values.iter().map(|value| value.checked_mul(Rational::whole(self.scale as i64)).unwrap()).collect();
        let fraction = |value: &Rational| value.checked_rem(Rational::ONE).unwrap();
        let rank = |value: &Rational| {
            scaled.iter().chain([&Rational::ZERO]).filter(|other| fraction(other) < fraction(value)).count()
        };
        let within = |value: &&Rational| **value <= Rational::whole(self.ceiling as i64);
        renumbered(
            scaled
                .iter()
                .map(|value| Some(value).filter(within).map(|value| (value.floor() as u64, rank(value) as u8, false)))
                .collect(),
        )
    }

    /// Every region that an input allows, after its resets.
    pub fn entries(&self, input: usize) -> Vec<Region> {
        let port = &self.tile.inputs[input];
        let clocks = self.tile.clocks.len();
        let steps = (self.ceiling + 1) * (clocks as u64 + 1);
        let grid = self.scale * (clocks as u64 + 1);
        let matters = |clock: usize| !port.resets.clocks.contains(clock) || port.guard.mentions.contains(clock);
        let mut points = vec![Vec::new()];
        for clock in 0..clocks {
            let values = || {
                (0..if matters(clock) { steps } else { 1 }).map(|step| Rational::new(step as i64, grid as i64).unwrap())
            };
            points =
                points.iter().flat_map(|point| values().map(|value| [point.as_slice(), &[value]].concat())).collect();
        }
        let allowed = points.iter().map(|point| self.region_of(point)).filter(|region| self.holds(&port.guard, region));
        let entered: FxHashSet<Region> =
            allowed.map(|region| Self::reset(&region, port.resets.clocks.iter())).collect();
        entered.into_iter().collect()
    }

    fn inside(&self, location: u32, region: &Region) -> bool {
        self.holds(&self.tile.locations[location as usize].invariant, region)
    }

    /// Whether a state is done: it has just entered an accepting location, or may leave by the output.
    fn arrives(&self, exit: Exit, location: u32, waited: bool, passes: impl Fn(&Guard) -> bool) -> bool {
        match exit {
            Exit::Accept => self.tile.locations[location as usize].accepting,
            Exit::Output(output) => {
                let port = &self.tile.outputs[output as usize];
                waited && port.location == location && passes(&port.guard)
            }
        }
    }

    /// For each entry to an input, whether it can take the exit.
    pub fn fates(&self, input: usize, entries: &[Region], exit: Exit, property: Property) -> Vec<bool> {
        let buchi = exit == Exit::Accept && property == Property::Buchi;
        let tick = self.tile.clocks.len();
        let start = self.tile.inputs[input].location;
        let mut graph: DiGraph<(u32, Region, bool), bool> = DiGraph::new();
        let mut known = FxHashMap::default();
        let mut node = |graph: &mut DiGraph<_, _>, state: (u32, Region, bool)| -> Option<NodeIndex> {
            self.inside(state.0, &state.1).then(|| *known.entry(state.clone()).or_insert_with(|| graph.add_node(state)))
        };
        let with_tick = |entry: &Region| entry.iter().copied().chain(buchi.then_some(Some((0, 0, false)))).collect();
        let starts: Vec<_> = entries.iter().map(|entry| node(&mut graph, (start, with_tick(entry), false))).collect();
        let mut next = 0;
        while let Some((location, region, waited)) = graph.node_weight(NodeIndex::new(next)).cloned() {
            let mut steps = vec![((location, self.later(&region), true), false)];
            steps.extend(is_open(&region).then(|| ((location, region.clone(), true), false)));
            for edge in self
                .tile
                .edges
                .iter()
                .filter(|edge| waited && edge.source == location && self.holds(&edge.guard, &region))
            {
                let counts = buchi
                    && self.tile.locations[edge.target as usize].accepting
                    && region[tick].is_none_or(|clock| clock.0 >= 1);
                steps.push((
                    (edge.target, Self::reset(&region, edge.resets.clocks.iter().chain(counts.then_some(tick))), false),
                    counts,
                ));
            }
            for (state, counts) in steps {
                node(&mut graph, state).map(|target| graph.add_edge(NodeIndex::new(next), target, counts));
            }
            next += 1;
        }
        let goals: Vec<NodeIndex> = if buchi {
            let components = kosaraju_scc(&graph).into_iter().enumerate();
            let component: FxHashMap<_, _> =
                components.flat_map(|(index, nodes)| nodes.into_iter().map(move |node| (node, index))).collect();
            let on_cycles =
                graph.edge_references().filter(|edge| component[&edge.source()] == component[&edge.target()]);
            on_cycles.filter(|edge| *edge.weight()).map(|edge| edge.source()).collect()
        } else {
            let done = |node: &NodeIndex| {
                self.arrives(exit, graph[*node].0, graph[*node].2, |guard| self.holds(guard, &graph[*node].1))
            };
            graph.node_indices().filter(done).collect()
        };
        let mut search = Dfs::empty(&graph);
        search.stack = goals;
        let winning: FxHashSet<NodeIndex> = std::iter::from_fn(|| search.next(Reversed(&graph))).collect();
        starts.iter().map(|start| start.is_some_and(|start| winning.contains(&start))).collect()
    }

    /// The infimum of the cost from an entry with whole values, over corner points.
    pub fn corner_cost(&self, input: usize, entry: &Region, exit: Exit) -> Option<u64> {
        let steps = |(location, region, waited): &(u32, Region, bool)| {
            let mut steps = Vec::new();
            let at_far_corner = region.iter().flatten().any(|clock| clock.2);
            if !is_open(region) || at_far_corner {
                steps.push(((*location, self.later(region), true), 0));
            }
            if is_open(region) {
                steps.push(((*location, region.clone(), true), 0));
            }
            if is_open(region) && !at_far_corner {
                let far = region.iter().map(|clock| clock.map(|(whole, rank, _)| (whole, rank, true))).collect();
                steps.push(((*location, far, true), self.tile.locations[*location as usize].rate));
            }
            let enabled = self
                .tile
                .edges
                .iter()
                .filter(|edge| *waited && edge.source == *location && self.holds(&edge.guard, region));
            steps.extend(
                enabled.map(|edge| ((edge.target, Self::reset(region, edge.resets.clocks.iter()), false), edge.cost)),
            );
            steps
        };
        cheapest(
            (self.tile.inputs[input].location, entry.clone(), false),
            |state| self.inside(state.0, &state.1),
            steps,
            |state| self.arrives(exit, state.0, state.2, |guard| self.holds(guard, &state.1)),
        )
    }

    /// The least cost of a real run whose delays are multiples of `1 / grid`, times `grid`.
    pub fn grid_cost(&self, input: usize, entry: &Region, exit: Exit, grid: u64) -> Option<u64> {
        let beyond = self.ceiling * grid + 1;
        let holds =
            |guard: &Guard, values: &[u64]| self.satisfies(guard, |clock, bound| values[clock].cmp(&(bound * grid)));
        let steps = |(location, values, waited): &(u32, Vec<u64>, bool)| {
            let later = values.iter().map(|value| beyond.min(value + 1)).collect();
            let enabled =
                self.tile.edges.iter().filter(|edge| *waited && edge.source == *location && holds(&edge.guard, values));
            let taken = enabled.map(|edge| {
                let after = values
                    .iter()
                    .enumerate()
                    .map(|(clock, value)| if edge.resets.clocks.contains(clock) { 0 } else { *value });
                ((edge.target, after.collect(), false), edge.cost * grid)
            });
            taken.chain([((*location, later, true), self.tile.locations[*location as usize].rate)]).collect()
        };
        cheapest(
            (
                self.tile.inputs[input].location,
                entry.iter().map(|clock| clock.map_or(beyond, |clock| clock.0 * grid)).collect(),
                false,
            ),
            |state: &(u32, Vec<u64>, bool)| holds(&self.tile.locations[state.0 as usize].invariant, &state.1),
            steps,
            |state| self.arrives(exit, state.0, state.2, |guard| holds(guard, &state.1)),
        )
    }
}

fn cheapest<S: Clone + Ord + Hash>(
    start: S,
    exists: impl Fn(&S) -> bool,
    steps: impl Fn(&S) -> Vec<(S, u64)>,
    is_goal: impl Fn(&S) -> bool,
) -> Option<u64> {
    let mut waiting = BinaryHeap::from([Reverse((0, start))]);
    let mut settled = FxHashSet::default();
    while let Some(Reverse((cost, state))) = waiting.pop() {
        if exists(&state) && settled.insert(state.clone()) {
            if is_goal(&state) {
                return Some(cost);
            }
            waiting.extend(steps(&state).into_iter().map(|(next, step)| Reverse((cost + step, next))));
        }
    }
    None
}
