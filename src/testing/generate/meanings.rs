//! Named parameters for a plan that was made for one `mu`. Each term has the pivot's value at one point, so the model
//! has the planned answer there, and the faces of its set pass close by.

use super::recipe::Switches;
use crate::base::number::{LinearTerm, Random, Rational};
use crate::language::model::Kind;

pub struct Meanings {
    pub names: Vec<String>,
    /// The value of each parameter.
    pub pivot: Vec<Rational>,
    /// For each instance, the term after `with`. Empty if no parameter is named.
    pub terms: Vec<String>,
}

impl Meanings {
    pub fn draw(switches: &Switches, instances: usize, random: &mut Random) -> Meanings {
        if switches.parameters == 0 {
            let pivot = Vec::from_iter((switches.kind == Kind::Parametric).then(|| switches.pivot()));
            return Meanings { names: Vec::new(), pivot, terms: Vec::new() };
        }
        let name = |index: usize| {
            ["p", "q", "r", "t"].get(index).map_or_else(|| format!("p{index}"), |name| (*name).to_owned())
        };
        let names: Vec<String> = (0..switches.parameters).map(name).collect();
        let mut halves: Vec<i64> = names.iter().map(|_| random.between(0, 6) as i64).collect();
        halves[0] = switches.twice_pivot as i64;
        // Few terms keep the union small.
        let count = random.between(2, 3 + switches.parameters.min(2) as u64);
        let terms: Vec<String> = (0..count).map(|_| term(&halves, random).text(&names)).collect();
        Meanings {
            names,
            pivot: halves.iter().filter_map(|half| Rational::new(*half, 2)).collect(),
            terms: (0..instances).map(|_| random.pick(&terms).clone()).collect(),
        }
    }
}

/// A term whose value is that of the first parameter, when twice each parameter's value is in `halves`.
fn term(halves: &[i64], random: &mut Random) -> LinearTerm {
    loop {
        let coefficients: Vec<i64> = halves.iter().map(|_| *random.pick(&[0, 0, 1, 1, 1, -1, 2])).collect();
        let missing = halves[0] - coefficients.iter().zip(halves).map(|(factor, value)| factor * value).sum::<i64>();
        if missing % 2 == 0 && coefficients.iter().any(|factor| *factor != 0) {
            return LinearTerm { coefficients, constant: missing / 2 };
        }
    }
}
