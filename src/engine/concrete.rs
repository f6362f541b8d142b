//! One state with a value for each clock, on which witnesses are replayed. It knows nothing of zones.

use super::run::Move;
use super::semantics::Semantics;
use crate::base::number::Rational;

/// The networks that are replayed have no `mu` left.
const MU: Rational = Rational::ZERO;

#[derive(Clone, Debug, PartialEq)]
pub struct Concrete {
    pub state: Vec<i32>,
    pub clocks: Vec<Rational>,
}

impl Concrete {
    pub fn starts(semantics: &Semantics) -> Vec<Concrete> {
        let clocks = vec![Rational::ZERO; semantics.network.clocks.len()];
        let states = semantics.initial_states().into_iter().flatten();
        let all = states.map(|state| Concrete { state, clocks: clocks.clone() });
        all.filter_map(|start| start.after(semantics, Rational::ZERO)).collect()
    }

    /// `None` if it cannot wait that long.
    pub fn after(&self, semantics: &Semantics, delay: Rational) -> Option<Concrete> {
        let mut clocks: Vec<_> = self.clocks.iter().map(|value| value.checked_add(delay)).collect::<Option<_>>()?;
        let may_wait = delay == Rational::ZERO || (delay > Rational::ZERO && semantics.may_delay(&self.state));
        let can_wait = may_wait && semantics.settle(MU, &self.state, &mut clocks).ok()?;
        can_wait.then(|| Concrete { state: self.state.clone(), clocks })
    }

    /// Each enabled step, and where it leads.
    pub fn successors(&self, semantics: &Semantics) -> Vec<(Move, Concrete)> {
        let mut moves = Vec::new();
        semantics.moves(&self.state, &mut moves).ok();
        let taken = |step: Move| {
            let mut next = self.clone();
            semantics.fire(MU, &mut next.state, &mut next.clocks, &step).ok()?.then_some((step, next))
        };
        moves.into_iter().filter_map(taken).collect()
    }

    /// Those that show these events. If none takes one of the `inputs`, a step without edges does.
    pub fn steps(&self, semantics: &Semantics, events: &[String], inputs: &[String]) -> Vec<(Move, Concrete)> {
        let mut steps = self.successors(semantics);
        steps.retain(|(step, _)| semantics.shown(step) == events);
        if steps.is_empty() && matches!(events, [event] if inputs.contains(event)) {
            steps.push((Move::new(), self.clone()));
        }
        steps
    }
}

impl Semantics<'_> {
    /// The names of the events that an observer sees of a step.
    pub fn shown(&self, step: &Move) -> Vec<String> {
        let names = self.network.shown(step.iter().map(|edge| self.edge(*edge).event));
        names.into_iter().map(str::to_owned).collect()
    }
}
