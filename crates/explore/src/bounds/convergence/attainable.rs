//! Proofs that a bank never announces a given rate.
//!
//! Any rate of a bank is its present one, or its formula at rates that its inputs have had. Under
//! the smart rules that holds for tentative rates too, unless moving banks owe each other in a cycle
//! or a formula mixes the two kinds of rate.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::iter::repeat;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use seqclear_model::{BankId, Bounds, Number, State, System};

use super::formula::{Formula, Formulas, mixes_rates};
use crate::algebra::Polynomial;
use crate::support::components;
use crate::tuning::Tuning;

/// The most choices of rates for the inputs of one bank.
const RATE_COMBINATIONS: usize = 64;

pub(crate) struct Attainable<'a> {
    system: &'a System,
    state: &'a State,
    envelope: &'a Bounds,
    formulas: &'a Formulas,
    tuning: &'a Tuning,
    /// All the rates of the banks that have few.
    few: BTreeMap<BankId, BTreeSet<Number>>,
    denominators: BTreeMap<BankId, OnceCell<Option<BigInt>>>,
}

type Combination<'a> = BTreeMap<BankId, &'a Number>;

impl<'a> Attainable<'a> {
    pub(crate) fn new(
        system: &'a System,
        state: &'a State,
        envelope: &'a Bounds,
        formulas: &'a Formulas,
        tuning: &'a Tuning,
    ) -> Option<Self> {
        if system.model().properties().clears {
            let debts = components(formulas.keys().copied().collect(), |b| system.creditors(b));
            debts.iter().all(|component| component.len() == 1).then_some(())?;
        }
        (!mixes_rates(system, state, formulas)).then_some(())?;
        let denominators = formulas.keys().map(|&bank| (bank, OnceCell::new())).collect();
        let few = formulas.keys().map(|&bank| (bank, [state.rate(bank).clone()].into()));
        let mut this =
            Self { system, state, envelope, formulas, tuning, few: few.collect(), denominators };
        while formulas.keys().filter(|&&bank| this.widen(bank)).count() > 0 {
            system.poll().ok()?;
        }
        Some(this)
    }

    /// Adds the rates that a bank's inputs now allow. Returns whether anything changed.
    fn widen(&mut self, bank: BankId) -> bool {
        let (Some(known), formula) = (self.few.get(&bank), &self.formulas[&bank]) else {
            return false;
        };
        let rates = self.combinations(formula).and_then(|combinations| {
            let target = |at: &Combination| {
                let value =
                    |sum: &Polynomial| sum.at(|input| at.get(&input).copied()).as_constant();
                let (incoming, liabilities) =
                    (value(&formula.incoming)?, value(&formula.liabilities)?);
                Some(self.system.payout(bank).rate(&incoming, &liabilities))
            };
            let mut rates: BTreeSet<Number> =
                combinations.iter().map(target).collect::<Option<_>>()?;
            rates.retain(|rate| self.is_within(bank, rate));
            rates.extend(known.iter().cloned());
            (rates.len() <= self.tuning.graph.few_rates
                && rates.iter().all(|rate| rate.bits() < 4096))
            .then_some(rates)
        });
        match rates {
            Some(rates) if rates.len() == known.len() => false,
            Some(rates) => self.few.insert(bank, rates).is_some(),
            None => self.few.remove(&bank).is_some(),
        }
    }

    fn is_within(&self, bank: BankId, rate: &Number) -> bool {
        self.envelope.low[bank.index()] <= *rate && *rate <= self.envelope.high[bank.index()]
    }

