//! One-byte names for steps, which take the place of links in a compact store.
//!
//! Millions of edges are the same few dozen steps: one bank changes the same bits of its rate. A
//! name stands for the label and those bits, so a state and the name give the state before it.
//! Threads hand out names as they meet steps. Which step gets which name shows in no result.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The bits of a layout that a compact state has room for, with bit 0, which is always clear.
pub(crate) const COMPACT_BITS: usize = 33;

/// The name in the initial state's record. All those below it can be given out.
const ROOT: u8 = u8::MAX;
pub(super) const ROOT_RECORD: u64 = (ROOT as u64) << 32;

/// The table is nearly empty, because a second probe is a mispredicted branch.
const PLACE_BITS: u32 = 13;
const PLACES: usize = 1 << PLACE_BITS;

/// A record has the state without its bit 0 in the low half, and then the name.
#[inline(always)]
pub(super) fn state_of(record: u64) -> u64 {
    u64::from(record as u32) << 1
}

#[inline(always)]
pub(super) fn name_of(record: u64) -> u8 {
    (record >> 32) as u8
}

/// No step has all these bits.
const EMPTY: u64 = u64::MAX;

/// A step is the bits that it changes, then a byte for its label, and then one that is left clear.
pub(crate) struct Steps {
    /// Open addressing. An entry is a step with its name in the last byte.
    table: Box<[AtomicU64; PLACES]>,
    by_name: [AtomicU64; 256],
    /// The number of names. Only its holder writes.
    given: Mutex<u8>,
    ran_out: AtomicBool,
}

impl Steps {
    pub(super) fn new() -> Self {
        let table: Box<[_]> = (0..PLACES).map(|_| AtomicU64::new(EMPTY)).collect();
        Self {
            table: table.try_into().expect("that many"),
            by_name: std::array::from_fn(|_| AtomicU64::new(EMPTY)),
            given: Mutex::new(0),
            ran_out: false.into(),
        }
    }

    /// The record of an edge. It is worthless if the names [ran out](Self::ran_out).
    #[inline(always)]
    pub(crate) fn record(&self, from: u64, label: u8, to: u64) -> u64 {
        let step = (from ^ to) << 16 | u64::from(label) << 8;
        let home = (step.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PLACE_BITS)) as usize;
        let name = self.table[home].load(Relaxed) ^ step;
        (if name < 256 { name } else { self.name(step, home).into() }) << 32 | to >> 1
    }

    /// Whether some step has got no name.
    pub(crate) fn ran_out(&self) -> bool {
        self.ran_out.load(Relaxed)
    }

    #[cold]
    fn name(&self, step: u64, mut place: usize) -> u8 {
        while !self.ran_out() {
            match self.table[place].load(Relaxed) {
                EMPTY => self.give_name(step, place),
                entry if entry ^ step < 256 => return entry as u8,
                _ => place = (place + 1) % PLACES,
            }
        }
        ROOT
    }

    /// Does nothing if another thread has taken the place meanwhile.
    fn give_name(&self, step: u64, place: usize) {
        let mut given = self.given.lock().expect("never poisoned");
        if self.table[place].load(Relaxed) != EMPTY {
            return;
        }
        if *given == ROOT {
            return self.ran_out.store(true, Relaxed);
        }
        self.by_name[usize::from(*given)].store(step, Relaxed);
        self.table[place].store(step | u64::from(*given), Relaxed);
        *given += 1;
    }

    /// 255 is none.
    #[inline(always)]
    pub(super) fn label(&self, name: u8) -> u8 {
        (self.by_name[usize::from(name)].load(Relaxed) >> 8) as u8
    }

    /// The state from which the step led to this one, and its label. None for the initial state.
    #[inline]
    pub(super) fn undo(&self, name: u8, state: u64) -> Option<(u64, u8)> {
        let step = self.by_name[usize::from(name)].load(Relaxed);
        (name != ROOT).then_some((state ^ step >> 16, (step >> 8) as u8))
    }
}
