//! The balance sheets as limits on weighted sums of literals.
//!
//! Say u has 3 to spare, and is owed 10 by v, which pays between 50% and 60% if it defaults. So v's
//! default costs u from 4 to 5. If u survives, the least that it loses is at most 3, and if it
//! defaults, the most that it loses is above 3. Each bank has those two limits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use seqclear_model::{BankId, Number};

use super::order::Order;
use crate::algebra::{Interval, Lit, Sat, Side};
use crate::bounds::fates::amounts::SMALLEST;
use crate::bounds::fates::books::{At, Books, Swap};
use crate::bounds::fates::netting::{Exposure, NetSheet};
use crate::bounds::fates::node::{Claim, Freezing, Node};
use crate::bounds::fates::rules::Rules;

/// The weights of a limit add up to about this in whole numbers.
const WHOLE: f64 = (1_u64 << 50) as f64;

pub(super) struct Formula {
    /// For each bank, whether it defaults.
    pub(super) defaults: Vec<Lit>,
    pub(super) order: Order,
}

/// An amount that counts where the literal is true.
#[derive(Clone, Copy)]
struct Term {
    literal: Lit,
    amount: f64,
}

/// 1 minus a rate, which lies between these two.
#[derive(Clone, Copy)]
struct Shortfall {
    least: Term,
    most: Term,
}

impl Shortfall {
    /// The rate is in the interval where `surely` holds, and is 1 unless `maybe` does.
    fn new(rate: Interval, surely: Lit, maybe: Lit) -> Self {
        let least = Term { literal: surely, amount: 1.0 - rate.high };
        Self { least, most: Term { literal: maybe, amount: 1.0 - rate.low } }
    }

    /// The end that takes a bank's equity to this side, if it gains by the shortfall or else loses.
    fn end(self, side: Side, gains: bool) -> Term {
        if gains == (side == Side::High) { self.most } else { self.least }
    }
}

/// A bank in the late states of an outcome.
#[derive(Clone, Copy)]
struct Status {
    /// Whether it is insolvent in some of them.
    is_ever_short: Lit,
    /// Whether it stays in default, as it does if it is insolvent in all of them.
    is_lasting: Lit,
    paid: Shortfall,
    announced: Shortfall,
    /// Under the monotone model, every rate that it has in default.
    any_rate: Interval,
}

struct Writer<'w, 'a> {
    rules: &'w Rules<'w>,
    sat: &'w mut Sat<'a>,
    banks: Vec<Status>,
    order: Order,
    /// The terms of one side of one bank's equity.
    terms: Vec<Term>,
}

impl Formula {
    pub(super) fn new(rules: &Rules, root: &Node, sat: &mut Sat) -> Self {
        let (books, fates) = (rules.books, root.banks.iter().map(|bank| bank.defaults));
        let defaults = Vec::from_iter(fates.map(|fate| match fate {
            Some(defaults) => sat.constant(defaults),
            None => sat.choice(),
        }));
        let is_all_or_nothing = books.is_all_or_nothing();
        let status =
            |(bank, &defaults)| Status::new(rules, root, bank, defaults, is_all_or_nothing, sat);
        let banks = defaults.iter().enumerate().map(status).collect();
        let order = Order::new(defaults.clone());
        let mut writer = Writer { rules, sat, banks, order, terms: Vec::new() };
        let open = books.at_risk.iter().filter(|&&bank| !root.banks[bank].is_secure);
        for &bank in open.take_while(|_| !books.is_stopped()) {
            writer.add_sheet(bank, if is_all_or_nothing { grain(books, bank) } else { 0.0 });
        }
        writer.order.forbid_triangles(writer.sat, books.tuning.order_triangles);
        Self { defaults, order: writer.order }
    }

