//! Each bank's final rate and equity: exact where that is proven, and otherwise as bounds.
//!
//! A report bounds the rates, and two extreme states turn that into bounds on each equity. A bound is
//! exact once an endstate is seen to attain it, and further searches look for those.

mod equity;
mod tally;

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use seqclear_model::{BankId, Bounds, Model, Network, Number, State, System};

use crate::answer::{
    BankOutlook, Basis, DefaultRates, EnclosedDefaults, EnclosedSheet, EnclosedState, Exploration,
    Limits, Options, OtherOutcomes, Outlook, Reduce, Search, StopReason, Verdict,
};
use crate::engine::search::{Searcher, Traversal};
use crate::queries::explore::explore_endstates;
use crate::queries::optimize::Optimum;
use crate::runs::state_after;
use crate::solve::Problem;
use crate::spaces::unreduced::Unreduced;
use crate::support::{Budget, Stopped, Threads, size};
use equity::equity_in;
use tally::{Tally, rates_of};

/// A search's share of that. The rest is for what it finds.
const TABLE_SHARE: f64 = 0.7;
/// The longest that is spent on turning a table's bounds into exact figures.
const TABLE_TIME: Duration = Duration::from_secs(10);
/// The same for the states that are visited to find the frozen swaps.
const TABLE_SEARCH_WORK: usize = 200_000_000;
/// The most endstates that are listed for exact figures, times the size of the network.
const TABLE_LISTING_WORK: usize = 20_000_000;

/// The lowest and the highest value of a figure.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    /// It is proven to hold every value.
    pub range: RangeInclusive<Number>,
    /// Whether both ends are proven to occur. Otherwise they are only bounds.
    pub exact: bool,
}

/// One bank of a [`BankTable`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BankRow {
    /// Its recovery rate.
    pub rate: Span,
    /// Its [equity](seqclear_model::BalanceSheet::equity). None where that is infinite.
    pub equity: Option<Span>,
    /// Whether it is in default in all of the states that the table describes, if that is known.
    pub surely_defaults: Option<bool>,
    /// Whether it is in default in any of them, if that is known. It is never false for a bank that
    /// one of the [`OtherOutcomes`] may topple.
    pub possibly_defaults: Option<bool>,
}

/// What becomes of each bank.
///
/// Under freezing, equity also depends on the values at which swaps froze, so it can differ between
/// two orderings that end at the same rates. The table covers both.
///
/// Its functions may panic on a result or a state of another network.
///
/// ```
/// use seqclear_explore::{BankTable, Options, explore};
/// use seqclear_model::{Bank, Model, NetworkBuilder, Number};
///
/// let mut builder = NetworkBuilder::new();
/// let u = builder.bank(Bank::new("u").with_assets(3))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(1))?;
/// builder.debt(u, v, 4)?;
/// let (network, model, options) = (builder.build()?, Model::reversible(), Options::default());
///
/// let found = explore(&network, &model, &options);
/// let table = BankTable::of_exploration(&network, &model, &found, &options);
/// assert_eq!(table.rows[u.index()].surely_defaults, Some(true));
/// let equity = table.rows[v.index()].equity.as_ref().expect("finite");
/// assert!(equity.exact && *equity.range.start() == Number::from(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BankTable {
    /// What the rows describe.
    pub basis: Basis,
    /// By [`BankId::index`]. Empty for [`Basis::Nothing`].
    pub rows: Vec<BankRow>,
    /// Given if the clock or the user stopped the work on exact figures. More of them may then be
    /// bounds than in another run.
    pub stop_reason: Option<StopReason>,
}

impl BankTable {
    const EMPTY: Self = Self { basis: Basis::Nothing, rows: Vec::new(), stop_reason: None };

