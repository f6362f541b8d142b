//! Another order of declarations.

use super::Rewriter;

fn permutation(rewriter: &mut Rewriter, count: usize) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    rewriter.random.shuffle(&mut places);
    places
}

/// Moves each item to its place.
fn moved<T>(items: Vec<T>, places: &[usize]) -> Vec<T> {
    let mut placed: Vec<(usize, T)> = places.iter().copied().zip(items).collect();
    placed.sort_by_key(|(place, _)| *place);
    placed.into_iter().map(|(_, item)| item).collect()
}

/// Declares clocks, processes, locations and edges in another order. Only the order inside a `sync` has a meaning,
/// which is that of the updates in a joint step, and no disguise lets two such updates touch the same variable. A tile
/// may, so a network with a tile's own processes keeps their order.
pub fn shuffle(rewriter: &mut Rewriter) {
    let clocks = permutation(rewriter, rewriter.network.clocks.len());
    let processes = permutation(rewriter, rewriter.network.processes.len());
    let keeps_order = rewriter.main().locations.iter().any(|location| location.is_shared);
    let network = &mut *rewriter.network;
    let random = &mut rewriter.random;
    network.clocks = moved(std::mem::take(&mut network.clocks), &clocks);
    for statement in network.updates.iter_mut().flatten() {
        statement.rename_clocks(&|clock| clocks[clock]);
    }
    for tests in &mut network.conditions {
        for test in tests.iter_mut() {
            test.rename_clocks(&|clock| clocks[clock]);
        }
        random.shuffle(tests);
    }
    random.shuffle(&mut network.syncs);
    if !keeps_order {
        network.reorder_processes(&processes);
        for sync in &mut network.syncs {
            random.shuffle(sync);
        }
    }
    for process in &mut network.processes {
        let mut order: Vec<u32> = (0..process.locations.len() as u32).collect();
        random.shuffle(&mut order);
        process.keep_locations(&order);
        random.shuffle(&mut process.edges);
    }
}
