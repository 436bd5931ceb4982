//! xlsx workbooks, written here as XML so that each kind of cell is under control.

use std::io::{Cursor, Write};

use seqclear_formats::ImportOptions;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{BANKS, BARE, LIST, MATRIX, read, read_with};

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn archive(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, options).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook of these sheets, each a name and the XML of its rows. Style 1 is a date.
pub(crate) fn workbook(sheets: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    archive(&parts(sheets))
}

/// One sheet, with each of these pieces of XML put before a tag, wherever that is.
pub(super) fn amended(table: &str, changes: &[(&str, &str)]) -> Vec<u8> {
    let mut parts = parts(&[("Sheet1", rows(table))]);
    for (_, bytes) in &mut parts {
        let amend =
            |xml: String, (tag, new): &(&str, &str)| xml.replace(tag, &format!("{new}{tag}"));
        *bytes = changes.iter().fold(String::from_utf8(bytes.clone()).unwrap(), amend).into();
    }
    archive(&parts)
}

fn parts(sheets: &[(&str, impl AsRef<[u8]>)]) -> Vec<(String, Vec<u8>)> {
    let relation = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATION}/{kind}" Target="{target}"/>"#)
    };
    let (mut parts, mut listed, mut relations) = (Vec::new(), String::new(), String::new());
    for (at, (name, rows)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{at}" r:id="s{at}"/>"#);
        relations += &relation(&format!("s{at}"), "worksheet", &format!("worksheets/{at}.xml"));
        let xml = [b"<worksheet><sheetData>", rows.as_ref(), b"</sheetData></worksheet>"].concat();
        parts.push((format!("xl/worksheets/{at}.xml"), xml));
    }
    let root = relation("w", "officeDocument", "xl/workbook.xml");
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>"#;
    for (name, xml) in [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
        ("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{listed}</sheets></workbook>"#),
        ),
    ] {
        parts.push((name.into(), xml.into()));
    }
    parts
}

