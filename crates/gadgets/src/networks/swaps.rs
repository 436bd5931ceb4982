//! Seeded swaps for a network that has none, large enough for the order of defaults to matter.

use std::collections::HashSet;

use seqclear_model::{Assets, BankId, Model, Network, NetworkBuilder, Number, Rng, System};

use crate::GadgetError;
use crate::error::check_range;

const MAX_SWAPS: usize = 100_000;
/// Banks are ranked by how they stand after losing this percentage of their external assets.
const SHOCK_PERCENT: i64 = 3;
/// After this many draws in a row of swaps that exist already, there is taken to be no other.
const MAX_REPEATS: usize = 1_000;

/// The network with `count` more swaps, up to 100,000.
///
/// The weakest banks buy protection on each other from those with the most equity. Of every three
/// swaps two are mutual, between banks that are about equally weak, as in the branching gadget. A
/// mild default costs a few percent, so a swap weighs 1.5 to 3 times its buyer's liabilities: that
/// lets one bank's default rescue another. The swaps are synthetic, and model no real market.
pub fn add_swaps(network: &Network, count: usize, seed: u64) -> Result<Network, GadgetError> {
    check_range("the number of swaps", count, 0..=MAX_SWAPS)?;
    let Market { buyers, sellers } = Market::new(network, count);
    if count > 0 && (buyers.len() < 2 || sellers.is_empty()) {
        return Err(GadgetError::TooManySwaps(count));
    }
    let rng = &mut Rng::with_seed(seed);
    let mut builder = reopen(network)?;
    let mut taken: HashSet<_> =
        network.swaps().iter().map(|swap| [swap.debtor, swap.creditor, swap.reference]).collect();
    let (wanted, mut repeats) = (taken.len() + count, 0);
    while taken.len() < wanted {
        let left = rng.usize(..buyers.len() - 1);
        let bet = (rng.usize(..buyers.len()), rng.usize(..buyers.len()));
        for (buyer, reference) in [(left, left + 1), (left + 1, left), bet] {
            let ((buyer, liabilities), reference) = (&buyers[buyer], buyers[reference].0);
            let seller = sellers[rng.usize(..sellers.len())];
            let weight = liabilities * &Number::fraction(rng.i64(15..=30), 10);
            repeats += 1;
            if *buyer != reference
                && taken.len() < wanted
                && taken.insert([seller, *buyer, reference])
            {
                builder.swap(seller, *buyer, reference, weight)?;
                repeats = 0;
            }
        }
        if repeats > MAX_REPEATS {
            return Err(GadgetError::TooManySwaps(count));
        }
    }
    Ok(builder.build()?)
}

struct Market {
    /// Weakest first, each with its liabilities.
    buyers: Vec<(BankId, Number)>,
    sellers: Vec<BankId>,
}

impl Market {
    fn new(network: &Network, swaps: usize) -> Self {
        let system = System::new(network, Model::reversible());
        let initial = system.initial_state();
        let shock = Number::fraction(SHOCK_PERCENT, 100);
        let (mut sellers, mut weak, mut rich) = (Vec::new(), Vec::new(), Vec::new());
        for bank in network.bank_ids() {
            let sheet = system.balance_sheet(&initial, bank);
            let (Assets::Finite(all), Assets::Finite(external)) =
                (&sheet.assets, &network.bank(bank).assets)
            else {
                sellers.push(bank);
                continue;
            };
            let left = all - &(external * &shock);
            rich.push((&sheet.liabilities - &left, bank));
            if !sheet.liabilities.is_zero() {
                weak.push((&left / &sheet.liabilities, bank, sheet.liabilities));
            }
        }
        let banks = network.banks().len();
        weak.sort();
        weak.truncate((banks / 8).max(swaps / 2).min(banks / 2).max(2));
        let buying: HashSet<_> = weak.iter().map(|(_, bank, _)| *bank).collect();
        rich.sort();
        let others = rich.into_iter().map(|(_, bank)| bank).filter(|bank| !buying.contains(bank));
        sellers.extend(others.take((banks.isqrt() / 2).max(2)));
        Self { buyers: weak.into_iter().map(|(_, bank, owed)| (bank, owed)).collect(), sellers }
    }
}

/// A builder that holds all of the network.
fn reopen(network: &Network) -> Result<NetworkBuilder, GadgetError> {
    let mut builder = NetworkBuilder::new();
    if let Some(title) = network.name() {
        builder.name(title);
    }
    network.unit().into_iter().for_each(|unit| builder.unit(unit));
    builder.default_costs(network.default_costs().clone());
    for bank in network.banks() {
        builder.bank(bank.clone())?;
    }
    for reference in network.references() {
        builder.reference(reference.clone())?;
    }
    for swap in network.outside_swaps() {
        builder.outside_swap(swap.debtor, swap.creditor, swap.reference, swap.amount.clone())?;
    }
    for debt in network.debts() {
        builder.debt(debt.debtor, debt.creditor, debt.amount.clone())?;
    }
    for swap in network.swaps() {
        builder.swap(swap.debtor, swap.creditor, swap.reference, swap.amount.clone())?;
    }
    Ok(builder)
}