    /// A pair of banks must be one that the order has.
    pub(super) fn literal(&self, claim: Claim) -> Lit {
        let (literal, holds) = match claim {
            Claim::Fate { bank, defaults } => (self.defaults[bank], defaults),
            Claim::Before { first, second, holds } => {
                (self.order.get(first, second).expect("a pair of the order"), holds)
            }
        };
        if holds { literal } else { !literal }
    }
}

impl Status {
    fn new(
        rules: &Rules,
        root: &Node,
        bank: usize,
        defaults: Lit,
        is_all_or_nothing: bool,
        sat: &mut Sat,
    ) -> Self {
        let (standing, At(paid, reference)) = (root.banks[bank], rules.at(root));
        let in_default = |paid: &dyn Fn(usize) -> Interval| {
            if is_all_or_nothing || standing.is_secure {
                return Interval::ZERO;
            }
            let high = rules.books.corner(bank, Side::High, &At(paid, &reference));
            Interval::new(standing.paid.low, high.recovery)
        };
        // Rates of 0 and 1 come to rest only in an endstate.
        let is_as_announced = rules.pays_as_announced || is_all_or_nothing && rules.comes_to_rest;
        let [mut is_ever_short, mut is_lasting] = [defaults; 2];
        if !is_as_announced && !standing.is_secure {
            is_ever_short = sat.consequence();
            sat.clause([!defaults, is_ever_short]);
        }
        if !(is_as_announced && rules.comes_to_rest) && standing.paid.high == 1.0 {
            is_lasting = sat.consequence();
            sat.clause([!is_lasting, defaults]);
        }
        let (rate, stays_down) =
            (in_default(&paid), if rules.comes_to_rest { defaults } else { is_lasting });
        Self {
            is_ever_short,
            is_lasting,
            paid: Shortfall::new(rate, is_lasting, is_ever_short),
            announced: Shortfall::new(rate, stays_down, defaults),
            any_rate: match rules.freezing {
                Freezing::Monotone => in_default(&|_| Interval::ONE),
                _ => rate,
            },
        }
    }
}

impl Writer<'_, '_> {
    /// A bank that is insolvent is so by at least the grain.
    fn add_sheet(&mut self, bank: usize, grain: f64) {
        let NetSheet { fixed, margin, exposures } = NetSheet::new(&self.rules.books.sheets[bank]);
        let Status { is_ever_short, is_lasting, .. } = self.banks[bank];
        for side in Side::BOTH {
            self.terms.clear();
            let mut spare = fixed.end(side);
            for exposure in &exposures {
                spare += exposure.claim;
                self.add_exposure(bank, side, exposure);
            }
            let (condition, sign, limit) = match side {
                Side::High => (!is_lasting, -1.0, spare + margin),
                Side::Low => (is_ever_short, 1.0, margin - grain - spare),
            };
            let size = self.terms.iter().map(|term| term.amount.abs()).sum::<f64>();
            let scale = WHOLE / (size + limit.abs() + margin);
            let whole = |term: &Term| (term.literal, (sign * term.amount * scale).floor() as i64);
            self.sat.at_most(
                condition,
                self.terms.iter().map(whole),
                (limit * scale).ceil() as i64,
            );
        }
    }

    fn add_exposure(&mut self, bank: usize, side: Side, exposure: &Exposure) {
        let Exposure { of, claim, bought, sold } = exposure;
        if self.rules.nets && self.rules.freezing == Freezing::Never {
            let owed = claim + sold.iter().map(|swap| swap.weight).sum::<f64>();
            return self.add_position(bank, side, self.banks[*of].announced, bought, owed);
        }
        for swap in bought {
            let value = self.value(bank, side, swap);
            self.add_position(bank, side, value, &[*swap], 0.0);
        }
        for swap in sold {
            let value = self.value(bank, side, swap);
            self.add_position(bank, side, value, &[], swap.weight);
        }
        if *claim > 0.0 {
            let paid = self.paid(bank, side, *of);
            self.add_position(bank, side, paid, &[], *claim);
        }
    }

