//! Uppaal's declarations and labels, as far as a tile can express them.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::format::slips::slip;
use crate::format::uppaal::read::ast::{
    Base, Binary, Declaration, Declarator, Expr, Initialiser, Item, Kind, Name, Qualifier,
};
use crate::language::model::{Bound, ClockSet, Dnf, Guard, Resets};

const PARAMETER: &str = "param";

#[derive(Default)]
pub struct Scope {
    pub clocks: Vec<Name>,
    constants: FxHashMap<String, i64>,
    pub mu_use: Option<Span>,
}

impl Scope {
    /// A tile has only clocks and constants.
    pub fn declare(&mut self, item: &Item) -> Read<()> {
        match item {
            Item::Declaration(declaration) => self.declaration(declaration),
            Item::Function(function) => Err(unsupported("an array or a function", function.name.span)),
            Item::Refused(_, refusal) => Err((**refusal).clone()),
            Item::Template(template) => Err(unsupported("a second template", template.span)),
            Item::Instance(instance) => Err(unsupported("a process in a template", instance.name.span)),
            Item::System(levels) => Err(unsupported("a process in a template", levels[0][0].span)),
            Item::Priorities(_, span) => Err(unsupported("a priority", *span)),
            Item::Nothing(_) => Ok(()),
        }
    }

    fn declaration(&mut self, Declaration { is_typedef, kind, names }: &Declaration) -> Read<()> {
        let refusal = |what: &str| unsupported(what, kind.span).hint("a tile has only `clock` and `const int`");
        let is_constant = match (&kind.base, &kind.qualifiers[..]) {
            _ if *is_typedef => return Err(refusal("a `typedef`")),
            (Base::Clock, []) => false,
            (Base::Int, [Qualifier::Const]) => true,
            (Base::Channel, _) => return Err(refusal("a channel")),
            (Base::Named(name), _) => return Err(refusal("a declaration").suggest(&name.text, ["clock"])),
            _ => return Err(refusal("a variable")),
        };
        for Declarator { name, sizes, initial } in names {
            if !sizes.is_empty() {
                return Err(unsupported("an array or a function", name.span));
            } else if self.constants.contains_key(&name.text) || self.clock_named(&name.text).is_some() {
                return Err(Diagnostic::new(Code::Name, format!("`{}` is declared twice", name.text)).at(name.span, ""));
            }
            match initial {
                Some(Initialiser::Value(value)) if is_constant => {
                    self.constants.insert(name.text.clone(), self.number(value)?);
                }
                _ if is_constant => {
                    return Err(Diagnostic::new(Code::Syntax, "expected `=` and a number").at(name.span, ""));
                }
                Some(_) => return Err(unsupported("a clock with an initial value", name.span)),
                None if self.clocks.len() == limits::CLOCKS => {
                    return Err(Diagnostic::limit("this automaton", limits::CLOCKS, "clocks").at(name.span, ""));
                }
                None => self.clocks.push(name.clone()),
            }
        }
        Ok(())
    }

    fn clock_named(&self, name: &str) -> Option<usize> {
        self.clocks.iter().position(|clock| clock.text == name)
    }

    fn clock(&self, expr: &Expr) -> Option<usize> {
        if let Kind::Name(name) = &expr.kind { self.clock_named(name) } else { None }
    }

    fn constant(&self, name: &str, span: Span) -> Read<i64> {
        if let Some(value) = self.constants.get(name) {
            Ok(*value)
        } else if self.clock_named(name).is_some() {
            Err(unsupported("a difference or comparison of clocks, or a clock in a sum", span))
        } else if name == PARAMETER {
            Err(unsupported("`param` anywhere but alone as a clock's bound", span))
        } else {
            let known = self.clocks.iter().map(|clock| &clock.text).chain(self.constants.keys()).map(String::as_str);
            let unknown = Diagnostic::new(Code::Name, format!("there is no clock or constant `{name}`"));
            Err(unknown.at(span, "").suggest(name, known.chain([PARAMETER, "true", "false"])))
        }
    }

