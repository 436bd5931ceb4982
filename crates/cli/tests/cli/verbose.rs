//! `-v` says which methods ran, and changes nothing else.

use crate::support::{BRANCHING, run, run_on};

#[test]
fn it_names_each_method_with_its_reason_and_cost() {
    let network = run(&["generate", "branching", "--count", "11"]).exits(0).stdout;
    let quiet = run_on(&network, &["explore", "-"]).exits(0);
    let told = run_on(&network, &["explore", "-", "-v"]).exits(0);
    assert_eq!((told.stdout, quiet.stderr), (quiet.stdout, String::new()));
    let mut rest = told.stderr.as_str();
    for expected in [
        "full search: starts, for Verdict, EndstateCount, Endstates",
        "full search: ended its turn after 100000 states, in ",
        "reduced search: ended its turn after 33 states, in ",
        "now known: Verdict",
        "combining the parts: starts, for Endstates",
    ] {
        rest = rest.split_once(expected).unwrap_or_else(|| panic!("{expected}: {}", told.stderr)).1;
    }
    assert!(!told.stderr.contains("part 11 has"));
    assert!(run_on(&network, &["-vv", "explore", "-"]).stderr.contains("part 11 has 2 endstates"));
}

#[test]
fn every_search_has_a_log() {
    for command in
        ["outcomes", "optimize --goal most", "equilibria", "strategy --bank u", "simulate"]
    {
        let args: Vec<&str> = command.split(' ').chain([BRANCHING, "--verbose"]).collect();
        assert!(run(&args).exits(0).stderr.starts_with('['), "{command}");
    }
}
