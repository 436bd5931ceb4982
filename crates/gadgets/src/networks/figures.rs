//! The paper's small figures, by name.

use seqclear_model::{Bank, Model, Network, NetworkBuilder, NetworkError, Rule};

use super::figure_table::FIGURES;
use crate::GadgetError;

/// Stands for infinite assets in a [`Plan`].
pub(super) const INFINITE: i64 = i64::MAX;

/// One of the paper's small networks.
#[derive(Debug)]
pub struct Figure {
    pub(super) name: &'static str,
    pub(super) plan: Plan,
}

#[derive(Debug)]
pub(super) enum Plan {
    Built(fn() -> Result<Network, GadgetError>),
    Listed {
        title: &'static str,
        /// The names, with spaces between them.
        banks: &'static str,
        assets: &'static [(&'static str, i64)],
        /// Debtor, creditor and amount.
        debts: &'static [(&'static str, &'static str, i64)],
        /// Debtor, creditor, reference and weight.
        swaps: &'static [(&'static str, &'static str, &'static str, i64)],
    },
}

impl Figure {
    /// Every figure, in the paper's order.
    pub fn all() -> &'static [Self] {
        FIGURES
    }

    /// The figure with this name, such as `fig03-branching`, or a part of it: `branching`, `fig03`
    /// or `3`.
    pub fn find(name: &str) -> Option<&'static Self> {
        fn number(text: &str) -> &str {
            text.trim_start_matches("fig").trim_start_matches('0')
        }
        let name = name.to_ascii_lowercase();
        FIGURES.iter().find(|figure| {
            let (head, words) = figure.name.split_once('-').unwrap_or_default();
            name == figure.name || name == words || number(&name) == number(head)
        })
    }

    /// Its name, such as `fig03-branching`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The model that it is made for, if that is not the reversible one. Under another, the figure
    /// need not show what the paper says.
    pub fn model(&self) -> Option<Model> {
        match self.name {
            "fig12-smart-convergence" => Some(Model::new(Rule::Smart)),
            "fig14-early-default-monotone" => Some(Model::monotone()),
            _ => None,
        }
    }

    /// Its network. Analyse it under its [`model`](Self::model).
    pub fn network(&self) -> Network {
        self.build().expect("the figures are valid networks")
    }

    fn build(&self) -> Result<Network, GadgetError> {
        let (title, banks, assets, debts, swaps) = match self.plan {
            Plan::Built(build) => return build(),
            Plan::Listed { title, banks, assets, debts, swaps } => {
                (title, banks, assets, debts, swaps)
            }
        };
        let mut builder = NetworkBuilder::new();
        builder.name(title);
        for name in banks.split(' ') {
            builder.bank(match assets.iter().find(|(owner, _)| *owner == name) {
                Some(&(_, INFINITE)) => Bank::new(name).with_infinite_assets(),
                Some(&(_, amount)) => Bank::new(name).with_assets(amount),
                None => Bank::new(name),
            })?;
        }
        let names = builder.clone();
        let id = |name| names.find(name).ok_or(NetworkError::ForeignBank);
        for &(debtor, creditor, amount) in debts {
            builder.debt(id(debtor)?, id(creditor)?, amount)?;
        }
        for &(debtor, creditor, reference, weight) in swaps {
            builder.swap(id(debtor)?, id(creditor)?, id(reference)?, weight)?;
        }
        Ok(builder.build()?)
    }
}
