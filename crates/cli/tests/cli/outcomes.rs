//! `outcomes`, and what the other commands make of a market whose rates are too long to be exact.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

fn market() -> String {
    run(&["generate", "dealers", "--banks", "30", "--seed", "9"]).exits(0).stdout
}

fn on_market(command: &str, flags: &[&str]) -> Outcome {
    run_on(&market(), &[&[command, "-", "--shock", "4%"], flags].concat())
}

/// In the simulated ordering, rates are too long to be exact before the last bank has defaulted.
fn after_a_crash(command: &str, flags: &[&str]) -> Outcome {
    let seed: &[&str] = if command == "simulate" { &["--seed", "0"] } else { &[] };
    run_on(&market(), &[&[command, "-", "--shock", "6%"], seed, flags].concat())
}

fn keys(map: &Value) -> Vec<&str> {
    map.as_object().unwrap().keys().map(String::as_str).collect()
}

fn sorted(names: &Value) -> Vec<&str> {
    let mut names: Vec<_> = names.as_array().unwrap().iter().flat_map(Value::as_str).collect();
    names.sort_unstable();
    names
}

#[test]
fn the_answer_comes_first_in_plain_words() {
    let report = run(&["outcomes", CHAIN]).exits(0).fits_one_screen();
    assert!(report.stdout.starts_with("1 to 6 of 10 banks default, depending on the order."));
    run(&["outcomes", BRANCHING])
        .exits(0)
        .says("1 of 4 banks defaults, and the order decides which");
    run(&["outcomes", CONVERGENCE]).exits(0).says("3 of 4 banks default, whatever the order");
    run(&["outcomes", LOOP]).exits(0).says("2 of 3 banks default, whatever the order");
    let report = on_market("outcomes", &[]).exits(0).says("depending on the order");
    assert!(report.stdout.lines().count() <= 48);
}

#[test]
fn nothing_unpaid_is_zero() {
    run(&["outcomes", THREE_BANKS]).exits(0).says("v survives 1 0 1");
}

#[test]
fn the_json_has_the_agreed_keys() {
    let report = run(&["outcomes", BRANCHING, "--json"]).exits(0).json();
    let set = |bank| json!([1, "endstate", [bank], [bank]]);
    let sets = report["default_sets"].as_array().unwrap().iter();
    let sets = sets.map(|it| json!([it["count"], it["kind"], it["banks"], it["ordering"]]));
    assert!(sets.eq([set("u"), set("v")]));
    for (key, value) in [
        ("complete", json!(true)),
        ("covers", json!("all")),
        ("settles", json!(true)),
        ("surely_default", json!([])),
        ("surely_survive", json!(["source", "sink"])),
        ("depends_on_order", json!(["u", "v"])),
        ("undecided", json!([])),
    ] {
        assert_eq!(report[key], value, "{key}");
    }
    let report = run(&["outcomes", LOOP, "--json"]).exits(0).json();
    assert_eq!(json!([report["at_rest"], report["settles"]]), json!([null, false]));
    let best = &report["most"]["best"];
    assert_eq!(
        json!([best["kind"], best["banks"], best["ordering"], best["cycle"], best["lasting"]]),
        json!(["loop", ["u", "v"], [], ["u", "v"], []])
    );
    assert_eq!(report["observed"]["counts"], json!([{"count": 2, "times": 200}]));
}

#[test]
fn the_witnesses_of_a_market_replay() {
    for model in ["reversible", "monotone"] {
        let report = on_market("outcomes", &["--json", "--model", model]).exits(0).json();
        for best in [&report["fewest"]["best"], &report["most"]["best"]] {
            let flags = ["--json", "--model", model, "--ordering", &best["ordering"].to_string()];
            let replayed = on_market("replay", &flags).exits(0).json();
            assert_eq!(keys(&replayed["defaults"]), sorted(&best["banks"]));
            match best["kind"].as_str().unwrap() {
                "limit" => assert_eq!(keys(&replayed["limit"]), sorted(&best["banks"])),
                _ => assert_eq!(replayed["stabilized"], true),
            }
        }
    }
}

