//! Rewrites of any network that keep a relation to it. Each has its argument above it.

use super::Feature;
use crate::base::number::{Cmp, Random};
use crate::network::{Edge, Location, Network, Statement, Test};

/// How the result is related to the network that it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeps {
    /// It is bisimilar, and deterministic if that was. So each simulates and refines the other.
    Everything,
    /// It is bisimilar, and so each simulates the other.
    Bisimilarity,
    /// The original simulates it, and it refines the original.
    Order,
}

pub struct Rewrite {
    pub keeps: Keeps,
    edit: fn(&mut Editor) -> Option<()>,
}

pub static REWRITES: [Rewrite; 10] = [
    Rewrite { keeps: Keeps::Everything, edit: split_guard },
    Rewrite { keeps: Keeps::Everything, edit: clone_location },
    Rewrite { keeps: Keeps::Everything, edit: twin_clock },
    Rewrite { keeps: Keeps::Everything, edit: dead_reset },
    Rewrite { keeps: Keeps::Everything, edit: implied_guard },
    Rewrite { keeps: Keeps::Everything, edit: reorder },
    Rewrite { keeps: Keeps::Bisimilarity, edit: overlap },
    Rewrite { keeps: Keeps::Bisimilarity, edit: fork },
    Rewrite { keeps: Keeps::Bisimilarity, edit: narrow_copy },
    Rewrite { keeps: Keeps::Order, edit: narrow_output },
];

struct Editor<'a> {
    network: &'a mut Network,
    /// The process that is edited.
    process: usize,
    inputs: &'a [String],
    features: &'a [Feature],
    random: &'a mut Random,
}

impl Rewrite {
    /// It may find nothing to change. It adds only such `features` as a test of a clock or one more clock needs.
    pub fn apply(&self, network: &mut Network, inputs: &[String], features: &[Feature], random: &mut Random) {
        if !network.processes.is_empty() {
            let process = random.below(network.processes.len());
            (self.edit)(&mut Editor { network, process, inputs, features, random });
        }
    }
}

impl Editor<'_> {
    fn edges(&mut self) -> &mut Vec<Edge> {
        &mut self.network.processes[self.process].edges
    }

    /// The place of an edge. One that takes part weakly is left alone, since its guard decides who else may move.
    fn edge(&mut self) -> Option<usize> {
        let count = self.edges().len();
        let place = self.random.below(count);
        let event = self.edges().get(place)?.event;
        let mut parts = self.network.syncs.iter().flatten();
        (!parts.any(|part| part.weak && part.process == self.process && part.event == event)).then_some(place)
    }

    fn clock(&mut self) -> Option<usize> {
        let count = self.network.clocks.len();
        (count > 0).then(|| self.random.below(count))
    }

    /// A clock, and a constant like those that the network has.
    fn threshold(&mut self) -> Option<(usize, i64)> {
        let largest = self.network.max_constant().max(1);
        Some((self.clock()?, self.random.between(0, largest) as i64))
    }

    /// A copy of an edge with one more test.
    fn narrowed(&mut self, place: usize, test: Test) -> Edge {
        let edge = self.edges()[place];
        Edge { guard: self.network.and(edge.guard, [test]), ..edge }
    }

    fn cut(&mut self, ops: [Cmp; 2]) -> Option<()> {
        let place = self.edge()?;
        let (clock, bound) = self.threshold()?;
        let [below, above] = ops.map(|op| self.narrowed(place, Test::clock(clock, op, bound)));
        self.edges()[place] = below;
        self.edges().push(above);
        Some(())
    }

    /// An edge to a new location that is like the target of this one, and has the same edges.
    fn edge_to_a_clone(&mut self, place: usize) -> Edge {
        let process = &mut self.network.processes[self.process];
        let edge = process.edges[place];
        let original = process.locations[edge.target as usize].clone();
        let is_free = |name: &String| process.locations.iter().all(|location| *location.name != **name);
        let name = (1..).map(|number| format!("{}_{number}", original.name)).find(is_free).unwrap_or_default();
        let clone = process.locations.len() as u32;
        process.locations.push(Location { name: name.into(), initial: false, ..original });
        let leaving = process.edges.iter().filter(|other| other.source == edge.target);
        let copies = Vec::from_iter(leaving.map(|other| Edge { source: clone, ..*other }));
        process.edges.extend(copies);
        Edge { target: clone, ..edge }
    }

    /// Whether each use of a clock is a test of that clock, or an assignment of a number.
    fn has_plain_clocks(&self) -> bool {
        !self.network.has_clock_arrays() && !self.network.has_clock_copies()
    }
}

/// A test and its negation cut an edge in two, of which exactly one is enabled where it was.
fn split_guard(editor: &mut Editor) -> Option<()> {
    let ops = *editor.random.pick(&[[Cmp::Lt, Cmp::Ge], [Cmp::Le, Cmp::Gt]]);
    if editor.features.contains(&Feature::StrictBounds) { editor.cut(ops) } else { None }
}

