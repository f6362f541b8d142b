//! New tiles. A run is simulated along a spine of locations, and guards are drawn to fit it closely. Further edges and
//! ports are drawn at random. Every clock that an input may read is reset or fixed there, so no entry matters.

use smallvec::smallvec;

use super::Switches;
use super::{processes, variables};
use crate::base::number::{Cmp, Random};
use crate::base::source::{Names, Span};
use crate::language::model::Urgency;
use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Dnf, Edge, Guard, Ident, Kind, Location, Port, Resets};
use crate::oracle::weight::live_in_tile;

const CLOCKS: [&str; 6] = ["x", "y", "u", "v", "w", "s"];

fn guard_of(atoms: Vec<Atom>) -> Guard {
    Guard::of(Dnf(smallvec![atoms]))
}

fn port(location: usize, atoms: Vec<Atom>) -> Port {
    Port { location: location as u32, guard: guard_of(atoms), resets: Resets::default(), span: Span::default() }
}

/// The features of one case's inventions.
pub struct Inventor<'a> {
    switches: &'a Switches,
    cycles: bool,
    invariants: bool,
    more_ports: bool,
    urgency: bool,
    weak_time: bool,
    variables: bool,
    processes: bool,
    /// The chance that an edge resets a given clock.
    resets: u64,
    /// What some outputs guarantee and some inputs assume.
    contract: Option<Atom>,
}

/// One tile in the making. Clock values count halves, as `mu` may be one.
struct Draft<'a> {
    inventor: &'a Inventor<'a>,
    random: &'a mut Random,
    tile: BasicTile,
    values: Vec<u64>,
    /// For each location of the spine, the clock values with which the run left it.
    leaving: Vec<Vec<u64>>,
}

impl<'a> Inventor<'a> {
    pub fn new(switches: &'a Switches, random: &mut Random) -> Inventor<'a> {
        let bound = Bound::Constant(random.between(1, switches.largest));
        let contract = Atom { clock: 0, op: *random.pick(&[Cmp::Eq, Cmp::Eq, Cmp::Ge, Cmp::Le]), bound };
        let [urgency, weak_time, variables, processes] =
            [40, 50, 70, 60].map(|percent| switches.networks && random.chance(percent));
        Inventor {
            switches,
            urgency,
            weak_time,
            variables,
            processes,
            cycles: random.chance(55),
            invariants: random.chance(55),
            more_ports: random.chance(40),
            resets: *random.pick(&[20, 30, 45]),
            contract: (switches.clocks > 0 && switches.largest > 0 && random.chance(25)).then_some(contract),
        }
    }

    pub fn invent(&self, locations: usize, accepting: bool, names: &mut Names, random: &mut Random) -> BasicTile {
        let mut name = |text: &str| Ident { symbol: names.intern(text), span: Span::default() };
        let clocks = self.switches.clocks - usize::from(self.switches.clocks > 1 && random.chance(20));
        let mut tile =
            BasicTile { clocks: CLOCKS[..clocks].iter().map(|clock| name(clock)).collect(), ..BasicTile::default() };
        for index in 0..locations {
            let urgency = if self.urgency && random.chance(25) {
                *random.pick(&[Urgency::Urgent, Urgency::Committed])
            } else {
                Urgency::Normal
            };
            tile.locations.push(Location {
                rate: self.price(random),
                urgency,
                ..Location::named(name(&format!("q{index}")))
            });
        }
        if self.weak_time && random.chance(70) {
            tile.structure.get_or_insert_default().has_weak_time = true;
        }
        let mut draft = Draft { inventor: self, random, tile, values: vec![0; clocks], leaving: Vec::new() };
        draft.spine(accepting);
        let spine = draft.tile.edges.len();
        draft.side_edges(accepting);
        draft.invariants();
        let mut tile = draft.tile;
        let live = live_in_tile(&tile);
        if self.variables && random.chance(80) {
            variables::add(&mut tile, spine, self.switches.largest, names, random);
        }
        if self.processes && random.chance(80) {
            processes::add(&mut tile, spine, self.switches.kind, names, random);
        }
        reset_on_entry(&mut tile, &live);
        tile
    }

    fn price(&self, random: &mut Random) -> u64 {
        if self.switches.kind == Kind::Priced && random.chance(70) { random.between(0, 5) } else { 0 }
    }
}

impl Draft<'_> {
    fn wait(&mut self) {
        let Switches { twice_pivot, largest, .. } = *self.inventor.switches;
        let until_mu = self.values.iter().filter(|value| **value < twice_pivot).map(|value| twice_pivot - value).min();
        let usual = self.random.between(1, largest / 3).saturating_mul(2) - u64::from(self.random.chance(20));
        let delay = until_mu.filter(|_| self.random.chance(55)).unwrap_or(usual);
        let is_urgent = self.tile.locations[self.leaving.len()].urgency != Urgency::Normal;
        let delay = if is_urgent || (self.tile.has_weak_time() && self.random.chance(35)) { 0 } else { delay };
        for value in &mut self.values {
            *value += delay;
        }
        self.leaving.push(self.values.clone());
    }

    /// A test that this value passes, and only just.
    fn fitting(&mut self, clock: usize, value: u64) -> Atom {
        let switches = self.inventor.switches;
        let against_mu = switches.kind == Kind::Parametric
            && self.random.chance(if value == switches.twice_pivot { 85 } else { 25 });
        let constant = (value / 2 + self.random.between(0, 2))
            .saturating_sub(u64::from(value.is_multiple_of(2)))
            .min(switches.largest);
        let (bound, twice) =
            if against_mu { (Bound::Mu, switches.twice_pivot) } else { (Bound::Constant(constant), 2 * constant) };
        let op = match value.cmp(&twice) {
            std::cmp::Ordering::Equal => *self.random.pick(&[Cmp::Eq, Cmp::Eq, Cmp::Le, Cmp::Ge]),
            std::cmp::Ordering::Less => *self.random.pick(&[Cmp::Lt, Cmp::Le]),
            std::cmp::Ordering::Greater => *self.random.pick(&[Cmp::Gt, Cmp::Ge]),
        };
        Atom { clock, op, bound }
    }

