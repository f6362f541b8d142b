//! A clock that a function or an update tests. The edge is read once for each way that such tests can come out, and
//! each of these *cases* has them in its guard. That is exact if nothing that a test reads was set earlier in the step.

use super::assumed::{Case, Changes, outcomes, too_late};
use super::lowering::Lowering;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Formula, Term, Test};

impl Lowering {
    /// What `read` gives in each case, with the tests that make the case.
    pub fn in_each_case<T>(&mut self, mut read: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<(Vec<Test>, T)>> {
        let mut pending = vec![Vec::new()];
        let mut all = Vec::new();
        while let Some(assumed) = pending.pop() {
            self.cases.current = Some(Case { assumed, ..Case::default() });
            let result = read(self);
            let Case { assumed, others, .. } = self.cases.current.take().unwrap_or_default();
            pending.extend(others);
            all.push((assumed, result?));
        }
        Ok(all)
    }

    /// The value of a condition on clocks, in the present case.
    pub fn decided(&mut self, formula: Formula, span: Span) -> Read<Term> {
        let mut each =
            |parts: Vec<Formula>| parts.into_iter().map(|part| self.decided(part, span)).collect::<Read<_>>();
        match formula {
            Formula::All(parts) => each(parts).map(Term::all).map(|term| self.fold(term)),
            Formula::Any(parts) => each(parts).map(Term::any).map(|term| self.fold(term)),
            Formula::Test(Test::Int(term)) => Ok(term),
            Formula::Test(test) => self.assume(test, span),
            Formula::Deadlock(_) => Err(unsupported("`deadlock` as a number", span)),
        }
    }

    fn assume(&mut self, test: Test, span: Span) -> Read<Term> {
        let Some(case) = &mut self.cases.current else {
            return Err(unsupported("a test of a clock as a number, outside an edge or a query,", span));
        };
        if case.changes.touch(&test) {
            return Ok(self.unknown(too_late(span)));
        }
        let outcomes = outcomes(&test);
        let work = (case.assumed.len() + 1) * test.term().size();
        case.met.push((test, span));
        let place = outcomes.iter().position(|outcome| case.assumed.contains(outcome)).unwrap_or_else(|| {
            case.others
                .extend(outcomes[1..].iter().map(|other| [&case.assumed[..], std::slice::from_ref(other)].concat()));
            case.assumed.push(outcomes[0].clone());
            0
        });
        self.spend(work, span)?;
        Ok(Term::Constant((place == 0).into()))
    }

    /// Fails if another process may set, in the same step, what a receiver's update tests.
    pub fn check_receivers(&mut self) -> Read<()> {
        let mut tests = std::mem::take(&mut self.cases.of_receivers);
        tests.sort_by_key(|(event, ..)| *event);
        for of_event in tests.chunk_by(|one, other| one.0 == other.0) {
            let (event, _, span) = of_event[0];
            self.spend(self.network.size() + self.network.channels.len(), span)?;
            let Some(channel) = self.network.channels.iter().find(|channel| channel.receive == event) else { continue };
            let mut changes = Changes::default();
            for edge in self.network.processes.iter().flat_map(|process| &process.edges) {
                if edge.event == channel.send || (channel.is_broadcast && edge.event == event) {
                    for statement in &self.network[edge.update] {
                        changes.add(statement);
                    }
                }
            }
            if let Some((_, _, span)) = of_event.iter().find(|(_, test, _)| changes.touch(test)) {
                return Err(too_late(*span));
            }
        }
        Ok(())
    }
}
