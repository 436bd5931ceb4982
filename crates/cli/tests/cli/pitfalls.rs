//! The tables of `fixtures/tables/pitfalls`, each of which invites a wrong network.

use serde_json::Value;

use crate::support::{Outcome, run};

const CHAIN: &str = "Ash Birch 10, Birch Cedar 20";

fn import(case: &str, flags: &[&str]) -> Outcome {
    let [banks, debts] = ["banks", "debts"].map(|name| {
        let path = format!("fixtures/tables/pitfalls/{case}/{name}");
        let is_csv = std::path::Path::new(&format!("../../{path}.csv")).exists();
        path + if is_csv { ".csv" } else { ".xlsx" }
    });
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
        ("hidden-sheet", "Ash Elm 5"),
        ("float-noise-in-csv", "Alpha Beta 0.3"),
        ("zip-time-stamps", "Ash Elm 4"),
    ] {
        assert_eq!(debts(case, &["--rows", "owe"]).0, expected, "{case}");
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
fn each_bank_keeps_its_published_figures() {
    let totals = ["STATE BANKS", "PRIVATE BANKS", "ALL COMMERCIAL BANKS"].map(|it| ["--total", it]);
    for (case, flags, expected) in [
        ("assets-and-equity", &[][..], "90 93, 100 85, 98 95"),
        ("total-assets-and-equity", &[], "100 86, 50 49, 35 35"),
        ("total-assets-and-equity", &["--interbank", "debts"], "100 86, 50 49, 35 35"),
        ("part-of-the-market", &[], "90 93, 100 85, 98 95"),
        ("external-debt", &["--column", "liabilities=External debt"], "100 95, 100 95, 100 95"),
        ("years-in-the-header", &["--year", "2025"], "20 40, 85 62, 33 21"),
        ("group-totals", totals.as_flattened(), "50 49, 30 29.5, 20 15, 12 11, 9 5"),
    ] {
        let keys = ["assets", "external_liabilities"];
        assert_eq!(imported(case, flags, "banks", &keys).0, expected, "{case}");
    }
}

#[test]
fn what_the_tables_contradict_or_leave_open_is_refused() {
    for (case, flags, cause) in [
        ("currency-words", &[][..], "cell D3: is in HUF, but"),
        ("undirected", &[], "no flag can tell"),
        ("undirected", &["--source", "owes"], "cell C2: \"Undirected\" marks an edge"),
        ("external-debt", &[], "\"External debt\" has numbers"),
        ("interbank-as-external", &[], "\"assets\" is just the sum of each bank's debts"),
        (
            "interbank-as-external",
            &["--column", "assets=buffer"],
            "\"liabilities\" is just the sum",
        ),
        ("years-in-the-header", &[], "choose with --year 2025 or 2024"),
        (
            "group-totals",
            &[],
            r#"--total "STATE BANKS" --total "PRIVATE BANKS" --total "ALL COMMERCIAL BANKS" to"#,
        ),
    ] {
        import(case, flags).refuses(cause);
    }
}

#[test]
fn what_has_two_readings_names_the_flag_that_decides() {
    let both_ways = "Ash Birch 10, Ash Cedar 3, Birch Cedar 20, Cedar Ash 0.5";
    for (case, cause, flags, expected) in [
        ("loan-number", "no known header for the amount", &["--column", "amount=Drawn"][..], CHAIN),
        ("percent-column", "percentage", &["--unit", "amount=1"], CHAIN),
        ("formulas-never-computed", "recalculate", &["--accept-zeros"], "Birch Cedar 20"),
        ("source-and-target", "edge list", &["--source", "owes"], "0 1 10, 1 2 20"),
        ("source-and-target", "who owes", &["--source", "lends"], "1 0 10, 2 1 20"),
        ("negative-amounts", "the first of 2", &["--negative", "drop"], CHAIN),
        ("negative-amounts", "negative", &["--negative", "reverse"], both_ways),
        ("two-dates", "\"Date\"", &["--where", "Date=2024-12-31"], "Alpha Beta 32, Beta Gamma 21"),
        ("two-dates", "\"Date\"", &["--sum-over", "Date"], "Alpha Beta 62, Beta Gamma 41"),
        (
            "weight-beside-eur",
            "\"EUR\"",
            &["--column", "amount=@C"],
            "Alpha Beta 50, Beta Gamma 20",
        ),
        ("unit-in-one-table", "larger", &["--unit", "amount=1"], "Alpha Beta 30, Beta Gamma 20"),
    ] {
        import(case, &[]).refuses(cause);
        import(case, &["--rows", "owe"]).refuses(flags[0]);
        assert_eq!(debts(case, flags).0, expected, "{case}");
    }
}
