//! Uppaal's files: reading them, answering their queries, and putting them to other checkers.

use serde_json::{Value, json};

use crate::mocks::{HONEST, mock, summary};
use crate::support::{Folder, answers, example, ttac};

fn model(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.xta", text);
    folder
}

/// One edge from `P.a` to `P.b`.
fn step(declarations: &str, labels: &str) -> Folder {
    model(&format!("{declarations}\nprocess P() {{ state a, b; init a; trans a -> b {{ {labels} }}; }}\nsystem P;\n"))
}

#[test]
fn each_kind_of_query_is_answered() {
    let cases = [
        ("E<> Train(0).inside && Train(0).x == 5", json!(true)),
        ("E<> Train(0).inside && Train(0).x > 5", json!(false)),
        ("A[] (sum (i : id_t) Train(i).inside) <= 1", json!(true)),
        ("A[] Gate.shut imply exists (i : id_t) Train(i).inside && Gate.owner == i", json!(true)),
        ("A[] not deadlock", json!(true)),
        ("A<> Train(0).near", json!(false)),
        ("E[] Gate.open", json!(true)),
        ("Train(0).inside --> Train(0).far", json!(true)),
        ("Train(0).near --> Train(0).inside", json!(false)),
        ("sup{Train(1).inside}: Train(1).x", json!(5)),
        ("sup: Train(1).x", json!("inf")),
        ("sup: Gate.owner", json!(1)),
        ("inf{Train(1).inside && Train(0).near}: Train(1).x", json!(0)),
        ("Pr[<=10](<> Gate.shut)", Value::Null),
    ];
    let (queries, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    assert_eq!(answers(&model(&example("crossing.xta")), "m.xta", &queries), expected);
}

#[test]
fn data_and_functions_mean_what_they_do_in_uppaal() {
    for (declarations, labels, condition) in [
        ("int v;", "assign v = -7 / 2 * 10 + -7 % 2;", "v == -31"),
        ("int v = 5, w;", "assign w = v++ + 1, v <<= 1, v ^= 1;", "v == 13 && w == 6"),
        ("int v;", "assign v = (3 <? 4) + (1 >? 2) * (!0 == 1 ? 10 : 0);", "v == 23"),
        (
            "typedef struct { int[0, 3] n; bool on[2]; } s; s v = {2, {true, false}}, w;",
            "assign w = v, w.n++;",
            "w.n == 3 && w.on[0] && v != w",
        ),
        ("int g[2][3] = {{1, 2, 3}, {4, 5, 6}};", "assign g[0] = g[1];", "g[0][2] == 6"),
        (
            "int v = 1, w = 2; void swap(int &l, int &r) { int t = l; l = r; r = t; }",
            "assign swap(v, w);",
            "v == 2 && w == 1",
        ),
        (
            "int v; int root(int n) { int k; for (k = 0; true; k++) if (k * k >= n) return k; return 0; }",
            "guard root(9) == 3; assign v = root(50);",
            "v == 8",
        ),
        ("int v; void f() { do v++; while (v < 0); for (i : int[1, 3]) v += i; }", "assign f();", "v == 7"),
        ("int v;", "select i : int[0, 9]; guard forall (j : int[2, 6]) i > j && i < 8; assign v = i;", "v == 7"),
    ] {
        let queries = ["E<> P.b".to_owned(), format!("A[] P.b imply {condition}")];
        assert_eq!(answers(&step(declarations, labels), "m.xta", &[&queries[0], &queries[1]]), [true; 2], "{labels}");
    }
}

#[test]
fn channels_and_locations_hold_time_and_order_as_in_uppaal() {
    let with = |channel: &str, guard: &str| {
        model(&format!(
            "{channel} c; clock x; int v;
            process S() {{ state a, b; init a; trans a -> b {{ sync c!; assign v = 1; }}; }}
            process R(const int k, int &shared) {{
                state a, b; init a; trans a -> b {{ guard {guard}; sync c?; assign shared = shared * 10 + k; }};
            }}
            Half(const int k) = R(k, v); R2 = Half(2); R3 = R(3, v);
            system S, R2, R3;"
        ))
    };
    let queries = ["E<> v == 123", "E<> v == 13", "E<> S.a && x > 0", "E<> v == 1"];
    assert_eq!(answers(&with("chan", "true"), "m.xta", &queries), [false, true, true, false]);
    assert_eq!(answers(&with("urgent chan", "true"), "m.xta", &queries), [false, true, false, false]);
    assert_eq!(answers(&with("urgent chan", "false"), "m.xta", &queries), [false, false, true, false]);
    assert_eq!(answers(&with("broadcast chan", "true"), "m.xta", &queries), [true, false, true, false]);
    assert_eq!(answers(&with("broadcast chan", "k > 3"), "m.xta", &queries), [false, false, true, true]);
}

#[test]
fn an_index_chooses_among_a_table_of_channels() {
    let folder = model(
        "chan c[3][4]; int[0, 2] row; int got = -1;
        process S() { state a, b; init a; trans a -> a { guard row < 2; assign row++; }, a -> b { sync c[row][3]!; }; }
        process R() { state a; init a;
            trans a -> a { select i : int[0, 2], j : int[0, 3]; sync c[i][j]?; assign got = 10 * i + j; }; }
        system S, R;",
    );
    assert_eq!(
        answers(&folder, "m.xta", &["A[] S.b imply got == 10 * row + 3", "E<> got == 23", "E<> got == 3"]),
        [true; 3]
    );
}

#[test]
fn a_trace_has_concrete_delays() {
    let report = step("clock x;", "guard x > 2 && x < 3;").ttac("verify m.xta --query 'E<> P.b' --format json").json();
    let first = &report["queries"][0]["trace"]["steps"][0];
    assert_eq!(first["edges"], json!([{"process": "P", "from": "a", "to": "b", "channel": null, "line": 2}]));
    let delay: Vec<f64> = first["delay"].as_str().unwrap().split('/').map(|part| part.parse().unwrap()).collect();
    assert!(2.0 < delay[0] / delay[1] && delay[0] / delay[1] < 3.0);
}

#[test]
fn a_value_out_of_range_ends_the_search_with_its_trace() {
    let text = "int[0, 2] v; process P() { state a; init a; trans a -> a { assign v++; }; } system P;";
    let run = model(text).ttac("verify m.xta --query 'A[] v < 9'").fails(1, "error[range]");
    assert!(run.err.contains("P: a -> a (line 1)  {v = 2}"), "{run:?}");
    // It may start outside its range, and may not be set there.
    assert_eq!(answers(&step("int[1, 2] v;", "assign v++;"), "m.xta", &["A[] v == P.b"]), [true]);
    step("int[1, 2] v;", "assign v = 0;").ttac("verify m.xta --query 'E<> P.b'").fails(1, "range 1 to 2");
}

#[test]
fn what_has_no_end_meets_a_limit() {
    let deep = format!("guard {}1{};", "(".repeat(5000), ")".repeat(5000));
    for folder in [
        step("void f() { while (true) {} }", "assign f();"),
        step("", &deep),
        step("", "select i : int[0, 30000], j : int[0, 30000];"),
        model("process P(const int[0, 30000] i, const int[0, 30000] j) { state a, b; init a; } system P;"),
    ] {
        folder.ttac("verify m.xta --query 'E<> false'").fails(1, "error[limit]");
    }
}

#[test]
fn the_inputs_that_were_misread_are_right() {
    let verify = |args: &str| ttac(&format!("verify tests/inputs/{args}"));
    assert_eq!(verify("not_binds_tightly.xml --property reach --format json").json()["empty"], true);
    assert_eq!(verify("plain_query.xml --format json").json()["queries"][0]["holds"], true);
    verify("clock_in_query_coloured.xml --property reach").fails(0, "queries are ignored");
    assert_eq!(verify("clock_in_query_coloured.xml --as uppaal --format json").json()["queries"][0]["holds"], false);
    verify("clock_with_value.xml").fails(1, "error[unsupported]");
    assert!(verify("text_format.xta --query 'E<> Egg.plate'").ok().contains("answer:   holds"));
    assert_eq!(verify("two_parameters.imi").fails(1, "IMITATOR").err.matches("error[").count(), 1);
    verify("wrong_line.xml --as tabec").fails(1, "wrong_line.xml:6:1");
}

#[test]
fn the_inputs_that_were_refused_or_misanswered_are_right() {
    let verify = |name: &str| ttac(&format!("verify tests/inputs/{name}"));
    let holding = "assignment_value on_begin choice_target struct_call_in_guard process_by_variable named_fields \
                   power_of_variable switch_as_name continuation old_syntax clock_zero meta unused_double \
                   broadcast_select";
    for name in holding.split_whitespace().map(|name| format!("{name}.xta")).chain(["location_progress.xml".into()]) {
        assert!(verify(&name).ok().contains("answer:   holds"), "{name}");
    }
    assert!(verify("priority.xta").ok().contains("answer:   does not hold"));
    assert!(verify("bounds.xta").ok().contains("answer:   [1, 3) | [6, 9]"));
    assert!(verify("phantom_edge.xta").ok().contains("trace:    S: a -> b (c!, line 1)\n"));
    assert!(verify("which_edge.xta").ok().contains("P: a -> a (right!, line 2), Q: a -> a (right?, line 3)  {x = 0}"));
    verify("return_range.xta").fails(1, "error[range]");
    verify("index_range.xta").fails(1, "error[type]");
}

#[test]
fn a_small_file_that_spells_out_to_much_ends_soon() {
    ttac("verify tests/inputs/invariant_blowup.xta").fails(1, "error[limit]");
    ttac("verify tests/inputs/loop_calls.xta").fails(1, "error[limit]");
    assert!(ttac("verify tests/inputs/long_guard.xta").ok().contains("answer:   holds"));
}

#[test]
fn a_constant_is_set_and_an_answer_required_from_the_command_line() {
    let folder = step("const int N = 1; clock x;", "guard x <= N && x >= 3;");
    folder.ttac("verify m.xta --query 'E<> P.b'").ok();
    assert_eq!(folder.ttac("verify m.xta --require --query 'E<> P.b'").status, 1);
    folder.ttac("verify m.xta --require --set N=3 --query 'E<> P.b'").ok();
    folder.ttac("verify m.xta --set M=3 --query 'E<> P.b'").fails(1, "no constant of the model");
}

#[test]
fn a_query_that_runs_out_of_time_leaves_the_others_their_answers() {
    let text = "int[0, 30000] a, b; process P() { state s; init s; trans s -> s { assign a = (a + 1) % 30000; }, \
                s -> s { assign b = (b + 1) % 30000; }; } system P;";
    let run = model(text).ttac("verify m.xta --timeout 0.3 --query 'A[] a >= -b' --query 'E<> a == 0' --format json");
    let report: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!([&report["queries"][0]["holds"], &report["queries"][1]["holds"]], [&Value::Null, &json!(true)]);
}

#[test]
fn a_stored_result_that_differs_is_pointed_out() {
    let verify = |outcome: &str| {
        let text = format!(
            "<nta><template><name>P</name><location id='a'/><init ref='a'/></template><system>system P;</system>\
             <queries><query><formula>E&lt;&gt; true</formula><result outcome='{outcome}' type='quality'/></query>\
             </queries><simulator type='concrete'/></nta>"
        );
        Folder::new().write("m.xml", text).ttac("verify m.xml").err
    };
    assert!(verify("failure").contains("in Uppaal this query does not hold"));
    assert_eq!(verify("success"), "");
}

#[test]
fn what_only_classic_benchmarks_have_is_a_warning() {
    let text =
        |invariant| format!("clock x; chan exit; process P() {{ state a {{ {invariant} }}; init a; }} system P;");
    let run = model(&text("x == 0")).ttac("verify m.xta --query 'E<> x > 0'");
    assert!(run.out.contains("does not hold") && run.err.matches("warning[uppaal]").count() == 2, "{run:?}");
    model(&text("x == 1")).ttac("check m.xta").fails(1, "error[type]");
}

#[test]
fn two_disguises_give_no_two_locations_one_name() {
    let folder = Folder::new();
    folder.write("m.tta", include_str!("../inputs/idle_twice.tta"));
    let disguises = "token,diagonals,checksum,shuffle,urgent-channel,templates";
    folder.ttac(&format!("build m.tta --target xta --mu 1/7 --seed 489609 --disguise {disguises} -o m.xta")).ok();
    assert_eq!(answers(&folder, "m.xta", &[]), [true]);
}

#[test]
fn a_clock_is_tested_in_a_function() {
    let folder = step("clock x; int v; void f() { if (x > 2) v = 1; else v = 2; }", "assign f();");
    let queries = ["E<> v == 1", "E<> v == 1 && x <= 2", "E<> v == 2 && x == 0"];
    assert_eq!(answers(&folder, "m.xta", &queries), [true, false, true]);
}

#[test]
fn a_file_reads_alike_in_any_declared_encoding() {
    let text = |encoding: &str| {
        format!(
            "<?xml version='1.0' encoding='{encoding}'?>\r\n\
             <!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'flat.dtd'>\r\n\
             <nta><declaration>// caf\u{e9}\r\nint v = 3;</declaration><template><name>P</name><location \
             id='a'/><init ref='a'/></template>\
             <system>system P;</system><queries><query><formula>A[] v &lt; 4</formula></query></queries></nta>"
        )
    };
    let wide = [0xfeff].into_iter().chain(text("UTF-16").encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [text("utf-8").into_bytes(), text("ISO-8859-1").chars().map(|c| c as u8).collect(), wide] {
        assert_eq!(answers(Folder::new().write("m.xml", bytes), "m.xml", &[]), [true]);
    }
}

#[test]
fn an_uncontrollable_edge_is_a_plain_one_with_a_note() {
    let folder = Folder::new();
    folder.write(
        "m.xml",
        "<nta><template><name>P</name><location id='a'/><location id='b'><name>b</name></location><init ref='a'/>\
         <transition controllable='false'><source ref='a'/><target \
         ref='b'/></transition></template><system>system P;</system></nta>",
    );
    folder
        .ttac("verify m.xml --query 'E<> P.b'")
        .fails(0, "note: left out, since no step depends on them: which edges");
    assert_eq!(folder.ttac("verify m.xml --no-game --query 'E<> P.b'").err, "");
    assert_eq!(answers(&folder, "m.xml --no-game", &["E<> P.b"]), [true]);
}

#[test]
fn an_exponential_rate_is_left_out() {
    let folder = Folder::new();
    folder.write(
        "m.xml",
        "<nta><template><name>P</name><location id='a'><label kind='exponentialrate'>1:3</label></location>\
         <location id='b'><name>b</name></location><init ref='a'/>\
         <transition><source ref='a'/><target ref='b'/></transition></template><system>system P;</system></nta>",
    );
    // A rate would have it leave almost surely. Without one it may stay.
    assert_eq!(answers(&folder, "m.xml", &["E<> P.b", "A<> P.b"]), [true, false]);
    assert_eq!(answers(&folder, "m.xml --no-statistics", &["E<> P.b"]), [true]);
}

#[test]
fn another_tools_xml_is_refused_by_its_name() {
    let folder = Folder::new();
    folder.write("m.xml", "<sspaceex xmlns='urn:example'><component id='a'/></sspaceex>");
    folder.ttac("verify m.xml").fails(1, "error[unsupported]: the format of SpaceEx");
}

#[test]
fn a_deadlock_counts_only_at_clock_values_that_are_reached() {
    for (entry, is_free) in [("x <= 2", true), ("x <= 3", false)] {
        let folder = model(&format!(
            "clock x; process P() {{ state a {{ x <= 3 }}, b; urgent b; init a;
             trans a -> b {{ guard {entry}; }}, a -> a {{ assign x = 0; }}, b -> a {{ guard x <= 2; }}; }} system P;"
        ));
        assert_eq!(answers(&folder, "m.xta", &["A[] not deadlock"]), [is_free]);
    }
}

