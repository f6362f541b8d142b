//! The type that an operator gives. `None` if it does not take these operands.

use super::types::{Timing, Type};
use crate::base::number::Cmp;
use crate::format::uppaal::read::ast::{Binary, Quantifier};
use crate::network::{Arithmetic, BitOperator};

const INT: Type = Type::Int(None);

pub fn binary(left: &Type, op: Binary, right: &Type) -> Option<Type> {
    let are_integral = left.is_integral() && right.is_integral();
    let as_double = (left.is_number() && right.is_number()).then_some(Type::Double);
    match op {
        Binary::Compare(op) => comparison(left, op, right),
        Binary::And | Binary::Or | Binary::Xor | Binary::Imply if are_integral => Some(Type::Bool),
        Binary::And => timing(&[left, right]),
        // A zone is convex, so a choice between two conditions on clocks is only for a query.
        Binary::Or if left.is_integral() || right.is_integral() => timing(&[left, right]),
        Binary::Or => {
            [left, right].iter().all(|side| side.is_fit_for(Timing::Query)).then_some(Type::OnClocks(Timing::Query))
        }
        Binary::Imply => binary(&negation(left)?, Binary::Or, right),
        Binary::Xor => None,
        _ if are_integral => Some(INT),
        Binary::Arithmetic(op @ (Arithmetic::Add | Arithmetic::Subtract)) => match (left, right) {
            (Type::Clock, Type::Int(_)) => Some(Type::Clock),
            (Type::Int(_), Type::Clock) if op == Arithmetic::Add => Some(Type::Clock),
            (Type::Clock, Type::Clock) if op == Arithmetic::Subtract => Some(Type::Difference),
            (Type::Difference, Type::Int(_)) | (Type::Int(_), Type::Difference) => Some(Type::Difference),
            _ => as_double,
        },
        Binary::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide) | Binary::Select(_) => as_double,
        Binary::Bits(BitOperator::Power) => as_double,
        Binary::Arithmetic(Arithmetic::Remainder) | Binary::Bits(_) => None,
    }
}

/// The first place that all of these conditions are fit for.
fn timing(parts: &[&Type]) -> Option<Type> {
    let places = [Timing::Invariant, Timing::InvariantWithRates, Timing::Guard, Timing::Query];
    places.into_iter().find(|place| parts.iter().all(|part| part.is_fit_for(*place))).map(Type::OnClocks)
}

fn comparison(left: &Type, op: Cmp, right: &Type) -> Option<Type> {
    let either_way = |fits: fn(&Type, &Type) -> bool| fits(left, right) || fits(right, left);
    let is_on_zones = either_way(|one, other| {
        matches!((one, other), (Type::Clock, Type::Clock) | (Type::Clock | Type::Difference, Type::Int(_)))
    });
    let has_a_real_bound =
        either_way(|one, other| matches!((one, other), (Type::Clock | Type::Difference, Type::Double)));
    let has_a_clock = either_way(|one, other| matches!(one, Type::Clock) && other.is_number());
    let has_a_difference = either_way(|one, other| matches!(one, Type::Difference) && other.is_number());
    let timing = match op {
        Cmp::Eq if has_a_clock || has_a_difference => Timing::Guard,
        Cmp::Eq if either_way(|one, other| matches!(one, Type::Rate) && other.is_number()) => {
            Timing::InvariantWithRates
        }
        Cmp::Eq | Cmp::Ne if left.is_same(right) => return Some(Type::Bool),
        Cmp::Ne if is_on_zones => Timing::Query,
        Cmp::Lt | Cmp::Le if has_a_real_bound => Timing::Invariant,
        Cmp::Lt | Cmp::Le | Cmp::Gt | Cmp::Ge if is_on_zones => Timing::Invariant,
        Cmp::Lt | Cmp::Le | Cmp::Gt | Cmp::Ge if has_a_clock => Timing::Guard,
        _ => return (left.is_number() && right.is_number()).then_some(Type::Bool),
    };
    Some(Type::OnClocks(timing))
}

pub fn negation(inner: &Type) -> Option<Type> {
    if inner.is_integral() {
        Some(Type::Bool)
    } else {
        inner.is_fit_for(Timing::Query).then_some(Type::OnClocks(Timing::Query))
    }
}

pub fn minus(inner: &Type) -> Option<Type> {
    if inner.is_integral() { Some(INT) } else { inner.is_number().then_some(Type::Double) }
}

pub fn quantified(quantifier: Quantifier, body: &Type) -> Option<Type> {
    match quantifier {
        Quantifier::Sum => minus(body),
        Quantifier::All if !body.is_integral() => timing(&[body]),
        Quantifier::All | Quantifier::Any => negation(body),
    }
}

/// That of `? :`.
pub fn choice(one: &Type, other: &Type) -> Option<Type> {
    let common = match (one, other) {
        (Type::Clock, Type::Clock) => Type::Clock,
        (Type::Clock, _) | (_, Type::Clock) => Type::Double,
        _ if one.takes(other) => one.clone(),
        _ => other.clone(),
    };
    (common.takes(one) && common.takes(other)).then_some(common)
}
