//! Imports from text. An input holds the banks, the debts, the swaps, a byte for each setting, a
//! word for the settings that take one, the outside references, and a table of losses.

#![no_main]

#[allow(dead_code, reason = "each target has a few of the checks")]
#[path = "../../crates/formats/tests/formats/mutated/checks.rs"]
mod checks;

use seqclear_formats::{
    Blanks, Column, DecimalMark, ImportOptions, Interbank, Layout, Negative, Rows, Table, import,
};
use seqclear_fuzz::{file, parts};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [banks, debts, swaps, settings, word, references, losses] = parts(input);
    let paths = [
        file("banks", banks),
        file("debts", debts),
        file("swaps", swaps),
        file("references", references),
    ];
    let mut options = ImportOptions::new(Table::new(&paths[0]), Table::new(&paths[1]));
    options.swaps = (!swaps.is_empty()).then(|| Table::new(&paths[2]));
    options.references = (!references.is_empty()).then(|| Table::new(&paths[3]));
    for setting in settings.iter().take(8) {
        set(&mut options, *setting, String::from_utf8_lossy(word).into());
    }
    let files = paths.each_ref().map(|path| path.to_str().unwrap());
    let places = [&files[..], &["--unit"]].concat();
    let imported = import(&options).map_err(|error| error.to_string());
    if let Ok(imported) = &imported {
        checks::losses(&file("losses", losses), &imported.network);
    }
    checks::import(imported, &places);
});

const COLUMNS: [Column; 9] = [
    Column::Bank,
    Column::Assets,
    Column::Liabilities,
    Column::Debtor,
    Column::Amount,
    Column::Notional,
    Column::Id,
    Column::InterbankAssets,
    Column::Equity,
];

/// The low four bits choose the setting, and the others its value, or else `word` is that.
fn set(options: &mut ImportOptions, setting: u8, word: String) {
    let value = usize::from(setting >> 4);
    match setting & 15 {
        0 => options.rows = Some([Rows::Owe, Rows::Lend][value % 2]),
        1 => options.source = Some([Rows::Owe, Rows::Lend][value % 2]),
        2 => {
            let choices = [Interbank::Columns, Interbank::Debts, Interbank::Excluded];
            options.interbank = Some(choices[value % 3]);
        }
        3 => options.negative = Some([Negative::Drop, Negative::Reverse][value % 2]),
        4 => options.blanks = Some([Blanks::Keep, Blanks::Skip][value % 2]),
        5 => options.layout = Some([Layout::List, Layout::Labelled, Layout::Bare][value % 3]),
        6 => options.decimal = Some([DecimalMark::Point, DecimalMark::Comma][value % 2]),
        7 => options.delimiter = Some(b",;\t| "[value % 5]),
        8 => options.encoding = word.parse().ok(),
        9 => options.totals.push(word),
        10 => options.not_totals.push(word),
        11 => options.units.push((COLUMNS[value % 9], word)),
        12 => options.only.extend(word.split_once('=').map(|(a, b)| (a.into(), b.into()))),
        13 => options.sum_over.push(word),
        _ => options.columns.push((COLUMNS[value % 9], word)),
    }
}
