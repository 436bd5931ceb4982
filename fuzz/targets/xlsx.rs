//! Imports from a workbook, which holds every table or only the debts.

#![no_main]

#[allow(dead_code, reason = "each target has a few of the checks")]
#[path = "../../crates/formats/tests/formats/mutated/checks.rs"]
mod checks;

use std::io::{Cursor, Read, Write};

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use seqclear_formats::{ImportOptions, Rows, Table, import};
use seqclear_fuzz::file;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const BANKS: &str = include_str!("../../fixtures/tables/pitfalls/merged-cells/banks.csv");

fuzz_target!(|input: &[u8]| -> Corpus {
    // Anything else is read as text, which is slow at this length and has a target of its own.
    if !input.starts_with(b"PK\x03\x04") {
        return Corpus::Reject;
    }
    let paths = [file("book", input), file("banks", BANKS)];
    let files = paths.each_ref().map(|path| path.to_str().unwrap());
    let accepts = |banks: &str, swaps: Option<&str>| {
        let mut options = ImportOptions::new(Table::new(banks), Table::new(files[0]));
        (options.swaps, options.rows) = (swaps.map(Table::new), Some(Rows::Owe));
        checks::import(import(&options).map_err(|error| error.to_string()), &files)
    };
    if !accepts(files[1], None) {
        accepts(files[0], Some(files[0]));
    }
    // Changes to a broken archive would never reach a sheet.
    if parts(input).is_some() { Corpus::Keep } else { Corpus::Reject }
});

// The archive's checksums refuse nearly any change to its bytes, so most changes are to a part.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let (is_part, choice) = (!seed.is_multiple_of(8), seed as usize / 8);
    let changed = is_part.then(|| with_a_part_changed(&data[..size], choice));
    match changed.flatten().filter(|changed| changed.len() <= max_size) {
        Some(changed) => {
            data[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});

fn parts(archive: &[u8]) -> Option<Vec<(String, Vec<u8>)>> {
    let mut archive = ZipArchive::new(Cursor::new(archive)).ok()?;
    let mut parts = Vec::new();
    for at in 0..archive.len() {
        let (part, mut bytes) = (archive.by_index(at).ok()?, Vec::new());
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        part.take(1 << 16).read_to_end(&mut bytes).ok()?;
        // Nothing reads these, and a shorter input runs faster.
        if !name.starts_with("docProps") && !name.contains("theme") {
            parts.push((name, bytes));
        }
    }
    Some(parts)
}

fn with_a_part_changed(archive: &[u8], choice: usize) -> Option<Vec<u8>> {
    let mut parts = parts(archive)?;
    // The sheets get five times the changes of the other parts.
    let weight = |at: usize| if parts[at].0.contains("worksheets") { 5 } else { 1 };
    let lots: Vec<_> = (0..parts.len()).flat_map(|at| vec![at; weight(at)]).collect();
    let chosen = lots[choice.checked_rem(lots.len())?];
    let bytes = &mut parts[chosen].1;
    let (size, max_size) = (bytes.len(), bytes.len() + 256);
    bytes.resize(max_size, 0);
    let size = fuzzer_mutate(bytes, size, max_size);
    bytes.truncate(size);

    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, bytes) in parts {
        zip.start_file(name, stored).ok()?;
        zip.write_all(&bytes).ok()?;
    }
    Some(zip.finish().ok()?.into_inner())
}
