use std::sync::Arc;

use regex::Regex;

use super::*;
use crate::base::diagnostic::Code;
use crate::base::number::seeds;
use crate::engine::{Meter, Technique, Tuning};
use crate::format::Target;
use crate::format::convert::with_query_for_target;
use crate::regions;

/// Each production of the language, and an edit that changes what it means.
const PRODUCTIONS: &[(&str, &str, &str)] = &[
    ("a constant", r"const int K = \d", "const int K = 1"),
    ("a first value", r" v = [1-3];\n", " v = 0;\n"),
    ("a Boolean", r"bool flag = true", "bool flag = false"),
    ("a table", r"TABLE\[id_t\] = \{(\d), (\d)\}", "TABLE[id_t] = {$2, $1}"),
    ("an array's first values", r"cells\[2\] = \{(\d), (\d)\}", "cells[2] = {$2, $1}"),
    ("two dimensions", r"(= |&& |guard )grid\[(\w+)\]\[(\w+)\]", "${1}3"),
    ("an array as a value", r"cells = grid\[[^\]]*\]", "v = v"),
    ("a struct's first values", r"record = \{(\d), \{(\d), (\d)\}\}", "record = {$3, {$1, $2}}"),
    ("an array in a struct", r"record\.tail\[[^\]]*\]", "record.head"),
    ("an array of structs", r"records\[[^\]]*\]\.head", "record.head"),
    ("a struct as a value", r"record = records\[[^\]]*\]", "v = v"),
    ("equal structs", r"record == records", "record != records"),
    ("a struct by reference", r"r\.head < r\.tail", "r.head >= r.tail"),
    ("a struct as a result", r"return other", "return p"),
    ("meta", r"w = spare", "w = v"),
    ("a scalar", r"mine\[me\] (:?=)", "w $1"),
    ("+", r" \+ (\w+)\) % 4", " * $1) % 4"),
    ("-", r"3 - ", "0 + "),
    ("*", r" \* (\w+) % 4", " % (4 + $1)"),
    ("/", r" / \(", " % ("),
    ("%", r" % \(", " / ("),
    ("**", r"\*\* 2", "** 1"),
    ("a sign", r"-(\w+) \+ \+3", "$1"),
    ("&", r" & ([a-zK])", " | $1"),
    ("|", r" \| ", " & "),
    ("^", r" \^ ", " | "),
    ("<<", r" << 1", " << 0"),
    (">>", r" >> 1 &", " >> 0 &"),
    ("<?", r" <\? ", " >? "),
    (">?", r" >\? ", " <? "),
    ("abs", r"abs\(", "0 * abs("),
    ("?:", r" \? (\w+) : (\w+)([,;)])", " ? $2 : $1$3"),
    ("?: as a place", r"\(v < w \? v : w\) =", "(v < w ? w : v) ="),
    ("!", r"!\(", "("),
    ("&&", r"(guard [^;&]*) && ", "$1 || "),
    ("||", r" \|\| ", " && "),
    ("not", r"\(not ", "("),
    ("and", r" and ", " or "),
    ("or", r" or ", " and "),
    ("xor", r" xor ", " and "),
    ("imply", r" imply ", " and "),
    ("forall", r"forall \(i", "exists (i"),
    ("exists", r"exists \(i", "forall (i"),
    ("sum", r"sum \((\w+) : id_t", "sum ($1 : int[0, 0]"),
    ("a chain of assignments", r"v = w = K", "v = K"),
    (":=", r" := ", " &= "),
    ("+=", r" \+= ", " &= "),
    ("-=", r" -= ", " |= "),
    ("*=", r" \*= ", " |= "),
    ("/= and %=", r" [/%]= ", " -= 0 * "),
    ("&=, |= and ^=", r" [&|^]= ", " = "),
    ("<<= and >>=", r" (<<|>>)= ", " = "),
    ("a step after", r"v\+\+ : v--", "++v : --v"),
    ("a step before", r"\+\+v : --v", "v++ : v--"),
    ("if", r"if \((.*)\) \{", "if (!($1)) {"),
    ("else", r"\} else \{", "} if (false) {"),
    ("an early return", r"if \(.*\) return .*;", ";"),
    ("for", r"for \((k\d+) = 0", "for ($1 = 3"),
    ("for each", r"for \(i\d+ : id_t\)", "if (false) $0"),
    ("while", r"(?m)^( *)while \(", "${1}while (false && "),
    ("do", r"do \{", "if (false) do {"),
    ("a local that hides a global", r"\S+ w = 3 - \w+;", ""),
    ("a parameter by reference", r" &out", " out"),
    ("a clock by reference", r"\{ t = 0; \}", "{ }"),
    ("a template's reference", r"(?m)^(\w0 = \w)\([vw], x", "$1(cells[0], x"),
    ("an instance", r"(\w1 = \w)\(1\)", "$1(0)"),
    ("a partial instance", r"\(1 - j, \d\)", "(0, 1)"),
    ("select", r"select (i\d+) : id_t", "select $1 : int[0, 0]"),
    ("select over channels", r"(select (i\d+) : id_t;.* sync [cb]s)\[i\d+\]", "$1[0]"),
    ("a broadcast", r"(?m)^broadcast chan", "chan"),
    ("a clock that a broadcast's receiver tests", r"guard [^;]*(x|_clock|z\[\w+\]) [<>=][^;]*; (sync b[^;]*\?)", "$2"),
    ("an urgent channel", r"urgent (chan|broadcast)", "$1"),
    ("commit", r"commit ", "urgent "),
    ("an urgent location", r"(?m)^ +urgent .*", ""),
    ("a branch", r"(toss\d+ -> \w+ \{ assign )[^;]*(, \w+ = 0; probability 2)", "${1}v = v$2"),
    ("a priority of channels", r"chan priority .*", ""),
    ("a priority of processes", r"(system \w+) < ", "$1, "),
];

