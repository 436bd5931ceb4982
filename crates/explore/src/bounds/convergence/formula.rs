//! The plain rule as polynomials in the rates that still move.

use std::collections::{BTreeMap, BTreeSet};

use seqclear_model::{BankId, Bounds, Number, State, System, Term};

use crate::algebra::Polynomial;
use crate::support::BANKS_PER_POLL;
use crate::tuning::Tuning;

/// The bank's target is 1 if it is solvent, and otherwise `paid / liabilities`, or 0 where `paid` is
/// negative. No rate has a degree above 1 in any of them.
pub(crate) struct Formula {
    /// One for each of its tests. It is solvent exactly where some of them is not negative.
    pub(crate) surpluses: Vec<Polynomial>,
    /// Without them `paid` is never negative.
    pub(crate) has_seniors: bool,
    is_costless: bool,
    pub(super) incoming: Polynomial,
    pub(crate) paid: Polynomial,
    pub(crate) liabilities: Polynomial,
    /// In order.
    pub(crate) inputs: Vec<BankId>,
}

/// One for each bank whose interval is more than a point.
pub(crate) type Formulas = BTreeMap<BankId, Formula>;

/// As [`formulas`], and None if too many banks move for algebra to be worth a try.
pub(crate) fn few_formulas(
    system: &System,
    state: &State,
    bounds: &Bounds,
    tuning: &Tuning,
) -> Option<Formulas> {
    let moving = system.network().bank_ids().filter(|&bank| !bounds.is_point(bank));
    (moving.count() <= tuning.graph.algebra_banks).then(|| formulas(system, state, bounds))?
}

/// None if the formulas do not hold for good: rates are rounded, or a swap may yet freeze. Also if
/// there are many, and the system is interrupted.
pub(crate) fn formulas(system: &System, state: &State, bounds: &Bounds) -> Option<Formulas> {
    let (network, model) = (system.network(), system.model());
    let moving = network.bank_ids().filter(|&bank| !bounds.is_point(bank));
    let live =
        |swap| state.frozen(swap).is_none() && !bounds.is_point(network.swaps()[swap].reference);
    let may_freeze = model.freezes() && moving.clone().any(|bank| system.swaps_of(bank).any(live));
    if may_freeze || model.precision().is_some() {
        return None;
    }
    let one = || Polynomial::constant(Number::ONE);
    let rate = |bank: BankId| match bounds.is_point(bank) {
        true => Polynomial::constant(bounds.low[bank.index()].clone()),
        false => Polynomial::variable(bank),
    };
    let term = |term: &Term| {
        let loss = term.reference.map_or_else(one, |reference| one().minus(&rate(reference)));
        term.debtor.map_or_else(one, rate).times(&loss).scaled(&term.weight)
    };
    let formula = |bank| {
        let terms = system.terms(state, bank);
        let payout =
            system.payout(bank).convert(|it| Polynomial::constant(it.clone()), Number::clone);
        let incoming = Polynomial::sum(terms.incoming.iter().map(term));
        let liabilities = Polynomial::sum(terms.liabilities.iter().map(term));
        let tests = payout.tests(&incoming, &liabilities);
        let surpluses: Vec<_> = tests.map(|test| test.assets.minus(&test.needed)).collect();
        let (paid, has_seniors) =
            (payout.estate(&incoming).minus(payout.senior()), !payout.senior().is_zero());
        let is_costless = surpluses == [paid.minus(&liabilities)];
        let mut inputs = [incoming.variables(), liabilities.variables()].concat();
        inputs.sort_unstable();
        inputs.dedup();
        (bank, Formula { surpluses, has_seniors, is_costless, incoming, paid, liabilities, inputs })
    };
    let goes_on = |at: usize| !at.is_multiple_of(BANKS_PER_POLL) || system.poll().is_ok();
    moving.zip(1..).map(|(bank, at)| goes_on(at).then(|| formula(bank))).collect()
}

/// Whether a bank has the same moving bank as a debtor and as a reference under a smart rule. Short
/// of an equilibrium the formula's one variable is then two rates, a tentative and an announced one.
pub(super) fn mixes_rates(system: &System, state: &State, formulas: &Formulas) -> bool {
    let mixes = |&bank: &BankId| {
        let terms = system.terms(state, bank);
        let debtors: BTreeSet<BankId> =
            terms.incoming.iter().filter_map(|term| term.debtor).collect();
        let mut references =
            terms.incoming.iter().chain(&terms.liabilities).filter_map(|term| term.reference);
        references
            .any(|reference| formulas.contains_key(&reference) && debtors.contains(&reference))
    };
    system.model().properties().clears && formulas.keys().any(mixes)
}

impl Formula {
    /// Zero wherever the bank is insolvent and has this target, unless `paid` is negative there.
    pub(crate) fn excess(&self, target: &Polynomial) -> Polynomial {
        self.paid.minus(&self.liabilities.times(target))
    }

    /// Not negative wherever the bank's senior creditors take all.
    pub(crate) fn deficit(&self) -> Polynomial {
        self.paid.scaled(&Number::from(-1))
    }

    /// Whether the bank is solvent exactly where `paid` covers its liabilities, so that its target
    /// has no jump at 1.
    pub(crate) fn is_costless(&self) -> bool {
        self.is_costless
    }
}
