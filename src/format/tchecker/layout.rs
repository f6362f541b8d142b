//! A network's declarations in any of the orders and layouts that tChecker's grammar of systems allows,
//! drawn at random.

use super::spelling::Speller;
use crate::base::number::Random;
use crate::network::{Edge, Location, Network, Process, SyncPart, Urgency};

type Attributes = Vec<(&'static str, String)>;

pub fn text(network: &Network, seed: u64) -> String {
    let mut random = Random::new(seed);
    let density = *random.pick(&[10, 25, 50]);
    let brackets_clocks = random.chance(1);
    let mut speller = Speller { network, random, density, brackets_clocks };
    let line_end = if speller.random.chance(20) { "\r\n" } else { "\n" };
    let mut text = String::new();
    for line in speller.declarations() {
        if speller.is_odd() && speller.random.chance(20) {
            text += *speller.random.pick(&["\n", " \t\n", "# edge:P:a:b:c{}\n", "#\n\n", "  "]);
        }
        text.extend([
            line.as_str(),
            if speller.is_odd() && speller.random.chance(20) { " # {:}" } else { "" },
            line_end,
        ]);
    }
    if speller.random.chance(25) { text.trim_end().to_owned() } else { text }
}

impl Speller<'_> {
    fn declarations(&mut self) -> Vec<String> {
        let network = self.network;
        let mut lines = vec![self.declaration(&["system", &network.name], Vec::new())];
        lines.extend(network.events.iter().map(|event| self.declaration(&["event", event], Vec::new())));
        let mut syncs: Vec<String> = network.syncs.iter().map(|sync| self.sync(sync)).collect();
        let is_by_kind = self.random.chance(35);
        let mut locations = Vec::new();
        let mut edges = Vec::new();
        for process in &network.processes {
            lines.push(self.declaration(&["process", &process.name], Vec::new()));
            locations.extend(process.locations.iter().map(|location| self.location(process, location)));
            edges.extend(process.edges.iter().map(|edge| self.edge(process, edge)));
            if !is_by_kind {
                lines.extend(locations.drain(..).chain(edges.drain(..)));
            }
        }
        edges.append(&mut syncs);
        for mut group in [locations, edges] {
            self.random.shuffle(&mut group);
            lines.append(&mut group);
        }
        // A variable may be declared after its use.
        let is_anywhere = self.random.chance(40);
        for variable in self.variables().into_iter().rev() {
            lines.insert(if is_anywhere { 1 + self.random.below(lines.len()) } else { 1 }, variable);
        }
        lines
    }

    fn number(&mut self, value: i64) -> String {
        match (self.is_odd(), self.random.chance(50)) {
            (false, _) => value.to_string(),
            (true, true) => format!("{value:+}"),
            (true, false) => format!("{value:04}"),
        }
    }

    fn variables(&mut self) -> Vec<String> {
        let network = self.network;
        let mut lines = Vec::new();
        for clocks in network.clock_declarations() {
            let size = self.number(clocks.len() as i64);
            lines.push(self.declaration(&["clock", &size, network.clock_stem(clocks.start)], Vec::new()));
        }
        for int in &network.ints {
            let [size, min, max, initial] =
                [int.size as i64, int.min, int.max, int.initial].map(|value| self.number(value));
            lines.push(self.declaration(&["int", &size, &min, &max, &initial, &int.name], Vec::new()));
        }
        lines
    }

    fn sync(&mut self, sync: &[SyncPart]) -> String {
        let network = self.network;
        let blank = if self.is_odd() { " " } else { "" };
        let part = |part: &SyncPart| {
            let process = &network.processes[part.process].name;
            let event = &network.events[part.event as usize];
            [process, "@", event].into_iter().chain(part.weak.then_some("?")).collect::<Vec<_>>().join(blank)
        };
        let parts: Vec<String> = sync.iter().map(part).collect();
        self.declaration(&Vec::from_iter(["sync"].into_iter().chain(parts.iter().map(String::as_str))), Vec::new())
    }

    fn location(&mut self, process: &Process, location: &Location) -> String {
        let is_committed = location.urgency == Urgency::Committed;
        let is_urgent = location.urgency == Urgency::Urgent || (is_committed && self.is_odd());
        let mut attributes = Attributes::new();
        for (key, is_set) in [("initial", location.initial), ("urgent", is_urgent), ("committed", is_committed)] {
            for _ in 0..usize::from(is_set) + usize::from(is_set && self.is_odd()) {
                // A flag's value means nothing.
                attributes.push((
                    key,
                    if self.is_odd() { *self.random.pick(&["true", "false", "0"]) } else { "" }.to_owned(),
                ));
            }
        }
        let labels: Vec<&str> =
            location.labels.iter().map(|label| self.network.labels[*label as usize].as_str()).collect();
        attributes.extend(
            labels
                .chunks(if self.is_odd() { 1 } else { labels.len().max(1) })
                .map(|labels| ("labels", labels.join(","))),
        );
        let invariants =
            self.condition(&self.network[location.invariant]).into_iter().map(|value| ("invariant", value)).collect();
        let attributes = self.interleaved(attributes, invariants);
        self.declaration(&["location", &process.name, &location.name], attributes)
    }

    fn edge(&mut self, process: &Process, edge: &Edge) -> String {
        let network = self.network;
        let guards = self.condition(&network[edge.guard]).into_iter().map(|value| ("provided", value)).collect();
        let updates = self.update(&network[edge.update]).into_iter().map(|value| ("do", value)).collect();
        let [source, target] = [edge.source, edge.target].map(|at| &*process.locations[at as usize].name);
        let attributes = self.interleaved(guards, updates);
        self.declaration(&["edge", &process.name, source, target, &network.events[edge.event as usize]], attributes)
    }

    /// Each list keeps its own order.
    fn interleaved(&mut self, mut first: Attributes, mut second: Attributes) -> Attributes {
        let mut all = Vec::new();
        while !first.is_empty() && !second.is_empty() {
            all.push(if self.is_odd() { second.remove(0) } else { first.remove(0) });
        }
        [all, first, second].concat()
    }

    fn declaration(&mut self, fields: &[&str], mut attributes: Attributes) -> String {
        if self.is_odd() && self.random.chance(15) {
            // tChecker ignores what it does not know, and what belongs to another kind of declaration.
            let foreign = if fields[0] == "edge" { ("invariant", "0") } else { ("provided", "0") };
            let (key, value) =
                *self.random.pick(&[foreign, ("layout", "10,20"), ("note.x", "if (\"é\" ||"), ("_", "")]);
            attributes.insert(self.random.below(attributes.len() + 1), (key, value.to_owned()));
        }
        let head = fields.join(if self.is_odd() && self.random.chance(30) {
            *self.random.pick(&[" : ", "\t:", ": "])
        } else {
            ":"
        });
        if attributes.is_empty() && self.random.chance(60) {
            return head;
        }
        let attributes: Vec<String> = attributes
            .iter()
            .map(|(key, value)| [self.gap(), key, self.gap(), ":", self.gap(), value, self.gap()].concat())
            .collect();
        format!("{head}{}{{{}}}", if self.is_odd() { " " } else { "" }, attributes.join(":"))
    }
}
