//! Format 3: senior liabilities, floors, own default costs, units and outside references.

use seqclear_formats::{Format, NetworkFile, parse_condition};
use seqclear_model::Number;

use crate::{parse, refusal};

pub(crate) const RON: &str = r#"(
    name: "Real",
    unit: "EUR m",
    banks: [
        (name: "u", assets: 9, senior_liabilities: 4, capital_floor: 0.5, alpha: 0.9, beta: 0),
        (name: "v", external_liabilities: 1, beta: 1),
        (name: "w"),
    ],
    references: [
        (name: "Greece", recovery: 0.4),
    ],
    swaps: [
        (debtor: "u", creditor: "v", reference: "w", amount: 2),
        (debtor: "u", creditor: "v", reference: "Greece", amount: 5),
    ],
)
"#;

#[test]
fn each_field_is_read_and_written() {
    let network = parse(RON);
    let [u, v, _] = network.banks() else { panic!("{network:?}") };
    assert_eq!(network.unit(), Some("EUR m"));
    assert_eq!([&u.senior_liabilities, &u.capital_floor], [&4.into(), &Number::fraction(1, 2)]);
    assert_eq!([&u.alpha, &u.beta], [&Some(Number::fraction(9, 10)), &Some(Number::ZERO)]);
    assert_eq!([&v.alpha, &v.beta], [&None, &Some(Number::ONE)]);
    assert_eq!((network.swaps().len(), &network.obligations()[0].amount), (1, &3.into()));

    let file = NetworkFile::new(network.clone());
    assert_eq!(file.to_text(Format::Ron), RON);
    assert_eq!(parse(&file.to_text(Format::Json)), network);
}

#[test]
fn a_reference_pays_in_full_unless_stated() {
    assert_eq!(parse(&RON.replace(", recovery: 0.4", "")).references()[0].recovery, Number::ONE);
}

#[test]
fn a_fault_has_its_place() {
    for (old, new, expected) in [
        ("\"EUR m\"", "6", "3:11: expected a unit in double quotes"),
        ("\"EUR m\"", "\" \"", "3:11: a unit cannot be blank"),
        ("liabilities: 4", "liabilities: -4", "5:52: senior liabilities cannot be negative"),
        ("floor: 0.5", "floor: -1", "5:70: a capital floor cannot be negative"),
        ("alpha: 0.9", "alpha: 90", "5:82: alpha must lie between 0 and 1"),
        ("recovery: 0.4", "recovery: 40", "10:36: a recovery must lie between 0 and 1"),
        ("recovery:", "recover:", "10:26: unknown field `recover` in an outside reference"),
        ("(name: \"Greece\"", "(name: \"w\"", "10:16: \"w\" cannot be both a bank and an outside"),
        (
            "0.4),",
            "0.4), (name: \"Greece\")",
            "10:49: outside reference \"Greece\" is declared twice",
        ),
        (
            "e: \"Greece\", a",
            "e: \"Grece\", a",
            "14:49: unknown bank \"Grece\"; did you mean \"Greece\"?",
        ),
        (
            "e: \"Greece\", a",
            "e: \"Peru\", a",
            "14:49: unknown bank \"Peru\"; declare it under `banks`, or",
        ),
        (
            "\"v\", reference: \"w\"",
            "\"Greece\", reference: \"w\"",
            "13:33: \"Greece\" is an outside",
        ),
    ] {
        let error = refusal(&RON.replace(old, new));
        assert!(error.starts_with(&format!("net:{expected}")), "{error}");
    }
}

#[test]
fn a_condition_cannot_name_a_reference() {
    let error = parse_condition("default(Greece)", &parse(RON), "flag").unwrap_err().to_string();
    assert!(error.starts_with("flag:1:9: \"Greece\" is an outside reference"), "{error}");
}
