//! Networks with exactly one flaw on the only way to the goal. Each twin keeps just within the rule, or has the same
//! flaw where no run meets it.

use super::family::{Family, Flaw, Purpose};
use super::sketch::Sketch;

const fn flawed(name: &'static str, flaw: Flaw, draw: fn(&mut Sketch)) -> Family {
    Family { name, unit: "values or elements", sizes: 2..=300, purpose: Purpose::Flaw(flaw), property: None, draw }
}

pub static FAMILIES: [Family; 7] = [
    flawed("range", Flaw::Range, range),
    flawed("index", Flaw::Index, index),
    flawed("division", Flaw::Division, division),
    flawed("negative-clock", Flaw::NegativeClock, negative_clock),
    flawed("typing", Flaw::Typing, typing),
    flawed("declaration", Flaw::Declaration, declaration),
    flawed("synchronisation", Flaw::Synchronisation, synchronisation),
];

/// Where a piece of text stands on the way to the goal.
#[derive(Clone, Copy)]
enum Place {
    Guard,
    Invariant,
    Update,
}

/// How far a run-time flaw goes past its limit, and whether a run gets to it. The integer `zero` is 0 throughout.
struct Excess {
    amount: i64,
    is_met: bool,
}

impl Excess {
    fn draw(sketch: &mut Sketch) -> Excess {
        let twin_avoids_it = sketch.random.chance(35);
        sketch.int("zero", 1);
        let avoids_it = twin_avoids_it && sketch.miss == 0;
        Excess { amount: if avoids_it { 1 } else { sketch.miss as i64 }, is_met: !avoids_it }
    }

    /// A value just at or past one end of a range, which only a run finds out.
    fn at_an_end(&self, sketch: &mut Sketch, min: i64, max: i64) -> String {
        let value = if sketch.random.chance(50) { max + self.amount } else { min - self.amount };
        if value < 0 { format!("zero-{}", -value) } else { format!("zero+{value}") }
    }

    /// Puts a statement on the way, bare or inside another.
    fn run(&self, sketch: &mut Sketch, statement: &str) {
        let condition = format!("zero=={}", u8::from(!self.is_met));
        let sets_a_clock = ["x=", "x[", "after="].iter().any(|start| statement.starts_with(start));
        let update = match sketch.random.below(6) {
            0 => format!("if {condition} then {statement} end"),
            1 => format!("if !({condition}) then nop else {statement} end"),
            // tChecker has no bounds for a clock that a loop sets.
            2 if !sets_a_clock => format!("local round=0; while round==0 && {condition} do {statement}; round=1 end"),
            _ => return self.put(sketch, Place::Update, statement),
        };
        way(sketch, Place::Update, &update);
    }

    /// Puts a term that is at least 0 on the way, wherever one may stand.
    fn read(&self, sketch: &mut Sketch, term: &str) {
        match sketch.random.below(6) {
            0 | 1 => self.put(sketch, Place::Guard, &format!("{term}>=0")),
            2 => self.put(sketch, Place::Invariant, &format!("{term}>=0")),
            3 => self.run(sketch, &format!("if {term}<0 then zero=1 end")),
            4 => self.run(sketch, &format!("local copy=0; copy={term}")),
            _ => self.run(sketch, &format!("zero=0*({term})")),
        }
    }

    /// If no run is to meet it, it goes on an edge beside the way that an integer closes.
    fn put(&self, sketch: &mut Sketch, place: Place, text: &str) {
        if self.is_met {
            return way(sketch, place, text);
        }
        way(sketch, Place::Guard, "");
        match place {
            Place::Update => sketch.edge("start", "start", "zero==1", text),
            Place::Guard | Place::Invariant => sketch.edge("start", "start", &format!("zero==1 && {text}"), ""),
        }
    }
}

/// `start`, `middle` and `goal` in a row, with the text on the step to `middle`.
fn way(sketch: &mut Sketch, place: Place, text: &str) {
    let [guard, invariant, update] = match place {
        Place::Guard => [text, "", ""],
        Place::Invariant => ["", text, ""],
        Place::Update => ["", "", text],
    };
    sketch.main();
    sketch.location("middle", &if invariant.is_empty() { String::new() } else { format!("invariant:{invariant}") });
    sketch.edge("start", "middle", guard, update);
    sketch.edge("middle", "goal", "", "");
}

