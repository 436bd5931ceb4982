//! Debts as a matrix, with labels or without.

use seqclear_formats::{Layout, Rows};

use super::{BANKS, BARE, LIST, MATRIX, read, read_with};

const NUMBERED: &str = "bank,assets\n1,0\n2,0\n3,0\n";

#[test]
fn the_direction_is_never_guessed() {
    for (matrix, cell) in [(MATRIX, "C2"), (BARE, "B1")] {
        read_with(&[BANKS, matrix], |options| options.rows = None)
            .refuses(&format!("debts, cell {cell}: a matrix needs --rows"))
            .refuses("--rows owe if this cell means that \"Crédit Alder\" owes \"Birch\" 1200.5")
            .refuses("--rows lend if \"Birch\" owes \"Crédit Alder\" 1200.5");
    }
    let lending = |debts| read_with(&[BANKS, debts], |options| options.rows = Some(Rows::Lend));
    lending("0,0,7\n1200.5,0,0\n10,24000,0\n").is_clean().says("each row has lent");
    lending(LIST).is_clean().says("ignored --rows");
    read(BANKS, format!("Lender \\ Borrower{MATRIX}")).refuses("means --rows lend");
}

#[test]
fn labels_may_come_in_any_order() {
    let matrix =
        "x,Cedar,Crédit Alder,Birch\nBirch,24000,0,0\nCedar,0,7,0\nCrédit Alder,10,0,1200.5";
    read(BANKS, matrix).is_clean();
}

#[test]
fn a_matrix_may_leave_banks_out() {
    let outcome = read(BANKS, ",Cedar,Birch\nCrédit Alder,10,5\n");
    outcome.says("without a row: \"Birch\", \"Cedar\"").says("without a column: \"Crédit Alder\"");
    assert_eq!(outcome.debts(), ["Crédit Alder Birch 5", "Crédit Alder Cedar 10"]);
}

#[test]
fn empty_cells_and_the_diagonal() {
    let matrix = ",Crédit Alder,Birch,Cedar\nCrédit Alder,NA,1200.5,10\nBirch,,9,24000\nCedar,7,-,";
    read(BANKS, matrix)
        .is_clean()
        .says("empty cells read as 0")
        .says("dashes read as 0: C4")
        .says("dropped from the diagonal, as no bank owes itself: B2 (\"NA\") and 1 more");
    read(BANKS, ",1200.5,10\n,,24000\n7,,\n").is_clean();
    read(BANKS, MATRIX.replace("24000", "NA")).refuses("cell D3: \"NA\" marks a missing amount");
}

#[test]
fn a_blank_row_or_column_of_a_bare_matrix_keeps_its_place() {
    for (matrix, debts) in [
        (",,\n,,2\n,3,\n", ["Birch Cedar 2", "Cedar Birch 3"]),
        (",2,\n,,\n3,,\n", ["Crédit Alder Birch 2", "Cedar Crédit Alder 3"]),
        (",2,\n3,,\n,,\n", ["Crédit Alder Birch 2", "Birch Crédit Alder 3"]),
        (",,2\n,,3\n,,\n", ["Crédit Alder Cedar 2", "Birch Cedar 3"]),
    ] {
        assert_eq!(read(BANKS, matrix).debts(), debts, "{matrix}");
    }
    read(BANKS, "0,2,0\n3,0,0\n")
        .refuses("is 2 by 3 cells, where a bare matrix of these banks is 3");
}

#[test]
fn matrices_as_pandas_r_and_numpy_write_them() {
    let rows = MATRIX.split_once('\n').unwrap().1;
    for (matrix, note) in [
        (format!("Crédit Alder,Birch,Cedar\n{BARE}"), "in the order of the columns"),
        (format!("Crédit Alder,Birch,Cedar\n{rows}"), "row names"),
        (format!(",Crédit.Alder,Birch,Cedar\n{rows}"), "spelt another way"),
        (format!("creditor,Crédit Alder,Birch,Cedar\ndebtor,,,\n{rows}"), "part of the header"),
        (format!("Debtor,Creditor,,\n{MATRIX}"), "above the table"),
        (format!("0,1,2\n{BARE}"), "above the table: row 1"),
        (",0,1,2\n0,0,1200.5,10\n1,0,0,24000\n2,7,0,0".into(), "numbers the rows"),
        (",V1,V2,V3\n1,0,1200.5,10\n2,0,0,24000\n3,7,0,0".into(), "numbers the rows"),
        (BARE.replace(',', " "), "spaces"),
    ] {
        read(BANKS, matrix).is_clean().says(note);
    }
}

