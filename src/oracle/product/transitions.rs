//! A graph whose transitions lie together for each state, since a large one is visited at random.

pub type State = u32;

#[derive(Clone, Copy, Default)]
pub struct Transition {
    pub target: State,
    /// An index into the automaton's weights.
    pub weight: u32,
}

pub struct Transitions {
    /// Where each state's transitions start, and then where the last end.
    starts: Vec<u32>,
    all: Vec<Transition>,
}

impl Transitions {
    pub fn new(states: usize, listed: &[(State, Transition)]) -> Transitions {
        let mut starts = vec![0; states + 1];
        for (source, _) in listed {
            starts[*source as usize] += 1;
        }
        for state in 0..states {
            starts[state + 1] += starts[state];
        }
        let mut all = vec![Transition::default(); listed.len()];
        for (source, transition) in listed {
            starts[*source as usize] -= 1;
            all[starts[*source as usize] as usize] = *transition;
        }
        Transitions { starts, all }
    }

    pub fn state_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.state_count() as State
    }

    /// The last that was listed comes first.
    pub fn leaving(&self, state: State) -> &[Transition] {
        &self.all[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }
}
