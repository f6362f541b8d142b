//! Guards: on clocks alone, or on clocks and variables.

use super::frame::Frame;
use super::logic::{Logic, Operand};
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::language::model::{Bound, ClockSet, Dnf, Formula, Guard, IntTerm, Literal};
use crate::language::syntax::ast::ExprId;

fn too_wide(elaborator: &mut Elaborator, span: Span) -> Poisoned {
    let limit = Diagnostic::limit("the normal form of this guard", limits::DISJUNCTS, "alternatives");
    elaborator.halt(
        limit
            .at(span, "")
            .hint("test it in steps, joined by `committed` locations so that nothing happens between them"),
    )
}

#[derive(Default)]
struct OnClocks {
    mentions: ClockSet,
    max_constant: u64,
    mu_use: Option<Span>,
}

impl Logic for OnClocks {
    type Formula = Dnf;

    fn constant(truth: bool) -> Dnf {
        Dnf::constant(truth)
    }

    fn see(&mut self, _: &Frame, operand: Operand) {
        match operand.value {
            Scalar::Clock(clock) => self.mentions = self.mentions.union(ClockSet::only(clock)),
            Scalar::Linear { .. } => self.mu_use = self.mu_use.or(Some(operand.span)),
            _ => {}
        }
    }

    fn compare(
        &mut self,
        elaborator: &mut Elaborator,
        _: &Frame,
        left: Operand,
        op: Cmp,
        right: Operand,
    ) -> Evaluated<Dnf> {
        let span = left.span.to(right.span);
        let (clock, op, Operand { value: bound, span: bound_span }) = match (left.value, right.value) {
            (Scalar::Number(a), Scalar::Number(b)) => return Ok(Dnf::constant(op.accepts(a.cmp(&b)))),
            (Scalar::Integer(_), _) | (_, Scalar::Integer(_)) => {
                let diagnostic = type_error("an assumption cannot mention a variable", span, "");
                return Err(elaborator.report(
                    diagnostic.hint("a variable has its initial value at each entry, so there is nothing to assume"),
                ));
            }
            (Scalar::Clock(_), Scalar::Clock(_)) | (Scalar::Linear { .. }, Scalar::Number(_)) => (None, op, right),
            (Scalar::Clock(clock), _) => (Some(clock), op, right),
            (_, Scalar::Clock(clock)) => (Some(clock), op.mirrored(), left),
            _ => (None, op, right),
        };
        let Some(clock) = clock else {
            let label = format!("this compares {} with {}", left.value.describe(), right.value.describe());
            let diagnostic = type_error("a guard compares one clock with a bound", span, label);
            return Err(elaborator.report(diagnostic.hint("a bound is a natural number or `mu`, as in `x < 2`")));
        };
        if bound == Scalar::MU {
            return Ok(Dnf::comparison(clock, op, Bound::Mu));
        }
        let constant = elaborator.natural(bound, bound_span, "a clock bound other than `mu`")?;
        self.max_constant = self.max_constant.max(constant);
        Ok(Dnf::comparison(clock, op, Bound::Constant(constant)))
    }

    fn join(&mut self, elaborator: &mut Elaborator, all: bool, left: Dnf, right: Dnf, span: Span) -> Evaluated<Dnf> {
        let m = left.0.len();
        let n = right.0.len();
        if all && m * n > 64 * limits::DISJUNCTS {
            return Err(too_wide(elaborator, span));
        }
        let atoms = if all { left.atoms().count() * n + right.atoms().count() * m } else { m + n };
        elaborator.spend(atoms as u64, span)?;
        let joined = if all { left.and(&right) } else { left.or(right) };
        if joined.0.len() > limits::DISJUNCTS { Err(too_wide(elaborator, span)) } else { Ok(joined) }
    }
}

#[derive(Default)]
struct OnVariables {
    clocks: OnClocks,
    operands: Vec<IntTerm>,
}

type Alternatives = Vec<Vec<Literal>>;

impl Logic for OnVariables {
    type Formula = Alternatives;

    fn constant(truth: bool) -> Alternatives {
        Vec::from_iter(truth.then(Vec::new))
    }

