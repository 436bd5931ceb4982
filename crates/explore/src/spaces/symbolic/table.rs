//! What a bank's step writes into one slot, for every combination of the values that it reads.
//!
//! The model works out each entry, so there is no second formula for targets. Listing all 2²⁰
//! combinations of twenty swaps would be too slow, and two things cut that short. Once the inputs so
//! far decide the target, the rest are not tried. And two combinations that leave the bank with the
//! same balance sheet share what follows. Where that is not enough, a table is *listed*: it has only
//! the combinations that were found to be reachable.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use seqclear_model::{Assets, BankId, Bounds, Number, State, System};

use super::values::Domain;
use super::{Failure, MOST_VALUES, OUT_OF_WORK, Unsuitable};
use crate::engine::packed::Slots;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Value(Number),
    /// For the combinations that a listed table lacks.
    Unknown,
    /// The earlier entry that holds for each value of this slot.
    Choice(usize, Vec<usize>),
}

/// The last entry holds for every state.
#[derive(Default)]
pub(super) struct Table(pub(super) IndexSet<Entry, FxBuildHasher>);

impl Table {
    /// From the values for some combinations, each a place in the domain of each input, in order.
    pub(super) fn listed(
        rows: &[(&Vec<u16>, &Number)],
        inputs: &[usize],
        domains: &[Domain],
    ) -> Self {
        let mut table = Self::default();
        table.add_rows(rows, inputs, domains);
        table
    }

    /// The rows agree on all inputs before these.
    fn add_rows(
        &mut self,
        rows: &[(&Vec<u16>, &Number)],
        inputs: &[usize],
        domains: &[Domain],
    ) -> usize {
        let Some((row, value)) = rows.first() else { return self.0.insert_full(Entry::Unknown).0 };
        let inputs = &inputs[inputs.iter().take_while(|&&slot| domains[slot].len() == 1).count()..];
        let Some((&slot, later)) = inputs.split_first() else {
            return self.0.insert_full(Entry::Value((*value).clone())).0;
        };
        let start =
            |code| rows.partition_point(|it| usize::from(it.0[row.len() - inputs.len()]) < code);
        let choice = |code| self.add_rows(&rows[start(code)..start(code + 1)], later, domains);
        let choices = (0..domains[slot].len()).map(choice).collect();
        self.add_choice(slot, choices)
    }

    fn add_choice(&mut self, slot: usize, choices: Vec<usize>) -> usize {
        match choices.iter().all(|&choice| choice == choices[0]) {
            true => choices[0],
            false => self.0.insert_full(Entry::Choice(slot, choices)).0,
        }
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Number> {
        self.0.iter().filter_map(|entry| if let Entry::Value(it) = entry { Some(it) } else { None })
    }

    /// The slots that matter, possibly repeated.
    pub(super) fn reads(&self) -> impl Iterator<Item = usize> {
        self.0
            .iter()
            .filter_map(|it| if let Entry::Choice(slot, _) = it { Some(*slot) } else { None })
    }
}

/// Between two tables, its state has each slot's first value and its bounds hold every value.
pub(super) struct Tabulator<'a> {
    system: &'a System,
    slots: Slots,
    domains: &'a [Domain],
    state: State,
    bounds: Bounds,
    /// How many more combinations may be tried.
    pub(super) tries: u64,
    /// The same for any one table.
    table_tries: u64,
}

/// One table in the making.
struct Draft {
    bank: BankId,
    slot: usize,
    /// Each with the place of the last input with which it shares a contract.
    inputs: Vec<(usize, usize)>,
    /// By the number of inputs so far, the balance sheet, and the inputs that it does not sum up.
    known: FxHashMap<(usize, Vec<Number>), usize>,
    table: Table,
    values: usize,
    /// How many more combinations it may try.
    tries: u64,
}

impl<'a> Tabulator<'a> {
    pub(super) fn new(
        system: &'a System,
        domains: &'a [Domain],
        tries: u64,
        table_tries: u64,
    ) -> Self {
        let state = system.initial_state();
        let bounds = Bounds::point(&state);
        let mut new =
            Self { system, slots: Slots::new(system), domains, state, bounds, tries, table_tries };
        (0..new.slots.len()).for_each(|slot| new.release(slot));
        new
    }

