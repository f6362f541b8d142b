//! Right certificates pass, and each way to spoil one is named.

use super::graph::Graph;
use super::replay::Replayer;
use super::run_spec::GraphKind;
use super::verdict::{CheckerFailure, FailureKind};
use super::witness::{Timing, check_path};
use crate::engine::Engine;
use crate::format::certificate::{Directory, Zones};
use crate::format::tchecker::{FORMAT, parse_tck};
use crate::language::model::Property;
use crate::question::{Acceptance, Question};

const NETWORK: &str = "system:S
event:a
event:b
clock:1:x
clock:1:y
int:1:0:5:2:i
process:P
location:P:l{initial: : invariant:x<=5}
location:P:m{urgent:}
location:P:g{labels:final}
edge:P:l:m:a{provided:x>1 && x<2 : do:y=1; i=3}
edge:P:l:m:a{provided:x>4 : do:y=0; i=3}
edge:P:m:g:a{provided:y>=1 : do:x=y}
edge:P:g:g:a{provided:y>=1 : do:y=0}
edge:P:g:g:b{provided:y>=1 && x<4 : do:y=0}
";

const PATH: &str = r#"digraph S {
  7 [clockval="$0=0,x=1,y=1", final="true", intval="i=3", labels="final", vloc="<g>", zone="(x==1 && y==1 && x==y)"]
  0 [clockval="$0=0,x=0,y=0", initial="true", intval="i=2", labels="", vloc="<l>", zone="(x==0 && y==0)"]
  1 [clockval="$0=0,x=3/2,y=1", intval="i=3", labels="", vloc="<m>", zone="(1<x<2 && y==1 && 0<x-y<1)"]
  0 -> 1 [delay="3/2", vedge="<P@a>"]
  1 -> 7 [guard="y>=1", reset="x=y", delay="0", vedge="<P@a>"]
}"#;

/// Each network here has `final` as its only label.
fn asking(property: Property) -> Question {
    Question::Acceptance(Acceptance::of(property))
}

fn judged(text: &str, form: &str, zones: Zones) -> Result<(), String> {
    let network = parse_tck(NETWORK).unwrap().network;
    let engine = Engine::new(&network, None).unwrap();
    let replayer = Replayer::new(&engine, zones);
    let certificate = FORMAT.read_certificate.unwrap()(&Directory::of(&network), text, zones)?;
    match form {
        "graph" => Graph { replayer: &replayer, certificate: &certificate, kind: None, reachable: None, promises: &[] }
            .check(&asking(Property::Reach), true),
        "lasso" => check_path(&replayer, &certificate, &asking(Property::Buchi), Timing::Symbolic).map(drop),
        _ => check_path(
            &replayer,
            &certificate,
            &asking(Property::Reach),
            if form == "concrete" { Timing::Concrete } else { Timing::Symbolic },
        )
        .map(drop),
    }
}

