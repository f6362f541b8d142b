//! What a test needs from outside the project.

use crate::corpus;
use crate::support::Folder;

#[derive(Clone, Copy)]
pub enum Need {
    Program(&'static str),
    Variable(&'static str),
    Tchecker,
    /// The fork with G-simulation, whose program has the name of tChecker's own.
    TcheckerFork,
    /// Its programs have those names too.
    LiveRgta,
    Corpus,
}

fn is_on_path(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|folder| folder.join(program).is_file())
}

/// Whether the `tck-reach` on `PATH` has this algorithm.
fn offers(algorithm: &str) -> bool {
    static HELP: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    HELP.get_or_init(|| Folder::new().shell("tck-reach -h 2>&1").out).contains(algorithm)
}

impl Need {
    pub fn is_met(self) -> bool {
        match self {
            Need::Program(program) => is_on_path(program),
            Need::Tchecker => {
                ["tck-reach", "tck-liveness", "tck-syntax"].into_iter().all(is_on_path)
                    && !offers("gsim")
                    && !offers("gtacovreach")
            }
            Need::TcheckerFork => offers("gsim"),
            Need::LiveRgta => offers("gtacovreach"),
            Need::Variable(name) => std::env::var_os(name).is_some(),
            Need::Corpus => std::env::var_os(corpus::VARIABLE).is_some(),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Need::Program(name) | Need::Variable(name) => name,
            Need::Tchecker => "tChecker",
            Need::TcheckerFork => "the fork of tChecker",
            Need::LiveRgta => "LiveRGTA",
            Need::Corpus => corpus::VARIABLE,
        }
    }
}
