//! Losses of external assets.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use seqclear_explore::Shock;
use seqclear_model::{Assets, Network, Number};

use super::find_bank;
use crate::output;

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub(crate) struct ShockArgs {
    /// The share of external assets that every bank loses (3%), or that one bank loses instead
    /// (BANK=100%, repeatable)
    #[arg(long, value_name = "[BANK=]SHARE", value_parser = loss, allow_hyphen_values = true)]
    shock: Vec<Loss>,
}

#[derive(Clone)]
struct Loss {
    bank: Option<String>,
    share: Number,
}

fn loss(text: &str) -> Result<Loss> {
    // A name may hold `=`, but a share cannot.
    Ok(match text.rsplit_once('=') {
        Some((bank, text)) => Loss { bank: Some(bank.to_owned()), share: share(text)? },
        None => Loss { bank: None, share: share(text)? },
    })
}

/// Reads `3%`, `0.03` or `3/100`.
pub(super) fn number_or_percent(text: &str) -> Result<Number> {
    Ok(match text.trim().strip_suffix('%') {
        Some(percent) => &percent.parse::<Number>()? / &Number::from(100),
        None => text.parse()?,
    })
}

pub(super) fn share(text: &str) -> Result<Number> {
    let share = number_or_percent(text)?;
    let in_range = !share.is_negative() && share <= Number::ONE;
    ensure!(in_range, "a share lies between 0% and 100%, and is written like 3% or 0.03");
    Ok(share)
}

impl ShockArgs {
    /// Shocks the network, and returns what was done to it.
    pub(crate) fn apply(&self, network: &mut Network) -> Result<Vec<Shock>> {
        let mut shares = BTreeMap::new();
        for Loss { bank: name, share } in &self.shock {
            let bank = name.as_deref().map(|name| find_bank(network, name));
            let bank = bank.transpose().context("--shock")?;
            if shares.insert(bank, share).is_some() {
                let whom =
                    name.as_ref().map_or("all banks".into(), |name| format!("bank {name:?}"));
                bail!("--shock is given twice for {whom}");
            }
            if let Some(bank) = bank.map(|bank| network.bank(bank))
                && bank.assets == Assets::Infinite
            {
                let name = &bank.name;
                output::note(format_args!("warning: bank {name:?} keeps its infinite assets"));
            }
        }
        for bank in network.bank_ids() {
            if let Some(share) = shares.get(&Some(bank)).or(shares.get(&None)) {
                network.shock(bank, share)?;
            }
        }
        Ok(shares.into_iter().map(|(bank, share)| Shock { bank, share: share.clone() }).collect())
    }
}
