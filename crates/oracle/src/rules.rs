//! The definitions of the model, one function each.

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use seqclear_model::{Assets, Bank, BankId, Model, Network, Rule};

use crate::linear::{plus, solve, times};

/// The banks below rate 1, in order, each with its rate.
pub type Defaults = Vec<(BankId, BigRational)>;

/// The announced rates and the frozen swaps.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// Each bank's rate.
    pub rates: Vec<BigRational>,
    /// For each swap, the value at which it froze.
    pub frozen: Vec<Option<BigRational>>,
    /// How often each party to a swap has defaulted, up to the time that freezes its swaps. Counted
    /// only if that is later than the first.
    pub times: Vec<u32>,
}

impl State {
    /// The banks in default.
    pub fn defaults(&self) -> Defaults {
        let rates = self.rates.iter().cloned().enumerate();
        rates.filter(|(_, rate)| !rate.is_one()).map(|(at, rate)| (BankId::new(at), rate)).collect()
    }
}

/// A network under a model.
#[derive(Debug, Clone)]
pub struct Oracle {
    network: Network,
    model: Model,
    sheets: Vec<Sheet>,
}

/// What a bank has and needs apart from its contracts.
#[derive(Debug, Clone)]
struct Sheet {
    /// None where they are infinite.
    external: Option<BigRational>,
    senior: BigRational,
    floor: BigRational,
    alpha: BigRational,
    beta: BigRational,
}

/// Every contract at its current value.
struct Ledger {
    /// Each bank's total, without the senior ones.
    liabilities: Vec<BigRational>,
    /// For each creditor, its debtors and what they owe it.
    claims: Vec<Vec<(usize, BigRational)>>,
}

impl Ledger {
    fn incoming(&self, bank: usize, rates: &[BigRational]) -> BigRational {
        let paid = self.claims[bank].iter().map(|(debtor, claim)| times(claim, &rates[*debtor]));
        paid.fold(BigRational::zero(), |sum, paid| plus(&sum, &paid))
    }
}

