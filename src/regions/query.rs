//! Uppaal's queries on the region graph.

use petgraph::graph::NodeIndex;

use super::graph::{Explored, RegionGraph, explore};
use crate::base::number::Rational;
use crate::network::{Evaluator, Formula, Network, Test};
use crate::question::{Answer, Extreme, Quantity, Query, Stretch, Values};

/// How far beyond the network's constants a clock is followed for `sup` and `inf`.
const HEADROOM: i64 = 8;

/// `None` if there are more than `most` regions, a run aborts, or a clock's extreme lies too far out to tell.
pub fn answer(network: &Network, query: &Query, most: usize) -> Option<Answer> {
    let holds = match query {
        Query::Possibly(goal) => Model::of(network, &goal.tests(), most)?.satisfying(goal)?.contains(&true),
        Query::Invariantly(formula) => {
            !Model::of(network, &formula.tests(), most)?.satisfying(formula)?.contains(&false)
        }
        Query::PotentiallyAlways(formula) => *Model::of(network, &formula.tests(), most)?.always(formula)?.first()?,
        Query::Eventually(formula) => {
            !*Model::of(network, &formula.tests(), most)?.always(&formula.clone().negated())?.first()?
        }
        Query::LeadsTo(cause, effect) => {
            let model = Model::of(network, &[cause.tests(), effect.tests()].concat(), most)?;
            let escapes = model.always(&effect.clone().negated())?;
            !model.satisfying(cause)?.into_iter().zip(escapes).any(|(is_caused, escapes)| is_caused && escapes)
        }
        Query::Extremes { is_sup, condition, quantities } => {
            let each = quantities.iter().map(|quantity| extreme(network, *is_sup, condition, quantity, most));
            return each.collect::<Option<_>>().map(Answer::Extremes);
        }
        Query::Bounds { condition, quantities } => {
            let each = quantities.iter().map(|quantity| values(network, condition, quantity, most));
            return each.collect::<Option<_>>().map(Answer::Values);
        }
    };
    Some(Answer::Truth(holds))
}

fn ceiling(network: &Network) -> i64 {
    network.max_constant() as i64 + HEADROOM
}

/// Twice the quantity in each region that meets the condition. An odd number stands for the values between two whole
/// ones.
fn halves(network: &Network, condition: &Formula, quantity: &Quantity, most: usize) -> Option<Vec<i64>> {
    let mut tests = condition.tests();
    let watching = [quantity.test(1), quantity.test(ceiling(network))];
    tests.extend(&watching);
    let model = Model::of(network, &tests, most)?;
    let meeting = model.graph.node_indices().zip(model.satisfying(condition)?).filter(|(_, holds)| *holds);
    let halves = meeting.map(|(node, _)| {
        let (state, valuation) = &model.graph[node];
        match quantity {
            Quantity::Integer(term) => model.evaluator().term(term, state).ok()?.checked_mul(2),
            Quantity::Clock(clock) => Some(valuation.halves(*clock)),
        }
    });
    halves.collect()
}

fn extreme(network: &Network, is_sup: bool, condition: &Formula, quantity: &Quantity, most: usize) -> Option<Extreme> {
    let halves = halves(network, condition, quantity, most)?;
    let Some(&end) = (if is_sup { halves.iter().max() } else { halves.iter().min() }) else {
        return Some(Extreme::Nowhere);
    };
    if matches!(quantity, Quantity::Clock(_)) && end > 2 * ceiling(network) {
        return None;
    }
    Some(Extreme::At { value: (end + i64::from(is_sup)).div_euclid(2), is_attained: end % 2 == 0 })
}

fn values(network: &Network, condition: &Formula, quantity: &Quantity, most: usize) -> Option<Values> {
    let halves = halves(network, condition, quantity, most)?;
    let stretches = halves.iter().map(|halves| Stretch { low: *halves, high: *halves });
    match quantity {
        Quantity::Integer(_) => Some(Values::of_integer(stretches)),
        Quantity::Clock(_) => {
            halves.iter().all(|value| *value <= 2 * ceiling(network)).then(|| Values::of_clock(stretches))
        }
    }
}

struct Model<'a> {
    network: &'a Network,
    offsets: Vec<usize>,
    /// Its first node is the start.
    graph: RegionGraph,
    /// For each region, whether time can pass for ever without leaving it.
    is_endless: Vec<bool>,
}

impl<'a> Model<'a> {
    /// Its regions also tell apart what these `tests` do.
    fn of(network: &'a Network, tests: &[&Test], most: usize) -> Option<Model<'a>> {
        let Explored { graph, is_endless } = explore(network, tests, most)?;
        Some(Model { network, offsets: network.offsets(), graph, is_endless })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { network: self.network, offsets: &self.offsets, mu: Rational::ZERO }
    }

    /// Whether no step can be taken, now or after any delay.
    fn is_stuck(&self, node: NodeIndex) -> bool {
        let mut now = Some(node);
        while let Some(node) = now {
            if self.graph.edges(node).any(|edge| *edge.weight()) {
                return false;
            }
            now = self.graph.neighbors(node).next();
        }
        true
    }

    fn holds(&self, formula: &Formula, node: NodeIndex) -> Option<bool> {
        let (state, valuation) = &self.graph[node];
        match formula {
            Formula::Test(test) => {
                self.evaluator().passes(std::slice::from_ref(test), state, &mut valuation.clone()).ok()
            }
            Formula::Deadlock(wanted) => Some(*wanted == self.is_stuck(node)),
            Formula::All(parts) => parts.iter().try_fold(true, |all, part| Some(all && self.holds(part, node)?)),
            Formula::Any(parts) => parts.iter().try_fold(false, |any, part| Some(any || self.holds(part, node)?)),
        }
    }

    /// For each region, whether the formula holds in it.
    fn satisfying(&self, formula: &Formula) -> Option<Vec<bool>> {
        self.graph.node_indices().map(|node| self.holds(formula, node)).collect()
    }

    /// For each region, whether some maximal path from it keeps to the formula.
    fn always(&self, formula: &Formula) -> Option<Vec<bool>> {
        let may_end = |node: NodeIndex| self.is_endless[node.index()] || self.graph.neighbors(node).next().is_none();
        let mut inside = self.satisfying(formula)?;
        let mut pending = Vec::from_iter(self.graph.node_indices());
        while let Some(node) = pending.pop() {
            if inside[node.index()] && !may_end(node) && self.graph.neighbors(node).all(|next| !inside[next.index()]) {
                inside[node.index()] = false;
                pending.extend(self.graph.neighbors_directed(node, petgraph::Direction::Incoming));
            }
        }
        Some(inside)
    }
}
