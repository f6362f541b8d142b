//! A network and a quest as one term. It says all that a step or a goal depends on, and no names.
//!
//! The parts of a conjunction or a sum lose their order only if none can abort. The parts of a sync lose theirs only if
//! their updates commute too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dag::{Atom, Dag, Label, NodeId};
use super::names::{Class, Names, unchecked, variable_of};
use crate::base::number::Cmp;
use crate::engine::quest::Quest;
use crate::engine::reduction::access::{Access, Places, fixed_index, is_never_passed};
use crate::engine::reduction::safety::Prover;
use crate::network::{
    Arithmetic, Clock, ConditionId, Edge, Formula, Network, Statement, SyncPart, Term, Test, UpdateId, Variable,
};

/// The edges of one process with one event.
struct Offer {
    node: NodeId,
    access: Access,
    has_safe_guards: bool,
}

struct Shaper<'a> {
    network: &'a Network,
    names: &'a Names,
    prover: Prover<'a>,
    offsets: Vec<usize>,
    dag: Dag,
    /// The locals in scope, the newest last.
    scope: Vec<usize>,
    conditions: FxHashMap<ConditionId, NodeId>,
    updates: FxHashMap<UpdateId, NodeId>,
    /// By their first atom, their size and the class of their index.
    arrays: FxHashMap<(Atom, usize, Option<Class>), NodeId>,
}

pub fn shape(network: &Network, quest: &Quest, names: &Names) -> Dag {
    let (dag, scope, conditions, updates, arrays) = Default::default();
    let (prover, offsets) = (Prover::new(network), network.offsets());
    let mut shaper = Shaper { network, names, prover, offsets, dag, scope, conditions, updates, arrays };
    let mut parts = vec![shaper.integers(), shaper.processes()];
    parts.extend(quest.goals.iter().chain(&quest.watched).map(|formula| shaper.formula(formula)));
    shaper.list("whole", parts);
    shaper.dag
}

fn grouping(word: &'static str, is_ordered: bool) -> Label {
    if is_ordered { Label::List(word, 0) } else { Label::Bag(word, 0) }
}

