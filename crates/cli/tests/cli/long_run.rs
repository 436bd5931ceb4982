//! Orderings that never come to rest, in every command that can meet one.

use serde_json::json;

use crate::support::*;

const KNIFE_EDGE: &str = "fixtures/cases/long-run/attracting-knife-edge.json";

/// At 4%, all random orderings give 8 defaults, and some fixed turns loop with 3.
fn on_market(command: &str, flags: &[&str]) -> Outcome {
    on_dealers(["20", "854"], command, flags)
}

/// At 4%, every ordering that comes to rest gives 23 defaults, and no loop is found or ruled out.
fn on_open_market(command: &str, flags: &[&str]) -> Outcome {
    on_dealers(["40", "141"], command, flags)
}

fn on_dealers([banks, seed]: [&str; 2], command: &str, flags: &[&str]) -> Outcome {
    let market = run(&["generate", "dealers", "--banks", banks, "--seed", seed]).exits(0).stdout;
    let shock = if command == "sweep" { "--shocks" } else { "--shock" };
    run_on(&market, &[&[command, "-", shock, "4%"], flags].concat())
}

#[test]
fn a_report_says_what_was_found_then_what_is_proven_then_what_is_usual() {
    let report = run(&["outcomes", FIRST_DECIDES]).exits(0).says(
        "1 to 3 of 6 banks default, depending on the order. Some orderings never come to rest: in \
         one, 1 bank stays in default and 2 keep recovering and falling back, which makes 3. Every \
         ordering is proven to stay within 1 to 3, and to give exactly 1 if it comes to rest. Of 200 \
         random orderings,",
    );
    assert!(!report.stdout.contains("Always"));
    let report = on_market("outcomes", &[]).exits(0).says("3 to 8 of 20 banks default, depending");
    report.says("stay within 3 to 8, and to give exactly 8 if it comes to rest.");
    let report = on_open_market("outcomes", &[]).exits(0).says("In the orderings found, 23 of 40");
    let report = report.says("stay within 13 to 24, and to give exactly 23 if it comes to rest.");
    let report = report.says("All 200 random orderings gave 23.");
    assert!(!report.stdout.contains("incomplete") && !report.stdout.contains("--seed"));
}

#[test]
fn a_range_is_an_answer_and_a_row_of_a_sweep_is_the_same() {
    let report = on_open_market("outcomes", &["--json"]).exits(0).json();
    assert_eq!(json!([report["complete"], report["stop_reason"]]), json!([false, "inconclusive"]));
    assert_eq!(report["at_rest"]["surely_default"].as_array().unwrap().len(), 23);
    let row = &on_open_market("sweep", &["--json"]).exits(0).json()["scenarios"][0];
    assert_eq!(json!([row["fewest_range"], row["most_range"]]), json!([[13, 23], [23, 24]]));
    assert_eq!(row["at_rest"], json!({"fewest_range": [23, 23], "most_range": [23, 23]}));
    for key in ["surely_default", "settles", "stop_reason"] {
        assert_eq!(row[key], report[key], "{key}");
    }
    assert_eq!(row["observed"]["counts"], report["observed"]["counts"]);
    let report = on_open_market("sweep", &[]).exits(0).says("At worst, 23 or more of 40");
    assert!(!report.says("no ordering gives more than 24").stdout.contains("incomplete"));
    assert_eq!(on_open_market("outcomes", &["--csv", "-"]).exits(0).stderr, "");
}

#[test]
fn a_sweep_counts_limits_beside_endstates() {
    let market = run(&["generate", "dealers", "--banks", "15", "--seed", "8"]).exits(0).stdout;
    run_on(&market, &["sweep", "-", "--shocks", "4%"]).exits(0).says("At worst, 9 of 15 banks");
    let file = "fixtures/cases/long-run/endstate-and-limit.json";
    run(&["sweep", file, "--shocks", "0%"]).exits(0).says("At worst, 2").says("The order changes");
}

#[test]
fn a_loop_replays_from_its_json() {
    for (file, settles) in [(FIRST_DECIDES, false), (KNIFE_EDGE, true)] {
        let best = &run(&["outcomes", file, "--json"]).exits(0).json()["most"]["best"];
        assert_eq!(json!([best["kind"], best["settles"]]), json!(["loop", settles]));
        let args = ["replay", file, "--json", "--ordering-file", "-"];
        let replayed = &run_on(&best.to_string(), &args).exits(0).json()["loop"];
        for key in ["banks", "lasting", "cycle", "settles"] {
            assert_eq!(replayed[key], best[key], "{key}");
        }
    }
}

