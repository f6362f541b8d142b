//! Refinement is defined for deterministic networks: in no state that a run gets to does an event have two effects.

use super::arena::enabled;
use super::error::GameError;
use super::player::{Labels, Player, State, Step, Unheard};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::engine::prepared::Engine;
use crate::engine::resources::Resources;
use crate::engine::zone::Dbm;
use crate::network::Network;
use crate::question::Side;

/// Two steps with one label that are enabled together, and do not do the same.
fn rivals<'a>(state: &'a State, zone: &Dbm) -> Option<[&'a Step; 2]> {
    state.steps.iter().enumerate().find_map(|(place, step)| {
        let zone = enabled(zone, step)?;
        let mut later = state.steps[place + 1..].iter().take_while(|other| other.label == step.label);
        let differs = |other: &Step| other.target != step.target || other.assigned != step.assigned;
        later.find(|other| differs(other) && enabled(&zone, other).is_some()).map(|other| [step, other])
    })
}

pub fn check(side: Side, network: &Network, resources: &Resources) -> Result<(), GameError> {
    let refusal = |reason: String| {
        let message = format!("refinement needs deterministic models, and the {} {reason}", side.name());
        Diagnostic::new(Code::Unsupported, message).hint("`--relation simulation` takes any model")
    };
    let mut player = Player::new(side, network, Unheard::Refuses, resources)?;
    if player.starts()?.len() > 1 {
        return Err(refusal("has several initial states".to_owned()).into());
    }
    let mut labels = Labels::new(&[]);
    let mut fault = None;
    let mut is_faulty = |discrete: &[i32], mut zone: Dbm| {
        let id = player.id(discrete);
        if let Err(error) = player.open(id, &mut labels) {
            fault = Some(error);
            return Ok(true);
        }
        let state = &player[id];
        if state.may_delay {
            zone.elapse();
        }
        let Some([one, other]) = zone.impose_all(&state.invariant).then(|| rivals(state, &zone)).flatten() else {
            return Ok(false);
        };
        let own_edge = |step: &Step, rival: &Step| step.edges.iter().copied().find(|edge| !rival.edges.contains(edge));
        let edges = [own_edge(one, other), own_edge(other, one)].into_iter().flatten().map(|edge| (side, edge));
        let reason = format!("can take `{}` in two ways at once", labels.names(one.label).join("+"));
        fault = Some(GameError { edges: edges.collect(), ..refusal(reason).into() });
        Ok(true)
    };
    Engine::with(network, resources)
        .and_then(|engine| engine.up_to_bisimulation().explore(&mut is_faulty))
        .map_err(|error| GameError::of_side(side, error))?;
    fault.map_or(Ok(()), Err)
}
