//! The DOT of tChecker's certificates, which has one node or edge a line.

use rustc_hash::FxHashMap;

use crate::base::number::Rational;
use crate::base::source::abridged;

pub type Attributes<'a> = Vec<(&'a str, &'a str)>;

pub fn attribute<'a>(attributes: &Attributes<'a>, key: &str) -> Option<&'a str> {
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

pub fn items(list: &str) -> impl Iterator<Item = &str> {
    list.trim_start_matches('<').trim_end_matches('>').split(',').map(str::trim).filter(|item| !item.is_empty())
}

pub fn signed(text: &str) -> Option<Rational> {
    text.strip_prefix('-').map_or_else(|| text.parse().ok(), |rest| rest.parse().ok().map(Rational::negated))
}

/// `node` gets a node's name, and `edge` the places of its ends among the nodes. Each gives `None` for what does not
/// fit the model.
pub fn read<'a, Node, Edge>(
    text: &'a str,
    node: impl Fn(&'a str, &Attributes<'a>) -> Option<Node>,
    edge: impl Fn(usize, usize, &Attributes<'a>) -> Option<Edge>,
) -> Result<(Vec<Node>, Vec<Edge>), String> {
    let mut nodes = Vec::new();
    let mut places = FxHashMap::default();
    let mut arrows = Vec::new();
    let unreadable = |line: &str| format!("this line does not fit the model: {}", abridged(line.trim(), 200));
    for line in text.lines().skip_while(|line| !line.trim_start().starts_with("digraph")) {
        let Some((head, rest)) = line.split_once('[') else { continue };
        let attributes = attributes(rest).ok_or_else(|| unreadable(line))?;
        if let Some((from, to)) = head.split_once("->") {
            arrows.push((line, from.trim(), to.trim(), attributes));
        } else if places.insert(head.trim(), nodes.len()).is_some() {
            return Err(format!("two nodes have the number {}", abridged(head.trim(), 40)));
        } else {
            nodes.push(node(head.trim(), &attributes).ok_or_else(|| unreadable(line))?);
        }
    }
    let edges = arrows.into_iter().map(|(line, from, to, attributes)| {
        let ends = places.get(from).zip(places.get(to));
        ends.and_then(|(from, to)| edge(*from, *to, &attributes)).ok_or_else(|| unreadable(line))
    });
    Ok((nodes, edges.collect::<Result<_, _>>()?))
}
