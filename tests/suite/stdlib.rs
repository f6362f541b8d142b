//! The standard library's `weight` lines are checked for each argument list that is used, so these tests use many.

use crate::support::{files, piped};

/// Each tile with the least value of each argument. `cmp` arguments are tried apart.
const TILES: [(&str, &str, &[u32]); 25] = [
    ("parametric", "Above", &[0]),
    ("parametric", "AtLeast", &[0]),
    ("parametric", "Below", &[0]),
    ("parametric", "AtMost", &[0]),
    ("parametric", "Exactly", &[0]),
    ("parametric", "Between", &[0, 0]),
    ("parametric", "Split", &[0]),
    ("parametric", "Fraction", &[0, 1]),
    ("parametric", "Ticks", &[1]),
    ("parametric", "Deadline", &[0]),
    ("", "Pass", &[]),
    ("", "Fork", &[]),
    ("", "Accept", &[]),
    ("", "Reject", &[]),
    ("", "Ring", &[1]),
    ("", "Zeno", &[]),
    ("", "Wait", &[0]),
    ("", "NearMiss", &[0, 0]),
    ("", "Offset", &[0, 0, 0]),
    ("", "Counter", &[1, 0]),
    ("", "Heartbeat", &[0]),
    ("", "Burnout", &[0]),
    ("priced", "Priced", &[1, 0, 0, 0]),
    ("priced", "Toll", &[1, 0, 0]),
    ("priced", "Mirage", &[1, 0]),
];

#[test]
fn every_declared_weight_holds_on_a_grid_of_arguments() {
    let mut text = "use std::*; priced model Finish { start -> Goal; }\n".to_owned();
    for (index, op) in ["<", "<=", "==", "!=", ">=", ">"].iter().enumerate() {
        text += &format!("parametric model E{index} {{ for n in 0..7 {{ start -> Elementary({op}, n); }} }}\n");
    }
    for (kind, tile, least) in TILES {
        let loops: String = least.iter().enumerate().map(|(i, low)| format!("for a{i} in {low}..6 {{ ")).collect();
        let args: Vec<String> = (0..least.len()).map(|i| format!("a{i}")).collect();
        let ends = "}".repeat(least.len());
        text += &format!("{kind} model Use{tile} {{ {loops}start -> {tile}({}); {ends} }}\n", args.join(", "));
    }
    let run = piped("check -", &text);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    for path in files("stdlib", "tta") {
        let source = std::fs::read_to_string(path).unwrap();
        for declaration in source.split("\ntile ").skip(1) {
            let name = declaration.split(['(', ' ']).next().unwrap();
            assert!(text.contains(&format!("-> {name}")), "{name} is not tried");
        }
    }
}
