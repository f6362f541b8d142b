//! Regions against the formulas that they were built from, on a grid that meets every face and corner.

use super::Region;
use crate::base::number::{Budget, Cmp, Random, Rational, seeds};

fn budget() -> Budget {
    Budget::new(u64::MAX)
}

/// Corners are multiples of 1/6 up to 12, so each cell of the arrangement holds one of these, or lies beyond them.
fn grid() -> Vec<[Rational; 2]> {
    let values: Vec<Rational> = (0..=48).chain([60, 72, 90, 200]).map(|n| Rational::new(n, 12).unwrap()).collect();
    values.iter().flat_map(|p| values.iter().map(|q| [*p, *q])).collect()
}

impl Region {
    /// A region in two variables, with its truth at each of these points.
    pub fn random(random: &mut Random, depth: u32, points: &[[Rational; 2]]) -> (Region, Vec<bool>) {
        if depth == 0 {
            let [a, b, c] = [1, 1, 3].map(|most| Rational::whole(random.between(0, 2 * most) as i64 - most as i64));
            let op = *random.pick(&Cmp::ALL);
            let sum = |[p, q]: &[Rational; 2]| a.checked_mul(*p)?.checked_add(b.checked_mul(*q)?)?.checked_add(c);
            let truths = points.iter().map(|point| op.accepts(sum(point).unwrap().cmp(&Rational::ZERO))).collect();
            return (Region::comparing(&[a, b], c, op, &mut budget()).unwrap(), truths);
        }
        let [(left, in_left), (right, in_right)] = [depth - 1, random.between(0, u64::from(depth) - 1) as u32]
            .map(|depth| Region::random(random, depth, points));
        let is_union = random.chance(45);
        let region =
            if is_union { left.union(&right, &mut budget()) } else { left.intersection(&right, &mut budget()) };
        (region.unwrap(), in_left.iter().zip(in_right).map(|(a, b)| if is_union { *a || b } else { *a && b }).collect())
    }
}

#[test]
fn operations_agree_with_the_formula_at_every_point() {
    let points = grid();
    let mut unequal = 0;
    for seed in seeds(120) {
        let random = &mut Random::new(seed);
        let [(one, in_one), (other, in_other)] = [3, 1].map(|depth| Region::random(random, depth, &points));
        let tidy = one.tidied(&mut budget()).unwrap();
        assert!(points.iter().zip(&in_one).all(|(point, truth)| tidy.contains(point) == *truth), "{seed}");
        assert_eq!(
            one.simplest(2, &mut budget()).unwrap().map(|point| one.contains(&point)),
            (!one.is_empty()).then_some(true)
        );
        match one.first_outside(&other, &mut budget()).unwrap() {
            None => assert!(in_one.iter().zip(in_other).all(|(a, b)| !a || b), "{seed}"),
            Some(part) => {
                let point = part.point(2, &mut budget()).unwrap();
                assert!(one.contains(&point) && !other.contains(&point), "{seed}");
                unequal += 1;
            }
        }
    }
    assert!(unequal > 20);
}

#[test]
fn nothing_can_be_left_out_of_a_tidy_region() {
    for seed in seeds(150) {
        let region = Region::random(&mut Random::new(seed), 3, &[]).0.tidied(&mut budget()).unwrap();
        for (index, part) in region.parts().iter().enumerate() {
            let others: Region = region
                .parts()
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != index)
                .map(|(_, constraint)| constraint.clone())
                .collect();
            let alone = Region::from_iter([part.clone()]).first_outside(&others, &mut budget()).unwrap().unwrap();
            assert!(!others.contains(&alone.point(2, &mut budget()).unwrap()));
            for face in 0..part.0.len() {
                let mut beyond = part.0.clone();
                beyond[face] = beyond[face].negated();
                let point =
                    super::Polyhedron::new(beyond, &mut budget()).unwrap().unwrap().point(2, &mut budget()).unwrap();
                assert_eq!(part.0.iter().filter(|constraint| !constraint.holds_at(&point)).count(), 1);
            }
        }
    }
}
