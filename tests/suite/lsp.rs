//! `ttac lsp`, over standard input and output.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::Folder;

struct Editor {
    folder: Folder,
    child: Child,
    replies: BufReader<ChildStdout>,
    /// What came while something else was awaited.
    passed_over: Vec<Value>,
    count: i32,
    text: String,
}

impl Editor {
    fn open(text: &str) -> Editor {
        Editor::with(json!({}), text)
    }

    fn with(capabilities: Value, text: &str) -> Editor {
        let folder = Folder::new();
        let mut command = folder.command("lsp");
        let mut child = command
            .env("XDG_CACHE_HOME", folder.path("cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut editor = Editor { folder, child, replies, passed_over: Vec::new(), count: 0, text: text.to_owned() };
        editor.request("initialize", json!({"capabilities": capabilities}));
        editor.notify("initialized", json!({}));
        editor.open_another("a b.tta", text);
        editor
    }

    fn uri(&self, name: &str) -> String {
        lsp_types::Url::from_file_path(self.folder.path(name)).unwrap().into()
    }

    fn open_another(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": "tta", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.to_owned(), params)).write(self.child.stdin.as_mut().unwrap()).unwrap();
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.passed_over.iter().position(&is_wanted) {
                return self.passed_over.remove(at);
            }
            self.passed_over.push(json!(Message::read(&mut self.replies).unwrap().unwrap()));
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        Message::from(Request::new(id.into(), method.to_owned(), params))
            .write(self.child.stdin.as_mut().unwrap())
            .unwrap();
        self.wait_for(|reply| reply["id"] == id)
    }

    /// The position just after the first `place` in the text.
    fn after(&self, place: &str) -> Value {
        let before = &self.text[..self.text.find(place).unwrap() + place.len()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({"line": before.matches('\n').count(), "character": character})
    }

    fn ask(&mut self, method: &str, place: &str) -> Value {
        let document = json!({"uri": self.uri("a b.tta")});
        let position = self.after(place);
        let start = if method == "inlayHint" { json!({"line": 0, "character": 0}) } else { position.clone() };
        let params =
            json!({"textDocument": document, "position": position, "range": {"start": start, "end": position}});
        self.request(&format!("textDocument/{method}"), params)["result"].take()
    }

    /// The whole reply, to a request with one more parameter.
    fn ask_with(&mut self, method: &str, place: &str, (key, value): (&str, Value)) -> Value {
        let at = self.after(place);
        let document = json!({"uri": self.uri("a b.tta")});
        let params = json!({"textDocument": document, "position": at, "range": {"start": at, "end": at}, key: value});
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The text of a file after a renaming.
    fn renamed(&mut self, place: &str, new_name: &str, (file, text): (&str, &str)) -> String {
        let reply = self.ask_with("rename", place, ("newName", json!(new_name)));
        let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
        for edit in
            reply["result"]["changes"][self.uri(file)].as_array().unwrap_or_else(|| panic!("{reply}")).iter().rev()
        {
            let at = |end: &str, key: &str| edit["range"][end][key].as_u64().unwrap() as usize;
            lines[at("start", "line")].replace_range(at("start", "character")..at("end", "character"), new_name);
        }
        lines.join("\n")
    }

    fn change(&mut self, change: Value) -> i32 {
        self.count += 1;
        let document = json!({"uri": self.uri("a b.tta"), "version": self.count});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
        self.count
    }

    fn diagnostics(&mut self, version: i32) -> Value {
        let uri = self.uri("a b.tta");
        let mut note = self.wait_for(|note| note["params"]["version"] == version && note["params"]["uri"] == uri);
        note["params"]["diagnostics"].take()
    }

    /// Applies the first quick fix at a place, and returns the new text and the diagnostics after it.
    fn fix(&mut self, place: &str) -> (String, Value) {
        let edit = self.ask("codeAction", place)[0]["edit"]["changes"][self.uri("a b.tta")][0].clone();
        let version = self.change(json!({"range": edit["range"], "text": edit["newText"]}));
        (edit["newText"].as_str().unwrap().trim().to_owned(), self.diagnostics(version))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.request("shutdown", Value::Null);
            self.notify("exit", Value::Null);
            assert!(self.child.wait().unwrap().success());
        }
        self.child.kill().ok();
    }
}

fn texts(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}

const DOOR: &str = "use std::*;
/// Opens after μ.
tile Door {
    clock x;
    in shut reset x;
    out open;
    shut -> open when x == μ && x < 5;
}
parametric model House {
    let fork = Split(3);
    start -> Door -> fork;
    fork.high -> Accept;
}
";

#[test]
fn weights_and_the_oracle_show_as_hints_and_on_hover() {
    let mut editor = Editor::open(DOOR);
    let hints = editor.ask("inlayHint", "Accept;");
    assert_eq!(
        texts(&hints, "label"),
        ["weight open = (0, 5)", "= (3, 5)", "low: (0, 3], high: (3, inf)", "(0, 5)", "[0, inf)"]
    );
    assert_eq!(hints[0]["position"], editor.after("out open;"));
    for (place, shown) in [
        ("-> Do", "Opens after μ."),
        ("tile Do", "Door: weight open = (0, 5)"),
        ("= Spl", "Split(3): weight low = (0, 3]"),
        ("model Ho", "answer: (3, 5)"),
    ] {
        let hover = editor.ask("hover", place);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(shown), "{hover}");
    }
}

#[test]
fn positions_are_right_after_wide_characters_and_any_line_ends() {
    let mut editor = Editor::open(&DOOR.replace("x < 5", "/* 𝜇 */ zz < 5").replace('\n', "\r\n"));
    let found = editor.diagnostics(0);
    assert_eq!(
        (&found[0]["code"], &found[0]["range"]),
        (&json!("name"), &json!({"start": editor.after("*/ "), "end": editor.after("zz")}))
    );
    let version = editor.change(json!({"range": found[0]["range"], "text": "x"}));
    assert_eq!(editor.diagnostics(version), json!([]));
}

#[test]
fn quick_fixes_insert_and_correct_weights_and_expectations() {
    let mut editor = Editor::open(DOOR);
    assert_eq!(editor.fix("model Ho"), ("expect 3 < mu < 5;".to_owned(), json!([])));
    assert_eq!(editor.fix("tile Do"), ("weight open = 0 < mu < 5;".to_owned(), json!([])));
    assert_eq!(editor.ask("codeAction", "tile Do"), json!([]));
    let mut editor =
        Editor::open(&DOOR.replace("5;", "5; weight open = true;").replace("Accept;", "Accept; expect false;"));
    assert_eq!(editor.fix("expect fa").0, "3 < mu < 5");
    assert_eq!(editor.fix("= tr"), ("0 < mu < 5".to_owned(), json!([])));
}

#[test]
fn completion_works_in_a_half_written_file() {
    let mut editor = Editor::open(&DOOR.replace("high -> Accept;\n}\n", ""));
    assert_eq!(editor.diagnostics(0)[0]["code"], "syntax");
    assert_eq!(texts(&editor.ask("completion", "    fork."), "label"), ["q0", "low", "high"]);
    assert_eq!(texts(&editor.ask("completion", "reset "), "label"), ["x"]);
    let anywhere = texts(&editor.ask("completion", "start -> D"), "label");
    assert!(["Door", "Deadline", "fork", "expect"].iter().all(|name| anywhere.iter().any(|offered| offered == name)));
    let mut editor = Editor::open("model M { start -> ");
    let items = editor.ask("completion", "-> ");
    let accept = items.as_array().unwrap().iter().find(|item| item["label"] == "Accept").unwrap();
    assert_eq!(accept["additionalTextEdits"][0]["newText"], "use std::Accept;\n");
}

#[test]
fn definitions_lead_into_the_standard_library_and_unsaved_imports() {
    let mut editor = Editor::open(&format!("use \"lib.tta\";\n{}", DOOR.replace("Accept", "Mine")));
    assert_eq!(editor.diagnostics(0)[0]["code"], "import");
    editor.open_another("lib.tta", "\ntile Mine { in a; accept a; a -> a; }");
    assert_eq!(editor.diagnostics(0), json!([]));
    assert_eq!(editor.ask("definition", "-> Mi")["uri"], editor.uri("lib.tta"));
    assert_eq!(editor.ask("definition", "&& x")["range"]["end"], editor.after("clock x"));
    for (place, line) in [("= Spl", "tile Split(n: int) {"), ("fork.hi", "    out high;")] {
        let found = editor.ask("definition", place);
        let file = lsp_types::Url::parse(found["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap();
        assert_eq!(
            std::fs::read_to_string(file)
                .unwrap()
                .lines()
                .nth(found["range"]["start"]["line"].as_u64().unwrap() as usize),
            Some(line)
        );
    }
}

#[test]
fn symbols_tokens_and_formatting_come_from_the_syntax() {
    let mut editor = Editor::open("/*μ\n*/tile T{clock x;}");
    let symbols = editor.ask("documentSymbol", "");
    assert_eq!([texts(&symbols, "name"), texts(&symbols[0]["children"], "name")], [["T"], ["x"]]);
    let tokens = json!([0, 0, 3, 1, 0, 1, 0, 2, 1, 0, 0, 2, 4, 0, 0, 0, 5, 1, 5, 0, 0, 2, 5, 0, 0, 0, 6, 1, 6, 0]);
    assert_eq!(editor.ask("semanticTokens/full", "")["data"], tokens);
    assert_eq!(editor.ask("formatting", "")[0]["newText"], "/*μ\n*/ tile T {\n    clock x;\n}\n");
    assert_eq!(editor.request("textDocument/moniker", json!({}))["error"]["code"], -32601);
}

#[test]
fn a_slow_analysis_holds_up_neither_requests_nor_the_next_edit() {
    let mut editor = Editor::open("use std::*; model M { start -> Counter(1, 100000000) -> Accept; }");
    assert_eq!(texts(&editor.ask("documentSymbol", ""), "name"), ["M"]);
    let version = editor.change(json!({"text": DOOR}));
    assert_eq!(editor.diagnostics(version), json!([]));
    // Had anything waited for the first analysis, its `error[limit]` would have been published.
    assert_eq!(editor.passed_over, [] as [Value; 0]);
}

#[test]
fn every_prefix_of_a_file_gets_answers() {
    let mut editor = Editor::open("");
    for end in (0..DOOR.len()).filter(|end| DOOR.is_char_boundary(*end)) {
        editor.text = DOOR[..end].to_owned();
        editor.change(json!({"text": editor.text}));
        for method in ["completion", "inlayHint", "codeAction", "documentSymbol"] {
            assert!(editor.ask(method, &DOOR[..end]).is_array(), "{method} at {end}");
        }
        for method in ["hover", "definition", "formatting", "semanticTokens/full"] {
            editor.ask(method, &DOOR[..end]);
        }
    }
}

const LIBRARY: &str =
    "tile Door(limit: int) { clock hinge; in shut reset hinge; out open; shut -> open when hinge < limit; }";
const HOUSE: &str = "use std::Accept; use \"door.tta\";
tile Hall { clock x; in open reset x; out far; open -> far when x > 1; }
model House { let front = Door(3); start -> front; front.open -> Hall -> Door(min(1, 2)) -> Accept; }";

fn house() -> Editor {
    let mut editor = Editor::open("");
    editor.folder.write("door.tta", LIBRARY);
    editor.text = HOUSE.to_owned();
    editor.change(json!({"text": HOUSE}));
    editor
}

#[test]
fn references_and_rename_follow_a_name_into_its_import_and_no_further() {
    let mut editor = house();
    let count = |editor: &mut Editor, place: &str, all: bool| {
        editor.ask_with("references", place, ("context", json!({"includeDeclaration": all})))["result"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        [count(&mut editor, "= Do", true), count(&mut editor, "= Do", false), count(&mut editor, "let fr", true)],
        [3, 2, 3]
    );
    assert_eq!(editor.renamed("= Do", "Gate", ("a b.tta", HOUSE)), HOUSE.replace("Door", "Gate"));
    assert_eq!(editor.renamed("front.op", "wide", ("a b.tta", HOUSE)), HOUSE.replace("front.open", "front.wide"));
    assert_eq!(editor.renamed("front.op", "wide", ("door.tta", LIBRARY)), LIBRARY.replace("open", "wide"));
    for (place, name, reason) in [
        ("-> Acc", "End", "standard library"),
        ("let fr", "when", "no name"),
        ("let fr", "Hall", "already"),
        ("clock x", "t", "by name"),
    ] {
        let reply = editor.ask_with("rename", place, ("newName", json!(name)));
        assert!(reply["error"]["message"].as_str().is_some_and(|message| message.contains(reason)), "{reply}");
    }
}

#[test]
fn signature_help_names_the_argument_at_hand() {
    let help = house().ask("signatureHelp", "Door(min(1, ");
    assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!("Door(limit: int)"), &json!(0)));
    let mut editor = Editor::open("use std::*; model M { start -> Elementary(<, ");
    let help = editor.ask("signatureHelp", "(<, ");
    assert!(
        help["activeParameter"] == 1
            && help["signatures"][0]["parameters"][1]["label"].as_str().unwrap().ends_with(": int")
    );
    assert_eq!(editor.ask("signatureHelp", "start ->"), Value::Null);
}

#[test]
fn an_import_that_changes_on_disk_is_noticed() {
    let mut editor = house();
    let version = editor.count;
    assert_eq!(editor.diagnostics(version), json!([]));
    editor.folder.write("door.tta", LIBRARY.replace("open", "opened"));
    assert_eq!(editor.diagnostics(version)[0]["code"], "port");
}

#[test]
fn it_keeps_to_what_the_client_can_show_and_asks_for() {
    let text = "use std::*; model M { start -> Accept; }";
    let mut editor = Editor::with(json!({"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}), text);
    let hover = editor.ask("hover", "-> Acc")["contents"].take();
    assert!(hover["kind"] == "plaintext" && !hover["value"].as_str().unwrap().contains("```"), "{hover}");
    assert_eq!(editor.ask("documentSymbol", "M")[0]["location"]["uri"], editor.uri("a b.tta"));
    assert_eq!(editor.ask("codeAction", "model M"), json!([]));

    let mut editor = Editor::open(text);
    for (kind, count) in [("quickfix", 1), ("refactor", 0)] {
        let reply = editor.ask_with("codeAction", "model M", ("context", json!({"only": [kind], "diagnostics": []})));
        assert_eq!(reply["result"].as_array().unwrap().len(), count, "{kind}");
    }
    editor.request("shutdown", Value::Null);
    assert_eq!(editor.ask_with("hover", "model M", ("context", Value::Null))["error"]["code"], -32600);
}
