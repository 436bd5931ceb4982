//! What outcomes mean in money, on intervals of floats.

use std::ops::RangeInclusive;
use std::sync::Arc;

use seqclear_model::{BankId, Number, State, System};

use super::amounts::{Unit, enclose, in_range};
use super::books::{At, Books, Swap};
use super::exact_figures::Origin;
use super::ledger::Ledger;
use crate::algebra::Interval;
use crate::answer::{Accounts, Losses, Ranges};

/// A hull of more states than this is not worked out exactly.
const MOST_ORIGINS: usize = 64;

/// One bank's figures, over one outcome or many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Figures {
    pub(crate) rate: Interval,
    /// What other banks owe it and do not pay.
    pub(crate) loss: Interval,
    /// What it owes and does not pay.
    pub(crate) unpaid: Interval,
    is_below_floor: Option<bool>,
    unit: Unit,
}

impl Figures {
    fn hull(self, other: Self) -> Self {
        let is_below_floor = self.is_below_floor.filter(|&own| other.is_below_floor == Some(own));
        Self { is_below_floor, ..self.zip(other, Interval::hull) }
    }

    fn meet(self, other: Self) -> Self {
        let is_below_floor = self.is_below_floor.or(other.is_below_floor);
        Self { is_below_floor, ..self.zip(other, Interval::meet) }
    }

    fn zip(self, other: Self, join: impl Fn(Interval, Interval) -> Interval) -> Self {
        let (rate, loss) = (join(self.rate, other.rate), join(self.loss, other.loss));
        Self { rate, loss, unpaid: join(self.unpaid, other.unpaid), ..self }
    }

    fn ranges(self, mut ledger: Ledger) -> Ranges {
        // That it survives may have been proven after its ledger was.
        if self.rate.low == 1.0 {
            (ledger.senior_loss, ledger.outside_loss) = (Interval::ZERO, Interval::ZERO);
            if self.is_below_floor == Some(false) {
                ledger.destroyed = Interval::ZERO;
            }
        }
        Ranges {
            rate: self.rate.decimals(),
            loss: self.unit.decimals(self.loss),
            unpaid: self.unit.decimals(self.unpaid),
            is_below_floor: self.is_below_floor,
            accounts: ledger.accounts(self.unit),
        }
    }
}

/// Intervals that hold the figures of some states.
#[derive(Clone)]
pub(crate) struct Hull {
    pub(crate) banks: Vec<Figures>,
    pub(crate) unpaid: Interval,
    unit: Unit,
    /// By bank. Hulls are cloned often, and seldom changed.
    ledgers: Arc<[Ledger]>,
    /// Of all banks. Those that are safe lose money too, so it has a unit of its own.
    ledger: Ledger,
    ledger_unit: Unit,
    /// All of the states, if they are few and can be known exactly.
    origins: Option<Vec<Arc<Origin>>>,
}

impl Hull {
    /// What all banks together leave unpaid.
    pub(crate) fn total(&self) -> RangeInclusive<Number> {
        match self.exact() {
            Some(exact) => exact.unpaid,
            None => self.unit.decimals(self.unpaid),
        }
    }

    /// Those of all banks together.
    pub(crate) fn accounts(&self) -> Accounts {
        match self.exact() {
            Some(exact) => exact.accounts,
            None => Arc::unwrap_or_clone(self.ledger.accounts(self.ledger_unit)),
        }
    }

    /// The banks that are proven to pay in full below their floor, in order.
    pub(crate) fn below_floor(&self) -> Vec<BankId> {
        let marks: Vec<_> = match self.exact() {
            Some(exact) => exact.banks.iter().map(|bank| bank.is_below_floor).collect(),
            None => self.banks.iter().map(|bank| bank.is_below_floor).collect(),
        };
        (0..marks.len()).filter(|&bank| marks[bank] == Some(true)).map(BankId::new).collect()
    }

    /// Its figures but for those of each bank.
    pub(crate) fn totals(&self) -> Losses {
        Losses { banks: Vec::new(), unpaid: self.total(), accounts: self.accounts() }
    }

