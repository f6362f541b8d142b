//! The tests of a campaign that ask about a relation or about consistency.

use super::sample::{Bulk, Settings};
use crate::base::number::Random;
use crate::format::tchecker::{parse_tck, problem_text};
use crate::language::model::Property;
use crate::question::{Ask, NamedQuestion, Problem, Relation};
use crate::testing::built::{Built, Demand};
use crate::testing::judge::{Limits, Test, TestError, Tool, Trial, Wording};
use crate::testing::pairs::{free_game, game_on, twins};

/// One question about one text.
pub struct Game {
    pub text: String,
    pub question: NamedQuestion,
    /// What the weights say, for twins.
    pub twins: Option<Twins>,
}

#[derive(Clone, Copy)]
pub struct Twins {
    pub holds: bool,
    pub tiles: u32,
}

impl Game {
    fn of(problem: &Problem) -> Game {
        Game { text: problem_text(problem), question: NamedQuestion::of(problem), twins: None }
    }

    /// `None` if it is too large for the checker's format or for the engine, or is no question for a changed network.
    pub fn test<'a>(&self, tool: &'a Tool, limits: Limits) -> Result<Option<Test<'a>>, TestError> {
        let test = match self.twins {
            Some(Twins { holds, .. }) => {
                let demand = Demand::Answer { accepts: holds };
                Test::of_built(tool, &Built { text: self.text.clone(), question: self.question.clone(), demand })
            }
            None => {
                Test::of_network(tool, &self.text, &Trial::plain(self.question.clone()), Wording::Rewritten, limits)
            }
        };
        match test {
            Err(TestError::Unable(_)) => Ok(None),
            other => other.map(Some),
        }
    }
}

/// A pair, and what else it gives for nothing: the two swapped, and each side against itself.
fn with_relatives(problem: &Problem) -> Vec<Game> {
    let mut games = vec![Game::of(problem)];
    if let Some(second) = problem.second() {
        let question = NamedQuestion::of(problem);
        let first = &problem.network;
        let others = [(second, first), (first, first), (second, second)].into_iter();
        games.extend(
            others
                .flat_map(|(one, other)| question.about_both(one.clone(), Some(other.clone())))
                .map(|problem| Game::of(&problem)),
        );
    }
    games
}

impl Settings<'_> {
    /// The game that a test plays, if it plays one. Each question is as likely as each other.
    pub fn game(&self, random: &mut Random) -> Option<Ask> {
        if self.games.is_empty() || !self.orders.is_empty() {
            return None;
        }
        self.games.get(random.below(self.games.len() + self.properties.len())).copied()
    }

    /// All that one test asks. The first is the one that it is counted by.
    pub fn games_of(&self, ask: Ask, index: u64, random: &mut Random) -> Result<Vec<Game>, TestError> {
        let features = self.tool.features();
        let wanted = random.chance(50);
        let files = (self.given.len() + self.networks.len()) as u64;
        let network = index.checked_rem(files).and_then(|place| (place as usize).checked_sub(self.given.len()));
        let relation = ask.relation().filter(|relation| *relation != Relation::Refinement);
        let problem = match (network.and_then(|place| self.networks.get(place)), relation) {
            (Some(text), _) => {
                let question = NamedQuestion::asking(ask, &[], &self.inputs);
                let network = parse_tck(text).map_err(|found| TestError::Unable(found.message))?.network;
                let drawn = |wanted| game_on(network.clone(), &question, wanted, &features, random);
                [wanted, !wanted].into_iter().find_map(drawn)
            }
            (None, Some(relation)) if files > 0 || !random.chance(self.free) => {
                return self.twins(relation, index, random);
            }
            (None, _) if files > 0 => None,
            (None, _) => free_game(ask, wanted, &features, random),
        };
        Ok(problem.as_ref().map_or_else(Vec::new, with_relatives))
    }

    fn twins(&self, relation: Relation, index: u64, random: &mut Random) -> Result<Vec<Game>, TestError> {
        const USUAL_MOST_TILES: u64 = 8;
        let tiles = self.recipe.tiles.unwrap_or_else(|| random.between(1, USUAL_MOST_TILES));
        let (model, accepting) = self.model(index, Some(Bulk { tiles, property: Property::Reach }), random)?;
        let mut games = Vec::new();
        for compiled in model.models().into_iter().filter(|compiled| compiled.oracle.property == Property::Reach) {
            for point in self.points(&model, compiled, accepting, random)? {
                let Some((problem, holds)) = twins(compiled, &point, relation, &self.tool.features(), random) else {
                    continue;
                };
                games.push(Game {
                    twins: Some(Twins { holds, tiles: compiled.model.graph.instances }),
                    ..Game::of(&problem)
                });
            }
        }
        Ok(games)
    }
}
