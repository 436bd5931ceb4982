//! No guess changes the network: it takes evidence, or else a flag.

use seqclear_formats::{Blanks, Column, ImportOptions, Layout, Rows};

use super::workbooks::sheet;
use super::{Outcome, columns, read, read_with};

const BANKS: &str = "bank,external assets\nAsh,50\nBirch,40\nCedar,30\n";
const CHAIN: [&str; 2] = ["Ash Birch 10", "Birch Cedar 20"];

fn numbered(header: &str, [cedar, ash, birch]: [&str; 3]) -> String {
    format!("{header},name,external assets\n{cedar},Cedar,30\n{ash},Ash,50\n{birch},Birch,40\n")
}

#[test]
fn labels_are_the_ids_of_the_bank_table_in_any_layout() {
    let banks = numbered("Id", ["3", "1", "2"]);
    for debts in [
        ",1,2,3\n1,0,10,0\n2,0,0,20\n3,0,0,0\n",
        "1,2,3\n0,10,0\n0,0,20\n0,0,0\n",
        ",X1,X2,X3\n1,0,10,0\n2,0,0,20\n3,0,0,0\n",
        "id,2,3,1\n2,0,20,0\n1,10,0,0\n3,0,0,0\n",
        "debtor,creditor,amount\n1,2,10\n2,3,20\n",
    ] {
        assert_eq!(read(&banks, debts).says("found by column A").debts(), CHAIN, "{debts}");
    }
    let from_zero = numbered("No.", ["2", "0", "1"]);
    assert_eq!(read(from_zero, ",0,1,2\n0,0,10,0\n1,0,0,20\n2,0,0,0\n").debts(), CHAIN);
    let tickers = numbered("Ticker", ["CED", "ASH", "BIR"]);
    assert_eq!(read(&tickers, ",BIR,CED\nASH,10,0\nBIR,0,20\n").debts(), CHAIN);
    let swaps = "seller,buyer,reference,notional\nASH,BIR,CED,1\n";
    let both = read_with(&[&tickers, "debtor,creditor,amount\nAsh,Birch,10\n", swaps], |_| {});
    assert_eq!(both.import().network.swaps()[0].debtor.index(), 1);
}

#[test]
fn numbers_that_are_no_ids_count_the_rows() {
    let by_position = ["Cedar Ash 10", "Ash Birch 20"];
    let banks = numbered("Id", ["3", "1", "2"]);
    for debts in [",0,1,2\n0,0,10,0\n1,0,0,20\n2,0,0,0\n", "0,10,0\n0,0,20\n0,0,0\n"] {
        assert_eq!(read(&banks, debts).debts(), by_position, "{debts}");
    }
    assert_eq!(read(&banks, "0,1,2\n3,0,0\n0,0,0\n").debts().len(), 3);
}

#[test]
fn numbers_that_may_be_ids_need_a_flag() {
    let matrix = ",1,2,3\n1,0,10,0\n2,0,0,20\n3,0,0,0\n";
    for (header, matrix) in
        [("Rank", matrix), ("", matrix), ("Id", &matrix.replacen(",1,2,3", ",V1,V2,V3", 1))]
    {
        let files = [&numbered(header, ["3", "1", "2"]), matrix];
        read_with(&files, |_| {}).refuses("give --layout bare, or --column id=@A");
        assert_eq!(read_with(&files, columns(&["id=@A"])).debts(), CHAIN);
        let bare = read_with(&files, |options| options.layout = Some(Layout::Bare));
        assert_eq!(bare.debts(), ["Cedar Ash 10", "Ash Birch 20"]);
    }
    let two = "id,code,name,assets\n3,2,Cedar,30\n1,3,Ash,50\n2,1,Birch,40\n";
    read(two, matrix).refuses("choose with --column id=@B or @A");
}

