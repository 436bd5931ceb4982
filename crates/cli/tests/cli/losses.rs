//! From published balance sheets and a table of losses to the defaults.

use std::fs;

use serde_json::json;

use crate::support::{Outcome, run, run_on};

const LOSSES: &str = "fixtures/tables/stress/losses.csv";
const SENIOR: &str = "fixtures/senior-deposits.ron";

fn import(flags: &[&str]) -> Outcome {
    let tables = [
        "import",
        "--banks=fixtures/tables/stress/banks.csv",
        "--debts=fixtures/tables/debts.csv",
        "--swaps=fixtures/tables/stress/swaps.csv",
        "--references=fixtures/tables/stress/references.csv",
    ];
    run(&[&tables, flags].concat())
}

/// The names of the banks that default in the one endstate.
#[track_caller]
fn defaults(network: &str, flags: &[&str]) -> Vec<String> {
    let report = run_on(network, &[&["explore", "-", "--json"], flags].concat()).exits(0).json();
    let [endstate] = &report["endstates"].as_array().unwrap()[..] else { panic!("{report}") };
    let mut names = Vec::from_iter(endstate["defaults"].as_object().unwrap().keys().cloned());
    names.sort();
    names
}

#[test]
fn the_summary_has_the_new_figures() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("network.json");
    import(&["--name", "Five banks", "-o", path.to_str().unwrap()])
        .exits(0)
        .says("5 banks, 6 debts and 1 swap, with 1 outside reference.")
        .says("Name Five banks Unit EUR m")
        .says("senior liabilities 3740")
        .says("up to 40 if Ruritania defaults");
    import(&["--unit", "m", "--unit", "bn"]).refuses("--unit is given twice");
    import(&["--unit", "alpha=m"]).refuses("the alpha is no amount");
}

#[test]
fn senior_deposits_spread_a_default() {
    let adverse = ["--losses", LOSSES, "--scenario", "adverse"];
    let equal = import(&["--column", "senior-liabilities="]).exits(0).stdout;
    assert_eq!(defaults(&equal, &adverse), ["Crédit Cocagne"]);
    let both = ["Crédit Cocagne", "Utopia Trust"];
    assert_eq!(defaults(&import(&[]).exits(0).stdout, &adverse), both);
    assert_eq!(defaults(&equal, &[&adverse[..], &["--senior", "90%"]].concat()), both);
    run_on(&equal, &["outcomes", "-", "--losses", LOSSES])
        .refuses("one of \"Baseline\", \"Adverse\", \"Severe\"");
}

#[test]
fn a_shock_takes_its_share_of_what_the_losses_leave() {
    let table = tempfile::NamedTempFile::new().unwrap();
    fs::write(&table, "bank,loss\nu,20\n").unwrap();
    let network = r#"(banks: [(name: "u", assets: 100, external_liabilities: 100)])"#;
    let flags =
        ["explore", "-", "--json", "--shock=50%", "--losses", table.path().to_str().unwrap()];
    assert_eq!(
        run_on(network, &flags).exits(0).json()["endstates"][0]["defaults"],
        json!({"u": "2/5"})
    );
}

#[test]
fn no_output_replaces_the_table() {
    let directory = tempfile::tempdir().unwrap();
    let (path, text) =
        (directory.path().join("losses"), "bank,loss\nLilliput,1\nAtlantis,1\nEldorado,1\n");
    fs::write(&path, text).unwrap();
    let table = path.to_str().unwrap();
    for (command, flag) in [
        ("outcomes", "--csv"),
        ("outcomes", "--html"),
        ("explore", "--dot"),
        ("simulate", "--save-ordering"),
        ("draw", "-o"),
    ] {
        run(&[command, SENIOR, "--losses", table, flag, table, "--force"])
            .refuses("it is the input");
    }
    assert_eq!(fs::read_to_string(path).unwrap(), text);
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    run(&["outcomes", SENIOR, "--scenario", "A"]).refuses("--scenario needs --losses");
    run(&["outcomes", "-", "--losses", "-"]).refuses("cannot both be standard input");
    run(&["outcomes", SENIOR, "--senior", "2"]).refuses("a share lies between");
    run(&["outcomes", SENIOR, "--shock", "Ruritania=5%"]).refuses("is an outside reference");
    run(&["replay", SENIOR, "--ordering", "Ruritania"]).refuses("is an outside reference");
}
