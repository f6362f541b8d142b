//! A graph of tiles with the answer that is wanted.
//!
//! A tree grows from `start`, and each branch carries the values of `mu` that get that far. One path is kept alive at
//! the pivot, if the model is to accept. Every other is doomed: it stays open as long as it can, so that a checker has
//! to follow it, and fails within its last few tiles. So the answer hangs on single guards deep in the model. Further
//! connections then make a DAG or cycles, and bring no value to an input that did not have it.

use super::pool::{Entry, Provenance, TilePool};
use super::{Shape, Switches};
use crate::base::number::{Random, ValueSet};
use crate::language::model::Kind;

/// An instance and one of its ports.
pub type InstancePort = (usize, usize);

pub struct Instance {
    pub entry: usize,
    /// The input by which the tree enters it.
    input: usize,
    arriving: ValueSet,
    parent: Option<usize>,
}

#[derive(Default)]
pub struct Plan {
    pub instances: Vec<Instance>,
    pub links: Vec<Link>,
}

pub struct Link {
    /// `None` is `start`.
    pub from: Option<InstancePort>,
    pub to: InstancePort,
    pub cost: u64,
}

/// A subtree that is still to grow.
struct Branch {
    from: Option<InstancePort>,
    carried: ValueSet,
    tiles: usize,
    lives: bool,
    /// A doomed branch tries to fail once it has no more tiles than this.
    fuse: usize,
}

struct Planner<'a, 'p> {
    pool: &'a mut TilePool<'p>,
    switches: &'a Switches,
    random: &'a mut Random,
    plan: Plan,
    /// Whether doomed branches must fail for every value, and not only at the pivot.
    thorough: bool,
    /// The chance that a subtree forks.
    bushiness: u64,
}

/// `None` if no tile fits somewhere, which a user's tiles can cause.
pub fn grow(pool: &mut TilePool, switches: &Switches, random: &mut Random) -> Option<Plan> {
    let thorough = !switches.accepting || random.chance(50);
    let bushiness = *random.pick(&[10, 35, 70]);
    let mut planner = Planner { pool, switches, random, plan: Plan::default(), thorough, bushiness };
    let root =
        Branch { from: None, carried: ValueSet::all(), tiles: switches.tiles, lives: switches.accepting, fuse: 3 };
    let mut pending = vec![root];
    while let Some(branch) = pending.pop() {
        let (entry, input) = planner.choose(&branch)?;
        planner.place(branch, entry, input, &mut pending);
    }
    if switches.shape != Shape::Tree {
        planner.cross_connect();
    }
    Some(planner.plan)
}

impl Planner<'_, '_> {
    fn is_open(&self, values: &ValueSet, lives: bool) -> bool {
        if lives || !self.thorough { values.contains(self.switches.pivot()) } else { !values.is_empty() }
    }

    fn entry_port(&self, (instance, port): InstancePort) -> (usize, usize) {
        (self.plan.instances[instance].entry, port)
    }

    /// How well a tile serves a branch. 0 rules it out.
    fn merit(&self, branch: &Branch, entry: &Entry, input: usize) -> u32 {
        let through = |column: usize| branch.carried.intersection(entry.weights.get(input, column));
        let accepts = entry.accepts && self.is_open(&through(entry.outputs), branch.lives);
        let passes = || (0..entry.outputs).any(|output| self.is_open(&through(output), branch.lives));
        let narrows = || (0..entry.outputs).all(|output| through(output) != branch.carried);
        match branch.tiles {
            _ if accepts && !branch.lives => 0,
            2.. if entry.outputs == 0 => 0,
            1 if branch.lives => 1 + 2 * u32::from(accepts),
            1 => 1 + 2 * u32::from(entry.accepts),
            _ if !self.is_open(&branch.carried, branch.lives) => 3,
            tiles if branch.lives || tiles > branch.fuse => 1 + 2 * u32::from(passes()),
            _ if passes() => 1 + u32::from(narrows()),
            _ => 3,
        }
    }

    /// The first tile of the best merit from a random place in the pool. Helpers mostly come second.
    fn choose(&mut self, branch: &Branch) -> Option<(usize, usize)> {
        let count = self.pool.entries.len();
        let from = branch.from.map(|from| self.entry_port(from));
        let first = self.random.below(count);
        let helpers_too = self.random.chance(15);
        let stride = if self.random.chance(50) { 1 } else { count.max(2) - 1 };
        let mut best = None;
        for index in (0..count).map(|step| (first + step * stride) % count) {
            let input = self.random.below(self.pool.entries[index].inputs);
            let entry = &self.pool.entries[index];
            let merit = self.merit(branch, entry, input);
            let rank = (merit, helpers_too || entry.provenance != Provenance::Helper);
            if merit > 0 && best.is_none_or(|(known, _)| rank > known) && self.pool.connects(from, (index, input)) {
                best = Some((rank, (index, input)));
                if rank == (3, true) {
                    break;
                }
            }
        }
        best.map(|(_, choice)| choice)
    }

