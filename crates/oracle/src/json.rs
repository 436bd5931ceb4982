//! Networks to and from JSON, for trusted test data: anything malformed panics.

use seqclear_model::{Assets, Bank, DefaultCosts, Network, NetworkBuilder, Number, Reference};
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
        let mut bank = Bank::new(entry["name"].as_str().expect("a name"))
            .with_external_liabilities(number(&entry["external_liabilities"], 0))
            .with_senior_liabilities(number(&entry["senior_liabilities"], 0))
            .with_capital_floor(number(&entry["capital_floor"], 0));
        [bank.alpha, bank.beta] =
            ["alpha", "beta"].map(|key| entry.get(key).map(|it| number(it, 1)));
        let bank = match &entry["assets"] {
            assets if assets == "inf" => bank.with_infinite_assets(),
            assets => bank.with_assets(number(assets, 0)),
        };
        builder.bank(bank).expect("a valid bank");
    }
    for entry in list("references") {
        let reference = Reference::new(entry["name"].as_str().expect("a name"));
        builder.reference(reference.with_recovery(number(&entry["recovery"], 1))).expect("valid");
    }
    for entry in list("debts").chain(list("swaps")) {
        let bank = |role: &str| builder.find(entry[role].as_str().expect(role)).expect(role);
        let (debtor, creditor, amount) =
            (bank("debtor"), bank("creditor"), number(&entry["amount"], 1));
        let added = match entry["reference"].as_str().map(|name| builder.find_reference(name)) {
            Some(Some(outside)) => builder.outside_swap(debtor, creditor, outside, amount),
            Some(None) => builder.swap(debtor, creditor, bank("reference"), amount),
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
        let mut entry = json!({"name": bank.name, "assets": assets, "external_liabilities": owed});
        for (key, value) in [
            ("senior_liabilities", Some(&bank.senior_liabilities).filter(|it| !it.is_zero())),
            ("capital_floor", Some(&bank.capital_floor).filter(|it| !it.is_zero())),
            ("alpha", bank.alpha.as_ref()),
            ("beta", bank.beta.as_ref()),
        ] {
            value.into_iter().for_each(|value| entry[key] = value.to_string().into());
        }
        entry
    });
    let debts = network.debts().iter().map(|debt| {
        let amount = debt.amount.to_string();
        json!({"debtor": name(debt.debtor), "creditor": name(debt.creditor), "amount": amount})
    });
    let swap = |debtor, creditor, reference: &str, amount: &Number| {
        json!({
            "debtor": name(debtor),
            "creditor": name(creditor),
            "reference": reference,
            "amount": amount.to_string(),
        })
    };
    let on_banks = network.swaps().iter();
    let swaps = on_banks.map(|it| swap(it.debtor, it.creditor, name(it.reference), &it.amount));
    let swaps = swaps.chain(network.outside_swaps().iter().map(|it| {
        swap(it.debtor, it.creditor, &network.references()[it.reference.index()].name, &it.amount)
    }));
    let costs = network.default_costs();
    let mut file = json!({
        "banks": banks.collect::<Value>(),
        "debts": debts.collect::<Value>(),
        "swaps": swaps.collect::<Value>(),
        "default_costs": {"alpha": costs.alpha().to_string(), "beta": costs.beta().to_string()},
    });
    let references = network.references().iter();
    if references.len() > 0 {
        let entry = |it: &Reference| json!({"name": it.name, "recovery": it.recovery.to_string()});
        file["references"] = references.map(entry).collect();
    }
    file
}
