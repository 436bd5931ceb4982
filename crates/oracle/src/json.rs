//! Networks to and from JSON, for trusted test data: anything malformed panics.

use seqclear_model::{Assets, Bank, DefaultCosts, Network, NetworkBuilder, Number};
use serde_json::{Value, json};

/// The network that this JSON describes, in the shape of a network file. Numbers are integers or
/// strings.
pub fn from_json(file: &Value) -> Network {
    let number = |value: &Value, default: i64| match value {
        Value::Null => Number::from(default),
        Value::String(text) => text.parse().expect("a number"),
        value => value.as_i64().expect("an integer").into(),
    };
    let list = |key: &str| file[key].as_array().into_iter().flatten();
    let mut builder = NetworkBuilder::new();
    for entry in list("banks") {
        let bank = Bank::new(entry["name"].as_str().expect("a name"))
            .with_external_liabilities(number(&entry["external_liabilities"], 0));
        let bank = match &entry["assets"] {
            assets if assets == "inf" => bank.with_infinite_assets(),
            assets => bank.with_assets(number(assets, 0)),
        };
        builder.bank(bank).expect("a valid bank");
    }
    for entry in list("debts").chain(list("swaps")) {
        let bank = |role: &str| entry[role].as_str().map(|name| builder.find(name).expect(name));
        let (debtor, creditor) = bank("debtor").zip(bank("creditor")).expect("two parties");
        let amount = number(&entry["amount"], 1);
        let added = match bank("reference") {
            Some(reference) => builder.swap(debtor, creditor, reference, amount),
            None => builder.debt(debtor, creditor, amount),
        };
        added.expect("a valid contract");
    }
    let share = |name: &str| number(&file["default_costs"][name], 1);
    builder.default_costs(DefaultCosts::new(share("alpha"), share("beta")).expect("shares"));
    builder.build().expect("a valid network")
}

/// The network as a file that `seqclear` reads, so that a failed test can be run by hand.
pub fn to_json(network: &Network) -> Value {
    let name = |bank| &network.bank(bank).name;
    let banks = network.banks().iter().map(|bank| {
        let assets = match &bank.assets {
            Assets::Finite(assets) => assets.to_string(),
            Assets::Infinite => "inf".to_owned(),
        };
        let owed = bank.external_liabilities.to_string();
        json!({"name": bank.name, "assets": assets, "external_liabilities": owed})
    });
    let debts = network.debts().iter().map(|debt| {
        let amount = debt.amount.to_string();
        json!({"debtor": name(debt.debtor), "creditor": name(debt.creditor), "amount": amount})
    });
    let swaps = network.swaps().iter().map(|swap| {
        json!({
            "debtor": name(swap.debtor),
            "creditor": name(swap.creditor),
            "reference": name(swap.reference),
            "amount": swap.amount.to_string(),
        })
    });
    let costs = network.default_costs();
    json!({
        "banks": banks.collect::<Value>(),
        "debts": debts.collect::<Value>(),
        "swaps": swaps.collect::<Value>(),
        "default_costs": {"alpha": costs.alpha().to_string(), "beta": costs.beta().to_string()},
    })
}
