//! An adapter's own mistakes, which would otherwise be blamed on its checker.

use std::sync::LazyLock;

use regex::Regex;

use super::adapter::{Adapter, PLACEHOLDERS, VERSION};
use super::known::Case;
use super::pattern::Pattern;
use super::run_spec::{GraphKind, RunSpec, WitnessForm};
use crate::format::Format;
use crate::format::certificate::Zones;
use crate::format::saved::saved_problem;
use crate::language::model::Kind;
use crate::question::{Ask, Topic};
use crate::rewrite::Feature;
use crate::rewrite::disguise::Disguise;

pub struct Mistake {
    pub message: String,
    /// The keys and indices that lead to the value, joined by dots.
    pub path: String,
    /// The part of the value that is wrong.
    pub word: Option<String>,
    pub hint: Option<String>,
}

fn require(condition: bool, path: &str, message: &str) -> Result<(), Mistake> {
    if condition {
        return Ok(());
    }
    Err(Mistake { message: message.to_owned(), path: path.to_owned(), word: None, hint: None })
}

impl Adapter {
    /// What makes it unusable, although it has the right form. It must hold of each run alone, since a
    /// saved failure keeps one.
    pub fn check_usable(&self) -> Result<(), Mistake> {
        let output = &self.output;
        let format = self.target.format();
        require(self.version == VERSION, "version", "this ttac reads adapters of `version = 1`")?;
        require(!self.kinds.is_empty(), "kinds", "an adapter needs a kind of model")?;
        require(!self.runs.is_empty(), "run", "an adapter needs a `[[run]]`")?;
        require(
            format.asks(Topic::Cost) || !self.kinds.contains(&Kind::Priced),
            "kinds",
            "this target cannot express priced models",
        )?;
        let message =
            "a run with `property = \"pmin\"` or `\"pmax\"` takes probabilistic models; `kinds` lists the others";
        require(!self.kinds.contains(&Kind::Probabilistic), "kinds", message)?;
        let asks_chance = |run: &RunSpec| run.property.end().is_some();
        require(output.chance.is_some() || !self.runs.iter().any(asks_chance), "output", "`[output]` needs `chance`")?;
        let asks_value = |run: &RunSpec| run.answers(Ask::Sup) || run.answers(Ask::Inf);
        require(output.value.is_some() || !self.runs.iter().any(asks_value), "output", "`[output]` needs `value`")?;
        let is_sound = output.tolerance.is_none_or(|tolerance| (0.0..1.0).contains(&tolerance));
        require(is_sound, "output.tolerance", "`tolerance` is at least 0, and below 1")?;
        let has_verdicts = output.has_verdicts() || self.runs.iter().all(asks_chance);
        require(has_verdicts || output.set.is_some(), "output", "`[output]` needs `empty` and `nonempty`, or `set`")?;
        require(output.set.is_none() || format.read_set.is_some(), "output.set", "`set` needs a target that keeps mu")?;
        let values = [
            ("cost", &output.cost),
            ("set", &output.set),
            ("states", &output.states),
            ("chance", &output.chance),
            ("value", &output.value),
            ("error_bound", &output.error_bound),
        ];
        for (key, pattern) in values {
            let has_group = pattern.as_ref().is_none_or(|pattern| pattern.0.captures_len() > 1);
            require(
                has_group,
                &format!("output.{key}"),
                &format!("`{key}` needs a group in brackets around the value"),
            )?;
        }
        for (index, name) in self.disguises.iter().flatten().enumerate() {
            let exists = Disguise::all().any(|disguise| disguise.name == name);
            require(exists, &format!("disguises.{index}"), "`ttac build --help` does not list this disguise")?;
        }
        for (index, cause) in self.known.iter().enumerate().filter_map(|(index, known)| Some((index, known.cause?))) {
            let message = format!("a `cause` is one of: {}", Feature::list(&Feature::REMOVABLE));
            require(Feature::REMOVABLE.contains(&cause), &format!("known.{index}.cause"), &message)?;
        }
        for (index, known) in self.known.iter().enumerate() {
            let (Some(seconds), path) = (known.stop_after, format!("known.{index}.stop_after")) else { continue };
            require(seconds > 0.0 && seconds.is_finite(), &path, "`stop_after` is a number of seconds above 0")?;
            require(known.cause.is_none(), &path, "no `cause` is tried for a run that is stopped; use `only`")?;
        }
        let is_written =
            |feature: &Feature| format.features.contains(feature) || format.optional_features.contains(feature);
        require(self.with.iter().all(is_written), "with", "this target cannot express such a feature")?;
        for (index, feature) in self.takes.iter().flatten().enumerate() {
            let is_possible = is_written(feature) || format.allowed().contains(feature);
            require(is_possible, &format!("takes.{index}"), "this target cannot express this feature")?;
        }
        for (index, run) in self.runs.iter().enumerate() {
            check_run(run, &format!("run.{index}"), format)?;
        }
        Ok(())
    }

