//! `seqclear equilibria`.

use serde_json::{Value, json};

use crate::support::{BRANCHING, LOOP, branching_gadgets, independent_banks, run, run_on};

const FRACTIONAL: &str = "fixtures/fig01b-fractional.ron";
const UNREACHABLE: &str = "fixtures/fig04-unreachable.ron";

/// Each entry's fixed defaults, and whether it is reachable.
fn marks(args: &[&str]) -> Value {
    let report = run(&[&["equilibria", "--json"], args].concat()).exits(0).json();
    assert_eq!(report["complete"], true);
    let entries = report["equilibria"].as_array().unwrap().iter();
    entries.map(|entry| json!([entry["defaults"], entry["reachable"]])).collect()
}

#[test]
fn the_papers_equilibria_are_listed_and_marked() {
    assert_eq!(marks(&[LOOP]), json!([[{"u": "1/2", "v": "1/2"}, false]]));
    assert_eq!(marks(&[FRACTIONAL]), json!([[{"v": "4/9", "w": "2/3"}, false]]));
    assert_eq!(marks(&[UNREACHABLE]), json!([[{"u": "0"}, true], [{"v": "0", "w": "0"}, false]]));
    let costs = json!([[{}, true], [{"u": "5/11", "v": "5/11"}, false]]);
    assert_eq!(marks(&["fixtures/default-costs.ron"]), costs);
}

#[test]
fn a_continuum_is_one_entry_with_its_reachable_points() {
    let report = run(&["equilibria", BRANCHING, "--json"]).exits(0).json();
    let sum = json!({"text": "u + v = 1", "terms": {"u": "1", "v": "1"}, "relation": "=", "constant": "1"});
    let ranges = json!({"u": ["0", "1"], "v": ["0", "1"]});
    let [only] = &report["equilibria"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!(only["continuum"], json!({"dimension": 1, "ranges": ranges, "constraints": [sum]}));
    let end = |bank: &str| json!({"defaults": {bank: "0"}, "ordering": [bank]});
    assert_eq!(only["endstates"], json!([end("u"), end("v")]));
    assert_eq!(only["more_endstates"], false);
    run(&["equilibria", BRANCHING, "--list", "1"]).exits(0).says("reachable at more than 1 point");
}

#[test]
fn the_model_decides_only_what_is_reachable() {
    let converging = "fixtures/fig11-convergence.ron";
    let zero = json!({"u": "0", "v": "0", "w": "0"});
    assert_eq!(marks(&[converging]), json!([[zero, false]]));
    assert_eq!(marks(&[converging, "--rule", "smart"]), json!([[zero, true]]));
    assert_eq!(marks(&[BRANCHING, "--expected-swaps", "1"]), json!([[{}, false]]));
    run(&["equilibria", FRACTIONAL, "--model", "monotone"])
        .exits(0)
        .says("not an equilibrium: 2 defaults: v = 1/3, w = 1/2");
}

#[test]
fn an_unsolved_case_makes_the_list_incomplete() {
    let args = ["equilibria", "fixtures/irrational-limit.ron", "--json"];
    run(&args[..2])
        .exits(3)
        .says("The list is incomplete")
        .says("a = 0.2928932188 to 0.2928932189");
    let report = run(&args).exits(3).json();
    assert_eq!([&report["complete"], &report["exhaustive"]], [false, false]);
    assert_eq!(report["stop_reason"], "non-linear");
    assert_eq!(report["unsolved"][0]["in_default"], json!(["a", "b", "c", "d"]));
    assert_eq!(report["unsolved"][0]["reachable"], false);
}

#[test]
fn a_limit_gives_a_partial_list() {
    run(&["equilibria", UNREACHABLE, "--max-states", "1"]).exits(3).says("were not tried");
}

#[test]
fn a_large_report_fits_one_screen() {
    let outcome = run_on(&branching_gadgets(50), &["equilibria", "-"]).exits(0).says("are cut");
    let lines = Vec::from_iter(outcome.stdout.lines());
    assert!(lines.len() <= 24, "{}", outcome.stdout);
}

#[test]
fn check_names_the_bank_that_breaks_an_equilibrium() {
    let check = |file, rates| run(&["equilibria", file, "--check", rates]).exits(0);
    check(LOOP, "u=1/2,v=1/2").says("are an equilibrium, but it is not reachable");
    check(BRANCHING, "v = 0").says("and it is reachable").says("reachable after v");
    check(LOOP, "u=1/4,v=3/4").says("not an equilibrium: v can pay at rate 1/4, not 3/4.");
    check(BRANCHING, "").says("u can pay at rate 0, not 1. One other bank");
    let report = run(&["equilibria", LOOP, "--check", "u=0", "--json"]).exits(0).json();
    let v = json!({"bank": "v", "rate": "1", "target": "0", "assets": "0", "liabilities": "1"});
    assert_eq!((&report["equilibrium"], &report["mismatches"]), (&json!(false), &json!([v])));
    let network = independent_banks(&["a, b", "c\u{1b}"], "1/2");
    run_on(&network, &["equilibria", "-", "--check", r#""a, b"=50%"#]).says(r#""c\u001b" can pay"#);
}

#[test]
fn bad_rates_are_refused() {
    for (rates, error) in [
        ("u", "--check: entry 1: expected BANK=RATE"),
        ("uu=1", "did you mean \"u\""),
        ("u=3/2", "must lie between 0 and 1"),
        ("u=-1", "must lie between 0 and 1"),
        ("u=half", "the rate of \"u\""),
        ("u=~0.333333", "is rounded"),
        ("u=0,u=0", "given twice"),
    ] {
        run(&["equilibria", LOOP, "--check", rates]).refuses(error);
    }
}
