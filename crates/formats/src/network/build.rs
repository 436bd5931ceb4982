//! From a document's raw values to a validated network, blaming each refusal on one value.

use std::borrow::Cow;
use std::fmt::Display;

use seqclear_model::{Bank, BankId, DefaultCosts, Network, NetworkBuilder, NetworkError, Number};

use super::document::{BankEntry, CostsEntry, Document};
use super::syntax::Syntax;
use crate::error::Fault;
use crate::suggest::nearest;

pub(super) fn network<'a, S: Syntax<'a>>(
    text: &'a str,
    document: Document<S>,
) -> Result<Network, Fault> {
    let mut reader = Reader { text, banks: &document.banks, builder: NetworkBuilder::new() };
    if let Some(name) = document.name {
        reader.builder.name(reader.name(name)?);
    }
    for bank in &document.banks {
        reader.add_bank(bank)?;
    }
    // A debtor's debts mostly stand together, and each lookup in a large network misses the cache.
    let mut previous = None;
    for debt in document.debts {
        let debtor = match previous {
            Some((name, debtor)) if name == debt.debtor.source() => debtor,
            _ => reader.find(debt.debtor)?,
        };
        previous = Some((debt.debtor.source(), debtor));
        let creditor = reader.find(debt.creditor)?;
        let amount = reader.amount(debt.amount, "an amount", Number::ONE)?;
        let added = reader.builder.debt(debtor, creditor, amount);
        added.map_err(|error| reader.fault(debt.creditor, error))?;
    }
    for swap in document.swaps {
        let (debtor, creditor) = (reader.find(swap.debtor)?, reader.find(swap.creditor)?);
        let reference = reader.find(swap.reference)?;
        let amount = reader.amount(swap.amount, "an amount", Number::ONE)?;
        let added = reader.builder.swap(debtor, creditor, reference, amount);
        let culprit = if debtor == creditor { swap.creditor } else { swap.reference };
        added.map_err(|error| reader.fault(culprit, error))?;
    }
    if let Some(costs) = &document.default_costs {
        reader.builder.default_costs(reader.default_costs(costs)?);
    }
    reader.builder.build().map_err(|error| Fault::new(0..0, error))
}

struct Reader<'a, 'd, S> {
    text: &'a str,
    banks: &'d [BankEntry<S>],
    builder: NetworkBuilder,
}

impl<'a, S: Syntax<'a>> Reader<'a, '_, S> {
    fn fault(&self, value: S, cause: impl Display) -> Fault {
        Fault::in_slice(self.text, value.source(), cause)
    }

    fn name(&self, value: S) -> Result<Cow<'a, str>, Fault> {
        let name = value.string().unwrap_or_else(|| Err("expected a name in double quotes".into()));
        name.map_err(|cause| self.fault(value, cause))
    }

    fn add_bank(&mut self, entry: &BankEntry<S>) -> Result<(), Fault> {
        let bank = Bank::new(self.name(entry.name)?);
        let bank = match entry.assets {
            Some(assets) if is_infinite(&self.digits(assets)?) => bank.with_infinite_assets(),
            assets => bank.with_assets(self.amount(assets, "external assets", Number::ZERO)?),
        };
        let owed = self.amount(entry.external_liabilities, "external liabilities", Number::ZERO)?;
        let added = self.builder.bank(bank.with_external_liabilities(owed));
        added.map(drop).map_err(|error| self.fault(entry.name, error))
    }

    fn find(&self, value: S) -> Result<BankId, Fault> {
        let name = self.name(value)?;
        self.builder.find(&name).ok_or_else(|| {
            let known: Vec<_> = self.banks.iter().flat_map(|bank| self.name(bank.name)).collect();
            let hint = match nearest(&name, known.iter().map(|name| &**name)) {
                Some(known) => format!("did you mean {known:?}?"),
                None => "declare it under `banks`".into(),
            };
            self.fault(value, format!("unknown bank {name:?}; {hint}"))
        })
    }

    /// The text of a number, whether it is quoted or bare.
    fn digits(&self, value: S) -> Result<Cow<'a, str>, Fault> {
        match value.string() {
            Some(string) => string.map_err(|cause| self.fault(value, cause)),
            // RON allows `1_000`.
            None if value.source().contains('_') => Ok(value.source().replace('_', "").into()),
            None => Ok(value.source().into()),
        }
    }

    fn number(&self, value: S) -> Result<Number, Fault> {
        let digits = self.digits(value)?;
        digits.parse().map_err(|error| {
            if is_infinite(&digits) {
                self.fault(value, "only a bank's `assets` can be infinite")
            } else if value.source().starts_with('"') && digits.contains(',') {
                self.fault(value, format!("{error}, with a decimal point and without commas"))
            } else {
                self.fault(value, error)
            }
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
        let amount = self.number(value)?;
        if amount.is_negative() {
            return Err(self.fault(value, NetworkError::Negative { what, value: amount }));
        }
        Ok(amount)
    }

    fn default_costs(&self, entry: &CostsEntry<S>) -> Result<DefaultCosts, Fault> {
        let mut costs = DefaultCosts::default();
        if let Some(alpha) = entry.alpha {
            costs = DefaultCosts::new(self.number(alpha)?, Number::ONE)
                .map_err(|error| self.fault(alpha, error))?;
        }
        if let Some(beta) = entry.beta {
            costs = DefaultCosts::new(costs.alpha().clone(), self.number(beta)?)
                .map_err(|error| self.fault(beta, error))?;
        }
        Ok(costs)
    }
}

pub(crate) fn is_infinite(text: &str) -> bool {
    ["inf", "infinity"].iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}
