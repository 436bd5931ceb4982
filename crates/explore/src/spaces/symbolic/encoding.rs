//! Which bits of a diagram stand for which value.
//!
//! A slot's first bit says that it does not have its first value, and the others say which it has.
//! So one bit says that a bank is in default, whatever its rate.

use std::collections::BTreeSet;
use std::ops::Range;

use seqclear_model::{Number, State, System};

use super::diagrams::{Diagrams, Flat, Point, Set};
use super::order::order;
use super::table::{Entry, Table};
use super::values::{Domain, Values, Write};
use crate::engine::packed::Slots;
use crate::support::{Budget, Stopped};

pub(super) struct Encoding<'a> {
    pub(super) slots: Slots,
    domains: &'a [Domain],
    /// By slot. One that never changes has none.
    places: Vec<Range<usize>>,
    /// The others, in the order of their bits.
    pub(super) order: Vec<usize>,
    /// What that order took to find.
    pub(super) work: u64,
}

fn pattern(code: usize) -> usize {
    (2 * code).saturating_sub(1)
}

impl<'a> Encoding<'a> {
    /// Spends a share of this much work on the order.
    pub(super) fn new(
        system: &System,
        values: &'a Values,
        work: u64,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let domains = &values.domains;
        let moving = Vec::from_iter((0..domains.len()).filter(|&slot| domains[slot].len() > 1));
        let place = |slot: usize| moving.binary_search(&slot).ok();
        let mut reads = vec![BTreeSet::new(); moving.len()];
        for (bank, writes) in &values.writes {
            for Write { slot, table, .. } in writes {
                let Some(reader) = place(*slot) else { continue };
                let others = table.reads().chain([bank.index()]).filter(|read| read != slot);
                reads[reader].extend(others.filter_map(place));
            }
        }
        let reads = Vec::from_iter(reads.into_iter().map(Vec::from_iter));
        let (order, work) = order(&reads, work, budget)?;
        let order: Vec<usize> = order.into_iter().map(|at| moving[at]).collect();
        let (mut places, mut bits) = (vec![0..0; domains.len()], 0);
        for &slot in &order {
            places[slot] = bits..bits + 1 + pattern(domains[slot].len() - 1).ilog2() as usize;
            bits = places[slot].end;
        }
        Ok(Self { slots: Slots::new(system), domains, places, order, work })
    }

    pub(super) fn bits(&self) -> usize {
        self.order.last().map_or(0, |&slot| self.places[slot].end)
    }

    pub(super) fn place(&self, slot: usize) -> Range<usize> {
        self.places[slot].clone()
    }

    /// The bits of some slots, in order.
    pub(super) fn bits_of(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        self.order
            .iter()
            .filter(|&&slot| is_wanted(slot))
            .flat_map(|&slot| self.place(slot))
            .collect()
    }

    /// By bit: whether it says that a bank is in default.
    pub(super) fn default_bits(&self) -> Vec<bool> {
        let mut is_default = vec![false; self.bits()];
        for &slot in &self.order {
            is_default[self.place(slot).start] = self.slots.bank(slot).is_some();
        }
        is_default
    }

