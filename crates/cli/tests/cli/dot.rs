use std::fs;

use crate::support::*;

#[test]
fn the_graph_marks_endstates_and_loops() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("states.dot");
    let report = run(&["explore", STOP_AT_WILL, "--json", "--dot", path.to_str().unwrap()]);
    let report = report.exits(0).json();
    let graph = fs::read_to_string(path).unwrap();
    assert!(graph.starts_with("digraph") && graph.ends_with("}\n") && !graph.contains("cut"));
    assert_eq!(report["transitions"], graph.matches(" -> ").count());
    assert_eq!(report["endstate_count"], graph.matches("peripheries = 2").count().to_string());
    assert_eq!(graph.matches("fillcolor = orange").count(), 4);
}

#[test]
fn a_cut_graph_says_so() {
    let args = ["explore", "-", "--dot", "-", "--dot-states", "3"];
    let outcome = run_on(&hypercube(4), &args).exits(0).says("cut after 3 states").says("dashed");
    assert!(outcome.stderr.contains("--dot-states"));
}

#[test]
fn names_stay_text() {
    let network = independent_banks(&["a\\N&lt;", "b\"]"], "0");
    run_on(&network, &["explore", "-", "--dot", "-"])
        .says(r#"label = "a\\N&amp;lt;""#)
        .says(r#"label = "\"b\\\"]\"""#);
}

#[test]
fn bad_destinations_are_refused_before_the_search() {
    let directory = tempfile::tempdir().unwrap();
    let input = directory.path().join("network.json");
    fs::write(&input, hypercube(1)).unwrap();
    let input = input.to_str().unwrap();
    run(&["explore", input, "--dot", input]).refuses("it is the input");
    assert_eq!(fs::read_to_string(input).unwrap(), hypercube(1));
    run(&["explore", input, "--dot", "missing/states.dot"]).refuses("no such directory");
    run(&["explore", input, "--dot", "-", "--json"]).refuses("cannot share");
}
