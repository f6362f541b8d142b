//! A regression suite that needs only the checker and a POSIX shell: its inputs, their answers, and a script.

mod cases;
mod posix;
mod script;

use crate::base::source::TextFile;
use crate::question::Ask;
use crate::testing::judge::{TestError, Tool};

pub const SCRIPT: &str = "run.sh";

pub struct Suite {
    pub files: Vec<TextFile>,
    /// How many of its cases are empty.
    pub empty: usize,
}

pub fn build(tool: &Tool, asks: &[Ask], count: usize, seed: u64) -> Result<Suite, TestError> {
    let Some(adapter) = &tool.adapter else {
        return Err(TestError::Unable(
            "a suite is for a checker that is another program; name a preset or an adapter".to_owned(),
        ));
    };
    let mut files =
        vec![TextFile { name: SCRIPT.to_owned(), text: script::write(tool, adapter).map_err(TestError::Unable)? }];
    let cases = cases::choose(tool, asks, count, seed)?;
    let mut table = "file\tproperty\texpected\tcost\tlabels\truns\n".to_owned();
    for (index, case) in cases.iter().enumerate() {
        let input = case.emission.files(&format!("case_{:0width$}", index + 1, width = count.to_string().len()));
        let expected = if case.is_empty() { "empty" } else { "nonempty" };
        // A game has inputs in their place. The shell would take an empty field for none.
        let problem = &case.emission.problem;
        let labels = [problem.labels(), problem.question.inputs().to_vec()].concat().join(",");
        let labels = if labels.is_empty() { "-" } else { &labels };
        let cost = case.cost().map_or("-".to_owned(), |cost| cost.to_string());
        let property = problem.question.ask().name();
        let runs = Vec::from_iter(case.runs.iter().map(|run| script::run_id(adapter, *run))).join(" ");
        table += &format!("{}\t{property}\t{expected}\t{cost}\t{labels}\t{runs}\n", input.model.name);
        files.extend(input.iter().cloned());
    }
    files.push(TextFile { name: "expected.tsv".to_owned(), text: table });
    Ok(Suite { files, empty: cases.iter().filter(|case| case.is_empty()).count() })
}
