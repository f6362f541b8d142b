//! Small automata for games. What tells two apart is the order of their choices, so these have many.

use crate::base::number::{Cmp, Random};
use crate::network::{Edge, Location, Network, Statement, Term, Test, Urgency, Variable};
use crate::rewrite::Feature;

/// The events of a [`deterministic`] automaton that are inputs.
pub const INPUTS: [&str; 2] = ["i", "j"];

struct Sketch<'a> {
    network: Network,
    features: &'a [Feature],
    random: &'a mut Random,
    /// The largest bound of a clock.
    largest: u64,
    /// The percentage of edges that may lead backwards.
    loops: u64,
}

/// Three to six locations, most of which have several edges with one event.
pub fn nondeterministic(features: &[Feature], random: &mut Random) -> Network {
    let mut sketch = Sketch::new(&["a", "b"], features, random);
    if sketch.may(Feature::Integers, 15) {
        sketch.network.add_int("n", 0, 1, 0);
    }
    let count = sketch.random.between(3, 6) as usize;
    sketch.locations(count, 25);
    let mut entered = vec![0];
    for _ in 0..sketch.random.between(count as u64, 2 * count as u64 + 2) {
        let source = *sketch.random.pick(&entered);
        let event = u32::from(sketch.random.chance(25));
        let tests = (0..*sketch.random.pick(&[0, 1, 1, 1, 2])).map(|_| sketch.test()).collect();
        let target = sketch.edge(source, event, tests);
        entered.extend((target + 1 < count).then_some(target));
    }
    sketch.network
}

/// The edges of one location and one event have guards that exclude each other.
pub fn deterministic(features: &[Feature], random: &mut Random) -> Network {
    let mut sketch = Sketch::new(&["o", INPUTS[0], "p", INPUTS[1]], features, random);
    let count = sketch.random.between(2, 5) as usize;
    sketch.loops = sketch.loops.max(35);
    sketch.locations(count, 50);
    let events = sketch.random.between(2, 4) as u32;
    for source in 0..count {
        for event in 0..events {
            for mut tests in sketch.exclusive_guards() {
                tests.extend(sketch.random.chance(30).then(|| sketch.test()));
                sketch.edge(source, event, tests);
            }
        }
    }
    sketch.network
}

impl<'a> Sketch<'a> {
    fn new(events: &[&str], features: &'a [Feature], random: &'a mut Random) -> Sketch<'a> {
        let mut network = Network { follows_tchecker: true, ..Network::empty("S".to_owned()) };
        network.add_process("P");
        for event in events {
            network.add_event(event);
        }
        let clocks = if features.contains(&Feature::SeveralClocks) { *random.pick(&[1, 1, 2, 2, 2, 3]) } else { 1 };
        for name in &["x", "y", "z"][..clocks] {
            network.add_clock(name);
        }
        let largest = *random.pick(&[1, 2, 3, 3, 4]);
        let loops = *random.pick(&[0, 10, 10, 25, 50]);
        Sketch { network, features, random, largest, loops }
    }

    fn may(&mut self, feature: Feature, percent: u64) -> bool {
        self.features.contains(&feature) && self.random.chance(percent)
    }

    fn clock(&mut self) -> usize {
        self.random.below(self.network.clocks.len())
    }

    fn bound(&mut self, least: u64) -> i64 {
        self.random.between(least, self.largest) as i64
    }

    /// One of two comparisons, of which the second is strict.
    fn comparison(&mut self, weak: Cmp, strict: Cmp) -> Cmp {
        if self.may(Feature::StrictBounds, 50) { strict } else { weak }
    }

    fn test(&mut self) -> Test {
        if !self.network.ints.is_empty() && self.random.chance(25) {
            return Variable::global(0).is(Cmp::Eq, self.random.between(0, 1) as i64);
        }
        let op = if self.may(Feature::ClockEqualities, 18) {
            Cmp::Eq
        } else if self.random.chance(50) {
            self.comparison(Cmp::Le, Cmp::Lt)
        } else {
            self.comparison(Cmp::Ge, Cmp::Gt)
        };
        let [clock, other] = [self.clock(), self.clock()];
        let bound = self.bound(u64::from(op == Cmp::Lt));
        if clock != other && self.may(Feature::Diagonals, 6) {
            return Test::Diagonal { left: clock.into(), right: other.into(), op, bound: Term::Constant(bound) };
        }
        Test::clock(clock, op, bound)
    }

    /// None, one that always holds, or the two sides of a bound.
    fn exclusive_guards(&mut self) -> Vec<Vec<Test>> {
        match self.random.below(10) {
            0..4 => Vec::new(),
            4..6 => vec![Vec::new()],
            6..8 => vec![vec![self.test()]],
            _ => {
                let clock = self.clock();
                let bound = self.bound(1);
                let below = self.comparison(Cmp::Le, Cmp::Lt);
                let above = if self.features.contains(&Feature::StrictBounds) {
                    Test::clock(clock, below.negated(), bound)
                } else {
                    Test::clock(clock, Cmp::Ge, bound + 1)
                };
                vec![vec![Test::clock(clock, below, bound)], vec![above]]
            }
        }
    }

    /// So many percent of them have an invariant.
    fn locations(&mut self, count: usize, bounded: u64) {
        for index in 0..count {
            let mut location = Location { initial: index == 0, ..Location::named(&format!("l{index}")) };
            if self.may(Feature::Invariants, bounded) {
                let test = Test::clock(self.clock(), self.comparison(Cmp::Le, Cmp::Lt), self.bound(1));
                location.invariant = self.network.add_condition(vec![test]);
            } else if self.may(Feature::Urgency, 6) {
                location.urgency = Urgency::Urgent;
            }
            self.network.processes[0].locations.push(location);
        }
    }

    /// Returns its target.
    fn edge(&mut self, source: usize, event: u32, tests: Vec<Test>) -> usize {
        let count = self.network.processes[0].locations.len();
        let first = if self.random.chance(self.loops) { 0 } else { (source + 1).min(count - 1) };
        let target = first + self.random.below(count - first);
        let mut statements = Vec::new();
        for clock in 0..self.network.clocks.len() {
            let value = if self.may(Feature::ClockAssignments, 5) { self.bound(1) } else { 0 };
            let statement = Statement::SetClock { clock: clock.into(), from: None, value: Term::Constant(value) };
            statements.extend(self.random.chance(35).then_some(statement));
        }
        if !self.network.ints.is_empty() && self.random.chance(30) {
            statements.push(Variable::global(0).set(Term::Constant(self.random.between(0, 1) as i64)));
        }
        let guard = self.network.add_condition(tests);
        let update = self.network.add_update(statements);
        let edge = Edge { source: source as u32, target: target as u32, event, guard, update, ..Edge::default() };
        self.network.processes[0].edges.push(edge);
        target
    }
}
