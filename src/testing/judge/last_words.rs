//! What a crashed checker said about its crash.

use crate::base::source::{abridged, on_one_line};

pub const NO_WORDS: &str = "it printed no error";

/// A line of a stack trace, or advice that a runtime adds to every crash.
fn is_boilerplate(line: &str) -> bool {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    let is_indented = line.starts_with([' ', '\t']);
    let is_frame_number = first_word.trim_matches(['#', ':']).parse::<u32>().is_ok();
    let starts =
        ["note: run with", "note: Some details", "stack backtrace", "Raised at", "Called from", "Re-raised at"];
    first_word.is_empty()
        || (is_indented && (is_frame_number || ["at", "..."].contains(&first_word)))
        || starts.iter().any(|start| line.starts_with(start))
}

fn names_a_fault(line: &str) -> bool {
    let line = line.to_lowercase();
    ["error", "exception", "assert", "fatal", "panic"].iter().any(|word| line.contains(word))
}

/// The last line of standard error that says something, after the last that names a fault if that is another.
pub fn last_words(stdout: &str, stderr: &str) -> String {
    let mut lines = stderr.lines().rev().filter(|line| !is_boilerplate(line));
    let last = lines.next().or_else(|| stdout.lines().rfind(|line| names_a_fault(line)));
    let Some(last) = last else { return NO_WORDS.to_owned() };
    let shown = |line: &str| on_one_line(&abridged(line.trim(), 200));
    match lines.take(5).find(|line| names_a_fault(line)) {
        Some(cause) if !names_a_fault(last) => format!("{} {}", shown(cause), shown(last)),
        _ => shown(last),
    }
}

#[cfg(test)]
mod tests {
    use super::last_words;

    #[test]
    fn the_message_is_found_among_what_each_runtime_adds() {
        for (stdout, stderr, words) in [
            (
                "",
                "thread 'main' panicked at a.rs:1:2:\nno zone\nnote: run with `X=1`\n",
                "thread 'main' panicked at a.rs:1:2: no zone",
            ),
            ("", "Exception in main: bad guard\n\tat A.b(A.java:3)\n\t... 4 more\n", "Exception in main: bad guard"),
            ("", "Traceback:\n  File \"a.py\"\nKeyError: 'x'\n", "KeyError: 'x'"),
            ("", "error: no clock\nAborting.\n", "error: no clock Aborting."),
            ("12 states\nError: full\ndone\n", "", "Error: full"),
            ("12 states\n", "\n", "it printed no error"),
        ] {
            assert_eq!(last_words(stdout, stderr), words);
        }
    }
}
