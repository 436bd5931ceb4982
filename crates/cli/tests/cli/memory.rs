//! Under a limit on address space, as batch systems set it, no command aborts.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::*;

/// In KiB. It leaves an unoptimised program a few dozen MiB.
const SPACE: u32 = 120_000;

fn limited(flag: &str, args: &[&str]) -> Command {
    let mut shell = Command::new("sh");
    let script = format!("ulimit {flag} {SPACE} && exec \"$0\" \"$@\"");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_seqclear")]).args(args);
    shell.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    shell
}

fn run_limited(args: &[&str]) -> Outcome {
    limited("-v", args).output().unwrap().into()
}

fn file(directory: &tempfile::TempDir, name: &str, contents: &str) -> String {
    let path = directory.path().join(name);
    fs::write(&path, contents).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn a_search_stops_with_its_report() {
    let directory = tempfile::tempdir().unwrap();
    let network = file(&directory, "network.json", &branching_gadgets(30));
    let args = ["explore", &network, "--reduce", "off", "--threads", "64"];
    let stopped = run_limited(&args).exits(3).says("the limit on memory that the system sets");
    assert!(!stopped.says("ulimit").stdout.contains("--max-memory"));

    let args = [&args[..], &["--json", "--max-memory", "8GiB"]].concat();
    let report = Outcome::from(limited("-d", &args).output().unwrap()).exits(3).json();
    assert_eq!(report["stop_reason"], "max-memory");
    assert_replays(&branching_gadgets(30), &report["endstates"][0], &[]);
}

#[test]
fn the_symbolic_engine_answers_or_stops_with_its_report() {
    let symbolic = |file| run_limited(&["explore", file, "--engine", "symbolic"]);
    symbolic(CHAIN).exits(0).says("symbolic: 8 reachable states");
    let directory = tempfile::tempdir().unwrap();
    let hard = run(&["generate", "quadratic", "--size", "24"]).exits(0).stdout;
    symbolic(&file(&directory, "network.ron", &hard)).exits(3).says("the limit on memory");
}

#[test]
fn a_file_that_does_not_fit_is_an_error() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("network.json");
    fs::File::create(&path).unwrap().set_len(200 << 20).unwrap();
    for command in [&["explore"][..], &["draw"], &["simulate"], &["replay", "--ordering", "u"]] {
        run_limited(&[command, &[path.to_str().unwrap()]].concat()).refuses("error: out of memory");
    }
}

#[test]
fn a_replay_keeps_none_of_its_steps() {
    let directory = tempfile::tempdir().unwrap();
    let ordering = file(&directory, "ordering", &"u\nv\n".repeat(200_000));
    for format in [&[][..], &["--json"]] {
        let args = [&["replay", LOOP, "--ordering-file", &ordering], format].concat();
        let output = limited("-v", &args).stderr(Stdio::inherit()).output().unwrap();
        assert!(Outcome::from(output).exits(0).stdout.lines().count() > 400_000);
    }
}
