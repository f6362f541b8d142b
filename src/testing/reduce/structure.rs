//! Passes on a network's processes, locations, edges, syncs and names.

use super::sites::{Pass, Sites};
use crate::network::{Edge, Location, Process, Urgency};
use crate::question::Problem;
use crate::rewrite::{Feature, Used, users};

pub const PASSES: [Pass<Problem>; 19] = [
    Pass::single(drop_unused),
    Pass::several(drop_idle_processes),
    Pass::single(drop_process),
    Pass::several(drop_edges),
    Pass::several(drop_locations),
    Pass::several(drop_labels),
    Pass::several(drop_syncs),
    Pass::single(drop_unused),
    Pass::several(drop_unused_variables),
    Pass::single(drop_variable),
    Pass::single(start_later),
    Pass::single(start_elsewhere),
    Pass::single(contract_edge),
    Pass::single(bypass_location),
    Pass::single(merge_locations),
    Pass::single(drop_feature),
    Pass::single(invariant_as_guard),
    Pass::several(drop_flags),
    Pass::several(merge_events),
];

/// These make nothing smaller but the text.
pub const LAST: [Pass<Problem>; 2] = [Pass::several(drop_events), Pass::several(shorten_names)];

/// All at once, since a padded file has hundreds, and each try costs a run of the checker.
fn drop_unused(problem: &mut Problem, sites: &mut Sites) {
    if sites.take() {
        problem.network.drop_unused();
        drop_events(problem, &mut Sites::choosing(0..usize::MAX));
    }
}

fn drop_idle_processes(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in (0..network.processes.len()).rev() {
        if network.processes[process].edges.is_empty() && sites.take() {
            network.drop_process(process);
        }
    }
}

fn drop_process(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    if let Some(process) = sites.one_of(0..network.processes.len()) {
        network.drop_process(process);
    }
}

fn drop_edges(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in &mut network.processes {
        process.edges.retain(|_| !sites.take());
    }
}

fn keep_locations(process: &mut Process, is_kept: &[bool]) {
    process.edges.retain(|edge| is_kept[edge.source as usize] && is_kept[edge.target as usize]);
    process.keep_locations(&Vec::from_iter((0..is_kept.len() as u32).filter(|at| is_kept[*at as usize])));
}

fn drop_locations(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in &mut network.processes {
        let is_kept: Vec<bool> = process.locations.iter().map(|_| !sites.take()).collect();
        keep_locations(process, &is_kept);
    }
}

/// The target of an edge becomes its source, so the edge is a loop.
fn merge_locations(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in &mut network.processes {
        let ends =
            process.edges.iter().map(|edge| (edge.source, edge.target)).filter(|(source, target)| source != target);
        let Some((kept, gone)) = sites.one_of(Vec::from_iter(ends)) else { continue };
        for end in
            process.edges.iter_mut().flat_map(|edge| [&mut edge.source, &mut edge.target]).filter(|end| **end == gone)
        {
            *end = kept;
        }
        return drop_location(process, gone);
    }
}

fn drop_labels(Problem { network, question }: &mut Problem, sites: &mut Sites) {
    for location in network.processes.iter_mut().flat_map(|process| &mut process.locations) {
        location.labels.retain(|_| !sites.take());
    }
    if let Some(goal) = question.goal_mut()
        && goal.labels.len() > 1
        && let Some(index) = sites.one_of(0..goal.labels.len())
    {
        goal.labels.remove(index);
    }
}

fn drop_syncs(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for sync in &mut network.syncs {
        sync.retain(|_| !sites.take());
    }
    network.syncs.retain(|sync| !sync.is_empty() && !sites.take());
}

