//! `seqclear simulate`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};

use serde_json::{Value, json};

use crate::support::*;

fn counter(bits: &str) -> String {
    run(&["generate", "counter", "--bits", bits]).exits(0).stdout
}

#[test]
fn a_counter_passes_through_every_value_in_order() {
    let (network, bits) = (counter("4"), ["bit1.v2", "bit2.v2", "bit3.v2", "bit4.v2"]);
    let watch = bits.join(",") + ",idle.entry.v2";
    for scheduler in [&[][..], &["--seed", "1"], &["--seed", "2"], &["--scheduler", "priority"]] {
        let args = [&["simulate", "-", "--json", "--watch", &watch], scheduler].concat();
        let report = run_on(&network, &args).exits(0).json();
        assert_eq!(report["stabilized"], true);
        // A bit is set while its banks are in default, and the count is read when it goes idle.
        let (mut value, mut values) = (0, Vec::new());
        for change in report["changes"].as_array().unwrap() {
            let is_set = change["rate"] == "0";
            match bits.iter().position(|bit| change["bank"] == *bit) {
                Some(bit) => value = value & !(1 << bit) | u32::from(is_set) << bit,
                None => values.extend(is_set.then_some(value)),
            }
        }
        assert_eq!(values, (0..16).collect::<Vec<_>>(), "{scheduler:?}");
    }
}

#[test]
fn the_scheduler_decides_the_outcome() {
    let report = |args: &[&str]| run(&[&["simulate", BRANCHING, "--json"], args].concat()).json();
    assert_eq!(
        report(&[]),
        json!({
            "schema": 1, "model": "reversible",
            "freeze_after": null, "precision": null, "expected_swaps": null,
            "alpha": "1", "beta": "1",
            "scheduler": "first-come", "seed": null,
            "priority": null, "complete": true, "stop_reason": null, "stabilized": true,
            "repeat": null, "steps": 1, "defaulting_steps": 1, "defaults": {"u": "0"},
            "updatable": [],
        })
    );
    assert_eq!(report(&["--priority", "v"])["defaults"], json!({"v": "0"}));
    assert_eq!(report(&["--scheduler", "random"]), report(&["--seed", "0"]));
    let ends =
        ["1", "2", "3", "4", "5", "6"].map(|seed| report(&["--seed", seed])["defaults"].take());
    assert!(ends.contains(&json!({"u": "0"})) && ends.contains(&json!({"v": "0"})), "{ends:?}");
}

#[test]
fn a_repeat_is_an_answer_and_a_limit_is_not() {
    run(&["simulate", LOOP]).exits(0).says("never ends: steps 5 to 8 repeat for ever");
    run(&["simulate", LOOP, "--model", "monotone"]).exits(0).says("has stabilized");
    run(&["simulate", LOOP, "--max-steps", "3"]).exits(3).says("unknown").says("--max-steps");
    for (file, flag, value) in
        [(LOOP, "--max-steps", "3"), (LOOP, "--timeout", "1e-9"), (CONVERGENCE, "--max-bits", "20")]
    {
        let report =
            run(&["simulate", file, flag, value, "--json", "--watch", "u"]).exits(3).json();
        assert_eq!(report["stop_reason"], flag[2..]);
        assert_eq!([&report["complete"], &report["stabilized"]], [false, false]);
    }
}

#[test]
fn a_saved_ordering_replays_whatever_the_names() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("ordering.txt");
    let file = path.to_str().unwrap();
    let names = ["[a", "b, c", "d\"", "Big Bank"];
    for (network, watch) in [
        (counter("2"), "bit1.v1".into()),
        (independent_banks(&names, "1/3"), json!(names).to_string()),
    ] {
        let args = ["simulate", "-", "--seed", "7", "--force", "--save-ordering"];
        let found = run_on(&network, &[&args[..], &[file, "--json", "--watch", &watch]].concat());
        let found = found.exits(0).json();
        let replayed = run_on(&network, &["replay", "-", "--json", "--ordering-file", file]).json();
        assert_eq!(found["steps"], replayed["steps"].as_array().unwrap().len());
        assert_eq!(
            (&found["defaults"], true),
            (&replayed["defaults"], replayed["stabilized"] == true)
        );
        assert_ne!(found["changes"], json!([]));
        for change in found["changes"].as_array().unwrap() {
            let step = &replayed["steps"][change["step"].as_u64().unwrap() as usize - 1];
            assert_eq!([&change["bank"], &change["rate"]], [&step["bank"], &step["to"]]);
        }
        let printed = run_on(&network, &[&args[..], &["-"]].concat()).exits(0).stdout;
        assert_eq!(printed, fs::read_to_string(&path).unwrap());
    }
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn bad_arguments_are_refused() {
    for (args, message) in [
        (
            &["--watch", "sourc"][..],
            "--watch: there is no bank \"sourc\"; did you mean \"source\"?",
        ),
        (&["--watch", ""], "--watch: expected at least one bank"),
        (&["--watch", "u,,v"], "--watch: a name is missing"),
        (&["--priority", "u,v,u"], "--priority: \"u\" is listed twice"),
        (&["--priority", "u", "--seed", "1"], "cannot be used with"),
        (&["--scheduler", "first-come", "--seed", "1"], "--seed goes only with"),
        (&["--scheduler", "random", "--priority", "u"], "--priority goes only with"),
        (&["--save-ordering", "-", "--json"], "cannot share standard output"),
        (&["--save-ordering", "missing/ordering.txt"], "no such directory"),
    ] {
        run(&[&["simulate", LOOP], args].concat()).refuses(message);
    }
}

#[test]
fn the_ordering_does_not_replace_the_report() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut command =
        command(&["simulate", LOOP, "--save-ordering", file.path().to_str().unwrap()]);
    let outcome = Outcome::from(command.stdout(file.reopen().unwrap()).output().unwrap());
    outcome.refuses("standard output or error already goes there");
}

/// Starts a run that would take years, and waits until it streams.
fn endless(args: &[&str]) -> (std::process::Child, BufReader<std::process::ChildStdout>, String) {
    let args = [&["simulate", "-", "--watch", "bit1.v1", "--timeout", "60"], args].concat();
    let mut child = interruptible(&args).spawn().unwrap();
    child.stdin.take().unwrap().write_all(counter("40").as_bytes()).unwrap();
    let (mut out, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    (0..5).for_each(|_| assert!(out.read_line(&mut text).unwrap() > 0));
    (child, out, text)
}

#[test]
fn a_closed_pipe_ends_the_run_and_leaves_the_old_file() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("ordering.txt");
    fs::write(&path, "old").unwrap();
    let (child, out, _) = endless(&["--force", "--save-ordering", path.to_str().unwrap()]);
    drop(out);
    assert_eq!(Outcome::from(child.wait_with_output().unwrap()).exits(141).stderr, "");
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn ctrl_c_closes_the_streamed_json() {
    let (mut child, mut out, mut text) = endless(&["--json"]);
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    out.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["stop_reason"], "interrupted");
}
