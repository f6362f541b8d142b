//! Replays a path step by step.
//!
//! A certificate may name a step only by its events and the state that it leads to, which parallel edges share. So the
//! replay follows every edge that fits, and the path is right if some sequence of them is.

use crate::base::number::{Cmp, Rational};
use crate::engine::zone::{Dbm, includes};
use crate::engine::{Engine, Move};
use crate::format::certificate::{Assignment, Difference, Node, Participant, Step, Zones};
use crate::network::Clocks;

/// The networks that are judged have no `mu` left.
pub const MU: Rational = Rational::ZERO;

/// Beyond this many zones at one step, the rest of the path is followed without clocks.
pub const MOST_ZONES: usize = 500;

pub struct Replayer<'a> {
    pub engine: &'a Engine<'a>,
    pub zones: Zones,
    /// Whether some part was too large to judge.
    pub gave_up: std::cell::Cell<bool>,
}

/// A step with the nodes at its ends.
#[derive(Clone, Copy)]
pub struct Leg<'a> {
    pub from: &'a Node<'a>,
    pub step: &'a Step,
    pub to: &'a Node<'a>,
}

impl Leg<'_> {
    pub fn fault(&self, what: &str) -> String {
        format!("the step {} -> {} {what}", self.from.id, self.to.id)
    }
}

/// The indices of the zone that a step left, and of the move that it took.
#[derive(Clone, Copy)]
struct Choice {
    parent: usize,
    step: usize,
}

pub struct Successor {
    pub zone: Dbm,
    choice: Choice,
}

/// Clocks that pass every test, and note how they are set.
#[derive(Default)]
struct Untimed(Vec<Assignment>);

impl Clocks for Untimed {
    fn meet(&mut self, _: usize, _: Option<usize>, _: Cmp, _: i64) -> bool {
        true
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self.0.push(Assignment { clock, from, value });
        Some(())
    }
}

/// Clock values for which `>` passes as `>=`. They note what explains one kind of wrong delay.
struct Lenient {
    values: Vec<Rational>,
    on_weak_bound: bool,
    assigned: Vec<bool>,
}

impl Clocks for Lenient {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        self.on_weak_bound |= matches!(op, Cmp::Ge | Cmp::Eq) && self.values[clock] == Rational::whole(bound);
        self.values.meet(clock, other, if op == Cmp::Gt { Cmp::Ge } else { op }, bound)
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self.assigned[clock] = true;
        self.values.assign(clock, from, value)
    }
}

fn holds(zone: &[Difference], clocks: &[Rational]) -> bool {
    zone.iter().all(|Difference { clock, other, op, bound }| {
        let difference = clocks[*clock].checked_sub(other.map_or(Rational::ZERO, |other| clocks[other]));
        difference.is_some_and(|difference| op.accepts(difference.cmp(&Rational::whole(*bound))))
    })
}

/// `None` if it is empty.
pub fn zone_of(clocks: usize, differences: &[Difference]) -> Option<Dbm> {
    let mut zone = Dbm::universe(clocks);
    let mut all = differences.iter();
    all.all(|Difference { clock, other, op, bound }| zone.constrain(*clock, *other, *op, *bound) && zone.is_in_range())
        .then_some(zone)
}

/// The zone over so many clocks that a node must have.
pub fn printed_zone(clocks: usize, node: &Node) -> Result<Dbm, String> {
    let zone = node.zone.as_ref().and_then(|differences| zone_of(clocks, differences));
    zone.ok_or_else(|| format!("the node {} has no zone, or an empty one", node.id))
}

