//! Small files whose search is long, deep or wide.

use super::family::Family;
use super::sketch::Sketch;
use crate::language::model::Property;
use crate::network::FINAL;

pub static FAMILIES: [Family; 5] = [
    Family::sized("path", "steps", 300_000, 1, path),
    Family { property: Some(Property::Buchi), ..Family::sized("cycle", "steps", 300_000, 1, cycle) },
    Family::sized("grid", "states", 300_000, 1, grid),
    Family::sized("zones", "zones of one location", 70_000, 2, zones),
    Family::sized("fan", "successors of one state", 70_000, 2, fan),
];

/// `i` counts to the size and no further. With time, each step takes 1, and the clock `y` counts too.
fn path(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let is_timed = sketch.random.chance(50);
    sketch.int("i", size + 1);
    if is_timed {
        sketch.clock("x");
        sketch.clock("y");
        sketch.main();
        sketch.edge("start", "start", &format!("i<{size} && x==1"), "i=i+1; x=0");
        sketch.edge("start", "goal", &format!("x==0 && y=={}", size + miss), "");
    } else {
        sketch.main();
        sketch.edge("start", "start", &format!("i<{size}"), "i=i+1");
        sketch.edge("start", "goal", &format!("i=={}", size + miss), "");
    }
}

/// The goal is met where `i` is 0. A long cycle leads back to 0, or only to 1.
fn cycle(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    // Further ways back, which a search must not take for the accepting one.
    let has_chords = sketch.random.chance(40);
    sketch.int("i", size);
    sketch.process("P");
    sketch.location("start", "initial:");
    sketch.location("goal", &format!("labels:{FINAL}"));
    sketch.edge("start", "goal", "i==0", "");
    sketch.edge("goal", "start", "", "i=1");
    if has_chords {
        sketch.edge("start", "start", "i>1", "i=i-1");
    }
    sketch.edge("start", "start", &format!("i>0 && i<{size}"), "i=i+1");
    sketch.edge("start", "start", &format!("i=={size}"), &format!("i={miss}"));
}

/// Two counters take every pair of values, and the goal is in the far corner. They may start again from 0.
fn grid(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let has_two_processes = sketch.random.chance(50);
    let wraps = sketch.random.chance(50);
    let width = size.isqrt();
    let height = size / width;
    sketch.int("i", width);
    sketch.int("j", height + 1);
    sketch.main();
    sketch.edge("start", "goal", &format!("i=={width} && j=={}", height + miss), "");
    for (counter, most) in [("i", width), ("j", height)] {
        if counter == "j" && has_two_processes {
            sketch.process("Q");
            sketch.location("start", "initial:");
        }
        sketch.edge("start", "start", &format!("{counter}<{most}"), &format!("{counter}={counter}+1"));
        if wraps {
            sketch.edge("start", "start", &format!("{counter}=={most}"), &format!("{counter}=0"));
        }
    }
}

/// `y - x` takes each whole value up to the size, and no zone of these holds another.
fn zones(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.clock("x");
    sketch.clock("y");
    sketch.main();
    sketch.edge("start", "start", &format!("x==1 && y<={size}"), "x=0");
    sketch.edge("start", "goal", &format!("x==0 && y=={}", size + miss), "");
}

/// Counters in two processes are set together, each to any of its values, in one `sync`. Only the last pair leads on.
fn fan(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let width = size.isqrt();
    let height = size.div_ceil(width);
    sketch.line("event:b");
    sketch.int("i", width);
    sketch.int("j", height + 1);
    sketch.main();
    sketch.location("chosen", "");
    for value in 1..=width {
        sketch.edge_on("b", "start", "chosen", "", &format!("i={value}"));
    }
    sketch.edge("chosen", "goal", &format!("i=={width} && j=={}", height + miss), "");
    sketch.process("Q");
    sketch.location("start", "initial:");
    for value in 1..=height {
        sketch.edge_on("b", "start", "start", "", &format!("j={value}"));
    }
    sketch.line("sync:P@b:Q@b");
}
