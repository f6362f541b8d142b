//! The declarations of a `.tck` file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{Declared, Programs};
use super::branches;
use super::objections;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::{SourceFile, Span, abridged};
use crate::format::infix::Parser;
use crate::format::reader::{NetworkFile, Read, unnamed, unsupported};
use crate::network::{Edge, IntVariable, Location, Network, Process, SyncPart, Test, Urgency};

/// Each declaration's keyword and form.
const FORMS: [(&str, &str); 8] = [
    ("system", "system:NAME"),
    ("event", "event:NAME"),
    ("process", "process:NAME"),
    ("clock", "clock:SIZE:NAME"),
    ("int", "int:SIZE:MIN:MAX:INITIAL:NAME"),
    ("location", "location:PROCESS:NAME"),
    ("edge", "edge:PROCESS:SOURCE:TARGET:EVENT"),
    ("sync", "sync:PROCESS@EVENT:PROCESS@EVENT"),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Event,
    Process,
    Label,
    /// The locations of one process.
    Location(u32),
}

/// Every `&str` here is a part of `text`, which is how its place is known.
struct Reader<'a> {
    source: &'a SourceFile,
    text: &'a str,
    tck: NetworkFile,
    names: FxHashMap<(Space, &'a str), u32>,
    variables: FxHashMap<&'a str, Declared>,
    integers: usize,
    takes_branches: bool,
    /// Each `sync`, in the order of its processes.
    syncs: FxHashSet<Vec<SyncPart>>,
    /// Where each `sync` is declared.
    sync_spans: Vec<Span>,
    /// These are read last, since they may use a variable that is declared further down.
    programs: Vec<Attributed<'a>>,
}

/// A location or an edge, with those of its attributes that are programs.
struct Attributed<'a> {
    process: usize,
    index: usize,
    is_edge: bool,
    attributes: Vec<(&'a str, &'a str)>,
}

pub fn read_tck(source: &SourceFile) -> Read<NetworkFile> {
    let text = without_comments(&source.text);
    let network = Network { follows_tchecker: true, ..Network::empty(String::new()) };
    let tck = NetworkFile { network, edge_spans: Vec::new(), warnings: Vec::new() };
    let mut reader = Reader {
        source,
        text: &text,
        tck,
        names: FxHashMap::default(),
        variables: FxHashMap::default(),
        integers: 0,
        takes_branches: false,
        syncs: FxHashSet::default(),
        sync_spans: Vec::new(),
        programs: Vec::new(),
    };
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (head, after) = rest.split_at(rest.find(['\n', '{']).unwrap_or(rest.len()));
        let (attributes, after) = match after.strip_prefix('{') {
            None => (&after[..0], after),
            Some(open) => open
                .split_once('}')
                .filter(|(inside, _)| !inside.contains('{'))
                .ok_or_else(|| reader.error(Code::Syntax, "this `{` is never closed", &after[..1]).hint("add `}`"))?,
        };
        reader.declaration(head.trim_end(), attributes)?;
        reader.layout(head, attributes, after);
        rest = after.trim_start();
    }
    reader.finish()
}

/// Reads a text that is no file of the user's.
pub fn parse_tck(text: &str) -> Read<NetworkFile> {
    read_tck(&*unnamed(text)?)
}

/// Blanks keep every offset as it is.
fn without_comments(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let (code, comment) = line.split_at(line.find(['#', '\n']).unwrap_or(line.len()));
        kept.push_str(code);
        kept.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    kept
}

