//! A command replaces only its own kind of file.

use std::fs;

use tempfile::tempdir;

use crate::support::*;

const TABLE: &str = "bank,assets,liabilities\nu,1,2\n";
/// Each ends in the flag that names a file. `NETWORK` stands for a fixture.
const REPORTS: [(&str, &str); 12] = [
    ("explore NETWORK --csv", "file"),
    ("outcomes NETWORK --csv", "file"),
    ("sweep NETWORK --shocks 0 --csv", "file"),
    ("optimize NETWORK --goal most --csv", "file"),
    ("replay NETWORK --ordering u --csv", "file"),
    ("simulate NETWORK --csv", "file"),
    ("explore NETWORK --html", "file"),
    ("outcomes NETWORK --html", "file"),
    ("sweep NETWORK --shocks 0 --html", "file"),
    ("explore NETWORK --dot", "file"),
    ("draw NETWORK -o", "file"),
    ("draw NETWORK -o", "file.dot"),
];
const ORDERINGS: [(&str, &str); 2] = [
    ("simulate NETWORK --save-ordering", "file"),
    ("generate steps --count 1 --ordering-file", "file"),
];
const NETWORKS: [(&str, &str); 3] = [
    ("generate figure 3 -o", "file"),
    ("generate figure 3 -o", "file.json"),
    ("import --banks fixtures/tables/banks.csv --debts fixtures/tables/debts.csv -o", "file"),
];

/// Runs a command whose file holds this, and returns what the file holds afterwards.
fn over(old: &str, (words, name): (&str, &str), flags: &[&str]) -> (Outcome, String) {
    let folder = tempdir().unwrap();
    let (path, words) = (folder.path().join(name), words.replace("NETWORK", BRANCHING));
    fs::write(&path, old).unwrap();
    let args = Vec::from_iter(words.split(' ').chain(path.to_str()).chain(flags.iter().copied()));
    (run(&args), fs::read_to_string(path).unwrap())
}

#[track_caller]
fn assert_kept(old: &str, command: (&str, &str)) {
    let (outcome, left) = over(old, command, &[]);
    outcome.refuses("--force");
    assert_eq!(left, old, "{command:?}");
}

#[test]
fn a_users_file_is_replaced_only_by_force() {
    for command in REPORTS.into_iter().chain(ORDERINGS).chain(NETWORKS) {
        assert_kept(TABLE, command);
        let (outcome, written) = over(TABLE, command, &["--force"]);
        outcome.exits(0);
        assert!(written != TABLE && !written.is_empty(), "{command:?}");
        over(&written, command, &[]).0.exits(0);
    }
}

#[test]
fn any_report_replaces_any_other() {
    let with_mark = run_on(&independent_banks(&["é"], "0"), &["explore", "-", "--csv=-"]).stdout;
    let thirteen_columns = "bank,shock,stabilizes,basis,fewest,most,endstate_count,complete,\
        stop_reason,fewest_at_least,fewest_at_most,most_at_least,most_at_most\n";
    let json = run(&["explore", LOOP, "--json"]).stdout;
    let watched = run(&["simulate", BRANCHING, "--json", "--watch=u"]).stdout;
    for old in [with_mark, thirteen_columns.into(), json, watched, String::new()] {
        let (outcome, new) = over(&old, REPORTS[6], &[]);
        assert!(outcome.exits(0).stderr.is_empty() && new.starts_with("<!doctype"));
    }
    let page = over("", REPORTS[6], &[]).1;
    over(&page, REPORTS[0], &[]).0.exits(0);
    // Two steps have a bank that one lacks.
    over("w\nextra\n", ORDERINGS[1], &[]).0.exits(0);
}

#[test]
fn a_file_that_only_looks_alike_is_kept() {
    let annotated = over("", REPORTS[0], &[]).1.replacen('\n', ",my notes\n", 1);
    let network = independent_banks(&["u"], "0");
    for old in [&annotated, &network, "bank\nu\n", "u\nv\n", "<!doctype html>\n", "digraph {}\n"] {
        assert_kept(old, REPORTS[0]);
    }
    for old in ["u,v\n", "u\nnotes\n", "\nnotes", "notes"] {
        assert_kept(old, ORDERINGS[0]);
    }
    for old in [
        r#"[{"bank": "u", "assets": 1}]"#,
        &run(&["replay", LOOP, "--ordering=u", "--json"]).stdout,
    ] {
        assert_kept(old, NETWORKS[1]);
    }
}

#[test]
fn the_refusal_comes_before_the_search_and_force_spares_the_input() {
    let folder = tempdir().unwrap();
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    let (table, saved) = (path("banks.csv"), path("saved"));
    fs::write(&table, TABLE).unwrap();
    run(&["explore", LOOP, "--csv", &table, "--checkpoint", &saved]).refuses("--force");
    assert!(!fs::exists(saved).unwrap());
    run(&["explore", &table, "--csv", &table, "--force"]).refuses("it is the input");
}

#[test]
#[cfg(target_os = "linux")]
fn a_link_is_followed_and_a_descriptor_is_appended_to() {
    let folder = tempdir().unwrap();
    let (log, link) = (folder.path().join("log"), folder.path().join("link"));
    fs::write(&log, TABLE).unwrap();
    std::os::unix::fs::symlink(&log, &link).unwrap();
    run(&["draw", LOOP, "-o", link.to_str().unwrap()]).refuses("--force");
    let mut command = command(&["draw", LOOP, "-o", "/dev/stdout"]);
    command.stdout(fs::File::options().append(true).open(&log).unwrap());
    Outcome::from(command.output().unwrap()).exits(0);
    assert!(fs::read_to_string(log).unwrap().starts_with(&format!("{TABLE}<svg")));
}
