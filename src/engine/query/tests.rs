//! Each kind of query against the region graph, and each trace against its own delays, on random networks.

use super::states::MU;
use super::{Ending, Trace, answer};
use crate::base::diagnostic::Code;
use crate::base::number::{Cmp, Random, Rational, seeds};
use crate::engine::{Concrete, Move, Resources, Semantics, random_network};
use crate::format::tchecker::parse_tck;
use crate::network::{Clocks, Formula, Network, Term, Test, Variable};
use crate::question::{Answer, Extreme, Problem, Quantity, Query, Question};
use crate::regions;

fn random_formula(network: &Network, random: &mut Random, depth: u32) -> Formula {
    let process = random.below(network.processes.len());
    match random.below(if depth == 0 { 4 } else { 7 }) {
        0 => Formula::of(Term::At {
            process: process as u32,
            location: random.below(network.processes[process].locations.len()) as u32,
        }),
        1 => Formula::Test(Variable::global(0).is(*random.pick(&Cmp::ALL), random.below(3) as i64)),
        2 | 3 => Formula::of_test(Test::clock(
            random.below(network.clocks.len()),
            *random.pick(&Cmp::ALL),
            random.below(5) as i64,
        )),
        4 => random_formula(network, random, depth - 1).negated(),
        kind => {
            let parts = vec![random_formula(network, random, depth - 1), random_formula(network, random, depth - 1)];
            if kind == 5 { Formula::all(parts) } else { Formula::any(parts) }
        }
    }
}

fn holds(semantics: &Semantics, formula: &Formula, state: &[i32], clocks: &mut impl Clocks) -> bool {
    match formula {
        Formula::Test(test) => semantics.evaluator(MU).passes(std::slice::from_ref(test), state, clocks).unwrap(),
        Formula::Deadlock(_) => unreachable!(),
        Formula::All(parts) => parts.iter().all(|part| holds(semantics, part, state, clocks)),
        Formula::Any(parts) => parts.iter().any(|part| holds(semantics, part, state, clocks)),
    }
}

fn by_regions(network: &Network, query: &Query) -> Option<Answer> {
    regions::answer(&Problem { network: network.clone(), question: Question::Query(query.clone()) }, 3000)
}

/// Returns each state on the way, before and after each step.
fn replay(semantics: &Semantics, trace: &Trace) -> Vec<(Vec<i32>, Vec<Rational>)> {
    let mut state = trace.start.clone();
    let mut clocks = vec![Rational::ZERO; semantics.network.clocks.len()];
    let mut all = vec![(state.clone(), clocks.clone())];
    for step in &trace.steps {
        assert!(step.delay == Rational::ZERO || (step.delay > Rational::ZERO && semantics.may_delay(&state)));
        clocks = clocks.iter().map(|value| value.checked_add(step.delay).unwrap()).collect();
        all.push((state.clone(), clocks.clone()));
        let priority = |step: &Move| semantics.priority(step);
        let rivals = Concrete { state: state.clone(), clocks: clocks.clone() }.successors(semantics);
        assert!(step.edges.is_empty() || rivals.iter().all(|(rival, _)| priority(rival) <= priority(&step.edges)));
        assert!(
            semantics.settle(MU, &state, &mut clocks).unwrap()
                && semantics.fire(MU, &mut state, &mut clocks, &step.edges).unwrap()
        );
        assert_eq!(state, step.state);
        assert!(step.resets.iter().all(|(clock, value)| clocks[*clock] == *value));
        all.push((state.clone(), clocks.clone()));
    }
    assert_eq!(clocks, trace.clocks);
    all
}

fn networks(count: u64) -> impl Iterator<Item = (String, Network, Random)> {
    seeds(count).filter_map(|seed| {
        let text = random_network(seed);
        let mut network = parse_tck(&text).unwrap().network;
        let mut random = Random::stream(seed, 1);
        if seed % 3 == 0 {
            network.priorities.processes = network.processes.iter().map(|_| random.below(2) as u32).collect();
            network.priorities.events = network.events.iter().map(|_| Some(random.below(3) as u32)).collect();
        }
        network.has_one_sound_start().then(|| (format!("{text}{:?}", network.priorities), network, random))
    })
}

