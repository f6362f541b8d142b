//! Regions, each as one of its clock valuations, and the steps from one. It has no zones, no analysis of bounds, and
//! its own list of steps.

use num_integer::Integer;

use crate::base::number::Cmp;
use crate::network::{Clocks, Edge, Evaluator, Location, Network, Statement, SyncPart, Test, Urgency};

/// Clock values in ticks. Between two whole times there is room for each clock's own fraction, and one between any two.
#[derive(Clone)]
pub struct Valuation {
    ticks: Vec<i64>,
    ticks_per_unit: i64,
    /// Every bound is a multiple of this time.
    unit: i64,
}

impl Clocks for Valuation {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let difference = self.ticks[clock] - other.map_or(0, |other| self.ticks[other]);
        op.accepts(difference.cmp(&(bound / self.unit).saturating_mul(self.ticks_per_unit)))
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let ticks = (value / self.unit)
            .checked_mul(self.ticks_per_unit)?
            .checked_add(from.map_or(0, |from| self.ticks[from]))?;
        self.ticks[clock] = ticks;
        (ticks < 1 << 60).then_some(())
    }
}

impl Valuation {
    /// Twice a clock's whole units, plus one if it has a fraction.
    pub fn halves(&self, clock: usize) -> i64 {
        let ticks = self.ticks[clock];
        2 * (ticks / self.ticks_per_unit) * self.unit + i64::from(ticks % self.ticks_per_unit > 0)
    }

    /// Moves the fractions to even ticks, in their order, with the largest just below the next whole time.
    fn spread(&mut self) {
        let per_unit = self.ticks_per_unit;
        let mut fractions: Vec<i64> =
            self.ticks.iter().map(|ticks| ticks % per_unit).filter(|fraction| *fraction > 0).collect();
        fractions.sort_unstable();
        fractions.dedup();
        for ticks in &mut self.ticks {
            if let Ok(rank) = fractions.binary_search(&(*ticks % per_unit)) {
                *ticks += per_unit - 2 * (fractions.len() - rank) as i64 - *ticks % per_unit;
            }
        }
    }

    /// After a delay that takes no clock to a whole time.
    pub fn a_little_later(&self) -> Valuation {
        Valuation { ticks: self.ticks.iter().map(|ticks| ticks + 1).collect(), ..*self }
    }

    /// Waits until a clock leaves a whole time, or else until one gets to it.
    fn wait(&mut self) {
        let delay = if self.ticks.iter().any(|ticks| ticks % self.ticks_per_unit == 0) { 1 } else { 2 };
        for ticks in &mut self.ticks {
            *ticks += delay;
        }
    }
}

pub struct Regions<'a> {
    network: &'a Network,
    evaluator: Evaluator<'a>,
    /// For each clock, the most units that it is compared with.
    largest: Vec<i64>,
    has_diagonals: bool,
    /// All clocks at 0.
    zero: Valuation,
}

pub type State = (Vec<i32>, Valuation);

/// What the states of one region share.
pub type Key = (Vec<i32>, Vec<i64>);

/// Edges that are taken together, each with its process.
pub type Step<'a> = Vec<(usize, &'a Edge)>;

/// Each way to take one item from each list. `None` if there are more than `most`.
fn combinations<T: Copy>(lists: impl Iterator<Item = Vec<T>>, most: usize) -> Option<Vec<Vec<T>>> {
    let mut all = vec![Vec::new()];
    for list in lists {
        if all.len() * list.len() > most {
            return None;
        }
        all = all.iter().flat_map(|chosen: &Vec<T>| list.iter().map(|item| [&chosen[..], &[*item]].concat())).collect();
    }
    Some(all)
}

