//! Ctrl-C, SIGTERM and hang-ups.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Child, Command};

use crate::support::*;

/// Starts the program on this network, and waits until it listens for signals.
fn start(command: &mut Command, network: &str) -> Child {
    let mut child = command.args(["-", "--json", "--timeout", "60"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(network.as_bytes()).unwrap();
    // The program starts its first thread after it has begun to listen.
    let threads = format!("/proc/{}/task", child.id());
    while fs::read_dir(&threads).unwrap().count() < 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn stop(child: Child, signal: &str) -> Outcome {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_signal_gives_the_partial_report() {
    let explore = ["explore", "--reduce", "off"];
    let counter = run(&["generate", "counter", "--bits", "40"]).stdout;
    for (signal, args, network) in [
        ("INT", explore, hypercube(40)),
        ("TERM", explore, hypercube(40)),
        ("INT", ["sweep", "--shocks=0..1", "--reduce=off"], hypercube(40)),
        ("INT", ["optimize", "--goal", "most"], counter),
    ] {
        let report = stop(start(&mut interruptible(&args), &network), signal).exits(3).json();
        assert_eq!(report["stop_reason"], "interrupted");
    }
}

#[test]
fn a_signal_does_not_break_off_a_report() {
    let args = ["explore", "--reduce=off", "--max-states=10", "--engine=explicit"];
    // Its report is far longer than a pipe holds, so it is still being written.
    let names = Vec::from_iter((0..2000).map(|at| format!("{at:0100}")));
    let network = independent_banks(&Vec::from_iter(names.iter().map(String::as_str)), "0");
    let mut child = start(&mut interruptible(&args), &network);
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    let mut stopped = stop(child, "INT").exits(3);
    stopped.stdout.insert(0, first[0].into());
    assert!(stopped.stdout.len() > 1 << 17);
    assert_eq!(stopped.json()["stop_reason"], "max-states");
}

#[test]
fn a_hang_up_saves_the_checkpoint() {
    let (saved, network) = (tempfile::tempdir().unwrap(), hypercube(40));
    let args = ["explore", "--reduce=off", "--checkpoint", saved.path().to_str().unwrap()];
    let stopped = stop(start(&mut interruptible(&args), &network), "HUP").exits(3).json();
    assert_eq!(stopped["stop_reason"], "interrupted");
    let resumed = run_on(&network, &[&args[..], &["-", "--json", "--max-states=1"]].concat());
    assert_eq!(resumed.exits(3).json()["states"], stopped["states"]);
}

#[test]
fn a_hang_up_writes_the_files_though_nothing_can_be_printed() {
    let folder = tempfile::tempdir().unwrap();
    let counter = run(&["generate", "counter", "--bits", "40"]).stdout;
    let gone = || File::options().write(true).open("/dev/full").unwrap();
    for (args, network) in
        [(&["explore", "--reduce=off"][..], hypercube(40)), (&["simulate"], counter)]
    {
        let (mut command, table) = (interruptible(args), folder.path().join(args[0]));
        command.arg("--csv").arg(&table).stdout(gone()).stderr(gone());
        stop(start(&mut command, &network), "HUP").exits(2);
        assert!(fs::read_to_string(table).unwrap().starts_with("bank,basis,"), "{args:?}");
    }
}

#[test]
fn watched_steps_that_cannot_be_printed_are_still_saved() {
    let folder = tempfile::tempdir().unwrap();
    let (network, ordering) = (folder.path().join("n.ron"), folder.path().join("ordering"));
    let [network, ordering] = [&network, &ordering].map(|path| path.to_str().unwrap());
    run(&["generate", "counter", "--bits", "40", "-o", network]).exits(0);
    let mut command =
        command(&["simulate", network, "--watch=bit1.v1", "--save-ordering", ordering]);
    command.stdout(File::options().write(true).open("/dev/full").unwrap());
    Outcome::from(command.output().unwrap()).refuses("cannot write to standard output");
    assert!(fs::read_to_string(ordering).unwrap().lines().any(|bank| bank == "bit1.v1"));
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let mut command = under_env("--ignore-signal=HUP,INT", &["explore", "--reduce=off"]);
    let child = start(&mut command, &hypercube(40));
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    stop(child, "TERM").exits(3);
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:\t")).unwrap();
    // Those two have the numbers 1 and 2.
    assert_eq!(u64::from_str_radix(ignored, 16).unwrap() & 0b11, 0b11);
}
