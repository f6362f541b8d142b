//! The least value of a linear function on a zone.
//!
//! The dual of this linear program is a transportation problem: clocks with a negative coefficient supply, those with
//! a positive one demand, and shipping from `i` to `j` costs the matrix entry `(i, j)`. It is solved by successive
//! shortest paths (Ahuja, Magnanti and Orlin, "Network Flows", chapter 9).

use super::{Budget, Exhausted, Matrix};

/// The infimum of the sum of `rates[c] * clock c`, or `None` if there is no lower bound. The matrix has no `mu`.
pub fn infimum(matrix: &Matrix, rates: &[i128], budget: &mut Budget) -> Result<Option<i128>, Exhausted> {
    let size = matrix.size();
    let total = rates.iter().try_fold(0_i128, |sum, rate| sum.checked_add(*rate)).ok_or(Exhausted::Numbers)?;
    let mut supply: Vec<i128> = std::iter::once(total).chain(rates.iter().map(|rate| -rate)).collect();
    let mut flow = vec![0_i128; size * size];
    let mut value = 0_i128;
    while let Some(source) = supply.iter().position(|amount| *amount > 0) {
        budget.spend(size * size * size)?;
        let paths = shortest_paths(matrix, &flow, source);
        let demands = (0..size).filter(|node| supply[*node] < 0);
        let Some((length, sink)) = demands.filter_map(|node| Some((paths[node]?.length, node))).min() else {
            return Ok(None);
        };
        let mut steps = Vec::new();
        let mut node = sink;
        while let Some(step) = paths[node].filter(|_| node != source) {
            steps.push((step, node));
            node = step.from;
        }
        let undone = steps.iter().filter(|(step, _)| step.undoes).map(|(step, to)| flow[to * size + step.from]);
        let amount = undone.fold(supply[source].min(-supply[sink]), i128::min);
        for (step, to) in steps {
            if step.undoes {
                flow[to * size + step.from] -= amount;
            } else {
                flow[step.from * size + to] += amount;
            }
        }
        supply[source] -= amount;
        supply[sink] += amount;
        value = amount.checked_mul(length).and_then(|paid| value.checked_sub(paid)).ok_or(Exhausted::Numbers)?;
    }
    Ok(Some(value))
}

#[derive(Clone, Copy)]
struct Step {
    length: i128,
    from: usize,
    /// Whether it sends back flow that came the other way.
    undoes: bool,
}

/// Bellman and Ford on the residual graph, which has no negative cycle.
fn shortest_paths(matrix: &Matrix, flow: &[i128], source: usize) -> Vec<Option<Step>> {
    let size = matrix.size();
    let mut best: Vec<Option<Step>> = vec![None; size];
    best[source] = Some(Step { length: 0, from: source, undoes: false });
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for (from, to) in (0..size * size).map(|at| (at / size, at % size)) {
            let Some(reached) = best[from] else { continue };
            let undoes = flow[to * size + from] > 0;
            let entry = if undoes { matrix.get(to, from).negated() } else { matrix.get(from, to) };
            let length = reached.length + i128::from(entry.offset());
            if entry.is_bounded() && best[to].is_none_or(|known| length < known.length) {
                best[to] = Some(Step { length, from, undoes });
                improved = true;
            }
        }
    }
    best
}
