//! Derived weights against the brute-force search, on random tiles. `TTAC_ROUNDS` multiplies their number.

use std::path::Path;

use super::brute_force::Concrete;
use super::{DeriveError, derive_costs, derive_sets, first_weight_holds};
use crate::base::diagnostic::Diagnostics;
use crate::base::limits;
use crate::base::number::{Cmp, Cost, Random, Rational, seeds};
use crate::base::source::Disk;
use crate::language::elaborate::{elaborate, load};
use crate::language::model::{BasicTile, Exit, Kind, Property, TileId};
use crate::oracle::zone::Budget;

fn tile_from(text: &str) -> BasicTile {
    let mut diagnostics = Diagnostics::default();
    let loaded = load(Path::new("tile.tta"), text.to_owned(), &Disk, &mut diagnostics);
    let program = elaborate(&loaded.modules, loaded.names, &mut diagnostics);
    assert!(!diagnostics.has_errors(), "{text}\n{diagnostics:?}");
    program.basic(TileId(0)).clone()
}

/// Any tile that the kind allows, entry-dependent or not, with its constants multiplied by `factor`.
fn random_tile(seed: u64, kind: Kind, factor: u64) -> String {
    let random = &mut Random::new(seed);
    let clocks = &["x", "y", "w"][..if kind == Kind::Plain && random.chance(30) { 3 } else { 2 }];
    let largest = if clocks.len() == 3 { 2 } else { 3 };
    let bound = |random: &mut Random| {
        if kind == Kind::Parametric && random.chance(45) {
            "mu".to_owned()
        } else {
            (factor * random.between(0, largest).max(random.between(0, 1))).to_string()
        }
    };
    let guard = |random: &mut Random| {
        let atom =
            |random: &mut Random| format!("{} {} {}", random.pick(clocks), random.pick(&Cmp::ALL), bound(random));
        match random.below(10) {
            0..2 => "true".to_owned(),
            2..7 => atom(random),
            7..9 => format!("{} && {}", atom(random), atom(random)),
            _ => format!("{} || {}", atom(random), atom(random)),
        }
    };
    let resets = |random: &mut Random, percent: u64, tested: &str| {
        let chosen: Vec<&str> =
            clocks.iter().copied().filter(|clock| random.chance(percent) && !tested.contains(clock)).collect();
        if chosen.is_empty() { String::new() } else { format!(" reset {}", chosen.join(", ")) }
    };
    let price = |random: &mut Random, word: &str| {
        if kind == Kind::Priced { format!(" {word} {}", random.below(5)) } else { String::new() }
    };
    let count = random.between(1, 5) as usize;
    let mut text = format!("tile T {{\nclock {};\n", clocks.join(", "));
    let mut invariants = Vec::new();
    for location in 0..count {
        let invariant = format!("{} {} {}", random.pick(clocks), random.pick(&["<", "<="]), bound(random));
        invariants.push(if random.chance(20) { invariant } else { "true".to_owned() });
        text += &format!("loc q{location} invariant {}{};\n", invariants[location], price(random, "rate"));
    }
    let assumption = if random.chance(25) { guard(random) } else { "true".to_owned() };
    text += &format!("in q0 assume {assumption}{};\n", resets(random, 88, ""));
    let last = count - 1;
    text += &if random.chance(50) {
        format!("accept q{last};\n")
    } else {
        format!("out q{last} guarantee {};\n", guard(random))
    };
    for edge in 0..last + random.between(1, 4) as usize {
        let (source, target) = if edge < last {
            (edge, edge + 1)
        } else {
            (last - random.below(count).min(random.below(count)), random.below(count))
        };
        let guard = guard(random);
        let tested = if kind == Kind::Parametric { format!("{guard}{}", invariants[source]) } else { String::new() };
        text +=
            &format!("q{source} -> q{target} when {guard}{}{};\n", resets(random, 45, &tested), price(random, "cost"));
    }
    text + "}"
}

fn budget() -> Budget {
    Budget::new(limits::ZONE_WORK)
}

fn exit_of(tile: &BasicTile) -> Exit {
    if tile.accepts() { Exit::Accept } else { Exit::Output(0) }
}

