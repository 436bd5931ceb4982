use serde_json::json;

use crate::support::*;

#[test]
fn json_has_the_documented_shape() {
    let outcome = run(&["explore", FIRST_DECIDES, "--json"]).exits(0);
    assert_eq!(outcome.stderr, "");
    let extreme = json!({"count": 1, "defaults": {"w2": "0"}, "ordering": ["w2"]});
    let banks = ["source", "w1", "w2", "sink", "u", "v"];
    let survivors: Vec<_> = banks.into_iter().filter(|&name| name != "w2").collect();
    let banks = banks.map(|name| {
        let rate = if name == "w2" { "0" } else { "1" };
        json!({"name": name, "proven": [rate, rate], "seen": [rate, rate]})
    });
    let bounds = json!({
        "surely_default": ["w2"], "surely_survive": survivors,
        "depends_on_order": [], "undecided": [], "banks": banks,
        "fewest": {"bound": 1, "best": extreme}, "most": {"bound": 1, "best": extreme},
    });
    let expected = json!({
        "schema": 1, "model": "reversible",
        "freeze_after": null, "precision": null, "expected_swaps": null,
        "alpha": "1", "beta": "1",
        "complete": true, "stop_reason": null,
        "stabilizes": "sometimes", "fair_loop": true,
        "engine": "explicit", "reduced": false,
        "states": 6, "reachable_states": "6", "transitions": 6,
        "endstate_count": "1", "endstates_found": "1",
        "endstates": [{"defaults": {"w2": "0"}, "ordering": ["w2"]}],
        "fewest": extreme, "most": extreme,
        "shortest": 1, "longest": null, "orderings": null,
        "shortest_defaulting": 1, "longest_defaulting": null,
        "loop": {"prefix": ["w1"], "cycle": ["u", "v", "u", "v"]},
        "loop_count": 1,
        "loops": [{"prefix": ["w1"], "cycle": ["u", "v", "u", "v"], "fair": true}],
        "limit": null, "enclosure": null, "endless": null,
        "bounds": bounds,
        "other_outcomes": {"exact": true, "most": 3, "banks": ["w1", "u", "v"]},
    });
    assert_eq!(outcome.json(), expected);
}

#[test]
fn text_gives_the_verdict_and_its_evidence() {
    for (file, verdict, figure) in [
        (BRANCHING, "always", "Endstates 2, each with 1 default"),
        (LOOP, "never", "Loop fair: u, v, u, v"),
        (STOP_AT_WILL, "sometimes", "Loop unfair:"),
        (CONVERGENCE, "never", "Limit 3 defaults:"),
    ] {
        let verdict = format!("The network {verdict} stabilizes");
        run(&["explore", file]).exits(0).says(figure).says(&verdict);
    }
}

#[test]
fn text_fits_one_screen_unless_asked_for_more() {
    let network = branching_gadgets(6);
    for input in [&network, &hypercube(300)] {
        run_on(input, &["explore", "-"]).exits(0).says(" more").fits_one_screen();
    }
    run_on(&network, &["explore", "-"]).says("of 64; --list N shows more");
    let full = run_on(&network, &["explore", "-", "--list", "all"]).says("64. 6 defaults");
    assert!(!full.stdout.contains(" more"));
}

#[test]
fn list_sets_the_number_of_endstates() {
    for (flags, listed) in [(&[][..], 20), (&["--list", "0"], 0), (&["--list", "all"], 32)] {
        let args = [&["explore", "-", "--json"], flags].concat();
        let report = run_on(&branching_gadgets(5), &args).exits(0).json();
        assert_eq!(report["endstates"].as_array().unwrap().len(), listed);
        assert_eq!(report["endstate_count"], "32");
    }
}

#[test]
fn a_rate_near_one_is_rounded_in_text_only() {
    let network = independent_banks(&["u"], "0.999999999");
    run_on(&network, &["explore", "-"]).says("u = ~0.999999").says("~ marks a rounded number");
    let report = run_on(&network, &["explore", "-", "--json"]).json();
    assert_eq!(report["fewest"]["defaults"], json!({"u": "999999999/1000000000"}));
}

#[test]
fn expect_sets_the_exit_code() {
    run(&["explore", LOOP, "--expect", "never"]).exits(0);
    let unmet = run(&["explore", LOOP, "--expect", "always"]).exits(1).says("never stabilizes");
    assert!(unmet.stderr.contains("expected always"));
    let cut = ["--expect", "always", "--max-states", "2", "--reduce", "off"];
    run(&[&["explore", FIRST_DECIDES], &cut[..]].concat()).exits(3);
    run(&[&["explore", LOOP], &cut[..]].concat()).exits(1).says("never stabilizes");
}

#[test]
fn threads_and_search_order_leave_the_answer_alone() {
    let explore = |flags: &[&str]| {
        let args = [&["explore", "-", "--json", "--reduce", "off"], flags].concat();
        run_on(&branching_gadgets(7), &args).exits(0)
    };
    assert_eq!(explore(&["--threads", "1"]).stdout, explore(&["--threads", "3"]).stdout);
    let depth_first = explore(&["--search", "dfs"]).json();
    assert_eq!(depth_first["states"], 3_u64.pow(7));
    assert_eq!(depth_first["endstate_count"], "128");
}

#[test]
fn path_stats_counts_orderings_in_a_large_space() {
    let args = ["explore", "-", "--json", "--reduce", "off", "--path-stats"];
    let report = run_on(&hypercube(17), &args).exits(0).json();
    assert_eq!(report["orderings"], (1..=17_u64).product::<u64>().to_string());
}
