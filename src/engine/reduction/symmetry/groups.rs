//! Finds groups of members that can be permuted in every way.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::dag::{Atom, Dag};
use super::names::Names;
use super::shape::shape;
use crate::engine::quest::Quest;
use crate::engine::reduction::timelines::Timelines;
use crate::network::{Network, Variable};

/// Singling out one of two members singles out the other, and would at best halve a search.
const FEWEST_MEMBERS: usize = 3;
/// The members of a group, times the size of the network's term.
const MOST_WORK: usize = 20_000_000;

/// A process, with all that goes with it: other processes, integers, clocks and names. The members of a group have
/// them in the same order.
#[derive(Clone, Default)]
pub struct Member {
    pub cells: Vec<usize>,
    pub columns: Vec<u32>,
    pub names: Vec<i32>,
}

/// A cell that may hold a member's name.
#[derive(Clone)]
pub struct Pointer {
    pub cell: usize,
    /// Which of a member's names.
    pub name: usize,
    /// The member that has the cell, and which of its cells that is.
    pub owner: Option<(usize, usize)>,
}

#[derive(Clone)]
pub struct Group {
    pub members: Vec<Member>,
    pub pointers: Vec<Pointer>,
}

/// No two members share anything.
#[derive(Clone)]
pub struct Symmetry {
    pub groups: Vec<Group>,
}

/// The atoms of each colour, by their places.
fn by_colour(colours: &[u64]) -> BTreeMap<u64, Vec<usize>> {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for (place, colour) in colours.iter().enumerate() {
        classes.entry(*colour).or_default().push(place);
    }
    classes
}

/// The atoms that stand out once a process does.
fn guess_member(dag: &Dag, colours: &[u64], classes: &BTreeMap<u64, Vec<usize>>, process: usize) -> Vec<Atom> {
    let alone = by_colour(&dag.colours(Some((colours, process)))).into_values().filter(|class| class.len() == 1);
    let own = alone.flatten().filter(|place| classes[&colours[*place]].len() > 1);
    own.map(|place| dag.atoms[place].0).collect()
}

/// One swap and one rotation make all permutations.
fn is_group(dag: &Dag, members: &[Vec<Atom>], taken: &BTreeSet<Atom>) -> bool {
    let atoms = BTreeSet::from_iter(members.iter().flatten().copied());
    let is_like = |one: &Atom, other: &Atom| match (one, other) {
        (Atom::Name(one, value), Atom::Name(other, _)) => one == other && i32::try_from(*value).is_ok(),
        _ => std::mem::discriminant(one) == std::mem::discriminant(other),
    };
    let rotation = |members: &[Vec<Atom>]| {
        let next = members.iter().cycle().skip(1);
        FxHashMap::from_iter(
            members.iter().zip(next).flat_map(|(own, next)| own.iter().copied().zip(next.iter().copied())),
        )
    };
    members
        .iter()
        .all(|own| own.len() == members[0].len() && own.iter().zip(&members[0]).all(|(one, other)| is_like(one, other)))
        && !atoms.is_empty()
        && atoms.len() == members.len() * members[0].len()
        && atoms.is_disjoint(taken)
        && dag.is_kept_by(&rotation(&members[..2]))
        && dag.is_kept_by(&rotation(members))
}

impl Group {
    fn new(network: &Network, names: &Names, atoms: &[Vec<Atom>]) -> Group {
        let mut roles = Vec::from_iter(0..atoms[0].len());
        roles.sort_by_key(|role| atoms[0][*role]);
        let mut members = Vec::new();
        let mut owners = FxHashMap::default();
        for own in atoms {
            let mut member = Member::default();
            for role in &roles {
                match own[*role] {
                    Atom::Cell(cell) => {
                        owners.insert(cell, (members.len(), member.cells.len()));
                        member.cells.push(cell);
                    }
                    Atom::Clock(clock) => member.columns.push(clock as u32 + 1),
                    Atom::Name(_, value) => member.names.push(value as i32),
                }
            }
            members.push(member);
        }
        let offsets = network.offsets();
        let classes =
            roles.iter().filter_map(|role| if let Atom::Name(class, _) = atoms[0][*role] { Some(class) } else { None });
        let mut pointers = Vec::new();
        for (name, class) in classes.enumerate() {
            let ids = (0..network.ints.len()).filter(|id| names.class(&Variable::global(*id)) == Some(class));
            let cells = ids.flat_map(|id| offsets[id]..offsets[id + 1]);
            pointers.extend(cells.map(|cell| Pointer { cell, name, owner: owners.get(&cell).copied() }));
        }
        Group { members, pointers }
    }
}

