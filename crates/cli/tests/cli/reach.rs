//! `seqclear reach`.

use serde_json::json;

use crate::support::{BRANCHING, CHAIN, CONVERGENCE, hypercube, run, run_on};

#[test]
fn a_witness_is_a_shortest_one_and_replays_from_the_report() {
    let args = ["reach", CHAIN, "--when", "default(c2)"];
    run(&args)
        .exits(0)
        .fits_one_screen()
        .says("after 3 steps, and no sooner")
        .says("c1 pays 1 less");
    let found = run(&[&args[..], &["--json"]].concat()).exits(0);
    let report = found.json();
    assert_eq!(report["ordering"], json!(["v", "c1", "c2"]));
    for key in ["complete", "reachable", "shortest"] {
        assert_eq!(report[key], true);
    }
    let replayed = run_on(&found.stdout, &["replay", CHAIN, "--ordering-file", "-", "--json"]);
    assert_eq!(replayed.exits(0).json()["defaults"], report["defaults"]);
}

#[test]
fn a_proof_has_no_witness() {
    let found = run(&["reach", CONVERGENCE, "--when", "rate(u) = 0", "--json"]).exits(0);
    let report = found.json();
    assert_eq!([&report["reachable"], &report["ordering"]], [&json!(false), &json!(null)]);
    run_on(&found.stdout, &["replay", CONVERGENCE, "--ordering-file", "-"])
        .refuses("no `ordering`");
}

#[test]
fn the_other_answer_exits_1_and_none_exits_3() {
    for (condition, expect, code) in [
        ("default(u)", "yes", 0),
        ("default(u)", "no", 1),
        ("defaults = 2", "yes", 1),
        ("defaults = 2", "no", 0),
    ] {
        run(&["reach", BRANCHING, "--when", condition, "--expect", expect]).exits(code);
    }
    let limited = ["--reduce", "off", "--max-states", "9", "--expect", "no", "--json"];
    let args = [&["reach", "-", "--when", "defaults = 8"], &limited[..]].concat();
    let report = run_on(&hypercube(9), &args).exits(3).json();
    assert_eq!(
        [&report["reachable"], &report["stop_reason"]],
        [&json!(null), &json!("max-states")]
    );
}

#[test]
fn a_mistake_has_a_caret_and_commands_no_terminal() {
    run(&["reach", CHAIN, "--when", "default(sinc)"])
        .refuses("did you mean \"sink\"?\n  |\n1 | default(sinc)\n  |         ^^^^");
    let names = crate::support::independent_banks(&["\u{1b}[2J"], "0");
    let shown = run_on(&names, &["reach", "-", "--when", "default(\u{1b}[2J)"]).exits(0);
    assert!(!shown.stdout.contains('\u{1b}'), "{shown:?}");
}
