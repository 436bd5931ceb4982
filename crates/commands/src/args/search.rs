//! The flags that `reach`, `race`, `check` and `strategy` share.

use seqclear_explore::Options;
use seqclear_report::explore::Detail;

use super::{LimitArgs, ReduceName};
use crate::host::Host;
use crate::keywords::keywords;

#[derive(clap::Args)]
pub(crate) struct SearchArgs {
    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    pub(crate) json: bool,

    /// Whether to leave out states that cannot change the answer
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    reduce: ReduceName,

    /// Give defaults and orderings whole, even past one screen or 100,000 steps
    #[arg(long)]
    full_orderings: bool,
}

keywords!(SearchArgs: json, reduce, full_orderings);

impl SearchArgs {
    pub(crate) fn options(&self, limits: &LimitArgs, host: &Host) -> Options {
        let mut options = limits.options(host);
        options.reduce = self.reduce.into();
        if self.full_orderings {
            options.max_ordering = usize::MAX;
        }
        options
    }

    pub(crate) fn detail(&self) -> Detail {
        if self.full_orderings { Detail::Full } else { Detail::Screen }
    }
}
