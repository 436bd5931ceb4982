//! No mutation of an input makes a reader panic, or gives what cannot be written and read again.

use std::io::Write;

use seqclear_formats::{Format, Layout, network_to_string, parse_dimacs, parse_network, read_text};
use seqclear_model::{Network, Number};
use seqclear_oracle::fuzz;

use crate::tables::workbooks::{rows, workbook};
use crate::tables::{BANKS, BARE, LIST, MATRIX, Outcome, read_with};
use crate::{JSON, RON};

const TABLE_WORDS: [&str; 20] = [
    ";", "|", "\"\"", "Total", "Birch", "Cedar", "bank", "assets", "debtor", "amount", "1,234",
    "1.234", "NA", "inf", "€", "(", "'", "sep=;\n", "Note: ", "V1",
];

#[track_caller]
fn check(result: Result<Network, String>) -> bool {
    match &result {
        Ok(network) => {
            for format in [Format::Ron, Format::Json] {
                let text = network_to_string(network, format);
                assert_eq!(&parse_network(&text, None, "written").unwrap(), network);
            }
        }
        Err(error) => assert!(!error.contains(|c: char| c.is_control() && c != '\n'), "{error:?}"),
    }
    result.is_ok()
}

fn check_import(Outcome(result): Outcome) -> bool {
    check(result.map(|import| {
        assert!(![import.banks, import.debts].concat().concat().contains(char::is_control));
        import.network
    }))
}

#[test]
fn numbers() {
    let samples = ["12", "-0.25", "1.5e9", "25E-2", " 3 / 4 ", "999999999999999999.5"];
    fuzz::run(20_000, &samples, &["+", "E", "1000", "9223372036854775807"], |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let Ok(number) = text.parse::<Number>() else { return false };
        assert_eq!(number.to_string().parse(), Ok(number.clone()));
        if let Ok(float) = text.parse::<f64>() {
            assert_eq!(number.to_f64(), float);
        }
        true
    });
}

#[test]
fn formulas() {
    let samples = ["c a\np cnf 4 2\n1 3 -4 0\n-1 2 0\n%\n0\n", "p cnf 2 1\n1\n-2 0"];
    fuzz::run(20_000, &samples, &["p", "cnf", "c", "%", "-2147483648", " 0\n"], |bytes| {
        let Ok(formula) = parse_dimacs(&String::from_utf8_lossy(bytes), "f") else { return false };
        let mut variables = formula.clauses.iter().flatten().map(|literal| literal.unsigned_abs());
        assert!(variables.all(|variable| (1..=formula.variables).contains(&(variable as usize))));
        true
    });
}

#[test]
fn network_files() {
    let utf16: Vec<_> = RON.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let words = ["(", ")", "[", "]", "{", "}", ":", "//", "/*", "*/", "r#\"", "\\u", "null", "_"];
    fuzz::run(3_000, &[RON.as_bytes(), JSON.as_bytes(), &utf16], &words, |bytes| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        let network = read_text(file.path(), None).and_then(|f| parse_network(&f.text, None, "f"));
        check(network.map_err(|error| error.to_string()))
    });
}

#[test]
fn plain_ron_is_read_as_the_ron_crate_reads_it() {
    let terse = r#"(banks:[(name:"a",assets:007),(name:"b")],debts:[],default_costs:())"#;
    let words = ["(", ")", "[", "]", ":", "()", "name:", "amount: 1,", "Some(", "None", "_", "u8"];
    fuzz::run(20_000, &[RON, terse], &words, |bytes| {
        let text = String::from_utf8_lossy(bytes).replace('\u{feff}', "");
        // A comment is not plain. The excerpt of an error is left out, as it would show it.
        let [plain, commented] = ["    \n", "/**/\n"].map(|start| {
            let network = parse_network(&format!("{start}{text}"), Some(Format::Ron), "f");
            network.map_err(|error| error.to_string().lines().next().map(String::from))
        });
        // A syntax error's advice depends on whether anything stands before it.
        if text.trim_start().starts_with('(') {
            assert_eq!(plain, commented);
        }
        plain.is_ok()
    });
}

#[test]
fn bank_tables() {
    let local = "Title\n\n;Name;Assets\n;;EUR\n1;a;1.234,5 €\n2;b;-\n3;c;7\n;Total;1.241,5\n";
    fuzz::run(1_000, &[BANKS, local], &TABLE_WORDS, |bytes| {
        check_import(read_with(&[bytes, BARE.as_bytes()], |_| {}))
    });
}

#[test]
fn debt_tables() {
    let numbered = ",0,1,2\n0,,1,2\n1,3,,0\n2,0,1,\n";
    let totals = format!("Title\n{MATRIX}Total,7,1200.5,24010\nSource: none\n").replace(',', ";");
    let banks = [BANKS, BANKS, "bank,assets\n0,1\n1,1\n2,1\n", "bank,assets\nBirch,1\n"];
    let layouts = [None, None, None, Some(Layout::Labelled), Some(Layout::Bare)];
    let mut turns = banks.iter().cycle().zip(layouts.iter().cycle());
    fuzz::run(2_000, &[LIST, MATRIX, BARE, numbered, &totals], &TABLE_WORDS, |bytes| {
        let (banks, layout) = turns.next().unwrap();
        check_import(read_with(&[banks.as_bytes(), bytes], |options| options.layout = *layout))
    });
}

#[test]
fn workbooks() {
    let words =
        ["<f>1</f>", "<v>", " t=\"s\"", " t=\"e\"", " s=\"1\"", "XFD1048576", "&amp;", "<c/>"];
    fuzz::run(700, &[LIST, MATRIX, BARE].map(rows), &words, |xml| {
        check_import(read_with(&[BANKS.into(), workbook(&[("a", xml), ("b", b"")])], |_| {}))
    });
    fuzz::run(500, &[workbook(&[("a", rows(LIST))])], &["PK"], |bytes| {
        check_import(read_with(&[BANKS.as_bytes(), bytes], |_| {}))
    });
}
