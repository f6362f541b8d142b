//! Edges and channels. An edge becomes one for each value of its `select`, alternative of its guard and
//! channel that it may name.

use std::collections::{BTreeMap, BTreeSet};

use super::ast::{self, Labels};
use super::lowering::{Lowering, Scope, Value, mismatch};
use super::places::{Place, Shape, Store, combinations};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Ignored, Read, unsupported};
use crate::network::{Arithmetic, Edge, Formula, Range, SyncPart, Term, Test, Urgency};

fn alternatives(formula: &Formula, span: Span) -> Read<Vec<Vec<Test>>> {
    if formula.has_deadlock() {
        return Err(mismatch("only a query can ask about deadlock", span));
    }
    formula
        .alternatives(limits::DISJUNCTS)
        .ok_or_else(|| Diagnostic::limit("this guard's normal form", limits::DISJUNCTS, "alternatives").at(span, ""))
}

impl Lowering {
    pub fn edges(
        &mut self,
        edge: &ast::Edge,
        [source, target]: [u32; 2],
        scope: Scope,
        edges: &mut Vec<Edge>,
    ) -> Read<()> {
        let ranges =
            edge.labels.select.iter().map(|binder| self.bounded(&binder.kind, scope)).collect::<Read<Vec<_>>>()?;
        for values in combinations(&ranges) {
            self.spend(1 + values.len(), edge.span)?;
            self.within(scope, |lowering, inner| {
                for (binder, value) in edge.labels.select.iter().zip(values) {
                    lowering.declare(inner, &binder.name, Value::Number(Term::Constant(value)))?;
                }
                lowering.selected(&edge.labels, Edge { source, target, ..Edge::default() }, inner, edge.span, edges)
            })?;
        }
        Ok(())
    }

    fn selected(&mut self, labels: &Labels, edge: Edge, scope: Scope, span: Span, edges: &mut Vec<Edge>) -> Read<()> {
        let guards = match &labels.guard {
            Some(guard) => alternatives(&self.formula(guard, scope)?, guard.span)?,
            None => vec![Vec::new()],
        };
        let has_clocks = guards.iter().flatten().any(|test| !test.clocks().is_empty());
        let events = labels.sync.as_ref().map_or(Ok(vec![(0, None)]), |sync| self.events(sync, has_clocks, scope))?;
        let mut statements = Vec::new();
        self.is_pure = false;
        self.effects(&labels.update, scope, &mut statements)?;
        let update = self.network.add_update(statements);
        for (tests, (event, chosen)) in guards.iter().flat_map(|tests| events.iter().map(move |event| (tests, event))) {
            for test in tests.iter().chain(chosen) {
                self.spend_on(test.term(), span)?;
            }
            self.spend(1, span)?;
            edges.push(Edge {
                event: *event,
                guard: self.network.add_condition(tests.iter().chain(chosen).cloned().collect()),
                update,
                ..edge
            });
        }
        Ok(())
    }

    /// Each event that a synchronisation may be, with the test that its index chooses it.
    fn events(&mut self, sync: &ast::Sync, has_clocks: bool, scope: Scope) -> Read<Vec<(u32, Option<Test>)>> {
        self.is_pure = true;
        let Value::Place(Place { shape: Shape::Channel { is_urgent, .. }, stores, index, .. }) =
            self.value(&sync.channel, scope, &mut Vec::new())?
        else {
            return Err(mismatch("this is no channel", sync.channel.span));
        };
        if is_urgent && has_clocks {
            return Err(mismatch("an edge on an urgent channel cannot test a clock", sync.channel.span));
        }
        let Store::Channels { first } = stores[0] else { return Ok(Vec::new()) };
        let chosen = |value: i64| {
            (index != Term::Constant(value)).then(|| Test::Int(index.clone().compare(Cmp::Eq, Term::Constant(value))))
        };
        let channels = self
            .offsets(&index)
            .into_iter()
            .map_while(|value| Some((self.network.channels.get(first + value as usize)?, value)));
        let mut events = Vec::from_iter(
            channels.map(|(channel, value)| (if sync.sends { channel.send } else { channel.receive }, chosen(value))),
        );
        // An index out of range must abort the run even where nobody listens, so an edge that is never taken reads it.
        if index.contains(&|own| matches!(own, Term::Checked { .. })) {
            events.push((0, chosen(-1)));
        }
        self.spend(events.len(), sync.channel.span)?;
        Ok(events)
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
    pub fn connect(&mut self, spans: &mut [Vec<Span>], ignored: Ignored, whole: Span) -> Read<()> {
        let mut users = vec![Vec::new(); self.network.events.len()];
        for (process, own) in self.network.processes.iter().enumerate() {
            for edge in &own.edges {
                let known: &mut Vec<usize> = &mut users[edge.event as usize];
                known.extend((known.last() != Some(&process)).then_some(process));
            }
        }
        for channel in self.network.channels.clone() {
            let is_open = users[channel.send as usize].is_empty() || users[channel.receive as usize].is_empty();
            if is_open && ignored.missing_partners {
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
                for process in users[channel.receive as usize].iter() {
                    self.add_deaf_loops(*process, channel.receive, &mut spans[*process])?;
                }
            }
        }
        let synchronised = self.network.synchronised();
        for (index, (process, spans)) in self.network.processes.iter_mut().zip(spans).enumerate() {
            let kept = process
                .edges
                .iter()
                .zip(&*spans)
                .filter(|(edge, _)| edge.event == 0 || synchronised.contains(&(index, edge.event)));
            (process.edges, *spans) = kept.unzip();
        }
        Ok(())
    }

    /// Whether a process hears a broadcast may hang on its clocks. There it always takes part, by a
    /// loop where it does not hear.
    fn add_deaf_loops(&mut self, process: usize, event: u32, spans: &mut Vec<Span>) -> Read<()> {
        let mut guards = BTreeMap::<u32, (Vec<Formula>, Span)>::new();
        for (edge, span) in
            self.network.processes[process].edges.iter().zip(&*spans).filter(|(edge, _)| edge.event == event)
        {
            let guard = Formula::all(self.network[edge.guard].iter().cloned().map(Formula::Test).collect());
            guards.entry(edge.source).or_insert((Vec::new(), *span)).0.push(guard);
        }
        for (at, (guards, span)) in
            guards.into_iter().filter(|(_, (guards, _))| guards.iter().any(|guard| guard.as_term().is_none()))
        {
            if self.network.processes[process].locations[at as usize].urgency == Urgency::Committed {
                return Err(unsupported(
                    "a clock in the guard of a broadcast's receiver, in a committed location,",
                    span,
                ));
            }
            for tests in alternatives(&Formula::Any(guards).negated(), span)? {
                self.spend(tests.len(), span)?;
                let guard = self.network.add_condition(tests);
                self.network.processes[process].edges.push(Edge {
                    source: at,
                    target: at,
                    event,
                    guard,
                    ..Edge::default()
                });
                spans.push(span);
            }
        }
        Ok(())
    }
}
