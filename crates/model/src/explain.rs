//! Why a bank announces: what has happened to its contracts since it last did.
//!
//! A bank's target is a function of what it receives and what it owes. So if it is updatable again,
//! one of those amounts has changed, and some announcement changed it.

use crate::target::Valuation;
use crate::{BalanceSheet, BankId, Change, Interrupted, Network, Number, State, System};

/// One bank's side of a contract, by its position in [`obligations`](Network::obligations) or
/// [`swaps`](Network::swaps). What a bank owes on a debt never changes, and is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entry {
    /// What the creditor of this debt, or of this swap on an outside reference, receives.
    DebtReceived(usize),
    /// What the creditor of this swap receives.
    SwapReceived(usize),
    /// What the debtor of this swap owes.
    SwapOwed(usize),
}

impl Entry {
    /// The contract's debtor and creditor, and the reference of a swap.
    ///
    /// # Panics
    ///
    /// If the network has no such contract.
    pub fn banks(self, network: &Network) -> (BankId, BankId, Option<BankId>) {
        match self {
            Self::DebtReceived(at) => {
                (network.obligations()[at].debtor, network.obligations()[at].creditor, None)
            }
            Self::SwapReceived(at) | Self::SwapOwed(at) => {
                let swap = &network.swaps()[at];
                (swap.debtor, swap.creditor, Some(swap.reference))
            }
        }
    }

    /// Whether it is a liability, and not an asset.
    pub fn is_owed(self) -> bool {
        matches!(self, Self::SwapOwed(_))
    }
}

/// An entry whose amount differs from what its bank last went by.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cause {
    /// Which entry.
    pub entry: Entry,
    /// Its amount when the bank last announced or, before that, with every rate at 1.
    pub from: Number,
    /// Its amount now.
    pub to: Number,
    /// Each bank whose announcement has changed it since, with the last step that did, counted
    /// from 1 and in that order. Under the smart rule there may be none: a debtor that is insolvent
    /// from the start pays less before anyone has announced.
    pub through: Vec<(BankId, usize)>,
}

/// Why one step happened.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Explanation {
    /// The step at which the same bank last announced, counted from 1.
    pub since: Option<usize>,
    /// What it has and owes, with its entries at their amounts now.
    pub sheet: BalanceSheet,
    /// The largest change first. Only a bank that is insolvent from the start has none.
    pub causes: Vec<Cause>,
}

#[derive(Debug, Clone, Default)]
struct Amount {
    seen: Number,
    now: Number,
    through: Vec<(BankId, usize)>,
}

/// Follows an ordering, and explains each step. Its memory does not grow with the steps.
///
/// Under the smart rules a debtor pays at its tentative rate, as it does in its creditor's target.
///
/// ```
/// use seqclear_model::{Bank, Explainer, Model, NetworkBuilder, Number, System};
///
/// let mut builder = NetworkBuilder::new();
/// let u = builder.bank(Bank::new("u").with_assets(1))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(2))?;
/// builder.debt(u, v, 4)?;
/// let system = System::new(&builder.build()?, Model::reversible());
///
/// let mut explainer = Explainer::new(&system)?;
/// explainer.step(u, Number::fraction(1, 4))?;
/// let cause = &explainer.step(v, Number::fraction(1, 2))?.causes[0];
/// assert_eq!((&cause.from, &cause.to), (&4.into(), &1.into()));
/// assert_eq!(cause.through, [(u, 1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Explainer<'a> {
    system: &'a System,
    state: State,
    /// The rate at which each bank's creditors take it to pay.
    pays: Vec<Number>,
    /// By [`Self::place`].
    amounts: Vec<Amount>,
    last: Vec<Option<usize>>,
    steps: usize,
    changed: Vec<Entry>,
}

impl<'a> Explainer<'a> {
    /// At the initial state.
    pub fn new(system: &'a System) -> Result<Self, Interrupted> {
        let (network, state) = (system.network(), system.initial_state());
        let mut this = Self {
            system,
            pays: state.rates.clone(),
            amounts: vec![
                Amount::default();
                network.obligations().len() + 2 * network.swaps().len()
            ],
            last: vec![None; state.rates.len()],
            state,
            steps: 0,
            changed: Vec::new(),
        };
        for entry in network.bank_ids().flat_map(|bank| entries(system, bank)) {
            let (amount, place) = (this.value(entry), this.place(entry));
            this.amounts[place] = Amount { seen: amount.clone(), now: amount, through: Vec::new() };
        }
        this.revalue(network.bank_ids().collect(), Vec::new())?;
        Ok(this)
    }

