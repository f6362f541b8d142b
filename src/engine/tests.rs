//! The engine against a search over regions, on random networks.

use super::{Engine, Run, Semantics};
use crate::base::number::{Random, Rational, seeds};
use crate::engine::zone::Dbm;
use crate::format::tchecker::parse_tck;
use crate::language::model::Property;
use crate::network::Network;
use crate::question::{Acceptance, Goal, Problem, Question};
use crate::rewrite::Feature;

const CLOCKS: [&str; 3] = ["x", "y", "w"];
/// No bound in a random network is larger.
const LARGEST: i64 = 3;

fn random_test(random: &mut Random, clocks: &[&str], ops: &[&str]) -> String {
    match random.below(10) {
        0 => (*random.pick(&["i", "!i", "i == 2", "t[i % 2] != 1", "0 < i <= 1"])).to_owned(),
        2 if clocks.len() > 1 && random.chance(50) => {
            format!("{} - {} {} {}", clocks[0], clocks[1], random.pick(ops), random.between(0, 4) as i64 - 2)
        }
        1 => format!("{} {} i + 1", random.pick(clocks), random.pick(ops)),
        _ => format!("{} {} {}", random.pick(clocks), random.pick(ops), random.between(0, LARGEST as u64)),
    }
}

fn random_statement(random: &mut Random, clocks: &[&str]) -> String {
    let clock = *random.pick(clocks);
    let other = *random.pick(clocks);
    match random.below(12) {
        0 => format!("{clock} = {}", random.between(1, 2)),
        1 => format!("{clock} = {other}"),
        2 => format!("{clock} = 1 + {other}"),
        3 => "i = (i + 1) % 3".to_owned(),
        4 => "t[i % 2] = (if i then 1 else 0)".to_owned(),
        5 => format!("if i == 1 then {} end", random_statement(random, clocks)),
        6 => format!("if t[0] then {clock} = 0 else nop end"),
        _ => format!("{clock} = 0"),
    }
}

pub fn random_network(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let clocks = &CLOCKS[..random.between(1, 3) as usize];
    let processes = random.between(1, 3);
    let mut text = format!("system:S\nint:1:0:2:{}:i\nint:2:0:1:0:t\nevent:a\nevent:b\nevent:weak\n", random.below(3));
    text.extend(clocks.iter().map(|clock| format!("clock:1:{clock}\n")));
    for process in 0..processes {
        text += &format!("process:P{process}\n");
        let count = random.between(2, 4) as usize;
        for location in 0..count {
            let attributes = [
                (location == 0 || random.chance(8)).then(|| "initial:".to_owned()),
                random.chance(12).then(|| (*random.pick(&["urgent:", "committed:"])).to_owned()),
                (location + 1 == count).then(|| format!("labels:g{process}")),
                random.chance(25).then(|| format!("invariant:{}", random_test(random, clocks, &["<", "<="]))),
            ];
            text += &format!(
                "location:P{process}:l{location}{{{}}}\n",
                attributes.into_iter().flatten().collect::<Vec<_>>().join(" : ")
            );
        }
        for edge in 0..count + random.below(4) {
            let (source, target) =
                if edge < count { (edge, (edge + 1) % count) } else { (random.below(count), random.below(count)) };
            let event = *random.pick(&["a", "a", "a", "b", "weak"]);
            let tests = (0..random.below(3)).filter(|_| event != "weak");
            let tests =
                tests.map(|_| format!("provided:{}", random_test(random, clocks, &["<", "<=", "==", ">=", ">"])));
            let mut attributes: Vec<String> = tests.collect();
            attributes.extend((0..random.below(3)).map(|_| format!("do:{}", random_statement(random, clocks))));
            text += &format!("edge:P{process}:l{source}:l{target}:{event}{{{}}}\n", attributes.join(" : "));
        }
    }
    // A joint step whose two updates do not commute, and a goal that depends on their result.
    if processes > 1 && random.chance(40) {
        text += "event:c\nedge:P0:l0:l1:c{do:i = (i + 1) % 3}\nedge:P1:l0:l1:c{do:i = 2 * i % 3}\n";
        text += *random.pick(&["sync:P0@c:P1@c\n", "sync:P1@c:P0@c\n"]);
        text += &format!("location:P0:won{{labels:g0 : invariant:i == {}}}\nedge:P0:l1:won:a\n", random.below(3));
    }
    let syncs = ["sync:P1@b:P0@b\n", "sync:P0@b:P1@weak?\n", "sync:P0@weak?:P1@weak?\n", "sync:P2@b:P0@weak?:P1@b\n"];
    text.extend(syncs[..[0, 3, 4][processes as usize - 1]].iter().copied().filter(|_| random.chance(50)));
    // With both, reachability is undecidable.
    if text.contains(" - ") { text.replace("= 1 + ", "= ") } else { text }
}

