//! Each bank's assets and liabilities as integers that are linear in the others' rates.
//!
//! This is all that the simulator knows of the model's formulas. [`Ledger::new`] declines every
//! model and network for which they might not hold.

use num_rational::BigRational;
use seqclear_model::{Assets, BankId, Model, Number, System};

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
struct Entry<'a> {
    amount: &'a Number,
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
        let books = books(system)?;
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

/// The entries of each bank that can default. None unless every target is given by the bank's
/// assets and liabilities at the announced rates, and these are linear in the rates.
fn books(system: &System) -> Option<Vec<Vec<Entry<'_>>>> {
    let (network, model) = (system.network(), system.model());
    // Whole models are compared, so that a setting which is added to them is declined too.
    (*model == Model::new(model.rule())).then_some(())?;
    let both_at_risk = |a, b| system.can_default(a) && system.can_default(b);
    let mut books: Vec<Vec<Entry>> = network.bank_ids().map(|_| Vec::new()).collect();
    let mut enter = |bank: BankId, amount, follows, signs| {
        if system.can_default(bank) {
            books[bank.index()].push(Entry { amount, follows, signs });
        }
    };
    for (id, bank) in network.bank_ids().zip(network.banks()) {
        if let Assets::Finite(assets) = &bank.assets {
            enter(id, assets, None, (1, 0));
        }
        enter(id, &bank.external_liabilities, None, (0, 1));
    }
    for debt in network.debts().iter().filter(|debt| !debt.amount.is_zero()) {
        // The other rules value such a debt at a tentative rate.
        if model.properties().clears && both_at_risk(debt.debtor, debt.creditor) {
            return None;
        }
        enter(debt.debtor, &debt.amount, None, (0, 1));
        enter(debt.creditor, &debt.amount, None, (1, 0));
        enter(debt.creditor, &debt.amount, Some(debt.debtor), (1, 0));
    }
    for swap in network.swaps().iter().filter(|swap| !swap.amount.is_zero()) {
        // Such a swap pays a product of two rates.
        if both_at_risk(swap.debtor, swap.creditor) {
            return None;
        }
        enter(swap.debtor, &swap.amount, Some(swap.reference), (0, -1));
        enter(swap.creditor, &swap.amount, Some(swap.reference), (-1, 0));
    }
    Some(books)
}

/// The amounts times their common denominator, unless they outgrow [`MAX_VOLUME`].
fn whole_amounts(book: &[Entry]) -> Option<Vec<i64>> {
    let mut scale = 1_i64;
    for entry in book {
        scale = scale.checked_mul(parts(&(entry.amount * &Number::from(scale)))?.1)?;
    }
    let mut room = MAX_VOLUME;
    let whole = |entry: &Entry| {
        let amount = parts(&(entry.amount * &Number::from(scale)))?.0;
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
