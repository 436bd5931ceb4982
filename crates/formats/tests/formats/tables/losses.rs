//! Tables of losses.

use std::fs;

use seqclear_formats::{DecimalMark, LossOptions, Losses, Scenarios, Table, read_losses};
use seqclear_model::{Assets, Network};

use super::workbooks::{amended, rows, workbook};

const NETWORK: &str = r#"(
    unit: "EUR m",
    banks: [(name: "Crédit Alder", assets: 2000), (name: "Birch", assets: 400), (name: "Cedar", assets: 50)],
    references: [(name: "Greece", recovery: 0.9)],
)"#;

const CLEAN: &str = "\
Bank,Mild,Severe
Crédit Alder,1200.5,10%
Birch,-4,2.5%
Cedar,0,100%
Greece,0%,60%
";

/// Each scenario's name, the assets that it leaves, and the recovery.
const LEFT: [&str; 2] = ["Mild 1599/2 404 50 1", "Severe 1800 390 0 2/5"];

#[derive(Debug)]
struct Read {
    network: Network,
    losses: Result<Losses, String>,
}

fn read(table: impl AsRef<[u8]>) -> Read {
    read_for(NETWORK, table, |_| {})
}

fn in_unit(table: &str, unit: &str) -> Read {
    read_for(NETWORK, table, |options| options.unit = Some(unit.into()))
}

fn read_for(network: &str, table: impl AsRef<[u8]>, change: impl FnOnce(&mut LossOptions)) -> Read {
    let (network, directory) = (crate::parse(network), tempfile::tempdir().unwrap());
    let path = directory.path().join("losses");
    fs::write(&path, table).unwrap();
    let mut options = LossOptions::new(Table::new(path));
    change(&mut options);
    let prefix = directory.path().join("").display().to_string();
    let losses = read_losses(&options, &network).map_err(|it| it.to_string().replace(&prefix, ""));
    Read { network, losses }
}

impl Read {
    #[track_caller]
    fn left(&self) -> Vec<String> {
        let scenarios = self.losses.as_ref().unwrap().scenarios.iter();
        Vec::from_iter(scenarios.map(|stress| {
            let network = self.network.under(stress).unwrap();
            let assets = network.banks().iter().map(|bank| match &bank.assets {
                Assets::Finite(assets) => format!(" {assets}"),
                Assets::Infinite => " inf".into(),
            });
            let recoveries = network.references().iter().map(|it| format!(" {}", it.recovery));
            stress.name.clone() + &assets.chain(recoveries).collect::<String>()
        }))
    }

    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        let notes = &self.losses.as_ref().unwrap().notes;
        assert!(notes.iter().any(|note| note.contains(text)), "{text:?} is not in {notes:#?}");
        self
    }

    #[track_caller]
    fn refuses(&self, text: &str) {
        let error = self.losses.as_ref().err();
        assert!(error.is_some_and(|error| error.contains(text)), "{text:?}: {:#?}", self.losses);
    }
}

/// One scenario under this header, in which Birch alone loses something.
fn birch(header: &str, loss: &str) -> String {
    format!("Bank,{header}\nCrédit Alder,0\nBirch,{loss}\nCedar,0\n")
}

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    for table in [
        CLEAN,
        "Bank;Mild;Severe\nCrédit Alder;1.200,5;10 %\nBirch;(4);2,5 %\nCedar;-;100 %\nGreece;0;0,6\n",
        "Stress test 2025\nAll amounts in EUR m\n\n,Mild,Severe\nCEDAR,0,100%\ngreece,0,60%\n\
         Birch,-4,2.5%\nCre\u{301}dit Alder,\"1,200.5\",10%\nTotal,1196.5,\nSource: none, 2025\n",
        ",Id,Country,Name,Total assets,Mild,Severe,Notes\n0,7,Greece,Crédit Alder,9,1200.5,10%,\n\
         1,8,Peru,Birch,9,-4,2.5%,3 years\n2,9,Peru,Cedar,9,0,100%,\n3,,,Greece,,0,60%,\n",
        "Institut,Mild,Severe\n,EUR m,%\nLarge\nCrédit Alder,1200.5,10\nBirch,-4,2.5\nSmall\n\
         Cedar,0,100\nGreece,0,60\n",
        "Losses\nScenario,Crédit Alder,Birch,Cedar,Greece,Total\nMild,1200.5,-4,0,0%,1196.5\n\
         Severe,10%,2.5%,100%,60%,\nNote: made up\n",
        ",Scenario,Unit,Crédit Alder,Birch,Cedar,Greece\n0,Mild,EUR m,1200.5,-4,0,0\n\
         1,Severe,%,10,2.5,100,60\n",
    ] {
        let read = read(table);
        assert!(read.losses.is_ok(), "{table}: {:?}", read.losses);
        assert_eq!(read.left(), LEFT, "{table}");
    }
}

#[test]
fn a_reference_that_is_left_out_keeps_its_recovery() {
    assert_eq!(read(birch("Loss", "4")).left(), ["Loss 2000 396 50 9/10"]);
}

