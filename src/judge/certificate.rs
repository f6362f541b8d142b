//! Reads tChecker's certificates, which are DOT with one node or edge a line.

use rustc_hash::FxHashMap;

use super::adapter::Zones;
use crate::flat::{Arithmetic, Network};
use crate::limits;
use crate::number::{Cmp, Rational};
use crate::read::{Expr, Parser, Syntax, Tree, links};
use crate::source::{Span, abridged};

/// `clock - other op bound`, or `clock op bound`.
pub type Difference = (usize, Option<usize>, Cmp, i64);

#[derive(Default)]
pub struct Node<'a> {
    pub id: &'a str,
    pub initial: bool,
    pub accepting: bool,
    /// Each process's location, then each integer.
    pub state: Vec<i32>,
    pub labels: Option<Vec<&'a str>>,
    pub zone: Option<Vec<Difference>>,
    pub clocks: Option<Vec<Rational>>,
}

/// `clock = value`, or `clock = value + from`.
pub type Assignment = (usize, Option<usize>, i64);

#[derive(Default)]
pub struct Step {
    pub from: usize,
    pub to: usize,
    /// Each process that moves, with its event.
    pub events: Vec<(u32, u32)>,
    pub delay: Option<Rational>,
    /// What the step says of clocks, if it says so in a form that we know.
    pub guard: Option<Vec<Difference>>,
    pub assignments: Option<Vec<Assignment>>,
}

#[derive(Default)]
pub struct Certificate<'a> {
    pub nodes: Vec<Node<'a>>,
    pub steps: Vec<Step>,
}

/// The network's names, by what they name.
pub struct Directory<'a> {
    network: &'a Network,
    locations: Vec<FxHashMap<&'a str, i32>>,
    events: FxHashMap<&'a str, u32>,
}

type Attributes<'a> = Vec<(&'a str, &'a str)>;

fn attribute<'a>(attributes: &Attributes<'a>, key: &str) -> Option<&'a str> {
    attributes.iter().find(|(own, _)| *own == key).map(|(_, value)| *value)
}

fn attributes(mut text: &str) -> Option<Attributes<'_>> {
    let mut all = Vec::with_capacity(8);
    while let Some((key, rest)) = text.split_once('"') {
        let (value, rest) = rest.split_once('"')?;
        all.push((key.strip_suffix('=')?.trim_start_matches([',', ' ']), value));
        text = rest;
    }
    Some(all)
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.trim_start_matches('<').trim_end_matches('>').split(',').map(str::trim).filter(|item| !item.is_empty())
}

fn signed(text: &str) -> Option<Rational> {
    text.strip_prefix('-').map_or_else(|| text.parse().ok(), |rest| rest.parse().ok().map(Rational::negated))
}

