//! Uppaal's declarations and labels, as far as a tile can express them.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::infix::{Expr, Parser, Tree, links};
use crate::format::reader::{Read, unsupported};
use crate::language::model::{Bound, ClockSet, Dnf, Guard, Resets};

const PARAMETER: &str = "param";

#[derive(Default)]
pub struct Scope {
    pub clocks: Vec<(String, Span)>,
    constants: FxHashMap<String, i64>,
    pub mu_use: Option<Span>,
}

impl Scope {
    fn declare(&self, parser: &mut Parser) -> Read<(String, Span)> {
        let (name, span) = parser.name()?;
        if parser.peek() == "[" || parser.peek() == "(" {
            return Err(unsupported("an array or a function", span));
        }
        if self.constants.contains_key(name) || self.clocks.iter().any(|(known, _)| known == name) {
            return Err(Diagnostic::new(Code::Name, format!("`{name}` is declared twice")).at(span, ""));
        }
        Ok((name.to_owned(), span))
    }

    /// Reads one `clock` or `const int` declaration.
    pub fn declaration(&mut self, parser: &mut Parser) -> Read<()> {
        let (word, span) = parser.name()?;
        if word != "clock" && !(word == "const" && parser.eat("int") && parser.peek() != "[") {
            let what = match word {
                "int" | "bool" | "double" | "meta" => "a variable",
                "chan" | "broadcast" | "urgent" => "a channel",
                _ => "a declaration",
            };
            let refusal = unsupported(&format!("{what} (`{word}`)"), span);
            return Err(refusal.hint("a tile has only `clock` and `const int`").suggest(word, ["clock"]));
        }
        loop {
            let (name, span) = self.declare(parser)?;
            if word == "const" {
                parser.expect("=")?;
                self.constants.insert(name, self.number(&parser.expr()?)?);
            } else if parser.peek() == "=" {
                return Err(unsupported("a clock with an initial value", parser.span()));
            } else if self.clocks.len() == limits::CLOCKS {
                return Err(Diagnostic::limit("this automaton", limits::CLOCKS, "clocks").at(span, ""));
            } else {
                self.clocks.push((name, span));
            }
            if !parser.eat(",") {
                return parser.expect(";");
            }
        }
    }

    fn clock(&self, expr: &Expr) -> Option<usize> {
        self.clocks.iter().position(|(known, _)| matches!(expr.tree, Tree::Name(name, None) if name == known))
    }

    fn number(&self, expr: &Expr) -> Read<i64> {
        let overflow = || Diagnostic::new(Code::Type, "this divides by zero, or passes 64 bits").at(expr.span, "");
        match &expr.tree {
            Tree::Number(value) => Ok(*value),
            Tree::Name(..) if self.clock(expr).is_some() => {
                Err(unsupported("a difference or comparison of clocks, or a clock in a sum", expr.span))
            }
            Tree::Name(name, None) => self.constants.get(*name).copied().ok_or_else(|| match *name {
                PARAMETER => unsupported("`param` anywhere but alone as a clock's bound", expr.span),
                _ => {
                    let known = self.clocks.iter().map(|(known, _)| known).chain(self.constants.keys());
                    let unknown = Diagnostic::new(Code::Name, format!("there is no clock or constant `{name}`"));
                    unknown
                        .at(expr.span, "")
                        .suggest(name, known.map(String::as_str).chain([PARAMETER, "true", "false"]))
                }
            }),
            Tree::Not(inner) if self.clock(inner).is_some() => {
                Err(Diagnostic::new(Code::Type, "`!` binds more tightly than a comparison")
                    .at(expr.span, "")
                    .hint("put the comparison in brackets"))
            }
            Tree::Not(inner) => Ok((self.number(inner)? == 0).into()),
            Tree::Negate(inner) => self.number(inner)?.checked_neg().ok_or_else(overflow),
            Tree::Arithmetic(first, rest) => rest.iter().try_fold(self.number(first)?, |left, (op, right)| {
                op.on_integers(left, self.number(right)?).ok_or_else(overflow)
            }),
            _ => Err(unsupported("an array, or a condition used as a number", expr.span)),
        }
    }

    fn comparison(&mut self, (left, op, right): (&Expr, Cmp, &Expr), guard: &mut Guard) -> Read<Dnf> {
        let (clock, op, bound) = match (self.clock(left), self.clock(right)) {
            (Some(clock), _) => (clock, op, right),
            (_, Some(clock)) => (clock, op.mirrored(), left),
            _ => return Ok(Dnf::constant(op.accepts(self.number(left)?.cmp(&self.number(right)?)))),
        };
        guard.mentions = guard.mentions.union(ClockSet::only(clock));
        if matches!(bound.tree, Tree::Name(PARAMETER, None))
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
        let (parts, all) = match &expr.tree {
            Tree::Not(inner) => return self.normal_form(inner, !truth, guard),
            Tree::Name(word @ ("true" | "false"), None) => return Ok(Dnf::constant((*word == "true") == truth)),
            Tree::Comparison(_, rest) if rest.len() > 1 => {
                return Err(unsupported("a chain of comparisons", expr.span).hint("join two comparisons with `&&`"));
            }
            Tree::Comparison(first, rest) => {
                let mut oriented =
                    links(first, rest).map(|(left, op, right)| (left, if truth { op } else { op.negated() }, right));
                return oriented.next().map_or(Ok(Dnf::constant(truth)), |link| self.comparison(link, guard));
            }
            Tree::All(parts) => (parts, truth),
            Tree::Any(parts) => (parts, !truth),
            _ => return Ok(Dnf::constant((self.number(expr)? != 0) == truth)),
        };
        parts.iter().try_fold(Dnf::constant(all), |so_far, part| {
            let next = self.normal_form(part, truth, guard)?;
            let (left, right) = (so_far.0.len(), next.0.len());
            if (if all { left * right } else { left + right }) > limits::DISJUNCTS {
                return Err(
                    Diagnostic::limit("this guard's normal form", limits::DISJUNCTS, "alternatives").at(expr.span, "")
                );
            }
            Ok(if all { so_far.and(&next) } else { so_far.or(next) })
        })
    }

    pub fn guard(&mut self, parser: &mut Parser) -> Read<Guard> {
        let expr = parser.expr()?;
        match parser.peek() {
            "'" => return Err(unsupported("a rate or a stopwatch", parser.span())),
            "imply" | "?" | "(" => return Err(unsupported("`imply`, `? :`, a quantifier or a call", parser.span())),
            _ => parser.expect("")?,
        }
        let mut guard = Guard::always(expr.span);
        guard.dnf = self.normal_form(&expr, true, &mut guard)?;
        Ok(guard)
    }

    pub fn resets(&self, parser: &mut Parser, span: Span) -> Read<Resets> {
        let mut resets = Resets { clocks: ClockSet::EMPTY, span };
        while !parser.peek().is_empty() {
            let target = parser.atom()?;
            let Some(clock) = self.clock(&target) else {
                return Err(unsupported("an update of anything but a declared clock", target.span));
            };
            parser.expect("=")?;
            let value = parser.expr()?;
            if self.number(&value).ok() != Some(0) {
                return Err(unsupported("setting a clock to anything but 0", value.span));
            }
            resets.clocks = resets.clocks.union(ClockSet::only(clock));
            if !parser.eat(",") && !parser.eat(";") {
                parser.expect("")?;
            }
        }
        Ok(resets)
    }
}
