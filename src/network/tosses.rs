//! A step together with the tosses that follow it, as a format without branch points writes it.

use smallvec::SmallVec;

use super::{Edge, Network, Process, Statement};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Fraction, shares};

/// One way through the branch points behind an edge.
pub struct Outcome {
    pub chance: Fraction,
    /// Those of all its edges, in their order.
    pub statements: Vec<Statement>,
    pub target: u32,
}

pub struct Tosses<'a> {
    process: &'a Process,
    leaving: Vec<SmallVec<[u32; 4]>>,
}

impl<'a> Tosses<'a> {
    pub fn of(process: &'a Process) -> Tosses<'a> {
        Tosses { process, leaving: process.edges_by(|edge| edge.source) }
    }

    /// The edges that leave no branch point.
    pub fn steps(&self) -> impl Iterator<Item = &'a Edge> + use<'a> {
        self.process.edges.iter().filter(|edge| edge.chance == 0)
    }

    /// The edges out of a location, if it is a branch point.
    fn toss(&self, location: u32) -> impl DoubleEndedIterator<Item = &'a Edge> + Clone + use<'a, '_> {
        let leaving = self.process.locations[location as usize].is_branch().then(|| &self.leaving[location as usize]);
        leaving.into_iter().flatten().map(|edge| &self.process.edges[*edge as usize])
    }

    /// Branch points in a row multiply the outcomes. This must pass before those are asked for.
    pub fn check_size(&self) -> Result<(), Diagnostic> {
        for step in self.steps() {
            let mut pending = vec![step.target];
            let mut count = 0;
            while let Some(location) = pending.pop() {
                pending.extend(self.toss(location).map(|edge| edge.target));
                count += 1;
                if count > limits::REWRITTEN_EDGES {
                    return Err(Diagnostic::limit(
                        "spelling the tosses of a step out",
                        limits::REWRITTEN_EDGES,
                        "edges",
                    ));
                }
            }
        }
        Ok(())
    }

    pub fn outcomes(&self, network: &Network, step: &Edge) -> Vec<Outcome> {
        let statements = network[step.update].to_vec();
        let mut pending = vec![Outcome { chance: Fraction::ONE, statements, target: step.target }];
        let mut outcomes = Vec::new();
        while let Some(outcome) = pending.pop() {
            if !self.process.locations[outcome.target as usize].is_branch() {
                outcomes.push(outcome);
                continue;
            }
            let edges = self.toss(outcome.target).rev();
            pending.extend(edges.clone().zip(shares(edges.map(|edge| edge.chance))).map(|(edge, share)| Outcome {
                chance: &outcome.chance * share,
                statements: [&outcome.statements, &network[edge.update]].concat(),
                target: edge.target,
            }));
        }
        outcomes
    }
}
