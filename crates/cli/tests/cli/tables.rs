//! The general rules of `import`, on tables that say more than it knows.

use std::fs;

use seqclear_formats::parse_network;
use seqclear_model::Assets;

use crate::support::{Outcome, run};

const BANKS: &str = "Bank,External assets,External liabilities|Ash,100,60|Elm,90,70|Oak,80,75";
const DEBTS: &str = "Debtor,Creditor,Amount|Ash,Elm,10|Elm,Oak,5";
const NETWORK: &str = "100 60, 90 70, 80 75; 10, 5";

/// Imports two tables whose rows end in `|`. So do the flags.
fn import(banks: &str, debts: &str, flags: &str) -> Outcome {
    let directory = tempfile::tempdir().unwrap();
    let [banks, debts] = [("banks", banks), ("debts", debts)].map(|(name, table)| {
        let path = directory.path().join(name);
        fs::write(&path, table.replace('|', "\n")).unwrap();
        format!("--{name}={}", path.display())
    });
    run(&Vec::from_iter(["import", &banks, &debts].into_iter().chain(flags.split_terminator('|'))))
}

/// The external assets and liabilities of each bank, then the amounts of the debts.
#[track_caller]
fn figures(banks: &str, debts: &str, flags: &str) -> String {
    let text = import(banks, debts, flags).exits(0).stdout;
    let network = parse_network(&text, None, "imported").unwrap();
    let banks = network.banks().iter().map(|bank| match &bank.assets {
        Assets::Finite(assets) => format!("{assets} {}", bank.external_liabilities),
        Assets::Infinite => "inf".into(),
    });
    let debts = network.debts().iter().map(|debt| debt.amount.to_string());
    format!("{}; {}", Vec::from_iter(banks).join(", "), Vec::from_iter(debts).join(", "))
}

/// The table with one more column.
fn with(table: &str, column: &str) -> String {
    let rows = table.split('|').zip(column.split('|')).map(|(row, cell)| format!("{row},{cell}"));
    Vec::from_iter(rows).join("|")
}

