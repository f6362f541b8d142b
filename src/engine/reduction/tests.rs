//! Each reduction against the plain search, on random networks that are made to allow it, or just not to.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::number::{Cmp, Random, Rational, seeds};
use crate::engine::query::{Session, answer};
use crate::engine::resources::Tuning;
use crate::engine::tests::{assert_runs, network_of};
use crate::engine::{Engine, Meter, Resources, Technique};
use crate::format::tchecker::parse_tck;
use crate::language::model::Property;
use crate::network::{Formula, Network, Term, Test, Variable};
use crate::question::{Acceptance, Answer, Goal, Quantity, Query};
use crate::rewrite::Feature;
use crate::testing::free::generate;

/// What an edge of a template may ask and do. `#` is the number of the instance.
const GUARDS: [&[&str]; 3] = [
    &["x# >= 1", "x# <= 2", "x# > 2", "x# == 1", "x# < 1", "own# == 1", "y# >= 2", "x# - y# <= 1", "z >= 3", "z < 4"],
    &["id == 0", "id == #", "id != #", "last == id", "flag[id] == 0", "flag[#] == 1", "peer# == #", "peer# != id"],
    &["n == 1", "n < 2", "w >= 1", "w <= 1", "x# >= n"],
];
const UPDATES: [&[&str]; 3] = [
    &["x# = 0", "x# = 0", "x# = 0", "y# = 0", "x# = 1", "y# = x#", "own# = 1 - own#", "log = 1"],
    &["id = #", "id = #", "id = 0", "last = id", "flag[#] = 1", "flag[id] = 0", "peer# = id"],
    &["n = (n + 1) % 3", "n = 0", "w = 0", "log = n % 2"],
];
/// Each treats one instance, or one name, unlike the others.
const FLAWS: [[&str; 2]; 9] = [
    ["x2 >= 1", "x2 > 1"],
    ["id = 2", "id = 1"],
    ["id == 2", "id >= 2"],
    ["last = id", "last = (id + 1) % 4"],
    ["flag[2] = 1", "flag[1] = 1"],
    ["x2 = 0", "x1 = 0"],
    ["0:1:0:own2", "0:1:1:own2"],
    ["0:3:0:last", "0:3:1:last"],
    ["sync:P2@b:C@b", "sync:C@b:P2@b"],
];

/// Three instances of one template, a controller, and a process that nothing depends on.
fn instances(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let kinds = *random.pick(&[&[0][..], &[0], &[0, 1], &[0, 1], &[0, 2], &[0, 1, 2]]);
    let mut template = "process:P#\nclock:1:x#\nclock:1:y#\nint:1:0:1:0:own#\nint:1:0:3:0:peer#\n".to_owned();
    let count = random.between(2, 4);
    for location in 0..count {
        let attributes = [
            (location == 0).then_some("initial:"),
            (location + 1 == count).then_some("labels:g#"),
            random.chance(35).then(|| *random.pick(&["invariant:x# <= 2", "invariant:x# <= 2", "invariant:x# < 3"])),
            (kinds.contains(&2) && random.chance(10)).then(|| *random.pick(&["invariant:w <= 2", "invariant:n != 2"])),
            (location > 0 && random.chance(12)).then(|| *random.pick(&["urgent:", "committed:"])),
        ];
        template +=
            &format!("location:P#:l{location}{{{}}}\n", Vec::from_iter(attributes.into_iter().flatten()).join(" : "));
    }
    for edge in 0..count + random.between(0, 1) {
        let ends = if edge < count { [edge, edge + 1] } else { [random.between(0, 3), random.between(0, 3)] };
        let event = *random.pick(&["a", "a", "a", "b", "c"]);
        let mut attributes = Vec::new();
        for (word, all) in [("provided", GUARDS), ("do", UPDATES)] {
            for _ in (0..random.below(3)).filter(|_| event != "c" || word == "do") {
                let kind = *random.pick(kinds);
                attributes.push(format!("{word}:{}", random.pick(all[kind])));
            }
        }
        let [source, target] = ends.map(|end| end % count);
        template += &format!("edge:P#:l{source}:l{target}:{event}{{{}}}\n", attributes.join(" : "));
    }
    let mut text = "system:S\nevent:a\nevent:b\nevent:c\nclock:1:z\nclock:1:w\nclock:1:t\nint:1:0:3:0:id\n\
         int:1:0:3:0:last\nint:1:0:9:0:n\nint:1:0:1:0:log\nint:4:0:1:0:flag\nprocess:C\nlocation:C:idle{initial:}\n"
        .to_owned();
    let invariant = *random.pick(&["", "invariant:t <= 1", "committed:"]);
    text += &format!("location:C:busy{{{invariant}}}\nlocation:C:lost\nedge:C:idle:lost:a{{provided:t > 3}}\n");
    text += &format!("edge:C:idle:busy:b{{do:t = 0; {}}}\n", random.pick(&["nop", "nop", "last = id"]));
    text += &format!("edge:C:busy:idle:c{{provided:t >= {}}}\n", random.below(2));
    text.extend(["1", "2", "3"].map(|number| template.replace('#', number)));
    text += *random.pick(&["", "", "process:Aside\nlocation:Aside:l{initial:}\nedge:Aside:l:l:a{do:log = 1}\n"]);
    text += *random.pick(&["", "sync:P1@b:C@b\nsync:P2@b:C@b\nsync:P3@b:C@b\n", "sync:P1@b:P2@b:P3@b\n"]);
    text += *random.pick(&["", "", "sync:C@c:P1@c?:P2@c?:P3@c?\n"]);
    let flaws = Vec::from_iter(FLAWS.iter().filter(|[right, _]| text.contains(right)));
    let [right, flawed] = random.pick(&flaws);
    if random.chance(35) { text.replacen(right, flawed, 1) } else { text }
}

