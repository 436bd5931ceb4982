//! `seqclear check`, and the model that a file names.

use std::fs;

use serde_json::json;

use crate::race::ALARM;
use crate::support::{BRANCHING, CHAIN, assert_replays, hypercube, run, run_on};

const MONOTONE: &str = "fixtures/fig14-early-default-monotone.ron";

fn fixtures() -> Vec<String> {
    let names = fs::read_dir("../../fixtures").unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("fixtures/{}", name.to_str().unwrap()));
    paths.filter(|path| path.ends_with(".ron")).collect()
}

fn text(path: &str) -> String {
    fs::read_to_string(format!("../../{path}")).unwrap()
}

#[test]
fn every_fixture_does_what_it_expects() {
    let paths = fixtures();
    let args = Vec::from_iter(["check"].into_iter().chain(paths.iter().map(String::as_str)));
    run(&args).exits(0).says(&format!("in {} files", paths.len())).says("0 failed, 0 unproven");
}

#[test]
fn each_changed_expectation_fails_with_a_witness() {
    let network = text(CHAIN);
    for (right, wrong, instead) in [
        ("\"always\"", "\"never\"", "it always stabilizes"),
        ("endstates: 2", "endstates: 1", "it has 2"),
        ("endstates: 2", "endstates: 3", "it has 2"),
        ("fewest: 1", "fewest: 2", "the best endstate has 1"),
        ("most: 6", "most: 7", "the worst endstate has 6"),
    ] {
        let changed = network.replace(right, wrong);
        run_on(&changed, &["check", "-"]).exits(1).says(instead).says("4 ok, 1 failed");
        let report = run_on(&changed, &["check", "-", "--json"]).exits(1).json();
        let mut results = report["files"][0]["expectations"].as_array().unwrap().iter();
        assert_replays(
            &changed,
            &results.find(|it| it["holds"] == false).unwrap()["endstates"][0],
            &[],
        );
    }
    run_on(&network.replace("unreachable", "reachable"), &["check", "-"])
        .exits(1)
        .says("in no reachable state");
    run_on(&network.replace("(u) and", "(v) and"), &["check", "-"]).exits(1).says("after v, c1");
    let looping = text(crate::support::LOOP).replace("\"never\"", "\"always\"");
    run_on(&looping, &["check", "-"]).exits(1).says("loop, fair: u, v, u, v");
}

#[test]
fn an_unproven_one_exits_3_unless_another_fails() {
    let network = hypercube(12).replacen('{', r#"{"expect": {"endstates": 1}, "#, 1);
    let limited = ["check", "-", "--reduce", "off", "--max-states", "100"];
    run_on(&network, &limited)
        .exits(3)
        .says("unproven endstates: 1; it reached the limit on states");
    run_on(&network, &[&limited[..], &[ALARM]].concat()).exits(1);
    // The quick look does not get through this, and the second round does.
    run_on(&network, &limited[..4]).exits(0);
}

#[test]
fn a_broken_counter_fails_at_once_and_shows_the_reset_swap() {
    let counter =
        |weight| run(&["generate", "counter", "--bits", "2", "--reset-weight", weight]).stdout;
    run_on(&counter("2"), &["check", "-"]).exits(0);
    let found = run_on(&counter("1"), &["check", "-"]).exits(1).fits_one_screen();
    found.says("0 -> 1/2: it has 1 and owes 2 - source pays 1 more on the swap on idle.reset.v2");
}

#[test]
fn bad_input_is_refused_before_any_search() {
    run_on(&hypercube(2), &["check", BRANCHING, "-"]).refuses("\"<stdin>\" expects nothing");
    run(&["check", BRANCHING, "missing.ron"]).refuses("missing.ron: cannot be read");
}

#[test]
fn flags_override_or_change_the_model_of_the_file() {
    for (flags, model, precision) in [
        (&[][..], "monotone", json!(null)),
        (&["--model", "reversible"], "reversible", json!(null)),
        (&["--rule", "smart"], "smart", json!(null)),
        (&["--freeze"], "plain-freeze", json!(null)),
        (&["--precision", "1/4"], "monotone", json!("1/4")),
        (&["--freeze-after", "2"], "optimistic-freeze", json!(null)),
    ] {
        let report = run(&[&["explore", MONOTONE, "--json"], flags].concat()).exits(0).json();
        assert_eq!((&report["model"], &report["precision"]), (&json!(model), &precision));
    }
    run(&["check", MONOTONE, "--model", "reversible"]).exits(1);
}

#[test]
fn the_model_reaches_other_processes_and_derived_networks() {
    let explore =
        |flags: &[&str]| run(&[&["explore", MONOTONE, "--json", "--reduce=off"], flags].concat());
    assert_eq!(explore(&["--processes", "2"]).exits(0).json()["most"], explore(&[]).json()["most"]);
    let derived = run(&["generate", "swaps", MONOTONE, "--count", "1"]).exits(0).stdout;
    assert!(derived.contains("model: \"monotone\"") && !derived.contains("expect"), "{derived}");
}