    /// All its figures.
    pub(crate) fn losses(&self) -> Losses {
        self.exact().unwrap_or_else(|| {
            let banks = self.banks.iter().zip(&*self.ledgers);
            let banks = banks.map(|(bank, &ledger)| bank.ranges(ledger)).collect();
            Losses { banks, unpaid: self.total(), accounts: self.accounts() }
        })
    }

    fn exact(&self) -> Option<Losses> {
        let (first, others) = self.origins.as_ref()?.split_first()?;
        others.iter().try_fold(first.losses()?.clone(), |all, it| Some(all.hull(it.losses()?)))
    }

    /// Whether it knows all its states. It stays so [`within`](Self::within) another.
    pub(crate) fn has_states(&self) -> bool {
        self.origins.is_some()
    }

    /// Says that it holds just the state to which this ordering leads.
    pub(crate) fn after(self, system: &System, ordering: &[BankId]) -> Self {
        Self { origins: Origin::new(system, None, ordering).map(|origin| vec![origin]), ..self }
    }

    /// Also holds the states of the other.
    pub(crate) fn with(mut self, other: &Self) -> Self {
        self.banks.iter_mut().zip(&other.banks).for_each(|(own, &other)| *own = own.hull(other));
        let origins = self.origins.take().zip(other.origins.as_ref()).map(|(mut own, others)| {
            for origin in others {
                if !own.iter().any(|known| Arc::ptr_eq(known, origin)) {
                    own.push(Arc::clone(origin));
                }
            }
            own
        });
        let origins = origins.filter(|origins| origins.len() <= MOST_ORIGINS);
        Self { origins, ..self.zip(other, Interval::hull) }
    }

    /// Holds the states that both do. There must be one.
    pub(crate) fn within(mut self, other: &Self) -> Self {
        self.banks.iter_mut().zip(&other.banks).for_each(|(own, &other)| *own = own.meet(other));
        self.zip(other, Interval::meet)
    }

    fn zip(mut self, other: &Self, join: impl Fn(Interval, Interval) -> Interval + Copy) -> Self {
        if !Arc::ptr_eq(&self.ledgers, &other.ledgers) {
            let ledgers = Arc::make_mut(&mut self.ledgers).iter_mut().zip(&*other.ledgers);
            ledgers.for_each(|(own, &other)| *own = own.zip(other, join));
        }
        let ledger = self.ledger.zip(other.ledger, join);
        Self { unpaid: join(self.unpaid, other.unpaid), ledger, ..self }
    }

    /// Makes `hull`, which may hold nothing yet, hold these states too.
    pub(crate) fn add_to(&self, hull: &mut Option<Self>) {
        *hull = Some(hull.take().map_or_else(|| self.clone(), |hull| hull.with(self)));
    }
}

impl Books {
    /// Every bank's figures, given its rate and the rates at which the swaps are valued.
    pub(crate) fn figures(
        &self,
        rate: impl Fn(usize) -> Interval,
        reference: impl Fn(&Swap) -> Interval,
    ) -> Hull {
        let ledger_unit = self.sheets.iter().map(|sheet| sheet.unit).max().unwrap_or_default();
        let (mut unpaid, mut total) = (Interval::ZERO, Ledger::ZERO);
        let mut banks = Vec::with_capacity(self.sheets.len());
        let of = |bank: usize| {
            let sheet = &self.sheets[bank];
            let is_down = |debtor: usize| rate(debtor).low < 1.0;
            let debts = sheet.debtors.iter().filter(|debt| is_down(debt.0));
            let debts = debts.map(|&(debtor, owed)| (debtor, enclose(owed)));
            let value = |swap: &Swap| enclose(swap.weight) * reference(swap).shortfall();
            let swaps = sheet.bought.iter().filter(|swap| is_down(swap.seller));
            let claims = debts.chain(swaps.map(|swap| (swap.seller, value(swap))));
            let lost = claims.map(|(debtor, claim)| claim * rate(debtor).shortfall());
            let loss = lost.fold(Interval::ZERO, |sum, lost| sum + lost);
            let entry = self.ledger(bank, loss, &At(&rate, &reference));
            banks.push(Figures {
                rate: rate(bank),
                loss,
                unpaid: entry.unpaid,
                is_below_floor: entry.is_below_floor,
                unit: sheet.unit,
            });
            unpaid += scaled(entry.unpaid, self.scales[bank]);
            if entry.ledger != Ledger::ZERO {
                let scale = sheet.unit.share_of(ledger_unit);
                total = total.zip(entry.ledger, |sum, own| sum + scaled(own, scale));
            }
            entry.ledger
        };
        let ledgers = (0..self.sheets.len()).map(of).collect();
        Hull { banks, unpaid, unit: self.unit, ledgers, ledger: total, ledger_unit, origins: None }
    }

