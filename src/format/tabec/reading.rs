//! Whether an XML file is meant as TABEC reads it, or as Uppaal does.

use super::read::read_tabec;
use crate::base::diagnostic::{Code, Diagnostic, Label};
use crate::base::source::SourceFile;
use crate::format::MARK;
use crate::format::reader::{ChosenReading, Options, Reading};
use crate::format::uppaal::read::{outline, read_uppaal};

pub fn reading(source: &SourceFile, wanted: Option<Reading>) -> ChosenReading {
    let silently = |reading| ChosenReading { reading, warning: None };
    let (Ok(outline), None | Some(Reading::Tiles)) = (outline(source), wanted) else {
        return silently(wanted.unwrap_or(Reading::Queries));
    };
    // Our own files have colours too, and hold the query that they were written for.
    if wanted.is_none() && source.text.contains(MARK) {
        return silently(Reading::Queries);
    }
    let as_tabec = read_tabec(source);
    let is_tabecs = wanted.is_some()
        || (outline.has_colour && as_tabec.is_ok())
        || (outline.templates == 1 && needs_tabecs_words(source));
    if is_tabecs {
        let warning = outline.queries.first().filter(|_| as_tabec.is_ok()).map(|query| {
            Diagnostic::new(Code::Uppaal, "this file is read as TABEC reads it, so its queries are ignored")
                .at(query.span, "ignored")
                .note("TABEC asks whether a coloured location is met")
                .hint("`--as uppaal` answers the queries")
        });
        return ChosenReading { reading: Reading::Tiles, warning };
    }
    let looks_like_tabecs = outline.has_colour && outline.templates == 1;
    match as_tabec {
        Err(reason) if looks_like_tabecs && read_uppaal(source, Options::default()).is_ok() => {
            ChosenReading { reading: Reading::Queries, warning: Some(colours_mean_nothing(reason)) }
        }
        _ => silently(Reading::Queries),
    }
}

/// Whether Uppaal would refuse it for `param` or `bound:`.
fn needs_tabecs_words(source: &SourceFile) -> bool {
    let Err(error) = read_uppaal(source, Options::default()) else { return false };
    source.text.contains("bound:") || error.labels.iter().any(|label| &source.text[source.range(label.span)] == "param")
}

fn colours_mean_nothing(reason: Diagnostic) -> Diagnostic {
    let relabelled = |label| Label { message: "outside TABEC's conventions".to_owned(), ..label };
    let warning = Diagnostic::new(Code::Uppaal, "this file is read as Uppaal reads it, so its colours mean nothing");
    Diagnostic { labels: reason.labels.into_iter().map(relabelled).collect(), ..warning }
        .hint("`--as uppaal` says that this is meant")
}
