//! Where the process stands.

use crate::{BankId, Number};

/// The announced recovery rates and, under freezing, the frozen swaps.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub(crate) rates: Vec<Number>,
    /// For each swap, its reference's rate when it froze. Empty in a model without freezing.
    pub(crate) frozen: Vec<Option<Number>>,
    /// How often each party to a swap has defaulted, up to the time that freezes its swaps. Empty
    /// unless that is later than the first.
    pub(crate) times: Vec<u32>,
}

impl State {
    /// Every bank's announced rate, by [`BankId::index`].
    #[inline]
    pub fn rates(&self) -> &[Number] {
        &self.rates
    }

    /// One bank's announced rate.
    ///
    /// # Panics
    ///
    /// If the network does not [contain](crate::Network::contains) the bank.
    #[inline]
    pub fn rate(&self, bank: BankId) -> &Number {
        &self.rates[bank.index()]
    }

    /// The banks in default, in order, with their rates.
    pub fn defaults(&self) -> impl Iterator<Item = (BankId, &Number)> {
        let rates = self.rates.iter().enumerate();
        rates.filter(|(_, rate)| !rate.is_one()).map(|(bank, rate)| (BankId::new(bank), rate))
    }

    /// If the swap at this position of [`Network::swaps`](crate::Network::swaps) is frozen, the
    /// rate that its reference had then.
    #[inline]
    pub fn frozen(&self, swap: usize) -> Option<&Number> {
        self.frozen.get(swap)?.as_ref()
    }

    /// Overwrites a rate, with none of the effects of an announcement. For decoding stored states.
    #[doc(hidden)]
    #[inline]
    pub fn set_rate(&mut self, bank: BankId, rate: Number) {
        self.rates[bank.index()] = rate;
    }

    /// How many of the bank's defaults count towards freezing its swaps. Panics unless the model
    /// [counts them](crate::Model::counts_defaults).
    #[doc(hidden)]
    pub fn times_defaulted(&self, bank: BankId) -> u32 {
        self.times[bank.index()]
    }

    /// Overwrites what [`Self::times_defaulted`] gives. For decoding stored states.
    #[doc(hidden)]
    pub fn set_times_defaulted(&mut self, bank: BankId, times: u32) {
        self.times[bank.index()] = times;
    }

    /// Overwrites what [`Self::frozen`] gives. For decoding stored states.
    #[doc(hidden)]
    pub fn set_frozen(&mut self, swap: usize, rate: Option<Number>) {
        self.frozen[swap] = rate;
    }
}
