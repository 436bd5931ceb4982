//! The same tables as other programs, countries and people save them.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};

use super::{BANKS, BARE, LIST, MATRIX, read, read_with};

/// Asserts that each table gives the clean network after this change, with this note.
#[track_caller]
fn survives<B: AsRef<[u8]>>(tables: &[&str], note: &str, change: impl Fn(&str) -> B) {
    for &table in tables {
        let outcome = match table {
            BANKS => read(change(BANKS), LIST),
            debts => read(BANKS, change(debts)),
        };
        outcome.is_clean().says(note);
    }
}

const ALL: &[&str] = &[BANKS, LIST, MATRIX, BARE];
const HEADED: &[&str] = &[BANKS, LIST, MATRIX];

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

fn each_cell(text: &str, delimiter: &str, change: impl Fn(&str) -> String) -> String {
    each_line(text, |line| line.split(',').map(&change).collect::<Vec<_>>().join(delimiter))
}

fn below_header(text: &str, row: &str) -> String {
    text.replacen('\n', &format!("\n{row}\n"), 1)
}

#[test]
fn clean_files_need_no_remark() {
    for debts in [MATRIX, BARE] {
        let outcome = read(BANKS, debts);
        let import = outcome.is_clean().import();
        assert_eq!((import.banks.len(), import.debts.len()), (2, 2), "{import:#?}");
    }
}

#[test]
fn unicode_encodings_and_line_ends() {
    survives(ALL, "UTF-8", |text| format!("\u{feff}{text}"));
    for end in ["\r\n", "\r", "\n\n", "\n  \n", " \n"] {
        survives(ALL, "", |text| text.replace('\n', end));
    }
    survives(ALL, "", |text| text.trim_end().to_owned());
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        survives(ALL, "UTF-16", |text| {
            let text = format!("\u{feff}{}", text.replace(',', "\t").replace('\n', "\r\n"));
            text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
        });
    }
}

#[test]
fn a_code_page_is_never_guessed() {
    for (encoding, name) in [
        (WINDOWS_1252, "Caja Año de Cucaña"),
        (WINDOWS_1254, "Kaf Dağı Bankası"),
        (WINDOWS_1251, "Сказочный банк"),
        (SHIFT_JIS, "竜宮ポケット銀行"),
    ] {
        let [banks, debts] = [BANKS, LIST].map(|text| text.replace("Crédit Alder", name));
        // A byte-order mark overrules the flag.
        let files = [encoding.encode(&banks).0.into_owned(), format!("\u{feff}{debts}").into()];
        read_with(&files, |_| {}).refuses("banks:2:").refuses("not UTF-8").refuses("--encoding");
        let given = read_with(&files, |options| options.encoding = encoding.name().parse().ok());
        assert_eq!(given.import().network.banks()[0].name, name);
    }
}

#[test]
fn delimiters_quotes_and_spaces() {
    for (delimiter, name) in [(";", "semicolons"), ("\t", "tabs"), ("|", "'|'"), (" , ", "commas")]
    {
        survives(ALL, name, |text| text.replace(',', delimiter));
    }
    for delimiter in [",", ", ", ";"] {
        survives(ALL, "", |text| each_cell(text, delimiter, |cell| format!("\"{cell}\"")));
    }
    survives(ALL, "semicolons", |text| format!("sep=;\n{}", text.replace(',', ";")));
    survives(ALL, "", |text| each_line(text, |line| format!("{line},")));
    survives(ALL, "", |text| each_line(text, |line| format!(",{line}")));
    survives(ALL, "", |text| format!("{text},,\n,,\n"));
    survives(ALL, "", |text| below_header(text, ",,"));
    survives(&[BANKS, LIST], "spaces", |text| each_cell(text, "  ", |cell| format!("\"{cell}\"")));

    let files = [BANKS, LIST].map(|text| text.replace(',', ":"));
    read_with(&files, |options| options.delimiter = Some(b':')).is_clean();
    read(&files[0], LIST).refuses("and no commas; is --delimiter needed?");
    read(BANKS, &files[1]).refuses("is --delimiter needed?");
}

