//! Running the program, and networks to give it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

pub(crate) const THREE_BANKS: &str = "fixtures/fig01a-three-banks.ron";
pub(crate) const LOOP: &str = "fixtures/fig02-two-bank-loop.ron";
pub(crate) const BRANCHING: &str = "fixtures/fig03-branching.ron";
pub(crate) const STOP_AT_WILL: &str = "fixtures/fig05-stop-at-will.ron";
pub(crate) const FIRST_DECIDES: &str = "fixtures/fig06-first-update-decides.ron";
pub(crate) const CHAIN: &str = "fixtures/fig07-chain-10.ron";
pub(crate) const CONVERGENCE: &str = "fixtures/fig11-convergence.ron";

/// The paths of the files of a public data set, which is not part of the repository.
pub(crate) fn data(set: &str) -> impl Fn(&str) -> String {
    let given = std::env::var_os("SEQCLEAR_DATA");
    let given = given
        .expect("SEQCLEAR_DATA must name the folder of data sets; see docs/internals/testing.md");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(given).join(set);
    assert!(folder.is_dir(), "SEQCLEAR_DATA lacks a data set: there is no {folder:?}");
    move |name| folder.join(name).to_str().unwrap().to_owned()
}

/// The program with these arguments, in the repository's root.
pub(crate) fn command(args: &[&str]) -> Command {
    piped(Command::new(env!("CARGO_BIN_EXE_seqclear")), args)
}

/// The same, which heeds signals even if the tests run in the background, and so ignore some.
pub(crate) fn interruptible(args: &[&str]) -> Command {
    if cfg!(target_os = "linux") { under_env("--default-signal", args) } else { command(args) }
}

pub(crate) fn under_env(flag: &str, args: &[&str]) -> Command {
    let mut env = Command::new("env");
    env.args([flag, env!("CARGO_BIN_EXE_seqclear")]);
    piped(env, args)
}

fn piped(mut command: Command, args: &[&str]) -> Command {
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")).args(args);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn run(args: &[&str]) -> Outcome {
    run_on("", args)
}

/// Runs the program with this on standard input.
pub(crate) fn run_on(input: &str, args: &[&str]) -> Outcome {
    let mut child = command(args).spawn().unwrap();
    // The program may refuse its arguments without reading.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap().into()
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts that standard output holds this text, however it is wrapped and aligned.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        let words = self.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains(text), "{text:?} is missing from:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub(crate) fn fits_one_screen(self) -> Self {
        let lines = || self.stdout.lines();
        assert!(
            lines().count() <= 24 && lines().all(|line| line.chars().count() <= 80),
            "{}",
            self.stdout
        );
        self
    }

    /// Asserts exit code 2, no report, and this text in the error.
    #[track_caller]
    pub(crate) fn refuses(self, text: &str) -> Self {
        assert!(self.stdout.is_empty() && self.stderr.contains(text), "{text:?}: {self:#?}");
        self.exits(2)
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// Asserts that the endstate's ordering leads to its defaults, and ends there.
#[track_caller]
pub(crate) fn assert_replays(network: &str, endstate: &Value, flags: &[&str]) {
    // It may be too long for an argument.
    let ordering = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&ordering, endstate["ordering"].to_string()).unwrap();
    let file = ordering.path().to_str().unwrap();
    let args = [&["replay", "-", "--json", "--ordering-file", file], flags].concat();
    let replayed = run_on(network, &args).exits(0).json();
    assert_eq!(replayed["stabilized"], true);
    assert_eq!(replayed["defaults"], endstate["defaults"]);
}

/// Banks that each have `assets` and owe 1 outside. If that is below 1 they default in any order.
pub(crate) fn independent_banks<S: AsRef<str>>(names: &[S], assets: &str) -> String {
    let bank =
        |name: &S| json!({"name": name.as_ref(), "assets": assets, "external_liabilities": 1});
    json!({"banks": names.iter().map(bank).collect::<Vec<_>>()}).to_string()
}

/// A network with 2^`banks` states.
pub(crate) fn hypercube(banks: usize) -> String {
    independent_banks(&(0..banks).map(|at| format!("bank{at}")).collect::<Vec<_>>(), "1/2")
}

/// The network whose fewest defaults are 4 and whose most are 6, among 8 endstates.
pub(crate) fn maxsat() -> String {
    run(&["generate", "maxsat", "fixtures/formulas/three-variables.cnf"]).exits(0).stdout
}

/// Its 127 banks have 20 to 105 defaults under the monotone model, which a first round does not prove.
pub(crate) fn larger_maxsat() -> String {
    run(&["generate", "maxsat", "fixtures/formulas/twenty-variables.cnf"]).exits(0).stdout
}

/// Copies of the branching gadget, with 2^`copies` endstates.
pub(crate) fn branching_gadgets(copies: usize) -> String {
    let (mut banks, mut swaps) = (vec![json!({"name": "source", "assets": "inf"})], Vec::new());
    for copy in 0..copies {
        let [u, v] = ["left", "right"].map(|side| format!("the {side} bank of gadget {copy}"));
        for (bank, other) in [(&u, &v), (&v, &u)] {
            banks.push(json!({"name": bank, "external_liabilities": 1}));
            swaps.push(json!({"debtor": "source", "creditor": bank, "reference": other}));
        }
    }
    json!({"banks": banks, "swaps": swaps}).to_string()
}
