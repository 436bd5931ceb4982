//! From a document's raw values to a validated network, blaming each refusal on one value.

use seqclear_model::{Bank, BankId, DefaultCosts, Network, NetworkBuilder, NetworkError, Number};

use super::document::{BankEntry, CostsEntry, Document};
use super::syntax::Syntax;
use super::values::{Values, is_infinite};
use crate::error::Fault;
use crate::suggest::nearest;

pub(super) fn network<'a, S: Syntax<'a>>(
    values: Values<'a>,
    document: &Document<S>,
) -> Result<Network, Fault> {
    let mut reader = Reader { values, banks: &document.banks, builder: NetworkBuilder::new() };
    if let Some(name) = document.name {
        reader.builder.name(reader.values.name(name)?);
    }
    for bank in &document.banks {
        reader.add_bank(bank)?;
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
        let (debtor, creditor) = (reader.find(swap.debtor)?, reader.find(swap.creditor)?);
        let reference = reader.find(swap.reference)?;
        let amount = reader.amount(swap.amount, "an amount", Number::ONE)?;
        let added = reader.builder.swap(debtor, creditor, reference, amount);
        let culprit = if debtor == creditor { swap.creditor } else { swap.reference };
        added.map_err(|error| reader.values.fault(culprit, error))?;
    }
    if let Some(costs) = &document.default_costs {
        reader.builder.default_costs(reader.default_costs(costs)?);
    }
    reader.builder.build().map_err(|error| Fault::new(0..0, error))
}

struct Reader<'a, 'd, S> {
    values: Values<'a>,
    banks: &'d [BankEntry<S>],
    builder: NetworkBuilder,
}

impl<'a, S: Syntax<'a>> Reader<'a, '_, S> {
    fn add_bank(&mut self, entry: &BankEntry<S>) -> Result<(), Fault> {
        let bank = Bank::new(self.values.name(entry.name)?);
        let bank = match entry.assets {
            Some(assets) if is_infinite(&self.values.digits(assets)?) => {
                bank.with_infinite_assets()
            }
            assets => bank.with_assets(self.amount(assets, "external assets", Number::ZERO)?),
        };
        let owed = self.amount(entry.external_liabilities, "external liabilities", Number::ZERO)?;
        let added = self.builder.bank(bank.with_external_liabilities(owed));
        added.map(drop).map_err(|error| self.values.fault(entry.name, error))
    }

    fn find(&self, value: S) -> Result<BankId, Fault> {
        let name = self.values.name(value)?;
        self.builder.find(&name).ok_or_else(|| {
            let known: Vec<_> =
                self.banks.iter().flat_map(|bank| self.values.name(bank.name)).collect();
            let hint = match nearest(&name, known.iter().map(|name| &**name)) {
                Some(known) => format!("did you mean {known:?}?"),
                None => "declare it under `banks`".into(),
            };
            self.values.fault(value, format!("unknown bank {name:?}; {hint}"))
        })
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

    fn default_costs(&self, entry: &CostsEntry<S>) -> Result<DefaultCosts, Fault> {
        let mut costs = DefaultCosts::default();
        if let Some(alpha) = entry.alpha {
            costs = DefaultCosts::new(self.values.number(alpha)?, Number::ONE)
                .map_err(|error| self.values.fault(alpha, error))?;
        }
        if let Some(beta) = entry.beta {
            costs = DefaultCosts::new(costs.alpha().clone(), self.values.number(beta)?)
                .map_err(|error| self.values.fault(beta, error))?;
        }
        Ok(costs)
    }
}
