//! Which built networks a campaign puts to its checker: big ones, thrifty ones, and flawed ones.

use super::pace::Growth;
use super::sample::Settings;
use crate::base::number::Random;
use crate::format::Target;
use crate::language::model::{Kind, Property};
use crate::testing::built::{Blueprint, Family, Order, Purpose, TILES, families};

/// The first tests stay small, so that a checker which is wrong on nearly everything is soon told so.
const FIRST_BIG: u64 = 100;
const FIRST_SMALL: u64 = 20;
/// Each is a percentage of the tests.
const THRIFTY_SHARE: u64 = 4;
const FLAWED_SHARE: u64 = 8;

/// What one test of a campaign is to be.
pub enum Plan {
    /// Its size is still to be chosen, unless the user has done so.
    Big(Order, Growth),
    /// Each is put to one run, since they differ in what is read and not in how it is searched.
    Flawed(Vec<Blueprint>, Property),
    Small(Blueprint, Property),
}

/// More would cost us longer to generate than the checker to search.
const MOST_TILES: u64 = 2_100;

impl Settings<'_> {
    fn suits(&self, family: &Family) -> bool {
        let adapter = self.tool.adapter.as_ref();
        let is_offered = match family.purpose {
            Purpose::Size { .. } => true,
            Purpose::Economy { promises, .. } => adapter.is_some_and(|adapter| {
                adapter.output.states.is_some() && adapter.runs.iter().any(|run| run.makes(promises))
            }),
            Purpose::Flaw(flaw) => {
                adapter.is_some_and(|adapter| adapter.notices.contains(&flaw))
                    && (flaw.is_met_by_a_run() || self.tool.target() == Target::OF_SAVED_NETWORKS)
            }
        };
        is_offered
            && self.tool.kinds().contains(&Kind::Plain)
            && family.property.is_none_or(|property| self.properties.contains(&property))
    }

    /// `None` leaves the test to tiles or a free network.
    pub fn plan(&self, index: u64, random: &mut Random) -> Option<Plan> {
        if !self.orders.is_empty() {
            return self.plan_of(random.pick(&self.orders).clone(), random);
        }
        if self.big == 0 || !self.generates() {
            return None;
        }
        let lot = random.between(0, 99);
        let (first, is_drawn): (u64, fn(&Purpose) -> bool) = match lot.checked_sub(self.big) {
            None => (if self.big < 100 { FIRST_BIG } else { 0 }, |purpose| matches!(purpose, Purpose::Size { .. })),
            Some(rest) if rest < THRIFTY_SHARE => (FIRST_SMALL, |purpose| matches!(purpose, Purpose::Economy { .. })),
            Some(rest) if rest < THRIFTY_SHARE + FLAWED_SHARE => {
                (FIRST_SMALL, |purpose| matches!(purpose, Purpose::Flaw(_)))
            }
            Some(_) => return None,
        };
        let drawn = families().filter(|family| is_drawn(&family.purpose) && self.suits(family));
        // Those with many variants come more often.
        let weight = |name: &str| match name {
            "typing" | "processes" => 3,
            "declaration" | "index" | "path" | "cycle" | "scopes" => 2,
            _ => 1,
        };
        let mut names = Vec::from_iter(drawn.flat_map(|family| std::iter::repeat_n(family.name, weight(family.name))));
        names.extend((lot < self.big).then_some(TILES));
        let family = names.get(random.below(names.len())).filter(|_| index >= first)?;
        self.plan_of(Order { family: (*family).to_owned(), size: None, seed: None }, random)
    }

    fn plan_of(&self, order: Order, random: &mut Random) -> Option<Plan> {
        const FLAWED_PAIRS: usize = 6;
        let mut property = *random.pick(&self.properties);
        let Some(family) = families().find(|family| family.name == order.family) else {
            return Some(Plan::Big(order, Growth { name: TILES, property, sizes: 1..=MOST_TILES, degree: 1 }));
        };
        property = family.property.unwrap_or(property);
        let mut blueprint = |sizes: &[u64]| Blueprint {
            family: order.family.clone(),
            size: order.size.unwrap_or_else(|| *random.pick(sizes)),
            seed: order.seed.unwrap_or_else(|| random.between(0, 999_999)),
        };
        Some(match family.purpose {
            Purpose::Size { degree } => {
                Plan::Big(order, Growth { name: family.name, property, sizes: family.sizes.clone(), degree })
            }
            Purpose::Economy { .. } => Plan::Small(blueprint(&[*family.sizes.end()]), property),
            Purpose::Flaw(_) if order.seed.is_some() => Plan::Small(blueprint(&[2]), property),
            Purpose::Flaw(_) => {
                let drawn = (0..FLAWED_PAIRS).map(|_| blueprint(&[2, 3, 4, 7, 128, 256, 257]));
                let pair = |one: Blueprint| [one.seed & !1, one.seed | 1].map(|seed| Blueprint { seed, ..one.clone() });
                Plan::Flawed(drawn.flat_map(pair).collect(), property)
            }
        })
    }
}
