//! Guesses why a checker refuses many tests.

use super::record::{Record, Standing};
use crate::rewrite::Feature;
use crate::testing::judge::NoAnswer;

/// A warning, if a twentieth of the tests or more were refused.
pub fn warning(records: &[&Record]) -> Option<String> {
    let (refused, others): (Vec<&Record>, Vec<&Record>) =
        records.iter().partition(|record| record.standing() == Standing::NoAnswer(NoAnswer::Refused));
    if refused.is_empty() || refused.len() * 20 < records.len() {
        return None;
    }
    let taken: Vec<&Record> = others.into_iter().filter(|record| record.tally.refused == 0).collect();
    let having =
        |tests: &[&Record], feature: Feature| tests.iter().filter(|test| test.features.contains(&feature)).count();
    let mut shared: Vec<Feature> =
        Feature::ALL.into_iter().filter(|feature| having(&refused, *feature) == refused.len()).collect();
    let rarest = shared.iter().map(|feature| having(&taken, *feature)).min();
    shared.retain(|feature| Some(having(&taken, *feature)) == rarest);
    let is_never_taken = |feature: &Feature| having(&refused, *feature) > 0 && having(&taken, *feature) == 0;
    let never_taken: Vec<Feature> = Feature::ALL.into_iter().filter(is_never_taken).collect();
    let explains_all = refused.iter().all(|test| test.features.iter().any(|feature| never_taken.contains(feature)));
    let reason = match rarest {
        Some(0) => format!("they all have: {}", Feature::list(&shared)),
        _ if explains_all && !taken.is_empty() => {
            format!("each has one of these, and no other test has: {}", Feature::list(&never_taken))
        }
        Some(_) => format!("they all have: {}; so do some that were answered", Feature::list(&shared)),
        None => "they share no feature".to_owned(),
    };
    Some(format!("{} of {} tests were refused; {reason}", refused.len(), records.len()))
}
