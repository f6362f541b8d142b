//! Keeps the reporter's own paths out of what others get to see.

use std::path::Path;

use regex::{Captures, Regex};

use super::saved::SavedFailure;

/// The reporter's own paths, each with what stands for it.
pub struct Paths(Vec<(String, String)>);

impl Paths {
    pub fn of(saved: &SavedFailure) -> Paths {
        let text = |path: &Path| path.to_string_lossy().trim_end_matches('/').to_owned();
        let mut paths = Vec::new();
        let words = saved.command.iter().flat_map(|word| word.split([' ', '=', '\'', '"', ';']).chain([word.as_str()]));
        let program = saved.command.first().map(|word| saved.tool.program(word));
        for path in words.map(Path::new).chain(program).filter(|path| path.is_absolute() && path.is_file()) {
            let short = match path.strip_prefix(&saved.tool.dir) {
                Ok(below) if saved.tool.dir.is_absolute() => format!("./{}", text(below)),
                _ => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            };
            paths.push((text(path), short));
        }
        let folders =
            [(Some(saved.tool.dir.clone()), "."), (std::env::current_dir().ok(), "."), (std::env::home_dir(), "~")];
        for (folder, short) in folders {
            paths.extend(
                folder.map(|folder| (text(&folder), short.to_owned())).filter(|(long, _)| long.starts_with('/')),
            );
        }
        paths.sort_by_key(|(long, _)| std::cmp::Reverse(long.len()));
        Paths(paths)
    }

    pub fn hidden_in_each(&self, words: &[String]) -> Vec<String> {
        words.iter().map(|word| self.hidden_in(word)).collect()
    }

    pub fn hidden_in(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (long, short) in &self.0 {
            // Only a whole path counts, and not the middle of a longer one.
            if text.contains(long)
                && let Ok(whole) = Regex::new(&format!(r"(^|[^\w./-]){}(/|$|[^\w-])", regex::escape(long)))
            {
                text = whole
                    .replace_all(&text, |found: &Captures| format!("{}{short}{}", &found[1], &found[2]))
                    .into_owned();
            }
        }
        text
    }
}