#[test]
fn what_may_be_a_slip_is_noted() {
    read(birch("Profit", "-4")).says("are the signs right?");
    read(birch("A", "4") + "Total SE,5%\n").says("skipped as totals: \"Total SE\"");
    read("Bank,Equity,A\nCrédit Alder,1,1\nBirch,1,1\nCedar,1,1\n")
        .says("describe banks: \"Equity\"");
}

#[test]
fn a_header_may_take_two_rows() {
    let banks = "Crédit Alder,1,2,3\nBirch,0,0,0\nCedar,0,0,0\n";
    for header in [",Mild,,Severe\nBank,2025,2026,2025", "Bank,Mild,,Severe\n,2025,2026,2025"] {
        let names = read(format!("{header}\n{banks}")).losses.unwrap().scenarios;
        let names = Vec::from_iter(names.into_iter().map(|stress| stress.name));
        assert_eq!(names, ["Mild 2025", "Mild 2026", "Severe 2025"]);
    }
}

#[test]
fn numbered_banks_are_not_mistaken_for_an_index() {
    let network =
        r#"(banks: [(name: "0", assets: 9), (name: "1", assets: 9), (name: "2", assets: 9)])"#;
    let read = |table| read_for(network, table, |_| {});
    assert_eq!(read(",bank,Loss\n0,2,0\n1,0,1\n2,1.0,2\n").left(), ["Loss 8 7 9"]);
    assert_eq!(read("bank,0,1,2\n2,0,0,0\n0,1,2,3\n1,2,2,2\n").left()[2], "2 6 7 9");
    assert_eq!(read("scenario,0,1,2\n2,0,0,0\n0,1,2,3\n1,2,2,2\n").left()[1], "0 8 7 6");
    read(",bank,Loss\n0,2,5\n1,0,5\n2,7,5\n").refuses("cell B4: unknown bank \"7\"");
}

#[test]
fn a_fault_names_its_cell_and_its_bank() {
    for (old, new, expected) in [
        ("Birch", "Brich", "losses, cell A3: unknown bank \"Brich\"; did you mean \"Birch\"?"),
        ("Crédit Alder", "Oak", "losses, cell A2: unknown bank \"Oak\"; the network has no"),
        ("Cedar", "birch", "cell A4: \"birch\" is already in cell A3"),
        ("Cedar", "", "cell A4: the bank's name is missing"),
        ("Cedar,0,100%\n", "", "losses: has no row for \"Cedar\""),
        ("-4", "", "cell B3: \"Birch\" in the scenario \"Mild\": the amount is missing"),
        ("-4", "n/a", "cell B3: \"Birch\" in the scenario \"Mild\": \"n/a\" marks a missing"),
        (
            "-4",
            "400.5",
            "cell B3: \"Birch\" in the scenario \"Mild\": a loss of 400.5 is above its external assets of 400",
        ),
        ("100%", "101%", "cell C4: \"Cedar\" in the scenario \"Severe\": a loss of 101% is above"),
        ("60%", "60", "cell C5: \"Greece\" in the scenario \"Severe\": an outside reference has"),
        ("Severe", "Mild", "cell C1: the scenario \"Mild\" is already in cell B1"),
        ("Severe", "", "cell C1: a scenario's name is missing"),
        ("1200.5", "1200,5", "row 2: has 4 cells, but row 1 has 3"),
        ("Bank,Mild,Severe\n", "", "cell A1: no header before this bank"),
    ] {
        read(CLEAN.replace(old, new)).refuses(expected);
    }
    read(",Crédit Alder,Birch,Cedar\nMild,1,500,1\n")
        .refuses("cell C2: \"Birch\" in the scenario \"Mild\"");
    read(",Crédit Alder,Birch\nMild,1,5\n").refuses("has no column for \"Cedar\"");
    read(birch("A", "4") + "Greec,n/a\n").refuses("cell A5: unknown bank \"Greec\"; did you mean");
    read("Bank,A,B\nCrédit Alder,1,EUR 5\nBirch,1,EUR 6\nCedar,1,EUR 7\n").refuses("cell C2");
    read("a,b\n1,2\n").refuses("names no bank of the network");
    read(birch("External assets", "4")).refuses("no scenario has losses");
    read("Scenario,Bank,Loss\nA,Birch,1\nB,Birch,2\n").refuses("give each scenario a column");
}

#[test]
fn one_scenario_is_chosen_by_its_name() {
    let table = CLEAN.replace("Severe", "Severe (%)").replace("-4", "broken");
    let choose = |wanted| read_for(NETWORK, &table, |options| options.scenarios = wanted);
    assert_eq!(choose(Scenarios::Named("severe".into())).left(), ["Severe (%) 1800 390 0 2/5"]);
    choose(Scenarios::Only)
        .refuses("has 2 scenarios; give --scenario with one of \"Mild\", \"Severe (%)\"");
    choose(Scenarios::Named("Wild".into())).refuses("has no scenario \"Wild\", only \"Mild\"");
}

