//! What a shock does by itself, while every bank still pays in full.

use std::borrow::Cow;

use crate::{Assets, Bank, Debt, Model, Network, Number, Payout};

/// A network before any shock, with every rate at 1. One serves any number of shocks.
#[derive(Debug, Clone)]
pub struct Baseline {
    /// Without the swaps on outside references, whose recoveries a shock may change.
    contracts: Vec<Contracts>,
    banks: Vec<Opening>,
}

/// What a bank's contracts come to with every rate at 1.
#[derive(Debug, Clone, Default)]
struct Contracts {
    claims: Number,
    debts: Number,
}

#[derive(Debug, Clone)]
struct Opening {
    assets: Assets,
    /// Its equity, without infinite external assets.
    worth: Number,
}

/// What a shock does to one bank before any other fails.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BankImpact {
    /// Its assets less all its liabilities before the shock, which may be negative. None if infinite.
    pub equity_before: Option<Number>,
    /// The external assets that it loses. A gain is negative.
    pub shock: Number,
    /// What its equity falls by: the shock, and what its swaps on outside references cost it.
    pub direct_loss: Number,
    /// Whether it cannot pay in full even while every other bank does.
    pub fails_alone: bool,
}

/// What a shock does before the first step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Impact {
    /// The external assets that all banks together lose.
    pub shock: Number,
    /// By [`BankId::index`](crate::BankId::index).
    pub banks: Vec<BankImpact>,
}

impl Impact {
    /// That of all banks together. None if it is infinite.
    pub fn equity_before(&self) -> Option<Number> {
        let add = |sum: Number, bank: &BankImpact| Some(&sum + bank.equity_before.as_ref()?);
        self.banks.iter().try_fold(Number::ZERO, add)
    }
}

impl Baseline {
    /// Adds up the network's contracts. Under expected swaps, a buyer counts them as the model does.
    pub fn new(network: &Network, model: &Model) -> Self {
        let mut contracts = vec![Contracts::default(); network.banks().len()];
        add(&mut contracts, network.debts());
        if let Some(share) = model.expected_swaps() {
            for swap in network.swaps() {
                contracts[swap.creditor.index()].claims += &(share * &swap.amount);
            }
        }
        let all = with_outside_swaps(&contracts, network);
        let opening = |(bank, contracts): (&Bank, &Contracts)| Opening {
            assets: bank.assets.clone(),
            worth: contracts.worth(bank),
        };
        let banks = network.banks().iter().zip(&*all).map(opening).collect();
        Self { contracts, banks }
    }

    /// The impact of the losses and the recoveries by which `shocked` differs from the baseline.
    ///
    /// # Panics
    ///
    /// It may, if `shocked` has other banks.
    pub fn impact(&self, shocked: &Network) -> Impact {
        let contracts = with_outside_swaps(&self.contracts, shocked);
        let impact = |((bank, contracts), before): ((&Bank, &Contracts), &Opening)| {
            let direct_loss = || &before.worth - &contracts.worth(bank);
            let (Assets::Finite(had), Assets::Finite(has)) = (&before.assets, &bank.assets) else {
                let (shock, direct_loss) = (Number::ZERO, direct_loss());
                return BankImpact { equity_before: None, shock, direct_loss, fails_alone: false };
            };
            // Sums of contracts are long fractions, and most networks need none of them here.
            let shock = had - has;
            let direct_loss =
                if shocked.outside_swaps().is_empty() { shock.clone() } else { direct_loss() };
            let fails_alone = if bank.capital_floor.is_zero() {
                direct_loss > before.worth
            } else {
                let costs = shocked.default_costs().for_bank(bank);
                let owed = &contracts.debts + &bank.external_liabilities;
                !Payout::new(has.clone(), bank, &costs).is_solvent(&contracts.claims, &owed)
            };
            BankImpact {
                equity_before: Some(before.worth.clone()),
                shock,
                direct_loss,
                fails_alone,
            }
        };
        let banks = shocked.banks().iter().zip(&*contracts).zip(&self.banks).map(impact);
        let banks = Vec::from_iter(banks);
        Impact { shock: banks.iter().fold(Number::ZERO, |sum, bank| &sum + &bank.shock), banks }
    }
}

impl Contracts {
    fn worth(&self, bank: &Bank) -> Number {
        let owed = &(&self.debts + &bank.external_liabilities) + &bank.senior_liabilities;
        match &bank.assets {
            Assets::Finite(assets) => &(assets + &self.claims) - &owed,
            Assets::Infinite => &self.claims - &owed,
        }
    }
}

fn with_outside_swaps<'a>(contracts: &'a [Contracts], network: &Network) -> Cow<'a, [Contracts]> {
    let mut contracts = Cow::Borrowed(contracts);
    if !network.outside_swaps().is_empty() {
        add(contracts.to_mut(), &network.obligations()[network.debts().len()..]);
    }
    contracts
}

fn add(contracts: &mut [Contracts], debts: &[Debt]) {
    for debt in debts {
        contracts[debt.creditor.index()].claims += &debt.amount;
        contracts[debt.debtor.index()].debts += &debt.amount;
    }
}
