//! Senior liabilities, floors, own default costs, outside references, and the network's unit.

use seqclear_formats::{ImportOptions, SeniorLiabilities};
use seqclear_model::{Bank, Number};

use super::{Outcome, columns, read_with};

/// Ash owes Birch 10.
const DEBTS: &str = "debtor,creditor,amount\nAsh,Birch,10\n";

fn with(banks: &str, change: impl FnOnce(&mut ImportOptions)) -> Outcome {
    read_with(&[banks, DEBTS], change)
}

fn read(banks: &str) -> Outcome {
    with(banks, |_| {})
}

impl Outcome {
    #[track_caller]
    fn ash(&self) -> &Bank {
        &self.import().network.banks()[0]
    }

    /// Asserts Ash's senior liabilities, and its other external ones.
    #[track_caller]
    fn owes(&self, senior: i64, other: i64) -> &Self {
        let Bank { senior_liabilities, external_liabilities, .. } = self.ash();
        assert_eq!([senior_liabilities, external_liabilities], [&senior.into(), &other.into()]);
        self
    }
}

#[test]
fn deposits_are_a_part_of_a_published_balance_sheet() {
    for banks in [
        "Bank,Total assets,Equity,Deposits\nAsh,100,4,60\nBirch,50,5,\n",
        "Bank,Total assets,Total liabilities,Customer deposits\nAsh,100,96,60\nBirch,50,45,0\n",
        "Bank,Assets,Liabilities,Equity,Due to customers\nAsh,100,96,4,60\nBirch,50,45,5,0\n",
        "Bank,Assets,Liabilities,Equity,Deposits\nAsh,100,36,4,60\nBirch,50,45,5,0\n",
        "Bank,Total assets (m),Equity (m),Deposits (bn)\nAsh,100,4,0.06\nBirch,50,5,0\n",
    ] {
        let flags = |options: &mut ImportOptions| {
            options.units = vec![("amount".parse().unwrap(), "m".into())]
        };
        with(banks, flags).owes(60, 26).says("paid first, and taken out of the external");
    }
}

#[test]
fn beside_external_liabilities_they_have_two_readings() {
    let table =
        |header: &str| format!("Bank,External assets,{header}\nAsh,200,86,60\nBirch,50,45,0\n");
    let open = table("External liabilities,Deposits");
    read(&open).owes(0, 86).says("check \"Deposits\": it is not read");
    with(&open, columns(&["senior-liabilities=Deposits"]))
        .refuses("cell D1: \"Deposits\" may be a part of \"External liabilities\"");
    read(&table("External liabilities,Senior liabilities"))
        .refuses("--senior-liabilities included");
    with(&open, |it| it.senior_liabilities = Some(SeniorLiabilities::Included)).owes(60, 26);
    with(&open, |it| it.senior_liabilities = Some(SeniorLiabilities::Separate)).owes(60, 86);
    with(&open, columns(&["senior-liabilities="])).owes(0, 86);
    with(&open, columns(&["liabilities=Deposits"])).owes(0, 60);
    read(&table("External liabilities,of which: deposits")).owes(60, 26);
    read(&table("external_liabilities,senior_liabilities")).owes(60, 86).says("owed besides");
    with(&table("Other,Einlagen"), columns(&["liabilities=Other", "senior_liabilities=Einlagen"]))
        .owes(60, 86);
    read("Bank,External assets,Senior liabilities\nAsh,100,60\nBirch,50,0\n").owes(60, 0);
}

#[test]
fn deposits_cannot_exceed_what_a_bank_owes_outside() {
    let table = |deposits| {
        format!("Bank,Total assets,Equity,Deposits\nAsh,1000,4,{deposits}\nBirch,50,5,0\n")
    };
    read(&table(995)).refuses("cell D2: \"995\" is more than the 986 that \"Ash\" owes outside");
    read(&table(987)).owes(986, 0);
    with(&table(-1), |it| it.negative = Some(seqclear_formats::Negative::Reverse))
        .refuses("cell D2");
}

