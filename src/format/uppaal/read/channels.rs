//! Channels: the events that an edge may have, who meets whom, and their priorities.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::ast::{self, Expr};
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Place, Shape, Store};
use super::value::{Scope, Value};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, ConditionId, Edge, Formula, Range, SyncPart, Term, Test};

/// The event of an edge that has no channel.
pub const ALONE: u32 = 0;

/// An event that an edge may have.
pub struct Offer {
    pub event: u32,
    pub is_urgent: bool,
    /// What chooses it.
    pub tests: Vec<Test>,
}

impl Lowering {
    pub fn offers(&mut self, sync: Option<&ast::Sync>, scope: Scope) -> Read<Vec<Offer>> {
        let Some(sync) = sync else { return Ok(vec![Offer { event: ALONE, is_urgent: false, tests: Vec::new() }]) };
        self.is_pure = true;
        let channel = self.value(&sync.channel, scope, &mut Vec::new())?;
        self.offers_of(&channel, sync)
    }

    fn offers_of(&mut self, channel: &Value, sync: &ast::Sync) -> Read<Vec<Offer>> {
        let span = sync.channel.span;
        let (first, index) = match channel {
            Value::Either(either) => {
                let mut all = Vec::new();
                for (value, condition) in
                    either.values.iter().zip([either.condition.clone(), either.condition.clone().negated()])
                {
                    for mut offer in self.offers_of(value, sync)? {
                        self.spend(condition.size(), span)?;
                        offer.tests.insert(0, Test::Int(condition.clone()));
                        all.push(offer);
                    }
                }
                return Ok(all);
            }
            Value::Place(Place { shape: Shape::Channel { .. }, stores, index, .. }) => match stores[0] {
                Store::Channels { first } => (first, index),
                _ => return Ok(Vec::new()),
            },
            _ => return Err(mismatch("this is no channel", span)),
        };
        self.left_out.must_know(&Test::Int(index.clone()))?;
        let offsets = self.offsets(index);
        self.spend(offsets.len() * index.size(), span)?;
        let choosing = |value: i64| {
            let is_chosen = Test::Int(index.clone().compare(Cmp::Eq, Term::Constant(value)));
            Vec::from_iter((*index != Term::Constant(value)).then_some(is_chosen))
        };
        let offer = |value: i64| {
            let channel = self.network.channels.get(first + value as usize)?;
            let event = if sync.sends { channel.send } else { channel.receive };
            Some(Offer { event, is_urgent: channel.is_urgent, tests: choosing(value) })
        };
        let mut offers = Vec::from_iter(offsets.into_iter().map_while(offer));
        // An index out of range must abort the run even where nobody listens, so an edge that is never taken reads it.
        if index.contains(&|part| matches!(part, Term::Checked { .. })) {
            offers.push(Offer { event: ALONE, is_urgent: false, tests: choosing(-1) });
        }
        Ok(offers)
    }

    /// `chan priority`, by levels from the lowest up.
    pub fn prioritise(&mut self, levels: &[Vec<Option<Expr>>], scope: Scope, span: Span) -> Read<()> {
        if !self.network.priorities.events.is_empty() {
            return Err(Diagnostic::new(Code::Syntax, "a model has one `chan priority`").at(span, ""));
        }
        let mut events = vec![None; self.network.events.len()];
        let mut default = None;
        self.is_pure = true;
        for (level, listed) in (1..).zip(levels).flat_map(|(level, all)| all.iter().map(move |listed| (level, listed)))
        {
            let Some(expr) = listed else {
                default = Some(level);
                continue;
            };
            let Value::Place(place) = self.value(expr, scope, &mut Vec::new())? else { continue };
            for channel in place.scalars() {
                self.spend(1, expr.span)?;
                let (Store::Channels { first }, Term::Constant(index)) = (channel.stores[0], channel.index) else {
                    return Err(mismatch("this index must be a constant within its array", expr.span));
                };
                let channel = &self.network.channels[first + index as usize];
                events[channel.send as usize] = Some(level);
                events[channel.receive as usize] = Some(level);
            }
        }
        let priorities = &mut self.network.priorities;
        priorities.events = events;
        priorities.default = default.unwrap_or(1);
        priorities.is_default_open = default.is_none();
        Ok(())
    }

