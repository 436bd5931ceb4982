//! The tables of `fixtures/tables/pitfalls`, each of which invites a wrong network.

use serde_json::Value;

use crate::support::{Outcome, run};

const CHAIN: &str = "Ash Birch 10, Birch Cedar 20";

fn import(case: &str, flags: &[&str]) -> Outcome {
    let path = |name: &str| format!("fixtures/tables/pitfalls/{case}/{name}");
    let is_csv = std::path::Path::new("../..").join(path("debts.csv")).exists();
    let (banks, debts) = (path("banks.csv"), path(if is_csv { "debts.csv" } else { "debts.xlsx" }));
    run(&[&["import", "--banks", &banks, "--debts", &debts], flags].concat())
}

/// These keys of each entry of one of the network's lists, and the summary.
fn imported(case: &str, flags: &[&str], list: &str, keys: &[&str]) -> (String, Outcome) {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("network.json");
    let summary = import(case, &[flags, &["-o", path.to_str().unwrap()]].concat()).exits(0);
    let network: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let show = |entry: &Value| {
        let cell = |key: &&str| entry[key].to_string().replace('"', "");
        keys.iter().map(cell).collect::<Vec<_>>().join(" ")
    };
    let entries: Vec<_> = network[list].as_array().unwrap().iter().map(show).collect();
    (entries.join(", "), summary)
}

fn debts(case: &str, flags: &[&str]) -> (String, Outcome) {
    imported(case, flags, "debts", &["debtor", "creditor", "amount"])
}

#[test]
fn what_has_one_reading_is_imported() {
    for (case, expected) in [
        ("ids-in-another-order", CHAIN),
        ("bank-called-all", "ASH BIR 10, ASH ALL 5, BIR ALL 20, ALL ASH 7"),
        ("blank-matrix-row", "Ash Birch 10, Cedar Ash 5"),
        ("two-units", CHAIN),
        ("float-noise", "Ash Birch 3.3"),
        ("pivot-direction", CHAIN),
        ("total-assets", CHAIN),
        ("merged-cells", "Ash Birch 10, Ash Cedar 5, Birch Cedar 20"),
        ("currency-format", CHAIN),
    ] {
        let (debts, summary) = debts(case, &["--rows", "owe"]);
        assert_eq!(debts, expected, "{case}");
        assert!(!summary.stdout.contains("check the direction"), "{case}");
    }
    debts("two-units", &[]).1.says("converted from millions to billions");
    debts("float-noise", &[]).1.says("Insolvent none");
}

#[test]
fn totals_lose_their_interbank_part() {
    let named = ["--column", "assets=Total assets", "--column", "liabilities=Total liabilities"];
    for flags in [&[][..], &["--interbank", "debts"], &named] {
        let keys = ["assets", "external_liabilities"];
        assert_eq!(imported("total-assets", flags, "banks", &keys).0, "50 35, 40 24, 30 41");
    }
}

#[test]
fn what_has_two_readings_names_the_flag_that_decides() {
    let both_ways = "Ash Birch 10, Ash Cedar 3, Birch Cedar 20, Cedar Ash 0.5";
    for (case, cause, flags, expected) in [
        ("loan-number", "identifiers", &["--column", "amount=Drawn"][..], CHAIN),
        ("percent-column", "percentage", &["--unit", "amount=1"], CHAIN),
        ("formulas-never-computed", "recalculate", &["--accept-zeros"], "Birch Cedar 20"),
        ("source-and-target", "edge list", &["--source", "owes"], "0 1 10, 1 2 20"),
        ("source-and-target", "who owes", &["--source", "lends"], "1 0 10, 2 1 20"),
        ("negative-amounts", "the first of 2", &["--negative", "drop"], CHAIN),
        ("negative-amounts", "negative", &["--negative", "reverse"], both_ways),
    ] {
        import(case, &[]).refuses(cause);
        import(case, &["--rows", "owe"]).refuses(flags[0]);
        assert_eq!(debts(case, flags).0, expected, "{case}");
    }
}