    /// Takes the step in which the bank announces this rate, which has to be its target. After an
    /// error the explainer must not be used further.
    ///
    /// # Panics
    ///
    /// If the network does not [contain](Network::contains) the bank.
    pub fn step(&mut self, bank: BankId, rate: Number) -> Result<Explanation, Interrupted> {
        let system = self.system;
        let (mut causes, book) = (Vec::new(), system.book(bank));
        let (mut incoming, mut liabilities) = (Number::ZERO, book.fixed_liabilities.clone());
        for entry in entries(system, bank) {
            let place = self.place(entry);
            let Amount { seen, now, through } = &mut self.amounts[place];
            let (from, through) = (std::mem::replace(seen, now.clone()), std::mem::take(through));
            *if entry.is_owed() { &mut liabilities } else { &mut incoming } += &*now;
            if from != *now {
                causes.push(Cause { entry, from, to: now.clone(), through });
            }
        }
        causes.sort_by_cached_key(|it| (&it.from - &it.to).min(&it.to - &it.from));
        self.steps += 1;
        let since = self.last[bank.index()].replace(self.steps);

        system.announce(&mut self.state, bank, rate);
        let mut debtors = vec![bank];
        if system.model().properties().clears {
            debtors.extend(system.readers(&self.state, bank, Change::Any, None));
        }
        let on_it = system.swaps_on(bank).iter();
        let on_it = on_it.flat_map(|&swap| [Entry::SwapReceived(swap), Entry::SwapOwed(swap)]);
        self.revalue(debtors, on_it.collect())?;
        for &entry in &self.changed {
            let place = self.place(entry);
            let through = &mut self.amounts[place].through;
            through.retain(|(other, _)| *other != bank);
            through.push((bank, self.steps));
        }
        let sheet = system.sheet_with(bank, || incoming, liabilities);
        Ok(Explanation { since, sheet, causes })
    }

    /// The system that is followed, and its state after the steps so far.
    #[doc(hidden)]
    pub fn position(&self) -> (&'a System, &State) {
        (self.system, &self.state)
    }

    /// The entries that the last step changed, with their new amounts. Before the first step, those
    /// that differ from their amounts with every rate at 1.
    #[doc(hidden)]
    pub fn changed(&self) -> impl Iterator<Item = (Entry, &Number)> {
        self.changed.iter().map(|&entry| (entry, &self.amounts[self.place(entry)].now))
    }

    /// The amount of an entry that its bank last went by.
    #[doc(hidden)]
    pub fn seen(&self, entry: Entry) -> &Number {
        &self.amounts[self.place(entry)].seen
    }

    fn place(&self, entry: Entry) -> usize {
        let debts = self.system.network().obligations().len();
        match entry {
            Entry::DebtReceived(debt) => debt,
            Entry::SwapReceived(swap) => debts + 2 * swap,
            Entry::SwapOwed(swap) => debts + 2 * swap + 1,
        }
    }

    /// Works out these entries again, and what these debtors pay.
    fn revalue(
        &mut self,
        mut debtors: Vec<BankId>,
        mut entries: Vec<Entry>,
    ) -> Result<(), Interrupted> {
        let (system, rule) = (self.system, self.system.model().properties());
        let is_trusted = |bank: BankId| rule.trusts() && self.state.rate(bank).is_one();
        let rates = if rule.clears {
            debtors.retain(|&bank| system.can_default(bank));
            let tentative = system.tentative_rates(&debtors, Valuation::announced(&self.state))?;
            let paid = |(&bank, rate)| if is_trusted(bank) { Number::ONE } else { rate };
            debtors.iter().zip(tentative).map(paid).collect()
        } else {
            Vec::from_iter(debtors.iter().map(|&bank| self.state.rate(bank).clone()))
        };
        for (debtor, rate) in debtors.into_iter().zip(rates) {
            if std::mem::replace(&mut self.pays[debtor.index()], rate) != self.pays[debtor.index()]
            {
                let book = system.book(debtor);
                entries.extend(book.debts_out.iter().copied().map(Entry::DebtReceived));
                entries.extend(book.swaps_out.iter().copied().map(Entry::SwapReceived));
            }
        }
        entries.retain(|&entry| {
            let (amount, place) = (self.value(entry), self.place(entry));
            std::mem::replace(&mut self.amounts[place].now, amount) != self.amounts[place].now
        });
        self.changed = entries;
        Ok(())
    }

    fn value(&self, entry: Entry) -> Number {
        let (system, network) = (self.system, self.system.network());
        let owed = |swap| system.swap_value(swap, &self.state.rates, &self.state);
        let (claim, debtor) = match entry {
            Entry::SwapOwed(at) => return owed(at).unwrap_or_default(),
            Entry::DebtReceived(at) => {
                (network.obligations()[at].amount.clone(), network.obligations()[at].debtor)
            }
            Entry::SwapReceived(at) => {
                let swap = &network.swaps()[at];
                let expected = system.model().expected_swaps().map(|share| share * &swap.amount);
                (expected.or_else(|| owed(at)).unwrap_or_default(), swap.debtor)
            }
        };
        claim * &self.pays[debtor.index()]
    }
}

fn entries(system: &System, bank: BankId) -> impl Iterator<Item = Entry> {
    let book = system.book(bank);
    let debts = book.debts_in.iter().copied().map(Entry::DebtReceived);
    let held = book.swaps_in.iter().copied().map(Entry::SwapReceived);
    debts.chain(held).chain(book.swaps_out.iter().copied().map(Entry::SwapOwed))
}
