//! The rules for branch points, and for the edges out of them.

use super::Elaborator;
use super::frame::Frame;
use super::scalar::type_error;
use crate::base::components::components_from;
use crate::base::source::Span;
use crate::language::model::{BasicTile, Location};
use crate::language::syntax::ast::{Clause, ClauseKeyword};

impl Elaborator<'_> {
    /// An edge has a chance exactly if it leaves a branch point, and then it has no guard and no event.
    pub(super) fn check_toss(&mut self, frame: &mut Frame, source: &Location, clauses: &[Clause], edge: Span) {
        let given = |keyword: ClauseKeyword| clauses.iter().find(|clause| clause.keyword == keyword);
        let condition = given(ClauseKeyword::When).or(given(ClauseKeyword::On));
        let fault = match (source.is_branch(), given(ClauseKeyword::Chance), condition) {
            (false, Some(chance), _) => {
                type_error("only an edge out of a branch point has a `chance`", chance.span, "")
                    .hint("declare a `branch`, and lead this edge through it")
            }
            (true, _, Some(clause)) => {
                let message = format!("an edge out of a branch point takes no `{}`", clause.keyword.text());
                type_error(message, clause.span, "").hint("put it on the edge that leads to the branch point")
            }
            (true, None, _) => {
                type_error("an edge out of a branch point needs a `chance`", edge, "").hint("add `chance 1`")
            }
            _ => return,
        };
        // A guard takes a `chance` behind it for an operator, which has been reported.
        if frame.sound || condition.is_none() {
            frame.fail(self.report(fault));
        }
    }

    /// Drops the edges of one process that have no chance of being taken, and checks that each toss ends.
    pub(super) fn finish_branches(&mut self, frame: &mut Frame, process: &mut BasicTile) {
        if frame.branch_use.is_none() || !frame.sound {
            return;
        }
        let mut targets = vec![Vec::new(); process.locations.len()];
        let mut has_outcome = vec![false; process.locations.len()];
        for edge in process.edges.iter().filter(|edge| edge.chance().is_some()) {
            targets[edge.source as usize].push(edge.target as usize);
            has_outcome[edge.source as usize] |= edge.chance() > Some(0);
        }
        process.edges.retain(|edge| edge.chance() != Some(0));
        let branches = (0..targets.len()).filter(|at| process.locations[*at].is_branch());
        for members in components_from(branches, |at| targets[at].iter().copied()) {
            let first = members.iter().copied().min().unwrap_or(0);
            let location = &process.locations[first];
            let fault = if members.len() > 1 || targets[first].contains(&first) {
                type_error("branch points form a cycle", location.name.span, "a toss can come back here")
                    .hint("put an `urgent` location on the cycle")
            } else if location.is_branch() && !has_outcome[first] {
                type_error("the chances out of this branch point add up to 0", location.name.span, "")
                    .hint("give it an edge with a positive `chance`")
            } else {
                continue;
            };
            frame.fail(self.report(fault));
        }
    }
}
