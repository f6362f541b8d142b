//! Random models.
//!
//! A case draws a palette of tiles, has the compiler weigh them, and plans a graph from the weights so that its answer
//! is the one wanted. It is then printed, and compiled as any user's text is: the oracle never trusts the plan.

mod calls;
mod invent;
mod library;
mod palette;
mod plan;
mod print;
mod tighten;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use library::Library;

use crate::compile::Compilation;
use crate::diagnostic::Diagnostics;
use crate::model::{Kind, Property};
use crate::number::{Random, Rational};
use palette::Palette;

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
    pub library: Option<&'a Library>,
    pub property: Property,
    /// Whether there should be an accepting run at the pivot.
    pub accepting: Option<bool>,
}

/// One case's draws, with nothing left open.
struct Switches {
    kind: Kind,
    shape: Shape,
    tiles: usize,
    property: Property,
    accepting: bool,
    /// No constant of a tile that we choose or invent is larger.
    largest: u64,
    /// Twice the value of `mu` around which tiles just pass or just fail.
    twice_pivot: u64,
    /// A case without clocks is a pure test of graph search.
    clocks: usize,
}

impl Switches {
    fn draw(recipe: &Recipe, random: &mut Random) -> Switches {
        let kind = recipe.kind.unwrap_or_else(|| *random.pick(&[Kind::Parametric, Kind::Plain, Kind::Priced]));
        let largest = recipe.max_constant.unwrap_or_else(|| *random.pick(&[2, 3, 5, 6, 10, 10, 16]));
        let most = *random.pick(&[1, 3, 5, 8, 12, 20]);
        Switches {
            kind,
            shape: recipe.shape.unwrap_or_else(|| *random.pick(&[Shape::Tree, Shape::Dag, Shape::Cyclic])),
            tiles: recipe.tiles.unwrap_or_else(|| random.between(1, most)) as usize,
            property: recipe.property.for_kind(kind),
            accepting: recipe.accepting.unwrap_or_else(|| random.chance(50)),
            largest,
            twice_pivot: if kind == Kind::Parametric { random.between(1, largest) } else { 0 },
            clocks: match kind {
                Kind::Parametric => 2,
                Kind::Priced => *random.pick(&[1, 1, 2, 2, 3]),
                Kind::Plain if recipe.property == Property::Buchi && random.chance(20) => 0,
                Kind::Plain => *random.pick(&[0, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6]),
            },
        }
    }

    fn pivot(&self) -> Rational {
        Rational::new(self.twice_pivot as i64, 2).unwrap_or(Rational::ZERO)
    }
}

pub struct Case {
    /// It has no `expect` line yet.
    pub compilation: Compilation,
    pub pivot: Rational,
}

/// The error is a message for the user. It can only come from tiles of theirs, or from a limit.
pub fn generate(recipe: &Recipe, random: &mut Random) -> Result<Case, String> {
    const ATTEMPTS: usize = 24;
    for _ in 0..ATTEMPTS {
        let switches = Switches::draw(recipe, random);
        let candidates = palette::Candidates::draw(recipe.library, &switches, random);
        let scratch = &mut Diagnostics::default();
        let Some(mut palette) = Palette::of(&candidates, recipe, &switches, scratch) else { continue };
        let Some(plan) = plan::grow(&mut palette, &switches, random) else { continue };
        let text = print::model(&plan, &palette, recipe.library, &switches);
        let compilation = Compilation::new(Path::new("generated.tta"), text, switches.property);
        return match compilation.has_errors() {
            true => Err(format!("the generated model does not compile:\n{}", compilation.rendered_errors())),
            false => Ok(Case { compilation, pivot: switches.pivot() }),
        };
    }
    Err("the tiles make no model of this kind within this largest constant".to_owned())
}

/// The text of a compilation that ends with its only model, and that model's `expect` line added.
pub fn with_expectation(compilation: &Compilation) -> String {
    let text = compilation.text();
    let buchi = (compilation.property == Property::Reach)
        .then(|| Compilation::new(Path::new("generated.tta"), text.to_owned(), Property::Buchi));
    let answer = buchi.as_ref().unwrap_or(compilation).models().next().map(|model| model.answer.value.literal());
    match (text.strip_suffix("}\n"), answer) {
        (Some(open), Some(answer)) => format!("{open}    expect {answer};\n}}\n"),
        _ => text.to_owned(),
    }
}

#[cfg(test)]
mod tests;
