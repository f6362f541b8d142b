//! Random networks, converted to each target, against the engine's answer on their source.

use super::{for_target, portable};
use crate::base::diagnostic::Code;
use crate::base::number::{Random, seeds};
use crate::engine::{self, Resources};
use crate::format::emit::Emission;
use crate::format::reader::Reader;
use crate::format::{Target, is_reserved};
use crate::language::model::Property;
use crate::question::{NamedQuestion, Problem, Query, Question, Topic};
use crate::rewrite::Feature;
use crate::testing::free;

/// Writes a model in Uppaal's language. Each has only some constructs, so that the smaller targets take a share.
struct Author {
    random: Random,
    /// How likely each construct is to be in use, in percent.
    richness: u64,
    seed: u64,
    is_shared: bool,
}

impl Author {
    /// One of the `plain` texts, or of those `rare` ones that this model uses.
    fn pick(&mut self, plain: &[&str], rare: &[&str]) -> String {
        let is_used = |text: &&&str| {
            let construct = text.bytes().fold(0, |hash: u64, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
            Random::stream(self.seed, construct).chance(self.richness)
        };
        let choices = Vec::from_iter(plain.iter().chain(rare.iter().filter(is_used)));
        self.random.pick(&choices).replace('#', &self.random.below(3).to_string())
    }

    fn guard(&mut self, may_test_clocks: bool) -> String {
        let on_integers = self.pick(
            &["true", "true"],
            &[
                "v == #",
                "v != #",
                "v < # || b",
                "!(v == # && b)",
                "one[0] == #",
                "many[v] > #",
                "is_low()",
                "(v & 1) == 1",
                "v > -1",
                "(b ? v : 1) == #",
            ],
        );
        if !may_test_clocks {
            return on_integers;
        }
        let on_clocks = self.pick(
            &["true", "x > #", "x <= #", "x >= #"],
            &[
                "x == #",
                "y < #",
                "x > -1",
                "x <= -1",
                "x - y > #",
                "x > v",
                "solo[v / 3] > #",
                "pair[v % 2] < #",
                "(b || y > 2)",
            ],
        );
        format!("({on_integers}) && {on_clocks}")
    }

    fn update(&mut self) -> String {
        self.pick(
            &["", "x = 0"],
            &[
                "y = 0",
                "x = #",
                "v = #",
                "v = 2 - v",
                "v = (v + 1) % 3, b = v == 1",
                "b = !b",
                "one[v / 3] = v",
                "many[v] = #",
                "stir()",
                "pair[v % 2] = 0",
                "x = v",
            ],
        )
    }

    fn edge(&mut self, source: usize, target: usize) -> String {
        let sync = if self.is_shared || self.random.chance(30) {
            self.pick(
                &["", ""],
                &[
                    "c!", "c?", "c!", "c?", "all!", "all?", "all?", "now!", "now?", "alarm!", "alarm?", "to[v]!",
                    "to[#]?",
                ],
            )
        } else {
            String::new()
        };
        let is_urgent = sync.starts_with("now") || sync.starts_with("alarm");
        let mut labels = format!("guard {};", self.guard(!is_urgent));
        let update = self.update();
        for (keyword, text) in [("sync", sync), ("assign", update)] {
            if !text.is_empty() {
                labels += &format!(" {keyword} {text};");
            }
        }
        format!("l{source} -> l{target} {{ {labels} }}")
    }

    fn process(&mut self, name: &str) -> String {
        let invariants = [0; 3].map(|_| {
            self.pick(
                &["", "", "{ x <= 2 }"],
                &["{ y < 3 }", "{ b imply x <= 1 }", "{ v < 2 }", "{ x <= v + 1 }", "{ is_low() }"],
            )
        });
        let urgency = self.pick(&["", ""], &["urgent l#;", "commit l#;", "commit l1;"]);
        let mut edges = vec![self.edge(0, 1), self.edge(1, 2)];
        for _ in 0..self.random.below(3) {
            let [source, target] = [0; 2].map(|_| self.random.below(3));
            edges.push(self.edge(source, target));
        }
        // The clocks rule these out, so no run aborts.
        if invariants[0].starts_with("{ x <= 2") {
            let aborting = self.pick(&["x = 0"], &["v = 3", "v = v - 1", "many[v + 1] = 0", "v = 2 / v", "x = v - 1"]);
            edges.push(format!("l0 -> l2 {{ guard x > 4; assign {aborting}; }}"));
        }
        let [first, second, third] = invariants;
        let variables = if self.is_shared { "" } else { VARIABLES };
        let edges = edges.join(",\n    ");
        format!(
            "process {name}() {{ {variables}
                state l0 {first}, l1 {second}, l2 {third}; {urgency} init l0;
                trans {edges}; }}\n"
        )
    }

    fn query(&mut self, last: &str) -> String {
        let goals = ["P.l2", "@.l2", "P.l2 || @.l1", "P.l2 && @.l2", "P.l1 && !@.l0"];
        let goal =
            self.pick(&goals, &["@.l2 && $v == #", "P.l1 && $x > 2", "$b && $y - $x > 1", "$many[1] == 0 && P.l#"]);
        format!("E<> {}", goal.replace('@', last).replace('$', if self.is_shared { "" } else { "P." }))
    }
}

