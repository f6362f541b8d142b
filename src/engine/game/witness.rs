//! How to tell two networks apart, with concrete delays.
//!
//! A lost state was found lost because of states that were found before it. So the challenger can always move to an
//! earlier finding, whatever the answer, and each play ends.

use rustc_hash::FxHashMap;

use super::arena::{Node, sources};
use super::error::GameError;
use super::player::{StateId, Step};
use super::relation::{Solved, unanswered};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Cmp, Rational, ValueSet};
use crate::engine::run::Move;
use crate::engine::zone::{Dbm, Difference, Limit};
use crate::question::Side;

#[derive(Debug)]
pub struct Witness {
    /// The side whose start the challenger chooses, and that start.
    pub side: Side,
    pub start: Vec<i32>,
    /// For each start of the other side, the round that the play begins with.
    pub openings: Vec<usize>,
    pub rounds: Vec<Round>,
}

/// One side waits, and then perhaps takes a step.
#[derive(Debug)]
pub struct Round {
    /// The discrete state of each side before the delay.
    pub states: [Vec<i32>; 2],
    /// The clocks of the first side and then those of the second, before the delay.
    pub clocks: Vec<Rational>,
    pub side: Side,
    pub delay: Rational,
    /// `None` if the other side cannot wait that long. Its edges are empty for the loop that takes an unheard input.
    pub step: Option<Move>,
    /// The names of the step's events.
    pub events: Vec<String>,
    /// Each step of the other side with those events.
    pub replies: Vec<Reply>,
}

#[derive(Debug)]
pub struct Reply {
    pub edges: Move,
    /// The round that follows.
    pub next: usize,
}

/// A state of the game.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    states: [StateId; 2],
    /// The value of each row, of which the first is 0.
    rows: Vec<Rational>,
}

/// A position, and the time at which a play first got there.
struct Moment {
    position: Position,
    now: Rational,
}

fn too_fine() -> GameError {
    Diagnostic::limit("a delay of the witness", 64, "bits").into()
}

impl Moment {
    /// The times from now on at which all these tests pass, if nothing but time does.
    fn times(&self, tests: impl IntoIterator<Item = Difference>) -> Result<ValueSet, GameError> {
        let rows = &self.position.rows;
        let mut times = ValueSet::compared_to(Cmp::Ge, self.now);
        for Difference { i, j, limit: Limit { value, is_strict } } in tests {
            let difference = rows[i].checked_sub(rows[j]);
            let slack = difference.and_then(|difference| Rational::whole(value).checked_sub(difference));
            let slack = slack.ok_or_else(too_fine)?;
            let op = if is_strict { Cmp::Lt } else { Cmp::Le };
            times = times.intersection(&match (i, j) {
                (_, 0) => ValueSet::compared_to(op, self.now.checked_add(slack).ok_or_else(too_fine)?),
                (0, _) => ValueSet::compared_to(op.mirrored(), self.now.checked_sub(slack).ok_or_else(too_fine)?),
                _ => ValueSet::all_if(op.accepts(Rational::ZERO.cmp(&slack))),
            });
        }
        Ok(times)
    }

    fn passes(&self, tests: impl IntoIterator<Item = Difference>) -> Result<bool, GameError> {
        Ok(self.times(tests)?.contains(self.now))
    }

    fn at(&self, time: Rational) -> Option<Moment> {
        let delay = time.checked_sub(self.now)?;
        let later = self.position.rows[1..].iter().map(|value| value.checked_add(delay));
        let rows = std::iter::once(Some(Rational::ZERO)).chain(later).collect::<Option<_>>()?;
        Some(Moment { position: Position { states: self.position.states, rows }, now: time })
    }

    /// After a step of each side.
    fn after(&self, steps: [&Step; 2]) -> Option<Moment> {
        let rows = &self.position.rows;
        let sources = sources(rows.len() - 1, &steps);
        let rows = sources.iter().map(|source| rows[source.row].checked_add(Rational::whole(source.offset)));
        let position = Position { states: steps.map(|step| step.target), rows: rows.collect::<Option<_>>()? };
        Some(Moment { position, now: self.now })
    }
}

/// What the challenger does. Choosing its simplest time, and not its simplest delay, keeps denominators small.
struct Challenge<'a> {
    side: Side,
    time: Rational,
    step: Option<&'a Step>,
}

/// The moments whose rounds are wanted, in order.
#[derive(Default)]
struct Agenda {
    moments: Vec<Moment>,
    places: FxHashMap<Position, usize>,
}

