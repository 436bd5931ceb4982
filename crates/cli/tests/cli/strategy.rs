//! `seqclear strategy`.

use serde_json::{Value, json};

use crate::support::*;

const EARLY_DEFAULT: &str = "fixtures/fig10-early-default.ron";

fn best_time() -> String {
    run(&["generate", "best-time", "fixtures/formulas/three-variables.cnf"]).exits(0).stdout
}

#[test]
fn the_papers_figures_end_as_it_says() {
    for (file, bank, model, early, late, timing) in [
        (EARLY_DEFAULT, "v1", "reversible", "1", "0", "early"),
        (BRANCHING, "u", "reversible", "0", "1", "late"),
        ("fixtures/fig14-early-default-monotone.ron", "v1", "monotone", "3/4", "1/2", "early"),
    ] {
        let report =
            run(&["strategy", file, "--bank", bank, "--model", model, "--json"]).exits(0).json();
        for extreme in ["best", "worst"] {
            let rates = ["early", "late"].map(|timing| &report[timing][extreme]["rate"]);
            assert_eq!(json!(rates), json!([early, late]), "{file}");
        }
        assert_eq!(report["guaranteed"]["timing"], timing);
        assert_eq!(report["guaranteed"]["rate"], report["any"]["best"]["rate"]);
    }
}

#[test]
fn every_witness_replays_to_its_outcome() {
    let network = best_time();
    let report = run_on(&network, &["strategy", "-", "--bank", "v", "--json"]).exits(0).json();
    assert_eq!(report["guaranteed"]["equity"], "5");
    let extremes = ["any", "early", "late"].map(|t| [&report[t]["best"], &report[t]["worst"]]);
    for outcome in extremes.into_iter().flatten().chain([&report["guaranteed"]]) {
        let ordering = outcome["ordering"].to_string();
        let replay = run_on(&network, &["replay", "-", "--json", "--ordering", &ordering]).json();
        let banks = replay["banks"].as_array().unwrap();
        let v = banks.iter().find(|bank| bank["name"] == "v").unwrap();
        assert_eq!(replay["stabilized"], true);
        assert_eq!([&v["rate"], &v["equity"]], [&outcome["rate"], &outcome["equity"]]);
    }
}

#[test]
fn the_advice_fits_the_case() {
    for (file, bank, advice) in [
        (EARLY_DEFAULT, "v1", "v1 should announce as soon as it can"),
        (BRANCHING, "u", "u should wait until no other bank is updatable"),
        (BRANCHING, "source", "no difference to source: it always ends at rate 1 with equity inf"),
        (CHAIN, "c3", "No timing protects c3"),
        (STOP_AT_WILL, "w", "while waiting can let the process go on for ever"),
        (FIRST_DECIDES, "u", "No timing guarantees u an outcome"),
        (LOOP, "u", "no ordering reaches an endstate"),
        (CONVERGENCE, "u", "no ordering reaches an endstate"),
        ("fixtures/irrational-limit.ron", "a", "no ordering reaches an endstate"),
    ] {
        run(&["strategy", file, "--bank", bank]).exits(0).says(advice);
    }
}

#[test]
fn no_guarantee_is_told_from_an_unknown_one() {
    let report = run(&["strategy", FIRST_DECIDES, "--bank", "u", "--json"]).exits(0).json();
    assert_eq!([&report["guaranteed"], &report["can_force_end"]], [&Value::Null, &json!(false)]);
    assert_eq!(report["any"]["may_never_end"], true);

    let args = ["strategy", FIRST_DECIDES, "--bank", "u", "--json", "--max-states", "1"];
    let report = run(&args).exits(3).json();
    assert_eq!([&report["guaranteed"], &report["can_force_end"]], [&Value::Null; 2]);
}

#[test]
fn a_limit_on_one_question_leaves_the_others_answered() {
    let args = ["strategy", EARLY_DEFAULT, "--bank", "v1", "--reduce", "off", "--max-states", "7"];
    run(&args).exits(3).says("is sure of at least rate 1").says("best seen so far: rate 1");
    let report = run(&[&args[..], &["--json"]].concat()).exits(3).json();
    assert_eq!([&report["stop_reason"], &report["any"]["stop_reason"]], ["max-states"; 2]);
    assert_eq!([&report["any"]["best"], &report["guaranteed"]], [&Value::Null; 2]);
    let known = [&report["any"]["best_seen"], &report["early"]["worst"], &report["late"]["best"]];
    assert_eq!(known.map(|outcome| &outcome["rate"]), ["1", "1", "0"]);
    assert_eq!(report["guaranteed_at_least"]["rate"], "1");
}

#[test]
fn the_bank_must_be_named_and_exist() {
    run(&["strategy", BRANCHING]).refuses("--bank <NAME>");
    run(&["strategy", BRANCHING, "--bank", "sorce"]).refuses("did you mean \"source\"?");
}

#[test]
fn a_banks_name_stays_text() {
    let name = "a\u{1b}[2J";
    let outcome = run_on(&independent_banks(&[name], "1/2"), &["strategy", "-", "--bank", name]);
    assert!(!outcome.exits(0).says("always ends at rate 1/2").stdout.contains('\u{1b}'));
}