    fn number(&self, expr: &Expr) -> Read<i64> {
        let overflow = || Diagnostic::new(Code::Type, "this divides by zero, or passes 64 bits").at(expr.span, "");
        match &expr.kind {
            Kind::Number(value) => Ok(*value),
            Kind::Truth(truth) => Ok((*truth).into()),
            Kind::Real(_) => Err(unsupported("a floating-point number", expr.span)),
            Kind::Rate(_) => Err(unsupported("a clock's rate, or a stopwatch,", expr.span)),
            Kind::Name(name) => self.constant(name, expr.span),
            Kind::Not(inner) if self.clock(inner).is_some() => {
                Err(Diagnostic::new(Code::Type, "`!` binds more tightly than a comparison")
                    .at(expr.span, "")
                    .hint("put the comparison in brackets"))
            }
            Kind::Not(inner) => Ok((self.number(inner)? == 0).into()),
            Kind::Negate(inner) => self.number(inner)?.checked_neg().ok_or_else(overflow),
            Kind::Chain(first, rest) => rest.iter().try_fold(self.number(first)?, |left, (op, right)| {
                op.on_integers(left, self.number(right)?).ok_or_else(overflow)
            }),
            Kind::Assign(None, _) => Err(slip("`=` does not compare", "write `==`").at(expr.span, "")),
            Kind::Binary(Binary::Compare(_), _) => {
                Err(unsupported("a chain of comparisons", expr.span).hint("join two comparisons with `&&`"))
            }
            Kind::Binary(Binary::Imply, _) | Kind::Choice(_) | Kind::Quantified(..) | Kind::Call(..) => {
                Err(unsupported("`imply`, `? :`, a quantifier or a call", expr.span))
            }
            _ => Err(unsupported("an array, an operator on bits, or a condition used as a number", expr.span)),
        }
    }

    fn comparison(&mut self, [left, right]: &[Expr; 2], op: Cmp, guard: &mut Guard) -> Read<Dnf> {
        let (clock, op, bound) = match (self.clock(left), self.clock(right)) {
            (Some(clock), _) => (clock, op, right),
            (_, Some(clock)) => (clock, op.mirrored(), left),
            _ => return Ok(Dnf::constant(op.accepts(self.number(left)?.cmp(&self.number(right)?)))),
        };
        guard.mentions = guard.mentions.union(ClockSet::only(clock));
        if matches!(&bound.kind, Kind::Name(name) if name == PARAMETER)
            && !self.constants.contains_key(PARAMETER)
            && self.clock(bound).is_none()
        {
            self.mu_use.get_or_insert(bound.span);
            return Ok(Dnf::comparison(clock, op, Bound::Mu));
        }
        match u64::try_from(self.number(bound)?) {
            Ok(value) if value <= limits::CONSTANT => {
                guard.max_constant = guard.max_constant.max(value);
                Ok(Dnf::comparison(clock, op, Bound::Constant(value)))
            }
            Ok(_) => Err(Diagnostic::limit("this bound", limits::CONSTANT, "time units").at(bound.span, "")),
            Err(_) => Ok(Dnf::constant(op.accepts(std::cmp::Ordering::Greater))),
        }
    }

    /// The normal form of the expression if `truth`, and else of its negation.
    fn normal_form(&mut self, expr: &Expr, truth: bool, guard: &mut Guard) -> Read<Dnf> {
        let (parts, all) = match &expr.kind {
            Kind::Not(inner) => return self.normal_form(inner, !truth, guard),
            Kind::Binary(Binary::Compare(op), sides) => {
                return self.comparison(sides, if truth { *op } else { op.negated() }, guard);
            }
            Kind::Junction { is_all, parts } => (parts, *is_all == truth),
            _ => return Ok(Dnf::constant((self.number(expr)? != 0) == truth)),
        };
        parts.iter().try_fold(Dnf::constant(all), |so_far, part| {
            let next = self.normal_form(part, truth, guard)?;
            let left = so_far.0.len();
            let right = next.0.len();
            if (if all { left * right } else { left + right }) > limits::DISJUNCTS {
                return Err(
                    Diagnostic::limit("this guard's normal form", limits::DISJUNCTS, "alternatives").at(expr.span, "")
                );
            }
            Ok(if all { so_far.and(&next) } else { so_far.or(next) })
        })
    }

    /// A guard that is missing is always true, and is blamed on its `owner`.
    pub fn guard(&mut self, expr: Option<&Expr>, owner: Span) -> Read<Guard> {
        let Some(expr) = expr else { return Ok(Guard::always(owner)) };
        let mut guard = Guard::always(expr.span);
        guard.dnf = self.normal_form(expr, true, &mut guard)?;
        Ok(guard)
    }

    pub fn resets(&self, assignments: &[Expr]) -> Read<Resets> {
        let Some((first, last)) = assignments.first().zip(assignments.last()) else { return Ok(Resets::default()) };
        let clocks = assignments.iter().map(|assignment| self.reset_clock(assignment)).collect::<Read<_>>()?;
        Ok(Resets { clocks, span: first.span.to(last.span) })
    }

    fn reset_clock(&self, assignment: &Expr) -> Read<usize> {
        let other = |span| unsupported("an update of anything but a declared clock", span);
        let [target, value] = match &assignment.kind {
            Kind::Assign(None, sides) => &**sides,
            Kind::Binary(Binary::Compare(Cmp::Eq), _) => {
                return Err(slip("`==` does not assign", "write `=`").at(assignment.span, ""));
            }
            _ => return Err(other(assignment.span)),
        };
        let clock = self.clock(target).ok_or_else(|| other(target.span))?;
        if self.number(value).ok() != Some(0) {
            return Err(unsupported("setting a clock to anything but 0", value.span));
        }
        Ok(clock)
    }
}
