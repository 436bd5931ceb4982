//! A network under a model, indexed by bank.

use std::fmt;
use std::sync::Arc;

use crate::whole::WholeBook;
use crate::{Assets, Bank, BankId, Model, Network, Number, Payout, State};

/// A long computation was given up at the request of [`System::with_interrupt`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the computation was interrupted")]
pub struct Interrupted;

/// One bank's contracts, by position in the network. Those of amount zero are left out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Book {
    /// Without external assets where they are infinite, as such a bank is never evaluated.
    pub(crate) payout: Payout,
    /// Its obligations, and its external liabilities that are not senior.
    pub(crate) fixed_liabilities: Number,
    pub(crate) debts_in: Vec<usize>,
    pub(crate) debts_out: Vec<usize>,
    pub(crate) swaps_in: Vec<usize>,
    pub(crate) swaps_out: Vec<usize>,
    /// The references of `swaps_in` and `swaps_out`. Most swaps pay nothing, and these show it fast.
    pub(crate) references_in: Vec<BankId>,
    pub(crate) references_out: Vec<BankId>,
    /// The swaps whose reference this bank is.
    pub(crate) swaps_on: Vec<usize>,
    pub(crate) can_default: bool,
    /// Whether the plain formula gives its target under this model.
    pub(crate) local: bool,
    /// Whether it stands outside a [`Part`](crate::Part), at a given rate.
    pub(crate) pinned: bool,
    /// As in [`System::with_final_defaults`].
    pub(crate) is_final: bool,
    /// For a local bank that can default, if its amounts allow.
    pub(crate) whole: Option<WholeBook>,
}

/// A network under a model: which banks are updatable in a state, and what a step does.
///
/// Clones are cheap.
///
/// # Panics
///
/// Methods may panic on a [`State`] of another system, or on a [`BankId`] that the network does not
/// [contain](Network::contains).
#[derive(Clone)]
pub struct System {
    network: Network,
    model: Model,
    books: Arc<[Book]>,
    /// Where it starts, unless with every rate at 1.
    initial: Option<Arc<State>>,
    interrupt: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    pub(crate) most_insolvent: usize,
    pub(crate) has_whole_targets: bool,
}

impl System {
    /// Indexes the network for this model.
    pub fn new(network: &Network, model: Model) -> Self {
        let mut books: Vec<Book> = network.bank_ids().map(|_| Book::default()).collect();
        for (at, debt) in
            network.obligations().iter().enumerate().filter(|(_, d)| !d.amount.is_zero())
        {
            books[debt.debtor.index()].fixed_liabilities += &debt.amount;
            books[debt.debtor.index()].debts_out.push(at);
        }
        for (book, debts_in) in books.iter_mut().zip(debts_by_creditor(network)) {
            book.debts_in = debts_in;
        }
        for (at, swap) in network.swaps().iter().enumerate().filter(|(_, s)| !s.amount.is_zero()) {
            books[swap.debtor.index()].swaps_out.push(at);
            books[swap.creditor.index()].swaps_in.push(at);
            books[swap.debtor.index()].references_out.push(swap.reference);
            books[swap.creditor.index()].references_in.push(swap.reference);
            books[swap.reference.index()].swaps_on.push(at);
        }
        for (book, bank) in books.iter_mut().zip(network.banks()) {
            book.fixed_liabilities += &bank.external_liabilities;
        }
        Self::with_books(network, model, books)
    }

    /// What [`Self::new`] gives for this network and the same model, if the network differs only in
    /// what its banks have and in their terms. It takes no pass over the contracts.
    #[doc(hidden)]
    pub fn with_banks_of(&self, network: &Network) -> Option<Self> {
        let own = &self.network;
        let owes_the_same =
            |(a, b): (&Bank, &Bank)| a.external_liabilities == b.external_liabilities;
        let is_alike = Arc::ptr_eq(&own.obligations, &network.obligations)
            && Arc::ptr_eq(&own.swaps, &network.swaps)
            && own.banks().iter().zip(network.banks()).all(owes_the_same);
        is_alike.then(|| Self::with_books(network, self.model.clone(), self.books.to_vec()))
    }

