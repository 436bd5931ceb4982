//! A report opens with what its reader asked, and lists the banks that are hit hardest first.

use serde_json::json;

use crate::support::*;

/// `big` leaves most unpaid, `small` has the lowest rate, and `lender` survives with a loss. The
/// first two owe each other, so their rates only converge: to 7/10 and 3/10.
fn ring() -> String {
    let bank =
        |name, assets, owed| json!({"name": name, "assets": assets, "external_liabilities": owed});
    let debt = |debtor, creditor| json!({"debtor": debtor, "creditor": creditor, "amount": 100});
    json!({
        "banks": [bank("safe", 9, 1), bank("lender", 500, 0), bank("small", 20, 200), bank("big", 1370, 1800)],
        "debts": [debt("small", "big"), debt("big", "small"), debt("big", "lender")],
    })
    .to_string()
}

/// The paragraphs above the first blank line, as one line.
fn opening(outcome: Outcome) -> String {
    outcome.stdout.split("\n\n").next().unwrap().replace('\n', " ")
}

/// The first word of each row of the table with this heading.
fn rows(outcome: &Outcome, heading: &str) -> Vec<String> {
    let table = outcome.stdout.split("\n\n").find(|part| part.starts_with(heading)).unwrap();
    table.lines().skip(1).map(|row| row.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn explore_counts_the_defaults_before_it_gives_the_verdict() {
    for (file, start) in [
        (BRANCHING, "1 of 4 banks defaults, and the order decides which. The network always"),
        (CHAIN, "1 to 6 of 10 banks default, depending on the order. The network always"),
        (
            STOP_AT_WILL,
            "If the process ends, 1 of 5 banks defaults, whatever the order. The network some",
        ),
        (CONVERGENCE, "3 of 4 banks default, whatever the order. The network never"),
        ("fixtures/five-banks.ron", "No bank defaults, whatever the order. The network always"),
        (LOOP, "The network never"),
    ] {
        let opening = opening(run(&["explore", file]).exits(0));
        assert!(opening.starts_with(start), "{opening}");
    }
}

#[test]
fn a_stopped_search_keeps_what_is_proven_apart_from_what_was_seen() {
    let flags = ["explore", "-", "--model", "monotone", "--reduce", "off", "--max-states", "4"];
    let bounds = &run_on(&larger_maxsat(), &[&flags[..], &["--json"]].concat()).json()["bounds"];
    let [low, high] = ["fewest", "most"].map(|goal| &bounds[goal]["bound"]);
    let [best, worst] = ["fewest", "most"].map(|goal| &bounds[goal]["best"]["count"]);
    let stopped = run_on(&larger_maxsat(), &flags).exits(3).fits_one_screen();
    let opening = opening(stopped);
    assert!(opening.starts_with(&format!("It is proven that {low} to {high} of ")), "{opening}");
    assert!(opening.contains(&format!("The orderings found give {best} to {worst}.")), "{opening}");
}

#[test]
fn real_amounts_are_given_in_money_and_worst_first() {
    // 2,000 × 3/10 and 300 × 7/10.
    let cost = "The defaults leave 810 unpaid.";
    for command in ["explore", "outcomes"] {
        let outcome = run_on(&ring(), &[command, "-"]).exits(0).fits_one_screen();
        assert_eq!(rows(&outcome, "Bank "), ["big", "small", "lender"]);
        let outcome =
            outcome.says("big defaults 0.7 600 70 -530 0").says("lender survives 1 0 30 600 570");
        let opening = opening(outcome);
        assert!(opening.starts_with(&format!("2 of 4 banks default, whatever the order. {cost}")));
    }
    run_on(&ring(), &["explore", "-"]).says("small = 3/10, big = 7/10");
    run_on(&ring(), &["outcomes", "-"]).says("2 banks: big, small");
    run_on(&ring(), &["optimize", "-", "--goal", "most", "--rule", "smart"]).says(cost);
    // A simulation only encloses the limit.
    run_on(&ring(), &["simulate", "-"])
        .says("2 of 4 banks are in default. The defaults leave ≈810 unpaid.");
    let replay = run_on(&ring(), &["replay", "-", "--rule", "smart", "--ordering", "big,small"]);
    assert_eq!(rows(&replay.says(cost), "At the end"), ["big", "small", "lender", "safe"]);
}

#[test]
fn a_gadget_has_no_cost_and_its_lowest_rate_comes_first() {
    let file = "fixtures/guide/alarm.ron";
    let outcome = run(&["explore", file]).says("a = 0, b = 0, latch = 0, alarm = 1/2");
    let counter = run(&["generate", "counter", "--bits", "8"]).stdout;
    for report in [outcome, run_on(&counter, &["simulate", "-"]).exits(0)] {
        assert!(!report.stdout.contains("npaid"));
    }
    let replay = run(&["replay", file, "--ordering", "a,alarm,b,latch,alarm"]);
    assert_eq!(rows(&replay, "At the end"), ["a", "b", "latch", "alarm", "source", "sink"]);
}

#[test]
fn a_sweep_says_where_defaults_begin_and_whether_the_order_matters() {
    let book = "fixtures/tables/book.xlsx";
    let network = run(&["import", "--banks", book, "--debts", book, "--swaps", book]).stdout;
    let sweep = |flags: &[&str]| run_on(&network, &[&["sweep", "-"], flags].concat()).exits(0);
    for (shocks, start) in [
        ("0%..2%", "No bank defaults under these shocks, whatever the order. Of 3 scenarios"),
        ("3%,4%", "At worst, 1 of 5 banks defaults, at 3%. The order never changes who"),
        (
            "6%,0%..5%",
            "No bank defaults at 2%, but some do at 3%. At worst, 2 of 5 banks default, at 6%. The \
             order changes who defaults in 2 scenarios, first at 5%.",
        ),
    ] {
        let opening = opening(sweep(&["--shocks", shocks]));
        assert!(opening.starts_with(start), "{opening}");
    }
    let ranked = sweep(&["--each-bank"]).says("Other banks fall with 2 of 5 shocks.");
    assert_eq!(rows(&ranked, "Shock"), ["Crédit", "Bank", "Lilliput", "Utopia", "Eldorado"]);
}

#[test]
fn a_sweep_notices_an_order_that_changes_who_defaults_but_not_how_many() {
    run(&["sweep", BRANCHING, "--shocks", "0%"]).says("The order changes who defaults only at 0%.");
}

#[test]
fn a_sweep_counts_the_defaults_of_a_loop() {
    let opening = opening(run(&["sweep", LOOP, "--shocks", "0%,1%"]).exits(0));
    assert!(opening.starts_with("At worst, 2 of 3 banks default, at 0%."), "{opening}");
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn the_eba_report_opens_with_its_defaults_and_their_cost() {
    let outcome = run(&["explore", &data("eba2011")("network.json"), "--shock", "4%"]).exits(0);
    assert_eq!(rows(&outcome, "Bank ")[..2], ["DE017", "FR013"]);
    let answer = "28 of 76 banks default, whatever the order. The defaults leave ≈140k unpaid.\n";
    assert!(outcome.stdout.starts_with(answer));
}