/// As `split_guard`, but where the two meet both are enabled, and do the same.
fn overlap(editor: &mut Editor) -> Option<()> {
    editor.cut([Cmp::Le, Cmp::Ge])
}

/// An edge leads to a clone of its target, which can do just what that can.
fn clone_location(editor: &mut Editor) -> Option<()> {
    let place = editor.edge()?;
    editor.edges()[place] = editor.edge_to_a_clone(place);
    Some(())
}

/// As `clone_location`, but the edge to the original stays.
fn fork(editor: &mut Editor) -> Option<()> {
    let place = editor.edge()?;
    let edge = editor.edge_to_a_clone(place);
    editor.edges().push(edge);
    Some(())
}

/// A copy of an edge that is enabled only where that is.
fn narrow_copy(editor: &mut Editor) -> Option<()> {
    let place = editor.edge()?;
    let (clock, bound) = editor.threshold()?;
    let op = *editor.random.pick(&[Cmp::Le, Cmp::Ge]);
    let edge = editor.narrowed(place, Test::clock(clock, op, bound));
    editor.edges().push(edge);
    Some(())
}

/// An output is enabled less often. No delay and no input changes.
fn narrow_output(editor: &mut Editor) -> Option<()> {
    let place = editor.edge()?;
    let event = editor.edges()[place].event;
    if editor.inputs.contains(&editor.network.events[event as usize]) {
        return None;
    }
    let (clock, bound) = editor.threshold()?;
    let op = *editor.random.pick(&[Cmp::Le, Cmp::Ge]);
    editor.edges()[place] = editor.narrowed(place, Test::clock(clock, op, bound));
    Some(())
}

/// A new clock is set whenever an old one is, and so has its value. Some guards and invariants read it instead.
fn twin_clock(editor: &mut Editor) -> Option<()> {
    let old = editor.clock()?;
    if !editor.has_plain_clocks() || !editor.features.contains(&Feature::SeveralClocks) {
        return None;
    }
    let network = &mut *editor.network;
    let name = unused_name(network);
    network.clocks.push(name);
    let new = network.clocks.len() - 1;
    network.for_each_block(&mut |block| {
        for place in (0..block.len()).rev() {
            if matches!(&block[place], Statement::SetClock { clock, .. } if *clock == old) {
                let mut copy = block[place].clone();
                copy.rename_clocks(&|_| new);
                block.insert(place + 1, copy);
            }
        }
    });
    for tests in network.conditions.iter_mut().filter(|_| editor.random.chance(50)) {
        for test in tests {
            test.rename_clocks(&|clock| if clock == old { new } else { clock });
        }
    }
    Some(())
}

fn unused_name(network: &Network) -> String {
    let is_free = |name: &String| {
        let others = network.ints.iter().chain(&network.locals).map(|int| &int.name);
        !network.clocks.iter().chain(&network.events).chain(others).any(|other| other == name)
    };
    (network.clocks.len()..).map(|number| format!("x{number}")).find(is_free).unwrap_or_default()
}

/// An edge resets a clock that each way on from its target resets again before it reads it.
fn dead_reset(editor: &mut Editor) -> Option<()> {
    let place = editor.edge()?;
    let clock = editor.clock()?;
    if !editor.has_plain_clocks() || editor.network.processes.len() > 1 {
        return None;
    }
    let network = &*editor.network;
    let process = &network.processes[0];
    let reads = |tests: &[Test]| tests.iter().flat_map(Test::clocks).any(|read| *read == clock);
    let mut ahead = vec![process.edges[place].target];
    let mut next = 0;
    while let Some(&at) = ahead.get(next) {
        let leaving = || process.edges.iter().filter(|edge| edge.source == at);
        if reads(&network[process.locations[at as usize].invariant])
            || leaving().any(|edge| reads(&network[edge.guard]))
        {
            return None;
        }
        for edge in leaving().filter(|edge| !network[edge.update].contains(&Statement::reset(clock))) {
            if !ahead.contains(&edge.target) {
                ahead.push(edge.target);
            }
        }
        next += 1;
    }
    let update = process.edges[place].update;
    if !network[update].iter().any(|statement| statement.uses_clock(clock)) {
        editor.edges()[place].update = editor.network.then(update, [Statement::reset(clock)]);
    }
    Some(())
}

/// An edge also tests the invariant of its source, which holds there.
fn implied_guard(editor: &mut Editor) -> Option<()> {
    let place = editor.edge()?;
    let edge = editor.edges()[place];
    let invariant = editor.network.processes[editor.process].locations[edge.source as usize].invariant;
    editor.edges()[place].guard = editor.network.and(edge.guard, editor.network[invariant].to_vec());
    Some(())
}

/// The order of edges and locations has no meaning.
fn reorder(editor: &mut Editor) -> Option<()> {
    let process = &mut editor.network.processes[editor.process];
    let mut order = Vec::from_iter(0..process.locations.len() as u32);
    editor.random.shuffle(&mut order);
    process.keep_locations(&order);
    editor.random.shuffle(&mut process.edges);
    Some(())
}
