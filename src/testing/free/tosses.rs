//! Free networks with branch points. Each process has clocks of its own, and can always leave a location alone before
//! its invariant ends, so there is no timelock.

use crate::base::number::{Cmp, Fraction, Random};
use crate::engine::{self, Resources};
use crate::language::model::{Kind, Property};
use crate::network::{ACCEPTING, Edge, FINAL, Location, Network, Statement, SyncPart, Term, Test, Urgency, Variable};
use crate::question::{Answer, Deadline, Problem, Question};
use crate::rewrite::Feature;

const ALONE: u32 = 0;

/// With a deadline, or none. Where it can be had, one end of its chances is neither 0 nor 1.
pub fn with_tosses(features: &[Feature], random: &mut Random) -> Option<(Network, Option<Deadline>)> {
    const ATTEMPTS: usize = 30;
    let resources = Resources { max_states: Some(600), ..Resources::default() };
    let mut dull = None;
    for _ in 0..ATTEMPTS {
        let mut sketch = Sketch::new(features, random);
        sketch.processes();
        let deadline = sketch.deadline();
        let mut problem =
            Problem { network: sketch.network, question: Question::of_model(Kind::Probabilistic, Property::Reach) };
        if let Question::Chance(chance) = &mut problem.question {
            chance.deadline = deadline;
        }
        let Ok(Answer::Chances(chances)) = engine::answer(&problem, &resources).map(|found| found.answer) else {
            continue;
        };
        if Feature::beyond(features, &problem).is_empty() {
            if ![&chances.min, &chances.max].into_iter().all(Fraction::is_int) {
                return Some((problem.network, deadline));
            }
            dull = Some((problem.network, deadline));
        }
    }
    dull
}

struct Sketch<'a> {
    network: Network,
    features: &'a [Feature],
    random: &'a mut Random,
    /// The largest bound of a clock.
    largest: u64,
    /// The percentage of bounds that are strict.
    strict: u64,
    /// Whether a toss may still get a rare outcome.
    has_rarity_left: bool,
    /// Those of the process that is being drawn.
    clocks: Vec<usize>,
    counter: Option<Variable>,
}

