//! Networks with very many of one thing, or one very large number. The last of them decides, and it differs from those
//! that a narrow integer or a mask would confuse it with.

use super::family::Family;
use super::sketch::{Sketch, each};
use crate::base::limits;
use crate::network::FINAL;

pub static FAMILIES: [Family; 17] = [
    Family::sized("clocks", "clocks", limits::NETWORK_CLOCKS as u64, 3, clocks),
    Family::sized("processes", "processes", 300, 3, processes),
    Family::sized("integers", "integers", 5_000, 2, integers),
    Family::sized("cells", "elements of an array", 70_000, 1, cells),
    Family::sized("labels", "labels", 1_100, 2, labels),
    Family::sized("locations", "locations", 70_000, 2, locations),
    Family::sized("edges", "edges of one location", 70_000, 2, edges),
    Family::sized("events", "events", 5_000, 2, events),
    // Two bounds must have a sum within 30 bits.
    Family::sized("bound", "units of time", (1 << 29) - 4, 1, bound),
    Family::sized("value", "as an integer's value", i32::MAX as u64 - 1, 1, value),
    Family::sized("statements", "statements", 20_000, 2, statements),
    Family::sized("rounds", "rounds of a loop", 1_100_000, 1, rounds),
    Family::sized("conjuncts", "parts of a guard", 1_100, 2, conjuncts),
    Family::sized("terms", "operands", 1_100, 2, terms),
    Family::sized("locals", "locals", 300, 2, locals),
    Family::sized("scopes", "loops in a row", 300, 2, scopes),
    Family::sized("names", "letters in a name", 70_000, 1, names),
];

/// The numbers that `last` is cut to by 3 to 16 bits, or by counting one short.
fn doubles(last: u64) -> Vec<u64> {
    let mut all = Vec::from_iter((3..=16).map(|bits| last % (1 << bits)).chain([last - 1]).filter(|cut| *cut != last));
    all.sort_unstable();
    all.dedup();
    all
}

/// Clock `k` is reset at the time `k % 3`, which no power of two keeps. At time 3, all are tested or only the last.
fn clocks(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let tests_all = sketch.random.chance(50);
    let is_array = sketch.random.chance(20);
    let name = |index: u64| if is_array { format!("x[{index}]") } else { format!("x{index}") };
    if is_array {
        sketch.line(format_args!("clock:{size}:x"));
    } else {
        sketch.line(each(size, "\n", |index| format!("clock:1:x{index}")));
    }
    sketch.main();
    let mut source = "start";
    for (time, target) in [(1, "first"), (2, "second")] {
        let resets =
            each(size, "; ", |index| if index % 3 == time { format!("{}=0", name(index)) } else { String::new() });
        sketch.location(target, "");
        sketch.edge(source, target, &format!("{}=={time}", name(0)), &resets);
        source = target;
    }
    let test = |index: u64| match index {
        _ if index == size - 1 => format!("{}=={}", name(index), 3 - index % 3 + miss),
        _ if index == 0 || tests_all => format!("{}=={}", name(index), 3 - index % 3),
        _ => String::new(),
    };
    sketch.edge(source, "goal", &each(size, " && ", test), "");
}

fn processes(sketch: &mut Sketch) {
    let variant =
        *sketch.random.pick(&[token, barrier, broadcast, last_holds_back, last_holds_back, last_has_the_goal]);
    variant(sketch);
}

/// Each of the others moves in its turn.
fn token(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.int("turn", size);
    sketch.main();
    sketch.edge("start", "goal", &format!("turn=={}", size - 1 + miss), "");
    for index in 1..size {
        sketch.process(format_args!("Q{index}"));
        sketch.location("idle", "initial:");
        sketch.location("done", "");
        sketch.edge("idle", "done", &format!("turn=={}", index - 1), "turn=turn+1");
    }
}