/// For a failure that needs some of them.
fn drop_unused_variables(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    let used = users(network);
    for clocks in network.clock_declarations().into_iter().rev() {
        if clocks.clone().all(|clock| !used.contains_key(&Used::Clock(clock))) && sites.take() {
            network.drop_clocks(clocks);
        }
    }
    for int in (0..network.ints.len()).rev() {
        if !used.contains_key(&Used::Int(int)) && sites.take() {
            network.drop_int(int);
        }
    }
}

fn drop_variable(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    let declarations = network.clock_declarations();
    let singles: Vec<usize> =
        declarations.iter().filter(|elements| elements.len() == 1).map(|elements| elements.start).collect();
    if let Some([kept, gone]) = sites.one_of(singles.windows(2).map(|pair| [pair[0], pair[1]])) {
        network.for_each_clock(&mut |clock| clock.id = if clock.id == gone { kept } else { clock.id });
        network.drop_clocks(gone..gone + 1);
    } else if let Some(clocks) = sites.one_of(declarations) {
        network.drop_clocks(clocks);
    } else if let Some(int) = sites.one_of(0..network.ints.len()) {
        network.drop_int(int);
    }
}

/// Starts where an edge from an initial location leads, and drops that edge.
fn start_later(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in &mut network.processes {
        let leaves_start = |edge: &Edge| edge.source != edge.target && process.locations[edge.source as usize].initial;
        if let Some(index) = sites.one_of((0..process.edges.len()).filter(|index| leaves_start(&process.edges[*index])))
        {
            let Edge { source, target, .. } = process.edges.remove(index);
            (process.locations[source as usize].initial, process.locations[target as usize].initial) = (false, true);
        }
    }
}

fn drop_location(process: &mut Process, gone: u32) {
    keep_locations(process, &Vec::from_iter((0..process.locations.len() as u32).map(|at| at != gone)));
}

/// Drops an initial location, and starts in the one that is declared after it.
fn start_elsewhere(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in network.processes.iter_mut().filter(|process| process.locations.len() > 1) {
        if let Some(gone) = sites.one_of(process.initial_locations().collect::<Vec<_>>()) {
            let next = (gone as usize + 1) % process.locations.len();
            process.locations[next].initial = true;
            drop_location(process, gone);
        }
    }
}

/// Makes the two ends of an edge one location, which is like either of them.
fn contract_edge(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in &mut network.processes {
        let ends = process.edges.iter().enumerate().filter(|(_, edge)| edge.source != edge.target);
        let options =
            ends.flat_map(|(index, edge)| [(index, edge.source, edge.target), (index, edge.target, edge.source)]);
        let Some((index, kept, gone)) = sites.one_of(options) else { continue };
        process.edges.remove(index);
        let (Location { initial, labels, .. }, location) =
            (process.locations[gone as usize].clone(), &mut process.locations[kept as usize]);
        location.initial |= initial;
        location.labels.retain(|label| !labels.contains(label));
        location.labels.extend(labels);
        for end in
            process.edges.iter_mut().flat_map(|edge| [&mut edge.source, &mut edge.target]).filter(|end| **end == gone)
        {
            *end = kept;
        }
        drop_location(process, gone);
    }
}

/// Makes one edge of the only way into a location and each way out.
fn bypass_location(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for index in 0..network.processes.len() {
        let process = &network.processes[index];
        let only_ways = process.edges_by(|edge| edge.target).into_iter().filter(|edges| edges.len() == 1);
        let Some(first) = sites.one_of(only_ways.map(|edges| process.edges[edges[0] as usize])) else { continue };
        for second in process.edges.iter().copied().filter(|edge| edge.source == first.target).collect::<Vec<_>>() {
            let guard = network.and(first.guard, network[second.guard].to_vec());
            let update = network.then(first.update, network[second.update].to_vec());
            network.processes[index].edges.push(Edge {
                target: second.target,
                event: first.event.max(second.event),
                guard,
                update,
                ..first
            });
        }
        drop_location(&mut network.processes[index], first.target);
    }
}