impl<'a> Replayer<'a> {
    pub fn new(engine: &'a Engine<'a>, zones: Zones) -> Replayer<'a> {
        Replayer { engine, zones, gave_up: false.into() }
    }

    fn fires(&self, leg: Leg, clocks: &mut impl Clocks, step: &Move) -> bool {
        let mut state = leg.from.state.clone();
        self.engine.semantics.fire(MU, &mut state, clocks, step).unwrap_or(false) && state == leg.to.state
    }

    /// The moves that fit a step, whatever the clocks' values. There is at least one.
    pub fn moves(&self, leg: Leg) -> Result<Vec<Move>, String> {
        let semantics = &self.engine.semantics;
        let mut moves = Vec::new();
        semantics.moves(&leg.from.state, &mut moves).ok();
        // A graph may show an idle step. That changes no verdict on reachability, and no test asks for such a cycle.
        if leg.step.events.is_empty() && semantics.network.syncs.iter().any(|sync| semantics.network.may_idle(sync)) {
            moves.push(Move::new());
        }
        moves.retain(|step| {
            step.len() == leg.step.events.len()
                && step.iter().all(|edge| {
                    leg.step.events.contains(&Participant { process: edge.process, event: semantics.edge(*edge).event })
                })
                && semantics.admits(MU, &leg.from.state, step).unwrap_or(false)
                && self.is_as_printed(leg, step)
        });
        if moves.is_empty() { Err(leg.fault("is no step of the model")) } else { Ok(moves) }
    }

    /// Whether a move leads to the printed state, with the printed guard and assignments.
    fn is_as_printed(&self, leg: Leg, step: &Move) -> bool {
        let semantics = &self.engine.semantics;
        let mut untimed = Untimed::default();
        let has_guard = |printed: &Vec<Difference>| {
            let mut own = Dbm::universe(semantics.network.clocks.len());
            let mut guards = step.iter().map(|edge| &semantics.network[semantics.edge(*edge).guard]);
            guards.all(|guard| semantics.evaluator(MU).passes(guard, &leg.from.state, &mut own).unwrap_or(false))
                && self.zone_of(printed) == Some(own)
        };
        self.fires(leg, &mut untimed, step)
            && leg.step.assignments.as_ref().is_none_or(|printed| *printed == untimed.0)
            && leg.step.guard.as_ref().is_none_or(has_guard)
    }

    /// `None` if it is empty.
    fn zone_of(&self, differences: &[Difference]) -> Option<Dbm> {
        zone_of(self.engine.semantics.network.clocks.len(), differences)
    }

    /// Whether a node's zone is what it claims to be, given the true one.
    fn fits(&self, node: &Node, zone: &Dbm) -> bool {
        if self.zones == Zones::Local {
            return true;
        }
        let Some(differences) = &node.zone else { return true };
        self.zone_of(differences).is_some_and(|printed| match self.zones {
            Zones::Exact => printed == *zone,
            _ => includes(printed.entries(), zone.entries()),
        })
    }

    /// Each zone that a delay and one of `moves` lead to.
    pub fn successors(&self, leg: Leg, zones: &[Dbm], moves: &[Move]) -> Vec<Successor> {
        let semantics = &self.engine.semantics;
        let mut after = Vec::<Successor>::new();
        for (parent, zone) in zones.iter().enumerate() {
            let mut waited = zone.clone();
            if semantics.may_delay(&leg.from.state) {
                waited.elapse();
                semantics.settle(MU, &leg.from.state, &mut waited).ok();
            }
            for (index, step) in moves.iter().enumerate() {
                let mut zone = waited.clone();
                if self.fires(leg, &mut zone, step) && after.iter().all(|known| known.zone != zone) {
                    after.push(Successor { zone, choice: Choice { parent, step: index } });
                }
            }
        }
        after
    }

    /// Follows a path on exact zones. Returns moves that make a run of it, and the zones in which it may end.
    pub fn symbolic(&self, start: &Node, legs: &[Leg]) -> Result<(Vec<Move>, Vec<Dbm>), String> {
        let mut zones = vec![Dbm::zero(self.engine.semantics.network.clocks.len())];
        if !self.engine.semantics.settle(MU, &start.state, &mut zones[0]).unwrap_or(false) {
            return Err("the first node breaks its invariant".to_owned());
        } else if !self.fits(start, &zones[0]) {
            return Err("the first node's zone is not that of the start".to_owned());
        }
        let moves: Vec<Vec<Move>> = legs.iter().map(|leg| self.moves(*leg)).collect::<Result<_, _>>()?;
        let mut history = Vec::new();
        for (leg, options) in legs.iter().zip(&moves) {
            if zones.len() > MOST_ZONES || !zones.iter().all(Dbm::is_in_range) {
                self.gave_up.set(true);
                return Ok((moves.iter().map(|options| options[0].clone()).collect(), zones));
            }
            let mut after = self.successors(*leg, &zones, options);
            if after.is_empty() {
                return Err(leg.fault("is not enabled for any clock values that get there"));
            }
            after.retain(|next| self.fits(leg.to, &next.zone));
            if after.is_empty() {
                return Err(leg.fault("does not lead to the zone that is printed"));
            }
            history.push(after.iter().map(|next| next.choice).collect::<Vec<_>>());
            zones = after.into_iter().map(|next| next.zone).collect();
        }

        let mut at = 0;
        let mut taken = Vec::new();
        for (choices, options) in history.iter().zip(&moves).rev() {
            taken.push(options[choices[at].step].clone());
            at = choices[at].parent;
        }
        taken.reverse();
        Ok((taken, zones))
    }

    /// Whether a step sets every clock, and fails only a strict lower bound that is as high as a weak one.
    fn is_tie(&self, leg: Leg, waited: &[Rational], delay: Rational) -> Result<bool, String> {
        Ok(self.moves(leg)?.iter().any(|step| {
            let values = waited.to_vec();
            let assigned = vec![false; waited.len()];
            let mut clocks = Lenient { values, on_weak_bound: delay == Rational::ZERO, assigned };
            self.fires(leg, &mut clocks, step) && clocks.on_weak_bound && !clocks.assigned.contains(&false)
        }))
    }

    /// Checks each delay and each clock value.
    pub fn concrete(&self, start: &Node, legs: &[Leg]) -> Result<(), String> {
        let semantics = &self.engine.semantics;
        if start.clocks.as_ref().is_none_or(|clocks| clocks.iter().any(|value| *value != Rational::ZERO)) {
            return Err("the clocks do not start at 0".to_owned());
        }
        for leg in legs {
            let (Some(before), Some(delay), Some(after)) = (&leg.from.clocks, leg.step.delay, &leg.to.clocks) else {
                return Err(leg.fault("lacks its delay or a clock's value"));
            };
            let Some(mut waited) = before.iter().map(|value| value.checked_add(delay)).collect::<Option<Vec<_>>>()
            else {
                return Err(leg.fault("has a delay that is far too long"));
            };
            let may_wait = delay == Rational::ZERO || (delay > Rational::ZERO && semantics.may_delay(&leg.from.state));
            if !may_wait || !semantics.settle(MU, &leg.from.state, &mut waited).unwrap_or(false) {
                return Err(leg.fault(&format!("waits {delay}, which its location does not allow")));
            }
            let outcome = |step: &Move| {
                Some(waited.clone()).and_then(|mut clocks| self.fires(*leg, &mut clocks, step).then_some(clocks))
            };
            let outcomes: Vec<_> = self.moves(*leg)?.iter().filter_map(outcome).collect();
            if outcomes.is_empty() {
                let why =
                    if self.is_tie(*leg, &waited, delay)? { ", where a strict and a weak lower bound tie" } else { "" };
                return Err(leg.fault(&format!("is not enabled after its delay of {delay}{why}")));
            } else if !outcomes.contains(after) {
                return Err(leg.fault("does not lead to the clock values that are printed"));
            } else if leg.to.zone.as_ref().is_some_and(|zone| !holds(zone, after)) {
                return Err(leg.fault("ends with clock values outside its zone"));
            }
        }
        Ok(())
    }
}