/// All move together, if the last one's guard lets them.
fn barrier(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.line("event:b");
    sketch.int("i", 1);
    sketch.main();
    sketch.edge_on("b", "start", "goal", "", "");
    for index in 1..size {
        sketch.process(format_args!("Q{index}"));
        sketch.location("idle", "initial:");
        sketch.edge_on("b", "idle", "idle", &if index == size - 1 { format!("i=={miss}") } else { String::new() }, "");
    }
    sketch.line(format_args!("sync:P@b:{}", each(size - 1, ":", |index| format!("Q{}@b", index + 1))));
}

/// Each of the others hears it, and is counted.
fn broadcast(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.line("event:b");
    sketch.int("heard", size);
    sketch.main();
    sketch.location("sent", "");
    sketch.edge_on("b", "start", "sent", "", "");
    sketch.edge("sent", "goal", &format!("heard=={}", size - 1 - miss), "");
    for index in 1..size {
        sketch.process(format_args!("Q{index}"));
        sketch.location("idle", "initial:");
        sketch.edge_on("b", "idle", "idle", "", "heard=heard+1");
    }
    sketch.line(format_args!("sync:P@b:{}", each(size - 1, ":", |index| format!("Q{}@b?", index + 1))));
}

/// Declares all processes but `P` and the last one, and then starts that.
fn idlers(sketch: &mut Sketch) {
    for index in 2..sketch.size {
        sketch.process(format_args!("Q{index}"));
        sketch.location("idle", "initial:");
    }
    sketch.process("Last");
}

/// The last process stops time or `P` until it has moved, and in the near miss it cannot move.
fn last_holds_back(sketch: &mut Sketch) {
    let miss = sketch.miss;
    let (hold, guard) = *sketch.random.pick(&[("committed:", "x>=0"), ("urgent:", "x>=1"), ("invariant:x<=0", "x>=1")]);
    sketch.clock("x");
    sketch.int("i", 1);
    sketch.main();
    sketch.edge("start", "goal", guard, "");
    idlers(sketch);
    sketch.location("holding", &format!("initial: : {hold}"));
    sketch.location("done", "");
    sketch.edge("holding", "done", &format!("i=={miss}"), "");
}

/// The states differ only in where the last process is.
fn last_has_the_goal(sketch: &mut Sketch) {
    let miss = sketch.miss;
    sketch.int("i", 1);
    sketch.process("P");
    sketch.location("idle", "initial:");
    idlers(sketch);
    sketch.location("start", "initial:");
    sketch.location("next", "");
    sketch.goal(FINAL);
    sketch.edge("start", "next", "", "");
    sketch.edge("next", "goal", &format!("i=={miss}"), "");
}

/// The states differ only in the last integer, and the others stay 0.
fn count_in_the_last(sketch: &mut Sketch, name: impl Fn(u64) -> String) {
    let last = name(sketch.size - 1);
    let others = Vec::from_iter(doubles(sketch.size - 1).into_iter().map(|index| format!("{}==0", name(index))));
    sketch.main();
    sketch.edge("start", "start", &format!("{last}<2"), &format!("{last}={last}+1"));
    sketch.edge("start", "goal", &format!("{last}=={} && {}", 2 + sketch.miss, others.join(" && ")), "");
}

fn integers(sketch: &mut Sketch) {
    for index in 0..sketch.size {
        sketch.int(format_args!("i{index}"), 3);
    }
    count_in_the_last(sketch, |index| format!("i{index}"));
}

fn cells(sketch: &mut Sketch) {
    let size = sketch.size;
    let is_computed = sketch.random.chance(50);
    sketch.line(format_args!("int:{size}:0:3:0:table"));
    if is_computed {
        sketch.int("zero", 1);
    }
    count_in_the_last(
        sketch,
        |index| if is_computed { format!("table[zero+{index}]") } else { format!("table[{index}]") },
    );
}

/// All labels are asked for, or only the last. In the near miss, the last is where no run gets to.
fn labels(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let asks_all = sketch.random.chance(50);
    let last = format!("l{}", size - 1);
    sketch.labels = (if asks_all { 0 } else { size - 1 }..size).map(|index| format!("l{index}")).collect();
    sketch.process("P");
    sketch.location("start", "initial:");
    sketch.goal(&each(size - miss, ",", |index| format!("l{index}")));
    sketch.location("elsewhere", &format!("labels:{last}"));
    sketch.edge("start", "goal", "", "");
}