    /// What would make every test fail, or none.
    pub fn check_sensible(&self) -> Result<(), Mistake> {
        let output = &self.output;
        let patterns = [
            ("nonempty", &output.nonempty),
            ("empty", &output.empty),
            ("refused", &output.refused),
            ("done", &output.done),
            ("error", &output.error),
            ("under_approximation", &output.under_approximation),
            ("over_approximation", &output.over_approximation),
            ("inconclusive", &output.inconclusive),
            ("out_of_memory", &output.out_of_memory),
        ];
        for (key, pattern) in patterns {
            let matches_all = |pattern: &Pattern| pattern.0.is_match("") && pattern.0.is_match("\0");
            require(
                !pattern.as_ref().is_some_and(matches_all),
                &format!("output.{key}"),
                "this pattern matches any output",
            )?;
        }
        if let (Some(empty), Some(nonempty)) = (&output.empty, &output.nonempty) {
            require(empty.0.as_str() != nonempty.0.as_str(), "output.empty", "`empty` and `nonempty` are the same")?;
        }
        require(!output.statuses.is_empty(), "output.statuses", "with no status listed, every run is a crash")?;
        let names_a_file = output.file.as_ref().is_none_or(|file| placeholders(file).next().is_none());
        require(names_a_file, "output.file", "`file` takes no placeholder; the model's own name starts with `model.`")?;
        for (index, known) in self.known.iter().enumerate().filter(|(_, known)| known.stop_after.is_some()) {
            require(
                self.runs.iter().any(|run| known.is_hang_in(run)),
                &format!("known.{index}.stop_after"),
                "with `stop_after`, the `pattern` must match `timeout in RUN` for some run",
            )?;
        }
        for (index, run) in self.runs.iter().enumerate() {
            check_placeholders(run, &format!("run.{index}"), self.target.format())?;
        }
        for (index, known) in self.known.iter().enumerate() {
            known.case.as_ref().map_or(Ok(()), |case| self.check_case(case, &format!("known.{index}.case")))?;
        }
        require(
            self.notices.is_empty() || output.error.is_some(),
            "notices",
            "`[output]` must say how an `error` reads",
        )?;
        for (index, known) in self.known.iter().enumerate().filter(|(_, known)| known.avoid) {
            let is_narrow =
                known.command.is_some() || known.input.is_some() || known.cause.is_some() || !known.only.is_empty();
            require(is_narrow, &format!("known.{index}.avoid"), "this needs `command`, `input`, `only` or `cause`")?;
        }
        for (index, key) in self.speed.iter().flat_map(|speed| speed.slow_options.iter().flatten()).enumerate() {
            let is_listed = self.runs.iter().any(|run| run.choose.contains_key(key));
            require(is_listed, &format!("speed.slow_options.{index}"), "no run has such a list to choose from")?;
        }
        self.check_server()
    }

    fn check_case(&self, case: &Case, path: &str) -> Result<(), Mistake> {
        let runs = Vec::from_iter(self.runs.iter().filter(|run| case.run.as_ref() == Some(&run.name)));
        require(!runs.is_empty(), &format!("{path}.run"), "the adapter has no run of this name")?;
        for key in case.choose.keys() {
            let is_listed = runs.iter().any(|run| run.choose.contains_key(key));
            require(
                is_listed,
                &format!("{path}.choose.{key}"),
                &format!("the run has no list `{key}` to choose from"),
            )?;
        }
        if case.built.is_some() {
            return Ok(());
        }
        let Err(found) = saved_problem(&case.text(), &case.question(runs[0].property)) else {
            return Ok(());
        };
        require(false, &format!("{path}.network"), &format!("this is no network with its goal: {}", found.message))
    }

    fn check_server(&self) -> Result<(), Mistake> {
        let Some(server) = &self.server else { return Ok(()) };
        require(!server.command.is_empty(), "server.command", "`command` is empty")?;
        for (index, word) in server.command.iter().enumerate() {
            let is_steady = placeholders(word).all(|name| name == "dir" || !PLACEHOLDERS.contains(&name));
            let message = "a server is started before any test, so its only placeholder is `{dir}`";
            require(is_steady, &format!("server.command.{index}"), message)?;
        }
        Ok(())
    }
}