    /// The table over all endstates of what [`explore`](crate::explore) found for this network and model, or else
    /// for its limit or enclosure.
    ///
    /// Where the result leaves a figure open it may search again, within the limits of `options`
    /// and for at most ten seconds. What that does not settle stays a bound.
    pub fn of_exploration(
        network: &Network,
        model: &Model,
        found: &Exploration,
        options: &Options,
    ) -> Self {
        let basis = Basis::of(found);
        let rates = match (&found.limit, &found.enclosure, &found.outlook) {
            (Some(limit), ..) => unseen(rates_of(network, limit)),
            (_, Some(enclosure), _) => within(network, enclosure),
            (.., Some(outlook)) => outlook.banks.clone(),
            _ => return Self::EMPTY,
        };
        let (system, budget) = governed(network, model, options);
        let mut tally = Tally::new(&system, basis, rates);
        _ = refine(&mut tally, &system, found, options, &budget);
        tally.into_table(budget.cut_short()).beside(found.other_outcomes.as_ref())
    }

    /// The table at the end of the best ordering that [`optimize`](crate::optimize) found. If it
    /// proved that no ordering ends, this looks for a limit as [`Self::of_exploration`] does.
    pub fn of_optimum(
        network: &Network,
        model: &Model,
        found: &Optimum,
        options: &Options,
    ) -> Self {
        let (system, budget) = governed(network, model, options);
        let Some(best) = &found.best else {
            let endless = found.is_complete().then(|| list(&system, 0, options, &budget));
            return match endless.filter(|found| found.stabilizes == Verdict::Never) {
                Some(found) => Self::of_exploration(network, model, &found, options),
                None => Self { stop_reason: budget.cut_short(), ..Self::EMPTY },
            };
        };
        let rates = match &best.defaults {
            DefaultRates::Enclosed(enclosure) => within(network, enclosure),
            DefaultRates::Exact(defaults) => unseen(rates_of(network, defaults)),
        };
        let tally = Tally::new(&system, Basis::OneEndstate, rates);
        let is_open = !tally.is_exact() && !best.defaults.is_enclosed();
        let table = match best
            .ordering
            .as_ref()
            .filter(|_| is_open)
            .and_then(|it| state_after(&system, it).ok())
        {
            Some(state) => Self::of_state(network, model, &state, true),
            None => tally.into_table(budget.cut_short()),
        };
        table.beside(found.other_outcomes.as_ref())
    }

    /// Calls no bank safe that an ordering without an endstate may topple.
    fn beside(mut self, others: Option<&OtherOutcomes>) -> Self {
        for bank in others.iter().flat_map(|others| &others.banks) {
            self.rows[bank.index()].possibly_defaults.take_if(|defaults| !*defaults);
        }
        self
    }

    /// The table of one state of this network and model, which is an endstate if `stabilized`.
    pub fn of_state(network: &Network, model: &Model, state: &State, stabilized: bool) -> Self {
        let system = System::new(network, model.clone());
        let point = |value: Number| Span { range: value.clone()..=value, exact: true };
        let row = |bank| BankRow {
            rate: point(state.rate(bank).clone()),
            equity: equity_in(&system, state, bank).map(point),
            surely_defaults: Some(!state.rate(bank).is_one()),
            possibly_defaults: Some(!state.rate(bank).is_one()),
        };
        let basis = if stabilized { Basis::OneEndstate } else { Basis::Unsettled };
        Self { basis, rows: network.bank_ids().map(row).collect(), stop_reason: None }
    }

    /// The same for a state that is only enclosed.
    pub fn of_enclosed(state: &EnclosedState, stabilized: bool) -> Self {
        let span =
            |range: RangeInclusive<Number>| Span { exact: range.start() == range.end(), range };
        let row = |(at, sheet): (usize, &EnclosedSheet)| {
            let rate = state.rate(BankId::new(at));
            let defaults = Some(!rate.start().is_one());
            BankRow {
                rate: span(rate),
                equity: sheet.equity.clone().map(span),
                surely_defaults: defaults,
                possibly_defaults: defaults,
            }
        };
        let basis = if stabilized { Basis::OneEndstate } else { Basis::Unsettled };
        Self { basis, rows: state.sheets.iter().enumerate().map(row).collect(), stop_reason: None }
    }
}