const OF_CLOCKS: &[(&str, &str, &str)] = &[
    ("an array of clocks", r"z\[[^\]i]*\] ([<>=])", "x $1"),
    ("a quantifier over clocks", r"forall \((i\d+) : id_t\) \(z", "forall ($1 : int[0, 0]) (z"),
    ("a difference", r"(x|\w_clock) - (x|\w_clock) ", "$1 "),
    ("a bound before its clock", r"guard (\w) ([<>]=?) (x|\w_clock)", "guard $3 $2 $1"),
    ("a bound with a variable", r"(x|_clock) ([<>=]+) [vw]\b", "$1 $2 0"),
    ("an invariant under a condition", r"(_1 \{ )flag \|\| ", "$1"),
    ("a clock that is set", r"(x|_clock) = [1-3vw]", "$1 = 0"),
];

fn asks() -> Vec<Ask> {
    Ask::ALL.into_iter().filter(|ask| ask.is_query()).collect()
}

/// As in a campaign, a draw that comes to nothing is made again.
fn drawn(seed: u64, target: Target) -> (Ask, Vec<QueriedText>) {
    let random = &mut Random::new(seed);
    let ask = *random.pick(&asks());
    let draws = (0..200).map(|_| draw(ask, &target.format().allowed(), random));
    (ask, draws.into_iter().find(|texts| !texts.is_empty()).unwrap())
}

#[test]
fn each_production_matters_within_a_thousand_tests() {
    let all = PRODUCTIONS.iter().chain(OF_CLOCKS);
    let mut idle = Vec::from_iter(all.map(|(name, pattern, edit)| (*name, Regex::new(pattern).unwrap(), *edit)));
    for seed in 0..1000 {
        for text in drawn(seed, Target::Uppaal).1 {
            let right = answer(&text).unwrap();
            idle.retain(|(_, pattern, edit)| {
                let model = pattern.replace_all(&text.model, *edit).into_owned();
                model == text.model
                    || answer(&QueriedText { model, ..text.clone() }).is_none_or(|edited| edited == right)
            });
        }
        if idle.is_empty() {
            return;
        }
    }
    panic!("{:?}", Vec::from_iter(idle.iter().map(|(name, ..)| name)));
}

#[test]
fn each_model_is_valid() {
    for seed in seeds(300) {
        let random = &mut Random::new(seed);
        let mut author = Author::new(*random.pick(&asks()), &Target::Uppaal.format().allowed(), random);
        let model = author.model().replace(MODEL_HOLE, "2");
        let text = QueriedText { model, query: author.query().replace(QUERY_HOLE, "1") };
        if let Err(fault) = text.problem()
            && fault.code != Code::Limit
        {
            panic!("seed {seed}: {fault:?}\n{}{}", text.model, text.query);
        }
    }
}

