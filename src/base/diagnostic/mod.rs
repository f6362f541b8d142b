//! What is wrong, and where. Each pass words its own messages; this module collects and shows them.

mod code;
mod render;

use rustc_hash::FxHashSet;

pub use code::Code;
pub use render::{place, render};

use crate::base::limits;
use crate::base::number::Exhausted;
use crate::base::source::Span;

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// An edit that mends a diagnostic.
#[derive(Clone, Debug)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    /// The first is the primary one.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
    pub fix: Option<Box<Fix>>,
}

impl Diagnostic {
    pub fn new(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, message: message.into(), labels: Vec::new(), notes: Vec::new(), hint: None, fix: None }
    }

    /// An `error[limit]`: `subject` has more than `limit` of `unit`.
    pub fn limit(subject: &str, limit: impl ToString, unit: &str) -> Diagnostic {
        Diagnostic::new(Code::Limit, format!("{subject} passes the limit of {} {unit}", limits::grouped(limit)))
    }

    /// Marks a limit as one that leaves the model whole, though without an oracle.
    pub fn of_oracle(self) -> Diagnostic {
        Diagnostic { code: if self.code == Code::Limit { Code::OracleLimit } else { self.code }, ..self }
    }

    /// The `error[limit]` of a task that computes with polyhedra.
    pub fn polyhedra(task: &str) -> Diagnostic {
        Diagnostic::limit(task, limits::POLYHEDRA_WORK, "steps on polyhedra")
            .note("a union may double with each choice between parameters")
    }

    /// Of a calculation with fractions of any size.
    pub fn chances(reason: Exhausted, task: &str) -> Diagnostic {
        match reason {
            Exhausted::Work => Diagnostic::limit(task, limits::CHANCE_WORK, "steps on fractions"),
            Exhausted::Numbers => Diagnostic::limit(&format!("a chance met in {task}"), limits::DIGITS, "digits"),
        }
    }

    pub fn at(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hint = Some(hint.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: String) -> Diagnostic {
        self.fix = Some(Box::new(Fix { span, replacement }));
        self
    }

    /// Hints at the known name nearest to a misspelt one, if any is near.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        const LONGEST: usize = 64;
        const MOST_COMPARED: usize = 10_000;
        if wrong.len() > LONGEST {
            return self;
        }
        let lowercase = wrong.to_lowercase();
        let comparable = known.into_iter().take(MOST_COMPARED).filter(|name| name.len() <= LONGEST);
        let nearest = comparable.map(|name| (strsim::osa_distance(&lowercase, &name.to_lowercase()), name)).min();
        match nearest {
            Some((distance, name)) if distance <= wrong.len().div_ceil(3) => {
                self.hint(format!("did you mean `{name}`?"))
            }
            _ => self,
        }
    }

    pub fn is_error(&self) -> bool {
        !self.code.is_warning()
    }

    pub fn severity(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }
}

/// The diagnostics of one run, without repeats and capped in number.
#[derive(Debug, Default)]
pub struct Diagnostics {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// A loop repeats a fault at the same places in other words.
    seen_places: FxHashSet<(Code, Vec<Span>)>,
    /// The instances of a faulty tile repeat it in the same words from other places.
    seen_words: FxHashSet<(Option<Span>, String)>,
    left_out: bool,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        let spans: Vec<Span> = diagnostic.labels.iter().map(|label| label.span).collect();
        let words = (spans.first().copied(), diagnostic.message.clone());
        let places = (diagnostic.code, spans);
        if self.seen_places.contains(&places) || self.seen_words.contains(&words) {
            return;
        }
        if list.len() == limits::DIAGNOSTICS {
            self.left_out = true;
            return;
        }
        self.seen_places.insert(places);
        self.seen_words.insert(words);
        list.push(diagnostic);
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether further errors would not be shown, so that a pass may stop.
    pub fn is_full(&self) -> bool {
        self.left_out && self.errors.len() == limits::DIAGNOSTICS
    }

    /// Errors in source order, then warnings.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        self.errors.append(&mut self.warnings);
        let mut all = self.errors;
        all.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.labels.first().map(|label| label.span)));
        let left_out = self.left_out || all.len() > limits::DIAGNOSTICS;
        all.truncate(limits::DIAGNOSTICS);
        if let Some(last) = all.last_mut().filter(|_| left_out) {
            last.notes.push(format!("only the first {} diagnostics are shown", limits::DIAGNOSTICS));
        }
        all
    }
}
