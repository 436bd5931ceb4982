//! A shard's index: from a hash to the positions of the states that may have it.
//!
//! Eight entries share half a cache line, and their tags are compared at once as one word. So a
//! lookup is one cache miss and hardly ever a second trip round a loop, at four bytes an entry.

const ENTRIES: usize = 8;
const LOW_BITS: u64 = 0x0101_0101_0101_0101;
const SEVEN_BITS: u64 = 0x7f * LOW_BITS;

/// Positions have 24 bits.
pub(super) const MOST_POSITIONS: usize = 1 << 24;

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Bucket {
    /// A byte of hash for each entry, filled from the low end. Zero is an empty entry.
    tags: u64,
    low: [u16; ENTRIES],
    high: [u8; ENTRIES],
}

impl Bucket {
    #[inline(always)]
    fn position(&self, entry: usize) -> usize {
        usize::from(self.high[entry]) << 16 | usize::from(self.low[entry])
    }
}

/// The top bit of each byte that is zero.
#[inline(always)]
fn zero_bytes(word: u64) -> u64 {
    !(((word & SEVEN_BITS) + SEVEN_BITS) | word | SEVEN_BITS)
}

#[inline(always)]
fn first_entry(bytes: u64) -> usize {
    bytes.trailing_zeros() as usize / 8 % ENTRIES
}

/// The lowest bits of a hash choose the shard, and the highest the bucket.
#[inline(always)]
fn tag_of(hash: u64) -> u64 {
    (hash >> 24 & 0xff).max(1)
}

/// An empty entry.
pub(super) struct Vacancy(usize, usize);

pub(super) struct Table(Vec<Bucket>);

impl Table {
    pub(super) fn new(entries: usize) -> Self {
        Self(vec![Bucket::default(); entries.div_ceil(ENTRIES)])
    }

    #[inline(always)]
    pub(super) fn entries(&self) -> usize {
        self.0.len() * ENTRIES
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.0.len() as u64) >> 32) as usize
    }

    /// Starts to load the bucket where a lookup will begin.
    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch_index::prefetch_index(&self.0, self.home(hash));
    }

    /// The first position that a lookup will try, or 0 if there is none.
    #[inline(always)]
    pub(super) fn likely(&self, hash: u64) -> usize {
        let bucket = &self.0[self.home(hash)];
        let candidates = zero_bytes(bucket.tags ^ (tag_of(hash) * LOW_BITS));
        std::hint::select_unpredictable(
            candidates != 0,
            bucket.position(first_entry(candidates)),
            0,
        )
    }

    /// The position that `matches`, or else where it belongs. The table must have an empty entry.
    #[inline(always)]
    pub(super) fn find(
        &self,
        hash: u64,
        matches: impl Fn(usize) -> bool,
    ) -> Result<usize, Vacancy> {
        let mut at = self.home(hash);
        loop {
            let bucket = &self.0[at];
            let mut candidates = zero_bytes(bucket.tags ^ (tag_of(hash) * LOW_BITS));
            while candidates != 0 {
                let position = bucket.position(first_entry(candidates));
                if matches(position) {
                    return Ok(position);
                }
                candidates &= candidates - 1;
            }
            if bucket.tags >> 56 == 0 {
                return Err(Vacancy(at, first_entry(zero_bytes(bucket.tags))));
            }
            at = if at + 1 == self.0.len() { 0 } else { at + 1 };
        }
    }

    /// Where a state that is absent belongs.
    #[inline(always)]
    pub(super) fn vacancy(&self, hash: u64) -> Vacancy {
        let mut at = self.home(hash);
        while self.0[at].tags >> 56 != 0 {
            at = if at + 1 == self.0.len() { 0 } else { at + 1 };
        }
        Vacancy(at, first_entry(zero_bytes(self.0[at].tags)))
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, Vacancy(at, entry): Vacancy, hash: u64, position: usize) {
        let bucket = &mut self.0[at];
        bucket.tags |= tag_of(hash) << (8 * entry);
        (bucket.low[entry], bucket.high[entry]) = (position as u16, (position >> 16) as u8);
    }
}
