//! A Markov decision process, of one tile's blocks or of a model's ports.

use smallvec::{SmallVec, smallvec};

use crate::base::number::{Budget, Exhausted, Fraction};

/// States, each with a positive chance.
pub type Distribution = SmallVec<[(usize, Fraction); 2]>;

/// The end of the runs that take no way out.
pub const LOST: usize = 0;

pub struct Process {
    /// So many states come first, and have no choices.
    pub ends: usize,
    pub choices: Vec<Vec<Distribution>>,
}

impl Process {
    /// The ends are [`LOST`], and then the `exits`.
    pub fn new(exits: usize, states: usize) -> Process {
        Process { ends: 1 + exits, choices: vec![Vec::new(); 1 + exits + states] }
    }

    pub fn sure(state: usize) -> Distribution {
        smallvec![(state, Fraction::ONE)]
    }

    pub fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        self.choices[state].iter().flatten().map(|(target, _)| *target)
    }

    /// For each state, the choices that can lead to it, each as a state and a place among its choices.
    pub fn users(&self) -> Vec<SmallVec<[(usize, usize); 2]>> {
        let mut users = vec![SmallVec::new(); self.choices.len()];
        for (state, choices) in self.choices.iter().enumerate() {
            for (place, choice) in choices.iter().enumerate() {
                for (target, _) in choice {
                    users[*target].push((state, place));
                }
            }
        }
        users
    }

    /// Gives a last choice, which loses at once, to each state from which a scheduler can keep away from all ends.
    /// Then no scheduler needs to stay for ever, and those that do not are the solutions of linear equations.
    pub fn allow_giving_up(&mut self) {
        let users = self.users();
        let mut may_end = Vec::from_iter(self.choices.iter().map(|choices| vec![false; choices.len()]));
        let mut safe_choices = Vec::from_iter(self.choices.iter().map(Vec::len));
        let mut forced = Vec::from_iter(0..self.ends);
        while let Some(target) = forced.pop() {
            for &(state, place) in &users[target] {
                if !std::mem::replace(&mut may_end[state][place], true) {
                    safe_choices[state] -= 1;
                    forced.extend((safe_choices[state] == 0).then_some(state));
                }
            }
        }
        for (choices, safe) in self.choices.iter_mut().zip(safe_choices).skip(self.ends) {
            if safe > 0 || choices.is_empty() {
                choices.push(Process::sure(LOST));
            }
        }
    }
}

/// What a run is worth. The first number counts most, and the others break ties.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Worth(pub SmallVec<[Fraction; 1]>);

impl Worth {
    pub fn add(&mut self, chance: &Fraction, other: &Worth, budget: &mut Budget) -> Result<(), Exhausted> {
        self.0.resize(self.0.len().max(other.0.len()), Fraction::ZERO);
        budget.spend(self.0.len())?;
        for (sum, term) in self.0.iter_mut().zip(&other.0).filter(|(_, term)| !term.is_zero()) {
            *sum += chance * term;
            budget.pay_for(sum)?;
        }
        Ok(())
    }

    pub fn expected(choice: &[(usize, Fraction)], worths: &[Worth], budget: &mut Budget) -> Result<Worth, Exhausted> {
        if choice.iter().all(|(target, _)| worths[*target] == worths[choice[0].0]) {
            budget.spend(choice.len() * worths[choice[0].0].0.len())?;
            return Ok(worths[choice[0].0].clone());
        }
        let mut sum = Worth::default();
        choice.iter().try_for_each(|(target, chance)| sum.add(chance, &worths[*target], budget))?;
        Ok(sum)
    }
}
