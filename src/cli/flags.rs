//! The values of flags that several commands have.

use super::console::{CommandError, CommandResult};
use crate::base::number::Rational;
use std::time::Duration;

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|time| !time.is_zero())
        .ok_or_else(|| "expected a positive number of seconds, such as 0.5".to_owned())
}

/// A number of bytes, or of `K`, `M`, `G` or `T`, each 1,024 times the one before.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_uppercase();
    let number = upper.trim_end_matches(char::is_alphabetic);
    let unit = upper[number.len()..].trim_end_matches("IB").trim_end_matches('B');
    let power = ["", "K", "M", "G", "T"].iter().position(|prefix| *prefix == unit);
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024_f64.powi(power as i32));
    let bytes = bytes.filter(|bytes| (1.0..u64::MAX as f64).contains(bytes));
    bytes.map(|bytes| bytes as u64).ok_or_else(|| "expected a size, such as 300M or 2G".to_owned())
}

/// One `NAME=VALUE` of `--at`.
#[derive(Clone)]
pub struct Assignment {
    name: String,
    value: Rational,
}

pub fn parse_assignment(text: &str) -> Result<Assignment, String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as p=3/2")?;
    Ok(Assignment { name: name.trim().to_owned(), value: value.trim().parse()? })
}

/// The value of each of these parameters, from `--at` or `--mu`. Empty if neither was given.
pub fn point(names: &[String], at: &[Assignment], mu: Option<Rational>) -> CommandResult<Vec<Rational>> {
    if at.is_empty() && mu.is_none() {
        return Ok(Vec::new());
    } else if names.is_empty() {
        return Err(CommandError::Usage(
            "--mu and --at need a parametric automaton, and this one has no mu".to_owned(),
        ));
    }
    let wrong = |fault: String| {
        CommandError::Usage(format!("{fault}; give each parameter one value, as in --at {}=1", names.join("=1,")))
    };
    if let Some(mu) = mu {
        return if names.len() == 1 {
            Ok(vec![mu])
        } else {
            Err(wrong("there are several parameters, so --mu names none".to_owned()))
        };
    }
    let is_for = |given: &Assignment, name: &String| given.name == *name || (names.len() == 1 && given.name == "mu");
    if let Some(unknown) = at.iter().find(|given| !names.iter().any(|name| is_for(given, name))) {
        return Err(wrong(format!("there is no parameter `{}`", unknown.name)));
    }
    let value = |name: &String| match at.iter().filter(|given| is_for(given, name)).collect::<Vec<_>>()[..] {
        [only] => Ok(only.value),
        [] => Err(wrong(format!("`{name}` has no value"))),
        _ => Err(wrong(format!("`{name}` has several values"))),
    };
    names.iter().map(value).collect()
}
