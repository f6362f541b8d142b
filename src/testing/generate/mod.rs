//! Random models.
//!
//! A case draws a pool of tiles, has the compiler weigh them, and plans a graph from the weights so that its answer
//! is the one wanted. It is then printed, and compiled as any user's text is: the oracle never trusts the plan.

mod calls;
mod chances;
mod invent;
mod library;
mod meanings;
mod plan;
mod pool;
mod print;
mod processes;
mod recipe;
mod tighten;
mod variables;

use std::path::Path;

pub use library::Library;
pub use recipe::{Recipe, Shape};

use crate::base::diagnostic::Diagnostics;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Random, Rational};
use crate::language::model::{Kind, Property};
use crate::oracle::compile::Compilation;
use pool::TilePool;
use recipe::Switches;

pub struct Case {
    /// It has no `expect` line yet.
    pub compilation: Compilation,
    /// The values of the parameters around which tiles just pass or just fail.
    pub pivot: Vec<Rational>,
}

/// The error is a message for the user. It can only come from tiles of theirs, or from a limit.
pub fn generate(recipe: &Recipe, random: &mut Random) -> Result<Case, String> {
    const ATTEMPTS: usize = 24;
    if recipe.kind == Some(Kind::Probabilistic) {
        return chances::model(recipe, random).map(|compilation| Case { compilation, pivot: Vec::new() });
    }
    for _ in 0..ATTEMPTS {
        let switches = Switches::draw(recipe, random);
        let candidates = pool::Candidates::draw(recipe.library, &switches, random);
        let scratch = &mut Diagnostics::default();
        let Some(mut pool) = TilePool::of(&candidates, recipe, &switches, scratch) else { continue };
        let Some(plan) = plan::grow(&mut pool, &switches, random) else { continue };
        let meanings = meanings::Meanings::draw(&switches, plan.instances.len(), random);
        let text = print::model(&plan, &pool, recipe.library, &switches, &meanings);
        let compilation = Compilation::new(Path::new("generated.tta"), text, switches.property);
        // The plan knew one `mu`. With several terms, an assumption on it may fail, or a union grow too large.
        let is_unplanned = |found: &Diagnostic| matches!(found.code, Code::AssumeGuarantee | Code::OracleLimit);
        if switches.parameters > 0 && compilation.diagnostics.iter().any(is_unplanned) {
            continue;
        }
        return if compilation.has_errors() {
            Err(format!("the generated model does not compile:\n{}", compilation.rendered_errors()))
        } else {
            Ok(Case { compilation, pivot: meanings.pivot })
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
mod agreement;
#[cfg(test)]
mod tests;
