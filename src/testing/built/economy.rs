//! Networks that a search finishes in few states if it keeps a promise, and in far more if it does not.
//!
//! Each bound holds for any order of search, and leaves a factor of at least two for how states are counted.

use super::family::Promise::{self, EarlyStop, Inclusion, LocalBounds, LocalTime, LuBounds, Sharing};
use super::family::{Family, Purpose};
use super::sketch::Sketch;
use crate::language::model::Property;
use crate::network::FINAL;

const fn thrifty(name: &'static str, promises: &'static [Promise], draw: fn(&mut Sketch)) -> Family {
    let purpose = Purpose::Economy { promises, most_states: |size| 3 * (size + 3) };
    Family { name, unit: "locations in a row", sizes: 2..=40, purpose, property: None, draw }
}

pub static FAMILIES: [Family; 7] = [
    thrifty("diamonds", &[Sharing], diamonds),
    thrifty("nested-zones", &[Inclusion], nested_zones),
    thrifty("one-sided", &[Sharing, LuBounds], one_sided),
    thrifty("one-sided-points", &[Inclusion, LuBounds], one_sided_points),
    thrifty("dead-clock", &[Sharing, LocalBounds], dead_clock),
    Family {
        unit: "processes",
        sizes: 2..=6,
        purpose: Purpose::Economy { promises: &[LocalTime], most_states: |size| 4 << size },
        property: Some(Property::Reach),
        ..thrifty("independent", &[], independent)
    },
    Family {
        unit: "states behind the goal",
        sizes: 2..=400,
        purpose: Purpose::Economy { promises: &[EarlyStop], most_states: |_| 8 },
        property: Some(Property::Reach),
        ..thrifty("behind-the-goal", &[], behind_the_goal)
    },
];

/// A row of locations, each with one zone. Two edges join each of the first few to the next, so there are many ways
/// along it. For a cycle all are accepting, which a nested search must not start from again and again.
fn diamonds(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let attributes = if sketch.property == Property::Buchi { format!("labels:{FINAL}") } else { String::new() };
    sketch.clock("x");
    sketch.main();
    let mut source = "start".to_owned();
    for index in 0..size {
        let target = format!("l{index}");
        sketch.location(&target, &attributes);
        sketch.edge(&source, &target, "x<=1", "x=0");
        if index < 8 {
            sketch.edge(&source, &target, "x>=1", "x=0");
        }
        source = target;
    }
    sketch.edge(&source, "goal", &format!("x>=1 && x<={}", 1 - miss), "");
}

/// Parallel edges, in any order, enter a row of locations with `y op k` and `x` at 0, for each `k` up to the size. The
/// row keeps each zone, and ends in this guard. With one zone it has the size plus 2 states, and else the square.
fn row(sketch: &mut Sketch, op: &str, last_guard: &str) {
    let size = sketch.size;
    let mut bounds = Vec::from_iter(1..=size);
    match sketch.random.below(3) {
        0 => {}
        1 => bounds.reverse(),
        _ => sketch.random.shuffle(&mut bounds),
    }
    sketch.clock("x");
    sketch.clock("y");
    sketch.main();
    for index in 0..size {
        sketch.location(format_args!("l{index}"), "");
    }
    for bound in bounds {
        sketch.edge("start", "l0", &format!("y{op}{bound}"), "x=0");
    }
    for index in 1..size {
        sketch.edge(format_args!("l{}", index - 1), format_args!("l{index}"), "", "");
    }
    if !last_guard.is_empty() {
        sketch.edge(format_args!("l{}", size - 1), "goal", last_guard, "");
    }
}

/// One of the zones holds all others, and all are successors of one state.
fn nested_zones(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let (op, asked) =
        *sketch.random.pick(&[("<=", size + miss), ("<", size - 1 + miss), (">=", 1 - miss), (">", 2 - miss)]);
    // The first test makes both of the bounds of `y` large.
    row(sketch, op, &format!("y<={} && y>=0 && x==0 && y=={asked}", size + 1));
    sketch.edge(format_args!("l{}", size - 1), "start", &format!("y>{} && y<0", size + 1), "");
}

/// The row tests `y` only from the side on which the zones do not differ, so they become equal.
fn one_sided(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let op = *sketch.random.pick(&["<=", ">="]);
    row(sketch, op, &format!("y{op}{size} && x>={miss} && x<=0"));
}

/// The row tests `y` from one side only, so the zone at one end can do all that the others can.
fn one_sided_points(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let op = *sketch.random.pick(&["<=", ">="]);
    row(sketch, "==", &format!("y{op}{size} && x>={miss} && x<=0"));
}

/// The row never tests `y` before it is reset, so the zones become equal.
fn dead_clock(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let guard = format!("x>={miss} && x<=0");
    if sketch.random.chance(40) {
        return row(sketch, "==", &guard);
    }
    row(sketch, "==", "");
    sketch.location("reset", "");
    sketch.edge(format_args!("l{}", size - 1), "reset", &guard, "y=0");
    sketch.edge("reset", "goal", &format!("y=={size}"), "");
}

/// Each process resets a clock of its own once. In local time their order leaves no trace, so there is one zone for
/// each set of them, before the goal and at it.
fn independent(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.clock("x");
    sketch.main();
    sketch.edge("start", "goal", &format!("x>=1 && x<={}", 1 - miss), "");
    for index in 0..size {
        sketch.clock(format_args!("y{index}"));
        sketch.process(format_args!("Q{index}"));
        sketch.location("idle", "initial:");
        sketch.location("done", "");
        sketch.edge("idle", "done", "", &format!("y{index}=0"));
        sketch.edge("done", "done", &format!("y{index}>=2 && y{index}<=1"), "");
    }
}

/// All but two states come after the goal.
fn behind_the_goal(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.int("i", size);
    sketch.main();
    sketch.location("behind", "");
    sketch.edge("start", "goal", &format!("i=={miss}"), "");
    sketch.edge("goal", "behind", "", "");
    sketch.edge("behind", "behind", &format!("i<{size}"), "i=i+1");
}
