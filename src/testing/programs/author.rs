//! What is known while a model is written: the features that it may use, and the names in scope.

use crate::base::number::Random;
use crate::question::Ask;
use crate::rewrite::Feature;

/// No integer is larger.
pub const TOP: u64 = 3;
/// These stand for the constant that is varied to find where an answer turns.
pub const MODEL_HOLE: char = '$';
pub const QUERY_HOLE: char = '#';
/// In a name, it stands for any index.
pub const INDEX: char = '@';

/// Without these there is hardly a model.
const ALWAYS_KEPT: [Feature; 7] = [
    Feature::Integers,
    Feature::Invariants,
    Feature::StrictBounds,
    Feature::ClockEqualities,
    Feature::Channels,
    Feature::IntegerQueries,
    Feature::ClockQueries,
];

#[derive(Clone)]
pub struct Channel {
    pub name: &'static str,
    pub is_urgent: bool,
    pub is_broadcast: bool,
}

#[derive(Clone, Default)]
pub struct Scope {
    /// Integers that can only be read.
    pub values: Vec<String>,
    pub variables: Vec<String>,
    pub flags: Vec<String>,
    pub clocks: Vec<String>,
    /// Those of the `values` that are 0 or 1.
    pub indices: Vec<String>,
    pub channels: Vec<Channel>,
    /// Each takes two integers, and gives one.
    pub functions: Vec<String>,
    /// Each takes a variable by reference, and an integer.
    pub procedures: Vec<String>,
    /// Whether `restart` resets a clock.
    pub has_restart: bool,
    /// Conditions that are written out.
    pub conditions: Vec<String>,
    /// Updates that are written out.
    pub updates: Vec<String>,
}

/// The processes of one template, as a query names them.
pub struct Family {
    pub members: Members,
    pub locations: Vec<String>,
    pub clock: String,
    pub variable: Option<String>,
}

pub enum Members {
    Listed(Vec<String>),
    /// One for each value of a scalar, which only a quantifier can tell apart.
    Symmetric(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// No edge leads back. Few states are reached, so each calculation shows in them.
    Acyclic,
    /// Each state is left by a step within a bounded time, as some checkers' paths assume.
    Lively,
    Free,
}

pub struct Author<'a> {
    pub random: &'a mut Random,
    pub ask: Ask,
    features: Vec<Feature>,
    pub shape: Shape,
    pub scope: Scope,
    pub families: Vec<Family>,
    names: u32,
}

impl<'a> Author<'a> {
    /// Each model does without some of the `allowed` features, so that the others meet more often.
    pub fn new(ask: Ask, allowed: &[Feature], random: &'a mut Random) -> Author<'a> {
        let is_about_paths = matches!(ask, Ask::Eventually | Ask::PotentiallyAlways | Ask::LeadsTo | Ask::Deadlock);
        let mut features = allowed.to_vec();
        features.retain(|feature| ALWAYS_KEPT.contains(feature) || random.chance(70));
        if is_about_paths {
            features.retain(|feature| ![Feature::Priorities, Feature::TimedReceivers].contains(feature));
        }
        let usual = if is_about_paths { Shape::Lively } else { Shape::Acyclic };
        let shape = *random.pick(&[usual, usual, usual, Shape::Acyclic, Shape::Free]);
        Author { random, ask, features, shape, scope: Scope::default(), families: Vec::new(), names: 0 }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn sometimes(&mut self, feature: Feature, percent: u64) -> bool {
        self.has(feature) && self.random.chance(percent)
    }

    pub fn one_of(&mut self, words: &[&'static str]) -> &'static str {
        self.random.pick::<&str>(words)
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// What `write` declares is out of scope afterwards.
    pub fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let written = write(self);
        self.scope = outer;
        written
    }

    /// A fresh name for a value of `id_t`.
    pub fn bind_index(&mut self) -> String {
        let name = self.fresh("i");
        self.scope.values.push(name.clone());
        self.scope.indices.push(name.clone());
        name
    }

    /// One name of a list that is not empty, with its indices. The innermost is likeliest.
    pub fn name_from(&mut self, list: fn(&Scope) -> &Vec<String>) -> String {
        let names = list(&self.scope);
        let name = if self.random.chance(30) { &names[names.len() - 1] } else { self.random.pick(names) };
        self.with_indices(&name.clone())
    }

    pub fn with_indices(&mut self, name: &str) -> String {
        name.chars().map(|c| if c == INDEX { self.index() } else { c.to_string() }).collect()
    }

    fn index(&mut self) -> String {
        if !self.scope.indices.is_empty() && self.random.chance(75) {
            self.name_from(|scope| &scope.indices)
        } else if self.sometimes(Feature::Division, 40) {
            format!("{} % 2", self.one_of(&["v", "w"]))
        } else {
            self.random.between(0, 1).to_string()
        }
    }

    /// The type of each integer.
    pub fn small(&self) -> &'static str {
        if self.has(Feature::Shorthand) { "small_t" } else { "int[0, 3]" }
    }

    pub fn digit(&mut self) -> u64 {
        self.random.between(0, TOP)
    }
}
