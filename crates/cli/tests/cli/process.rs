//! Pipes and full disks.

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
