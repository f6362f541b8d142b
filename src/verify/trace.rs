//! A run with its delays, in the user's own names: as lines of text, and as JSON.

use serde_json::{Map, Value, json};

use crate::base::number::Rational;
use crate::base::source::{Sources, abridged};
use crate::engine::query::{Ending, TimedStep, Trace};
use crate::format::legend::Legend;
use crate::network::{EdgeId, Network};

/// The last steps of a trace that are printed as text.
const SHOWN: usize = 200;
/// The characters of a list of values that are.
const WIDTH: usize = 2_000;

pub struct TracePrinter<'a> {
    pub network: &'a Network,
    pub legend: &'a Legend,
    pub sources: &'a Sources,
    /// The factor by which the network's time was stretched.
    pub scale: i64,
}

/// An edge, as its file has it.
struct ShownEdge<'a> {
    process: &'a str,
    from: &'a str,
    to: &'a str,
    channel: Option<&'a str>,
    line: Option<usize>,
}

fn assignments<'a, T: ToString>(values: impl IntoIterator<Item = (&'a str, T)>) -> impl Iterator<Item = String> {
    values.into_iter().map(|(name, value)| format!("{name} = {}", value.to_string()))
}

fn object<'a, T: Into<Value>>(values: impl IntoIterator<Item = (&'a str, T)>) -> Map<String, Value> {
    values.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect()
}

impl TracePrinter<'_> {
    fn time(&self, stretched: Rational) -> String {
        let time = stretched.checked_div(Rational::whole(self.scale));
        time.map_or_else(|| format!("({stretched})/{}", self.scale), |time| time.to_string())
    }

    fn edges(&self, step: &TimedStep) -> impl Iterator<Item = ShownEdge<'_>> {
        step.edges.iter().filter(|id| !self.network[**id].is_idle).map(|id: &EdgeId| {
            let process = &self.network.processes[id.process as usize];
            let edge = &self.network[*id];
            let span = self.legend.edge_spans.get(id.process as usize).and_then(|all| all.get(id.edge as usize));
            let line = span.map(|span| {
                let file = self.sources.file_of(*span);
                file.line_of(file.range(*span).start) + 1
            });
            let [from, to] = [edge.source, edge.target].map(|at| &*process.locations[at as usize].name);
            let channel = self.legend.events.get(edge.event as usize).and_then(Option::as_deref);
            ShownEdge { process: &process.name, from, to, channel, line }
        })
    }

    /// Each integer that differs after a step, with its new value.
    fn changes(&self, before: &[i32], after: &[i32]) -> Vec<(&str, i32)> {
        let changed = self.legend.cells(self.network).filter(|(_, place)| before[*place] != after[*place]);
        changed.map(|(name, place)| (name, after[place])).collect()
    }

    fn clocks(&self, values: impl Iterator<Item = (usize, Rational)>) -> Vec<(&str, String)> {
        values
            .filter_map(|(clock, value)| Some((self.legend.clocks.get(clock)?.as_deref()?, self.time(value))))
            .collect()
    }

    fn locations(&self, state: &[i32]) -> impl Iterator<Item = (&str, &str)> {
        let processes = self.network.processes.iter().zip(state);
        processes.map(|(process, at)| (&*process.name, &*process.locations[*at as usize].name))
    }

    fn step_in_words(&self, before: &[i32], step: &TimedStep) -> String {
        let edges = self.edges(step).map(|ShownEdge { process, from, to, channel, line }| {
            let marks =
                Vec::from_iter(channel.map(str::to_owned).into_iter().chain(line.map(|line| format!("line {line}"))));
            let marks = if marks.is_empty() { String::new() } else { format!(" ({})", marks.join(", ")) };
            format!("{process}: {from} -> {to}{marks}")
        });
        let edges = Vec::from_iter(edges).join(", ");
        let resets = assignments(self.clocks(step.resets.iter().copied()));
        let changes = Vec::from_iter(assignments(self.changes(before, &step.state)).chain(resets)).join(", ");
        if changes.is_empty() { edges } else { format!("{edges}  {{{}}}", abridged(&changes, WIDTH)) }
    }

    /// Its steps, and how it ends.
    pub fn lines(&self, trace: &Trace) -> Vec<String> {
        let hidden = trace.steps.len().saturating_sub(SHOWN);
        let mut lines = Vec::from_iter((hidden > 0).then(|| format!("... {hidden} steps, which --format json shows")));
        for (index, (before, step)) in trace.states().zip(&trace.steps).enumerate().skip(hidden) {
            lines.extend((trace.ending == Ending::Cycle(index)).then(|| "then for ever:".to_owned()));
            lines.extend((step.delay != Rational::ZERO).then(|| format!("wait {}", self.time(step.delay))));
            lines.extend((!step.edges.is_empty()).then(|| self.step_in_words(before, step)));
        }
        match trace.ending {
            Ending::Deadlock => lines.push("deadlock".to_owned()),
            Ending::WaitsForEver => lines.push("wait for ever".to_owned()),
            Ending::Reached | Ending::Cycle(_) => {}
        }
        lines
    }

    /// The state after its last step.
    pub fn last_state(&self, trace: &Trace) -> String {
        let state = trace.last_state();
        let locations = self.locations(state).map(|(process, at)| format!("{process}.{at}"));
        let clocks = assignments(self.clocks(trace.clocks.iter().copied().enumerate()));
        let ints = assignments(self.legend.cells(self.network).map(|(name, place)| (name, state[place])));
        abridged(&Vec::from_iter(locations.chain(clocks).chain(ints)).join(", "), WIDTH)
    }

    /// The lines `trace:` and `state:` of a report.
    pub fn text(&self, trace: &Trace) -> String {
        let lines = self.lines(trace);
        let steps = if lines.is_empty() { "the initial state".to_owned() } else { lines.join("\n          ") };
        format!("trace:    {steps}\nstate:    {}", self.last_state(trace))
    }

    pub fn json(&self, trace: &Trace) -> Value {
        let steps = trace.states().zip(&trace.steps).map(|(before, step)| {
            let edges = self.edges(step).map(|ShownEdge { process, from, to, channel, line }| {
                json!({"process": process, "from": from, "to": to, "channel": channel, "line": line})
            });
            json!({
                "delay": self.time(step.delay),
                "edges": Value::from_iter(edges),
                "changes": object(self.changes(before, &step.state)),
                "resets": object(self.clocks(step.resets.iter().copied())),
            })
        });
        let (ending, cycle_start) = match trace.ending {
            Ending::Reached => ("reached", None),
            Ending::Deadlock => ("deadlock", None),
            Ending::WaitsForEver => ("waits", None),
            Ending::Cycle(first) => ("cycle", Some(first)),
        };
        let last = trace.last_state();
        let state = json!({
            "locations": object(self.locations(last)),
            "integers": object(self.legend.cells(self.network).map(|(name, place)| (name, last[place]))),
            "clocks": object(self.clocks(trace.clocks.iter().copied().enumerate())),
        });
        json!({"steps": Value::from_iter(steps), "ending": ending, "cycle_start": cycle_start, "state": state})
    }
}