fn governed(network: &Network, model: &Model, options: &Options) -> (System, Arc<Budget>) {
    let limits = Limits { timeout: options.limits.timeout.min(TABLE_TIME), ..options.limits };
    let budget = Budget::new(&limits, &options.monitor, &options.tuning);
    (budget.govern(&System::new(network, model.clone())), budget)
}

fn unseen(Bounds { low, high }: Bounds) -> Vec<BankOutlook> {
    let bank = |(low, high)| BankOutlook { proven: low..=high, seen: None };
    low.into_iter().zip(high).map(bank).collect()
}

/// These intervals, and 1 for the other banks.
fn within(network: &Network, enclosure: &EnclosedDefaults) -> Vec<BankOutlook> {
    let mut rates = unseen(rates_of(network, &[]));
    enclosure.iter().for_each(|(bank, range)| rates[bank.index()].proven.clone_from(range));
    rates
}

/// Tries ever more costly ways to exact figures.
fn refine(
    tally: &mut Tally,
    system: &System,
    found: &Exploration,
    options: &Options,
    budget: &Arc<Budget>,
) -> Result<(), Stopped> {
    // What was too long for the search is too long here.
    let is_enclosed = found.fewest.as_ref().is_some_and(|end| end.defaults.is_enclosed());
    if tally.is_exact() || is_enclosed {
        return Ok(());
    }
    let are_all = |found: &Exploration| found.endstate_count == Some(found.endstates.len().into());
    tally.add_endstates(&found.endstates, are_all(found), budget)?;
    tally.add_endstates(found.outlook.iter().flat_map(Outlook::best), false, budget)?;

    let Some(count) = found.endstate_count.as_ref().filter(|count| count.bits() > 0) else {
        return Ok(());
    };
    let listable = usize::try_from(count).ok().filter(|&n| n <= TABLE_LISTING_WORK / size(system));
    if let Some(count) = listable.filter(|_| !are_all(found) && !tally.is_exact()) {
        // Some time is left for what it lists.
        let listed = list(system, count, options, &budget.share(TABLE_SHARE));
        tally.add_endstates(&listed.endstates, are_all(&listed), budget)?;
    }
    if system.model().freezes() && !tally.is_exact() {
        visit_all(tally, system, options, budget)?;
    }
    Ok(())
}

/// Searches again for this many endstates, without their orderings.
fn list(system: &System, list: usize, options: &Options, budget: &Budget) -> Exploration {
    let options = Options {
        reduce: if system.network().has_swaps() { options.reduce } else { Reduce::On },
        list,
        path_stats: false,
        max_ordering: 0,
        graph_states: 0,
        ..options.clone()
    };
    let found =
        explore_endstates(&Problem::within(system, &options, budget.part(u64::MAX, usize::MAX)));
    if let Some(reason) = found.stop_reason.filter(|reason| reason.cuts_short()) {
        budget.stop(reason);
    }
    found
}

/// Reductions keep the rates of the endstates but not their frozen swaps, so this uses none.
fn visit_all(
    tally: &mut Tally,
    system: &System,
    options: &Options,
    budget: &Budget,
) -> Result<(), Stopped> {
    let own = budget.share(TABLE_SHARE).part((TABLE_SEARCH_WORK / size(system)) as u64, usize::MAX);
    let (system, threads) = (own.govern(system), Threads::new(options.threads));
    let mut space = Unreduced::new(&system, &own.tuning);
    let mut searcher =
        Searcher::new(Traversal::new(&system, Search::Dfs), &mut space, &threads, &own);
    searcher.run_to(u64::MAX);
    let visited = searcher.into_visited();
    let (layout, mut state) = (&visited.layout, system.initial_state());
    for &id in &visited.endstates {
        budget.poll()?;
        layout.unpack(&visited.store.state(id), 0..layout.slots().len(), &mut state);
        tally.see(&state);
    }
    if own.reason().is_none() {
        tally.close();
    }
    Ok(())
}
