//! Makes a file small while it stays interesting: small passes, run to a fixed point, as in C-Reduce.
//!
//! The passes work on the network where the file can be read and its failure survives being written plainly. Otherwise
//! they work on its text.

mod pairs;
mod programs;
mod sites;
mod structure;
mod text;

use std::time::Instant;

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Code;
use crate::base::system::interrupt;
use crate::format::tchecker::{halves, parse_tck, problem_text};

use crate::question::{Ask, NamedQuestion, Problem};
use crate::testing::error::TestError;
use pairs::Sides;
use sites::{Pass, Sites};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Candidate {
    /// That of a pair has both of its networks.
    pub text: String,
    /// Those of the goal. Empty if only the user's command knows them.
    pub labels: Vec<String>,
}

impl Candidate {
    /// With the codes of its warnings. `None` if it is no `.tck` that we read, or lacks a label of its goal.
    fn read(&self) -> Option<(Problem, Vec<Code>)> {
        let (first, second) = halves(&self.text);
        let first = parse_tck(first).ok()?;
        let second = second.map(parse_tck).transpose().ok()?;
        let files = std::iter::once(&first).chain(&second);
        let warnings = files.flat_map(|file| &file.warnings).map(|warning| warning.code).collect();
        // The passes look only at the goal, and at how many networks there are.
        let alone = if first.network.has_branches() { Ask::Pmax } else { Ask::Reach };
        let ask = if second.is_some() { Ask::Bisimulation } else { alone };
        let problem =
            NamedQuestion::asking(ask, &self.labels, &[]).about_both(first.network, second.map(|file| file.network));
        Some((problem.ok()?, warnings))
    }

    fn warnings(&self) -> Option<Vec<Code>> {
        self.read().map(|(_, warnings)| warnings)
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
            reducer.on_networks(network)?;
        } else {
            reducer.on_text()?;
        }
    }
    Ok(!reducer.is_late())
}

fn candidate_of(problem: &mut Problem) -> Candidate {
    for network in problem.networks_mut() {
        network.unshare();
    }
    Candidate { text: problem_text(problem), labels: problem.labels() }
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
        let Some((mut problem, _)) = self.best.read() else { return Ok(None) };
        let plain = candidate_of(&mut problem);
        Ok((plain == self.best || self.attempt(plain)?).then_some(problem))
    }

    fn on_networks(&mut self, problem: &mut Problem) -> Result<(), TestError> {
        let on_pairs = if problem.second().is_some() { &pairs::PASSES[..] } else { &[] };
        for pass in on_pairs {
            self.run(pass, &pass.edit, problem, candidate_of)?;
        }
        for pass in structure::PASSES.iter().chain(&programs::PASSES).chain(&structure::LAST) {
            for sides in Sides::of(problem) {
                self.run(pass, &|problem, sites| sides.edit(pass, problem, sites), problem, candidate_of)?;
            }
        }
        Ok(())
    }

    fn on_text(&mut self) -> Result<(), TestError> {
        for pass in &text::PASSES {
            let mut text = self.best.text.clone();
            let labels = self.best.labels.clone();
            let before = self.improvements;
            self.run(pass, &pass.edit, &mut text, |text| Candidate { text: text.clone(), labels: labels.clone() })?;
            // The finer passes are slow, and the network's may work again by now.
            if self.improvements > before {
                break;
            }
        }
        Ok(())
    }

    /// Tries each site of a pass, the last first. Where the pass allows, it tries halves, then quarters, and so on.
    /// `edit` applies the pass.
    fn run<T: Clone>(
        &mut self,
        pass: &Pass<T>,
        edit: &dyn Fn(&mut T, &mut Sites),
        best: &mut T,
        candidate: impl Fn(&mut T) -> Candidate,
    ) -> Result<(), TestError> {
        let mut length = if pass.takes_several { Sites::count(best, edit).max(1) } else { 1 };
        while length > 0 {
            let mut end = Sites::count(best, edit);
            while end > 0 && !self.is_late() {
                let chosen = end.saturating_sub(length)..end;
                let mut smaller = best.clone();
                end = chosen.start;
                edit(&mut smaller, &mut Sites::choosing(chosen));
                if self.attempt(candidate(&mut smaller))? {
                    *best = smaller;
                    end = end.min(Sites::count(best, edit));
                }
            }
            length /= 2;
        }
        Ok(())
    }
}
