//! Disguises of single edges.

use petgraph::graph::DiGraph;

use super::Rewriter;
use crate::base::components::component_numbers;
use crate::base::number::Cmp;
use crate::network::Clock;
use crate::network::{Edge, Process, Term, Test, UpdateId};

/// For each location on an edge, the number of its strongly connected component.
fn components(process: &Process) -> Vec<usize> {
    component_numbers(&DiGraph::<(), ()>::from_edges(process.edges.iter().map(|edge| (edge.source, edge.target))))
}

/// Adds a parallel edge with a narrower guard, or cuts an edge in two by a test and its negation. Either way the same
/// steps are possible, and a checker meets nested or adjacent zones.
pub fn narrow(rewriter: &mut Rewriter) {
    // On a cycle, a new bound may let a search count in ones up to the largest constant.
    const FAR: u64 = 2_000;
    let components = (rewriter.network.max_constant() > FAR).then(|| components(rewriter.main()));
    for (index, edge) in rewriter.some_edges() {
        let may_count = components.as_ref().is_some_and(|of| of[edge.source as usize] == of[edge.target as usize]);
        let drawn = (
            rewriter.clock(),
            *rewriter.random.pick(&[Cmp::Lt, Cmp::Le, Cmp::Eq, Cmp::Ge, Cmp::Gt]),
            rewriter.constant(),
        );
        // The nearest miss is one of the guard's own tests, one step tighter.
        let own = rewriter.network[edge.guard].iter().filter_map(|test| match *test {
            Test::Clock { clock: Clock { id: clock, .. }, op, bound: Term::Constant(bound) } => {
                let tighter = op.tightened(bound).filter(|(_, new)| *new == bound || !may_count);
                tighter.map(|(op, bound)| (Some(clock), op, bound))
            }
            _ => None,
        });
        let choices: Vec<_> = own.flat_map(|test| [test; 3]).chain((!may_count).then_some(drawn)).collect();
        if choices.is_empty() {
            continue;
        }
        let ((clock, op, bound), cut) = (*rewriter.random.pick(&choices), rewriter.random.chance(25));
        let mut with = |op| Edge {
            guard: rewriter.network.and(edge.guard, clock.map(|clock| Test::clock(clock, op, bound))),
            ..edge
        };
        let mut pair = [with(op), if cut && op != Cmp::Eq { with(op.negated()) } else { edge }];
        rewriter.random.shuffle(&mut pair);
        rewriter.main().edges[index] = pair[0];
        rewriter.main().edges.push(pair[1]);
    }
}

/// Sends an edge through a location where no time passes, and shares its guard between the halves. `x == c` becomes
/// `x >= c` and `x <= c`, so equal constants stand on both sides of a zero delay. The update stays on the second half.
pub fn split(rewriter: &mut Rewriter) {
    for (index, edge) in rewriter.some_edges() {
        let mut halves = [Vec::new(), Vec::new()];
        for test in rewriter.network[edge.guard].iter().cloned() {
            let side = rewriter.random.below(2);
            if let Test::Clock { clock, op: Cmp::Eq, bound } = test {
                halves[side].push(Test::Clock { clock: clock.clone(), op: Cmp::Ge, bound: bound.clone() });
                halves[1 - side].push(Test::Clock { clock, op: Cmp::Le, bound });
            } else {
                halves[side].push(test);
            }
        }
        let ([first, second], middle) = (halves, rewriter.instant("split"));
        rewriter.add_edge(edge.source, middle, first, UpdateId::default());
        let guard = rewriter.network.add_condition(second);
        rewriter.main().edges[index] = Edge { source: middle, guard, ..edge };
    }
}

/// Leads an edge to its target through a few locations where no time passes, joined by forward edges without guards.
/// They make diamonds, cross edges and longer cycles, and add no cycle of their own.
pub fn detour(rewriter: &mut Rewriter) {
    for (index, edge) in rewriter.some_edges() {
        let most = if rewriter.random.chance(6) { 20 } else { 4 };
        let mut stops: Vec<u32> = (0..rewriter.random.between(1, most)).map(|_| rewriter.instant("detour")).collect();
        stops.push(edge.target);
        rewriter.main().edges[index].target = stops[0];
        for from in 0..stops.len() - 1 {
            let mut onward = vec![from + 1];
            onward.extend((from + 2..stops.len()).take(3).filter(|_| rewriter.random.chance(40)));
            rewriter.random.shuffle(&mut onward);
            for to in onward {
                rewriter.add_edge(stops[from], stops[to], Vec::new(), UpdateId::default());
            }
        }
    }
}
