//! Seeded random networks with a dense core of large banks and a periphery of small ones.

use seqclear_model::{Bank, BankId, Network, NetworkBuilder, Rng};

use crate::GadgetError;
use crate::error::check_range;

const MAX_BANKS: usize = 100_000;
/// A core bank's external assets are this many times those of a small one.
const CORE_SCALE: i64 = 50;

/// A network of debts among 5 to 100,000 banks. [`add_swaps`](crate::add_swaps) gives it swaps.
///
/// About √`banks` of them are the core, in which each owes each other one with probability 1/2.
/// Every other bank lends to and borrows from one or two of the core. A bank's equity is 2% to 8% of
/// its external assets, so none defaults without a shock, and about one in six cannot bear 3%.
pub fn core_periphery(banks: usize, seed: u64) -> Result<Network, GadgetError> {
    check_range("the number of banks", banks, 5..=MAX_BANKS)?;
    let rng = &mut Rng::with_seed(seed);
    let core = banks.isqrt();
    let scale = |bank| if bank < core { CORE_SCALE } else { 1 };
    let assets: Vec<i64> = (0..banks).map(|bank| scale(bank) * rng.i64(1_000..=10_000)).collect();
    let debts = draw_debts(rng, &assets, core);
    let mut net_claims = vec![0; banks];
    for &(debtor, creditor, amount) in &debts {
        net_claims[debtor] -= amount;
        net_claims[creditor] += amount;
    }

    let mut builder = NetworkBuilder::new();
    builder.name(format!("A core and a periphery of {banks} banks, seed {seed}"));
    for bank in 0..banks {
        let name = match bank.checked_sub(core) {
            None => format!("core{}", bank + 1),
            Some(at) => format!("bank{}", at + 1),
        };
        // A net borrower holds what it borrowed as external assets.
        let external = assets[bank] + (-net_claims[bank]).max(0);
        let equity = external * rng.i64(200..=800) / 10_000;
        let owed = external + net_claims[bank] - equity;
        builder.bank(Bank::new(name).with_assets(external).with_external_liabilities(owed))?;
    }
    for (debtor, creditor, amount) in debts {
        builder.debt(BankId::new(debtor), BankId::new(creditor), amount)?;
    }
    Ok(builder.build()?)
}

/// Debtor, creditor and amount. A bank lends about a tenth of its assets to the core.
fn draw_debts(rng: &mut Rng, assets: &[i64], core: usize) -> Vec<(usize, usize, i64)> {
    let loan =
        |rng: &mut Rng, bank: usize, loans: i64| assets[bank] * rng.i64(5..=15) / 100 / loans;
    let mut debts = Vec::new();
    for creditor in 0..core {
        for debtor in (0..core).filter(|&debtor| debtor != creditor) {
            if rng.bool() {
                debts.push((debtor, creditor, loan(rng, creditor, core as i64 / 2)));
            }
        }
    }
    for bank in core..assets.len() {
        let links = rng.i64(1..=2);
        for _ in 0..links {
            debts.push((rng.usize(..core), bank, loan(rng, bank, links)));
            debts.push((bank, rng.usize(..core), loan(rng, bank, links)));
        }
    }
    debts
}
