//! What a generated model is asked to be, and the switches that one case draws.

use serde::{Deserialize, Serialize};

use super::Library;
use crate::base::number::{Random, Rational};
use crate::language::model::{Kind, Property};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    Tree,
    Dag,
    Cyclic,
}

/// What is asked for. Each case draws whatever is left open.
#[derive(Clone, Default)]
pub struct Recipe<'a> {
    pub tiles: Option<u64>,
    pub kind: Option<Kind>,
    pub shape: Option<Shape>,
    pub max_constant: Option<u64>,
    /// How many parameters a parametric model names. With none it is in the paper's class.
    pub parameters: Option<usize>,
    pub library: Option<&'a Library>,
    pub property: Property,
    /// Whether there should be an accepting run at the pivot.
    pub accepting: Option<bool>,
}

/// One case's draws, with nothing left open.
pub struct Switches {
    pub kind: Kind,
    pub shape: Shape,
    pub tiles: usize,
    pub property: Property,
    pub accepting: bool,
    /// No constant of a tile that we choose or invent is larger.
    pub largest: u64,
    /// Twice the value of `mu` around which tiles just pass or just fail.
    pub twice_pivot: u64,
    /// A case without clocks is a pure test of graph search.
    pub clocks: usize,
    /// How many parameters the model names.
    pub parameters: usize,
    /// Whether tiles may have variables, processes, urgency and weak time.
    pub networks: bool,
}

impl Switches {
    pub fn draw(recipe: &Recipe, random: &mut Random) -> Switches {
        let implied = recipe.parameters.filter(|count| *count > 0).map(|_| Kind::Parametric);
        let kind =
            recipe.kind.or(implied).unwrap_or_else(|| *random.pick(&[Kind::Parametric, Kind::Plain, Kind::Priced]));
        let parameters = if kind == Kind::Parametric { recipe.parameters.unwrap_or(0) } else { 0 };
        let largest = recipe.max_constant.unwrap_or_else(|| *random.pick(&[2, 3, 5, 6, 10, 10, 16]));
        let most = *random.pick(&[1, 3, 5, 8, 12, 20]);
        Switches {
            kind,
            parameters,
            networks: (kind != Kind::Parametric || parameters > 0) && random.chance(45),
            shape: recipe.shape.unwrap_or_else(|| *random.pick(&[Shape::Tree, Shape::Dag, Shape::Cyclic])),
            tiles: recipe.tiles.unwrap_or_else(|| random.between(1, most)) as usize,
            property: recipe.property.for_kind(kind),
            accepting: recipe.accepting.unwrap_or_else(|| random.chance(50)),
            largest,
            twice_pivot: if kind == Kind::Parametric { random.between(1, largest) } else { 0 },
            clocks: match kind {
                Kind::Parametric if parameters == 0 => 2,
                Kind::Parametric | Kind::Priced | Kind::Probabilistic => *random.pick(&[1, 1, 2, 2, 3]),
                Kind::Plain if recipe.property == Property::Buchi && random.chance(20) => 0,
                Kind::Plain => *random.pick(&[0, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6]),
            },
        }
    }

    pub fn is_the_papers_class(&self) -> bool {
        self.kind == Kind::Parametric && self.parameters == 0
    }

    pub fn pivot(&self) -> Rational {
        Rational::new(self.twice_pivot as i64, 2).unwrap_or(Rational::ZERO)
    }
}
