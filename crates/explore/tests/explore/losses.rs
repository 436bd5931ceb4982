//! What is left unpaid and lost, against the balance sheets of all the oracle's terminal states.

use seqclear_explore::{Losses, Reduce, Search, explore};
use seqclear_model::{BankId, Number};
use seqclear_oracle::{Cap, Compared, Oracle, State, models, random, seeds, variant};

use crate::support::options;

/// What the bank leaves unpaid, and what it would receive besides if all debtors paid in full.
fn truth(oracle: &Oracle, state: &State, bank: BankId) -> (Number, Number) {
    let shortfall = |bank: BankId| &Number::ONE - &Number::from(&state.rates[bank.index()]);
    let network = oracle.network();
    let senior = &network.bank(bank).senior_liabilities;
    let mut unpaid = (Number::from(oracle.balance_sheet(state, bank).1) - senior) * shortfall(bank);
    if let Some(estate) = oracle.estate_of(state, bank).filter(|_| !shortfall(bank).is_zero()) {
        unpaid += &(senior - Number::from(estate)).max(Number::ZERO);
    }
    let debts = network.obligations().iter().map(|it| (it.debtor, it.creditor, it.amount.clone()));
    let swaps = network.swaps().iter().zip(&state.frozen).map(|(swap, frozen)| {
        let value = match (oracle.model().expected_swaps(), frozen) {
            (Some(share), _) => &swap.amount * share,
            (None, Some(value)) => Number::from(value),
            (None, None) => &swap.amount * &shortfall(swap.reference),
        };
        (swap.debtor, swap.creditor, value)
    });
    let claims = debts.chain(swaps).filter(|(_, creditor, _)| *creditor == bank);
    let add = |sum: Number, (debtor, _, claim)| &sum + &(&claim * &shortfall(debtor));
    (unpaid, claims.fold(Number::ZERO, add))
}

/// Returns the total that is left unpaid.
pub(crate) fn assert_holds(case: &str, losses: &Losses, oracle: &Oracle, state: &State) -> Number {
    let mut total = Number::ZERO;
    for (bank, ranges) in oracle.network().bank_ids().zip(&losses.banks) {
        let (unpaid, loss) = truth(oracle, state, bank);
        assert!(ranges.unpaid.contains(&unpaid), "{case}: {unpaid} unpaid, {ranges:?}");
        assert!(ranges.loss.contains(&loss), "{case}: {loss} lost, {ranges:?}");
        total = &total + &unpaid;
    }
    assert!(losses.unpaid.contains(&total), "{case}: {total}, {losses:?}");
    total
}

#[test]
fn losses_hold_in_every_endstate_and_are_tight_without_freezing() {
    let whole = options(Reduce::On, Search::Bfs, 1);
    let (mut brief, mut cut) = (whole.clone(), whole.clone());
    (brief.list, cut.limits.max_states) = (1, 2);
    let mut compared = Compared::at_least(500);
    for (seed, (name, network)) in (0..).zip(random::networks(seeds(20))) {
        for model in models().map(|(_, model)| model).into_iter().chain([variant(seed)]) {
            let (case, oracle) = (format!("{name} under {model:?}"), Oracle::new(&network, &model));
            let Some(graph) = compared.some(oracle.explore(Cap::QUICK)) else { continue };
            let ends: Vec<&State> = graph.terminal_states().map(|at| &graph.states[at]).collect();
            for options in [&whole, &brief, &cut].into_iter().filter(|_| !ends.is_empty()) {
                let found = explore(&network, &model, options);
                let losses = Losses::of_exploration(&network, &model, &found).expect(&case);
                let totals = ends.iter().map(|end| assert_holds(&case, &losses, &oracle, end));
                let most = totals.max().unwrap();
                if !model.freezes() && found.endstate_count == Some(found.endstates.len().into()) {
                    assert!((losses.unpaid.end() - &most).to_f64() < 1e-9, "{case}: {losses:?}");
                }
            }
        }
    }
}