    /// Completes books that have their contracts and their fixed liabilities.
    fn with_books(network: &Network, model: Model, mut books: Vec<Book>) -> Self {
        for (book, bank) in books.iter_mut().zip(network.banks()) {
            (book.can_default, book.pinned) = (false, false);
            let costs = network.default_costs().for_bank(bank);
            let Assets::Finite(external) = &bank.assets else {
                book.payout = Payout::new(Number::ZERO, bank, &costs);
                continue;
            };
            book.payout = Payout::new(external.clone(), bank, &costs);
            book.can_default = !book.swaps_out.is_empty()
                || !book.payout.is_solvent(&Number::ZERO, &book.fixed_liabilities);
        }
        for bank in 0..books.len() {
            let at_risk = |debtor: BankId| books[debtor.index()].can_default;
            let book = &books[bank];
            let local = !model.properties().clears
                || !(book.debts_in.iter().any(|&debt| at_risk(network.obligations()[debt].debtor))
                    || book.swaps_in.iter().any(|&swap| at_risk(network.swaps()[swap].debtor)));
            let whole = (local && book.can_default).then(|| WholeBook::new(network, &model, book));
            (books[bank].local, books[bank].whole) = (local, whole.flatten());
        }
        Self {
            network: network.clone(),
            model,
            books: books.into(),
            initial: None,
            interrupt: None,
            most_insolvent: usize::MAX,
            has_whole_targets: true,
        }
    }

    /// Another network under the same model and interrupt.
    pub(crate) fn derive(&self, network: &Network, initial: State, pinned: Vec<bool>) -> Self {
        let mut system = Self::new(network, self.model.clone());
        let books = Arc::get_mut(&mut system.books).expect("not shared yet");
        books.iter_mut().zip(pinned).for_each(|(book, pinned)| book.pinned = pinned);
        system.has_whole_targets = self.has_whole_targets;
        Self { initial: Some(Arc::new(initial)), interrupt: self.interrupt.clone(), ..system }
    }

    /// The same system, in which orderings begin at this state.
    #[doc(hidden)]
    #[must_use]
    pub fn starting_at(self, state: State) -> Self {
        Self { initial: Some(Arc::new(state)), ..self }
    }

    /// The same system, in which these banks never step again once they are in default, and always
    /// pay their creditors as they announced. A swap that no other party can read is then unfrozen
    /// again, so that states which differ only in such swaps are one.
    ///
    /// The caller vouches that this changes no ordering. A [`Run`](crate::Run) cannot follow it, and
    /// bounds on the target of such a bank need its own rate to be a point.
    #[doc(hidden)]
    #[must_use]
    pub fn with_final_defaults(&self, banks: &[BankId]) -> Self {
        let mut books = self.books.to_vec();
        banks.iter().for_each(|bank| books[bank.index()].is_final = true);
        Self { books: books.into(), ..self.clone() }
    }

    /// Whether the bank is one of [those](Self::with_final_defaults).
    #[doc(hidden)]
    #[inline]
    pub fn is_final(&self, bank: BankId) -> bool {
        self.book(bank).is_final
    }

    /// The parties to the swap that can default.
    #[doc(hidden)]
    pub fn parties_at_risk(&self, swap: usize) -> impl Iterator<Item = BankId> {
        let swap = &self.network.swaps()[swap];
        [swap.debtor, swap.creditor].into_iter().filter(|&party| self.can_default(party))
    }

    /// Whether the swap is forgotten once all those parties are in default.
    #[doc(hidden)]
    pub fn may_forget(&self, swap: usize) -> bool {
        self.parties_at_risk(swap).all(|party| self.is_final(party))
    }

    /// Switches the targets in machine integers on or off, which changes only the speed.
    #[doc(hidden)]
    #[must_use]
    pub fn with_whole_targets(self, has_whole_targets: bool) -> Self {
        Self { has_whole_targets, ..self }
    }

    /// Whether it was given a state to [start at](Self::starting_at).
    #[doc(hidden)]
    pub fn has_begun(&self) -> bool {
        self.initial.is_some()
    }

