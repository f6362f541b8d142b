//! New tiles. A run is simulated along a spine of locations, and guards are drawn to fit it closely. Further edges and
//! ports are drawn at random. Every clock that an input may read is reset or fixed there, so no entry matters.

use smallvec::smallvec;

use super::Switches;
use crate::base::number::{Cmp, Random};
use crate::base::source::{Names, Span};
use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Dnf, Edge, Guard, Ident, Kind, Location, Port, Resets};
use crate::oracle::weight::live_in_tile;

const CLOCKS: [&str; 6] = ["x", "y", "u", "v", "w", "s"];

pub fn guard_of(atoms: Vec<Atom>) -> Guard {
    let constants = atoms.iter().map(|atom| if let Bound::Constant(value) = atom.bound { value } else { 0 });
    let (mentions, max_constant) = (atoms.iter().map(|atom| atom.clock).collect(), constants.max().unwrap_or(0));
    Guard { dnf: Dnf(smallvec![atoms]), mentions, max_constant, span: Span::default() }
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
        Inventor {
            switches,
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
            let (name, invariant) = (name(&format!("q{index}")), guard_of(Vec::new()));
            tile.locations.push(Location { name, invariant, rate: self.price(random), accepting: false });
        }
        let mut draft = Draft { inventor: self, random, tile, values: vec![0; clocks], leaving: Vec::new() };
        draft.spine(accepting);
        draft.side_edges(accepting);
        draft.invariants();
        draft.entries();
        draft.tile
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

    /// Tests that `values` pass. In a parametric tile they leave out the clocks that are reset.
    fn tests(&mut self, values: &[u64], resets: ClockSet) -> Vec<Atom> {
        let may_test = |clock: &usize| self.inventor.switches.kind != Kind::Parametric || !resets.contains(*clock);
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
        let (clocks, values) = (drawn.union(also_resets), self.leaving[like].clone());
        let (guard, cost) = (guard_of(self.tests(&values, clocks)), self.inventor.price(self.random));
        let resets = Resets { clocks, span: Span::default() };
        self.tile.edges.push(Edge { source: source as u32, target: target as u32, guard, resets, cost, label: None });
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
            let (source, target) = (self.random.below(count), self.random.below(count));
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

    fn entries(&mut self) {
        let live = live_in_tile(&self.tile);
        for input in &mut self.tile.inputs {
            let fixed = input.guard.dnf.atoms().filter(|atom| atom.op == Cmp::Eq).map(|atom| atom.clock).collect();
            input.resets.clocks = live[input.location as usize].without(fixed);
        }
    }
}
