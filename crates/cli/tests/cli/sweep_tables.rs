//! `seqclear sweep` with tables of losses, its accounts, and the harm to other banks.

use std::fs;

use serde_json::{Value, json};
use tempfile::NamedTempFile;

use crate::support::*;
use crate::sweep::column;

const SENIOR: &str = "fixtures/senior-deposits.ron";
const TABLE: &str = "\
Bank,Rescue,As it is,Slump
Lilliput,-5,0,20%
Atlantis,0,0,2
Eldorado,0,0,10
Ruritania,60%,60%,100%
";

fn sweep(table: &str, flags: &[&str]) -> Outcome {
    run_on(table, &[&["sweep", SENIOR, "--scenarios", "-"], flags].concat())
}

fn saved(text: &str) -> NamedTempFile {
    let file = NamedTempFile::with_suffix(".csv").unwrap();
    fs::write(&file, text).unwrap();
    file
}

#[test]
fn each_row_is_what_outcomes_finds_in_that_scenario() {
    let flags = ["--json", "--shock", "Eldorado=10%", "--senior", "50%"];
    let report = sweep(TABLE, &flags).exits(0).json();
    assert_eq!(column(&report, "name"), json!(["Rescue", "As it is", "Slump"]));
    assert_eq!(column(&report, "shock"), json!([null, null, null]));
    for row in report["scenarios"].as_array().unwrap() {
        let name = row["name"].as_str().unwrap();
        let args = [&["outcomes", SENIOR, "--losses", "-", "--scenario", name][..], &flags];
        let alone = run_on(TABLE, &args.concat()).exits(0).json();
        assert_eq!(row["accounts"], alone["accounts"]["proven"]);
        for key in ["from_shock", "by_contagion", "below_floor"] {
            assert_eq!(row[key], alone["most"]["best"][key], "{name}: {key}");
        }
    }
}

/// In the slump Lilliput has 76 for deposits of 80. Atlantis then has 0.9 x 80 + 10 for 70 and 29.
#[test]
fn the_report_opens_with_the_worst_scenario() {
    sweep(TABLE, &[])
        .exits(0)
        .says("The worst of 3 scenarios is \"Slump\": 2 of 3 banks default, 1 from the shock alone")
        .says("Its shock takes EUR 31 m, and default costs destroy EUR 8 m;")
        .says("senior creditors lose EUR 4 m and other outside creditors lose EUR 21 m.")
        .says("In \"Slump\": 1 from the shock alone: Lilliput 1 by contagion: Atlantis");
    let table = sweep(TABLE, &["--csv", "-"]).exits(0).stdout;
    let slump = ",Slump,1,1,1,1,0,0,EUR m,31,14,0,0,8,8,14,14,4,4,21,21,,,,,Lilliput,Atlantis,\n";
    assert!(table.ends_with(slump), "{table}");
}

#[test]
fn of_many_scenarios_the_text_has_the_worst_and_the_page_all() {
    let line = |first: &str, cell: &dyn Fn(usize) -> String| {
        format!("{first},{}\n", Vec::from_iter((0..60).map(cell)).join(","))
    };
    let mut table = line("Bank", &|at| format!("run {at}"));
    table += &line("Lilliput", &|at| (at as i64 - 10).to_string());
    table.extend(["Atlantis", "Eldorado", "Ruritania"].map(|name| line(name, &|_| "1%".into())));
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let report = sweep(&table, &["--html", page.to_str().unwrap()]).exits(0);
    let report = report.says("is \"run 59\"").says("These are the worst 20 of 60 scenarios");
    assert!(report.stdout.lines().all(|line| line.chars().count() <= 80), "{}", report.stdout);
    assert!(!report.stdout.contains("run 0 "));
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("<td>run 0</td>") && page.contains("External assets lost, in EUR m"));
}

