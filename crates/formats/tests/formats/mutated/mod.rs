//! No mutation of an input makes a reader panic, or gives what cannot be written and read again.

mod checks;

use std::io::Write;

use proptest::sample::select;
use seqclear_formats::Layout;
use seqclear_oracle::mutations::{self, Input, check};

use crate::expectations::EXPECTING;
use crate::tables::workbooks::{rows, workbook};
use crate::tables::{BANKS, BARE, LIST, MATRIX, read_with};
use crate::{JSON, RON};

const TABLE_WORDS: [&str; 20] = [
    ";", "|", "\"\"", "Total", "Birch", "Cedar", "bank", "assets", "debtor", "amount", "1,234",
    "1.234", "NA", "inf", "€", "(", "'", "sep=;\n", "Note: ", "V1",
];

fn import(banks: &[u8], debts: &[u8], layout: Option<Layout>) -> bool {
    let outcome = read_with(&[banks, debts], |options| options.layout = layout);
    checks::import(outcome.0, &["banks", "debts"])
}

#[test]
fn numbers() {
    let samples = ["12", "-0.25", "1.5e9", "25E-2", " 3 / 4 ", "999999999999999999.5"];
    let inputs = mutations::of(&samples, &["+", "E", "1000", "9223372036854775807"]);
    check(20_000, inputs, |Input(bytes)| checks::number(&String::from_utf8_lossy(&bytes)));
}

#[test]
fn formulas() {
    let samples = ["c a\np cnf 4 2\n1 3 -4 0\n-1 2 0\n%\n0\n", "p cnf 2 1\n1\n-2 0"];
    let inputs = mutations::of(&samples, &["p", "cnf", "c", "%", "-2147483648", " 0\n"]);
    check(20_000, inputs, |Input(bytes)| checks::formula(&String::from_utf8_lossy(&bytes)));
}

#[test]
fn conditions() {
    let samples = ["not (rate(u) <= 1/2 or endstate)", "default(\"v\") and defaults != 3"];
    let words = ["(", ")", "\"", " not ", " and ", "%", "e", "=", "updatable(Big Bank (UK))"];
    let network = crate::conditions::network();
    check(20_000, mutations::of(&samples, &words), |Input(bytes)| {
        checks::condition(&String::from_utf8_lossy(&bytes), &network)
    });
}

#[test]
fn network_files() {
    let utf16: Vec<_> = RON.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let words = ["(", ")", "[", "]", "{", "}", ":", "//", "/*", "*/", "r#\"", "\\u", "null", "_"];
    let inputs =
        mutations::of(&[RON.as_bytes(), JSON.as_bytes(), EXPECTING.as_bytes(), &utf16], &words);
    check(3_000, inputs, |Input(bytes)| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        checks::network_file(file.path())
    });
}

#[test]
fn ron_texts() {
    let terse = r#"(banks:[(name:"a",assets:007),(name:"b")],debts:[],default_costs:())"#;
    let words = ["(", ")", "[", "]", ":", "()", "name:", "amount: 1,", "Some(", "None", "_", "u8"];
    let inputs = mutations::of(&[RON, terse, EXPECTING, crate::terms::RON], &words);
    check(20_000, inputs, |Input(bytes)| checks::ron(&String::from_utf8_lossy(&bytes)));
}

#[test]
fn bank_tables() {
    let local = "Title\n\n;Name;Assets\n;;EUR\n1;a;1.234,5 €\n2;b;-\n3;c;7\n;Total;1.241,5\n";
    let terms =
        "Bank,Total assets,Equity,Deposits,Alpha\na,90000,9,50,90%\nb,90000,5,,\nc,90000,7,1,1\n";
    let inputs = mutations::of(&[BANKS, local, terms], &TABLE_WORDS);
    check(1_000, inputs, |Input(banks)| import(&banks, BARE.as_bytes(), None));
}

#[test]
fn debt_tables() {
    let numbered = ",0,1,2\n0,,1,2\n1,3,,0\n2,0,1,\n";
    let totals = format!("Title\n{MATRIX}Total,7,1200.5,24010\nSource: none\n").replace(',', ";");
    let banks = &[BANKS, BANKS, "bank,assets\n0,1\n1,1\n2,1\n", "bank,assets\nBirch,1\n"];
    let layouts = &[None, None, None, Some(Layout::Labelled), Some(Layout::Bare)];
    let debts = mutations::of(&[LIST, MATRIX, BARE, numbered, &totals], &TABLE_WORDS);
    check(2_000, (select(banks), debts, select(layouts)), |(banks, Input(debts), layout)| {
        import(banks.as_bytes(), &debts, layout)
    });
}

#[test]
fn loss_tables() {
    let network = crate::parse(crate::terms::RON);
    let down = "Title\nBank,A (EUR k),B\n,,%\nu,1.5,5\nv,0,-1%\nw,0,0\nGreece,1,60\nTotal,1.5,\n";
    let across = "Scenario;u;v;w\nA;1,5;0;0\nB;3%;-;(2)\nNote: none\n";
    let words =
        [&TABLE_WORDS[..], &["%", "u", "Greece", "Scenario", "Unit", " bn", "2025"]].concat();
    check(3_000, mutations::of(&[down, across], &words), |Input(bytes)| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        checks::losses(file.path(), &network)
    });
}

#[test]
fn workbooks() {
    let words =
        ["<f>1</f>", "<v>", " t=\"s\"", " t=\"e\"", " s=\"1\"", "XFD1048576", "&amp;", "<c/>"];
    check(700, mutations::of(&[LIST, MATRIX, BARE].map(rows), &words), |Input(xml)| {
        import(BANKS.as_bytes(), &workbook(&[("a", &xml[..]), ("b", b"")]), None)
    });
    let archives = mutations::of(&[workbook(&[("a", rows(LIST))])], &["PK"]);
    check(2_000, archives, |Input(bytes)| import(BANKS.as_bytes(), &bytes, None));
}
