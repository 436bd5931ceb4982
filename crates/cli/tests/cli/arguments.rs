//! The arguments that commands share.

use serde_json::json;

use crate::support::*;

#[test]
fn flags_select_each_of_the_six_models() {
    for (flags, model) in [
        (&[][..], "reversible"),
        (&["--rule", "smart"], "smart"),
        (&["--rule", "optimistic"], "optimistic"),
        (&["--freeze"], "plain-freeze"),
        (&["--rule", "smart", "--freeze"], "smart-freeze"),
        (&["--rule", "optimistic", "--freeze"], "monotone"),
    ] {
        let by_flags = run(&[&["explore", LOOP, "--json"], flags].concat()).exits(0).json();
        assert_eq!(by_flags["model"], model);
        assert_eq!(by_flags, run(&["explore", LOOP, "--json", "--model", model]).json());
    }
    run(&["explore", LOOP, "--model", "monotone", "--expect", "always"]).exits(0);
}

#[test]
fn every_report_names_the_variants_in_force() {
    let flags = ["--freeze-after", "3", "--precision", "1e-9", "--expected-swaps", "25%"];
    for command in [
        &["explore"][..],
        &["simulate"],
        &["replay", "--ordering", ""],
        &["optimize", "--goal", "most"],
        &["strategy", "--bank", "u"],
    ] {
        let args = [command, &[LOOP], &flags].concat();
        run(&args).exits(0).says(
            "Model plain-freeze, swaps freeze after 3 defaults of a bank, rates rounded down to \
             steps of 0.000000001, incoming swaps count at 25%",
        );
        let report = run(&[&args[..], &["--json"]].concat()).json();
        let header = ["model", "freeze_after", "precision", "expected_swaps"].map(|k| &report[k]);
        assert_eq!(json!(header), json!(["plain-freeze", 3, "1/1000000000", "1/4"]));
    }
}

#[test]
fn freezing_later_keeps_the_rule() {
    let explore = |flags: &[&str]| run(&[&["explore", LOOP, "--json"], flags].concat()).json();
    assert_eq!(explore(&["--freeze-after", "1"]), explore(&["--freeze"]));
    let late = explore(&["--rule", "optimistic", "--freeze-after", "2"]);
    assert_eq!(late["model"], "optimistic-freeze");
    for model in ["monotone", "optimistic-freeze"] {
        assert_eq!(explore(&["--model", model, "--freeze-after", "2"]), late);
    }
    assert_eq!(explore(&["--freeze-after", "3"])["stabilizes"], "always");
}

#[test]
fn the_variants_change_the_endstates() {
    for (mu, defaults) in [("1", 0), ("0", 2)] {
        let report = run(&["explore", BRANCHING, "--json", "--expected-swaps", mu]).exits(0).json();
        assert_eq!([&report["fewest"]["count"], &report["most"]["count"]], [defaults; 2]);
    }
    let network = independent_banks(&["u"], "2/3");
    run_on(&network, &["explore", "-", "--precision", "0.01"]).says("u = 0.66");
    run(&["explore", CONVERGENCE, "--precision", "0.01", "--expect", "always"]).exits(0);
}

#[test]
fn a_banks_own_shock_replaces_the_general_one() {
    let network = independent_banks(&["u", "a=b", "w"], "1");
    let args = ["explore", "-", "--shock", "a=b=100%", "--shock", "2.5%", "--shock", "w=0"];
    let report = run_on(&network, &[&args[..], &["--json"]].concat()).exits(0).json();
    assert_eq!(report["fewest"]["defaults"], json!({"u": "39/40", "a=b": "0"}));
    run_on(&network, &args).says("2.5% at every other bank");
}

#[test]
fn bad_flags_are_refused_with_the_cause() {
    for (flags, cause) in [
        (&["--shock", "3"][..], "like 3% or 0.03"),
        (&["--shock", "-1%"], "between 0% and 100%"),
        (&["--shock", "1/0"], "denominator is zero"),
        (&["--shock", "U=1%"], r#"no bank "U"; did you mean "u"?"#),
        (&["--shock", "1%", "--shock", "2%"], "twice"),
        (&["--model", "monotone", "--freeze"], "cannot be used with"),
        (&["--freeze", "--freeze-after", "2"], "cannot be used with"),
        (&["--freeze-after", "0"], "at least 1"),
        (&["--precision", "0"], "--precision: the precision must be above 0 and at most 1"),
        (&["--precision", "4"], "above 0 and at most 1"),
        (&["--expected-swaps", "-1/2"], "from 0 to 1"),
        (&["--threads", "0"], "--threads"),
        (&["--max-states", "0"], "at least 1"),
        (&["--max-memory", "2"], "give a unit"),
        (&["--timeout", "nan"], "seconds above 0"),
        (&["--list", "some"], "a number, or all"),
    ] {
        run(&[&["explore", LOOP], flags].concat()).refuses(cause);
    }
}

#[test]
fn huge_limits_mean_no_limit() {
    let most = u64::MAX.to_string();
    let flags = ["--timeout", "1e300", "--max-states", &most, "--max-memory", &most];
    run(&[&["explore", LOOP], &flags[..]].concat()).exits(0).says("never stabilizes");
}

#[test]
fn bad_input_is_refused_with_the_place() {
    run(&["explore", "missing.ron"]).refuses("missing.ron");
    run_on("", &["explore", "-"]).refuses("empty");
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("twice.ron");
    std::fs::write(&path, "(banks: [\n(name: \"u\"),\n(name: \"u\")])").unwrap();
    run(&["explore", path.to_str().unwrap()]).refuses("twice.ron:3");
}

#[test]
fn each_default_cost_overrides_the_files() {
    let network = r#"(
        banks: [(name: "a", assets: 10), (name: "b", assets: 5), (name: "c", assets: 5)],
        debts: [
            (debtor: "a", creditor: "b", amount: 30), (debtor: "b", creditor: "a", amount: 5),
            (debtor: "b", creditor: "c", amount: 20), (debtor: "c", creditor: "a", amount: 10),
        ],
        default_costs: (alpha: 0.4, beta: 0),
    )"#;
    let explore = |flags: &[&str]| run_on(network, &[&["explore", "-"], flags].concat());
    let report = explore(&["--json", "--beta", "1"]).exits(0).json();
    assert_eq!([&report["alpha"], &report["beta"]], ["2/5", "1"]);
    assert_eq!(report["limit"], serde_json::json!({"a": "3/5", "b": "4/5"}));
    explore(&[]).exits(0).says("default costs with alpha 0.4 and beta 0");
    explore(&["--alpha", "50%"]).exits(0).says("alpha 0.5 and beta 0").says("a = 1/6");
    assert!(!explore(&["--alpha", "1", "--beta", "1"]).exits(0).stdout.contains("costs"));
    explore(&["--alpha", "40"]).refuses("between 0% and 100%");
    explore(&["--beta", "-1"]).refuses("--beta");
}
