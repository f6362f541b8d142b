//! A formula as guards, of which one holds exactly where it does.

use rustc_hash::FxHashMap;

use super::{Formula, Term, Test};
use crate::base::limits;

/// A conjunction, which is read from the left.
type Guard = Vec<Test>;

struct Spelling<'a> {
    most: usize,
    /// How many more terms may be copied.
    room: &'a mut usize,
}

impl Formula {
    /// `None` if it asks about deadlock, or they are more than `most`, or too long.
    pub fn alternatives(&self, most: usize) -> Option<Vec<Guard>> {
        let mut room = limits::SPELT_OUT;
        self.alternatives_within(most, &mut room)
    }

    /// Takes the terms that it copies off the `room`.
    pub fn alternatives_within(&self, most: usize, room: &mut usize) -> Option<Vec<Guard>> {
        Spelling { most, room }.of(self)
    }
}

impl Spelling<'_> {
    fn of(&mut self, formula: &Formula) -> Option<Vec<Guard>> {
        let is_call = |term: &Term| matches!(term, Term::Call(..));
        let all = match formula {
            Formula::Deadlock(_) => return None,
            Formula::Test(Test::Int(Term::Constant(value))) => Vec::from_iter((*value != 0).then(Vec::new)),
            // Calls stay in one test, so that their loops share one limit.
            Formula::Test(Test::Int(Term::All(parts)))
                if parts.iter().filter(|part| part.contains(&is_call)).count() < 2 =>
            {
                vec![parts.iter().cloned().map(Test::Int).collect()]
            }
            Formula::Test(test) => vec![vec![test.clone()]],
            Formula::All(parts) => parts.iter().try_fold(vec![Vec::new()], |all, part| self.and(all, part))?,
            Formula::Any(parts) => self.any(parts)?,
        };
        (all.len() <= self.most).then_some(all)
    }

    fn copy(&mut self, tests: &[Test]) -> Option<Guard> {
        *self.room = self.room.checked_sub(1 + tests.iter().map(|test| test.term().size()).sum::<usize>())?;
        Some(tests.to_vec())
    }

    fn and(&mut self, mut all: Vec<Guard>, part: &Formula) -> Option<Vec<Guard>> {
        let own = self.of(part)?;
        if let [only] = &own[..] {
            for guard in &mut all {
                guard.extend(self.copy(only)?);
            }
            return Some(all);
        }
        let mut both = Vec::new();
        for (left, right) in all.iter().flat_map(|left| own.iter().map(move |right| (left, right))) {
            let mut guard = self.copy(left)?;
            guard.extend(self.copy(right)?);
            both.extend(is_possible(&guard).then_some(guard));
            if both.len() > self.most {
                return None;
            }
        }
        Some(both)
    }

    /// A part on integers may be what gives the later ones a value, so those ask that it fails.
    fn any(&mut self, parts: &[Formula]) -> Option<Vec<Guard>> {
        let mut all = Vec::new();
        let mut failed = Vec::new();
        for part in parts {
            for alternative in self.of(part)? {
                all.push([self.copy(&failed)?, alternative].concat());
            }
            if all.len() > self.most {
                return None;
            }
            failed.extend(part.as_term().map(|term| Test::Int(term.clone().negated())));
        }
        Some(all)
    }
}

/// False if its constant bounds leave some clock no value.
fn is_possible(guard: &[Test]) -> bool {
    // In halves, so that an odd number stands for the values between two whole ones.
    let mut ranges = FxHashMap::<usize, [i128; 2]>::default();
    guard.iter().all(|test| {
        let Test::Clock { clock, op, bound: Term::Constant(bound) } = test else { return true };
        if clock.index.is_some() {
            return true;
        }
        let [low, high] = ranges.entry(clock.id).or_insert([0, i128::MAX]);
        let halves = 2 * i128::from(*bound);
        let gap = i128::from(op.is_strict());
        if op.bounds_below() {
            *low = (halves + gap).max(*low);
        }
        if op.bounds_above() {
            *high = (halves - gap).min(*high);
        }
        low <= high
    })
}
