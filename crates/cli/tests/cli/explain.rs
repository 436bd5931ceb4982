//! `seqclear replay --explain`.

use serde_json::json;

use crate::race::ALARM;
use crate::support::{LOOP, branching_gadgets, run, run_on};

#[test]
fn each_step_names_the_contracts_that_changed_since_the_banks_last() {
    let args = ["replay", LOOP, "--ordering", "u,v,u,v", "--explain"];
    run(&args)
        .exits(0)
        .says("Step 1 u defaults, 1 -> 0: it has 0 and owes 1 - it is insolvent from the start");
    run(&args).says("Step 4 v recovers, 0 -> 1: it has 1 and owes 1 - u pays 1 more on its debt (now 1), through u in step 3");
    let report = run(&[&args[..], &["--json"]].concat()).exits(0).json();
    let change = json!({
        "side": "received", "debtor": "source", "creditor": "u", "reference": "v",
        "from": "0", "to": "1", "by": "1", "through": [{"bank": "v", "step": 2}],
    });
    assert_eq!(
        (&report["steps"][2]["since"], &report["steps"][2]["changes"]),
        (&json!(1), &json!([change]))
    );
    let plain = run(&["replay", LOOP, "--ordering", "u", "--json"]).json();
    assert_eq!(plain["steps"][0].get("changes"), None);
}

#[test]
fn under_the_smart_rule_a_debtor_pays_less_before_it_announces() {
    let args = ["replay", LOOP, "--rule", "smart", "--ordering", "v", "--explain"];
    run(&args).exits(0).says("u pays 1 less on its debt (now 0), from the start");
}

#[test]
fn a_bank_cuts_the_ordering_to_the_steps_that_led_to_its_last() {
    let args = ["replay", ALARM, "--ordering", "a,b,alarm,latch", "--explain", "b"];
    run(&args).refuses("step 3: bank \"alarm\" is not updatable");
    let args =
        ["replay", ALARM, "--ordering", "a,alarm,b,latch,alarm", "--explain", "latch", "--json"];
    let cut = run(&args).exits(0);
    assert_eq!(cut.json()["ordering"], json!(["a", "alarm", "latch"]));
    assert_eq!(cut.json()["kept_steps"], json!([1, 2, 4]));
    run_on(&cut.stdout, &["replay", ALARM, "--ordering-file", "-"]).exits(0).says("After 3 steps");
    run(&args[..6])
        .exits(0)
        .says("latch last announces in step 4 of 5. That needs 2 earlier steps.");
}

#[test]
fn a_bank_that_is_unknown_or_silent_is_refused() {
    run(&["replay", ALARM, "--ordering", "a", "--explain", "alram"])
        .refuses("did you mean \"alarm\"?");
    let args = ["replay", "-", "--ordering", "", "--explain", "source"];
    run_on(&branching_gadgets(1), &args).refuses("never announces");
}

#[test]
fn a_long_ordering_fits_one_screen_and_steps_on_intervals_are_cut_too() {
    let ordering = ["u,v"; 40].join(",");
    let args = ["replay", LOOP, "--ordering", &ordering, "--explain", "v"];
    run(&args).exits(0).fits_one_screen().says("Step 80 v recovers").says("--full-orderings");
    run(&[&args[..], &["--full-orderings"]].concat()).exits(0).says("Step 1 u defaults");

    let market = run(&["generate", "dealers", "--banks", "150", "--seed", "1"]).stdout;
    let most =
        &run_on(&market, &["outcomes", "-", "--shock", "3.5%", "--json"]).json()["most"]["best"];
    let (ordering, last) =
        (most["ordering"].to_string(), most["ordering"].as_array().unwrap().last());
    let replay = |ordering: &str, flags: &[&str]| {
        let args = ["replay", "-", "--shock", "3.5%", "--json", "--ordering", ordering];
        run_on(&market, &[&args, flags].concat()).exits(0).json()
    };
    let cut = replay(&ordering, &["--explain", last.unwrap().as_str().unwrap()]);
    let step = cut["steps"].as_array().unwrap().last().unwrap();
    assert_eq!((&step["bank"], &step["changes"]), (last.unwrap(), &json!(null)));
    assert_eq!(replay(&cut["ordering"].to_string(), &[])["complete"], true);
}
