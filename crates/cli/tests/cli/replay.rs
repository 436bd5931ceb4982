use std::fs;

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn steps_come_with_their_balance_sheets() {
    let network = independent_banks(&["u", "v"], "1/4");
    let report = run_on(&network, &["replay", "-", "--ordering", "v", "--json"]).exits(0).json();
    let expected = json!({
        "schema": 1, "model": "reversible",
        "freeze_after": null, "precision": null, "expected_swaps": null,
        "alpha": "1", "beta": "1",
        "complete": true, "stabilized": false,
        "defaults": {"v": "1/4"}, "updatable": ["u"],
        "steps": [{
            "bank": "v", "from": "1", "to": "1/4", "assets": "1/4", "liabilities": "1",
            "updatable": ["u", "v"],
        }],
        "banks": [
            {"name": "u", "rate": "1", "assets": "1/4", "liabilities": "1", "equity": "0"},
            {"name": "v", "rate": "1/4", "assets": "1/4", "liabilities": "1", "equity": "0"},
        ],
    });
    assert_eq!(report, expected);
    run_on(&network, &["replay", "-", "--ordering", "v,u"])
        .says("After 2 steps, 2 of 2 banks are in default. The network has stabilized.")
        .says("1 v 0.25 1 1 -> 1/4 u");
}

#[test]
fn a_wrong_step_names_the_updatable_banks() {
    let replay = |ordering| run_on(&hypercube(3), &["replay", "-", "--ordering", ordering]);
    replay("bank1,bank1").refuses(
        r#"step 2: bank "bank1" is not updatable; the updatable banks are "bank0", "bank2""#,
    );
    replay("bank0,bank7").refuses(r#"step 2: there is no bank "bank7""#);
    run(&["replay", THREE_BANKS, "--ordering", "u,u"]).refuses("has stabilized");
    run(&["replay", "-", "--ordering-file", "-"]).refuses("both come from standard input");
}

#[test]
fn every_witness_replays() {
    for file in [BRANCHING, LOOP, STOP_AT_WILL] {
        for model in ["reversible", "smart", "monotone"] {
            let flags = [file, "--model", model, "--json"];
            let report = run(&[&["explore"], &flags[..]].concat()).exits(0).json();
            let replay = |ordering: Value| {
                let args = [&["replay", "--ordering-file", "-"], &flags[..]].concat();
                run_on(&ordering.to_string(), &args).exits(0).json()
            };
            for endstate in report["endstates"].as_array().unwrap() {
                let end = replay(endstate["ordering"].clone());
                assert_eq!(end["stabilized"], true);
                assert_eq!(end["defaults"], endstate["defaults"]);
            }
            for witness in report["loops"].as_array().unwrap() {
                let [prefix, cycle] =
                    ["prefix", "cycle"].map(|key| witness[key].as_array().unwrap());
                let around = replay([&prefix[..], cycle].concat().into());
                assert_eq!(around["banks"], replay(prefix.clone().into())["banks"]);
            }
        }
    }
}

#[test]
fn awkward_names_replay_as_they_are_printed() {
    let names =
        ["[x]", "Big Bank", "Smith, Jones", " padded ", "\"quoted\"", "-a\u{1b}[2J\nb", "北京"];
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("network.json");
    fs::write(&path, independent_banks(&names, "0")).unwrap();
    let path = path.to_str().unwrap();

    let report = run(&["explore", path, "--list", "1"]).exits(0).stdout;
    assert!(!report.contains('\u{1b}'));
    let ordering = report.split_once("after ").unwrap().1.split_once("\nSteps").unwrap().0;
    let replay = run(&["replay", path, "--ordering", ordering]).exits(0);
    assert!(
        !replay
            .says("7 of 7 banks are in default. The network has stabilized")
            .stdout
            .contains('\u{1b}')
    );
}

#[test]
fn growing_fractions_end_the_replay() {
    let ordering = "u,v,w,".repeat(50);
    let outcome = run(&["replay", CONVERGENCE, "--ordering", &ordering, "--max-bits", "16"]);
    assert!(outcome.exits(3).says("The replay is incomplete").stderr.contains("--max-bits"));
}

/// Copies of the branching gadget, and an ordering that ends them all.
fn gadgets(count: usize) -> (String, String) {
    let network = run(&["generate", "branching", "--count", &count.to_string()]).stdout;
    (network, Vec::from_iter((1..=count).map(|at| format!("u{at}"))).join(","))
}

#[test]
fn twice_the_steps_give_twice_the_report() {
    let cases = [300, 600].map(gadgets);
    for words in [
        "replay - --json --ordering",
        "replay - --json --explain --ordering",
        "replay - --ordering",
        "simulate - --watch",
    ] {
        let [short, long] = cases.each_ref().map(|(network, banks)| {
            let args = Vec::from_iter(words.split(' ').chain([&**banks]));
            run_on(network, &args).exits(0).stdout.len()
        });
        assert!(long < short * 9 / 4, "{words}: {short}, then {long} bytes");
    }
}

#[test]
fn a_long_list_of_updatable_banks_is_given_by_its_changes() {
    let (network, ordering) = gadgets(52);
    let args = ["replay", "-", "--json", "--ordering", &ordering];
    let short = run_on(&network, &args).exits(0).json()["steps"].take();
    let full =
        run_on(&network, &[&args[..], &["--full-orderings"]].concat()).json()["steps"].take();
    assert_eq!(full[0]["updatable"].as_array().unwrap().len(), 104);
    assert_eq!(short[0]["updatable_added"], full[0]["updatable"]);
    let keys = ["updatable", "updatable_added", "updatable_removed"];
    assert_eq!(json!(keys.map(|key| &short[1][key])), json!([null, [], ["u1", "v1"]]));
    assert_eq!(short.as_array().unwrap()[2..], full.as_array().unwrap()[2..]);
}
