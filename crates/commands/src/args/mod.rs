//! Groups of arguments that commands share. Each turns into validated values once.

mod checkpoint;
mod choice;
mod cluster;
mod costs;
mod csv;
mod destination;
mod encoding;
mod engine;
mod force;
mod html;
mod input;
mod limits;
mod list;
mod losses;
mod model;
mod name_list;
mod ordering;
mod rates;
mod scenario;
mod scheduler;
mod search;
mod shares;
mod shock;
mod tables;

pub(crate) use checkpoint::CheckpointArgs;
pub(crate) use choice::{Choices, name_of, one_of};
pub(crate) use cluster::ClusterArgs;
pub(crate) use csv::{CsvArgs, last_table, write_table};
pub(crate) use destination::DestinationArgs;
pub(crate) use encoding::EncodingArgs;
pub(crate) use engine::EngineArgs;
pub(crate) use force::ForceArgs;
pub(crate) use html::HtmlArgs;
pub(crate) use input::Input;
pub(crate) use limits::{
    LimitArgs, MemoryArgs, SizeArgs, list, positive, seconds, time_left, timeout,
};
pub(crate) use list::List;
pub(crate) use losses::ScenariosArgs;
pub(crate) use ordering::{OrderingArgs, read_witnesses, written_ordering};
pub(crate) use rates::Rates;
pub(crate) use scenario::{ScenarioArgs, SettingArgs};
pub(crate) use scheduler::{SchedulerArgs, bank_list};
pub(crate) use search::{REDUCE, SearchArgs};
pub(crate) use shares::ShareArgs;
pub(crate) use tables::CellArgs;

use anyhow::{Result, anyhow};
use seqclear_formats::not_a_bank;
use seqclear_model::{Bank, BankId, Network, NetworkBuilder};

/// The bank of this name, or an error that suggests the nearest.
pub(crate) fn find_bank(network: &Network, name: &str) -> Result<BankId> {
    network.find(name).ok_or_else(|| {
        if network.references().iter().any(|reference| reference.name == name) {
            return anyhow!(not_a_bank(name));
        }
        anyhow!(no_such_bank(name, network.banks()))
    })
}

/// The message for a name that none of these banks has.
pub fn no_such_bank(name: &str, banks: &[Bank]) -> String {
    let shown: String = name.chars().take(NetworkBuilder::MAX_NAME_LENGTH).collect();
    let wanted = shown.to_lowercase();
    let likeness = |name: &str| strsim::jaro(&wanted, &name.to_lowercase());
    let scored = banks.iter().map(|bank| (likeness(&bank.name), &bank.name));
    match scored.filter(|(score, _)| *score > 0.7).min_by(|a, b| b.0.total_cmp(&a.0)) {
        Some((_, nearest)) => format!("there is no bank {shown:?}; did you mean {nearest:?}?"),
        None => format!("there is no bank {shown:?}"),
    }
}