    /// The values that the slot has in these states.
    pub(super) fn values_in(&self, states: &Flat, slot: usize) -> impl Iterator<Item = &'a Number> {
        let patterns = states.values_at(self.place(slot)).into_iter();
        patterns.map(move |pattern| self.value(slot, pattern as usize))
    }

    /// The value that these bits of the slot stand for, the first bit lowest.
    fn value(&self, slot: usize, pattern: usize) -> &'a Number {
        &self.domains[slot][pattern.div_ceil(2)]
    }

    fn spell(&self, slot: usize, pattern: usize) -> impl DoubleEndedIterator<Item = (usize, bool)> {
        self.place(slot).enumerate().map(move |(at, bit)| (bit, pattern >> at & 1 == 1))
    }

    pub(super) fn point(&self, state: &State) -> Point {
        let code = |slot: usize| self.domains[slot].get_index_of(&self.slots.get(state, slot));
        let spell = |&slot: &usize| self.spell(slot, pattern(code(slot).expect("a known value")));
        self.order.iter().flat_map(spell).map(|(_, value)| value).collect()
    }

    pub(super) fn state(&self, system: &System, point: &[bool]) -> State {
        let mut state = system.initial_state();
        for &slot in &self.order {
            let pattern =
                point[self.place(slot)].iter().rfold(0, |sum, &bit| 2 * sum + usize::from(bit));
            self.slots.set(&mut state, slot, self.value(slot, pattern).clone());
        }
        state
    }

    /// The union over the slot's values of the states that have it and are in its set.
    pub(super) fn by_value(
        &self,
        diagrams: &Diagrams,
        slot: usize,
        mut set_for: impl FnMut(usize, &Number) -> Result<Set, Stopped>,
    ) -> Result<Set, Stopped> {
        let mut all = diagrams.empty();
        for (code, value) in self.domains[slot].iter().enumerate() {
            let having = diagrams.having(self.spell(slot, pattern(code)))?;
            all = diagrams.or(&all, &diagrams.and(&having, &set_for(code, value)?)?)?;
        }
        Ok(all)
    }

    /// The states in which the slot's value is as wanted.
    pub(super) fn such_that(
        &self,
        diagrams: &Diagrams,
        slot: usize,
        is_wanted: impl Fn(&Number) -> bool,
    ) -> Result<Set, Stopped> {
        self.by_value(diagrams, slot, |_, value| Ok(diagrams.all_if(is_wanted(value))))
    }

    /// The union over the table's values of the states in which it gives that value, and which are in
    /// its set.
    pub(super) fn by_table(
        &self,
        diagrams: &Diagrams,
        table: &Table,
        mut set_for: impl FnMut(&Number) -> Result<Set, Stopped>,
    ) -> Result<Set, Stopped> {
        let mut sets = Vec::<Set>::with_capacity(table.0.len());
        for entry in &table.0 {
            sets.push(match entry {
                Entry::Unknown => diagrams.empty(),
                Entry::Value(value) => set_for(value)?,
                Entry::Choice(slot, choices) => {
                    self.by_value(diagrams, *slot, |code, _| Ok(sets[choices[code]].clone()))?
                }
            });
        }
        Ok(sets.pop().expect("a table has an entry"))
    }

    /// The states in which a bank's rate and its target are as wanted.
    pub(super) fn comparing(
        &self,
        diagrams: &Diagrams,
        rate: &Write,
        is_wanted: impl Fn(&Number, &Number) -> bool,
    ) -> Result<Set, Stopped> {
        self.by_table(diagrams, &rate.table, |target| {
            self.such_that(diagrams, rate.slot, |rate| is_wanted(rate, target))
        })
    }

    /// The relation that writes the value into the slot, which is empty if the value is unknown.
    pub(super) fn writing(
        &self,
        diagrams: &Diagrams,
        slot: usize,
        value: &Number,
    ) -> Result<Set, Stopped> {
        let Some(new) = self.domains[slot].get_index_of(value) else { return Ok(diagrams.empty()) };
        self.by_value(diagrams, slot, |old, _| {
            diagrams.flipping(self.spell(slot, pattern(old) ^ pattern(new)))
        })
    }

    /// The relation that leaves the slot as it is, in a form that can be joined with one that writes it.
    pub(super) fn keeping(&self, diagrams: &Diagrams, slot: usize) -> Result<Set, Stopped> {
        diagrams.flipping(self.spell(slot, 0))
    }

    /// The strings of bits that stand for a state.
    pub(super) fn states(&self, diagrams: &Diagrams) -> Result<Set, Stopped> {
        let mut slots = self.order.iter().rev();
        slots.try_fold(diagrams.full(), |below, &slot| {
            self.by_value(diagrams, slot, |_, _| Ok(below.clone()))
        })
    }
}