fn check_run(run: &RunSpec, path: &str, format: &Format) -> Result<(), Mistake> {
    require(!run.command.is_empty(), &format!("{path}.command"), "`command` is empty")?;
    let programs =
        run.choose.iter().filter(|(key, _)| run.command[0] == format!("{{{key}}}")).flat_map(|(_, values)| values);
    require(
        programs.into_iter().all(|value| !value.words().is_empty()),
        &format!("{path}.command"),
        "a choice of the program is empty",
    )?;
    for (key, values) in &run.choose {
        require(!values.is_empty(), &format!("{path}.choose.{key}"), "a list in `choose` is empty")?;
    }
    let asked = Vec::from_iter(
        Ask::ALL.into_iter().filter(|ask| format.asks(ask.topic())).map(|ask| format!("\"{}\"", ask.name())),
    );
    let message = format!("this target has only `property = {}`", asked.join(" | "));
    require(run.property == Ask::Reach || format.asks(run.property.topic()), &format!("{path}.property"), &message)?;
    let takes_more = run.also.is_empty() || format.asks(Topic::Query);
    require(takes_more, &format!("{path}.also"), "this target has no queries")?;
    require(run.also.iter().all(|ask| ask.is_query()), &format!("{path}.also"), "`also` lists only Uppaal's queries")?;
    require(
        run.property.end().is_none() || run.witness.is_none(),
        &format!("{path}.witness"),
        "a chance has no witness",
    )?;
    let is_local = run.graph == Some(GraphKind::LocalTime);
    require(
        is_local || run.zones != Zones::Local,
        &format!("{path}.zones"),
        "these zones need `graph = \"local-time\"`",
    )?;
    let Some(witness) = &run.witness else { return Ok(()) };
    let path = format!("{path}.witness");
    require(format.read_certificate.is_some(), &path, "only a checker of .tck files can have a `witness`")?;
    let chosen = witness.strip_prefix('{').and_then(|key| run.choose.get(key.strip_suffix('}')?));
    let kinds =
        chosen.map_or(vec![witness.clone()], |values| values.iter().map(|value| value.words().join(" ")).collect());
    let are_known = kinds.iter().all(|kind| kind == "none" || WitnessForm::named(kind).is_some());
    require(are_known, &path, "`witness` is none, symbolic, concrete or graph")?;
    let has = |form: &str| run.property == Ask::Bisimulation && form == "graph";
    let fits = !run.property.is_game() || kinds.iter().all(|kind| kind == "none" || has(kind));
    require(fits, &path, "of the games only bisimulation has a `witness`, which is a graph")
}

/// The names in braces, but for a shell's `${name}` and awk's statements of one word.
fn placeholders(word: &str) -> impl Iterator<Item = &str> {
    static BRACED: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r"\$?\{[A-Za-z_][A-Za-z0-9_-]*\}").ok());
    let braced = BRACED.iter().flat_map(move |braced| braced.find_iter(word));
    let names = braced.filter_map(|found| found.as_str().strip_prefix('{')?.strip_suffix('}'));
    names.filter(|name| !["print", "next", "exit"].contains(name))
}

fn check_placeholders(run: &RunSpec, path: &str, format: &Format) -> Result<(), Mistake> {
    let mut known: Vec<&str> = PLACEHOLDERS.into_iter().chain(run.choose.keys().map(String::as_str)).collect();
    known.retain(|name| *name != "query" || format.query.is_some() || run.choose.contains_key("query"));
    let is_of_no_use = |name: &str| match name {
        "first" | "second" => run.property.relation().is_none(),
        "inputs" => !run.property.is_game(),
        _ => false,
    };
    known.retain(|name| !is_of_no_use(name) || run.choose.contains_key(*name));
    let mut words: Vec<_> = (0..).zip(&run.command).map(|(index, word)| (format!("command.{index}"), word)).collect();
    for (key, values) in &run.choose {
        for (index, value) in values.iter().enumerate() {
            words.extend(value.words().iter().map(|word| (format!("choose.{key}.{index}"), word)));
        }
    }
    let names_the_model =
        words.iter().any(|(_, word)| ["{model}", "{first}", "model."].iter().any(|name| word.contains(name)));
    for (place, word) in words {
        for name in placeholders(word).filter(|name| !known.contains(name)) {
            // A script for an interpreter may have braces of its own.
            let is_script = word.contains(char::is_whitespace) && names_the_model;
            let is_misspelt = |known: &&str| strsim::osa_distance(&name.to_lowercase(), known) <= known.len() / 3;
            if is_script && !known.iter().any(is_misspelt) {
                continue;
            }
            let all: Vec<String> = known.iter().map(|name| format!("`{{{name}}}`")).collect();
            return Err(Mistake {
                message: format!("the run `{}` has no placeholder `{{{name}}}`", run.name),
                path: format!("{path}.{place}"),
                word: Some(format!("{{{name}}}")),
                hint: Some(format!("it has {}", all.join(", "))),
            });
        }
    }
    Ok(())
}
