//! The corners of the set of distributions over a process's ends.
//!
//! A convex set is known once it is known how far it goes in each direction. The corners found so far go as far as a
//! convex function of the direction, and the set goes no further if it does not at that function's own vertices. This
//! is the optimistic linear support of Roijers, Whiteson and Oliehoek. Motzkin's double description keeps the vertices.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::process::{Process, Worth};
use super::solver::Solver;
use crate::base::limits;
use crate::base::number::{Budget, Exhausted, Fraction};

#[derive(Debug)]
pub enum CornerError {
    TooMany,
    Exhausted(Exhausted),
}

impl From<Exhausted> for CornerError {
    fn from(reason: Exhausted) -> CornerError {
        CornerError::Exhausted(reason)
    }
}

pub struct Found {
    /// The ends that it can get to, in order and with their chances.
    pub ends: Vec<(usize, Fraction)>,
    /// Each state that its scheduler gets to, with the place of its choice.
    pub decisions: Vec<(usize, usize)>,
}

/// A vertex of the function.
struct Vertex {
    /// What each end is worth. These add up to 1.
    direction: Vec<Fraction>,
    height: Fraction,
    /// The bounds that it lies on: first that of each end's worth, and then each corner's.
    bounds: BTreeSet<usize>,
    is_confirmed: bool,
}

/// Those of one state of a process that [allows giving up](Process::allow_giving_up), in order.
pub fn corners(process: &Process, start: usize, budget: &mut Budget) -> Result<Vec<Found>, CornerError> {
    budget.spend(50 * process.choices.len())?;
    let solver = Solver::new(process, &[start]);
    let choices = || solver.states().map(|state| &process.choices[state]);
    let mut found = if choices().flatten().all(|choice| choice.len() == 1) {
        without_tosses(process, start)
    } else {
        let mut ends = Vec::from_iter(solver.states().filter(|state| *state < process.ends));
        ends.sort_unstable();
        Search { solver: &solver, start, ends }.run(choices().any(|choices| choices.len() > 1), budget)?
    };
    found.sort_by(|one, other| one.ends.cmp(&other.ends));
    Ok(found)
}

/// Each end is a corner of its own. The function would have a vertex for each set of them.
fn without_tosses(process: &Process, start: usize) -> Vec<Found> {
    let mut came_by = FxHashMap::from_iter([(start, None)]);
    let mut order = vec![start];
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        for (place, target) in process.successors(state).enumerate() {
            came_by.entry(target).or_insert_with(|| {
                order.push(target);
                Some((state, place))
            });
        }
        next += 1;
    }
    let path_to = |end: usize| {
        let mut decisions = Vec::from_iter(std::iter::successors(came_by[&end], |(state, _)| came_by[state]));
        decisions.reverse();
        Found { ends: vec![(end, Fraction::ONE)], decisions }
    };
    order.into_iter().filter(|state| *state < process.ends).map(path_to).collect()
}

struct Search<'a> {
    solver: &'a Solver<'a>,
    start: usize,
    /// Those that can be reached.
    ends: Vec<usize>,
}

fn dot(left: &[Fraction], right: &[Fraction]) -> Fraction {
    left.iter().zip(right).fold(Fraction::ZERO, |sum, (left, right)| sum + left * right)
}

impl Search<'_> {
    fn axis(&self, place: usize) -> Vec<Fraction> {
        (0..self.ends.len()).map(|other| Fraction::from(u8::from(other == place))).collect()
    }

    fn run(&self, has_choices: bool, budget: &mut Budget) -> Result<Vec<Found>, CornerError> {
        let count = self.ends.len();
        let (first, found) = self.furthest(&self.axis(0), budget)?;
        let mut corners = vec![found];
        let on_axis = |place: usize| Vertex {
            direction: self.axis(place),
            height: first[place].clone(),
            bounds: (0..=count).filter(|bound| *bound != place).collect(),
            is_confirmed: place == 0,
        };
        let mut vertices = Vec::from_iter((0..count).filter(|_| has_choices).map(on_axis));
        while let Some(vertex) = vertices.iter_mut().find(|vertex| !vertex.is_confirmed) {
            let (point, found) = self.furthest(&vertex.direction, budget)?;
            vertex.is_confirmed = dot(&vertex.direction, &point) == vertex.height;
            if vertex.is_confirmed {
                continue;
            } else if corners.len() == limits::CORNERS {
                return Err(CornerError::TooMany);
            }
            vertices = raised(vertices, &point, count + corners.len(), budget)?;
            corners.push(found);
        }
        Ok(corners)
    }

    /// A corner that goes furthest in a direction. Breaking ties by each chance in turn keeps it off the edges.
    fn furthest(&self, direction: &[Fraction], budget: &mut Budget) -> Result<(Vec<Fraction>, Found), Exhausted> {
        let process = self.solver.process;
        budget.spend(20 * self.ends.len().pow(2))?;
        let mut worths = vec![Worth::default(); process.ends];
        for (place, end) in self.ends.iter().enumerate() {
            worths[*end] = Worth([direction[place].clone()].into_iter().chain(self.axis(place)).collect());
        }
        let scheduler = self.solver.best(worths, budget)?;
        let point = scheduler.worths[self.start].0[1..].to_vec();
        let ends = self.ends.iter().copied().zip(point.clone()).filter(|(_, chance)| !chance.is_zero()).collect();
        Ok((point, Found { ends, decisions: scheduler.decisions(process, self.start) }))
    }
}

/// The vertices of the function, once it goes as far as one more corner. That has the number `bound`.
fn raised(old: Vec<Vertex>, corner: &[Fraction], bound: usize, budget: &mut Budget) -> Result<Vec<Vertex>, Exhausted> {
    let count = corner.len();
    let slack = Vec::from_iter(old.iter().map(|vertex| &vertex.height - dot(&vertex.direction, corner)));
    slack.iter().try_for_each(|slack| budget.pay_for(slack).and(budget.spend(60 * count)))?;
    let mut new = Vec::new();
    for (below, depth) in old.iter().zip(&slack).filter(|(_, slack)| **slack < Fraction::ZERO) {
        let mut on_the_corner = |direction: Vec<Fraction>, mut bounds: BTreeSet<usize>| {
            bounds.insert(bound);
            new.push(Vertex { height: dot(&direction, corner), direction, bounds, is_confirmed: false });
        };
        // Only on an axis does an edge go straight up.
        let of_ends = BTreeSet::from_iter(below.bounds.range(..count).copied());
        if of_ends.len() + 1 == count {
            on_the_corner(below.direction.clone(), of_ends);
        }
        for (above, room) in old.iter().zip(&slack).filter(|(_, slack)| **slack > Fraction::ZERO) {
            budget.spend(10 * count)?;
            let shared = &above.bounds & &below.bounds;
            if shared.len() + 1 < count {
                continue;
            }
            budget.spend(old.len() * count)?;
            if old.iter().filter(|vertex| vertex.bounds.is_superset(&shared)).count() == 2 {
                let part = room / (room - depth);
                let between = |(above, below): (&Fraction, &Fraction)| above + (below - above) * &part;
                on_the_corner(above.direction.iter().zip(&below.direction).map(between).collect(), shared);
            }
        }
    }
    for (mut vertex, slack) in old.into_iter().zip(slack).filter(|(_, slack)| *slack >= Fraction::ZERO) {
        vertex.bounds.extend(slack.is_zero().then_some(bound));
        new.push(vertex);
    }
    Ok(new)
}
