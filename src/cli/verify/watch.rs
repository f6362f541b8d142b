//! What the built-in engine does: a line on a terminal while it searches, and `--stats` afterwards.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use serde::Serialize;

use crate::engine::{Meter, Technique, Usage};

pub struct Watch {
    pub meter: Arc<Meter>,
    started: Instant,
    /// It clears itself when dropped.
    _line: Option<ProgressBar>,
}

#[derive(Clone, Serialize)]
pub struct Statistics {
    stored: u64,
    visited: u64,
    steps: u64,
    bytes: u64,
    seconds: f64,
    techniques: Vec<&'static str>,
}

impl Statistics {
    fn of(meter: &Meter, started: Instant) -> Statistics {
        let Usage { stored, visited, steps, bytes } = meter.read();
        let techniques = meter.techniques().into_iter().map(Technique::name).collect();
        Statistics { stored, visited, steps, bytes, seconds: started.elapsed().as_secs_f64(), techniques }
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [stored, visited, steps] = [self.stored, self.visited, self.steps].map(HumanCount);
        write!(
            f,
            "{stored} states stored, {visited} visited, {steps} steps, {}, {:.2} s",
            HumanBytes(self.bytes),
            self.seconds
        )?;
        if self.techniques.is_empty() { Ok(()) } else { write!(f, "; {}", self.techniques.join(", ")) }
    }
}

impl Watch {
    pub fn new(has_line: bool) -> Watch {
        let meter = Arc::<Meter>::default();
        let started = Instant::now();
        let line = Some(ProgressBar::no_length()).filter(|line| has_line && !line.is_hidden()).map(|line| {
            let meter = meter.clone();
            let draw = move |_: &ProgressState, out: &mut dyn fmt::Write| {
                write!(out, "{}", Statistics::of(&meter, started)).ok();
            };
            let style = ProgressStyle::with_template("{search}").unwrap_or_else(|_| ProgressStyle::default_spinner());
            let line = line.with_style(style.with_key("search", draw)).with_finish(ProgressFinish::AndClear);
            line.enable_steady_tick(Duration::from_millis(200));
            line
        });
        Watch { meter, started, _line: line }
    }

    pub fn statistics(self) -> Statistics {
        Statistics::of(&self.meter, self.started)
    }
}
