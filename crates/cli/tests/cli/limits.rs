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
    let stopped = run(&args).exits(3).says("It is unknown whether");
    let stopped =
        stopped.says("Try --precision 0.0001").says("a higher --max-bits, or --reduce on");
    stopped.says("Defaults 3 in any endstate, if there is one (proven)");
}

#[test]
fn a_stopped_search_keeps_what_is_proven_apart_from_what_was_seen() {
    let (network, model) = (larger_maxsat(), ["--model", "monotone"]);
    let args = [&["explore", "-", "--reduce", "off", "--max-states", "4"][..], &model].concat();
    let report = run_on(&network, &[&args[..], &["--json"]].concat()).exits(3).json();
    assert!(report["fewest"].is_null() && report["most"].is_null());
    let bounds = &report["bounds"];
    let [least, fewest, most, greatest] =
        ["/fewest/bound", "/fewest/best/count", "/most/best/count", "/most/bound"]
            .map(|path| bounds.pointer(path).unwrap().as_u64().unwrap());
    assert!([least, 20, fewest, most, 105, greatest].is_sorted(), "{bounds}");
    let fates = ["surely_default", "surely_survive", "depends_on_order", "undecided"];
    assert_eq!(fates.map(|fate| bounds[fate].as_array().unwrap().len()).iter().sum::<usize>(), 127);
    assert_replays(&network, &bounds["most"]["best"], &model);
    run_on(&network, &args)
        .says(&format!("Fewest at least {least} (proven), at most {fewest} (seen)"))
        .says(&format!("Most at least {most} (seen), at most {greatest} (proven)"))
        .says("2 proven to survive")
        .fits_one_screen();
}

#[test]
fn the_monotone_model_has_a_verdict_at_any_limit() {
    let args = ["explore", "-", "--model", "monotone", "--reduce", "off", "--max-states", "4"];
    let stopped =
        run_on(&larger_maxsat(), &args).exits(3).says("as every network does in the monotone");
    let stopped = stopped.says("That is proven, but the search is incomplete");
    assert!(!stopped.says("seqclear optimize").stdout.contains("--precision"));
}

#[test]
fn a_crowded_partial_report_still_fits_one_screen() {
    let args = ["explore", "-", "--reduce", "off", "--max-states", "4", "--shock", "1%"];
    let variants = ["--freeze-after", "2", "--precision", "0.0001"];
    for (network, mark) in [(larger_maxsat(), "(seen)"), (branching_gadgets(30), "(proven)")] {
        for flags in [&[][..], &variants] {
            run_on(&network, &[&args, flags].concat()).exits(3).says(mark).fits_one_screen();
        }
    }
}

#[test]
fn a_search_that_cannot_be_repeated_lists_what_it_found() {
    let args = ["explore", "-", "--reduce", "off", "--search", "dfs", "--timeout", "1"];
    let stopped = run_on(&branching_gadgets(30), &args).exits(3).says("fewest defaults first");
    let list = stopped.stdout.split_once("fewest defaults first").unwrap().1;
    let entries = list.matches("30 defaults: ").count();
    assert!(entries > 1 && list.matches("after ").count() == entries, "{list}");
}

#[test]
fn replay_simulate_and_draw_have_limits() {
    let replay = ["replay", LOOP, "--ordering", "u,v,u"];
    for (flag, value) in [("--timeout", "1e-9"), ("--max-memory", "1MB")] {
        for command in [&replay[..], &["simulate", LOOP]] {
            run(&[command, &[flag, value]].concat()).exits(3).says("is incomplete").says(flag);
            let report = run(&[command, &[flag, value, "--json"]].concat()).exits(3).json();
            assert_eq!(
                (&report["complete"], &report["stop_reason"]),
                (&false.into(), &flag[2..].into())
            );
        }
        let stopped = run(&["draw", LOOP, flag, value]).exits(3);
        assert!(stopped.stdout.is_empty() && stopped.stderr.contains(flag), "{stopped:#?}");
    }
}
