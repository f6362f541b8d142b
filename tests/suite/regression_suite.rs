//! `ttac suite`.

use crate::mocks::{HONEST, mock};
use crate::support::{Folder, files, presets};

#[test]
fn a_suite_passes_an_honest_checker_from_any_folder_and_fails_any_other() {
    let folder = mock(HONEST, "");
    folder.write("mock.toml", folder.read("mock.toml").replace("./mock", "checker")).script("bin/checker", HONEST);
    assert_eq!(folder.ttac("suite --tool mock.toml --count 20 -o 'my suite' --format json").json()["empty"], 10);
    let run = || folder.shell("here=$PWD; cd / && \"$here/my suite/run.sh\"");
    assert_eq!(run().ok(), "20 runs, 0 failed\n");
    for (script, failed) in [("echo answer: true".to_owned(), 10), (format!("{HONEST}; exit 3"), 20)] {
        folder.script("bin/checker", &script);
        assert!(run().fails(1, "").out.ends_with(&format!("20 runs, {failed} failed\n")), "{script}");
    }
    folder.shell("rm bin/checker").ok();
    run().fails(2, "cannot start checker");
}

#[test]
fn its_cases_are_small_and_differ_and_the_same_seed_gives_the_same() {
    let folder = Folder::new();
    let cases = |name: &str| {
        folder.ttac(&format!("suite --tool tchecker --count 30 -o {name}")).ok();
        Vec::from_iter(files(folder.path(name), "tck").iter().map(|path| std::fs::read_to_string(path).unwrap()))
    };
    let first = cases("one");
    assert_eq!((first.len(), &first), (30, &cases("two")));
    assert!(first.iter().all(|text| text.matches("edge").count() <= 60));
    for word in ["sync", "urgent", "int", "invariant"] {
        assert!((1..30).contains(&first.iter().filter(|text| text.contains(word)).count()), "{word}");
    }
}

#[test]
fn each_preset_has_a_suite_in_plain_shell() {
    let folder = Folder::new();
    for tool in presets() {
        folder.ttac(&format!("suite --tool {tool} --count 4 -o {tool}")).ok();
        assert_eq!(folder.read(&format!("{tool}/expected.tsv")).lines().count(), 5);
        folder.shell(&format!("sh -n {tool}/run.sh")).ok();
    }
}

#[test]
fn it_overwrites_no_file_of_someone_else() {
    Folder::new().write("s/run.sh", "mine").ttac("suite --tool tchecker --count 2 -o s").fails(2, "did not generate");
}
