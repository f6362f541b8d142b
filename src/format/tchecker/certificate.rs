//! Reads tChecker's certificates, which are DOT with one node or edge a line.

use rustc_hash::FxHashMap;

use crate::base::limits;
use crate::base::number::{Cmp, Rational};
use crate::base::source::{Span, abridged};
use crate::format::certificate::{Assignment, Certificate, Difference, Directory, Node, Participant, Step, Zones};
use crate::format::infix::{Expr, Parser, Tree, links};
use crate::network::{Arithmetic, IntVariable};

type Attributes<'a> = Vec<(&'a str, &'a str)>;

fn attribute<'a>(attributes: &Attributes<'a>, key: &str) -> Option<&'a str> {
    attributes.iter().find(|(given, _)| *given == key).map(|(_, value)| *value)
}

fn attributes(mut text: &str) -> Option<Attributes<'_>> {
    let mut all = Vec::with_capacity(8);
    while let Some((key, rest)) = text.split_once('"') {
        let (value, rest) = rest.split_once('"')?;
        let key = key.strip_suffix('=')?.trim_start();
        all.push((if all.is_empty() { key } else { key.trim_start_matches([',', ';']).trim_start() }, value));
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

pub fn read<'a>(directory: &Directory, text: &'a str, zones: Zones) -> Result<Certificate<'a>, String> {
    Reader { names: directory }.read(text, zones)
}

/// One side of a comparison.
enum Side {
    Number(i64),
    Clock { clock: usize, plus: i64 },
    Difference { clock: usize, other: usize },
}

struct Reader<'n> {
    names: &'n Directory<'n>,
}

impl Reader<'_> {
    fn read<'a>(&self, text: &'a str, zones: Zones) -> Result<Certificate<'a>, String> {
        let mut certificate = Certificate::default();
        let mut ids = FxHashMap::default();
        let mut edges = Vec::new();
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
        let network = self.names.network;
        let get = |key| attribute(attributes, key);
        let mut names = items(get("vloc")?);
        let mut state: Vec<i32> =
            self.names.locations.iter().map(|known| known.get(names.next()?).copied()).collect::<Option<_>>()?;
        let values = |key| items(get(key).unwrap_or_default()).filter_map(|item| item.split_once('='));
        let integers: FxHashMap<&str, &str> = values("intval").collect();
        for name in network.ints.iter().flat_map(IntVariable::cell_names) {
            state.push(integers.get(name.as_str())?.parse().ok()?);
        }
        let value_of = |clock: &String| signed(values("clockval").find(|(name, _)| name == clock)?.1);
        Some(Node {
            id,
            initial: get("initial") == Some("true"),
            accepting: get("final") == Some("true"),
            state: names.next().is_none().then_some(state)?,
            labels: get("labels").map(|labels| items(labels).collect()),
            zone: match (get("zone"), zones) {
                (None, _) | (_, Zones::Ignore) => None,
                (Some(zone), Zones::Local) => Some(self.local_zone(zone)?),
                (Some(zone), _) => Some(self.zone(zone)?),
            },
            clocks: get("clockval").and_then(|_| network.clocks.iter().map(value_of).collect()),
        })
    }

    fn step(&self, from: usize, to: usize, attributes: &Attributes) -> Option<Step> {
        let event = |item: &str| {
            let (process, event) = item.split_once('@')?;
            let process = self.names.network.processes.iter().position(|known| known.name == process)? as u32;
            Some(Participant { process, event: *self.names.events.get(event)? })
        };
        let events: Vec<_> = items(attribute(attributes, "vedge")?).map(event).collect::<Option<_>>()?;
        let get = |key| attribute(attributes, key);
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

    fn zone(&self, text: &str) -> Option<Vec<Difference>> {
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
