//! A limit gives a partial report that claims nothing unproven.

use crate::support::*;

#[test]
fn each_limit_names_itself_and_exits_3() {
    for (flag, value) in [("--max-states", "100"), ("--timeout", "0.05"), ("--max-memory", "1MiB")]
    {
        let args = ["explore", "-", "--reduce", "off", flag, value];
        run_on(&hypercube(40), &args).exits(3).says("The search is incomplete").says(flag);
        let report = run_on(&hypercube(40), &[&args[..], &["--json"]].concat()).exits(3).json();
        assert_eq!(report["complete"], false);
        assert_eq!(report["stop_reason"], flag[2..]);
        assert!(report["endstate_count"].is_null() && report["orderings"].is_null());
    }
}

#[test]
fn growing_fractions_end_the_search() {
    let args = ["explore", CONVERGENCE, "--reduce", "off", "--max-bits", "64"];
    run(&args).exits(3).says("It is unknown whether").says("a higher --max-bits");
}
