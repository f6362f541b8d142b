//! IMITATOR's constraint on the parameters, as a set.

use crate::base::limits;
use crate::base::number::{Affine, Budget, Rational};
use crate::base::polyhedra::Region;
use crate::base::source::Span;
use crate::format::infix::{Expr, Parser, Tree, links};
use crate::network::Arithmetic;
use crate::question::Answer;

fn term_of(expr: &Expr, names: &[String]) -> Option<Affine> {
    match &expr.tree {
        Tree::Number(value) => Some(Affine::constant(Rational::whole(*value), names.len())),
        Tree::Name(name, None) => {
            Some(Affine::parameter(names.iter().position(|parameter| parameter == name)?, names.len()))
        }
        Tree::Negate(inner) => term_of(inner, names)?.times(Rational::whole(-1)),
        Tree::Arithmetic(first, rest) => rest.iter().try_fold(term_of(first, names)?, |left, (op, right)| {
            let right = term_of(right, names)?;
            match op {
                Arithmetic::Add => left.plus(&right),
                Arithmetic::Subtract => left.minus(&right),
                Arithmetic::Multiply => {
                    left.as_constant().map_or_else(|| left.times(right.as_constant()?), |factor| right.times(factor))
                }
                Arithmetic::Divide => left.times(Rational::ONE.checked_div(right.as_constant()?)?),
                Arithmetic::Remainder => None,
            }
        }),
        _ => None,
    }
}

fn region_of(expr: &Expr, names: &[String], budget: &mut Budget) -> Option<Region> {
    let everything = Region::all_if(true);
    match &expr.tree {
        Tree::Name(word @ ("True" | "False"), None) => Some(Region::all_if(*word == "True")),
        Tree::Any(parts) => parts
            .iter()
            .try_fold(Region::default(), |region, part| region.union(&region_of(part, names, budget)?, budget).ok()),
        Tree::All(parts) => parts
            .iter()
            .try_fold(everything, |region, part| region.intersection(&region_of(part, names, budget)?, budget).ok()),
        Tree::Comparison(first, rest) => links(first, rest).try_fold(everything, |region, (left, op, right)| {
            let Affine { coefficients, constant } = term_of(left, names)?.minus(&term_of(right, names)?)?;
            region.intersection(&Region::comparing(&coefficients, constant, op, budget).ok()?, budget).ok()
        }),
        _ => None,
    }
}

/// A model without parameters was written with `mu`.
pub fn parse(text: &str, parameters: &[String]) -> Option<Answer> {
    let names = if parameters.is_empty() { &["mu".to_owned()][..] } else { parameters };
    let words: Vec<&str> = text.split_whitespace().map(|word| if word == "OR" { "||" } else { word }).collect();
    let spelt = words.join(" ").replace('&', "&&").replace('=', "==").replace("<==", "<=").replace(">==", ">=");
    let mut parser = Parser::new(&spelt, Span::default());
    let whole = parser.expr().ok()?;
    parser.expect("").ok()?;
    let region = region_of(&whole, names, &mut Budget::new(limits::POLYHEDRA_WORK))?;
    Some(if names.len() == 1 { Answer::Set(region.as_value_set().ok()?) } else { Answer::Region(region, names.into()) })
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_disjunctions_of_linear_constraints() {
        let set = |text| super::parse(text, &[]).map(|set| set.to_string());
        assert_eq!(
            set("\n 1 > 3*mu\n& mu > 0\nOR\n  mu = 2\nOR 2*mu + 1 >= 6\n").unwrap(),
            "(0, 1/3) | {2} | [5/2, inf)"
        );
        assert_eq!(
            [set("False").unwrap(), set("mu >= 0").unwrap(), set("-mu >= -7/2").unwrap()],
            ["{}", "[0, inf)", "[0, 7/2]"]
        );
        assert_eq!([set("mu * mu > 2"), set("p > 2"), set("")], [None, None, None]);
        let region = super::parse(" ORDER > 2*q\n& q >= 0", &["ORDER".into(), "q".into()]).unwrap();
        assert_eq!(region.to_string(), "ORDER - 2 * q > 0");
    }
}
