//! The state after an ordering, as a report gives it.

use seqclear_model::{BankId, Run, System};

use super::enclosed::EnclosedRun;
use crate::answer::{DefaultRates, Options, StopReason, defaults_of};
use crate::bounds::fates::Books;
use crate::support::{Budget, Stopped};
use crate::tuning::SHORT_BITS;

/// A witness is enclosed once its exact replay has cost this many bits of changed targets.
const EXACT_WORK: usize = 20_000_000;

const TOO_LONG: Stopped = Stopped { reason: StopReason::NumberSize };

/// The rates after an ordering that is known to replay: exact if that is cheap, and otherwise
/// enclosed if [`Options::enclose`] allows it. Rates that can be given in neither way are an error,
/// which does not stop the budget.
pub(crate) fn rates_after(
    system: &System,
    ordering: &[BankId],
    options: &Options,
    budget: &Budget,
) -> Result<DefaultRates, Stopped> {
    rates_along(system, ordering, options, budget, |_, _| {})
}

/// The same, and tells of each step whether it leaves its bank in default.
pub(crate) fn rates_along(
    system: &System,
    ordering: &[BankId],
    options: &Options,
    budget: &Budget,
    mut observe: impl FnMut(BankId, bool),
) -> Result<DefaultRates, Stopped> {
    let (mut run, mut work, mut rest) = (Run::new(system)?, 0, ordering);
    // Rounded rates are never long, and intervals cannot follow them.
    let may_enclose = options.enclose && system.model().precision().is_none();
    while let [bank, later @ ..] = rest {
        let bits = run.target(*bank).bits();
        if bits > options.limits.max_bits || may_enclose && work > EXACT_WORK {
            break;
        }
        budget.poll()?;
        run.step(*bank)?;
        observe(*bank, !run.state().rate(*bank).is_one());
        work += if bits > SHORT_BITS { bits * run.affected().len() } else { 0 };
        rest = later;
    }
    if rest.is_empty() {
        return Ok(DefaultRates::Exact(defaults_of(run.state())));
    } else if !may_enclose {
        return Err(TOO_LONG);
    }

    let books = Books::new(system, &budget.tuning);
    let mut run = EnclosedRun::after(&books, &run).ok_or(TOO_LONG)?;
    for &bank in rest {
        budget.poll()?;
        run.refresh();
        run.target(bank.index()).ok_or(TOO_LONG)?;
        run.step(bank.index());
        observe(bank, run.rate(bank.index()).is_default);
    }
    Ok(DefaultRates::Enclosed(run.enclosed_defaults()))
}
