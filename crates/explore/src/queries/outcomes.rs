//! Who is in default in the long run, over all orderings.
//!
//! A network of real size has far too many states to visit. So the answer comes from two sides:
//! witnesses show what can happen, and bounds what cannot.

use seqclear_model::{Model, Network};

use crate::answer::{Options, OutcomeOptions, Outcomes};
use crate::solve::{Evidence, Fact, HELPFUL, Problem, Want};

/// How many endstates a search lists, in which to look for default sets.
const LISTED: usize = 1000;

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
    let search = &listing(network, &options.search);
    let problem = Problem {
        seed: options.seed,
        samples: options.samples,
        default_sets: options.search.list.max(1),
        ..Problem::new(network, model, search)
    };
    problem.solve(|solver| {
        let stop_reason = solver.run(|evidence| wants(&problem, evidence));
        solver.evidence.outcomes(stop_reason, &options.search)
    })
}

/// The options for the searches of states. A large network has fewer endstates listed.
pub(super) fn listing(network: &Network, options: &Options) -> Options {
    let size = network.banks().len() + network.obligations().len() + network.swaps().len();
    let list = options.list.max(LISTED.min(200 * LISTED / size.max(1)));
    Options { list, enclose: true, path_stats: false, graph_states: 0, ..options.clone() }
}

pub(super) fn wants(problem: &Problem, evidence: &Evidence) -> Vec<Want> {
    let small = problem.small_search();
    let mut wants = vec![
        Want::needed(Fact::Outcomes).after(small),
        Want::optional(Fact::AtRest, problem.tuning().optional_work).after(small),
        Want::optional(Fact::Fates, HELPFUL).after(small),
        Want::optional(Fact::Figures, HELPFUL),
    ];
    if problem.samples != Some(0) {
        wants.push(Want::optional(Fact::Observed, HELPFUL));
    }
    if evidence.has(Fact::Figures) {
        return wants;
    } else if problem.is_small() {
        wants.push(Want::optional(Fact::States, small));
    }
    // Where an ordering converges without arriving, a search can only end by a proof, and soon.
    let patience = if evidence.has_limits() { problem.first_reduced_search() } else { HELPFUL };
    let delay = if problem.is_symbolic() { 0 } else { 2 * small };
    let is_open = !evidence.has(Fact::Outcomes);
    if problem.is_symbolic() || is_open && !evidence.has(Fact::AtRest) {
        wants.push(Want::optional(Fact::Endstates, patience).after(delay));
    } else if is_open && evidence.settles.is_none() {
        // A search can still show that every ordering ends.
        let patience = patience.min(problem.tuning().optional_work * 10);
        wants.push(Want::optional(Fact::Verdict, patience).after(delay));
    }
    if is_open && !evidence.has_limits() {
        wants.push(Want::optional(Fact::Loops, 30 * small).after(delay));
    }
    wants
}
