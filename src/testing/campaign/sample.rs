//! What each test of a campaign is. That depends on the settings and the test's number alone, so that shards, resumed
//! runs and any number of threads all draw the same tests.

use serde_json::json;

use crate::base::number::{Random, Rational, ValueSet};
use crate::flatten::{measure, sample_values};
use crate::format::tchecker::tck_text;
use crate::language::model::{Kind, Property};
use crate::network::FINAL;
use crate::oracle::compile::{Compilation, Compiled};
use crate::question::{Answer, Ask, Deadline, NamedQuestion, Topic};
use crate::rewrite::disguise::{DISGUISES, Disguises, OF_CHANCES};
use crate::testing::built::Order;
use crate::testing::free::{self, FreeNetwork};
use crate::testing::generate::{Case, Recipe, generate};
use crate::testing::judge::{TestError, Tool, Trial};
use crate::testing::mutate::mutant;

/// Which values of `mu` a test tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Values {
    /// On, just inside or just outside an end of the set
    Ends,
    /// One in each of the 8C + 2 cells
    Empcheck,
    /// The values of empcheck, up to the first that accepts
    EmpcheckFast,
}

/// A user's model, compiled for each property that is to be tested.
pub struct Given {
    pub name: String,
    pub compilations: Vec<std::sync::Arc<Compilation>>,
}

impl Given {
    pub fn is_probabilistic(&self) -> bool {
        self.compilations[0].model(Some(&self.name)).is_ok_and(|compiled| compiled.model.kind == Kind::Probabilistic)
    }
}

pub struct Settings<'a> {
    pub tool: &'a Tool,
    pub seed: u64,
    pub recipe: Recipe<'a>,
    pub properties: Vec<Property>,
    /// The relations that are asked about, and consistency.
    pub games: Vec<Ask>,
    /// The ends of a chance that are asked for.
    pub chances: Vec<Ask>,
    /// Those of Uppaal's queries that are asked, about generated models.
    pub queries: Vec<Ask>,
    /// The inputs of each of the `networks`, for a game.
    pub inputs: Vec<String>,
    /// `None` lets each test draw its own.
    pub disguises: Option<Vec<String>>,
    pub values: Values,
    /// The most locations plus edges.
    pub max_size: Option<u64>,
    /// If there are any, these are tested and nothing is generated.
    pub given: Vec<Given>,
    /// Networks to test in place of generated ones, as `.tck` texts.
    pub networks: Vec<String>,
    /// The goal in each of the `networks`.
    pub labels: Vec<String>,
    /// The percentage of generated tests that are free networks.
    pub free: u64,
    /// The percentage that are big. With 0, no network is built at all.
    pub big: u64,
    /// If there are any, each test is built as one of these.
    pub orders: Vec<Order>,
    /// Whether the `networks` are changed before they are tested.
    pub mutates: bool,
}

/// A network that no tiles made, as a `.tck` text, and what to ask about it.
pub struct FreeTest {
    pub text: String,
    pub questions: Vec<NamedQuestion>,
}

/// Whether a test is drawn for the first time, or because no run took the last one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Draw {
    First,
    Again,
}

/// What a big test fixes of its model.
#[derive(Clone, Copy)]
pub struct Bulk {
    pub tiles: u64,
    pub property: Property,
}

/// What a disguise is put on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// A network that no tiles made.
    Free,
    Tiles(Kind),
}

/// Where a test's model is kept.
pub enum TestModel<'a> {
    Generated(Box<Case>),
    Given(&'a Given),
}

impl TestModel<'_> {
    /// The model for each property.
    pub fn models(&self) -> Vec<Compiled<'_>> {
        match self {
            TestModel::Generated(case) => case.compilation.models().collect(),
            TestModel::Given(given) => {
                given.compilations.iter().filter_map(|compilation| compilation.model(Some(&given.name)).ok()).collect()
            }
        }
    }
}

pub fn size_of(compiled: Compiled) -> u64 {
    let (locations, edges) = measure(compiled.program(), &compiled.expansion());
    locations + edges
}

/// Values on and beside each end of the set.
fn near_ends(set: &ValueSet, random: &mut Random) -> Vec<Rational> {
    let ends = set.intervals().flat_map(|part| [part.low.value(), part.high.value()]).flatten().take(200);
    let beside = |end: Rational| {
        let step = Rational::new(1, end.denominator().saturating_mul(*random.pick(&[2, 2, 3, 4, 7])));
        [Some(end), step.and_then(|step| end.checked_add(step)), step.and_then(|step| end.checked_sub(step))]
    };
    ends.flat_map(beside).flatten().filter(|value| *value >= Rational::ZERO).collect()
}