    fn link(&mut self, from: Option<InstancePort>, to: InstancePort) {
        let priced = self.switches.kind == Kind::Priced && from.is_some() && self.random.chance(25);
        let cost = if priced { self.random.between(1, 5) } else { 0 };
        self.plan.links.push(Link { from, to, cost });
    }

    fn leaving(&self, (instance, output): InstancePort) -> ValueSet {
        let Instance { entry, input, arriving, .. } = &self.plan.instances[instance];
        arriving.intersection(self.pool.entries[*entry].weights.get(*input, output))
    }

    fn place(&mut self, branch: Branch, entry: usize, input: usize, pending: &mut Vec<Branch>) {
        let instance = self.plan.instances.len();
        let outputs = self.pool.entries[entry].outputs;
        let parent = branch.from.map(|(parent, _)| parent);
        self.plan.instances.push(Instance { entry, input, arriving: branch.carried, parent });
        self.link(branch.from, (instance, input));
        let rest = branch.tiles - 1;
        if rest == 0 {
            return;
        }
        let mut exits: Vec<(usize, ValueSet)> =
            (0..outputs).map(|output| (output, self.leaving((instance, output)))).collect();
        self.random.shuffle(&mut exits);
        exits.sort_by_key(|(_, carried)| !self.is_open(carried, branch.lives));
        let forks = rest >= 2 && (outputs > 1 || (rest >= 4 && self.random.chance(self.bushiness)));
        // A side branch has room for a tile that fails and a goal behind it, where there is that much.
        let side = if forks { self.random.between(2.min(rest as u64 / 2), rest as u64 / 2) as usize } else { 0 };
        // Rival paths are what makes a least cost hard.
        let rival = self.switches.kind == Kind::Priced && self.random.chance(60);
        for (exit, tiles, lives) in [(1 % outputs, side, branch.lives && rival), (0, rest - side, branch.lives)] {
            let ((output, carried), fuse) = (exits[exit].clone(), self.random.between(2, 4) as usize);
            pending.extend((tiles > 0).then_some(Branch {
                from: Some((instance, output)),
                carried,
                tiles,
                lives,
                fuse,
            }));
        }
    }

    fn cross_connect(&mut self) {
        let count = self.plan.instances.len();
        let mut wanted = 1 + count * self.random.between(10, 60) as usize / 100;
        // In a model that accepts anyway, a few connections may go anywhere.
        let mut free = if self.switches.accepting { self.random.below(3) } else { 0 };
        let mut needs_cycle = self.switches.shape == Shape::Cyclic;
        for _ in 0..30 + 4 * wanted {
            let source = self.random.below(count);
            let outputs = self.pool.entries[self.plan.instances[source].entry].outputs;
            let backwards = needs_cycle || (self.switches.shape == Shape::Cyclic && self.random.chance(40));
            // Instances are numbered depth first, so a connection to a later one closes no cycle.
            let reach = *self.random.pick(&[3, 12, count]);
            let target = if backwards {
                self.ancestor(source)
            } else {
                source + 2 + self.random.below(reach.min(count - source))
            };
            if outputs == 0 || target >= count {
                continue;
            }
            let from = (source, self.random.below(outputs));
            let known = &self.plan.instances[target];
            let input = if free > 0 { self.random.below(self.pool.entries[known.entry].inputs) } else { known.input };
            let harmless = input == known.input && self.leaving(from).difference(&known.arriving).is_empty();
            let from = Some(from).filter(|_| backwards || free == 0 || target > 3 || self.random.chance(50));
            let output = from.map(|from| self.entry_port(from));
            let entered = self.entry_port((target, input));
            if (harmless || free > 0) && self.pool.connects(output, entered) {
                self.link(from, (target, input));
                (free, needs_cycle, wanted) = (free.saturating_sub(1), false, wanted - usize::from(from.is_some()));
            }
            if wanted == 0 {
                break;
            }
        }
    }

    /// The instance itself, or one a few steps nearer to `start`.
    fn ancestor(&mut self, instance: usize) -> usize {
        let ancestors = std::iter::successors(Some(instance), |at| self.plan.instances[*at].parent);
        ancestors.take(1 + self.random.below(6)).last().unwrap_or(instance)
    }
}
