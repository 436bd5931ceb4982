use std::fs;

use serde_json::json;

use crate::support::*;

#[test]
fn every_bank_and_contract_is_drawn() {
    let svg = run(&["draw", CHAIN]).exits(0).says(">1 on v<").says(">holds ∞<").stdout;
    let drawn = |class| svg.matches(&format!("class=\"{class}\" data")).count();
    assert_eq!(["node bank", "edge debt", "edge swap"].map(drawn), [10, 7, 2]);
}

#[test]
fn hidden_ends_leave_their_contracts_behind() {
    let svg = run(&["draw", BRANCHING, "--hide-ends"]).exits(0).stdout;
    assert!(!svg.contains(">source<") && !svg.contains(">sink<"));
    assert_eq!([">+1<", ">owes 1<"].map(|text| svg.matches(text).count()), [2, 2]);
}

#[test]
fn the_extension_picks_the_format() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name| directory.path().join(name).to_str().unwrap().to_owned();
    run(&["draw", CHAIN, "-o", &path("network.dot")]).exits(0);
    let dot = fs::read_to_string(path("network.dot")).unwrap();
    assert_eq!(["digraph", " -> ", "dashed"].map(|text| dot.matches(text).count()), [1, 9, 2]);
    run(&["draw", CHAIN, "-o", &path("network.png")]).refuses(".svg or .dot");
    run(&["draw", CHAIN, "-o", CHAIN]).refuses("it is the input");
}

#[test]
fn names_stay_text() {
    run_on(&independent_banks(&["</text><b>&"], "0"), &["draw", "-"])
        .exits(0)
        .says(">&lt;/text&gt;&lt;b&gt;&amp;<");
}

#[test]
fn a_dense_network_keeps_the_banks_at_risk_and_their_largest_exposures() {
    let name = |bank| format!("b{bank}");
    let bank = |at| json!({"name": name(at), "assets": if at < 38 { 1000 } else { 0 }, "external_liabilities": 100});
    let pairs = (0..40).flat_map(|a| (0..40).map(move |b| (a, b))).filter(|(a, b)| a != b);
    let debt = |(a, b)| {
        let amount = if (a, b) == (38, 39) { 77 } else { 1 };
        json!({"debtor": name(a), "creditor": name(b), "amount": amount})
    };
    let (banks, debts) = (Vec::from_iter((0..40).map(bank)), Vec::from_iter(pairs.map(debt)));
    run_on(&json!({"banks": banks, "debts": debts}).to_string(), &["draw", "-"])
        .exits(0)
        .says("Of 40 banks, the 12 most at risk")
        .says("Of 1,560 contracts, 18 are shown")
        .says("b38 owes b39 77");
}