impl<'a> Regions<'a> {
    /// They tell apart what any of the `networks` can, which have the same clocks, and what the `watched` tests can.
    pub fn of(evaluator: Evaluator<'a>, networks: &[&Network], watched: &[&Test]) -> Option<Regions<'a>> {
        let mut unit = 0;
        let mut assigned = 0;
        let mut copies = false;
        let mut shifts = false;
        let mut has_diagonals = false;
        let mut largest = vec![0; evaluator.network.clocks.len()];
        for network in networks {
            let mut note = |term| {
                unit = unit.gcd(&network.constant_value(term).unwrap_or(1));
                network.range(term).magnitude()
            };
            for test in network.tests().chain(watched.iter().copied()).filter(|test| !test.clocks().is_empty()) {
                let bound = note(test.term());
                for clock in test.clocks().into_iter().flat_map(|clock| clock.candidates()) {
                    largest[clock] = bound.max(largest[clock]);
                }
                has_diagonals |= matches!(test, Test::Diagonal { .. });
            }
            for statement in network.updates.iter().flatten() {
                statement.walk(&mut |statement| {
                    if let Statement::SetClock { from, value, .. } = statement {
                        let value = note(value);
                        assigned = value.max(assigned);
                        copies |= from.is_some();
                        shifts |= from.is_some() && value > 0;
                    }
                });
            }
        }
        if has_diagonals && shifts {
            return None;
        } else if has_diagonals || copies {
            let overall = largest.iter().copied().max().unwrap_or(0);
            largest.fill(if has_diagonals { overall.checked_add(assigned)? } else { overall });
        }
        let zero = Valuation {
            ticks: vec![0; largest.len()],
            ticks_per_unit: 2 * (largest.len() as i64 + 1),
            unit: unit.max(1),
        };
        let largest: Vec<i64> = largest.iter().map(|constant| constant / zero.unit).collect();
        let fits = largest.iter().all(|constant| *constant < 1 << 40);
        fits.then_some(Regions { network: evaluator.network, evaluator, largest, has_diagonals, zero })
    }

    /// Those whose invariants hold.
    pub fn starts(&self, most: usize) -> Option<Vec<State>> {
        let initial = self.network.processes.iter().map(|process| process.initial_locations().collect());
        let mut starts = Vec::new();
        for locations in combinations(initial, most)? {
            starts.extend(self.settled((self.network.starting_at(locations), self.zero.clone()))?);
        }
        Some(starts)
    }

    fn locations(&self, state: &[i32]) -> impl Iterator<Item = &'a Location> {
        self.network.processes.iter().zip(state).map(|(process, at)| &process.locations[*at as usize])
    }

    /// Equal for two states of one region.
    pub fn key(&self, (state, valuation): &State) -> Key {
        let per_unit = valuation.ticks_per_unit;
        let mut capped = valuation.clone();
        for (ticks, largest) in capped.ticks.iter_mut().zip(&self.largest) {
            *ticks = if *ticks > largest * per_unit { (largest + 1) * per_unit } else { *ticks };
        }
        capped.spread();
        if self.has_diagonals {
            for (index, left) in valuation.ticks.iter().enumerate() {
                let most = 2 * self.largest[index] + 1;
                let halves = |right: &i64| {
                    (Integer::div_floor(&(left - right), &per_unit) + Integer::div_ceil(&(left - right), &per_unit))
                        .clamp(-most, most)
                };
                capped.ticks.extend(valuation.ticks[..index].iter().map(halves));
            }
        }
        (state.clone(), capped.ticks)
    }

    /// The state, if its invariants hold.
    pub fn settled(&self, (state, mut valuation): State) -> Option<Option<State>> {
        for location in self.locations(&state) {
            if !self.evaluator.passes(&self.network[location.invariant], &state, &mut valuation).ok()? {
                return Some(None);
            }
        }
        // Without differences, one value above its bounds is as good as another.
        if !self.has_diagonals {
            for (ticks, largest) in valuation.ticks.iter_mut().zip(&self.largest) {
                *ticks = if *ticks > largest * valuation.ticks_per_unit {
                    (largest + 1) * valuation.ticks_per_unit
                } else {
                    *ticks
                };
            }
        }
        valuation.spread();
        Some(Some((state, valuation)))
    }

