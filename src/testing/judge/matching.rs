//! Gives each of some things a partner of its own.

/// `options` lists for each thing the partners that suit it. Returns the first thing that is left without one.
pub fn first_unmatched(options: &[Vec<usize>], partners: usize) -> Option<usize> {
    let mut owners = vec![None; partners];
    (0..options.len()).find(|thing| !augment(*thing, options, &mut owners))
}

/// Kuhn's augmenting path, found breadth first so that a long one needs no deep stack.
fn augment(thing: usize, options: &[Vec<usize>], owners: &mut [Option<usize>]) -> bool {
    /// A thing that wants a partner, with the place in the queue of the one that wants its own, and that partner.
    type Wish = (usize, Option<(usize, usize)>);
    let mut queue: Vec<Wish> = vec![(thing, None)];
    let mut is_seen = vec![false; owners.len()];
    let mut next = 0;
    while let Some(&(wanting, _)) = queue.get(next) {
        for &partner in &options[wanting] {
            if std::mem::replace(&mut is_seen[partner], true) {
                continue;
            }
            let Some(owner) = owners[partner] else {
                let mut link = Some((next, partner));
                while let Some((place, partner)) = link {
                    owners[partner] = Some(queue[place].0);
                    link = queue[place].1;
                }
                return true;
            };
            queue.push((owner, Some((next, partner))));
        }
        next += 1;
    }
    false
}

#[cfg(test)]
mod tests {
    use super::first_unmatched;
    use crate::base::number::{Random, seeds};

    /// Hall's theorem: all are matched exactly if each set of things has as many partners between them.
    #[test]
    fn it_agrees_with_halls_condition() {
        for seed in seeds(300) {
            let random = &mut Random::new(seed);
            let options = Vec::from_iter((0..5).map(|_| Vec::from_iter((0..6).filter(|_| random.chance(30)))));
            let has_enough = |set: u32| {
                let partners = (0..5).filter(|thing| set >> thing & 1 == 1).flat_map(|thing| &options[thing]);
                partners.fold(0_u32, |all, partner| all | 1 << partner).count_ones() >= set.count_ones()
            };
            assert_eq!(first_unmatched(&options, 6).is_none(), (0..32).all(has_enough), "{options:?}");
        }
    }
}
