//! Disguises that use integers.

use rustc_hash::FxHashMap;

use super::Rewriter;
use super::rewriter::compare;
use crate::base::number::{Cmp, Random};
use crate::network::{Arithmetic, Edge, Location, Statement, Term, Test, UpdateId, Urgency, Variable};
use crate::rewrite::Feature;
use crate::rewrite::checksum::Calculation;

fn calculate(left: Term, op: Arithmetic, right: i64) -> Term {
    Term::Arithmetic(Box::new(left), vec![(op, Term::Constant(right))])
}

/// A condition on `variable`, whose value is known and positive, that has the given `truth`.
fn known_condition(variable: &Term, value: i64, truth: bool, random: &mut Random) -> Term {
    let variable = variable.clone();
    let operand = random.between(1, 3) as i64;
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
            let op = *random.pick(&Cmp::ALL);
            let other = value + *random.pick(&[-1, 0, 0, 1]);
            compare(term, if op.accepts(value.cmp(&other)) == truth { op } else { op.negated() }, other)
        }
    }
}

/// Puts statements inside `if`, on an integer that never changes. The branch that is not taken resets some clock.
pub fn conditional(rewriter: &mut Rewriter) {
    let value = rewriter.random.between(1, 4) as i64;
    let flag = Term::Variable(rewriter.network.add_int("flag", 0, 4, value));
    for (index, edge) in rewriter.some_edges() {
        let mut statements = rewriter.network[edge.update].to_vec();
        let [from, to] = [0; 2].map(|_| rewriter.random.below(statements.len() + 1));
        let taken: Vec<Statement> = statements.drain(from.min(to)..from.max(to)).collect();
        let skipped: Vec<Statement> =
            rewriter.clock().filter(|_| rewriter.random.chance(70)).map(Statement::reset).into_iter().collect();
        let truth = rewriter.random.chance(50);
        let (then, otherwise) = if truth { (taken, skipped) } else { (skipped, taken) };
        let condition = known_condition(&flag, value, truth, &mut rewriter.random);
        statements.insert(from.min(to), Statement::If { condition, then, otherwise });
        rewriter.main().edges[index].update = rewriter.network.add_update(statements);
    }
}

/// Gives each location a colour, which an integer always holds. So tests of the colour are decided by the location, and
/// two like locations of different colours can become one: the integer tells their edges apart.
pub fn control(rewriter: &mut Rewriter) {
    const COLOURS: u64 = 4;
    const DECOYS: usize = 4;
    let first = rewriter.random.between(1, COLOURS) as i64;
    let count = rewriter.main().locations.len();
    let lowest = -(rewriter.random.below(3) as i64);
    let variable = rewriter.network.add_int("colour", lowest, COLOURS as i64, first);
    let held = Term::Variable(variable.clone());
    let initial: Vec<bool> = rewriter.main().locations.iter().map(|location| location.initial).collect();
    let colours: Vec<i64> =
        initial.iter().map(|is| if *is { first } else { rewriter.random.between(1, COLOURS) as i64 }).collect();
    let (mut home, mut unpaired): (Vec<u32>, _) = ((0..count as u32).collect(), FxHashMap::default());
    // Elsewhere a tile's variables may hold values at which its guards have none.
    let mut stays_apart: Vec<bool> =
        rewriter.apart().iter().zip(&initial).map(|(apart, initial)| !apart || *initial).collect();
    for edge in &rewriter.network.processes[0].edges {
        stays_apart[edge.source as usize] |= rewriter.network[edge.guard].iter().any(|test| test.term().has_variable());
    }
    for at in rewriter.some(count).into_iter().filter(|at| !stays_apart[*at]) {
        let location = &rewriter.network.processes[0].locations[at];
        let likeness = (rewriter.network[location.invariant].to_vec(), location.labels.clone(), location.urgency as u8);
        match unpaired.remove(&likeness) {
            Some(other) if colours[other] != colours[at] => home[at] = other as u32,
            _ => {
                unpaired.insert(likeness, at);
            }
        }
    }
    let mut merged = vec![false; count];
    for at in (0..count).filter(|at| home[*at] as usize != *at) {
        (merged[at], merged[home[at] as usize]) = (true, true);
    }
    for index in 0..rewriter.main().edges.len() {
        let mut edge = rewriter.main().edges[index];
        let from = colours[edge.source as usize];
        let to = colours[edge.target as usize];
        if merged[edge.source as usize] {
            edge.guard = rewriter.network.and(edge.guard, [Test::Int(compare(held.clone(), Cmp::Eq, from))]);
        } else if rewriter.random.chance(50) {
            edge.guard =
                rewriter.network.and(edge.guard, [Test::Int(known_condition(&held, from, true, &mut rewriter.random))]);
        }
        edge.update = rewriter.network.then(edge.update, recolour(&variable, from, to, &mut rewriter.random));
        (edge.source, edge.target) = (home[edge.source as usize], home[edge.target as usize]);
        rewriter.main().edges[index] = edge;
    }
    let trap = rewriter.trap(0, "control");
    for at in rewriter.a_few_locations(count, DECOYS).into_iter().filter(|at| !merged[*at]) {
        let [never, always] =
            [false, true].map(|truth| Test::Int(known_condition(&held, colours[at], truth, &mut rewriter.random)));
        rewriter.add_edge(at as u32, trap, vec![never], UpdateId::default());
        if rewriter.may_use(Feature::IntegerInvariants) {
            let invariant = rewriter.main().locations[at].invariant;
            rewriter.main().locations[at].invariant = rewriter.network.and(invariant, [always]);
        }
    }
    let kept: Vec<u32> = (0..=trap).filter(|at| home.get(*at as usize).is_none_or(|home| home == at)).collect();
    rewriter.main().keep_locations(&kept);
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

/// Starts with a long calculation. Its right result opens the only way on, and any other a way to a trap.
pub fn checksum(rewriter: &mut Rewriter) {
    let Calculation { updates, right, wrong } =
        Calculation::draw(rewriter.network, &Feature::OF_CALCULATIONS, &mut rewriter.random);
    let trap = rewriter.trap(0, "miscalculated");
    let committed = Location { urgency: Urgency::Committed, ..Location::default() };
    let main = rewriter.main();
    main.start_from("verdict", committed.clone(), Edge { guard: right, ..Edge::default() });
    let source = main.locations.len() as u32 - 1;
    main.edges.push(Edge { source, target: trap, guard: wrong, ..Edge::default() });
    for update in updates.into_iter().rev() {
        main.start_from("calculation", committed.clone(), Edge { update, ..Edge::default() });
    }
}
