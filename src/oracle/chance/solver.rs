//! The best scheduler of a Markov decision process, exactly, one strongly connected component at a time.
//!
//! It improves a scheduler that surely ends, and changes a choice only for a strictly better one. Then the next one
//! surely ends too.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::chain::evaluate;
use super::process::{Process, Worth};
use crate::base::components::components_from;
use crate::base::number::{Budget, Exhausted};

pub struct Solver<'a> {
    pub process: &'a Process,
    /// Of all that the starts lead to, the last first.
    components: Vec<Vec<usize>>,
    users: Vec<SmallVec<[(usize, usize); 2]>>,
}

/// It says nothing of the states that no start leads to.
pub struct Scheduler {
    /// For each state, the place of its choice.
    pub choices: Vec<usize>,
    pub worths: Vec<Worth>,
}

impl Scheduler {
    /// Each state that it gets to from a start, the nearest first, with the place of its choice.
    pub fn decisions(&self, process: &Process, start: usize) -> Vec<(usize, usize)> {
        let mut seen = States::from_iter([start]);
        let mut decisions = Vec::from_iter((start >= process.ends).then(|| (start, self.choices[start])));
        let mut next = 0;
        while let Some(&(state, place)) = decisions.get(next) {
            let targets = process.choices[state][place].iter().map(|(target, _)| *target);
            let new = targets.filter(|target| *target >= process.ends && seen.insert(*target));
            decisions.extend(new.map(|target| (target, self.choices[target])));
            next += 1;
        }
        decisions
    }
}

type States = FxHashSet<usize>;

impl<'a> Solver<'a> {
    /// The process [allows giving up](Process::allow_giving_up).
    pub fn new(process: &'a Process, starts: &[usize]) -> Solver<'a> {
        let components = components_from(starts.iter().copied(), |state| process.successors(state));
        Solver { process, components, users: process.users() }
    }

    /// All that the starts lead to.
    pub fn states(&self) -> impl Iterator<Item = usize> {
        self.components.iter().flatten().copied()
    }

    /// `ends` says what each end is worth.
    pub fn best(&self, mut ends: Vec<Worth>, budget: &mut Budget) -> Result<Scheduler, Exhausted> {
        budget.spend(self.process.choices.len())?;
        ends.resize(self.process.choices.len(), Worth::default());
        let mut scheduler = Scheduler { choices: vec![0; ends.len()], worths: ends };
        for members in &self.components {
            match members[..] {
                [state] if self.process.successors(state).all(|target| target != state) => {
                    self.improve(state, &mut scheduler, budget)?;
                }
                _ => self.solve_cycles(members, &mut scheduler, budget)?,
            }
        }
        Ok(scheduler)
    }

    /// Returns whether another choice is better than the state is known to be.
    fn improve(&self, state: usize, scheduler: &mut Scheduler, budget: &mut Budget) -> Result<bool, Exhausted> {
        let before = scheduler.choices[state];
        for (place, choice) in self.process.choices[state].iter().enumerate() {
            let worth = Worth::expected(choice, &scheduler.worths, budget)?;
            if worth > scheduler.worths[state] {
                (scheduler.choices[state], scheduler.worths[state]) = (place, worth);
            }
        }
        Ok(scheduler.choices[state] != before)
    }

    fn solve_cycles(&self, members: &[usize], scheduler: &mut Scheduler, budget: &mut Budget) -> Result<(), Exhausted> {
        let inside = States::from_iter(members.iter().copied());
        let exits = members.iter().flat_map(|state| self.process.successors(*state));
        let mut exits = Vec::from_iter(States::from_iter(exits.filter(|target| !inside.contains(target))));
        let best = exits.iter().map(|exit| &scheduler.worths[*exit]).max().cloned().unwrap_or_default();
        exits.retain(|exit| scheduler.worths[*exit] == best);

        let sure = self.surely_reaching(&exits, inside.clone(), &mut scheduler.choices, budget)?;
        for state in &sure {
            scheduler.worths[*state] = best.clone();
        }
        exits.extend(&sure);
        let rest =
            self.approach(&exits, |state, _| inside.contains(&state) && !sure.contains(&state), &mut scheduler.choices);
        loop {
            let Scheduler { choices, worths } = &mut *scheduler;
            evaluate(&rest, |state| &self.process.choices[state][choices[state]], worths, budget)?;
            let mut has_changed = false;
            for state in rest.iter().filter(|state| self.process.choices[**state].len() > 1) {
                has_changed |= self.improve(*state, scheduler, budget)?;
            }
            if !has_changed {
                return Ok(());
            }
        }
    }

    /// The states from which `usable` choices can lead to the `goals`, the nearest first. It makes them choose so.
    fn approach(&self, goals: &[usize], usable: impl Fn(usize, usize) -> bool, choices: &mut [usize]) -> Vec<usize> {
        let mut order = goals.to_vec();
        let mut seen = States::default();
        let mut next = 0;
        while let Some(&target) = order.get(next) {
            for &(state, place) in &self.users[target] {
                if usable(state, place) && seen.insert(state) {
                    choices[state] = place;
                    order.push(state);
                }
            }
            next += 1;
        }
        order.split_off(goals.len())
    }

    /// Those `candidates` from which a scheduler gets to the `goals` with chance 1. It makes them choose so.
    fn surely_reaching(
        &self,
        goals: &[usize],
        mut candidates: States,
        choices: &mut [usize],
        budget: &mut Budget,
    ) -> Result<States, Exhausted> {
        let is_goal = States::from_iter(goals.iter().copied());
        loop {
            let work = |state: &usize| 20 + self.users[*state].len();
            budget.spend(candidates.iter().chain(goals).map(work).sum())?;
            let is_fine = |(target, _): &(usize, _)| candidates.contains(target) || is_goal.contains(target);
            let safe = |state: usize| self.process.choices[state].iter().map(|choice| choice.iter().all(is_fine));
            let mut safe: FxHashMap<usize, Vec<bool>> =
                candidates.iter().map(|state| (*state, safe(*state).collect())).collect();
            let mut doomed = Vec::from_iter(candidates.iter().copied().filter(|state| !safe[state].contains(&true)));
            while let Some(target) = doomed.pop() {
                for (state, place) in &self.users[target] {
                    if let Some(own) = safe.get_mut(state)
                        && std::mem::take(&mut own[*place])
                        && !own.contains(&true)
                    {
                        doomed.push(*state);
                    }
                }
            }
            let reaching = self.approach(goals, |state, place| safe.get(&state).is_some_and(|own| own[place]), choices);
            if reaching.len() == candidates.len() {
                return Ok(candidates);
            }
            candidates = reaching.into_iter().collect();
        }
    }
}
