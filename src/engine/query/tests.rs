//! Each kind of query against the region graph, and each trace against its own delays, on random networks.

use petgraph::Direction::Outgoing;
use petgraph::graph::NodeIndex;

use super::states::MU;
use super::{Answer, Ending, Extreme, Trace, answer};
use crate::base::number::{Cmp, Random, Rational, seeds};
use crate::engine::{Resources, Semantics, random_network};
use crate::format::tchecker::parse_tck;
use crate::network::query::{Formula, Quantity, Query};
use crate::network::{Clocks, Network, Term, Test, Variable};
use crate::regions::{RegionGraph, region_graph};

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
        kind => Formula::junction(
            kind == 5,
            vec![random_formula(network, random, depth - 1), random_formula(network, random, depth - 1)],
        ),
    }
}

fn holds(semantics: &Semantics, formula: &Formula, state: &[i32], clocks: &mut impl Clocks, is_stuck: bool) -> bool {
    match formula {
        Formula::Test(test) => semantics.evaluator(MU).passes(std::slice::from_ref(test), state, clocks).unwrap(),
        Formula::Deadlock(wanted) => *wanted == is_stuck,
        Formula::All(parts) => parts.iter().all(|part| holds(semantics, part, state, clocks, is_stuck)),
        Formula::Any(parts) => parts.iter().any(|part| holds(semantics, part, state, clocks, is_stuck)),
    }
}

struct Regions<'a> {
    graph: RegionGraph,
    semantics: Semantics<'a>,
}

impl Regions<'_> {
    fn is_stuck(&self, node: NodeIndex) -> bool {
        self.graph.edges_directed(node, Outgoing).all(|edge| !edge.weight())
            && self.graph.neighbors(node).all(|later| self.is_stuck(later))
    }

    fn satisfying(&self, formula: &Formula) -> Vec<bool> {
        let test = |node: NodeIndex| {
            holds(&self.semantics, formula, &self.graph[node].0, &mut self.graph[node].1.clone(), self.is_stuck(node))
        };
        self.graph.node_indices().map(test).collect()
    }

    /// The regions from which some maximal path keeps to the formula.
    fn always(&self, formula: &Formula) -> Vec<bool> {
        let mut inside = self.satisfying(formula);
        let is_last = |node: NodeIndex| {
            let mut far = vec![Rational::whole(1000); self.semantics.network.clocks.len()];
            let waits = self.semantics.may_delay(&self.graph[node].0)
                && self.semantics.settle(MU, &self.graph[node].0, &mut far).unwrap();
            self.graph.edges(node).all(|edge| *edge.weight()) && (waits || self.is_stuck(node))
        };
        loop {
            let leaving = Vec::from_iter(self.graph.node_indices().filter(|node| {
                inside[node.index()] && !is_last(*node) && self.graph.neighbors(*node).all(|next| !inside[next.index()])
            }));
            if leaving.is_empty() {
                return inside;
            }
            for node in leaving {
                inside[node.index()] = false;
            }
        }
    }

    fn verdict(&self, query: &Query) -> bool {
        match query {
            Query::Possibly(goal) => self.satisfying(goal).contains(&true),
            Query::PotentiallyAlways(formula) => self.always(formula)[0],
            Query::LeadsTo(cause, effect) => !self
                .satisfying(cause)
                .into_iter()
                .zip(self.always(&effect.clone().negated()))
                .any(|(one, other)| one && other),
            _ => unreachable!(),
        }
    }
}

/// Returns each state on the way, before and after each step.
fn replay(semantics: &Semantics, trace: &Trace) -> Vec<(Vec<i32>, Vec<Rational>)> {
    let (mut state, mut clocks) = (trace.start.clone(), vec![Rational::ZERO; semantics.network.clocks.len()]);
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
        // An idle step cannot be told from a delay in a trace.
        let text = random_network(seed).replace("sync:P0@weak?:P1@weak?\n", "");
        let network = parse_tck(&text, &[]).unwrap().network;
        network.has_one_sound_start().then(|| (text, network, Random::stream(seed, 1)))
    })
}

#[test]
fn verdicts_agree_with_regions_and_traces_run() {
    let (mut verdicts, mut endings) = ([[0; 2]; 4], Vec::new());
    for (text, network, mut random) in networks(400) {
        let [one, other] = [0; 2].map(|_| random_formula(&network, &mut random, 2));
        let watched = super::states::observed(&network, one.tests().into_iter().chain(other.tests()));
        let Some(graph) = region_graph(&watched, 3000) else { continue };
        let (regions, semantics) = (Regions { graph, semantics: Semantics::new(&watched) }, Semantics::new(&network));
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
            let Answer::Verdict { holds: said, trace } = answer(&network, query, &Resources::default()).unwrap() else {
                unreachable!()
            };
            assert_eq!(said, regions.verdict(query), "{query:?}\n{text}");
            verdicts[kind][usize::from(said)] += 1;
            let Some(trace) = trace else { continue };
            let truths = Vec::from_iter(
                replay(&semantics, &trace)
                    .into_iter()
                    .map(|(state, mut clocks)| holds(&semantics, &one, &state, &mut clocks, false)),
            );
            assert!(
                if kind == 2 { !truths.contains(&false) } else { truths[truths.len() - 1] == (kind < 2) },
                "{query:?}\n{trace:?}\n{text}"
            );
            endings.push(trace.ending);
        }
    }
    assert!(verdicts.as_flattened().iter().all(|count| *count > 20), "{verdicts:?}");
    assert!([Ending::Deadlock, Ending::WaitsForEver, Ending::Cycle(0)].iter().all(|own| endings.contains(own)));
}

#[test]
fn an_extreme_is_where_reachability_changes() {
    let mut kinds = [0; 3];
    for (text, network, mut random) in networks(300) {
        let (condition, is_sup) = (random_formula(&network, &mut random, 1), random.chance(60));
        let query = Query::Extremes { is_sup, condition: condition.clone(), quantities: vec![Quantity::Clock(0)] };
        let Ok(Answer::Extremes(found)) = answer(&network, &query, &Resources::default()) else { continue };
        let reached = |op: Cmp, value: i64| {
            let goal = Formula::All(vec![
                condition.clone(),
                Formula::Test(Test::clock(0, if is_sup { op } else { op.mirrored() }, value)),
            ]);
            super::reaches(&network, &goal, &Resources::default()).unwrap().is_some()
        };
        let (kind, is_right) = match found[0] {
            Extreme::Nowhere => (0, !reached(Cmp::Gt, if is_sup { -1 } else { 60 })),
            Extreme::At { value, is_attained } => (
                1,
                !reached(Cmp::Gt, value)
                    && reached(Cmp::Ge, value) == is_attained
                    && reached(Cmp::Gt, if is_sup { value - 1 } else { value + 1 }),
            ),
            Extreme::Unbounded => (2, reached(Cmp::Gt, 60)),
        };
        assert!(is_right, "{query:?}: {found:?}\n{text}");
        kinds[kind] += 1;
    }
    assert!(kinds.iter().all(|count| *count > 15), "{kinds:?}");
}
