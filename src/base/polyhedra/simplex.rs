//! Whether linear constraints have a solution in which no variable is negative.
//!
//! This is the simplex method without an objective, of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for
//! DPLL(T)". A strict constraint must hold by an infinitesimal margin. Bland's rule makes it end, and Bareiss's pivot
//! keeps the numbers whole.

use dashu_base::{BitTest, Signed};
use dashu_int::IBig;

use super::Constraint;
use crate::base::number::{Budget, Exhausted};

/// `divisor * basic` is the sum of each cell times its column's variable, then a constant, then the infinitesimal.
struct Row {
    basic: usize,
    cells: Vec<IBig>,
}

pub fn has_solution<'a>(
    constraints: impl Iterator<Item = &'a Constraint> + Clone,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    const SETTING_UP: usize = 10;
    let width = constraints.clone().map(|constraint| constraint.coefficients.len()).max().unwrap_or(0);
    let row = |(index, constraint): (usize, &Constraint)| {
        let ends = [constraint.constant.clone(), IBig::from(-i8::from(constraint.is_strict))];
        Row {
            basic: width + index,
            cells: (0..width).map(|variable| constraint.coefficient(variable)).chain(ends).collect(),
        }
    };
    let mut rows: Vec<Row> = constraints.enumerate().map(row).collect();
    let (mut columns, mut divisor): (Vec<usize>, _) = ((0..width).collect(), IBig::ONE);
    loop {
        let words = 1 + divisor.bit_len() / 64;
        budget.spend(SETTING_UP + rows.len() * (width + 3) * words * words)?;
        let is_negative =
            |row: &Row| row.cells[width..].iter().find(|cell| !cell.is_zero()).is_some_and(IBig::is_negative);
        let broken = (0..rows.len()).filter(|at| is_negative(&rows[*at])).min_by_key(|at| rows[*at].basic);
        let Some(broken) = broken else { return Ok(true) };
        let helpful = (0..width).filter(|at| rows[broken].cells[*at] > IBig::ZERO).min_by_key(|at| columns[*at]);
        let Some(column) = helpful else { return Ok(false) };

        let mut pivot = rows.swap_remove(broken);
        for row in &mut rows {
            let factor = row.cells[column].clone();
            for (at, cell) in row.cells.iter_mut().enumerate().filter(|(at, _)| *at != column) {
                *cell = (&*cell * &pivot.cells[column] - &factor * &pivot.cells[at]) / &divisor;
            }
        }
        std::mem::swap(&mut divisor, &mut pivot.cells[column]);
        for (_, cell) in pivot.cells.iter_mut().enumerate().filter(|(at, _)| *at != column) {
            *cell = -&*cell;
        }
        std::mem::swap(&mut pivot.basic, &mut columns[column]);
        rows.push(pivot);
    }
}
