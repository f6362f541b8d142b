//! An adapter's pattern as an extended regular expression for `grep -E`, which looks at one line at a time.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// Stands for the first group, where that is to be replaced.
pub const HOLE: char = '\0';

/// `None` if it cannot match within one line, or needs what `grep` lacks.
pub fn translate(pattern: &str, has_hole: bool) -> Option<String> {
    expression(&regex_syntax::parse(pattern).ok()?, has_hole)
}

fn expression(tree: &Hir, has_hole: bool) -> Option<String> {
    let all = |parts: &[Hir]| parts.iter().map(|part| expression(part, has_hole)).collect::<Option<Vec<_>>>();
    Some(match tree.kind() {
        HirKind::Empty => String::new(),
        HirKind::Literal(bytes) => std::str::from_utf8(&bytes.0)
            .ok()
            .filter(|text| !text.contains(['\n', HOLE]))?
            .chars()
            .map(literal)
            .collect(),
        HirKind::Class(Class::Unicode(class)) => {
            bracket(|c| class.ranges().iter().any(|range| (range.start()..=range.end()).contains(&c)))?
        }
        HirKind::Class(Class::Bytes(class)) => {
            bracket(|c| class.ranges().iter().any(|range| (range.start().into()..=range.end().into()).contains(&c)))?
        }
        HirKind::Look(Look::Start | Look::StartLF | Look::StartCRLF) => "^".to_owned(),
        HirKind::Look(Look::End | Look::EndLF | Look::EndCRLF) => "$".to_owned(),
        // POSIX leaves it out, but GNU, BSD and BusyBox all have it.
        HirKind::Look(Look::WordAscii | Look::WordUnicode) => r"\b".to_owned(),
        HirKind::Look(_) => return None,
        HirKind::Capture(group) if has_hole && group.index == 1 => format!("{HOLE}([^0-9]|$)"),
        HirKind::Capture(group) => format!("({})", expression(&group.sub, has_hole)?),
        HirKind::Repetition(own) => {
            let count = match (own.min, own.max) {
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (0, Some(1)) => "?".to_owned(),
                (min, max) => format!("{{{min},{}}}", max.map(|max| max.to_string()).unwrap_or_default()),
            };
            let inner = expression(&own.sub, has_hole)?;
            if matches!(own.sub.kind(), HirKind::Class(_) | HirKind::Capture(_)) {
                inner + &count
            } else {
                format!("({inner}){count}")
            }
        }
        HirKind::Concat(parts) => all(parts)?.concat(),
        HirKind::Alternation(parts) => {
            let mut parts = all(parts)?;
            let count = parts.len();
            parts.retain(|part| !part.is_empty());
            format!("({}){}", parts.join("|"), if parts.len() < count { "?" } else { "" })
        }
    })
}

fn literal(c: char) -> String {
    if r"\.[(){*+?|^$".contains(c) { format!("\\{c}") } else { c.to_string() }
}

/// A class that holds the replacement character is taken to hold all beyond ASCII, and any other none of it.
fn bracket(holds: impl Fn(char) -> bool) -> Option<String> {
    let is_negated = holds('\u{fffd}');
    let mut members: Vec<char> = ('\u{1}'..='\u{7f}').filter(|c| *c != '\n' && holds(*c) != is_negated).collect();
    // Each of these is special in any other place.
    members.sort_by_key(|c| match c {
        ']' => 0,
        '[' => 2,
        '^' => 3,
        '-' => 4,
        _ => 1,
    });
    let members = String::from_iter(members).replace("\t\u{b}\u{c}\r ", "[:space:]").replace("0123456789", "0-9");
    match (members.as_str(), is_negated) {
        ("", true) => Some(".".to_owned()),
        ("", false) => None,
        ("^-", false) => Some("[-^]".to_owned()),
        (_, true) => Some(format!("[^{members}]")),
        (_, false) => Some(format!("[{members}]")),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::process::{Command, Stdio};

    #[test]
    fn grep_agrees_with_our_own_matching() {
        let lines =
            ["REACHABLE true", " CYCLE  false", "a]b", "x^-", "cost: 12.5", "(ok)", "unsafe", "safe", "é\\", "aaa"];
        let patterns = [
            r"(?m)^(REACHABLE|CYCLE) true",
            r"(?i)cycle\s+FALSE$",
            r"a[\]x]b",
            r"[\^-]{2}",
            r"\d+\.\d",
            r"\(ok\)",
            r"\bsafe",
            r"[^a-z]\\",
            "^(|b)a{3}",
            r"^[^\s]+$",
        ];
        for (pattern, line) in patterns.into_iter().flat_map(|pattern| lines.map(|line| (pattern, line))) {
            let translated = super::translate(pattern, false).unwrap();
            let mut grep = Command::new("grep")
                .args(["-Eq", "-e", &translated])
                .env("LC_ALL", "C")
                .stdin(Stdio::piped())
                .spawn()
                .unwrap();
            writeln!(grep.stdin.take().unwrap(), "{line}").unwrap();
            assert_eq!(
                grep.wait().unwrap().success(),
                regex::Regex::new(pattern).unwrap().is_match(line),
                "{translated} on {line}"
            );
        }
        assert_eq!(super::translate(r"a\nb", false), None);
    }
}
