//! One shortest-distance algorithm for every semiring, after Mohri, "Semiring Frameworks and Algorithms for
//! Shortest-Distance Problems", and the search for a witness path.

use std::collections::VecDeque;

use super::Semiring;
use super::transitions::{State, Transition, Transitions};
use super::turns::Turns;
use crate::base::limits;

const NO_STATE: State = State::MAX;

#[derive(Debug)]
pub struct TooMuchWork;

/// What is known of a state. It is kept together, since a large graph visits its states at random.
struct Progress<W> {
    distance: W,
    /// The weight last sent to it. Another that adds nothing to that need not be sent.
    sent: W,
    /// Its place in the graph's order.
    place: u32,
}

/// The sum, for each state, of the weights of all paths to it from `sources`.
///
/// States are visited in passes, in reverse postorder, so an acyclic graph takes one pass. Only a state whose sum
/// changed sends it on. `weights[0]` must be one.
pub fn distances<S: Semiring>(
    semiring: &S,
    graph: &Transitions,
    weights: &[S::Weight],
    sources: &[State],
) -> Result<Vec<S::Weight>, TooMuchWork> {
    let place = reverse_postorder(graph, sources);
    let zero = semiring.zero();
    let mut work = (graph.state_count() as u64).saturating_mul(2 * semiring.footprint(&zero) as u64);
    let allowed = limits::ORACLE_WORK + 4 * graph.count() as u64;
    if work > allowed {
        return Err(TooMuchWork);
    }
    let mut states = vec![NO_STATE; place.len()];
    for (state, place) in graph.states().zip(&place).filter(|(_, place)| (**place as usize) < graph.state_count()) {
        states[*place as usize] = state;
    }
    let mut all =
        Vec::from_iter(place.into_iter().map(|place| Progress { distance: zero.clone(), sent: zero.clone(), place }));
    let mut waiting = Turns::new();
    let mut terms = VecDeque::new();
    for source in sources {
        waiting.push(all[*source as usize].place, semiring.one());
    }
    while let Some(place) = waiting.pop(|weight| terms.push_back(weight)) {
        // Adding in pairs keeps a million different sets from costing a million squared.
        while let (Some(a), Some(b)) = (terms.front(), terms.get(1)) {
            let sum = semiring.plus(a, b);
            terms.drain(..2);
            terms.push_back(sum);
        }
        let Some(arrived) = terms.pop_front() else { continue };
        let state = states[place as usize];
        let known = &all[state as usize].distance;
        let sum = if *known == zero { arrived } else { semiring.plus(known, &arrived) };
        if sum == *known {
            continue;
        }
        work += semiring.footprint(&sum) as u64;
        for transition in graph.leaving(state) {
            let weight = if transition.weight == 0 {
                sum.clone()
            } else {
                semiring.times(&sum, &weights[transition.weight as usize])
            };
            work += 1 + semiring.footprint(&weight) as u64;
            let target = &mut all[transition.target as usize];
            if weight != zero
                && (target.sent == zero
                    || (target.sent != weight && semiring.plus(&target.sent, &weight) != target.sent))
            {
                target.sent = weight.clone();
                waiting.push(target.place, weight);
            }
        }
        all[state as usize].distance = sum;
        if work > allowed {
            return Err(TooMuchWork);
        }
    }
    Ok(all.into_iter().map(|found| found.distance).collect())
}

/// The place of each state. Those that no source reaches may have none that is in range.
fn reverse_postorder(graph: &Transitions, sources: &[State]) -> Vec<u32> {
    // Most models are declared in such an order already, but for the final state, which is the first and a sink.
    let rotated = |state: State| state.checked_sub(1).unwrap_or(graph.states().end - 1);
    if graph
        .states()
        .all(|state| graph.leaving(state).iter().all(|transition| rotated(state) < rotated(transition.target)))
    {
        return graph.states().map(rotated).collect();
    }
    let mut place = vec![u32::MAX; graph.state_count()];
    let mut is_met = vec![false; graph.state_count()];
    let mut next = graph.states().end;
    let mut stack = Vec::new();
    for source in sources {
        let mut entered = |state: State| {
            (!std::mem::replace(&mut is_met[state as usize], true)).then(|| (state, graph.leaving(state).iter()))
        };
        stack.extend(entered(*source));
        while let Some((state, rest)) = stack.last_mut() {
            if let Some(deeper) = rest.rev().find_map(|transition| entered(transition.target)) {
                stack.push(deeper);
            } else {
                next -= 1;
                place[*state as usize] = next;
                stack.pop();
            }
        }
    }
    place
}

/// A shortest path from one of `sources` to `target` over the transitions that are `usable(from, weight index, to)`.
pub fn path(
    graph: &Transitions,
    sources: &[State],
    target: State,
    usable: impl Fn(State, usize, State) -> bool,
) -> Option<Vec<State>> {
    let mut parent = vec![NO_STATE; graph.state_count()];
    for source in sources {
        parent[*source as usize] = *source;
    }
    let mut waiting: VecDeque<State> = sources.iter().copied().collect();
    while parent[target as usize] == NO_STATE {
        let state = waiting.pop_front()?;
        for &Transition { target, weight } in graph.leaving(state) {
            if parent[target as usize] == NO_STATE && usable(state, weight as usize, target) {
                parent[target as usize] = state;
                waiting.push_back(target);
            }
        }
    }
    let earlier = |state: &State| Some(parent[*state as usize]).filter(|parent| parent != state);
    let mut path: Vec<State> = std::iter::successors(Some(target), earlier).collect();
    path.reverse();
    Some(path)
}