#[test]
fn names_of_scenarios_stay_text() {
    let table = TABLE.replace("Slump", "\"=é<b>;x\"");
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let csv = sweep(&table, &["--csv", "-", "--html", page.to_str().unwrap()]).exits(0).stdout;
    assert!(csv.starts_with('\u{feff}') && csv.contains(",'=é<b>\\u003bx,"), "{csv}");
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("=é&lt;b&gt;;x") && !page.contains("é<b>"));
}

#[test]
fn shocks_are_added_to_one_scenario_and_measured_from_before_it() {
    let base = ["--losses", "-", "--scenario", "Slump", "--json"];
    let swept = |flags: &[&str]| run_on(TABLE, &[&["sweep", SENIOR], flags, &base].concat()).json();
    let report = swept(&["--shocks", "0%,50%"]);
    let lost = |row: &Value| row["accounts"]["shock"].clone();
    assert_eq!(
        Vec::from_iter(report["scenarios"].as_array().unwrap().iter().map(lost)),
        ["31", "129"]
    );
    // Lilliput pays banks nothing as it is, and Atlantis owes them nothing.
    let harm = column(&swept(&["--each-bank"]), "harm");
    let adds = |loss| json!({"defaults": [0, 0], "loss": [loss, loss]});
    assert_eq!(harm, json!([adds("0"), adds("0"), adds("10")]));
}

#[test]
fn each_bank_is_ranked_by_the_harm_to_the_others() {
    let bank =
        |name, assets, owed| json!({"name": name, "assets": assets, "external_liabilities": owed});
    let debt = |debtor, amount| json!({"debtor": debtor, "creditor": "lender", "amount": amount});
    let network = json!({
        "banks": [bank("giant", 900, 800), bank("small", 10, 0), bank("large", 50, 0), bank("lender", 0, 20), bank("lost", 1, 9)],
        "debts": [debt("small", 5), debt("large", 40)],
    });
    run_on(&network.to_string(), &["sweep", "-", "--each-bank"])
        .exits(0)
        .says("large=100% does most harm to other banks: it topples 1, and costs them 40.")
        .says("large=100% 1 40 always 3 3 small=100% 0 5 always 2 2 giant=100% 0 0 always 2 2");
}

#[test]
fn what_does_not_go_with_a_table_is_refused() {
    sweep(TABLE, &["--shocks", "1%"]).refuses("give --losses TABLE --scenario NAME");
    sweep(TABLE, &["--each-bank"]).refuses("neither --shocks nor --each-bank");
    sweep(TABLE, &["--step", "1%"]).refuses("needs a range");
    sweep(&TABLE.replace(",10\n", ",51\n"), &[]).refuses("Eldorado");
    let file = saved(TABLE);
    let path = file.path().to_str().unwrap();
    run(&["sweep", SENIOR, "--scenarios", path, "--csv", path, "--force"]).exits(2);
    assert_eq!(fs::read_to_string(path).unwrap(), TABLE);
}

#[test]
fn parts_give_the_report_of_the_whole() {
    let [first, second] = ["1/2", "2/2"].map(|it| sweep(TABLE, &["--part", it]).exits(0).stdout);
    let joined = sweep(TABLE, &["--json", "--parts", &first, "--parts", &second]).exits(0);
    assert_eq!(joined.stdout, sweep(TABLE, &["--json"]).stdout);
    sweep(TABLE, &["--parts", &first, "--parts", ""]).exits(3).says("1 not started");
    sweep(TABLE, &["--parts", &second, "--parts", &first]).refuses("part 1 belongs to another");
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn senior_deposits_move_the_defaults_of_the_eba_network() {
    let network = data("eba2011")("network.json");
    for (senior, defaults) in [("100%", [2, 12, 28, 67]), ("0%", [2, 10, 16, 28])] {
        let flags = ["--shocks", "2%,3%,3.5%,4%", "--senior", senior, "--json"];
        let report = run(&[&["sweep", &network][..], &flags].concat()).exits(0).json();
        assert_eq!(
            [column(&report, "fewest"), column(&report, "most")],
            [json!(defaults), json!(defaults)]
        );
    }
}
