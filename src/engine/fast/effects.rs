//! What a step asks of the clocks and does to them, noted before any zone is touched.

use crate::base::number::Cmp;
use crate::engine::differences::Constraint;
use crate::network::Clocks;

#[derive(Default)]
pub struct Effects {
    /// Their `plus` is 0.
    pub lower: Vec<Constraint>,
    /// Their `minus` is 0.
    pub upper: Vec<Constraint>,
    pub differences: Vec<Constraint>,
    /// One of its tests fails for all values.
    pub is_impossible: bool,
    /// In order. `plus - minus` is set to the entry's value.
    pub assigned: Vec<Constraint>,
}

impl Effects {
    #[inline]
    pub fn clear(&mut self) {
        self.lower.clear();
        self.upper.clear();
        self.differences.clear();
        self.assigned.clear();
        self.is_impossible = false;
    }

    #[inline(always)]
    pub fn add_tests(&mut self, other: &Effects) {
        // These are too short for a call that copies them.
        for constraint in &other.lower {
            self.lower.push(*constraint);
        }
        for constraint in &other.upper {
            self.upper.push(*constraint);
        }
        for constraint in &other.differences {
            self.differences.push(*constraint);
        }
        self.is_impossible |= other.is_impossible;
    }

    pub fn tests(&self) -> impl Iterator<Item = &Constraint> {
        self.lower.iter().chain(&self.upper).chain(&self.differences)
    }

    /// Makes the bounds of single clocks count from the column `now`. The upper ones go to `ceilings`.
    pub fn count_from(&mut self, now: u32, ceilings: &mut Vec<Constraint>) {
        self.differences.extend(self.lower.drain(..).map(|bound| Constraint { plus: now, ..bound }));
        ceilings.extend(self.upper.drain(..).map(|bound| Constraint { minus: now, ..bound }));
    }

    /// Fills `origins` with one assignment for each clock that is set, from a column as it was before them all.
    pub fn compose(&self, now: u32, origins: &mut Vec<Constraint>) {
        origins.clear();
        for Constraint { plus, minus, entry } in self.assigned.iter().copied() {
            let from = origin(origins, if minus == 0 { now } else { minus });
            origins.retain(|earlier| earlier.plus != plus);
            origins.push(Constraint { plus, minus: from.minus, entry: from.entry.saturating_add(entry - 1) });
        }
    }
}

/// Where a column comes from.
#[inline(always)]
pub fn origin(origins: &[Constraint], column: u32) -> Constraint {
    let moved = origins.iter().find(|origin| origin.plus == column);
    moved.copied().unwrap_or(Constraint { plus: column, minus: column, entry: 1 })
}

impl Clocks for Effects {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let [above, below] = Constraint::of_test(clock, other, op, bound);
        match other {
            Some(other) if other == clock => self.is_impossible |= !op.accepts(0.cmp(&bound)),
            Some(_) => self.differences.extend(above.into_iter().chain(below)),
            None if bound < 0 => self.is_impossible |= op.bounds_above(),
            None => {
                self.upper.extend(above);
                self.lower.extend(below);
            }
        }
        true
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let minus = from.map_or(0, |from| from as u32 + 1);
        self.assigned.push(Constraint { plus: clock as u32 + 1, minus, entry: 2 * value + 1 });
        Some(())
    }
}
