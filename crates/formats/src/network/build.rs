//! From a document's raw values to a validated network, blaming each refusal on one value.

use seqclear_model::{
    Bank, BankId, DefaultCosts, Network, NetworkBuilder, NetworkError, Number, Reference,
};

use super::document::{BankEntry, CostsEntry, Document, ReferenceEntry, SwapEntry};
use super::syntax::Syntax;
use super::values::{Values, is_infinite};
use crate::error::Fault;
use crate::suggest::{nearest, not_a_bank};

pub(super) fn network<'a, S: Syntax<'a>>(
    values: Values<'a>,
    document: &Document<S>,
) -> Result<Network, Fault> {
    let mut reader = Reader { values, document, builder: NetworkBuilder::new() };
    if let Some(name) = document.name {
        reader.builder.name(reader.values.name(name)?);
    }
    if let Some(unit) = document.unit {
        let text = values.string(unit, "a unit")?;
        if text.trim().is_empty() {
            return Err(values.fault(unit, "a unit cannot be blank; write one such as \"EUR m\""));
        }
        reader.builder.unit(text);
    }
    for bank in &document.banks {
        reader.add_bank(bank)?;
    }
    for reference in &document.references {
        reader.add_reference(reference)?;
    }
    // A debtor's debts mostly stand together, and each lookup in a large network misses the cache.
    let mut previous = None;
    for debt in &document.debts {
        let debtor = match previous {
            Some((name, debtor)) if name == debt.debtor.source() => debtor,
            _ => reader.find(debt.debtor)?,
        };
        previous = Some((debt.debtor.source(), debtor));
        let creditor = reader.find(debt.creditor)?;
        let amount = reader.amount(debt.amount, "an amount", Number::ONE)?;
        let added = reader.builder.debt(debtor, creditor, amount);
        added.map_err(|error| reader.values.fault(debt.creditor, error))?;
    }
    for swap in &document.swaps {
        reader.add_swap(swap)?;
    }
    if let Some(costs) = &document.default_costs {
        reader.builder.default_costs(reader.default_costs(costs)?);
    }
    reader.builder.build().map_err(|error| Fault::new(0..0, error))
}

struct Reader<'a, 'd, S> {
    values: Values<'a>,
    document: &'d Document<S>,
    builder: NetworkBuilder,
}

impl<'a, S: Syntax<'a>> Reader<'a, '_, S> {
    fn add_bank(&mut self, entry: &BankEntry<S>) -> Result<(), Fault> {
        let bank = Bank::new(self.values.name(entry.name)?);
        let mut bank = match entry.assets {
            Some(assets) if is_infinite(&self.values.digits(assets)?) => {
                bank.with_infinite_assets()
            }
            assets => bank.with_assets(self.amount(assets, "external assets", Number::ZERO)?),
        };
        bank.external_liabilities =
            self.amount(entry.external_liabilities, "external liabilities", Number::ZERO)?;
        if let Some(terms) = &entry.terms {
            bank.senior_liabilities =
                self.amount(terms.senior_liabilities, "senior liabilities", Number::ZERO)?;
            bank.capital_floor =
                self.amount(terms.capital_floor, "a capital floor", Number::ZERO)?;
            bank.alpha = self.share(terms.costs.alpha, "alpha")?;
            bank.beta = self.share(terms.costs.beta, "beta")?;
        }
        let added = self.builder.bank(bank);
        added.map(drop).map_err(|error| self.values.fault(entry.name, error))
    }

    fn add_reference(&mut self, entry: &ReferenceEntry<S>) -> Result<(), Fault> {
        let recovery = self.share(entry.recovery, "a recovery")?.unwrap_or(Number::ONE);
        let reference = Reference::new(self.values.name(entry.name)?).with_recovery(recovery);
        let added = self.builder.reference(reference);
        added.map(drop).map_err(|error| self.values.fault(entry.name, error))
    }

    fn add_swap(&mut self, swap: &SwapEntry<S>) -> Result<(), Fault> {
        let (debtor, creditor) = (self.find(swap.debtor)?, self.find(swap.creditor)?);
        let name = self.values.name(swap.reference)?;
        let amount = self.amount(swap.amount, "an amount", Number::ONE)?;
        let added = if let Some(bank) = self.builder.find(&name) {
            self.builder.swap(debtor, creditor, bank, amount)
        } else if let Some(reference) = self.builder.find_reference(&name) {
            self.builder.outside_swap(debtor, creditor, reference, amount)
        } else {
            let advice = "declare it under `banks`, or under `references` if it is no bank";
            return Err(self.unknown(swap.reference, &name, &self.document.references, advice));
        };
        let culprit = if debtor == creditor { swap.creditor } else { swap.reference };
        added.map_err(|error| self.values.fault(culprit, error))
    }

    fn find(&self, value: S) -> Result<BankId, Fault> {
        let name = self.values.name(value)?;
        self.builder.find(&name).ok_or_else(|| {
            if self.builder.find_reference(&name).is_some() {
                return self.values.fault(value, not_a_bank(&name));
            }
            self.unknown(value, &name, &[], "declare it under `banks`")
        })
    }

    /// The fault of a name that neither a bank nor one of these references has.
    fn unknown(&self, value: S, name: &str, others: &[ReferenceEntry<S>], advice: &str) -> Fault {
        let banks = self.document.banks.iter().map(|bank| bank.name);
        let known = banks.chain(others.iter().map(|reference| reference.name));
        let known = Vec::from_iter(known.flat_map(|name| self.values.name(name)));
        let hint = match nearest(name, known.iter().map(|name| &**name)) {
            Some(known) => format!("did you mean {known:?}?"),
            None => advice.into(),
        };
        self.values.fault(value, format!("unknown bank {name:?}; {hint}"))
    }

    /// The builder checks signs too, but could not say which value was at fault.
    fn amount(
        &self,
        value: Option<S>,
        what: &'static str,
        absent: Number,
    ) -> Result<Number, Fault> {
        let Some(value) = value else { return Ok(absent) };
        let amount = self.values.number(value)?;
        if amount.is_negative() {
            return Err(self.values.fault(value, NetworkError::Negative { what, value: amount }));
        }
        Ok(amount)
    }

    fn share(&self, value: Option<S>, what: &'static str) -> Result<Option<Number>, Fault> {
        let Some(value) = value else { return Ok(None) };
        let share = self.values.number(value)?;
        if share.is_negative() || share > Number::ONE {
            return Err(self.values.fault(value, NetworkError::NotAShare { what, value: share }));
        }
        Ok(Some(share))
    }

    fn default_costs(&self, entry: &CostsEntry<S>) -> Result<DefaultCosts, Fault> {
        let alpha = self.share(entry.alpha, "alpha")?.unwrap_or(Number::ONE);
        let beta = self.share(entry.beta, "beta")?.unwrap_or(Number::ONE);
        DefaultCosts::new(alpha, beta).map_err(|error| Fault::new(0..0, error))
    }
}