/// The XML of a table whose cells are numbers, text, or after `<` the rest of a cell's XML.
pub(crate) fn rows(table: &str) -> String {
    let mut xml = String::new();
    for (line, row) in table.lines().zip(1..) {
        xml += &format!(r#"<row r="{row}">"#);
        for (cell, column) in line.split(',').zip('A'..).filter(|(cell, _)| !cell.is_empty()) {
            let rest = match cell.strip_prefix('<') {
                Some(rest) => rest.to_owned(),
                None if cell.parse::<f64>().is_ok() => format!("><v>{cell}</v>"),
                None => format!(r#"t="inlineStr"><is><t>{}</t></is>"#, cell.replace(';', ",")),
            };
            xml += &format!(r#"<c r="{column}{row}" {rest}</c>"#);
        }
        xml += "</row>";
    }
    xml
}

pub(super) fn sheet(table: &str) -> Vec<u8> {
    workbook(&[("Sheet1", rows(table))])
}

fn owing(cell: &str) -> super::Outcome {
    let banks = "bank,assets\nBirch,0\nCedar,0\n";
    read(banks, sheet(&format!("debtor,creditor,amount\nBirch,Cedar,{cell}")))
}

#[test]
fn a_sheet_gives_what_its_text_does_wherever_it_starts() {
    for debts in [LIST, MATRIX, BARE, ",1200.5,10\n,,24000\n7"] {
        read(sheet(BANKS), sheet(debts)).is_clean();
        let moved = |table: &str| sheet(&format!("Title\n\n{table}").replace('\n', "\n,,"));
        read(moved(BANKS), moved(debts)).is_clean().says("skipped above the table: row 1");
    }
}

#[test]
fn a_float_has_fifteen_significant_digits() {
    for (stored, value) in [
        ("0.10000000000000001", "1/10"),
        ("1.234", "617/500"),
        ("0.30000000000000004", "3/10"),
        ("3.3000000000000003", "33/10"),
        ("5.9999999999999991", "6"),
        ("1234567.89012345", "24691357802469/20000000"),
        ("1234567890123456", "1234567890123456"),
        ("1.5E+21", "1500000000000000000000"),
        ("1E-7", "1/10000000"),
    ] {
        assert_eq!(owing(stored).debts(), [format!("Birch Cedar {value}")]);
    }
}

#[test]
fn numbers_stored_as_text_follow_the_rules_of_text() {
    assert_eq!(owing("3;3000000000000003").debts(), ["Birch Cedar 33/10"]);
    assert_eq!(owing("1.234;5").debts(), ["Birch Cedar 2469/2"]);
    owing("1;234").refuses("debts, sheet \"Sheet1\", cell C2: \"1,234\" can be read in two ways");
    let mixed = sheet("debtor,creditor,amount\nBirch,Cedar,2;5\nCedar,Birch,1.234");
    assert_eq!(read(BANKS, mixed).debts(), ["Birch Cedar 5/2", "Cedar Birch 617/500"]);
}

#[test]
fn a_formula_counts_by_its_saved_result() {
    let computed = owing("<><f>2+3</f><v>5</v>");
    assert_eq!(computed.says("by their saved results: C2").debts(), ["Birch Cedar 5"]);
    for saved in ["", "<v/>"] {
        let matrix = MATRIX.replace("24000", &format!("<><f>2+3</f>{saved}"));
        read(BANKS, sheet(&matrix))
            .refuses("cell D3: expected an amount, but found a formula without");
    }
    let blank = MATRIX.replace("Birch,0", r#"Birch,<t="str"><f>""</f><v></v>"#);
    read(BANKS, sheet(&blank)).is_clean();
}

#[test]
fn a_formula_that_may_never_have_been_calculated_is_refused() {
    let table = |other| {
        format!("debtor,creditor,amount\nBirch,Cedar,<><f>2+3</f><v>0</v>\nCedar,Birch,{other}")
    };
    let (alone, beside) = (table("7"), table("<><f>3+4</f><v>7</v>"));
    let due = [("</workbook>", r#"<calcPr calcId="1" fullCalcOnLoad="1"/>"#)];
    for debts in [sheet(&alone), amended(&alone, &due), amended(&beside, &due)] {
        read(BANKS, &debts).refuses("cell C2").refuses("recalculate it").refuses("--accept-zeros");
        let accepted =
            read_with(&[BANKS.as_bytes(), &debts], |options| options.accept_zeros = true);
        assert_eq!(accepted.debts(), ["Cedar Birch 7"]);
    }
    let mut by_excel = parts(&[("Sheet1", rows(&alone))]);
    by_excel.push(("xl/calcChain.xml".into(), b"<calcChain/>".into()));
    for calculated in [sheet(&beside), archive(&by_excel)] {
        assert_eq!(read(BANKS, calculated).debts(), ["Cedar Birch 7"]);
    }
    // Totals are not read, so they need no result.
    read(amended(&format!("{BANKS}Total,<><f>SUM(B2:B4)</f><v>0</v>"), &due), LIST).is_clean();
}

fn merged(table: &str, regions: &[&str]) -> Vec<u8> {
    let regions: String = regions.iter().map(|it| format!(r#"<mergeCell ref="{it}"/>"#)).collect();
    amended(table, &[("</worksheet>", &format!("<mergeCells>{regions}</mergeCells>"))])
}

#[test]
fn a_merged_name_holds_for_each_of_its_rows() {
    let list = LIST.replace("\nCrédit Alder,Cedar", "\n,Cedar").replace("Birch,Cedar", "Birch,");
    read(BANKS, merged(&list, &["A2:A3", "B3:B4"])).is_clean();
    read(BANKS, merged(&format!("Title\n{LIST}"), &["A1:C1", "A6:A1048576"])).is_clean();
    let two_rows = BANKS.replacen('\n', "\n,m,m\n", 1);
    read(merged(&two_rows, &["A1:A2"]), LIST).is_clean();
    let ids = merged("debtor,creditor,amount\n1,2,5\n,3,6", &["A2:A3"]);
    assert_eq!(read("bank,assets\n1,0\n2,0\n3,0\n", ids).debts(), ["1 2 5", "1 3 6"]);
}

#[test]
fn a_merged_amount_is_refused() {
    read(BANKS, merged(&MATRIX.replace(",10\n", ",\n"), &["C2:D2"])).refuses("cell D2: is merged");
    read(merged(&BANKS.replace(",200", ","), &["C3:C4"]), LIST).refuses("cell C4: is merged");
}

/// A debt of 10 under this header, with this number format.
fn formatted(banks: &str, header: &str, format: &str) -> super::Outcome {
    let table = format!("debtor,creditor,{header}\nBirch,Cedar,<s=\"2\"><v>10</v>");
    let format = format!(
        r#"<numFmts><numFmt numFmtId="164" formatCode="{}"/></numFmts>"#,
        format.replace('"', "&quot;")
    );
    read(
        banks,
        amended(&table, &[("<cellXfs>", &format), ("</cellXfs>", r#"<xf numFmtId="164"/>"#)]),
    )
}

#[test]
fn a_currency_format_is_no_date() {
    for format in [
        "0 USD",
        "#,##0.00 CHF",
        "SEK #,##0",
        "General DKK",
        "[$€-407] 0.0",
        "0 \"US$\"",
        "0.00E+00",
    ] {
        assert_eq!(formatted(BANKS, "amount", format).debts(), ["Birch Cedar 10"], "{format}");
    }
    for format in ["dd.mm.yyyy", "mm:ss.0", "[h]:mm", "[$-409]d-mmm", "ss.00"] {
        formatted(BANKS, "amount", format).refuses("found a date or a time");
    }
}

#[test]
fn the_name_of_a_sheet_gives_a_unit() {
    let debts = workbook(&[("Debts (EUR m)", rows("debtor,creditor,amount\na,b,5000"))]);
    assert_eq!(read("bank,assets (EUR bn)\na,1\nb,1\n", debts).debts(), ["a b 5"]);
}

#[test]
fn a_number_format_gives_a_unit() {
    let banks = "bank,external_assets_eur_k\nBirch,1\nCedar,1\n";
    for (header, format, debt) in [
        ("amount", "0.0 \"m €\"", "10000"),
        ("amount (m)", "[$€-407] 0", "10000"),
        // These show millions of a number that is stored in euros.
        ("amount (m)", "#,##0,,", "1/100"),
        ("amount", "0.0,,\"m\"", "1/100"),
    ] {
        assert_eq!(formatted(banks, header, format).debts(), [format!("Birch Cedar {debt}")]);
    }
    formatted(banks, "amount", "0 USD").refuses("cell C2: is in USD, but banks, cell B1 is in EUR");
    formatted(banks, "amount", "0.0%").refuses("has the number format of a percentage");
}

#[test]
fn errors_dates_and_truth_values_are_no_amounts() {
    for (cell, found) in [
        (r#"<t="e"><v>#DIV/0!</v>"#, "the error #DIV/0!"),
        (r#"<s="1"><v>45000</v>"#, "a date or a time"),
        (r#"<t="d"><v>2024-01-31</v>"#, "a date or a time"),
        (r#"<t="b"><v>1</v>"#, "the truth value TRUE"),
    ] {
        owing(cell).refuses(&format!("cell C2: expected an amount, but found {found}"));
        read(sheet(&BANKS.replace("Birch", cell)), LIST).refuses("cell A3: expected a bank's name");
        let beside = LIST.replace("24000", &format!("24000,{cell}"));
        read(BANKS, sheet(&beside)).is_clean().says("ignored: column D");
    }
}

#[test]
fn sheets_are_found_by_name_or_by_their_tables() {
    let from = |sheets: &[(&str, &str)], change: fn(&mut ImportOptions)| {
        let sheets: Vec<_> = sheets.iter().map(|(name, table)| (*name, rows(table))).collect();
        read_with(&[workbook(&sheets), Vec::new()], |options| {
            options.debts.path.clone_from(&options.banks.path);
            change(options);
        })
    };
    for debts in [LIST, MATRIX, BARE] {
        let sheets = [("Notes", "Made up"), ("b", debts), ("Empty", ""), ("a", BANKS)];
        from(&sheets, |_| {}).is_clean().says("sheets not read: \"Notes\", \"Empty\"");
    }
    let old = &LIST.replace('7', "8");
    from(&[("a", BANKS), ("2023", old), ("DEBTS", LIST)], |_| {}).is_clean();
    let years = [("a", BANKS), ("2023", old), ("Latest", LIST)];
    from(&years, |_| {}).refuses("give --debts-sheet with one of \"2023\", \"Latest\"");
    from(&years, |options| options.debts.sheet = Some("latest".into())).is_clean();
    from(&years, |options| options.banks.sheet = Some("b".into())).refuses("has no sheet \"b\"");
    from(&[("a", "x"), ("b", "y")], |_| {}).refuses("no visible sheet looks like the banks");
    read_with(&[BANKS, LIST], |options| options.banks.sheet = Some("a".into()))
        .refuses("is no workbook, so --banks-sheet does not apply");
}

#[test]
fn a_far_cell_costs_nothing() {
    let far =
        r#"<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>Note: end</t></is></c></row>"#;
    read(BANKS, workbook(&[("a", rows(LIST) + far)])).is_clean().says("row 1048576");
}

#[test]
fn other_files_and_damaged_ones_are_named() {
    let whole = sheet(LIST);
    read(BANKS, &whole[..whole.len() / 2]).refuses("debts: cannot be read as xlsx");
    let mut flipped = whole.clone();
    flipped[whole.windows(5).position(|bytes| bytes == b"24000").unwrap()] = b'9';
    read(BANKS, flipped).refuses("cannot be read as xlsx");
    read(BANKS, workbook(&[("a", rows(LIST).repeat(2))])).refuses("cell A1: is out of order");
    read(BANKS, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1").refuses("is an old .xls workbook");
    read(BANKS, archive(&[("content.xml".into(), Vec::new())])).refuses("not an xlsx workbook");
}

#[test]
fn unpacking_is_bounded_whatever_the_archive_declares() {
    let declaring = |name: &str, size: u32| {
        let mut bytes = archive(&[(name.into(), vec![b' '; 1000])]);
        let entry = bytes.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        read(BANKS, bytes)
    };
    declaring("xl/workbook.xml", 600 << 20).refuses("has over 32 MiB when unpacked");
    declaring("xl/styles.xml", 17 << 20).refuses("has over 16 MiB in its part");
    let strings = archive(&[("xl/sharedStrings.xml".into(), b"<si/>".repeat(5_000_001))]);
    read(BANKS, strings).refuses("has over 5000000 different texts");
    declaring("xl/workbook.xml", 10).refuses("cannot be read as xlsx");
}
