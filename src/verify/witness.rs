//! How to tell two networks apart, in words and as JSON.

use std::fmt;

use serde_json::{Map, Value, json};

use crate::base::number::Rational;
use crate::engine::game::{Round, Solved, Witness};
use crate::engine::{Move, Resources};
use crate::format::expression::{Printer, join};
use crate::format::tchecker::DIALECT;
use crate::network::{EdgeId, Network};
use crate::question::{Problem, Question, Side};

/// A witness, with the names that it is told in.
pub struct Account<'a> {
    pub witness: &'a Witness,
    pub networks: [&'a Network; 2],
    /// The factor by which their time was stretched.
    pub scale: i64,
}

/// How to tell the networks of a pair apart, if a short search finds that.
pub fn witness_of(problem: &Problem) -> Option<Witness> {
    const STATES: u64 = 100_000;
    let Question::Pair(pair) = &problem.question else { return None };
    Solved::play(&problem.network.beside(&pair.second), pair, &Resources::states(STATES)).ok()?.witness().ok()?
}

/// As `P: l0 -> l1 when x > 1 do x = 0`, without the process if it is the only one.
pub fn edge_in_words(network: &Network, id: EdgeId) -> String {
    let process = &network.processes[id.process as usize];
    let edge = &network[id];
    let printer = Printer::new(network, &DIALECT);
    let [source, target] = [edge.source, edge.target].map(|at| &process.locations[at as usize].name);
    let owner = if network.processes.len() > 1 { format!("{}: ", process.name) } else { String::new() };
    let clause = |word: &str, text: String| if text.is_empty() { text } else { format!(" {word} {text}") };
    let guard = clause("when", join(&network[edge.guard], " && ", |test| printer.test(test)));
    let update = clause("do", join(&network[edge.update], "; ", |statement| printer.statement(statement)));
    format!("{owner}{source} -> {target}{guard}{update}")
}

fn locations<'a>(network: &'a Network, state: &'a [i32]) -> impl Iterator<Item = (&'a str, &'a str)> {
    network.processes.iter().zip(state).map(|(process, at)| (&*process.name, &*process.locations[*at as usize].name))
}

fn integers<'a>(network: &'a Network, state: &'a [i32]) -> impl Iterator<Item = (String, &'a i32)> {
    network.ints.iter().flat_map(|int| int.cell_names()).zip(&state[network.processes.len()..])
}

fn places_in_words(network: &Network, state: &[i32]) -> Vec<String> {
    let is_alone = network.processes.len() == 1;
    let in_words = |(process, at): (&str, &str)| if is_alone { at.to_owned() } else { format!("{process}.{at}") };
    locations(network, state).map(in_words).collect()
}

impl Account<'_> {
    fn time(&self, stretched: Rational) -> String {
        let time = stretched.checked_div(Rational::whole(self.scale));
        time.map_or_else(|| format!("({stretched})/{}", self.scale), |time| time.to_string())
    }

    fn clocks(&self, round: &Round, side: Side) -> impl Iterator<Item = (&String, String)> {
        let before = if side == Side::First { 0 } else { self.networks[0].clocks.len() };
        self.networks[side.index()].clocks.iter().zip(round.clocks[before..].iter().map(|value| self.time(*value)))
    }

    fn state_in_words(&self, round: &Round, side: Side) -> String {
        let network = self.networks[side.index()];
        let state = &round.states[side.index()];
        let mut parts = places_in_words(network, state);
        parts.extend(integers(network, state).map(|(name, value)| format!("{name} = {value}")));
        parts.extend(self.clocks(round, side).map(|(name, value)| format!("{name} = {value}")));
        parts.join(", ")
    }

    fn move_in_words(&self, side: Side, edges: &Move) -> String {
        if edges.is_empty() {
            return "staying where it is".to_owned();
        }
        join(edges, " with ", |edge| edge_in_words(self.networks[side.index()], *edge))
    }

    fn write_round(&self, f: &mut fmt::Formatter<'_>, number: usize, round: &Round) -> fmt::Result {
        let [first, second] = Side::BOTH.map(|side| self.state_in_words(round, side));
        writeln!(f, "{number:>4}. first: {first} | second: {second}")?;
        let [challenger, other] = [round.side, round.side.other()].map(Side::name);
        let delay = self.time(round.delay);
        let Some(step) = &round.step else {
            return writeln!(f, "      the {challenger} waits {delay}, and the {other} cannot");
        };
        let wait = if round.delay == Rational::ZERO { String::new() } else { format!("after {delay}, ") };
        let events = round.events.join("+");
        writeln!(f, "      {wait}the {challenger} takes {events} by {}", self.move_in_words(round.side, step))?;
        if round.replies.is_empty() {
            writeln!(f, "      the {other} cannot take {events}")?;
        }
        for reply in &round.replies {
            let answer = self.move_in_words(round.side.other(), &reply.edges);
            writeln!(f, "      if the {other} answers by {answer}, go to {}", reply.next + 1)?;
        }
        Ok(())
    }

    fn state_json(&self, round: &Round, side: Side) -> Value {
        let network = self.networks[side.index()];
        let state = &round.states[side.index()];
        json!({
            "locations": Map::from_iter(locations(network, state).map(|(process, at)| (process.into(), json!(at)))),
            "integers": Map::from_iter(integers(network, state).map(|(name, value)| (name, json!(value)))),
            "clocks": Map::from_iter(self.clocks(round, side).map(|(name, value)| (name.clone(), json!(value)))),
        })
    }

    fn move_json(&self, side: Side, edges: &Move) -> Value {
        let network = self.networks[side.index()];
        let edge = |id: &EdgeId| {
            let process = &network.processes[id.process as usize];
            let name = |at: u32| &process.locations[at as usize].name;
            let [from, to] = [network[*id].source, network[*id].target].map(name);
            json!({"process": process.name, "edge": id.edge, "from": from, "to": to})
        };
        edges.iter().map(edge).collect()
    }

    pub fn json(&self) -> Value {
        let round = |round: &Round| {
            let answers = round.replies.iter();
            let answers = answers
                .map(|reply| json!({"edges": self.move_json(round.side.other(), &reply.edges), "next": reply.next}));
            json!({
                "first": self.state_json(round, Side::First),
                "second": self.state_json(round, Side::Second),
                "side": round.side,
                "delay": self.time(round.delay),
                "events": round.events,
                "edges": round.step.as_ref().map(|step| self.move_json(round.side, step)),
                "answers": Value::from_iter(answers),
            })
        };
        let Witness { side, start, openings, rounds } = self.witness;
        let start = locations(self.networks[side.index()], start).map(|(process, at)| (process.into(), json!(at)));
        let rounds = Value::from_iter(rounds.iter().map(round));
        json!({"side": side, "start": Map::from_iter(start), "openings": openings, "rounds": rounds})
    }
}

impl fmt::Display for Account<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 500;
        let Witness { side, start, openings, rounds } = self.witness;
        let start = places_in_words(self.networks[side.index()], start).join(", ");
        let [challenger, other] = [*side, side.other()].map(Side::name);
        match openings.len() {
            0 => writeln!(f, "      the {challenger} starts in {start}, and the {other} cannot start")?,
            1 => {}
            count => {
                writeln!(f, "      the {challenger} starts in {start}; go to 1 to {count}, as the {other} starts")?
            }
        }
        for (number, round) in (1..).zip(rounds).take(SHOWN) {
            self.write_round(f, number, round)?;
        }
        if rounds.len() > SHOWN {
            writeln!(f, "      ... and {} more rounds, which `--format json` has", rounds.len() - SHOWN)?;
        }
        Ok(())
    }
}
