//! Right certificates pass, and each way to spoil one is named.

use super::replay::Replayer;
use super::witness::{check_graph, check_path};
use crate::base::source::Sources;
use crate::format::certificate::Directory;
use crate::format::certificate::Zones;
use crate::format::tchecker::{FORMAT, read_tck};
use crate::language::model::Property;
use crate::verify::{Engine, Subject};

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

fn judged(text: &str, form: &str, zones: Zones) -> Result<(), String> {
    let tck = read_tck(&Sources::default().add("-", NETWORK.to_owned(), false).unwrap()).unwrap();
    let network = Subject::of_file(tck, &["final".to_owned()]).unwrap().network;
    let engine = Engine::new(&network, None).unwrap();
    let (replayer, certificate) =
        (Replayer { engine: &engine, zones }, FORMAT.read_certificate.unwrap()(&Directory::of(&network), text, zones)?);
    match form {
        "graph" => check_graph(&replayer, &certificate, Property::Reach, true),
        "lasso" => check_path(&replayer, &certificate, Property::Buchi, false).map(drop),
        _ => check_path(&replayer, &certificate, Property::Reach, form == "concrete").map(drop),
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
        let (form, zones) =
            (*random.pick(&["concrete", "symbolic", "lasso", "graph"]), *random.pick(&[Zones::Exact, Zones::Outer]));
        outcomes[usize::from(judged(&crate::fuzz::mutated(PATH, random), form, zones).is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 100), "{outcomes:?}");
}
