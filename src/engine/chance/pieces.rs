//! Gives each node its pieces. The chance of a value is the greatest of those of the pieces that hold it.
//!
//! A piece comes with a *rule*: a step, and a piece for each outcome to end in. All its values can follow that, so its
//! chance is never too great. A rule is changed only for a strictly better one, and on cycles the rules are equations
//! that are solved exactly. Once no step does better than the pieces, no chance is too small either.

use rustc_hash::FxHashSet;

use super::equations::{self, Terms};
use super::graph::{Graph, Move, Node};
use super::safety;
use crate::base::components::components_from;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Budget, Exhausted, Fraction};
use crate::engine::error::SearchError;
use crate::engine::resources::Usage;
use crate::engine::zone::Dbm;
use crate::question::End;

#[derive(Clone)]
struct Piece {
    zone: Dbm,
    chance: Fraction,
    /// Empty for one that has the chance 1 by itself. An outcome that it lacks counts for nothing.
    rule: Terms,
}

impl Piece {
    fn covers(&self, other: &Piece) -> bool {
        self.zone.includes(&other.zone) && self.chance >= other.chance
    }
}

struct Pieces<'a> {
    graph: &'a Graph<'a>,
    all: Vec<Piece>,
    /// For each node, all that it has had.
    owned: Vec<Vec<usize>>,
    /// For each node, those that no other covers, the best first.
    best: Vec<Vec<usize>>,
    usage: Usage,
    arithmetic: Budget,
}

fn too_long(reason: Exhausted) -> SearchError {
    Diagnostic::chances(reason, "the search").into()
}

/// That of winning for the upper `end`, and that of never winning for the lower one. `None` if no run starts.
pub fn greatest_chance(graph: &Graph, end: End) -> Result<Option<Fraction>, SearchError> {
    let lists = vec![Vec::new(); graph.nodes.len()];
    let arithmetic = Budget::new(limits::CHANCE_WORK);
    let mut pieces =
        Pieces { graph, all: Vec::new(), owned: lists.clone(), best: lists, usage: graph.usage, arithmetic };
    for members in components_from(graph.starts.iter().copied(), |id| graph.successors(id)) {
        let is_cyclic = members.len() > 1 || graph.successors(members[0]).any(|target| target == members[0]);
        pieces.sow(&members, end, is_cyclic)?;
        if is_cyclic {
            pieces.solve_cycles(members)?;
        } else {
            pieces.improve(members[0])?;
        }
    }
    let zero = Dbm::zero(graph.states.clocks);
    let at_start = |start: &usize| {
        let piece = pieces.of(*start).find(|(_, piece)| piece.zone.includes(&zero));
        piece.map_or(Fraction::ZERO, |(_, piece)| piece.chance.clone())
    };
    Ok(graph.starts.iter().map(at_start).max())
}