/// A chain, along which a clock that is 1 at the start must be remembered to the end. Or each is initial, and only the
/// last leads on.
fn locations(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let are_initial = sketch.random.chance(20);
    sketch.clock("x");
    sketch.main();
    for index in 0..size {
        sketch.location(format_args!("l{index}"), if are_initial { "initial:" } else { "" });
    }
    if are_initial {
        return sketch.edge(format_args!("l{}", size - 1), "goal", &format!("x>=1 && x<={}", 1 - miss), "");
    }
    sketch.edge("start", "l0", "x>=1", "");
    for index in 1..size {
        sketch.edge(format_args!("l{}", index - 1), format_args!("l{index}"), "", "");
    }
    sketch.edge(format_args!("l{}", size - 1), "goal", &format!("x<={}", 1 - miss), "");
}

/// Each edge has a guard of its own, and only the last can hold.
fn edges(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.line(format_args!("int:1:0:{}:{}:i", size + 1, size + miss));
    sketch.main();
    for value in 1..=size {
        sketch.edge("start", "goal", &format!("i=={value}"), "");
    }
}

/// `P` needs `Q` on the last event. `Q` offers those that are like it, and in the near miss only those.
fn events(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let all_synchronise = sketch.random.chance(50);
    let last = size - 1;
    sketch.line(each(size, "\n", |index| format!("event:e{index}")));
    sketch.main();
    sketch.edge_on(&format!("e{last}"), "start", "goal", "", "");
    sketch.process("Q");
    sketch.location("idle", "initial:");
    sketch.location("done", "");
    for index in doubles(last).into_iter().chain((miss == 0).then_some(last)) {
        sketch.edge_on(&format!("e{index}"), "idle", "done", "", "");
    }
    for index in if all_synchronise { 0 } else { last }..size {
        sketch.line(format_args!("sync:P@e{index}:Q@e{index}"));
    }
}

/// One unit of time after a long wait, the first clock is just within its bound, or just past it.
fn bound(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let next = size + 1;
    let [wait, then] = match sketch.random.below(4) {
        0 => [format!("x>={size}"), format!("y>=1 && x<={}", next - miss)],
        1 => [format!("x>={size}"), format!("y>=1 && x{}{next}", if miss == 0 { "<=" } else { "<" })],
        2 => [format!("x<={size}"), format!("y<=1 && x>={}", next + miss)],
        _ => [format!("x>{size} && x<{next}"), format!("y==1 && x>{}", next + miss)],
    };
    sketch.clock("x");
    sketch.clock("y");
    sketch.main();
    sketch.location("waited", "");
    sketch.edge("start", "waited", &wait, "y=0");
    sketch.edge("waited", "goal", &then, "");
}

/// An integer gets a large value beside 0, and keeps it through a calculation that rounding or a cut would spoil.
fn value(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let calculation =
        *sketch.random.pick(&["i", "i", "(i/3)*3+i%3", "i/1", "i*1", "(i-1)+1", "0-(0-i)", "i/2+(i-i/2)"]);
    let sign = if sketch.random.chance(30) { -1 } else { 1 };
    let is_an_order = sketch.random.chance(50);
    let [value, asked, end] = [size, size - miss, size + 1].map(|number| sign * number as i64);
    sketch.line(format_args!("int:1:{}:{}:0:i", end.min(0), end.max(0)));
    sketch.main();
    sketch.edge("start", "start", "i==0", &format!("i={value}"));
    let op = match (is_an_order, sign) {
        (false, _) => "==",
        (true, 1) => "<=",
        (true, _) => ">=",
    };
    sketch.edge("start", "goal", &format!("i!=0 && {calculation}{op}{asked}"), "");
}

/// Ends in the goal if the update leaves `i` at the size.
fn counting(sketch: &mut Sketch, update: &str) {
    let Sketch { size, miss, .. } = *sketch;
    sketch.int("i", size + 1);
    sketch.main();
    sketch.location("counted", "");
    sketch.edge("start", "counted", "", update);
    sketch.edge("counted", "goal", &format!("i=={}", size - miss), "");
}