impl<'a> Reader<'a> {
    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr() as usize - self.text.as_ptr() as usize;
        self.source.span(start..start + part.len())
    }

    fn error(&self, code: Code, message: impl Into<String>, part: &str) -> Diagnostic {
        Diagnostic::new(code, message).at(self.span(part), "")
    }

    fn warn(&mut self, message: impl Into<String>, part: &str) {
        let warning = self.error(Code::Tchecker, message, part);
        self.tck.warnings.push(warning);
    }

    /// Warns of what tChecker's lexer would not take in a declaration and on the rest of its line.
    fn layout(&mut self, head: &'a str, attributes: &'a str, after: &'a str) {
        let line_end = after.split('\n').next().unwrap_or_default();
        if self.source.text[self.source.range(self.span(attributes))].contains('#') {
            self.warn("tChecker refuses a comment inside braces", attributes);
        } else if !line_end.trim().is_empty() {
            self.warn("tChecker refuses two declarations on one line", line_end.trim());
        } else if !head.is_ascii() {
            self.warn("tChecker refuses blanks other than ASCII's", head);
        }
    }

    fn identifier(&self, name: &'a str) -> Read<&'a str> {
        let is_part = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
        if name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && name.chars().all(is_part) {
            return Ok(name);
        }
        let error = self.error(Code::Syntax, format!("expected a name, found `{}`", abridged(name, 40)), name);
        Err(error.hint("a name has ASCII letters, digits and `_`, and no quotes"))
    }

    fn number(&self, text: &str) -> Read<i64> {
        match text.parse::<i32>() {
            Ok(number) => Ok(number.into()),
            Err(_) if text.len() > 1 && text.bytes().skip(1).all(|byte| byte.is_ascii_digit()) => {
                Err(Diagnostic::limit("this number", 32, "bits").at(self.span(text), ""))
            }
            Err(_) => Err(self.error(Code::Syntax, "expected a whole number", text)),
        }
    }

    fn declared_twice(&self, name: &str) -> Diagnostic {
        self.error(Code::Name, format!("`{name}` is declared twice"), name)
    }

    fn warn_of_keyword(&mut self, name: &str) {
        if FORMS.iter().any(|(keyword, _)| *keyword == name) {
            self.warn("tChecker refuses a keyword as a name", name);
        }
    }

    fn declare(&mut self, space: Space, name: &'a str, id: usize) -> Read<String> {
        self.warn_of_keyword(name);
        match self.names.insert((space, self.identifier(name)?), id as u32) {
            Some(_) => Err(self.declared_twice(name)),
            None => Ok(name.to_owned()),
        }
    }

    fn find(&self, space: Space, noun: &str, name: &'a str) -> Read<u32> {
        self.names.get(&(space, self.identifier(name)?)).copied().ok_or_else(|| {
            let known = self.names.keys().filter(|(declared_in, _)| *declared_in == space).map(|(_, known)| *known);
            let unknown = self.error(Code::Name, format!("there is no {noun} `{name}`"), name);
            unknown.hint("declare it before its use").suggest(name, known)
        })
    }

    fn declaration(&mut self, head: &'a str, attributes: &'a str) -> Read<()> {
        let fields: Vec<&str> = head.split(':').map(str::trim).collect();
        let network = &self.tck.network;
        let events = network.events.len();
        let processes = network.processes.len();
        match fields[..] {
            ["system", name] if network.name.is_empty() => {
                self.warn_of_keyword(name);
                self.tck.network.name = self.identifier(name)?.to_owned();
                self.takes_branches = attributes.split(':').next().map(str::trim) == Some(branches::SWITCH);
                if self.takes_branches {
                    return self.attributes(attributes, &[branches::SWITCH]).map(drop);
                }
            }
            [keyword, ..]
                if network.name.is_empty() != (keyword == "system")
                    && FORMS.iter().any(|(known, _)| *known == keyword) =>
            {
                return Err(self.error(Code::Syntax, "`system:NAME` must come first, and once", head));
            }
            ["event", name] => {
                let name = self.declare(Space::Event, name, events)?;
                self.tck.network.events.push(name);
            }
            ["process", name] => {
                let name = self.declare(Space::Process, name, processes)?;
                self.tck.network.processes.push(Process { name, ..Process::default() });
                self.tck.edge_spans.push(Vec::new());
            }
            ["clock", size, name] => self.clock(size, name)?,
            ["int", size, min, max, initial, name] => self.int(size, [min, max, initial], name)?,
            ["location", process, name] => return self.location(process, name, attributes),
            ["edge", process, source, target, event] => {
                let process = self.find(Space::Process, "process", process)?;
                let [source, target] =
                    [source, target].map(|name| self.find(Space::Location(process), "location", name));
                let event = self.find(Space::Event, "event", event);
                let edge = Edge { source: source?, target: target?, event: event?, ..Edge::default() };
                let span = self.span(head);
                self.tck.edge_spans[process as usize].push(span);
                return self.edge(process as usize, edge, attributes);
            }
            ["sync", _, ..] => self.sync(&fields[1..])?,
            _ => return Err(self.malformed(head, fields[0])),
        }
        self.attributes(attributes, &[]).map(drop)
    }

    fn malformed(&self, head: &str, keyword: &str) -> Diagnostic {
        match FORMS.iter().find(|(known, _)| keyword.eq_ignore_ascii_case(known)) {
            Some((known, form)) if *known == keyword => self.error(Code::Syntax, format!("expected `{form}`"), head),
            Some((known, _)) => {
                self.error(Code::Syntax, "keywords are in lower case", keyword).hint(format!("write `{known}`"))
            }
            None => self
                .error(Code::Syntax, format!("expected a declaration, found `{}`", abridged(keyword, 40)), keyword)
                .hint("a comment starts with `#`")
                .suggest(keyword, FORMS.map(|(known, _)| known)),
        }
    }

    /// Those that are `known`. tChecker ignores the others.
    fn attributes(&mut self, text: &'a str, known: &[&str]) -> Read<Vec<(&'a str, &'a str)>> {
        if let Some(at) = text.find(":=") {
            return Err(self.error(Code::Syntax, "`:=` does not assign here", &text[at..at + 2]).hint("write `=`"));
        }
        let parts: Vec<&str> =
            if text.trim().is_empty() { Vec::new() } else { text.split(':').map(str::trim).collect() };
        let mut attributes = Vec::new();
        for pair in parts.chunks(2) {
            let [key, value] = *pair else {
                return Err(self.error(
                    Code::Syntax,
                    "an attribute is `KEY:VALUE`, even if its value is empty",
                    pair[0],
                ));
            };
            if known.contains(&self.identifier(key)?) {
                attributes.push((key, value));
            } else {
                let warning =
                    self.error(Code::Ignored, format!("the attribute `{}` means nothing here", abridged(key, 40)), key);
                self.tck.warnings.push(warning.note("tChecker ignores it too").suggest(key, known.iter().copied()));
            }
        }
        Ok(attributes)
    }

    fn size(&self, size: &str, taken: usize, limit: usize, unit: &str) -> Read<usize> {
        match usize::try_from(self.number(size)?) {
            Ok(count @ 1..) if taken + count <= limit => Ok(count),
            Ok(1..) => Err(Diagnostic::limit("the network", limit, unit).at(self.span(size), "")),
            _ => Err(self.error(Code::Type, "a size is at least 1", size)),
        }
    }

    fn variable(&mut self, name: &'a str, declared: Declared) -> Read<()> {
        self.warn_of_keyword(name);
        let old = self.variables.insert(self.identifier(name)?, declared);
        old.map_or(Ok(()), |_| Err(self.declared_twice(name)))
    }

    fn clock(&mut self, size: &str, name: &'a str) -> Read<()> {
        let first = self.tck.network.clocks.len();
        let size = self.size(size, first, limits::NETWORK_CLOCKS, "clocks")?;
        let element = |index| if size == 1 { name.to_owned() } else { format!("{name}[{index}]") };
        self.tck.network.clocks.extend((0..size).map(element));
        self.variable(name, Declared::Clocks { first, size })
    }

    fn int(&mut self, size: &str, range: [&str; 3], name: &'a str) -> Read<()> {
        let size = self.size(size, self.integers, limits::INTEGERS, "integers")?;
        let min = self.number(range[0])?;
        let max = self.number(range[1])?;
        let initial = self.number(range[2])?;
        if !(min..=max).contains(&initial) {
            return Err(self.error(Code::Type, format!("{initial} is outside the range {min} to {max}"), range[2]));
        }
        self.integers += size;
        self.tck.network.ints.push(IntVariable { cells: Vec::new(), name: name.to_owned(), size, min, max, initial });
        self.variable(name, Declared::Int { id: self.tck.network.ints.len() - 1, is_local: false })
    }

    fn location(&mut self, process: &'a str, name: &'a str, attributes: &'a str) -> Read<()> {
        let process = self.find(Space::Process, "process", process)?;
        let id = self.tck.network.processes[process as usize].locations.len();
        let mut location = Location::named(&self.declare(Space::Location(process), name, id)?);
        let known = ["branch", "initial", "urgent", "committed", "labels", "invariant"];
        let mut attributes = self.attributes(attributes, &known[usize::from(!self.takes_branches)..])?;
        for (key, value) in &attributes {
            // A flag's value means nothing.
            match *key {
                "initial" => location.initial = true,
                "urgent" => location.urgency = location.urgency.max(Urgency::Urgent),
                "committed" => location.urgency = location.urgency.max(Urgency::Committed),
                "branch" => location.urgency = Urgency::Branch,
                "labels" => location.labels.extend(value.split(',').filter_map(|label| self.label(label))),
                _ => {}
            }
        }
        attributes.retain(|(key, _)| *key == "invariant");
        self.programs.push(Attributed { process: process as usize, index: id, is_edge: false, attributes });
        self.tck.network.processes[process as usize].locations.push(location);
        Ok(())
    }

    /// A label is any text.
    fn label(&mut self, spelt: &'a str) -> Option<u32> {
        let label = Some(spelt.trim()).filter(|label| !label.is_empty())?;
        if label != spelt {
            let warning = self.error(
                Code::Tchecker,
                format!("tChecker keeps the space in the label `{}`", abridged(spelt, 40)),
                spelt,
            );
            self.tck.warnings.push(warning.hint("remove the space"));
        }
        let labels = &mut self.tck.network.labels;
        Some(*self.names.entry((Space::Label, label)).or_insert_with(|| {
            labels.push(label.to_owned());
            labels.len() as u32 - 1
        }))
    }

    fn edge(&mut self, process: usize, mut edge: Edge, attributes: &'a str) -> Read<()> {
        let mut attributes =
            self.attributes(attributes, &["chance", "provided", "do"][usize::from(!self.takes_branches)..])?;
        for (_, value) in attributes.extract_if(.., |(key, _)| *key == "chance") {
            edge.chance = value.parse().map_err(|_| self.error(Code::Type, "a chance is a natural number", value))?;
        }
        let edges = &mut self.tck.network.processes[process].edges;
        self.programs.push(Attributed { process, index: edges.len(), is_edge: true, attributes });
        edges.push(edge);
        Ok(())
    }

    fn program(&mut self, owner: Attributed<'a>) -> Read<()> {
        let mut tests = Vec::new();
        let mut statements = Vec::new();
        let mut locals = Vec::new();
        for (key, value) in owner.attributes {
            if value.is_empty() {
                self.warn(format!("tChecker refuses an empty `{key}`"), key);
                continue;
            } else if !value.is_ascii() {
                self.warn("tChecker refuses blanks other than ASCII's", value);
            }
            let parser = &mut Parser::new(value, self.span(value));
            let network = &mut self.tck.network;
            let warnings = &mut self.tck.warnings;
            let mut programs = Programs { network, warnings, globals: &self.variables, locals: Vec::new(), loops: 0 };
            if key == "do" {
                programs.locals = locals;
                statements.extend(programs.statements(parser)?);
                locals = programs.locals;
            } else {
                tests.extend(programs.condition(parser)?);
            }
            parser.expect("")?;
        }
        let network = &mut self.tck.network;
        let condition = network.add_condition(tests);
        let update = network.add_update(statements);
        let process = &mut network.processes[owner.process];
        if owner.is_edge {
            (process.edges[owner.index].guard, process.edges[owner.index].update) = (condition, update);
        } else {
            process.locations[owner.index].invariant = condition;
        }
        Ok(())
    }

    fn sync(&mut self, fields: &[&'a str]) -> Read<()> {
        let mut parts = Vec::new();
        let mut seen = FxHashSet::default();
        for field in fields {
            let form = || self.error(Code::Syntax, "expected `PROCESS@EVENT`, or `PROCESS@EVENT?`", field);
            let (process, event) = field.split_once('@').ok_or_else(form)?;
            let process = self.find(Space::Process, "process", process.trim())? as usize;
            let weak = event.ends_with('?');
            let event = event.strip_suffix('?').unwrap_or(event).trim();
            if !seen.insert(process) {
                return Err(self.error(Code::Type, "a process takes part in a `sync` once", field));
            }
            parts.push(SyncPart { process, event: self.find(Space::Event, "event", event)?, weak });
        }
        let mut sorted = parts.clone();
        sorted.sort();
        if !self.syncs.insert(sorted) {
            self.warn("tChecker refuses a second `sync` of the same parts", fields[0]);
        }
        self.tck.network.syncs.push(parts);
        self.sync_spans.push(self.span(fields[0]));
        Ok(())
    }

    fn finish(mut self) -> Read<NetworkFile> {
        for owner in std::mem::take(&mut self.programs) {
            self.program(owner)?;
        }
        let network = &self.tck.network;
        if network.processes.is_empty() {
            return Err(self.error(Code::Syntax, "the file declares no process", &self.text[..0]));
        } else if let Some(rule) = self.takes_branches.then(|| branches::broken_rule(network)).flatten() {
            return Err(self.error(Code::Type, rule, &self.text[..0]));
        }
        let idle = network.syncs.iter().zip(&self.sync_spans).filter(|(sync, _)| network.may_idle(sync));
        self.tck.warnings.extend(idle.map(|(_, span)| objections::idle_step(*span)).take(limits::DIAGNOSTICS));
        let weak = network.syncs.iter().flatten().filter(|part| part.weak);
        let weak: FxHashSet<_> = weak.map(|part| (part.process, part.event)).collect();
        for (index, process) in network.processes.iter().enumerate() {
            if process.initial_locations().next().is_none() {
                let declared =
                    self.names.get_key_value(&(Space::Process, process.name.as_str())).map(|((_, name), _)| *name);
                let warning = self.error(
                    Code::Ignored,
                    "this process has no initial location, so there is no run",
                    declared.unwrap_or(self.text),
                );
                self.tck.warnings.push(warning.hint("give one the attribute `initial:`"));
            }
            let is_constant = |test: &Test| matches!(test, Test::Int(term) if !term.has_variable());
            let is_faulty =
                |edge: &Edge| weak.contains(&(index, edge.event)) && !network[edge.guard].iter().all(is_constant);
            if let Some(edge) = process.edges.iter().position(is_faulty) {
                let span = self.tck.edge_spans[index][edge];
                return Err(unsupported("a guard on a weakly synchronised edge", span).note("tChecker refuses it too"));
            }
        }
        self.tck.warnings.truncate(limits::DIAGNOSTICS);
        Ok(self.tck)
    }
}