#[test]
fn a_unit_is_converted_or_refused() {
    for (header, loss) in [
        ("A (EUR bn)", "0.004"),
        ("A (EUR)", "4000000"),
        ("A (%)", "1"),
        ("A (bp)", "100"),
        ("Shock 5%", "4"),
        ("B", "4"),
    ] {
        assert_eq!(read(birch(header, loss)).left(), [format!("{header} 2000 396 50 9/10")]);
    }
    read(format!("In EUR thousands\n{}", birch("A", "4000")))
        .says("losses in thousands are converted");
    read(birch("A (USD m)", "4"))
        .refuses("cell B1: \"A (USD m)\" is in USD, but the network is in EUR");
    read(birch("A", "$4")).refuses("cell B3: \"$4\" is in $");
    read(birch("A (% of RWA)", "4")).refuses("a share of something else");
    read(birch("Weak euro", "4")).refuses("may or may not state the unit");
    assert_eq!(in_unit(&birch("Weak euro", "4"), "EUR m").left(), ["Weak euro 2000 396 50 9/10"]);
    assert_eq!(read(birch("Loss rate", "1%")).left(), ["Loss rate 2000 396 50 9/10"]);
    read(birch("Loss rate", "0.01")).refuses("may or may not state the unit");
    in_unit(CLEAN, "USD m").refuses("--losses-unit: gives USD");

    let mixed = "Bank,A (bn),B\nCrédit Alder,1,1\nBirch,0,0\nCedar,0,0\n";
    read(mixed).refuses("cell C2: \"1\" has no unit, while other losses are in billions");
    let with = |unit: &str, table: &str| {
        read_for(&NETWORK.replace("unit: \"EUR m\",", unit), table, |_| {})
    };
    with("", mixed).says("the network has no unit");
    with("", &mixed.replace(",B", ",B (m)"))
        .refuses("is in millions, but other losses are in billions");
    with("unit: \"coins\",", mixed).refuses("but the network is in \"coins\"");
}

#[test]
fn fractions_that_look_like_shares_need_the_flag() {
    let table = "Bank,A\nCrédit Alder,0.03\nBirch,0.01\nCedar,0.02\n";
    read(table).refuses("cell B2: \"0.03\" and the other losses are so small");
    assert_eq!(in_unit(table, "share").left(), ["A 1940 396 49 9/10"]);
    assert_eq!(in_unit(table, "m").left(), ["A 199997/100 39999/100 2499/50 9/10"]);
}

#[test]
fn a_decimal_mark_is_never_guessed() {
    let table = "Bank;A\nCrédit Alder;1.200\nBirch;0\nCedar;0\n";
    read(table).refuses("can be read in two ways; give --decimal");
    let read = read_for(NETWORK, table, |options| options.decimal = Some(DecimalMark::Comma));
    assert_eq!(read.left(), ["A 800 400 50 9/10"]);
}

#[test]
fn a_workbook_shows_shares_by_their_format() {
    for (header, format, stored) in
        [("A", "0.0%", "0.01"), ("A (%)", "0%", "0.01"), ("A", "0&quot;%&quot;", "1")]
    {
        let table = birch(header, &format!("<s=\"2\"><v>{stored}</v>"));
        let formats =
            format!(r#"<numFmts><numFmt numFmtId="164" formatCode="{format}"/></numFmts>"#);
        let book =
            amended(&table, &[("<cellXfs>", &formats), ("</cellXfs>", r#"<xf numFmtId="164"/>"#)]);
        assert_eq!(read(book).left(), [format!("{header} 2000 396 50 9/10")]);
    }
    let built_in =
        amended(&birch("A", "<s=\"2\"><v>0.01</v>"), &[("</cellXfs>", r#"<xf numFmtId="10"/>"#)]);
    assert_eq!(read(built_in).left(), ["A 2000 396 50 9/10"]);
}

#[test]
fn the_sheet_is_found_by_its_name_or_its_banks() {
    let other = rows(&birch("Staff", "4"));
    assert_eq!(read(workbook(&[("Banks", &other), ("Scenarios", &rows(CLEAN))])).left(), LEFT);
    assert_eq!(read(workbook(&[("Cover", &rows("Hello")), ("2025", &rows(CLEAN))])).left(), LEFT);
    read(workbook(&[("One", &other), ("Two", &rows(CLEAN))])).refuses("give --losses-sheet");
}

#[test]
fn scenarios_are_limited() {
    let table = |count: usize| {
        let header = String::from_iter((0..count).map(|at| format!(",{at}")));
        format!("Bank{header}\nu{}\n", ",1".repeat(count))
    };
    let read = |count| read_for("(banks: [(name: \"u\", assets: 2)])", table(count), |_| {});
    assert_eq!(read(100_000).losses.unwrap().scenarios.len(), 100_000);
    read(100_001).refuses("at most 100000 scenarios");
}