/// Larger than regions could search. Each process has clocks of its own, and some never reset theirs.
pub(super) fn busy_network(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let processes = random.between(2, 4);
    let spare = *random.pick(&[0, 0, 9, 14, 30]);
    let mut text = "system:S\nevent:a\nevent:b\nint:1:-1:2:0:i\nint:1:0:2:0:j\n".to_owned();
    text.extend((0..spare).map(|index| format!("clock:1:spare{index}\n")));
    text.extend((0..processes).map(|process| format!("clock:1:x{process}\n")));
    text += "clock:1:z\n";
    for process in 0..processes {
        let clock = |random: &mut Random| if random.chance(80) { format!("x{process}") } else { "z".to_owned() };
        let test = |random: &mut Random, ops: &[&str]| {
            format!("{} {} {}", clock(random), random.pick(ops), random.between(0, 6))
        };
        text += &format!("process:P{process}\n");
        let count = random.between(2, 4);
        for location in 0..count {
            let mut attributes = Vec::from_iter((location == 0).then(|| "initial:".to_owned()));
            attributes.extend((location + 1 == count).then(|| format!("labels:g{process}")));
            attributes.extend(
                random.chance(35).then(|| format!("invariant:{}", test(random, &["<", "<=", "<=", "<=", "<=", ">="]))),
            );
            attributes.extend(random.chance(5).then(|| "urgent:".to_owned()));
            text += &format!("location:P{process}:l{location}{{{}}}\n", attributes.join(" : "));
        }
        for edge in 0..count + random.between(0, 2) {
            let source = edge % count;
            let target = if edge < count { (edge + 1) % count } else { random.between(0, count - 1) };
            let mut attributes = Vec::from_iter(
                (0..random.below(3)).map(|_| format!("provided:{}", test(random, &["<", "<=", "==", ">=", ">"]))),
            );
            attributes.extend(
                random
                    .chance(15)
                    .then(|| format!("provided:{}", random.pick(&["i == 1", "j != 1", "i + j < 2", "z > j"]))),
            );
            attributes.extend(
                random
                    .chance(60)
                    .then(|| format!("do:{} = {}", clock(random), random.pick(&["0", "0", "0", "6", "j"]))),
            );
            attributes.extend(
                random
                    .chance(25)
                    .then(|| format!("do:{}", random.pick(&["i = -1", "i = 1", "j = 1", "j = (j + 1) % 3", "i = j"]))),
            );
            text += &format!(
                "edge:P{process}:l{source}:l{target}:{}{{{}}}\n",
                random.pick(&["a", "a", "a", "b"]),
                attributes.join(" : ")
            );
        }
    }
    text + *random.pick(&["", "sync:P0@b:P1@b\n"])
}

pub(super) fn network_of(text: &str) -> Network {
    parse_tck(text).unwrap().network
}

/// About the first two labels.
pub(super) fn asking(network: &Network, property: Property) -> Acceptance {
    let labels = (0..network.labels.len() as u32).take(2).collect();
    Acceptance { property, goal: Goal { labels, is_apart: false } }
}

fn problem_of(text: &str, property: Property) -> Problem {
    let network = network_of(text);
    Problem { question: Question::Acceptance(asking(&network, property)), network }
}

/// Follows a run on exact zones, and its cycle five times.
pub(super) fn assert_runs(network: &Network, goal: &Goal, run: &Run, text: &str) {
    let semantics = Semantics::new(network);
    let mu = Rational::ZERO;
    let mut state = network.starting_at(run.start.clone());
    let mut zone = Dbm::zero(network.clocks.len());
    let cycle = &run.steps[run.cycle_start.unwrap_or(run.steps.len())..];
    let mut moves = Vec::new();
    for step in run.steps.iter().chain(cycle.iter().cycle().take(4 * cycle.len())) {
        if semantics.may_delay(&state) {
            zone.elapse();
        }
        semantics.moves(&state, &mut moves).unwrap();
        assert!(semantics.settle(mu, &state, &mut zone).unwrap() && moves.contains(step), "{text}");
        assert!(
            semantics.admits(mu, &state, step).unwrap() && semantics.fire(mu, &mut state, &mut zone, step).unwrap(),
            "{text}"
        );
    }
    assert!(semantics.is_goal(goal, &state), "{text}");
}

#[test]
fn verdicts_agree_with_regions_and_witnesses_run() {
    let mut outcomes = [0; 3];
    for seed in seeds(700) {
        let text = random_network(seed);
        let network = network_of(&text);
        let by_regions = [Property::Reach, Property::Buchi]
            .map(|property| crate::regions::answer(&problem_of(&text, property), 10_000));
        let (engine, [Some(reach), Some(buchi)]) = (Engine::new(&network, None).unwrap(), by_regions) else { continue };
        let expected = [!reach.is_empty(), !buchi.is_empty()];
        for (property, expected) in [Property::Reach, Property::Buchi].into_iter().zip(expected) {
            let run = engine.check(&asking(&network, property), Rational::ZERO).unwrap().run;
            assert_eq!(run.is_some(), expected, "{property:?}\n{text}");
            if let Some(run) = run {
                assert_eq!(run.cycle_start.is_some(), property == Property::Buchi);
                assert_runs(&network, &asking(&network, property).goal, &run, &text);
            }
        }
        outcomes[usize::from(expected[0]) + usize::from(expected[1])] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 50), "{outcomes:?}");
}

#[test]
fn a_second_write_in_one_step_is_a_dependent_update() {
    for (first, second, depends) in [("i=0;i=1", "j=1", true), ("i=0", "i=1", true), ("i=0", "j=1", false)] {
        let text = format!(
            "system:S\nevent:a\nint:1:0:1:0:i\nint:1:0:1:0:j\nprocess:P\nlocation:P:l{{initial: : labels:g}}\n\
             edge:P:l:l:a{{do:{first}}}\nprocess:Q\nlocation:Q:l{{initial:}}\nedge:Q:l:l:a{{do:{second}}}\n\
             sync:P@a:Q@a\n"
        );
        let mut problem = problem_of(&text, Property::Reach);
        assert_eq!(Feature::DependentUpdates.is_in(&problem), depends, "{first}, {second}");
        Feature::DependentUpdates.remove_from(&mut problem.network);
        assert!(!Feature::DependentUpdates.is_in(&problem), "{first}, {second}");
    }
}