#[test]
fn verdicts_agree_with_regions_and_traces_run() {
    let mut verdicts = [[0; 2]; 4];
    let mut endings = Vec::new();
    for (text, network, mut random) in networks(400) {
        let [one, other] = [0; 2].map(|_| random_formula(&network, &mut random, 2));
        let semantics = Semantics::new(&network);
        let stuck = Formula::All(vec![one.clone(), Formula::Deadlock(random.chance(70))]);
        for (kind, query) in [
            Query::Possibly(one.clone()),
            Query::Possibly(stuck),
            Query::PotentiallyAlways(one.clone()),
            Query::LeadsTo(other, one.clone()),
        ]
        .iter()
        .enumerate()
        {
            let Some(right) = by_regions(&network, query) else { continue };
            let (said, trace) = answer(&network, query, &Resources::default()).unwrap();
            assert_eq!(said, right, "{query:?}\n{text}");
            verdicts[kind][usize::from(!said.is_empty())] += 1;
            let Some(trace) = trace else { continue };
            let truths = Vec::from_iter(
                replay(&semantics, &trace)
                    .into_iter()
                    .map(|(state, mut clocks)| holds(&semantics, &one, &state, &mut clocks)),
            );
            assert!(
                if kind == 2 { !truths.contains(&false) } else { truths[truths.len() - 1] == (kind < 2) },
                "{query:?}\n{trace:?}\n{text}"
            );
            endings.push(trace.ending);
        }
    }
    assert!(verdicts.as_flattened().iter().all(|count| *count > 20), "{verdicts:?}");
    assert!([Ending::Deadlock, Ending::WaitsForEver, Ending::Cycle(0)].iter().all(|ending| endings.contains(ending)));
}

#[test]
fn extremes_agree_with_regions() {
    let mut kinds = [0; 4];
    for (text, network, mut random) in networks(400) {
        let condition = random_formula(&network, &mut random, 1);
        let quantity =
            if random.chance(80) { Quantity::Clock(0) } else { Quantity::Integer(Variable::global(0).read()) };
        let query =
            Query::Extremes { is_sup: random.chance(60), condition: condition.clone(), quantities: vec![quantity] };
        let said = match answer(&network, &query, &Resources::default()) {
            // With a copy of the clock, the engine refuses to say that it grows for ever.
            Err(error)
                if network.has_clock_copies() && [Code::Limit, Code::Unsupported].contains(&error.diagnostic.code) =>
            {
                continue;
            }
            found => found.unwrap().0,
        };
        let Answer::Extremes(extremes) = &said else { panic!("{said}") };
        let (kind, query, said) = match extremes[0] {
            Extreme::Nowhere => (0, query, said),
            Extreme::At { is_attained, .. } => (1 + usize::from(is_attained), query, said),
            // Regions follow a clock only so far.
            Extreme::Unbounded => {
                let far = Formula::All(vec![condition, Formula::Test(Test::clock(0, Cmp::Gt, 25))]);
                (3, Query::Possibly(far), Answer::Truth(true))
            }
        };
        if let Some(right) = by_regions(&network, &query) {
            assert_eq!(said, right, "{query:?}\n{text}");
            kinds[kind] += 1;
        }
    }
    assert!(kinds.iter().all(|count| *count > 5), "{kinds:?}");
}

#[test]
fn bounds_agree_with_regions() {
    let (mut with_gaps, mut unbounded) = (0, 0);
    for (text, network, mut random) in networks(400) {
        let condition = random_formula(&network, &mut random, 2);
        let quantity =
            if random.chance(80) { Quantity::Clock(0) } else { Quantity::Integer(Variable::global(0).read()) };
        let bounds = |condition: Formula| Query::Bounds { condition, quantities: vec![quantity.clone()] };
        let said = match answer(&network, &bounds(condition.clone()), &Resources::default()) {
            Err(error) if error.diagnostic.code == Code::Unsupported || network.has_clock_copies() => continue,
            found => found.unwrap().0.to_string(),
        };
        // Regions follow a clock only so far.
        let far = network.max_constant() as i64 + 8;
        let is_cut = said.ends_with("inf)");
        let near = Formula::All(vec![condition.clone(), Formula::Test(Test::clock(0, Cmp::Le, far))]);
        let Some(right) = by_regions(&network, &bounds(if is_cut { near } else { condition })) else { continue };
        assert_eq!(said.replace("inf)", &format!("{far}]")), right.to_string(), "{text}");
        with_gaps += usize::from(said.contains('|'));
        unbounded += usize::from(is_cut);
    }
    assert!(with_gaps > 2 && unbounded > 2, "{with_gaps} {unbounded}");
}
