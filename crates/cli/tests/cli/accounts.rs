//! Money in reports: the unit, the causes of defaults, and who bears the loss.

use serde_json::{Value, json};

use crate::support::*;

/// Under a shock of 10%, `a` pays its depositors 720 of 800 and `b` nothing. That topples `b`, which
/// has 90 for its outside creditors' 120. `c` falls below its floor, and loses a tenth of its 450.
fn network() -> String {
    json!({
        "unit": "EUR m",
        "banks": [
            {"name": "a", "assets": 1000, "senior_liabilities": 800, "external_liabilities": 50, "alpha": "0.8"},
            {"name": "b", "assets": 100, "external_liabilities": 120},
            {"name": "c", "assets": 500, "external_liabilities": 300, "capital_floor": 160, "alpha": "0.9"},
        ],
        "debts": [{"debtor": "a", "creditor": "b", "amount": 100}],
    })
    .to_string()
}

fn shocked(command: &str, flags: &[&str]) -> Outcome {
    run_on(&network(), &[&[command, "-", "--shock", "10%"], flags].concat()).exits(0)
}

#[test]
fn a_report_has_what_a_memo_needs() {
    let reports = [
        shocked("outcomes", &[]),
        shocked("explore", &[]),
        shocked("replay", &["--ordering", "a,b"]),
    ];
    for report in reports {
        report
            .says("The defaults leave EUR 260 m unpaid.")
            .says("own default costs at 2 banks, senior liabilities at 1 bank, a capital floor at 1 bank")
            .says("10% at every bank, EUR 160 m in all")
            .says("1 from the shock alone: a 1 by contagion: b")
            .says("1 below the floor but paying in full: c")
            .says("Default costs destroy EUR 225 m. Banks' owners lose EUR 225 m.")
            .says("Senior creditors lose EUR 80 m. Other outside creditors lose EUR 80 m.");
    }
    shocked("outcomes", &[])
        .says("a defaults 0 230 0 50 0 b defaults 0.75 30 100 80 0 c below floor 1 0 0 200 105")
        .says("The banks' amounts are in EUR m.");
}

#[test]
fn scripts_get_the_same_figures_exactly() {
    let report = shocked("outcomes", &["--json"]).json();
    let point = |amount: &str| json!([amount, amount]);
    let accounts = json!({
        "shock": "160", "destroyed": point("225"), "owners_loss": point("225"),
        "senior_loss": point("80"), "outside_loss": point("80"),
    });
    let most = &report["most"]["best"];
    assert_eq!([&report["accounts"]["proven"], &most["accounts"]], [&accounts; 2]);
    let lists = ["from_shock", "by_contagion", "below_floor"].map(|key| &most[key]);
    assert_eq!(json!(lists), json!([["a"], ["b"], ["c"]]));
    assert_eq!(json!([report["unit"], report["terms"]["capital_floor"]]), json!(["EUR m", 1]));
    let equity = |bank: &Value| json!([bank["equity_before"], bank["proven"]["equity"]]);
    assert_eq!(equity(&report["banks"][2]), json!(["200", point("105")]));
    assert_eq!(shocked("replay", &["--ordering", "a,b", "--json"]).json()["accounts"], accounts);

    shocked("outcomes", &["--csv", "-"]).says(",200,50,no,EUR m,yes,105,105,45,45,95,95,0,0,0,0,");
    shocked("explore", &["--csv", "-"]).says("'0,'0,50,100,yes,EUR m");
}

#[test]
fn where_the_order_matters_each_extreme_has_its_own_accounts() {
    // Whichever of u and v defaults first saves the other, and v takes w with it.
    let network = r#"(unit: "USD bn", banks: [
        (name: "source", assets: 100), (name: "u", assets: 20, external_liabilities: 20),
        (name: "v", assets: 20), (name: "w", external_liabilities: 15)],
        debts: [(debtor: "v", creditor: "w", amount: 20)],
        swaps: [(debtor: "source", creditor: "u", reference: "v", amount: 20),
                (debtor: "source", creditor: "v", reference: "u", amount: 20)])"#;
    let with =
        |flags: &[&str]| run_on(network, &[&["outcomes", "-", "--shock", "50%"], flags].concat());
    with(&[])
        .exits(0)
        .says("1 from the shock alone with the fewest defaults: u")
        .says("none by contagion with the fewest defaults 1 by contagion with the most: w")
        .says("Losses, in USD bn Fewest Most Every outcome")
        .says("Banks' owners lose 60 65 60 to 65 Outside creditors lose 10 5 5 to 10");
    let w = &with(&["--json"]).json()["banks"][3];
    assert_eq!(
        json!([w["fewest"]["equity"], w["most"]["equity"]]),
        json!([["5", "5"], ["0", "0"]])
    );
}

#[test]
fn a_model_whose_accounts_do_not_add_up_says_so() {
    shocked("outcomes", &["--precision", "0.1"]).says("the losses include what rounding takes");
}

#[test]
fn equal_ranks_are_named_unless_some_creditor_is_senior() {
    let plain = r#"(banks: [(name: "u", external_liabilities: 1)])"#;
    run_on(plain, &["outcomes", "-"]).says("external liabilities rank equally");
    assert!(!shocked("outcomes", &[]).stdout.contains("equally"));
}

#[test]
fn explanations_name_floors_senior_creditors_and_outside_references() {
    let network = r#"(references: [(name: "Utopia", recovery: 0.4)], banks: [
        (name: "u", assets: 100, senior_liabilities: 60, capital_floor: 20, alpha: 0.5),
        (name: "v", external_liabilities: 10)],
        swaps: [(debtor: "u", creditor: "v", reference: "Utopia", amount: 50)])"#;
    let args = ["replay", "-", "--ordering", "u,v", "--explain"];
    run_on(network, &args)
        .exits(0)
        .says("2 banks, 1 outside reference, 0 debts, 1 swap")
        .says("Utopia pays 40%")
        .says("u defaults, 1 -> 0: it has 100 and owes 90, of which 60 is senior, so it is below its capital floor of 20")
        .says("it is below its capital floor from the start")
        .says("u pays 30 less on the swap on Utopia (now 0)");
    let report = run_on(network, &[&args[..], &["--json"]].concat()).json();
    assert_eq!(report["steps"][1]["changes"][0]["reference"], "Utopia");
}

#[test]
fn a_unit_stays_text() {
    let network = network().replace("EUR m", "=a;\\u001b€");
    let table = run_on(&network, &["outcomes", "-", "--csv", "-"]).exits(0).stdout;
    assert!(table.starts_with('\u{feff}') && table.contains(r",'=a\u003b\u001b€,"), "{table}");
    let report = run_on(&network, &["outcomes", "-", "--shock", "10%"]).exits(0);
    assert!(!report.says(r"260 =a;\u001b€ unpaid").stdout.contains('\u{1b}'));
}
