//! A model's templates, their instances, and its `system` line.

use super::author::{Author, Channel, Family, Members, Shape};
use super::expressions::{Expr, atom};
use super::statements::indented;
use crate::rewrite::Feature::*;

/// How a template comes to be processes.
struct Instances {
    parameters: String,
    /// What must be declared before the template, and after it.
    before: Vec<String>,
    after: Vec<String>,
    /// Its entries in the `system` line.
    listed: Vec<String>,
    members: Members,
}

impl Instances {
    fn named(parameters: &str, listed: &[&str], members: Vec<String>) -> Instances {
        Instances {
            parameters: parameters.to_owned(),
            before: Vec::new(),
            after: Vec::new(),
            listed: listed.iter().map(|name| (*name).to_owned()).collect(),
            members: Members::Listed(members),
        }
    }
}

fn label(word: &str, parts: &[String], separator: &str) -> String {
    if parts.is_empty() { String::new() } else { format!("{word} {}; ", parts.join(separator)) }
}

impl Author<'_> {
    pub fn model(&mut self) -> String {
        let mut lines = self.declarations();
        let (mut instances, mut listed) = (Vec::new(), Vec::new());
        let mut may_be_several = true;
        for name in ["P", "Q", "S"].into_iter().take(*self.random.pick(&[1, 2, 2, 2, 3])) {
            let is_several = may_be_several && self.sometimes(Templates, 60);
            may_be_several &= !is_several;
            self.nested(|author| {
                let own = if is_several { author.several(name) } else { author.single(name) };
                lines.extend(own.before);
                lines.push(author.template(name, &own.parameters, own.members));
                instances.extend(own.after);
                listed.extend(own.listed);
            });
        }
        lines.extend(instances);
        self.random.shuffle(&mut listed);
        let separator = if self.sometimes(Priorities, 40) { " < " } else { ", " };
        lines.push(format!("system {};\n", listed.join(separator)));
        lines.join("\n")
    }

    fn single(&mut self, name: &str) -> Instances {
        if !self.has(Templates) || !self.sometimes(ReferenceParameters, 60) {
            return Instances::named("", &[name], vec![name.to_owned()]);
        }
        let small = self.small();
        let mut parameters = format!("{small} &shared, clock &timer, {small} copied");
        let mut arguments = format!("{}, x, {}", self.one_of(&["v", "w"]), self.digit());
        self.scope.variables.extend(["copied", "shared", "shared"].map(str::to_owned));
        self.scope.clocks.push("timer".to_owned());
        if self.scope.channels.iter().any(|channel| channel.name == "c") {
            parameters += ", chan &link";
            arguments += ", c";
            self.scope.channels.push(Channel { name: "link", is_urgent: false, is_broadcast: false });
        }
        let instance = format!("{name}0");
        let after = vec![format!("{instance} = {name}({arguments});")];
        Instances { after, ..Instances::named(&parameters, &[&instance], vec![instance.clone()]) }
    }

    fn several(&mut self, name: &str) -> Instances {
        if self.has(Arrays) && self.sometimes(Quantifiers, 30) {
            self.scope.variables.push("mine[me]".to_owned());
            return Instances {
                before: vec!["typedef scalar[2] peer_t;".to_owned(), format!("{} mine[peer_t];", self.small())],
                members: Members::Symmetric(name.to_owned()),
                ..Instances::named("const peer_t me", &[name], Vec::new())
            };
        }
        let id = self.bind_index();
        let numbered = |name: &str| vec![format!("{name}(0)"), format!("{name}(1)")];
        match self.random.below(4) {
            0 => {
                let [one, other] = [0, 1].map(|number| format!("{name}{number}"));
                let after = vec![format!("{one} = {name}(0);"), format!("{other} = {name}(1);")];
                let members = vec![one.clone(), other.clone()];
                Instances { after, ..Instances::named(&format!("const id_t {id}"), &[&one, &other], members) }
            }
            1 if self.has(Shorthand) => {
                self.scope.values.push("given".to_owned());
                let partial = format!("{name}s");
                let after = vec![format!("{partial}(const id_t j) = {name}(1 - j, {});", self.digit())];
                let parameters = format!("const id_t {id}, const int given");
                Instances { after, ..Instances::named(&parameters, &[&partial], numbered(&partial)) }
            }
            _ => Instances::named(&format!("const id_t {id}"), &[name], numbered(name)),
        }
    }

    fn template(&mut self, name: &str, parameters: &str, members: Members) -> String {
        let stem = name.to_lowercase();
        let locations = Vec::from_iter((0..self.random.between(2, 4)).map(|number| format!("{stem}_{number}")));
        let clock = format!("{stem}_clock");
        let mut lines = vec![format!("clock {clock};")];
        self.scope.clocks.push(clock.clone());
        let variable = self.random.chance(40).then(|| format!("{stem}_count"));
        lines.extend(variable.iter().map(|variable| format!("{} {variable} = 0;", self.small())));
        self.scope.variables.extend(variable.clone());

        let family = Family { members, locations, clock, variable };
        let mut edges = Vec::new();
        let (mut states, mut committed, mut urgent) = (Vec::new(), Vec::new(), Vec::new());
        for (place, location) in family.locations.iter().enumerate() {
            let next = &family.locations[(place + 1) % family.locations.len()];
            let mut invariant = None;
            if place > 0 && self.has(Urgency) && self.sometimes(CommittedLocations, 15) {
                committed.push(location.clone());
            } else if place > 0 && self.sometimes(Urgency, 15) {
                urgent.push(location.clone());
            } else {
                let is_conditional = place == 1 && self.has(Shorthand) && self.has(Booleans);
                let bound = self.invariant(&family, place == 0);
                invariant = bound.map(|bound| if is_conditional { atom("flag").op("||", &bound) } else { bound });
            }
            if self.shape == Shape::Lively {
                edges.push(self.way_out(&family, location, next, invariant.is_some()));
            } else if self.shape == Shape::Free || place + 1 < family.locations.len() {
                edges.push(format!("{location} -> {next} {}", self.labels(&family)));
            }
            states.push(invariant.map_or(location.clone(), |invariant| format!("{location} {{ {invariant} }}")));
        }
        for _ in 0..self.random.between(0, 2) + u64::from(self.shape != Shape::Acyclic) {
            let [source, target] = self.ends(&family);
            edges.push(format!("{source} -> {target} {}", self.labels(&family)));
        }
        let branch_points = Vec::from_iter(self.sometimes(Shorthand, 15).then(|| self.branch(&family, &mut edges)));
        for (word, names) in
            [("state", states), ("branchpoint", branch_points), ("commit", committed), ("urgent", urgent)]
        {
            lines.push(label(word, &names, ", ").trim_end().to_owned());
        }
        lines.push(format!("init {};", family.locations[0]));
        lines.push(format!("trans\n{}", indented([edges.join(",\n") + ";"])));
        self.families.push(family);
        format!("process {name}({parameters}) {{\n{}}}", indented(lines))
    }

    fn ends<'f>(&mut self, family: &'f Family) -> [&'f String; 2] {
        let count = family.locations.len();
        let target = self.random.below(count).max(usize::from(self.shape == Shape::Acyclic));
        let source = self.random.below(if self.shape == Shape::Acyclic { target } else { count });
        [source, target].map(|place| &family.locations[place])
    }

    fn invariant(&mut self, family: &Family, is_initial: bool) -> Option<Expr> {
        if self.shape == Shape::Lively {
            return Some(self.upper_bound(&atom(&family.clock)));
        } else if !self.sometimes(Invariants, 50) {
            return None;
        }
        let clock = self.clock();
        let bound = self.upper_bound(&clock);
        let tests_an_integer = !is_initial && self.sometimes(IntegerInvariants, 25);
        Some(if tests_an_integer { bound.op("&&", &self.condition(0)) } else { bound })
    }

    /// An edge that needs no partner. Its guard seldom asks for more time than an invariant gives.
    fn way_out(&mut self, family: &Family, source: &str, target: &str, may_wait: bool) -> String {
        let clock = &family.clock;
        let least = (may_wait && self.random.chance(40)).then(|| self.one_of(&["> 0", ">= 1", ">= K"]));
        let guard = Vec::from_iter(least.map(|least| format!("{clock} {least}")));
        let mut updates = Vec::from_iter(self.random.chance(60).then(|| self.update()));
        updates.push(format!("{clock} = 0"));
        format!("{source} -> {target} {{ {}{}}}", label("guard", &guard, ""), label("assign", &updates, ", "))
    }

    /// To a symbolic query, each branch is one more choice.
    fn branch(&mut self, family: &Family, edges: &mut Vec<String>) -> String {
        let point = self.fresh("toss");
        let [source, target] = self.ends(family);
        edges.push(format!("{source} -> {point} {{ guard {}; }}", self.condition(0)));
        for weight in 1..=2 {
            let update = self.update();
            edges.push(format!(
                "{point} -> {target} {{ assign {update}, {} = 0; probability {weight}; }}",
                family.clock
            ));
        }
        point
    }

    fn labels(&mut self, family: &Family) -> String {
        self.nested(|author| {
            let count = if author.sometimes(Select, 35) { *author.random.pick(&[1, 1, 2]) } else { 0 };
            let select = Vec::from_iter((0..count).map(|_| format!("{} : id_t", author.bind_index())));
            let channel = (!author.scope.channels.is_empty() && author.random.chance(45))
                .then(|| author.random.pick(&author.scope.channels).clone());
            // Most edges of the first template send, so that the others have something to hear.
            let sends = author.random.chance(if author.families.is_empty() { 75 } else { 25 });
            let may_test_clocks = channel.as_ref().is_none_or(|channel| {
                !channel.is_urgent && (sends || !channel.is_broadcast || author.has(TimedReceivers))
            });
            let sync = channel.map(|channel| author.with_indices(channel.name) + if sends { "!" } else { "?" });
            let depth = author.random.between(0, 2) as u32;
            let mut tests = Vec::from_iter(author.random.chance(35).then(|| author.condition(depth)));
            if may_test_clocks {
                tests.extend((0..*author.random.pick(&[0, 1, 1, 2])).map(|_| author.clock_test()));
            }
            let guard = tests.into_iter().reduce(|all, test| all.op("&&", &test)).map(|all| all.to_string());
            let mut updates = Vec::from_iter((0..author.random.between(0, 3)).map(|_| author.update()));
            updates.extend(author.random.chance(40).then(|| author.reset()));
            updates.extend((author.shape == Shape::Lively).then(|| format!("{} = 0", family.clock)));
            let labels = [
                label("select", &select, ", "),
                label("guard", guard.as_slice(), ""),
                label("sync", sync.as_slice(), ""),
                label("assign", &updates, ", "),
            ];
            format!("{{ {}}}", labels.concat())
        })
    }
}
