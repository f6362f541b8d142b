//! What is assumed of the clocks while an edge is read.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Diagnostic;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, Statement, Term, Test};

#[derive(Default)]
pub struct Cases {
    /// `None` where there can be no cases, as in an invariant.
    pub current: Option<Case>,
    /// Each test in the update of a receiver, with its event.
    pub of_receivers: Vec<(u32, Test, Span)>,
}

#[derive(Default)]
pub struct Case {
    pub assumed: Vec<Test>,
    /// What the cases that branch off from it assume.
    pub others: Vec<Vec<Test>>,
    /// Each test that was met so far.
    pub met: Vec<(Test, Span)>,
    pub changes: Changes,
}

/// The integers and clocks that some statements may set.
#[derive(Default)]
pub struct Changes {
    ints: FxHashSet<usize>,
    pub clocks: FxHashSet<usize>,
}

impl Changes {
    pub fn add(&mut self, statement: &Statement) {
        statement.walk(&mut |statement| match statement {
            Statement::SetInt { variable, .. } if !variable.is_local => drop(self.ints.insert(variable.id)),
            Statement::SetClock { clock, .. } => self.clocks.extend(clock.candidates()),
            _ => {}
        });
    }

    /// Whether a test could not stand in the guard. There it has no locals, and must not abort either.
    pub fn touch(&self, test: &Test) -> bool {
        let is_unfit = |term: &Term| match term {
            Term::Variable(variable) => variable.is_local || self.ints.contains(&variable.id),
            Term::Arithmetic(_, rest) => rest.iter().any(|(op, right)| {
                matches!(op, Arithmetic::Divide | Arithmetic::Remainder) && !matches!(right, Term::Constant(1..))
            }),
            _ => matches!(term, Term::Checked { .. } | Term::Call(..)),
        };
        test.terms().iter().any(|term| term.contains(&is_unfit))
            || test.clocks().iter().flat_map(|clock| clock.candidates()).any(|clock| self.clocks.contains(&clock))
    }
}

pub fn too_late(span: Span) -> Diagnostic {
    unsupported("a test of a clock that depends on what its own step has set", span)
}

/// The test itself, and then each other way that it can come out.
pub fn outcomes(test: &Test) -> Vec<Test> {
    let (Test::Clock { op, .. } | Test::Diagonal { op, .. }) = test else { return vec![test.clone()] };
    let ops = if *op == Cmp::Eq { vec![*op, Cmp::Lt, Cmp::Gt] } else { vec![*op, op.negated()] };
    ops.into_iter().map(|op| test.clone().with_comparison(op)).collect()
}

impl Cases {
    pub fn note_set(&mut self, statement: &Statement) {
        if let Some(case) = &mut self.current {
            case.changes.add(statement);
        }
    }

    /// How many tests were met so far.
    pub fn met(&self) -> usize {
        self.current.as_ref().map_or(0, |case| case.met.len())
    }

    /// For the end of a loop, whose later rounds see all that it sets. The tests before `first` were not in it.
    pub fn must_stand_since(&self, first: usize) -> Read<()> {
        let Some(case) = &self.current else { return Ok(()) };
        let touched = case.met[first..].iter().find(|(test, _)| case.changes.touch(test));
        touched.map_or(Ok(()), |(_, span)| Err(too_late(*span)))
    }

    /// Notes that the tests since `first` are run after the updates of others, on this event.
    pub fn note_receiver(&mut self, event: u32, first: usize) {
        let met = self.current.iter().flat_map(|case| &case.met[first..]);
        self.of_receivers.extend(met.map(|(test, span)| (event, test.clone(), *span)));
    }
}
