//! Disguises that use integers.

use rustc_hash::FxHashMap;

use super::Stage;
use super::stage::compare;
use crate::flat::{Arithmetic, Statement, Term, Test, UpdateId, Variable};
use crate::number::{Cmp, Random};

fn calculate(left: Term, op: Arithmetic, right: i64) -> Term {
    Term::Arithmetic(Box::new(left), vec![(op, Term::Constant(right))])
}

/// A condition on `variable`, whose value is known and positive, that has the given `truth`.
fn known_condition(variable: &Term, value: i64, truth: bool, random: &mut Random) -> Term {
    let (variable, operand) = (variable.clone(), random.between(1, 3) as i64);
    let op = *random.pick(&[
        Arithmetic::Add,
        Arithmetic::Subtract,
        Arithmetic::Multiply,
        Arithmetic::Divide,
        Arithmetic::Remainder,
    ]);
    let (term, value) = match op.on_integers(value, operand).filter(|_| random.chance(50)) {
        Some(result) => (calculate(variable, op, operand), result),
        None => (variable, value),
    };
    match random.below(4) {
        0 if (value != 0) == truth => term,
        0 => Term::Not(Box::new(term)),
        _ => {
            let (op, other) = (*random.pick(&Cmp::ALL), value + *random.pick(&[-1, 0, 0, 1]));
            compare(term, if op.accepts(value.cmp(&other)) == truth { op } else { op.negated() }, other)
        }
    }
}

/// Puts statements inside `if`, on an integer that never changes. The branch that is not taken resets some clock.
pub fn conditional(stage: &mut Stage) {
    let value = stage.random.between(1, 4) as i64;
    let flag = Term::Variable(stage.network.add_int("flag", 0, 4, value));
    for (index, edge) in stage.some_edges() {
        let mut statements = stage.network[edge.update].to_vec();
        let [from, to] = [0; 2].map(|_| stage.random.below(statements.len() + 1));
        let taken: Vec<Statement> = statements.drain(from.min(to)..from.max(to)).collect();
        let skipped: Vec<Statement> =
            stage.clock().filter(|_| stage.random.chance(70)).map(Statement::reset).into_iter().collect();
        let truth = stage.random.chance(50);
        let (then, otherwise) = if truth { (taken, skipped) } else { (skipped, taken) };
        let condition = known_condition(&flag, value, truth, &mut stage.random);
        statements.insert(from.min(to), Statement::If { condition, then, otherwise });
        stage.main().edges[index].update = stage.network.add_update(statements);
    }
}

/// Gives each location a colour, which an integer always holds. So tests of the colour are decided by the location, and
/// two like locations of different colours can become one: the integer tells their edges apart.
pub fn control(stage: &mut Stage) {
    const COLOURS: u64 = 4;
    const DECOYS: usize = 4;
    let (first, count) = (stage.random.between(1, COLOURS) as i64, stage.main().locations.len());
    let lowest = -(stage.random.below(3) as i64);
    let variable = stage.network.add_int("colour", lowest, COLOURS as i64, first);
    let held = Term::Variable(variable.clone());
    let initial: Vec<bool> = stage.main().locations.iter().map(|location| location.initial).collect();
    let colours: Vec<i64> =
        initial.iter().map(|is| if *is { first } else { stage.random.between(1, COLOURS) as i64 }).collect();
    let (mut home, mut unpaired): (Vec<u32>, _) = ((0..count as u32).collect(), FxHashMap::default());
    for at in stage.some(count).into_iter().filter(|at| !initial[*at]) {
        let location = &stage.network.processes[0].locations[at];
        let likeness = (stage.network[location.invariant].to_vec(), location.labels.clone(), location.urgency as u8);
        match unpaired.remove(&likeness) {
            Some(other) if colours[other] != colours[at] => home[at] = other as u32,
            _ => drop(unpaired.insert(likeness, at)),
        }
    }
    let mut merged = vec![false; count];
    (0..count)
        .filter(|at| home[*at] as usize != *at)
        .for_each(|at| (merged[at], merged[home[at] as usize]) = (true, true));
    for index in 0..stage.main().edges.len() {
        let mut edge = stage.main().edges[index];
        let (from, to) = (colours[edge.source as usize], colours[edge.target as usize]);
        if merged[edge.source as usize] {
            edge.guard = stage.network.and(edge.guard, [Test::Int(compare(held.clone(), Cmp::Eq, from))]);
        } else if stage.random.chance(50) {
            edge.guard =
                stage.network.and(edge.guard, [Test::Int(known_condition(&held, from, true, &mut stage.random))]);
        }
        edge.update = stage.network.then(edge.update, recolour(&variable, from, to, &mut stage.random));
        (edge.source, edge.target) = (home[edge.source as usize], home[edge.target as usize]);
        stage.main().edges[index] = edge;
    }
    let trap = stage.trap(0, "control");
    for at in stage.a_few(count, DECOYS).into_iter().filter(|at| !merged[*at]) {
        let [never, always] =
            [false, true].map(|truth| Test::Int(known_condition(&held, colours[at], truth, &mut stage.random)));
        stage.add_edge(at as u32, trap, vec![never], UpdateId::default());
        let invariant = stage.main().locations[at].invariant;
        stage.main().locations[at].invariant = stage.network.and(invariant, [always]);
    }
    let kept: Vec<u32> = (0..=trap).filter(|at| home.get(*at as usize).is_none_or(|home| home == at)).collect();
    stage.main().keep_locations(&kept);
}

fn recolour(variable: &Variable, from: i64, to: i64, random: &mut Random) -> Option<Statement> {
    let held = Term::Variable(variable.clone());
    let value = match (to - from, random.chance(50)) {
        (0, _) => return None,
        (_, true) => Term::Constant(to),
        (rise @ 1.., _) => calculate(held, Arithmetic::Add, rise),
        (rise, _) => calculate(held, Arithmetic::Subtract, -rise),
    };
    Some(Statement::SetInt { variable: variable.clone(), value })
}
