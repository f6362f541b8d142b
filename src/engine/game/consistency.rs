//! Consistency as a game. A state is safe if it can wait for ever, or until an output to a safe state, and no input
//! leads to a lost state before then.

use super::arena::{Arena, Node, Rule, States, enabled, sources};
use super::error::GameError;
use super::player::{Labels, Player, StateId, Unheard};
use crate::engine::federation::Federation;
use crate::engine::resources::Resources;
use crate::engine::zone::Dbm;
use crate::network::Network;
use crate::question::{Consistency, Side};

struct Game {
    starts: Vec<StateId>,
    escapes_late_inputs: bool,
}

/// Each of its starts must be safe, and it must have one.
pub fn is_consistent(network: &Network, question: &Consistency, resources: &Resources) -> Result<bool, GameError> {
    let mut player = Player::new(Side::First, network, Unheard::Refuses, resources)?;
    let game = Game { starts: player.starts()?, escapes_late_inputs: question.escapes_late_inputs };
    let mut arena = Arena::new(vec![player], Labels::new(&question.inputs), resources.budget());
    for start in &game.starts {
        arena.start(States::from_slice(&[*start]))?;
    }
    Ok(!arena.solve(&game)?)
}

/// The values of a zone that can wait until they are in `escape`, and are not in `fatal` until then, nor then.
fn escaping(zone: &Dbm, escape: Dbm, fatal: &Federation) -> Result<Federation, GameError> {
    let escape = Federation::of(escape);
    let before_escape = escape.past(zone);
    let mut safe = before_escape.clone();
    // Each convex part of what is fatal is either never met, or met only after the escape.
    for part in fatal.zones() {
        let part = Federation::of(part.clone());
        let before_part = part.past(zone);
        let mut avoiding = escape.intersection(&before_part)?.without(&part)?.past(zone);
        avoiding.merge(before_escape.clone().without(&before_part)?)?;
        safe = safe.intersection(&avoiding)?;
    }
    Ok(safe)
}

impl Rule for Game {
    fn lost(&self, arena: &Arena, node: &Node) -> Result<Federation, GameError> {
        let state = &arena.players[0][node.states[0]];
        let mut fatal = Federation::default();
        let mut escapes = Federation::default();
        for step in &state.steps {
            let Some(zone) = enabled(&node.zone, step) else { continue };
            let sources = sources(arena.clocks(), &[step]);
            let lost = arena.node(&[step.target]).into_iter().flat_map(|target| target.lost.zones());
            let losing = Federation::from_iter(lost.filter_map(|lost| zone.before(&sources, lost)));
            if arena.labels.is_input(step.label) {
                fatal.merge(losing)?;
            } else {
                escapes.merge(Federation::of(zone).without(&losing)?)?;
            }
        }
        let all = Federation::of(node.zone.clone());
        if !state.may_delay {
            return Ok(all.without(&escapes.without(&fatal)?)?);
        }
        let can_wait_for_ever = state.invariant.iter().all(|test| test.j != 0);
        let unhurried = if can_wait_for_ever { all.clone() } else { escapes.past(&node.zone) };
        let mut safe = unhurried.without(&fatal.past(&node.zone))?;
        if self.escapes_late_inputs && !fatal.is_empty() {
            for escape in escapes {
                safe.merge(escaping(&node.zone, escape, &fatal)?)?;
            }
        }
        Ok(all.without(&safe)?)
    }

    fn is_lost_at_the_start(&self, arena: &Arena) -> bool {
        self.starts.is_empty() || self.starts.iter().any(|start| arena.is_lost_at_once(&[*start]))
    }
}
