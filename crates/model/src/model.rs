//! The rules by which a network evolves.

use std::fmt;
use std::num::NonZeroU32;

use crate::{Number, Rule, RuleProperties};

/// A setting of a [`Model`] is out of range.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ModelError {
    /// See [`Model::with_precision`].
    #[error("the precision must be above 0 and at most 1, not {0}")]
    Precision(Number),
    /// See [`Model::with_expected_swaps`].
    #[error("the expected share of a swap must be from 0 to 1, not {0}")]
    ExpectedShare(Number),
}

/// An update rule, with or without liability freezing, and the variants of both.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub struct Model {
    rule: Rule,
    freeze_after: Option<NonZeroU32>,
    precision: Option<Number>,
    expected_swaps: Option<Number>,
}

impl Model {
    /// This rule, without freezing.
    pub fn new(rule: Rule) -> Self {
        Self { rule, ..Self::default() }
    }

    /// The paper's reversible model: the plain rule without freezing.
    pub fn reversible() -> Self {
        Self::new(Rule::Plain)
    }

    /// The paper's monotone model: the optimistic rule with freezing.
    pub fn monotone() -> Self {
        Self::new(Rule::Optimistic).with_freezing()
    }

    /// Freezes a bank's swaps when it first defaults.
    #[must_use]
    pub fn with_freezing(self) -> Self {
        self.with_freezing_after(NonZeroU32::MIN)
    }

    /// Freezes a bank's swaps when it defaults for the `defaults`-th time (Appendix D).
    #[must_use]
    pub fn with_freezing_after(self, defaults: NonZeroU32) -> Self {
        Self { freeze_after: Some(defaults), ..self }
    }

    /// Rounds every rate below 1 down to a multiple of `step` as it is announced, which makes the
    /// states finite. Tentative rates are still cleared exactly.
    pub fn with_precision(self, step: Number) -> Result<Self, ModelError> {
        if step <= Number::ZERO || step > Number::ONE {
            return Err(ModelError::Precision(step));
        }
        Ok(Self { precision: Some(step), ..self })
    }

    /// Counts an incoming swap as `share` × its weight × its debtor's rate, whatever its
    /// reference's rate (Appendix D). What the debtor owes on it does not change.
    pub fn with_expected_swaps(self, share: Number) -> Result<Self, ModelError> {
        if share.is_negative() || share > Number::ONE {
            return Err(ModelError::ExpectedShare(share));
        }
        Ok(Self { expected_swaps: Some(share), ..self })
    }

    /// The update rule.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// What a method may assume of the rule. Ask this, and never which rule it is.
    #[doc(hidden)]
    #[inline]
    pub fn properties(&self) -> RuleProperties {
        self.rule.properties()
    }

    /// Whether swaps ever freeze.
    #[inline]
    pub fn freezes(&self) -> bool {
        self.freeze_after.is_some()
    }

    /// At which of its defaults a bank's swaps freeze.
    pub fn freeze_after(&self) -> Option<NonZeroU32> {
        self.freeze_after
    }

    /// The step of [`Self::with_precision`].
    #[inline]
    pub fn precision(&self) -> Option<&Number> {
        self.precision.as_ref()
    }

    /// The share of [`Self::with_expected_swaps`].
    #[inline]
    pub fn expected_swaps(&self) -> Option<&Number> {
        self.expected_swaps.as_ref()
    }

    /// Whether rates only fall and every ordering ends, as in the paper's monotone model.
    pub fn is_monotone(&self) -> bool {
        self.properties().is_monotone_with_freezing && self.freeze_after == Some(NonZeroU32::MIN)
    }

    /// Whether a state has to count each bank's defaults.
    #[doc(hidden)]
    pub fn counts_defaults(&self) -> bool {
        self.freeze_after > Some(NonZeroU32::MIN)
    }

    /// What a bank announces for this rate.
    #[inline]
    pub(crate) fn rounded(&self, rate: Number) -> Number {
        match &self.precision {
            Some(step) if !rate.is_one() => rate.round_down(step),
            _ => rate,
        }
    }
}

impl fmt::Display for Model {
    /// The model's name: `reversible`, `smart`, `optimistic`, `plain-freeze`, `smart-freeze` or
    /// `monotone`, or `optimistic-freeze` if that freezes later. Other variants are not named.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.rule, self.freezes()) {
            (Rule::Plain, false) => formatter.write_str("reversible"),
            _ if self.is_monotone() => formatter.write_str("monotone"),
            (rule, false) => write!(formatter, "{rule}"),
            (rule, true) => write!(formatter, "{rule}-freeze"),
        }
    }
}
