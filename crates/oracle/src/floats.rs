//! Long runs in plain floats, for markets whose states are far too many to list.

use seqclear_model::{Assets, Bank, BankId, Model, Network, Rule};

/// The most rounds of a run. Its second half shows who defaults.
const ROUNDS: usize = 400;
/// A rate that moves by less in a round has converged.
const STILL: f64 = 1e-12;

/// The late part of one run.
#[derive(Debug, Clone)]
pub struct Late {
    /// The banks that were below rate 1 in it, in order.
    pub defaults: Vec<BankId>,
    /// Each bank's lowest and highest rate.
    pub rates: Vec<[f64; 2]>,
    /// The least and the most that all banks together left unpaid.
    pub unpaid: [f64; 2],
    /// Whether the rates converged.
    pub is_at_rest: bool,
}

struct Sheet {
    external: f64,
    /// Apart from its swaps on banks, and from its senior liabilities.
    owed: f64,
    senior: f64,
    floor: f64,
    alpha: f64,
    beta: f64,
}

/// One ordering, of a model without rounding or expected swaps.
pub struct Floats {
    model: Model,
    sheets: Vec<Sheet>,
    /// For each creditor, its debtors with the amounts.
    debts: Vec<Vec<(usize, f64)>>,
    /// Debtor, creditor and reference, the weight, and the value at which it froze.
    swaps: Vec<([usize; 3], f64, Option<f64>)>,
    /// For each bank, the swaps that it is a party to.
    parties: Vec<Vec<usize>>,
    rates: Vec<f64>,
    times: Vec<u32>,
}

impl Floats {
    /// In the initial state.
    pub fn new(network: &Network, model: &Model) -> Self {
        assert!(model.precision().is_none() && model.expected_swaps().is_none());
        let costs = network.default_costs();
        let sheet = |bank: &Bank| Sheet {
            external: match &bank.assets {
                Assets::Finite(assets) => assets.to_f64(),
                Assets::Infinite => f64::INFINITY,
            },
            owed: bank.external_liabilities.to_f64(),
            senior: bank.senior_liabilities.to_f64(),
            floor: bank.capital_floor.to_f64(),
            alpha: bank.alpha.as_ref().unwrap_or(costs.alpha()).to_f64(),
            beta: bank.beta.as_ref().unwrap_or(costs.beta()).to_f64(),
        };
        let mut sheets = Vec::from_iter(network.banks().iter().map(sheet));
        let banks = sheets.len();
        let (mut debts, mut parties) = (vec![Vec::new(); banks], vec![Vec::new(); banks]);
        let mut owe = |debtor: BankId, creditor: BankId, amount: f64| {
            sheets[debtor.index()].owed += amount;
            debts[creditor.index()].push((debtor.index(), amount));
        };
        for debt in network.debts() {
            owe(debt.debtor, debt.creditor, debt.amount.to_f64());
        }
        for swap in network.outside_swaps() {
            let recovery = network.references()[swap.reference.index()].recovery.to_f64();
            owe(swap.debtor, swap.creditor, swap.amount.to_f64() * (1.0 - recovery));
        }
        let mut swaps = Vec::new();
        for (at, swap) in network.swaps().iter().enumerate() {
            let banks = [swap.debtor, swap.creditor, swap.reference].map(BankId::index);
            banks[..2].iter().for_each(|&party| parties[party].push(at));
            swaps.push((banks, swap.amount.to_f64(), None));
        }
        let (rates, times) = (vec![1.0; banks], vec![0; banks]);
        Self { model: model.clone(), sheets, debts, swaps, parties, rates, times }
    }

    fn value(&self, swap: usize) -> f64 {
        let ([.., reference], weight, frozen) = self.swaps[swap];
        frozen.unwrap_or(weight * (1.0 - self.rates[reference]))
    }

