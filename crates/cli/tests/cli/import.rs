//! `seqclear import`, from spreadsheets to an answer.

use std::fs;
use std::path::Path;

use serde_json::json;
use tempfile::TempDir;

use crate::support::{Outcome, data, run, run_on};

const BANKS: &str = "fixtures/tables/banks.csv";
const DEBTS: &str = "fixtures/tables/debts.csv";
const SWAPS: &str = "fixtures/tables/swaps.csv";
const MATRIX: &str = "fixtures/tables/matrix.csv";
const BOOK: &str = "fixtures/tables/book.xlsx";

fn import(banks: &str, debts: &str, flags: &[&str]) -> Outcome {
    run(&[&["import", "--banks", banks, "--debts", debts], flags].concat())
}

/// Writes a file into the directory, and returns its path.
fn file(directory: &TempDir, name: &str, contents: impl AsRef<[u8]>) -> String {
    let path = directory.path().join(name);
    fs::write(&path, contents).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn the_sample_files_hold_one_network() {
    let network = import(BANKS, DEBTS, &["--swaps", SWAPS]).exits(0).stdout;
    assert_eq!(import(BANKS, MATRIX, &["--swaps", SWAPS, "--rows", "owe"]).stdout, network);
    // Only the workbook states a unit.
    let in_millions = import(BANKS, DEBTS, &["--swaps", SWAPS, "--unit", "m"]).stdout;
    assert_eq!(import(BOOK, BOOK, &["--swaps", BOOK]).stdout, in_millions);
    let report = run_on(&network, &["explore", "-", "--json", "--shock", "5%"]).exits(0).json();
    assert_eq!([&report["fewest"]["count"], &report["most"]["count"]], [1, 2]);
}

#[test]
fn the_summary_goes_where_the_network_does_not() {
    let directory = tempfile::tempdir().unwrap();
    let printed = import(BANKS, DEBTS, &[]).exits(0);
    for name in ["network.ron", "network.json"] {
        let path = file(&directory, name, "");
        let saved = import(BANKS, DEBTS, &["-o", &path]).exits(0).fits_one_screen();
        assert_eq!((&saved.stdout, &*saved.stderr), (&printed.stderr, ""));
        run(&["explore", &path]).exits(0).says("5 banks, 6 debts");
    }
    assert_eq!(fs::read_to_string(directory.path().join("network.ron")).unwrap(), printed.stdout);
}

#[test]
fn the_summary_shows_what_to_check() {
    let directory = tempfile::tempdir().unwrap();
    let banks = "bank,assets,\u{1b}[2J\nA,5,\nB\u{1b}[2J,inf,\nC,1/3,\nD,0,\n";
    let banks = file(&directory, "banks.csv", banks);
    let debts = file(&directory, "debts.csv", "lender,borrower,amount\nC,A,12\nA,C,1\n");
    let summary = import(&banks, &debts, &["-o", &file(&directory, "n.ron", "")])
        .says("Imported 4 banks, 2 debts and 0 swaps.")
        .says("external assets 16/3 (and inf at 1 bank), external liabilities 0, debts 13")
        .says("Largest A owes C 12")
        .says("Insolvent 1 from the start: A")
        .says(r#"Isolated 2 without a contract: "B\u001b[2J", D"#);
    assert!(!summary.stdout.contains('\u{1b}'));
}

#[test]
fn textbook_matrices_clear_as_computed_by_hand() {
    let directory = tempfile::tempdir().unwrap();
    for (assets, matrix, alpha, rates) in [
        ([10, 10, 10], "0,20,10\n5,0,24\n10,0,0\n", "1", json!({"1": "9/11", "2": "10/11"})),
        ([10, 5, 5], "0,30,0\n5,0,20\n10,0,0\n", "0.4", json!({"1": "3/5", "2": "4/5"})),
    ] {
        let [first, second, third] = assets;
        let banks = format!("bank,assets\n1,{first}\n2,{second}\n3,{third}\n");
        let (banks, debts) = (file(&directory, "b.csv", banks), file(&directory, "l.csv", matrix));
        let network = import(&banks, &debts, &["--rows", "owe"]).exits(0).stdout;
        let explore = ["explore", "-", "--json", "--alpha", alpha, "--beta", "1"];
        assert_eq!(run_on(&network, &explore).exits(0).json()["limit"], rates);
        let smart = run_on(&network, &[&explore[..], &["--rule", "smart"]].concat()).json();
        assert_eq!(smart["fewest"]["defaults"], rates);
    }
}

#[test]
fn each_flag_settles_what_it_names() {
    let directory = tempfile::tempdir().unwrap();
    let banks = file(&directory, "banks.txt", b"Nom:Actifs\n\xc0:1.500\nB:2\n");
    let flags = "import --debts - --rows lend --layout bare --column bank=Nom --column assets=@B \
        --decimal comma --delimiter : --encoding cp1251 --banks";
    let args: Vec<_> = flags.split(' ').chain([&*banks]).collect();
    run_on("0:1,250\n0:0\n", &args)
        .exits(0)
        .says(r#"(name: "А", assets: 1500)"#)
        .says(r#"(debtor: "B", creditor: "А", amount: 1.25)"#);
    let sheets = ["--banks-sheet", "Balance sheets", "--debts-sheet", "Loans", "--swaps", BOOK];
    import(BOOK, BOOK, &[&sheets[..], &["--swaps-sheet", "Protection"]].concat()).exits(0);
}

#[test]
fn a_refusal_writes_nothing() {
    let directory = tempfile::tempdir().unwrap();
    let path = file(&directory, "network.ron", "as it was");
    import(BANKS, MATRIX, &["-o", &path, "--force"]).refuses("cell C4: a matrix needs --rows");
    import(BANKS, &path, &["-o", &path]).refuses("it is the input");
    assert_eq!(fs::read_to_string(&path).unwrap(), "as it was");

    import("missing.csv", DEBTS, &[]).refuses("missing.csv: cannot be read");
    for (flags, error) in [
        ("-o network.csv", "ends in .ron or .json"),
        ("--column assets", "expected WHAT=HEADER"),
        ("--column profit=x", "expected one of bank, assets"),
        ("--column bank=a --column bank=b", "--column bank is given twice"),
        ("--delimiter ab", "expected one ASCII character"),
        ("--delimiter \"", "cannot be a delimiter"),
        ("--encoding klingon", "expected an encoding"),
        ("--swaps-sheet a", "--swaps"),
    ] {
        import(BANKS, DEBTS, &flags.split(' ').collect::<Vec<_>>()).refuses(error);
    }
    run_on("bank,assets\na,1\n", &["import", "--banks", "-", "--debts", "-"])
        .refuses("<stdin>: can hold only one table");
}

#[test]
fn networks_and_orderings_are_decoded_as_tables_are() {
    let directory = tempfile::tempdir().unwrap();
    let network = b"(banks: [(name: \"Cr\xe9dit\", external_liabilities: 1)])";
    let network = file(&directory, "network.ron", network);
    run(&["explore", &network])
        .refuses("network.ron:1:20: this is not UTF-8")
        .refuses("--encoding");
    assert_eq!(run(&["explore", &network, "--encoding", "cp1251"]).says("Crйdit = 0").stderr, "");

    let utf16: Vec<_> = "\u{feff}Crédit\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let ordering = file(&directory, "order.txt", utf16);
    run(&["replay", &network, "--encoding", "latin1", "--ordering-file", &ordering]).exits(0);
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn eba2011_gives_the_answers_of_its_network_file() {
    let path = data("eba2011");
    let imported =
        import(&path("banks.csv"), &path("liabilities.csv"), &["--rows", "owe"]).exits(0);
    let given = path("network.json");
    let network = seqclear_formats::parse_network(&imported.stdout, None, "imported").unwrap();
    assert!(network == seqclear_formats::read_network(Path::new(&given)).unwrap());
    for (shock, defaults) in [("2%", 2), ("3%", 10)] {
        let explore = |file| ["explore", file, "--json", "--rule", "smart", "--shock", shock];
        let report = run_on(&imported.stdout, &explore("-")).exits(0).json();
        assert_eq!(report["most"]["count"], defaults);
        assert_eq!(report, run(&explore(&given)).json());
    }
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn german22_imports_unchanged() {
    let path = data("german22");
    let [banks, debts] = ["aggregate", "liabilities_matrix"]
        .map(|name| path(&format!("german_banks_data_{name}.csv")));
    let imported = import(&banks, &debts, &["--rows", "owe"]).exits(0);
    assert!(imported.stderr.starts_with("Imported 22 banks, 435 debts"), "{}", imported.stderr);
    assert!(imported.stderr.contains(r#"assets = "Ext. Asset""#), "{}", imported.stderr);
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn the_list_and_the_matrix_of_neva_are_one_network() {
    let path = data("neva");
    let banks = path("balance_sheets.csv");
    let list =
        import(&banks, &path("exposures_list.csv"), &[]).says(r#"debtor: "B", creditor: "A""#);
    let matrix = |rows| import(&banks, &path("exposures_table.csv"), &["--rows", rows]).exits(0);
    assert_eq!(matrix("lend").stdout, list.stdout);
    assert_ne!(matrix("owe").stdout, list.stdout);
}

#[test]
#[ignore = "needs the public data sets in SEQCLEAR_DATA"]
fn bis2022_imports_with_a_bank_table() {
    let path = data("bis2022");
    let matrix = path("adjacency_matrix.csv");
    let text = fs::read_to_string(&matrix).unwrap();
    let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
    let banks: String = rows[0][1..].iter().rev().map(|name| format!("{name},1e6\n")).collect();
    let args = ["import", "--banks", "-", "--debts", &matrix, "--rows", "lend"];
    let (lender, borrower, amount) = (rows[1][0], rows[0][2], rows[1][2]);
    let imported = run_on(&format!("country,external_assets\n{banks}"), &args)
        .says(&format!("(debtor: {borrower:?}, creditor: {lender:?}, amount: {amount})"));
    assert!(imported.stderr.starts_with("Imported 16 banks"), "{}", imported.stderr);
}
