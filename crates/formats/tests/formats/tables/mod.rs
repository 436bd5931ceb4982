//! Spreadsheets, as analysts keep them.

mod amounts;
mod balance_sheets;
mod guesses;
mod lists;
mod losses;
mod matrices;
mod saved;
mod terms;
mod units;
pub(crate) mod workbooks;

use std::fs;

use seqclear_formats::{Import, ImportOptions, Rows, Table, import};
use seqclear_model::{Assets, Bank, Network};

pub(crate) const BANKS: &str = "\
bank,external_assets,external_liabilities
Crédit Alder,1250.5,1100
Birch,42000,11000.25
Cedar,300,200
";

pub(crate) const LIST: &str = "\
debtor,creditor,amount
Crédit Alder,Birch,1200.5
Crédit Alder,Cedar,10
Birch,Cedar,24000
Cedar,Crédit Alder,7
";

/// The debts of the list, where the row owes.
pub(crate) const MATRIX: &str = "\
,Crédit Alder,Birch,Cedar
Crédit Alder,0,1200.5,10
Birch,0,0,24000
Cedar,7,0,0
";

pub(crate) const BARE: &str = "0,1200.5,10\n0,0,24000\n7,0,0\n";

/// What these tables hold.
fn network() -> Network {
    crate::parse(
        r#"(
            banks: [
                (name: "Crédit Alder", assets: 1250.5, external_liabilities: 1100),
                (name: "Birch", assets: 42000, external_liabilities: 11000.25),
                (name: "Cedar", assets: 300, external_liabilities: 200),
            ],
            debts: [
                (debtor: "Crédit Alder", creditor: "Birch", amount: 1200.5),
                (debtor: "Crédit Alder", creditor: "Cedar", amount: 10),
                (debtor: "Birch", creditor: "Cedar", amount: 24000),
                (debtor: "Cedar", creditor: "Crédit Alder", amount: 7),
            ],
        )"#,
    )
}

/// An import, or its error without the directory.
#[derive(Debug)]
pub(crate) struct Outcome(pub(crate) Result<Import, String>);

/// Imports these files, where the rows of a matrix owe.
fn read(banks: impl AsRef<[u8]>, debts: impl AsRef<[u8]>) -> Outcome {
    read_with(&[banks.as_ref(), debts.as_ref()], |_| {})
}

/// Imports the files `banks`, `debts`, and perhaps `swaps` and `references`.
pub(crate) fn read_with(
    files: &[impl AsRef<[u8]>],
    change: impl FnOnce(&mut ImportOptions),
) -> Outcome {
    let directory = tempfile::tempdir().unwrap();
    let mut tables =
        ["banks", "debts", "swaps", "references"].into_iter().zip(files).map(|(name, bytes)| {
            let path = directory.path().join(name);
            fs::write(&path, bytes).unwrap();
            Table::new(path)
        });
    let mut options = ImportOptions::new(tables.next().unwrap(), tables.next().unwrap());
    (options.swaps, options.rows) = (tables.next(), Some(Rows::Owe));
    options.references = tables.next();
    change(&mut options);
    let prefix = directory.path().join("").display().to_string();
    Outcome(import(&options).map_err(|error| error.to_string().replace(&prefix, "")))
}

/// Sets `--column` for each `what=header`.
fn columns(given: &[&str]) -> impl FnOnce(&mut ImportOptions) {
    move |options| {
        let pairs = given.iter().map(|pair| pair.split_once('=').unwrap());
        options.columns =
            pairs.map(|(what, header)| (what.parse().unwrap(), header.into())).collect();
    }
}

impl Outcome {
    #[track_caller]
    fn import(&self) -> &Import {
        match &self.0 {
            Ok(import) => import,
            Err(error) => panic!("{error}"),
        }
    }

    /// Asserts that the network is that of the clean files, which state no unit.
    #[track_caller]
    fn is_clean(&self) -> &Self {
        let (read, clean) = (&self.import().network, network());
        let notes = &self.import().debts;
        assert_eq!((read.banks(), read.debts()), (clean.banks(), clean.debts()), "{notes:#?}");
        assert_eq!(read.swaps(), clean.swaps());
        self
    }

    /// Asserts that a note holds this text.
    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        let Import { banks, debts, swaps, references, .. } = self.import();
        let notes = [&banks[..], debts, swaps, references].concat();
        assert!(notes.iter().any(|note| note.contains(text)), "{text:?} is not in {notes:#?}");
        self
    }

    /// Asserts an error that holds this text.
    #[track_caller]
    fn refuses(&self, text: &str) -> &Self {
        assert!(self.0.as_ref().is_err_and(|error| error.contains(text)), "{text:?}: {self:#?}");
        self
    }

    /// Each bank as `name assets liabilities`.
    #[track_caller]
    fn banks(&self) -> Vec<String> {
        let show = |bank: &Bank| match &bank.assets {
            Assets::Finite(assets) => {
                format!("{} {assets} {}", bank.name, bank.external_liabilities)
            }
            Assets::Infinite => format!("{} inf {}", bank.name, bank.external_liabilities),
        };
        self.import().network.banks().iter().map(show).collect()
    }

    /// Each debt as `debtor creditor amount`.
    #[track_caller]
    fn debts(&self) -> Vec<String> {
        let network = &self.import().network;
        let name = |bank| &network.bank(bank).name;
        let debts = network.debts().iter();
        debts.map(|d| format!("{} {} {}", name(d.debtor), name(d.creditor), d.amount)).collect()
    }
}
