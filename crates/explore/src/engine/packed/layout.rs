//! Which bits of a packed state stand for which value.
//!
//! Each slot numbers its values as they turn up, from 0 for the initial one. When the numbers
//! outgrow the slot's bits, it takes the next free bit of the state, wherever that is. States that
//! are already stored have a zero there, so they stay valid.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use seqclear_model::{Number, State, System};

use super::Slots;

#[derive(Default)]
struct Field {
    initial: Number,
    /// The values other than the initial one.
    values: IndexSet<Number, FxBuildHasher>,
    /// Positions in the state, least significant first.
    bits: Vec<usize>,
}

pub(crate) struct Layout {
    slots: Slots,
    fields: Vec<Field>,
    /// The slot that owns each bit. Bit 0 has none: it is always clear, so tables can use it.
    owners: Vec<usize>,
    width: usize,
    longest_value: usize,
    /// Each value's slot and place there, in the order of adding, with the width after it.
    history: Vec<[u32; 3]>,
    /// Whether a rate's first bit says by itself that the bank is in default, which is all that the
    /// optimistic rule reads of a debtor.
    flags_default: bool,
}

impl Layout {
    pub(crate) fn new(system: &System) -> Self {
        let (slots, state) = (Slots::new(system), system.initial_state());
        let field = |slot| Field { initial: slots.get(&state, slot), ..Field::default() };
        Self {
            slots,
            fields: (0..slots.len()).map(field).collect(),
            owners: vec![usize::MAX],
            width: 1,
            longest_value: 0,
            history: Vec::new(),
            flags_default: system.model().properties().trusts(),
        }
    }

    pub(crate) fn slots(&self) -> Slots {
        self.slots
    }

    /// The number of words in a state.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The number of bits in a state, with bit 0.
    pub(crate) fn bit_count(&self) -> usize {
        self.owners.len()
    }

    /// The most bits in the denominator of a value that has a code.
    pub(crate) fn longest_value(&self) -> usize {
        self.longest_value
    }

    /// The bits in use from position `start` on, each with its slot.
    pub(crate) fn bits_from(&self, start: usize) -> impl Iterator<Item = (usize, usize)> {
        self.owners.iter().copied().enumerate().skip(start.max(1))
    }

    pub(crate) fn bits(&self, slot: usize) -> &[usize] {
        &self.fields[slot].bits
    }

    /// How many values of the slot have a code.
    pub(crate) fn values_in(&self, slot: usize) -> usize {
        1 + self.fields[slot].values.len()
    }

    fn is_flagged(&self, slot: usize) -> bool {
        self.flags_default && self.fields[slot].initial.is_one() && self.slots.bank(slot).is_some()
    }

    fn code_at(&self, slot: usize, index: usize) -> usize {
        if self.is_flagged(slot) { 2 * index + 1 } else { index + 1 }
    }

    /// Gives the value a code in this slot, unless it has one.
    pub(crate) fn add(&mut self, slot: usize, value: Number) {
        self.longest_value = self.longest_value.max(value.bits());
        let (index, true) = self.fields[slot].values.insert_full(value) else { return };
        let code = self.code_at(slot, index);
        let bits = &mut self.fields[slot].bits;
        if code >> bits.len() != 0 {
            bits.push(self.owners.len());
            self.owners.push(slot);
        }
        if self.owners.len() > 64 * self.width {
            self.width = self.next_width();
        }
        self.history.push([slot, index, self.width].map(|number| number as u32));
    }

    pub(crate) fn value_count(&self) -> usize {
        self.history.len()
    }

    /// Some of the values in the order of adding, each with its slot.
    pub(crate) fn values(&self, range: Range<usize>) -> impl Iterator<Item = (usize, &Number)> {
        let value = |&[slot, at, _]: &[u32; 3]| {
            (slot as usize, &self.fields[slot as usize].values[at as usize])
        };
        self.history[range].iter().map(value)
    }

    /// The width when it had this many values.
    pub(crate) fn width_with(&self, values: usize) -> usize {
        self.history[..values].last().map_or(1, |&[.., width]| width as usize)
    }

    /// Widening copies every stored state, so wide states grow by more than they need.
    fn next_width(&self) -> usize {
        self.width + 1 + self.width / 8
    }

    /// The most words that a state can have after one more call of [`Self::add`].
    pub(crate) fn width_after_adding(&self) -> usize {
        if self.owners.len() == 64 * self.width { self.next_width() } else { self.width }
    }

    /// Overwrites a slot of a packed state. Returns false if the value has no code yet.
    pub(crate) fn write(&self, words: &mut [u64], slot: usize, value: &Number) -> bool {
        let field = &self.fields[slot];
        let code = if *value == field.initial {
            0
        } else if let Some(index) = field.values.get_index_of(value) {
            self.code_at(slot, index)
        } else {
            return false;
        };
        for (at, &bit) in field.bits.iter().enumerate() {
            let word = &mut words[bit / 64];
            *word = *word & !(1 << (bit % 64)) | ((code >> at & 1) as u64) << (bit % 64);
        }
        true
    }

    pub(crate) fn code(&self, words: &[u64], slot: usize) -> usize {
        let bits = self.fields[slot].bits.iter().rev();
        bits.fold(0, |code, &bit| code << 1 | (words[bit / 64] >> (bit % 64) & 1) as usize)
    }

    pub(crate) fn is_initial(&self, words: &[u64], slot: usize) -> bool {
        self.code(words, slot) == 0
    }

    /// The code of rate 1 in this slot, if it has one.
    pub(crate) fn code_of_one(&self, slot: usize) -> Option<usize> {
        let field = &self.fields[slot];
        let later = field.values.get_index_of(&Number::ONE).map(|index| self.code_at(slot, index));
        if field.initial.is_one() { Some(0) } else { later }
    }

    pub(crate) fn read(&self, words: &[u64], slot: usize) -> Number {
        match self.code(words, slot) {
            0 => self.fields[slot].initial.clone(),
            code if self.is_flagged(slot) => self.fields[slot].values[code / 2].clone(),
            code => self.fields[slot].values[code - 1].clone(),
        }
    }

    /// A test of whether some words from outside are a state: each slot has a code that was given out.
    pub(crate) fn checker(&self) -> impl Fn(&[u64]) -> bool {
        let is_given = move |slot: usize, code: usize| match self.is_flagged(slot) {
            true => code == 0 || code % 2 == 1 && code / 2 < self.fields[slot].values.len(),
            false => code < self.values_in(slot),
        };
        let mut doubtful = Vec::from_iter(0..self.fields.len());
        doubtful.retain(|&slot| self.values_in(slot) < 1 << self.bits(slot).len());
        let mut unused = vec![u64::MAX; self.width];
        self.bits_from(0).for_each(|(bit, _)| unused[bit / 64] ^= 1 << (bit % 64));
        move |words| {
            words.iter().zip(&unused).all(|(word, unused)| word & unused == 0)
                && doubtful.iter().all(|&slot| is_given(slot, self.code(words, slot)))
        }
    }

    /// Brings these slots of `state` into line with the packed state.
    pub(crate) fn unpack(
        &self,
        words: &[u64],
        slots: impl IntoIterator<Item = usize>,
        state: &mut State,
    ) {
        for slot in slots {
            self.slots.set(state, slot, self.read(words, slot));
        }
    }
}
