//! Which bits of a diagram stand for which value.
//!
//! A slot's first bit says that it does not have its first value, and the others say which it has.
//! So one bit says that a bank is in default, whatever its rate.

use std::ops::Range;

use seqclear_model::{Number, State, System};

use super::diagrams::{Diagrams, Point, Set};
use super::order::order;
use super::table::{Entry, Table};
use super::values::{Domain, Values};
use super::{Failure, Unsuitable};
use crate::engine::packed::Slots;
use crate::support::{Budget, Stopped};
use crate::tuning::{MOST_SLOTS, WIDEST_BEAM};

pub(super) struct Encoding<'a> {
    pub(super) slots: Slots,
    domains: &'a [Domain],
    /// By slot. One that never changes has none.
    places: Vec<Range<usize>>,
    /// The others, in the order of their bits.
    pub(super) order: Vec<usize>,
}

fn pattern(code: usize) -> usize {
    (2 * code).saturating_sub(1)
}

impl<'a> Encoding<'a> {
    /// Spends about this much work on the order.
    pub(super) fn new(
        system: &System,
        values: &'a Values,
        work: u64,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let domains = &values.domains;
        let moving = Vec::from_iter((0..domains.len()).filter(|&slot| domains[slot].len() > 1));
        if moving.len() > MOST_SLOTS {
            return Err(Unsuitable::Size.into());
        }
        let mut neighbours = vec![Vec::new(); moving.len()];
        for (bank, writes) in &values.writes {
            let pairs = writes
                .iter()
                .flat_map(|it| it.table.reads().chain([bank.index()]).map(|read| [it.slot, read]));
            for pair in pairs {
                if let [Ok(one), Ok(other)] = pair.map(|slot| moving.binary_search(&slot))
                    && one != other
                {
                    neighbours[one].push(other);
                    neighbours[other].push(one);
                }
            }
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        let sweep = moving.len() * neighbours.iter().map(|list| 1 + list.len()).sum::<usize>();
        let beam = (work / sweep.max(1) as u64).clamp(1, WIDEST_BEAM) as usize;
        let order: Vec<usize> =
            order(&neighbours, beam, budget)?.into_iter().map(|at| moving[at]).collect();
        let (mut places, mut bits) = (vec![0..0; domains.len()], 0);
        for &slot in &order {
            places[slot] = bits..bits + 1 + pattern(domains[slot].len() - 1).ilog2() as usize;
            bits = places[slot].end;
        }
        Ok(Self { slots: Slots::new(system), domains, places, order })
    }

    pub(super) fn bits(&self) -> usize {
        self.order.last().map_or(0, |&slot| self.places[slot].end)
    }

    pub(super) fn place(&self, slot: usize) -> Range<usize> {
        self.places[slot].clone()
    }

    /// The value that these bits of the slot stand for, the first bit lowest.
    pub(super) fn value(&self, slot: usize, pattern: usize) -> &'a Number {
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
                Entry::Value(value) => set_for(value)?,
                Entry::Choice(slot, choices) => {
                    self.by_value(diagrams, *slot, |code, _| Ok(sets[choices[code]].clone()))?
                }
            });
        }
        Ok(sets.pop().expect("a table has an entry"))
    }

    /// The relation that writes the value into the slot, which is empty if the value is unknown.
    /// Without a value it keeps the slot as it is.
    pub(super) fn writing(
        &self,
        diagrams: &Diagrams,
        slot: usize,
        value: Option<&Number>,
    ) -> Result<Set, Stopped> {
        let Some(value) = value else { return diagrams.flipping(self.spell(slot, 0)) };
        let Some(new) = self.domains[slot].get_index_of(value) else { return Ok(diagrams.empty()) };
        self.by_value(diagrams, slot, |old, _| {
            diagrams.flipping(self.spell(slot, pattern(old) ^ pattern(new)))
        })
    }
}
