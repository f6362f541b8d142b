//! Files as people save them, input past the limits, and disks that fail.

use crate::mocks::{HONEST, mock};
use crate::support::{Folder, example, piped};

/// The same text in the forms that editors and systems give it.
fn as_people_save_it(text: &str, comment: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let accented = format!("{text}{}\n", comment.replace("TEXT", "Größe é"));
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n").replace("utf-8", "utf-16"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace("  ", "\t").replace(" = ", "\t=\t").into()),
        (
            "no-break spaces",
            text.replace(" = ", "\u{a0}=\u{a0}").replace(" &", "\u{a0}&").replace("  ", "\u{a0} ").into(),
        ),
        ("no final newline", text.trim_end().into()),
        ("blank lines around", format!("\n \n{text}\n\n").into()),
        ("Latin-1", latin1(&accented)),
        ("declared Latin-1", latin1(&accented.replace("utf-8", "ISO-8859-1"))),
    ]
}

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    // Blank lines move an edge.
    let line = regex::Regex::new(r"line \d+").unwrap();
    let folder = mock(HONEST, "");
    for (text, name, comment, command) in [
        (example("two_exits.tta"), "my modèle.tta", "// TEXT", "oracle FILE --weights"),
        (example("handshake.tck"), "my modèle.tck", "# TEXT", "verify FILE --labels sent --property reach"),
        (example("tabec_tile.xml"), "my modèle.xml", "<!-- TEXT -->", "import FILE"),
        (folder.read("mock.toml"), "my modèle.toml", "# TEXT", "test --count 2 --tool FILE"),
    ] {
        let command = command.replace("FILE", &format!("'{name}'"));
        let clean = folder.write(name, &text).ttac(&command).ok();
        for (form, bytes) in as_people_save_it(&text, comment) {
            let run = folder.write(name, bytes).ttac(&command);
            // A real tChecker reads few of these, and a warning says so.
            assert!(
                run.err.is_empty() || run.err.starts_with("warning[tchecker]: tChecker refuses"),
                "{name}: {form}: {}",
                run.err
            );
            assert_eq!(line.replace_all(&run.out, ""), line.replace_all(&clean, ""), "{name}: {form}");
        }
    }
}

#[test]
fn slips_in_other_formats_are_named_with_their_mend() {
    let tck = [
        ("y==3", "y=3", "write `==`"),
        ("y=0", "y := 0", "write `=`"),
        (" && ", " and ", "write `&&`"),
        (" && ", " or ", "one edge for each alternative"),
        ("y==3", "y==2,5", "decimal comma"),
        ("y==3", "y==2.5", "whole"),
        ("do:y=0", "do:IF tries THEN y=0 END", "lower case"),
        ("labels:sent", "labels:“sent”", "the file's labels are"),
    ];
    for (from, to, mend) in tck {
        piped("verify - --labels sent", &example("handshake.tck").replace(from, to)).fails(1, mend);
    }
    piped("verify - --labels sent", &example("handshake.tck").replace("urgent:", "Urgent:"))
        .fails(0, "did you mean `urgent`");
    let xml = [
        ("y == param", "y = param", "write `==`"),
        ("x = 0", "x == 0", "write `=`"),
        ("&gt; 2", "&gt; 2,5", "decimal comma"),
        ("&amp;&amp;", "AND", "lower case"),
        ("&amp;&amp;", "&&", "&amp;"),
        ("id=\"id1\"", "id=“id1”", "curly quotes"),
        ("clock x", "Clock x", "did you mean `clock`"),
    ];
    for (from, to, mend) in xml {
        piped("import -", &example("tabec_tile.xml").replace(from, to)).fails(1, mend);
    }
}

fn guard(text: &str) -> String {
    format!("tile T {{ clock x, y; in a reset x, y; out b; a -> b when {text}; }}")
}

fn network(guard: &str) -> String {
    format!(
        "system:S\nevent:a\nint:1:0:1:0:i\nprocess:P\nlocation:P:l{{initial: : labels:final}}\n\
         edge:P:l:l:a{{provided:{guard}}}"
    )
}

