//! Each bank's assets and liabilities as integers that are linear in the others' rates.
//!
//! They come from the model's own terms. [`Ledger::new`] declines every model and network for which
//! those are not linear, or do not give the target.

use num_rational::BigRational;
use seqclear_model::{BankId, Model, Number, State, System, Term, Terms};

/// The level of rate 1. Every denominator up to 22 divides it, as does 100.
const UNIT: i64 = 16 * 9 * 25 * 7 * 11 * 13 * 17 * 19;
/// The most that one bank's amounts, made whole, may add up to. Times `UNIT`, it is below 2^62.
const MAX_VOLUME: i64 = 1 << 31;

/// A rate in multiples of 1/`UNIT`, rounded down.
#[derive(Clone, Copy)]
pub(super) struct Level {
    floor: i64,
    /// 1 if anything was rounded off, and otherwise 0.
    error: i64,
}

impl Level {
    pub(super) fn new(rate: &Number) -> Self {
        let exact = rate * &Number::from(UNIT);
        let floor = exact.round_down(&Number::ONE);
        let error = i64::from(floor != exact);
        Self { floor: parts(&floor).expect("a rate is from 0 to 1").0, error }
    }
}

/// A bank's position at the others' levels, in a unit of its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    assets: i64,
    liabilities: i64,
    /// A bound on the errors of both together.
    error: i64,
}

impl Totals {
    /// Whether the bank is solvent, and so has target 1, however the rounding fell.
    #[inline]
    pub(super) fn is_surely_solvent(&self) -> bool {
        self.assets - self.liabilities >= self.error
    }

    /// The assets and liabilities, which determine the target, if nothing was rounded.
    #[inline]
    pub(super) fn exact(&self) -> Option<(i64, i64)> {
        (self.error == 0).then_some((self.assets, self.liabilities))
    }
}

/// What a reader's totals gain when some bank's level rises by 1.
#[derive(Clone, Copy)]
struct Slope {
    reader: BankId,
    assets: i64,
    liabilities: i64,
}

/// An amount in one bank's books, or a slope in the rate of the bank that it `follows`.
struct Entry {
    amount: Number,
    follows: Option<BankId>,
    /// The signs with which it counts towards assets and towards liabilities.
    signs: (i64, i64),
}

pub(super) struct Ledger {
    totals: Vec<Totals>,
    /// For each bank its readers, in order and each once.
    slopes: Vec<Vec<Slope>>,
    sizes: Vec<usize>,
}

impl Ledger {
    /// The ledger of the initial state.
    pub(super) fn new(system: &System) -> Option<Self> {
        // Whole models are compared, so that a setting which is added to them is declined too.
        (*system.model() == Model::new(system.model().rule())).then_some(())?;
        let start = system.initial_state();
        let book = |bank| {
            if system.can_default(bank) { book(system, &start, bank) } else { Some(Vec::new()) }
        };
        let books: Vec<_> = system.network().bank_ids().map(book).collect::<Option<_>>()?;
        let sizes = books.iter().map(Vec::len).collect();
        let mut totals = vec![Totals::default(); books.len()];
        let mut slopes: Vec<Vec<Slope>> = vec![Vec::new(); books.len()];
        for (reader, book) in system.network().bank_ids().zip(&books) {
            for (entry, amount) in book.iter().zip(whole_amounts(book)?) {
                let (assets, liabilities) = (entry.signs.0 * amount, entry.signs.1 * amount);
                let Some(followed) = entry.follows else {
                    totals[reader.index()].assets += assets * UNIT;
                    totals[reader.index()].liabilities += liabilities * UNIT;
                    continue;
                };
                let slopes = &mut slopes[followed.index()];
                if let Some(slope) = slopes.last_mut().filter(|slope| slope.reader == reader) {
                    slope.assets += assets;
                    slope.liabilities += liabilities;
                } else {
                    slopes.push(Slope { reader, assets, liabilities });
                }
            }
        }
        Some(Self { totals, slopes, sizes })
    }

    #[inline]
    pub(super) fn totals(&self, bank: BankId) -> &Totals {
        &self.totals[bank.index()]
    }

    /// The number of entries in the bank's books.
    pub(super) fn size(&self, bank: BankId) -> usize {
        self.sizes[bank.index()]
    }

    /// Books a change of level, and appends the bank's readers, in order.
    #[inline]
    pub(super) fn shift(
        &mut self,
        bank: BankId,
        from: Level,
        to: Level,
        readers: &mut Vec<BankId>,
    ) {
        let (rise, error) = (to.floor - from.floor, to.error - from.error);
        readers.extend(self.slopes[bank.index()].iter().map(|slope| {
            let totals = &mut self.totals[slope.reader.index()];
            totals.assets += slope.assets * rise;
            totals.liabilities += slope.liabilities * rise;
            totals.error += (slope.assets.abs() + slope.liabilities.abs()) * error;
            slope.reader
        }));
    }
}

/// The entries of a bank that can default. None unless its target is given by its assets and
/// liabilities at the announced rates, and these are linear in the rates.
fn book(system: &System, start: &State, bank: BankId) -> Option<Vec<Entry>> {
    let Terms { incoming, mut liabilities } = system.terms(start, bank);
    let fixed = system.payout(bank).solvency(&Number::ZERO, &liabilities[0].weight);
    liabilities[0].weight = fixed.needed;
    let mut book = vec![Entry { amount: fixed.assets, follows: None, signs: (1, 0) }];
    let claims = incoming.into_iter().map(|term| (term, (1, 0)));
    for (term, signs) in claims.chain(liabilities.into_iter().map(|term| (term, (0, 1)))) {
        let Term { weight: amount, debtor, reference } = term;
        match (debtor.filter(|&debtor| system.can_default(debtor)), reference) {
            (None, None) => book.push(Entry { amount, follows: None, signs }),
            (None, follows) => book.push(Entry { amount, follows, signs: (-signs.0, -signs.1) }),
            (follows, None) if !system.model().properties().clears => {
                book.push(Entry { amount: amount.clone(), follows: None, signs });
                book.push(Entry { amount, follows, signs });
            }
            // It is paid at a tentative rate, or at a product of two rates.
            (Some(_), _) => return None,
        }
    }
    Some(book)
}

/// The amounts times their common denominator, unless they outgrow [`MAX_VOLUME`].
fn whole_amounts(book: &[Entry]) -> Option<Vec<i64>> {
    let mut scale = 1_i64;
    for entry in book {
        scale = scale.checked_mul(parts(&(&entry.amount * &Number::from(scale)))?.1)?;
    }
    let mut room = MAX_VOLUME;
    let whole = |entry: &Entry| {
        let amount = parts(&(&entry.amount * &Number::from(scale)))?.0;
        room -= amount;
        (room >= 0).then_some(amount)
    };
    book.iter().map(whole).collect()
}

/// The numerator and denominator, if they fit.
fn parts(number: &Number) -> Option<(i64, i64)> {
    // Most amounts are 0 or 1, and the conversion is slow.
    if number.is_zero() || number.is_one() {
        return Some((number.is_one().into(), 1));
    }
    let ratio = BigRational::from(number);
    Some((ratio.numer().try_into().ok()?, ratio.denom().try_into().ok()?))
}
