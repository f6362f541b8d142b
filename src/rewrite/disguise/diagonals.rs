//! A disguise that tests differences of clocks.

use super::rewriter::Rewriter;
use crate::base::number::Cmp;
use crate::network::{Clock, Edge, Location, Statement, Term, Test, UpdateId, Urgency};

/// `left - right op bound`, either way round.
fn difference(rewriter: &mut Rewriter, left: Clock, right: usize, op: Cmp, bound: i64) -> Test {
    if rewriter.random.chance(50) {
        Test::Diagonal { left, right: right.into(), op, bound: Term::Constant(bound) }
    } else {
        Test::Diagonal { left: right.into(), right: left, op: op.mirrored(), bound: Term::Constant(-bound) }
    }
}

/// A clock that is reset while `x op c` holds keeps `x - stamp op c` true, however long one waits. So a test can be
/// made a step late, and an edge to a trap that needs the opposite is never taken.
pub fn diagonals(rewriter: &mut Rewriter) {
    // With both differences and sums of clocks, reachability is undecidable.
    let adds = |statement: &Statement| match statement {
        Statement::SetClock { from: Some(_), value, .. } => *value != Term::Constant(0),
        _ => false,
    };
    let Some(watched) = rewriter.clock().filter(|_| !rewriter.network.has_statement(adds)) else { return };
    let stamp = rewriter.network.add_clock("stamp");
    let reset = rewriter.network.add_update(vec![Statement::reset(stamp)]);
    // A committed location may be holding another process back, which a new location would let go.
    let is_open =
        |rewriter: &mut Rewriter, at: u32| rewriter.main().locations[at as usize].urgency != Urgency::Committed;
    for (index, edge) in rewriter.some_edges().into_iter().take(4) {
        if !is_open(rewriter, edge.source) {
            continue;
        }
        let mut tests = rewriter.network[edge.guard].to_vec();
        rewriter.random.shuffle(&mut tests);
        let Some(Test::Clock { clock, op, bound: Term::Constant(bound) }) = tests.pop() else { continue };
        let middle = rewriter.instant("stamped");
        let late = difference(rewriter, clock, stamp, op, bound);
        rewriter.add_edge(edge.source, middle, tests, reset);
        let guard = rewriter.network.add_condition(vec![late]);
        rewriter.main().edges[index] = Edge { source: middle, guard, ..edge };
    }
    let sets_it =
        |statement: &Statement| statement.clocks().first().is_some_and(|clock| clock.candidates().contains(&watched));
    let mut others = rewriter.network.processes[1..].iter().flat_map(|process| &process.edges);
    // Another process could set the clock while this one waits.
    if others.any(|edge| rewriter.network[edge.update].iter().any(|statement| statement.contains(&sets_it))) {
        return;
    }
    let count = rewriter.main().locations.len();
    let trap = rewriter.trap(0, "apart");
    for source in rewriter.a_few_locations(count, 2) {
        if !is_open(rewriter, source as u32) {
            continue;
        }
        let op = *rewriter.random.pick(&[Cmp::Lt, Cmp::Le, Cmp::Ge, Cmp::Gt]);
        let bound = rewriter.constant();
        let [first, second] = [0; 2].map(|_| rewriter.main().add_location("apart", Location::default()));
        rewriter.add_edge(source as u32, first, vec![Test::clock(watched, op, bound)], reset);
        let wait = Test::clock(stamp, Cmp::Ge, rewriter.constant() + 1);
        rewriter.add_edge(first, second, vec![wait], UpdateId::default());
        let never = difference(rewriter, watched.into(), stamp, op.negated(), bound);
        rewriter.add_edge(second, trap, vec![never], UpdateId::default());
    }
}
