//! `--csv`: the table of what becomes of each bank.

use std::fs;

use crate::support::*;

/// The rows that the command prints with `--csv -`.
#[track_caller]
fn rows(args: &[&str], code: i32) -> Vec<String> {
    let table = run(&[args, &["--csv", "-"]].concat()).exits(code).stdout;
    assert!(table.starts_with("bank,basis,surely_defaults,possibly_defaults,lowest_rate,"));
    table.lines().skip(1).map(String::from).collect()
}

#[test]
fn explore_gives_the_range_over_all_endstates() {
    assert_eq!(
        rows(&["explore", BRANCHING], 0),
        [
            "source,endstates,no,no,1,1,exact,inf,inf,exact,'1,'1,,",
            "u,endstates,no,yes,0,1,exact,0,0,exact,'0,'1,'0,'0",
            "v,endstates,no,yes,0,1,exact,0,0,exact,'0,'1,'0,'0",
            "sink,endstates,no,no,1,1,exact,1,1,exact,'1,'1,'1,'1",
        ]
    );
}

#[test]
fn what_is_not_an_exact_endstate_says_so() {
    assert_eq!(
        rows(&["explore", CONVERGENCE], 0)[0],
        "u,limit,yes,yes,0,0,exact,0,0,exact,'0,'0,'0,'0"
    );
    assert_eq!(rows(&["explore", LOOP], 0)[1], "u,none,,,,,,,,,,,,");
    let enclosed = rows(&["explore", "fixtures/irrational-limit.ron"], 0).join("\n");
    assert!(enclosed.contains("a,enclosure,yes,yes,0.292893218813,0.292893218814,bound,"));
    assert!(run(&["explore", CONVERGENCE, "--csv", "-"]).stderr.contains("gives the limit"));

    let args = ["explore", "-", "--csv", "-", "--reduce", "off", "--max-states", "2"];
    let cut =
        run_on(&maxsat(), &args).exits(3).says("sink,endstates,no,no,1,1,exact,0,12,bound,'1,'1,,");
    assert!(cut.stderr.contains("incomplete: max-states"));
}

#[test]
fn one_ordering_gives_its_last_state() {
    let failed = "u,one-endstate,yes,yes,0,0,exact,0,0,exact,'0,'0,'0,'0";
    assert_eq!(rows(&["replay", BRANCHING, "--ordering", "u"], 0)[1], failed);
    assert_eq!(rows(&["simulate", BRANCHING, "--scheduler", "priority"], 0)[1], failed);
    assert!(rows(&["optimize", CHAIN, "--goal", "fewest"], 0).contains(&failed.to_owned()));
    assert!(
        rows(&["replay", BRANCHING, "--ordering", ""], 0)[1].starts_with("u,unsettled,no,no,1")
    );
    assert!(rows(&["simulate", CONVERGENCE, "--max-steps", "2"], 3)[0].starts_with("u,unsettled,"));
}

#[test]
fn the_file_comes_beside_the_report_and_is_safe_to_open() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("banks.csv");
    let network = independent_banks(&["=1+1", "Crédit, SA"], "2/3");
    let args = ["explore", "-", "--json", "--csv", path.to_str().unwrap()];
    assert_eq!(run_on(&network, &args).exits(0).stdout, run_on(&network, &args[..3]).stdout);
    let table = fs::read_to_string(&path).unwrap();
    let figures = "endstates,yes,yes,0.666666666667,0.666666666667,exact,0,0,exact,'2/3,'2/3,'0,'0";
    assert!(table.starts_with("\u{feff}bank,"));
    assert!(table.ends_with(&format!("\n'=1+1,{figures}\n\"Crédit, SA\",{figures}\n")), "{table}");
}

#[test]
fn no_input_or_other_output_is_overwritten() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name| directory.path().join(name).to_str().unwrap().to_owned();
    let (input, out, network) = (&path("network.json"), &path("out"), hypercube(1));
    fs::write(input, &network).unwrap();
    for args in [
        &["explore", input][..],
        &["optimize", input, "--goal", "most"],
        &["simulate", input],
        &["replay", input, "--ordering", ""],
        &["replay", LOOP, "--ordering-file", input],
        &["sweep", input, "--each-bank"],
    ] {
        run(&[args, &["--csv", input]].concat()).refuses("it is the input");
        run(&[args, &["--csv", "-", "--json"]].concat()).refuses("cannot share standard output");
    }
    let mut redirected = command(&["explore", "-", "--csv", input]);
    let redirected = redirected.stdin(fs::File::open(input).unwrap()).output().unwrap();
    Outcome::from(redirected).refuses("it is the input");
    assert_eq!(fs::read_to_string(input).unwrap(), network);

    run(&["explore", LOOP, "--csv", out, "--dot", &path("./out")]).refuses("the same file");
    run(&["simulate", LOOP, "--csv", out, "--save-ordering", out]).refuses("the same file");
    run(&["simulate", LOOP, "--csv", "-", "--watch", "u"]).refuses("cannot share");
}
