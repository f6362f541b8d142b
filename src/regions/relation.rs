//! A relation between two networks, as a greatest fixed point on the regions of all their clocks.

use super::numbering::Numbering;
use super::region::{Key, Regions, State, Step, Valuation};
use crate::base::number::Rational;
use crate::network::{Evaluator, Network};
use crate::question::{Pair, Relation, Side};

/// The discrete state of each side, and all clocks.
#[derive(Clone)]
struct Position([Vec<i32>; 2], Valuation);

impl Position {
    fn of(&self, side: Side) -> State {
        (self.0[side.index()].clone(), self.1.clone())
    }
}

/// An enabled step. `None` is the loop that takes an input for which there is no other.
struct Offer<'a> {
    shown: Vec<&'a str>,
    step: Option<Step<'a>>,
}

/// For each challenge, the positions that its answers lead to. One of them must be related.
type Duties = Vec<Vec<usize>>;

struct Game<'a> {
    pair: &'a Pair,
    regions: [Regions<'a>; 2],
    positions: Numbering<(Vec<i32>, Key), Position>,
    most: usize,
}

/// `None` if there are more than `most` regions, or a run aborts.
pub fn holds(first: &Network, pair: &Pair, most: usize) -> Option<bool> {
    let both = first.beside(&pair.second);
    let offsets = both.each_ref().map(Network::offsets);
    let regions = |side: usize| {
        let evaluator = Evaluator { network: &both[side], offsets: &offsets[side], mu: Rational::ZERO };
        Regions::of(evaluator, &both.each_ref(), &[])
    };
    let mut game = Game { pair, regions: [regions(0)?, regions(1)?], positions: Numbering::new(), most };
    let at_the_start = game.duties_at_the_start()?;
    let mut duties = Vec::new();
    while let Some(position) = game.positions.items.get(duties.len()).cloned() {
        if game.positions.items.len() > most {
            return None;
        }
        duties.push([game.duties_of_time(&position)?, game.duties_of_steps(&position)?].concat());
    }
    let mut is_related = vec![true; duties.len()];
    let are_met = |duties: &Duties, is_related: &[bool]| {
        duties.iter().all(|answers| answers.iter().any(|answer| is_related[*answer]))
    };
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for position in (0..duties.len()).rev() {
            if is_related[position] && !are_met(&duties[position], &is_related) {
                is_related[position] = false;
                has_changed = true;
            }
        }
    }
    Some(are_met(&at_the_start, &is_related))
}

impl<'a> Game<'a> {
    fn number(&mut self, position: Position) -> usize {
        let key = (position.0[0].clone(), self.regions[1].key(&position.of(Side::Second)));
        self.positions.number(key, position)
    }

    fn duties_at_the_start(&mut self) -> Option<Duties> {
        let starts = [self.regions[0].starts(self.most)?, self.regions[1].starts(self.most)?];
        if starts[0].len() * starts[1].len() > self.most {
            return None;
        }
        let mut of_first = vec![Vec::new(); starts[0].len()];
        let mut of_second = vec![Vec::new(); starts[1].len()];
        for (first, (one, zero)) in starts[0].iter().enumerate() {
            for (second, (other, _)) in starts[1].iter().enumerate() {
                let position = self.number(Position([one.clone(), other.clone()], zero.clone()));
                of_first[first].push(position);
                of_second[second].push(position);
            }
        }
        Some(if self.pair.relation == Relation::Bisimulation { [of_first, of_second].concat() } else { of_first })
    }

    /// Whether one side can wait until the clocks have these values.
    fn waits_until(&self, position: &Position, side: Side, later: &Valuation) -> Option<bool> {
        let regions = &self.regions[side.index()];
        let state = position.of(side);
        let may_delay = regions.may_delay(&state, &regions.steps(&state, self.most)?);
        Some(may_delay && regions.settled((state.0, later.clone()))?.is_some())
    }

    /// A short delay may stay in the region, and so is a challenge of its own.
    fn duties_of_time(&mut self, position: &Position) -> Option<Duties> {
        let next = self.regions[0].later(&position.of(Side::First)).map(|(_, valuation)| valuation);
        let mut duties = Duties::new();
        for later in std::iter::once(position.1.a_little_later()).chain(next) {
            let first = self.waits_until(position, Side::First, &later)?;
            let second = self.waits_until(position, Side::Second, &later)?;
            if first && second {
                let (_, later) = self.regions[0].settled((position.0[0].clone(), later))??;
                duties.push(vec![self.number(Position(position.0.clone(), later))]);
            } else if first || (second && self.pair.relation == Relation::Bisimulation) {
                duties.push(Vec::new());
            }
        }
        Some(duties)
    }

    fn offers(&self, position: &Position, side: Side) -> Option<Vec<Offer<'a>>> {
        let regions = &self.regions[side.index()];
        let state = position.of(side);
        let mut offers = Vec::new();
        for step in regions.steps(&state, self.most)? {
            if regions.fire(&state, &step)?.is_some() {
                offers.push(Offer { shown: regions.shown(&step), step: Some(step) });
            }
        }
        for input in self.pair.inputs.iter().filter(|_| self.pair.relation == Relation::Refinement) {
            if offers.iter().all(|offer| offer.shown != [input]) {
                offers.push(Offer { shown: vec![input], step: None });
            }
        }
        Some(offers)
    }

    /// Neither side reads the other's clocks, so they can move one after the other.
    fn after(&self, mut position: Position, offers: [&Offer; 2]) -> Option<Position> {
        for (side, offer) in Side::BOTH.into_iter().zip(offers) {
            if let Some(step) = &offer.step {
                (position.0[side.index()], position.1) =
                    self.regions[side.index()].fire(&position.of(side), step)??;
            }
        }
        Some(position)
    }

    fn duties_of_steps(&mut self, position: &Position) -> Option<Duties> {
        let offers = [self.offers(position, Side::First)?, self.offers(position, Side::Second)?];
        let mut duties = Duties::new();
        for side in Side::BOTH {
            for offer in &offers[side.index()] {
                let is_input = self.pair.inputs.iter().any(|input| offer.shown == [input]);
                if !self.pair.relation.challenges_with_step(side, is_input) {
                    continue;
                }
                let mut answers = Vec::new();
                for answer in offers[side.other().index()].iter().filter(|answer| answer.shown == offer.shown) {
                    let both = if side == Side::First { [offer, answer] } else { [answer, offer] };
                    answers.push(self.number(self.after(position.clone(), both)?));
                }
                duties.push(answers);
            }
        }
        Some(duties)
    }
}
