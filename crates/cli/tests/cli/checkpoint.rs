//! Searches that are killed, stopped or short of disk, and then resumed.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::{TempDir, tempdir};

use crate::support::*;

/// A network file and room for its checkpoint.
struct Search {
    scratch: TempDir,
    reduce: &'static str,
}

impl Search {
    fn new(network: &str, reduce: &'static str) -> Self {
        let scratch = tempdir().unwrap();
        fs::write(scratch.path().join("network"), network).unwrap();
        Self { scratch, reduce }
    }

    fn command(&self, flags: &[&str]) -> Command {
        let mut command = command(&["explore", "-", "--json", "--reduce", self.reduce]);
        command.stdin(fs::File::open(self.scratch.path().join("network")).unwrap());
        command.current_dir(self.scratch.path()).args(flags);
        command
    }

    fn run(&self, flags: &[&str]) -> Outcome {
        self.command(flags).output().unwrap().into()
    }

    fn saved_bytes(&self) -> u64 {
        fs::metadata(self.scratch.path().join("saved/journal.bin")).map_or(0, |file| file.len())
    }
}

#[test]
fn twenty_kills_change_nothing() {
    let counter = run(&["generate", "counter", "--bits", "8"]).stdout;
    for search in [Search::new(&branching_gadgets(12), "off"), Search::new(&counter, "on")] {
        let start = Instant::now();
        let expected = search.run(&[]).exits(0).stdout;
        let (whole, mut rng) = (start.elapsed(), fastrand::Rng::with_seed(1));
        let mut sizes = Vec::new();
        for threads in ["1", "2", "3", "2"].repeat(5) {
            let flags =
                ["--checkpoint", "saved", "--checkpoint-every", "0.01", "--threads", threads];
            let mut child = search.command(&flags).spawn().unwrap();
            std::thread::sleep(whole.mul_f64(0.3 * rng.f64()).max(Duration::from_millis(5)));
            child.kill().unwrap();
            let outcome = Outcome::from(child.wait_with_output().unwrap());
            assert!(matches!(outcome.code, None | Some(0)), "{outcome:?}");
            sizes.push(search.saved_bytes());
        }
        assert_eq!(search.run(&["--checkpoint", "saved"]).exits(0).stdout, expected, "{sizes:?}");
    }
}

#[test]
fn a_limit_saves_and_another_model_is_refused() {
    let search = Search::new(&branching_gadgets(6), "off");
    search.run(&["--checkpoint", "saved", "--max-states", "300"]).exits(3);
    let saved = search.saved_bytes();
    search.run(&["--checkpoint", "saved", "--freeze"]).refuses("is for another model");
    search.run(&["--checkpoint", "saved", "--alpha", "0.5"]).refuses("is for another network");
    search.run(&["--checkpoint", "network"]).refuses("not a directory");
    assert!(saved > 0 && search.saved_bytes() == saved);
    let resumed = search.run(&["--checkpoint", "saved"]).exits(0);
    assert!(resumed.stderr.contains("resuming"));
    assert_eq!(resumed.stdout, search.run(&[]).stdout);
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_last_good_save() {
    let search = Search::new(&branching_gadgets(9), "off");
    let expected = search.run(&[]).stdout;
    search.run(&["--checkpoint", "saved", "--max-states", "300"]).exits(3);
    let saved = search.saved_bytes();

    let limited = r#"trap "" XFSZ; ulimit -f 32; "$0" explore - --reduce off --checkpoint saved --max-states 15000 <network"#;
    let mut short = Command::new("sh");
    short.args(["-c", limited, env!("CARGO_BIN_EXE_seqclear")]).current_dir(search.scratch.path());
    assert!(Outcome::from(short.output().unwrap()).exits(3).stderr.contains("the last good save"));
    assert_eq!(search.saved_bytes(), saved);
    assert_eq!(search.run(&["--checkpoint", "saved"]).exits(0).stdout, expected);
}

/// These files were written by the first release, and must never be changed.
fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/checkpoints").join(name))
        .unwrap()
}

/// A search whose directory `saved` holds this stored checkpoint.
fn stored(name: &str, network: &str, reduce: &'static str) -> Search {
    let search = Search::new(network, reduce);
    fs::create_dir(search.scratch.path().join("saved")).unwrap();
    for file in ["manifest.json", "journal.bin"] {
        fs::write(
            search.scratch.path().join("saved").join(file),
            fixture(&format!("{name}/{file}")),
        )
        .unwrap();
    }
    search
}

#[test]
fn a_stored_search_with_short_edges_goes_on_with_those() {
    let network = run(&["generate", "counter", "--bits", "8"]).exits(0).stdout;
    let search = stored("format-1-chain", &network, "on");
    for (limit, code, states) in [("1", 3, 40), ("60", 3, 60), ("1000", 0, 90)] {
        let report =
            search.run(&["--checkpoint", "saved", "--max-states", limit]).exits(code).json();
        assert_eq!(report["states"], states);
        if code == 0 {
            assert_replays(&network, &report["endstates"][0], &[]);
        }
    }
    assert_eq!(search.run(&[]).exits(0).json()["states"], 10);
}

#[test]
fn checkpoints_of_format_1_open_whole() {
    let network = String::from_utf8(fixture("network.ron")).unwrap();
    for (name, reduce, states) in [("format-1-full", "off", 266), ("format-1-reduced", "on", 259)] {
        let search = stored(name, &network, reduce);
        let opened =
            search.run(&["--freeze", "--checkpoint", "saved", "--max-states", "1"]).exits(3);
        assert_eq!(opened.json()["states"], states, "{name}");
        let (resumed, fresh) = (
            search.run(&["--freeze", "--checkpoint", "saved"]).exits(0).json(),
            search.run(&["--freeze"]).json(),
        );
        for key in ["stabilizes", "endstate_count", "states", "transitions"] {
            assert_eq!(resumed[key], fresh[key], "{name}: {key}");
        }
        for endstate in resumed["endstates"].as_array().unwrap() {
            assert_replays(&network, endstate, &["--freeze"]);
        }
    }
}
