//! Disguises of clocks.

use rustc_hash::FxHashMap;

use super::Rewriter;
use crate::network::{Arithmetic, Clock, Edge, Location, Statement, Term, Test, Urgency, stretched};

fn copy(clock: usize, from: usize, offset: i64) -> Statement {
    Statement::SetClock { clock: clock.into(), from: Some(from.into()), value: Term::Constant(offset) }
}

/// Multiplies every bound. Runs correspond one to one, with each delay multiplied too.
pub fn stretch(rewriter: &mut Rewriter) {
    // Far enough below a checker's range that the sums along a witness stay inside it.
    const ROOM: i64 = 1 << 20;
    let largest = rewriter.constants.iter().copied().fold(rewriter.network.max_constant().max(1) as i64, i64::max);
    let factor = (*rewriter.random.pick(&[2, 3, 7, 100, 4099, 70_001])).min(ROOM / largest).max(1);
    for test in rewriter.network.conditions.iter_mut().flatten() {
        if let Test::Clock { bound, .. } = test
            && let Some(longer) = stretched(bound, factor)
        {
            *bound = longer;
        }
    }
}

/// Runs a clock `k` ahead: it is set to `k` where it was reset, and at the start, and its bounds rise by `k`.
pub fn offset(rewriter: &mut Rewriter) {
    let mut first_step = Vec::new();
    for shifted in rewriter.some(rewriter.network.clocks.len()) {
        let ahead = rewriter.constant().max(1);
        for test in rewriter.network.conditions.iter_mut().flatten() {
            match test {
                Test::Clock { clock, bound: Term::Constant(value), .. } if *clock == shifted => *value += ahead,
                Test::Clock { clock, bound, .. } if *clock == shifted => {
                    *bound = bound.clone().calculate(Arithmetic::Add, Term::Constant(ahead))
                }
                _ => {}
            }
        }
        let set = Statement::SetClock { clock: shifted.into(), from: None, value: Term::Constant(ahead) };
        let resets = rewriter.network.updates.iter_mut().flatten().filter(|old| **old == Statement::reset(shifted));
        for reset in resets {
            *reset = set.clone();
        }
        first_step.push(set);
    }
    let step = Edge { update: rewriter.network.add_update(first_step), ..Edge::default() };
    rewriter.main().start_from("offset", Location { urgency: Urgency::Urgent, ..Location::default() }, step);
}

/// Tests `x op c` as `relay op c + k` on a second edge, just after `relay = k + x`. No time passes between the two.
pub fn relay(rewriter: &mut Rewriter) {
    let mut relay = None;
    for (index, edge) in rewriter.some_edges() {
        let mut tests = rewriter.network[edge.guard].to_vec();
        rewriter.random.shuffle(&mut tests);
        let Some(Test::Clock { clock, op, bound: Term::Constant(bound) }) = tests.pop() else { continue };
        let relay = *relay.get_or_insert_with(|| rewriter.network.add_clock("relay"));
        let middle = rewriter.instant("relay");
        let ahead = if rewriter.random.chance(40) { 0 } else { rewriter.constant() };
        let update = rewriter.network.add_update(vec![copy(relay, clock.id, ahead)]);
        rewriter.add_edge(edge.source, middle, tests, update);
        let guard = rewriter.network.add_condition(vec![Test::clock(relay, op, bound + ahead)]);
        rewriter.main().edges[index] = Edge { source: middle, guard, ..edge };
    }
}

/// In some locations a clock's value lives in a second clock, which their tests read. Edges copy it there and back.
pub fn shadow(rewriter: &mut Rewriter) {
    let Some(own) = rewriter.clock() else { return };
    let shadow = rewriter.network.add_clock("shadow");
    let mut process = std::mem::take(rewriter.main());
    let shaded: Vec<bool> =
        process.locations.iter().map(|location| rewriter.random.chance(50) && !location.is_shared).collect();
    let network = &mut *rewriter.network;
    let conditions = process.locations.iter_mut().enumerate().map(|(at, location)| (at, &mut location.invariant));
    let mut renamed = FxHashMap::default();
    for (_, condition) in conditions
        .chain(process.edges.iter_mut().map(|edge| (edge.source as usize, &mut edge.guard)))
        .filter(|(at, _)| shaded[*at])
    {
        *condition = *renamed.entry(*condition).or_insert_with(|| {
            let mut tests = network[*condition].to_vec();
            for test in tests.iter_mut() {
                test.rename_clocks(&|clock| if clock == own { shadow } else { clock });
            }
            network.add_condition(tests)
        });
    }
    let mut updates = FxHashMap::default();
    for edge in &mut process.edges {
        let from = shaded[edge.source as usize];
        let to = shaded[edge.target as usize];
        edge.update = *updates.entry((edge.update, from, to)).or_insert_with(|| {
            let fetch = from.then(|| copy(own, shadow, 0)).into_iter();
            // The reset makes a checker that reads the wrong clock show it.
            let store = to.then(|| [copy(shadow, own, 0), Statement::reset(own)]).into_iter().flatten();
            network.add_update(fetch.chain(network[edge.update].iter().cloned()).chain(store).collect())
        });
    }
    *rewriter.main() = process;
}

/// Adds a clock that nothing reads, and sometimes resets it.
pub fn spare(rewriter: &mut Rewriter) {
    let clock = rewriter.network.add_clock("spare");
    if rewriter.random.chance(50) {
        for (index, edge) in rewriter.some_edges() {
            rewriter.main().edges[index].update = rewriter.network.then(edge.update, [Statement::reset(clock)]);
        }
    }
}

/// Makes the clocks one array. Some uses get their index from a variable that never changes.
pub fn array(rewriter: &mut Rewriter) {
    let size = rewriter.network.clocks.len();
    if size < 2 {
        return;
    }
    let name = rewriter.network.namespace.fresh("clocks");
    rewriter.network.clocks = (0..size).map(|index| format!("{name}[{index}]")).collect();
    // A bound with a variable may yet be moved to a clock of its own, which must be known by its name.
    // A difference with a computed index may be one of any two clocks, and a search must then cut along them all.
    let needs_constants = rewriter.network.has_variable_bounds() || rewriter.network.has_diagonals();
    if rewriter.random.chance(40) || needs_constants {
        return;
    }
    let value = rewriter.random.below(size) as i64;
    let slot = rewriter.network.add_int("slot", 0, size as i64, value);
    let random = &mut rewriter.random;
    rewriter.network.for_each_clock(&mut |clock| {
        if random.chance(25) {
            let index = slot.read().calculate(Arithmetic::Add, Term::Constant(clock.id as i64 - value));
            *clock = Clock { id: 0, size, index: Some(Box::new(index)) };
        }
    });
}
