//! Runs a whole process, and notes its time and its peak memory.

use std::error::Error;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const TTAC: &str = env!("CARGO_BIN_EXE_ttac");

pub struct Measured {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl std::fmt::Display for Measured {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let time =
            if self.seconds < 1.0 { format!("{:.1} ms", self.seconds * 1e3) } else { format!("{:.2} s", self.seconds) };
        write!(f, "{time}, {:.0} MB", self.megabytes)
    }
}

/// The run with the median time. `words` are the program and its arguments.
pub fn measure(folder: &Path, runs: usize, words: &str) -> Outcome<Measured> {
    let words = shlex::split(words).ok_or("unbalanced quotes")?;
    let mut all = Vec::new();
    for _ in 0..runs {
        let mut command = Command::new(if words[0] == "ttac" { TTAC } else { &words[0] });
        let started = Instant::now();
        let mut output = String::new();
        let mut child =
            command.args(&words[1..]).current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        child.stdout.take().ok_or("no pipe")?.read_to_string(&mut output)?;
        let used = child.wait4()?;
        if !used.status.success() {
            return Err(format!("{words:?} failed: {output}").into());
        }
        let cpu_seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
        let megabytes = used.rusage.maxrss as f64 / 1e6;
        all.push(Measured { seconds: started.elapsed().as_secs_f64(), cpu_seconds, megabytes, output });
    }
    all.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(all.swap_remove(runs / 2))
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}
