//! Progress on standard error, shown only on a terminal.

use indicatif::{ProgressBar, ProgressStyle};

/// A bar of `total` steps, or a bare count if that is unknown. It clears itself when dropped.
pub fn bar(total: Option<u64>, unit: &str) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => {
            (ProgressBar::new(total), format!("[{{bar:24}}] {{pos}}/{{len}} {unit} {{elapsed}} {{wide_msg}}"))
        }
        None => (ProgressBar::no_length(), format!("{{pos}} {unit} {{elapsed}} {{wide_msg}}")),
    };
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style.progress_chars("=> "))
}
