//! The tests that need something from outside the project. One that lacks it shows as ignored.
//!
//! Rust's own harness cannot decide that at run time, so each test is listed here with its needs.

mod chances;
mod corpus;
mod editors;
mod findings;
mod needs;
mod scripts;
mod servers;
#[path = "../support/mod.rs"]
mod support;
mod tchecker;
mod utap;

use libtest_mimic::{Arguments, Trial};
use needs::Need::{self, Corpus, Program, Tchecker, Variable};

fn trial(name: &str, needs: &[Need], test: impl FnOnce() + Send + 'static) -> Trial {
    let lacking = Vec::from_iter(needs.iter().filter(|need| !need.is_met()).map(|need| need.name()));
    let trial = Trial::test(name, || {
        test();
        Ok(())
    });
    if lacking.is_empty() {
        trial
    } else {
        trial.with_ignored_flag(true).with_kind(format!("needs {}", lacking.join(" and ")))
    }
}

macro_rules! test {
    ($test:path, $($need:expr),+) => {
        trial(stringify!($test), &[$($need),+], $test)
    };
}

fn main() {
    let mut trials = vec![
        test!(chances::janis_models_have_their_published_values, Corpus),
        test!(chances::prism_agrees_on_the_conformance_cases, Program("prism")),
        test!(chances::storm_parses_the_conformance_cases, Variable("STORMPY")),
        test!(corpus::networks_have_their_published_answers, Corpus),
        test!(corpus::automata_have_their_published_answers, Corpus),
        test!(corpus::the_tabec_tiles_import_and_connect, Corpus),
        test!(corpus::uppaals_models_are_read_and_converted, Corpus),
        test!(corpus::tchecker_parses_the_conversions, Corpus, Tchecker),
        test!(corpus::a_protocol_has_the_answers_of_its_twin_for_tchecker, Corpus),
        test!(editors::vim_highlights_keywords_and_nothing_inside_comments, Program("vim")),
        test!(editors::vim_highlights_an_unreserved_word_only_where_it_is_a_keyword, Program("vim")),
        test!(editors::vim_indents_as_the_formatter_does, Program("vim")),
        test!(editors::a_real_neovim_shows_the_servers_diagnostics_and_hover, Program("nvim")),
        test!(editors::the_tree_sitter_grammar_takes_what_the_compilers_parser_takes, Program("tree-sitter")),
        test!(scripts::the_gnu_parallel_example_reports_this_run_or_nothing, Program("parallel")),
        test!(scripts::each_presets_suite_passes_shellcheck, Program("shellcheck")),
        test!(scripts::the_book_builds, Program("mdbook")),
        test!(servers::the_page_on_the_analyzer_works, Program("npm")),
        test!(servers::the_java_server_outlives_an_exit_and_an_exception, Program("javac")),
        test!(servers::prism_is_served, Program("prism")),
        test!(servers::theta_is_served, Program("theta-xta"), Variable("CLASSPATH")),
        test!(tchecker::its_faults_make_few_small_groups, Tchecker),
        test!(tchecker::it_agrees_on_what_build_writes, Tchecker),
        test!(tchecker::it_answers_refuses_and_aborts_as_we_say, Tchecker),
        test!(tchecker::a_campaign_raises_no_alarm, Tchecker),
        test!(tchecker::it_agrees_with_the_engine_on_free_networks, Tchecker),
        test!(tchecker::alpha_stays_exact, Tchecker),
        test!(tchecker::it_does_not_abort_on_an_update_that_the_clocks_rule_out, Tchecker),
        test!(utap::it_accepts_every_example_and_conformance_case, Program("syntaxcheck")),
        test!(utap::it_accepts_disguised_models, Program("syntaxcheck")),
        test!(utap::it_accepts_conversions, Program("syntaxcheck")),
        test!(utap::it_accepts_generated_models, Program("syntaxcheck")),
        test!(utap::it_refuses_the_nearly_valid_models_that_we_refuse, Program("syntaxcheck")),
        test!(findings::tchecker_gives_the_verdict_that_the_others_miss, Tchecker),
    ];
    for finding in support::findings::all() {
        let name = format!("findings::{}", finding.case);
        trials.push(trial(&name, &[findings::checker_of(&finding)], move || findings::it_is_still_there(&finding)));
    }
    for (preset, need) in findings::PRESETS_WITH_FAULTS {
        trials
            .push(trial(&format!("findings::known_to_{preset}"), &[need], || findings::each_case_still_fails(preset)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