/// A term about the controller, the integers, or all instances alike.
fn random_term(network: &Network, random: &mut Random) -> Term {
    let at = |process: u32, location: usize| Term::At { process, location: location as u32 };
    let mut location = || random.below(network.processes[1].locations.len());
    let [one, other] = [location(), location()];
    let pairs = [(1, 2), (1, 3), (2, 1), (2, 3), (3, 1), (3, 2)];
    match random.below(7) {
        0 => at(0, random.below(3)),
        1 => Variable::global(random.below(4)).read().compare(Cmp::Eq, Term::Constant(random.below(2) as i64)),
        2 => Term::all((1..4).map(|process| at(process, one)).collect()),
        3 => Term::any((1..4).map(|process| at(process, one)).collect()),
        4 | 5 => Term::any(pairs.map(|(first, second)| Term::all(vec![at(first, one), at(second, other)])).to_vec()),
        _ => at(random.between(1, 3) as u32, one),
    }
}

fn random_goal(network: &Network, random: &mut Random) -> Term {
    Term::all((0..random.between(1, 3)).map(|_| random_term(network, random)).collect())
}

/// They use each reduction from the first step on.
fn eager(prefers_local_time: bool) -> (Resources, Arc<Meter>) {
    let meter = Arc::<Meter>::default();
    let tuning = Tuning { trial: 0, shared_batch: 4, prefers_local_time };
    (Resources { tuning, meter: Some(meter.clone()), ..Resources::default() }, meter)
}

/// With all their discrete states, by the plain search.
fn networks(count: u64) -> impl Iterator<Item = (String, Network, Vec<Vec<i32>>, Random)> {
    seeds(count).filter_map(|seed| {
        let text = instances(seed);
        let network = Network { follows_tchecker: false, ..network_of(&text) };
        let states = Engine::new(&network, Some(2_500)).unwrap().plainly().reachable_states().ok()?;
        network.has_one_sound_start().then(|| (text, network, states, Random::stream(seed, 1)))
    })
}

#[test]
fn each_reduction_keeps_what_is_reached_and_gives_a_trace() {
    // For each technique, the goals that it found out of reach, and in reach.
    let mut counts = BTreeMap::<Technique, [u32; 2]>::new();
    for (text, network, states, mut random) in networks(250) {
        let engine = Engine::new(&network, None).unwrap();
        let evaluator = engine.semantics.evaluator(Rational::ZERO);
        let goals = [0; 4].map(|_| random_goal(&network, &mut random));
        let queries = goals.clone().map(|goal| Query::Possibly(Formula::of(goal)));
        let together = queries.each_ref();
        let mut session = Session::new(&network, &together);
        for (place, goal) in goals.iter().enumerate() {
            let holds = |state: &[i32]| evaluator.term(goal, state).unwrap() != 0;
            let is_reached = states.iter().any(|state| holds(state));
            for way in 0..3 {
                let (resources, meter) = eager(way == 1);
                let found = if way == 2 {
                    session.answer(place, &resources)
                } else {
                    answer(&network, &queries[place], &resources)
                };
                let (said, trace) = found.unwrap();
                assert_eq!(said, Answer::Truth(is_reached), "{goal:?} {:?}\n{text}", meter.techniques());
                assert!(trace.is_none_or(|trace| holds(trace.last_state())), "{goal:?}\n{text}");
                assert!(
                    !meter.techniques().contains(&Technique::Unreduced),
                    "{goal:?} {:?}\n{text}",
                    meter.techniques()
                );
                for technique in meter.techniques() {
                    counts.entry(technique).or_default()[usize::from(is_reached)] += 1;
                }
            }
        }
    }
    assert!(counts.len() == 7 && counts.values().flatten().all(|count| *count > 20), "{counts:?}");
}

