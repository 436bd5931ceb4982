//! The command line's parsers. They are private, so their files are included.

#![allow(dead_code, reason = "only the parsers are called")]

#[path = "../../../crates/commands/src/args/encoding.rs"]
mod encoding;
#[path = "../../../crates/commands/src/args/input.rs"]
mod input;
#[path = "../../../crates/commands/src/args/list.rs"]
mod list;
#[path = "../../../crates/commands/src/args/name_list.rs"]
mod name_list;
#[path = "../../../crates/commands/src/args/ordering.rs"]
mod ordering;
#[path = "../../../crates/commands/src/args/rates.rs"]
mod rates;
#[path = "../../../crates/commands/src/args/shares.rs"]
mod shares;
#[path = "../../../crates/commands/src/args/shock.rs"]
mod shock;

use anyhow::{Context, Result};
use seqclear_model::{BankId, Network, Number};

pub(crate) use self::encoding::EncodingArgs;
use self::input::Input;
use self::list::List;
pub(crate) use self::ordering::OrderingArgs;
pub(crate) use self::shares::ShareArgs;
pub(crate) use self::shock::ShockArgs;

pub(crate) fn names(text: &str) -> Result<Vec<String>> {
    name_list::split(text)
}

pub(crate) fn rates(text: &str, network: &Network) -> Result<Vec<Number>> {
    rates::Rates::Text(text.to_owned()).load(network)
}

fn find_bank(network: &Network, name: &str) -> Result<BankId> {
    network.find(name).context("there is no such bank")
}
