//! Seeded random markets in which dealers trade swaps with each other and with their clients.

use std::collections::HashSet;
use std::ops::Range;

use seqclear_model::{Bank, BankId, DefaultCosts, Network, NetworkBuilder, Number, Rng};

use crate::GadgetError;
use crate::error::check_range;

const MAX_BANKS: usize = 20_000;
const MAX_SWAPS: usize = 100_000;
/// A swap weighs about this many thousandths of the assets of its smaller party.
const WEIGHT: i64 = 15;

/// A market of 10 to 20,000 banks with default costs of 40%, and with up to 100,000 swaps, or as
/// many as fit.
///
/// About √`banks` of them are dealers, which all lend to each other. A third are firms, which only
/// borrow, and the rest are the dealers' clients. Every swap has a dealer on at least one side, and
/// four in five are on firms. A bank's equity is 3% to 8% of its external assets, so none defaults
/// without a shock.
pub fn dealers(banks: usize, swaps: usize, seed: u64) -> Result<Network, GadgetError> {
    check_range("the number of banks", banks, 10..=MAX_BANKS)?;
    let mut market = Market::new(banks, seed);
    check_range("the number of swaps", swaps, 0..=MAX_SWAPS.min(market.room()))?;
    let debts = market.draw_debts();
    let mut net_claims = vec![0; banks];
    for &(debtor, creditor, amount) in &debts {
        net_claims[debtor] -= amount;
        net_claims[creditor] += amount;
    }

    let mut builder = NetworkBuilder::new();
    builder.name(format!("A market of {banks} dealers, clients and firms, seed {seed}"));
    builder.default_costs(DefaultCosts::new(Number::fraction(3, 5), Number::fraction(3, 5))?);
    for (bank, net_claims) in net_claims.into_iter().enumerate() {
        // A net borrower holds what it borrowed as external assets.
        let external = market.assets[bank] + (-net_claims).max(0);
        let owed = external + net_claims - external * market.rng.i64(300..=800) / 10_000;
        let sheet = Bank::new(market.name(bank)).with_assets(external);
        builder.bank(sheet.with_external_liabilities(owed))?;
    }
    for (debtor, creditor, amount) in debts {
        builder.debt(BankId::new(debtor), BankId::new(creditor), amount)?;
    }
    let mut drawn = HashSet::new();
    while drawn.len() < swaps {
        let (parties, weight) = market.draw_swap();
        if drawn.insert(parties) {
            let [seller, buyer, reference] = parties.map(BankId::new);
            builder.swap(seller, buyer, reference, weight)?;
        }
    }
    Ok(builder.build()?)
}

struct Market {
    rng: Rng,
    dealers: Range<usize>,
    clients: Range<usize>,
    firms: Range<usize>,
    assets: Vec<i64>,
}

impl Market {
    fn new(banks: usize, seed: u64) -> Self {
        let (mut rng, dealers, firms) = (Rng::with_seed(seed), banks.isqrt(), banks - banks / 3);
        let range = |bank| if bank < dealers { 500_000..=1_500_000 } else { 5_000..=30_000 };
        let assets = (0..banks).map(|bank| rng.i64(range(bank))).collect();
        Self { rng, dealers: 0..dealers, clients: dealers..firms, firms: firms..banks, assets }
    }

    /// The number of different swaps on firms.
    fn room(&self) -> usize {
        let pairs = self.dealers.len() * (self.dealers.len() - 1 + 2 * self.clients.len());
        pairs.saturating_mul(self.firms.len())
    }

    fn name(&self, bank: usize) -> String {
        let kinds = [("dealer", &self.dealers), ("client", &self.clients), ("firm", &self.firms)];
        let (kind, banks) = kinds.into_iter().find(|kind| kind.1.contains(&bank)).expect("a bank");
        format!("{kind}{}", bank - banks.start + 1)
    }

    fn any(&mut self, banks: Range<usize>) -> usize {
        self.rng.usize(banks)
    }

    /// From a half to one and a half times this many thousandths of the bank's assets.
    fn share(&mut self, bank: usize, thousandths: i64) -> i64 {
        self.assets[bank] * thousandths * self.rng.i64(50..=150) / 100_000
    }

    /// Debtor, creditor and amount.
    fn draw_debts(&mut self) -> Vec<(usize, usize, i64)> {
        let (mut debts, dealers) = (Vec::new(), self.dealers.clone());
        for creditor in dealers.clone() {
            for debtor in dealers.clone().filter(|&debtor| debtor != creditor) {
                debts.push((debtor, creditor, self.share(creditor, 120) / dealers.len() as i64));
            }
        }
        for client in self.clients.clone() {
            debts.push((client, self.any(dealers.clone()), self.share(client, 50)));
            debts.push((self.any(dealers.clone()), client, self.share(client, 50)));
        }
        for firm in self.firms.clone() {
            debts.push((firm, self.any(0..self.firms.start), self.share(firm, 10)));
        }
        debts
    }

    /// Seller, buyer and reference, and the weight.
    fn draw_swap(&mut self) -> ([usize; 3], i64) {
        loop {
            let dealer = self.any(self.dealers.clone());
            let others = if self.rng.u8(..3) == 0 { &self.dealers } else { &self.clients };
            let other = self.any(others.clone());
            let references = if self.rng.u8(..5) == 0 { &self.dealers } else { &self.firms };
            let reference = self.any(references.clone());
            if dealer != other && ![dealer, other].contains(&reference) {
                let (seller, buyer) =
                    if self.rng.bool() { (dealer, other) } else { (other, dealer) };
                return ([seller, buyer, reference], self.share(other, WEIGHT));
            }
        }
    }
}