    /// The figures of one exact state.
    pub(crate) fn figures_of(&self, state: &State) -> Hull {
        let rates: Vec<_> = state.rates().iter().map(|rate| in_range(Interval::of(rate))).collect();
        let frozen = |swap: &Swap| state.frozen(swap.id).map(|rate| in_range(Interval::of(rate)));
        let hull =
            self.figures(|bank| rates[bank], |swap| frozen(swap).unwrap_or(rates[swap.reference]));
        Hull { origins: Origin::new(&self.system, Some(state), &[]).map(|it| vec![it]), ..hull }
    }
}

fn scaled(amount: Interval, scale: Interval) -> Interval {
    if scale == Interval::ONE { amount } else { amount * scale }
}

#[cfg(test)]
mod tests {
    use seqclear_model::Run;
    use seqclear_oracle::{models, random, seeds, variant};

    use super::*;

    fn ranges(losses: &Losses) -> Vec<&RangeInclusive<Number>> {
        let accounts = losses.banks.iter().map(|bank| &*bank.accounts).chain([&losses.accounts]);
        let accounts = accounts
            .flat_map(|it| [&it.destroyed, &it.equity_fall, &it.senior_loss, &it.outside_loss]);
        let banks = losses.banks.iter().flat_map(|bank| [&bank.loss, &bank.unpaid]);
        accounts.chain(banks).chain([&losses.unpaid]).collect()
    }

    /// Small networks get exact figures, so other tests seldom see those of the floats.
    #[test]
    fn floats_hold_the_exact_figures_of_any_state_and_are_tight_for_usual_amounts() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (seed, (name, network)) in (0..).zip(random::networks(seeds(20))) {
            let (real, is_extreme) = (random::real(&network, seed), seed % 3 == 0);
            let network = if is_extreme { random::extreme(&real, seed) } else { real };
            for model in models().map(|(_, model)| model).into_iter().chain([variant(seed)]) {
                let system = System::new(&network, model);
                let (books, mut run) =
                    (Books::new(&system, &<_>::default()), Run::new(&system).unwrap());
                for _ in 0..rng.usize(..8) {
                    rng.choice(Vec::from_iter(run.updatable())).map(|bank| run.step(bank).unwrap());
                }
                let hull = books.figures_of(run.state());
                let Some(exact) = hull.exact() else { continue };
                let floats = Hull { origins: None, ..hull }.losses();
                for (range, exact) in ranges(&floats).into_iter().zip(ranges(&exact)) {
                    assert!(range.contains(exact.start()), "{name}: {range:?} lacks {exact:?}");
                    let is_tied = floats.banks.iter().any(|bank| bank.is_below_floor.is_none());
                    let width = (range.end() - range.start()).to_f64();
                    assert!(is_extreme || is_tied || width < 1e-6, "{name}: {range:?}");
                }
                for (bank, exact) in floats.banks.iter().zip(&exact.banks) {
                    assert!(bank.is_below_floor.is_none_or(|it| Some(it) == exact.is_below_floor));
                }
            }
        }
    }
}
