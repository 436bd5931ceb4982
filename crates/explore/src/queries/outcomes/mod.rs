//! Who is in default in the long run, over all orderings.
//!
//! A network of real size has far too many states to visit. So the answer comes from two sides:
//! witnesses show what can happen, and bounds what cannot.

mod evidence;
mod proof;
mod samples;
mod schedule;
mod searched;
mod states;

use seqclear_model::{Model, Network, System};

use crate::answer::{OutcomeOptions, Outcomes};
use crate::bounds::fates::Books;
use crate::support::{Budget, Threads, ending, logged};
use evidence::OutcomeEvidence;
use schedule::Inquiry;
pub(super) use searched::firm_verdict;

/// Finds the fewest and the most defaults in the *outcome* of any fair ordering: the banks whose
/// rates do not tend to 1, whether it ends, converges or loops.
///
/// It always returns: at a limit the result has the witnesses so far, and bounds that are proven.
///
/// ```
/// use seqclear_explore::{Fate, OutcomeOptions, outcomes};
/// use seqclear_model::{Bank, Model, NetworkBuilder};
///
/// // Each bank is rescued by the other's default.
/// let mut builder = NetworkBuilder::new();
/// let source = builder.bank(Bank::new("source").with_infinite_assets())?;
/// let u = builder.bank(Bank::new("u").with_external_liabilities(1))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(1))?;
/// builder.swap(source, u, v, 1)?;
/// builder.swap(source, v, u, 1)?;
///
/// let found = outcomes(&builder.build()?, &Model::reversible(), &OutcomeOptions::default());
/// assert!(found.is_complete());
/// assert_eq!(found.banks_with(Fate::DependsOnOrder), [u, v]);
/// assert_eq!(found.most.bound, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn outcomes(network: &Network, model: &Model, options: &OutcomeOptions) -> Outcomes {
    outcomes_on(&Threads::new(options.search.threads), network, model, options)
}

/// The same on threads that the caller shares among several networks.
pub(super) fn outcomes_on(
    threads: &Threads,
    network: &Network,
    model: &Model,
    options: &OutcomeOptions,
) -> Outcomes {
    let search = &options.search;
    let budget = &Budget::new(&search.limits, &search.monitor, &search.tuning);
    let system = &System::new(network, model.clone());
    let mut evidence = OutcomeEvidence::new(system, search.list);
    let run = || {
        let books = Books::new(&budget.govern(system), &budget.tuning);
        Inquiry { system, books: &books, options, threads, budget }.run(&mut evidence)
    };
    let stop_reason = logged("bounds and witnesses", "for the outcomes", run, |&reason| {
        format!("{} after {} orderings and nodes", ending(reason), budget.counted())
    });
    evidence.report(stop_reason, search)
}