const VARIABLES: &str = "
    clock x, y, solo[1], pair[2]; int[0, 2] v, one[1], many[3] = {0, 1, 2}; bool b;
    bool is_low() { int[0, 4] twice = 2 * v; return twice < 3; }
    void add(int[1, 2] amount) { v = (v + amount) % 3; }
    void stir() { add(v % 2 + 1); if (b) add(v / 2 + 1); for (i : int[0, 1]) { b = !b; add(b + 1); } }";

/// A model, and a query about reachability.
fn random_uppaal(seed: u64) -> (String, String) {
    let mut random = Random::new(seed);
    let richness = *random.pick(&[5, 15, 30, 100]);
    let is_shared = random.chance(75);
    let names = &["P", "Q", "R"][..random.between(1, 3) as usize];
    let mut author = Author { random, richness, seed, is_shared };
    let mut model = "chan c, to[3]; broadcast chan all; urgent chan now; urgent broadcast chan alarm;".to_owned();
    model += if is_shared { VARIABLES } else { "" };
    model.extend(names.iter().map(|name| author.process(name)));
    model += &format!("system {};\n", names.join(", "));
    (model, author.query(names[names.len() - 1]))
}

fn accepts(problem: &Problem) -> Result<bool, String> {
    let found = engine::answer(problem, &Resources::default()).map_err(|error| error.diagnostic.message)?;
    Ok(!found.answer.is_empty())
}

/// For each target, how often it was held to the answers no and yes.
struct Tally(Vec<[usize; 2]>);

impl Tally {
    fn new() -> Tally {
        Tally(vec![[0; 2]; Target::ALL.len()])
    }

    /// The written file is read again where the format can. Elsewhere the rewritten network is answered.
    fn check(&mut self, problem: &Problem, expected: bool, source: &str) {
        let topic = problem.question.rules().topic();
        for (target, counts) in Target::ALL.iter().zip(&mut self.0).filter(|(target, _)| target.format().asks(topic)) {
            let converted = match for_target(problem.clone(), *target) {
                Ok(converted) => converted,
                Err(refusal) => {
                    let is_native = problem.network.follows_uppaal && [Target::Uppaal, Target::Xta].contains(target);
                    let is_honest = [Code::Unsupported, Code::Limit].contains(&refusal.code);
                    assert!(is_honest && !is_native, "{target:?}: {refusal:?}\n{source}");
                    continue;
                }
            };
            let emission = Emission::of_conversion(converted, *target, None);
            let files = emission.files("model");
            let context = format!("{target:?}\n{source}\n{}", files.model.text);
            let written = match (target.format().read_back)(&files, &emission.problem) {
                // Reading spells out each way not to hear, and the written file has those of its source too.
                Some(Err(limit)) if limit.code == Code::Limit && emission.problem.network.has_timed_receivers() => {
                    continue;
                }
                Some(read) => read.unwrap_or_else(|error| panic!("{error:?}\n{context}")),
                None => emission.problem,
            };
            assert_eq!(accepts(&written), Ok(expected), "{context}");
            counts[usize::from(expected)] += 1;
        }
    }

    fn assert_each_target_had_both_answers(&self) {
        let is_rare = |(target, counts): &(&Target, &[usize; 2])| {
            target.format().asks(Topic::Reach) && counts.iter().any(|count| *count < 3)
        };
        assert_eq!(Target::ALL.iter().zip(&self.0).find(is_rare), None);
    }
}

#[test]
fn uppaals_networks_keep_their_answers_in_each_target() {
    let Some(Reader::Queried(reader)) = Target::Xta.format().reader else { panic!("it has queries") };
    let mut tally = Tally::new();
    for seed in seeds(500) {
        let (model, query) = random_uppaal(seed);
        let source = format!("seed {seed}: {query}\n{model}");
        let problem = match reader.problem(&model, &query) {
            Err(refusal) if refusal.code == Code::Unsupported => continue,
            read => read.unwrap_or_else(|error| panic!("{error:?}\n{source}")),
        };
        let expected = accepts(&problem).unwrap_or_else(|error| panic!("{error}\n{source}"));
        let Question::Query(Query::Possibly(goal)) = &problem.question else { panic!("{source}") };
        if problem.network.beyond_other_formats().is_some() {
            assert_eq!(portable(problem.network.clone(), goal).err().unwrap().code, Code::Unsupported);
            continue;
        }
        let mut portable = portable(problem.network.clone(), goal).unwrap();
        // What is declared and never used would keep the smaller targets out.
        if seed % 4 > 0 {
            portable.network.unshare();
            portable.network.drop_unused();
        }
        tally.check(&portable, expected, &source);
    }
    tally.assert_each_target_had_both_answers();
}

#[test]
fn tcheckers_networks_keep_their_answers_in_each_target() {
    let mut tally = Tally::new();
    for seed in seeds(360) {
        let format = Target::ALL[seed as usize % Target::ALL.len()].format();
        let features = [format.allowed(), vec![Feature::Spelling]].concat();
        let property = format.property([Property::Reach, Property::Buchi][seed as usize / 12 % 2]);
        let Some(free) = free::generate(&features, property, seed % 5 < 3, &mut Random::new(seed)) else { continue };
        let source = format!("seed {seed}\n{}", crate::format::tchecker::tck_text(&free.network));
        for labels in free.goals.iter().take(2) {
            let question = NamedQuestion::new(property, labels);
            let mut problem = question.about(free.network.clone()).unwrap();
            let expected = accepts(&problem).unwrap();
            problem.network.respell(is_reserved);
            tally.check(&problem, expected, &format!("{labels:?}, {source}"));
        }
    }
    tally.assert_each_target_had_both_answers();
}