fn range(sketch: &mut Sketch) {
    let excess = Excess::draw(sketch);
    let min = *sketch.random.pick(&[0, 0, 1, -3, -40_000, 40_000]);
    let max = min + sketch.size as i64 - 1;
    let (cells, target) = *sketch.random.pick(&[(1, "i"), (1, "i"), (3, "i[0]"), (3, "i[2]"), (3, "i[zero+1]")]);
    sketch.line(format_args!("int:{cells}:{min}:{max}:{min}:i"));
    let value = excess.at_an_end(sketch, min, max);
    excess.run(sketch, &format!("{target}={value}"));
}

/// The array has neighbours, so that the element just outside it is some other variable.
fn index(sketch: &mut Sketch) {
    let excess = Excess::draw(sketch);
    let variant = sketch.random.below(9);
    let size = if variant < 5 { sketch.size } else { 2 + sketch.size % 3 };
    let index = excess.at_an_end(sketch, 0, size as i64 - 1);
    match variant {
        0..=2 => sketch.line(format_args!("int:{size}:0:1:0:table\nint:1:0:1:0:after")),
        3 | 4 => {}
        _ => sketch.line(format_args!("clock:1:before\nclock:{size}:x\nclock:1:after")),
    }
    match variant {
        0 | 1 => excess.read(sketch, &format!("table[{index}]")),
        2 => excess.run(sketch, &format!("table[{index}]=0")),
        3 => excess.run(sketch, &format!("local cells[{size}]; cells[{index}]=0")),
        4 => excess.run(sketch, &format!("local cells[{size}]; zero=cells[{index}]")),
        5 => excess.put(sketch, Place::Guard, &format!("x[{index}]<=1")),
        6 => excess.put(sketch, Place::Invariant, &format!("x[{index}]<=1")),
        7 => excess.run(sketch, &format!("x[{index}]=0")),
        _ => excess.run(sketch, &format!("after=x[{index}]")),
    }
}

fn division(sketch: &mut Sketch) {
    let excess = Excess::draw(sketch);
    let dividend = *sketch.random.pick(&[0, 1, sketch.size]);
    let op = *sketch.random.pick(&["/", "%"]);
    excess.read(sketch, &format!("{dividend}{op}(zero+{})", 1 - excess.amount));
}

fn negative_clock(sketch: &mut Sketch) {
    let excess = Excess::draw(sketch);
    let source = *sketch.random.pick(&["", "", "+y"]);
    sketch.clock("x");
    sketch.clock("y");
    excess.run(sketch, &format!("x=zero-{}{source}", excess.amount));
}

/// What the rules below refer to.
const DECLARED: &str = "event:b\nclock:1:x\nclock:1:y\nclock:2:xs\nint:1:0:3:0:i\nint:3:0:3:0:table";

/// Each is a sound text, and a faulty one.
const CONDITIONS: [[&str; 2]; 17] = [
    ["x<1", "x!=1"],
    ["!(i==1)", "!(x==1)"],
    ["!(i>1)", "!(x>1)"],
    ["1-i", "x"],
    ["i+1<2", "x+1<2"],
    ["2*i<2", "2*x<2"],
    ["-i<2", "-x<2"],
    ["x<2", "x+y<2"],
    ["x<2", "x-y-y<2"],
    ["table[0]==0", "table==0"],
    ["xs[0]<1", "xs<1"],
    ["x<=table[0]", "x<=table"],
    ["table[i]==0", "table[x]==0"],
    ["xs[i]<1", "xs[x]<1"],
    ["table[2]==0", "table[3]==0"],
    ["i==0", "j==0"],
    ["i<2147483647", "i<2147483648"],
];

const STATEMENTS: [[&str; 2]; 21] = [
    ["i=i", "i=x"],
    ["i=1+i", "i=1+x"],
    ["i=table[0]", "i=table"],
    ["table[0]=0", "table=0"],
    ["xs[0]=0", "xs=0"],
    ["x=xs[0]", "x=xs"],
    ["x=1+y", "x=x+y"],
    ["x=2+y", "x=2*y"],
    ["x=1+y", "x=1-y"],
    ["i=1", "1=i"],
    ["i=1", "j=1"],
    ["xs[1]=0", "xs[2]=0"],
    ["local k; local m", "local k; local k"],
    ["local k; local m[2]", "local k; local k[2]"],
    ["local k", "local i"],
    ["local k[2]", "local table[2]"],
    ["local k; i=k", "i=k; local k"],
    ["local k=i", "local k=x"],
    ["local k[1]", "local k[0]"],
    ["local k[2]", "local k[i+2]"],
    ["while i<1 do local k=1; i=k end; i=1", "while i<1 do local k=1; i=k end; i=k"],
];