#[test]
fn a_floor_is_an_amount_and_default_costs_are_shares() {
    for (header, cells) in [("Alpha;Beta", "0,9;50%"), ("Alpha (%);Beta (%)", "90;50")] {
        let table = format!(
            "Bank;Total assets;Equity;Capital floor;{header}\nAsh;100;4;3;{cells}\nBirch;50;5;;;\n"
        );
        let read = read(&table);
        let Bank { capital_floor, alpha, beta, .. } =
            read.says("bears its default costs").ash().clone();
        assert_eq!(capital_floor, 3.into());
        assert_eq!([alpha, beta], [Number::fraction(9, 10), Number::fraction(1, 2)].map(Some));
        assert!(!read.import().network.banks()[1].has_own_terms());
    }
    read("Bank,Total assets,Equity,Alpha\nAsh,100,4,90\nBirch,50,5,1\n")
        .refuses("cell D2: expected a share");
}

#[test]
fn a_beta_alone_may_be_that_of_a_stock() {
    let table = |beta| format!("Bank,Total assets,Equity,Beta\nAsh,100,4,0.8\nBirch,50,5,{beta}\n");
    assert_eq!(read(&table(1.3)).says("check \"Beta\": it is not read").ash().beta, None);
    assert_eq!(with(&table(0.9), columns(&["beta=Beta"])).ash().beta, Some(Number::fraction(4, 5)));
}

const BANKS: &str = "Bank,Country,External assets\nAsh,Greece,100\nBirch,Peru,50\n";
const SWAPS: &str = "seller,buyer,reference,notional\nAsh,Birch,Greece,10\nBirch,Ash,PERU,5\n";

#[test]
fn swaps_may_name_outside_references() {
    for references in
        ["Name,Recovery\nGreece,0.4\nPeru,\n", "Country;Recovery rate (%)\nGreece;40,0\nPeru;100\n"]
    {
        let read = read_with(&[BANKS, DEBTS, SWAPS, references], |_| {});
        let network = &read.import().network;
        assert_eq!((network.banks().len(), network.outside_swaps().len()), (2, 2));
        let worth = Vec::from_iter(network.obligations().iter().map(|it| it.amount.to_string()));
        assert_eq!(worth, ["10", "6", "0"]);
    }
    read_with(&[BANKS, DEBTS, SWAPS], |_| {})
        .refuses("cell C2: unknown bank \"Greece\"")
        .refuses("--references");
}

#[test]
fn a_reference_is_no_bank() {
    let with = |debts, references| read_with(&[BANKS, debts, SWAPS, references], |_| {});
    with(DEBTS, "Name\nGreece\nAsh\n").refuses("references, cell A3: \"Ash\" cannot be both");
    with(DEBTS, "Name\nGreece\nGreece\n")
        .refuses("cell A3: outside reference \"Greece\" is already in row 2");
    with(DEBTS, "Name,Recovery\nGreece,40\n").refuses("cell B2: expected a share");
    with(DEBTS, "Name,LGD\nGreece,0.6\n").refuses("cell B1: \"LGD\" has numbers");
    with("debtor,creditor,amount\nGreece,Ash,1\n", "Name\nGreece\nPeru\n")
        .refuses("debts, cell A2: \"Greece\" is an outside reference");
}

#[test]
fn the_network_keeps_its_unit() {
    let import = |header: &str, given: Option<&str>| {
        let banks = format!("Bank,External assets {header}\nAsh,100\nBirch,50\n");
        with(&banks, |options| options.unit = given.map(Into::into))
    };
    for (header, given, unit) in [
        ("", None, None),
        ("(€ millions)", None, Some("EUR m")),
        ("(USD)", None, Some("USD")),
        ("in billions", None, Some("bn")),
        ("(TEUR)", None, Some("EUR k")),
        ("", Some("millions of euros"), Some("EUR m")),
        ("(m)", Some("EUR m"), Some("EUR m")),
        ("(m)", Some("XOF m"), Some("XOF m")),
        ("", Some("gold coins"), Some("gold coins")),
    ] {
        assert_eq!(import(header, given).import().network.unit(), unit, "{header} {given:?}");
    }
    import("(USD m)", Some("EUR m")).refuses("is in USD, but --unit is in EUR");
    import("(m)", Some("gold coins")).refuses("is in millions, which --unit");
    import("(EUR bn)", Some("EUR m")).refuses("states no unit for the amount");

    let tables = [
        "Bank,External assets (EUR bn)\nAsh,1\nBirch,2\n",
        "debtor,creditor,amount (EUR m)\nAsh,Birch,10\n",
    ];
    let converted = read_with(&tables, |options| options.unit = Some("EUR m".into()));
    assert_eq!(converted.banks(), ["Ash 1000 0", "Birch 2000 0"]);
    assert_eq!(converted.debts(), ["Ash Birch 10"]);
}
