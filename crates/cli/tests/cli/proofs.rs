//! Answers that rest on a proof, or on a reduced search.

use std::fs;

use seqclear_model::Number;
use serde_json::{Value, json};

use crate::support::*;

const IRRATIONAL: &str = "fixtures/irrational-limit.ron";

/// One of the networks on which a naive search does not finish.
fn unbounded(id: u32) -> String {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/cases/unbounded.jsonl");
    let cases = fs::read_to_string(path).unwrap();
    let mut cases = cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    cases.find(|case| case["id"] == id).unwrap()["network"].to_string()
}

#[test]
fn a_rational_limit_is_exact() {
    let report = run(&["explore", "fixtures/fig01b-fractional.ron", "--json"]).exits(0).json();
    assert_eq!(report["limit"], json!({"v": "4/9", "w": "2/3"}));
    assert!(report["enclosure"].is_null() && report["bounds"].is_null());
}

#[test]
fn an_irrational_limit_is_enclosed() {
    let report = run(&["explore", IRRATIONAL, "--json", "--expect", "never"]).exits(0).json();
    assert!(report["limit"].is_null());
    for bank in ["a", "b", "c", "d"] {
        // The limit x has (1 - x)^2 = 1/2.
        let [low, high] = [0, 1].map(|end| {
            let rate: Number = report["enclosure"][bank][end].as_str().unwrap().parse().unwrap();
            &(&Number::ONE - &rate) * &(&Number::ONE - &rate)
        });
        assert!(high < Number::fraction(1, 2) && Number::fraction(1, 2) < low);
    }
    run(&["explore", IRRATIONAL])
        .says("Enclosure a = 0.2928932188 to 0.2928932189,")
        .says("Endless every ordering (proven), though no loop was found");
}

#[test]
fn an_endless_ordering_stands_in_for_a_loop() {
    let network = unbounded(35);
    let text = run_on(&network, &["explore", "-"]).exits(0).says("sometimes stabilizes");
    text.says("Endless among b").says("one is always updatable (proven)");
    let report = run_on(&network, &["explore", "-", "--json"]).json();
    assert!(report["loop"].is_null());
    let Value::Array(mut ordering) = report["endless"]["prefix"].clone() else {
        panic!("{report}")
    };
    let banks = report["endless"]["banks"].as_array().unwrap();
    for _ in 0..6 {
        let args = ["replay", "-", "--json", "--ordering", &json!(ordering).to_string()];
        let state = run_on(&network, &args).exits(0).json();
        let mut updatable = state["updatable"].as_array().unwrap().iter();
        ordering.push(updatable.find(|bank| banks.contains(bank)).unwrap().clone());
    }
}

#[test]
fn a_reduced_search_does_not_rule_out_a_fair_loop_that_it_missed() {
    let args = ["explore", STOP_AT_WILL, "--reduce", "on"];
    assert!(run(&[&args[..], &["--json"]].concat()).exits(0).json()["fair_loop"].is_null());
    run(&args).says("no fair loop was found, but there may be one");
}

#[test]
fn the_fates_of_banks_are_summed_up_where_the_endstates_do_not_show_them() {
    let mut network: Value = serde_json::from_str(&branching_gadgets(2)).unwrap();
    let doomed = json!({"name": "doomed", "external_liabilities": 1});
    network["banks"].as_array_mut().unwrap().push(doomed);
    let report = run_on(&network.to_string(), &["explore", "-"]).exits(0);
    report.says("Banks 1 proven to default: doomed 4 depend on the order: the left bank");
    assert!(!run(&["explore", BRANCHING]).stdout.contains("Banks"));
}
