//! The one flat representation: a network of timed automata as tChecker defines it, with rates and costs.
//!
//! Locations and edges refer to conditions and updates in shared tables. A million instances of a tile then share a
//! few entries, and a pass over guards is a pass over the table.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{IsReserved, Namespace, Priorities, Statement, Test, Variable};
use crate::base::number::LinearTerm;

pub use crate::language::model::Urgency;

/// The label of accepting locations.
pub const FINAL: &str = "final";
/// The number of that label, in a network that ttac labelled.
pub const ACCEPTING: u32 = 0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ConditionId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct UpdateId(pub u32);

#[derive(Clone, Debug)]
pub struct Network {
    pub name: String,
    pub clocks: Vec<String>,
    pub ints: Vec<IntVariable>,
    /// The variables that updates declare for themselves. They are no part of a state.
    pub locals: Vec<IntVariable>,
    pub events: Vec<String>,
    pub labels: Vec<String>,

    pub processes: Vec<Process>,
    pub syncs: Vec<Vec<SyncPart>>,
    pub channels: Vec<Channel>,
    pub priorities: Priorities,
    /// Those that have no value yet.
    pub parameters: Vec<String>,
    /// What `mu` stands for.
    pub meanings: Vec<LinearTerm>,
    /// For each instance of a model with named parameters, its place in `meanings`.
    pub instance_meanings: Vec<Option<u32>>,
    /// Conjunctions. The first is empty.
    pub conditions: Vec<Vec<Test>>,
    /// Sequences. The first is empty.
    pub updates: Vec<Vec<Statement>>,
    /// Whether it is held to tChecker's numbers and order of evaluation, as a `.tck` file is.
    pub follows_tchecker: bool,
    /// Whether it is held to Uppaal's numbers.
    pub follows_uppaal: bool,
    /// Whether an invariant only stops time, and all updates of a step read the state before it, as in JANI.
    pub follows_jani: bool,
    /// The seed of its layout and spelling, in a format that has a choice. `None` is the plain one.
    pub spelling: Option<u64>,
    /// Other ways to say the same in a checker's language, each with the seed of its choices.
    pub idioms: Vec<(Idiom, u64)>,
    /// The names of clocks, variables, events, labels and processes.
    pub namespace: Namespace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idiom {
    Templates,
    ReferenceParameters,
    Select,
    Functions,
    /// Integers are declared without their ranges.
    PlainIntegers,
    /// A bound stands before its clock.
    MirroredBounds,
    /// No writer has these. They only tell what a text of Uppaal was written with.
    Booleans,
    Structs,
    Quantifiers,
    ChannelArrays,
    Shorthand,
}

#[derive(Clone, Debug)]
pub struct IntVariable {
    pub name: String,
    pub size: usize,
    pub min: i64,
    pub max: i64,
    pub initial: i64,
    /// Each element's initial value, if those differ.
    pub cells: Vec<i64>,
}

impl IntVariable {
    pub fn initial_values(&self) -> impl Iterator<Item = i64> {
        (0..self.size).map(|index| self.cells.get(index).copied().unwrap_or(self.initial))
    }
    /// Its name, or those of its elements.
    pub fn cell_names(&self) -> impl Iterator<Item = String> {
        (0..self.size).map(|index| if self.size == 1 { self.name.clone() } else { format!("{}[{index}]", self.name) })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Process {
    pub name: String,
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
}

/// Some `syncs`, as a format with channels writes them: those whose first part has the event `send`.
#[derive(Clone, Debug)]
pub struct Channel {
    pub name: String,
    pub is_broadcast: bool,
    /// Whether time stands still while the integers allow a synchronisation on it.
    pub is_urgent: bool,
    pub send: u32,
    pub receive: u32,
}

/// The location of a tile that a flat location stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub instance: u32,
    pub location: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Location {
    pub name: Box<str>,
    pub initial: bool,
    pub urgency: Urgency,
    pub labels: SmallVec<[u32; 4]>,
    pub invariant: ConditionId,
    pub rate: u64,
    pub origin: Option<Origin>,
    /// In a flattening, whether it is in a tile with weak time.
    pub has_weak_time: bool,
    /// In a flattening, whether it is in a tile with several processes.
    pub is_shared: bool,
}

impl Location {
    pub fn named(name: &str) -> Location {
        Location { name: name.into(), ..Location::default() }
    }

    pub fn is_branch(&self) -> bool {
        self.urgency == Urgency::Branch
    }

    pub fn carries(&self, label: u32) -> bool {
        self.labels.contains(&label)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edge {
    pub source: u32,
    pub target: u32,
    pub event: u32,
    pub guard: ConditionId,
    pub update: UpdateId,
    pub cost: u64,
    /// Positive out of a branch point, and 0 elsewhere. It is taken with this share of their sum.
    pub chance: u64,
    /// The connection of the model that taking this edge crosses.
    pub connection: Option<u32>,
    /// Whether it only says that its process does not hear a broadcast. It is then no edge of the user's model.
    pub is_idle: bool,
}

/// An edge of a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EdgeId {
    pub process: u32,
    pub edge: u32,
}

/// One process's share in a synchronisation. A weak one takes part only if it has an edge that the integers allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SyncPart {
    pub process: usize,
    pub event: u32,
    pub weak: bool,
}

impl std::ops::Index<ConditionId> for Network {
    type Output = [Test];

    fn index(&self, id: ConditionId) -> &[Test] {
        &self.conditions[id.0 as usize]
    }
}

impl std::ops::Index<UpdateId> for Network {
    type Output = [Statement];

    fn index(&self, id: UpdateId) -> &[Statement] {
        &self.updates[id.0 as usize]
    }
}

impl std::ops::Index<EdgeId> for Network {
    type Output = Edge;

    fn index(&self, id: EdgeId) -> &Edge {
        &self.processes[id.process as usize].edges[id.edge as usize]
    }
}

impl Network {
    pub fn empty(name: String) -> Network {
        Network {
            name,
            clocks: Vec::new(),
            ints: Vec::new(),
            events: Vec::new(),
            labels: Vec::new(),
            processes: Vec::new(),
            syncs: Vec::new(),
            channels: Vec::new(),
            priorities: Priorities::default(),
            parameters: Vec::new(),
            meanings: Vec::new(),
            instance_meanings: Vec::new(),
            conditions: vec![Vec::new()],
            updates: vec![Vec::new()],
            locals: Vec::new(),
            follows_tchecker: false,
            follows_uppaal: false,
            follows_jani: false,
            spelling: None,
            idioms: Vec::new(),
            namespace: Namespace::default(),
        }
    }

    /// One process without locations, the event `a`, and the label `final`.
    pub fn single(name: &str, is_reserved: IsReserved) -> Network {
        let mut network = Network::empty(Namespace::avoiding(is_reserved).fresh(name));
        network.namespace = Namespace::avoiding(is_reserved);
        network.add_process("P");
        network.add_event("a");
        network.add_label(FINAL);
        network
    }

    pub fn add_process(&mut self, name: &str) -> usize {
        self.processes.push(Process { name: self.namespace.fresh(name), ..Process::default() });
        self.processes.len() - 1
    }

    pub fn add_clock(&mut self, name: &str) -> usize {
        self.clocks.push(self.namespace.fresh(name));
        self.clocks.len() - 1
    }

    pub fn add_int(&mut self, name: &str, min: i64, max: i64, initial: i64) -> Variable {
        self.ints.push(IntVariable { cells: Vec::new(), name: self.namespace.fresh(name), size: 1, min, max, initial });
        Variable::global(self.ints.len() - 1)
    }

    pub fn declared(&self, variable: &Variable) -> &IntVariable {
        if variable.is_local { &self.locals[variable.id] } else { &self.ints[variable.id] }
    }

    /// The name of a clock, or of the array that it is in, whose elements are named `x[0]`, `x[1]` and so on.
    pub fn clock_stem(&self, clock: usize) -> &str {
        self.clocks[clock].split('[').next().unwrap_or_default()
    }

    /// Each clock or array of clocks, as the range of its clocks.
    pub fn clock_declarations(&self) -> Vec<std::ops::Range<usize>> {
        let ids: Vec<usize> = (0..self.clocks.len()).collect();
        ids.chunk_by(|a, b| self.clock_stem(*a) == self.clock_stem(*b)).map(|ids| ids[0]..ids[0] + ids.len()).collect()
    }

    /// Each test of an invariant or a guard.
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.processes.iter().flat_map(Process::conditions).flat_map(|condition| &self[condition])
    }

    pub fn has_statement(&self, is_wanted: impl Fn(&Statement) -> bool) -> bool {
        let mut updates = self.processes.iter().flat_map(|process| &process.edges).flat_map(|edge| &self[edge.update]);
        updates.any(|statement| statement.contains(&is_wanted))
    }

    pub fn add_event(&mut self, name: &str) -> u32 {
        self.events.push(self.namespace.fresh(name));
        self.events.len() as u32 - 1
    }

    pub fn add_channel(&mut self, name: &str, is_broadcast: bool) -> Channel {
        let name = self.namespace.fresh(name);
        let [send, receive] = ["send", "receive"].map(|side| self.add_event(&format!("{name}_{side}")));
        self.channels.push(Channel { name, is_broadcast, is_urgent: false, send, receive });
        self.channels[self.channels.len() - 1].clone()
    }

    /// The seed of an idiom, if the network is to be written with it.
    pub fn idiom(&self, wanted: Idiom) -> Option<u64> {
        self.idioms.iter().find(|(idiom, _)| *idiom == wanted).map(|(_, seed)| *seed)
    }

    /// An event that no `sync` names.
    pub fn free_event(&mut self) -> u32 {
        let is_taken = self.events.is_empty()
            || self.syncs.iter().flatten().any(|part| part.event == 0)
            || self.channels.iter().any(|channel| channel.send == 0);
        if is_taken { self.add_event("alone") } else { 0 }
    }

    /// Each process and event that takes part in a step which another process leads.
    pub fn followers(&self) -> FxHashSet<(usize, u32)> {
        self.syncs.iter().flat_map(|sync| sync.iter().skip(1)).map(|part| (part.process, part.event)).collect()
    }

    /// Each process and event that is never taken alone.
    pub fn synchronised(&self) -> FxHashSet<(usize, u32)> {
        self.syncs.iter().flatten().map(|part| (part.process, part.event)).collect()
    }

    /// The place in `meanings` of what `mu` stands for at a location.
    pub fn meaning_at(&self, location: &Location) -> Option<u32> {
        let given = location.origin.and_then(|origin| *self.instance_meanings.get(origin.instance as usize)?);
        given.or((self.parameters.len() == 1).then_some(0))
    }

    /// Moves each process to its place.
    pub fn reorder_processes(&mut self, places: &[usize]) {
        let mut placed: Vec<_> = places.iter().zip(std::mem::take(&mut self.processes)).collect();
        placed.sort_by_key(|(place, _)| **place);
        self.processes = placed.into_iter().map(|(_, process)| process).collect();
        for part in self.syncs.iter_mut().flatten() {
            part.process = places[part.process];
        }
    }

    pub fn add_label(&mut self, name: &str) -> u32 {
        self.labels.push(self.namespace.fresh(name));
        self.labels.len() as u32 - 1
    }

    pub fn add_condition(&mut self, tests: Vec<Test>) -> ConditionId {
        if tests.is_empty() {
            return ConditionId::default();
        }
        self.conditions.push(tests);
        ConditionId(self.conditions.len() as u32 - 1)
    }

    pub fn add_update(&mut self, statements: Vec<Statement>) -> UpdateId {
        if statements.is_empty() {
            return UpdateId::default();
        }
        self.updates.push(statements);
        UpdateId(self.updates.len() as u32 - 1)
    }

    /// A new condition: this one, and more.
    pub fn and(&mut self, condition: ConditionId, more: impl IntoIterator<Item = Test>) -> ConditionId {
        self.add_condition(self[condition].iter().cloned().chain(more).collect())
    }

    /// A new update: this one, and then more.
    pub fn then(&mut self, update: UpdateId, more: impl IntoIterator<Item = Statement>) -> UpdateId {
        self.add_update(self[update].iter().cloned().chain(more).collect())
    }

    /// Locations plus edges.
    pub fn size(&self) -> usize {
        self.processes.iter().map(|process| process.locations.len() + process.edges.len()).sum()
    }

    /// Its locations, and its edges.
    pub fn counts(&self) -> (u64, u64) {
        let locations: usize = self.processes.iter().map(|process| process.locations.len()).sum();
        (locations as u64, (self.size() - locations) as u64)
    }

    /// Whether there is one initial state, and its invariants hold. The network has no `mu`.
    pub fn has_one_sound_start(&self) -> bool {
        self.processes.iter().all(|process| process.initial_locations().count() == 1) && self.starts_within_invariants()
    }

    /// Gives each process one initial location without an invariant, for targets that need that.
    pub fn merge_initial_locations(&mut self) {
        let event = self.free_event();
        let starts_well = (self.follows_tchecker || self.follows_uppaal) && self.has_one_sound_start();
        if !starts_well {
            for process in self.processes.iter_mut() {
                let initial: Vec<u32> = process.initial_locations().collect();
                if let [only] = initial[..]
                    && process.locations[only as usize].invariant == ConditionId::default()
                {
                    continue;
                }
                let start = Location { urgency: Urgency::Committed, ..Location::default() };
                process.start_from("start", start, Edge { event, ..Edge::default() });
            }
        }
    }
}

impl Process {
    /// Each invariant and each guard.
    pub fn conditions(&self) -> impl Iterator<Item = ConditionId> {
        self.locations.iter().map(|location| location.invariant).chain(self.edges.iter().map(|edge| edge.guard))
    }
    /// How an edge changes the number of its locations that count.
    pub fn change(&self, edge: &Edge, counts: impl Fn(&Location) -> bool) -> i64 {
        i64::from(counts(&self.locations[edge.target as usize]))
            - i64::from(counts(&self.locations[edge.source as usize]))
    }