#[test]
fn a_spoilt_path_is_named() {
    assert_eq!(judged(PATH, "concrete", Zones::Exact), Ok(()));
    for (from, to, named) in [
        (r#" initial="true","#, "", "no node is marked initial"),
        ("i=2", "i=0", "marked initial, and is not"),
        (r#"labels="final""#, r#"labels="""#, "other labels"),
        (r#" final="true","#, "", "does not end in a goal"),
        ("1 -> 7", "0 -> 7", "two steps leave"),
        ("  1 -> 7", "  7 -> 7", "do not follow"),
        ("  1 [", "  7 [", "two nodes have the number"),
        ("<m>", "<nowhere>", "does not fit the model"),
        (r#""0", vedge="<P@a>""#, r#""0", vedge="<P@b>""#, "is no step of the model"),
        ("1<x<2 && y==1 && 0<x-y<1", "4<x<=5 && y==0", "is not enabled for any"),
        ("1<x<2 && y==1 && 0<x-y<1", "1<x<=2 && y==1", "zone that is printed"),
        (r#"delay="3/2""#, r#"delay="2""#, "not enabled after its delay"),
        (r#"delay="3/2""#, r#"delay="6""#, "does not allow"),
        (r#"delay="0""#, r#"delay="1/2""#, "does not allow"),
        ("y>=1", "y>1", "is no step of the model"),
        ("x=y", "x=1+y", "is no step of the model"),
        ("x=3/2", "x=5/4", "clock values that are printed"),
        ("x=0,y=0", "x=1,y=0", "start at 0"),
        (r#"delay="0", "#, "", "lacks its delay"),
    ] {
        let fault = judged(&PATH.replace(from, to), "concrete", Zones::Exact).unwrap_err();
        assert!(fault.contains(named), "{to}: {fault}");
    }
    assert_eq!(judged(&PATH.replace("1<x<2 && y==1 && 0<x-y<1", "x<=y+1"), "symbolic", Zones::Outer), Ok(()));
}

#[test]
fn a_folded_path_is_told_from_one_that_branches() {
    let is_folded = |more: &str| {
        let text = PATH.replace('}', &format!("{more} [vedge=\"<P@a>\"]\n}}"));
        let fault = judged(&text, "symbolic", Zones::Ignore).unwrap_err();
        let failure = CheckerFailure { kind: FailureKind::WrongWitness, run: "r".to_owned(), detail: fault.clone() };
        assert_eq!(failure.symptom(&[]).to_string(), "wrong-witness: it is no path two steps leave the node");
        fault.ends_with("printed as one")
    };
    assert_eq!(["1 -> 1", "0 -> 0", "0 -> 7", "1 -> 7"].map(is_folded), [true, true, false, false]);
}

#[test]
fn a_lasso_must_be_able_to_go_round_for_ever() {
    let lasso = |event: &str| {
        judged(&PATH.replace('}', &format!("7 -> 7 [vedge=\"<P@{event}>\"]\n}}")), "lasso", Zones::Ignore)
    };
    assert_eq!(lasso("a"), Ok(()));
    assert_eq!(lasso("b").unwrap_err(), "the step 7 -> 7 is not enabled in round 4 of the cycle");
    assert_eq!(judged(PATH, "lasso", Zones::Ignore).unwrap_err(), "it closes no cycle");
}

#[test]
fn a_graph_needs_real_steps_and_a_goal() {
    assert_eq!(judged(PATH, "graph", Zones::Ignore), Ok(()));
    assert!(judged(&PATH.replace("1 -> 7", "0 -> 7"), "graph", Zones::Ignore).is_err());
    let without_goal: Vec<&str> = PATH.lines().filter(|line| !line.contains('7')).collect();
    assert_eq!(judged(&without_goal.join("\n"), "graph", Zones::Ignore).unwrap_err(), "the graph has no goal");
}

#[test]
fn mutated_certificates_are_judged_without_a_panic() {
    let mut outcomes = [0; 2];
    for seed in crate::base::number::seeds(3000) {
        let random = &mut crate::base::number::Random::new(seed);
        let form = *random.pick(&["concrete", "symbolic", "lasso", "graph"]);
        let zones = *random.pick(&[Zones::Exact, Zones::Outer]);
        outcomes[usize::from(judged(&crate::fuzz::mutated(PATH, random), form, zones).is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 100), "{outcomes:?}");
}

#[test]
fn a_lasso_that_stops_after_thousands_of_rounds_is_no_lasso() {
    let network = "system:S\nevent:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:g{initial: : labels:final}\n\
        edge:P:g:g:a{provided:y>=1 && x<=5000 : do:y=0}";
    let network = parse_tck(network).unwrap().network;
    let text = "digraph S {\n0 [initial=\"true\", final=\"true\", vloc=\"<g>\"]\n0 -> 0 [vedge=\"<P@a>\"]\n}";
    let certificate = FORMAT.read_certificate.unwrap()(&Directory::of(&network), text, Zones::Ignore).unwrap();
    let fault = check_path(
        &Replayer::new(&Engine::new(&network, None).unwrap(), Zones::Ignore),
        &certificate,
        &asking(Property::Buchi),
        Timing::Symbolic,
    );
    assert_eq!(fault.unwrap_err(), "the step 0 -> 0 is not enabled in round 5001 of the cycle");
}

#[test]
fn a_spoilt_graph_of_zones_is_named() {
    let network = "system:S\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : invariant:x<=5}\nlocation:P:m\n\
        location:P:n\n\
        location:P:g{labels:final}\nedge:P:l:m:a{provided:x>2}\nedge:P:m:m:a{do:x=1}\nedge:P:m:n:a{provided:x<1}";
    let right = r#"digraph S {
        0 [initial="true", vloc="<l>", zone="(0<=x<=5)"]
        1 [vloc="<m>", zone="(1<x)"]
        2 [vloc="<m>", zone="(1<=x)"]
        0 -> 1 [vedge="<P@a>"]
        1 -> 2 [vedge="<P@a>"]
        2 -> 2 [vedge="<P@a>"]
    }"#;
    let network = parse_tck(network).unwrap().network;
    let engine = Engine::new(&network, None).unwrap();
    let judged = |from: &str, to: &str| {
        let text = right.replace(from, to);
        let reachable = engine.reachable_states().unwrap().into_iter().collect();
        let certificate = &FORMAT.read_certificate.unwrap()(&Directory::of(&network), &text, Zones::Outer)?;
        let replayer = &Replayer::new(&engine, Zones::Outer);
        Graph { replayer, certificate, kind: Some(GraphKind::Inclusion), reachable: Some(&reachable), promises: &[] }
            .check(&asking(Property::Reach), false)
    };
    assert_eq!(judged("", ""), Ok(()));
    let line = |start: &str| right.lines().find(|line| line.trim().starts_with(start)).unwrap();
    for (from, to, named) in [
        ("(0<=x<=5)", "(0<=x<=2)", "is not enabled in its zone"),
        ("(0<=x<=5)", "(0<=x<5)", "no node covers the start"),
        ("(1<x)", "(3<x)", "lacks some of its values"),
        ("(1<=x)", "(0<=x)", "wider than"),
        ("initial=\"true\"", "final=\"true\"", "is marked final, and is no goal"),
        ("initial=\"true\", ", "", "is marked initial"),
        (line("2 ->"), "3 [vloc=\"<n>\", zone=\"(0<=x)\"]", "no run gets to the node 3"),
        (&right[right.find("2 [").unwrap()..], "}", "no node covers a successor of the node 1"),
        (&right[right.find("1 [").unwrap()..], "}", "lacks a state"),
    ] {
        let fault = judged(from, to).unwrap_err();
        assert!(fault.contains(named), "{to}: {fault}");
    }
}

#[test]
fn a_zone_must_keep_what_a_copy_will_read() {
    let network = "system:S\nevent:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l{initial:}\nlocation:P:m\n\
        location:P:n\n\
        location:P:g{labels:final}\nedge:P:l:m:a{provided:y>9}\nedge:P:m:n:a{do:x=2+y}\nedge:P:n:g:a{provided:x<7}";
    let network = parse_tck(network).unwrap().network;
    let engine = Engine::new(&network, None).unwrap();
    let judged = |zone: &str| {
        let text = format!(
            "digraph S {{\n0 [initial=\"true\", vloc=\"<l>\", zone=\"(0<=y)\"]\n1 [vloc=\"<m>\", zone=\"({zone})\"]\n\
            2 [vloc=\"<n>\", zone=\"(7<x)\"]\n0 -> 1 [vedge=\"<P@a>\"]\n1 -> 2 [vedge=\"<P@a>\"]\n}}"
        );
        let certificate = &FORMAT.read_certificate.unwrap()(&Directory::of(&network), &text, Zones::Outer)?;
        let replayer = &Replayer::new(&engine, Zones::Outer);
        Graph { replayer, certificate, kind: Some(GraphKind::Inclusion), reachable: None, promises: &[] }
            .check(&asking(Property::Reach), false)
    };
    assert_eq!(judged("5<y"), Ok(()));
    assert!(judged("4<y").unwrap_err().contains("0 -> 1 leads to a zone that is wider"));
}

#[test]
fn a_zone_need_not_keep_what_only_the_range_of_a_bound_asks_for() {
    let judged = |bound: &str| {
        let network = format!(
            "system:S\nevent:a\nclock:1:x\nint:1:0:1:0:i\nprocess:P\nlocation:P:l{{initial: : invariant:x<=1}}\n\
            location:P:g{{labels:final}}\nedge:P:l:g:a{{provided:x>={bound}}}\nedge:P:l:l:a"
        );
        let network = parse_tck(&network).unwrap().network;
        let engine = Engine::new(&network, None).unwrap();
        let text = r#"digraph S {
            0 [initial="true", intval="i=0", vloc="<l>", zone="(0<=x)"]
            1 [final="true", intval="i=0", vloc="<g>", zone="(0<=x)"]
            0 -> 0 [vedge="<P@a>"]
            0 -> 1 [vedge="<P@a>"]
        }"#;
        let certificate = &FORMAT.read_certificate.unwrap()(&Directory::of(&network), text, Zones::Outer)?;
        let replayer = &Replayer::new(&engine, Zones::Outer);
        Graph { replayer, certificate, kind: Some(GraphKind::Inclusion), reachable: None, promises: &[] }
            .check(&asking(Property::Reach), true)
    };
    assert_eq!(judged("(if 1 then 0 else i)"), Ok(()));
    assert!(judged("i+1").unwrap_err().contains("wider than"));
}

#[test]
fn a_saved_failure_can_keep_any_one_run_of_a_preset() {
    for (name, text) in super::PRESETS {
        let whole: super::Adapter = toml::from_str(text).unwrap();
        for run in &whole.runs {
            let saved = super::Adapter { runs: vec![run.clone()], ..whole.clone() };
            assert_eq!(saved.check_usable().err().map(|mistake| mistake.message), None, "{name}");
        }
    }
}

#[test]
fn a_spoilt_zone_in_local_time_is_named() {
    let network = "system:S\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : invariant:x<=5}\n\
        location:P:g{labels:final}\n\
        edge:P:l:g:a{provided:x>2 : do:x=0}\nprocess:Q\nlocation:Q:q{initial: : urgent:}\nlocation:Q:r\nedge:Q:q:r:a";
    let network = parse_tck(network).unwrap().network;
    let engine = Engine::new(&network, None).unwrap();
    let judged = |text: &str, is_graph| {
        let certificate = &FORMAT.read_certificate.unwrap()(&Directory::of(&network), text, Zones::Local)?;
        let replayer = &Replayer::new(&engine, Zones::Local);
        if is_graph {
            Graph { replayer, certificate, kind: Some(GraphKind::LocalTime), reachable: None, promises: &[] }
                .check(&asking(Property::Reach), true)
        } else {
            check_path(replayer, certificate, &asking(Property::Reach), Timing::Local).map(drop)
        }
    };
    let with_zones = |[first, second, third]: [&str; 3]| {
        format!(
            "digraph S {{\n0 [initial=\"true\", vloc=\"<l,q>\", zone=\"({first})\"]\n\
             1 [vloc=\"<l,r>\", zone=\"({second})\"]\n\
            2 [final=\"true\", vloc=\"<g,r>\", zone=\"({third})\"]\n0 -> 1 [vedge=\"<Q@a>\"]\n\
            1 -> 2 [vedge=\"<P@a>\"]\n}}"
        )
    };
    let waited = "-5<=$0-$1<=0 & -5<=$0-$x<=0 & $1=$x";
    let path = with_zones(["$0=$1 & $0=$x & $1=$x", waited, "-5<=$0-$1 & $0=$x"]);
    let graph = with_zones([waited, "-5<=$0-$x<=0 & $1-$x<=0", "$0-$x<=0 & $1-$x<=5"]);
    assert_eq!([judged(&path, false), judged(&graph, true)], [Ok(()), Ok(())]);
    for (text, is_graph, named) in [
        (path.replace("($0=$1 & $0=$x &", "($0=$1-1 &"), false, "is not that of the start"),
        (path.replace("-5<=$0-$1 ", "-5<$0-$1 "), false, "1 -> 2 does not lead to the zone"),
        (path.replace("$0=$x)", "$2=$x)"), false, "does not fit the model"),
        (graph.replace("$1-$x<=5", "$1-$x<=6"), true, "1 -> 2 does not lead to the zone"),
        (graph.replace("<=0 & $1-$x<=0", "<=0 & $1-$x<=-1"), true, "0 -> 1 leads to a zone that lacks"),
    ] {
        let fault = judged(&text, is_graph).unwrap_err();
        assert!(fault.contains(named), "{text}: {fault}");
    }
}

#[test]
fn a_path_in_local_time_may_be_out_of_order() {
    let text = "digraph S {\n0 [initial=\"true\", vloc=\"<l,q>\"]\n1 [vloc=\"<l,hurry>\"]\n\
        2 [final=\"true\", vloc=\"<g,hurry>\"]\n\
        0 -> 1 [vedge=\"<Q@a>\"]\n1 -> 2 [vedge=\"<P@a>\"]\n}";
    let judged = |guard: &str, timing| {
        let network = format!(
            "system:S\nevent:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l{{initial:}}\n\
             location:P:g{{labels:final}}\n\
            edge:P:l:g:a{{provided:x==1}}\nprocess:Q\nlocation:Q:q{{initial:}}\nlocation:Q:hurry{{urgent:}}\n\
            edge:Q:q:hurry:a{{provided:{guard}}}"
        );
        let network = parse_tck(&network).unwrap().network;
        let certificate = FORMAT.read_certificate.unwrap()(&Directory::of(&network), text, Zones::Ignore).unwrap();
        check_path(
            &Replayer::new(&Engine::new(&network, None).unwrap(), Zones::Ignore),
            &certificate,
            &asking(Property::Reach),
            timing,
        )
        .is_ok()
    };
    assert_eq!(
        [judged("y==2", Timing::Symbolic), judged("y==2", Timing::Local), judged("y==0", Timing::Local)],
        [false, true, false]
    );
}
