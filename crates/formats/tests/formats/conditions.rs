//! Conditions, as users write them.

use seqclear_formats::parse_condition;
use seqclear_model::{BankId, Comparison, Condition, Network, Number};

use crate::parse;

pub(crate) fn network() -> Network {
    parse(
        r#"(banks: [(name: "u"), (name: "v"), (name: "Big Bank (UK)"), (name: "a), \"b"), (name: "not")])"#,
    )
}

#[track_caller]
fn read(text: &str) -> Condition {
    parse_condition(text, &network(), "c").unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refusal(text: &str) -> String {
    parse_condition(text, &network(), "c").expect_err(text).to_string()
}

#[test]
fn a_comparison_binds_tightest_then_not_then_and() {
    let [u, v] = [0, 1].map(BankId::new);
    let low = Condition::rate(u, Comparison::Less, Number::fraction(1, 2));
    let (ready, end) = (Condition::updatable(v), Condition::endstate());
    assert_eq!(
        read("not rate(u) < 1/2 and updatable(v) or endstate"),
        Condition::any([Condition::all([!low.clone(), ready.clone()]), end.clone()])
    );
    assert_eq!(
        read("not(rate ( u )<1 / 2 and(updatable(v)\n\tor endstate))"),
        !Condition::all([low, Condition::any([ready, end])])
    );
}

#[test]
fn every_sign_and_every_spelling_of_a_rate() {
    use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    let signs = [
        ("<", Less),
        ("<=", AtMost),
        ("=", Equal),
        ("!=", Unequal),
        (">=", AtLeast),
        (">", Greater),
    ];
    for (sign, comparison) in signs {
        assert_eq!(read(&format!("defaults{sign}3")), Condition::defaults(comparison, 3));
        for rate in ["1/4", "0.25", ".25", "25%", "25 %", "25e-2"] {
            let quarter = Condition::rate(BankId::new(1), comparison, Number::fraction(1, 4));
            let text = format!("rate(v) {sign} {rate} or endstate");
            assert_eq!(read(&text), Condition::any([quarter, Condition::endstate()]));
        }
    }
}

#[test]
fn names_are_bare_or_json_strings() {
    for (name, bank) in
        [(" Big Bank (UK) ", 2), (r#""a), \"b""#, 3), ("not", 4), (r#""\u0075""#, 0)]
    {
        assert_eq!(read(&format!("default({name})")), Condition::in_default(BankId::new(bank)));
    }
}

#[test]
fn a_mistake_has_a_place_and_a_cause() {
    for (text, expected) in [
        ("", "1:1: expected `default`, `updatable`, `rate`, `defaults`, `endstate`, `not` or `(`"),
        ("default(u) and", "1:15: expected `default`"),
        ("defualt(u)", "1:1: unknown word `defualt`; did you mean `default`?"),
        ("default(big bank (uk))", "1:9: unknown bank \"big bank (uk)\"; did you mean \"Big Bank"),
        ("default()", "1:9: expected the name of a bank, but found `)`"),
        ("default u", "1:9: expected a bank in brackets, as in `default(u)`"),
        ("default(u", "1:8: this bracket is never closed"),
        ("default(\"u)", "1:9: a name in quotes must be a whole JSON string"),
        ("(endstate or\n endstate", "1:1: this bracket is never closed"),
        ("endstate)", "1:9: this bracket closes nothing"),
        ("endstate\nendstate", "2:1: expected `and`, `or` or the end, but found `endstate`"),
        ("endstate && endstate", "1:10: write `and` in place of `&&`"),
        ("endstate OR endstate", "1:10: write `or` in place of `OR`"),
        ("!endstate", "1:1: write `not` in place of `!`"),
        ("rate(u) == 1", "1:9: write `=` in place of `==`"),
        ("rate(u)", "1:8: expected `<`, `<=`, `=`, `!=`, `>=` or `>`, but the condition ends"),
        ("rate(u) < rate(v)", "1:11: expected a rate such as 1/2"),
        ("rate(u) < 50", "1:11: a rate lies between 0 and 1"),
        ("rate(u) < 0,5", "1:11: expected a number"),
        ("rate(u) < 1/0", "1:11: the denominator is zero"),
        ("defaults > 1.5", "1:12: expected a whole number of banks"),
        ("defaults(u)", "1:1: for one bank write `default`"),
        ("default >= 2", "1:1: for the count write `defaults`"),
        ("default(u, v)", "1:9: unknown bank \"u, v\"; write `default` once for each bank"),
        ("default('u')", "1:9: unknown bank \"'u'\"; did you mean \"u\"?"),
        ("0 < rate(u)", "1:1: a comparison ends with its number"),
        ("u and v", "1:1: a bank is no condition; try `default(u)`"),
    ] {
        let error = refusal(text);
        assert!(error.starts_with(&format!("c:{expected}")), "{text:?}: {error}");
    }
    assert!(
        refusal("default(u) or default(w)").ends_with("default(w)\n  |                       ^")
    );
}

#[test]
fn length_and_nesting_have_limits() {
    let nested = |depth| format!("{}endstate{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(read(&nested(64)), Condition::endstate());
    assert!(refusal(&nested(65)).contains("nested at most 64 deep"));
    assert!(refusal(&"not ".repeat(20_000)).contains("nested at most 64 deep"));
    let long = |length: usize| format!("{}endstate", " ".repeat(length - 8));
    assert_eq!(read(&long(100_000)), Condition::endstate());
    assert!(refusal(&long(100_001)).contains("at most 100,000 characters"));
}