#[test]
fn a_column_of_totals_is_ignored() {
    let with = |head: &str| {
        format!(
            ",Crédit Alder,Birch,Cedar,{head}\nCrédit Alder,0,1200.5,10,1210.5\n\
             Birch,0,0,24000,24000\nCedar,7,0,0,7\nTotal,7,1200.5,24010,25217.5\n"
        )
    };
    read(BANKS, with("Total")).is_clean().says("ignored: \"Total\"").says("as totals: row 5");
    read(BANKS, with("Other")).refuses("cell E1: unknown bank \"Other\"");
}

#[test]
fn a_wrong_label_is_refused() {
    for (matrix, error) in [
        (MATRIX.replacen("Birch", "Brich", 1), "cell C1: unknown bank \"Brich\"; did you mean"),
        (MATRIX.replace("\nBirch", "\nBrich"), "cell A3: unknown bank \"Brich\""),
        (MATRIX.replacen("Birch", "", 1), "cell C1: the bank's name is missing"),
        (MATRIX.replacen("Birch", "Cedar", 1), "cell D1: bank \"Cedar\" is already in C1"),
        (MATRIX.replace("\nBirch", "\nCedar"), "cell A4: bank \"Cedar\" is already in A3"),
        (format!("x,y,z\n{BARE}"), "cell C1: \"z\" is no known bank or header"),
        ("Crédit Alder,Birch,Cedar\n0,1,2\n".into(), "row 1: expected a row for each"),
        ("borrower,amount\nBirch,1\n".into(), "no known header for the creditor"),
    ] {
        read(BANKS, matrix).refuses(error);
    }
}

#[test]
fn numbered_banks_are_not_taken_for_amounts() {
    let debts = ["1 2 1", "1 3 2", "2 1 3", "3 2 1"];
    for matrix in [
        "0,1,2\n3,0,0\n0,1,0\n",
        ",3,1,2\n2,0,3,0\n1,2,0,1\n3,0,0,1\n",
        "0,1.00,2.00,3.00\n1.00,0,1,2\n2.00,3,0,0\n3.00,0,1,0\n",
        ",X1,X2,X3\n1,0,1,2\n2,3,0,0\n3,0,1,0\n",
        "3,2,1\n0,1,0\n0,0,3\n2,1,0\n",
    ] {
        assert_eq!(read(NUMBERED, matrix).debts(), debts, "{matrix}");
    }
    read(NUMBERED, "from,to,value\n1,2,5\n2,3,1\n3,1,2\n").refuses("does not say who owes");
    read(NUMBERED, ",0,1,2\n0,0,1,2\n1,3,0,0\n2,0,1,0\n").refuses("unknown bank \"0\"");

    let files = [NUMBERED, ",1,2\n1,,5\n2,6,\n"];
    read_with(&files, |_| {}).refuses("row 1: these numbers could be labels or amounts");
    let given = |layout| read_with(&files, |options| options.layout = Some(layout)).debts();
    assert_eq!(given(Layout::Labelled), ["1 2 5", "2 1 6"]);
    assert_eq!(given(Layout::Bare), ["1 2 1", "1 3 2", "2 1 1", "2 3 5", "3 1 2", "3 2 6"]);
}

#[test]
fn every_layout_of_a_random_network_gives_its_debts() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (size, prefix) = (rng.usize(2..7), ["", "bank "][rng.usize(..2)]);
        let name = |bank: usize| format!("{prefix}{}", bank + 1);
        let amounts: Vec<_> = (0..size * size).map(|_| rng.u8(..5)).collect();
        let owed =
            |row: usize, column| if row == column { 0 } else { amounts[row * size + column] };
        let pairs = (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
        let debts = pairs.filter(|&(row, column)| owed(row, column) > 0);
        let debts: Vec<_> =
            debts.map(|(r, c)| [name(r), name(c), owed(r, c).to_string()]).collect();

        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let banks: String = (0..size).map(|bank| format!("{},1\n", name(bank))).collect();
        let list: String = debts.iter().rev().map(|debt| line(debt.to_vec())).collect();
        let cells = |row, columns: &[usize]| {
            line(columns.iter().map(|&c| owed(row, c).to_string()).collect())
        };
        let [mut rows, mut columns] = [(); 2].map(|()| (0..size).collect::<Vec<_>>());
        let bare: String = rows.iter().map(|&row| cells(row, &columns)).collect();
        rng.shuffle(&mut rows);
        rng.shuffle(&mut columns);
        let mut labelled =
            format!(",{}", line(columns.iter().map(|&column| name(column)).collect()));
        labelled.extend(rows.iter().map(|&row| format!("{},{}", name(row), cells(row, &columns))));

        let expected: Vec<_> = debts.iter().map(|debt| debt.join(" ")).collect();
        for table in [format!("debtor,creditor,amount\n{list}"), bare, labelled] {
            assert_eq!(read(format!("bank,assets\n{banks}"), &table).debts(), expected, "{table}");
        }
    }
}
