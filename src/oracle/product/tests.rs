//! Each semiring against its laws, and the distances against Floyd and Warshall's.

use crate::base::polyhedra::Region;
use std::fmt::Debug;

use super::Cells;
use super::distance::distances;
use super::partition::Partition;
use super::semiring::{Boolean, MinPlus, Regions, Semiring, Sets, Words};
use super::shortcuts::Distances;
use super::transitions::{Transition, Transitions};
use crate::base::number::{Cmp, Cost, Random, Rational, ValueSet, seeds};

fn holds_its_laws<S: Semiring<Weight: Debug>>(s: &S, draw: &impl Fn(&mut Random) -> S::Weight, random: &mut Random) {
    let a = &draw(random);
    let b = &draw(random);
    let c = &draw(random);
    assert_eq!(s.plus(a, b), s.plus(b, a));
    assert_eq!(s.plus(&s.plus(a, b), c), s.plus(a, &s.plus(b, c)));
    assert_eq!(s.times(&s.times(a, b), c), s.times(a, &s.times(b, c)));
    assert_eq!(s.times(a, &s.plus(b, c)), s.plus(&s.times(a, b), &s.times(a, c)));
    assert_eq!(s.times(&s.plus(b, c), a), s.plus(&s.times(b, a), &s.times(c, a)));
    assert_eq!([s.plus(a, &s.zero()), s.times(a, &s.one()), s.times(&s.one(), a)], [a.clone(), a.clone(), a.clone()]);
    assert_eq!([s.times(a, &s.zero()), s.times(&s.zero(), a)], [s.zero(), s.zero()]);
    assert_eq!(s.plus(a, &s.one()), s.one());
}

fn agrees_with_all_pairs<S: Distances<Weight: Debug>>(
    s: &S,
    draw: &impl Fn(&mut Random) -> S::Weight,
    random: &mut Random,
) {
    let count = random.between(1, 8) as usize;
    let mut listed = Vec::new();
    let mut table = vec![vec![s.zero(); count]; count];
    for (node, row) in table.iter_mut().enumerate() {
        row[node] = s.one();
    }
    let mut weights = vec![s.one()];
    for index in 1..=random.below(3 * count) {
        let from = random.below(count);
        let to = random.below(count);
        weights.push(draw(random));
        listed.push((from as u32, Transition { target: to as u32, weight: index as u32 }));
        table[from][to] = s.plus(&table[from][to], &weights[index]);
    }
    for (via, from, to) in (0..count.pow(3)).map(|n| (n / count / count, n / count % count, n % count)) {
        table[from][to] = s.plus(&table[from][to], &s.times(&table[from][via], &table[via][to]));
    }
    let expected: Vec<_> = (0..count).map(|to| s.plus(&table[0][to], &table[count / 2][to])).collect();
    let graph = Transitions::new(count, &listed);
    let sources = [0, count as u32 / 2];
    assert_eq!(distances(s, &graph, &weights, &sources).unwrap(), expected);
    assert_eq!(s.distances(&graph, &weights, &sources).unwrap(), expected);
}

fn is_sound<S: Distances<Weight: Debug>>(semiring: S, draw: impl Fn(&mut Random) -> S::Weight) {
    for random in &mut seeds(400).map(Random::new).collect::<Vec<_>>() {
        holds_its_laws(&semiring, &draw, random);
        agrees_with_all_pairs(&semiring, &draw, random);
    }
}

#[test]
fn value_sets() {
    is_sound(Sets, |random| ValueSet::random(random, 3));
}

#[test]
fn value_sets_with_about_as_many_ends_as_a_word_has_bits() {
    is_sound(Sets, |random| ValueSet::random(random, 40).union(&ValueSet::random(random, 50)));
}

#[test]
fn a_partition_takes_sixty_four_pieces_and_no_more() {
    let sets = Vec::from_iter((0..=64).map(|least| ValueSet::compared_to(Cmp::Ge, Rational::whole(least))));
    assert!(Partition::of(&sets).is_none());
    let chain =
        Transitions::new(65, &Vec::from_iter((0..64).map(|at| (at, Transition { target: at + 1, weight: at }))));
    assert_eq!(Partition::of(&sets[..64]).unwrap().distances(&chain, &sets[..64], &[0])[1..], sets[..64]);
}

#[test]
fn words() {
    is_sound(Words { bits: 74 }, |random| (0..74).map(|_| random.chance(70)).collect());
}

#[test]
fn costs() {
    is_sound(MinPlus, |random| {
        if random.chance(15) {
            Cost::Infinite
        } else {
            Cost::Finite { amount: random.between(0, 4).into(), unattained: random.chance(50) }
        }
    });
}

#[test]
fn truth_values() {
    is_sound(Boolean, |random| random.chance(60));
}

#[test]
fn a_bit_is_set_when_the_set_meets_its_cell() {
    let mut random = Random::new(5);
    for _ in 0..500 {
        let set = ValueSet::random(&mut random, 6);
        let mut expected = [false; 10];
        for twelfths in (0..60).filter(|twelfths| set.contains(Rational::new(*twelfths, 12).unwrap())) {
            expected[9.min(twelfths as usize / 6 * 2 + usize::from(twelfths % 6 != 0))] = true;
        }
        assert_eq!(Cells::for_constant(1).unwrap().word(&set).into_iter().collect::<Vec<_>>(), expected, "{set}");
    }
}

/// One region has many forms, so the laws hold of sets.
#[derive(Clone, Debug)]
struct AsSet(Region);

impl PartialEq for AsSet {
    fn eq(&self, other: &AsSet) -> bool {
        Regions::new(u64::MAX).compute(|budget| self.0.difference(&other.0, budget)).is_none()
    }
}

struct SetsOfPoints(Regions);

impl Distances for SetsOfPoints {}

impl Semiring for SetsOfPoints {
    type Weight = AsSet;

    fn zero(&self) -> AsSet {
        AsSet(self.0.zero())
    }

    fn one(&self) -> AsSet {
        AsSet(self.0.one())
    }

    fn plus(&self, a: &AsSet, b: &AsSet) -> AsSet {
        AsSet(self.0.plus(&a.0, &b.0))
    }

    fn times(&self, a: &AsSet, b: &AsSet) -> AsSet {
        AsSet(self.0.times(&a.0, &b.0))
    }
}

#[test]
fn regions() {
    is_sound(SetsOfPoints(Regions::new(u64::MAX)), |random| AsSet(Region::random(random, 2, &[]).0));
}
