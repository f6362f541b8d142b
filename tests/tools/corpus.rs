//! Other people's models, from the folder that `TTAC_CORPUS` names.

use std::path::PathBuf;

use crate::support::cases::answer;
use crate::support::{Folder, answers, files, piped, quoted, root, ttac};

pub const VARIABLE: &str = "TTAC_CORPUS";

pub fn corpus() -> PathBuf {
    root().join(std::env::var_os(VARIABLE).unwrap())
}

pub fn networks_have_their_published_answers() {
    let folder = corpus().join("networks");
    for row in std::fs::read_to_string(folder.join("answers.tsv")).unwrap().lines().skip(1) {
        let [file, labels, reach, buchi] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        for (property, wanted) in [("reach", reach), ("buchi", buchi)].into_iter().filter(|(_, wanted)| *wanted != "-")
        {
            let report = ttac(&format!(
                "verify {} --labels {labels} --property {property} --format json",
                quoted(&folder.join(file))
            ))
            .json();
            assert_eq!((report["empty"] == false).to_string(), wanted, "{row}");
        }
    }
}

pub fn automata_have_their_published_answers() {
    let corpus = corpus();
    let rows = |folder: &str| {
        let table = std::fs::read_to_string(corpus.join(folder).join("answers.tsv")).unwrap();
        table.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    for row in rows("tchecker") {
        for (property, wanted) in [("reach", &row[2]), ("buchi", &row[3])] {
            let file = quoted(&corpus.join("tchecker").join(&row[0]));
            let report = ttac(&format!("verify {file} --labels {} --property {property} --format json", row[1])).json();
            assert_eq!(answer(&report), *wanted, "{row:?}");
        }
    }
    for row in rows("tabec") {
        let file = quoted(&corpus.join("tabec/automata").join(&row[0]));
        let report = ttac(&format!("verify {file} --format json")).json();
        let imported = piped("oracle - --format json", &ttac(&format!("import {file}")).ok()).json();
        assert_eq!([answer(&report), answer(&imported)], [&*row[1]; 2], "{row:?}");
        assert_eq!(ttac(&format!("verify {file} --method empcheck --format json")).json()["empty"], report["empty"]);
    }
}

pub fn the_tabec_tiles_import_and_connect() {
    let corpus = corpus();
    let tiles: Vec<String> = files(corpus.join("tabec/tiles"), "xml").iter().map(|path| quoted(path)).collect();
    let model = "parametric model M {
        let first = tri_4_6_0_2;
        let second = tri_3_inf_2_2;
        start -> bin_0_5 -> first;
        first.out0 -> second;
        second.out0 -> bin_3_inf -> bin_2_8 -> bin_acc_2_8 -> bin_acc_2_8_accept;
        first.out1 -> bin_1_1 -> acc;
    }";
    let run = piped("verify - --format json", &(ttac(&format!("import {}", tiles.join(" "))).ok() + model));
    assert_eq!((tiles.len(), run.err.as_str()), (8, ""));
    assert_eq!(run.json()["set"], "{1} | (4, 5)");
}

pub fn uppaals_models_are_read_and_converted() {
    let corpus = corpus();
    let folder = Folder::new();
    for path in files(corpus.join("uppaal"), "xml") {
        let file = quoted(&path);
        folder.ttac(&format!("check {file}")).ok();
        folder.ttac(&format!("build {file} --target tchecker -o m.tck")).ok();
        folder.ttac("check m.tck").ok();
    }
}

pub fn tchecker_parses_the_conversions() {
    let folder = Folder::new();
    for path in files(corpus().join("uppaal"), "xml") {
        folder.ttac(&format!("build {} --target tchecker -o m.tck", quoted(&path))).ok();
        folder.shell("tck-syntax -c m.tck").ok();
    }
}

pub fn a_protocol_has_the_answers_of_its_twin_for_tchecker() {
    let corpus = corpus();
    let table = std::fs::read_to_string(corpus.join("networks/answers.tsv")).unwrap();
    let mut compared = 0;
    let instance = regex::Regex::new(r"^at_(Station|P|PeriodicThread|Execution)(\d)_|^at_([A-Za-z]+)_").unwrap();
    for (protocol, size) in [("csmacd", 2), ("csmacd-fixed", 2), ("fischer", 3), ("fischer-TY", 3), ("scheduler", 2)] {
        for row in table.lines().filter_map(|line| line.strip_prefix(&format!("bm-{protocol}_{size}.tck\t"))) {
            let [labels, reach, _] = Vec::from_iter(row.split('\t'))[..] else { panic!("{row}") };
            let location = |label: &str| instance.replace(label, "$1($2)$3.").replace("()", "");
            let query = format!("E<> {}", Vec::from_iter(labels.split(',').map(location)).join(" && "));
            if labels.starts_with("at_") {
                let file = quoted(&corpus.join(format!("uppaal/{protocol}.xml")));
                assert_eq!(answers(&Folder::new(), &file, &[&query]), [reach == "true"], "{protocol}: {query}");
                compared += 1;
            }
        }
    }
    assert!(compared > 7, "{compared}");
}