#[test]
fn a_quoted_name_may_hold_anything() {
    let name = r#""Alder, ""the elder"", & Co""#;
    for delimiter in [",", ", "] {
        let debts = LIST.replace(',', delimiter).replace("Crédit Alder", name);
        let outcome = read(BANKS.replace("Crédit Alder", name), debts);
        assert_eq!(outcome.debts()[3], r#"Cedar Alder, "the elder", & Co 7"#);
    }
}

#[test]
fn an_open_quote_does_not_swallow_rows() {
    let debts =
        "debtor,creditor,amount,note\n\nBirch,Cedar,1,\"a\nb\"\nBirch,Cedar,1,\"c\nCedar,Birch,2,";
    for end in ["", "\n", "\n\n"] {
        read(BANKS, format!("{debts}{end}")).refuses("debts, cell D4: a quote opens here");
    }
}

#[test]
fn what_a_reader_cannot_see_in_a_name() {
    for name in [
        " Crédit  Alder ",
        "Cre\u{301}dit Alder",
        "Crédit\u{a0}Alder",
        "Crédit Alder\0",
        "\u{200b}Crédit Alder",
        "\"Crédit\nAlder\"",
    ] {
        survives(HEADED, "", |text| text.replace("Crédit Alder", name));
    }
}

#[test]
fn numbers_as_each_country_writes_them() {
    let local = |text: &str, thousands: &str, decimal: &str| {
        each_cell(text, ";", |cell| match cell.parse::<f64>() {
            Ok(number) if number >= 1000.0 => {
                let (high, low) = ((number / 1000.0).floor(), number % 1000.0);
                format!("{high}{thousands}{}", format!("{low:06.2}").replace('.', decimal))
            }
            _ => cell.replace('.', decimal),
        })
    };
    for thousands in ["", ".", " ", "\u{a0}", "\u{202f}"] {
        survives(ALL, "decimal comma", |text| local(text, thousands, ","));
    }
    for thousands in [",", "'", "’"] {
        survives(ALL, "decimal point", |text| local(text, thousands, "."));
    }
    survives(ALL, "", |text| {
        each_cell(text, ",", |cell| cell.parse::<f64>().map_or(cell.into(), |n| format!("{n:E}")))
    });
}

#[test]
fn rows_around_the_table() {
    for top in
        ["Exposures, 2024\n\n", "# Exported: 2024-01-31\n# Source: none\n", "Details,Values,\n"]
    {
        survives(HEADED, "skipped above the table: row 1", |text| format!("{top}{text}"));
    }
    survives(ALL, "skipped above the table: row 1 (\"Title\")", |text| format!("Title\n{text}"));
    survives(ALL, "skipped below the table", |text| format!("```csv\n{text}```\n"));
    survives(HEADED, "skipped below the table", |text| format!("{text}\nSource: made up, 2024\n"));
    survives(HEADED, "skipped as part of the header: row 2", |text| below_header(text, ",-,EUR m"));
    survives(HEADED, "skipped as part of the header", |text| {
        format!("{text}{}", text.lines().next().unwrap())
    });
}

#[test]
fn totals_are_skipped_and_checked() {
    for label in ["Total", "TOTAL (EUR m)", "Grand Total", "Sum", "All", "Total of the sector", ""]
    {
        for outcome in [
            read(format!("{BANKS}{label},43550.5,12300.25\n"), LIST),
            read(BANKS, format!("{LIST}{label},,25217.5\n")),
            read(BANKS, format!("{MATRIX}{label},7,1200.5,24010\n")),
        ] {
            outcome.is_clean().says("skipped as totals: row ");
        }
    }
    read(BANKS, format!("{LIST}Total,,99\n")).refuses("C6: \"99\" is not the sum of its column");
    read(BANKS, below_header(LIST, "Birch Total,,24000")).is_clean().says("as totals: row 2");
    read(BANKS, format!("{LIST},,99\n")).refuses("cell A6: the bank's name is missing");
}

#[test]
fn a_bank_may_have_total_in_its_name() {
    let [banks, debts] = [BANKS, MATRIX].map(|text| text.replace("Cedar", "Total Bank"));
    assert_eq!(read(banks, debts).debts()[3], "Total Bank Crédit Alder 7");
}

#[test]
fn columns_in_any_order_and_extra_ones() {
    survives(HEADED, "", |text| each_line(text, |l| l.rsplit(',').collect::<Vec<_>>().join(",")));
    survives(HEADED, "ignored: \"remark\"", |text| {
        each_line(text, |line| format!("{line},a; b")).replacen("a; b", "remark", 1)
    });
    // The index of pandas, and the row names of R's `write.table`.
    let numbered = |text: &str, corner: &str| {
        let number = |(at, line)| {
            if at == 0 { format!("{corner}{line}\n") } else { format!("{at},{line}\n") }
        };
        text.lines().enumerate().map(number).collect::<String>()
    };
    survives(&[BANKS, LIST], "ignored: column A", |text| numbered(text, ","));
    survives(&[BANKS, LIST], "row names", |text| numbered(text, "").replace(',', "\t"));
}

#[test]
fn cells_that_slipped_are_refused() {
    read(BANKS, LIST.replace("24000", "24,000"))
        .refuses("debts, row 4: has 4 cells, but row 1 has 3");
    read(BANKS.replace("42000,11000.25", "12,000,"), LIST).refuses("banks, row 3: has 4 cells");
    read(BANKS.replace("42000,", ""), LIST).refuses("banks, row 3: has 2 cells");
    read(BANKS, MATRIX.replace("0,0,24", "0,24")).refuses("row 3: has 3 cells, but row 1 has 4");
    read(BANKS, BARE.replace("0,0,24", "0,24")).refuses("row 2: has too few cells");
    read(BANKS, BARE.replace("24000", "24,000")).refuses("is 3 by 4 cells");
    read(BANKS, "debtor,creditor,amount\nBirch,Cedar,1,5\n").refuses("row 2: has 4 cells");
}

#[test]
fn files_without_a_table_are_refused() {
    read("", LIST).refuses("banks: is empty");
    read(BANKS, " \n,,\n").refuses("debts: is empty");
    read("bank,assets\n", LIST).refuses("has no bank below its header");
    read(BANKS, ",".repeat(101_001)).refuses("cell A1: starts a row of over 101000 cells");
    read(BANKS, format!("a\n{}", "b".repeat(5 << 20))).refuses("cell A2: starts a row of over");
    assert!(read(BANKS, "debtor,creditor,amount\n").debts().is_empty());
}