impl Shaper<'_> {
    fn list(&mut self, word: &'static str, parts: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.dag.add(Label::List(word, 0), parts)
    }

    fn atom(&mut self, atom: Atom) -> NodeId {
        self.dag.add(Label::Atom(atom), [])
    }

    fn value(&mut self, value: i64, class: Option<Class>) -> NodeId {
        self.dag.add(class.map_or(Label::List("number", value), |class| Label::Atom(Atom::Name(class, value))), [])
    }

    /// What a variable may hold.
    fn kind(&mut self, variable: &Variable) -> NodeId {
        let (declared, class) = (self.network.declared(variable), self.names.class(variable));
        let mentioned = class.into_iter().flat_map(|class| self.names.mentioned(class));
        let allowed = Vec::from_iter(mentioned.filter(|value| (declared.min..=declared.max).contains(value)));
        let allowed = Vec::from_iter(allowed.into_iter().map(|value| self.value(value, class)));
        let allowed = self.dag.add(Label::Bag("class", class.map_or(-1, |class| class as i64)), allowed);
        let parts = [self.value(declared.min, None), self.value(declared.max, None), allowed];
        self.list("kind", parts)
    }

    fn integers(&mut self) -> NodeId {
        let mut cells = Vec::new();
        for (id, int) in self.network.ints.iter().enumerate() {
            let (kind, class) = (self.kind(&Variable::global(id)), self.names.class(&Variable::global(id)));
            for (cell, initial) in (self.offsets[id]..).zip(int.initial_values()) {
                let parts = [self.atom(Atom::Cell(cell)), kind, self.value(initial, class)];
                cells.push(self.list("cell", parts));
            }
        }
        self.dag.add(Label::Bag("integers", 0), cells)
    }

    /// The element that an index chooses from the atoms that `nth` gives.
    fn element(&mut self, nth: impl Fn(usize) -> Atom, size: usize, index: &Term) -> NodeId {
        let (index, size) = unchecked(index, size);
        let class = self.class_of(index);
        let array = self.arrays.get(&(nth(0), size, class)).copied().unwrap_or_else(|| {
            let entries = Vec::from_iter((0..size).map(|place| {
                let parts = [self.value(place as i64, class), self.atom(nth(place))];
                self.list("entry", parts)
            }));
            let array = self.dag.add(Label::Bag("array", 0), entries);
            *self.arrays.entry((nth(0), size, class)).or_insert(array)
        });
        let parts = [array, self.term(index)];
        self.list("element", parts)
    }

    fn variable(&mut self, variable: &Variable) -> NodeId {
        if variable.is_local {
            let depth = self.scope.iter().rposition(|id| *id == variable.id).map_or(-1, |depth| depth as i64);
            let index = variable.index.as_deref().map(|index| self.term(index));
            return self.dag.add(Label::List("local", depth), index);
        }
        let first = self.offsets[variable.id];
        match (fixed_index(variable, self.network), variable.index.as_deref()) {
            (None, Some(index)) => {
                self.element(|place| Atom::Cell(first + place), self.network.ints[variable.id].size, index)
            }
            (fixed, _) => self.atom(Atom::Cell(first + fixed.unwrap_or(0))),
        }
    }

    fn clock(&mut self, clock: &Clock) -> NodeId {
        match &clock.index {
            Some(index) => self.element(|place| Atom::Clock(clock.id + place), clock.size, index),
            None => self.atom(Atom::Clock(clock.id)),
        }
    }

    fn class_of(&self, term: &Term) -> Option<Class> {
        self.names.class(variable_of(term)?)
    }

    /// A term that meets a variable of this class.
    fn term_in(&mut self, term: &Term, class: Option<Class>) -> NodeId {
        if let Term::Constant(value) = term { self.value(*value, class) } else { self.term(term) }
    }

    /// The parts of a sum that cannot overflow in any order, since none is negative and the whole does not.
    fn free_summands<'t>(&self, term: &'t Term) -> Option<Vec<&'t Term>> {
        let Term::Arithmetic(first, rest) = term else { return None };
        let summands = Vec::from_iter([&**first].into_iter().chain(rest.iter().map(|(_, summand)| summand)));
        let is_free = rest.iter().all(|(op, _)| *op == Arithmetic::Add)
            && self.prover.range(term).is_some()
            && summands.iter().all(|summand| self.prover.range(summand).is_some_and(|range| range.min >= 0));
        is_free.then_some(summands)
    }

    fn term(&mut self, term: &Term) -> NodeId {
        let label = match term {
            Term::Constant(value) => return self.value(*value, None),
            Term::Variable(variable) => return self.variable(variable),
            Term::At { process, location } => {
                let process = self.atom(Atom::Cell(*process as usize));
                return self.dag.add(Label::List("at", (*location).into()), [process]);
            }
            Term::Compare(left, op @ (Cmp::Eq | Cmp::Ne), right) => {
                let class = self.class_of(left).or(self.class_of(right));
                let parts = [self.term_in(left, class), self.term_in(right, class)];
                return self.dag.add(Label::Bag("compare", *op as i64), parts);
            }
            Term::Arithmetic(first, rest) => {
                if let Some(summands) = self.free_summands(term) {
                    let parts = Vec::from_iter(summands.into_iter().map(|summand| self.term(summand)));
                    return self.dag.add(Label::Bag("sum", 0), parts);
                }
                return rest.iter().fold(self.term(first), |left, (op, right)| {
                    let parts = [left, self.term(right)];
                    self.dag.add(Label::List("arithmetic", *op as i64), parts)
                });
            }
            Term::Call(body, result) => {
                let outer = std::mem::take(&mut self.scope);
                let mut parts = Vec::from_iter(body.iter().map(|statement| self.statement(statement)));
                parts.push(self.term(result));
                self.scope = outer;
                return self.list("call", parts);
            }
            Term::All(_) => grouping("all", self.prover.range(term).is_none()),
            Term::Compare(_, op, _) => Label::List("compare", *op as i64),
            Term::Bits(op, _) => Label::List("bits", *op as i64),
            Term::Checked { size, .. } => Label::List("checked", *size as i64),
            Term::Mu(meaning) => Label::List("mu", (*meaning).into()),
            Term::Negate(_) => Label::List("negate", 0),
            Term::Not(_) => Label::List("not", 0),
            Term::Choice(_) => Label::List("choice", 0),
            Term::Unbounded => Label::List("unbounded", 0),
        };
        let parts = Vec::from_iter(term.parts().into_iter().map(|part| self.term(part)));
        self.dag.add(label, parts)
    }

    fn test(&mut self, test: &Test) -> NodeId {
        let (Test::Clock { op, .. } | Test::Diagonal { op, .. }) = test else { return self.term(test.term()) };
        let mut parts = Vec::from_iter(test.clocks().into_iter().map(|clock| self.clock(clock)));
        parts.push(self.term(test.term()));
        self.dag.add(Label::List("clock test", *op as i64), parts)
    }

    fn formula(&mut self, formula: &Formula) -> NodeId {
        let (word, parts) = match formula {
            Formula::Test(test) => return self.test(test),
            Formula::Deadlock(holds) => return self.dag.add(Label::List("deadlock", (*holds).into()), []),
            Formula::All(parts) => ("all", parts),
            Formula::Any(parts) => ("any", parts),
        };
        let is_ordered = !formula.tests().into_iter().all(|test| self.prover.is_safe_test(test));
        let parts = Vec::from_iter(parts.iter().map(|part| self.formula(part)));
        self.dag.add(grouping(word, is_ordered), parts)
    }

    fn is_safe(&self, condition: ConditionId) -> bool {
        self.network[condition].iter().all(|test| self.prover.is_safe_test(test))
    }

    fn condition(&mut self, id: ConditionId) -> NodeId {
        self.conditions.get(&id).copied().unwrap_or_else(|| {
            let tests = &self.network[id];
            let parts = Vec::from_iter(tests.iter().map(|test| self.test(test)));
            let label =
                if is_never_passed(tests) { Label::Bag("never", 0) } else { grouping("all", !self.is_safe(id)) };
            let node = self.dag.add(label, parts);
            *self.conditions.entry(id).or_insert(node)
        })
    }

    fn block(&mut self, statements: &[Statement]) -> NodeId {
        let visible = self.scope.len();
        let parts = Vec::from_iter(statements.iter().map(|statement| self.statement(statement)));
        self.scope.truncate(visible);
        self.list("block", parts)
    }

    fn statement(&mut self, statement: &Statement) -> NodeId {
        let (word, parts) = match statement {
            Statement::SetClock { value, .. } => {
                let mut parts = Vec::from_iter(statement.clocks().into_iter().map(|clock| self.clock(clock)));
                parts.push(self.term(value));
                ("set clock", parts)
            }
            Statement::SetInt { variable, value } => {
                ("set", vec![self.variable(variable), self.term_in(value, self.names.class(variable))])
            }
            Statement::If { condition, then, otherwise } => {
                ("if", vec![self.term(condition), self.block(then), self.block(otherwise)])
            }
            Statement::While { condition, body } => ("while", vec![self.term(condition), self.block(body)]),
            Statement::Local { id, value } => {
                let local = Variable { id: *id, index: None, is_local: true };
                let first = self.term_in(value.as_ref().unwrap_or(&Term::Constant(0)), self.names.class(&local));
                self.scope.push(*id);
                ("declare", vec![self.kind(&local), self.value(self.network.locals[*id].size as i64, None), first])
            }
        };
        self.list(word, parts)
    }

    fn edges(&mut self, edges: &[&Edge]) -> NodeId {
        let edges = Vec::from_iter(edges.iter().map(|edge| {
            let update =
                self.updates.get(&edge.update).copied().unwrap_or_else(|| self.block(&self.network[edge.update]));
            self.updates.insert(edge.update, update);
            let parts = [
                self.value(edge.source.into(), None),
                self.value(edge.target.into(), None),
                self.condition(edge.guard),
                update,
            ];
            self.dag.add(Label::List("edge", edge.is_idle.into()), parts)
        }));
        self.dag.add(Label::Bag("edges", 0), edges)
    }

    fn processes(&mut self) -> NodeId {
        let network = self.network;
        let (places, synchronised) = (Places::of(network), network.synchronised());
        let mut offers = FxHashMap::default();
        let mut all = Vec::new();
        for (index, process) in network.processes.iter().enumerate() {
            let (mut together, alone): (Vec<_>, Vec<_>) =
                process.edges.iter().partition(|edge| synchronised.contains(&(index, edge.event)));
            let mut parts = vec![self.atom(Atom::Cell(index)), self.edges(&alone)];
            for location in &process.locations {
                let invariant = self.condition(location.invariant);
                parts.push(self.dag.add(
                    Label::List("location", 2 * location.urgency as i64 + i64::from(location.initial)),
                    [invariant],
                ));
            }
            all.push(self.list("process", parts));
            together.sort_by_key(|edge| edge.event);
            for edges in together.chunk_by(|one, other| one.event == other.event) {
                let mut access = Access { set: [index].into(), ..Access::default() };
                for edge in edges {
                    access.add(&places.of_update(&network[edge.update]));
                }
                let has_safe_guards = edges.iter().all(|edge| self.is_safe(edge.guard));
                offers.insert((index, edges[0].event), Offer { node: self.edges(edges), access, has_safe_guards });
            }
        }
        let urgent = FxHashSet::from_iter(
            network.channels.iter().filter(|channel| channel.is_urgent).map(|channel| channel.send),
        );
        all.extend(network.syncs.iter().map(|sync| self.sync(sync, &offers, urgent.contains(&sync[0].event))));
        self.dag.add(Label::Bag("processes", 0), all)
    }

    fn sync(&mut self, sync: &[SyncPart], offers: &FxHashMap<(usize, u32), Offer>, is_urgent: bool) -> NodeId {
        let offer = |part: &SyncPart| offers.get(&(part.process, part.event));
        // The guard of a weak part is run whatever the others say.
        let is_free =
            |part: &SyncPart, own: &Offer| own.has_safe_guards || (part.weak && !self.network.follows_tchecker);
        let mut later = Access::default();
        let commuting = sync.iter().rev().take_while(|part| {
            offer(part).is_none_or(|own| {
                let commutes = is_free(part, own) && !own.access.conflicts(&later);
                later.add(&own.access);
                commutes
            })
        });
        let ordered = sync.len() - commuting.count();
        let mut parts = Vec::from_iter(sync.iter().map(|part| {
            let process = self.atom(Atom::Cell(part.process));
            self.dag.add(
                Label::List("part", part.weak.into()),
                [process].into_iter().chain(offer(part).map(|own| own.node)),
            )
        }));
        let unordered = self.dag.add(Label::Bag("parts", 0), parts.drain(ordered..));
        self.dag.add(Label::List("sync", is_urgent.into()), parts.into_iter().chain([unordered]))
    }
}
