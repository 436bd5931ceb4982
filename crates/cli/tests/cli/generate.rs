//! `seqclear generate`.

use std::fs;

use seqclear_formats::NetworkFile;
use seqclear_gadgets::Figure;
use serde_json::Value;

use crate::support::{BRANCHING, Outcome, run, run_on};

const FORMULA: &str = "fixtures/formulas/three-variables.cnf";

fn generate(words: &str) -> Outcome {
    run(&["generate"].into_iter().chain(words.split(' ')).collect::<Vec<_>>())
}

#[test]
fn help_lists_each_kind_and_each_gives_a_network() {
    let help = generate("--help").exits(0).says("fig17-state").stdout;
    for words in [
        "figure 3",
        "branching --count 2",
        "chain --banks 5",
        "quadratic --size 1",
        "steps --count 0",
        &format!("maxsat {FORMULA} --goal most"),
        "counter --bits 1 --reset-weight 3/2",
        &format!("best-time {FORMULA}"),
        "turing 1RB1LB_1LA1RZ --tape 4 --head 2 --input 01",
        "core-periphery --banks 5 --seed 7",
        &format!("swaps {BRANCHING} --count 1"),
    ] {
        assert!(help.contains(&format!("\n  {} ", words.split(' ').next().unwrap())), "{words}");
        let network = generate(words).exits(0).stdout;
        run_on(&network, &["replay", "-", "--ordering", ""]).exits(0);
    }
}

#[test]
fn the_extension_picks_the_format_and_the_ordering_replays() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    let (json, ron, ordering) = (path("n.json"), path("n.ron"), path("ordering"));
    let steps = ["generate", "steps", "--count", "12", "--ordering-file", &ordering];
    for network in [&json, &ron] {
        assert_eq!(run(&[&steps[..], &["-o", network]].concat()).exits(0).stdout, "");
        let report = run(&["replay", network, "--ordering-file", &ordering, "--json"]).json();
        assert_eq!(report["stabilized"], true);
        assert_eq!(report["steps"].as_array().unwrap().len(), 12);
    }
    assert!(serde_json::from_slice::<Value>(&fs::read(&json).unwrap()).is_ok());
    assert_eq!(fs::read_to_string(&ron).unwrap(), generate("steps --count 12").stdout);
    run(&["generate", "swaps", &ron, "--count", "1", "-o", &ron]).refuses("it is the input");
    run(&[&steps[..], &["-o", &ordering, "--force"]].concat()).refuses("the same place");
}

#[test]
fn a_figure_has_the_model_of_its_fixture() {
    let mut compared = 0;
    for figure in Figure::all() {
        let path = format!("{}/../../fixtures/{}.ron", env!("CARGO_MANIFEST_DIR"), figure.name());
        let Ok(fixture) = fs::read_to_string(path) else { continue };
        let made = generate(&format!("figure {}", figure.name())).exits(0).stdout;
        let [made, fixture] = [made, fixture].map(|it| NetworkFile::parse(&it, None, "").unwrap());
        assert_eq!((&made.model, &figure.model()), (&fixture.model, &fixture.model), "{figure:?}");
        compared += usize::from(made.model.is_some());
    }
    assert_eq!(compared, 2);
    run_on(&generate("figure 14").stdout, &["strategy", "-", "--bank", "v1"])
        .says("v1 should announce as soon as it can: that guarantees it rate 3/4");
}

#[test]
fn bad_requests_are_refused() {
    for (words, cause) in [
        ("figure 99", "fig03-branching"),
        ("figure 3 -o network.csv", "ends in .ron or .json"),
        ("branching --count 0", "gadgets must be from 1 to 100000, but is 0"),
        ("chain --banks 4", "banks must be from 5"),
        ("quadratic --size 99999999999", "must be from 1 to 100000"),
        ("steps --count 1000001", "steps must be from 0 to 1000000"),
        ("steps --count 3 --ordering-file -", "the same place"),
        ("counter --bits 65", "bits must be from 1 to 64"),
        ("counter --bits 2 --reset-weight=-1", "cannot be negative"),
        ("turing 1RB1LB --tape 4", "state A: there is no state 'B'"),
        ("turing 1RA1LZ --tape 1025", "--tape"),
        ("turing 1RA1LZ --tape 4 --head 4", "cell must be from 0 to 3"),
        ("turing 1RA1LZ --tape 2 --input 010", "--input has 3 cells"),
        ("turing 1RA1LZ --tape 2 --input 2", "only 0 and 1"),
        ("core-periphery --banks 100001", "banks must be from 5 to 100000"),
        ("core-periphery --banks 5 --swaps 500", "too few banks"),
        (&format!("maxsat {BRANCHING}"), "fig03-branching.ron:1:1: expected the header"),
    ] {
        generate(words).refuses(cause);
    }
    run_on("p cnf 65 0", &["generate", "best-time", "-"]).refuses("from 0 to 64, but is 65");
}
