//! The standard library's `weight` lines are checked for each argument list that is used, so these tests use many.

use crate::support::{files, piped, root};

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
    let protocols = "use std::*;
        model M { for n in 1..4 { for d in 1..3 { for b in 0..2 {
            start -> Fischer(n, d, b); start -> Csma(n, d, b); start -> TrainGate(n, d, b);
            for r in 0..3 { start -> Retransmission(n, r, d, b); } } } } }
        priced model P { for n in 1..4 { for d in 0..3 { for b in 0..2 { start -> JobShop(n, d, 3, b); } } } }";
    assert_eq!(piped("check -", protocols).err, "");
    let chances = "use std::*;
        probabilistic model M {
            let end = Accept;
            let die = Die; start -> die; for i in 0..6 { die.face[i] -> end; }
            for a in 0..4 { for b in 1..4 {
                let c[a][b] = Coin(a, b); start -> c[a][b]; c[a][b].heads -> end; c[a][b].tails -> end;
                let l[a][b] = LossyChannel(a, 3, b); start -> l[a][b]; l[a][b].done -> end; l[a][b].failed -> end;
                let z[a][b] = Zeroconf(a, b); start -> z[a][b]; z[a][b].unique -> end; z[a][b].clash -> end;
                let f[a][b] = FireWire(40 * a * b); start -> f[a][b]; f[a][b].elected -> end; f[a][b].late -> end;
            } } }";
    assert_eq!(piped("check -", chances).err, "");
    text += protocols;
    text += &chances.replace("= ", "-> ");
    for path in files("stdlib", "tta") {
        let source = std::fs::read_to_string(path).unwrap();
        for declaration in source.split("\ntile ").skip(1) {
            let name = declaration.split(['(', ' ']).next().unwrap();
            assert!(text.contains(&format!("-> {name}")), "{name} is not tried");
        }
    }
}

fn reference() -> String {
    let mut page = "# The standard library\n\n`use std::*;` brings these tiles. This page is generated from their \
        comments in `stdlib/`: \
                    run\n`INSTA_UPDATE=always cargo test reference` after changing one.\n"
        .to_owned();
    for file in ["parametric", "control", "timed", "priced", "protocols", "probabilistic"] {
        let source = std::fs::read_to_string(root().join(format!("stdlib/{file}.tta"))).unwrap();
        let source = source.replace("\n\n    ", "\n    ");
        let mut items = source.split("\n\n");
        page += &format!(
            "\n## {file}\n\n{}\n\n| Tile | What it does | Ports | Weights |\n|---|---|---|---|\n",
            items.next().unwrap().replace("// ", "")
        );
        for item in items {
            let starting = |words: &[&str]| {
                let lines = item.lines().map(str::trim).filter(|line| words.iter().any(|word| line.starts_with(word)));
                lines.map(|line| line.trim_end_matches([';', '{', ' ']).replace('|', "\\|")).collect::<Vec<_>>()
            };
            let code = |lines: Vec<String>| {
                lines
                    .iter()
                    .map(|line| format!("`{}`", line.trim_start_matches("weight ")))
                    .collect::<Vec<_>>()
                    .join("<br>")
            };
            let (comment, header) =
                (starting(&["/// "]).join(" ").replace("/// ", ""), starting(&["tile "])[0].replace("tile ", ""));
            assert!(!comment.is_empty(), "{header} has no comment");
            let (name, ports, weights) = match header.split_once(" = ") {
                Some((name, target)) => (name, format!("as `{target}`"), "likewise".to_owned()),
                None => (&*header, code(starting(&["in ", "out "])), code(starting(&["weight "]))),
            };
            assert!(!weights.is_empty(), "{header} declares no weight");
            page += &format!("| `{name}` | {comment} | {ports} | {weights} |\n");
        }
    }
    page
}

#[test]
fn the_reference_is_current() {
    let path = root().join("docs/stdlib.md");
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(&path, reference()).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), reference());
}
