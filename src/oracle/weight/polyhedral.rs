//! Sets of states as polyhedra, where `mu` stands for several things. The parameters come first, and then the clocks.
//!
//! This is far slower than zones, and no weight needs it. It decides assumptions between instances, and lets `verify`
//! answer for several parameters without weights.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Automaton, Edge, StateSet};
use crate::base::number::{Cmp, LinearTerm, Rational};
use crate::base::polyhedra::{Constraint, Polyhedron, Region};
use crate::language::model::{Atom, Bound};
use crate::oracle::zone::{Budget, Delay, Exhausted};

/// These atoms with `mu` standing for `meaning`, which is not negative.
pub fn constraints_of<'a>(
    atoms: impl IntoIterator<Item = &'a Atom>,
    meaning: Option<&LinearTerm>,
    parameters: usize,
) -> Vec<Constraint> {
    let mut constraints = meaning.map(|term| Constraint::bounding(term, Cmp::Ge, Rational::ZERO)).unwrap_or_default();
    for atom in atoms {
        let mut bound = match (atom.bound, meaning) {
            (Bound::Constant(value), _) => LinearTerm { coefficients: Vec::new(), constant: value as i64 },
            (Bound::Mu, term) => term.cloned().unwrap_or_else(LinearTerm::only_parameter),
        };
        bound.coefficients.resize(parameters + atom.clock, 0);
        bound.coefficients.push(-1);
        constraints.extend(Constraint::bounding(&bound, atom.op.mirrored(), Rational::ZERO));
    }
    constraints
}

#[derive(Default)]
pub struct PolyhedralStates {
    regions: FxHashMap<usize, Region>,
    /// What has not been followed backwards yet.
    waiting: VecDeque<(usize, Polyhedron)>,
}

impl PolyhedralStates {
    fn at(&self, location: usize) -> &[Polyhedron] {
        self.regions.get(&location).map_or(&[], Region::parts)
    }

    fn insert(&mut self, location: usize, part: Option<Polyhedron>, budget: &mut Budget) -> Result<(), Exhausted> {
        if let Some(part) = part
            && self.regions.entry(location).or_default().insert(part.clone(), budget)?
        {
            self.waiting.push_back((location, part));
        }
        Ok(())
    }

    fn insert_before_part(
        &mut self,
        automaton: &Automaton,
        edge: &Edge,
        delay: Delay,
        after: &Polyhedron,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let first = automaton.parameters;
        let mut constraints = after.before_reset(edge.resets.iter().map(|clock| first + clock));
        constraints.extend(constraints_of(
            automaton.tests(edge).into_iter().flatten(),
            automaton.locations[edge.source].meaning,
            first,
        ));
        let before = match Polyhedron::new(constraints, budget)? {
            Some(at_edge) if delay != Delay::Zero => {
                at_edge.before_growth(first..first + automaton.clocks, delay == Delay::Positive, budget)?
            }
            at_edge => at_edge,
        };
        self.insert(edge.source, before, budget)
    }

    /// The values of the parameters for which the set holds one of these locations with all clocks at 0.
    pub fn values_from_zero(
        &self,
        automaton: &Automaton,
        locations: &[usize],
        budget: &mut Budget,
    ) -> Result<Region, Exhausted> {
        let clocks = automaton.parameters..automaton.parameters + automaton.clocks;
        let mut values = Region::default();
        for part in locations.iter().flat_map(|location| self.at(*location)) {
            if let Some(at_zero) = Polyhedron::new(part.before_reset(clocks.clone()), budget)? {
                values.insert(at_zero, budget)?;
            }
        }
        values.tidied(budget)
    }
}

impl StateSet for PolyhedralStates {
    fn all_at(automaton: &Automaton, locations: &[usize], budget: &mut Budget) -> Result<PolyhedralStates, Exhausted> {
        let mut states = PolyhedralStates::default();
        for &at in locations {
            let location = &automaton.locations[at];
            let inside =
                Polyhedron::new(constraints_of(location.invariant, location.meaning, automaton.parameters), budget)?;
            states.insert(at, inside, budget)?;
        }
        Ok(states)
    }

    fn insert_before(
        &mut self,
        automaton: &Automaton,
        edge: &Edge,
        delay: Delay,
        after: &PolyhedralStates,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        after.at(edge.target).iter().try_for_each(|part| self.insert_before_part(automaton, edge, delay, part, budget))
    }

    fn absorb(&mut self, other: &PolyhedralStates, location: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        other.at(location).iter().try_for_each(|part| self.insert(location, Some(part.clone()), budget))
    }

    fn saturate(
        mut self,
        automaton: &Automaton,
        usable: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<PolyhedralStates, Exhausted> {
        while let Some((location, part)) = self.waiting.pop_front() {
            for edge in
                automaton.incoming[location].iter().filter(|edge| usable(**edge)).map(|edge| &automaton.edges[*edge])
            {
                self.insert_before_part(automaton, edge, automaton.locations[edge.source].delay, &part, budget)?;
            }
        }
        Ok(self)
    }

    fn includes(&self, other: &PolyhedralStates, location: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        let [outer, inner] = [self, other].map(|states| states.regions.get(&location).cloned().unwrap_or_default());
        Ok(inner.first_outside(&outer, budget)?.is_none())
    }
}
