//! Edges. One becomes many: for each way through the branch points behind it, each value of its `select`, each
//! alternative of its guard, and each channel that it may name.

use rustc_hash::FxHashMap;

use super::ast::{self, Labels};
use super::channels::Offer;
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::combinations;
use super::value::{Scope, Value};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Edge, Evaluator, Statement, Term, Test};

/// The edges of one process, as they are made.
pub struct Edges<'a> {
    /// That of the template.
    pub scope: Scope,
    /// The number of each location, by what edges call it.
    pub locations: FxHashMap<&'a str, u32>,
    /// The edges that leave each branch point.
    pub branches: FxHashMap<&'a str, Vec<&'a ast::Edge>>,
    pub made: Vec<Edge>,
}

/// An edge of the file, and the edges that follow it through branch points. Each has the scope of its `select`.
type Route<'a> = Vec<(&'a ast::Edge, Scope)>;

/// What the labels of a route come to, in one case.
struct Lowered {
    guards: Vec<Vec<Test>>,
    offers: Vec<Offer>,
    update: Vec<Statement>,
}

impl Edges<'_> {
    pub fn location(&self, name: &ast::Name) -> Read<u32> {
        let found = self.locations.get(name.text.as_str()).copied();
        found.ok_or_else(|| {
            Diagnostic::new(Code::Name, format!("there is no location `{}`", name.text)).at(name.span, "")
        })
    }
}

impl Lowering {
    pub fn edge<'a>(&mut self, edge: &'a ast::Edge, edges: &mut Edges<'a>) -> Read<()> {
        if !edge.is_controllable {
            self.left_out.note("which edges are uncontrollable");
        }
        let first = edges.made.len();
        self.follow(edge, &mut Route::new(), edges)?;
        self.bound_loops(&edges.made[first..], edge.span)
    }

    /// To a symbolic query, a branch point is a choice like any other.
    fn follow<'a>(&mut self, edge: &'a ast::Edge, route: &mut Route<'a>, edges: &mut Edges<'a>) -> Read<()> {
        let Labels { select, guard, sync, probability, .. } = &edge.labels;
        if !route.is_empty() && (guard.is_some() || sync.is_some()) {
            return Err(unsupported("a guard or a channel behind a branch point", edge.span));
        } else if probability.is_some() {
            self.left_out.note("the weights of branches");
        }
        let ranges = select.iter().map(|binder| self.bounded(&binder.kind, edges.scope)).collect::<Read<Vec<_>>>()?;
        let onward = edges.branches.get(edge.target.text.as_str()).cloned();
        for values in combinations(ranges) {
            self.spend(values.len(), edge.span)?;
            self.within(edges.scope, |lowering, inner| {
                for (binder, value) in select.iter().zip(values) {
                    lowering.declare(inner, &binder.name, Value::Number(Term::Constant(value)))?;
                }
                route.push((edge, inner));
                lowering.nested(edge.span, |lowering| match &onward {
                    Some(onward) => onward.iter().try_for_each(|next| lowering.follow(next, route, edges)),
                    None => lowering.finish(route, edges),
                })?;
                route.pop();
                Ok(())
            })?;
        }
        Ok(())
    }

    fn finish(&mut self, route: &Route, edges: &mut Edges) -> Read<()> {
        let span = route[0].0.span;
        let source = edges.location(&route[0].0.source)?;
        let target = edges.location(&route[route.len() - 1].0.target)?;
        for (assumed, Lowered { guards, offers, update }) in self.in_each_case(|lowering| lowering.labels(route))? {
            let update = self.network.add_update(update);
            for (guard, offer) in guards.iter().flat_map(|guard| offers.iter().map(move |offer| (guard, offer))) {
                let tests = Vec::from_iter(guard.iter().chain(&offer.tests).chain(&assumed).cloned());
                self.spend(1 + tests.iter().map(|test| test.term().size()).sum::<usize>(), span)?;
                let guard = self.network.add_condition(tests);
                edges.made.push(Edge { source, target, event: offer.event, guard, update, ..Edge::default() });
            }
        }
        Ok(())
    }

    fn labels(&mut self, route: &Route) -> Read<Lowered> {
        let (ast::Edge { labels, .. }, scope) = route[0];
        let mut guards = vec![Vec::new()];
        if let Some(guard) = &labels.guard {
            let formula = self.formula(guard, scope)?;
            guards = self.alternatives(&formula, guard.span)?;
        }
        let offers = self.offers(labels.sync.as_ref(), scope)?;
        let tests_before = self.cases.met();
        if let Some(sync) = &labels.sync
            && offers.iter().any(|offer| offer.is_urgent)
            && (tests_before > 0 || guards.iter().flatten().any(|test| !test.clocks().is_empty()))
        {
            return Err(mismatch("an edge on an urgent channel cannot test a clock", sync.channel.span));
        }
        let mut update = Vec::new();
        self.is_pure = false;
        for (edge, scope) in route {
            self.effects(&edge.labels.update, *scope, &mut update)?;
        }
        if labels.sync.as_ref().is_some_and(|sync| !sync.sends) {
            for offer in &offers {
                self.cases.note_receiver(offer.event, tests_before);
            }
        }
        Ok(Lowered { guards, offers, update })
    }

    /// A run may spend only so long in the loops of one edge. That must also hold for the many that one edge becomes,
    /// which are tried here on the first values of the variables.
    fn bound_loops(&mut self, made: &[Edge], span: Span) -> Read<()> {
        const SAMPLES: usize = 4;
        let network = &self.network;
        let is_loop = |statement: &Statement| matches!(statement, Statement::While { .. });
        let has_loop = |statements: &[Statement]| statements.iter().any(|statement| statement.contains(&is_loop));
        let calls_a_loop =
            |test: &Test| test.term().contains(&|term| matches!(term, Term::Call(body, _) if has_loop(body)));
        let may_be_slow = |edge: &Edge| has_loop(&network[edge.update]) || network[edge.guard].iter().any(calls_a_loop);
        if made.len() <= SAMPLES || !may_be_slow(&made[made.len() - 1]) {
            return Ok(());
        }
        let evaluator = Evaluator { network, offsets: &network.offsets(), mu: Rational::ZERO };
        let start = network.starting_at(network.processes.iter().map(|_| 0));
        let work = |edge: &Edge| evaluator.loop_work(&network[edge.guard], &network[edge.update], &mut start.clone());
        let samples = made.iter().rev().step_by(made.len() / SAMPLES).take(SAMPLES);
        let usual = samples.map(work).sum::<usize>() / SAMPLES;
        if usual.saturating_mul(made.len()) > limits::LOOP_WORK {
            return Err(Diagnostic::limit("this edge", limits::LOOP_WORK, "statements run in loops").at(span, ""));
        }
        self.spend(usual + self.cells / 64, span)
    }
}
