//! Draws one network. Each case draws its own features first, as wasm-smith does, so that some are
//! dense and some absent.

use crate::base::number::{Cmp, Random};
use crate::format::is_reserved;
use crate::language::model::Property;
use crate::network::{
    Clock, Edge, IntVariable, Location, Namespace, Network, Range, Statement, SyncPart, Term, Test, Urgency, Variable,
};
use crate::rewrite::checksum::Calculation;
use crate::rewrite::{Composer, Feature, Scope};

pub struct Style {
    features: Vec<Feature>,
    /// The largest clock bound, in units.
    largest: i64,
    unit: i64,
    /// The percentage of locations in which no time passes. Only a high one makes processes committed together.
    urgency: u64,
    /// tChecker takes a `sync` of weak parts alone for an idle step. That is a known fault, which only a cycle shows.
    may_be_all_weak: bool,
}

impl Style {
    pub fn draw(allowed: &[Feature], property: Property, random: &mut Random) -> Style {
        use Feature::*;
        const USUAL: [Feature; 14] = [
            UnsortedSyncs,
            MultiwaySyncs,
            LargeConstants,
            ComputedClocks,
            SeveralProcesses,
            SeveralClocks,
            StrictBounds,
            ClockEqualities,
            Invariants,
            Integers,
            Division,
            Synchronisation,
            SharedVariables,
            UnusedClocks,
        ];
        let percent = *random.pick(&[20, 50, 50, 90]);
        let chance = |feature: &Feature| {
            if USUAL.contains(feature) {
                88
            } else if *feature == VariableBounds {
                percent / 2
            } else {
                percent
            }
        };
        let mut features: Vec<Feature> =
            allowed.iter().copied().filter(|feature| random.chance(chance(feature))).collect();
        // Processes that keep to themselves are what a search in local time takes.
        if random.chance(30) {
            let spared = random.chance(10).then_some(Locals);
            features.retain(|feature| {
                Some(*feature) == spared
                    || ![SharedVariables, ClockAssignments, ClockCopies, UnusedClocks, Locals].contains(feature)
            });
        }
        let unit = if features.contains(&VariableBounds) || !features.contains(&LargeConstants) {
            1
        } else {
            *random.pick(&[1, 1, 1, 1, 1, 1, 50, 9_000, 1 << 20])
        };
        Style {
            features,
            largest: *random.pick(&[1, 2, 3, 3, 5, 8]),
            unit,
            urgency: *random.pick(&[15, 20, 20, 55]),
            may_be_all_weak: property == Property::Reach,
        }
    }
}

/// What one process may use.
#[derive(Clone, Default)]
struct Possessions {
    /// Each clock or array.
    clocks: Vec<std::ops::Range<usize>>,
    scope: Scope,
}

struct Builder<'a> {
    style: &'a Style,
    composer: Composer<'a>,
}

pub fn draw(style: &Style, random: &mut Random) -> Network {
    let mut network = Network {
        namespace: Namespace::avoiding(is_reserved),
        follows_tchecker: true,
        ..Network::empty("Free".to_owned())
    };
    network.add_event("a");
    let mut builder =
        Builder { style, composer: Composer { network: &mut network, random, features: &style.features } };
    let count = if builder.has(Feature::SeveralProcesses) { *builder.random().pick(&[1, 2, 2, 2, 3, 3, 4]) } else { 1 };
    builder.syncs(count);
    let shared = builder.has(Feature::SharedVariables).then(|| builder.possessions(4));
    for name in &["P", "Q", "S", "T"][..count] {
        let own = shared.clone().unwrap_or_else(|| builder.possessions(if count > 2 { 2 } else { 3 }));
        builder.process(name, &own, 7 - count as u64);
    }
    if builder.may(Feature::Division, 30) && builder.has(Feature::Integers) && builder.has(Feature::SeveralProcesses) {
        builder.calculation();
    }
    if !builder.may(Feature::UnusedClocks, 20) {
        network.drop_unused();
    }
    network
}

