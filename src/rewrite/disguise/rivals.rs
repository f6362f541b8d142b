//! Ways to the goal that only just exist. A checker that drops a zone for one that is slightly smaller loses them.

use super::Rewriter;
use crate::base::number::Cmp;
use crate::network::{Edge, Location, Statement, Test, UpdateId};

/// Puts a few gates before the start. Two edges lead into each, of which one is a little narrower, and only values that
/// the narrower one lacks lead out again. So each gate can be passed, none has a cycle, and all clocks are then reset.
pub fn rivals(rewriter: &mut Rewriter) {
    while rewriter.network.clocks.len() < 2 {
        rewriter.network.add_clock("gate");
    }
    let restart = rewriter.network.add_update((0..rewriter.network.clocks.len()).map(Statement::reset).collect());
    for _ in 0..rewriter.random.between(1, 3) {
        let x = rewriter.random.below(rewriter.network.clocks.len());
        let y = (x + 1 + rewriter.random.below(rewriter.network.clocks.len() - 1)) % rewriter.network.clocks.len();
        let c = rewriter.constant() + 1;
        let d = rewriter.constant();
        let resets = rewriter.random.chance(70);
        let test = |op, bound| Test::clock(x, op, bound);
        // With `y` reset on the way in, the way out reads `x - y`. Without, it reads `x`.
        let ([wide, narrow], wait, (op, bound)) = match rewriter.random.below(if resets { 4 } else { 2 }) {
            0 => ([test(Cmp::Ge, c), test(Cmp::Gt, c)], Cmp::Ge, (Cmp::Le, c)),
            1 => ([test(Cmp::Gt, c - 1), test(Cmp::Ge, c)], Cmp::Ge, (Cmp::Lt, c)),
            2 => ([test(Cmp::Le, c), test(Cmp::Lt, c)], Cmp::Le, (Cmp::Ge, c)),
            _ => ([test(Cmp::Lt, c), test(Cmp::Le, c - 1)], Cmp::Le, (Cmp::Gt, c - 1)),
        };
        let way_out = if resets { vec![Test::clock(y, wait, d), test(op, bound + d)] } else { vec![test(op, bound)] };
        let guard = rewriter.network.add_condition(way_out);
        rewriter.main().start_from("gate", Location::default(), Edge { guard, update: restart, ..Edge::default() });
        for _ in 0..rewriter.random.below(2) {
            rewriter.main().start_from("gate", Location::default(), Edge::default());
        }
        let update = if resets { rewriter.network.add_update(vec![Statement::reset(y)]) } else { UpdateId::default() };
        let mut guards = [wide, narrow].map(|test| rewriter.network.add_condition(vec![test]));
        rewriter.random.shuffle(&mut guards);
        rewriter.main().start_from("gate", Location::default(), Edge { guard: guards[0], update, ..Edge::default() });
        // The second way may be longer, so that its zone meets one that is already explored.
        let first = rewriter.main().edges.len() - 1;
        let mut second = Edge { guard: guards[1], ..rewriter.main().edges[first] };
        for _ in 0..rewriter.random.below(3) {
            let stop = rewriter.instant("gate");
            rewriter.add_edge(stop, std::mem::replace(&mut second.target, stop), Vec::new(), UpdateId::default());
        }
        rewriter.main().edges.push(second);
    }
}
