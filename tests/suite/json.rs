//! The JSON target: its schema, and its trees against its answer.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Folder, root};

/// The files that a checker of JSON is given in a campaign.
fn written() -> Vec<Value> {
    let folder = Folder::new();
    let adapter = "version = 1\nname = 'keeper'\ntarget = 'json'\nkinds = ['plain', 'parametric', 'priced']\n\
        [output]\nnonempty = 'yes'\nempty = 'nay'\ninconclusive = 'kept'\n\
        [[run]]\nname = 'keep'\nproperty = 'reach'\ncommand = ['./keep']";
    folder.write("a.toml", adapter).script("keep", r#"cat model.json >> "$(dirname "$0")/all"; echo kept"#);
    folder.ttac("test --tool a.toml --count 90 --jobs 1").fails(1, "no test got a verdict");
    serde_json::Deserializer::from_str(&folder.read("all")).into_iter().map(Result::unwrap).collect()
}

/// Allows no keys beyond those that it names.
fn close(schema: &mut Value) {
    if schema.get("properties").is_some() {
        schema["additionalProperties"] = json!(false);
    }
    let parts = match schema {
        Value::Object(keys) => Vec::from_iter(keys.values_mut()),
        Value::Array(items) => Vec::from_iter(items),
        _ => Vec::new(),
    };
    for part in parts {
        close(part);
    }
}

fn kinds_in(text: &str, before: &str) -> BTreeSet<String> {
    text.split(before).skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
}

fn each<'a>(value: &'a Value, key: &str) -> std::slice::Iter<'a, Value> {
    value[key].as_array().unwrap().iter()
}

fn joined(value: &Value, key: &str, between: &str) -> String {
    Vec::from_iter(each(value, key).map(text)).join(between)
}

/// In tChecker's syntax, with every bracket.
fn text(tree: &Value) -> String {
    let at = |key: &str| text(&tree[key]);
    let block = |key: &str| if tree[key] == json!([]) { "nop".to_owned() } else { joined(tree, key, "; ") };
    match tree["kind"].as_str() {
        None if tree["array"].is_string() => format!("{}[{}]", at("array"), at("index")),
        None if tree.is_object() => format!("{} {})", at("op"), at("operand")),
        None => tree.as_str().map_or_else(|| format!("({tree})"), str::to_owned),
        Some("clock") => format!("{} {} {}", at("clock"), at("op"), at("bound")),
        Some("diagonal") => format!("{} - {} {} {}", at("left"), at("right"), at("op"), at("bound")),
        Some("integer") => at("condition"),
        Some("variable") if tree["index"].is_null() => at("name"),
        Some("variable") => format!("{}[{}]", at("name"), at("index")),
        Some("arithmetic") => {
            format!("{}{} {}", "(".repeat(each(tree, "rest").len()), at("first"), joined(tree, "rest", " "))
        }
        Some("compare") => format!("({} {} {})", at("left"), at("op"), at("right")),
        Some("negate") => format!("(-{})", at("operand")),
        Some("not") => format!("(!{})", at("operand")),
        Some("all") => format!("({})", joined(tree, "operands", " && ")),
        Some("choice") => format!("(if {} then {} else {})", at("condition"), at("then"), at("else")),
        Some("set-clock") if tree["from"].is_null() => format!("{} = {}", at("clock"), at("value")),
        Some("set-clock") => format!("{} = {} + {}", at("clock"), at("value"), at("from")),
        Some("set-integer") => format!("{} = {}", at("variable"), at("value")),
        Some("if") => format!("if {} then {} else {} end", at("condition"), block("then"), block("else")),
        Some("while") => format!("while {} do {} end", at("condition"), block("body")),
        Some("local") if tree["size"] == 1 => format!("local {} = {}", at("name"), at("value")),
        Some("local") => format!("local {}[{}]", at("name"), tree["size"]),
        Some(other) => panic!("{other}"),
    }
}

/// Each of the `lists` is the name of an attribute, its key, and what joins its parts.
fn attributes(owner: &Value, lists: [(&str, &str, &str); 2]) -> String {
    let flags = ["initial", "urgent", "committed"].into_iter().filter(|flag| owner[flag] == true);
    let lists = lists.into_iter().filter(|(_, key, _)| owner[key] != json!([]));
    let lists = lists.map(|(name, key, between)| format!("{name}:{}", joined(owner, key, between)));
    Vec::from_iter(flags.map(|flag| format!("{flag}:")).chain(lists)).join(" : ")
}

/// The network as a `.tck` text, from the trees alone.
fn from_trees(file: &Value) -> String {
    let mut lines = vec!["system:S".to_owned()];
    lines.extend(each(file, "events").map(|event| format!("event:{}", text(event))));
    let stems = Vec::from_iter(each(file, "clocks").map(|name| text(name).split('[').next().unwrap().to_owned()));
    lines.extend(stems.chunk_by(String::eq).map(|array| format!("clock:{}:{}", array.len(), array[0])));
    for int in each(file, "ints") {
        let numbers = ["size", "min", "max", "initial"].map(|key| int[key].to_string());
        lines.push(format!("int:{}:{}", numbers.join(":"), text(&int["name"])));
    }
    for process in each(file, "processes") {
        let name = text(&process["name"]);
        lines.push(format!("process:{name}"));
        for location in each(process, "locations") {
            let attributes = attributes(location, [("labels", "labels", ","), ("invariant", "invariant_tree", " && ")]);
            lines.push(format!("location:{name}:{}{{{attributes}}}", text(&location["name"])));
        }
        for edge in each(process, "edges") {
            let attributes = attributes(edge, [("provided", "guard_tree", " && "), ("do", "update_tree", "; ")]);
            let ends = ["source", "target", "event"].map(|key| text(&edge[key])).join(":");
            lines.push(format!("edge:{name}:{ends}{{{attributes}}}"));
        }
    }
    for sync in each(file, "syncs") {
        let part = |part: &Value| {
            let mark = if part["weak"] == true { "?" } else { "" };
            format!(":{}@{}{mark}", text(&part["process"]), text(&part["event"]))
        };
        lines.push(format!("sync{}", String::from_iter(sync.as_array().unwrap().iter().map(part))));
    }
    lines.join("\n") + "\n"
}

#[test]
fn what_is_written_keeps_to_the_schema_and_its_trees_have_its_answer() {
    let mut schema = serde_json::from_slice(&std::fs::read(root().join("docs/network.schema.json")).unwrap()).unwrap();
    close(&mut schema);
    let files = written();
    let listed = kinds_in(&schema.to_string(), r#""kind":{"const":""#);
    assert_eq!(kinds_in(&json!(files).to_string(), r#""kind":""#), listed);

    let mut compiler = boon::Compiler::new();
    let mut schemas = boon::Schemas::new();
    compiler.add_resource("network.json", schema).unwrap();
    let index = compiler.compile("network.json", &mut schemas).unwrap();
    let folder = Folder::new();
    for file in &files {
        schemas.validate(file, index).unwrap_or_else(|error| panic!("{error:#}"));
        let labels = joined(file, "goal", ",");
        folder.write("m.tck", from_trees(file));
        let found = folder.ttac(&format!("verify m.tck --property reach --labels '{labels}' --format json")).json();
        let header = file["header"].to_string();
        assert_eq!(found["empty"], header.contains("expect: empty") || header.contains("cost inf"), "{header}");
    }
    assert!(schemas.validate(&json!({"version": 1}), index).is_err());
}