    /// What the bank receives if debtors pay at these rates, and what it owes.
    fn position(&self, bank: usize, paid: &[f64]) -> (f64, f64) {
        let mut incoming: f64 = self.debts[bank].iter().map(|&(of, owed)| owed * paid[of]).sum();
        let mut owed = self.sheets[bank].owed;
        for &swap in &self.parties[bank] {
            match self.swaps[swap].0[0] {
                debtor if debtor == bank => owed += self.value(swap),
                debtor => incoming += self.value(swap) * paid[debtor],
            }
        }
        (incoming, owed)
    }

    fn rate(&self, bank: usize, paid: &[f64]) -> f64 {
        let Sheet { external, senior, floor, alpha, beta, .. } = self.sheets[bank];
        let (incoming, owed) = self.position(bank, paid);
        let covers = |assets: f64, needed: f64| assets >= needed * (1.0 - 1e-13);
        let estate = alpha * external + beta * incoming;
        if covers(external + incoming, owed + senior + floor) || covers(estate, owed + senior) {
            1.0
        } else {
            ((estate - senior) / owed).max(0.0)
        }
    }

    fn unpaid(&self, bank: usize) -> f64 {
        let Sheet { external, senior, alpha, beta, .. } = self.sheets[bank];
        let (incoming, owed) = self.position(bank, &self.rates);
        owed * (1.0 - self.rates[bank]) + (senior - alpha * external - beta * incoming).max(0.0)
    }

    fn target(&self, bank: usize) -> f64 {
        let trusts = match self.model.rule() {
            Rule::Plain => return self.rate(bank, &self.rates),
            Rule::Smart => false,
            Rule::Optimistic => true,
        };
        let (mut paid, mut moved) = (vec![1.0; self.rates.len()], 1.0);
        while moved > STILL / 100.0 {
            moved = 0.0;
            for other in (0..paid.len()).filter(|&other| !trusts || self.rates[other] < 1.0) {
                let rate = self.rate(other, &paid);
                moved += std::mem::replace(&mut paid[other], rate) - rate;
            }
        }
        self.rate(bank, &paid)
    }

    /// Lets the bank announce its target. Returns how far its rate moved.
    pub fn turn(&mut self, bank: BankId) -> f64 {
        let (bank, target) = (bank.index(), self.target(bank.index()));
        self.times[bank] += u32::from(target < 1.0 && self.rates[bank] == 1.0);
        if self.model.freeze_after().is_some_and(|last| self.times[bank] >= last.get()) {
            for swap in self.parties[bank].clone() {
                self.swaps[swap].2 = Some(self.value(swap));
            }
        }
        (std::mem::replace(&mut self.rates[bank], target) - target).abs()
    }

    /// Goes on with the turns that `round` gives each time. They must include every bank that can
    /// become updatable.
    pub fn late(mut self, mut round: impl FnMut() -> Vec<BankId>) -> Late {
        let mut late = self.now(false);
        for at in 0..ROUNDS {
            if at == ROUNDS / 2 {
                late = self.now(false);
            }
            let mut moved = 0.0;
            for bank in round() {
                let step = self.turn(bank);
                moved += step;
                if at >= ROUNDS / 2 && step > 0.0 {
                    late.add(&self.now(false));
                }
            }
            if moved < STILL {
                return self.now(true);
            }
        }
        late
    }

    fn now(&self, is_at_rest: bool) -> Late {
        let banks = (0..self.rates.len()).filter(|&bank| self.rates[bank] < 1.0);
        Late {
            defaults: banks.clone().map(BankId::new).collect(),
            rates: self.rates.iter().map(|&rate| [rate; 2]).collect(),
            unpaid: [banks.map(|bank| self.unpaid(bank)).sum(); 2],
            is_at_rest,
        }
    }
}

impl Late {
    fn add(&mut self, other: &Self) {
        let ranges = self.rates.iter_mut().chain([&mut self.unpaid]);
        for (own, other) in ranges.zip(other.rates.iter().chain([&other.unpaid])) {
            *own = [own[0].min(other[0]), own[1].max(other[1])];
        }
        self.defaults.extend(&other.defaults);
        self.defaults.sort_unstable();
        self.defaults.dedup();
    }
}
