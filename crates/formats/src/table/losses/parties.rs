//! From a cell to the bank or the outside reference of a network that it names.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Network, ReferenceId};

use crate::suggest::nearest;
use crate::table::grid::tidy;
use crate::table::names::Keys;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::table) enum Party {
    Bank(BankId),
    Reference(ReferenceId),
}

impl Party {
    pub(super) fn name(self, network: &Network) -> &str {
        match self {
            Self::Bank(bank) => &network.bank(bank).name,
            Self::Reference(reference) => &network.references()[reference.index()].name,
        }
    }
}

pub(super) struct Parties<'a> {
    pub(super) network: &'a Network,
    /// By their names as a cell would hold them.
    exact: FxHashMap<String, Party>,
    loose: Keys<Party>,
}

impl<'a> Parties<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let named = Vec::from_iter(all(network).map(|party| {
            let mut name = String::new();
            tidy(party.name(network), &mut name);
            (name, party)
        }));
        let loose = Keys::of(named.iter().map(|(name, party)| (&**name, *party)));
        Self { network, exact: named.into_iter().collect(), loose }
    }

    /// The one of this name, or the only one whose name differs just as programs change it.
    pub(super) fn get(&self, name: &str) -> Option<Party> {
        self.exact.get(name).copied().or_else(|| self.loose.get(name))
    }

    /// The name that a misspelt one probably meant, among those that `is_open`.
    pub(super) fn nearest(&self, name: &str, is_open: impl Fn(&Party) -> bool) -> Option<&'a str> {
        nearest(name, all(self.network).filter(is_open).map(|party| party.name(self.network)))
    }
}

fn all(network: &Network) -> impl Iterator<Item = Party> {
    let references = (0..network.references().len()).map(ReferenceId::new);
    network.bank_ids().map(Party::Bank).chain(references.map(Party::Reference))
}
