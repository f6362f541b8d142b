//! A relation between two networks as a game. A challenger moves one side, and the other must do the same.
//!
//! A state is lost if the challenger has a delay that the other side cannot make, or a step to which each answer leads
//! to a lost state, or a delay of both to a lost state. The relation holds of all other states.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Node, Rule, States, enabled, sources};
use super::determinism;
use super::error::GameError;
use super::player::{Labels, Player, StateId, Step, Unheard};
use crate::engine::federation::{Federation, failing};
use crate::engine::resources::Resources;
use crate::engine::zone::{Dbm, Difference, Limit};
use crate::network::Network;
use crate::question::{Pair, Relation, Side};

/// A game that was played to its end.
pub struct Solved<'a> {
    pub(super) arena: Arena<'a>,
    pub(super) game: Game,
    pub holds: bool,
}

/// A set of states of a pair: for a discrete state of each side, the zones of their clocks.
pub type PairStates = FxHashMap<[Vec<i32>; 2], Vec<Dbm>>;

pub(super) struct Game {
    pub relation: Relation,
    /// Those of each side.
    pub starts: [Vec<StateId>; 2],
    /// If there are any, each other state is lost.
    within: Option<PairStates>,
}

impl<'a> Solved<'a> {
    /// `both` are the networks of the `pair`, [beside](Network::beside) each other.
    pub fn play(both: &'a [Network; 2], pair: &Pair, resources: &'a Resources) -> Result<Solved<'a>, GameError> {
        Solved::play_within(both, pair, None, resources)
    }

    /// Whether the relation holds by a part of these states, as it must if they are a checker's proof of it.
    pub fn is_proof(both: &[Network; 2], pair: &Pair, states: PairStates, resources: &Resources) -> Option<bool> {
        Solved::play_within(both, pair, Some(states), resources).ok().map(|solved| solved.holds)
    }

    fn play_within(
        both: &'a [Network; 2],
        pair: &Pair,
        within: Option<PairStates>,
        resources: &'a Resources,
    ) -> Result<Solved<'a>, GameError> {
        let is_refinement = pair.relation == Relation::Refinement;
        let mut players = Vec::new();
        for (side, network) in Side::BOTH.into_iter().zip(both) {
            if is_refinement {
                determinism::check(side, network, resources)?;
            }
            let unheard = if is_refinement { Unheard::Loops } else { Unheard::Refuses };
            players.push(Player::new(side, network, unheard, resources)?);
        }
        let game = Game { relation: pair.relation, starts: [players[0].starts()?, players[1].starts()?], within };
        let mut arena = Arena::new(players, Labels::new(&pair.inputs), resources.budget());
        for first in &game.starts[0] {
            for second in &game.starts[1] {
                arena.start(States::from([*first, *second]))?;
            }
        }
        let holds = !arena.solve(&game)?;
        Ok(Solved { arena, game, holds })
    }
}

impl Game {
    /// A start of the challenger that no start of the other side answers.
    pub fn winning_start(&self, arena: &Arena) -> Option<(Side, StateId)> {
        let sides = Side::BOTH.into_iter().filter(|side| self.relation.challenges_with_time(*side));
        let mut starts = sides.flat_map(|side| self.starts[side.index()].iter().map(move |start| (side, *start)));
        starts.find(|(side, start)| {
            let answers = &self.starts[side.other().index()];
            answers.iter().all(|answer| arena.is_lost_at_once(&side.in_order(*start, *answer)))
        })
    }

    /// The steps that the challenger may take in a node.
    pub fn challenges<'a>(&self, arena: &'a Arena, node: &'a Node) -> impl Iterator<Item = (Side, &'a Step)> {
        let relation = self.relation;
        let steps = Side::BOTH.into_iter().zip(arena.states(&node.states));
        let steps = steps.flat_map(|(side, state)| state.steps.iter().map(move |step| (side, step)));
        steps.filter(move |(side, step)| relation.challenges_with_step(*side, arena.labels.is_input(step.label)))
    }
}

/// The values of a node at which each answer to a step leads to what `lost` gives for the node that it gets to.
pub(super) fn unanswered<'a, Lost: Iterator<Item = &'a Dbm>>(
    arena: &'a Arena,
    node: &Node,
    (side, step): (Side, &Step),
    lost: impl Fn(&'a Node) -> Lost,
) -> Result<Federation, GameError> {
    let mut open = Federation::from_iter(enabled(&node.zone, step));
    let other = side.other().index();
    for answer in arena.players[other][node.states[other]].steps_with(step.label) {
        let target = arena.node(&side.in_order(step.target, answer.target));
        for zone in std::mem::take(&mut open) {
            let Some(answered) = enabled(&zone, answer) else {
                open.extend([zone]);
                continue;
            };
            if answered != zone {
                open.merge(failing(zone, &answer.tests))?;
            }
            let mut lost = target.into_iter().flat_map(&lost).peekable();
            if lost.peek().is_some() {
                let sources = sources(arena.clocks(), &[step, answer]);
                open.merge(lost.filter_map(|lost| answered.before(&sources, lost)))?;
            }
        }
    }
    Ok(open)
}

/// The values of a node from which one side can wait longer than the other.
fn outwaited(arena: &Arena, node: &Node, side: Side) -> Federation {
    let [own, other] = [side, side.other()].map(|side| &arena.players[side.index()][node.states[side.index()]]);
    let mut zone = node.zone.clone();
    if !own.may_delay {
        Federation::default()
    } else if other.may_delay {
        zone.elapse();
        zone.impose_all(&own.invariant);
        Federation::from_iter(failing(zone, &other.invariant)).past(&node.zone)
    } else {
        let ceilings = own.invariant.iter().filter(|test| test.j == 0);
        let below = ceilings.map(|test| Difference { limit: Limit { is_strict: true, ..test.limit }, ..*test });
        zone.impose_all(&Vec::from_iter(below)).then_some(zone).into_iter().collect()
    }
}

impl Rule for Game {
    fn lost(&self, arena: &Arena, node: &Node) -> Result<Federation, GameError> {
        let mut lost = Federation::default();
        if let Some(within) = &self.within {
            let states = [0, 1].map(|side| arena.players[side][node.states[side]].discrete.to_vec());
            let inside = within.get(&states).into_iter().flatten().cloned().collect();
            lost = Federation::of(node.zone.clone()).without(&inside)?;
        }
        for side in Side::BOTH.into_iter().filter(|side| self.relation.challenges_with_time(*side)) {
            lost.extend(outwaited(arena, node, side));
        }
        for challenge in self.challenges(arena, node) {
            lost.extend(unanswered(arena, node, challenge, |target| target.lost.zones().iter())?);
        }
        Ok(if arena.may_delay(&node.states) { lost.past(&node.zone) } else { lost })
    }

    fn is_lost_at_the_start(&self, arena: &Arena) -> bool {
        self.winning_start(arena).is_some()
    }
}