impl Builder<'_> {
    fn random(&mut self) -> &mut Random {
        self.composer.random
    }

    fn has(&self, feature: Feature) -> bool {
        self.composer.has(feature)
    }

    fn may(&mut self, feature: Feature, percent: u64) -> bool {
        self.has(feature) && self.random().chance(percent)
    }

    fn possessions(&mut self, most_clocks: u64) -> Possessions {
        let mut own = Possessions::default();
        let mut clocks =
            if self.has(Feature::SeveralClocks) { self.random().between(1, most_clocks) as usize } else { 1 };
        clocks -= usize::from(
            self.random().chance(6) || (!self.has(Feature::SeveralClocks) && !self.composer.network.clocks.is_empty()),
        );
        while clocks > 0 {
            let size = if self.may(Feature::ClockArrays, 70) { clocks.min(3) } else { 1 };
            let network = &mut *self.composer.network;
            let first = network.clocks.len();
            let name = network.namespace.fresh(&format!("x{}", network.clocks.len()));
            network
                .clocks
                .extend((0..size).map(|index| if size == 1 { name.clone() } else { format!("{name}[{index}]") }));
            own.clocks.push(first..first + size);
            clocks -= size;
        }
        for _ in 0..if self.has(Feature::Integers) { self.random().between(0, most_clocks - 1) } else { 0 } {
            let size = if self.may(Feature::Arrays, 40) { 2 } else { 1 };
            // Few values keep the network small, wherever they lie.
            let min = *self.random().pick(&[
                0,
                0,
                0,
                0,
                0,
                1,
                -1,
                -3,
                40_000,
                -40_003,
                i64::from(i32::MAX) - 3,
                -i64::from(i32::MAX),
            ]);
            let width = self.random().between(1, if size == 1 { 3 } else { 2 });
            let initial = min + self.composer.random.between(0, width) as i64;
            let network = &mut *self.composer.network;
            let name = network.namespace.fresh(&format!("i{}", network.ints.len()));
            own.scope.readable.push(Variable::global(network.ints.len()));
            network.ints.push(IntVariable { cells: Vec::new(), name, size, min, max: min + width as i64, initial });
        }
        own.scope.writable = own.scope.readable.clone();
        own
    }

    fn syncs(&mut self, processes: usize) {
        let count = if self.has(Feature::Synchronisation) && processes > 1 { self.random().between(1, 4) } else { 0 };
        let events: Vec<u32> =
            ["b", "c", "d"].iter().take(count as usize).map(|name| self.composer.network.add_event(name)).collect();
        let mut known = Vec::new();
        for _ in 0..count {
            let mut members: Vec<usize> = (0..processes).collect();
            self.random().shuffle(&mut members);
            let most = if self.has(Feature::MultiwaySyncs) { 4 } else { 2 };
            members.truncate(most.min(*self.random().pick(&[1, 2, 2, 2, 2, 2, 2, 3, 3, 4])));
            if !self.has(Feature::UnsortedSyncs) {
                members[1..].sort_unstable();
            }
            let usual = *self.random().pick(&events);
            let part = |process| {
                let event = if self.random().chance(25) { *self.random().pick(&events) } else { usual };
                SyncPart { process, event, weak: self.may(Feature::WeakSynchronisation, 45) }
            };
            let mut sync: Vec<SyncPart> = members.into_iter().map(part).collect();
            if !self.style.may_be_all_weak && sync.iter().all(|part| part.weak) {
                sync[0].weak = false;
            }
            let mut sorted = sync.clone();
            sorted.sort();
            if !known.contains(&sorted) {
                known.push(sorted);
                self.composer.network.syncs.push(sync);
            }
        }
    }

    fn clock(&mut self, own: &Possessions) -> Clock {
        let clocks = self.random().pick(&own.clocks).clone();
        let depth = if self.random().chance(40) { 2 } else { 0 };
        match self.composer.within(Range { min: 0, max: clocks.len() as i64 - 1 }, &own.scope, depth) {
            index if index.has_variable() && clocks.len() > 1 => {
                Clock { id: clocks.start, size: clocks.len(), index: Some(Box::new(index)) }
            }
            _ => (clocks.start + self.random().below(clocks.len())).into(),
        }
    }

    fn time(&mut self, own: &Possessions, min: i64, may_vary: bool) -> Term {
        let range = Range { min, max: self.style.largest };
        let depth = if may_vary && self.random().chance(40) { 2 } else { 0 };
        let term = self.composer.within(range, &own.scope, depth);
        self.composer.network.constant_value(&term).map_or(term, |units| Term::Constant(units * self.style.unit))
    }

    fn comparison(&mut self, ops: &[Cmp]) -> Cmp {
        match *self.random().pick(ops) {
            Cmp::Lt if !self.has(Feature::StrictBounds) => Cmp::Le,
            Cmp::Gt if !self.has(Feature::StrictBounds) => Cmp::Ge,
            Cmp::Eq if !self.has(Feature::ClockEqualities) => Cmp::Ge,
            op => op,
        }
    }

    fn clock_test(&mut self, own: &Possessions, clock: Clock, ops: &[Cmp]) -> Test {
        let op = self.comparison(ops);
        let right = self.clock(own);
        if self.may(Feature::Diagonals, 35) && right != clock {
            return Test::Diagonal { left: clock, right, op, bound: self.time(own, -self.style.largest, false) };
        }
        let min = if self.may(Feature::Spelling, 4) { -1 } else { i64::from(op == Cmp::Lt) };
        Test::Clock { clock, op, bound: self.time(own, min, self.has(Feature::VariableBounds)) }
    }

    /// One test, or two that belong together.
    fn tests(&mut self, own: &Possessions) -> Vec<Test> {
        let has_ints = !own.scope.readable.is_empty();
        if !own.clocks.is_empty() && (!has_ints || self.random().chance(65)) {
            let clock = self.clock(own);
            let sides: &[&[Cmp]] = if self.random().chance(15) {
                &[&[Cmp::Gt, Cmp::Ge], &[Cmp::Lt, Cmp::Le]]
            } else {
                &[&[Cmp::Lt, Cmp::Le, Cmp::Eq, Cmp::Ge, Cmp::Gt]]
            };
            return sides.iter().map(|ops| self.clock_test(own, clock.clone(), ops)).collect();
        } else if !has_ints {
            return Vec::new();
        }
        let term = self.composer.term(&own.scope, 1);
        let Range { min, max } = self.composer.network.range(&term);
        let terms = match self.random().below(8) {
            0 => vec![
                term.clone().compare(Cmp::Gt, Term::Constant(min)),
                term.compare(Cmp::Le, Term::Constant(max - (max - min) / 3)),
            ],
            // The second is defined only where the first holds.
            1 if self.has(Feature::Division) && matches!(term, Term::Variable(_)) => {
                vec![term.clone(), Term::Constant(2).calculate(crate::network::Arithmetic::Divide, term)]
            }
            _ => vec![self.composer.atom(&own.scope, 1)],
        };
        terms.into_iter().filter(Term::has_variable).map(Test::Int).collect()
    }

    fn on_clock(&mut self, own: &Possessions) -> Statement {
        let clock = self.clock(own);
        let assigns = self.may(Feature::ClockAssignments, 40);
        let from = (assigns && self.may(Feature::ClockCopies, 60)).then(|| self.clock(own));
        // With both differences and sums of clocks, reachability is undecidable.
        let is_zero = !assigns || (from.is_some() && (self.has(Feature::Diagonals) || self.random().chance(50)));
        Statement::SetClock {
            clock,
            from,
            value: if is_zero {
                Term::Constant(0)
            } else {
                self.time(own, 0, self.style.unit == 1 && self.has(Feature::ComputedClocks))
            },
        }
    }

    fn update(&mut self, own: &Possessions) -> Vec<Statement> {
        let count = if own.clocks.is_empty() { 0 } else { *self.random().pick(&[0, 1, 1, 1, 2, 3]) };
        let on_clocks: Vec<Statement> = (0..count).map(|_| self.on_clock(own)).collect();
        if own.scope.writable.is_empty() || self.random().chance(50) {
            return on_clocks;
        }
        self.composer.block(&mut Scope { on_clocks, ..own.scope.clone() }, 3, 1)
    }

    fn invariant(&mut self, own: &Possessions) -> Vec<Test> {
        let mut tests = Vec::new();
        if !own.clocks.is_empty() && self.may(Feature::Invariants, 35) {
            let clock = self.clock(own);
            tests.push(self.clock_test(own, clock, &[Cmp::Lt, Cmp::Le, Cmp::Le]));
        }
        if self.random().chance(20) {
            let is_allowed = |builder: &Self, test: &Test| {
                builder.has(if test.clocks().is_empty() {
                    Feature::IntegerInvariants
                } else {
                    Feature::LowerInvariants
                })
            };
            tests.extend(self.tests(own).into_iter().filter(|test| is_allowed(self, test)));
        }
        // tChecker takes a bound with a variable for infinite, so it stops only if every clock has a ceiling.
        if self.has(Feature::VariableBounds) {
            tests.extend(
                own.clocks.iter().cloned().flatten().map(|clock| Test::clock(clock, Cmp::Le, self.style.largest + 1)),
            );
        }
        tests
    }

    /// Each location has a label of its own, so that a goal can be any of them.
    fn add_location(&mut self, process: usize, location: Location) -> u32 {
        let network = &mut *self.composer.network;
        let name = network.processes[process].name.clone();
        let index = network.processes[process].locations.len();
        let labels = [network.add_label(&format!("{name}{index}"))].into_iter().collect();
        network.processes[process].locations.push(Location { name: format!("l{index}").into(), labels, ..location });
        index as u32
    }

    fn process(&mut self, name: &str, own: &Possessions, most_locations: u64) {
        let process = self.composer.network.add_process(name);
        let count = self.random().between(2, most_locations) as usize;
        for index in 0..count {
            let urgency =
                match (self.may(Feature::Urgency, self.style.urgency), self.may(Feature::CommittedLocations, 50)) {
                    (false, _) => Urgency::Normal,
                    (true, false) => Urgency::Urgent,
                    (true, true) => Urgency::Committed,
                };
            let initial = index == 0 || self.may(Feature::SeveralStarts, 15);
            let invariant = self.invariant(own);
            let invariant = self.composer.network.add_condition(invariant);
            self.add_location(process, Location { initial, urgency, invariant, ..Location::default() });
        }
        let parts: Vec<SyncPart> =
            self.composer.network.syncs.iter().flatten().copied().filter(|part| part.process == process).collect();
        for index in 0..count + self.random().below(count + 1) {
            let [source, target] =
                if index < count { [index, (index + 1) % count] } else { [0; 2].map(|_| self.random().below(count)) };
            let events = self.composer.network.events.len();
            let event = if !parts.is_empty() && self.random().chance(35) {
                self.random().pick(&parts).event
            } else if self.random().chance(12) {
                self.random().below(events) as u32
            } else {
                0
            };
            let is_weak = parts.iter().any(|part| part.weak && part.event == event);
            let tests = (0..if is_weak { 0 } else { *self.random().pick(&[0, 1, 1, 1, 2]) })
                .flat_map(|_| self.tests(own))
                .collect();
            let statements = self.update(own);
            let network = &mut *self.composer.network;
            let guard = network.add_condition(tests);
            let update = network.add_update(statements);
            network.processes[process].edges.push(Edge {
                source: source as u32,
                target: target as u32,
                event,
                guard,
                update,
                ..Edge::default()
            });
        }
    }

    /// A process that calculates once, and ends in one location if the result is right and in another if not.
    fn calculation(&mut self) {
        let Composer { network, random, features } = &mut self.composer;
        let (process, Calculation { updates, right, wrong }) =
            (network.add_process("Sum"), Calculation::draw(network, features, random));
        let mut source = self.add_location(process, Location { initial: true, ..Location::default() });
        let mut edges = Vec::new();
        for update in updates {
            let target = self.add_location(process, Location::default());
            edges.push(Edge { source: std::mem::replace(&mut source, target), target, update, ..Edge::default() });
        }
        edges.extend([right, wrong].map(|guard| Edge {
            source,
            target: self.add_location(process, Location::default()),
            guard,
            ..Edge::default()
        }));
        self.composer.network.processes[process].edges = edges;
    }
}
