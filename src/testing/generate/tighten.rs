//! Twin tiles, of which one lets a run through and the other, one small step tighter, does not.
//!
//! A checker that loses a little of a zone is wrong on the first, and one that gains a little is wrong on the second.

use super::Switches;
use crate::base::number::Cmp;
use crate::language::model::{Guard, IntTerm, Literal};
use crate::oracle::unfold::unfold;

use crate::base::number::Random;
use crate::language::model::{Atom, BasicTile, Bound, Kind};
use crate::oracle::weight::first_weight_holds;
use crate::oracle::zone::Budget;

/// The work that the weights of an invention may take. It keeps the rare hard tile from slowing a campaign.
pub const WORK: u64 = 150_000;

/// `None` if the weight takes too long.
fn is_open(tile: &BasicTile, switches: &Switches) -> Option<bool> {
    let unfolding = tile.is_network().then(|| unfold(tile)).transpose().ok()?;
    let tile = unfolding.as_ref().unwrap_or(tile);
    first_weight_holds(tile, switches.property, switches.pivot(), &mut Budget::new(WORK)).ok()?
}

/// The next stricter test, if there is one within the constants allowed.
fn tighter(literal: &Literal, largest: u64) -> Option<Literal> {
    match literal.clone() {
        Literal::Clock(atom) => tighter_atom(atom, largest).map(Literal::Clock),
        Literal::Bounded { clock, op, bound } => {
            op.tightened(0).filter(|(_, value)| *value == 0).map(|(op, _)| Literal::Bounded { clock, op, bound })
        }
        Literal::Int { left, op, right: IntTerm::Constant(value) } => {
            let step = match op {
                Cmp::Lt | Cmp::Le => -1,
                Cmp::Gt | Cmp::Ge => 1,
                Cmp::Eq | Cmp::Ne => return None,
            };
            Some(Literal::Int { left, op, right: IntTerm::Constant(value + step) })
        }
        Literal::Int { .. } => None,
    }
}

fn tighter_atom(atom: Atom, largest: u64) -> Option<Atom> {
    let step = |value| atom.op.tightened(value);
    match atom.bound {
        Bound::Constant(value) => step(value as i64)
            .map(|(op, value)| (op, value as u64))
            .filter(|(_, value)| *value <= largest)
            .map(|(op, value)| Atom { op, bound: Bound::Constant(value), ..atom }),
        Bound::Mu => step(0).filter(|(_, value)| *value == 0).map(|(op, _)| Atom { op, ..atom }),
    }
}

/// Takes a few runs away, by a stricter test or, where there is none, by one edge less.
fn tighten(tile: &mut BasicTile, switches: &Switches, random: &mut Random) {
    let inner = tile.inner_guards().count();
    let mut guards: Vec<&mut Guard> = tile.guards_mut().take(inner).collect();
    let mut choices = Vec::new();
    for (guard, own) in guards.iter().enumerate() {
        choices.extend(
            own.literals()
                .iter()
                .enumerate()
                .filter_map(|(at, literal)| Some((guard, at, tighter(literal, switches.largest)?))),
        );
    }
    if !choices.is_empty() {
        let (guard, at, literal) = random.pick(&choices).clone();
        let mut literals = guards[guard].literals();
        literals[at] = literal;
        *guards[guard] = Guard::of_literals(literals);
    } else if !tile.edges.is_empty() {
        tile.edges.remove(random.below(tile.edges.len()));
    }
}

/// The last open and the first closed tile in a sequence of ever tighter ones, as far as they exist.
pub fn twins(tile: BasicTile, switches: &Switches, random: &mut Random) -> Vec<BasicTile> {
    const STEPS: usize = 15;
    let stepper = Random::new(random.bits());
    // A priced tile is there for its cost, so most are left as they are.
    if switches.kind == Kind::Priced && random.chance(60) {
        return vec![tile];
    }
    // The tightest tile that is known to be open, or else the first: its steps, itself, and what draws the next step.
    let mut base = (0, tile, stepper);
    let mut closed = None;
    let mut low = 0;
    let mut high = STEPS;
    while low < high {
        let middle = (low + high) / 2;
        let (done, mut candidate, mut stepper) = base.clone();
        for _ in done..middle {
            tighten(&mut candidate, switches, &mut stepper);
        }
        match is_open(&candidate, switches) {
            Some(true) => (base, low) = ((middle, candidate, stepper), middle + 1),
            Some(false) => (closed, high) = (Some(candidate), middle),
            None => break,
        }
    }
    (low > 0).then_some(base.1).into_iter().chain(closed).collect()
}