    /// Adds the shortfall times a net weight: that of the swaps, as far as their sellers pay, less
    /// what the bank has at stake.
    fn add_position(
        &mut self,
        bank: usize,
        side: Side,
        shortfall: Shortfall,
        bought: &[Swap],
        at_stake: f64,
    ) {
        let (mut net, mut haircuts) = (-at_stake, Vec::new());
        for swap in bought {
            let Term { literal, amount } = self.paid(bank, side, swap.seller).end(side, false);
            net += swap.weight;
            match self.sat.known(literal) {
                Some(is_due) => net -= if is_due { swap.weight * amount } else { 0.0 },
                None => haircuts.push(Term { literal, amount: swap.weight * amount }),
            }
        }
        let after_all = net - haircuts.iter().map(|haircut| haircut.amount).sum::<f64>();
        // Terms of one sign tell the solver more, so a sure gain is counted up from its least.
        let gains = after_all >= 0.0;
        let main = shortfall.end(side, net >= 0.0);
        self.terms.push(Term { amount: main.amount * if gains { after_all } else { net }, ..main });
        let Term { literal, amount } = shortfall.end(side, gains);
        for haircut in haircuts.into_iter().filter(|haircut| haircut.amount * amount != 0.0) {
            let (other, sign) =
                if gains { (!haircut.literal, 1.0) } else { (haircut.literal, -1.0) };
            let literal = self.sat.both(literal, other);
            self.terms.push(Term { literal, amount: sign * haircut.amount * amount });
        }
    }

    /// What a debtor fails to pay the bank. Under the monotone model the low side is for a bank that
    /// defaults, and speaks of that moment. The high side is for a survivor, and speaks of the end.
    fn paid(&mut self, bank: usize, side: Side, debtor: usize) -> Shortfall {
        let Status { paid, any_rate, .. } = self.banks[debtor];
        if self.rules.freezing != Freezing::Monotone || side == Side::High {
            return paid;
        }
        let has_defaulted = self.order.before(self.sat, debtor, bank);
        Shortfall::new(any_rate, has_defaulted, has_defaulted)
    }

    /// What a unit of one of the bank's swaps is worth, at the same time.
    fn value(&mut self, bank: usize, side: Side, swap: &Swap) -> Shortfall {
        let (sat, reference) = (&mut *self.sat, self.banks[swap.reference]);
        match self.rules.freezing {
            Freezing::Never => reference.announced,
            Freezing::Anywhere => {
                let rate = Interval::new(self.rules.books.floor[swap.reference], 1.0);
                Shortfall::new(rate, sat.constant(true), sat.constant(true))
            }
            Freezing::Monotone => {
                let other = if swap.seller == bank { swap.buyer } else { swap.seller };
                let mut is_due = self.order.before(sat, swap.reference, other);
                if side == Side::Low {
                    let in_time = self.order.before(sat, swap.reference, bank);
                    is_due = sat.both(is_due, in_time);
                }
                Shortfall::new(reference.any_rate, is_due, is_due)
            }
        }
    }
}

/// Where every rate is 0 or 1, the bank's assets and what it needs are multiples of this.
fn grain(books: &Books, bank: usize) -> f64 {
    let terms = books.system.terms(&books.system.initial_state(), BankId::new(bank));
    let own = books.payout(bank).solvency(&Number::ZERO, &Number::ZERO);
    let weights = terms.incoming.iter().chain(&terms.liabilities).map(|term| &term.weight);
    let amounts = weights.chain([&own.assets, &own.needed]).map(BigRational::from);
    let denominator = amounts.fold(BigInt::from(1), |all, amount| all.lcm(amount.denom()));
    let grain = books.sheets[bank].unit.count(&BigRational::new(1.into(), denominator).into());
    // That one stands for smaller amounts too.
    if grain == SMALLEST { 0.0 } else { grain }
}
