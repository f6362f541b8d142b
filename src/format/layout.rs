//! Places a directed graph on a grid, in linear time.
//!
//! A node's column is its distance from a root. The first child in the breadth-first tree stays on its parent's row
//! and every other starts a new one, so chains are straight, trees have no crossings, and no two nodes share a cell.

use std::collections::VecDeque;

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub column: i64,
    pub row: i64,
}

pub fn layout(nodes: usize, roots: impl Iterator<Item = u32>, edges: impl Iterator<Item = (u32, u32)>) -> Vec<Cell> {
    let mut children: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); nodes];
    for (source, target) in edges {
        children[source as usize].push(target);
    }
    let mut cells = vec![Cell::default(); nodes];
    let mut met = vec![false; nodes];
    let mut next_row = 0;
    for root in roots.chain(0..nodes as u32) {
        if std::mem::replace(&mut met[root as usize], true) {
            continue;
        }
        let mut waiting = VecDeque::from([root]);
        while let Some(node) = waiting.pop_front() {
            children[node as usize].retain(|child| !std::mem::replace(&mut met[*child as usize], true));
            waiting.extend(&children[node as usize]);
        }
        let mut pending = vec![(root, 0)];
        while let Some((node, column)) = pending.pop() {
            cells[node as usize] = Cell { column, row: next_row };
            next_row += i64::from(children[node as usize].is_empty());
            pending.extend(children[node as usize].iter().rev().map(|child| (*child, column + 1)));
        }
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Random;

    #[test]
    fn no_two_nodes_share_a_cell() {
        let mut random = Random::new(4);
        for nodes in 1..60 {
            let edges: Vec<_> =
                (0..nodes + 5).map(|_| (random.below(nodes) as u32, random.below(nodes) as u32)).collect();
            let cells = layout(nodes, [0].into_iter(), edges.into_iter());
            assert_eq!(cells.iter().collect::<std::collections::HashSet<_>>().len(), nodes);
        }
    }
}