impl Agenda {
    fn place(&mut self, moment: Moment) -> usize {
        *self.places.entry(moment.position.clone()).or_insert_with(|| {
            self.moments.push(moment);
            self.moments.len() - 1
        })
    }
}

impl Solved<'_> {
    /// `None` if the relation holds.
    pub fn witness(&self) -> Result<Option<Witness>, GameError> {
        let Some((side, start)) = self.game.winning_start(&self.arena) else { return Ok(None) };
        let mut agenda = Agenda::default();
        let opening = |answer: &StateId| {
            let rows = vec![Rational::ZERO; self.arena.clocks() + 1];
            Moment { position: Position { states: side.in_order(start, *answer), rows }, now: Rational::ZERO }
        };
        let openings = self.game.starts[side.other().index()].iter().map(|answer| agenda.place(opening(answer)));
        let openings = openings.collect();
        let mut rounds = Vec::new();
        while rounds.len() < agenda.moments.len() {
            if rounds.len() == limits::WITNESS_ROUNDS {
                return Err(Diagnostic::limit("the witness", limits::WITNESS_ROUNDS, "rounds").into());
            }
            rounds.push(self.round(rounds.len(), &mut agenda)?);
        }
        Ok(Some(Witness { side, start: self.arena.players[side.index()][start].discrete.to_vec(), openings, rounds }))
    }

    fn round(&self, place: usize, agenda: &mut Agenda) -> Result<Round, GameError> {
        let moment = &agenda.moments[place];
        let Position { states, rows } = &moment.position;
        let Challenge { side, time, step } = self.challenge(moment)?;
        let later = moment.at(time).ok_or_else(too_fine)?;
        let state = |side: Side| &self.arena.players[side.index()][states[side.index()]];
        let mut round = Round {
            states: Side::BOTH.map(|side| state(side).discrete.to_vec()),
            clocks: rows[1..].to_vec(),
            side,
            delay: time.checked_sub(moment.now).ok_or_else(too_fine)?,
            step: step.map(|step| step.edges.clone()),
            events: Vec::new(),
            replies: Vec::new(),
        };
        let Some(step) = step else { return Ok(round) };
        round.events = self.arena.labels.names(step.label).to_vec();
        for answer in state(side.other()).steps_with(step.label) {
            if later.passes(answer.tests.iter().copied())? {
                let next = later.after(side.in_order(step, answer)).ok_or_else(too_fine)?;
                round.replies.push(Reply { edges: answer.edges.clone(), next: agenda.place(next) });
            }
        }
        Ok(round)
    }

    /// The times until which one side can wait.
    fn patience(&self, moment: &Moment, side: Side) -> Result<ValueSet, GameError> {
        let state = &self.arena.players[side.index()][moment.position.states[side.index()]];
        if state.may_delay {
            moment.times(state.invariant.iter().copied())
        } else {
            Ok(ValueSet::compared_to(Cmp::Eq, moment.now))
        }
    }

    fn challenge(&self, moment: &Moment) -> Result<Challenge<'_>, GameError> {
        let patience = [self.patience(moment, Side::First)?, self.patience(moment, Side::Second)?];
        for side in Side::BOTH.into_iter().filter(|side| self.game.relation.challenges_with_time(*side)) {
            if let Some(time) = patience[side.index()].difference(&patience[side.other().index()]).simplest() {
                return Ok(Challenge { side, time, step: None });
            }
        }
        let node = self.arena.node(&moment.position.states).ok_or_else(too_fine)?;
        let together = patience[0].intersection(&patience[1]);
        // With no finding to lead to, a step has no answer at all, which is the shortest end.
        for before in [0, first_finding(node, moment)?] {
            for (side, step) in self.game.challenges(&self.arena, node) {
                let found_before = |target| lost_before(target, before);
                let mut times = ValueSet::empty();
                for zone in unanswered(&self.arena, node, (side, step), found_before)? {
                    times = times.union(&moment.times(zone.differences())?);
                }
                if let Some(time) = times.intersection(&together).simplest() {
                    return Ok(Challenge { side, time, step: Some(step) });
                }
            }
        }
        Err(too_fine())
    }
}

fn lost_before(node: &Node, before: u64) -> impl Iterator<Item = &Dbm> {
    node.history.iter().take_while(move |(finding, _)| *finding < before).map(|(_, zone)| zone)
}

fn first_finding(node: &Node, moment: &Moment) -> Result<u64, GameError> {
    for (finding, zone) in &node.history {
        if moment.passes(zone.differences())? {
            return Ok(*finding);
        }
    }
    Ok(0)
}