#[test]
fn rows_add_up_only_if_nothing_tells_them_apart() {
    let twice = "Debtor,Creditor,Amount|Ash,Elm,4|Elm,Oak,5|Ash,Elm,6";
    for harmless in ["Note|a|b|a", "Loan id|7|8|9", "|0|1|2", "Year|2024|2024|2024"] {
        assert_eq!(figures(BANKS, &with(twice, harmless), ""), NETWORK, "{harmless}");
    }
    for (column, pick) in [
        ("Scenario|base|bad|bad", "Scenario=bad"),
        ("Run id|1|2|2", "Run id=2"),
        ("|1|2|2", "@D=2"),
    ] {
        let (debts, header) = (with(twice, column), pick.split('=').next().unwrap());
        import(BANKS, &debts, "").refuses(&format!("--where {pick:?}")).refuses("--sum-over");
        assert!(figures(BANKS, &debts, &format!("--where={pick}")).ends_with("; 6, 5"));
        assert_eq!(figures(BANKS, &debts, &format!("--sum-over={header}")), NETWORK);
    }
    let both = with(&with(twice, "Rate|1|2|3"), "Year|2023|2024|2024");
    import(BANKS, &both, "").refuses(r#"--sum-over "Year" --sum-over "Rate""#);
    import(BANKS, &both, "--sum-over=Rate").refuses("differs in \"Year\"");
    let parts = import(BANKS, &with(twice, "Kind|Total|Total|Loans"), "").refuses("Kind=Total");
    assert!(!parts.stderr.contains("--sum-over"), "{parts:?}");
    import(BANKS, &with(twice, "|2022|2023|2024"), "").refuses("--where \"@D=2024\"");
    import(BANKS, &both.replace("Elm,6", "Elm,0"), "").refuses("repeats row 2");
}

#[test]
fn a_value_is_picked_in_every_table_that_has_its_column() {
    let banks = with(BANKS, "Year|2024|2024|2024") + "|Ash,1,1,2023|Yew,NA,NA,2023|Note: in EUR m";
    let debts =
        with(DEBTS, "Year|2024.0|2024").replace("Amount", "Amount (EUR k)") + "|Ash,Yew,1,2023";
    import(&banks, &debts, "").refuses("--where \"Year=2023\"");
    assert_eq!(figures(&banks, &debts, "--where=year=2024"), "100 60, 90 70, 80 75; 1/100, 1/200");
    let matrix = "Year,,Elm,Oak|2023,Ash,1,1|2024,Ash,10,0|2024,Elm,0,5";
    assert_eq!(figures(BANKS, matrix, "--rows=owe|--where=Year=2024"), NETWORK);
    import(&banks, &debts, "--where=Year=2022").refuses(r#"only "2023", "2024""#);
    import(BANKS, DEBTS, "--where=Year=2024").refuses("--where under \"Year\"");
    let (bad, base) = (with(BANKS, "Case|bad|bad|bad"), with(DEBTS, "Case|base|base"));
    import(&bad, &base, "--where=Case=bad").refuses("only \"base\"");
    import(BANKS, &with(DEBTS, "Year|2024|"), "--where=Year=2024").refuses("cell D3: is empty");
}

#[test]
fn a_column_of_numbers_is_ignored_only_where_every_role_is_plain() {
    let assets = "Bank,External assets|Ash,100|Elm,90|Oak,80";
    for harmless in ["Id|7|8|9", "Capital|Oz|Ur|Ys", "Note|a|3|b"] {
        assert_eq!(figures(&with(assets, harmless), DEBTS, ""), "100 0, 90 0, 80 0; 10, 5");
    }
    for header in ["Passiva", "Deposits", "CET1", "Capital ratio", "Equity (%)", ""] {
        let column = format!("{header}|60|NA|75");
        import(&with(assets, &column), DEBTS, "").refuses("--column liabilities=HEADER");
        assert_eq!(figures(&with(BANKS, &column), DEBTS, ""), NETWORK);
    }
    import(&with(assets, "Debt|60m|70 EUR|75m"), DEBTS, "").refuses("\"Debt\" has numbers");
    import(&with(&with(assets, "Capital|1|1|1"), "Reserves|9|8|7"), DEBTS, "")
        .refuses("all the equity");
    assert_eq!(figures(BANKS, &with(DEBTS, "Collateral|1|2"), ""), NETWORK);
    let vague = DEBTS.replace("Amount", "Value");
    assert_eq!(figures(BANKS, &with(&vague, "Interest rate|1|2"), ""), NETWORK);
    import(BANKS, &with(&vague, "Betrag|1|2"), "").refuses("--column amount=@D or @C");
}

#[test]
fn each_bank_keeps_its_equity() {
    let totals = "Bank,Total assets|Ash,100|Elm,100|Oak,85";
    let (plain, equity) = (totals.replace("Total assets", "Assets"), "Equity|30|25|10");
    for banks in [
        with(totals, equity),
        with(&plain, &equity.replace("Equity", "Capital (EUR)")),
        with(&with(&plain, "Liabilities|70|75|75"), "Equity|30|NA|10"),
        with(&with(totals, "Total liabilities|100|100|85"), equity),
        with("Bank,External assets|Ash,100|Elm,90|Oak,80", equity),
        with(&BANKS.replace("External ", ""), equity),
    ] {
        assert_eq!(figures(&banks, DEBTS, ""), NETWORK, "{banks}");
    }
    let named = with(&totals.replace("Total assets", "Bilanzsumme"), "Schulden|70|75|75");
    assert_eq!(figures(&named, DEBTS, "--column=assets=@B|--column=liabilities=@C"), NETWORK);
    assert_eq!(
        figures(&with(&with(totals, "Total liabilities|70.5|75|75"), equity), DEBTS, ""),
        NETWORK
    );
    import(&with(BANKS, "Equity|40|20|5"), DEBTS, "").refuses("is not what");
    assert!(figures(&with(totals, "Equity|-3|25|10"), DEBTS, "").starts_with("100 93, "));

    let other = with(&with(totals, "Total liabilities|70|75|75"), "Capital|30|25|20");
    import(&other, DEBTS, "").refuses("cell D4: \"20\" is not what").refuses("--column equity=");
    assert_eq!(figures(&other, DEBTS, "--column=equity="), NETWORK);
    assert!(figures(&other, DEBTS, "--column=equity=Capital").contains("80 65"));
    import(&with(totals, "Total liabilities|100|100|85"), DEBTS, "").refuses("includes the equity");
    import(&with(totals, "Equity|95|25|10"), DEBTS, "").refuses("negative external liabilities");
    let alone = import(totals, DEBTS, "").refuses("--column equity=HEADER");
    assert!(!alone.stderr.contains("liabilities= "), "{alone:?}");
}

#[test]
fn what_the_tables_contradict_is_refused() {
    let published = with(BANKS, "Interbank assets|0|12|5");
    import(&published, &DEBTS.replace("Debtor,Creditor", "Creditor,Debtor"), "").refuses("cell D2");
    let sums = "Bank,Assets,Liabilities|Ash,0,10|Elm,10,5|Oak,5,0";
    import(sums, DEBTS, "").refuses("count twice");
    assert_eq!(figures(sums, DEBTS, "--interbank=debts"), "0 0, 0 0, 0 0; 10, 5");
    let edges = DEBTS.replace("Debtor,Creditor", "From,To");
    for column in ["Directed|True|False", "Type|Directed|Mutual", "Direction|lends|borrows"] {
        import(BANKS, &with(&edges, column), "--source=owes").refuses("cell D3");
    }
    assert_eq!(figures(BANKS, &with(DEBTS, "Kind of lender|Mutual|Listed"), ""), NETWORK);
    for column in
        ["Currency|Lek|Leu", "Ccy|XOF|XAF", "Currency|CFA franc|Swiss franc", "Valuta|EUR|USD"]
    {
        import(BANKS, &with(DEBTS, column), "").refuses("convert the amounts to one currency");
    }
    for column in ["Currency|Lek|LEK", "Currency|Euro|EUR", "Region|Euro|Asia"] {
        assert_eq!(figures(BANKS, &with(DEBTS, column), ""), NETWORK, "{column}");
    }
}

#[test]
fn a_unit_that_is_only_assumed_has_to_fit() {
    let (millions, large) = (DEBTS.replace("Amount", "Amount (m)"), DEBTS.replace(",10", ",1e7"));
    import(BANKS, &large, "").refuses("--unit assets=UNIT --unit amount=UNIT");
    let singles = "Bank,Assets|Ash,1e8|Elm,9e7|Oak,8e7";
    import(singles, &millions, "").refuses("under a thousandth").refuses("--unit assets=UNIT");
    assert!(figures(singles, &millions, "--unit=assets=1").ends_with("; 10000000, 5000000"));
    assert_eq!(figures("Bank,Assets|Ash,1|Elm,0|Oak,0", &large, ""), "1 0, 0 0, 0 0; 10000000, 5");
}

#[test]
fn the_sum_of_its_neighbours_is_no_bank_without_a_contract() {
    for (rows, sums) in [
        ("North,190|Ash,100|Elm,90|South,87|Oak,80|Yew,7|World,277", "North South World"),
        ("World,270|Ash,100|West,100|Elm,90|Oak,80|East,170", "World West East"),
        ("Yew,7|Ash,100.4|Elm,90.4|Pair,190.9|Oak,80", "Pair"),
    ] {
        let banks = format!("Bank,External assets|{rows}");
        let flags = Vec::from_iter(sums.split(' ').map(|name| format!("--total {name:?}")));
        import(&banks, DEBTS, "").refuses(&format!("give {} to skip", flags.join(" ")));
    }
    for (rows, sum) in [
        ("Yew,7,5|Large,190,130|Small,87,80", r#""Large" --total "Small""#),
        ("Total EU,900,800", "\"Total EU\""),
        ("Sector average,90,68", "\"Sector average\""),
        ("System,270,", "\"System\""),
    ] {
        import(&format!("{BANKS}|{rows}"), DEBTS, "").refuses(&format!("--total {sum} to skip"));
    }
    import(&BANKS.replacen('|', "|1,2,3|", 1), DEBTS, "").refuses("--total \"1\"");
    let chance = format!("{BANKS}|Yew,170,145");
    import(&chance, DEBTS, "").refuses("--not-total \"Yew\"");
    assert!(figures(&chance, DEBTS, "--not-total=Yew").contains("170 145"));
    assert!(figures(&chance, &format!("{DEBTS}|Yew,Ash,1"), "").contains("170 145"));
    let many = (0..2000).map(|at| format!("|b{at},{}", 301 + at * at % 997));
    let banks = format!("Bank,External assets|Ash,100|Elm,90|Oak,80{}", String::from_iter(many));
    import(&banks, DEBTS, "").exits(0);
}

#[test]
fn a_header_may_take_two_rows() {
    let rows = "Ash,1,100,2,60|Elm,1,90,2,70|Oak,1,80,2,75";
    for header in [
        "Bank,External assets,,External liabilities,|,2024,2025,2024,2025",
        ",External assets,External assets,External liabilities,External liabilities|Bank,2024,2025,2024,2025",
        ",2024,2025,2024,2025|Bank,External assets,External assets,External liabilities,External liabilities",
        ",Assets,Assets,Liabilities,Liabilities|,2024,2025,2024,2025|Bank,,,,",
        "Bank,Assets 2024,Assets 2025,Liabilities 2024,Liabilities 2025",
    ] {
        import(&format!("{header}|{rows}"), DEBTS, "").refuses("--year 2025 or 2024");
        assert_eq!(figures(&format!("{header}|{rows}"), DEBTS, "--year=2025"), NETWORK, "{header}");
    }
    for dates in ["Q1,Q2", "30.06.2024,31.12.2024", "Jun-24,Dec-24"] {
        let banks = format!("Bank,Total assets,,Total liabilities,|,{dates},{dates}|{rows}");
        import(&banks, DEBTS, "").refuses("--column assets=@C or @B");
        let read = figures(&banks, DEBTS, "--column=assets=@C|--column=liabilities=@E");
        assert_eq!(read, "100 50, 80 65, 75 75; 10, 5");
    }
    assert_eq!(figures(&BANKS.replacen('|', "|Year,2024,2024|", 1), DEBTS, ""), NETWORK);
}

#[test]
fn only_the_noise_of_a_float_is_rounded_away() {
    for (written, read) in [
        ("0.7999999999999999", "4/5"),
        ("0.29999999999999999", "3/10"),
        ("2.999999999999999889e-01", "3/10"),
        ("0.3333333333333333", "3333333333333333/10000000000000000"),
        ("0.30000000000000000001", "30000000000000000001/100000000000000000000"),
        ("10000000000000.01", "1000000000000001/100"),
    ] {
        let debts = format!("Debtor,Creditor,Amount|Ash,Elm,{written}");
        assert_eq!(figures("Bank,Assets|Ash,0|Elm,0", &debts, ""), format!("0 0, 0 0; {read}"));
    }
}