impl<'a> Sketch<'a> {
    fn new(features: &'a [Feature], random: &'a mut Random) -> Sketch<'a> {
        let mut network = Network { follows_tchecker: true, ..Network::empty("S".to_owned()) };
        network.add_label(FINAL);
        for event in ["a", "b", "c"] {
            network.add_event(event);
        }
        let largest = *random.pick(&[2, 3, 3, 5, 8]);
        let strict = if features.contains(&Feature::StrictBounds) { *random.pick(&[0, 0, 40]) } else { 0 };
        let has_rarity_left = random.chance(15);
        Sketch { network, features, random, largest, strict, has_rarity_left, clocks: Vec::new(), counter: None }
    }

    fn may(&mut self, feature: Feature, percent: u64) -> bool {
        self.features.contains(&feature) && self.random.chance(percent)
    }

    fn deadline(&mut self) -> Option<Deadline> {
        let time = self.random.between(0, 2 * self.largest) as u32;
        // With a deadline on three clocks, PRISM's games often take minutes.
        let percent = if self.network.clocks.len() <= 2 { 60 } else { 0 };
        self.random.chance(percent).then(|| Deadline { time, is_strict: time > 0 && self.random.chance(25) })
    }

    fn processes(&mut self) {
        let count = if self.may(Feature::SeveralProcesses, 60) { *self.random.pick(&[2, 2, 2, 3]) } else { 1 };
        for event in [1, 2] {
            if count > 1 && self.may(Feature::Synchronisation, 70) {
                let partners = if self.may(Feature::MultiwaySyncs, 30) { count } else { 2 };
                let parts = (count - partners..count).map(|process| SyncPart { process, event, weak: false });
                self.network.syncs.push(parts.collect());
            }
        }
        let winner = self.random.below(count);
        for (index, name) in ["P", "Q", "R"].into_iter().enumerate().take(count) {
            self.network.add_process(name);
            let clocks = if self.may(Feature::SeveralClocks, 80 / count as u64) { 2 } else { 1 };
            self.clocks =
                ["x", "y"][..clocks].iter().map(|stem| self.network.add_clock(&format!("{stem}{index}"))).collect();
            self.counter = self.may(Feature::Integers, 25).then(|| self.network.add_int(&format!("n{index}"), 0, 2, 0));
            self.process(index, index == winner);
        }
    }

    /// Its last two locations have no way on. The winner's last is the goal.
    fn process(&mut self, process: usize, is_winner: bool) {
        let active = self.random.between(1, if is_winner { 4 } else { 2 }) as u32;
        let count = active + if is_winner { 2 } else { 1 };
        for index in 0..count {
            let mut location = Location { initial: index == 0, ..Location::named(&format!("l{index}")) };
            location.labels.extend((is_winner && index + 1 == count).then_some(ACCEPTING));
            self.network.processes[process].locations.push(location);
        }
        for source in 0..active {
            if self.may(Feature::Invariants, 75) {
                self.bound(process, source, count);
            }
            for _ in 0..self.random.between(0, 2) {
                let tests = (0..*self.random.pick(&[0, 1, 1, 1, 2])).map(|_| self.test()).collect();
                let event = *self.random.pick(&[ALONE, 1, 2]);
                let step = Edge { source, event, guard: self.network.add_condition(tests), ..Edge::default() };
                self.step(process, step, count);
            }
        }
    }

    /// Gives a location an invariant, and a step that is possible when that ends.
    fn bound(&mut self, process: usize, source: u32, count: u32) {
        let clock = *self.random.pick(&self.clocks);
        let end = self.random.between(1, self.largest);
        let is_strict = self.random.chance(self.strict);
        let invariant = Test::clock(clock, if is_strict { Cmp::Lt } else { Cmp::Le }, end as i64);
        self.network.processes[process].locations[source as usize].invariant =
            self.network.add_condition(vec![invariant]);
        let earliest = self.random.between(1, end).min(end - u64::from(is_strict));
        let guard = self.network.add_condition(vec![Test::clock(clock, Cmp::Ge, earliest as i64)]);
        let update = self.network.add_update(self.clocks.iter().copied().map(Statement::reset).collect());
        self.step(process, Edge { source, event: ALONE, guard, update, ..Edge::default() }, count);
    }

    fn test(&mut self) -> Test {
        let ops: &[Cmp] = if self.random.chance(self.strict) {
            &[Cmp::Lt, Cmp::Gt]
        } else if self.features.contains(&Feature::ClockEqualities) {
            &[Cmp::Le, Cmp::Ge, Cmp::Ge, Cmp::Eq]
        } else {
            &[Cmp::Le, Cmp::Ge]
        };
        let op = *self.random.pick(ops);
        let [clock, other] = [*self.random.pick(&self.clocks), *self.random.pick(&self.clocks)];
        if let Some(counter) = self.counter.clone().filter(|_| self.random.chance(35)) {
            counter.is(op, self.random.between(0, 2) as i64)
        } else if clock != other && self.may(Feature::Diagonals, 30) {
            Test::Diagonal { left: clock.into(), right: other.into(), op, bound: Term::Constant(0) }
        } else if self.may(Feature::BeyondSums, 3) {
            Test::clock(clock, op, -(self.random.between(1, self.largest) as i64))
        } else {
            Test::clock(clock, op, self.random.between(0, self.largest) as i64)
        }
    }

    /// Adds a step, with one outcome or with a toss, among the first `count` locations.
    fn step(&mut self, process: usize, step: Edge, count: u32) {
        let outcomes = *self.random.pick(&[1, 2, 2, 2, 3]);
        let own = &mut self.network.processes[process];
        let mut source = step.source;
        if outcomes > 1 {
            source = own.locations.len() as u32;
            own.locations.push(Location { urgency: Urgency::Branch, ..Location::named(&format!("b{source}")) });
            own.edges.push(Edge { target: source, ..step });
        }
        for _ in 0..outcomes {
            let target = self.random.below(count as usize) as u32;
            // After a step that resets every clock, no outcome may break an invariant.
            let statements = self.statements(step.update == Default::default());
            let edge = if outcomes == 1 {
                Edge { target, update: self.network.then(step.update, statements), ..step }
            } else {
                let is_likely = target < step.source + 1 && std::mem::take(&mut self.has_rarity_left);
                let chance = if is_likely { *self.random.pick(&[1_000, 20_000]) } else { self.random.between(1, 5) };
                Edge {
                    source,
                    target,
                    event: ALONE,
                    chance,
                    update: self.network.add_update(statements),
                    ..Edge::default()
                }
            };
            self.network.processes[process].edges.push(edge);
        }
    }

    fn statements(&mut self, may_set_clocks: bool) -> Vec<Statement> {
        let mut statements = Vec::new();
        for clock in self.clocks.clone().into_iter().filter(|_| may_set_clocks) {
            let value =
                if self.may(Feature::ClockAssignments, 12) { self.random.between(1, self.largest + 1) } else { 0 };
            let statement =
                Statement::SetClock { clock: clock.into(), from: None, value: Term::Constant(value as i64) };
            statements.extend(self.random.chance(40).then_some(statement));
        }
        if let Some(counter) = self.counter.clone().filter(|_| self.random.chance(40)) {
            statements.push(counter.set(Term::Constant(self.random.between(0, 2) as i64)));
        }
        statements
    }
}