/// Returns how many weights were empty, not empty, and entry-dependent.
fn compare_sets(kind: Kind, rounds: u64) -> [u32; 3] {
    let mut outcomes = [0; 3];
    for seed in seeds(rounds) {
        let text = random_tile(seed, kind, 1);
        let tile = tile_from(&text);
        let property = if seed % 4 == 0 { Property::Reach } else { Property::Buchi };
        match derive_sets(&tile, property, &mut budget()) {
            Ok(table) => {
                let set = table.get(0, 0);
                let ends =
                    set.intervals().flat_map(|part| [part.low.value(), part.high.value(), part.simplest()]).flatten();
                let fixed =
                    ["0", "1/2", "1", "4/3", "2", "5/2", "3", "7"].map(|text| text.parse::<Rational>().unwrap());
                for mu in ends.chain(fixed).take(if kind == Kind::Parametric { usize::MAX } else { 1 }) {
                    let concrete = Concrete::new(&tile, mu);
                    let fates = concrete.fates(0, &concrete.entries(0), exit_of(&tile), property);
                    assert_eq!(
                        set.contains(mu),
                        fates.contains(&true),
                        "{text}\n{property:?} gave {set}, wrong at {mu}"
                    );
                    assert!(!(fates.contains(&true) && fates.contains(&false)), "{text}\ndepends on the entry at {mu}");
                    let at_one_value = first_weight_holds(&tile, property, mu, &mut budget()).unwrap();
                    assert_eq!(at_one_value, Some(set.contains(mu)), "{text}\n{property:?} at {mu}");
                }
                outcomes[usize::from(!set.is_empty())] += 1;
            }
            Err(DeriveError::Dependent(dependences)) => {
                let dependence = &dependences[0].0;
                let concrete = Concrete::new(&tile, dependence.first.mu);
                let entries = [&dependence.first, &dependence.second].map(|sample| concrete.region_of(&sample.clocks));
                assert!(entries.iter().all(|entry| concrete.entries(0).contains(entry)), "{text}\n{dependence:?}");
                assert_eq!(
                    concrete.fates(0, &entries, exit_of(&tile), property),
                    [true, false],
                    "{text}\n{dependence:?}"
                );
                outcomes[2] += 1;
            }
            Err(failure) => panic!("{text}\n{failure:?}"),
        }
    }
    outcomes
}

#[test]
fn parametric_weights_agree_with_regions() {
    assert!(compare_sets(Kind::Parametric, 600).iter().all(|count| *count > 20));
}

#[test]
fn plain_weights_agree_with_regions() {
    assert!(compare_sets(Kind::Plain, 1200).iter().all(|count| *count > 20));
}

#[test]
fn costs_agree_with_corner_points_and_real_runs() {
    const GRID: u64 = 12;
    let mut attained = [0; 2];
    for seed in seeds(1500) {
        let text = random_tile(seed, Kind::Priced, 1);
        let tile = tile_from(&text);
        let table = match derive_costs(&tile, &mut budget()) {
            Err(DeriveError::Dependent(_)) => continue,
            other => other.unwrap(),
        };
        let cost = *table.get(0, 0);
        let concrete = Concrete::new(&tile, Rational::ZERO);
        let entries = concrete.entries(0);
        assert!(!entries.is_empty() || cost == Cost::Infinite, "{text}");
        for entry in entries.iter().filter(|entry| entry.iter().flatten().all(|clock| clock.1 == 0)).take(2) {
            let least = concrete.corner_cost(0, entry, exit_of(&tile));
            assert_eq!(cost.amount(), least.map(u128::from), "{text}");
            if let Some(least) = least {
                let reached = concrete.grid_cost(0, entry, exit_of(&tile), GRID) == Some(least * GRID);
                assert_eq!(cost.is_attained(), reached, "{text}");
                attained[usize::from(reached)] += 1;
            }
        }
    }
    assert!(attained.iter().all(|count| *count > 50), "{attained:?}");
}

#[test]
fn the_work_does_not_grow_with_the_constants() {
    for (seed, kind) in seeds(300).zip([Kind::Parametric, Kind::Plain, Kind::Priced].into_iter().cycle()) {
        let work = [10, 1_000_000].map(|factor| {
            let tile = tile_from(&random_tile(seed, kind, factor));
            let mut budget = budget();
            let derived = match kind {
                Kind::Priced => derive_costs(&tile, &mut budget).is_ok(),
                _ => derive_sets(&tile, Property::Buchi, &mut budget).is_ok(),
            };
            (derived, budget.left())
        });
        assert_eq!(work[0], work[1], "{}", random_tile(seed, kind, 1));
    }
}

#[test]
fn a_parametric_loop_does_not_count_up_to_a_large_constant() {
    let work = [10, 1_000_000].map(|n| {
        let text = format!(
            "tile T {{ clock x, y; in a reset x, y; loc b; accept c;
                a -> b when x == 1; a -> b when x == mu; b -> a reset x; b -> c when y == {n}; c -> a reset x, y; }}"
        );
        let mut budget = budget();
        assert_eq!(
            derive_sets(&tile_from(&text), Property::Buchi, &mut budget).unwrap().get(0, 0).to_string(),
            "[0, inf)"
        );
        budget.left()
    });
    assert_eq!(work[0], work[1]);
}