impl<'n> Directory<'n> {
    pub fn of(network: &'n Network) -> Directory<'n> {
        let locations =
            network.processes.iter().map(|process| process.locations.iter().map(|own| &*own.name).zip(0..).collect());
        Directory {
            network,
            locations: locations.collect(),
            events: network.events.iter().map(String::as_str).zip(0..).collect(),
        }
    }

    fn clock(&self, name: &str) -> Option<usize> {
        self.network.clocks.iter().position(|known| known == name)
    }

    /// The error says what cannot be read.
    pub fn read<'a>(&self, text: &'a str, zones: Zones) -> Result<Certificate<'a>, String> {
        let (mut certificate, mut ids, mut edges) = (Certificate::default(), FxHashMap::default(), Vec::new());
        let unreadable = |line: &str| format!("this line does not fit the model: {}", abridged(line.trim(), 200));
        for line in text.lines().skip_while(|line| !line.trim_start().starts_with("digraph")) {
            let Some((head, rest)) = line.split_once('[') else { continue };
            let attributes = attributes(rest).ok_or_else(|| unreadable(line))?;
            if let Some((from, to)) = head.split_once("->") {
                edges.push((line, from.trim(), to.trim(), attributes));
            } else if ids.insert(head.trim(), certificate.nodes.len()).is_some() {
                return Err(format!("two nodes have the number {}", abridged(head.trim(), 40)));
            } else {
                certificate.nodes.push(self.node(head.trim(), &attributes, zones).ok_or_else(|| unreadable(line))?);
            }
        }
        for (line, from, to, attributes) in edges {
            let step = ids.get(from).zip(ids.get(to)).and_then(|(from, to)| self.step(*from, *to, &attributes));
            certificate.steps.push(step.ok_or_else(|| unreadable(line))?);
        }
        Ok(certificate)
    }

    fn node<'a>(&self, id: &'a str, attributes: &Attributes<'a>, zones: Zones) -> Option<Node<'a>> {
        let (network, get) = (self.network, |key| attribute(attributes, key));
        let mut names = items(get("vloc")?);
        let mut state: Vec<i32> =
            self.locations.iter().map(|known| known.get(names.next()?).copied()).collect::<Option<_>>()?;
        let values = |key| items(get(key).unwrap_or_default()).filter_map(|item| item.split_once('='));
        for int in &network.ints {
            state.push(values("intval").find(|(name, _)| *name == int.name)?.1.parse().ok()?);
        }
        let value_of = |clock: &String| signed(values("clockval").find(|(name, _)| name == clock)?.1);
        Some(Node {
            id,
            initial: get("initial") == Some("true"),
            accepting: get("final") == Some("true"),
            state: names.next().is_none().then_some(state)?,
            labels: get("labels").map(|labels| items(labels).collect()),
            zone: get("zone")
                .filter(|_| zones != Zones::Ignore)
                .map_or(Some(None), |zone| self.zone(zone).map(Some))?,
            clocks: get("clockval").and_then(|_| network.clocks.iter().map(value_of).collect()),
        })
    }

    fn step(&self, from: usize, to: usize, attributes: &Attributes) -> Option<Step> {
        let event = |item: &str| {
            let (process, event) = item.split_once('@')?;
            Some((
                self.network.processes.iter().position(|known| known.name == process)? as u32,
                *self.events.get(event)?,
            ))
        };
        let events: Vec<_> = items(attribute(attributes, "vedge")?).map(event).collect::<Option<_>>()?;
        let get = |key| attribute(attributes, key);
        let assignments =
            get("reset").and_then(|all| all.split_terminator(';').map(|one| self.assignment(one)).collect());
        let (delay, guard) = (get("delay").and_then(signed), get("guard").and_then(|guard| self.zone(guard)));
        Some(Step { from, to, events, delay, guard, assignments })
    }

    fn assignment(&self, text: &str) -> Option<Assignment> {
        let (clock, sum) = text.split_once('=')?;
        sum.split('+').map(str::trim).try_fold((self.clock(clock.trim())?, None, 0), |(clock, from, value), term| {
            Some(match self.clock(term) {
                Some(source) => (clock, Some(source), value),
                None => (clock, from, term.parse().ok()?),
            })
        })
    }

    /// A side of a comparison: a clock, a second that is taken from it, and a number that is added.
    fn side(&self, expr: &Expr) -> Option<(Option<usize>, Option<usize>, i64)> {
        let clock = |expr: &Expr| if let Tree::Name(name, None) = expr.tree { self.clock(name) } else { None };
        match &expr.tree {
            Tree::Number(value) => (*value as u64 <= 100 * limits::CONSTANT).then_some((None, None, *value)),
            Tree::Negate(inner) => self.side(inner).filter(|side| side.0.is_none()).map(|side| (None, None, -side.2)),
            Tree::Arithmetic(first, rest) => match &rest[..] {
                [(op @ (Arithmetic::Add | Arithmetic::Subtract), second)] => match (op, self.side(second)?) {
                    (Arithmetic::Subtract, (Some(other), None, 0)) => Some((Some(clock(first)?), Some(other), 0)),
                    (_, (None, _, number)) => Some((Some(clock(first)?), None, op.on_integers(0, number)?)),
                    _ => None,
                },
                _ => None,
            },
            _ => Some((Some(clock(expr)?), None, 0)),
        }
    }

    fn zone(&self, text: &str) -> Option<Vec<Difference>> {
        if text.trim_matches(['(', ')', ' ']).is_empty() {
            return Some(Vec::new());
        }
        let mut parser = Parser::new(text, Span::default(), Syntax::Tchecker);
        let (whole, mut differences) = (parser.expr().ok().filter(|_| parser.peek().is_empty())?, Vec::new());
        for part in whole.conjuncts() {
            let Tree::Comparison(first, rest) = &part.tree else { return None };
            for (left, op, right) in links(first, rest) {
                differences.push(match (self.side(left)?, self.side(right)?) {
                    _ if op == Cmp::Ne => return None,
                    ((Some(clock), other, 0), (None, _, bound)) => (clock, other, op, bound),
                    ((None, _, bound), (Some(clock), other, 0)) => (clock, other, op.mirrored(), bound),
                    ((Some(clock), None, 0), (Some(other), None, bound)) => (clock, Some(other), op, bound),
                    _ => return None,
                });
            }
        }
        Some(differences)
    }
}
