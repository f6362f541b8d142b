//! One of several equal parts of a campaign.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// Counted from 1. The shards take the tests in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u64,
    of: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, of: 1 };

    /// All shards of the same split.
    pub fn siblings(self) -> impl Iterator<Item = Shard> {
        (1..=self.of).map(move |number| Shard { number, ..self })
    }

    /// How many of a campaign's tests are this shard's.
    pub fn share(self, count: u64) -> u64 {
        count / self.of + u64::from(count % self.of >= self.number)
    }

    /// The number of the test that it runs at a turn below its share.
    pub fn test(self, turn: u64) -> u64 {
        turn * self.of + (self.number - 1)
    }

    /// Shards may share a folder, so the names of their files end in this.
    pub fn suffix(self) -> String {
        if self.of == 1 { String::new() } else { format!("-{}-of-{}", self.number, self.of) }
    }

    pub fn log_name(self) -> String {
        format!("campaign{}.jsonl", self.suffix())
    }

    pub fn of_log_name(path: &Path) -> Option<Shard> {
        path.file_stem()?.to_str()?.strip_prefix("campaign-")?.replace("-of-", "/").parse().ok()
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, &'static str> {
        let parts = text
            .split_once('/')
            .and_then(|(number, of)| Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? }));
        parts.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("expected K/N, with K from 1 to N")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

impl TryFrom<String> for Shard {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Shard, &'static str> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}