impl Symmetry {
    /// `None` if none is found.
    pub fn of(network: &Network, quest: &Quest) -> Option<Symmetry> {
        let sizes =
            Vec::from_iter(network.processes.iter().map(|process| (process.locations.len(), process.edges.len())));
        let mut counts = FxHashMap::<_, usize>::default();
        for size in &sizes {
            *counts.entry(size).or_default() += 1;
        }
        let has_twins = Vec::from_iter(sizes.iter().map(|size| size.1 > 0 && counts[size] >= FEWEST_MEMBERS));
        if network.has_priorities() || !has_twins.contains(&true) {
            return None;
        }
        let names = Names::of(network, quest, &has_twins);
        let dag = shape(network, quest, &names);
        let colours = dag.colours(None);
        let mut taken = BTreeSet::new();
        let mut groups = Vec::new();
        let mut work = 0;
        let classes = by_colour(&colours);
        for class in classes.values().filter(|class| class.len() >= FEWEST_MEMBERS) {
            let first = dag.atoms[class[0]].0;
            if !matches!(first, Atom::Cell(cell) if has_twins.get(cell) == Some(&true)) || taken.contains(&first) {
                continue;
            }
            // Most guesses already fail for two members.
            let mut members = Vec::new();
            let is_found = [&class[..2], &class[2..]].into_iter().all(|more| {
                work += more.len() * dag.size;
                work <= MOST_WORK && {
                    members.extend(more.iter().map(|process| guess_member(&dag, &colours, &classes, *process)));
                    is_group(&dag, &members, &taken)
                }
            });
            if is_found {
                taken.extend(members.iter().flatten());
                groups.push(Group::new(network, &names, &members));
            }
        }
        (!groups.is_empty()).then_some(Symmetry { groups })
    }

    /// With the timelines that each member has for itself. `None` unless they are swapped just as what is on them.
    pub fn in_local_time(&self, timelines: &Timelines, clocks: usize) -> Option<Symmetry> {
        let first_clock = timelines.of_parts.len() - clocks;
        let parts = |member: &Member| {
            let clocks = member.columns.iter().map(|column| first_clock + *column as usize - 1);
            Vec::from_iter(member.cells.iter().copied().chain(clocks))
        };
        let mut symmetry = self.clone();
        let (mut moved_parts, mut moved_timelines) = (BTreeSet::new(), BTreeSet::new());
        for group in &mut symmetry.groups {
            let parts = Vec::from_iter(group.members.iter().map(parts));
            let mut roles = BTreeSet::new();
            for role in 0..parts[0].len() {
                let own = Vec::from_iter(parts.iter().map(|own| timelines.of_parts[own[role]]));
                if own.iter().any(|timeline| *timeline != own[0]) {
                    moved_parts.extend(parts.iter().map(|own| own[role]));
                    roles.insert(own.into_iter().collect::<Option<Vec<_>>>()?);
                }
            }
            for role in roles {
                for (member, timeline) in group.members.iter_mut().zip(role) {
                    moved_timelines.insert(timeline).then_some(())?;
                    member.columns.push(Timelines::column(timeline as u32, clocks as u32));
                }
            }
        }
        let moves = |timeline: &Option<usize>| timeline.is_some_and(|own| moved_timelines.contains(&own));
        timelines
            .of_parts
            .iter()
            .enumerate()
            .all(|(part, timeline)| moves(timeline) == moved_parts.contains(&part))
            .then_some(symmetry)
    }

    pub fn members(&self) -> usize {
        self.groups.iter().map(|group| group.members.len()).sum()
    }
}
