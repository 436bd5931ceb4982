//! The bank table, and debts and swaps as lists.

use seqclear_model::{Assets, Number};

use super::{BANKS, LIST, columns, read, read_with};

fn headed(table: &str, header: &str) -> String {
    format!("{header}\n{}", table.split_once('\n').unwrap().1)
}

#[test]
fn the_usual_headers_are_known() {
    for header in [
        "BANK ,External Assets,External Liabilities",
        "bank_name,external_asset,external_liabilities",
        "Name,Ext. Asset,Ext. Liability",
        "id,ExternalAssets (EUR m),External.liabilities.2024",
        ",assets,external_liabilities",
    ] {
        read(headed(BANKS, header), LIST).is_clean();
    }
    for header in ["Borrower,Lender,Exposure", "DEBTOR_ID,creditor name,Amount (€m)"] {
        read(BANKS, headed(LIST, header)).is_clean();
    }
    assert_eq!(read(BANKS, "lender,borrower,amount\nBirch,Cedar,1\n").debts(), ["Cedar Birch 1"]);
}

#[test]
fn external_amounts_are_told_from_totals() {
    let debts = "debtor,creditor,amount\n";
    let assets = |outcome: &super::Outcome| outcome.import().network.banks()[0].assets.clone();
    let both = read("Bank,Asset,Claim on Banks,Ext. Asset\na,10,3,7\n", debts);
    both.says("ignored: \"Asset\"").says("external liabilities = 0");
    assert_eq!(assets(&both), Assets::Finite(7.into()));

    let doubtful = ["Bank,Assets,Interbank assets\na,10,3\n", debts];
    read_with(&doubtful, |_| {}).refuses("cell B1: \"Assets\" may include");
    assert_eq!(
        assets(&read_with(&doubtful, columns(&["assets=assets"]))),
        Assets::Finite(10.into())
    );
}

#[test]
fn a_bank_may_be_infinitely_rich_or_owe_nothing() {
    let outcome = read(BANKS.replace("300,200", "Inf,"), LIST);
    let cedar = &outcome.says("empty amounts read as 0: C4").import().network.banks()[2];
    assert_eq!((&cedar.assets, &cedar.external_liabilities), (&Assets::Infinite, &Number::ZERO));
    read(BANKS.replace("300", ""), LIST).refuses("banks, cell B4: the amount is missing");
}

#[test]
fn faults_in_the_bank_table_name_their_cell() {
    read(format!("{BANKS}Birch,1,1\n"), LIST)
        .refuses("cell A5: bank \"Birch\" is already in row 3");
    read(BANKS.replace("Birch", ""), LIST).refuses("cell A3: the bank's name is missing");
    read(BANKS.replace("Birch", &"b".repeat(201)), LIST).refuses("cell A3: a bank's name may have");
    read(format!("{BANKS}Damson,,\n"), LIST).refuses("cell B5: the amount is missing");
}

#[test]
fn flags_name_any_column() {
    let files = [headed(BANKS, "Institut,Aktiva 2024,Passiva"), headed(LIST, "from,to,Betrag")];
    let banks = ["bank=institut", "assets=Aktiva", "liabilities=@c"];
    read_with(&files, columns(&banks)).refuses("does not say who owes");
    let all = [&banks[..], &["debtor=from", "creditor=to", "amount=@C"]].concat();
    read_with(&files, columns(&all)).is_clean().says("debtor = \"from\"");
    read_with(&files, columns(&["bank=Institut", "assets=Aktiva 2023"]))
        .refuses("no column \"Aktiva 2023\" for --column; the row has \"Institut\"");
    read_with(&[BANKS, LIST], columns(&["liabilities=none"])).refuses("no column \"none\"");
    read_with(&[BANKS, LIST], columns(&["liabilities="])).says("external liabilities = 0");
    read_with(&[BANKS, LIST], columns(&["debtor=@A", "creditor=@A"])).refuses("cannot hold both");
}

#[test]
fn a_list_without_a_header_needs_letters_and_loses_no_row() {
    let files = [BANKS, LIST].map(|table| table.split_once('\n').unwrap().1);
    read(BANKS, files[1]).refuses("no known header for the debtor").refuses("@A");
    let letters =
        ["bank=@A", "assets=@B", "liabilities=@C", "debtor=@A", "creditor=@B", "amount=@C"];
    read_with(&files, columns(&letters)).is_clean().says("debtor = column A");
    read_with(&[BANKS, LIST], columns(&letters)).is_clean();
}

