//! `ttac draw`.

use crate::support::{Folder, piped, root, ttac};

/// The picture's lines of text, and how many of its arrows are marked.
fn read(svg: &str) -> (Vec<String>, usize) {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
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
            shown.iter().all(|text| texts.iter().any(|drawn| drawn == text)) && count == marked,
            "{flags}: {texts:?} {count}"
        );
    }
    let composite = "use std::*; tile Two { let a = Above(1); let b = Below(3); a -> b; in first = a; out last = b; }";
    assert!(read(&piped("draw - --tile Two", composite).ok()).0.contains(&"(1, 3)".to_owned()));
    ttac("draw examples/cycle.tta -o - --tile Nothing").fails(2, "no tile `Nothing`");
}

#[test]
fn a_network_is_drawn_with_its_run() {
    let (texts, marked) = read(&ttac("draw tests/inputs/goal_next_door.tck -o -").ok());
    assert!(
        ["Walker", "Dial6", "home", "steps = 0", "step 1"].iter().all(|text| texts.iter().any(|drawn| drawn == text)),
        "{texts:?}"
    );
    // Eight starts, the step home, and the loop there.
    assert_eq!(marked, 10);
    let (texts, _) = read(&ttac("draw examples/crossing.xta -o -").ok());
    assert!(texts.iter().any(|drawn| drawn.starts_with("enter") && drawn.ends_with('!')), "{texts:?}");
}

/// Left, top, right and bottom.
type Area = [f64; 4];

/// Those of the nodes, and of the texts that lie in none.
fn areas(document: &roxmltree::Document) -> Vec<Area> {
    let number = |node: roxmltree::Node, key: &str| node.attribute(key).unwrap().parse::<f64>().unwrap();
    // An accepting node's inner ring has a smaller radius.
    let nodes = document.descendants().filter(|node| matches!(node.attribute("rx"), Some("5" | "21"))).map(|node| {
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|key| number(node, key));
        [x, y, x + width, y + height]
    });
    let nodes = Vec::from_iter(nodes);
    let texts =
        document.descendants().filter(|node| node.has_tag_name("text") && node.attribute("class") != Some("title"));
    let texts = texts.map(|node| {
        let x = number(node, "x");
        let y = number(node, "y");
        let width = node.text().unwrap().chars().count() as f64 * 7.5;
        let left = if node.attribute("class") == Some("caption") { x } else { x - width / 2.0 };
        [left, y - 11.0, left + width, y + 3.0]
    });
    let is_inside = |text: &Area| {
        nodes.iter().any(|node| node[0] < text[0] && node[1] < text[1] && text[2] < node[2] && text[3] < node[3])
    };
    texts.filter(|text| !is_inside(text)).chain(nodes.iter().copied()).collect()
}

/// Each piece of an arrow, as the four points of a Bezier curve.
fn pieces(path: &str) -> Vec<[[f64; 2]; 4]> {
    let mut all = Vec::new();
    let mut at = [0.0; 2];
    for command in path.split(['M', 'L', 'C']).skip(1) {
        let numbers = Vec::from_iter(command.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
        let points = Vec::from_iter(numbers.chunks(2).map(|pair| [pair[0], pair[1]]));
        let end = points[points.len() - 1];
        all.push(if points.len() == 3 { [at, points[0], points[1], end] } else { [at, at, end, end] });
        at = end;
    }
    all.split_off(1)
}

fn assert_can_be_followed(svg: &str, name: &str) {
    let document = roxmltree::Document::parse(svg).unwrap();
    let areas = areas(&document);
    let meet = |a: &Area, b: &Area| (0..2).all(|axis| a[axis] < b[axis + 2] && b[axis] < a[axis + 2]);
    assert!(
        !areas.is_empty() && (0..areas.len()).all(|i| !areas[..i].iter().any(|other| meet(&areas[i], other))),
        "{name}"
    );
    let arrows =
        document.descendants().filter(|node| node.attribute("class").is_some_and(|class| class.starts_with("arrow")));
    let mut earlier = Vec::<[[f64; 2]; 4]>::new();
    for arrow in arrows {
        let own = pieces(arrow.attribute("d").unwrap());
        let ends = [own[0][0], own[own.len() - 1][3]];
        for piece @ [from, first, second, to] in &own {
            for t in (0..=40).map(|step| f64::from(step) / 40.0) {
                let at = |k: usize| {
                    (1.0 - t).powi(3) * from[k]
                        + 3.0 * t * (1.0 - t) * ((1.0 - t) * first[k] + t * second[k])
                        + t.powi(3) * to[k]
                };
                let x = at(0);
                let y = at(1);
                // A round corner lies inside its box.
                let is_at_an_end = ends.iter().any(|end| (end[0] - x).abs() < 22.0 && (end[1] - y).abs() < 0.1);
                assert!(
                    is_at_an_end || !areas.iter().any(|area| meet(area, &[x, y, x, y])),
                    "{name}: {x}, {y} is crossed"
                );
            }
            let shares = |other: &[[f64; 2]; 4]| {
                let is_level = from[1] == to[1] && other[0][1] == other[3][1] && (from[1] - other[0][1]).abs() < 4.0;
                let overlap = from[0].max(to[0]).min(other[0][0].max(other[3][0]))
                    - from[0].min(to[0]).max(other[0][0].min(other[3][0]));
                (is_level && overlap > 0.0) || [[*from, *to], [*to, *from]].contains(&[other[0], other[3]])
            };
            assert!(!earlier.iter().any(shares), "{name}: {piece:?} is shared");
        }
        earlier.extend(own);
    }
}

#[test]
fn no_label_is_crossed_and_no_two_arrows_share_a_stretch() {
    for seed in 0..40 {
        let flags =
            format!("--seed {seed} --tiles {} --shape {}", 1 + seed / 2, ["cyclic", "dag", "cyclic", "tree"][seed % 4]);
        let model = ttac(&format!("gen {flags} --kind {}", ["parametric", "plain"][seed % 3 / 2])).ok();
        assert_can_be_followed(&piped("draw -", &model).ok(), &flags);
        if seed < 16 {
            assert_can_be_followed(&piped("draw - --flat", &model).ok(), &format!("{flags}, flat"));
            assert_can_be_followed(&piped("draw -", &piped("build -", &model).ok()).ok(), &format!("{flags}, built"));
        }
    }
}

#[test]
fn the_readmes_picture_is_current_and_a_users_own_is_kept() {
    assert_eq!(
        ttac("draw examples/interval.tta -o -").ok(),
        std::fs::read_to_string(root().join("docs/idea.svg")).unwrap()
    );
    let folder = Folder::new();
    folder.write("m.tta", "use std::*; model M { start -> Accept; }").ttac("draw m.tta").ok();
    folder.ttac("draw m.tta --flat").ok();
    folder.write("m.svg", "mine").ttac("draw m.tta").fails(2, "did not generate");
}