#[test]
fn a_witness_may_be_written_by_hand_and_its_broken_json_is_named() {
    let replay = |text| run_on(text, &["replay", FIRST_DECIDES, "--ordering-file", "-"]);
    replay(r#"{"ordering": ["w1"], "cycle": ["u", "v"]}"#).exits(0).says("3 of 6 banks default");
    replay("{\"ordering\": [\"w1\"],\n}").refuses("nor valid JSON: trailing comma at line 2");
}

#[test]
fn a_cycle_must_give_a_turn_to_every_bank_that_becomes_updatable() {
    let replay = |cycle| run(&["replay", FIRST_DECIDES, "--ordering", "w1", "--cycle", cycle]);
    replay("u,v").exits(0).says("3 of 6 banks default in the long run").says("Fall back u, v");
    replay("u").refuses(r#"bank "v" becomes updatable, but has no turn in the cycle"#);
    replay("u,x").refuses("--cycle");
    let turns = "client9,client10,dealer2,client5,firm2,client3,firm6,client1,client4,client2,\
                 client6,dealer4,dealer3,client8,firm4,dealer1,firm1,firm3,firm5,client7";
    on_market("replay", &["--ordering", "", "--cycle", turns])
        .exits(0)
        .says("3 of 20 banks default");
    on_market("replay", &["--ordering", "", "--cycle", "dealer2"]).refuses("has no turn");
}

#[test]
fn a_simulation_that_would_run_on_ends_with_turns_that_replay() {
    // Two loops, so that a random scheduler always has a choice and never repeats.
    let bank =
        |name| json!({"name": name, "external_liabilities": u8::from(name == "v" || name == "y")});
    let mut banks = Vec::from(["u", "v", "x", "y"].map(bank));
    banks.push(json!({"name": "source", "assets": "inf"}));
    let pairs = [["u", "v"], ["x", "y"]];
    let debts = pairs.map(|[u, v]| json!({"debtor": u, "creditor": v}));
    let swaps = pairs.map(|[u, v]| json!({"debtor": "source", "creditor": u, "reference": v}));
    let network = json!({"banks": banks, "debts": debts, "swaps": swaps}).to_string();
    let simulate =
        |flags: &[&str]| run_on(&network, &[&["simulate", "-", "--seed", "1"], flags].concat());
    simulate(&[]).exits(0).says("4 of 5 banks default in the long run. They never come to rest");
    let report = simulate(&["--json"]).exits(0).json();
    let ordering = simulate(&["--save-ordering", "-"]).exits(0).stdout;
    let cycle = report["loop"]["cycle"].to_string();
    let args = ["replay", "-", "--json", "--ordering", &ordering, "--cycle", &cycle];
    assert_eq!(run_on(&network, &args).exits(0).json()["loop"], report["loop"]);
}

#[test]
fn a_simulation_ends_at_an_irrational_limit_and_at_one_that_other_orderings_miss() {
    let report = run(&["simulate", "fixtures/cases/long-run/irrational-limit.json"]).exits(0);
    report.says("That is final").says("a = ~0.381966");
    run(&["simulate", KNIFE_EDGE])
        .exits(0)
        .says("3 of 4 banks default in the long run. Their rates converge");
}

#[test]
fn reports_on_endstates_own_up_to_other_outcomes() {
    for command in [&["explore"][..], &["optimize", "--goal", "most"]] {
        let of = |file, flags: &[&str]| run(&[command, &[file], flags].concat()).exits(0);
        of(FIRST_DECIDES, &[]).says("Orderings that never end give up to 3 defaults");
        let others = json!({"exact": true, "most": 3, "banks": ["w1", "u", "v"]});
        assert_eq!(of(FIRST_DECIDES, &["--json"]).json()["other_outcomes"], others);
        let table = of(FIRST_DECIDES, &["--csv", "-"]).stdout;
        let possibly = table.lines().skip(1).map(|row| row.split(',').nth(3).unwrap());
        assert!(possibly.eq(["no", "unknown", "yes", "no", "unknown", "unknown"]), "{table}");
        assert!(of(STOP_AT_WILL, &["--json"]).json()["other_outcomes"].is_null());
        assert!(!of(BRANCHING, &[]).stdout.contains("never end"));
    }
}
