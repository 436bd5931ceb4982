//! Where in a packed state each group reads and each bank writes.

use std::ops::Range;

use seqclear_model::{BankId, System};

use crate::engine::packed::{Layout, Slots};
use crate::spaces::groups;
use crate::spaces::groups::Input;
use crate::tuning::Tuning;

/// Some bits of a state, by word and in order. Word 0 is always listed.
pub(super) struct Mask(pub(super) Vec<(usize, u64)>);

impl Mask {
    fn new() -> Self {
        Self(vec![(0, 0)])
    }

    /// Lists the bit's word, and includes the bit if `set`. Bits must come in order.
    fn cover(&mut self, bit: usize, set: bool) {
        if self.0.last().is_none_or(|&(word, _)| word != bit / 64) {
            self.0.push((bit / 64, 0));
        }
        self.0.last_mut().expect("just listed").1 |= u64::from(set) << (bit % 64);
    }
}

/// A bank that can default. Its position among the movers labels its steps.
pub(super) struct Mover {
    pub(super) bank: BankId,
    pub(super) group: usize,
    pub(super) slots: Vec<usize>,
    /// The bits of `slots`, and over the same words those of its rate alone.
    pub(super) written: Mask,
    pub(super) rate: Mask,
}

pub(super) struct Group {
    pub(super) banks: Vec<BankId>,
    pub(super) movers: Range<usize>,
    pub(super) inputs: Vec<Input>,
    pub(super) key: Mask,
    /// The words in a cache entry: the key, then what each mover writes.
    pub(super) stride: usize,
}

pub(super) struct Masks {
    pub(super) groups: Vec<Group>,
    pub(super) movers: Vec<Mover>,
    /// By slot: the groups that read it, each with whether it reads the first bit only.
    readers: Vec<Vec<(usize, bool)>>,
    /// By slot: the movers that write it.
    writers: Vec<Vec<usize>>,
    pub(super) bits_covered: usize,
}

impl Masks {
    pub(super) fn new(system: &System, tuning: &Tuning) -> Self {
        let slots = Slots::new(system);
        let (mut groups, mut movers) = (Vec::new(), Vec::new());
        let mut readers = vec![Vec::new(); slots.len()];
        let mut writers = vec![Vec::new(); slots.len()];
        for (group, groups::Group { banks, inputs }) in (0..).zip(groups::groups(system, tuning)) {
            inputs.iter().for_each(|input| readers[input.slot].push((group, input.default_only)));
            let first = movers.len();
            for &bank in &banks {
                let slots = slots.written_by(system, bank);
                slots.iter().for_each(|&slot| writers[slot].push(movers.len()));
                movers.push(Mover { bank, group, slots, written: Mask::new(), rate: Mask::new() });
            }
            let (movers, stride) = (first..movers.len(), 1 + banks.len());
            groups.push(Group { banks, movers, inputs, key: Mask::new(), stride });
        }
        Self { groups, movers, readers, writers, bits_covered: 0 }
    }

    pub(super) fn adopt(&mut self, layout: &Layout) {
        for (bit, slot) in layout.bits_from(self.bits_covered) {
            for &(group, first_only) in &self.readers[slot] {
                if !first_only || layout.bits(slot)[0] == bit {
                    let group = &mut self.groups[group];
                    group.stride -= group.key.0.len();
                    group.key.cover(bit, true);
                    group.stride += group.key.0.len();
                }
            }
            for &mover in &self.writers[slot] {
                let mover = &mut self.movers[mover];
                let stride = &mut self.groups[mover.group].stride;
                *stride -= mover.written.0.len();
                mover.written.cover(bit, true);
                mover.rate.cover(bit, slot == mover.bank.index());
                *stride += mover.written.0.len();
            }
            self.bits_covered = bit + 1;
        }
    }

    /// The movers whose targets the mover's rate can affect.
    pub(super) fn readers_of(&self, mover: usize) -> impl Iterator<Item = BankId> {
        let groups = self.readers[self.movers[mover].bank.index()].iter();
        groups.flat_map(|&(group, _)| self.groups[group].banks.iter().copied())
    }

    /// Whether the two movers' steps commute, and neither enables or disables the other.
    pub(super) fn independent(&self, one: usize, other: usize) -> bool {
        let disturbs = |writer: &Mover, reader: &Mover| {
            let inputs = &self.groups[reader.group].inputs;
            let read = |slot: &usize| inputs.binary_search_by_key(slot, |input| input.slot).is_ok();
            writer.slots.iter().any(read)
        };
        // Slots that both write are frozen swaps, which both also read.
        let (one, other) = (&self.movers[one], &self.movers[other]);
        !disturbs(one, other) && !disturbs(other, one)
    }
}
