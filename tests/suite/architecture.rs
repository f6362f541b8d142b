//! Holds the source's imports to the map in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::graphmap::DiGraphMap;
use regex::Regex;

use crate::support::{files, root};

type ModulePath = Vec<String>;

fn captures(pattern: &str, text: &str) -> Vec<String> {
    static COMPILED: std::sync::Mutex<BTreeMap<String, Regex>> = std::sync::Mutex::new(BTreeMap::new());
    let mut compiled = COMPILED.lock().unwrap();
    let regex = compiled.entry(pattern.to_owned()).or_insert_with(|| Regex::new(pattern).unwrap());
    regex.captures_iter(text).map(|found| found[1].to_owned()).collect()
}

/// Each file of the product by its module's path, without its tests.
fn modules() -> BTreeMap<ModulePath, String> {
    let mut modules = BTreeMap::new();
    for file in files("src", "rs") {
        let relative = file.strip_prefix(root().join("src")).unwrap().with_extension("");
        let path: ModulePath =
            relative.iter().map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect();
        let text = std::fs::read_to_string(&file).unwrap();
        if !path.iter().any(|part| ["tests", "fuzz", "main", "lib"].contains(&part.as_str())) {
            modules.insert(path, text.split("mod tests {").next().unwrap().to_owned());
        }
    }
    modules
}

/// Each path of a `use` tree, such as `a::{b, c::{self, d}}`.
fn leaves(tree: &str) -> Vec<ModulePath> {
    let mut found = Vec::new();
    let mut path = ModulePath::new();
    let mut marks = vec![0];
    for token in captures(r"(\w+|[{},])", &format!("{tree},")) {
        match token.as_str() {
            "{" => marks.push(path.len()),
            "," | "}" => {
                if path.len() > *marks.last().unwrap() {
                    found.push(path.iter().filter(|part| *part != "self").cloned().collect());
                }
                if token == "}" {
                    marks.pop();
                }
                path.truncate(*marks.last().unwrap());
            }
            _ => path.push(token),
        }
    }
    found
}

/// The module that defines what `path` names in `from`, through any re-exports. `None` for another crate's.
fn definer(modules: &BTreeMap<ModulePath, String>, from: &[String], path: &[String]) -> Option<ModulePath> {
    let mut at = from.to_vec();
    for (index, part) in path.iter().enumerate() {
        let child = [&at[..], std::slice::from_ref(part)].concat();
        match part.as_str() {
            "crate" => at.clear(),
            "super" => at.truncate(at.len() - 1),
            _ if modules.contains_key(&child) => at = child,
            _ if index == 0 => return None,
            _ => {
                let trees = captures(r"(?m)^(?:pub )?use ([^;]*);", modules.get(&at)?);
                let passed_on = trees.iter().flat_map(|tree| leaves(tree)).find(|leaf| leaf.last() == Some(part));
                return passed_on.map_or(Some(at.clone()), |leaf| definer(modules, &at, &leaf));
            }
        }
    }
    Some(at)
}

/// Each file with one that defines something that it uses. A re-export is no use.
fn imports() -> BTreeSet<(ModulePath, ModulePath)> {
    let modules = modules();
    let mut imports = BTreeSet::new();
    let imports_and_comments = Regex::new(r"(?m)^ *(pub )?use [^;]*;|//.*").unwrap();
    for (module, text) in &modules {
        let mut trees = captures(r"(?m)^ *use ([^;]*);", text);
        let body = imports_and_comments.replace_all(text, "");
        trees.extend(captures(r"\b((?:crate|super)(?:::\w+)+)", &body));
        let children = captures(r"(?m)^(?:pub )?mod (\w+);", text);
        trees.extend(children.iter().flat_map(|child| captures(&format!(r"[^:\w]({child}::\w+)"), &body)));
        for path in trees.iter().flat_map(|tree| leaves(tree)) {
            let other = definer(&modules, module, &path).filter(|other| other != module);
            imports.extend(other.map(|other| (module.clone(), other)));
        }
    }
    assert!(imports.len() > 500);
    imports
}

#[test]
fn modules_import_only_from_above_in_the_map() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let map = captures(r"(?m)^\| `([\w/]+)` \|", &page);
    let place = |module: &ModulePath| {
        let holds = |row: &String| format!("{}/", module.join("/")).starts_with(&format!("{row}/"));
        map.iter().rposition(holds).unwrap_or_else(|| panic!("the map lacks {module:?}"))
    };
    for (module, other) in imports() {
        assert!(place(&other) <= place(&module), "{module:?} imports {other:?}");
    }
    assert!(map.iter().all(|row| modules().keys().any(|module| module.join("/") == *row)), "{map:?}");
}

#[test]
fn no_files_import_each_other() {
    let imports = imports();
    let graph: DiGraphMap<&ModulePath, (), rustc_hash::FxBuildHasher> =
        imports.iter().map(|(module, other)| (module, other)).collect();
    let mut rings = petgraph::algo::kosaraju_scc(&graph);
    rings.retain(|ring| ring.len() > 1);
    assert!(rings.is_empty(), "{rings:?}");
}

/// The files that a folder needs, however indirectly.
fn needs(folder: &str) -> BTreeSet<ModulePath> {
    let imports = imports();
    let mut needed: BTreeSet<ModulePath> = modules().into_keys().filter(|module| module[0] == folder).collect();
    let mut pending = Vec::from_iter(needed.clone());
    while let Some(module) = pending.pop() {
        for (_, other) in imports.iter().filter(|(importer, _)| *importer == module) {
            if needed.insert(other.clone()) {
                pending.push(other.clone());
            }
        }
    }
    needed
}

#[test]
fn the_oracle_the_engine_and_the_regions_share_only_what_they_are_given() {
    const GIVEN: [&str; 4] = ["base", "language", "network", "question"];
    for folder in ["oracle", "engine", "regions"] {
        let needed = needs(folder);
        assert!(needed.iter().any(|module| module[0] == "base"), "{folder}");
        let is_foreign = |module: &&ModulePath| module[0] != folder && !GIVEN.contains(&module[0].as_str());
        assert_eq!(needed.iter().find(is_foreign), None, "{folder}");
    }
}

#[test]
fn commands_and_the_judge_name_no_format() {
    let named = Regex::new(r"Target::[A-Z][a-z]|format::(uppaal|xta|theta|symrob|imitator|prism)|read_tck").unwrap();
    for (module, text) in modules().iter().filter(|(module, _)| ["cli", "testing"].contains(&module[0].as_str())) {
        assert!(!named.is_match(text), "{module:?}");
    }
}

/// rustfmt silently leaves a statement alone if one of its lines cannot be made to fit.
#[test]
fn no_line_of_code_is_longer_than_120_characters() {
    let rust = ["src", "tests", "benches", "examples"].into_iter().flat_map(|folder| files(folder, "rs"));
    let mut too_long = Vec::new();
    for file in rust.chain(files("grammar", "lalrpop")).chain([root().join("build.rs")]) {
        for (number, line) in (1..).zip(std::fs::read_to_string(&file).unwrap().lines()) {
            if line.chars().count() > 120 {
                too_long.push(format!("{}:{number}", file.display()));
            }
        }
    }
    assert!(too_long.is_empty(), "{too_long:#?}");
}