#[test]
fn each_kind_of_query_has_the_same_answer_with_reductions() {
    let mut reduced = 0;
    for (text, network, _, mut random) in networks(120) {
        let [one, other] = [0; 2].map(|_| Formula::of(random_term(&network, &mut random)));
        let timed =
            Formula::all(vec![one.clone(), Formula::of_test(Test::clock(random.below(4), *random.pick(&Cmp::ALL), 2))]);
        let quantities =
            vec![Quantity::Clock(random.between(1, 3) as usize), Quantity::Integer(Variable::global(2).read())];
        for query in [
            Query::Possibly(timed.clone()),
            Query::Possibly(Formula::Deadlock(true)),
            Query::Eventually(one.clone()),
            Query::PotentiallyAlways(timed),
            Query::LeadsTo(one.clone(), other),
            Query::Extremes { is_sup: random.chance(50), condition: one, quantities },
        ] {
            let tuning = Tuning { trial: 1_000_000, ..Tuning::default() };
            let Ok((right, _)) = answer(&network, &query, &Resources { tuning, ..Resources::states(2_500) }) else {
                continue;
            };
            let (resources, meter) = eager(random.chance(50));
            assert_eq!(answer(&network, &query, &resources).unwrap().0, right, "{query:?}\n{text}");
            reduced += usize::from(meter.techniques().contains(&Technique::Symmetry));
        }
    }
    assert!(reduced > 50, "{reduced}");
}

/// Whether the goal is reached, unless the plain search has no verdict.
fn assert_verdicts_agree(network: &Network, goal: Goal, text: &str) -> Option<bool> {
    let verdicts = [Property::Reach, Property::Buchi].map(|property| {
        let acceptance = Acceptance { property, goal: goal.clone() };
        let right = Engine::new(network, Some(2_500)).ok()?.plainly().check(&acceptance, Rational::ZERO).ok()?.answer;
        let found = Engine::with(network, &eager(true).0).unwrap().check(&acceptance, Rational::ZERO).unwrap();
        assert_eq!(found.answer, right, "{property:?}\n{text}");
        Some(found.run.inspect(|run| assert_runs(network, &goal, run, text)).is_some())
    });
    verdicts[0]
}

#[test]
fn local_time_keeps_the_verdicts_of_any_network() {
    let verdicts = Vec::from_iter(seeds(500).filter_map(|seed| {
        let text =
            if seed % 2 == 0 { crate::engine::random_network(seed) } else { crate::engine::tests::busy_network(seed) };
        let network = network_of(&text);
        assert_verdicts_agree(
            &network,
            Goal { labels: (0..network.labels.len() as u32).take(2).collect(), is_apart: false },
            &text,
        )
    }));
    assert!([true, false].iter().all(|wanted| verdicts.iter().filter(|verdict| *verdict == wanted).count() > 100));
}

#[test]
fn reductions_keep_the_verdicts_in_all_of_the_language() {
    let features = Vec::from_iter(Feature::ALL.into_iter().filter(|feature| *feature != Feature::LargeConstants));
    let compared = seeds(100).flat_map(|seed| {
        let network = generate(&features, Property::Reach, true, &mut Random::new(seed)).unwrap().network;
        let verdict = |label: u32| {
            assert_verdicts_agree(&network, Goal { labels: vec![label], is_apart: false }, &format!("seed {seed}"))
        };
        Vec::from_iter((0..network.labels.len() as u32).take(4).filter_map(verdict))
    });
    assert!(compared.count() > 100);
}

/// Several are wrong verdicts of local time and of G-simulation in other checkers.
#[test]
fn the_cases_that_mislead_other_checkers_keep_their_verdicts() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/findings")).unwrap();
    let texts = files.filter_map(|file| std::fs::read_to_string(file.unwrap().path()).ok());
    let compared = texts.filter_map(|text| {
        let network = parse_tck(&text).ok()?.network;
        assert_verdicts_agree(&network, Goal::named(&network, &["final".to_owned()]).ok()?, &text)
    });
    assert!(compared.count() > 30);
}

#[test]
fn no_reduction_hides_an_abort() {
    let mut aborts = [0; 2];
    for seed in seeds(200) {
        let text = instances(seed).replace("(n + 1) % 3", "n + 4").replace("log = 1", "log = log + 1")
            + "location:C:none{labels:none}\n";
        let network = Network { follows_tchecker: seed % 2 == 0, ..network_of(&text) };
        let plain = Engine::new(&network, Some(2_500)).unwrap().plainly().reachable_states();
        if !plain.as_ref().is_err_and(|fault| fault.is_out_of_room) {
            let acceptance =
                Acceptance { property: Property::Reach, goal: Goal::named(&network, &["none".to_owned()]).unwrap() };
            let found = Engine::with(&network, &eager(true).0).unwrap().check(&acceptance, Rational::ZERO);
            assert_eq!(found.is_err(), plain.is_err(), "{text}");
            aborts[usize::from(plain.is_err())] += 1;
        }
    }
    assert!(aborts.iter().all(|count| *count > 30), "{aborts:?}");
}
