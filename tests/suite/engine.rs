//! What the built-in engine chooses to do, as `--stats` shows it.

use serde_json::{Value, json};

use crate::support::{Folder, ttac};

fn queries(report: Value) -> Vec<Value> {
    report["queries"].as_array().unwrap().clone()
}

fn asked(model: &str, formulas: &[&str]) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("m.xta", model);
    let flags = String::from_iter(formulas.iter().map(|formula| format!(" --query '{formula}'")));
    queries(folder.ttac(&format!("verify m.xta --stats --format json{flags}")).json())
}

fn input(name: &str, flags: &str) -> Value {
    queries(ttac(&format!("verify tests/inputs/{name}.xta --stats --format json {flags}")).json()).remove(0)
}

fn count(query: &Value, field: &str) -> u64 {
    query["stats"][field].as_u64().unwrap()
}

fn uses(query: &Value, technique: &str) -> bool {
    query["stats"]["techniques"].as_array().unwrap().contains(&json!(technique))
}

fn fischer(wait: &str) -> String {
    format!(
        "int[0, 9] id;
        process P(const int[1, 9] me) {{
            clock x; state idle, asks {{ x <= 2 }}, waits, inside; init idle;
            trans idle -> asks {{ guard id == 0; assign x = 0; }}, asks -> waits {{ assign x = 0, id = me; }},
                waits -> asks {{ guard id == 0; assign x = 0; }}, waits -> inside {{ guard {wait} && id == me; }},
                inside -> idle {{ assign id = 0; }};
        }}
        system P;"
    )
}

#[test]
fn liveness_takes_about_the_memory_of_safety() {
    let liveness = input("liveness_memory", "");
    let safety = input("liveness_memory", "--query 'A[] n <= 150000'");
    assert!(liveness["holds"] == true && safety["holds"] == true);
    assert!(count(&liveness, "stored") > 150_000, "{liveness}");
    assert!(count(&liveness, "bytes") <= 3 * count(&safety, "bytes"), "{liveness}\n{safety}");
}

#[test]
fn large_constants_cost_no_states() {
    let unbounded = input("sup_clock", "");
    assert!(unbounded["value"] == "inf" && count(&unbounded, "stored") < 100, "{unbounded}");
    let diagonal = input("diagonal_variable", "");
    assert!(diagonal["holds"] == true && count(&diagonal, "stored") < 100, "{diagonal}");
    assert!(uses(&diagonal, "G-simulation"), "{diagonal}");
}

#[test]
fn instances_of_one_template_are_searched_up_to_symmetry() {
    let exclusion = ["A[] (sum (i : int[1, 9]) P(i).inside) <= 1"];
    let sound = asked(&fischer("x > 2"), &exclusion).remove(0);
    assert!(sound["holds"] == true && uses(&sound, "symmetry") && count(&sound, "stored") < 2_000, "{sound}");
    assert_eq!(asked(&fischer("x >= 2"), &exclusion)[0]["holds"], false);
}

#[test]
fn independent_processes_run_in_local_time() {
    let model = "process P(const int[1, 6] me) {
            clock x; state a { x <= me }, b { x <= me + 1 }; init a;
            trans a -> b { guard x >= 1; assign x = 0; }, b -> a { guard x >= me; assign x = 0; };
        }
        system P;";
    let query = asked(model, &["A[] forall (i : int[1, 6]) P(i).a || P(i).b"]).remove(0);
    assert!(query["holds"] == true && uses(&query, "local time"), "{query}");
}

#[test]
fn one_pass_answers_the_safety_queries() {
    let model = "int[0, 50] n; process P() { state a; init a; trans a -> a { guard n < 40; assign n++; }; } system P;";
    let all = asked(model, &["A[] n <= 40", "E<> n == 7", "A<> n == 40", "E<> n == 41"]);
    let found = Vec::from_iter(all.iter().map(|query| (query["holds"] == true, uses(query, "shared pass"))));
    assert_eq!(found, [(true, false), (true, true), (false, false), (false, true)]);
    assert_eq!(all[1]["trace"]["steps"].as_array().unwrap().len(), 7);
}

#[test]
fn a_formula_that_cuts_a_zone_into_too_many_parts_is_refused() {
    let folder = Folder::new();
    let resets = Vec::from_iter((0..60).map(|at| format!("l{at} -> l{} {{ assign x[{at}] = 0; }}", at + 1)));
    let locations = Vec::from_iter((0..=60).map(|at| format!("l{at}"))).join(", ");
    let process = format!("process P() {{ state {locations}; init l0; trans {}; }}", resets.join(", "));
    folder.write("m.xta", format!("clock x[60]; {process} system P;"));
    let asked = |last: u32| {
        let each = "(x[2 * i] - x[2 * i + 1] < 1 || x[2 * i] - x[2 * i + 1] > 2)";
        folder.ttac(&format!("verify m.xta --query 'E<> P.l60 && forall (i : int[0, {last}]) {each}'"))
    };
    assert!(asked(2).ok().contains("answer:   holds"));
    asked(29).fails(1, "matrix entries");
}