fn typing(sketch: &mut Sketch) {
    let place = *sketch.random.pick(&[Place::Guard, Place::Invariant, Place::Update, Place::Update]);
    let rules = if matches!(place, Place::Update) { &STATEMENTS[..] } else { &CONDITIONS };
    let text = sketch.random.pick(rules)[sketch.miss as usize];
    sketch.line(DECLARED);
    way(sketch, place, text);
}

/// Adds one of the `rules` to a sound network with a second process.
fn with_lines(sketch: &mut Sketch, rules: &[[&str; 2]]) {
    let lines = sketch.random.pick(rules)[sketch.miss as usize];
    sketch.line(DECLARED);
    way(sketch, Place::Guard, "");
    sketch.process("Q");
    sketch.location("idle", "initial:");
    sketch.line(lines);
}

fn declaration(sketch: &mut Sketch) {
    const RULES: [[&str; 2]; 22] = [
        ["event:c", "event:b"],
        ["clock:1:z", "clock:1:x"],
        ["clock:2:z", "clock:2:x"],
        ["clock:1:z", "clock:1:i"],
        ["clock:1:z", "clock:0:z"],
        ["int:1:0:1:0:j", "int:1:0:3:0:i"],
        ["int:1:0:1:0:j", "int:1:0:1:0:x"],
        ["int:1:0:1:0:j", "int:0:0:1:0:j"],
        ["int:1:0:1:1:j", "int:1:0:1:2:j"],
        ["int:2:-3:-1:-1:j", "int:2:-3:-1:0:j"],
        ["int:1:0:1:0:j", "int:1:0:1:-1:j"],
        ["int:1:1:1:1:j", "int:1:1:0:1:j"],
        ["int:1:0:2147483647:0:j", "int:1:0:2147483648:0:j"],
        ["int:1:-2147483648:0:0:j", "int:1:-2147483649:0:0:j"],
        ["process:R\nlocation:R:other{initial:}", "process:Q\nlocation:Q:other{initial:}"],
        ["location:Q:start{}", "location:Q:idle{}"],
        ["location:Q:other{}", "location:R:other{}"],
        ["edge:Q:idle:idle:b{}", "edge:Q:idle:middle:b{}"],
        ["edge:Q:idle:idle:b{}", "edge:Q:middle:idle:b{}"],
        ["edge:Q:idle:idle:b{}", "edge:R:idle:idle:b{}"],
        ["event:c\nedge:Q:idle:idle:c{}", "edge:Q:idle:idle:c{}\nevent:c"],
        ["# system:Other", "system:Other"],
    ];
    with_lines(sketch, &RULES);
}

fn synchronisation(sketch: &mut Sketch) {
    const RULES: [[&str; 2]; 10] = [
        ["sync:P@b:Q@b", "sync:Q@a:Q@b"],
        ["sync:P@b:Q@b", "sync:Q@b:Q@b"],
        ["sync:P@b:Q@b?", "sync:Q@b:P@b:Q@a?"],
        ["sync:P@b:Q@b", "sync:P@b:R@b"],
        ["sync:P@b:Q@b", "sync:P@b:Q@c"],
        ["sync:P@b:Q@b\nedge:Q:idle:idle:b{provided:i==0}", "sync:P@b:Q@b?\nedge:Q:idle:idle:b{provided:i==0}"],
        ["edge:Q:idle:idle:b{provided:x<1}\nsync:P@b:Q@b", "edge:Q:idle:idle:b{provided:x<1}\nsync:P@b:Q@b?"],
        ["sync:Q@b:P@b?\nedge:Q:idle:idle:b{provided:i==0}", "sync:Q@b?:P@b\nedge:Q:idle:idle:b{provided:i==0}"],
        [
            "sync:P@b:Q@b?\nedge:Q:idle:idle:b{}\nedge:Q:idle:idle:a{provided:x<1}",
            "sync:P@b:Q@b?\nedge:Q:idle:idle:b{}\nedge:Q:idle:idle:b{provided:x<1}",
        ],
        [
            "sync:P@b:Q@a\nsync:P@b:Q@b?\nedge:Q:idle:idle:a{provided:i==0}",
            "sync:P@b:Q@a\nsync:P@b:Q@b?\nedge:Q:idle:idle:b{provided:i==0}",
        ],
    ];
    with_lines(sketch, &RULES);
}