#[test]
fn two_columns_for_one_purpose_are_refused() {
    let files = [BANKS, "debtor,creditor,Amount 2023,Amount 2024\nBirch,Cedar,1,2\n"];
    read_with(&files, |_| {}).refuses("cell D1").refuses("--year 2024 or 2023");
    assert_eq!(read_with(&files, columns(&["amount=Amount 2024"])).debts(), ["Birch Cedar 2"]);
}

#[test]
fn rows_add_up_in_any_order() {
    let debts = "debtor,creditor,amount\nCedar,Crédit Alder,7\nCrédit Alder,Birch,1200.2\n\
        Birch,Cedar,24000\nBirch,Birch,3\nCedar,Birch,0\nCrédit Alder,Cedar,10\nCrédit Alder,Birch,0.3";
    read(BANKS, debts)
        .is_clean()
        .says("added up: row 8 (to row 3)")
        .says("dropped debts of a bank to itself: C5")
        .says("dropped amounts of 0: C6");
}

#[test]
fn names_match_as_programs_respell_them() {
    read(BANKS, LIST.replace("Birch", "BIRCH"))
        .is_clean()
        .says("B2 (\"BIRCH\" for \"Birch\") and 1");
    let banks = "bank,assets\n1.00,1\n007,1\nab,1\nAB,1\n";
    let owed_by = |name| read(banks, format!("debtor;creditor;amount\n{name};7;2\n"));
    assert_eq!(owed_by("1").debts(), ["1.00 007 2"]);
    assert_eq!(owed_by("AB").debts(), ["AB 007 2"]);
    for name in ["Ab", "1,000", "1.5"] {
        owed_by(name).refuses("cell A2: unknown bank");
    }
}

#[test]
fn an_unknown_bank_comes_with_advice() {
    read(BANKS, LIST.replace("Birch,C", "Brich,C"))
        .refuses("debts, cell A4: unknown bank \"Brich\"; did you mean \"Birch\"?");
    read(BANKS, format!("{LIST}Zelkova,Birch,1")).refuses("add it to the bank table");
    read(BANKS, format!("{LIST}Birch")).refuses("row 6: has 1 cell");
    let files = ["name,id,assets\nAlder,A1,1\nBirch,B2,1\n", "debtor,creditor,amount\nA1,B2,5\n"];
    assert_eq!(read_with(&files, |_| {}).debts(), ["Alder Birch 5"]);
    read(files[0].replace(",id", ",key"), files[1]).refuses("give --column bank=@B");
    assert_eq!(read_with(&files, columns(&["bank=@B"])).debts(), ["A1 B2 5"]);
}

#[test]
fn the_seller_of_a_swap_is_its_debtor() {
    let swaps = |table: &str| read_with(&[BANKS, LIST, table], |_| {});
    let rows = "Birch,Cedar,Crédit Alder,1.5\nBirch,Cedar,Crédit Alder,2\n";
    for header in [
        "seller,buyer,reference,notional",
        "debtor,creditor,reference,amount",
        "Protection Seller,Protection Buyer,Reference Entity,Notional (USD)",
    ] {
        let outcome = swaps(&format!("{header}\n{rows}"));
        let [swap] = outcome.import().network.swaps() else { panic!("{outcome:#?}") };
        assert_eq!(
            [swap.debtor, swap.creditor, swap.reference].map(|bank| bank.index()),
            [1, 2, 0]
        );
        assert_eq!(swap.amount, Number::fraction(7, 2));
    }
    swaps("seller,buyer,reference,notional\nBirch,Cedar,Birch,1\n")
        .refuses("swaps, cell C2: a swap's seller, buyer and reference must be three");
    swaps(LIST).refuses("no known header for the reference");
}

#[test]
fn swaps_among_the_debts_are_refused() {
    let debts = |first: &str, second: &str| {
        let header = "debtor,creditor,amount,Reference";
        read(BANKS, format!("{header}\nBirch,Cedar,1,{first}\nCedar,Birch,2,{second}\n"))
    };
    debts("", "Crédit Alder").refuses("cell D3: \"Reference\" names the bank \"Crédit Alder\"");
    for (first, second) in [("", ""), ("L-17", "Crédit Alder"), ("Birch", "Cedar")] {
        assert_eq!(debts(first, second).debts(), ["Birch Cedar 1", "Cedar Birch 2"]);
    }
}
