//! Each kind of query against the region graph, and each trace against its own delays, on random networks.

use super::states::MU;
use super::{Ending, Trace, answer};
use crate::base::diagnostic::Code;
use crate::base::number::{Cmp, Random, Rational, seeds};
use crate::engine::{Resources, Semantics, random_network};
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
        assert!(
            semantics.settle(MU, &state, &mut clocks).unwrap()
                && semantics.fire(MU, &mut state, &mut clocks, &step.edges).unwrap()
        );
        assert_eq!(state, step.state);
        all.push((state.clone(), clocks.clone()));
    }
    all
}

fn networks(count: u64) -> impl Iterator<Item = (String, Network, Random)> {
    seeds(count).filter_map(|seed| {
        let text = random_network(seed);
        let network = parse_tck(&text).unwrap().network;
        network.has_one_sound_start().then(|| (text, network, Random::stream(seed, 1)))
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
