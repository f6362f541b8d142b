//! From our network to the plain one. Each function gives `None` for what the plain one cannot hold.

use super::network as plain;
use crate::base::number::Cmp;
use crate::network::{
    Arithmetic, Clock, Edge, IntVariable, Location, Network, Process, Statement, SyncPart, Term, Test, Urgency,
    Variable,
};

pub fn network(network: &Network) -> Option<plain::Network> {
    let integer = |int: &IntVariable| plain::Integer {
        name: int.name.clone(),
        size: int.size,
        range: int.min..=int.max,
        initial: int.initial,
    };
    let part = |part: &SyncPart| plain::SyncPart { process: part.process, event: part.event as usize, weak: part.weak };
    Some(plain::Network {
        clocks: network.clocks.clone(),
        integers: network.ints.iter().map(integer).collect(),
        events: network.events.clone(),
        processes: network.processes.iter().map(|each| process(network, each)).collect::<Option<_>>()?,
        syncs: network.syncs.iter().map(|sync| sync.iter().map(part).collect()).collect(),
    })
}

fn process(network: &Network, process: &Process) -> Option<plain::Process> {
    Some(plain::Process {
        name: process.name.clone(),
        locations: process.locations.iter().map(|each| location(network, each)).collect::<Option<_>>()?,
        edges: process.edges.iter().map(|each| edge(network, each)).collect::<Option<_>>()?,
    })
}

fn location(network: &Network, location: &Location) -> Option<plain::Location> {
    Some(plain::Location {
        name: location.name.to_string(),
        initial: location.initial,
        urgency: match location.urgency {
            Urgency::Normal => plain::Urgency::Normal,
            Urgency::Urgent => plain::Urgency::Urgent,
            Urgency::Committed => plain::Urgency::Committed,
            Urgency::Branch => return None,
        },
        labels: location.labels.iter().map(|label| network.labels[*label as usize].clone()).collect(),
        invariant: network[location.invariant].iter().map(test).collect::<Option<_>>()?,
    })
}

fn edge(network: &Network, edge: &Edge) -> Option<plain::Edge> {
    Some(plain::Edge {
        source: edge.source as usize,
        target: edge.target as usize,
        event: edge.event as usize,
        guard: network[edge.guard].iter().map(test).collect::<Option<_>>()?,
        update: block(network, &network[edge.update])?,
    })
}

fn comparison(op: Cmp) -> plain::Comparison {
    match op {
        Cmp::Lt => plain::Comparison::Less,
        Cmp::Le => plain::Comparison::AtMost,
        Cmp::Eq => plain::Comparison::Equal,
        Cmp::Ne => plain::Comparison::Unequal,
        Cmp::Ge => plain::Comparison::AtLeast,
        Cmp::Gt => plain::Comparison::Greater,
    }
}

fn operator(op: Arithmetic) -> plain::Operator {
    match op {
        Arithmetic::Add => plain::Operator::Add,
        Arithmetic::Subtract => plain::Operator::Subtract,
        Arithmetic::Multiply => plain::Operator::Multiply,
        Arithmetic::Divide => plain::Operator::Divide,
        Arithmetic::Remainder => plain::Operator::Remainder,
    }
}

fn test(test: &Test) -> Option<plain::Test> {
    let value = term(test.term())?;
    Some(match test {
        Test::Clock { clock: tested, op, .. } => plain::Test::Clock(clock(tested)?, comparison(*op), value),
        Test::Diagonal { left, right, op, .. } => {
            plain::Test::Diagonal(clock(left)?, clock(right)?, comparison(*op), value)
        }
        Test::Int(_) => plain::Test::Integer(value),
    })
}

fn clock(clock: &Clock) -> Option<plain::Clock> {
    let offset = match &clock.index {
        Some(index) => Some(term(index)?),
        None => None,
    };
    Some(plain::Clock { id: clock.id, offset })
}

fn variable(variable: &Variable) -> Option<plain::Variable> {
    let index = match &variable.index {
        Some(index) => Some(boxed(index)?),
        None => None,
    };
    Some(plain::Variable { id: variable.id, is_local: variable.is_local, index })
}

fn boxed(inner: &Term) -> Option<Box<plain::Term>> {
    term(inner).map(Box::new)
}

fn term(whole: &Term) -> Option<plain::Term> {
    Some(match whole {
        Term::Constant(value) => plain::Term::Constant(*value),
        Term::Variable(read) => plain::Term::Variable(variable(read)?),
        Term::Arithmetic(first, rest) => rest.iter().try_fold(term(first)?, |left, (op, right)| {
            Some(plain::Term::Arithmetic(Box::new(left), operator(*op), boxed(right)?))
        })?,
        Term::Compare(left, op, right) => plain::Term::Compare(boxed(left)?, comparison(*op), boxed(right)?),
        Term::Negate(operand) => plain::Term::Negate(boxed(operand)?),
        Term::Not(operand) => plain::Term::Not(boxed(operand)?),
        Term::All(parts) => plain::Term::All(parts.iter().map(term).collect::<Option<_>>()?),
        Term::Choice(parts) => plain::Term::Choice(boxed(&parts[0])?, boxed(&parts[1])?, boxed(&parts[2])?),
        Term::Mu(_) | Term::Bits(..) | Term::Checked { .. } | Term::Call(..) | Term::At { .. } | Term::Unbounded => {
            return None;
        }
    })
}

fn block(network: &Network, statements: &[Statement]) -> Option<Vec<plain::Statement>> {
    statements.iter().map(|each| statement(network, each)).collect()
}

fn statement(network: &Network, statement: &Statement) -> Option<plain::Statement> {
    Some(match statement {
        Statement::SetClock { clock: set, from: None, value } => plain::Statement::SetClock(clock(set)?, term(value)?),
        Statement::SetClock { clock: set, from: Some(from), value } => {
            plain::Statement::CopyClock(clock(set)?, clock(from)?, term(value)?)
        }
        Statement::SetInt { variable: set, value } => plain::Statement::SetInteger(variable(set)?, term(value)?),
        Statement::If { condition, then, otherwise } => {
            plain::Statement::If(term(condition)?, block(network, then)?, block(network, otherwise)?)
        }
        Statement::While { condition, body } => plain::Statement::While(term(condition)?, block(network, body)?),
        Statement::Local { id, value } => plain::Statement::Local {
            id: *id,
            size: network.locals[*id].size,
            value: term(value.as_ref().unwrap_or(&Term::Constant(0)))?,
        },
    })
}
