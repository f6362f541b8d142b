//! IMITATOR's constraint on `mu`, as a set.

use crate::base::number::{Rational, ValueSet};
use crate::base::source::Span;
use crate::format::infix::{Expr, Parser, Syntax, Tree, links};
use crate::network::Arithmetic;

/// `slope * mu + offset`.
#[derive(Clone, Copy)]
struct Linear {
    slope: Rational,
    offset: Rational,
}

impl Linear {
    fn constant(offset: Rational) -> Linear {
        Linear { slope: Rational::ZERO, offset }
    }

    fn times(self, factor: Rational) -> Option<Linear> {
        Some(Linear { slope: self.slope.checked_mul(factor)?, offset: self.offset.checked_mul(factor)? })
    }

    fn apply(self, op: Arithmetic, other: Linear) -> Option<Linear> {
        match op {
            Arithmetic::Add => Some(Linear {
                slope: self.slope.checked_add(other.slope)?,
                offset: self.offset.checked_add(other.offset)?,
            }),
            Arithmetic::Subtract => self.apply(Arithmetic::Add, other.times(Rational::whole(-1))?),
            Arithmetic::Multiply if self.slope == Rational::ZERO => other.times(self.offset),
            Arithmetic::Multiply if other.slope == Rational::ZERO => self.times(other.offset),
            Arithmetic::Divide if other.slope == Rational::ZERO => self.times(Rational::ONE.checked_div(other.offset)?),
            _ => None,
        }
    }

    fn of(expr: &Expr) -> Option<Linear> {
        match &expr.tree {
            Tree::Number(value) => Some(Linear::constant(Rational::whole(*value))),
            Tree::Name("mu", None) => Some(Linear { slope: Rational::ONE, offset: Rational::ZERO }),
            Tree::Negate(inner) => Linear::of(inner)?.times(Rational::whole(-1)),
            Tree::Arithmetic(first, rest) => {
                rest.iter().try_fold(Linear::of(first)?, |left, (op, right)| left.apply(*op, Linear::of(right)?))
            }
            _ => None,
        }
    }
}

fn set_of(expr: &Expr) -> Option<ValueSet> {
    match &expr.tree {
        Tree::Name(word @ ("True" | "False"), None) => Some(ValueSet::all_if(*word == "True")),
        Tree::Any(parts) => parts.iter().try_fold(ValueSet::empty(), |set, part| Some(set.union(&set_of(part)?))),
        Tree::All(parts) => parts.iter().try_fold(ValueSet::all(), |set, part| Some(set.intersection(&set_of(part)?))),
        Tree::Comparison(first, rest) => links(first, rest).try_fold(ValueSet::all(), |set, (left, op, right)| {
            let Linear { slope, offset } = Linear::of(left)?.apply(Arithmetic::Subtract, Linear::of(right)?)?;
            if slope == Rational::ZERO {
                return Some(set.intersection(&ValueSet::all_if(op.accepts(offset.cmp(&Rational::ZERO)))));
            }
            let op = if slope < Rational::ZERO { op.mirrored() } else { op };
            Some(set.intersection(&ValueSet::compared_to(op, offset.negated().checked_div(slope)?)))
        }),
        _ => None,
    }
}

pub fn parse(text: &str) -> Option<ValueSet> {
    let spelt =
        text.replace("OR", "||").replace('&', "&&").replace('=', "==").replace("<==", "<=").replace(">==", ">=");
    let mut parser = Parser::new(&spelt, Span::default(), Syntax::Tchecker);
    let whole = parser.expr().ok()?;
    parser.expect("").ok().and_then(|()| set_of(&whole))
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_disjunctions_of_linear_constraints() {
        let set = |text| super::parse(text).map(|set| set.to_string());
        assert_eq!(
            set("\n 1 > 3*mu\n& mu > 0\nOR\n  mu = 2\nOR 2*mu + 1 >= 6\n").unwrap(),
            "(0, 1/3) | {2} | [5/2, inf)"
        );
        assert_eq!(
            [set("False").unwrap(), set("mu >= 0").unwrap(), set("-mu >= -7/2").unwrap()],
            ["{}", "[0, inf)", "[0, 7/2]"]
        );
        assert_eq!([set("mu * mu > 2"), set("p > 2"), set("")], [None, None, None]);
    }
}
