//! The accounts of outcomes, against a plain calculation on each endstate of the naive explorer.

use std::ops::RangeInclusive;

use fastrand::Rng;
use seqclear_explore::{Accounts, Losses, OutcomeKind, OutcomeOptions, Ranges, Split, outcomes};
use seqclear_model::{
    Assets, BankId, BankImpact, Baseline, Impact, Loss, Model, Network, Number, ReferenceId,
    Stress, System,
};
use seqclear_oracle::{Cap, Compared, Oracle, State, models, random, seeds};

/// One bank in one state, by the definitions.
#[derive(Debug, Default)]
struct Truth {
    /// Assets less all liabilities, without infinite external assets.
    worth: Number,
    equity: Number,
    destroyed: Number,
    senior_loss: Number,
    outside_loss: Number,
    unpaid: Number,
    is_short: bool,
    pays_in_full: bool,
}

fn truth(network: &Network, state: &State, bank: BankId) -> Truth {
    let rate = |bank: BankId| Number::from(&state.rates[bank.index()]);
    let debts = network.debts().iter().map(|it| (it.debtor, it.creditor, it.amount.clone()));
    let outside = network.outside_swaps().iter().map(|swap| {
        let recovery = &network.references()[swap.reference.index()].recovery;
        (swap.debtor, swap.creditor, &swap.amount * (Number::ONE - recovery))
    });
    let swaps = network.swaps().iter().zip(&state.frozen).map(|(swap, frozen)| {
        let live = || &swap.amount * (Number::ONE - rate(swap.reference));
        (swap.debtor, swap.creditor, frozen.as_ref().map_or_else(live, Number::from))
    });
    let own = network.bank(bank);
    let (mut incoming, mut junior) = (Number::ZERO, own.external_liabilities.clone());
    for (debtor, creditor, amount) in debts.chain(outside).chain(swaps) {
        if creditor == bank {
            incoming += &(amount * rate(debtor));
        } else if debtor == bank {
            junior += &amount;
        }
    }
    let owed = &junior + &own.senior_liabilities;
    let Assets::Finite(external) = &own.assets else {
        let worth = incoming - owed;
        return Truth { equity: worth.clone(), worth, pays_in_full: true, ..Truth::default() };
    };
    let (assets, costs) = (external + &incoming, network.default_costs_of(bank));
    let is_short = !owed.is_zero() && assets < &owed + &own.capital_floor;
    let estate =
        if is_short { costs.alpha() * external + costs.beta() * incoming } else { assets.clone() };
    let senior_loss = (&own.senior_liabilities - &estate).max(Number::ZERO);
    Truth {
        worth: &assets - &owed,
        equity: (&estate - &owed).max(Number::ZERO),
        destroyed: assets - &estate,
        outside_loss: &own.external_liabilities * (Number::ONE - rate(bank)),
        unpaid: junior * (Number::ONE - rate(bank)) + &senior_loss,
        senior_loss,
        is_short,
        pays_in_full: estate >= owed,
    }
}

/// Losses, gains and other recoveries.
fn shocked(network: &Network, rng: &mut Rng) -> Network {
    let mut share = |shares: [i64; 4]| Number::fraction(rng.choice(shares).unwrap(), 20);
    let losses =
        network.bank_ids().map(|bank| (bank, Loss::Share(share([0, 1, 10, -2])))).collect();
    let references = (0..network.references().len()).map(ReferenceId::new);
    let recoveries = references.map(|it| (it, share([0, 5, 10, 20]))).collect();
    network.under(&Stress { name: String::new(), losses, recoveries }).unwrap()
}

/// An endstate's figures.
struct Audit<'a> {
    case: &'a str,
    impact: &'a Impact,
    before: &'a [Truth],
    after: Vec<Truth>,
}

impl Audit<'_> {
    fn assert_within(&self, range: &RangeInclusive<Number>, amount: &Number, what: &str) {
        assert!(range.contains(amount), "{}: {what} is {amount}, not {range:?}", self.case);
    }

    fn assert_banks<'r>(&self, banks: impl IntoIterator<Item = &'r Ranges>) {
        let truths = self.before.iter().zip(&self.after).zip(&self.impact.banks);
        for (ranges, ((before, after), impact)) in banks.into_iter().zip(truths) {
            let accounts = &ranges.accounts;
            self.assert_within(&ranges.unpaid, &after.unpaid, "unpaid");
            self.assert_within(&accounts.destroyed, &after.destroyed, "destroyed");
            self.assert_within(&accounts.senior_loss, &after.senior_loss, "senior");
            self.assert_within(&accounts.outside_loss, &after.outside_loss, "outside");
            let owners = &before.worth - &after.equity;
            self.assert_within(&ranges.owners_loss(impact), &owners, "owners");
            ranges
                .equity_after(impact)
                .inspect(|it| self.assert_within(it, &after.equity, "equity"));
            let is_below = after.is_short && after.pays_in_full;
            assert_ne!(ranges.is_below_floor, Some(!is_below), "{}: {after:?}", self.case);
        }
    }

    fn assert_total(&self, accounts: &Accounts) {
        let sum = |figure: fn(&Truth) -> &Number, banks: &[Truth]| {
            banks.iter().fold(Number::ZERO, |sum, bank| sum + figure(bank))
        };
        let split = accounts.split(self.impact);
        let owners = sum(|it| &it.worth, self.before) - sum(|it| &it.equity, &self.after);
        self.assert_within(&split.owners, &owners, "all owners");
        self.assert_within(&split.destroyed, &sum(|it| &it.destroyed, &self.after), "all costs");
        self.assert_within(&split.senior, &sum(|it| &it.senior_loss, &self.after), "all seniors");
        self.assert_within(&split.outside, &sum(|it| &it.outside_loss, &self.after), "all others");
    }
}