fn drop_feature(problem: &mut Problem, sites: &mut Sites) {
    // Taking these out adds to the network.
    const GROWING: [Feature; 5] = [
        Feature::SeveralStarts,
        Feature::InitialisedLocals,
        Feature::InitialGoal,
        Feature::InitialUrgency,
        Feature::ClosedStart,
    ];
    let present = Feature::REMOVABLE.into_iter().filter(|feature| !GROWING.contains(feature) && feature.is_in(problem));
    if let Some(feature) = sites.one_of(present) {
        feature.remove_from(&mut problem.network);
    }
}

/// Moves an invariant onto the edges that leave its location, so that it stays only where a failure needs one.
fn invariant_as_guard(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for process in 0..network.processes.len() {
        for at in 0..network.processes[process].locations.len() {
            let invariant = network.processes[process].locations[at].invariant;
            if network[invariant].is_empty() || !sites.take() {
                continue;
            }
            network.processes[process].locations[at].invariant = Default::default();
            for index in 0..network.processes[process].edges.len() {
                let Edge { source, guard, .. } = network.processes[process].edges[index];
                if source as usize == at {
                    network.processes[process].edges[index].guard = network.and(guard, network[invariant].to_vec());
                }
            }
        }
    }
}

fn drop_flags(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for location in network.processes.iter_mut().flat_map(|process| &mut process.locations) {
        location.initial &= !(location.initial && sites.take());
        if location.urgency != Urgency::Normal && sites.take() {
            location.urgency = Urgency::Normal;
        }
    }
    for part in network.syncs.iter_mut().flatten().filter(|part| part.weak) {
        part.weak = !sites.take();
    }
}

fn merge_events(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for edge in network.processes.iter_mut().flat_map(|process| &mut process.edges) {
        if edge.event != 0 && sites.take() {
            edge.event = 0;
        }
    }
}

fn drop_events(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for gone in (0..network.events.len() as u32).rev() {
        let edges = network.processes.iter_mut().flat_map(|process| &mut process.edges).map(|edge| &mut edge.event);
        let uses: Vec<&mut u32> = edges.chain(network.syncs.iter_mut().flatten().map(|part| &mut part.event)).collect();
        if uses.iter().all(|event| **event != gone) && sites.take() {
            network.events.remove(gone as usize);
            for event in uses {
                *event -= u32::from(*event > gone);
            }
        }
    }
}

/// Each kind of name is one place. A candidate in which two names clash does not read back, and is passed over.
fn shorten_names(Problem { network, question }: &mut Problem, sites: &mut Sites) {
    let short = |letters: &str, index: usize| {
        letters.get(index..=index).map_or_else(|| format!("{}{index}", &letters[..1]), str::to_owned)
    };
    let mut rename = |letters: &str, names: Vec<&mut String>| {
        if !sites.take() {
            return;
        }
        for (index, name) in names.into_iter().enumerate() {
            *name = short(letters, index);
        }
    };
    rename("S", vec![&mut network.name]);
    rename("PQ", network.processes.iter_mut().map(|process| &mut process.name).collect());
    rename("abcd", network.events.iter_mut().collect());
    rename("ijk", network.ints.iter_mut().map(|int| &mut int.name).collect());
    rename("tuv", network.locals.iter_mut().map(|int| &mut int.name).collect());
    if sites.take() {
        for (index, clocks) in network.clock_declarations().into_iter().enumerate() {
            let stem = network.clock_stem(clocks.start).len();
            for name in &mut network.clocks[clocks] {
                name.replace_range(..stem, &short("xyz", index));
            }
        }
    }
    if sites.take() {
        for (index, location) in
            network.processes.iter_mut().flat_map(|process| process.locations.iter_mut().enumerate())
        {
            location.name = format!("l{index}").into();
        }
    }
    if let [only] = question.goal().labels[..]
        && sites.take()
    {
        network.labels[only as usize] = crate::network::FINAL.to_owned();
    }
}
