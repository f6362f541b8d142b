//! The least and the greatest bound that each entry has in a growing list of matrices, apart from its newest.
//!
//! A loop that counts makes a few zones in each round, all beyond those of earlier rounds. This shows in one step that
//! none of those contains a new one or lies in it, so such a loop costs linear time.

use super::Matrix;

/// At least this many of the newest are left out.
const NEWEST: usize = 16;

#[derive(Default)]
pub struct Envelope {
    /// The list has no matrix before its last `outside` that is not within the ranges.
    outside: usize,
    ranges: Vec<[i64; 2]>,
}

impl Envelope {
    /// Notes that the list has one more at its end. Any may be removed without a word.
    pub fn grow(&mut self) {
        self.outside += 1;
    }

    /// How many at the list's start are sure to neither contain this matrix nor lie in it.
    pub fn apart<'a>(&mut self, matrix: &Matrix, length: usize, list: impl Fn(usize) -> Option<&'a Matrix>) -> usize {
        self.outside = self.outside.min(length);
        while self.outside > NEWEST {
            self.ranges.resize(matrix.cells(), [i64::MAX, i64::MIN]);
            for (known, [low, high]) in
                self.ranges.iter_mut().zip(list(length - self.outside).into_iter().flat_map(Matrix::ranges))
            {
                *known = [low.min(known[0]), high.max(known[1])];
            }
            self.outside -= 1;
        }
        let both = || matrix.ranges().zip(&self.ranges);
        let is_apart =
            both().any(|([low, _], [_, high])| low > *high) && both().any(|([_, high], [low, _])| high < *low);
        if is_apart { length - self.outside } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::super::entry::Probe;
    use super::*;
    use crate::base::number::{Cmp, Interval, Random, seeds};
    use crate::language::model::{Atom, Bound};

    #[test]
    fn it_skips_most_of_a_count_and_nothing_that_matters() {
        let mut skipped = 0;
        for seed in seeds(20) {
            let random = &mut Random::new(seed);
            let mut envelope = Envelope::default();
            let mut list = Vec::<Matrix>::new();
            for round in 0..100 {
                let low = if random.chance(5) { random.between(0, round) } else { round };
                let high = if random.chance(1) { Bound::Mu } else { Bound::Constant(low + random.between(0, 3)) };
                let mut matrix = Matrix::universe(1);
                let probe = &mut Probe { domain: Interval::ALL };
                let atoms =
                    [(Cmp::Ge, Bound::Constant(low)), (Cmp::Le, high)].map(|(op, bound)| Atom { clock: 0, op, bound });
                matrix.restrict(&atoms, probe);
                let apart = envelope.apart(&matrix, list.len(), |index| list.get(index));
                let covers = |outer: &Matrix, inner: &Matrix| outer.covers_on(inner, Interval::ALL).is_some();
                assert!(
                    !list[..apart].iter().any(|known| covers(known, &matrix) || covers(&matrix, known)),
                    "seed {seed}"
                );
                list.retain(|_| !random.chance(1));
                list.push(matrix);
                envelope.grow();
                skipped += apart;
            }
        }
        assert!(skipped > 10_000, "{skipped}");
    }
}
