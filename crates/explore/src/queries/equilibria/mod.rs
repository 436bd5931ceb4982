//! Static equilibria, and which of them an ordering can reach.
//!
//! Rates are an equilibrium when they give every bank just the rate that it can pay. That depends on
//! the network alone. An equilibrium is *reachable* when it is an endstate under the model.
//!
//! In the paper's branching gadget all rates with u + v = 1 are equilibria, and two are reachable:
//!
//! ```
//! use seqclear_explore::{Options, equilibria};
//! use seqclear_model::{Bank, Model, NetworkBuilder};
//!
//! let mut builder = NetworkBuilder::new();
//! let source = builder.bank(Bank::new("source").with_infinite_assets())?;
//! let u = builder.bank(Bank::new("u").with_external_liabilities(1))?;
//! let v = builder.bank(Bank::new("v").with_external_liabilities(1))?;
//! builder.swap(source, u, v, 1)?;
//! builder.swap(source, v, u, 1)?;
//!
//! let found = equilibria::find(&builder.build()?, &Model::reversible(), &Options::default());
//! assert!(found.is_complete());
//! let [only] = &found.listed[..] else { panic!("expected one entry") };
//! assert_eq!(only.continuum.as_ref().map(|continuum| continuum.dimension), Some(1));
//! assert_eq!(only.reach.endstates.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod clearing;
mod found;

mod listing;
mod nonlinear;
mod solved;

mod propagate;
mod reach;

mod solver;
mod target;

use seqclear_model::{Model, Network, Number, System};

use crate::answer::{InputError, Options, defaults_of};
use crate::support::{Budget, ending, logged};
pub use found::{
    Check, Constraint, Continuum, Equilibria, Equilibrium, Mismatch, Ranges, Reach, Relation,
    Unsolved,
};
use target::Target;

/// Lists the network's equilibria, and marks those that are endstates under the model.
///
/// It always returns: at a limit the result says so, and holds what was proven until then. Of the
/// options it uses `list`, `threads`, `limits`, `max_ordering` and `monitor`.
/// [`Limits::max_states`](crate::Limits::max_states) also limits the cases that it tries.
pub fn find(network: &Network, model: &Model, options: &Options) -> Equilibria {
    let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
    let list = || listing::list(network, options.list, &budget);
    let mut found = logged("default sets", "to list the equilibria", list, |found| {
        format!("{} after {} cases", ending(found.stop_reason), found.cases)
    });
    let solved = found.listed.iter().map(Target::solved);
    let mut targets: Vec<Target> =
        solved.chain(found.unsolved.iter().chain(&found.untried).map(Target::unsolved)).collect();
    let search = reach::mark(&mut targets, network, model, options, &budget);

    let solved = found.listed.iter_mut().map(|entry| &mut entry.reach);
    let unsolved = found.unsolved.iter_mut().chain(&mut found.untried);
    let marks = solved.chain(unsolved.map(|entry| &mut entry.reach));
    marks.zip(targets).for_each(|(reach, target)| *reach = target.reach);
    Equilibria {
        stop_reason: found
            .stop_reason
            .or(search.stop_reason)
            .or(budget.cut_short().filter(|_| found.is_exhaustive())),
        states: search.states,
        endstate_count: search.endstate_count,
        other_endstate: search.other_endstate,
        ..found
    }
}

/// Tests whether these rates, by [`BankId::index`](seqclear_model::BankId::index), are an
/// equilibrium, and if so whether it is an endstate under the model.
///
/// It refuses rates that are not from 0 to 1, or not one for each bank.
pub fn check(
    network: &Network,
    model: &Model,
    rates: &[Number],
    options: &Options,
) -> Result<Check, InputError> {
    InputError::check_rates(network, rates)?;
    let plain = System::new(network, Model::reversible());
    let mut state = plain.initial_state();
    network.bank_ids().zip(rates).for_each(|(bank, rate)| state.set_rate(bank, rate.clone()));
    let mismatch = |(bank, target)| {
        let (rate, balance_sheet) = (state.rate(bank).clone(), plain.balance_sheet(&state, bank));
        Mismatch { bank, rate, target, balance_sheet }
    };
    let updatable = plain.updatable(&state).expect("nothing interrupts it");
    let mut check = Check {
        defaults: defaults_of(&state),
        mismatches: updatable.into_iter().map(mismatch).collect(),
        reach: None,
        stop_reason: None,
    };
    if check.mismatches.is_empty() {
        let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
        let mut target = [Target::point(&check.defaults)];
        let search = reach::mark(&mut target, network, model, options, &budget);
        check.stop_reason = search.stop_reason.or(budget.cut_short());
        check.reach = target.into_iter().next().map(|target| target.reach);
    }
    Ok(check)
}