impl Pieces<'_> {
    fn of(&self, node: usize) -> impl Iterator<Item = (usize, &Piece)> {
        self.best[node].iter().map(|id| (*id, &self.all[*id]))
    }

    /// Adds the pieces that have the chance 1 by themselves.
    fn sow(&mut self, members: &[usize], end: End, is_cyclic: bool) -> Result<(), SearchError> {
        let graph = self.graph;
        let sure = |id: usize| self.of(id).map(|(_, piece)| piece).filter(|piece| piece.chance.is_one());
        let mut in_cycles = match end {
            End::Min if is_cyclic => safety::in_component(graph, members, |id| sure(id).map(|piece| &piece.zone))?,
            _ => Default::default(),
        };
        for id in members {
            let node = &graph.nodes[*id];
            let zones = match (end, in_cycles.remove(id)) {
                (End::Max, _) => {
                    (graph.states[node.state].has_won == Some(true)).then(|| node.zone.clone()).into_iter().collect()
                }
                (End::Min, Some(safe)) => safe,
                (End::Min, None) => safety::by_waiting(graph, node)?,
            };
            for zone in zones {
                self.offer(*id, Piece { zone, chance: Fraction::ONE, rule: Terms::new() })?;
            }
        }
        Ok(())
    }

    fn solve_cycles(&mut self, mut members: Vec<usize>) -> Result<(), SearchError> {
        members.sort_unstable_by(|one, other| other.cmp(one));
        let mut changed = FxHashSet::from_iter(members.iter().copied());
        for sweep in 1_usize.. {
            let (earlier, count) = (std::mem::take(&mut changed), self.all.len());
            for id in &members {
                let is_outdated =
                    self.graph.successors(*id).any(|next| earlier.contains(&next) || changed.contains(&next));
                if is_outdated && self.improve(*id)? {
                    changed.insert(*id);
                }
            }
            if changed.is_empty() {
                break;
            }
            // While zones still spread, solving would mostly be in vain.
            if self.all.len() == count || sweep.is_power_of_two() {
                self.follow_rules(&members)?;
                changed.extend(&members);
            }
        }
        Ok(())
    }

    /// Gives each piece of these nodes the chance that its rule has in the end.
    fn follow_rules(&mut self, members: &[usize]) -> Result<(), SearchError> {
        let owned = members.iter().flat_map(|node| &self.owned[*node]).copied();
        let open = Vec::from_iter(owned.filter(|id| !self.all[*id].rule.is_empty()));
        let all = &self.all;
        let solved = equations::solve(&open, |id| &all[id].rule, |id| &all[id].chance, &mut self.arithmetic);
        for (id, chance) in solved.map_err(too_long)? {
            self.all[id].chance = chance;
        }
        for node in members {
            self.best[*node].clear();
            for id in self.owned[*node].clone() {
                if !self.of(*node).any(|(_, known)| known.covers(&self.all[id])) {
                    self.promote(*node, id);
                }
            }
        }
        Ok(())
    }

    /// Returns whether some step does better than the node's pieces.
    fn improve(&mut self, id: usize) -> Result<bool, SearchError> {
        self.graph.budget.report(self.usage)?;
        let node = &self.graph.nodes[id];
        let mut has_improved = false;
        for own in &node.moves {
            for piece in self.by_move(node, own)? {
                if let Some(zone) = node.before_delay(piece.zone) {
                    has_improved |= self.offer(id, Piece { zone, ..piece })?;
                }
            }
        }
        Ok(has_improved)
    }

    /// The pieces of the values at which a move is made.
    fn by_move(&mut self, node: &Node, own: &Move) -> Result<Vec<Piece>, SearchError> {
        let (zone, outcomes) = self.graph.enabled(node, own);
        let mut cases = vec![Piece { zone, chance: Fraction::ZERO, rule: Terms::new() }];
        for (outcome, targets) in outcomes.iter().zip(&own.targets) {
            for case in std::mem::take(&mut cases) {
                let mut is_covered = false;
                for id in targets.iter().flat_map(|target| &self.best[*target]) {
                    let Some(zone) = case.zone.before(&outcome.sources, &self.all[*id].zone) else { continue };
                    let chance = &case.chance + &outcome.chance * &self.all[*id].chance;
                    self.arithmetic.pay_for(&chance).and(self.arithmetic.spend(cases.len())).map_err(too_long)?;
                    is_covered |= zone == case.zone;
                    let mut rule = case.rule.clone();
                    rule.push((outcome.chance.clone(), *id));
                    keep(&mut cases, Piece { zone, chance, rule });
                    // The later pieces of one node are no better.
                    if is_covered && targets.len() == 1 {
                        break;
                    }
                }
                if !is_covered {
                    keep(&mut cases, case);
                }
            }
        }
        cases.retain(|case| !case.rule.is_empty());
        Ok(cases)
    }

    /// Returns whether no piece of the node covered it.
    fn offer(&mut self, node: usize, piece: Piece) -> Result<bool, SearchError> {
        if self.of(node).any(|(_, known)| known.covers(&piece)) {
            return Ok(false);
        }
        let id = self.owned[node].iter().copied().find(|id| self.all[*id].zone == piece.zone).unwrap_or(self.all.len());
        if id == self.all.len() {
            self.usage.bytes += (2 * size_of::<Piece>() + size_of_val(piece.zone.entries())) as u64;
            self.graph.budget.allow(self.usage)?;
            self.owned[node].push(id);
            self.all.push(piece);
        } else if piece.chance > self.all[id].chance {
            self.all[id] = piece;
        }
        self.promote(node, id);
        Ok(true)
    }

    fn promote(&mut self, node: usize, id: usize) {
        let (all, best) = (&self.all, &mut self.best[node]);
        best.retain(|known| !all[id].covers(&all[*known]));
        best.insert(best.partition_point(|known| all[*known].chance >= all[id].chance), id);
    }
}

/// Adds a piece to some of which none covers another.
fn keep(pieces: &mut Vec<Piece>, piece: Piece) {
    if !pieces.iter().any(|known| known.covers(&piece)) {
        pieces.retain(|known| !piece.covers(known));
        pieces.push(piece);
    }
}