    /// Tests that `values` pass. In the paper's class they leave out the clocks that are reset.
    fn tests(&mut self, values: &[u64], resets: ClockSet) -> Vec<Atom> {
        let may_test = |clock: &usize| !self.inventor.switches.is_the_papers_class() || !resets.contains(*clock);
        let mut clocks: Vec<usize> = (0..values.len()).filter(may_test).collect();
        self.random.shuffle(&mut clocks);
        clocks.truncate(*self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 3]));
        clocks.into_iter().map(|clock| self.fitting(clock, values[clock])).collect()
    }

    fn add_edge(&mut self, source: usize, target: usize, also_resets: ClockSet) -> ClockSet {
        let drawn: ClockSet = (0..self.values.len()).filter(|_| self.random.chance(self.inventor.resets)).collect();
        // A side edge may borrow the values of another location, so that it is not always enabled.
        let like =
            if self.leaving.len() < self.tile.locations.len() || self.random.chance(70) { source } else { target };
        let clocks = drawn.union(also_resets);
        let values = self.leaving[like].clone();
        let guard = guard_of(self.tests(&values, clocks));
        let cost = self.inventor.price(self.random);
        let resets = Resets { clocks, span: Span::default() };
        self.tile.edges.push(Edge { cost, ..Edge::new(source as u32, target as u32, guard, resets) });
        clocks
    }

    fn spine(&mut self, accepting: bool) {
        let last = self.tile.locations.len() - 1;
        let assumed = self.inventor.contract.filter(|_| self.random.chance(40));
        let promised = self.inventor.contract.filter(|_| !accepting && self.random.chance(60));
        if let Some(Atom { op: Cmp::Eq, bound: Bound::Constant(value), .. }) = assumed {
            self.values[0] = 2 * value;
        }
        self.tile.inputs.push(port(0, assumed.into_iter().collect()));
        for source in 0..last {
            self.wait();
            let for_promise =
                promised.filter(|_| source + 1 == last).map_or(ClockSet::EMPTY, |atom| ClockSet::only(atom.clock));
            for clock in self.add_edge(source, source + 1, for_promise).iter() {
                self.values[clock] = 0;
            }
        }
        self.wait();
        if accepting {
            let back = self.random.below(last + 1);
            // Most clocks start afresh on each round, or few cycles could be taken for ever.
            let afresh = (0..self.values.len()).filter(|_| self.random.chance(60)).collect();
            self.add_edge(last, back, afresh);
            for _ in 0..self.random.between(1, 2) {
                let first = if self.random.chance(70) { back } else { 0 };
                self.tile.locations[self.random.between(first as u64, last as u64) as usize].accepting = true;
            }
        } else {
            let own =
                if self.random.chance(25) { self.tests(&self.values.clone(), ClockSet::EMPTY) } else { Vec::new() };
            self.tile.outputs.push(port(last, promised.map_or(own, |atom| vec![atom])));
        }
    }

    fn side_edges(&mut self, accepting: bool) {
        let count = self.tile.locations.len();
        // Without clocks, the graph is all there is to get wrong.
        let most = if self.values.is_empty() { count + 2 } else { count.div_ceil(2) + 1 };
        for _ in 0..self.random.below(most + 1) {
            let source = self.random.below(count);
            let target = self.random.below(count);
            if self.inventor.cycles || self.values.is_empty() {
                self.add_edge(source, target, ClockSet::EMPTY);
            } else if source != target {
                self.add_edge(source.min(target), source.max(target), ClockSet::EMPTY);
            }
        }
        if self.inventor.more_ports && count > 2 {
            let [input, output] = [0; 2].map(|_| self.random.between(1, count as u64 - 2) as usize);
            self.tile.inputs.extend(self.random.chance(50).then(|| port(input, Vec::new())));
            self.tile.outputs.extend((!accepting && self.random.chance(70)).then(|| port(output, Vec::new())));
        }
    }

    fn invariants(&mut self) {
        for location in (0..self.tile.locations.len()).filter(|_| self.inventor.invariants) {
            let leaving = self.tile.edges.iter().filter(|edge| edge.source as usize == location);
            let resets = leaving.fold(ClockSet::EMPTY, |all, edge| all.union(edge.resets.clocks));
            let mut atoms = self.tests(&self.leaving[location].clone(), resets);
            atoms.retain(|atom| atom.op.bounds_above() && self.random.chance(60));
            for atom in atoms.iter_mut().filter(|atom| atom.op == Cmp::Eq) {
                atom.op = Cmp::Le;
            }
            self.tile.locations[location].invariant = guard_of(atoms);
        }
    }
}

/// `live` is for the tile before it had other processes, which may read any clock.
fn reset_on_entry(tile: &mut BasicTile, live: &[ClockSet]) {
    let shared: ClockSet = (0..tile.clocks.len()).filter(|_| !tile.processes().is_empty()).collect();
    for input in &mut tile.inputs {
        let fixed = input.guard.dnf.atoms().filter(|atom| atom.op == Cmp::Eq).map(|atom| atom.clock).collect();
        input.resets.clocks = live[input.location as usize].union(shared).without(fixed);
    }
}
