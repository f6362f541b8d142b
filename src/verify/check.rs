//! Chooses the searches that decide a property.

use super::graph::Graph;
use super::{Engine, SearchError, Verdict, buchi, reach};
use crate::base::number::Rational;
use crate::language::model::Property;

impl Engine<'_> {
    pub fn check(&self, property: Property, mu: Option<Rational>) -> Result<Verdict, SearchError> {
        let graph = || Graph::new(self, mu.unwrap_or(Rational::ZERO));
        // Reachability may use subsumption freely, so it is the quickest way to most empty answers.
        let mut run = reach::search(&mut graph())?;
        if run.is_some() && property == Property::Buchi {
            run = buchi::search(&mut graph())?;
        }
        Ok(Verdict { accepts: run.is_some(), run })
    }
}
