//! Fates and money on the page of `outcomes`, and in pictures.

use std::fs;

use serde_json::json;

use crate::html::{data, page};
use crate::support::*;

const FATES: &str = "fixtures/pages/every-fate.ron";

/// The texts of the markup between two marks, with a bar between those of different elements.
fn words(markup: &str, from: &str, to: &str) -> String {
    let part = markup.split_once(from).unwrap().1.split_once(to).unwrap().0;
    let texts = part.split('<').filter_map(|rest| Some(rest.split_once('>')?.1.trim()));
    Vec::from_iter(texts.filter(|text| !text.is_empty())).join("|")
}

fn section(page: &str, id: &str) -> String {
    words(page, &format!("<section id=\"{id}\""), "</section>")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text}");
    }
}

#[test]
fn a_picture_has_references_senior_liabilities_floors_and_the_unit() {
    let svg = run(&["draw", FATES]).exits(0).stdout;
    assert_has(&svg, &["class=\"node reference\"", "Cedar owes Dale EUR 5 m × (1 − recovery of"]);
    let boxes = ["Ash|holds 100|owes senior 60|alpha 90%|", "owes 80|floor 15|", "|recovery 40%|"];
    let text = words(&svg, "<svg", "<style");
    assert_has(&text, &boxes);
    assert_has(&text, &["|5 on Atlantis|", "|Amounts are in EUR m."]);
    assert!(!text.contains("survives"));
    // Dale owes only senior liabilities, and Cedar owes a swap on a reference.
    assert_eq!(run(&["draw", FATES, "--hide-ends"]).stdout, svg);
}

#[test]
fn a_hidden_source_leaves_its_swap_at_the_reference() {
    let network = json!({
        "banks": [{"name": "source", "assets": "inf"}, {"name": "u", "external_liabilities": 1}],
        "references": [{"name": "<firm>", "recovery": "1/2"}],
        "swaps": [{"debtor": "source", "creditor": "u", "reference": "<firm>", "amount": 2}],
    });
    run_on(&network.to_string(), &["draw", "-", "--hide-ends"])
        .exits(0)
        .says("class=\"edge gain\" data-from=\"2\" data-to=\"1\"")
        .says(">&lt;firm&gt;<");
}

#[test]
fn a_scenario_is_drawn_with_each_fate() {
    let svg = run(&["draw", FATES, "--shock", "10%"]).exits(0).stdout;
    let fates =
        ["Ash|▼ shock|holds 90|", "Birch|▼ contagion|", "Cedar|◇ below floor|", "Dale|survives|"];
    let text = words(&svg, "<svg", "<style");
    assert_has(&text, &fates);
    assert_has(&text, &["2 of 4 banks default, whatever the order.", "10% at every bank"]);
    // Without a style sheet, the name on a dark box is light.
    let ash = svg.split_once("class=\"node bank default shock\"").unwrap().1;
    assert_has(ash.lines().next().unwrap(), &["<rect fill=\"#4d1a00\"", "<text fill=\"#fff\""]);

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("network.dot");
    run(&["draw", FATES, "--shock", "10%", "-o", path.to_str().unwrap()]).exits(0);
    let dot = fs::read_to_string(path).unwrap();
    assert_has(&dot, &["Birch\\l▼ contagion", "recovery 40%", "label = \"2 of 4 banks default"]);
}

#[test]
fn any_flag_of_a_scenario_asks_for_fates_and_no_other_does() {
    run(&["draw", BRANCHING, "--model", "reversible"]).exits(0).says(">▽ depends<");
    run(&["draw", FATES, "--senior", "100%"]).exits(0).says(">survives<").says(">owes senior 70<");
    run_on("Bank,Adverse\nAsh,10\nBirch,5\nCedar,0\nDale,0\n", &["draw", FATES, "--losses", "-"])
        .exits(0)
        .says("Adverse")
        .says(">▼ contagion<");
    let plain = run(&["draw", BRANCHING]).stdout;
    assert_eq!(run(&["draw", BRANCHING, "--decimal", "comma"]).stdout, plain);
    assert_eq!(run(&["draw", BRANCHING, "--encoding", "utf-8", "--timeout", "99"]).stdout, plain);
    run_on(&independent_banks(&["u"], "0"), &["draw", "-", "--alpha", "1"]).says(">▼ by itself<");
}

