//! `--engine`, and what the symbolic search reports.

use serde_json::json;

use crate::support::*;

const SWITCHES: &str = "benches/workloads/switches-30.json";
const MUTUAL: &str = "benches/workloads/mutual-30.json";

/// The counts are those of AEON.
#[test]
fn the_workloads_are_complete_with_default_flags() {
    for (name, verdict, states, endstates, extremes) in [
        ("switches-30", "sometimes", "510035200", "1", json!([12, 12])),
        ("switches-50", "never", "352874467426304", "0", json!([null, null])),
        ("mutual-30", "always", "1197584", "850", json!([10, 15])),
        ("mutual-50", "always", "17798049600", "87634", json!([17, 27])),
    ] {
        let report =
            run(&["explore", &format!("benches/workloads/{name}.json"), "--json"]).exits(0).json();
        let keys = ["engine", "stabilizes", "reachable_states", "endstate_count"];
        assert_eq!(keys.map(|key| &report[key]), ["symbolic", verdict, states, endstates]);
        assert_eq!(json!([report["fewest"]["count"], report["most"]["count"]]), extremes, "{name}");
        assert_eq!(json!([report["states"], report["reduced"]]), json!([1, true]));
    }
}

#[test]
fn a_search_that_is_sure_to_be_wide_does_not_wait_for_the_reduced_one() {
    let args = ["explore", "benches/workloads/mutual-50.json", "--model", "monotone", "-v"];
    let ran = run(&args).exits(0).says("symbolic: 17,798,049,600 reachable states");
    assert!(!ran.stderr.contains("reduced search"), "{}", ran.stderr);
}

#[test]
fn a_full_search_counts_the_reachable_states_too_and_a_reduced_one_does_not() {
    for (reduce, expected) in [("off", json!("8")), ("on", json!(null))] {
        let report = run(&["explore", CHAIN, "--json", "--reduce", reduce]).exits(0).json();
        assert_eq!(
            (&report["engine"], &report["reachable_states"]),
            (&json!("explicit"), &expected)
        );
    }
}

#[test]
fn each_command_takes_the_engine() {
    for command in [
        "explore",
        "optimize --goal most",
        "reach --when endstate",
        "check",
        "sweep --shocks 0%..1%",
    ] {
        for (engine, is_used) in [("auto", false), ("explicit", false), ("symbolic", true)] {
            let args =
                Vec::from_iter(command.split(' ').chain([BRANCHING, "-v", "--engine", engine]));
            let log = run(&args).exits(0).stderr;
            for line in ["symbolic search: starts", "symbolic search: ended its turn"] {
                assert_eq!(log.contains(line), is_used, "{args:?}: {log}");
            }
        }
    }
    run(&["explore", CHAIN, "--engine", "bdd"]).refuses("auto, explicit, symbolic");
}

#[test]
fn it_says_once_why_it_does_not_apply() {
    for (args, why) in [
        (&["explore", CONVERGENCE][..], "a bank takes too many distinct rates"),
        (&["sweep", CONVERGENCE, "--shocks", "0%..2%"], "a bank takes too many distinct rates"),
        (&["explore", CHAIN, "--reduce", "off"], "every state is to be visited"),
    ] {
        let asked = run(&[args, &["--engine", "symbolic"]].concat()).exits(0);
        let note = format!(
            "note: the symbolic engine does not apply, as {why}; the explicit one answers\n"
        );
        assert_eq!((asked.stderr, asked.stdout), (note, run(args).exits(0).stdout));
    }
}

#[test]
fn a_condition_is_decided_on_all_states_at_once() {
    let ask = |file, condition| {
        run(&["reach", file, "--when", condition, "--engine", "symbolic"]).exits(0)
    };
    ask(MUTUAL, "defaults > 15").says("No: the condition").says("symbolic");
    ask(SWITCHES, "endstate and defaults = 12").says("Yes: the condition can hold after 12 steps.");
}

#[test]
fn a_limit_leaves_a_partial_report() {
    let args = [
        "explore",
        "benches/workloads/mutual-100.json",
        "--engine",
        "symbolic",
        "--max-states",
        "1000",
    ];
    run(&args).exits(3).says("--engine explicit").says("the reachable states were not counted");
}

/// oxidd starts threads of its own. Root has no limit on processes, so it lends an unused account.
#[cfg(target_os = "linux")]
#[test]
fn no_limit_on_processes_causes_a_panic() {
    use std::fs::{self, File};
    use std::os::unix::{fs::MetadataExt, fs::PermissionsExt, process::CommandExt};

    let (directory, built) = (tempfile::tempdir().unwrap(), env!("CARGO_BIN_EXE_seqclear"));
    let (program, network) = (directory.path().join("seqclear"), directory.path().join("n.json"));
    fs::set_permissions(&directory, fs::Permissions::from_mode(0o755)).unwrap();
    if fs::hard_link(built, &program).is_err() {
        assert!(
            std::process::Command::new("cp").arg(built).arg(&program).status().unwrap().success()
        );
    }
    fs::write(&network, branching_gadgets(3)).unwrap();
    for processes in 1..=8 {
        let mut shell = std::process::Command::new("bash");
        let script = format!("ulimit -u {processes} && exec \"$0\" \"$@\"");
        shell.args(["-c", &script]).arg(&program).stdin(File::open(&network).unwrap());
        shell.args(["explore", "-", "--engine", "symbolic", "--threads", "1", "--json"]);
        if fs::metadata(&network).unwrap().uid() == 0 {
            shell.uid(1_000_000 + std::process::id());
        }
        let outcome = Outcome::from(shell.output().unwrap());
        assert!(!outcome.stderr.contains("panicked"), "{processes}: {outcome:#?}");
        if outcome.code == Some(0) {
            assert_eq!(outcome.json()["endstate_count"], "8");
        } else {
            outcome.refuses("cannot start a thread");
        }
    }
}