    /// The bank's target if `slot` is its rate. Otherwise what its default leaves in that slot.
    pub(super) fn table(
        &mut self,
        bank: BankId,
        slot: usize,
        inputs: &[usize],
    ) -> Result<Table, Failure> {
        let (network, slots) = (self.system.network(), self.slots);
        let mut inputs = inputs.to_vec();
        inputs.retain(|&input| self.domains[input].len() > 1);
        // Bounds take a swap that is not yet frozen to freeze within its reference's interval. So
        // that interval must not close before the swap has its value.
        let reference = |slot| slots.swap(slot).map(|swap| network.swaps()[swap].reference.index());
        inputs.sort_by_key(|&input| reference(input).map_or((input, 1), |bank| (bank, 0)));
        // Nothing is decided before it is known whether a final bank is in default.
        if self.system.is_final(bank) {
            inputs.sort_by_key(|&input| reference(input).unwrap_or(input) != bank.index());
        }
        let places: FxHashMap<usize, usize> = inputs.iter().copied().zip(0..).collect();
        let mut debtors = self.system.debtors(bank);
        let is_summed = slot == bank.index()
            && (!self.system.model().properties().clears
                || debtors.all(|it| !self.system.can_default(it) || self.system.is_final(it)));
        let last = if is_summed { 0 } else { usize::MAX };
        let mut inputs: Vec<_> = inputs.into_iter().map(|input| (input, last)).collect();
        for at in self.system.swaps_of(bank).filter(|_| is_summed) {
            let swap = &network.swaps()[at];
            let factors =
                [Some(swap.debtor.index()), Some(swap.reference.index()), slots.frozen(at)];
            let factors = || factors.iter().flatten().filter_map(|slot| places.get(slot).copied());
            let last = factors().max().unwrap_or(0);
            factors().for_each(|place| inputs[place].1 = inputs[place].1.max(last));
        }
        let mut draft = Draft {
            bank,
            slot,
            inputs,
            known: FxHashMap::default(),
            table: Table::default(),
            values: 0,
            tries: self.table_tries / if is_summed || slot != bank.index() { 1 } else { 100 },
        };
        let whole = self.entry(&mut draft, 0);
        draft.inputs.iter().for_each(|&(input, _)| self.release(input));
        let whole = whole?;
        debug_assert_eq!(whole + 1, draft.table.0.len());
        Ok(draft.table)
    }

    pub(super) fn spend(&mut self, tries: u64) -> Result<(), Failure> {
        self.tries = self.tries.checked_sub(tries).ok_or(OUT_OF_WORK)?;
        Ok(self.system.poll()?)
    }

    /// The entry for the values that the first `fixed` inputs now have.
    fn entry(&mut self, draft: &mut Draft, fixed: usize) -> Result<usize, Failure> {
        self.spend(1)?;
        draft.tries = draft.tries.checked_sub(1).ok_or(Unsuitable::Inputs)?;
        if let Some(value) = self.decided(draft, fixed == draft.inputs.len())? {
            let (entry, is_new) = draft.table.0.insert_full(Entry::Value(value));
            draft.values += usize::from(is_new);
            return if draft.values > MOST_VALUES + 1 {
                Err(Unsuitable::Inputs.into())
            } else {
                Ok(entry)
            };
        }
        let sheet = self.system.balance_sheet(&self.state, draft.bank);
        let Assets::Finite(assets) = sheet.assets else { unreachable!("it can default") };
        let open = draft.inputs[..fixed].iter().filter(|(_, last)| *last >= fixed);
        let open = open.map(|&(slot, _)| self.slots.get(&self.state, slot));
        let key = (fixed, open.chain([assets, sheet.liabilities]).collect());
        if let Some(&known) = draft.known.get(&key) {
            return Ok(known);
        }
        let (slot, mut choices) = (draft.inputs[fixed].0, Vec::new());
        for value in &self.domains[slot] {
            self.fix(slot, value);
            choices.push(self.entry(draft, fixed + 1)?);
        }
        self.release(slot);
        let entry = draft.table.add_choice(slot, choices);
        draft.known.insert(key, entry);
        Ok(entry)
    }

    /// The value, if the inputs so far decide it.
    fn decided(&mut self, draft: &Draft, are_all: bool) -> Result<Option<Number>, Failure> {
        let (system, bank) = (self.system, [draft.bank]);
        Ok(match (draft.slot == draft.bank.index(), are_all) {
            (true, true) => system.targets(&self.state, &bank)?.pop(),
            (true, false) if system.is_final(draft.bank) && !self.bounds.is_point(draft.bank) => {
                None
            }
            (true, false) => {
                let mut lowest = system.lowest_targets(&self.state, &self.bounds, &bank)?;
                let highest = system.highest_targets(&self.state, &self.bounds, &bank)?;
                lowest.pop().filter(|lowest| *lowest == highest[0])
            }
            (false, true) => {
                let mut after = self.state.clone();
                system.announce(&mut after, draft.bank, Number::ZERO);
                Some(self.slots.get(&after, draft.slot))
            }
            (false, false) => None,
        })
    }

    fn fix(&mut self, slot: usize, value: &Number) {
        self.slots.set(&mut self.state, slot, value.clone());
        if self.slots.bank(slot).is_some() {
            (self.bounds.low[slot], self.bounds.high[slot]) = (value.clone(), value.clone());
        }
    }

    fn release(&mut self, slot: usize) {
        let domain = &self.domains[slot];
        self.fix(slot, &domain[0]);
        if self.slots.bank(slot).is_some() {
            self.bounds.low[slot] = domain.iter().min().expect("never empty").clone();
        }
    }
}