#[test]
fn a_stopped_search_is_drawn_as_far_as_it_came() {
    let args = ["draw", "fixtures/fig10-early-default.ron", "--shock", "0", "--timeout", "1e-9"];
    let stopped = run(&args).exits(3).says("The search is incomplete").says(">▽ undecided<");
    assert!(stopped.stderr.contains("incomplete"));
}

/// Every tenth bank fails from a shock of 10%, and takes the next with it.
fn ring(banks: usize) -> String {
    let name = |at: usize| format!("b{}", at % banks);
    let assets = |at: usize| [50, 115, 500][(at % 10).min(2)];
    let bank = |at| json!({"name": name(at), "assets": assets(at), "external_liabilities": 100});
    let debt = |at| json!({"debtor": name(at), "creditor": name(at + 1), "amount": 40});
    let (all, debts) = (Vec::from_iter((0..banks).map(bank)), Vec::from_iter((0..banks).map(debt)));
    json!({"banks": all, "debts": debts}).to_string()
}

#[test]
fn a_cut_picture_keeps_every_fate_and_accounts_for_the_other_banks() {
    let svg = run_on(&ring(300), &["draw", "-", "--shock", "10%"]).exits(0).stdout;
    assert_has(&svg, &[">▼ shock<", ">▼ contagion<", ">survives<", ">Not drawn: b"]);
    assert_has(&svg, &["by contagion: 30 banks", "survives: 240 banks", " of 300 banks, "]);

    let fates = |banks| section(&page(&ring(banks), &["outcomes", "-", "--shock", "10%"]), "fates");
    let whole = fates(150);
    assert!((0..150).all(|at| whole.contains(&format!("|b{at}|"))));
    assert_has(&fates(300), &["30 banks|▼ fails by contagion|", "|and 200 more|"]);
}

#[test]
fn the_page_splits_the_loss_and_gives_each_equity() {
    let page = page("", &["outcomes", FATES, "--shock", "10%"]);
    let figures = words(&page, "<dl class=\"figures\"", "</dl>");
    assert_has(&figures, &["default|2|of 4", "shock alone|1|", "contagion|1|", "all|EUR 44 m|"]);
    let sources = "The shock|80%|EUR 35 m|Default costs|20%|EUR 9 m|";
    let bearers = "owners|91%|EUR 40 m|Senior creditors|0|Other outside creditors|9%|EUR 4 m|";
    assert_has(&section(&page, "losses"), &[sources, bearers, "So both sides come to the same"]);
    let rows = ["in EUR m|", "|Ash|shock|0.6|5|0|14|0|", "|Cedar|below floor|1|17|7|0|0|"];
    assert_has(&section(&page, "banks"), &rows);
    let spread = "How much the order matters|It is proven that every ordering gives the same 2 \
                  defaults.";
    assert_eq!(section(&page, "spread"), spread);
}

#[test]
fn a_gadget_has_a_spread_and_no_money() {
    let page = page("", &["outcomes", CHAIN]);
    let rows = ["Proven|no ordering lies outside|1 to 6|", "gives it|1 to 6|", "not proven|"];
    assert_has(&section(&page, "spread"), &rows);
    assert!(["id=\"losses\"", "Equity before", "Lost in all"].iter().all(|it| !page.contains(it)));
}

#[test]
fn a_unit_stays_text() {
    let banks = [json!({"name": "u", "assets": 100, "external_liabilities": 95})];
    let network = json!({"unit": "<b>\"x\\", "banks": banks}).to_string();
    for command in ["outcomes", "explore"] {
        let page = page(&network, &[command, "-", "--shock", "10%"]);
        assert!(page.contains("&lt;b&gt;") && !page.contains("<b>"));
    }
    let svg = run_on(&network, &["draw", "-", "--shock", "10%"]).exits(0).stdout;
    assert!(svg.contains("&lt;b&gt;") && !svg.contains("<b>"));

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("network.dot");
    run_on(&network, &["draw", "-", "-o", path.to_str().unwrap()]).exits(0);
    assert_has(&fs::read_to_string(path).unwrap(), &[r#"label = "Amounts are in <b>\"x\\.\l""#]);
}

#[test]
fn the_player_knows_each_banks_own_terms() {
    let data = data(&page("", &["explore", FATES, "--shock", "10%"]));
    assert_eq!(data["terms"]["0"], json!([["Of those, senior", "60"], ["Its own alpha", "90%"]]));
    assert_eq!((&data["terms"]["1"], &data["unit"]), (&json!(null), &json!("EUR m")));
}
