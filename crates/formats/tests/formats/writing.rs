//! Written networks read back as they were.

use seqclear_formats::{Format, NetworkFile};
use seqclear_model::{Bank, NetworkBuilder, Number};

use crate::{SAMPLES, parse};

#[test]
fn the_layout_is_one_record_a_line() {
    for (format, sample) in SAMPLES {
        assert_eq!(NetworkFile::new(parse(sample)).to_text(format), sample);
    }
}

#[test]
fn only_numbers_that_a_float_keeps_are_bare() {
    let json =
        |amount| NetworkFile::new(parse(&crate::RON.replace("70", amount))).to_text(Format::Json);
    assert!(json("\"1/8\"").contains(r#""amount": 0.125}"#));
    assert!(json("9007199254740993").contains(r#""amount": "9007199254740993"}"#));
}

#[test]
fn random_networks_round_trip() {
    let pieces = ["\"", "\\", "\n", "\r", "\0", "\u{1b}", "\u{202e}", "é", "🏦", "//", "/*", " "];
    let numbers = ["0", "1", "0.001", "22/7", "1e300", "1e-300", "12345678901234567890.5"];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let mut builder = NetworkBuilder::new();
        let mut text = || (0..3).map(|_| random.choice(pieces).unwrap()).collect::<String>();
        builder.name(text());
        let names = ["u", "v", "w"].map(|name| text() + name + &text());
        let mut number = || random.choice(numbers).unwrap().parse::<Number>().unwrap();
        let [u, v, w] = names.map(|name| {
            let bank = Bank::new(name).with_assets(number()).with_external_liabilities(number());
            builder.bank(bank).unwrap()
        });
        builder.debt(v, u, number()).unwrap();
        builder.debt(u, w, number()).unwrap();
        builder.swap(w, u, v, number()).unwrap();
        let network = builder.build().unwrap();
        for format in [Format::Ron, Format::Json] {
            let written = NetworkFile::new(network.clone()).to_text(format);
            assert!(!written.contains(|c: char| c.is_control() && c != '\n'));
            assert_eq!(parse(&written), network);
        }
    }
}
