//! The fields that say what was analysed.

use seqclear_model::{Assets, DefaultCosts, Model, Network, Number};

use super::amounts::Money;
use super::money::has_real_amounts;
use super::names::{name, printable};
use super::numbers::{count, counted, percent, setting};
use super::page::{VALUE_WIDTH, pack, pair, wrap};
use crate::Scenario;
use crate::scenario::OwnTerms;

/// Each label with its lines, of which there may be none.
pub(crate) fn fields(scenario: &Scenario) -> [(&'static str, Vec<String>); 3] {
    let Scenario { network, model, .. } = scenario;
    [
        ("Network", size(network)),
        ("Model", variants(model, network)),
        ("Shock", [losses(scenario), recoveries(network)].concat()),
    ]
}

/// The numbers of banks and contracts.
pub(crate) fn counts(network: &Network) -> String {
    let banks = counted(network.banks().len(), "bank");
    let debts = counted(network.debts().len(), "debt");
    let swaps = counted(network.swaps().len() + network.outside_swaps().len(), "swap");
    match network.references().len() {
        0 => format!("{banks}, {debts}, {swaps}"),
        references => {
            format!("{banks}, {}, {debts}, {swaps}", counted(references, "outside reference"))
        }
    }
}

/// The counts stay together: beside the title, or else below it.
fn size(network: &Network) -> Vec<String> {
    let counts = counts(network);
    let Some(title) = network.name() else { return vec![counts] };
    let shown: String = title.chars().take(VALUE_WIDTH).collect();
    let title = printable(&shown) + if shown == title { "" } else { "..." };
    pair(&title, ": ", &counts)
}

/// The model's name, and the settings that the name does not tell.
fn variants(model: &Model, network: &Network) -> Vec<String> {
    let costs = network.default_costs();
    let terms = OwnTerms::of(network);
    let at =
        |what: &str, banks| (banks > 0).then(|| format!("{what} at {}", counted(banks, "bank")));
    let owes_outside = network.banks().iter().any(|bank| !bank.external_liabilities.is_zero());
    let (alpha, beta) = (setting(costs.alpha()), setting(costs.beta()));
    let late = model.freeze_after().filter(|defaults| defaults.get() > 1);
    let parts = [
        Some(model.to_string()),
        late.map(|defaults| format!("swaps freeze after {} defaults of a bank", count(defaults))),
        model.precision().map(|step| format!("rates rounded down to steps of {}", setting(step))),
        model.expected_swaps().map(|mu| format!("incoming swaps count at {}", percent(mu))),
        (*costs != DefaultCosts::default())
            .then(|| format!("default costs with alpha {alpha} and beta {beta}")),
        at("own default costs", terms.own_default_costs),
        at("senior liabilities", terms.senior_liabilities)
            .or(owes_outside.then(|| "external liabilities rank equally with debts".to_owned())),
        at("a capital floor", terms.capital_floor),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    pack("", parts.into_iter(), VALUE_WIDTH, usize::MAX)
}

/// The table's scenario, the shares, and what they come to.
fn losses(scenario: &Scenario) -> Vec<String> {
    let Scenario { network, shocks, stress, .. } = scenario;
    let rest = if shocks.len() == 1 { "every bank" } else { "every other bank" };
    let shares = shocks.iter().map(|shock| {
        let bank = shock.bank.map_or(rest.into(), |bank| name(network, bank));
        format!("{} at {bank}", percent(&shock.share))
    });
    let mut lines = Vec::new();
    if let Some(stress) = stress {
        lines.extend(wrap(&format!("the scenario \"{}\"", printable(stress)), VALUE_WIDTH));
    }
    if !shocks.is_empty() {
        let lead =
            if stress.is_some() { "then, of what is left: " } else { "external assets lost: " };
        lines.extend(pack(lead, shares, VALUE_WIDTH, 2));
    }
    let Some((last, total)) = total(scenario).and_then(|total| Some((lines.pop()?, total))) else {
        return lines;
    };
    [lines, pair(&last, ", ", &total)].concat()
}

/// What all banks together lose of their external assets, where that is money.
fn total(Scenario { network, unshocked, stress, .. }: &Scenario) -> Option<String> {
    let before = unshocked.as_ref().filter(|_| stress.is_some() || has_real_amounts(network))?;
    let mut lost = Number::ZERO;
    for (before, after) in before.banks().iter().zip(network.banks()) {
        if let (Assets::Finite(before), Assets::Finite(after)) = (&before.assets, &after.assets) {
            lost += &(before - after);
        }
    }
    let money = Money::of(network);
    Some(match (lost.is_negative(), stress) {
        (true, _) => format!("a net gain of {}", money.amount(&-&lost)),
        (false, Some(_)) => format!("{} of external assets lost in all", money.amount(&lost)),
        (false, None) => format!("{} in all", money.amount(&lost)),
    })
}

/// The outside references that do not pay in full.
fn recoveries(network: &Network) -> Vec<String> {
    let failed = network.references().iter().filter(|reference| !reference.recovery.is_one());
    let pays = failed.map(|it| format!("{} pays {}", printable(&it.name), percent(&it.recovery)));
    match Vec::from_iter(pays) {
        pays if pays.is_empty() => pays,
        pays => pack("outside references: ", pays.into_iter(), VALUE_WIDTH, 2),
    }
}
