//! A small checker over zones, and its tests by ttac. They need only `ttac = { default-features = false }`:
//!
//! ```text
//! cargo test --no-default-features --example zone_checker
//! ```

use std::time::Duration;

use ttac::random::{Case, Comparison, Generator, Statement, Term, Test};

/// `<= c` is `2c + 1`, and `< c` is `2c`.
type Bound = i64;
const UNBOUNDED: Bound = Bound::MAX;
const ZERO: Bound = 1;

fn add(one: Bound, other: Bound) -> Bound {
    if one == UNBOUNDED || other == UNBOUNDED { UNBOUNDED } else { one + other - ((one | other) & 1) }
}

/// The entry at `[i][j]` bounds clock `i` less clock `j`. Clock 0 is always 0.
#[derive(Clone)]
struct Zone(Vec<Vec<Bound>>);

impl Zone {
    /// Makes each bound tight, and says whether any value is left.
    fn close(&mut self) -> bool {
        let size = self.0.len();
        for via in 0..size {
            for from in 0..size {
                for to in 0..size {
                    self.0[from][to] = self.0[from][to].min(add(self.0[from][via], self.0[via][to]));
                }
            }
        }
        (0..size).all(|clock| self.0[clock][clock] >= ZERO)
    }

    fn restrict(&mut self, tests: &[Test]) -> bool {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less};
        for test in tests {
            let Test::Clock(clock, op, Term::Constant(value)) = test else { panic!("unsupported: {test:?}") };
            let clock = clock.id + 1;
            let weak = Bound::from(!matches!(op, Less | Greater));
            if matches!(op, Less | AtMost | Equal) {
                self.0[clock][0] = self.0[clock][0].min(2 * value + weak);
            }
            if matches!(op, Greater | AtLeast | Equal) {
                self.0[0][clock] = self.0[0][clock].min(-2 * value + weak);
            }
        }
        self.close()
    }

    fn reset(&mut self, update: &[Statement]) {
        for statement in update {
            let Statement::SetClock(clock, Term::Constant(0)) = statement else { panic!("unsupported: {statement:?}") };
            let clock = clock.id + 1;
            self.0[clock] = self.0[0].clone();
            for row in &mut self.0 {
                row[clock] = row[0];
            }
        }
    }

    fn wait(&mut self) {
        for row in &mut self.0[1..] {
            row[0] = UNBOUNDED;
        }
    }

    /// Forgets what lies beyond the largest constant, so that the search ends.
    fn widen(&mut self, largest: i64) {
        for bound in self.0.iter_mut().flatten() {
            *bound = if *bound > 2 * largest + 1 { UNBOUNDED } else { (*bound).max(-2 * largest) };
        }
        self.close();
    }

    fn includes(&self, other: &Zone) -> bool {
        self.0.iter().flatten().zip(other.0.iter().flatten()).all(|(outer, inner)| outer >= inner)
    }
}

/// Whether the one process gets to the goal. `largest` must be at least each constant of the network.
fn reaches(case: &Case, largest: i64) -> bool {
    let process = &case.network().processes[0];
    let size = case.network().clocks.len() + 1;
    let starts = (0..process.locations.len()).filter(|at| process.locations[*at].initial);
    let mut waiting = Vec::from_iter(starts.map(|at| (at, Zone(vec![vec![ZERO; size]; size]))));
    let mut passed = vec![Vec::<Zone>::new(); process.locations.len()];
    while let Some((at, mut zone)) = waiting.pop() {
        let location = &process.locations[at];
        if !zone.restrict(&location.invariant) {
            continue;
        } else if case.question().labels.iter().all(|label| location.labels.contains(label)) {
            return true;
        }
        zone.wait();
        zone.restrict(&location.invariant);
        zone.widen(largest);
        if passed[at].iter().any(|earlier| earlier.includes(&zone)) {
            continue;
        }
        for edge in process.edges.iter().filter(|edge| edge.source == at) {
            let mut next = zone.clone();
            if next.restrict(&edge.guard) {
                next.reset(&edge.update);
                waiting.push((edge.target, next));
            }
        }
        passed[at].push(zone);
    }
    false
}

/// Without `large-constants`, no bound is above this.
const LARGEST: i64 = 200;

/// The first case that a checker gets wrong, made small.
fn first_failure(checker: impl Fn(&Case) -> bool) -> Result<Option<Case>, ttac::Error> {
    let generator = Generator::new(&["several-clocks", "invariants", "strict-bounds", "clock-equalities"])?;
    let is_wrong = |case: &Case| checker(case) != case.answer();
    for seed in 0..300 {
        let case = generator.case(seed)?;
        if is_wrong(&case) {
            return Ok(Some(case.reduce(Duration::from_secs(60), is_wrong)));
        }
    }
    Ok(None)
}

fn main() -> Result<(), ttac::Error> {
    for largest in [LARGEST, 1] {
        match first_failure(|case| reaches(case, largest))? {
            Some(case) => println!("widened beyond {largest}, it is wrong on\n{case}"),
            None => println!("widened beyond {largest}, it is right"),
        }
    }
    Ok(())
}

#[test]
fn the_checker_is_right() -> Result<(), ttac::Error> {
    if let Some(case) = first_failure(|case| reaches(case, LARGEST))? {
        panic!("it is wrong on\n{case}");
    }
    Ok(())
}

#[test]
fn widening_too_early_is_caught_on_a_small_case() -> Result<(), ttac::Error> {
    let case = first_failure(|case| reaches(case, 1))?.expect("the bug was missed");
    assert!(!case.answer() && case.network().processes[0].edges.len() <= 3, "{case}");
    Ok(())
}
