//! What can be checked without a browser. `crates/report/web/test` has the rest.

use std::fs;
use std::time::Duration;

use seqclear_explore::{Monitor, Options, explore};
use seqclear_model::Model;
use seqclear_report::Scenario;
use serde_json::{Value, json};

use crate::support::*;

pub(crate) fn page(input: &str, args: &[&str]) -> String {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("report.html");
    run_on(input, &[args, &["--html", path.to_str().unwrap()]].concat()).exits(0);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    fs::read_to_string(path).unwrap()
}

pub(crate) fn data(page: &str) -> Value {
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_page_stands_alone_and_names_stay_text() {
    let page = page(&independent_banks(&["</script><b>x"], "0"), &["explore", "-"]);
    assert!(page.contains("whatever the order.</h1>\n<p class=\"lead\">The network always"));
    assert!(page.contains("default-src 'none'"));
    assert!(["<b>", "src=", "href=", "url("].iter().all(|text| !page.contains(text)));
    assert_eq!(data(&page)["banks"], json!(["</script><b>x"]));
}

#[test]
fn the_distribution_covers_endstates_that_are_not_listed() {
    let data = data(&page(&branching_gadgets(40), &["explore", "-", "--list", "2"]));
    assert_eq!(data["distribution"]["bars"][0][1], "1,099,511,627,776");
    assert_eq!(data["listedNote"], "The first 2 of 1,099,511,627,776; --list N shows more.");
}

#[test]
fn a_long_run_is_cut_with_a_notice() {
    let page = page(&hypercube(3500), &["explore", "-"]);
    let run = &data(&page)["runs"][0];
    assert!(run["note"].as_str().unwrap().contains("of its 3,500 steps"));
    assert_eq!(run["outcome"]["rates"].as_array().unwrap().len(), 3500);
    assert!(page.contains("Left out: 3,350 of 3,500 banks.") && page.len() < 3_000_000);
}

#[test]
fn a_sweep_is_plotted() {
    let page =
        page(&independent_banks(&["a", "b"], "2"), &["sweep", "-", "--shocks", "0%,40%,80%"]);
    let marks = |text| page.matches(&format!("<title>most: {text}</title>")).count();
    assert_eq!([0, 1, 2].map(marks), [2, 0, 1]);
}

#[test]
fn bad_destinations_are_refused_before_the_search() {
    for command in [&["explore", CHAIN][..], &["sweep", CHAIN, "--shocks", "1%"]] {
        let with = |flags: &[&str]| run(&[command, flags].concat());
        with(&["--html", CHAIN]).refuses("it is the input");
        with(&["--html", "missing/report.html"]).refuses("no such directory");
        with(&["--html", "-"]).refuses("needs a file");
        with(&["--html", "same", "--csv", "./same"]).refuses("the same file");
    }
    run(&["explore", CHAIN, "--html", "same", "--dot", "./same"]).refuses("the same file");
}

#[test]
fn a_page_stops_replaying_when_it_is_told_to() {
    let scenario = Scenario::new(seqclear_oracle::cases::figure("fig03"), Model::reversible());
    let found = explore(&scenario.network, &scenario.model, &Options::default());
    let first_run = |time, monitor: &Monitor| {
        let mut page = Vec::new();
        seqclear_report::explore::html_within(&mut page, &scenario, &found, time, monitor).unwrap();
        data(&String::from_utf8(page).unwrap())["runs"][0].clone()
    };
    let monitor = Monitor::default();
    assert_eq!(first_run(Duration::MAX, &monitor)["cut"], false);
    assert_eq!(first_run(Duration::ZERO, &monitor)["cut"], true);
    monitor.cancel();
    assert_eq!(first_run(Duration::MAX, &monitor)["cut"], true);
}