/// Each figure must be one number.
fn assert_adds_up(case: &str, Split { shock, destroyed, owners, senior, outside }: Split) {
    let [destroyed, owners, senior, outside] = [destroyed, owners, senior, outside].map(|range| {
        assert_eq!(range.start(), range.end(), "{case}");
        range.into_inner().0
    });
    assert_eq!(shock + destroyed, owners + senior + outside, "{case}");
}

/// Returns whether the naive explorer could visit all states.
fn compare(case: &str, unshocked: &Network, network: &Network, model: &Model) -> Option<()> {
    let oracle = Oracle::new(network, model);
    let graph = oracle.explore(Cap::QUICK)?;
    let (start, impact) =
        (oracle.initial_state(), &Baseline::new(unshocked, model).impact(network));
    let before = Vec::from_iter(network.bank_ids().map(|bank| truth(unshocked, &start, bank)));
    for ((bank, own), before) in network.bank_ids().zip(&impact.banks).zip(&before) {
        let BankImpact { equity_before, fails_alone, .. } = own;
        let is_finite = network.bank(bank).assets != Assets::Infinite;
        assert_eq!(equity_before.as_ref(), is_finite.then_some(&before.worth), "{case}");
        assert_eq!(*fails_alone, !truth(network, &start, bank).pays_in_full, "{case}");
    }
    let audit = |state: &State| {
        let after = network.bank_ids().map(|bank| truth(network, state, bank)).collect();
        Audit { case, impact, before: &before, after }
    };

    let mut options = OutcomeOptions::default();
    (options.samples, options.search.threads) = (Some(2), 1);
    let (found, system) = (outcomes(network, model, &options), System::new(network, model.clone()));
    let mut ways = vec![None; graph.states.len()];
    ways[0] = Some(Vec::new());
    for at in 0..ways.len() {
        for &(bank, next) in &graph.steps[at] {
            let way = ways[at].iter().flatten().copied().chain([bank]).collect();
            ways[next].get_or_insert(way);
        }
    }
    for end in graph.terminal_states() {
        let (audit, mut state) = (audit(&graph.states[end]), system.initial_state());
        for &bank in ways[end].iter().flatten() {
            let target = system.targets(&state, &[bank]).unwrap().remove(0);
            system.announce(&mut state, bank, target);
        }
        let losses = Losses::of_state(network, model, &state);
        audit.assert_banks(&losses.banks);
        audit.assert_total(&losses.accounts);
        assert_adds_up(case, losses.accounts.split(impact));

        audit.assert_banks(found.banks.iter().map(|bank| bank.proven.as_ref().unwrap()));
        audit.assert_total(found.accounts.as_ref().unwrap());
    }
    for extreme in [&found.fewest, &found.most] {
        let Some(best) = extreme.best.as_ref().filter(|it| it.kind == OutcomeKind::Endstate) else {
            continue;
        };
        let step =
            |at: usize, bank: &BankId| graph.steps[at].iter().find(|it| it.0 == *bank).unwrap().1;
        let audit = audit(&graph.states[best.ordering.iter().flatten().fold(0, step)]);
        audit.assert_total(best.accounts.as_ref().unwrap());
        audit.assert_total(found.accounts_seen.as_ref().unwrap());
        audit.assert_banks(extreme.banks.iter().flatten());
        let is_below = |bank: &BankId| {
            audit.after[bank.index()].is_short && audit.after[bank.index()].pays_in_full
        };
        assert!(best.below_floor.iter().all(is_below), "{case}");
    }
    Some(())
}

#[test]
fn the_accounts_of_every_endstate_add_up_and_outcomes_holds_them() {
    let mut compared = Compared::at_least(200);
    for (seed, (name, network)) in (0..).zip(random::networks(seeds(10))) {
        let real = random::real(&network, seed);
        let unshocked = if seed % 5 == 0 { random::extreme(&real, seed) } else { real };
        let network = shocked(&unshocked, &mut Rng::with_seed(seed));
        for (_, model) in models() {
            compared.some(compare(&format!("{name} under {model}"), &unshocked, &network, &model));
        }
    }
}
