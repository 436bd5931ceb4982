//! What one command knows, every other knows too. Each network here needs another method.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

/// Each bank is rescued by the swaps that it holds on the others, once half of all have defaulted.
fn half_of(count: usize) -> String {
    let name = |at: usize| format!("b{at}");
    let mut banks = vec![json!({"name": "source", "assets": "inf"})];
    banks.extend((0..count).map(|at| json!({"name": name(at), "external_liabilities": count / 2})));
    let pairs = (0..count).flat_map(|one| (0..count).map(move |other| (one, other)));
    let swap =
        |(one, other)| json!({"debtor": "source", "creditor": name(one), "reference": name(other)});
    let swaps = Vec::from_iter(pairs.filter(|(one, other)| one != other).map(swap));
    json!({"banks": banks, "swaps": swaps, "default_costs": {"alpha": 0, "beta": 0}}).to_string()
}

fn chain(debts: usize) -> String {
    let banks = Vec::from_iter((0..=debts).map(|at| json!({"name": format!("b{at}")})));
    let debt = |at| json!({"debtor": format!("b{at}"), "creditor": format!("b{}", at + 1)});
    json!({"banks": banks, "debts": Vec::from_iter((0..debts).map(debt))}).to_string()
}

fn ask(network: &str, question: &[&str]) -> Value {
    let report = run_on(network, &[question, &["-", "--json"]].concat()).json();
    assert_eq!(report["complete"], true, "{question:?}");
    report
}

#[test]
fn every_command_has_the_count_of_defaults() {
    for (network, count) in [(half_of(20), 10), (chain(3000), 3000), (branching_gadgets(300), 300)]
    {
        assert_eq!(ask(&network, &["explore"])["most"]["count"], count);
        assert_eq!(ask(&network, &["outcomes"])["most"]["bound"], count);
        assert_eq!(ask(&network, &["optimize", "--goal", "most"])["bound"], count);
        for (comparison, is_reachable) in [(">=", true), (">", false)] {
            let condition = format!("endstate and defaults {comparison} {count}");
            assert_eq!(ask(&network, &["reach", "--when", &condition])["reachable"], is_reachable);
        }
    }
}

#[test]
fn bounds_tell_every_command_that_nothing_ends() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../benches/workloads/switches-100.json");
    let network = &fs::read_to_string(path).unwrap();
    assert_eq!(ask(network, &["reach", "--when", "endstate"])["method"], "bounds");
    assert_eq!(ask(network, &["optimize", "--goal", "most"])["bound"], json!(null));
    assert_eq!(ask(network, &["race"])["endstates"], json!([null, null]));
}

#[test]
fn optimize_hears_from_the_symbolic_search_that_every_ordering_ends() {
    let args = ["optimize", "benches/workloads/mutual-50.json", "--goal", "most"];
    let ran = run(&args).exits(0).says("27 defaults");
    assert!(!ran.stdout.contains("never end"), "{}", ran.stdout);
}

#[test]
fn optimize_closes_in_on_its_own_extreme_alone() {
    let log = run_on(&half_of(20), &["optimize", "-", "--goal", "most", "-v"]).exits(0).stderr;
    let turns =
        Vec::from_iter(log.lines().filter(|it| it.contains("bounds and witnesses: starts")));
    assert!(turns.len() > 2, "{log}");
    assert!(turns.iter().all(|it| it.contains("for Extreme(Most), up to")), "{log}");
}

#[test]
fn a_wide_level_does_not_stretch_the_turn_of_a_search() {
    let args = ["reach", "benches/workloads/mutual-50.json", "--when", "defaults >= 13", "-v"];
    let log = run(&args).exits(0).stderr;
    let (_, rest) = log.split_once("reduced search: ended its turn after ").expect(&log);
    let states: u64 = rest.split(' ').next().unwrap().parse().unwrap();
    // It pauses at 1,280, and the level that passes them ends at 17,589.
    assert!((1280..2 * 1280).contains(&states), "{log}");
}
