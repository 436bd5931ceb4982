//! Results to standard output or a file, and remarks to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use seqclear_explore::AtomicFile;

use crate::journal;

/// The reader of standard output has gone, as `head` does.
#[derive(Debug)]
pub(crate) struct ClosedPipe;

impl Display for ClosedPipe {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("standard output was closed")
    }
}

impl std::error::Error for ClosedPipe {}

/// Whether a path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes a report to standard output.
pub(crate) fn print(render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    written(render(&mut out).and_then(|()| out.flush()))
}

/// Explains a failed write to standard output.
pub(crate) fn written<T>(result: io::Result<T>) -> Result<T> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(ClosedPipe.into()),
        other => other.context("cannot write to standard output"),
    }
}

/// Refuses a file that [`save`] should not or cannot write, before a long search is spent on it.
pub(crate) fn check_destination(path: &Path, inputs: &[&Path]) -> Result<()> {
    if is_standard(path) {
        return Ok(());
    }
    ensure!(!path.is_dir(), "cannot write {path:?}: it is a directory");
    let directory = path.parent().filter(|directory| !directory.as_os_str().is_empty());
    ensure!(directory.is_none_or(Path::is_dir), "cannot write {path:?}: no such directory");
    ensure!(
        !inputs.iter().any(|input| is_same(path, input)),
        "cannot write {path:?}: it is the input"
    );
    Ok(())
}

fn is_same(path: &Path, input: &Path) -> bool {
    // Comparing opens both files, which would block on a named pipe.
    let is_input =
        path.is_file() && input.is_file() && same_file::is_same_file(path, input).unwrap_or(false);
    let is_piped_in = is_standard(input)
        && path.is_file()
        && Handle::from_path(path)
            .is_ok_and(|file| Handle::stdin().is_ok_and(|stdin| stdin == file));
    is_input || is_piped_in
}

/// Writes a report to a file, whole or not at all, or for `-` to standard output.
pub(crate) fn save(
    path: &Path,
    render: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if is_standard(path) {
        return print(render);
    }
    let saved = AtomicFile::create(path)
        .and_then(|mut file| render(&mut file).and_then(|()| file.commit()));
    saved.with_context(|| format!("cannot write {path:?}"))
}

/// Begins a file that is written while a report is printed.
pub(crate) fn create(path: &Path) -> io::Result<AtomicFile> {
    let is_printed_to = |file: Handle| {
        [Handle::stdout(), Handle::stderr()].iter().flatten().any(|stream| *stream == file)
    };
    // Replacing that file would lose what is printed.
    if path.is_file() && Handle::from_path(path).is_ok_and(is_printed_to) {
        return Err(io::Error::other("standard output or error already goes there"));
    }
    AtomicFile::create(path)
}

/// Writes a line to standard error, or to a caller's log.
pub(crate) fn note(message: impl Display) {
    journal::note(&message.to_string());
}