#[test]
fn past_a_limit_there_is_a_refusal_under_a_cap_on_memory() {
    let numbered = |count: usize, each: &dyn Fn(usize) -> String| (0..count).map(each).collect::<String>();
    let level = |n: usize| format!("tile D{} {{ let a = D{n}; let b = D{n}; a -> b; in i = a; out o = b; }}\n", n + 1);
    let doubling = format!("use std::*; tile D0 = Pass; {} model M {{ start -> D60; }}", numbered(60, &level));
    let counting = "system:S\nevent:a\nint:1:0:2000000000:0:i\nprocess:P\nlocation:P:l{initial:}\n\
        location:P:g{labels:final}\nedge:P:l:l:a{do:i=i+1}";
    let folder = Folder::new();
    (0..120).for_each(|n| _ = folder.write(&format!("{n}.tta"), format!("use \"{}.tta\";", n + 1)));
    for (name, text, named) in [
        ("m.tta", format!("const N = {}1;", "(".repeat(100_000)), "nesting"),
        ("m.tta", format!("const N = {}1;", "-".repeat(100_000)), "nesting"),
        ("m.tta", "use \"0.tta\";".to_owned(), "chain of imports"),
        ("m.tta", "model M { for i in 0..5000 { for j in 0..50000 { const k = j; } } }".to_owned(), "steps"),
        ("m.tta", "use std::*; model M { for i in 0..9000000 { let t[i] = Wait(i); } }".to_owned(), "instances"),
        ("m.tta", doubling, "instances"),
        ("m.tta", numbered(300, &|n| format!("tile T{n} = T{};", n + 1)), "tiles and loops"),
        ("m.tta", format!("tile T {{ in a; {} }}", numbered(65, &|n| format!("clock c{n};"))), "clocks"),
        ("m.tta", guard(&(numbered(200, &|n| format!("x != {n} && y != {n} && ")) + "true")), "alternatives"),
        ("m.tck", network(&"(".repeat(100_000)), "nesting"),
        ("m.tck", "system:S\nclock:100000:x".to_owned(), "clocks"),
        ("m.tck", "system:S\nint:2000000000:0:1:0:i".to_owned(), "integers"),
        ("m.tck", counting.to_owned(), "--memory"),
        ("m.xml", "<a>".repeat(100_000), "nesting"),
    ] {
        folder
            .write(name, text)
            .shell(&format!("ulimit -v 2000000; ttac verify {name} --memory 100M"))
            .fails(1, "error[limit]")
            .fails(1, named);
    }
    folder.shell("truncate -s 300M huge.tta; ttac check huge.tta").fails(1, "error[limit]");
}

#[test]
fn long_sums_and_chains_do_not_overflow_the_stack() {
    assert_eq!(piped("check -", &guard(&format!("x < 1{}", " + 1".repeat(100_000)))).ok(), "");
    assert_eq!(
        piped("verify - --format json", &network(&format!("i < 1{}", " + 1".repeat(100_000)))).json()["empty"],
        false
    );
    let chain = format!("use std::*; model M {{ start{} -> Accept; }}", " -> Pass".repeat(1_000_000));
    assert!(piped("oracle -", &chain).ok().contains("... 999961 more ..."));
}

#[test]
fn diagnostics_are_capped_in_number_and_in_width() {
    let run = piped("check -", &"const = ; ".repeat(50_000)).fails(1, "only the first 100");
    assert_eq!(run.err.matches("error[syntax]").count(), 100);
    assert!(run.err.lines().all(|line| line.len() < 300));
}

#[test]
fn a_write_that_fails_or_is_killed_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("m.tta", "use std::*; model M { start -> Ring(5000); }").write("m.tck", "old");
    // A limit on the size of files acts as a full disk if its signal is ignored, and as a kill if not.
    folder.shell("trap '' XFSZ; ulimit -f 8; ttac build m.tta -o m.tck").fails(2, "cannot write");
    assert_ne!(folder.shell("ulimit -f 8 -c 0; ttac build m.tta -o m.tck; exit $?").status, 0);
    assert_eq!(folder.read("m.tck"), "old");
    folder.ttac("build m.tta -o m.tck/inside.tck").fails(2, "cannot write");
    folder.shell("ttac oracle m.tta > /dev/full").fails(2, "cannot write the output");
}

#[test]
fn names_cannot_break_out_of_any_format() {
    let folder = Folder::new();
    let name = "a --> *) \"\n#location:P:evil{} (* <!-- &.tta";
    folder.write(
        name,
        "tile Größe { clock system; in int reset system; accept int; int -> int when system > 1 on \
        edge; } model μ1 { start -> Größe; }",
    );
    let build = |target: &str| {
        crate::support::Run::of(folder.command(&format!("build -o - --target {target}")).arg(name), b"").ok()
    };
    assert_eq!(piped("verify - --format json", &build("tchecker")).json()["empty"], false);
    assert_eq!(
        roxmltree::Document::parse_with_options(
            &build("uppaal"),
            roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() }
        )
        .unwrap()
        .root_element()
        .tag_name()
        .name(),
        "nta"
    );
    assert_eq!(serde_json::from_str::<serde_json::Value>(&build("json")).unwrap()["version"], 1);
    for (target, open) in [("tchecker", "#"), ("xta", "//"), ("dot", "//"), ("imitator", "(*")] {
        let file = build(target);
        let naming: Vec<&str> = file.lines().filter(|line| line.contains("evil")).collect();
        assert!(naming.len() == 1 && naming[0].starts_with(open), "{file}");
        assert!(!naming[0][2..naming[0].len() - 1].contains("*)") && !naming[0][2..].contains("(*"), "{file}");
    }
}
