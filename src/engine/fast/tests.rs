//! The fast search against the plain one, on random networks.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::bound::Bound;
use crate::base::number::{Random, Rational, seeds};
use crate::engine::resources::Tuning;
use crate::engine::tests::{asking, assert_runs, busy_network, network_of};
use crate::engine::{Engine, Meter, Resources};
use crate::language::model::Property;
use crate::network::{Network, Statement, Term, Test};
use crate::rewrite::Feature;
use crate::testing::free::generate;

/// Stretches time, and moves some constants by one so that they share no factor.
fn stretch(network: &mut Network, factor: i64, random: &mut Random) {
    network.follows_tchecker = false;
    let mut scale = |term: &mut Term| {
        *term = Term::Constant(match term {
            Term::Constant(0) => 0,
            Term::Constant(value) => *value * factor - i64::from(random.chance(10)),
            _ => factor,
        });
    };
    for test in network.conditions.iter_mut().flatten() {
        if let Test::Clock { bound, .. } | Test::Diagonal { bound, .. } = test {
            scale(bound);
        }
    }
    for statement in network.updates.iter_mut().flatten() {
        if let Statement::SetClock { value, .. } = statement {
            scale(value);
        }
    }
}

/// The verdicts, unless the plain search gives up.
fn assert_both_agree(network: &Network, is_apart: bool, seed: u64) -> Option<[bool; 2]> {
    let plain = Engine::new(network, Some(3_000)).unwrap().plainly();
    let fast = Engine::new(network, None).unwrap();
    assert!(fast.timing.is_some());
    let states = BTreeSet::from_iter(plain.reachable_states().ok()?);
    assert_eq!(BTreeSet::from_iter(fast.reachable_states().unwrap()), states, "seed {seed}");
    let agreed = |property| {
        let mut acceptance = asking(network, property);
        acceptance.goal.is_apart = is_apart;
        let expected = plain.check(&acceptance, Rational::ZERO).ok()?.run.is_some();
        let run = fast.check(&acceptance, Rational::ZERO).unwrap().run;
        assert_eq!(run.is_some(), expected, "{property:?}, seed {seed}");
        run.filter(|_| !is_apart).inspect(|run| assert_runs(network, &acceptance.goal, run, &format!("seed {seed}")));
        Some(expected)
    };
    Some([agreed(Property::Reach)?, agreed(Property::Buchi)?])
}

fn assert_varied(outcomes: impl Iterator<Item = Option<[bool; 2]>>) {
    let outcomes = Vec::from_iter(outcomes.flatten());
    for wanted in [[false, false], [true, false], [true, true]] {
        assert!(outcomes.iter().filter(|outcome| **outcome == wanted).count() > 10, "{wanted:?} in {}", outcomes.len());
    }
}

#[test]
fn it_agrees_with_the_plain_search() {
    assert_varied(seeds(600).map(|seed| assert_both_agree(&network_of(&busy_network(seed)), seed % 5 == 0, seed)));
}

/// Some tests become differences, and some assignments copies. Any process may set the clocks that they are about.
fn with_differences(seed: u64) -> Network {
    let random = &mut Random::stream(seed, 1);
    let mut network = network_of(&busy_network(seed));
    let clocks = network.clocks.len();
    let clock = |random: &mut Random| (clocks - 1 - random.below(3)).into();
    for test in network.conditions.iter_mut().flatten() {
        if let Test::Clock { clock: left, op, bound } = test.clone()
            && random.chance(25)
        {
            let bound = if let Term::Constant(value) = bound { Term::Constant(value - 2) } else { bound };
            *test = Test::Diagonal { left, right: clock(random), op, bound };
        }
    }
    for statement in network.updates.iter_mut().flatten() {
        if let Statement::SetClock { from, value: Term::Constant(0), .. } = statement {
            *from = random.chance(15).then(|| clock(random));
        }
    }
    network
}

#[test]
fn it_agrees_on_differences_and_copies() {
    assert_varied(seeds(500).map(|seed| {
        let mut network = with_differences(seed);
        // These are just too large for the narrowest integers, once they add up.
        if seed % 3 == 0 {
            stretch(&mut network, 130, &mut Random::new(seed));
        }
        assert_both_agree(&network, false, seed)
    }));
}

#[test]
fn a_difference_may_name_a_clock_that_only_another_process_copies() {
    let text = "system:S\nevent:e\nclock:1:x\nclock:1:y\nclock:1:z\n\
        process:P\nlocation:P:a{initial:}\nlocation:P:b{labels:final}\nedge:P:a:b:e{provided:x-z>1}\n\
        process:Q\nlocation:Q:a{initial:}\nlocation:Q:b{}\nlocation:Q:c{}\n\
        edge:Q:a:b:e{do:y=0}\nedge:Q:b:c:e{do:z=y}\n";
    assert_eq!(assert_both_agree(&network_of(text), false, 0), Some([true, false]));
}

#[test]
fn it_agrees_on_priorities() {
    assert_varied(seeds(250).map(|seed| {
        let random = &mut Random::stream(seed, 2);
        let mut network = if seed % 4 == 0 { with_differences(seed) } else { network_of(&busy_network(seed)) };
        network.priorities.processes = network.processes.iter().map(|_| random.below(3) as u32).collect();
        assert_both_agree(&network, false, seed)
    }));
}

#[test]
fn it_agrees_on_all_of_the_language() {
    let mut features = Feature::ALL.to_vec();
    features.retain(|feature| *feature != Feature::LargeConstants);
    let mut compared = 0;
    for seed in seeds(200) {
        let network = generate(&features, Property::Buchi, true, &mut Random::new(seed)).unwrap().network;
        compared += Engine::new(&network, None)
            .unwrap()
            .timing
            .and_then(|_| assert_both_agree(&network, false, seed))
            .iter()
            .count();
    }
    assert!(compared > 150, "{compared}");
}

