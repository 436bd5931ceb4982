//! The model that a file names, and what it expects.

use seqclear_formats::{Format, NetworkFile};
use seqclear_model::{BankId, Condition, Expectation, Model, Number, Rule, Stabilizes};
use seqclear_oracle::variant;

use crate::{SAMPLES, refusal};

pub(crate) const EXPECTING: &str = r#"(
    model: "smart-freeze",
    precision: 0.01,
    expect: (
        stabilizes: "sometimes",
        endstates: "18446744073709551616",
        fewest: 0,
        most: 2,
        reachable: ["default(u)", "endstate"],
        unreachable: ["not default(\"v\")"],
    ),
    banks: [
        (name: "u"),
        (name: "v"),
    ],
)
"#;

fn read(text: &str) -> NetworkFile {
    NetworkFile::parse(text, None, "net").unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn every_field_is_read_and_written_in_both_syntaxes() {
    let file = read(EXPECTING);
    let model = Model::new(Rule::Smart).with_freezing().with_precision(Number::fraction(1, 100));
    assert_eq!(file.model, model.ok());
    let [u, v] = [0, 1].map(|bank| Condition::in_default(BankId::new(bank)));
    let expected = [
        Expectation::Stabilizes(Stabilizes::Sometimes),
        Expectation::Endstates((1_u128 << 64).into()),
        Expectation::Fewest(0),
        Expectation::Most(2),
        Expectation::Reachable(u, "default(u)".into()),
        Expectation::Reachable(Condition::endstate(), "endstate".into()),
        Expectation::Unreachable(!v, "not default(\"v\")".into()),
    ];
    assert_eq!(file.expectations, expected);
    assert_eq!(file.to_text(Format::Ron), EXPECTING);
    assert_eq!(read(&file.to_text(Format::Json)), file);
}

#[test]
fn every_model_survives_a_file() {
    let mut file = read(EXPECTING);
    let named = seqclear_oracle::models().map(|(_, model)| model);
    for model in named.into_iter().chain((0..200).map(variant)) {
        file.model = Some(model);
        assert_eq!(read(&file.to_text(Format::Json)), file);
    }
}

#[test]
fn a_file_of_format_1_names_no_model_and_is_written_as_it_was() {
    for (format, text) in SAMPLES {
        let file = read(text);
        assert_eq!(file, NetworkFile::new(file.network.clone()));
        assert_eq!(file.to_text(format), text);
    }
}

#[test]
fn a_mistake_has_a_place_and_a_cause() {
    for (right, wrong, expected) in [
        (
            "smart-freeze",
            "monotonic",
            "2:12: unknown model \"monotonic\"; did you mean \"monotone\"",
        ),
        (
            "smart-freeze",
            "x",
            "2:12: unknown model \"x\"; expected one of \"reversible\", \"smart\"",
        ),
        ("0.01", "2", "3:16: the precision must be above 0"),
        ("precision: 0.01", "freeze_after: 0", "3:19: expected a whole number, at least 1"),
        ("sometimes", "unknown", "5:21: unknown verdict \"unknown\"; expected one of \"always\""),
        ("fewest: 0", "fewest: -1", "7:17: expected a whole number of banks"),
        ("most: 2", "most: 2.5", "8:15: expected a whole number of banks"),
        ("most: 2", "fewest: 2", "8:9: field `fewest` is given twice"),
        ("unreachable", "unreachible", "10:9: unknown field `unreachible` in `expect`; did you"),
        ("default(u)", "default(U)", "9:30: unknown bank \"U\"; did you mean \"u\"?"),
        ("\"endstate\"]", "7]", "9:35: expected a condition in double quotes"),
        ("not default", "no default", "10:23: unknown word `no`"),
    ] {
        let error = refusal(&EXPECTING.replace(right, wrong));
        assert!(error.starts_with(&format!("net:{expected}")), "{wrong}: {error}");
    }
}
