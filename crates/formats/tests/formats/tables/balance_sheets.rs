//! Balance sheets as they are published: with totals, and a few negative amounts.

use seqclear_formats::{Interbank, Negative};

use super::{Outcome, columns, read, read_with};

const DEBTS: &str = "debtor,creditor,amount\nAsh,Birch,10\nBirch,Cedar,20\n";
const ROWS: &str = "Ash,50,0,45,10\nBirch,50,10,44,20\nCedar,50,20,41,0\n";
const EXTERNAL: [&str; 3] = ["Ash 50 35", "Birch 40 24", "Cedar 30 41"];

fn taking(banks: &str, interbank: Interbank) -> Outcome {
    read_with(&[banks, DEBTS], |options| options.interbank = Some(interbank))
}

fn signed(files: &[&str], negative: Negative) -> Outcome {
    read_with(files, |options| options.negative = Some(negative))
}

#[test]
fn external_is_total_less_interbank() {
    for header in [
        "Bank,Total assets,Interbank assets,Total liabilities,Interbank liabilities",
        "Bank,Assets,,Liabilities,\n,Total,Interbank,Total,Interbank",
        ",Total,,Total,\nBank,assets,x,liabilities,y",
        "bank,Total_assets,Loans to banks,Total_liabilities,Due to banks",
    ] {
        let banks = format!("{header}\n{ROWS}");
        assert_eq!(read(&banks, DEBTS).says("less what the debts").banks(), EXTERNAL);
        let named = read_with(&[&banks, DEBTS], columns(&["assets=@B", "liabilities=@D"]));
        assert_eq!(named.banks(), EXTERNAL, "naming a total does not make it external");
        assert_eq!(taking(&banks, Interbank::Excluded).banks()[1], "Birch 50 44");
    }
    let foreign = format!("Bank,Aktiva,Forderungen,Passiva,Schulden\n{ROWS}");
    let given = ["assets=@B", "interbank-assets=@C", "liabilities=@D", "interbank-liabilities=@E"];
    assert_eq!(read_with(&[&foreign, DEBTS], columns(&given)).banks(), EXTERNAL);

    let plain = format!("Bank,Assets,Interbank assets,Liabilities,Interbank liabilities\n{ROWS}");
    read(&plain, DEBTS).refuses("give --interbank debts if it does");
    assert_eq!(taking(&plain, Interbank::Columns).banks(), EXTERNAL);
    let mixed =
        format!("Bank,External assets,Interbank assets,Total liabilities,Due to banks\n{ROWS}");
    assert_eq!(read(mixed, DEBTS).banks()[1], "Birch 50 24");
}

#[test]
fn any_other_column_of_numbers_casts_doubt_on_plain_assets() {
    for header in [
        "Bank,Assets,x,Liabilities,y",
        "Bank,Assets,IB assets,Liabilities,IB liabilities",
        "Bank,Assets,Loans to credit institutions,Liabilities,Owed to credit institutions",
    ] {
        let banks = &format!("{header}\n{ROWS}");
        read(banks, DEBTS).refuses("may include the amounts between banks");
        assert_eq!(taking(banks, Interbank::Debts).banks(), EXTERNAL);
    }
    read("Interbank study\nBank,Assets\nAsh,1\nBirch,1\nCedar,1\n", DEBTS)
        .says("taken to leave out the debts");
}

#[test]
fn the_interbank_columns_may_replace_the_debts() {
    let banks = &format!("Bank,Total assets,x,Total liabilities,y\n{ROWS}");
    taking(banks, Interbank::Columns).refuses("B1: \"Total assets\" has no known interbank part");
    let banks =
        format!("Bank,Total assets,Interbank assets,Total liabilities,Due to banks\n{ROWS}");
    let part = taking(&banks.replace("Ash,50,0", "Ash,50,30"), Interbank::Columns);
    assert_eq!(part.says("they cover 50.0% of").banks()[0], "Ash 20 35");
}

#[test]
fn liabilities_are_not_0_for_want_of_a_header() {
    for (banks, cell) in [
        ("Bank,External assets,Liabilities to non-banks\nAsh,5,4\n", "C1"),
        ("Bank,Total assets,Interbank assets\nAsh,5,0\n", "B1"),
    ] {
        let files = [banks, "debtor,creditor,amount\n"];
        read_with(&files, |_| {}).refuses(cell).refuses("--column liabilities=HEADER");
        assert_eq!(read_with(&files, columns(&["liabilities="])).banks(), ["Ash 5 0"]);
    }
}

#[test]
fn a_total_below_its_interbank_part_is_a_negative_amount() {
    let banks = "Bank,Total assets,External liabilities\nAsh,5,4\nBirch,1,0\n";
    let files = [banks, "debtor,creditor,amount\nBirch,Ash,7\nAsh,Birch,2\n"];
    read_with(&files, |_| {}).refuses("cell A2: \"Ash\" would have negative external assets");
    assert_eq!(signed(&files, Negative::Drop).banks(), ["Ash 0 4", "Birch 0 0"]);
    assert_eq!(signed(&files, Negative::Reverse).banks(), ["Ash 0 6", "Birch 0 1"]);
}

#[test]
fn negative_amounts_are_counted_and_dropped_or_reversed() {
    let banks = "bank,assets\nAsh,50\nBirch,40\nCedar,30\n";
    let list = format!("{DEBTS}Cedar,Ash,-3\nAsh,Cedar,(0.5)\n");
    for debts in [&list, "0,10,-0.5\n0,0,20\n-3,0,0\n"] {
        read(banks, debts).refuses("the first of 2; give --negative drop").refuses("reverse");
        let dropped = signed(&[banks, debts], Negative::Drop);
        assert_eq!(dropped.says("and 1 more").debts(), ["Ash Birch 10", "Birch Cedar 20"]);
        let reversed = signed(&[banks, debts], Negative::Reverse).debts();
        assert_eq!(reversed, ["Ash Birch 10", "Ash Cedar 3", "Birch Cedar 20", "Cedar Ash 1/2"]);
    }
    let swaps = "seller,buyer,reference,notional\nAsh,Birch,Cedar,-2\n";
    let sold = signed(&[banks, DEBTS, swaps], Negative::Reverse);
    let swap = &sold.import().network.swaps()[0];
    assert_eq!([swap.debtor, swap.creditor, swap.reference].map(|it| it.index()), [1, 0, 2]);
}

#[test]
fn signs_that_are_a_convention_are_not_reversed() {
    let banks = "bank,assets,liabilities\nAsh,50,-40\nBirch,40,-30\nCedar,30,0\n";
    signed(&[banks, DEBTS], Negative::Reverse).refuses("most of the liabilities are negative");
    let net = [&banks.replace('-', ""), "0,10,0\n-10,0,20\n0,-20.01,0\n"];
    signed(&net, Negative::Reverse).refuses("reversing would double them");
    assert_eq!(signed(&net, Negative::Drop).debts(), ["Ash Birch 10", "Birch Cedar 20"]);
}
