//! `seqclear race`, and the offer of it.

use serde_json::json;

use crate::support::{BRANCHING, LOOP, THREE_BANKS, assert_replays, run, run_on};

pub(crate) const ALARM: &str = "fixtures/guide/alarm.ron";

#[test]
fn each_announcement_leads_on_to_its_endstate() {
    let report = run(&["race", ALARM, "--json"]).exits(0).json();
    assert_eq!((&report["ordering"], &report["last"]), (&json!(["a", "alarm", "b"]), &json!(true)));
    let network = std::fs::read_to_string(format!("../../{ALARM}")).unwrap();
    for (side, bank) in ["alarm", "latch"].into_iter().enumerate() {
        let (step, mut endstate) =
            (&report["announcements"][side], report["endstates"][side].clone());
        assert_eq!((&step["bank"], &step["decisive"]), (&json!(bank), &json!(true)));
        assert_replays(&network, &endstate, &[]);
        let [before, after] =
            [&report["ordering"], &step["then"]].map(|it| it.as_array().unwrap().clone());
        endstate["ordering"] = [before, vec![json!(bank)], after].concat().into();
        assert_replays(&network, &endstate, &[]);
    }
}

#[test]
fn the_endstates_come_in_the_order_chosen() {
    run(&["race", BRANCHING, "--ordering", "v", "--ordering", "u"]).exits(0).says("v and u race");
    run(&["race", BRANCHING, "--when", "default(v)"]).exits(0).says("v and u race");
    run_on("v", &["race", BRANCHING, "--ordering-file", "-"]).exits(0).says("v and u race");
    run(&["race", BRANCHING, "--ordering", "u", "--ordering", "u"]).refuses("the same endstate");
    run(&["race", BRANCHING, "--ordering", ""]).refuses("stops short of an endstate");
    run(&["race", BRANCHING, "--ordering=u", "--ordering=v", "--when=endstate"])
        .refuses("but 3 are chosen");
}

#[test]
fn one_endstate_or_none_is_no_race() {
    run(&["race", THREE_BANKS]).exits(0).says("only one of those");
    run(&["race", LOOP]).exits(0).says("the order may still decide who defaults");
}

#[test]
fn a_race_without_its_proof_says_so() {
    let counter = run(&["generate", "counter", "--bits", "2", "--reset-weight", "1"]).stdout;
    let found = run_on(&counter, &["race", "-", "--proof-states", "5"]).exits(3);
    found.fits_one_screen().says("seem to race").says("Try a higher --proof-states");
}

#[test]
fn explore_offers_it_when_there_are_more_endstates_than_expected() {
    assert!(run(&["explore", ALARM, "--json"]).exits(0).stderr.contains("seqclear race"));
    assert_eq!(run(&["explore", BRANCHING]).exits(0).stderr, "");
}

#[test]
fn it_takes_the_two_extremes_of_a_market_from_a_report_of_outcomes() {
    let folder = tempfile::tempdir().unwrap();
    let market = folder.path().join("market.ron");
    let market = market.to_str().unwrap();
    run(&["generate", "dealers", "--banks", "150", "--seed", "1", "-o", market]).exits(0);
    let on = |input: &str, command: &str, flags: &[&str]| {
        run_on(input, &[&[command, market, "--shock", "3.5%"], flags].concat())
    };
    let outcomes = on("", "outcomes", &["--json"]).stdout;
    let text = on(&outcomes, "race", &["--ordering-file", "-"]).exits(3).fits_one_screen();
    text.says("seem to race").says("31 defaults").says("67 defaults").says("only here: ");
    on(&outcomes, "race", &["--ordering-file", "-", "--when", "endstate"]).refuses("3 are chosen");

    let report = on(&outcomes, "race", &["--ordering-file", "-", "--json"]).exits(3).json();
    for (side, defaults) in [31, 67].into_iter().enumerate() {
        let step = &report["announcements"][side];
        assert_eq!(report["outcomes"][side]["count"], defaults);
        assert_eq!((&step["decisive"], &report["last"]), (&json!(null), &json!(null)));
        let [before, after] =
            [&report["ordering"], &step["then"]].map(|it| it.as_array().unwrap().clone());
        let ordering = json!([before, vec![step["bank"].clone()], after].concat()).to_string();
        let replayed = on(&ordering, "replay", &["--ordering-file", "-"]).exits(0);
        replayed.says(&format!("{defaults} of 150 banks are in default")).says("That is final");
    }
    let fewest = report["outcomes"][0].to_string();
    let same =
        ["--ordering-file", "-", "--ordering", &report["outcomes"][0]["ordering"].to_string()];
    on(&fewest, "race", &same).refuses("the same banks in default");
}

#[test]
fn a_market_with_short_endstates_has_a_proven_race() {
    let market = run(&["generate", "core-periphery", "--banks", "100", "--swaps", "10"]).stdout;
    let on = |command: &[&str]| {
        run_on(&market, &[command, &["-", "--shock", "4%", "--model", "monotone"]].concat())
    };
    let report = on(&["race", "--json"]).exits(0).json();
    assert_eq!(report["last"], true);
    for (side, defaults) in [28, 34].into_iter().enumerate() {
        let step = &report["announcements"][side];
        let [before, after] =
            [&report["ordering"], &step["then"]].map(|it| it.as_array().unwrap().clone());
        let ordering = json!([before, vec![step["bank"].clone()], after].concat()).to_string();
        let replayed = on(&["replay", "--json", "--ordering", &ordering]).exits(0).json();
        assert_eq!((&step["decisive"], &replayed["stabilized"]), (&json!(true), &json!(true)));
        assert_eq!(replayed["defaults"].as_object().unwrap().len(), defaults);
    }
}
