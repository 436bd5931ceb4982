//! `seqclear sweep`.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

const FIVE_BANKS: &str = "fixtures/five-banks.ron";

/// One key of every scenario.
pub(crate) fn column(report: &Value, key: &str) -> Value {
    report["scenarios"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

fn sweep(flags: &[&str]) -> Outcome {
    run(&[&["sweep", FIVE_BANKS], flags].concat())
}

#[test]
fn json_has_the_documented_shape() {
    let accounts = json!({
        "shock": "0", "destroyed": ["0", "0"], "owners_loss": ["0", "0"],
        "senior_loss": ["0", "0"], "outside_loss": ["0", "0"],
    });
    let mut expected = json!({
        "schema": 1, "model": "reversible",
        "freeze_after": null, "precision": null, "expected_swaps": null,
        "alpha": "1", "beta": "1",
        "complete": true, "stop_reason": null, "equity_before": "inf",
        "scenarios": [{
            "name": null, "bank": null, "shock": "1/40", "complete": true, "stop_reason": null,
            "stabilizes": "always", "endstate_count": "2", "basis": "endstates",
            "fewest": 1, "most": 6, "fewest_range": [1, 1], "most_range": [6, 6],
            "surely_default": [], "settles": true,
            "at_rest": {"fewest_range": [1, 1], "most_range": [6, 6]}, "observed": null,
        }],
    });
    let figures = json!({
        "from_shock": [], "from_shock_range": [0, 2],
        "by_contagion": [], "by_contagion_range": [0, 5],
        "below_floor": [], "below_floor_range": [0, 0],
        "equity": ["inf", "inf"], "accounts": accounts, "harm": null,
    });
    expected["scenarios"][0].as_object_mut().unwrap().extend(figures.as_object().unwrap().clone());
    let mut report = run(&["sweep", CHAIN, "--shocks", "2.5%", "--json"]).exits(0).json();
    assert_eq!(report["scenarios"][0]["observed"].take()["samples"], 200);
    assert_eq!(report, expected);
}

#[test]
fn shocks_are_ranges_and_lists() {
    for (flags, shares) in [
        (&["0%..2%"][..], json!(["0", "1/100", "1/50"])),
        (&["0..1%", "--step", "0.4%"], json!(["0", "1/250", "1/125"])),
        (&["50%, 0 .. 10%,1%", "--step", "0.1"], json!(["1/2", "0", "1/10", "1/100"])),
        (&["0.5,1/3,1"], json!(["1/2", "1/3", "1"])),
    ] {
        let report = sweep(&[&["--json", "--shocks"], flags].concat()).exits(0).json();
        assert_eq!(column(&report, "shock"), shares);
    }
    for (flags, error) in [
        (&[][..], "--each-bank"),
        (&["--shocks", ""], "expected a number"),
        (&["--shocks", "0..10"], "between 0% and 100%"),
        (&["--shocks", "-1%..1%"], "between 0% and 100%"),
        (&["--shocks", "1,5%"], "lacks the %"),
        (&["--shocks", "0...1"], "two dots"),
        (&["--shocks", "5%..1%"], "starts above its end"),
        (&["--shocks", "0..1", "--step", "0"], "above 0"),
        (&["--shocks", "1%", "--step", "1%"], "needs a range"),
        (&["--shocks", "0..1", "--step", "1e-900"], "at most 100000 scenarios"),
        (&["--shocks", "0..1", "--step", "1/50000", "--each-bank"], "this has 250005"),
        (&["--shocks", "1%", "--shock", "2%"], "both say"),
    ] {
        sweep(flags).refuses(error);
    }
}

#[test]
fn each_row_is_what_explore_finds_under_its_shock() {
    let shared = ["--json", "--model", "monotone", "--alpha", "0.9", "--shock", "2%"];
    let report = sweep(&[&shared[..], &["--each-bank", "--shocks", "0,50%"]].concat()).json();
    assert_eq!(column(&report, "bank").as_array().unwrap()[..3], ["North", "North", "East"]);
    for row in report["scenarios"].as_array().unwrap() {
        let shock = ["bank", "shock"].map(|key| row[key].as_str().unwrap()).join("=");
        let alone =
            run(&[&["explore", FIVE_BANKS, "--shock", &shock], &shared[..]].concat()).json();
        assert_eq!(row["most"], alone["most"]["count"]);
        assert_eq!(row["surely_default"], alone["bounds"]["surely_default"]);
    }
}

#[test]
fn a_count_in_the_limit_is_marked_in_every_format() {
    let args = ["--shocks", "10%"];
    sweep(&args).exits(0).says("10% never 4 4 in the limit");
    sweep(&[&args[..], &["--csv", "-"]].concat())
        .exits(0)
        .says(",0.1,never,limit,4,4,0,yes,,4,4,4,4");
    let report = sweep(&[&args[..], &["--json"]].concat()).json();
    assert_eq!(column(&report, "basis"), json!(["limit"]));
    run(&["sweep", LOOP, "--each-bank"]).exits(0).says("u=100% 0 0 never 2 2 loops");
}

#[test]
fn a_stopped_scenario_gives_ranges() {
    let args =
        ["sweep", "-", "--shocks", "0", "--reduce", "off", "--max-states", "2", "--threads", "1"];
    run_on(&maxsat(), &args).exits(3).says("0 to 4").says("incomplete: max-states");
    let report = run_on(&maxsat(), &[&args[..], &["--json"]].concat()).exits(3).json();
    let row = &report["scenarios"][0];
    assert_eq!([&row["fewest"], &row["fewest_range"]], [&Value::Null, &json!([0, 4])]);
}

/// Nothing happens without a shock, and at 3.5% the monotone model takes minutes.
fn easy_then_hard() -> String {
    run(&["generate", "dealers", "--banks", "500"]).exits(0).stdout
}

#[test]
fn a_hard_scenario_leaves_time_for_the_others() {
    let args = ["sweep", "-", "--json", "--shocks", "3.5%,0", "--model", "monotone"];
    let args = [&args[..], &["--scenario-timeout", "2", "--threads", "1"]].concat();
    let report = run_on(&easy_then_hard(), &args).exits(3).json();
    assert_eq!(column(&report, "stop_reason"), json!(["timeout", null]));
}

#[test]
fn scenarios_that_were_not_started_are_accounted_for() {
    let args = ["sweep", "-", "--shocks", "3.5%,4%,5%", "--model", "monotone", "--threads", "1"];
    let args = [&args[..], &["--timeout", "0.2", "--scenario-timeout", "60"]].concat();
    run_on(&easy_then_hard(), &args).exits(3).says("not started");
    let table = run_on(&easy_then_hard(), &[&args[..], &["--csv", "-"]].concat()).exits(3);
    table.says(",0.05,unknown,none,,,,no,timeout,,,,");
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn the_eba_sweep_matches_the_recorded_clearing_vectors() {
    let path = data("eba2011");
    let expected = fs::read_to_string(path("expected.json")).unwrap();
    let (expected, network) = (expected.parse::<Value>().unwrap(), path("network.json"));
    for (model, basis) in [("reversible", "limit"), ("monotone", "endstates")] {
        let on = [&network, "--model", model];
        let flags = ["--shocks", "0%..10%", "--step", "0.5%", "--json"];
        let report = run(&[&["sweep"], &on[..], &flags].concat()).exits(0).json();
        assert_eq!(report["scenarios"].as_array().unwrap().len(), 21);
        for percent in 2..=5 {
            let (shock, row) = (format!("{percent}%"), &report["scenarios"][2 * percent]);
            let rates = expected[&shock].as_object().unwrap();
            assert_eq!([&row["fewest"], &row["most"]], [rates.len(); 2]);
            assert_eq!(row["basis"], basis);
            let named = row["surely_default"].as_array().unwrap();
            assert!(rates.keys().all(|bank| named.contains(&json!(bank))));

            let table = run(&[&["explore"], &on[..], &["--shock", &shock, "--csv", "-"]].concat());
            let table = table.exits(0).stdout;
            assert_eq!(table.lines().count(), 77);
            for cells in table.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
                let rate = rates.get(cells[0]).map_or(1.0, |rate| rate.as_f64().unwrap());
                assert!((cells[4].parse::<f64>().unwrap() - rate).abs() < 2e-12, "{cells:?}");
                assert_eq!([cells[1], cells[6], cells[9]], [basis, "exact", "exact"]);
            }
        }
    }
}