    fn see(&mut self, frame: &Frame, operand: Operand) {
        self.clocks.see(frame, operand);
        if let Scalar::Integer(index) = operand.value {
            self.operands.extend(frame.integers.get(index).cloned());
        }
    }

    fn compare(
        &mut self,
        elaborator: &mut Elaborator,
        frame: &Frame,
        left: Operand,
        op: Cmp,
        right: Operand,
    ) -> Evaluated<Alternatives> {
        let is_data = |operand: Operand| matches!(operand.value, Scalar::Integer(_) | Scalar::Array(_));
        if !is_data(left) && !is_data(right) {
            let Dnf(alternatives) = self.clocks.compare(elaborator, frame, left, op, right)?;
            return Ok(alternatives.into_iter().map(|atoms| atoms.into_iter().map(Literal::Clock).collect()).collect());
        }
        let mut integer = |operand: Operand| elaborator.as_integer(frame, operand.value, operand.span);
        let (clock, op, bound) = match (left.value, right.value) {
            (Scalar::Clock(clock), _) => (clock, op, integer(right)?),
            (_, Scalar::Clock(clock)) => (clock, op.mirrored(), integer(left)?),
            _ => return Ok(vec![vec![Literal::Int { left: integer(left)?, op, right: integer(right)? }]]),
        };
        let ops = if op == Cmp::Ne { vec![Cmp::Lt, Cmp::Gt] } else { vec![op] };
        Ok(ops.into_iter().map(|op| vec![Literal::Bounded { clock, op, bound: bound.clone() }]).collect())
    }

    fn join(
        &mut self,
        elaborator: &mut Elaborator,
        all: bool,
        left: Alternatives,
        right: Alternatives,
        span: Span,
    ) -> Evaluated<Alternatives> {
        let m = left.len();
        let n = right.len();
        if (if all { m * n } else { m + n }) > limits::DISJUNCTS {
            return Err(too_wide(elaborator, span));
        }
        let literals = |all: &Alternatives| all.iter().map(Vec::len).sum::<usize>();
        elaborator.spend(if all { 4 * (literals(&left) * n + literals(&right) * m) } else { m + n } as u64, span)?;
        if all {
            return Ok(left.iter().flat_map(|one| right.iter().map(move |other| [&one[..], other].concat())).collect());
        }
        let either: Alternatives = left.into_iter().chain(right).collect();
        Ok(if either.iter().any(Vec::is_empty) { OnVariables::constant(true) } else { either })
    }
}

impl Elaborator<'_> {
    /// A faulty guard becomes `true` and leaves the frame unsound, but still says which clocks it mentions.
    pub(super) fn guard(&mut self, frame: &mut Frame, id: ExprId) -> Guard {
        let file = self.ast(frame.module);
        if !frame.has_variables && !file.asks_for_a_place(file[id].span) {
            return self.guard_on_clocks(frame, id);
        }
        let mut logic = OnVariables::default();
        let alternatives = self.condition(frame, &mut logic, id, false);
        frame.integers.clear();
        let formula =
            frame.keep(alternatives).map(|alternatives| Box::new(Formula { alternatives, operands: logic.operands }));
        Guard { formula, ..self.mentioning(frame, &logic.clocks, id, Dnf::constant(true)) }
    }

    pub(super) fn guard_on_clocks(&mut self, frame: &mut Frame, id: ExprId) -> Guard {
        let mut logic = OnClocks::default();
        let dnf = self.condition(frame, &mut logic, id, false);
        let dnf = frame.keep(dnf).unwrap_or_else(|| Dnf::constant(true));
        self.mentioning(frame, &logic, id, dnf)
    }

    fn mentioning(&self, frame: &mut Frame, seen: &OnClocks, id: ExprId, dnf: Dnf) -> Guard {
        frame.mu_use = frame.mu_use.or(seen.mu_use);
        let span = self.ast(frame.module)[id].span;
        Guard { dnf, formula: None, mentions: seen.mentions, max_constant: seen.max_constant, span }
    }
}
