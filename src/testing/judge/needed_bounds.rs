//! The bounds that each clock is sure to meet from a discrete state, with every index, branch and copy worked out.
//!
//! They follow only real steps between the given states, so no analysis of the network's text may have smaller ones.

use rustc_hash::FxHashMap;

use super::replay::MU;
use crate::base::number::Cmp;
use crate::engine::Semantics;
use crate::network::Clocks;

/// For each clock its lower and its upper bound, or -1.
type Sides = Vec<[i64; 2]>;

/// A clock's value, as that of a clock before the step plus an offset. `None` if it no longer depends on any.
type Origin = Option<(usize, i64)>;

pub struct NeededBounds<'a> {
    numbers: FxHashMap<&'a [i32], usize>,
    bounds: Vec<Sides>,
}

/// What one step reads, in terms of the clocks before it.
struct Reader {
    origins: Vec<Origin>,
    met: Sides,
}

impl Reader {
    fn new(clocks: usize) -> Reader {
        Reader { origins: (0..clocks).map(|clock| Some((clock, 0))).collect(), met: vec![[-1; 2]; clocks] }
    }
}

impl Clocks for Reader {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        if other.is_none() {
            let sides = [op.bounds_below(), op.bounds_above()].map(|is_bounded| if is_bounded { bound } else { -1 });
            raise(&mut self.met, self.origins[clock], sides);
        }
        true
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let origin = from.and_then(|from| self.origins[from]);
        // A negative offset in a cycle would raise the bounds without end.
        self.origins[clock] = origin.map(|(source, offset)| (source, offset.saturating_add(value.max(0))));
        Some(())
    }
}

/// Says whether anything changed.
fn raise(bounds: &mut Sides, origin: Origin, sides: [i64; 2]) -> bool {
    let Some((clock, offset)) = origin else { return false };
    let raised = [0, 1].map(|side| bounds[clock][side].max(sides[side].saturating_sub(offset)));
    std::mem::replace(&mut bounds[clock], raised) != raised
}

impl<'a> NeededBounds<'a> {
    pub fn of(semantics: &Semantics, given: impl IntoIterator<Item = &'a [i32]>) -> NeededBounds<'a> {
        let mut numbers = FxHashMap::default();
        let mut states = Vec::new();
        for state in given {
            numbers.entry(state).or_insert_with(|| {
                states.push(state);
                states.len() - 1
            });
        }
        let clocks = semantics.network.clocks.len();
        let mut bounds = Vec::new();
        let mut incoming = vec![Vec::new(); states.len()];
        let mut moves = Vec::new();
        for (source, state) in states.iter().enumerate() {
            let mut own = Reader::new(clocks);
            semantics.settle(MU, state, &mut own).ok();
            semantics.moves(state, &mut moves).ok();
            for step in &moves {
                let mut next = state.to_vec();
                let mut reader = Reader::new(clocks);
                if !semantics.fire(MU, &mut next, &mut reader, step).unwrap_or(false) {
                    continue;
                }
                for (origin, sides) in own.origins.iter().zip(reader.met) {
                    raise(&mut own.met, *origin, sides);
                }
                if let Some(target) = numbers.get(&next[..]) {
                    incoming[*target].push((source, reader.origins));
                }
            }
            bounds.push(own.met);
        }
        spread(&mut bounds, &incoming);
        NeededBounds { numbers, bounds }
    }

    pub fn at(&self, state: &[i32]) -> Option<&[[i64; 2]]> {
        self.numbers.get(state).map(|number| &self.bounds[*number][..])
    }
}

/// Carries the bounds backwards over each step.
fn spread(bounds: &mut [Sides], incoming: &[Vec<(usize, Vec<Origin>)>]) {
    let mut pending = Vec::from_iter(0..bounds.len());
    while let Some(target) = pending.pop() {
        for (source, origins) in &incoming[target] {
            let mut has_changed = false;
            for (clock, origin) in origins.iter().enumerate() {
                let sides = bounds[target][clock];
                has_changed |= raise(&mut bounds[*source], *origin, sides);
            }
            pending.extend(has_changed.then_some(*source));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::NeededBounds;
    use crate::base::number::{Random, seeds};
    use crate::engine::Engine;
    use crate::format::tchecker::parse_tck;
    use crate::language::model::Property;
    use crate::rewrite::Feature;

    #[test]
    fn they_follow_copies_and_computed_indices() {
        let text = "system:S\nevent:a\nclock:3:x\nint:1:0:2:1:i\nprocess:P\nlocation:P:l{initial:}\nlocation:P:m\n\
            location:P:n\n\
            edge:P:l:m:a{provided:x[0]>1 : do:x[i]=2+x[2]; if i==0 then x[0]=0 end; x[2]=0}\n\
            edge:P:m:n:a{provided:x[0]<4 && x[1]==7 && x[2]>9}\nedge:P:m:n:a{provided:x[0]<50 && i==0}";
        let network = parse_tck(text).unwrap().network;
        let engine = Engine::new(&network, None).unwrap();
        let states = [[0, 1], [1, 1]];
        let needed = NeededBounds::of(&engine.semantics, states.iter().map(|state| &state[..]));
        assert_eq!(needed.at(&[0, 1]).unwrap(), [[1, 4], [-1, -1], [5, 5]]);
        assert_eq!(needed.at(&[1, 1]).unwrap(), [[-1, 4], [7, 7], [9, -1]]);
    }

    #[test]
    fn they_never_pass_those_of_the_engine() {
        let mut compared = [0; 2];
        for seed in seeds(200) {
            let features = Feature::all_before(Feature::Diagonals);
            let free = crate::testing::free::generate(features, Property::Reach, true, &mut Random::new(seed)).unwrap();
            let engine = Engine::new(&free.network, None).unwrap();
            let states = engine.reachable_states().unwrap();
            let needed = NeededBounds::of(&engine.semantics, states.iter().map(|state| &state[..]));
            for state in &states {
                let by_text = engine.bounds_at(state);
                for (own, other) in needed.at(state).unwrap().as_flattened().iter().zip(by_text.as_flattened()) {
                    assert!(own <= other, "seed {seed}");
                    compared[usize::from(own == other)] += usize::from(*own >= 0);
                }
            }
        }
        assert!(compared.iter().all(|count| *count > 500), "{compared:?}");
    }
}
