//! What an output promises and the next input assumes, over the clocks of both.

use crate::base::limits;
use crate::base::number::{Budget, Exhausted, LinearTerm, Rational};
use crate::base::polyhedra::{Polyhedron, Region};
use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Dnf, Ident};
use crate::oracle::weight::{Sample, allowed_by, constraints_of};
use crate::oracle::zone::first_outside;

pub struct Contract {
    pub clocks: Vec<Ident>,
    pub guarantee: Dnf,
    /// Those that come between the two.
    pub resets: ClockSet,
    pub assumption: Dnf,
}

/// The guard with each clock numbered by its name's place in `clocks`, which grows as needed.
fn renumbered(guard: &Dnf, tile: &BasicTile, clocks: &mut Vec<Ident>) -> Dnf {
    let mut renumber = |atom: &Atom| {
        let name = tile.clocks[atom.clock];
        let known = clocks.iter().position(|known| known.symbol == name.symbol);
        clocks.extend(known.is_none().then_some(name));
        Atom { clock: known.unwrap_or(clocks.len() - 1), ..*atom }
    };
    Dnf(guard.0.iter().map(|atoms| atoms.iter().map(&mut renumber).collect()).collect())
}

pub fn has_mu(guard: &Dnf) -> bool {
    guard.atoms().any(|atom| atom.bound == Bound::Mu)
}

impl Contract {
    pub fn of_connection(
        from: &BasicTile,
        guarantee: &Dnf,
        resets: ClockSet,
        to: &BasicTile,
        assumption: &Dnf,
    ) -> Contract {
        // The assumption's clocks come first, so that those which matter to `resets` fit in a set.
        let mut clocks = Vec::new();
        let assumption = renumbered(assumption, to, &mut clocks);
        let reset_names = resets.iter().map(|clock| from.clocks[clock].symbol);
        let resets = reset_names.filter_map(|name| clocks.iter().position(|known| known.symbol == name)).collect();
        Contract { guarantee: renumbered(guarantee, from, &mut clocks), clocks, resets, assumption }
    }

    pub fn of_start(tile: &BasicTile, assumption: &Dnf) -> Contract {
        let clocks = tile.clocks.to_vec();
        let resets = (0..tile.clocks.len()).collect();
        Contract { clocks, guarantee: Dnf::constant(true), resets, assumption: assumption.clone() }
    }

    /// Values that break it, where `mu` is the same on both sides.
    pub fn counterexample(&self) -> Result<Option<Sample>, Exhausted> {
        let budget = &mut Budget::new(limits::ZONE_WORK);
        let assumed = allowed_by(&self.assumption, self.resets, self.clocks.len(), budget)?;
        for zone in allowed_by(&self.guarantee, ClockSet::EMPTY, self.clocks.len(), budget)? {
            if let Some(outside) = first_outside(&zone, &assumed, budget)? {
                return Sample::of(&outside).map(Some);
            }
        }
        Ok(None)
    }

    /// Values of named parameters and then of the clocks that break it, and at which both instances can be entered.
    pub fn counterexample_with(
        &self,
        meanings: [Option<&LinearTerm>; 2],
        parameters: usize,
    ) -> Result<Option<Vec<Rational>>, Exhausted> {
        let ([before, behind], budget) = (meanings, &mut Budget::new(limits::POLYHEDRA_WORK));
        let mut guaranteed = Vec::new();
        let mut assumed = Vec::new();
        for atoms in &self.guarantee.0 {
            let constraints = [constraints_of(atoms, before, parameters), constraints_of([], behind, parameters)];
            guaranteed.extend(Polyhedron::new(constraints.concat(), budget)?);
        }
        for atoms in &self.assumption.0 {
            if let Some(allowed) = Polyhedron::new(constraints_of(atoms, behind, parameters), budget)? {
                assumed.extend(Polyhedron::new(
                    allowed.before_reset(self.resets.iter().map(|clock| parameters + clock)),
                    budget,
                )?);
            }
        }
        let outside = Region::from_iter(guaranteed).first_outside(&Region::from_iter(assumed), budget)?;
        outside.map(|part| part.point(parameters + self.clocks.len(), budget)).transpose()
    }
}
