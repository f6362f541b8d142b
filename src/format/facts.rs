//! What a format states about itself.

use std::io::{self, Write};

use super::Document;
use super::certificate::{Certificate, Directory, PairCertificate, Zones};
use super::reader::{Input, QueriedText, Read, Reader};
use crate::base::diagnostic::Diagnostic;
use crate::language::model::Property;
use crate::network::Network;
use crate::question::{Answer, Problem, Topic};
use crate::rewrite::Feature;
use crate::rewrite::disguise::Disguise;

pub type Writer = fn(&Document, &mut dyn Write) -> io::Result<()>;

/// The error says what cannot be read.
pub type CertificateReader = for<'a> fn(&Directory, &'a str, Zones) -> Result<Certificate<'a>, String>;

pub type PairCertificateReader = for<'a> fn([&Network; 2], &'a str) -> Result<PairCertificate<'a>, String>;

pub type SetReader = fn(&str, &[String]) -> Option<Answer>;

/// From a text and what it reads as, the checker's model. `None` if it cannot be said.
pub type Transcriber = fn(&QueriedText, &Problem) -> Option<String>;

pub struct Format {
    /// For messages.
    pub name: &'static str,
    pub extension: &'static str,
    /// Further extensions that its files go by.
    pub other_extensions: &'static [&'static str],
    pub reserved_words: &'static str,
    /// What it can express.
    pub features: &'static [Feature],
    /// What it can express too, for a checker whose adapter asks for it.
    pub optional_features: &'static [Feature],
    /// The questions that its files can ask.
    pub questions: &'static [Topic],
    /// Whether one file holds both networks of a pair.
    pub holds_pairs: bool,
    /// Whether several initial locations must be written as one, which has no invariant.
    pub needs_one_initial_location: bool,
    /// The largest clock bound, rate or cost that it can hold.
    pub largest_number: Option<u64>,
    pub has_32_bit_integers: bool,
    /// What it cannot express of a network, although it has each of the features.
    pub obstacle: fn(&Problem) -> Option<&'static str>,
    /// Rewrites what it can only express in another way.
    pub adapt: fn(&mut Problem) -> Result<(), Diagnostic>,
    pub write: Writer,
    pub query: Option<QueryFile>,
    /// For a checker that reads Uppaal's language, and so gets a model with a query as it was written.
    pub transcribe: Option<Transcriber>,
    /// The command that checks a file, given the names of the file and its query as words for a shell.
    pub command: Option<fn(&Problem, &str, &str) -> String>,
    /// The answer in the checker's own words.
    pub expectation: fn(&Problem, &Answer) -> String,
    /// What a user must know before trusting the checker with a file.
    pub caveat: fn(&Problem) -> Option<&'static str>,

    /// Whether a text is in this format, where its file's name does not tell.
    pub is_its_text: fn(&str) -> bool,
    /// For a user's file.
    pub reader: Option<Reader>,
    /// What the files that were written for a problem ask. `None` if the format cannot read those.
    pub read_back: fn(&Input, &Problem) -> Option<Read<Problem>>,
    pub read_certificate: Option<CertificateReader>,
    pub read_pair_certificate: Option<PairCertificateReader>,
    /// Reads the values of these parameters that its checker reports.
    pub read_set: Option<SetReader>,
}

/// A second file, which holds the question.
pub struct QueryFile {
    pub extension: &'static str,
    pub write: Writer,
}

fn plain_expectation(problem: &Problem, expected: &Answer) -> String {
    match expected {
        Answer::Set(set) => format!("{} in {set}", problem.network.parameters.first().map_or("mu", String::as_str)),
        Answer::Region(..) | Answer::Extremes(_) | Answer::Values(_) | Answer::Chances(_) => expected.to_string(),
        Answer::Cost(cost) => format!("cost {cost}"),
        Answer::Truth(_) => expected.verdict().to_owned(),
    }
}

impl Format {
    /// A format that can hold any network, and has no checker. Each states where it differs.
    pub const fn new(name: &'static str, extension: &'static str, write: Writer) -> Format {
        Format {
            name,
            extension,
            other_extensions: &[],
            reserved_words: "",
            features: Feature::all_before(Feature::UrgentChannels),
            optional_features: &[],
            questions: &[Topic::Reach, Topic::Buchi, Topic::Cost],
            holds_pairs: false,
            needs_one_initial_location: false,
            largest_number: None,
            has_32_bit_integers: false,
            obstacle: |_| None,
            adapt: |_| Ok(()),
            write,
            query: None,
            transcribe: None,
            command: None,
            expectation: plain_expectation,
            caveat: |_| None,
            is_its_text: |_| false,
            reader: None,
            read_back: |_, _| None,
            read_certificate: None,
            read_pair_certificate: None,
            read_set: None,
        }
    }

    /// All that a network for it may have.
    pub fn allowed(&self) -> Vec<Feature> {
        let mut is_allowed = [false; Feature::ALL.len()];
        for feature in self.features.iter().chain(&Feature::INCIDENTAL) {
            is_allowed[*feature as usize] = true;
        }
        Feature::ALL.into_iter().filter(|feature| is_allowed[*feature as usize]).collect()
    }

    pub fn asks(&self, topic: Topic) -> bool {
        self.questions.contains(&topic)
    }

    /// The property that its checker answers when asked for this one.
    pub fn property(&self, asked: Property) -> Property {
        if self.asks(Topic::Buchi) { asked } else { Property::Reach }
    }

    pub fn takes(&self, disguise: &Disguise, priced: bool) -> bool {
        disguise.suits(self.features, priced || self.asks(Topic::Parameters))
    }
}
