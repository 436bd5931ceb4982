//! What a well-formed file means.

use seqclear_model::{Assets, Number};

use crate::{JSON, RON, SAMPLES, parse};

#[test]
fn numbers_are_read_from_their_digits() {
    let tiny = format!("1/1{}", "0".repeat(400));
    for (written, exact) in [
        ("0.1", "1/10"),
        ("12.0", "12"),
        ("1.5e9", "1500000000"),
        ("25E-2", "1/4"),
        ("1e-400", &tiny),
        ("9007199254740993", "9007199254740993"),
        (
            "123456789012345678901234567890123456789012",
            "123456789012345678901234567890123456789012",
        ),
        ("0.30000000000000000001", "30000000000000000001/100000000000000000000"),
        (r#""0.1""#, "1/10"),
        (r#"" 2 / 6 ""#, "1/3"),
    ] {
        for (_, sample) in SAMPLES {
            let network = parse(&sample.replace("70", written));
            assert_eq!(network.debts()[0].amount.to_string(), exact);
        }
    }
}

#[test]
fn absent_fields_have_their_defaults_and_contracts_add_up() {
    let network = parse(
        r#"(debts: [(debtor: "u", creditor: "v"), (amount: 0.5, creditor: "v", debtor: "u")],
            default_costs: (beta: 0), banks: [(name: "u"), (name: "v")])"#,
    );
    assert_eq!(network.name(), None);
    assert_eq!(network.banks()[0].assets, Assets::Finite(Number::ZERO));
    assert_eq!(network.banks()[0].external_liabilities, Number::ZERO);
    assert_eq!(network.debts()[0].amount, Number::fraction(3, 2));
    assert_eq!(network.default_costs().alpha(), &Number::ONE);
    assert_eq!(network.default_costs().beta(), &Number::ZERO);
}

#[test]
fn other_spellings_mean_the_same() {
    for (sample, from, to) in [
        (RON, "(\n", "// A title\nNetwork(\n"),
        (RON, "(\n", "/* A /* nested */ [comment] */ (\n"),
        (RON, "(name:", "Bank(name:"),
        (RON, r#""inf""#, "inf"),
        (RON, "70", "7_0"),
        (RON, "70", "/* 1 */ 70 /* 2 */"),
        (RON, "70", "// 1\n 70 // 2\n"),
        (RON, r#""sink","#, "\"sink\" // \"x\"\n,"),
        (RON, r#""Société""#, r#"Some("Soci\u{e9}té")"#),
        (RON, r#""source""#, r##"r#"source"#"##),
        (RON, "\n)\n", "\n) // no line end"),
        (JSON, "é", r"\u00e9"),
        (JSON, "1/3", r"1\/3"),
        (JSON, "inf", "Infinity"),
        (JSON, "\n", ""),
    ] {
        assert!(sample.contains(from), "{from}");
        assert_eq!(parse(&sample.replace(from, to)), parse(RON), "{to}");
    }
}

#[test]
fn null_stands_for_an_absent_section() {
    let nulls = r#"{"name": null, "banks": [{"name": "u"}], "swaps": null, "default_costs": null}"#;
    assert_eq!(parse(nulls), parse(r#"(banks: [(name: "u")])"#));
}

#[test]
fn a_name_may_look_like_a_comment() {
    let network = parse(&RON.replace("sink", "http://a /* b"));
    assert_eq!(network.banks()[2].name, "http://a /* b");
}
