//! What holds of any input. Each check says whether it was accepted.
//!
//! The targets in `fuzz/` include this file.

use std::path::Path;

use seqclear_formats::{
    Cnf, Format, Import, LossOptions, Losses, NetworkFile, ReadError, Table, parse_condition,
    parse_dimacs, read_losses, read_text,
};
use seqclear_model::{Network, Number};

pub(crate) fn number(text: &str) -> bool {
    let Ok(number) = text.parse::<Number>() else { return false };
    assert_eq!(number.to_string().parse(), Ok(number.clone()));
    if let Ok(float) = text.parse::<f64>() {
        assert_eq!(number.to_f64(), float);
    }
    true
}

pub(crate) fn formula(text: &str) -> bool {
    parse_dimacs(text, "f").map(|cnf| sound_formula(&cnf)).map_err(|e| placed(&e, text)).is_ok()
}

pub(crate) fn sound_formula(formula: &Cnf) {
    let mut variables = formula.clauses.iter().flatten().map(|literal| literal.unsigned_abs());
    assert!(variables.all(|variable| (1..=formula.variables).contains(&(variable as usize))));
    let mut text = format!("p cnf {} {}\n", formula.variables, formula.clauses.len());
    for clause in &formula.clauses {
        text.extend(clause.iter().chain(&[0]).map(|literal| format!("{literal}\n")));
    }
    assert_eq!(&parse_dimacs(&text, "written").unwrap(), formula);
}

pub(crate) fn condition(text: &str, network: &Network) -> bool {
    // A condition is no file, so its line ends are not converted.
    let text = text.replace('\r', " ");
    parse_condition(&text, network, "f").map_err(|error| placed(&error, &text)).is_ok()
}

pub(crate) fn network_file(path: &Path) -> bool {
    match read_text(path, None) {
        Ok(file) => {
            let read = NetworkFile::parse(&file.text, None, "f");
            read.map(|it| round_trip(&it)).map_err(|e| placed(&e, &file.text)).is_ok()
        }
        Err(error) => {
            about(&error.to_string(), &[&path.to_string_lossy()]);
            false
        }
    }
}

pub(crate) fn ron(text: &str) -> bool {
    let text = text.replace('\u{feff}', "");
    let read = NetworkFile::parse(&text, Some(Format::Ron), "f");
    read.map(|it| round_trip(&it)).map_err(|e| about(&e.to_string(), &["f"])).is_ok()
}

pub(crate) fn import(result: Result<Import, String>, files: &[&str]) -> bool {
    match &result {
        Ok(Import { network, banks, debts, swaps, references, .. }) => {
            let notes = [&banks[..], debts, swaps, references].concat().concat();
            assert!(!notes.contains(char::is_control), "{notes:?}");
            round_trip(&NetworkFile::new(network.clone()));
        }
        Err(error) => about(error, files),
    }
    result.is_ok()
}

pub(crate) fn losses(path: &Path, network: &Network) -> bool {
    let result = read_losses(&LossOptions::new(Table::new(path)), network);
    match &result {
        Ok(Losses { scenarios, notes, .. }) => {
            assert!(!notes.concat().contains(char::is_control), "{notes:?}");
            for stress in scenarios {
                assert_eq!(stress.losses.len(), network.banks().len());
                network.under(stress).unwrap();
            }
        }
        Err(error) => about(&error.to_string(), &[&path.to_string_lossy()]),
    }
    result.is_ok()
}

fn round_trip(file: &NetworkFile) {
    for format in [Format::Ron, Format::Json] {
        assert_eq!(&NetworkFile::parse(&file.to_text(format), None, "written").unwrap(), file);
    }
}

/// The error names one of the files first, and cannot command a terminal.
pub(crate) fn about(error: &str, files: &[&str]) {
    assert!(!error.contains(|c: char| c.is_control() && c != '\n'), "{error:?}");
    assert!(files.iter().any(|file| error.starts_with(file)), "{error:?} names no file");
}

/// The error names a line and a column that the text has.
fn placed(error: &ReadError, text: &str) {
    let error = error.to_string();
    about(&error, &["f:"]);
    let mut place = error.split(':').skip(1).map_while(|part| part.parse::<usize>().ok());
    let (Some(line @ 1..), Some(column @ 1..)) = (place.next(), place.next()) else {
        panic!("{error:?} names no place");
    };
    let text = text.replace("\r\n", "\n");
    let width = text.split(['\n', '\r']).nth(line - 1).map(|line| line.chars().count());
    assert!(width >= Some(column - 1), "{error:?} names a place outside the text");
}