    /// Every choice of rates for those inputs that have few.
    fn combinations(&self, formula: &Formula) -> Option<Vec<Combination<'_>>> {
        let mut all = vec![Combination::new()];
        for (input, rates) in formula.inputs.iter().filter_map(|i| self.few.get_key_value(i)) {
            (all.len() * rates.len() <= RATE_COMBINATIONS).then_some(())?;
            let mut longer = Vec::new();
            for (rest, rate) in all.iter().flat_map(|rest| rates.iter().map(move |r| (rest, r))) {
                longer.push(rest.clone().into_iter().chain([(*input, rate)]).collect());
            }
            all = longer;
        }
        Some(all)
    }

    /// Whether it is proven that some bank never has its rate in `rates`.
    pub(crate) fn excludes(&self, rates: &[Number]) -> bool {
        self.formulas.keys().any(|&bank| self.never_has(bank, &rates[bank.index()]))
    }

    /// Whether it is proven that this bank never has this rate.
    pub(crate) fn never_has(&self, bank: BankId, rate: &Number) -> bool {
        self.never(bank, rate).is_some()
    }

    /// Traces the rate back through the one input that has many rates. If the trail only comes
    /// back to itself, no bank can have been the first to announce a rate on it.
    fn never(&self, bank: BankId, rate: &Number) -> Option<()> {
        let (mut asked, mut open) = (BTreeSet::new(), vec![(bank, rate.clone())]);
        while let Some((bank, rate)) = open.pop() {
            (rate != *self.state.rate(bank) && asked.len() < self.tuning.graph.traced_rates)
                .then_some(())?;
            if !self.is_within(bank, &rate) || !asked.insert((bank, rate.clone())) {
                continue;
            }
            if let Some(rates) = self.few.get(&bank) {
                (!rates.contains(&rate)).then_some(())?;
                continue;
            }
            self.system.poll().ok()?;
            let base = self.denominators.get(&bank)?.get_or_init(|| self.denominators(bank));
            if base.as_ref().is_some_and(|base| has_foreign_prime(&rate, base)) {
                continue;
            }
            let formula = &self.formulas[&bank];
            let is_flat = rate.is_one() || rate.is_zero() && formula.has_seniors;
            let excesses = match is_flat {
                true if rate.is_one() => formula.surpluses.clone(),
                true => vec![formula.deficit()],
                false => vec![formula.excess(&Polynomial::constant(rate))],
            };
            let combinations = self.combinations(formula)?;
            for (excess, at) in excesses.iter().flat_map(|it| repeat(it).zip(&combinations)) {
                let excess = excess.at(|input| at.get(&input).copied());
                // A bank that at best just comes to such a rate needs its input to be exactly right.
                (!is_flat || excess.range(self.envelope)[1] <= Number::ZERO).then_some(())?;
                match excess.variables()[..] {
                    [] => (!excess.is_zero()).then_some(())?,
                    [input] => {
                        let [constant, slope] =
                            [0, 1].map(|n| excess.coefficient(input, n).as_constant());
                        open.push((input, &-&constant? / &slope?));
                    }
                    _ => return None,
                }
            }
        }
        Some(())
    }

    /// A number whose primes are all that the denominators of the bank's rates can have. There is
    /// one if every bank upstream has only a few different liabilities to divide by.
    fn denominators(&self, bank: BankId) -> Option<BigInt> {
        let mut base = BigInt::from(1);
        let mut add = |number: &Number| base = base.lcm(BigRational::from(number).denom());
        let (mut upstream, mut open) = (BTreeSet::from([bank]), vec![bank]);
        while let Some(bank) = open.pop() {
            add(self.state.rate(bank));
            let formula = &self.formulas[&bank];
            for at in self.combinations(formula)? {
                let value = |input| at.get(&input).copied();
                let liabilities = formula.liabilities.at(value).as_constant()?;
                if !liabilities.is_zero() {
                    formula.paid.at(value).coefficients().for_each(|c| add(&(c / &liabilities)));
                }
            }
            let many = formula.inputs.iter().filter(|input| !self.few.contains_key(input));
            open.extend(many.filter(|&&input| upstream.insert(input)));
        }
        Some(base)
    }
}

fn has_foreign_prime(rate: &Number, base: &BigInt) -> bool {
    let (mut rest, one) = (BigRational::from(rate).denom().clone(), BigInt::from(1));
    loop {
        let shared = rest.gcd(base);
        if shared == one {
            return rest != one;
        }
        rest /= shared;
    }
}
