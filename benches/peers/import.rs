//! Large tables of debts: importing them, and exploring the result.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::Bench;
use crate::measure::in_turn;
use crate::table::{grouped, print_table};

const DEBTS_A_BANK: usize = 20;
/// Few, so that the time goes into reading and not into solving.
const INSOLVENT: usize = 20;

pub(crate) fn measure(bench: &Bench) -> Result<()> {
    let rows = [5_000, 50_000].into_iter().map(|banks| row(bench, banks));
    print_table(
        &["Banks", "Debts", "`import`", "JSON file", "`explore` on JSON", "`explore` on RON"],
        &rows.collect::<Result<Vec<_>>>()?,
    );
    Ok(())
}

fn write_tables(folder: &Path, size: usize) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut banks = BufWriter::new(File::create(folder.join("banks.csv"))?);
    let mut debts = BufWriter::new(File::create(folder.join("debts.csv"))?);
    writeln!(banks, "Bank,External assets,External liabilities")?;
    writeln!(debts, "Borrower,Lender,Amount")?;
    for bank in 0..size {
        let assets = if bank < INSOLVENT { 0 } else { rng.u32(200_000..300_000) };
        writeln!(banks, "b{bank},{assets},{}", rng.u32(50_000..100_000))?;
        // Each lender is from a stretch of its own, so that no two rows are added up.
        let stretch = size / DEBTS_A_BANK;
        for at in 0..DEBTS_A_BANK {
            let lender = (bank + at * stretch + rng.usize(1..stretch)) % size;
            writeln!(debts, "b{bank},b{lender},{}", rng.u32(1..1_000))?;
        }
    }
    Ok(banks.flush().and(debts.flush())?)
}

fn row(bench: &Bench, size: usize) -> Result<Vec<String>> {
    eprintln!("measuring the import of {size} banks");
    let folder = bench.scratch.path();
    write_tables(folder, size)?;
    let seqclear = |words: &str, file: &str| {
        let mut command = Command::new(&bench.seqclear);
        command.args(words.split(' ')).arg(file).current_dir(folder);
        command
    };
    let import = |file| seqclear("import --banks banks.csv --debts debts.csv -o", file);
    let explore = |file| seqclear("explore --json", file);
    let (json, ron) = ("imported.json", "imported.ron");
    ensure!(import(ron).output()?.status.success(), "the import failed");
    let runs = in_turn(bench, &[import(json), explore(json), explore(ron)])?;
    for run in &runs[1..] {
        ensure!(run.json()?["most"]["count"] == INSOLVENT, "other banks default");
    }
    let [imported, on_json, on_ron] =
        [0, 1, 2].map(|at| format!("{:.2} s, {} MB", runs[at].seconds(), runs[at].megabytes()));
    let file = format!("{} MB", folder.join(json).metadata()?.len().div_ceil(1_000_000));
    Ok(vec![grouped(size), grouped(DEBTS_A_BANK * size), imported, file, on_json, on_ron])
}
