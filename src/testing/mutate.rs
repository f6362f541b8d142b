//! Small changes to somebody's network, after which the built-in engine finds its answer afresh.

use crate::base::number::{Cmp, Random};
use crate::engine::Engine;
use crate::format::tchecker::{parse_tck, tck_text};
use crate::network::{Arithmetic, Network, Statement, Term, Test, Urgency};

/// A larger search would slow a campaign more than it tests a checker.
const MOST_STATES: u64 = 50_000;

/// A mutant of the `.tck` text at this place among the `seeds`. `None` if each that was tried aborts or is too large.
pub fn mutant(seeds: &[String], place: usize, random: &mut Random) -> Option<String> {
    const MOST_TRIES: usize = 8;

    let original = tck_text(&parse_tck(seeds.get(place)?).ok()?.network);
    (0..MOST_TRIES).find_map(|_| {
        let text =
            if random.chance(20) { joined(&original, random.pick(seeds).as_str(), random)? } else { original.clone() };
        let mut file = parse_tck(&text).ok()?;
        file.network.unshare();
        for _ in 0..random.between(1, 3) {
            change(&mut file.network, random);
        }
        let text = tck_text(&file.network);
        let read =
            parse_tck(&text).ok().filter(|read| read.warnings.len() <= file.warnings.len() && text != original)?;
        Engine::new(&read.network, Some(MOST_STATES)).ok()?.reachable_states().ok().map(|_| text)
    })
}

/// Makes one small change, if it finds a place for the one that it draws.
pub fn change(network: &mut Network, random: &mut Random) {
    const MUTATIONS: [fn(&mut Network, &mut Random); 6] =
        [change_comparison, change_comparison, change_constant, change_arithmetic, change_reset, change_urgency];
    random.pick(&MUTATIONS)(network, random);
}

/// The two side by side, with the first's goal. A clock of each may become one, so that they disturb each other.
fn joined(first: &str, second: &str, random: &mut Random) -> Option<String> {
    let mut other = parse_tck(second).ok()?.network;
    let variables = other.ints.iter_mut().chain(&mut other.locals).map(|int| &mut int.name);
    let processes = other.processes.iter_mut().map(|process| &mut process.name);
    for name in [&mut other.clocks, &mut other.events, &mut other.labels]
        .into_iter()
        .flatten()
        .chain(variables)
        .chain(processes)
    {
        name.insert_str(0, "joined_");
    }
    let declarations = tck_text(&other);
    let mut both = parse_tck(&format!("{first}{}", declarations.split_once('\n')?.1)).ok()?.network;
    let ours = both.clocks.len() - other.clocks.len();
    if ours > 0 && !other.clocks.is_empty() && !both.has_clock_arrays() && random.chance(70) {
        let kept = random.below(ours);
        let gone = ours + random.below(other.clocks.len());
        both.for_each_clock(&mut |clock| clock.id = if clock.id == gone { kept } else { clock.id });
        both.drop_clocks(gone..gone + 1);
    }
    Some(tck_text(&both))
}

/// Edits one of the terms that are wanted.
fn change_a_term(
    network: &mut Network,
    random: &mut Random,
    is_wanted: fn(&Term) -> bool,
    edit: fn(&mut Term, &mut Random),
) {
    let mut count = 0;
    network.for_each_term(&mut |term| count += usize::from(is_wanted(term)));
    let chosen = random.below(count);
    let mut seen = 0;
    network.for_each_term(&mut |term| {
        if is_wanted(term) {
            if seen == chosen {
                edit(term, random);
            }
            seen += 1;
        }
    });
}

fn change_comparison(network: &mut Network, random: &mut Random) {
    let on_clocks = network.conditions.iter_mut().flatten().filter_map(|test| match test {
        Test::Clock { op, .. } | Test::Diagonal { op, .. } => Some(op),
        Test::Int(_) => None,
    });
    let mut on_clocks = Vec::from_iter(on_clocks);
    if !on_clocks.is_empty() && random.chance(70) {
        let place = random.below(on_clocks.len());
        *on_clocks[place] = *random.pick(&[Cmp::Lt, Cmp::Le, Cmp::Eq, Cmp::Ge, Cmp::Gt]);
        return;
    }
    change_a_term(
        network,
        random,
        |term| matches!(term, Term::Compare(..)),
        |term, random| {
            if let Term::Compare(_, op, _) = term {
                *op = *random.pick(&Cmp::ALL);
            }
        },
    );
}

/// By one, so that it stays near those that it is compared with, and never to below 0.
fn change_constant(network: &mut Network, random: &mut Random) {
    change_a_term(
        network,
        random,
        |term| matches!(term, Term::Constant(_)),
        |term, random| {
            if let Term::Constant(value) = term {
                *value = value.saturating_add(if *value > 0 && random.chance(50) { -1 } else { 1 });
            }
        },
    );
}

fn change_arithmetic(network: &mut Network, random: &mut Random) {
    change_a_term(
        network,
        random,
        |term| matches!(term, Term::Arithmetic(_, rest) if rest.len() == 1),
        |term, random| {
            if let Term::Arithmetic(_, rest) = term {
                rest[0].0 = *random.pick(&[Arithmetic::Add, Arithmetic::Subtract, Arithmetic::Multiply]);
            }
        },
    );
}

/// An edge loses its reset of a clock, or gains one.
fn change_reset(network: &mut Network, random: &mut Random) {
    let process = random.below(network.processes.len());
    let edges = network.processes.get(process).map_or(0, |process| process.edges.len());
    if edges == 0 || network.clocks.is_empty() {
        return;
    }
    let edge = random.below(edges);
    let mut statements = network[network.processes[process].edges[edge].update].to_vec();
    match statements.iter().position(|statement| matches!(statement, Statement::SetClock { .. })) {
        Some(place) if random.chance(60) => drop(statements.remove(place)),
        _ => statements.push(Statement::SetClock {
            clock: random.below(network.clocks.len()).into(),
            from: None,
            value: Term::Constant(0),
        }),
    }
    network.processes[process].edges[edge].update = network.add_update(statements);
}

fn change_urgency(network: &mut Network, random: &mut Random) {
    let place = random.below(network.locations().count());
    if let Some(location) = network.processes.iter_mut().flat_map(|process| &mut process.locations).nth(place) {
        location.urgency = match location.urgency {
            Urgency::Normal => *random.pick(&[Urgency::Urgent, Urgency::Committed]),
            Urgency::Urgent | Urgency::Committed => Urgency::Normal,
            Urgency::Branch => Urgency::Branch,
        };
    }
}