#[test]
fn a_limit_gives_the_bounds_so_far() {
    // The limit lets a round finish, and one round closes a smaller market.
    let market = run(&["generate", "dealers", "--banks", "150", "--seed", "1"]).exits(0).stdout;
    let args = ["outcomes", "-", "--shock", "3.5%", "--model", "monotone", "--max-states", "1"];
    run_on(&market, &args).exits(3).says("incomplete").says("proven");
    let report = run_on(&market, &[&args[..], &["--json"]].concat()).exits(3).json();
    assert_eq!(report["stop_reason"], "max-states");
    assert!(report["fewest"]["bound"].as_u64() <= report["fewest"]["best"]["count"].as_u64());
}

#[test]
fn samples_are_marked_as_observed() {
    run(&["outcomes", BRANCHING, "--samples", "50"])
        .exits(0)
        .says("orderings that topple each")
        .says("At random ≈1 unpaid (not proven)");
    let report = run(&["outcomes", BRANCHING, "--samples", "50", "--json"]).json();
    assert!(run(&["outcomes", BRANCHING, "--samples", "0", "--json"]).json()["observed"].is_null());
    let sets = report["observed"]["default_sets"].as_array().unwrap();
    assert_eq!((sets.len(), sets.iter().flat_map(|it| it["times"].as_u64()).sum()), (2, 50));
}

#[test]
fn names_stay_text_in_the_table_and_the_page() {
    let (network, directory) = (independent_banks(&["=<b>x"], "1/2"), tempfile::tempdir().unwrap());
    let page = directory.path().join("outcomes.html");
    let args = ["outcomes", "-", "--csv", "-", "--html", page.to_str().unwrap()];
    run_on(&network, &args).exits(0).says("'=<b>x,defaults,all,0.5,0.5,0,0,");
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("=&lt;b&gt;x") && !page.contains("<b>x"));
}

#[test]
fn a_simulation_encloses_long_rates_unless_their_length_is_limited() {
    after_a_crash("simulate", &[]).exits(0).says("That is final").says("enclosed in intervals");
    after_a_crash("simulate", &["--max-bits", "16384"]).exits(3).says("grew too long");
    let report = after_a_crash("simulate", &["--json", "--watch", "dealer1"]).exits(0).json();
    assert!(report["exact_steps"].as_u64() < report["steps"].as_u64());
    assert_eq!(keys(&report["defaults"]), keys(&report["enclosure"]));
    assert_eq!(keys(&report["defaults"]), keys(&report["limit"]));
    let last = report["changes"].as_array().unwrap().last().unwrap();
    assert!(last["rate"].is_null() && report["defaults"]["dealer1"].is_null());
    assert_eq!(last["enclosure"], report["enclosure"]["dealer1"]);
    after_a_crash("simulate", &["--csv", "-"]).exits(0).says("dealer1,unsettled,yes,yes,0.5");
}

#[test]
fn a_replay_on_intervals_refuses_a_step_that_cannot_be_taken() {
    let ordering = after_a_crash("simulate", &["--save-ordering", "-"]).exits(0).stdout;
    let report = after_a_crash("replay", &["--json", "--ordering", &ordering]).exits(0).json();
    let last = report["steps"].as_array().unwrap().last().unwrap();
    assert!(last["to"].is_null() && last["enclosure"]["to"][0].is_string());
    after_a_crash("replay", &["--ordering", &ordering]).exits(0).says("enclosed in intervals");
    let twice = format!("{ordering}{}", last["bank"].as_str().unwrap());
    after_a_crash("replay", &["--ordering", &twice]).refuses("is not updatable");
    after_a_crash("replay", &["--ordering", &ordering, "--max-bits", "16384"]).exits(3);
}

#[test]
fn explore_points_to_outcomes_where_it_cannot_finish() {
    let flags = ["--reduce", "off", "--max-states", "200"];
    on_market("explore", &flags).exits(3).says("seqclear outcomes").says("proven to default");
}
