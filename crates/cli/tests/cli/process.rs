//! Pipes, full disks and signals.

use std::io::Write;

use crate::support::*;

#[test]
fn help_is_an_answer_and_no_command_is_not() {
    run(&["--help"]).exits(0).says("explore").says("replay");
    run(&[]).refuses("Usage");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut child = command(&["explore", "-", "--json"]).spawn().unwrap();
    drop(child.stdout.take());
    // Large enough to overflow the pipe, should another test's child hold it open for a moment.
    child.stdin.take().unwrap().write_all(hypercube(2000).as_bytes()).unwrap();
    assert_eq!(Outcome::from(child.wait_with_output().unwrap()).exits(141).stderr, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_an_error() {
    for args in [&["explore", LOOP][..], &["explore", LOOP, "--json"], &["--help"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Outcome::from(command(args).stdout(full).output().unwrap()).refuses("cannot write");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_gives_the_partial_report() {
    let explore = ["explore", "--reduce", "off"];
    let counter = run(&["generate", "counter", "--bits", "40"]).stdout;
    for (signal, args, network) in [
        ("INT", explore, hypercube(40)),
        ("TERM", explore, hypercube(40)),
        ("INT", ["sweep", "--shocks=0..1", "--reduce=off"], hypercube(40)),
        ("INT", ["optimize", "--goal", "most"], counter),
    ] {
        let args = [&args[..], &["-", "--json", "--timeout", "60"]].concat();
        let mut child = command(&args).spawn().unwrap();
        child.stdin.take().unwrap().write_all(network.as_bytes()).unwrap();
        // The program starts its first thread after it has begun to listen.
        let threads = format!("/proc/{}/task", child.id());
        while std::fs::read_dir(&threads).unwrap().count() < 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let kill = format!("kill -{signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let report = Outcome::from(child.wait_with_output().unwrap()).exits(3).json();
        assert_eq!(report["stop_reason"], "interrupted");
    }
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        run(&["completions", shell]).exits(0).says("checkpoint-every");
    }
    run(&["man"]).exits(0).says(".TH seqclear 1").says("explore");
    let directory = tempfile::tempdir().unwrap();
    run(&["man", "--directory", directory.path().to_str().unwrap()]).exits(0);
    let page = std::fs::read_to_string(directory.path().join("seqclear-generate-counter.1"));
    assert!(page.unwrap().contains("bits"));
}
