//! Seeded mutation of our own examples, through each parser and all that lies behind it. Any answer will do, and any
//! diagnostic; a panic will not. `TTAC_ROUNDS` makes it a long run.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use regex::Regex;

use crate::base::diagnostic::{Code, Diagnostic, render};
use crate::base::number::{Random, seeds};
use crate::base::source::{SourceFile, Sources, decode};
use crate::engine::{Resources, answer};
use crate::format::emit::{Emission, lower};
use crate::format::reader::Options;
use crate::format::tabec::read_tabec;
use crate::format::tchecker::parse_tck;
use crate::format::{FileKind, Target};
use crate::language::model::Property;
use crate::oracle::compile::Compilation;
use crate::question::{Answer, NamedQuestion, Problem, Question};
use crate::rewrite::disguise::{DISGUISES, Disguises};
use crate::verify::{Subject, exact};

const ODDITIES: [&str; 24] = [
    "0",
    "1",
    "-1",
    "3",
    "64",
    "2147483647",
    "1000000000000000",
    "9223372036854775807",
    "1.5",
    "μ",
    "𝜇",
    "\u{a0}",
    "\n",
    "(",
    ")",
    "{",
    "}",
    "[",
    "\"",
    "/*",
    "<!--",
    ":",
    "\0",
    "",
];

/// Replaces, repeats, moves and drops words and lines, and now and then spoils a byte.
pub fn mutated(text: &str, random: &mut Random) -> String {
    static SPLITTERS: LazyLock<[Regex; 2]> =
        LazyLock::new(|| [r"(?s)[^\n]*\n|.+", r"(?s)\w+|[<>=!&|]+|\s+|."].map(|pattern| Regex::new(pattern).unwrap()));
    let mut text = text.to_owned();
    let words = &SPLITTERS[usize::from(!random.chance(30))];
    for _ in 0..random.between(1, 3) {
        let mut parts: Vec<&str> = words.find_iter(&text).map(|found| found.as_str()).chain([""]).collect();
        let class = |part: &str| part.chars().next().map(|c| (c.is_alphabetic(), c.is_numeric(), "<>=!".contains(c)));
        let at = random.below(parts.len());
        // A part of the same class mostly keeps the syntax right, and so gets further.
        let alike: Vec<&str> =
            parts.iter().copied().chain(ODDITIES).filter(|part| class(part) == class(parts[at])).collect();
        match random.below(10) {
            0 => parts.insert(at, *random.pick(&ODDITIES)),
            1 => parts.insert(at, *random.pick(&alike)),
            2 => {
                parts.remove(at);
            }
            _ => parts[at] = *random.pick(&alike),
        }
        text = parts.concat();
    }
    let mut bytes = text.into_bytes();
    if random.chance(3) && !bytes.is_empty() {
        let at = random.below(bytes.len());
        bytes[at] = random.bits() as u8;
    }
    decode(bytes)
}

