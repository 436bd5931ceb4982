use serde_json::json;

use crate::support::*;

#[test]
fn json_has_the_documented_shape() {
    let mut report = run(&["optimize", CHAIN, "--goal", "fewest", "--json"]).exits(0).json();
    assert!(report["states"].take().is_u64());
    let expected = json!({
        "schema": 1, "model": "reversible",
        "freeze_after": null, "precision": null, "expected_swaps": null,
        "alpha": "1", "beta": "1",
        "goal": "fewest", "complete": true, "stop_reason": null,
        "best": {"count": 1, "defaults": {"u": "0"}, "ordering": ["u"]},
        "bound": 1, "states": null, "other_outcomes": null,
    });
    assert_eq!(report, expected);
}

#[test]
fn the_optimum_is_that_of_explore_and_replays() {
    let network = maxsat();
    for flags in [&[][..], &["--model", "monotone"], &["--rule", "smart", "--shock", "50%"]] {
        let report = |args: &[&str]| {
            run_on(&network, &[args, &["-", "--json"], flags].concat()).exits(0).json()
        };
        let all = report(&["explore", "--reduce", "off"]);
        for goal in ["fewest", "most"] {
            let found = report(&["optimize", "--goal", goal]);
            assert_eq!([&found["best"]["count"], &found["bound"]], [&all[goal]["count"]; 2]);
            assert_replays(&network, &found["best"], flags);
        }
    }
}

#[test]
fn text_leads_with_the_optimum() {
    run(&["optimize", CHAIN, "--goal", "fewest"]).says("The best endstate has 1 default:");
    run(&["optimize", CHAIN, "--goal", "most"]).says("The worst endstate has 6 defaults:");
    let (network, args) = (branching_gadgets(30), ["optimize", "-", "--goal", "most"]);
    run_on(&network, &args).exits(0).says("Long lists are cut").fits_one_screen();
    let whole = run_on(&network, &[&args[..], &["--full-orderings"]].concat());
    assert_eq!(whole.stdout.matches("gadget").count(), 60);
}

#[test]
fn no_endstate_is_an_answer() {
    for file in [LOOP, CONVERGENCE] {
        run(&["optimize", file, "--goal", "most"]).exits(0).says("There is no worst endstate");
        let report = run(&["optimize", file, "--goal", "fewest", "--json"]).exits(0).json();
        assert!(
            report["complete"] == true && report["best"].is_null() && report["bound"].is_null()
        );
    }
}

#[test]
fn a_limit_gives_the_best_so_far_and_a_bound() {
    let (network, model) = (larger_maxsat(), ["--model", "monotone"]);
    let args = [&["optimize", "-", "--goal", "most", "--max-states", "1"][..], &model].concat();
    let report = run_on(&network, &[&args[..], &["--json"]].concat()).exits(3).json();
    assert_eq!(report["complete"], false);
    assert_eq!(report["stop_reason"], "max-states");
    let [seen, bound] = [&report["best"]["count"], &report["bound"]].map(|n| n.as_u64().unwrap());
    assert!(seen <= 105 && 105 <= bound && seen < bound, "{report}");
    assert_replays(&network, &report["best"], &model);
    run_on(&network, &args)
        .exits(3)
        .says(&format!("The worst endstate has between {seen} and {bound} defaults."))
        .says("a higher --max-states")
        .says(&format!("at least {seen} (seen), at most {bound} (proven)"));
}

#[test]
fn the_goal_must_be_given() {
    run(&["optimize", CHAIN]).refuses("--goal");
    run(&["optimize", CHAIN, "--goal", "best"]).refuses("fewest, most");
}