#[test]
fn each_query_gets_both_answers_and_regions_give_them_too() {
    let mut confirmed = Vec::new();
    for seed in seeds(120) {
        let (ask, texts) = drawn(seed, Target::Uppaal);
        let answers = Vec::from_iter(texts.iter().map(|text| answer(text).unwrap()));
        assert!(ask.is_extreme() || answers[0] != answers[1]);
        for (text, by_zones) in texts.iter().zip(answers) {
            let Some(by_regions) = regions::answer(&text.problem().unwrap(), 3_000) else { continue };
            assert_eq!(by_zones, by_regions, "seed {seed}\n{}{}", text.model, text.query);
            confirmed.push(ask);
        }
    }
    assert_eq!(Vec::from_iter(asks().into_iter().filter(|ask| !confirmed.contains(ask))), []);
}

#[test]
fn reductions_change_no_answer() {
    let mut used = Vec::new();
    for seed in seeds(60) {
        for text in drawn(seed, Target::Uppaal).1 {
            let meter = Arc::<Meter>::default();
            let [never, at_once] = [1_000_000, 0].map(|trial| {
                let tuning = Tuning { trial, shared_batch: 4, prefers_local_time: seed % 2 == 0 };
                let resources = Resources { tuning, meter: Some(meter.clone()), ..Resources::default() };
                crate::engine::answer(&text.problem().unwrap(), &resources).unwrap().answer
            });
            assert_eq!(never, at_once, "seed {seed}\n{}{}", text.model, text.query);
            used.extend(meter.techniques());
        }
    }
    assert!([Technique::Slicing, Technique::NarrowRanges].iter().all(|technique| used.contains(technique)), "{used:?}");
}

#[test]
fn xml_reads_back_with_the_same_answer() {
    for seed in seeds(60) {
        let text = drawn(seed, Target::Uppaal).1.remove(0);
        let model = Target::Uppaal.format().transcribe.unwrap()(&text, &text.problem().unwrap()).unwrap();
        assert!(model.starts_with("<?xml"));
        assert_eq!(answer(&QueriedText { model, ..text.clone() }), answer(&text), "seed {seed}");
    }
}

#[test]
fn a_goal_stays_reachable_for_checkers_of_other_languages() {
    for target in [Target::Munta, Target::Imitator] {
        let mut converted = 0;
        for seed in seeds(60) {
            for text in draw(Ask::Possibly, &target.format().allowed(), &mut Random::new(seed)) {
                let Ok(problem) = with_query_for_target(text.problem().unwrap(), target) else { continue };
                // Munta's integers are shifted to start at 0.
                if text.model.contains(" v = 0;\n") {
                    let found = crate::engine::answer(&problem, &Resources::default()).unwrap().answer;
                    assert_eq!(Some(found), answer(&text), "seed {seed}\n{}{}", text.model, text.query);
                    converted += 1;
                }
            }
        }
        assert!(converted >= 20, "{converted}");
    }
}

#[test]
fn an_update_leaves_what_an_interpreter_of_its_text_leaves() {
    let features = Vec::from_iter(Feature::ALL.into_iter().filter(|feature| *feature != Feature::Priorities));
    for seed in seeds(400) {
        let random = &mut Random::new(seed);
        let mut author = Author::new(Ask::Possibly, &features, random);
        let declarations = author.declarations().join("\n").replace(MODEL_HOLE, "2");
        let updates = Vec::from_iter((0..5).map(|_| author.update())).join(", ");
        let (value, condition) = (author.value(3), author.condition(3));
        let update = format!("{updates}, result = {value}, holds = ({condition}) ? 1 : 0");
        let model = format!(
            "{declarations}\nint result, holds;\n\
             process P() {{ state start, end; init start; trans start -> end {{ assign {update}; }}; }}\nsystem P;\n"
        );
        let cells = crate::format::after_first_update(&model);
        let query = String::from_iter(cells.iter().map(|(name, value)| format!(" && {name} == {value}")));
        let text = QueriedText { model, query: format!("E<> P.end{query}") };
        assert_eq!(answer(&text), Some(Answer::Truth(true)), "seed {seed}\n{}{}", text.model, text.query);
    }
}