    /// Those that the locations allow.
    pub fn steps(&self, (state, valuation): &State, most: usize) -> Option<Vec<Step<'a>>> {
        let network = self.network;
        let leaving = |process: usize| {
            network.processes[process]
                .edges
                .iter()
                .filter(move |edge| edge.source as i32 == state[process])
                .map(move |edge| (process, edge))
        };
        let is_named = |(process, edge): &(usize, &Edge)| {
            network.syncs.iter().flatten().any(|part| part.process == *process && part.event == edge.event)
        };
        let mut steps: Vec<Vec<_>> = (0..network.processes.len())
            .flat_map(leaving)
            .filter(|edge| !is_named(edge))
            .map(|edge| vec![edge])
            .collect();
        let hears = |edge: &Edge| {
            network.follows_tchecker
                || self.evaluator.passes(&network[edge.guard], state, &mut valuation.clone()).unwrap_or(true)
        };
        let offers = |part: &SyncPart| {
            let edges: Vec<_> = leaving(part.process)
                .filter(|(_, edge)| edge.event == part.event && (!part.weak || hears(edge)))
                .collect();
            (!part.weak || !edges.is_empty()).then_some(edges)
        };
        for sync in &network.syncs {
            steps.extend(combinations(sync.iter().filter_map(offers), most)?);
        }
        steps.retain(|step| !step.is_empty());
        let committed: Vec<bool> =
            self.locations(state).map(|location| location.urgency == Urgency::Committed).collect();
        steps.retain(|step| {
            !committed.contains(&true) || step.iter().any(|(process, edge)| committed[*process] && !edge.is_idle)
        });
        Some(steps)
    }

    pub fn may_delay(&self, state: &State, steps: &[Step]) -> bool {
        let is_enabled = |(_, edge): &(usize, &Edge)| {
            self.evaluator.passes(&self.network[edge.guard], &state.0, &mut state.1.clone()).unwrap_or(false)
        };
        let is_urgent = |(_, edge): &(usize, &Edge)| {
            self.network.channels.iter().any(|channel| channel.is_urgent && channel.send == edge.event)
        };
        let must_hurry = steps.iter().any(|step| step.iter().any(is_urgent) && step.iter().all(is_enabled));
        !must_hurry && self.locations(&state.0).all(|location| location.urgency == Urgency::Normal)
    }

    pub fn is_endless(&self, state: &State, most: usize) -> Option<bool> {
        let Valuation { ticks, ticks_per_unit, .. } = &state.1;
        let is_beyond = ticks.iter().zip(&self.largest).all(|(ticks, largest)| *ticks > largest * ticks_per_unit);
        Some(is_beyond && self.may_delay(state, &self.steps(state, most)?))
    }

    /// The next region in time, whatever the invariants say. `None` if there is none.
    pub fn later(&self, state: &State) -> Option<State> {
        let key = self.key(state);
        let mut later = state.clone();
        // A clock above its bounds may move a few times before the region changes.
        (0..2 * self.zero.ticks_per_unit).find_map(|_| {
            later.1.wait();
            later.1.spread();
            (self.key(&later) != key).then(|| later.clone())
        })
    }

    /// The state after a step, if that is enabled.
    pub fn fire(&self, state: &State, step: &Step) -> Option<Option<State>> {
        self.take(state, step)?.map_or(Some(None), |next| self.settled(next))
    }

    /// The same if its guards hold, whatever the invariants say.
    pub fn take(&self, state: &State, step: &Step) -> Option<Option<State>> {
        let (mut next, mut valuation) = state.clone();
        for (_, edge) in step {
            if !self.evaluator.passes(&self.network[edge.guard], &next, &mut valuation).ok()? {
                return Some(None);
            }
        }
        for (process, edge) in step {
            self.evaluator.run(&self.network[edge.update], &mut next, &mut valuation).ok()?;
            next[*process] = edge.target as i32;
        }
        Some(Some((next, valuation)))
    }

    /// What an observer sees of a step.
    pub fn shown(&self, step: &Step) -> Vec<&'a str> {
        self.network.shown(step.iter().map(|(_, edge)| edge.event))
    }

    /// The next region in time, and the state after each step, each with whether it is a step.
    pub fn successors(&self, state: &State, most: usize) -> Option<Vec<(bool, State)>> {
        let mut steps = self.steps(state, most)?;
        let mut successors = Vec::new();
        if self.may_delay(state, &steps)
            && let Some(later) = self.later(state)
        {
            successors.extend(self.settled(later)?.map(|later| (false, later)));
        }
        let priority = |step: &Step| self.network.priority(step.iter().copied());
        steps.sort_by_key(|step| std::cmp::Reverse(priority(step)));
        let mut highest = None;
        for step in &steps {
            if highest.is_none_or(|highest| highest == priority(step))
                && let Some(next) = self.fire(state, step)?
            {
                highest = Some(priority(step));
                successors.push((true, next));
            }
        }
        Some(successors)
    }
}
