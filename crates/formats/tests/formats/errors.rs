//! Every refusal names its place and its cause.

use seqclear_formats::{Format, parse_network};

use crate::{JSON, RON, SAMPLES, refusal};

/// Makes the first `from` into `to`, and expects the error where `to` has a `§`.
#[track_caller]
fn check(sample: &str, from: &str, to: &str, cause: &str) {
    assert!(sample.contains(from), "{from}");
    let marked = sample.replacen(from, to, 1);
    let before = marked.split_once('§').unwrap().0;
    let line = before.matches('\n').count() + 1;
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    let error = refusal(&marked.replace('§', ""));
    let headline = error.lines().next().unwrap();
    assert!(
        headline.starts_with(&format!("net:{line}:{column}: ")) && headline.contains(cause),
        "expected {cause:?} at {line}:{column}, but got\n{error}"
    );
}

#[test]
fn bad_values() {
    let long_number = format!("§{}", "7".repeat(10_001));
    let long_name = format!("§\"{}\"", "x".repeat(201));
    for (from, to, cause) in [
        ("70", "§-70", "an amount cannot be negative"),
        ("12.5", "§-0.5", "external assets cannot be negative"),
        (r#""1/3""#, r#"§"-1/3""#, "external liabilities cannot be negative"),
        ("70", "\n\n§\"1/0\"\n", "the denominator is zero"),
        ("70", "§1e999999999", "an exponent must lie between"),
        ("70", &long_number, "at most 10000 characters"),
        ("70", r#"§"inf""#, "only a bank's `assets` can be infinite"),
        ("70", r#"§"n/a""#, "expected a number"),
        ("70", r#"§"""#, "expected a number"),
        ("70", "§null", "expected a number"),
        ("70", "§[1]", "expected a number"),
        ("70", r#"§"1,000""#, "without commas"),
        ("12.5", "12,§5", "without commas"),
        ("12.5", "§“12.5”", "straight double quotes"),
        ("12.5", "§\u{a0}12.5", "special space"),
        ("0.75", "§1.01", "alpha must lie between 0 and 1"),
        ("0.9", "\n§-0.1", "beta must lie between 0 and 1"),
        (r#""sink""#, r#"§"source""#, r#"bank "source" is declared twice"#),
        (r#""sink""#, r#"§" ""#, "a bank needs a name"),
        (r#""sink""#, "§7", "expected a name in double quotes"),
        (r#""sink""#, &long_name, "at most 200 characters"),
    ] {
        for (_, sample) in SAMPLES {
            check(sample, from, to, cause);
        }
    }
}

#[test]
fn bad_contracts() {
    for (field, from, to, cause) in [
        ("creditor", "sink", "Crédit", "cannot have a contract with itself"),
        ("creditor", "Crédit", "source", "cannot have a contract with itself"),
        ("reference", "sink", "source", "both a party to a swap and its reference"),
        ("reference", "sink", "snik", r#"unknown bank "snik"; did you mean "sink"?"#),
        ("debtor", "source", "SOURCE", r#"did you mean "source"?"#),
        ("debtor", "source", " source ", r#"did you mean "source"?"#),
        ("debtor", "source", "source.", r#"did you mean "source"?"#),
        ("debtor", "Crédit", "Cre\u{301}dit", r#"did you mean "Crédit"?"#),
        ("debtor", "source", "ｓｏｕｒｃｅ", "declare it under `banks`"),
    ] {
        check(RON, &format!("{field}: \"{from}\""), &format!("{field}: §\"{to}\""), cause);
        check(JSON, &format!("{field}\": \"{from}\""), &format!("{field}\": §\"{to}\""), cause);
    }
}

#[test]
fn bad_fields() {
    for (from, to, cause) in [
        ("amount", "ammount", "unknown field `ammount` in a debt; did you mean `amount`?"),
        ("external_liabilities", "liabilities", "did you mean `external_liabilities`?"),
        ("swaps", "Swap", "in a network; did you mean `swaps`?"),
        ("beta", "zzz", "its fields are `alpha`, `beta`"),
        ("amount", "debtor", "field `debtor` is given twice"),
        ("swaps", "debts", "field `debts` is given twice"),
    ] {
        check(RON, from, &format!("§{to}"), cause);
        check(JSON, &format!("\"{from}\""), &format!("§\"{to}\""), cause);
    }
    let missing = "a debt needs the field `creditor`";
    check(RON, r#"creditor: "sink", amount: 70)"#, "amount: 70§)", missing);
    check(JSON, r#""creditor": "sink", "amount": 70}"#, r#""amount": 70§}"#, missing);
    check("()", ")", "\n§)", "a network needs the field `banks`");
    check("{}", "}", "\n§}", "a network needs the field `banks`");
    for text in ["(\nbanks: [],\n)", "{\n\"banks\": []\n}"] {
        assert!(refusal(text).starts_with("net:2:"), "{}", refusal(text));
        assert!(refusal(text).contains("at least one bank"));
    }
}

#[test]
fn slips_of_syntax() {
    check(RON, "\n)\n", "\n)\n\n§()", "after the end of the network");
    check(JSON, "\n}\n", "\n}\n\n§{}", "after the end of the network");
    check(RON, "12.5),\n        (", "12.5)\n        §(", "expected comma");
    check(JSON, "12.5},\n        {", "12.5}\n        §{", "expected `,`");
    check(RON, "70", "1§/3", "put a fraction in quotes");
    check(JSON, "70", "1§/3", "put a fraction in quotes");
    check(RON, "70", "§NaN", "expected a number");
    check(JSON, "70", "§NaN", "NaN is not a number");
    check(RON, "70", "§0x10", "expected a number");
    check(JSON, "12.5", "§Infinity", r#"write infinite assets as "inf""#);
    check(JSON, "70}", "70}§,", "no comma after the last item");
    check(JSON, r#""Société","#, r#""Société,§"#, "not closed on this line");
    check(JSON, r#""banks": ["#, r#""banks: [§"#, "not closed on this line");
    check(JSON, "Société", "Société§\tA", "needs an escape");
    check(JSON, "{", "§// A title\n{", "JSON has no comments");
    check(JSON, "{", "§/* A title */ // and more\n{", "JSON has no comments");
    check(JSON, "{", "§```json\n{", "Markdown code fence");
    check(RON, "debts", "§\"debts\"", "without quotes");
}

#[test]
fn a_list_is_not_a_record() {
    let error = refusal(&JSON.replace(r#"{"name": "Crédit", "assets": 12.5}"#, r#"["u", 1]"#));
    assert!(error.starts_with("net:5:") && error.contains("expected a bank"), "{error}");
}

#[test]
fn the_other_format_is_recognised() {
    let error = |text, format| parse_network(text, Some(format), "net").unwrap_err().to_string();
    assert!(error(JSON, Format::Ron).contains("looks like JSON"));
    assert!(error(RON, Format::Json).contains("looks like RON"));
}

#[test]
fn an_empty_file() {
    for text in ["", " \n\n", "\u{feff}"] {
        assert_eq!(refusal(text).lines().next(), Some("net:1:1: the file is empty"));
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused_on_its_last_line() {
    for sample in SAMPLES.map(|(_, sample)| sample.replace("70", "7.0e+1")) {
        for (end, _) in sample.trim_end().char_indices().skip(1) {
            for text in [sample[..end].to_owned(), format!("{}\n", &sample[..end])] {
                let error = refusal(&text);
                let line = text.trim_end().lines().count();
                assert!(error.starts_with(&format!("net:{line}:")), "{text}\n{error}");
                assert!(error.contains("cut off"), "{text}\n{error}");
            }
        }
    }
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    for (open, close) in [("[", "]"), ("(", ")"), ("Some(", ")"), ("{\"a\":", "}")] {
        let nest = open.repeat(100_000) + "1" + &close.repeat(100_000);
        assert!(refusal(&nest).starts_with("net:1:"));
        for (_, sample) in SAMPLES {
            let error = refusal(&sample.replace("70", &nest));
            assert!(error.starts_with("net:9:") && error.len() < 600, "{error}");
        }
    }
}

#[test]
fn the_excerpt_underlines_the_fault() {
    let expected = r#"net:9:38: unknown bank "snk"; did you mean "sink"?
  |
9 |         (debtor: "Crédit", creditor: "snk", amount: 70),
  |                                      ^^^^^"#;
    assert_eq!(refusal(&RON.replace(r#"creditor: "sink""#, r#"creditor: "snk""#)), expected);
}

#[test]
fn errors_stay_short_and_printable() {
    let key = format!("\\u001b[2J\u{202e}{}", "x".repeat(100_000));
    let error = refusal(&JSON.replace('\n', "").replace("amount", &key));
    assert!(error.len() < 800, "{error}");
    assert!(error.contains(r"\u{1b}[2J\u{202e}"), "{error}");

    let text = RON.replace(r#"creditor: "sink""#, "creditor: \"\u{1b}[2J\u{7}\"");
    let error = parse_network(&text, None, "a\u{1b}b").unwrap_err().to_string();
    assert!(!error.contains(|c: char| c.is_control() && c != '\n'), "{error:?}");
}

#[test]
fn damaged_files_are_read_or_refused_with_a_place() {
    let pieces = ["(", ")", "[", "]", "{", "}", "\"", "\\", ",", ":", "/", "/*", "//", "\n", "é"];
    let pieces = [&pieces[..], &["\u{200e}", "\0", "r#", "'", ".", "-", "e", "林", ""]].concat();
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for (format, sample) in SAMPLES.into_iter().cycle().take(10_000) {
        let mut text = sample.to_owned();
        for _ in 0..random.usize(1..4) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..4));
            text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
        }
        if let Err(error) = parse_network(&text, Some(format), "net") {
            let line: usize = error.to_string().split(':').nth(1).unwrap().parse().unwrap();
            assert!((1..=text.split('\n').count()).contains(&line), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 5_000);
}
