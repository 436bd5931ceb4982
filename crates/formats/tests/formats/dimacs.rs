//! Formulas as SATLIB, solvers and editors write them.

use std::fs;

use seqclear_formats::{parse_dimacs, read_dimacs};

const PLAIN: &str = "p cnf 4 2\n1 3 -4 0\n-1 2 0\n";

#[test]
fn the_usual_spellings_give_the_same_formula() {
    let plain = parse_dimacs(PLAIN, "f").unwrap();
    assert_eq!((plain.variables, &plain.clauses), (4, &vec![vec![1, 3, -4], vec![-1, 2]]));
    for text in [
        "c made by hand\nc\np cnf 4  2 \n 1 3 -4 0\n-1 2 0\n%\n0\n\n",
        "\u{feff}p cnf 4 2\r\n1 3 -4 0\r\n-1 2 0\r\n%\r\n0\r\n",
        "p cnf 4 2\n1 3\nc within a clause\n-4\n0 -1\n\n+2 0",
        "P CNF\t4\t2\r1\t3\t-4\t0 -1 2 0\rC the end",
    ] {
        assert_eq!(parse_dimacs(text, "f").unwrap(), plain, "{text:?}");
    }
}

#[test]
fn a_formula_or_a_clause_may_be_empty() {
    assert!(parse_dimacs("p cnf 0 0", "f").unwrap().clauses.is_empty());
    assert_eq!(parse_dimacs("p cnf 1 2\n0\n1 0", "f").unwrap().clauses, [vec![], vec![1]]);
}

#[test]
fn files_may_be_utf16_or_have_comments_in_any_code_page() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let utf16 = format!("\u{feff}c Stützle\n{PLAIN}");
    for bytes in [
        [b"c St\xfctzle\n", PLAIN.as_bytes()].concat(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        utf16.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        fs::write(&file, bytes).unwrap();
        assert_eq!(read_dimacs(file.path()).unwrap(), parse_dimacs(PLAIN, "f").unwrap());
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let long = format!("p cnf 1 1\n{}0", "1\n".repeat(1_000_001));
    for (text, error) in [
        ("c nothing\n", "1:1: the file has no header"),
        ("c\n1 2 0\n", "2:1: expected the header `p cnf"),
        ("p cnf 2\n", "1:1: expected the header"),
        ("p wcnf 2 1 9\n9 1 0\n", "1:1: clauses with weights"),
        ("p cnf -2 1\n", "1:7: expected the number of variables"),
        (
            "c\np cnf 2 3\n1 0\n2 0\n%\n0\n",
            "2:1: the header's clause count is 3, but the file has 2",
        ),
        ("p cnf 2 1\n1 0\n2 0\n", "3:1: the header's clause count is 1, but this is clause 2"),
        ("p cnf 2 1\n1 -3 0\n", "2:3: the header's variable count is 2, but this is variable 3"),
        ("p cnf 2 1\n-2147483648 0\n", "2:1: the header's variable count is 2"),
        ("p cnf 2 1\n99999999999999999999 0\n", "2:1: the header's variable count is 2"),
        ("p cnf 2 1\n1 -2", "2:3: the last clause does not end with 0"),
        ("p cnf 2 1\n1 -2\n%\n0\n", "2:3: the last clause does not end with 0"),
        ("p cnf 2 1\n1 -0\n", "2:3: 0 ends a clause"),
        ("p cnf 2 1\n1, 2 0\n", "2:1: expected a literal such as 3 or -3, or 0, but found `1,`"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n", "3:1: the file has a second header"),
        ("p cnf 2 1\n1 0\n%\n0\n2 0\n", "5:1: the formula goes on after `%`"),
        ("p cnf 100001 1\n", "1:7: a formula may have at most 100000 variables"),
        ("p cnf 1 99999999999999999999\n", "1:9: a formula may have at most 300000 clauses"),
        (&long, "1000002:1: a formula may have at most 1000000 literals"),
    ] {
        let message = parse_dimacs(text, "f").expect_err(error).to_string();
        assert!(message.starts_with(&format!("f:{error}")), "{error}\n{message}");
    }
}
