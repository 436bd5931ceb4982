//! The fields that say what was analysed.

use seqclear_explore::Shock;
use seqclear_model::{DefaultCosts, Model, Network};

use super::names::{name, printable};
use super::numbers::{count, counted, percent, setting};
use super::page::{VALUE_WIDTH, pack, pair};
use crate::Scenario;

/// Each label with its lines, of which there may be none.
pub(crate) fn fields(scenario: &Scenario) -> [(&'static str, Vec<String>); 3] {
    let Scenario { network, model, shocks, .. } = scenario;
    [
        ("Network", size(network)),
        ("Model", variants(model, network.default_costs())),
        ("Shock", losses(network, shocks)),
    ]
}

/// The numbers of banks and contracts.
pub(crate) fn counts(network: &Network) -> String {
    let banks = counted(network.banks().len(), "bank");
    let debts = counted(network.debts().len(), "debt");
    let swaps = counted(network.swaps().len(), "swap");
    format!("{banks}, {debts}, {swaps}")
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
fn variants(model: &Model, costs: &DefaultCosts) -> Vec<String> {
    let (alpha, beta) = (setting(costs.alpha()), setting(costs.beta()));
    let late = model.freeze_after().filter(|defaults| defaults.get() > 1);
    let parts = [
        Some(model.to_string()),
        late.map(|defaults| format!("swaps freeze after {} defaults of a bank", count(defaults))),
        model.precision().map(|step| format!("rates rounded down to steps of {}", setting(step))),
        model.expected_swaps().map(|mu| format!("incoming swaps count at {}", percent(mu))),
        (*costs != DefaultCosts::default())
            .then(|| format!("default costs with alpha {alpha} and beta {beta}")),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    pack("", parts.into_iter(), VALUE_WIDTH, usize::MAX)
}

fn losses(network: &Network, shocks: &[Shock]) -> Vec<String> {
    if shocks.is_empty() {
        return Vec::new();
    }
    let rest = if shocks.len() == 1 { "every bank" } else { "every other bank" };
    let losses = shocks.iter().map(|shock| {
        let bank = shock.bank.map_or(rest.into(), |bank| name(network, bank));
        format!("{} at {bank}", percent(&shock.share))
    });
    pack("external assets lost: ", losses, VALUE_WIDTH, 2)
}