    pub fn initial_locations(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.locations).filter(|(_, location)| location.initial).map(|(index, _)| index)
    }

    /// Adds a location that no tile has. Its name extends `location.name`, and ends in its number, so it is unique.
    pub fn add_location(&mut self, role: &str, mut location: Location) -> u32 {
        let index = self.locations.len();
        let stem = if location.name.is_empty() { &self.name } else { &*location.name };
        location.name = format!("{stem}__{role}__{index}").into();
        self.locations.push(location);
        index as u32
    }

    /// Makes `location` the only initial one, with an edge like `step` to each that was.
    pub fn start_from(&mut self, role: &str, location: Location, step: Edge) {
        let initial: Vec<u32> = self.initial_locations().collect();
        let source = self.add_location(role, Location { initial: true, ..location });
        for target in initial {
            self.locations[target as usize].initial = false;
            self.edges.push(Edge { source, target, ..step });
        }
    }

    /// Keeps these locations, in this order. No edge may touch another.
    pub fn keep_locations(&mut self, kept: &[u32]) {
        let mut places = vec![0; self.locations.len()];
        for (place, old) in (0..).zip(kept) {
            places[*old as usize] = place;
        }
        self.locations = kept.iter().map(|old| std::mem::take(&mut self.locations[*old as usize])).collect();
        for edge in &mut self.edges {
            (edge.source, edge.target) = (places[edge.source as usize], places[edge.target as usize]);
        }
    }

    /// For each location, the indices of the edges with that `end`.
    pub fn edges_by(&self, end: impl Fn(&Edge) -> u32) -> Vec<SmallVec<[u32; 4]>> {
        let mut edges = vec![SmallVec::new(); self.locations.len()];
        for (index, edge) in (0..).zip(&self.edges) {
            edges[end(edge) as usize].push(index);
        }
        edges
    }
}
