//! Amounts: exact, and never read in one of two ways without a word.

use seqclear_formats::DecimalMark::{self, Comma, Point};

use super::{Outcome, read, read_with};

const BANKS: &str = "bank,assets\na,1\nb,1\nc,1\n";

/// Debts of `a` to `b` and to `c`.
fn owing(delimiter: &str, amounts: [&str; 2], mark: Option<DecimalMark>) -> Outcome {
    let [first, second] = amounts;
    let debts = format!("debtor|creditor|amount\na|b|\"{first}\"\na|c|\"{second}\"\n");
    read_with(&[BANKS, &debts.replace('|', delimiter)], |options| options.decimal = mark)
}

#[test]
fn an_amount_with_one_reading_is_exact() {
    for (written, value) in [
        ("0.1", "1/10"),
        ("0,1", "1/10"),
        (".5", "1/2"),
        ("0,125", "1/8"),
        ("1234,500", "2469/2"),
        ("1,234.5", "2469/2"),
        ("1.234,5", "2469/2"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("1 234", "1234"),
        ("1,234E+03", "1234"),
        ("1.000000000000000000e+01", "10"),
        ("+7", "7"),
        ("1/3", "1/3"),
        ("$1,234.50", "2469/2"),
        ("1.234,50 €", "2469/2"),
        ("123456789012345678901234567890.5", "246913578024691357802469135781/2"),
    ] {
        for delimiter in [",", ";", "\t"] {
            assert_eq!(owing(delimiter, [written, "1"], None).debts()[0], format!("a b {value}"));
        }
    }
}

#[test]
fn an_amount_with_two_readings_names_its_cell_and_the_flag() {
    for delimiter in [",", ";", "\t"] {
        owing(delimiter, ["5", "1,234"], None).refuses(
            "debts, cell C3: \"1,234\" can be read in two ways; give --decimal point for 1234, \
             or --decimal comma for 1.234",
        );
        assert_eq!(owing(delimiter, ["5", "1,234"], Some(Point)).debts()[1], "a c 1234");
        assert_eq!(owing(delimiter, ["5", "1,234"], Some(Comma)).debts()[1], "a c 617/500");
    }
    owing(";", ["1.234", "5"], None).refuses("cell C2").refuses("--decimal comma for 1234");
    let between_commas = owing(",", ["1.234", "5"], None);
    assert_eq!(between_commas.says("in C2 is read with a decimal point").debts()[0], "a b 617/500");
}

#[test]
fn another_cell_can_settle_the_mark() {
    let outcome = owing(";", ["1,234", "2.5"], None);
    assert_eq!(outcome.says("decimal point").debts(), ["a b 1234", "a c 5/2"]);
    assert_eq!(owing(";", ["1,234", "2,5"], None).debts(), ["a b 617/500", "a c 5/2"]);
    assert_eq!(owing(",", ["1.234", "2,5"], None).debts(), ["a b 1234", "a c 5/2"]);
    // A column that is not read settles nothing.
    read(BANKS, "debtor;creditor;amount;rate\na;b;1,234;0.5\n").refuses("two ways");
}

#[test]
fn a_table_has_one_mark_and_one_currency() {
    owing(";", ["2.5", "2,5"], None)
        .refuses("C3: \"2,5\" does not fit the decimal point, which C2");
    owing(";", ["2.5", "1"], Some(Comma)).refuses("C2: \"2.5\" does not fit the decimal comma");
    owing(";", ["$5", "5 €"], None).refuses("cell C3: is in €, but debts, cell C2 is in $");
}

#[test]
fn dashes_are_zero() {
    for dash in ["-", "–", "$ -", "-0.00"] {
        assert_eq!(owing(",", [dash, "1"], None).says("dropped amounts of 0").debts(), ["a c 1"]);
    }
}

#[test]
fn what_is_no_amount_is_refused() {
    for (written, cause) in [
        ("", "the amount is missing"),
        ("NA", "\"NA\" marks a missing amount"),
        ("NaN", "\"NaN\" marks a missing amount"),
        ("inf", "only a bank's external assets can be infinite"),
        ("-5", "an amount cannot be negative"),
        ("−5", "an amount cannot be negative"),
        ("($5.00)", "an amount cannot be negative"),
        ("1/0", "the denominator is zero"),
        ("1e9999", "an exponent must lie between"),
    ] {
        owing(",", ["1", written], None).refuses(&format!("debts, cell C3: {cause}"));
    }
    for written in [
        "#DIV/0!",
        "about 5",
        "5%",
        "5m",
        "１２",
        "1 2",
        "1,23,4",
        "1.2.3",
        "31.01.2024",
        "2024-01-31",
        "1/2/2024",
        "12:30",
        "1,234 567",
        "--5",
        "5-",
        "1e",
        "TRUE",
        ".",
        "$",
        "0x10",
    ] {
        for (first, mark) in [("1", None), ("1.5", None), ("1", Some(Comma))] {
            owing(";", [first, written], mark).refuses("cell C3: expected an amount such as");
        }
    }
}
