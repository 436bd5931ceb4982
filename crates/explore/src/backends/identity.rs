//! What a search must have in common with the one whose stored states it uses.

use seqclear_model::{Assets, Model, Network};
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use crate::answer::{Options, Reduce, Search};

/// It is stored, so its spelling is part of the checkpoint format.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Identity {
    network: String,
    model: String,
    search: String,
    reduce: String,
}

fn digest(network: &Network) -> String {
    let mut hasher = XxHash3_128::new();
    let mut line = |text: String| hasher.write((text + "\n").as_bytes());
    for (id, bank) in network.bank_ids().zip(network.banks()) {
        let assets = match &bank.assets {
            Assets::Finite(assets) => assets.to_string(),
            Assets::Infinite => "inf".to_owned(),
        };
        line(format!(
            "bank {} {} {assets} {}",
            bank.name.len(),
            bank.name,
            bank.external_liabilities
        ));
        if bank.has_own_terms() {
            let (senior, floor) = (&bank.senior_liabilities, &bank.capital_floor);
            let costs = network.default_costs_of(id);
            line(format!("terms {senior} {floor} {} {}", costs.alpha(), costs.beta()));
        }
    }
    for debt in network.obligations() {
        line(format!("debt {} {} {}", debt.debtor.index(), debt.creditor.index(), debt.amount));
    }
    for swap in network.swaps() {
        let [debtor, creditor, reference] =
            [swap.debtor, swap.creditor, swap.reference].map(|b| b.index());
        line(format!("swap {debtor} {creditor} {reference} {}", swap.amount));
    }
    line(format!("costs {} {}", network.default_costs().alpha(), network.default_costs().beta()));
    format!("{:032x}", hasher.finish_128())
}

impl Identity {
    pub(crate) fn new(network: &Network, model: &Model, options: &Options) -> Self {
        let rule = model.rule();
        let settings = [
            model.freeze_after().map(|defaults| format!("freeze-after {defaults}")),
            model.precision().map(|step| format!("precision {step}")),
            model.expected_swaps().map(|share| format!("expected-swaps {share}")),
        ];
        let model =
            settings.into_iter().flatten().fold(rule.to_string(), |all, one| all + ", " + &one);
        let search = match options.search {
            Search::Bfs => "bfs",
            Search::Dfs => "dfs",
        };
        let reduce = match options.reduce {
            Reduce::Auto => "auto",
            Reduce::On => "on",
            Reduce::Off => "off",
        };
        Self { network: digest(network), model, search: search.into(), reduce: reduce.into() }
    }

    /// How `other` differs from this one, to follow the words "is for".
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let pairs = [
            ("model", &self.model, &other.model),
            ("search order", &self.search, &other.search),
            ("setting of reduce", &self.reduce, &other.reduce),
        ];
        if self.network != other.network {
            return Some("another network, or other shocks, seniority or default costs".to_owned());
        }
        let (what, ours, theirs) = pairs.into_iter().find(|(_, ours, theirs)| ours != theirs)?;
        Some(format!("another {what} ({}, not {ours})", theirs.escape_debug()))
    }
}
