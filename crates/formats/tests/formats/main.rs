//! Network files, through the public interface.

mod conditions;
mod dimacs;
mod errors;
mod expectations;
mod files;
mod fixtures;
mod mutated;
mod tables;
mod terms;
mod values;
mod writing;

use seqclear_formats::{Format, parse_network};
use seqclear_model::Network;

const RON: &str = r#"(
    name: "Société",
    banks: [
        (name: "source", assets: "inf"),
        (name: "Crédit", assets: 12.5),
        (name: "sink", external_liabilities: "1/3"),
    ],
    debts: [
        (debtor: "Crédit", creditor: "sink", amount: 70),
    ],
    swaps: [
        (debtor: "source", creditor: "Crédit", reference: "sink", amount: 8),
    ],
    default_costs: (alpha: 0.75, beta: 0.9),
)
"#;

/// The same network, line for line.
const JSON: &str = r#"{
    "name": "Société",
    "banks": [
        {"name": "source", "assets": "inf"},
        {"name": "Crédit", "assets": 12.5},
        {"name": "sink", "external_liabilities": "1/3"}
    ],
    "debts": [
        {"debtor": "Crédit", "creditor": "sink", "amount": 70}
    ],
    "swaps": [
        {"debtor": "source", "creditor": "Crédit", "reference": "sink", "amount": 8}
    ],
    "default_costs": {"alpha": 0.75, "beta": 0.9}
}
"#;

const SAMPLES: [(Format, &str); 2] = [(Format::Ron, RON), (Format::Json, JSON)];

#[track_caller]
fn parse(text: &str) -> Network {
    match parse_network(text, None, "net") {
        Ok(network) => network,
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
fn refusal(text: &str) -> String {
    parse_network(text, None, "net").expect_err(text).to_string()
}