#[test]
fn a_conversion_keeps_the_answer_there_and_back() {
    let folder = model(&example("crossing.xta"));
    for (query, holds) in
        [("E<> Train(1).inside && Train(1).x == 5", true), ("E<> Train(1).inside && Gate.open", false)]
    {
        folder.ttac(&format!("build m.xta --target tchecker --query '{query}' -o there.tck")).ok();
        assert_eq!(folder.ttac("verify there.tck --property reach --format json").json()["empty"], !holds);
        for (target, file) in [("uppaal", "back.xml"), ("xta", "back.xta")] {
            folder.ttac(&format!("build there.tck --target {target} -o {file}")).ok();
            assert_eq!(answers(&folder, &format!("{file} --as uppaal"), &[]), [holds], "{query}");
        }
    }
}

#[test]
fn test_and_reduce_take_uppaals_files() {
    let folder = mock(HONEST, "");
    folder.write("m.xta", example("crossing.xta")).write("m.q", example("crossing.q"));
    assert_eq!(summary(folder.ttac("test m.xta --tool mock.toml --count 5 --format json"), 0)["failed"], 0);
    folder.script("mock", "echo answer: true").ttac("test m.xta --tool mock.toml --count 5 --no-shrink").fails(1, "");
    let report = folder.ttac("reduce m.xta --tool mock.toml -o small.xta --time 20 --format json").json();
    assert!(report["lines"].as_u64() < report["lines_before"].as_u64());
    assert_eq!(answers(&folder, "small.xta", &["E<> Train(0).inside and Train(1).inside"]), [false]);
}

#[test]
fn the_uppaal_preset_is_judged_by_reading_each_file_back() {
    let folder = Folder::new();
    folder.script(
        "bin/verifyta",
        r#"shift $(($# - 2))
        said=$(ttac verify "$1" --as uppaal --queries "$2") || exit
        case $said in
            *'does not hold'*) echo ' -- Formula is NOT satisfied.' ;;
            *holds*) echo ' -- Formula is satisfied.' ;;
        esac"#,
    );
    for flags in ["--count 200", "--count 20 --disguise all --tiles 2 --seed 1"] {
        let summary =
            summary(folder.ttac(&format!("test --tool uppaal --run verifyta {flags} --timeout 60 --format json")), 0);
        assert_eq!(summary["passed"], summary["tests"]);
    }
}
