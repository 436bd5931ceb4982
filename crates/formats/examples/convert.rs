//! Prints a network file as RON, or writes it to a second path in the format of its extension.

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use seqclear_formats::{Format, NetworkFile, write_atomically};

fn convert() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let file = NetworkFile::read(&paths.next().ok_or("usage: convert INPUT [OUTPUT]")?)?;
    let output = paths.next();
    let format = output.as_deref().and_then(Format::from_path).unwrap_or(Format::Ron);
    let text = file.to_text(format);
    match output {
        Some(path) => write_atomically(&path, text.as_bytes())?,
        None => std::io::stdout().write_all(text.as_bytes())?,
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = convert() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::from(2)
}
