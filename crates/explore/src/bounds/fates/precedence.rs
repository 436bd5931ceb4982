//! What is known of the order in which banks first default.

use std::sync::Arc;

const UNTRACKED: usize = usize::MAX;

/// The relation "defaults no later than", closed under transitivity. A bank that survives counts as
/// defaulting after all others, at the same time as every other survivor.
#[derive(Clone)]
pub(crate) struct Precedence {
    /// Each bank's row.
    rows: Arc<[usize]>,
    banks: Arc<[usize]>,
    words: usize,
    /// Shared between nodes until one of them learns more.
    later: Arc<Vec<u64>>,
}

impl Precedence {
    /// Knows nothing yet of these banks, and will learn nothing of others.
    pub(crate) fn new(all: usize, banks: Vec<usize>) -> Self {
        let (mut rows, words) = (vec![UNTRACKED; all], banks.len().div_ceil(64));
        banks.iter().enumerate().for_each(|(row, &bank)| rows[bank] = row);
        let later = Arc::new(vec![0; words * banks.len()]);
        Self { rows: rows.into(), banks: banks.into(), words, later }
    }

    pub(crate) fn tracks(&self, bank: usize) -> bool {
        self.rows[bank] != UNTRACKED
    }

    /// Whether `first` is known to default no later than the other bank `second`.
    #[inline]
    pub(crate) fn holds(&self, first: usize, second: usize) -> bool {
        let (first, second) = (self.rows[first], self.rows[second]);
        first != UNTRACKED && second != UNTRACKED && self.bit(first, second)
    }

    /// Whether the bank is known to default no later than any other.
    pub(crate) fn has_successors(&self, bank: usize) -> bool {
        let row = |row: usize| &self.later[row * self.words..][..self.words];
        self.tracks(bank) && row(self.rows[bank]).iter().any(|&word| word != 0)
    }

    #[inline]
    fn bit(&self, first: usize, second: usize) -> bool {
        self.later[first * self.words + second / 64] >> (second % 64) & 1 == 1
    }

    /// Adds a pair of tracked banks, and visits every pair that is new by it. A bank is paired with
    /// itself where the pairs form a cycle.
    pub(crate) fn add(&mut self, first: usize, second: usize, mut visit: impl FnMut(usize, usize)) {
        let (first, second, words) = (self.rows[first], self.rows[second], self.words);
        let mut gained = self.later[second * words..][..words].to_vec();
        gained[second / 64] |= 1 << (second % 64);
        for row in 0..self.banks.len() {
            if row != first && !self.bit(row, first) {
                continue;
            }
            let known = &mut Arc::make_mut(&mut self.later)[row * words..][..words];
            for (word, (known, gained)) in known.iter_mut().zip(&gained).enumerate() {
                let mut new = gained & !*known;
                *known |= new;
                while new != 0 {
                    visit(self.banks[row], self.banks[word * 64 + new.trailing_zeros() as usize]);
                    new &= new - 1;
                }
            }
        }
    }

    /// The tracked banks, in order.
    pub(crate) fn banks(&self) -> &[usize] {
        &self.banks
    }
}