impl Settings<'_> {
    pub const USUAL_BIG: u64 = 8;

    /// What must be the same for two logs to be parts of one campaign.
    pub fn identity(&self) -> serde_json::Value {
        let Recipe { tiles, kind, shape, max_constant, library, parameters, .. } = &self.recipe;
        let digest = |texts: Vec<&str>| (!texts.is_empty()).then(|| fingerprint(&texts));
        let mut adapter = self.tool.adapter.clone();
        // What a known fault is called changes no result.
        for known in adapter.iter_mut().flat_map(|adapter| &mut adapter.known) {
            known.name = None;
        }
        let adapter = json!(adapter).to_string();
        let mut identity = json!({
            "tool": self.tool.name(), "adapter": digest(vec![&adapter]), "seed": self.seed, "tiles": tiles,
            "kind": kind, "shape": shape, "max_constant": max_constant, "max_size": self.max_size,
            "properties": self.properties, "disguises": self.disguises, "values": self.values,
            "from": digest(library.iter().flat_map(|library| &library.0).map(|entry| entry.text.as_str()).collect()),
            "files": digest(self.given.iter().flat_map(|given| [&given.name, given.compilations[0].text()]).collect()),
        });
        // Older logs have no such key.
        if !self.networks.is_empty() {
            identity["networks"] =
                json!(digest(self.networks.iter().chain(&self.labels).map(String::as_str).collect()));
        }
        if ![0, 50].contains(&self.free) {
            identity["free"] = json!(self.free);
        }
        if ![0, Settings::USUAL_BIG].contains(&self.big) {
            identity["big"] = json!(self.big);
        }
        if !self.orders.is_empty() {
            identity["built"] = json!(self.orders);
        }
        if !self.games.is_empty() {
            identity["games"] = json!([json!(self.games), json!(self.inputs)]);
        }
        if !self.chances.is_empty() {
            identity["chances"] = json!(self.chances);
        }
        if !self.queries.is_empty() {
            identity["queries"] = json!(self.queries);
        }
        if self.mutates {
            identity["mutate"] = json!(true);
        }
        if let Some(baseline) = &self.tool.baseline {
            identity["baseline"] = json!(digest(vec![&json!(baseline.adapter).to_string()]));
        }
        if let Some(count) = parameters {
            identity["parameters"] = json!(count);
        }
        identity
    }

    /// Tells a test from those of every other campaign.
    pub fn origin(&self, index: u64) -> String {
        format!("{}-{index}", fingerprint(&[&self.identity().to_string()]))
    }

    pub fn generates(&self) -> bool {
        self.given.is_empty() && self.networks.is_empty()
    }

    /// The network of a test, if no tiles make it.
    pub fn free_test(&self, index: u64, draw: Draw, random: &mut Random) -> Option<FreeTest> {
        /// Tiles come first, so that a checker which is wrong on nearly everything is shown a model
        /// with a name for each part.
        const FIRST_FREE: u64 = 20;
        let files = (self.given.len() + self.networks.len()) as u64;
        if files > 0 {
            let place = ((index % files) as usize).checked_sub(self.given.len())?;
            // Each is tested as it is first.
            let mutant = if self.mutates && index >= files { mutant(&self.networks, place, random) } else { None };
            let text = mutant.or_else(|| self.networks.get(place).cloned())?;
            let asks = self.properties.iter().map(|property| Ask::from(*property)).chain(self.chances.iter().copied());
            let questions = asks.map(|ask| NamedQuestion::asking(ask, &self.labels, &[])).collect();
            return Some(FreeTest { text, questions });
        }
        let wants_tiles = index < FIRST_FREE && draw == Draw::First && self.free < 100;
        if wants_tiles || self.free == 0 || !random.chance(self.free) {
            return None;
        }
        let property = *random.pick(&self.properties);
        let accepting = random.chance(50);
        let FreeNetwork { network, goals } = free::generate(&self.tool.features(), property, accepting, random)?;
        let questions = goals.iter().map(|labels| NamedQuestion::new(property, labels)).collect();
        Some(FreeTest { text: tck_text(&network), questions })
    }

    /// The model of a test, and whether the test is meant to accept.
    pub fn model(
        &self,
        index: u64,
        bulk: Option<Bulk>,
        random: &mut Random,
    ) -> Result<(TestModel<'_>, bool), TestError> {
        if !self.given.is_empty() {
            return Ok((
                TestModel::Given(&self.given[(index % (self.given.len() + self.networks.len()) as u64) as usize]),
                true,
            ));
        }
        let property = bulk.map_or_else(|| *random.pick(&self.properties), |bulk| bulk.property);
        let accepting = random.chance(50);
        let implied = self.recipe.parameters.filter(|count| *count > 0).map(|_| Kind::Parametric);
        let mut kinds = self.recipe.kind.or(implied).map_or_else(|| self.tool.kinds().to_vec(), |kind| vec![kind]);
        // Only plain models have many clocks, and edges that reset what they test.
        kinds.extend(kinds.contains(&Kind::Plain).then_some(Kind::Plain));
        random.shuffle(&mut kinds);
        let mut refusal = String::new();
        for kind in kinds {
            // A value just outside a set is a nearer miss than an empty set.
            let near_miss = kind == Kind::Parametric
                && self.values == Values::Ends
                && !self.tool.target().format().asks(Topic::Parameters)
                && random.chance(40);
            // EmpCheck's cells are those of the paper's class.
            let usual = (self.values == Values::Ends && self.recipe.library.is_none())
                .then(|| *random.pick(&[0, 0, 0, 1, 2, 2, 3]));
            let parameters = self.recipe.parameters.or(usual);
            let recipe = Recipe {
                tiles: bulk.map(|bulk| bulk.tiles).or(self.recipe.tiles),
                kind: Some(kind),
                parameters,
                property,
                accepting: Some(accepting || near_miss),
                ..self.recipe.clone()
            };
            match self.sized(recipe, random) {
                Ok(case) => return Ok((TestModel::Generated(Box::new(case)), accepting)),
                Err(message) => refusal = message,
            }
        }
        Err(TestError::Unable(refusal))
    }

    pub(super) fn sized(&self, mut recipe: Recipe, random: &mut Random) -> Result<Case, String> {
        const USUAL_TILE: u64 = 6;
        let Some(most) = self.max_size else { return generate(&recipe, random) };
        let mut tiles = recipe.tiles.unwrap_or_else(|| random.between(1, most / USUAL_TILE + most / 50));
        for _ in 0..200 {
            recipe.tiles = Some(tiles.min(crate::base::limits::INSTANCES));
            let case = generate(&recipe, random)?;
            let size = case.compilation.models().next().map(size_of);
            match size {
                Some(size) if size > most => tiles = (tiles.saturating_mul(most) / size).max(1),
                _ => return Ok(case),
            }
        }
        Err(format!("no model was small enough for --max-size {most}"))
    }

    pub fn disguises(&self, subject: Subject, random: &mut Random) -> Disguises {
        let listed = |names: &Option<Vec<String>>, name: &str| {
            names.as_ref().is_none_or(|names| names.iter().any(|listed| listed == name))
        };
        let percent = if self.disguises.is_some() { 100 } else { *random.pick(&[0, 8, 15, 15, 25, 25, 45]) };
        let features = self.tool.features();
        let is_weighted =
            subject == Subject::Tiles(Kind::Priced) || self.tool.target().format().asks(Topic::Parameters);
        let is_of_chances = subject == Subject::Tiles(Kind::Probabilistic);
        let allowed = if is_of_chances { &OF_CHANCES[..] } else { &DISGUISES }.iter().filter(|disguise| {
            disguise.suits(&features, is_weighted)
                && (subject != Subject::Free || disguise.is_general)
                && listed(&self.disguises, disguise.name)
                && self.tool.adapter.as_ref().is_none_or(|adapter| listed(&adapter.disguises, disguise.name))
        });
        // The order of declarations decides which way a search goes first, and like the spelling costs
        // nothing to change.
        let worn = allowed.filter(|disguise| {
            random.chance(if ["shuffle", "spelling", "scopes"].contains(&disguise.name) {
                percent.max(50)
            } else {
                percent
            })
        });
        Disguises { names: worn.map(|disguise| disguise.name.to_owned()).collect(), seed: random.between(0, 999_999) }
    }

    /// The values of the parameters for each trial.
    pub fn points(
        &self,
        model: &TestModel,
        compiled: Compiled,
        accepting: bool,
        random: &mut Random,
    ) -> Result<Vec<Vec<Rational>>, TestError> {
        const MOST_FOR_A_GIVEN_MODEL: usize = 12;
        let answer = &compiled.answer.value;
        if compiled.model.kind != Kind::Parametric || self.tool.target().format().asks(Topic::Parameters) {
            return Ok(vec![Vec::new()]);
        } else if self.values != Values::Ends {
            return self.cells(compiled);
        }
        let mut points = match answer {
            Answer::Set(set) => near_ends(set, random).into_iter().map(|mu| vec![mu]).collect(),
            _ => answer.telling_points().unwrap_or_default(),
        };
        if let TestModel::Generated(case) = model {
            points.retain(|point| *point != [Rational::ZERO] || random.chance(20));
            points.extend(std::iter::repeat_n(case.pivot.clone(), 1 + points.len() / 3));
            random.shuffle(&mut points);
            points.sort_by_key(|point| answer.holds_at(point) != accepting);
            points.truncate(1);
        } else {
            random.shuffle(&mut points);
            let simplest = Some(answer.simplest()).filter(|point| !point.is_empty());
            points.insert(0, simplest.unwrap_or_else(|| vec![Rational::ONE; compiled.model.parameter_count()]));
            points.truncate(MOST_FOR_A_GIVEN_MODEL);
        }
        Ok(points)
    }

    fn cells(&self, compiled: Compiled) -> Result<Vec<Vec<Rational>>, TestError> {
        if !compiled.model.parameters.is_empty() {
            return Err(TestError::Unable(
                "EmpCheck has no cells for a model that names its parameters; use --values ends".to_owned(),
            ));
        }
        let (locations, _) = measure(compiled.program(), &compiled.expansion());
        let cells = sample_values(compiled.answer.max_constant, locations as usize)
            .map_err(|limit| TestError::Unable(limit.message))?;
        let mut points: Vec<_> =
            crate::verify::sweep_order(cells.len()).into_iter().map(|cell| vec![cells[cell]]).collect();
        if self.values == Values::EmpcheckFast
            && let Some(first) = points.iter().position(|point| compiled.answer.value.holds_at(point))
        {
            points.truncate(first + 1);
        }
        Ok(points)
    }

    pub(super) fn trial_of_chance(&self, ask: Ask, deadline: Option<Deadline>, random: &mut Random) -> Trial {
        let question = NamedQuestion { deadline, ..NamedQuestion::asking(ask, &[FINAL.to_owned()], &[]) };
        Trial { disguises: self.disguises(Subject::Tiles(Kind::Probabilistic), random), ..Trial::plain(question) }
    }

    /// The query that a test asks, if it asks one. Half of all tests do, unless there is no other question.
    pub fn query(&self, random: &mut Random) -> Option<Ask> {
        let has_others = !(self.properties.is_empty() && self.games.is_empty() && self.chances.is_empty());
        (!self.queries.is_empty() && (!has_others || random.chance(50))).then(|| *random.pick(&self.queries))
    }

    /// Whether a generated test asks for chances. That is as likely as any one other question.
    pub fn draws_chances(&self, random: &mut Random) -> bool {
        let may = !self.chances.is_empty() && self.generates() && self.orders.is_empty();
        may && random.below(self.games.len() + self.properties.len() + self.chances.len()) < self.chances.len()
    }

    pub fn trials(
        &self,
        model: &TestModel,
        compiled: Compiled,
        accepting: bool,
        random: &mut Random,
    ) -> Result<Vec<Trial>, TestError> {
        if compiled.model.kind == Kind::Probabilistic {
            return Ok(self.chances.iter().map(|ask| self.trial_of_chance(*ask, None, random)).collect());
        }
        let question = NamedQuestion::accepting(compiled.oracle.property);
        let points = self.points(model, compiled, accepting, random)?;
        let trial = |point| {
            let disguises = self.disguises(Subject::Tiles(compiled.model.kind), random);
            Trial { point, disguises, ..Trial::plain(question.clone()) }
        };
        Ok(points.into_iter().map(trial).collect())
    }
}

/// FNV-1a, which unlike the standard hashers is the same in every release and on every machine.
fn fingerprint(texts: &[&str]) -> String {
    let bytes = texts.iter().flat_map(|text| text.bytes().chain([0]));
    format!(
        "{:016x}",
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
    )
}