    /// The values that an offset into an array may have, in order. With an outer index that varies, they lie far apart.
    fn offsets(&self, offset: &Term) -> BTreeSet<i64> {
        let is_small = |term: &Term| self.network.range(term).is_within(Range { min: 0, max: limits::INTEGERS as i64 });
        match offset {
            Term::Arithmetic(first, rest)
                if offset.parts().into_iter().all(is_small)
                    && rest.iter().all(|(op, _)| matches!(op, Arithmetic::Add | Arithmetic::Multiply))
                    && offset.parts().into_iter().filter(|part| part.has_variable()).count() == 1 =>
            {
                rest.iter().fold(self.offsets(first), |all, (op, part)| {
                    let pairs =
                        self.offsets(part).into_iter().flat_map(|right| all.iter().map(move |left| (*left, right)));
                    pairs.filter_map(|(left, right)| op.on_integers(left, right)).collect()
                })
            }
            _ => {
                let Range { min, max } = self.network.range(offset);
                (min.max(0)..=max.min(limits::INTEGERS as i64)).collect()
            }
        }
    }

    /// Makes the syncs, and drops the edges that nobody can take with them.
    pub fn connect(&mut self, is_open: bool, whole: Span) -> Read<()> {
        let mut users = vec![Vec::new(); self.network.events.len()];
        for (process, own) in self.network.processes.iter().enumerate() {
            for edge in &own.edges {
                let known: &mut Vec<usize> = &mut users[edge.event as usize];
                known.extend((known.last() != Some(&process)).then_some(process));
            }
        }
        let mut is_broadcast = vec![false; users.len()];
        for channel in self.network.channels.clone() {
            let lacks_an_end = users[channel.send as usize].is_empty() || users[channel.receive as usize].is_empty();
            if is_open && lacks_an_end {
                if channel.is_broadcast && users[channel.receive as usize].len() > 1 {
                    return Err(unsupported("a broadcast that several processes hear and none sends", whole));
                }
                for event in [channel.send, channel.receive] {
                    let alone = |process: &usize| vec![SyncPart { process: *process, event, weak: false }];
                    self.network.syncs.extend(users[event as usize].iter().map(alone));
                }
                continue;
            }
            for sender in &users[channel.send as usize] {
                let sending = SyncPart { process: *sender, event: channel.send, weak: false };
                let receivers = users[channel.receive as usize].iter().filter(|process| *process != sender);
                let receivers = receivers.map(|process| SyncPart {
                    process: *process,
                    event: channel.receive,
                    weak: channel.is_broadcast,
                });
                self.spend(users[channel.receive as usize].len(), whole)?;
                if channel.is_broadcast {
                    self.network.syncs.push([sending].into_iter().chain(receivers).collect());
                } else {
                    self.network.syncs.extend(receivers.map(|receiving| vec![sending, receiving]));
                }
            }
            if channel.is_broadcast {
                is_broadcast[channel.receive as usize] = true;
            }
        }
        for process in 0..self.network.processes.len() {
            self.add_deaf_loops(process, &is_broadcast)?;
        }
        let synchronised = self.network.synchronised();
        for (index, (process, spans)) in self.network.processes.iter_mut().zip(&mut self.legend.edge_spans).enumerate()
        {
            let kept = process
                .edges
                .iter()
                .zip(&*spans)
                .filter(|(edge, _)| edge.event == ALONE || synchronised.contains(&(index, edge.event)));
            (process.edges, *spans) = kept.unzip();
        }
        Ok(())
    }

    /// Whether a process hears a broadcast may hang on its clocks. There it always takes part, by a
    /// loop where it does not hear.
    fn add_deaf_loops(&mut self, process: usize, is_broadcast: &[bool]) -> Read<()> {
        let mut hearing = BTreeMap::<(u32, u32), (Vec<_>, Span)>::new();
        let edges = self.network.processes[process].edges.iter().zip(&self.legend.edge_spans[process]);
        for (edge, span) in edges.filter(|(edge, _)| is_broadcast[edge.event as usize]) {
            hearing.entry((edge.event, edge.source)).or_insert((Vec::new(), *span)).0.push(edge.guard);
        }
        for ((event, at), (mut guards, span)) in hearing {
            // A `select` repeats a guard that does not read it.
            let mut seen = FxHashSet::default();
            guards.retain(|guard| seen.insert(self.network[*guard].to_vec()));
            if guards.iter().flat_map(|guard| &self.network[*guard]).all(|test| test.clocks().is_empty()) {
                continue;
            }
            let formula =
                |guard: ConditionId| Formula::all(self.network[guard].iter().cloned().map(Formula::Test).collect());
            let is_deaf = Formula::Any(guards.into_iter().map(formula).collect()).negated();
            for tests in self.alternatives(&is_deaf, span)? {
                let guard = self.network.add_condition(tests);
                let deaf = Edge { source: at, target: at, event, guard, is_idle: true, ..Edge::default() };
                self.network.processes[process].edges.push(deaf);
                self.legend.edge_spans[process].push(span);
            }
        }
        Ok(())
    }
}
