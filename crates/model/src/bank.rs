//! A bank's own balance sheet, and what defaulting costs it.

use crate::builder::check_share;
use crate::{NetworkError, Number};

/// A bank's external assets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Assets {
    /// This much.
    Finite(Number),
    /// Enough to pay any liabilities.
    Infinite,
}

/// A bank, with what it holds and owes outside the network.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bank {
    /// Its name, unique in the network.
    pub name: String,
    /// Its external assets.
    pub assets: Assets,
    /// Its external liabilities, which rank equally with its debts.
    pub external_liabilities: Number,
    /// What it owes outside the network besides, and pays before all else: deposits, say.
    pub senior_liabilities: Number,
    /// By how much its assets must exceed all that it owes. With less it is *short*, and bears its
    /// default costs.
    pub capital_floor: Number,
    /// Its own [`DefaultCosts::alpha`], in place of the network's.
    pub alpha: Option<Number>,
    /// Its own [`DefaultCosts::beta`], in place of the network's.
    pub beta: Option<Number>,
}

impl Bank {
    /// A bank that holds and owes nothing outside the network.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            assets: Assets::Finite(Number::ZERO),
            external_liabilities: Number::ZERO,
            senior_liabilities: Number::ZERO,
            capital_floor: Number::ZERO,
            alpha: None,
            beta: None,
        }
    }

    /// Sets the external assets.
    #[must_use]
    pub fn with_assets(self, assets: impl Into<Number>) -> Self {
        Self { assets: Assets::Finite(assets.into()), ..self }
    }

    /// Makes the external assets infinite.
    #[must_use]
    pub fn with_infinite_assets(self) -> Self {
        Self { assets: Assets::Infinite, ..self }
    }

    /// Sets the external liabilities.
    #[must_use]
    pub fn with_external_liabilities(self, liabilities: impl Into<Number>) -> Self {
        Self { external_liabilities: liabilities.into(), ..self }
    }

    /// Sets the senior liabilities.
    #[must_use]
    pub fn with_senior_liabilities(self, liabilities: impl Into<Number>) -> Self {
        Self { senior_liabilities: liabilities.into(), ..self }
    }

    /// Sets the capital floor.
    #[must_use]
    pub fn with_capital_floor(self, floor: impl Into<Number>) -> Self {
        Self { capital_floor: floor.into(), ..self }
    }

    /// Gives it default costs of its own.
    #[must_use]
    pub fn with_default_costs(self, costs: DefaultCosts) -> Self {
        Self { alpha: Some(costs.alpha), beta: Some(costs.beta), ..self }
    }

    /// Whether it has senior liabilities, a capital floor or default costs of its own.
    pub fn has_own_terms(&self) -> bool {
        !self.senior_liabilities.is_zero()
            || !self.capital_floor.is_zero()
            || self.alpha.is_some()
            || self.beta.is_some()
    }
}

/// The shares of its assets that an insolvent bank can still pay out (Rogers and Veraart).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DefaultCosts {
    alpha: Number,
    beta: Number,
}

impl DefaultCosts {
    /// Shares of external assets (`alpha`) and of incoming payments (`beta`), each from 0 to 1.
    pub fn new(alpha: Number, beta: Number) -> Result<Self, NetworkError> {
        check_share("alpha", &alpha)?;
        check_share("beta", &beta)?;
        Ok(Self { alpha, beta })
    }

    /// The share of its external assets that an insolvent bank pays out.
    pub fn alpha(&self) -> &Number {
        &self.alpha
    }

    /// The share of its incoming payments that an insolvent bank pays out.
    pub fn beta(&self) -> &Number {
        &self.beta
    }

    pub(crate) fn for_bank(&self, bank: &Bank) -> Self {
        Self {
            alpha: bank.alpha.as_ref().unwrap_or(&self.alpha).clone(),
            beta: bank.beta.as_ref().unwrap_or(&self.beta).clone(),
        }
    }
}

impl Default for DefaultCosts {
    /// Defaulting costs nothing, as in the paper.
    fn default() -> Self {
        Self { alpha: Number::ONE, beta: Number::ONE }
    }
}