    /// Makes long computations poll `interrupt`, and give up when it returns true.
    #[must_use]
    pub fn with_interrupt(self, interrupt: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { interrupt: Some(Arc::new(interrupt)), ..self }
    }

    /// Makes a clearing give up once it has found more insolvent banks than this. That bounds the
    /// length of its fractions, and so its work.
    #[doc(hidden)]
    #[must_use]
    pub fn with_most_insolvent(self, most_insolvent: usize) -> Self {
        Self { most_insolvent, ..self }
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The model.
    #[inline]
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// False for a bank whose external assets alone let it pay all that it could ever owe.
    #[inline]
    pub fn can_default(&self, bank: BankId) -> bool {
        self.book(bank).can_default
    }

    /// What the bank pays, given what it receives and owes. That holds only if it
    /// [can default](Self::can_default).
    #[doc(hidden)]
    #[inline]
    pub fn payout(&self, bank: BankId) -> &Payout {
        &self.book(bank).payout
    }

    /// The state in which every rate is 1 and no swap is frozen.
    pub fn initial_state(&self) -> State {
        if let Some(initial) = &self.initial {
            return State::clone(initial);
        }
        let swaps = if self.model.freezes() { self.network.swaps().len() } else { 0 };
        let times = vec![0; if self.model.counts_defaults() { self.books.len() } else { 0 }];
        State { rates: vec![Number::ONE; self.books.len()], frozen: vec![None; swaps], times }
    }

    /// The updatable banks, in order, each with the rate that it would announce.
    pub fn updatable(&self, state: &State) -> Result<Vec<(BankId, Number)>, Interrupted> {
        let banks: Vec<BankId> = self.network.bank_ids().collect();
        let targets = self.targets(state, &banks)?;
        Ok(banks.into_iter().zip(targets).filter(|(bank, to)| state.rate(*bank) != to).collect())
    }

    /// Takes a step: sets the bank's rate, and freezes its swaps where the model says so.
    pub fn announce(&self, state: &mut State, bank: BankId, rate: Number) {
        if self.model.freezes() && !rate.is_one() && self.count_default(state, bank) {
            for swap in self.swaps_of(bank) {
                let reference = self.network.swaps()[swap].reference;
                state.frozen[swap].get_or_insert_with(|| state.rates[reference.index()].clone());
            }
        }
        state.set_rate(bank, rate);
        if self.is_final(bank) {
            for swap in self.swaps_of(bank).filter(|&swap| self.may_forget(swap)) {
                if self.parties_at_risk(swap).all(|party| !state.rate(party).is_one()) {
                    state.frozen[swap] = None;
                }
            }
        }
    }

    /// For a bank that announces a rate below 1: whether its swaps are frozen from now on.
    fn count_default(&self, state: &mut State, bank: BankId) -> bool {
        let (Some(times), Some(last)) =
            (state.times.get_mut(bank.index()), self.model.freeze_after())
        else {
            return true;
        };
        if state.rates[bank.index()].is_one() && self.swaps_of(bank).next().is_some() {
            *times = times.saturating_add(1).min(last.get());
        }
        *times == last.get()
    }

    #[inline]
    pub(crate) fn book(&self, bank: BankId) -> &Book {
        &self.books[bank.index()]
    }

    /// Fails once the function of [`Self::with_interrupt`] says so.
    #[doc(hidden)]
    pub fn poll(&self) -> Result<(), Interrupted> {
        if self.interrupt.as_ref().is_some_and(|interrupt| interrupt()) {
            return Err(Interrupted);
        }
        Ok(())
    }
}

/// Creditors come in any order, and short lists of the right size miss the cache less than books do.
fn debts_by_creditor(network: &Network) -> Vec<Vec<usize>> {
    let debts =
        || network.obligations().iter().enumerate().filter(|(_, debt)| !debt.amount.is_zero());
    let mut counts = vec![0; network.banks().len()];
    debts().for_each(|(_, debt)| counts[debt.creditor.index()] += 1);
    let mut lists: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
    debts().for_each(|(at, debt)| lists[debt.creditor.index()].push(at));
    lists
}

impl fmt::Debug for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("System");
        fields.field("network", &self.network).field("model", &self.model).finish_non_exhaustive()
    }
}
