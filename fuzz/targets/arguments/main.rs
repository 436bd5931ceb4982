//! The values of flags: numbers, percentages, ranges, names, orderings, conditions, rates and machines.

#![no_main]

#[allow(dead_code, reason = "the flags are filled by clap")]
#[path = "../../../crates/commands/src/keywords.rs"]
#[macro_use]
mod keywords;

mod args;
#[allow(dead_code, reason = "each target has a few of the checks")]
#[path = "../../../crates/formats/tests/formats/mutated/checks.rs"]
mod checks;

/// What the included files need of the command line's module of this name.
mod output {
    pub(crate) fn note(_: impl std::fmt::Display) {}

    pub(crate) fn is_standard(_: &std::path::Path) -> bool {
        false
    }
}

use std::sync::LazyLock;

use clap::{Args, Command};
use seqclear_explore::SweepOptions;
use seqclear_formats::parse_network;
use seqclear_gadgets::{TuringMachine, turing};
use seqclear_model::{Network, Number};

use crate::args::{EncodingArgs, OrderingArgs, ShareArgs, ShockArgs};

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let text = r#"(banks: [(name: "u", assets: 3), (name: "v"), (name: "a, b"), (name: "x=é")])"#;
    parse_network(text, None, "network").unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    checks::number(text);
    checks::condition(text, &NETWORK);
    shock(text);
    sweep(text);
    names(text);
    ordering(text);
    rates(text);
    machine(text);
});

fn flags<A: Args>(given: &[(&str, &str)]) -> Option<A> {
    let words = given.iter().map(|(flag, value)| format!("--{flag}={value}"));
    let command = A::augment_args(Command::new("fuzz").no_binary_name(true));
    A::from_arg_matches(&command.try_get_matches_from(words).ok()?).ok()
}

fn is_share(number: &Number) -> bool {
    (Number::ZERO..=Number::ONE).contains(number)
}

fn shock(text: &str) {
    let Some(args) = flags::<ShockArgs>(&[("shock", text)]) else { return };
    match args.apply(&mut NETWORK.clone()) {
        Ok(shocks) => assert!(matches!(&shocks[..], [shock] if is_share(&shock.share))),
        Err(error) => checks::about(&format!("{error:#}"), &["--shock"]),
    }
}

/// The value of `--step` follows a semicolon.
fn sweep(text: &str) {
    let given: Vec<_> = ["shocks", "step"].into_iter().zip(text.splitn(2, ';')).collect();
    match flags::<ShareArgs>(&given).map(|args| args.shares(false)) {
        Some(Ok(shares)) => {
            assert!((1..=SweepOptions::MAX_SCENARIOS).contains(&shares.len()));
            assert!(shares.iter().all(is_share));
        }
        Some(Err(error)) => assert!(format!("{error:#}").starts_with("--s"), "{error:#}"),
        None => {}
    }
}

fn names(text: &str) {
    match args::names(text) {
        Ok(names) => {
            let quoted: Vec<_> = names.iter().map(|it| serde_json::json!(it).to_string()).collect();
            assert_eq!(args::names(&quoted.join(",")).unwrap(), names);
        }
        Err(error) => checks::about(&format!("{error:#}"), &["step ", "expected a JSON array"]),
    }
}

/// A file has a faster reader of its own, which must accept whatever the flag does.
fn ordering(text: &str) {
    let path = seqclear_fuzz::file("ordering", text);
    let [given, read] = [("ordering", text), ("ordering-file", path.to_str().unwrap())].map(|it| {
        let args = flags::<OrderingArgs>(&[it]).unwrap();
        let ordering = args.load(&NETWORK, &EncodingArgs { encoding: None });
        ordering.map_err(|error| checks::about(&format!("{error:#}"), &["--ordering"]))
    });
    assert!(given.is_err() || given == read, "{given:?} is read as {read:?}");
}

fn rates(text: &str) {
    let Ok(rates) = args::rates(text, &NETWORK) else { return };
    assert!(rates.iter().all(is_share));
    let entries = NETWORK.banks().iter().zip(&rates);
    let written: Vec<_> = entries.map(|(bank, rate)| format!("{:?}={rate}", bank.name)).collect();
    assert_eq!(args::rates(&written.join(","), &NETWORK).unwrap(), rates);
}

fn machine(text: &str) {
    let Ok(machine) = text.parse::<TuringMachine>() else { return };
    assert_eq!(machine.to_string().parse::<TuringMachine>().unwrap(), machine);
    turing(&machine, &[false], 0).unwrap();
}