#[test]
fn a_bank_may_be_called_like_a_total() {
    for name in ["ALL", "Total", "SUM"] {
        let matrix = format!(",ASH,BIR,{name}\nASH,0,10,5\nBIR,0,0,20\n{name},7,0,0\n");
        let list = format!("debtor,creditor,amount\n{name},ASH,7\n");
        for banks in ["ASH,50\nBIR,40\n*,30", "*,50\nASH,40\nBIR,30", "ASH,50\n*,50\nBIR,40"] {
            let banks = format!("bank,assets\n{}\n", banks.replace('*', name));
            assert_eq!(read(&banks, &matrix).debts().len(), 4, "{banks}");
            assert_eq!(read(&banks, &list).banks().len(), 3, "{banks}");
        }
    }
    let both = "bank,assets\nASH,50\nBIR,40\nALL,30\nTotal,120\n";
    let matrix =
        ",ASH,BIR,ALL,Total\nASH,0,10,5,15\nBIR,0,0,20,20\nALL,7,0,0,7\nTotal,7,10,25,42\n";
    assert_eq!(read(both, matrix).says("as totals: row 5").debts().len(), 4);
}

#[test]
fn totals_are_known_by_adding_up() {
    let debts = "debtor,creditor,amount\nAsh,Birch,10\n";
    for rows in [
        "Ash,50\nBirch,40\nCedar,30\nAll,120",
        "All banks,120\nAsh,50\nBirch,40\nCedar,30",
        "Ash,50\nBirch,40\nTotal North,90\nCedar,30\nTotal South,30\nGrand total,120",
        "Ash,50\nBirch,40\nCedar,30\nTotal,121",
        "Ash,50\nBirch,40\nCedar,30\nTotal,",
    ] {
        let banks = read(format!("bank,assets\n{rows}\n"), debts).banks();
        assert_eq!(banks, ["Ash 50 0", "Birch 40 0", "Cedar 30 0"], "{rows}");
    }
}

#[test]
fn a_summary_under_any_name_is_no_bank() {
    let debts = "debtor,creditor,amount\nAsh,Birch,10\nBirch,Cedar,20\n";
    for (rows, name) in
        [("World,120", "World"), ("Mean,40", "Mean"), ("Total,120\nAverage,40", "Average")]
    {
        let files = [&format!("{BANKS}{rows}\n"), debts];
        read_with(&files, |_| {}).refuses(&format!("--total \"{name}\""));
        assert_eq!(read_with(&files, |it| it.totals = vec![name.into()]).banks().len(), 3);
        assert_eq!(read_with(&files, |it| it.not_totals = vec![name.into()]).banks().len(), 4);
    }
    assert_eq!(read("bank,assets\nAsh,10\nBirch,20\nCedar,30\n", debts).debts(), CHAIN);
}

#[test]
fn numbers_beside_the_rows_or_within_the_names_are_not_overlooked() {
    read(BANKS, ",Ash,Birch,Cedar\n3,7,0,0\n1,0,10,0\n2,0,0,20\n").refuses("could label the rows");
    let files =
        [&numbered("Id", ["3", "1", "2"]), ",Cedar,Ash,Birch\n1,0,0,10\n2,20,0,0\n3,0,0,0\n"];
    read_with(&files, |_| {}).refuses("could label the rows");
    assert_eq!(read_with(&files, columns(&["id=Id"])).debts(), CHAIN);
    assert_eq!(read(BANKS, ",Ash,Birch,Cedar\n1,0,10,0\n2,0,0,20\n3,0,0,0\n").debts(), CHAIN);

    let banks = "bank,assets\nBank 3,30\nBank 1,50\nBank 2,40\n";
    read(banks, ",1,2,3\n1,0,10,0\n2,0,0,20\n3,0,0,0\n").refuses("give --layout bare");
}

#[test]
fn a_row_that_may_be_a_total_needs_a_flag() {
    let given = |files: &[&str], is_total: bool| -> Outcome {
        read_with(files, |options| match is_total {
            true => options.totals = vec!["ALL".into()],
            false => options.not_totals = vec!["ALL".into()],
        })
    };
    let advice = "give --total \"ALL\" to skip such rows, or --not-total \"ALL\"";
    let odd = &format!("{BANKS}ALL,500\n");
    for debts in [
        "debtor,creditor,amount\nAsh,Birch,10\n",
        "0,10,0\n0,0,0\n0,0,0\n",
        ",Ash,Birch,Cedar,ALL\nAsh,0,10,0,10\nBirch,0,0,0,0\nALL,0,10,0,10\n",
        "debtor,creditor,amount\nAsh,Birch,10\nAsh,ALL,10\n",
    ] {
        read(odd, debts).refuses("banks, cell A5").refuses(advice);
        assert_eq!(given(&[odd, debts], true).debts(), ["Ash Birch 10"]);
    }
    assert_eq!(given(&[odd, "debtor,creditor,amount\n"], false).banks().len(), 4);

    // By chance it has the sum of the others' assets.
    let chance = &format!("{BANKS}ALL,120\n");
    for debts in
        ["debtor,creditor,amount\nALL,Ash,7\n", ",Ash,Birch\nBirch,0,0\nCedar,0,0\nALL,7,0\n"]
    {
        read(chance, debts).refuses("--not-total \"ALL\"");
        assert_eq!(given(&[chance, debts], false).debts(), ["ALL Ash 7"]);
    }
    read(BANKS, "debtor,creditor,amount\nAsh,Birch,1\nALL,Oak,7\n").refuses("unknown bank \"ALL\"");
}

