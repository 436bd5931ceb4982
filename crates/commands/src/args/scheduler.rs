//! Who announces next in a simulation.

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ValueEnum;
use seqclear_explore::Scheduler;
use seqclear_model::{BankId, Network};

use super::{List, find_bank};
use crate::keywords::Field;

#[derive(clap::Args)]
#[command(next_help_heading = "Scheduler")]
pub(crate) struct SchedulerArgs {
    /// Which updatable bank announces next [default: first-come, unless --seed or --priority is
    /// given]
    #[arg(long, value_name = "NAME")]
    scheduler: Option<Name>,

    /// Choose at random, with this seed [default with --scheduler random: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Let these banks go first, in this order, and then the others in the file's
    #[arg(long, value_name = "BANK,...", allow_hyphen_values = true)]
    priority: Option<List>,
}

keywords!(SchedulerArgs: scheduler, seed, priority);
impl Field for Name {}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    /// The one that has been updatable for longest
    FirstCome,
    /// Any of them, with equal chances
    Random,
    /// The first in --priority, or else in the file
    Priority,
}

impl SchedulerArgs {
    pub(crate) fn load(&self, network: &Network) -> Result<Scheduler> {
        Ok(match (self.scheduler, self.seed, &self.priority) {
            (None | Some(Name::FirstCome), None, None) => Scheduler::FirstCome,
            (None | Some(Name::Random), seed, None) => Scheduler::Random(seed.unwrap_or(0)),
            (Some(Name::Priority), None, None) => Scheduler::Priority(Vec::new()),
            (None | Some(Name::Priority), None, Some(first)) => {
                Scheduler::Priority(bank_list(first, network).context("--priority")?)
            }
            (_, Some(_), Some(_)) => bail!("--seed cannot be used with --priority"),
            (_, Some(_), None) => bail!("--seed goes only with --scheduler random"),
            (_, None, Some(_)) => bail!("--priority goes only with --scheduler priority"),
        })
    }
}

/// One or more different banks, written as an ordering is.
pub(crate) fn bank_list(list: &List, network: &Network) -> Result<Vec<BankId>> {
    // The outer layer of the error would speak of steps.
    let names =
        list.map(|name| Ok(name.to_owned())).map_err(|error| anyhow!("{}", error.root_cause()))?;
    ensure!(!names.is_empty(), "expected at least one bank");
    let mut seen = vec![false; network.banks().len()];
    let find = |name: &String| {
        let bank = find_bank(network, name)?;
        ensure!(!std::mem::replace(&mut seen[bank.index()], true), "{name:?} is listed twice");
        Ok(bank)
    };
    names.iter().map(find).collect()
}