impl Oracle {
    /// The oracle for this network and model.
    pub fn new(network: &Network, model: &Model) -> Self {
        let sheet = |bank: &Bank| Sheet {
            external: match &bank.assets {
                Assets::Finite(assets) => Some(assets.into()),
                Assets::Infinite => None,
            },
            senior: (&bank.senior_liabilities).into(),
            floor: (&bank.capital_floor).into(),
            alpha: bank.alpha.as_ref().unwrap_or(network.default_costs().alpha()).into(),
            beta: bank.beta.as_ref().unwrap_or(network.default_costs().beta()).into(),
        };
        let sheets = network.banks().iter().map(sheet).collect();
        Self { network: network.clone(), model: model.clone(), sheets }
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Every rate is 1 and no swap is frozen.
    pub fn initial_state(&self) -> State {
        State {
            rates: vec![BigRational::one(); self.network.banks().len()],
            frozen: vec![None; self.network.swaps().len()],
            times: vec![0; self.network.banks().len()],
        }
    }

    /// The rate that each bank would announce.
    pub fn targets(&self, state: &State) -> Vec<BigRational> {
        let ledger = self.ledger(state);
        let banks = || 0..state.rates.len();
        let exact: Vec<BigRational> = match self.model.rule() {
            Rule::Plain => banks().map(|bank| self.rate(bank, &ledger, &state.rates)).collect(),
            Rule::Smart => self.clear(&ledger, |_| false),
            Rule::Optimistic => self.clear(&ledger, |bank| state.rates[bank].is_one()),
        };
        let Some(step) = self.model.precision().map(BigRational::from) else { return exact };
        let rounded =
            |rate: BigRational| if rate.is_one() { rate } else { (rate / &step).floor() * &step };
        exact.into_iter().map(rounded).collect()
    }

    /// Each updatable bank, in order, with the state that its step leads to.
    pub fn steps(&self, state: &State) -> Vec<(BankId, State)> {
        let targets = self.network.bank_ids().zip(self.targets(state));
        let updates = targets.filter(|(bank, target)| *target != state.rates[bank.index()]);
        updates.map(|(bank, target)| (bank, self.announce(state, bank, target))).collect()
    }

    /// A bank's assets before default costs, None if infinite, and all its liabilities.
    pub fn balance_sheet(&self, state: &State, bank: BankId) -> (Option<BigRational>, BigRational) {
        let (ledger, bank) = (self.ledger(state), bank.index());
        let external = self.sheets[bank].external.as_ref();
        let assets = external.map(|external| external + ledger.incoming(bank, &state.rates));
        (assets, &ledger.liabilities[bank] + &self.sheets[bank].senior)
    }

    /// What a bank has to pay out after its default costs. None unless it is short.
    pub fn estate_of(&self, state: &State, bank: BankId) -> Option<BigRational> {
        self.estate(bank.index(), &self.ledger(state), &state.rates)
    }

    /// What a bank keeps after its default costs and its creditors. None if that is infinite.
    pub fn equity(&self, state: &State, bank: BankId) -> Option<BigRational> {
        let (assets, liabilities) = self.balance_sheet(state, bank);
        Some((self.estate_of(state, bank).or(assets)? - liabilities).max(BigRational::zero()))
    }

    /// What a bank owes and does not pay, to its senior creditors too.
    pub fn unpaid(&self, state: &State, bank: BankId) -> BigRational {
        let (rate, senior) = (&state.rates[bank.index()], &self.sheets[bank.index()].senior);
        let shared = (self.balance_sheet(state, bank).1 - senior) * (BigRational::one() - rate);
        let Sheet { external, alpha, beta, .. } = &self.sheets[bank.index()];
        let incoming = self.ledger(state).incoming(bank.index(), &state.rates);
        // It bears its default costs until it announces that it has recovered.
        let estate = external.as_ref().map(|external| alpha * external + beta * incoming);
        let estate = estate.filter(|estate| estate < senior && !rate.is_one());
        estate.map_or(shared.clone(), |estate| shared + senior - estate)
    }

    fn announce(&self, state: &State, bank: BankId, rate: BigRational) -> State {
        let mut next = state.clone();
        if let Some(last) = self.model.freeze_after().filter(|_| !rate.is_one()) {
            let defaults = u32::from(state.rates[bank.index()].is_one());
            let times = (state.times[bank.index()] + defaults).min(last.get());
            for (at, swap) in self.network.swaps().iter().enumerate() {
                // A swap of weight zero is no contract, and must not tell states apart.
                if (swap.debtor == bank || swap.creditor == bank) && !swap.amount.is_zero() {
                    if last.get() > 1 {
                        next.times[bank.index()] = times;
                    }
                    if last.get() == 1 || times == last.get() {
                        next.frozen[at] = Some(self.swap_value(state, at));
                    }
                }
            }
        }
        next.rates[bank.index()] = rate;
        next
    }

    fn swap_value(&self, state: &State, at: usize) -> BigRational {
        let swap = &self.network.swaps()[at];
        state.frozen[at].clone().unwrap_or_else(|| {
            let loss = plus(&BigRational::one(), &-&state.rates[swap.reference.index()]);
            times(&(&swap.amount).into(), &loss)
        })
    }

    fn ledger(&self, state: &State) -> Ledger {
        let banks = self.network.banks();
        let mut ledger = Ledger {
            liabilities: banks.iter().map(|bank| (&bank.external_liabilities).into()).collect(),
            claims: vec![Vec::new(); banks.len()],
        };
        let mut owe = |debtor: BankId, creditor: BankId, owed: BigRational, claim: BigRational| {
            ledger.liabilities[debtor.index()] = plus(&ledger.liabilities[debtor.index()], &owed);
            if !claim.is_zero() {
                ledger.claims[creditor.index()].push((debtor.index(), claim));
            }
        };
        for debt in self.network.debts() {
            owe(debt.debtor, debt.creditor, (&debt.amount).into(), (&debt.amount).into());
        }
        for swap in self.network.outside_swaps() {
            let recovery = &self.network.references()[swap.reference.index()].recovery;
            let value = BigRational::from(&swap.amount)
                * (BigRational::one() - BigRational::from(recovery));
            owe(swap.debtor, swap.creditor, value.clone(), value);
        }
        for (at, swap) in self.network.swaps().iter().enumerate() {
            let value = self.swap_value(state, at);
            let expected = self
                .model
                .expected_swaps()
                .map(|share| BigRational::from(share) * BigRational::from(&swap.amount));
            owe(swap.debtor, swap.creditor, value.clone(), expected.unwrap_or(value));
        }
        ledger
    }

    /// What the bank has to pay out if its debtors pay at these rates. None unless it is short.
    fn estate(&self, bank: usize, ledger: &Ledger, rates: &[BigRational]) -> Option<BigRational> {
        let Sheet { external, senior, floor, alpha, beta } = &self.sheets[bank];
        let (external, incoming) = (external.as_ref()?, ledger.incoming(bank, rates));
        let owed = plus(&ledger.liabilities[bank], senior);
        let is_short = !owed.is_zero() && plus(external, &incoming) < plus(&owed, floor);
        is_short.then(|| plus(&times(alpha, external), &times(beta, &incoming)))
    }

    /// The bank's recovery rate if its debtors pay at these rates.
    fn rate(&self, bank: usize, ledger: &Ledger, rates: &[BigRational]) -> BigRational {
        let Some(estate) = self.estate(bank, ledger, rates) else { return BigRational::one() };
        let (left, owed) = (plus(&estate, &-&self.sheets[bank].senior), &ledger.liabilities[bank]);
        if owed.is_zero() {
            return if left.is_negative() { BigRational::zero() } else { BigRational::one() };
        }
        times(&left, &owed.recip()).clamp(BigRational::zero(), BigRational::one())
    }

    /// The greatest clearing vector, where the creditors of trusted banks are paid in full: assume
    /// that all pay, and solve for the banks found insolvent until the rates stand still.
    fn clear(&self, ledger: &Ledger, trusted: impl Fn(usize) -> bool) -> Vec<BigRational> {
        let count = ledger.liabilities.len();
        let mut paid = vec![BigRational::one(); count];
        let mut insolvent = Vec::new();
        loop {
            let rates: Vec<_> = (0..count).map(|bank| self.rate(bank, ledger, &paid)).collect();
            let short = (0..count).filter(|&bank| !trusted(bank) && !rates[bank].is_one());
            let short: Vec<usize> = short.collect();
            if short == insolvent {
                assert!(short.iter().all(|&bank| paid[bank] == rates[bank]), "not a fixed point");
                return rates;
            }
            insolvent = short;
            insolvent.iter().for_each(|&bank| paid[bank] = rates[bank].clone());
            paid = self.settle(ledger, &insolvent, &paid);
        }
    }

    /// Rates for the insolvent banks, no higher than `above`, at which each pays what its seniors
    /// leave. It tries every set of banks that may be left with nothing.
    fn settle(
        &self,
        ledger: &Ledger,
        insolvent: &[usize],
        above: &[BigRational],
    ) -> Vec<BigRational> {
        let has_seniors = |bank: &usize| !self.sheets[*bank].senior.is_zero();
        let (doubtful, sure): (Vec<usize>, Vec<usize>) =
            insolvent.iter().copied().partition(has_seniors);
        let doubtful = Vec::from_iter(doubtful.into_iter().filter(|&bank| !above[bank].is_zero()));
        let solution = |wiped_out: usize| {
            let others = doubtful.iter().enumerate().filter(|(at, _)| wiped_out >> at & 1 == 0);
            let paying = Vec::from_iter(others.map(|(_, &bank)| bank).chain(sure.iter().copied()));
            let mut paid = above.to_vec();
            insolvent.iter().for_each(|&bank| paid[bank] = BigRational::zero());
            let rows = paying.iter().map(|&bank| self.equation(bank, ledger, &paying, &paid));
            for (&bank, rate) in paying.iter().zip(solve(rows.collect())?) {
                paid[bank] = rate;
            }
            let fits = |&bank: &usize| {
                paid[bank] <= above[bank] && paid[bank] == self.rate(bank, ledger, &paid)
            };
            insolvent.iter().all(fits).then_some(paid)
        };
        (0..1 << doubtful.len()).find_map(solution).expect("a fixed point")
    }

    /// `liabilities × rate = alpha × external + beta × incoming − senior`, with the constant last.
    fn equation(
        &self,
        bank: usize,
        ledger: &Ledger,
        unknown: &[usize],
        known: &[BigRational],
    ) -> Vec<BigRational> {
        let column = |bank: usize| unknown.iter().position(|&other| other == bank);
        let Sheet { external, senior, alpha, beta, .. } = &self.sheets[bank];
        let mut row = vec![BigRational::zero(); unknown.len()];
        let mut constant = alpha * external.as_ref().expect("an insolvent bank is finite") - senior;
        row[column(bank).expect("an unknown")] = ledger.liabilities[bank].clone();
        for (debtor, claim) in &ledger.claims[bank] {
            match column(*debtor) {
                Some(column) => row[column] -= beta * claim,
                None => constant += times(&(beta * claim), &known[*debtor]),
            }
        }
        row.push(constant);
        row
    }
}
