//! Reads tChecker's certificates.

use rustc_hash::FxHashMap;

use super::dot::{self, Attributes, attribute, items, signed};
use crate::base::limits;
use crate::base::number::{Cmp, Rational};
use crate::base::source::Span;
use crate::format::certificate::{Assignment, Certificate, Difference, Directory, Node, Participant, Step, Zones};
use crate::format::infix::{Expr, Parser, Tree, links};
use crate::network::{Arithmetic, IntVariable};

fn values(list: &str) -> impl Iterator<Item = (&str, &str)> {
    items(list).filter_map(|item| item.split_once('='))
}

pub fn clock_values(clocks: &[String], list: &str) -> Option<Vec<Rational>> {
    clocks.iter().map(|clock| signed(values(list).find(|(name, _)| name == clock)?.1)).collect()
}

pub fn read<'a>(directory: &Directory, text: &'a str, zones: Zones) -> Result<Certificate<'a>, String> {
    Reader { names: directory }.read(text, zones)
}

/// One side of a comparison.
enum Side {
    Number(i64),
    Clock { clock: usize, plus: i64 },
    Difference { clock: usize, other: usize },
}

pub struct Reader<'n> {
    pub names: &'n Directory<'n>,
}

impl Reader<'_> {
    fn read<'a>(&self, text: &'a str, zones: Zones) -> Result<Certificate<'a>, String> {
        let node = |id, attributes: &Attributes<'a>| self.node(id, attributes, zones);
        let (nodes, steps) = dot::read(text, node, |from, to, attributes| self.step(from, to, attributes))?;
        Ok(Certificate { nodes, steps })
    }

    /// Each process's location, then each integer.
    pub fn state(&self, locations: &str, integers: &str) -> Option<Vec<i32>> {
        let mut names = items(locations);
        let mut state: Vec<i32> =
            self.names.locations.iter().map(|known| known.get(names.next()?).copied()).collect::<Option<_>>()?;
        let integers: FxHashMap<&str, &str> = values(integers).collect();
        for name in self.names.network.ints.iter().flat_map(IntVariable::cell_names) {
            state.push(integers.get(name.as_str())?.parse().ok()?);
        }
        names.next().is_none().then_some(state)
    }

    pub fn participants(&self, list: &str) -> Option<Vec<Participant>> {
        let participant = |item: &str| {
            let (process, event) = item.split_once('@')?;
            let process = self.names.network.processes.iter().position(|known| known.name == process)? as u32;
            Some(Participant { process, event: *self.names.events.get(event)? })
        };
        items(list).map(participant).collect()
    }

    fn node<'a>(&self, id: &'a str, attributes: &Attributes<'a>, zones: Zones) -> Option<Node<'a>> {
        let get = |key| attribute(attributes, key);
        Some(Node {
            id,
            initial: get("initial") == Some("true"),
            accepting: get("final") == Some("true"),
            state: self.state(get("vloc")?, get("intval").unwrap_or_default())?,
            labels: get("labels").map(|labels| items(labels).collect()),
            zone: match (get("zone"), zones) {
                (None, _) | (_, Zones::Ignore) => None,
                (Some(zone), Zones::Local) => Some(self.local_zone(zone)?),
                (Some(zone), _) => Some(self.zone(zone)?),
            },
            clocks: get("clockval").and_then(|list| clock_values(&self.names.network.clocks, list)),
        })
    }

    fn step(&self, from: usize, to: usize, attributes: &Attributes) -> Option<Step> {
        let get = |key| attribute(attributes, key);
        let events = self.participants(get("vedge")?)?;
        let assignments: Option<Option<_>> =
            get("reset").map(|all| all.split_terminator(';').map(|one| self.assignment(one)).collect());
        // tChecker names the elements of an array of clocks wrongly here.
        if assignments == Some(None) && !self.names.network.has_clock_arrays() {
            return None;
        }
        let assignments = assignments.flatten();
        let delay = get("delay").and_then(signed);
        let guard = get("guard").and_then(|guard| self.zone(guard));
        let is_subsumption = get("edge_type") == Some("subsumption");
        Some(Step { from, to, events, delay, guard, assignments, is_subsumption })
    }

    fn assignment(&self, text: &str) -> Option<Assignment> {
        let (clock, sum) = text.split_once('=')?;
        let mut assignment = Assignment { clock: self.names.clock(clock.trim())?, from: None, value: 0 };
        for term in sum.split('+').map(str::trim) {
            match self.names.clock(term) {
                Some(source) => assignment.from = Some(source),
                None => assignment.value = term.parse().ok()?,
            }
        }
        Some(assignment)
    }

    fn side(&self, expr: &Expr) -> Option<Side> {
        let clock = |expr: &Expr| match &expr.tree {
            Tree::Name(name, None) => self.names.clock(name),
            Tree::Name(name, Some(index)) => {
                if let Tree::Number(index) = index.tree {
                    self.names.clock(&format!("{name}[{index}]"))
                } else {
                    None
                }
            }
            _ => None,
        };
        match &expr.tree {
            Tree::Number(value) => (*value as u64 <= 100 * limits::CONSTANT).then_some(Side::Number(*value)),
            Tree::Negate(inner) => match self.side(inner)? {
                Side::Number(value) => Some(Side::Number(-value)),
                _ => None,
            },
            Tree::Arithmetic(first, rest) => match &rest[..] {
                [(op @ (Arithmetic::Add | Arithmetic::Subtract), second)] => match (op, self.side(second)?) {
                    (Arithmetic::Subtract, Side::Clock { clock: other, plus: 0 }) => {
                        Some(Side::Difference { clock: clock(first)?, other })
                    }
                    (_, Side::Number(number)) => {
                        Some(Side::Clock { clock: clock(first)?, plus: op.on_integers(0, number)? })
                    }
                    _ => None,
                },
                _ => None,
            },
            _ => Some(Side::Clock { clock: clock(expr)?, plus: 0 }),
        }
    }

    pub fn zone(&self, text: &str) -> Option<Vec<Difference>> {
        if text.trim_matches(['(', ')', ' ']).is_empty() {
            return Some(Vec::new());
        }
        let mut parser = Parser::new(text, Span::default());
        let whole = parser.expr().ok()?;
        if !parser.peek().is_empty() {
            return None;
        }
        let mut differences = Vec::new();
        for part in whole.conjuncts() {
            let Tree::Comparison(first, rest) = &part.tree else { return None };
            for (left, op, right) in links(first, rest) {
                let (left, op, right) = match (self.side(left)?, self.side(right)?) {
                    (number @ Side::Number(_), right) => (right, op.mirrored(), number),
                    (left, right) => (left, op, right),
                };
                let (clock, other, bound) = match (left, right) {
                    _ if op == Cmp::Ne => return None,
                    (Side::Clock { clock, plus: 0 }, Side::Number(bound)) => (clock, None, bound),
                    (Side::Difference { clock, other }, Side::Number(bound)) => (clock, Some(other), bound),
                    (Side::Clock { clock, plus: 0 }, Side::Clock { clock: other, plus }) => (clock, Some(other), plus),
                    _ => return None,
                };
                differences.push(Difference { clock, other, op, bound });
            }
        }
        Some(differences)
    }

    /// `$x` stands for a clock, and `$0` for the time of the first process.
    fn moment(&self, name: &str) -> Option<usize> {
        let name = name.strip_prefix('$')?;
        let network = self.names.network;
        match name.parse::<usize>() {
            Ok(process) => (process < network.processes.len()).then(|| network.clocks.len() + process),
            Err(_) => self.names.clock(name),
        }
    }

    /// Its parts are like `$0=$x-2` and `-1<$0-$x<=3`. tChecker counts these moments backwards.
    fn local_zone(&self, text: &str) -> Option<Vec<Difference>> {
        let number = |text: &str| text.parse::<i32>().ok().map(i64::from);
        let mut differences = Vec::new();
        for part in text.strip_prefix('(')?.strip_suffix(')')?.split_terminator(" & ") {
            let (lower, rest) = part.split_at(part.find('$')?);
            let (first, rest) = rest.split_at(rest.find(['=', '-'])?);
            let is_equation = rest.starts_with('=');
            let rest = &rest[1..];
            let (second, upper) = rest.split_at(rest.find(['<', '+', '-']).unwrap_or(rest.len()));
            let clock = self.moment(second)?;
            let other = Some(self.moment(first)?);
            let mut add = |op, bound| differences.push(Difference { clock, other, op, bound });
            match (lower.strip_suffix("<="), lower) {
                (_, "") => {}
                (Some(bound), _) => add(Cmp::Ge, number(bound)?),
                (None, _) => add(Cmp::Gt, number(lower.strip_suffix('<')?)?),
            }
            match (upper.strip_prefix("<="), upper) {
                (_, "") if is_equation => add(Cmp::Eq, 0),
                _ if is_equation => add(Cmp::Eq, number(upper)?),
                (_, "") => {}
                (Some(bound), _) => add(Cmp::Le, number(bound)?),
                (None, _) => add(Cmp::Lt, number(upper.strip_prefix('<')?)?),
            }
        }
        Some(differences)
    }
}