fn largest_factor<B: Bound>(clocks: usize) -> i64 {
    let fits = |factor: i64| B::suits(clocks, 6 * factor) && 6 * factor <= crate::base::limits::CONSTANT as i64;
    (0..50).rev().fold(0, |known, bit| if fits(known | 1 << bit) { known | 1 << bit } else { known })
}

#[test]
fn it_agrees_with_constants_at_the_edge_of_each_width() {
    assert_varied(seeds(900).map(|seed| {
        let mut network = network_of(&busy_network(seed));
        let edge = [largest_factor::<i16>, largest_factor::<i32>, largest_factor::<i64>][seed as usize % 3](
            network.clocks.len(),
        );
        stretch(&mut network, edge + i64::from(seed % 3 != 2 && seed % 4 == 0), &mut Random::new(seed));
        assert_both_agree(&network, false, seed)
    }));
}

/// `y` is never set and always read, so its values pass every width unless the zone is extrapolated.
#[test]
fn a_clock_that_grows_stays_within_its_width() {
    for step in [400, 20_000_000] {
        let text = format!(
            "system:S\nevent:a\nclock:1:x\nclock:1:y\nint:1:0:3000:0:i\nprocess:P\n\
             location:P:l{{initial: : invariant:x<={step}}}\n\
             location:P:g{{labels:g}}\nedge:P:l:l:a{{provided:x=={step} && i<3000 : do:x=0;i=i+1}}\n\
             edge:P:l:g:a{{provided:i==3000 && y<=9}}\n"
        );
        let network = Network { follows_tchecker: false, ..network_of(&text) };
        assert_eq!(Engine::new(&network, None).unwrap().reachable_states().unwrap().len(), 3001);
    }
}

/// `l` counts `y` up, and so does `g`, which accepts but which no run stays in. Only `h` has a cycle.
fn counting(most: u64, way_to_h: &str) -> Network {
    let text = format!(
        "system:S\nevent:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l{{initial: : invariant:x<=1}}\n\
         location:P:g{{labels:g : invariant:x<=1}}\nlocation:P:far\nlocation:P:h{{labels:g}}\n\
         edge:P:l:l:a{{provided:x==1 && y<={most} : do:x=0}}\nedge:P:l:g:a{{provided:y==0}}\n\
         edge:P:g:g:a{{provided:x==1 && y<={most} : do:x=0}}\nedge:P:g:l:a{{provided:y=={most} && x>1}}\n\
         edge:P:l:far:a{{provided:{way_to_h}}}\nedge:P:far:h:a\nedge:P:h:h:a\n"
    );
    Network { follows_tchecker: false, ..network_of(&text) }
}

#[test]
fn a_loop_that_counts_hides_no_cycle() {
    for (most, way_to_h, accepts) in [(1_000_000_000, "y==0", true), (9_000, "y==9000", true), (9_000, "y>9001", false)]
    {
        let network = counting(most, way_to_h);
        let run = Engine::new(&network, Some(100_000))
            .unwrap()
            .check(&asking(&network, Property::Buchi), Rational::ZERO)
            .unwrap()
            .run;
        assert_eq!(run.is_some(), accepts, "{way_to_h}");
        run.inspect(|run| assert_runs(&network, &asking(&network, Property::Buchi).goal, run, way_to_h));
    }
}

#[test]
fn an_abort_is_met_exactly_where_the_plain_search_meets_one() {
    let mut aborts = [0; 2];
    for seed in seeds(400) {
        let text = busy_network(seed).replace("(j + 1) % 3", "j + 2").replace("i + j < 2", "2 / i < 2");
        let network = Network { follows_tchecker: seed % 2 == 0, ..network_of(&text) };
        let engine = || Engine::new(&network, Some(3_000)).unwrap();
        let plain = engine().plainly().reachable_states();
        if !plain.as_ref().is_err_and(|fault| fault.is_out_of_room) {
            assert_eq!(
                engine().reachable_states().is_err_and(|fault| !fault.is_out_of_room),
                plain.is_err(),
                "seed {seed}"
            );
            aborts[usize::from(plain.is_err())] += 1;
        }
    }
    assert!(aborts.iter().all(|count| *count > 50), "{aborts:?}");
}

#[test]
fn more_threads_make_the_same_search() {
    let mut large = 0;
    for seed in seeds(150) {
        let text = busy_network(seed).replace("(j + 1) % 3", if seed % 3 == 0 { "j + 1" } else { "(j + 1) % 3" });
        // A dial makes the queue long, so that there is work to share.
        let dial = "int:1:0:99:9:d\nprocess:Dial\nlocation:Dial:l{initial: : invariant:d<100}\n".to_owned()
            + &String::from_iter(
                [1, 7, 31].map(|step| format!("edge:Dial:l:l:a{{provided:d!=j : do:d=(d+{step})%100}}\n")),
            );
        let network = network_of(&(text + &dial));
        let search = |helpers: usize| {
            let meter = Arc::<Meter>::default();
            let tuning = Tuning { trial: 10, shared_batch: 8, prefers_local_time: seed % 4 == 1 };
            let resources = Resources { helpers, meter: Some(meter.clone()), tuning, ..Resources::states(4_000) };
            let verdict =
                Engine::with(&network, &resources).unwrap().check(&asking(&network, Property::Reach), Rational::ZERO);
            (format!("{verdict:?}"), meter.read())
        };
        let alone = search(0);
        assert_eq!(search(2), alone, "seed {seed}");
        large += usize::from(alone.1.stored > 1_000);
    }
    assert!(large > 20, "{large}");
}
