//! A random calculation whose every value is folded into one checksum, as in Csmith.

use super::compose::{Composer, Scope};
use super::features::Feature;
use crate::base::number::{Cmp, Random, Rational};
use crate::network::{
    Arithmetic, ConditionId, Evaluator, IgnoredClocks, IntVariable, Network, Statement, Term, UpdateId, Variable,
};

/// A prime, so that a wrong value is very likely to change the sum.
const MODULUS: i64 = 1_000_003;

pub struct Calculation {
    /// To be run once, in this order. They touch only variables of their own.
    pub updates: Vec<UpdateId>,
    /// Holds after them.
    pub right: ConditionId,
    /// Holds after them if anything was miscalculated.
    pub wrong: ConditionId,
}

fn fold(sum: &Variable, term: Term) -> Statement {
    let reduced = |term: Term| term.calculate(Arithmetic::Remainder, Term::Constant(MODULUS));
    sum.set(reduced(
        sum.read().calculate(Arithmetic::Multiply, Term::Constant(31)).calculate(Arithmetic::Add, reduced(term)),
    ))
}

impl Calculation {
    /// `features` must have integers and division.
    pub fn draw(network: &mut Network, features: &[Feature], random: &mut Random) -> Calculation {
        let sum = network.add_int("sum", 1 - MODULUS, MODULUS - 1, 1);
        let mut composer = Composer { network, random, features };
        let variables: Vec<Variable> = (0..composer.random.between(1, 3)).map(|_| composer.wide_variable()).collect();
        let mut programs = Vec::new();
        for _ in 0..composer.random.between(1, 2) {
            let mut scope = Scope { readable: variables.clone(), writable: variables.clone(), on_clocks: Vec::new() };
            let mut statements = composer.block(&mut scope, 3, 2);
            for _ in 0..3 {
                statements.push(fold(&sum, composer.term(&scope, 2)));
            }
            for _ in 0..if composer.has(Feature::ConditionalTerms) { 2 } else { 0 } {
                statements.push(fold(
                    &sum,
                    Term::choice(composer.condition(&scope, 1), Term::Constant(1), Term::Constant(2)),
                ));
            }
            if composer.has(Feature::ConditionalTerms) {
                // Far-apart operands, which the comparisons above seldom have.
                let [left, right] = [0; 2].map(|_| composer.far_operand(&scope));
                let conditions = Cmp::ALL
                    .map(|op| left.clone().compare(op, right.clone()))
                    .into_iter()
                    .chain([Term::Not(Box::new(left.clone()))]);
                let bits = conditions
                    .zip(0..)
                    .map(|(condition, bit)| Term::choice(condition, Term::Constant(1 << bit), Term::Constant(0)));
                statements
                    .extend(bits.reduce(|all, bit| all.calculate(Arithmetic::Add, bit)).map(|bits| fold(&sum, bits)));
            }
            if composer.random.chance(25) {
                // Few products of two large numbers fit in 32 bits.
                let [left, right] =
                    [0; 2].map(|_| composer.random.between(32_768, 46_340) as i64 * composer.random.pick(&[-1, 1]));
                statements
                    .push(fold(&sum, Term::Constant(left).calculate(Arithmetic::Multiply, Term::Constant(right))));
            }
            for variable in &scope.readable {
                let size = composer.network.declared(variable).size as i64;
                let cell = |index: i64| variable.clone().at((size > 1).then_some(Term::Constant(index))).read();
                statements.extend((0..size).map(|index| fold(&sum, cell(index))));
            }
            programs.push(statements);
        }
        let expected = result(network, &programs, &sum);
        let [right, wrong] = [Cmp::Eq, Cmp::Ne].map(|op| network.add_condition(vec![sum.is(op, expected)]));
        Calculation {
            updates: programs.into_iter().map(|statements| network.add_update(statements)).collect(),
            right,
            wrong,
        }
    }
}

/// Nothing can fail here, since the composer writes only what is defined.
fn result(network: &Network, programs: &[Vec<Statement>], sum: &Variable) -> i64 {
    let evaluator = Evaluator { network, offsets: &network.offsets(), mu: Rational::ZERO };
    let mut state = network.starting_at(network.processes.iter().map(|_| 0));
    for statements in programs {
        evaluator.run(statements, &mut state, &mut IgnoredClocks).ok();
    }
    evaluator.term(&sum.read(), &state).unwrap_or(0)
}

impl Composer<'_> {
    fn far_operand(&mut self, scope: &Scope) -> Term {
        if self.random.chance(35) {
            Term::Constant(*self.random.pick(&[-70_000, 0, 70_000]))
        } else {
            self.term(scope, 0)
        }
    }
    fn wide_variable(&mut self) -> Variable {
        let max = *self.random.pick(&[6, 40_008, 40_008, MODULUS - 1]);
        let size =
            if self.has(Feature::Arrays) && self.random.chance(35) { self.random.between(2, 3) as usize } else { 1 };
        let name = self.network.namespace.fresh("w");
        let initial = self.constant().clamp(-max, max);
        self.network.ints.push(IntVariable { cells: Vec::new(), name, size, min: -max, max, initial });
        Variable::global(self.network.ints.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::Calculation;
    use crate::base::number::{Random, seeds};
    use crate::network::Network;
    use crate::rewrite::Feature;

    #[test]
    fn no_calculation_is_refused_for_passing_32_bits() {
        for seed in seeds(20_000) {
            let mut network = Network::empty("S".to_owned());
            Calculation::draw(&mut network, &Feature::OF_CALCULATIONS, &mut Random::new(seed));
            assert!(network.largest_integer() <= i32::MAX.into(), "seed {seed}");
        }
    }
}