#[test]
fn a_blank_row_keeps_its_place_and_totals_are_no_bank() {
    for (rows, debts) in [
        (",10,\n,,\n5,,\n", ["Ash Birch 10", "Cedar Ash 5"]),
        (",10,\n,,\n5,,\n5,10,\n", ["Ash Birch 10", "Cedar Ash 5"]),
        (",,\n,,10\n5,,\n", ["Birch Cedar 10", "Cedar Ash 5"]),
        (",,\n,,10\n5,,\n5,,10\n", ["Birch Cedar 10", "Cedar Ash 5"]),
        (",10,\n5,,\n,,\n5,10,\n", ["Ash Birch 10", "Birch Ash 5"]),
    ] {
        for header in ["Ash,Birch,Cedar\n", "V1,V2,V3\n", ""] {
            let table = format!("{header}{rows}");
            assert_eq!(read(BANKS, &table).debts(), debts, "{table}");
            // A sheet does not store its empty cells, so the header has to give its width.
            if !header.is_empty() && rows == ",,\n,,10\n5,,\n" {
                read(BANKS, sheet(&table)).refuses("row 2: is blank");
            } else if !header.is_empty() {
                assert_eq!(read(BANKS, sheet(&table)).debts(), debts, "{table}");
            }
        }
    }
    let spaced = read(BANKS, "Ash,Birch,Cedar\n,10,\n\n,,\n5,,\n5,10,\n");
    assert_eq!(spaced.debts(), ["Ash Birch 10", "Cedar Ash 5"]);
    assert_eq!(read(BANKS, ",10,\n,,20\n0,,\n,,\n,10,20\n").debts(), CHAIN);
    // Who writes zeros leaves no bank's row blank.
    assert_eq!(read(BANKS, "Ash,Birch,Cedar\n,,\n0,10,0\n,,\n0,0,20\n0,0,0\n").debts(), CHAIN);
}

#[test]
fn a_blank_that_may_be_a_gap_needs_a_flag() {
    let given = |table, blanks| read_with(&[BANKS, table], |it| it.blanks = Some(blanks)).debts();
    for (table, place) in
        [("Ash,Birch,Cedar\n,10,\n,,\n5,,\n6,9,\n", "row 3"), (",10,\n,,\n5,,\n6,9,\n", "row 2")]
    {
        read(BANKS, table).refuses(&format!("debts, {place}: is blank")).refuses("--blanks keep");
        assert_eq!(given(table, Blanks::Keep), ["Ash Birch 10", "Cedar Ash 5"]);
        assert_eq!(
            given(table, Blanks::Skip)[1..],
            ["Birch Ash 5", "Cedar Ash 6", "Cedar Birch 9"]
        );
    }
    // No cell is empty off the diagonal, but nothing shows that a 0 would have been written.
    let no_zero = "Ash,Birch\n,10\n,\n5,\n5,10\n";
    read(BANKS, no_zero).refuses("row 3: is blank");
    assert_eq!(given(no_zero, Blanks::Skip), ["Ash Birch 10", "Birch Ash 5"]);
    let counted = "0,1,2\n,10,\n,,\n5,,\n";
    read(BANKS, counted).refuses("row 3: is blank");
    assert_eq!(given(counted, Blanks::Keep), ["Ash Birch 10", "Cedar Ash 5"]);

    let with_sums = ",10,,10\n,,20,20\n,0,0,0\n";
    read(BANKS, with_sums).refuses("debts, column A: is blank");
    assert_eq!(given(with_sums, Blanks::Keep), CHAIN);
    read(BANKS, "0,1,2\n3,0,0\n0,1,0\n3,2,2\n")
        .refuses("row 4: could be the sum of the rows above");
}

