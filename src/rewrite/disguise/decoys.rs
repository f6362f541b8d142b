//! Ways to the goal that just fail to exist. A checker that over-approximates takes one.

use super::Rewriter;
use super::rewriter::compare;
use crate::base::number::Cmp;
use crate::network::{Edge, Location, Statement, Term, Test, UpdateId, Urgency};
use crate::rewrite::Feature;

/// Adds side roads to a trap. The last edge of each contradicts what came before, so they end in no goal and no cycle.
pub fn near_miss(rewriter: &mut Rewriter) {
    const MOST: usize = 5;
    let sources = rewriter.a_few_locations(rewriter.network.processes[0].locations.len(), MOST);
    let trap = rewriter.trap(0, "trap");
    let keep = UpdateId::default();
    for source in sources {
        let x = rewriter.clock().unwrap_or_else(|| rewriter.network.add_clock("x"));
        let y = rewriter.clock().unwrap_or(x);
        let c = rewriter.constant();
        let d = rewriter.constant();
        let upper = *rewriter.random.pick(&[Cmp::Lt, Cmp::Le]);
        let lower = *rewriter.random.pick(&[Cmp::Gt, Cmp::Ge]);
        let reset = |rewriter: &mut Rewriter, clock| rewriter.network.add_update(vec![Statement::reset(clock)]);
        let below = rewriter.network.add_condition(vec![Test::clock(x, upper, c)]);
        let mut middle = Location::default();
        let (before, update, after) = match rewriter.random.below(7) {
            // An invariant holds until the location is left.
            0 => {
                middle.invariant = below;
                (Vec::new(), reset(rewriter, x), vec![Test::clock(x, upper.negated(), c)])
            }
            // An invariant holds on arrival.
            1 => {
                middle.invariant = below;
                (vec![Test::clock(x, upper.negated(), c)], keep, Vec::new())
            }
            // No time passes in an urgent or committed location.
            2 => {
                middle.urgency = *rewriter.random.pick(&[Urgency::Urgent, Urgency::Committed]);
                (vec![Test::clock(x, upper, c)], keep, vec![Test::clock(x, upper.negated(), c)])
            }
            // A clock that is reset at `x lower c` stays that far behind `x`.
            3 | 4 if x != y => {
                let after = vec![Test::clock(y, Cmp::Ge, d), Test::clock(x, lower.negated(), c + d)];
                (vec![Test::clock(x, lower, c)], reset(rewriter, y), after)
            }
            // And one that is reset at `x upper c` stays that near.
            5 if x != y => {
                let after = vec![Test::clock(y, Cmp::Le, d), Test::clock(x, upper.negated(), c + d)];
                (vec![Test::clock(x, upper, c)], reset(rewriter, y), after)
            }
            // A clock never runs backwards.
            _ => (vec![Test::clock(x, lower, c)], keep, vec![Test::clock(x, lower.negated(), c)]),
        };
        let mut last = rewriter.main().add_location("miss", middle.clone());
        rewriter.add_edge(source as u32, last, before, update);
        // What is known must be carried along a few idle edges.
        for _ in 0..rewriter.random.below(3) {
            let next = rewriter.main().add_location("miss", middle.clone());
            rewriter.add_edge(std::mem::replace(&mut last, next), next, Vec::new(), keep);
        }
        rewriter.add_edge(last, trap, after, keep);
    }
}

/// Starts in a new location whose invariant `x <= 0` lets no time pass, with an edge to a trap at `x > 0`. Or makes a
/// trap initial, under an invariant that the start breaks.
pub fn initial(rewriter: &mut Rewriter) {
    let clock = rewriter.clock().unwrap_or_else(|| rewriter.network.add_clock("x"));
    let trap = rewriter.trap(0, "early");
    if rewriter.random.chance(50) {
        let invariant = rewriter.network.add_condition(vec![Test::clock(clock, Cmp::Le, 0)]);
        rewriter.main().start_from("initial", Location { invariant, ..Location::default() }, Edge::default());
        rewriter.add_edge(trap + 1, trap, vec![Test::clock(clock, Cmp::Gt, 0)], UpdateId::default());
        return;
    }
    let broken = if rewriter.random.chance(50) || !rewriter.may_use(Feature::IntegerInvariants) {
        Test::clock(clock, Cmp::Lt, 0)
    } else {
        Test::Int(compare(Term::Variable(rewriter.network.add_int("one", 0, 1, 1)), Cmp::Eq, 0))
    };
    let invariant = rewriter.network.add_condition(vec![broken]);
    let location = &mut rewriter.main().locations[trap as usize];
    (location.initial, location.invariant) = (true, invariant);
}

/// Opens a door only while the main process is in a committed location. An intruder could go through it to a trap, but
/// is not committed itself, so it never has its turn.
pub fn priority(rewriter: &mut Rewriter) {
    let door = rewriter.network.add_int("door", 0, 1, 0);
    let [shut, open] = [0, 1].map(|value| Statement::SetInt { variable: door.clone(), value: Term::Constant(value) });
    let shut = rewriter.network.add_update(vec![shut]);
    for (index, edge) in rewriter.some_edges() {
        let target =
            rewriter.main().add_location("door", Location { urgency: Urgency::Committed, ..Location::default() });
        let update = rewriter.network.then(edge.update, [open.clone()]);
        rewriter.main().edges[index] = Edge { target, update, ..edge };
        rewriter.add_edge(target, edge.target, Vec::new(), shut);
    }
    let intruder = rewriter.network.add_process("Intruder");
    let target = rewriter.trap(intruder, "inside");
    let guard = rewriter.network.add_condition(vec![Test::Int(Term::Variable(door))]);
    let intruder = &mut rewriter.network.processes[intruder];
    let source = intruder.add_location("outside", Location { initial: true, ..Location::default() });
    intruder.edges.push(Edge { source, target, guard, ..Edge::default() });
}

/// Asks for more labels, and puts them all on each goal. Other locations get some too, but one key label stays on the
/// goals alone. So it makes no difference whether the labels must be in one state or anywhere on a cycle.
pub fn labels(rewriter: &mut Rewriter) {
    let Rewriter { network, question, random, .. } = rewriter;
    let Some(goal) = question.goal_mut() else { return };
    let more: Vec<u32> = (0..random.between(1, 2)).map(|_| network.add_label("also")).collect();
    let idle = network.add_label("idle");
    let old = goal.clone();
    goal.labels.extend(more);
    random.shuffle(&mut goal.labels);
    let key = *random.pick(&goal.labels);
    for location in network.processes.iter_mut().flat_map(|process| &mut process.locations) {
        let is_goal = old.is_at(location);
        location.labels =
            goal.labels.iter().copied().filter(|label| is_goal || (*label != key && random.chance(50))).collect();
        location.labels.extend(random.chance(20).then_some(idle));
    }
}
