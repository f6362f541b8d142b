//! A permutation of each group's members. Any is sound. Sorting makes it likely that states which differ only by one
//! become the same.

use std::cmp::Ordering;

use super::groups::{Group, Pointer, Symmetry};

#[derive(Clone)]
pub struct Arrangement {
    /// For each group and place, the member that goes there.
    orders: Vec<Vec<usize>>,
    /// For each member, what it is sorted by.
    keys: Vec<i64>,
}

impl Group {
    fn named(&self, pointer: &Pointer, state: &[i32]) -> Option<usize> {
        self.members.iter().position(|member| member.names[pointer.name] == state[pointer.cell])
    }

    /// A member's key is its cells, and then the first shared cell that names it. It has no name in it.
    fn write_keys(&self, state: &[i32], keys: &mut Vec<i64>) -> usize {
        let length = self.members[0].cells.len() + 1;
        keys.clear();
        for member in &self.members {
            keys.extend(member.cells.iter().map(|cell| i64::from(state[*cell])));
            keys.push(i64::MAX);
        }
        for pointer in self.pointers.iter().rev() {
            match (self.named(pointer, state), pointer.owner) {
                (Some(named), Some((owner, role))) => {
                    keys[owner * length + role] = i64::MIN + i64::from(named == owner)
                }
                (Some(named), None) => keys[named * length + length - 1] = pointer.cell as i64,
                (None, _) => {}
            }
        }
        length
    }
}

impl Arrangement {
    /// It leaves all in place.
    pub fn new(symmetry: &Symmetry) -> Arrangement {
        Arrangement {
            orders: symmetry.groups.iter().map(|group| (0..group.members.len()).collect()).collect(),
            keys: Vec::new(),
        }
    }

    pub fn reset(&mut self) {
        for (place, member) in self.orders.iter_mut().flat_map(|order| order.iter_mut().enumerate()) {
            *member = place;
        }
    }

    /// Becomes the one that sorts a state, and says whether that moves anything. `by_clocks` compares two columns.
    #[inline]
    pub fn sort(&mut self, symmetry: &Symmetry, state: &[i32], by_clocks: impl Fn(u32, u32) -> Ordering) -> bool {
        self.reset();
        let mut has_moved = false;
        for (group, order) in symmetry.groups.iter().zip(&mut self.orders) {
            let length = group.write_keys(state, &mut self.keys);
            let key = |member: usize| &self.keys[member * length..][..length];
            let compare = |one: usize, other: usize| {
                let columns = group.members[one].columns.iter().zip(&group.members[other].columns);
                let by_zone = || columns.map(|(one, other)| by_clocks(*one, *other)).find(|ordering| ordering.is_ne());
                key(one).cmp(key(other)).then_with(|| by_zone().unwrap_or(Ordering::Equal))
            };
            // Clocks need not be in a total order, and a step leaves most members in place.
            for next in 1..order.len() {
                let mut place = next;
                while place > 0 && compare(order[place - 1], order[place]).is_gt() {
                    order.swap(place - 1, place);
                    (place, has_moved) = (place - 1, true);
                }
            }
        }
        has_moved
    }

    pub fn apply(&self, symmetry: &Symmetry, state: &[i32], arranged: &mut [i32]) {
        arranged.copy_from_slice(state);
        for (Group { members, .. }, order) in symmetry.groups.iter().zip(&self.orders) {
            for (place, member) in members.iter().zip(order) {
                for (to, from) in place.cells.iter().zip(&members[*member].cells) {
                    arranged[*to] = state[*from];
                }
            }
        }
        for (group, order) in symmetry.groups.iter().zip(&self.orders) {
            for pointer in &group.pointers {
                let place =
                    group.named(pointer, arranged).and_then(|named| order.iter().position(|member| *member == named));
                if let Some(place) = place {
                    arranged[pointer.cell] = group.members[place].names[pointer.name];
                }
            }
        }
    }

    /// Each column that gets another's values, with that one.
    pub fn moved_columns<'a>(&'a self, symmetry: &'a Symmetry) -> impl Iterator<Item = (u32, u32)> {
        symmetry.groups.iter().zip(&self.orders).flat_map(|(Group { members, .. }, order)| {
            let moved = order.iter().enumerate().filter(|(place, member)| place != *member);
            moved.flat_map(|(place, member)| {
                members[place].columns.iter().copied().zip(members[*member].columns.iter().copied())
            })
        })
    }

    /// Becomes itself, and then the other.
    pub fn follow_with(&mut self, next: &Arrangement) {
        for (order, next) in self.orders.iter_mut().zip(&next.orders) {
            *order = next.iter().map(|place| order[*place]).collect();
        }
    }
}