fn samples(folders: &[&str], extension: &str) -> Vec<String> {
    let entries = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// Runs `accepts` on mutants, of which some must be accepted and some refused.
fn fuzz(samples: &[String], rounds: u64, accepts: impl Fn(&SourceFile, &dyn Fn(&Diagnostic), &mut Random) -> bool) {
    let mut outcomes = [0; 2];
    for seed in seeds(rounds) {
        let random = &mut Random::new(seed);
        let mut sources = Sources::default();
        let source = sources.add("mutant", mutated(&samples[seed as usize % samples.len()], random), false).unwrap();
        let show = |found: &Diagnostic| assert!(render(found, &sources, false).contains(found.code.name()));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| accepts(&source, &show, random)));
        outcomes[usize::from(outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{}", source.text)))] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > rounds / 20), "{outcomes:?}");
}

fn is_same_or_too_large(one: &Answer, other: &Answer) -> bool {
    one.difference(other).map_or_else(|refusal| refusal.code == Code::Limit, |point| point.is_none())
}

#[test]
fn tta_and_the_whole_compiler() {
    let folders = [
        "examples",
        "tests/conformance/meaning",
        "tests/conformance/language",
        "tests/conformance/errors",
        "tests/conformance/random",
        "tests/conformance/networks",
        "tests/conformance/parameters",
    ];
    fuzz(&samples(&folders, "tta"), 3000, |source, _, random| {
        let target = *random.pick(Target::ALL);
        let compilation =
            Compilation::new(Path::new("mutant"), source.text.clone(), target.format().property(Property::Buchi));
        for found in &compilation.diagnostics {
            render(found, &compilation.sources, false);
        }
        if let Ok(tidy) = crate::language::syntax::format(source) {
            assert_eq!(crate::language::syntax::tidy(&tidy), tidy);
        }
        let Ok(compiled) = compilation.model(None) else { return false };
        if let Ok(subject) = Subject::of_model(compiled.program(), compiled.model, compiled.oracle.property) {
            match exact(&subject.problem) {
                Ok(second) => assert!(is_same_or_too_large(&second, &compiled.answer.value), "{second}"),
                Err(refusal) => assert_eq!(refusal.diagnostic.code, Code::Limit, "{refusal:?}"),
            }
        }
        for picture in
            [crate::picture::graph_of_tiles(compiled), crate::picture::flattening(compiled)].into_iter().flatten()
        {
            picture.svg().ok();
        }
        let Ok(problem) = lower(compiled, target.format().features) else { return false };
        let worn = DISGUISES
            .iter()
            .filter(|disguise| target.format().takes(disguise, problem.question.is_about_cost()) && random.chance(30));
        let disguises = Disguises { names: worn.map(|disguise| disguise.name.to_owned()).collect(), seed: 0 };
        Emission::new(compiled, problem, target, &target.format().allowed(), &[], &disguises)
            .is_ok_and(|emission| !emission.files("m").model.text.is_empty())
    });
}

#[test]
fn tck_and_the_engine() {
    let all: Vec<String> = (0..20).map(crate::engine::random_network).chain(samples(&["examples"], "tck")).collect();
    fuzz(&all, 3000, |source, show, _| {
        let Ok(tck) = parse_tck(&source.text).inspect_err(show) else { return false };
        let labels = Vec::from_iter(tck.network.labels.first().cloned());
        let problem = NamedQuestion::new(Property::Buchi, &labels).about(tck.network).unwrap();
        let resources = Resources { time: Some(Duration::from_secs(5)), ..Resources::states(5_000) };
        let checked = answer(&problem, &resources);
        checked.inspect_err(|fault| show(&fault.diagnostic)).is_ok()
    });
}

#[test]
fn uppaal_and_its_queries() {
    let mut all = samples(&["examples"], "xta");
    let queries = samples(&["examples"], "q").remove(0);
    all.extend(samples(&["tests/inputs"], "xml"));
    let FileKind::Queried(_, reader) = FileKind::of(Path::new("m.xta"), "") else { unreachable!() };
    all.push(DATA_AND_FUNCTIONS.to_owned());
    fuzz(&all, 3000, |source, show, random| {
        let Ok(mut model) = (reader.read)(source, Options::default()).inspect_err(show) else { return false };
        for line in mutated(&queries, random).lines().chain(["A[] not deadlock"]) {
            if let Ok(query) = model.query(&(reader.one_query)(line, Default::default())) {
                let problem = Problem { network: model.network().clone(), question: Question::Query(query) };
                answer(&problem, &Resources::states(2_000)).ok();
            }
        }
        true
    });
}

const DATA_AND_FUNCTIONS: &str = "
    typedef struct { int[0, 3] n; bool on[2]; } cell; cell cells[2] = {{1, {true, false}}, {2, {false, true}}};
    clock x[2]; urgent broadcast chan go[2]; const int K = 3;
    int[0, 9] count(cell &c, int from) { int i = from; while (i < 2) { if (c.on[i++]) return i; } return c.n <? K; }
    void turn() { for (i : int[0, 1]) cells[i].n = (cells[i].n + (1 << i)) % 4; }
    process P(const int[0, 1] id, cell &own) {
        state a { x[id] <= K + own.n }, b; commit b; init a;
        trans a -> b { select j : int[0, 1]; guard count(own, j) > 0 && x[0] - x[1] < 2; assign turn(), x[j] = 1; },
            b -> a { sync go[id]!; }, a -> a { guard exists (i : int[0, 1]) own.on[i]; sync go[1 - id]?; };
    }
    Q(const int[0, 1] id) = P(id, cells[id]);
    system Q;";

#[test]
fn uppaal_xml_and_import() {
    let tile = samples(&["examples"], "xml").remove(0);
    let whole = tile
        .replace(">in<", ">first<")
        .replace("x=\"408\"", "color=\"red\"")
        .replace("y &gt; 2", "!(y &lt; 2 or 3 * 2 != x)");
    fuzz(&[tile, whole], 3000, |source, show, _| {
        let Ok(file) = read_tabec(source).inspect_err(show) else { return false };
        let (text, diagnostics) = crate::format::tabec::import(file, "1 in", &mut Default::default());
        for found in &diagnostics {
            show(found);
        }
        let reread = text.map(|text| Compilation::new(Path::new("imported"), text, Property::Buchi));
        reread.inspect(|compilation| assert_eq!(compilation.rendered_errors(), "")).is_some()
    });
}
