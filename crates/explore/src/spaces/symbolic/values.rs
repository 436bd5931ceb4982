//! The values that each slot can take, which have to be known before a state can be bits.
//!
//! Usually a *closure* finds them: start from the initial values, and add whatever a step writes
//! for any combination of those so far. That can run away on combinations that never arise. Then
//! rates are *learnt* instead, as in LTSmin: one is added once a reachable state has it as a target.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, Number, System};

use super::table::{Table, Tabulator};
use super::{Failure, Unsuitable};
use crate::engine::packed::Slots;
use crate::spaces::unreduced::groups::groups;
use crate::support::Budget;
use crate::tuning::{CLOSED_BITS, CLOSED_RATES, CLOSURE_TRIES, MOST_TRIES, MOST_VALUES};

/// The values of one slot. A rate's first is 1, and any other slot's is its initial one.
pub(super) type Domain = IndexSet<Number, FxBuildHasher>;

/// One slot that a bank's step writes.
pub(super) struct Write {
    pub(super) slot: usize,
    inputs: Vec<usize>,
    pub(super) table: Table,
    /// How many values the inputs had together when the table was made.
    tabulated: Option<usize>,
}

pub(super) struct Values {
    /// By slot.
    pub(super) domains: Vec<Domain>,
    /// For each bank that can default, in order. Its rate comes first.
    pub(super) writes: Vec<(BankId, Vec<Write>)>,
    /// How many more combinations the tables may try.
    tries: u64,
}

impl Values {
    pub(super) fn new(system: &System, tries: u64, budget: &Budget) -> Result<Self, Failure> {
        let mut closure = Self::initial(system, tries.min(CLOSURE_TRIES));
        match closure.close(system, CLOSED_RATES, CLOSED_BITS.min(budget.limits.max_bits)) {
            Err(Failure::Unsuitable(_)) => {}
            closed => return closed.map(|()| closure),
        }
        let mut learner = Self::initial(system, tries.min(MOST_TRIES));
        learner.close(system, 0, 0).map(|()| learner)
    }

    fn initial(system: &System, tries: u64) -> Self {
        let (slots, start) = (Slots::new(system), system.initial_state());
        let domain = |slot| {
            let one = slots.bank(slot).map(|_| Number::ONE);
            one.into_iter().chain([slots.get(&start, slot)]).collect()
        };
        let mut writes = Vec::new();
        for group in groups(system) {
            for &bank in &group.banks {
                let written = slots.written_by(system, bank);
                let counted = written.last().filter(|_| system.model().counts_defaults());
                let write = |&slot: &usize| {
                    let mut inputs = vec![slot];
                    inputs.extend(counted.into_iter().flat_map(|&counter| [bank.index(), counter]));
                    inputs.extend(
                        slots.swap(slot).map(|at| system.network().swaps()[at].reference.index()),
                    );
                    if slot == bank.index() {
                        inputs = group.inputs.iter().map(|input| input.slot).collect();
                    }
                    inputs.sort_unstable();
                    inputs.dedup();
                    Write { slot, inputs, table: Table::default(), tabulated: None }
                };
                writes.push((bank, written.iter().map(write).collect()));
            }
        }
        writes.sort_by_key(|&(bank, _)| bank);
        Self { domains: (0..slots.len()).map(domain).collect(), writes, tries }
    }

    /// The targets that have no place among their bank's values yet. With none, no step can lead to
    /// a state that the values do not cover.
    pub(super) fn unknown_rates<'a>(&'a self, rate: &'a Write) -> impl Iterator<Item = &'a Number> {
        rate.table.values().filter(|value| !self.domains[rate.slot].contains(*value))
    }

    pub(super) fn is_closed(&self) -> bool {
        self.writes.iter().all(|(_, writes)| self.unknown_rates(&writes[0]).next().is_none())
    }

    /// Adds rates that were found to be reachable.
    pub(super) fn learn(
        &mut self,
        system: &System,
        rates: Vec<(BankId, Number)>,
    ) -> Result<(), Failure> {
        for (bank, rate) in rates {
            self.domains[bank.index()].insert(rate);
            if self.domains[bank.index()].len() > MOST_VALUES {
                return Err(Unsuitable::Rates.into());
            }
        }
        self.close(system, 0, 0)
    }

    /// Brings the tables up to date. It adds every frozen value and count that they give and, unless
    /// `most_rates` is 0, every rate.
    fn close(
        &mut self,
        system: &System,
        most_rates: usize,
        most_bits: usize,
    ) -> Result<(), Failure> {
        let Self { domains, writes, tries } = self;
        loop {
            let (mut tabulator, mut new) = (Tabulator::new(system, domains, *tries), Vec::new());
            for (bank, writes) in writes.iter_mut() {
                for write in writes {
                    let size = Some(write.inputs.iter().map(|&input| domains[input].len()).sum());
                    if std::mem::replace(&mut write.tabulated, size) != size {
                        write.table = tabulator.table(*bank, write.slot, &write.inputs)?;
                        let values =
                            write.table.values().filter(|it| !domains[write.slot].contains(*it));
                        new.extend(
                            values.map(|value| {
                                (write.slot, write.slot == bank.index(), value.clone())
                            }),
                        );
                    }
                }
            }
            *tries = tabulator.tries;
            new.retain(|&(_, is_rate, _)| !is_rate || most_rates > 0);
            if new.is_empty() {
                return Ok(());
            }
            for (slot, is_rate, value) in new {
                let most = if is_rate { most_rates } else { MOST_VALUES + 1 };
                let is_long = is_rate && value.bits() > most_bits;
                domains[slot].insert(value);
                if is_long || domains[slot].len() > most {
                    return Err(Unsuitable::Rates.into());
                }
            }
        }
    }
}
