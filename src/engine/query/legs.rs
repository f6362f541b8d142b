//! A symbolic path, leg by leg.

use super::states::MU;
use crate::base::number::Cmp;
use crate::engine::error::{SearchError, no_run};
use crate::engine::run::{Move, Run};
use crate::engine::semantics::Semantics;
use crate::engine::zone::Dbm;
use crate::network::Clocks;

/// The arguments of [`Clocks::meet`].
pub type Constraint = (usize, Option<usize>, Cmp, i64);

/// A delay, and then perhaps a step.
#[derive(Clone, Default)]
pub struct Leg {
    /// What holds after the delay.
    pub waited: Vec<Constraint>,
    pub step: Option<Move>,
    /// What holds just after the step.
    pub arrived: Vec<Constraint>,
}

pub trait Waiting: Clocks {
    /// Lets any time pass, or none.
    fn wait(&mut self, may_delay: bool);
}

impl Waiting for Dbm {
    fn wait(&mut self, may_delay: bool) {
        if may_delay {
            self.elapse();
        }
    }
}

/// The parts of a zone, in some state, in which a path may end.
pub type Wanted<'a> = dyn Fn(&[i32], &Dbm) -> Result<Vec<Dbm>, SearchError> + 'a;

fn meet_all(clocks: &mut impl Clocks, constraints: &[Constraint]) -> bool {
    constraints.iter().all(|(clock, other, op, bound)| clocks.meet(*clock, *other, *op, *bound))
}

/// Each of these keeps the values that can do so, and says whether there are any.
impl Leg {
    pub fn wait(&self, semantics: &Semantics, state: &[i32], clocks: &mut impl Waiting) -> Result<bool, SearchError> {
        clocks.wait(semantics.may_delay(state));
        Ok(semantics.settle(MU, state, clocks)? && meet_all(clocks, &self.waited))
    }

    pub fn take(
        &self,
        semantics: &Semantics,
        state: &mut [i32],
        clocks: &mut impl Clocks,
    ) -> Result<bool, SearchError> {
        let is_taken = self.step.as_ref().map_or(Ok(true), |step| semantics.fire(MU, state, clocks, step))?;
        Ok(is_taken && meet_all(clocks, &self.arrived))
    }

    /// The zones after it. The state becomes the one after it too.
    pub fn follow(&self, semantics: &Semantics, state: &mut [i32], zones: Vec<Dbm>) -> Result<Vec<Dbm>, SearchError> {
        let before = state.to_vec();
        let mut all = Vec::<Dbm>::new();
        for mut zone in zones {
            let parts = if self.wait(semantics, &before, &mut zone)? {
                self.unblocked(semantics, &before, zone)?
            } else {
                continue;
            };
            for mut part in parts {
                let mut after = before.clone();
                if self.take(semantics, &mut after, &mut part)? && !all.iter().any(|known| known.includes(&part)) {
                    state.copy_from_slice(&after);
                    all.push(part);
                }
            }
        }
        Ok(all)
    }

    /// The parts of a zone in which no priority blocks its step.
    fn unblocked(&self, semantics: &Semantics, state: &[i32], zone: Dbm) -> Result<Vec<Dbm>, SearchError> {
        let Some(step) = self.step.as_ref().filter(|_| semantics.network.has_priorities()) else {
            return Ok(vec![zone]);
        };
        let mut moves = Vec::new();
        semantics.moves(state, &mut moves)?;
        let departures = semantics.departures(state, &zone, &moves)?.into_iter();
        Ok(departures.filter(|(place, _)| moves[*place] == *step).map(|(_, part)| part).collect())
    }
}

pub fn legs_of(run: &Run) -> Vec<Leg> {
    run.steps.iter().map(|step| Leg { step: Some(step.clone()), ..Leg::default() }).collect()
}

/// One way through a leg. There are several where priorities cut a zone apart.
struct Way {
    /// Its place among the ways through the leg before.
    earlier: usize,
    /// What it asks beyond the leg itself.
    waited: Vec<Constraint>,
}

/// Narrows the legs so that no priority blocks them, and adds a last delay into what is `wanted`.
pub fn end_in(semantics: &Semantics, legs: &mut Vec<Leg>, wanted: &Wanted) -> Result<(), SearchError> {
    legs.push(Leg::default());
    let mut state = semantics.initial_states()?.next().ok_or_else(no_run)?;
    let mut zones = vec![Dbm::zero(semantics.network.clocks.len())];
    let mut all_ways = Vec::new();
    for (index, leg) in legs.iter().enumerate() {
        let is_last = index + 1 == legs.len();
        let before = state.clone();
        let mut ways = Vec::new();
        for (earlier, mut zone) in std::mem::take(&mut zones).into_iter().enumerate() {
            if !leg.wait(semantics, &before, &mut zone)? {
                continue;
            }
            for mut part in if is_last { wanted(&before, &zone)? } else { leg.unblocked(semantics, &before, zone)? } {
                let is_narrowed = is_last || semantics.network.has_priorities();
                let waited = if is_narrowed { part.constraints().collect() } else { Vec::new() };
                let mut after = before.clone();
                if leg.take(semantics, &mut after, &mut part)? && !zones.iter().any(|known| known.includes(&part)) {
                    state = after;
                    zones.push(part);
                    ways.push(Way { earlier, waited });
                }
            }
        }
        all_ways.push(ways);
    }
    let mut place = 0;
    for (leg, ways) in legs.iter_mut().zip(all_ways).rev() {
        let way = ways.into_iter().nth(place).ok_or_else(no_run)?;
        leg.waited.extend(way.waited);
        place = way.earlier;
    }
    Ok(())
}
