//! Columns and tables in different units.

use seqclear_formats::Column;

use super::{Outcome, read, read_with};

fn banks(assets: &str) -> String {
    format!("bank,{assets}\nAsh,50\nBirch,40\n")
}

fn debts(amount: &str) -> String {
    format!("debtor,creditor,{amount}\nAsh,Birch,10000\n")
}

fn small(amount: &str) -> String {
    debts(amount).replace("10000", "10")
}

fn with_unit(files: &[&str], column: Column, unit: &str) -> Outcome {
    read_with(files, |options| options.units = vec![(column, unit.into())])
}

#[test]
fn amounts_take_the_unit_of_the_assets() {
    for (assets, amount, debt) in [
        ("External assets (EUR bn)", "Amount (EUR m)", "10"),
        ("external_assets_bn", "amount_eur_mn", "10"),
        ("External assets, € millions", "Amount (TEUR)", "10"),
        ("External assets ($m)", "Amount (USD '000)", "10"),
        ("External assets (EUR k)", "Amount (EUR)", "10"),
        ("External assets (m)", "Amount (bn)", "10000000"),
        ("External assets (EUR m)", "Amount (€m)", "10000"),
    ] {
        let quoted = |header| format!("\"{header}\"");
        let outcome = read(banks(&quoted(assets)), debts(&quoted(amount)));
        assert_eq!(outcome.debts(), [format!("Ash Birch {debt}")], "{assets} and {amount}");
        assert_eq!(outcome.banks()[0], "Ash 50 0");
    }
    read(banks("assets (bn)"), debts("amount (m)"))
        .says("amount: converted from millions to billions");
    read(banks("assets (bn)"), small("amount")).says("amount: no unit is stated, so billions");
}

#[test]
fn a_unit_may_stand_anywhere_around_the_amounts() {
    for table in [
        "Interbank loans in EUR millions\ndebtor,creditor,amount\nAsh,Birch,10000\n",
        "Unit:,EUR m\ndebtor,creditor,amount\nAsh,Birch,10000\n",
        "debtor,creditor,amount\n,,EUR m\nAsh,Birch,10000\n",
        "debtor,creditor,amount\nAsh,Birch,10000\nNote: all amounts are in millions\n",
        "debtor,creditor,amount,unit\nAsh,Birch,10000,m\n",
        "In billions\ndebtor,creditor,amount (m)\nAsh,Birch,10000\n",
        "debtor,creditor,amount,UNIT_MULT\nAsh,Birch,10000,6\n",
        "debtor,creditor,amount,Unit multiplier\nAsh,Birch,10000,Millions\n",
        "debtor,creditor,amount,,All amounts in EUR m\nAsh,Birch,10000,,\n",
        "EUR m,Ash,Birch\nAsh,0,10000\n",
        "Millions of euros\n0,10000\n0,0\n",
    ] {
        assert_eq!(read(banks("assets (EUR bn)"), table).debts(), ["Ash Birch 10"], "{table}");
    }
    let threshold = format!("Banks above EUR 30 million\n{}", small("amount"));
    assert_eq!(read(banks("assets (EUR bn)"), threshold).debts(), ["Ash Birch 10"]);
}

#[test]
fn every_column_is_converted() {
    let banks = "bank,total assets (bn),interbank assets (m),ext. liabilities (k)\nAsh,5,0,2000000\nBirch,14,10000,0\nOak,1,0,0\n";
    let swaps = "seller,buyer,reference,notional (m)\nAsh,Birch,Oak,500\n";
    let outcome = read_with(&[banks, &debts("amount (m)"), swaps], |_| {});
    assert_eq!(outcome.banks()[..2], ["Ash 5 2", "Birch 4 0"]);
    assert_eq!(outcome.import().network.swaps()[0].amount.to_string(), "1/2");
}

#[test]
fn an_unknown_unit_among_several_needs_the_flag() {
    let files = ["bank,assets (bn),liabilities (m)\nAsh,5,0\nBirch,4,0\n", &debts("amount")];
    read_with(&files, |_| {})
        .refuses("debts: states no unit for the amount")
        .refuses("--unit amount=");
    assert_eq!(with_unit(&files, Column::Amount, "m").debts(), ["Ash Birch 10"]);
    assert_eq!(with_unit(&files, Column::Amount, "1").debts(), ["Ash Birch 1/100000"]);
    with_unit(&files, Column::Amount, "many").refuses("--unit amount: expected a unit such as");
    let mixed = "debtor,creditor,amount,unit\nAsh,Birch,1,m\nBirch,Ash,1,bn\n";
    read(banks("assets"), mixed)
        .refuses("cell D3: speaks of billions, but debts, cell D2 of millions");
}

#[test]
fn what_may_be_a_multiple_needs_the_flag() {
    let millions = &banks("assets (EUR m)");
    for table in [
        debts("amount (EUR bill.)"),
        format!("Exposures in EUR\n{}", debts("amount")),
        format!("Unit: EUR 100 million\n{}", debts("amount")),
    ] {
        let named = read_with(&[millions, &table], super::columns(&["amount=@C"]));
        named.refuses("leaves open whether the amount is in millions");
    }
    for remark in
        ["Reporting currency,EUR", "Note: Cedar reports in USD", "Loans in USD are excluded"]
    {
        let table = format!("{remark}\n{}", small("amount"));
        assert_eq!(read(millions, table).debts(), ["Ash Birch 10"], "{remark}");
    }
}

#[test]
fn two_currencies_are_refused() {
    let euros = &banks("assets (EUR m)");
    for table in [
        &debts("amount (USD m)"),
        &debts("amount").replace("10000", "£10000"),
        "debtor,creditor,amount,Loan currency\nAsh,Birch,10000,XOF\n",
        &format!("In millions of Swiss francs\n{}", debts("amount")),
        &format!("In CHF millions\n{}", debts("amount")),
        "debtor,creditor,amount,currency\nAsh,Birch,10000,EUR\nBirch,Ash,0,USD\n",
    ] {
        read(euros, table).refuses("but banks, cell B1 is in EUR; convert the amounts");
        let given = with_unit(&[euros, table], Column::Amount, "EUR m");
        assert_eq!(given.debts(), ["Ash Birch 10000"]);
    }
    read(banks("assets (USD)"), debts("amount (CAD)")).refuses("is in CAD");
    let converted = "debtor,creditor,amount (EUR m),currency\nAsh,Birch,10,USD\n";
    assert_eq!(read(euros, converted).debts(), ["Ash Birch 10"]);
}
