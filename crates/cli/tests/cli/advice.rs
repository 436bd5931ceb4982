//! What the program suggests follows from what the user did.

use crate::support::*;

#[track_caller]
fn lacks(outcome: Outcome, text: &str) -> Outcome {
    assert!(
        !outcome.stdout.replace('\n', " ").contains(text),
        "{text:?} is in:\n{}",
        outcome.stdout
    );
    outcome
}

#[test]
fn a_flag_that_is_set_is_not_advised() {
    let args = ["explore", LOOP, "--max-states", "1", "--reduce", "on", "--max-memory", "1MB"];
    run(&args).exits(3).says("--search dfs");
    lacks(run(&[&args[..], &["--search", "dfs"]].concat()).exits(3), "dfs");

    let args = ["simulate", CONVERGENCE, "--precision", "1e-9", "--max-bits", "8"];
    lacks(run(&args).exits(3).says("a coarser --precision"), "0.0001");

    let args = ["sweep", "-", "--shocks", "1%", "--reduce", "off", "--scenario-timeout", "1e-9"];
    run_on(&hypercube(40), &args).exits(3).says("a longer --scenario-timeout");
}

#[test]
fn a_precision_is_advised_only_where_rates_grew_long() {
    let limits = ["--reduce", "off", "--max-states", "50"];
    for command in [&["explore"][..], &["strategy", "--bank", "the left bank of gadget 0"]] {
        let stopped = run_on(&branching_gadgets(8), &[command, &["-"], &limits].concat());
        lacks(stopped.exits(3), "--precision");
    }
    let args = ["strategy", CONVERGENCE, "--bank", "u", "--reduce", "off", "--max-states", "60"];
    run(&args).exits(3).says("--precision 0.0001");
}

#[test]
fn every_ordering_ends_in_the_monotone_model() {
    let args = ["simulate", "-", "--model", "monotone", "--max-steps", "2"];
    lacks(run_on(&hypercube(5), &args).exits(3).says("This ordering ends"), "unknown");
    run_on(&hypercube(5), &["simulate", "-", "--max-steps", "2"]).exits(3).says("It is unknown");
}

#[test]
fn another_command_is_named_for_its_kind_of_file() {
    let import = "seqclear import --banks";
    for command in ["explore", "outcomes", "simulate", "draw"] {
        for table in ["fixtures/tables/banks.csv", "fixtures/tables/book.xlsx"] {
            run(&[command, table]).refuses(import);
        }
    }
    run_on("Bank;Assets (m)\nAsh;5\n", &["explore", "-"]).refuses(import);
    run(&["explore", "fixtures/formulas/three-variables.cnf"]).refuses("generate maxsat");
    run(&["explore", "missing.csv"]).refuses("cannot be read");
    run_on("(banks: [\n1, 2,\n3, 4,\n])", &["explore", "-"]).refuses("<stdin>:2:1");
}

#[test]
fn a_step_without_its_percent_sign_is_refused() {
    for (shocks, step) in [("0%..10%", "1"), ("0%..100%", "1"), ("0..0.1", "0.5"), ("0%..10%", "2")]
    {
        let outcome = run(&["sweep", CHAIN, "--shocks", shocks, "--step", step]);
        assert!(outcome.stderr.contains("did you mean"), "{outcome:#?}");
        outcome.refuses(&format!("{step}%?"));
    }
    let short = run(&["sweep", CHAIN, "--shocks", "0%..0.5%"]).exits(0).says("Of 1 scenario");
    assert!(short.stderr.contains("shorter than --step"));
}

#[test]
fn rates_are_decimals_under_a_decimal_precision() {
    let (network, directory) = (independent_banks(&["u"], "0.9925"), tempfile::tempdir().unwrap());
    let page = directory.path().join("page.html");
    for command in [
        &["explore", "--html", page.to_str().unwrap()][..],
        &["explore", "--dot", "-"],
        &["optimize", "--goal", "most"],
        &["simulate", "--watch", "u"],
        &["replay", "--ordering", "u"],
        &["strategy", "--bank", "u"],
    ] {
        let args = [command, &["-", "--precision", "0.001"]].concat();
        lacks(run_on(&network, &args).exits(0).says("0.992"), "124/125");
    }
    assert!(!std::fs::read_to_string(page).unwrap().contains("124/125"));
    run_on(&network, &["explore", "-", "--precision", "1/3"]).says("u = 2/3");
}

#[test]
fn a_longer_timeout_is_not_advised_where_intervals_cannot_follow_a_debt() {
    let stopped = |amount: &str| {
        let network = format!(
            r#"(banks: [(name: "u", assets: 2), (name: "v", external_liabilities: 1)],
                debts: [(debtor: "u", creditor: "v", amount: "{amount}")])"#
        );
        run_on(&network, &["outcomes", "-", "--timeout", "1e-9"]).exits(3)
    };
    lacks(stopped("1e400").says("Intervals cannot tell what v is paid"), "--timeout");
    lacks(stopped("1e99"), "Intervals");
}
