//! One thread's memory of what a group's banks would announce, by the bits of the group's inputs.

/// Entries of `stride` words: a key, then a value. Bit 0 of a key is set; zero marks no entry.
#[derive(Default)]
pub(super) struct Cache {
    words: Vec<u64>,
    stride: usize,
    entries: usize,
    /// There are `1 << bits` places, if any.
    bits: u32,
}

impl Cache {
    pub(super) fn words(&self) -> usize {
        self.words.len()
    }

    #[inline(always)]
    fn home(&self, key: &[u64]) -> usize {
        let mix =
            |sum: u64, word: &u64| (sum.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (key.iter().fold(0, mix) >> 32 << self.bits >> 32) as usize
    }

    /// The key's place, or else the empty place where it belongs.
    #[inline(always)]
    fn probe(&self, key: &[u64], stride: usize) -> Result<usize, usize> {
        let mut place = self.home(key);
        loop {
            let Some(found) = self.words.get(place * stride..place * stride + key.len()) else {
                return Err(place);
            };
            // `==` calls memcmp, which is slow for a word or two.
            if found.iter().zip(key).all(|(found, wanted)| found == wanted) {
                return Ok(place);
            }
            if found[0] == 0 {
                return Err(place);
            }
            place = (place + 1) & ((1 << self.bits) - 1);
        }
    }

    /// Entries of another stride date from a narrower layout, and count as absent.
    #[inline(always)]
    pub(super) fn place_of(&self, key: &[u64], stride: usize) -> Option<usize> {
        (stride == self.stride).then(|| self.probe(key, stride).ok())?
    }

    #[inline(always)]
    pub(super) fn value(&self, place: usize, key_len: usize, stride: usize) -> &[u64] {
        &self.words[place * stride + key_len..(place + 1) * stride]
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &[u64], stride: usize) -> Option<&[u64]> {
        Some(self.value(self.place_of(key, stride)?, key.len(), stride))
    }

    /// Adds an absent key. A cache that would outgrow `spare` words forgets everything instead.
    pub(super) fn insert(&mut self, key: &[u64], value: &[u64], spare: &mut usize) {
        let stride = key.len() + value.len();
        if stride != self.stride {
            *spare += self.words.len();
            *self = Self { words: vec![0; 4 * stride], stride, entries: 0, bits: 2 };
            *spare = spare.saturating_sub(self.words.len());
        }
        // Small caches stay sparse, because a second probe is a mispredicted branch.
        let load = if self.words.len() < 16_384 { 8 } else { 2 };
        if load * self.entries >= 1 << self.bits {
            if let Some(left) = spare.checked_sub(self.words.len()) {
                *spare = left;
                self.grow(key.len());
            } else if 2 * self.entries >= 1 << self.bits {
                self.words.fill(0);
                self.entries = 0;
            }
        }
        self.place(key, value);
    }

    fn grow(&mut self, key_len: usize) {
        let doubled = vec![0; 2 * self.words.len()];
        let old = std::mem::replace(&mut self.words, doubled);
        (self.bits, self.entries) = (self.bits + 1, 0);
        for entry in old.chunks_exact(self.stride).filter(|entry| entry[0] != 0) {
            self.place(&entry[..key_len], &entry[key_len..]);
        }
    }

    fn place(&mut self, key: &[u64], value: &[u64]) {
        let (Ok(place) | Err(place)) = self.probe(key, self.stride);
        let entry = &mut self.words[place * self.stride..][..self.stride];
        entry[..key.len()].copy_from_slice(key);
        entry[key.len()..].copy_from_slice(value);
        self.entries += 1;
    }
}
