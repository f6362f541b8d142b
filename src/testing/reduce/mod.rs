//! Makes a file small while it stays interesting: small passes, run to a fixed point, as in C-Reduce.
//!
//! The passes work on the network where the file can be read and its failure survives being written plainly. Otherwise
//! they work on its text.

mod programs;
mod sites;
mod structure;
mod text;

use std::time::Instant;

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Code;
use crate::base::system::interrupt;
use crate::format::tchecker::{parse_tck, tck_text};
use crate::language::model::Property;
use crate::network::Network;
use crate::question::{NamedQuestion, Problem};
use crate::testing::error::TestError;
use sites::{Pass, Sites};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Candidate {
    pub text: String,
    /// Those of the goal. Empty if only the user's command knows them.
    pub labels: Vec<String>,
}

impl Candidate {
    /// The passes look only at the goal of its question.
    fn problem(&self, network: Network) -> Option<Problem> {
        NamedQuestion::new(Property::Reach, &self.labels).about(network).ok()
    }

    /// `None` if it is no `.tck` that we read, or lacks a label of its goal.
    fn warnings(&self) -> Option<Vec<Code>> {
        let file = parse_tck(&self.text).ok()?;
        self.problem(file.network).map(|_| file.warnings.iter().map(|warning| warning.code).collect())
    }
}

/// Says whether a candidate is interesting. Each that is, is the best so far.
pub type Predicate<'a> = dyn FnMut(&Candidate) -> Result<bool, TestError> + 'a;

struct Reducer<'a, 'p> {
    best: Candidate,
    is_interesting: &'a mut Predicate<'p>,
    deadline: Option<Instant>,
    /// The warnings that the first file had, if it is a `.tck` that we read. A candidate may have no others.
    warnings: Option<Vec<Code>>,
    tried: FxHashSet<Candidate>,
    improvements: u64,
}

/// `first` must be interesting. Returns whether the passes ended before the deadline.
pub fn reduce(first: Candidate, deadline: Option<Instant>, is_interesting: &mut Predicate) -> Result<bool, TestError> {
    let warnings = first.warnings();
    let mut reducer =
        Reducer { best: first, is_interesting, deadline, warnings, tried: FxHashSet::default(), improvements: 0 };
    let mut before = None;
    let mut network = None;
    while before.replace(reducer.improvements) != Some(reducer.improvements) {
        if network.is_none() {
            network = reducer.as_network()?;
        }
        if let Some(network) = &mut network {
            for pass in structure::PASSES.iter().chain(&programs::PASSES).chain(&structure::LAST) {
                reducer.run(pass, network, candidate_of)?;
            }
        } else {
            reducer.on_text()?;
        }
    }
    Ok(!reducer.is_late())
}

fn candidate_of(problem: &mut Problem) -> Candidate {
    problem.network.unshare();
    Candidate { text: tck_text(&problem.network), labels: problem.labels() }
}

impl Reducer<'_, '_> {
    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    fn is_valid(&self, candidate: &Candidate) -> bool {
        let Some(allowed) = &self.warnings else {
            return !text::is_xml(&self.best.text) || text::is_xml(&candidate.text);
        };
        candidate.warnings().is_some_and(|codes| codes.iter().all(|code| allowed.contains(code)))
    }

    fn attempt(&mut self, candidate: Candidate) -> Result<bool, TestError> {
        if interrupt::requested() {
            return Err(TestError::Interrupted);
        }
        let is_new = candidate != self.best && !self.is_late() && self.tried.insert(candidate.clone());
        let is_better = is_new && self.is_valid(&candidate) && (self.is_interesting)(&candidate)?;
        if is_better {
            (self.best, self.improvements) = (candidate, self.improvements + 1);
        }
        Ok(is_better)
    }

    /// The best network, if it is as interesting when written plainly.
    fn as_network(&mut self) -> Result<Option<Problem>, TestError> {
        let problem = parse_tck(&self.best.text).ok().and_then(|file| self.best.problem(file.network));
        let Some(mut problem) = problem else { return Ok(None) };
        let plain = candidate_of(&mut problem);
        Ok((plain == self.best || self.attempt(plain)?).then_some(problem))
    }

    fn on_text(&mut self) -> Result<(), TestError> {
        for pass in &text::PASSES {
            let mut text = self.best.text.clone();
            let labels = self.best.labels.clone();
            let before = self.improvements;
            self.run(pass, &mut text, |text| Candidate { text: text.clone(), labels: labels.clone() })?;
            // The finer passes are slow, and the network's may work again by now.
            if self.improvements > before {
                break;
            }
        }
        Ok(())
    }

    /// Tries each site of a pass, the last first. Where the pass allows, it tries halves, then quarters, and so on.
    fn run<T: Clone>(
        &mut self,
        pass: &Pass<T>,
        best: &mut T,
        candidate: impl Fn(&mut T) -> Candidate,
    ) -> Result<(), TestError> {
        let mut length = if pass.takes_several { pass.count(best).max(1) } else { 1 };
        while length > 0 {
            let mut end = pass.count(best);
            while end > 0 && !self.is_late() {
                let chosen = end.saturating_sub(length)..end;
                let mut smaller = best.clone();
                end = chosen.start;
                (pass.edit)(&mut smaller, &mut Sites::choosing(chosen));
                if self.attempt(candidate(&mut smaller))? {
                    *best = smaller;
                    end = end.min(pass.count(best));
                }
            }
            length /= 2;
        }
        Ok(())
    }
}