#[test]
fn rows_without_names_may_not_have_moved_with_their_columns() {
    let files = [BANKS, "Cedar,Birch,Ash\n0,10,0\n0,0,0\n0,0,5\n"];
    read_with(&files, |_| {}).refuses("cell C4: is what a bank owes itself");
    let given = read_with(&files, |options| options.layout = Some(Layout::Labelled));
    assert_eq!(given.debts(), ["Cedar Birch 10"]);
}

#[test]
fn an_identifier_is_no_amount() {
    for header in ["Loan #", "Loan №", "# Claims", "Loan", "Claim"] {
        let debts =
            format!("{header},debtor,creditor,Drawn\n7001,Ash,Birch,10\n7002,Birch,Cedar,20\n");
        read(BANKS, &debts).refuses("--column amount=");
        assert_eq!(read_with(&[BANKS, &debts], columns(&["amount=Drawn"])).debts(), CHAIN);
    }
    read(BANKS, "Count of Amount,,\nRow Labels,Birch,Cedar\nAsh,1,2\n").refuses("counts the debts");
    let beside = "Loan #,debtor,creditor,Exposure\n7001,Ash,Birch,10\n7002,Birch,Cedar,20\n";
    assert_eq!(read(BANKS, beside).debts(), CHAIN);
    let loans = "Loan,debtor,creditor,Maturity\n10,Ash,Birch,2030\n20,Birch,Cedar,2031\n";
    assert_eq!(read(BANKS, loans).debts(), CHAIN);
}

#[test]
fn a_percentage_is_no_amount() {
    let rows = "Ash,Birch,10\nBirch,Cedar,20\n";
    for debts in [
        format!("debtor,creditor,Exposure (%)\n{rows}"),
        format!("debtor,creditor,Weight in per cent\n{rows}"),
        format!("debtor,creditor,Exposure\n,,% of capital\n{rows}"),
        format!("Exposures in % of capital\ndebtor,creditor,Exposure\n{rows}"),
        "Share (%),Birch,Cedar\nAsh,10,0\nBirch,0,20\n".to_owned(),
    ] {
        read(BANKS, &debts).refuses("a percentage, which is no amount of money");
        let money =
            |options: &mut ImportOptions| options.units = vec![(Column::Amount, "1".into())];
        assert_eq!(read_with(&[BANKS, &debts], money).debts(), CHAIN);
    }
    let beside = "debtor,creditor,Exposure (%),Exposure\nAsh,Birch,33,10\nBirch,Cedar,67,20\n";
    assert_eq!(read(BANKS, beside).debts(), CHAIN);
    assert_eq!(
        read(BANKS, format!("After a 5% shock\ndebtor,creditor,amount\n{rows}")).debts(),
        CHAIN
    );
    read("bank,assets,liabilities (%)\nAsh,5,90\n", "debtor,creditor,amount\n").refuses("cell C1");
}

#[test]
fn an_edge_list_does_not_say_who_owes() {
    let banks = "index,assets\n0,50\n1,40\n2,30\n";
    for header in ["Sourceid,Targetid,Weights", "source,target,weight", "from_node,to_node,value"] {
        let edges = format!("{header}\n0,1,10\n1,2,20\n");
        read(banks, &edges).refuses("give --source owes if row 2 means that \"0\" owes \"1\"");
        let given = |source| read_with(&[banks, &edges], |it| it.source = Some(source)).debts();
        assert_eq!(given(Rows::Owe), ["0 1 10", "1 2 20"]);
        assert_eq!(given(Rows::Lend), ["1 0 10", "2 1 20"]);
    }
    // Its first edge looks like the labels of a matrix.
    read(banks, "i,j,w\n0,1,2\n1,2,20\n2,0,5\n1,0,7\n").refuses("no known header for the debtor");
}

#[test]
fn the_corner_of_a_pivot_table_names_its_columns() {
    let pivot = |corner, below| format!("{corner},Birch,Cedar\n{below},,\nAsh,10,0\nBirch,0,20\n");
    assert_eq!(read(BANKS, pivot("Lender", "Borrower")).debts(), CHAIN);
    read(BANKS, pivot("Borrower", "Lender")).refuses("A2: \"Lender\" means --rows lend");
}
