//! A first look at a checker. One that we cannot read on the simplest models is of another version, and no suspect.

use super::TestError;
use super::limits::{Limits, Timeouts};
use super::outcome::Outcome;
use super::run_spec::RunSpec;
use super::test::{Test, Wording};
use super::tool::Tool;
use super::trial::Trial;
use super::verdict::{CheckerFailure, FailureKind, Judgement};
use crate::base::number::Random;
use crate::base::source::TextFile;
use crate::format::tchecker::joined;
use crate::network::FINAL;
use crate::question::{Ask, NamedQuestion};

/// A checker of chances assumes that there is no timelock.
fn trivial(ask: Ask, accepts: bool) -> String {
    format!(
        "system:S\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{{initial: : invariant:x<=2}}\n\
         location:P:g{{labels:{FINAL}}}\n\
         edge:P:l:g:a{{provided:x>={}}}\nedge:P:g:g:a{{do:x=0}}\n",
        if accepts { 1 } else { 3 }
    ) + if ask.end().is_some() { "location:P:lost\nedge:P:l:lost:a\n" } else { "" }
}

/// A crash is one in any version, unless the checker says that it does not know how it was called.
fn is_unreadable(failure: &CheckerFailure, outcome: &Outcome) -> bool {
    const COMPLAINTS: [&str; 7] = [
        "usage",
        "unknown option",
        "unknown algorithm",
        "unrecognized",
        "invalid option",
        "invalid parameters",
        "not found",
    ];
    let complains = |file: &TextFile| COMPLAINTS.iter().any(|words| file.text.to_lowercase().contains(words));
    failure.kind == FailureKind::UnreadableOutput
        || (failure.kind == FailureKind::Crash && outcome.output.iter().any(complains))
}

pub fn probe(tool: &Tool, limits: Limits) -> Result<(), TestError> {
    let limits = Limits { timeouts: Timeouts::Count, ..limits };
    let is_probed = tool.adapter.as_ref().is_some_and(|adapter| adapter.probe);
    let asks = [Ask::Reach].into_iter().chain(Ask::ALL.into_iter().filter(|ask| *ask != Ask::Reach));
    for ask in asks.filter(|ask| is_probed && !ask.is_query() && tool.answers(*ask)) {
        let trial = Trial::plain(NamedQuestion::asking(ask, &[FINAL.to_owned()], &[]));
        let second = ask.relation().map(|_| trivial(ask, true));
        let [first, second] = [true, false].map(|accepts| {
            Test::of_network(
                tool,
                &joined(&trivial(ask, accepts), second.as_deref()),
                &trial,
                Wording::Rewritten,
                limits,
            )
        });
        let first = first?;
        let second = second?;
        for run in first.runs(&mut Random::new(0)).iter().map(RunSpec::plainest) {
            let unreadable = |test: &Test| {
                let outcome = test.run(std::slice::from_ref(&run), limits)?.pop();
                Ok::<_, TestError>(outcome.and_then(|outcome| match &outcome.judgement {
                    Judgement::Failed(failure) if is_unreadable(failure, &outcome) => Some(failure.clone()),
                    _ => None,
                }))
            };
            if let Some(failure) = unreadable(&first)?
                && unreadable(&second)?.is_some()
            {
                return Err(TestError::Unable(format!(
                    "cannot read what the run `{}` says on a trivial model, so this may be another version of \
                     the checker ({}){}",
                    run.name,
                    failure.detail,
                    tool.source()
                )));
            }
        }
    }
    Ok(())
}
