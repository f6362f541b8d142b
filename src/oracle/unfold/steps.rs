//! Which edges of a tile's processes are taken together.

use smallvec::{SmallVec, smallvec};

use crate::base::number::{Budget, Exhausted};
use crate::language::model::{BasicTile, ChannelKind, Dnf, Edge, Side};

/// An edge of a process. The main process is 0.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    pub process: usize,
    pub edge: usize,
}

/// An edge that the locations and the variables allow.
pub struct Enabled<'a> {
    pub taken: Taken,
    pub edge: &'a Edge,
    /// What its guard asks of the clocks.
    pub guard: Dnf,
}

/// Places in a list of enabled edges, in the order in which their updates run.
pub type Step = SmallVec<[usize; 4]>;

/// For each channel, the processes that have an edge on it anywhere.
pub fn members(tile: &BasicTile) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); tile.channels().len()];
    for (process, own) in tile.all_processes().enumerate() {
        for channel in own.edges.iter().filter_map(Edge::channel) {
            if members[channel].last() != Some(&process) {
                members[channel].push(process);
            }
        }
    }
    members
}

/// `enabled` is in the order of the processes.
pub fn steps(
    tile: &BasicTile,
    members: &[Vec<usize>],
    enabled: &[Enabled],
    budget: &mut Budget,
) -> Result<Vec<Step>, Exhausted> {
    let mut steps = Vec::new();
    for (first, leader) in enabled.iter().enumerate() {
        let Some(channel) = leader.edge.channel() else {
            steps.push(smallvec![first]);
            continue;
        };
        let kind = tile.channels()[channel].kind;
        let leads = if kind == ChannelKind::Joint {
            members[channel][0] == leader.taken.process
        } else {
            leader.edge.side() == Some(Side::Send)
        };
        if !leads {
            continue;
        }
        budget.spend(enabled.len())?;
        let follows = |enabled: &Enabled| {
            enabled.edge.channel() == Some(channel)
                && enabled.edge.side() != Some(Side::Send)
                && enabled.taken.process != leader.taken.process
        };
        let followers: Vec<usize> = (0..enabled.len()).filter(|at| follows(&enabled[*at])).collect();
        let by_process = followers.chunk_by(|a, b| enabled[*a].taken.process == enabled[*b].taken.process);
        match kind {
            ChannelKind::Binary => steps.extend(followers.iter().map(|follower| smallvec![first, *follower])),
            ChannelKind::Joint if by_process.clone().count() + 1 < members[channel].len() => {}
            ChannelKind::Joint | ChannelKind::Broadcast => steps.extend(one_of_each(first, by_process, budget)?),
        }
        budget.spend(8 * followers.len())?;
    }
    Ok(steps)
}

fn one_of_each<'a>(
    first: usize,
    choices: impl Iterator<Item = &'a [usize]>,
    budget: &mut Budget,
) -> Result<Vec<Step>, Exhausted> {
    let mut steps: Vec<Step> = vec![smallvec![first]];
    for choice in choices {
        budget.spend(steps.len() * choice.len() * (steps[0].len() + 8))?;
        steps = steps
            .iter()
            .flat_map(|step| choice.iter().map(move |next| step.iter().chain([next]).copied().collect()))
            .collect();
    }
    Ok(steps)
}
