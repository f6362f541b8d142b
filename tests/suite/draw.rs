//! `ttac draw`.

use crate::support::{Folder, piped, root, ttac};

/// The picture's lines of text, and how many of its arrows are marked.
fn read(svg: &str) -> (Vec<String>, usize) {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text") && !node.has_attribute("aria-hidden"));
    let marked = document.descendants().filter(|node| node.attribute("class") == Some("arrow marked"));
    (texts.map(|node| node.text().unwrap().to_owned()).collect(), marked.count())
}

#[test]
fn each_view_shows_its_weights_and_marks_the_witness() {
    for (flags, shown, marked) in [
        ("examples/cycle.tta", &["Split(4)", "high", "(4, ∞)", "(0, 3]"][..], 3),
        ("examples/cycle.tta --flat", &["t2: Split(4)", "x = μ ∧ y > 8", "y := 0"], 3),
        ("examples/two_exits.tta --tile TwoExits", &["I_Y(q0) = {y}", "O_γ(q2) = y > 8", "(3, ∞)"], 0),
        ("examples/priced.tta --tile 'Toll(2, 3, 4)'", &["rate 3", "cost 4"], 0),
    ] {
        let (texts, count) = read(&ttac(&format!("draw -o - {flags}")).ok());
        assert!(
            shown.iter().all(|text| texts.iter().any(|own| own == text)) && count == marked,
            "{flags}: {texts:?} {count}"
        );
    }
    let composite = "use std::*; tile Two { let a = Above(1); let b = Below(3); a -> b; in first = a; out last = b; }";
    assert!(read(&piped("draw - --tile Two", composite).ok()).0.contains(&"(1, 3)".to_owned()));
    ttac("draw examples/cycle.tta -o - --tile Nothing").fails(2, "no tile `Nothing`");
}

#[test]
fn no_two_nodes_overlap_in_generated_models() {
    for seed in 0..40 {
        let svg =
            piped(if seed % 2 == 0 { "draw -" } else { "draw - --flat" }, &ttac(&format!("gen --seed {seed}")).ok())
                .ok();
        let document = roxmltree::Document::parse(&svg).unwrap();
        // An accepting node's inner ring has a smaller radius.
        let nodes = document.descendants().filter(|node| matches!(node.attribute("rx"), Some("5" | "21")));
        let boxes: Vec<[i64; 4]> = nodes
            .map(|node| ["x", "y", "width", "height"].map(|key| node.attribute(key).unwrap().parse().unwrap()))
            .collect();
        let apart = |a: &[i64; 4], b: &[i64; 4]| {
            (0..2).any(|axis| a[axis] + a[axis + 2] <= b[axis] || b[axis] + b[axis + 2] <= a[axis])
        };
        assert!(
            !boxes.is_empty() && (0..boxes.len()).all(|i| boxes[..i].iter().all(|other| apart(&boxes[i], other))),
            "{seed}"
        );
    }
}

#[test]
fn the_readmes_picture_is_current_and_a_users_own_is_kept() {
    assert_eq!(
        ttac("draw examples/cycle.tta -o -").ok(),
        std::fs::read_to_string(root().join("docs/cycle.svg")).unwrap()
    );
    let folder = Folder::new();
    folder.write("m.tta", "use std::*; model M { start -> Accept; }").ttac("draw m.tta").ok();
    folder.ttac("draw m.tta --flat").ok();
    folder.write("m.svg", "mine").ttac("draw m.tta").fails(2, "did not generate");
}
