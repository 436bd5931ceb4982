use std::fs;

use serde_json::json;

use crate::support::*;

#[test]
fn every_bank_and_contract_is_drawn() {
    let svg = run(&["draw", CHAIN]).exits(0).says(">1 on v<").says(">holds ∞<").stdout;
    let drawn = |class| svg.matches(&format!("class=\"{class}\" data")).count();
    assert_eq!(["node bank sound", "edge debt", "edge swap"].map(drawn), [10, 7, 2]);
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
        .says("Left out: 28 of 40 banks, 1,542 of 1,560 debts.")
        .says("b38 owes b39 77");
}

#[test]
fn a_cut_picture_keeps_a_small_swap_among_safe_banks_before_any_debt() {
    // The debts of each bank make one network sparse, and the other dense.
    for (banks, each) in [(200, 1), (40, 20)] {
        let name = |at: usize| format!("b{}", at % banks);
        let bank = |at| json!({"name": name(at), "assets": if at < 3 { 1000 } else { 0 }, "external_liabilities": 1});
        let pairs = (0..banks).flat_map(|a| (1..=each).map(move |by| (a, a + by)));
        let debt = |(a, b)| json!({"debtor": name(a), "creditor": name(b), "amount": 50});
        let network = json!({
            "banks": Vec::from_iter((0..banks).map(bank)),
            "debts": Vec::from_iter(pairs.map(debt)),
            "swaps": [{"debtor": "b0", "creditor": "b1", "reference": "b2", "amount": 2}],
        });
        let drawn = run_on(&network.to_string(), &["draw", "-"]).exits(0);
        drawn
            .says(&format!(" of {banks} banks, "))
            .says(">2 on b2<")
            .says(">b2<")
            .says("edge debt");
    }
}

/// Converters know no variables of CSS, and some no style sheet at all.
#[test]
fn every_mark_has_its_look_without_a_style_sheet() {
    for flags in [&[][..], &["--hide-ends"]] {
        let svg = run(&[&["draw", "fixtures/fig10-early-default.ron"], flags].concat()).stdout;
        let (marks, sheet) =
            svg.split_once("<style>\n@media (prefers-color-scheme: dark) {").unwrap();
        let sheet = sheet.strip_suffix("</style>\n</svg>\n").unwrap();
        let mut depths = sheet.trim_end().chars().scan(1, |depth, character| {
            *depth += i32::from(character == '{') - i32::from(character == '}');
            Some(*depth)
        });
        assert_eq!(depths.position(|depth| depth == 0), Some(sheet.trim_end().len() - 1));

        // The open groups, whose attributes a mark inherits.
        let mut groups = Vec::new();
        for tag in marks.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
            let has = |paint| groups.iter().chain([&tag]).any(|tag| tag.contains(paint));
            match tag.split(' ').next().unwrap() {
                "g" => groups.push(tag),
                "/g" => _ = groups.pop(),
                "rect" | "text" => assert!(has(" fill=\"#") && !tag.contains('%'), "{tag}"),
                "path" => assert!(has(" stroke=\"#") && has(" fill=\""), "{tag}"),
                other => assert!(["title", "/title", "/text", "svg"].contains(&other), "{tag}"),
            }
        }
        assert!(marks.contains("<rect fill=\"#fff\" class=\"paper\" width"));
    }
}
