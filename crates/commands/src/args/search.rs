//! The flags that `reach`, `race`, `check` and `strategy` share.

use seqclear_explore::{Options, Reduce};
use seqclear_report::explore::Detail;

use super::{Choices, LimitArgs, one_of};
use crate::host::Host;

pub(crate) const REDUCE: Choices<Reduce> = &[
    ("auto", Reduce::Auto, "Give the full figures where the space is small, and reduce otherwise"),
    ("on", Reduce::On, "Use every reduction and shortcut"),
    ("off", Reduce::Off, "Visit every state"),
];

#[derive(clap::Args)]
pub(crate) struct SearchArgs {
    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    pub(crate) json: bool,

    /// Whether to leave out states that cannot change the answer
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = one_of(REDUCE))]
    reduce: Reduce,

    /// Give defaults and orderings whole, even past one screen or 100,000 steps
    #[arg(long)]
    full_orderings: bool,
}

keywords!(SearchArgs: json, reduce, full_orderings);

impl SearchArgs {
    pub(crate) fn options(&self, limits: &LimitArgs, host: &Host) -> Options {
        let mut options = limits.options(host);
        options.reduce = self.reduce;
        if self.full_orderings {
            options.max_ordering = usize::MAX;
        }
        options
    }

    pub(crate) fn detail(&self) -> Detail {
        if self.full_orderings { Detail::Full } else { Detail::Screen }
    }
}
