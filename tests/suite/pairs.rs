//! Campaigns that ask about pairs and consistency, on mock checkers.

use crate::mocks::{caught, summary};
use crate::support::{Folder, files, root};

const HONEST: &str = r#"if [ $1 = consistency ]
then ttac verify $2 --consistency ${3:+--inputs $3}
else ttac compare $2 $3 --relation $1 ${4:+--inputs $4}
fi"#;

/// It reads `<=` as `<` in its last network.
const CARELESS: &str = r#"file=$3; [ $1 = consistency ] && file=$2
sed 's/<= /< /g' $file > weak.tck
[ $1 = consistency ] && set -- $1 weak.tck $3 || set -- $1 $2 weak.tck $4"#;

const ASKS: [&str; 4] = ["bisimulation", "simulation", "refinement", "consistency"];

fn mock(script: &str) -> Folder {
    let mut adapter = "version = 1\nname = 'mock'\ntarget = 'tchecker'\nwithout = ['spelling']\n\
         [output]\nholds = 'answer: +true'\nfails = 'answer: +false'\n"
        .to_owned();
    for ask in ASKS {
        let files = if ask == "consistency" { "'{model}'" } else { "'{first}', '{second}'" };
        adapter += &format!("[[run]]\nname = '{ask}'\nproperty = '{ask}'\n");
        adapter += &format!("command = ['checker', '{ask}', {files}, '{{inputs}}']\n");
    }
    let folder = Folder::new();
    folder.write("mock.toml", adapter).script("bin/checker", script);
    folder
}

#[test]
fn an_honest_checker_passes_a_campaign_and_a_suite() {
    let folder = mock(HONEST);
    let summary = summary(folder.ttac("test --tool mock.toml --count 60 --format json"), 0);
    assert_eq!(summary["passed"], 60);
    assert!((15..45).contains(&summary["empty"].as_u64().unwrap()), "{summary}");
    folder.ttac("suite --tool mock.toml --count 12 -o suite").ok();
    assert_eq!(folder.shell("suite/run.sh").ok(), "12 runs, 0 failed\n");
    folder.script("bin/checker", "echo answer: true").shell("suite/run.sh").fails(1, "");
}

#[test]
fn a_wrong_verdict_on_each_question_is_found_reduced_and_replayed() {
    for ask in ASKS {
        let folder = mock(&format!("{CARELESS}\n{HONEST}"));
        let (kind, saved) = caught(&folder, &format!("--tool mock.toml --ask {ask} --free 100"));
        assert_eq!(kind, "wrong-verdict");
        for file in files(folder.path(&saved), "tck").iter().filter(|file| !file.ends_with("network.tck")) {
            let text = std::fs::read_to_string(file).unwrap();
            assert!(text.matches("location:").count() + text.matches("edge:").count() <= 12, "{text}");
        }
        folder.ttac(&format!("replay {saved}")).fails(1, "");
        folder.script("bin/checker", HONEST).ttac(&format!("replay {saved}")).ok();
    }
}

#[test]
fn reduce_makes_both_sides_small() {
    let folder = mock(&format!("{CARELESS}\n{HONEST}"));
    let lamp = std::fs::read_to_string(root().join("examples/pairs/lamp.tck")).unwrap();
    folder.write("a.tck", lamp.replace("x>=2", "x <= 2")).write("b.tck", folder.read("a.tck"));
    folder.ttac("reduce a.tck b.tck --tool mock.toml --ask bisimulation -o small").ok();
    for side in ["first", "second"] {
        assert!(folder.read(&format!("small/{side}.tck")).matches("edge:").count() <= 1, "{side}");
    }
}

#[test]
fn the_built_in_engine_agrees_with_twins_and_regions() {
    let flags = format!("test --ask {} --count 60 --format json", ASKS.join(","));
    assert_eq!(summary(Folder::new().ttac(&flags), 0)["failed"], 0);
}