/// A long block, which a branch or a loop may have to jump over.
fn statements(sketch: &mut Sketch) {
    let size = sketch.size;
    let block = each(size, "; ", |_| "i=i+1".to_owned());
    let update = match sketch.random.below(4) {
        0 => block,
        1 => format!("if i==0 then {block} else i=0 end"),
        2 => format!("if i==1 then {block} else i={size} end"),
        _ => format!("while i==0 do {block} end"),
    };
    counting(sketch, &update);
}

fn rounds(sketch: &mut Sketch) {
    let size = sketch.size;
    counting(sketch, &format!("while i<{size} do i=i+1 end"));
}

/// A long sum of ones, which may be nested to the right as deeply as we read.
fn terms(sketch: &mut Sketch) {
    let size = sketch.size;
    let depth = if sketch.random.chance(50) { size.min(limits::NESTING as u64 / 3) } else { 0 };
    let flat = each(size - depth, "+", |_| "(1-i)".to_owned());
    let innermost = if flat.is_empty() { "0" } else { &flat };
    counting(sketch, &format!("i={}{innermost}{}", "1+(".repeat(depth as usize), ")".repeat(depth as usize)));
}

/// Many locals, or one long array.
fn locals(sketch: &mut Sketch) {
    let size = sketch.size;
    let last = size - 1;
    let update = if sketch.random.chance(50) {
        each(size, "; ", |index| format!("local k{index}={index}")) + &format!("; i=k{last}-k0+1")
    } else {
        format!("local k[{size}]; k[{last}]=1; k[0]=k[0]+{last}; i=k[0]+k[{last}]")
    };
    counting(sketch, &update);
}

/// One name in loops side by side, which each add 1. It starts afresh in each, whatever it was in the last.
fn scopes(sketch: &mut Sketch) {
    const BODIES: [&str; 4] = [
        "local k; k=k+1; i=i+k",
        "local k[2]; k[1]=k[0]+k[1]+1; i=i+k[1]",
        "local k=3; i=i+k-2",
        "local m=2; local k[3]; while m>0 do local n; n=n+1; k[2]=k[2]+n; m=m-1 end; i=i+k[2]-1",
    ];
    let mut bodies = BODIES;
    sketch.random.shuffle(&mut bodies);
    let update =
        each(sketch.size, "; ", |index| format!("while i=={index} do {} end", bodies[index as usize % BODIES.len()]));
    counting(sketch, &update);
}

/// Each part is a little tighter than the one before it, and the last may be too tight.
fn conjuncts(sketch: &mut Sketch) {
    let Sketch { size, miss, .. } = *sketch;
    let subject = if sketch.random.chance(70) { "x" } else { "i" };
    let is_invariant = sketch.random.chance(30);
    let parts =
        each(size, " && ", |index| format!("{subject}<={}", size - index - if index == size - 1 { miss } else { 0 }));
    sketch.clock("x");
    sketch.int("i", 1);
    sketch.main();
    sketch.location("one", "");
    sketch.location("two", &if is_invariant { format!("invariant:{parts}") } else { String::new() });
    sketch.edge("start", "one", "x>=1", "i=1");
    sketch.edge("one", "two", if is_invariant { "" } else { &parts }, "");
    sketch.edge("two", "goal", "", "");
}

/// Two integers, and two locations, whose long names differ only in their last letter.
fn names(sketch: &mut Sketch) {
    let miss = sketch.miss;
    let [one, other] = ["a", "b"].map(|last| "n".repeat(sketch.size as usize - 1) + last);
    sketch.int(&one, 1);
    sketch.int(&other, 1);
    sketch.main();
    sketch.location(&one, "");
    sketch.location(&other, "");
    sketch.edge("start", &other, "", &format!("{other}=1"));
    sketch.edge(&other, "goal", &format!("{one}=={miss}"), "");
    sketch.edge(&one, "goal", "", "");
}
